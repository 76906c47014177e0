//! Turns a parsed `configuration` into cells, with the sorts and symbols that come with each.

use indexmap::IndexMap;

use super::ast::{Ast, AstKind};
use super::grammar::{Builds, Grammar, Production};
use crate::source::{Diagnostic, Span};
use crate::term::{
    Attributes, Cell, CellContent, CellId, CollectionKind, Item, Multiplicity, Signature, SortId,
    Symbol, SymbolId, SymbolKind,
};

/// The name of the cell around all others.
pub const TOP_CELL: &str = "generatedTop";
/// The name of the cell that counts fresh values.
pub const COUNTER_CELL: &str = "generatedCounter";
/// Marks the cells that a configuration declares side by side, with nothing around them.
const IN_TOP: &str = "#inTop";

/// What one `configuration` adds to its module.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// Its outermost cells, in order.
    pub roots: Vec<CellId>,
    /// Its new cells, children first.
    pub cells: Vec<CellId>,
    /// The initial content of each new leaf.
    pub initial: IndexMap<CellId, Ast>,
    /// Its sorts.
    pub sorts: Vec<SortId>,
    /// What rules may write besides cell tags: `.XCellMap`, `initXCell` and so on.
    pub productions: Vec<Production>,
}

/// Declares the cells of a `configuration`, in a module that already sees `visible`.
pub fn declare(
    signature: &mut Signature,
    configuration: &Ast,
    visible: &Grammar,
) -> Result<Declared, Diagnostic> {
    let mut declarer = Declarer::new(signature, &visible.cells, configuration.span);
    declarer.declared.roots = declarer.cells(configuration)?;
    if declarer.declared.roots.len() > 1 {
        for &root in &declarer.declared.roots {
            declarer.signature[root].attributes.set(IN_TOP, "");
        }
    }
    Ok(declarer.declared)
}

/// Declares `<generatedTop>`, which holds `<generatedCounter>` after those of `roots` that no other
/// root has taken in with `<name/>`. It is the result's only root. A configuration of several
/// outermost cells is the whole state, and leaves the other roots out.
pub fn complete(signature: &mut Signature, roots: &[CellId]) -> Result<Declared, Diagnostic> {
    let mut children: Vec<CellId> = Vec::new();
    for &root in roots {
        let holds_it = |&other: &CellId| other != root && signature.inside(other).contains(&root);
        if !roots.iter().any(holds_it) && !children.contains(&root) {
            children.push(root);
        }
    }
    let is_in_top = |&cell: &CellId| signature[cell].attributes.has(IN_TOP);
    if children.iter().any(is_in_top) {
        children.retain(is_in_top);
    }
    let mut seen = IndexMap::new();
    for cell in children.iter().flat_map(|&root| signature.inside(root)) {
        let cell = &signature[cell];
        if let Some(first) = seen.insert(&cell.name, cell.span) {
            return Err(twice(&cell.name, cell.span, first));
        }
    }
    let mut declarer = Declarer::new(signature, &[], Span::NOWHERE);
    let zero = Ast { kind: AstKind::Token("0".into()), sort: SortId::INT, span: Span::NOWHERE };
    children.push(declarer.leaf(COUNTER_CELL, Attributes::default(), &zero)?);
    let top = declarer.parent(TOP_CELL, Attributes::default(), children)?;
    declarer.declared.roots = vec![top];
    Ok(declarer.declared)
}

/// The name of a cell's sort: `call-stack` gives `CallStackCell`.
pub fn sort_name(cell: &str) -> String {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    cell.split('-').map(capitalised).collect::<String>() + "Cell"
}

fn twice(name: &str, span: Span, first: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the cell <{name}> occurs twice in the configuration"))
        .with_label(first, "the other one")
}

fn terminal(text: &str) -> Item {
    Item::Terminal(text.into())
}

fn argument(sort: SortId) -> Item {
    Item::NonTerminal(sort, None)
}

/// The items of a tag, some arguments and a closing tag.
fn tagged(open: &str, arguments: &[SortId], close: &str) -> Vec<Item> {
    let inside = arguments.iter().map(|&sort| argument(sort));
    [terminal(open)].into_iter().chain(inside).chain([terminal(close)]).collect()
}

fn has_variable(term: &Ast) -> bool {
    matches!(term.kind, AstKind::Variable(_)) || term.children().into_iter().any(has_variable)
}

const DEEPEST_CELL: usize = 100;

struct Declarer<'a> {
    signature: &'a mut Signature,
    visible: &'a [CellId],
    declared: Declared,
    /// The declaration of the cell at hand.
    span: Span,
    /// How many cells are around it.
    depth: usize,
}

impl<'a> Declarer<'a> {
    fn new(signature: &'a mut Signature, visible: &'a [CellId], span: Span) -> Declarer<'a> {
        Declarer { signature, visible, declared: Declared::default(), span, depth: 0 }
    }

    fn find(&self, name: &str) -> Option<CellId> {
        let known = self.visible.iter().chain(&self.declared.cells);
        known.copied().find(|&cell| self.signature[cell].name == name)
    }

    fn cells(&mut self, term: &Ast) -> Result<Vec<CellId>, Diagnostic> {
        match &term.kind {
            AstKind::Cells(items) => {
                let nested: Result<Vec<_>, _> = items.iter().map(|item| self.cells(item)).collect();
                Ok(nested?.concat())
            }
            AstKind::CellDeclaration { name, body: None, .. }
                if name == "br" && self.find(name).is_none() =>
            {
                Ok(vec![])
            }
            AstKind::CellDeclaration { name, body: None, .. } => {
                let message = format!("no imported configuration declares the cell <{name}>");
                Ok(vec![self.find(name).ok_or_else(|| Diagnostic::error(term.span, message))?])
            }
            AstKind::CellDeclaration { name, attributes, body: Some(body) } => {
                let is_parent =
                    matches!(body.kind, AstKind::Cells(_) | AstKind::CellDeclaration { .. })
                        || self.initialized(body).is_some();
                if self.depth == DEEPEST_CELL {
                    let message = format!("cells can nest at most {DEEPEST_CELL} deep");
                    return Err(Diagnostic::error(term.span, message));
                }
                self.depth += 1;
                let children = if is_parent { Some(self.cells(body)?) } else { None };
                self.depth -= 1;
                self.span = term.span;
                if let Some(first) = self.find(name) {
                    return Err(twice(name, term.span, self.signature[first].span));
                }
                if name == TOP_CELL || name == COUNTER_CELL {
                    return Err(self.error(format!("the cell name <{name}> is reserved")));
                }
                Ok(vec![match children {
                    Some(children) => self.parent(name, attributes.clone(), children)?,
                    None => self.leaf(name, attributes.clone(), body)?,
                }])
            }
            _ => self.initialized(term).map(|cell| vec![cell]).ok_or_else(|| {
                Diagnostic::error(term.span, "only a cell can stand here in a configuration")
            }),
        }
    }

    /// The cell of `initXCell` or `initXCell(Init)`, which is an older way to write `<x/>`.
    fn initialized(&self, term: &Ast) -> Option<CellId> {
        let AstKind::Apply(symbol, _) = term.kind else { return None };
        let sort = self.signature[symbol].label.strip_prefix("init")?;
        self.visible.iter().copied().find(|&cell| sort_name(&self.signature[cell].name) == sort)
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span, message)
    }

    fn leaf(
        &mut self,
        name: &str,
        attributes: Attributes,
        initial: &Ast,
    ) -> Result<CellId, Diagnostic> {
        let is_main = name == "k" || attributes.has("maincell");
        let sort = if is_main { SortId::K } else { initial.sort };
        if attributes.has("stream") && sort != SortId::LIST {
            return Err(self.error(format!("the stream cell <{name}> must hold a List")));
        }
        let reads_variables = has_variable(initial) || attributes.has("stream");
        let cell = self.cell(name, attributes, CellContent::Leaf(sort), reads_variables)?;
        self.declared.initial.insert(cell, initial.clone());
        Ok(cell)
    }

    fn parent(
        &mut self,
        name: &str,
        attributes: Attributes,
        children: Vec<CellId>,
    ) -> Result<CellId, Diagnostic> {
        if let Some(key) = ["stream", "exit"].into_iter().find(|key| attributes.has(key)) {
            return Err(self.error(format!("<{name}> holds other cells, so it cannot be `{key}`")));
        }
        let reads_variables =
            name == TOP_CELL || children.iter().any(|&cell| self.signature[cell].reads_variables);
        let parts: Vec<SortId> = children.iter().map(|_| SortId::KITEM).collect();
        for &child in &children {
            let absent = format!("no{}", sort_name(&self.signature[child].name));
            let items = vec![terminal(&absent)];
            self.symbol(Symbol::new(absent, SortId::KITEM, items, SymbolKind::Constructor))?;
        }
        let cell = self.cell(name, attributes, CellContent::Children(children), reads_variables)?;
        let sort = self.sort(&format!("{}Fragment", sort_name(name)))?;
        let open = format!("<{name}>-fragment");
        let items = tagged(&open, &parts, &format!("</{name}>-fragment"));
        self.symbol(Symbol::new(open, sort, items, SymbolKind::Fragment(cell)))?;
        Ok(cell)
    }

    fn cell(
        &mut self,
        name: &str,
        attributes: Attributes,
        content: CellContent,
        reads_variables: bool,
    ) -> Result<CellId, Diagnostic> {
        let sort_name = sort_name(name);
        let sort = self.sort(&sort_name)?;
        let slots = match &content {
            CellContent::Leaf(sort) => vec![*sort],
            CellContent::Children(children) => {
                children.iter().flat_map(|&child| self.signature.slots_in_parent(child)).collect()
            }
        };
        let multiplicity = self.multiplicity(&attributes, sort, &content)?;
        let id = CellId(self.signature.cells().len() as u16);
        let open = format!("<{name}>");
        let items = tagged(&open, &slots, &format!("</{name}>"));
        let symbol = self.symbol(Symbol::new(open, sort, items, SymbolKind::Cell(id)))?;

        let label = format!("init{sort_name}");
        let items = if reads_variables {
            Item::call(&label, &[SortId::MAP])
        } else {
            vec![terminal(&label)]
        };
        let result = if let Multiplicity::Many(_, many) = multiplicity { many } else { sort };
        self.function(&label, result, items, &[("initializer", "")])?;

        let (name, span) = (name.to_string(), self.span);
        self.declared.cells.push(id);
        let cell = Cell { name, symbol, multiplicity, content, reads_variables, attributes, span };
        Ok(self.signature.add_cell(cell))
    }

    fn multiplicity(
        &mut self,
        attributes: &Attributes,
        sort: SortId,
        content: &CellContent,
    ) -> Result<Multiplicity, Diagnostic> {
        match attributes.get("multiplicity") {
            None | Some("1") => Ok(Multiplicity::One),
            Some("?") => {
                let label = format!(".{}", self.signature[sort].name);
                let items = vec![terminal(&label)];
                let absent = Symbol::new(label, sort, items, SymbolKind::Constructor);
                Ok(Multiplicity::Optional(self.production(absent)?))
            }
            Some("*") => self.collection(attributes.get("type").unwrap_or("Bag"), sort, content),
            Some(other) => {
                Err(self.error(format!("a multiplicity is \"1\", \"?\" or \"*\", not \"{other}\"")))
            }
        }
    }

    fn collection(
        &mut self,
        kind_name: &str,
        element: SortId,
        content: &CellContent,
    ) -> Result<Multiplicity, Diagnostic> {
        let (kind, hooks, hook) = match kind_name {
            "Map" | "Bag" => (CollectionKind::Map, "MAP", "MAP.Map"),
            "Set" => (CollectionKind::Set, "SET", "SET.Set"),
            "List" => (CollectionKind::List, "LIST", "LIST.List"),
            other => {
                let message = format!("a cell's type is Map, Set, List or Bag, not \"{other}\"");
                return Err(self.error(message));
            }
        };
        let name = format!("{}{kind_name}", self.signature[element].name);
        let sort = self.sort(&name)?;
        self.signature[sort].attributes.set("hook", hook);
        self.signature[sort].attributes.set("cellCollection", kind_name);
        self.signature.add_subsort(element, sort);
        self.declared.productions.push(Production {
            parameters: vec![],
            sort,
            items: vec![argument(element)],
            builds: Builds::Subsort,
            attributes: Attributes::default(),
            span: self.span,
        });

        let (unit, item) = (format!(".{name}"), format!("{name}Item"));
        self.function(&unit, sort, vec![terminal(&unit)], &[("hook", &format!("{hooks}.unit"))])?;
        let concat = format!("{hooks}.concat");
        let attributes =
            [("hook", &*concat), ("assoc", ""), ("avoid", ""), ("unit", &unit), ("element", &item)];
        self.function(&format!("_{name}_"), sort, vec![argument(sort); 2], &attributes)?;
        let mut arguments = vec![element];
        if kind_name == "Map" {
            arguments.insert(0, self.keys(&name, sort, element, content)?);
        }
        self.function(&item, sort, Item::call(&item, &arguments), &[("cellElement", "")])?;
        Ok(Multiplicity::Many(kind, sort))
    }

    /// Declares the functions on the keys of a map of cells, and gives the keys' sort.
    fn keys(
        &mut self,
        name: &str,
        map: SortId,
        element: SortId,
        content: &CellContent,
    ) -> Result<SortId, Diagnostic> {
        let key = match content {
            CellContent::Children(children) => children.first().map(|&key| &self.signature[key]),
            CellContent::Leaf(_) => None,
        };
        let Some(key) = key.filter(|key| key.multiplicity == Multiplicity::One) else {
            let message = "a cell of type Map needs a first child with no multiplicity, as its key";
            return Err(self.error(message));
        };
        let key = self.signature[key.symbol].sort;
        let items = [vec![argument(key)], Item::call("in_keys", &[map])].concat();
        self.function(&format!("{name}:in_keys"), SortId::BOOL, items, &[])?;
        let label = format!("{name}Key");
        self.function(&label, key, Item::call(&label, &[element]), &[])?;
        Ok(key)
    }

    fn sort(&mut self, name: &str) -> Result<SortId, Diagnostic> {
        let sort = self.signature.add_sort(name, self.span)?;
        self.declared.sorts.push(sort);
        Ok(sort)
    }

    fn symbol(&mut self, symbol: Symbol) -> Result<SymbolId, Diagnostic> {
        self.signature.add_symbol(Symbol { span: self.span, ..symbol })
    }

    fn function(
        &mut self,
        label: &str,
        sort: SortId,
        items: Vec<Item>,
        attributes: &[(&str, &str)],
    ) -> Result<SymbolId, Diagnostic> {
        let mut symbol = Symbol::new(label, sort, items, SymbolKind::Function);
        for (key, value) in [("function", "")].iter().chain(attributes) {
            symbol.attributes.set(*key, *value);
        }
        self.production(symbol)
    }

    /// Adds a symbol that rules can write.
    fn production(&mut self, symbol: Symbol) -> Result<SymbolId, Diagnostic> {
        let Symbol { sort, items, attributes, .. } = symbol.clone();
        let id = self.symbol(symbol)?;
        let (builds, span) = (Builds::Symbol(id), self.span);
        let production = Production { parameters: vec![], sort, items, builds, attributes, span };
        self.declared.productions.push(production);
        Ok(id)
    }
}
