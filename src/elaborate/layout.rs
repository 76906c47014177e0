//! Where each cell stands in the configuration, and which terms stand for cells.

use rustc_hash::FxHashMap;

use crate::syntax::ast::{Ast, AstKind};
use crate::term::{CellId, Multiplicity, Signature, SortId, SymbolKind};

/// The configuration's tree, indexed for the passes.
pub struct Layout {
    /// `<generatedTop>`
    pub top: CellId,
    /// The cell of a rule that names none, usually `<k>`.
    pub main: Option<CellId>,
    parents: FxHashMap<CellId, CellId>,
    records: FxHashMap<SortId, CellId>,
    collections: FxHashMap<SortId, CellId>,
    fragments: FxHashMap<SortId, CellId>,
}

impl Layout {
    pub fn new(signature: &Signature, top: CellId) -> Layout {
        let cells = signature.inside(top);
        let marked = cells.iter().find(|&&cell| signature[cell].attributes.has("maincell"));
        let main = marked.or(cells.iter().find(|&&cell| signature[cell].name == "k")).copied();
        let [mut records, mut collections, mut fragments] = [(); 3].map(|()| FxHashMap::default());
        let mut parents = FxHashMap::default();
        for (id, cell) in signature.cells() {
            parents.extend(cell.children().iter().map(|&child| (child, id)));
            records.insert(signature[cell.symbol].sort, id);
            if let Multiplicity::Many(_, sort) = cell.multiplicity {
                collections.insert(sort, id);
            }
        }
        for (_, symbol) in signature.symbols() {
            if let SymbolKind::Fragment(cell) = symbol.kind {
                fragments.insert(symbol.sort, cell);
            }
        }
        Layout { top, main, parents, records, collections, fragments }
    }

    pub fn parent(&self, cell: CellId) -> Option<CellId> {
        self.parents.get(&cell).copied()
    }

    /// How many cells are around a cell.
    pub fn depth(&self, cell: CellId) -> usize {
        self.parent(cell).map_or(0, |parent| self.depth(parent) + 1)
    }

    /// The cell that a sort such as `ThreadCellMap` collects.
    pub fn collected(&self, sort: SortId) -> Option<CellId> {
        self.collections.get(&sort).copied()
    }

    /// The cell of whose children a sort such as `ThreadCellFragment` holds some.
    pub fn fragmented(&self, sort: SortId) -> Option<CellId> {
        self.fragments.get(&sort).copied()
    }

    /// Whether a sort's terms are cells, or several of them.
    pub fn is_about_cells(&self, sort: SortId) -> bool {
        [&self.records, &self.collections, &self.fragments].iter().any(|by| by.contains_key(&sort))
    }

    /// The cell that a term is, or is a collection of.
    pub fn cell_of(&self, term: &Ast) -> Option<CellId> {
        match &term.kind {
            AstKind::Cell { cell, .. } => Some(*cell),
            AstKind::As(pattern, _) => self.cell_of(pattern),
            AstKind::Cells(_) | AstKind::Rewrite(..) => None,
            _ => self.records.get(&term.sort).copied().or(self.collected(term.sort)),
        }
    }

    /// The terms that stand side by side in a term made of cells.
    pub fn items<'a>(&self, signature: &Signature, term: &'a Ast) -> Vec<&'a Ast> {
        let parts = match &term.kind {
            AstKind::Cells(parts) => parts,
            AstKind::Apply(symbol, parts)
                if self.collected(term.sort).is_some()
                    && signature[*symbol].hook().is_some_and(joins) =>
            {
                parts
            }
            // Older definitions write `.` for no cells, as for the empty computation.
            AstKind::Sequence(parts) if parts.is_empty() => parts,
            _ => return vec![term],
        };
        parts.iter().flat_map(|part| self.items(signature, part)).collect()
    }

    /// The items of a term before and after its outermost rewrites.
    pub fn sides<'a>(&self, signature: &Signature, term: &'a Ast) -> [Vec<&'a Ast>; 2] {
        let [mut before, mut after] = [vec![], vec![]];
        for item in self.items(signature, term) {
            if let AstKind::Rewrite(left, right) = &item.kind {
                before.extend(self.items(signature, left));
                after.extend(self.items(signature, right));
            } else {
                before.push(item);
                after.push(item);
            }
        }
        [before, after]
    }

    /// Whether an item of a parent cell stands for all the children that are not named.
    pub fn is_fragment_variable(&self, item: &Ast) -> bool {
        matches!(item.kind, AstKind::Variable(_)) && self.cell_of(item).is_none()
    }

    /// A cell's first slot in the state, unless it has or is inside a multiplicity.
    pub fn slot(&self, signature: &Signature, cell: CellId) -> Option<usize> {
        let Some(parent) = self.parent(cell) else { return Some(0) };
        if signature[parent].multiplicity != Multiplicity::One {
            return None;
        }
        let before = signature[parent].children().iter().take_while(|&&child| child != cell);
        let offset: usize = before.map(|&child| signature.slots_in_parent(child).len()).sum();
        Some(self.slot(signature, parent)? + offset)
    }
}

fn joins(hook: &str) -> bool {
    hook.ends_with(".concat") || hook.ends_with(".unit")
}
