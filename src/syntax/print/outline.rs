//! A term as it will be printed: nested cells, sorted collections and restored aliases.

use std::ops::Range;

use super::Printer;
use super::layout::Layout;
use super::order::natural_order;
use crate::syntax::tree::{self, Tree};
use crate::term::builtins::literal_text;
use crate::term::{
    CellContent, CellId, CollectionKind, Multiplicity, Signature, SortId, SymbolId, SymbolKind,
    Term, children, map,
};

/// An index into an outline's nodes.
pub(super) type NodeId = u32;

pub(super) struct Node {
    pub symbol: SymbolId,
    pub content: Content,
}

pub(super) enum Content {
    Text(Box<str>),
    /// One child for each argument.
    Arguments(Range<u32>),
    /// Two or more elements, which the symbol concatenates.
    Elements(Range<u32>),
}

/// The symbols with which a collection is written.
#[derive(Clone, Copy)]
pub(super) struct Collection {
    is_map: bool,
    is_sorted: bool,
    unit: SymbolId,
    concat: SymbolId,
    /// Range maps and collections of cells have none: their elements are printed as they are.
    element: Option<SymbolId>,
}

impl Collection {
    fn of(signature: &Signature, sort: SortId) -> Option<Collection> {
        let kind = signature[sort].collection();
        if kind.is_none() && signature[sort].attributes.get("hook") != Some("RANGEMAP.RangeMap") {
            return None;
        }
        let hooked = |suffix: &str| {
            let mut symbols = signature.symbols().filter(|(_, symbol)| symbol.sort == sort);
            let found =
                symbols.find(|(_, it)| it.hook().is_some_and(|hook| hook.ends_with(suffix)));
            found.map(|(id, _)| id)
        };
        let holds_cells = signature[sort].attributes.has("cellCollection");
        Some(Collection {
            is_map: kind == Some(CollectionKind::Map),
            is_sorted: kind != Some(CollectionKind::List),
            unit: hooked(".unit")?,
            concat: hooked(".concat")?,
            element: kind.filter(|_| !holds_cells).and_then(|_| hooked(".element")),
        })
    }
}

/// What is left to do while a term is copied. Each task leaves one node on the stack of results.
enum Task<'t> {
    Term(&'t Term),
    Cell(CellId, &'t [Term]),
    /// Applies a symbol to this many results.
    Apply(SymbolId, usize),
    /// Concatenates this many results.
    Join(Collection, usize),
}

pub(super) struct Outline<'p> {
    pub printer: &'p Printer<'p>,
    nodes: Vec<Node>,
    children: Vec<NodeId>,
    results: Vec<NodeId>,
}

impl<'p> Outline<'p> {
    fn new(printer: &'p Printer<'p>) -> Outline<'p> {
        Outline { printer, nodes: vec![], children: vec![], results: vec![] }
    }

    /// What comes after the first `most_terms` subterms is left out.
    pub fn of_term(printer: &'p Printer<'p>, term: &Term, mut most_terms: usize) -> Outline<'p> {
        let mut outline = Outline::new(printer);
        let mut tasks = vec![Task::Term(term)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Term(term) if most_terms == 0 => outline.push_text(term.head(), "…".into()),
                Task::Term(term) => {
                    most_terms -= 1;
                    outline.open(term, most_terms, &mut tasks);
                }
                Task::Cell(cell, slots) => outline.open_cell(cell, slots, &mut tasks),
                Task::Apply(symbol, count) => outline.push_apply(symbol, count),
                Task::Join(collection, count) => outline.join(collection, count),
            }
        }
        outline
    }

    pub fn of_tree(printer: &'p Printer<'p>, tree: &Tree) -> Outline<'p> {
        let (mut outline, signature) = (Outline::new(printer), printer.signature);
        for (node, _) in &tree.nodes {
            let id = match *node {
                tree::Node::Token(sort, ref text) => {
                    outline.add(signature[sort].value, Content::Text(text.clone()))
                }
                tree::Node::Apply(symbol) => {
                    let arguments = outline.take_results(signature[symbol].arguments.len());
                    outline.add(symbol, Content::Arguments(arguments))
                }
            };
            outline.results.push(id);
        }
        outline
    }

    pub fn text(&self, layout: Layout) -> String {
        self.results.last().map_or_else(String::new, |&root| layout.render(self, root))
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        match &self.node(id).content {
            Content::Text(_) => &[],
            Content::Arguments(range) | Content::Elements(range) => {
                &self.children[range.start as usize..range.end as usize]
            }
        }
    }

    pub fn add(&mut self, symbol: SymbolId, content: Content) -> NodeId {
        self.nodes.push(Node { symbol, content });
        self.nodes.len() as NodeId - 1
    }

    pub fn add_application(&mut self, symbol: SymbolId, arguments: &[NodeId]) -> NodeId {
        let start = self.children.len() as u32;
        self.children.extend(arguments);
        self.add(symbol, Content::Arguments(start..self.children.len() as u32))
    }

    fn open<'t>(&mut self, term: &'t Term, most_terms: usize, tasks: &mut Vec<Task<'t>>) {
        let (head, signature) = (term.head(), self.printer.signature);
        let sort = signature[head].sort;
        match signature[head].kind {
            SymbolKind::Cell(cell) => tasks.push(Task::Cell(cell, term.arguments())),
            SymbolKind::Value => {
                let known = &self.printer.collections[sort.index()];
                match known.get_or_init(|| Collection::of(signature, sort)) {
                    Some(collection) => open_collection(*collection, term, most_terms, tasks),
                    None => {
                        let text = literal_text(signature, term);
                        self.push_text(head, text.unwrap_or_else(|| signature[sort].name.clone()));
                    }
                }
            }
            _ => {
                tasks.push(Task::Apply(head, term.arguments().len()));
                tasks.extend(term.arguments().iter().rev().map(Task::Term));
            }
        }
    }

    fn open_cell<'t>(&self, id: CellId, slots: &'t [Term], tasks: &mut Vec<Task<'t>>) {
        let signature = self.printer.signature;
        let cell = &signature[id];
        if let CellContent::Leaf(_) = cell.content {
            tasks.push(Task::Apply(cell.symbol, slots.len()));
            return tasks.extend(slots.iter().map(Task::Term));
        }
        let children = self.printer.shown_children(id, slots);
        tasks.push(Task::Apply(cell.symbol, children.len()));
        tasks.extend(children.into_iter().rev().map(|(child, slots)| {
            match signature[child].multiplicity {
                Multiplicity::One => Task::Cell(child, slots),
                _ => Task::Term(&slots[0]),
            }
        }));
    }

    fn take_results(&mut self, count: usize) -> Range<u32> {
        let start = self.children.len() as u32;
        self.children.extend(self.results.drain(self.results.len().saturating_sub(count)..));
        start..self.children.len() as u32
    }

    fn push(&mut self, symbol: SymbolId, content: Content) {
        let id = self.add(symbol, content);
        let id = self.restore_aliases(id);
        self.results.push(id);
    }

    fn push_text(&mut self, symbol: SymbolId, text: String) {
        self.push(symbol, Content::Text(text.into()));
    }

    fn push_apply(&mut self, symbol: SymbolId, count: usize) {
        let arguments = self.take_results(count);
        self.push(symbol, Content::Arguments(arguments));
    }

    fn join(&mut self, collection: Collection, count: usize) {
        if count == 0 {
            self.push_apply(collection.unit, 0);
        } else if count > 1 {
            if collection.is_sorted {
                let elements = self.results.split_off(self.results.len() - count);
                let sorted = self.sorted(&elements);
                self.results.extend(sorted);
            }
            let elements = self.take_results(count);
            self.push(collection.concat, Content::Elements(elements));
        }
    }

    /// Sorts by printed text. Only as much is printed as tells the elements apart, or else deeply
    /// nested collections would take quadratic time.
    fn sorted(&self, elements: &[NodeId]) -> Vec<NodeId> {
        let mut most_bytes = 64;
        loop {
            let layout = Layout { most_bytes, brackets: false, ..Layout::PAGE };
            let keyed = elements.iter().map(|&id| (layout.render(self, id), id));
            let mut keyed: Vec<(String, NodeId)> = keyed.collect();
            keyed.sort_by(|left, right| natural_order(&left.0, &right.0));
            let undecided = |pair: &[(String, NodeId)]| {
                pair[0].0.len() >= most_bytes && pair[1].0.starts_with(&pair[0].0)
            };
            if !keyed.windows(2).any(undecided) {
                return keyed.into_iter().map(|(_, id)| id).collect();
            }
            most_bytes *= 8;
        }
    }
}

fn open_collection<'t>(
    collection: Collection,
    term: &'t Term,
    most_terms: usize,
    tasks: &mut Vec<Task<'t>>,
) {
    let width = if collection.is_map && collection.element.is_some() { 2 } else { 1 };
    // One element more than is allowed, which then stands for the rest.
    let most_terms = most_terms.saturating_add(1).saturating_mul(width);
    let terms: Vec<&Term> = match (collection.is_map, collection.element) {
        (true, None) => map::iter(term).map(|(_, cell)| cell).take(most_terms).collect(),
        _ => children(term).take(most_terms).collect(),
    };
    tasks.push(Task::Join(collection, terms.len() / width));
    for arguments in terms.chunks(width).rev() {
        tasks.extend(collection.element.map(|element| Task::Apply(element, width)));
        tasks.extend(arguments.iter().rev().map(|term| Task::Term(term)));
    }
}
