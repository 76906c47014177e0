//! Turns cells into flat records, and cells with a multiplicity into collections of them.
//!
//! A variable that stands for a cell, or for several children of one, is spread into a variable for
//! each slot. Where it occurs outside a cell, it becomes the record or fragment of those.

use indexmap::IndexMap;

use super::accessors::define_field;
use super::build::{
    LET, THIS_CONFIGURATION, bind, cell, cells, fault, name_of, node, replace, subterms, take,
};
use super::multisets;
use super::work::{Draft, Role, Work};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::syntax::configuration::{COUNTER_CELL, sort_name};
use crate::term::{
    CellContent, CellId, CollectionKind, Multiplicity, SortId, SymbolId, SymbolKind,
};

type Built<T = Ast> = Result<T, Diagnostic>;

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    work.each(|work, draft| {
        let fragments = fragments(work, draft)?;
        let (spread, bindings, conditions) = (IndexMap::new(), vec![], vec![]);
        Flattener { work, fragments, spread, bindings, conditions, is_built: false }.draft(draft)
    });
    Ok(())
}

/// What a variable beside other cells stands for.
struct Fragment {
    parent: CellId,
    /// The children that are named beside none of its occurrences, each with its slots.
    children: IndexMap<CellId, Vec<Ast>>,
}

fn fragments(work: &mut Work, draft: &Draft) -> Built<IndexMap<String, Fragment>> {
    let mut fragments: IndexMap<String, Fragment> = IndexMap::new();
    for term in draft.parts().flat_map(subterms) {
        let AstKind::Cell { cell: parent, ref body, .. } = term.kind else { continue };
        let CellContent::Children(children) = &work.signature[parent].content else { continue };
        let items = work.layout.items(&work.signature, body);
        for &item in items.iter().filter(|item| work.layout.is_fragment_variable(item)) {
            let children = children.iter().map(|&child| (child, vec![])).collect();
            let name = name_of(item).unwrap_or_default().to_string();
            let fragment = fragments.entry(name).or_insert(Fragment { parent, children });
            if fragment.parent != parent {
                return fault(item, "this variable stands for the children of two different cells");
            }
            for named in &items {
                let Some(cell) = work.layout.cell_of(named) else { continue };
                // A collection can have further members, unless a variable holds them already.
                let is_many = matches!(work.signature[cell].multiplicity, Multiplicity::Many(..));
                let is_rest =
                    name_of(named).is_some() && work.layout.collected(named.sort).is_some();
                if !is_many || is_rest {
                    fragment.children.shift_remove(&cell);
                }
            }
        }
    }
    for (&child, slots) in fragments.values_mut().flat_map(|fragment| &mut fragment.children) {
        *slots = work.new_variables(&work.signature.slots_in_parent(child));
    }
    Ok(fragments)
}

struct Flattener<'a> {
    work: &'a mut Work,
    fragments: IndexMap<String, Fragment>,
    /// The variables that stand for one cell, each with its slots.
    spread: IndexMap<String, (CellId, Vec<Ast>)>,
    /// Computed cells that the record being built takes slots from, each with its variable.
    bindings: Vec<(Ast, Ast)>,
    /// What the patterns so far need besides matching.
    conditions: Vec<Ast>,
    /// Whether the term at hand is built, and not matched.
    is_built: bool,
}

impl Flattener<'_> {
    fn draft(&mut self, draft: &mut Draft) -> Built<()> {
        let (top, role) = (self.work.layout.top, draft.role);
        if let Some(cells) = &mut draft.configuration {
            *cells = self.record(top, cells)?;
        }
        let (left, right) = draft.sides_mut();
        let place = left.sort;
        if role == Role::Step {
            self.keep_counter(left, right);
        }
        *left = if role == Role::Step { self.record(top, left)? } else { self.inside(take(left))? };
        self.is_built = true;
        *right = if role == Role::Step {
            self.record(top, right)?
        } else {
            self.term(take(right), place)?
        };
        for condition in &mut draft.conditions {
            *condition = self.term(take(condition), SortId::BOOL)?;
        }
        draft.conditions.append(&mut self.conditions);
        if !self.spread.is_empty() || !self.fragments.is_empty() {
            draft
                .parts_mut()
                .for_each(|part| replace(part, &mut |term| self.gathered(name_of(term)?)));
        }
        Ok(())
    }

    /// Lets a rule that writes out `<generatedTop>` leave out the counter.
    fn keep_counter(&mut self, left: &mut Ast, right: &mut Ast) {
        let Some(counter) = self.work.signature.find_cell(COUNTER_CELL) else { return };
        let kept = cell(counter, self.work.new_variable(SortId::INT), false);
        for side in [left, right] {
            let AstKind::Cell { body, .. } = &mut side.kind else { continue };
            let layout = &self.work.layout;
            let covers = |item: &Ast| {
                layout.is_fragment_variable(item) || layout.cell_of(item) == Some(counter)
            };
            if !layout.items(&self.work.signature, body).into_iter().any(covers) {
                **body = cells(vec![take(body), kept.clone()]);
            }
        }
    }

    /// The term that a spread variable stands for outside cells.
    fn gathered(&self, name: &str) -> Option<Ast> {
        if let Some((cell, slots)) = self.spread.get(name) {
            return Some(self.work.apply(self.work.signature[*cell].symbol, slots.clone()));
        }
        self.fragments.get(name).map(|fragment| self.fragment(fragment))
    }

    fn fragment(&self, fragment: &Fragment) -> Ast {
        let (work, parent) = (&*self.work, &self.work.signature[fragment.parent]);
        let part = |id: &CellId| match (&work.signature[*id], fragment.children.get(id)) {
            (child, None) => {
                work.apply(work.companion(&format!("no{}", sort_name(&child.name))), vec![])
            }
            (child, Some(slots)) if child.multiplicity == Multiplicity::One => {
                work.apply(child.symbol, slots.clone())
            }
            (_, Some(slots)) => slots[0].clone(),
        };
        let symbol = work.companion(&format!("<{}>-fragment", parent.name));
        work.apply(symbol, parent.children().iter().map(part).collect())
    }

    fn items(&self, term: &Ast) -> Vec<Ast> {
        self.work.layout.items(&self.work.signature, term).into_iter().cloned().collect()
    }

    /// A term at a place of some sort, which decides what cells there mean.
    fn term(&mut self, term: Ast, place: SortId) -> Built {
        let layout = &self.work.layout;
        if self.is_transparent(&term) {
            return self.inside(Ast {
                sort: if layout.is_about_cells(place) { place } else { term.sort },
                ..term
            });
        }
        let is_cells = matches!(term.kind, AstKind::Cell { .. } | AstKind::Cells(_));
        let is_joined = matches!(term.kind, AstKind::Apply(..));
        let own = layout.collected(term.sort).filter(|_| is_joined);
        if let Some(cell) = layout.collected(place).or(own) {
            return self.collection(cell, self.items(&term));
        }
        if !is_cells {
            return self.inside(term);
        }
        let items = self.items(&term);
        let first = items.first().and_then(|item| layout.cell_of(item));
        let is_many = |&cell: &CellId| {
            matches!(self.work.signature[cell].multiplicity, Multiplicity::Many(..))
        };
        match (layout.fragmented(place), first, &items[..]) {
            (Some(parent), ..) => self.loose(parent, items, term.span),
            (_, Some(cell), [only]) if matches!(only.kind, AstKind::Cell { .. }) => {
                self.record(cell, only)
            }
            (_, _, [only]) => self.term(only.clone(), place),
            (_, Some(cell), _)
                if is_many(&cell) && items.iter().all(|it| layout.cell_of(it) == first) =>
            {
                self.collection(cell, items)
            }
            _ => match first.and_then(|cell| layout.parent(cell)) {
                Some(parent) => self.loose(parent, items, term.span),
                None => fault(&term, "cells cannot stand here"),
            },
        }
    }

    /// Whether a term only passes on the value of a subterm.
    fn is_transparent(&self, term: &Ast) -> bool {
        match term.kind {
            AstKind::Connective(..) => true,
            AstKind::Apply(symbol, _) => self.work.signature[symbol].hook() == Some("KEQUAL.ite"),
            _ => false,
        }
    }

    /// A term that is no cell, with the cells inside it flattened.
    fn inside(&mut self, mut term: Ast) -> Built {
        let places = match &term.kind {
            AstKind::Cell { .. } | AstKind::Cells(_) => return self.term(term, SortId::KITEM),
            AstKind::Connective(LET, parts) => vec![SortId::K, parts[0].sort, term.sort],
            AstKind::Apply(..) if self.is_transparent(&term) => {
                vec![SortId::BOOL, term.sort, term.sort]
            }
            AstKind::Apply(symbol, _) => self.work.signature[*symbol].arguments.clone(),
            _ => vec![],
        };
        for (index, child) in term.children_mut().into_iter().enumerate() {
            *child = self.term(take(child), places.get(index).copied().unwrap_or(SortId::K))?;
        }
        Ok(term)
    }

    /// Builds a term, inside the bindings that it needs.
    fn scoped(&mut self, build: impl FnOnce(&mut Self) -> Built) -> Built {
        let outer = self.bindings.len();
        let built = build(self)?;
        Ok(self.bindings.drain(outer..).rfold(built, |body, (name, value)| bind(name, value, body)))
    }

    fn record(&mut self, cell: CellId, term: &Ast) -> Built {
        self.scoped(|this| {
            let slots = this.slots(cell, term)?;
            Ok(this.work.apply(this.work.signature[cell].symbol, slots))
        })
    }

    /// Some children of a cell that stand outside it, as a fragment.
    fn loose(&mut self, parent: CellId, items: Vec<Ast>, span: Span) -> Built {
        self.scoped(|this| {
            let mut children = IndexMap::new();
            for (child, own) in this.by_child(parent, items)? {
                if !own.is_empty() {
                    children.insert(child, this.child_slots(child, own, span)?);
                }
            }
            Ok(this.fragment(&Fragment { parent, children }))
        })
    }

    /// The slots of a term that stands for one cell.
    fn slots(&mut self, id: CellId, term: &Ast) -> Built<Vec<Ast>> {
        let symbol = self.work.signature[id].symbol;
        let sorts = self.work.signature[symbol].arguments.clone();
        match &term.kind {
            AstKind::Cell { cell, body, .. } if *cell == id => {
                if let CellContent::Leaf(sort) = self.work.signature[id].content {
                    return Ok(vec![self.term((**body).clone(), sort)?]);
                }
                let mut slots = vec![];
                for (child, own) in self.by_child(id, self.items(body))? {
                    slots.extend(self.child_slots(child, own, term.span)?);
                }
                Ok(slots)
            }
            AstKind::Apply(applied, _) if *applied == symbol => {
                Ok(self.inside(term.clone())?.children().into_iter().cloned().collect())
            }
            AstKind::Variable(name) if name != THIS_CONFIGURATION => {
                let work = &mut *self.work;
                let spread = self.spread.entry(name.clone());
                Ok(spread.or_insert_with(|| (id, work.new_variables(&sorts))).1.clone())
            }
            AstKind::As(pattern, alias) => {
                let pairs = self.slots(id, pattern)?.into_iter().zip(self.slots(id, alias)?);
                let both = |(pattern, alias): (Ast, Ast)| Ast {
                    sort: alias.sort,
                    span: term.span,
                    kind: AstKind::As(Box::new(pattern), Box::new(alias)),
                };
                Ok(pairs.map(both).collect())
            }
            _ if self.is_built && self.work.layout.cell_of(term) == Some(id) => {
                self.computed(symbol, term)
            }
            _ => fault(
                term,
                format!("only the cell <{}> can stand here", self.work.signature[id].name),
            ),
        }
    }

    /// The slots of a cell that a function gives.
    fn computed(&mut self, record: SymbolId, term: &Ast) -> Built<Vec<Ast>> {
        let sort = self.work.signature[record].sort;
        let (name, value) = (self.work.new_variable(sort), self.inside(term.clone())?);
        self.bindings.push((name.clone(), value));
        let mut slots = vec![];
        let sorts = self.work.signature[record].arguments.clone();
        for (index, &slot) in sorts.iter().enumerate() {
            let label = format!("project:{}:{index}", self.work.signature[record].label);
            let projection = match self.work.find(&label) {
                Some(projection) => projection,
                None => {
                    let projection = self.work.add_function(&label, &[sort], slot, term.span)?;
                    define_field(self.work, record, index, projection);
                    projection
                }
            };
            slots.push(self.work.apply(projection, vec![name.clone()]));
        }
        Ok(slots)
    }

    /// Sorts the items of a parent by the child that each is, sharing out its variables.
    fn by_child(&self, parent: CellId, items: Vec<Ast>) -> Built<IndexMap<CellId, Vec<Ast>>> {
        let signature = &self.work.signature;
        let mut children: IndexMap<CellId, Vec<Ast>> =
            signature[parent].children().iter().map(|&child| (child, vec![])).collect();
        let mut has_variable = false;
        for item in items {
            let fragment = name_of(&item).and_then(|name| self.fragments.get(name));
            if let Some(fragment) = fragment.filter(|fragment| fragment.parent == parent) {
                if std::mem::replace(&mut has_variable, true) && !self.is_built {
                    return fault(
                        &item,
                        "only one variable or `...` can match a cell's other children",
                    );
                }
                for (child, slots) in &fragment.children {
                    children[child].push(match signature[*child].multiplicity {
                        Multiplicity::One => {
                            self.work.apply(signature[*child].symbol, slots.clone())
                        }
                        _ => slots[0].clone(),
                    });
                }
            } else if let Some(own) =
                self.work.layout.cell_of(&item).and_then(|cell| children.get_mut(&cell))
            {
                own.push(item);
            } else {
                return fault(&item, format!("this is no child of <{}>", signature[parent].name));
            }
        }
        Ok(children)
    }

    /// What the items for one child take in their parent's record.
    fn child_slots(&mut self, id: CellId, items: Vec<Ast>, parent: Span) -> Built<Vec<Ast>> {
        let cell = &self.work.signature[id];
        match (cell.multiplicity, &items[..]) {
            (Multiplicity::Many(..), _) => Ok(vec![self.collection(id, items)?]),
            (Multiplicity::One, [only]) => self.slots(id, only),
            (Multiplicity::Optional(_), [only]) => Ok(vec![self.inside(only.clone())?]),
            (Multiplicity::Optional(absent), []) => Ok(vec![self.work.apply(absent, vec![])]),
            (_, []) => {
                Err(Diagnostic::error(parent, format!("the cell <{}> is missing here", cell.name))
                    .with_note(
                        "a rule cannot add or remove it; `...` stands for the cells not named",
                    ))
            }
            (_, [first, ..]) => {
                fault(first, format!("there is room for only one <{}> here", cell.name))
            }
        }
    }

    fn collection(&mut self, id: CellId, items: Vec<Ast>) -> Built {
        let cell = &self.work.signature[id];
        let Multiplicity::Many(kind, sort) = cell.multiplicity else {
            unreachable!("only a cell with the multiplicity `*` has a collection")
        };
        let family = match kind {
            CollectionKind::Map => "MAP",
            CollectionKind::Set => "SET",
            CollectionKind::List => "LIST",
        };
        let is_bag = self.work.signature[sort].attributes.get("cellCollection") == Some("Bag");
        let (mut parts, mut added) = (vec![], vec![]);
        for item in items {
            let (key, member) = match &item.kind {
                AstKind::Apply(symbol, arguments)
                    if self.work.signature[*symbol].attributes.has("cellElement") =>
                {
                    (arguments.iter().rev().nth(1), &arguments[arguments.len() - 1])
                }
                AstKind::Cell { .. } => (None, &item),
                _ if item.sort == sort => {
                    parts.push(self.inside(item)?);
                    continue;
                }
                _ => (None, &item),
            };
            if is_bag {
                added.push(self.record(id, member)?);
            } else if kind == CollectionKind::Map {
                parts.push(self.scoped(|this| this.entry(id, key, member, sort))?);
            } else {
                let record = self.record(id, member)?;
                parts.push(self.work.call(&format!("{family}.element"), vec![record], sort)?);
            }
        }
        if !self.is_built {
            let rests = parts.clone();
            for record in added.drain(..) {
                parts.push(multisets::member(
                    self.work,
                    record,
                    &rests,
                    sort,
                    &mut self.conditions,
                )?);
            }
        }
        let concat = self.work.hooked(&format!("{family}.concat"), &[sort, sort], sort)?;
        let joined =
            parts.into_iter().rev().reduce(|rest, part| self.work.apply(concat, vec![part, rest]));
        let joined =
            joined.map_or_else(|| self.work.call(&format!("{family}.unit"), vec![], sort), Ok)?;
        added
            .into_iter()
            .try_fold(joined, |bag, record| multisets::add(self.work, record, bag, sort))
    }

    /// One entry of a map of cells.
    fn entry(&mut self, id: CellId, key: Option<&Ast>, member: &Ast, sort: SortId) -> Built {
        let first = self.work.signature[id].children()[0];
        let key_symbol = self.work.signature[first].symbol;
        let key_sorts = self.work.signature[key_symbol].arguments.clone();
        let mut slots = self.slots(id, member)?;
        if self.is_built && key.is_none() {
            // The key is in the entry twice, and must be computed once.
            for (slot, &slot_sort) in slots.iter_mut().zip(&key_sorts) {
                let is_call = |term: &Ast| matches!(term.kind, AstKind::Apply(id, _) if self.work.signature[id].kind == SymbolKind::Function);
                if subterms(slot).any(is_call) {
                    let name = self.work.new_variable(slot_sort);
                    self.bindings.push((name.clone(), std::mem::replace(slot, name)));
                }
            }
        }
        let mut key_slots = match key {
            Some(key) => self.slots(first, key)?,
            None => slots[..key_sorts.len()].to_vec(),
        };
        let (key, key_sort) = match key_sorts[..] {
            [only] => (key_slots.remove(0), only),
            _ => (self.work.apply(key_symbol, key_slots), self.work.signature[key_symbol].sort),
        };
        let record = self.work.apply(self.work.signature[id].symbol, slots);
        let element = self.work.hooked("MAP.element", &[key_sort, record.sort], sort)?;
        Ok(node(AstKind::Apply(element, vec![key, record]), sort))
    }
}
