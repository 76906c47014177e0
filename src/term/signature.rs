//! The sorts, symbols and cells of a definition, with the subsort order.

use std::ops::{Index, IndexMut};

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::symbol::FIXED_SORTS;
use super::{Attributes, Cell, CellId, Item, Sort, SortId, Symbol, SymbolId, SymbolKind};
use crate::source::{Diagnostic, Span};

/// Everything that terms are made from. Index it with a [`SortId`], [`SymbolId`] or [`CellId`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signature {
    sorts: IndexMap<String, Sort>,
    symbols: Vec<Symbol>,
    cells: Vec<Cell>,
    /// For each sort, those declared above it, directly or not.
    above: Vec<FixedBitSet>,
}

/// Ids are 16 bits, so that a term's head fits in its header.
const MOST_SYMBOLS: usize = u16::MAX as usize;

impl Default for Signature {
    fn default() -> Signature {
        let mut signature =
            Signature { sorts: IndexMap::new(), symbols: vec![], cells: vec![], above: vec![] };
        for name in FIXED_SORTS {
            signature.push_sort(name);
        }
        let item = |sort| Item::NonTerminal(sort, None);
        let (empty, arrow) = (Item::Terminal(".K".into()), Item::Terminal("~>".into()));
        let sequence = vec![item(SortId::KITEM), arrow, item(SortId::K)];
        signature[SymbolId::EMPTY_K] =
            Symbol::new("#EmptyK", SortId::K, vec![empty], SymbolKind::Constructor);
        signature[SymbolId::SEQUENCE] =
            Symbol::new("#KSequence", SortId::K, sequence, SymbolKind::Constructor);
        signature
    }
}

impl Signature {
    /// The sort of this name, which is added if it is new.
    pub fn add_sort(&mut self, name: &str, span: Span) -> Result<SortId, Diagnostic> {
        if let Some(sort) = self.find_sort(name) {
            return Ok(sort);
        }
        self.check_room(span)?;
        Ok(self.push_sort(name))
    }

    fn push_sort(&mut self, name: &str) -> SortId {
        let sort = SortId(self.sorts.len() as u16);
        let value = SymbolId(self.symbols.len() as u16);
        self.symbols.push(Symbol::new(name, sort, vec![], SymbolKind::Value));
        let attributes = Attributes::default();
        self.sorts.insert(
            name.into(),
            Sort { name: name.into(), attributes, value, is_parameter: false },
        );
        self.above.push(FixedBitSet::new());
        sort
    }

    fn check_room(&self, span: Span) -> Result<(), Diagnostic> {
        if self.symbols.len() < MOST_SYMBOLS {
            return Ok(());
        }
        let message = format!("a definition can have at most {MOST_SYMBOLS} sorts and productions");
        Err(Diagnostic::error(span, message))
    }

    /// Adds a symbol.
    pub fn add_symbol(&mut self, symbol: Symbol) -> Result<SymbolId, Diagnostic> {
        self.check_room(symbol.span)?;
        self.symbols.push(symbol);
        Ok(SymbolId(self.symbols.len() as u16 - 1))
    }

    /// Adds a cell. Its id is the number of cells before it.
    pub fn add_cell(&mut self, cell: Cell) -> CellId {
        self.cells.push(cell);
        CellId(self.cells.len() as u16 - 1)
    }

    /// Declares that every `lower` is an `upper`.
    pub fn add_subsort(&mut self, lower: SortId, upper: SortId) {
        let mut gained = self.above[upper.index()].clone();
        gained.grow_and_insert(upper.index());
        for (index, above) in self.above.iter_mut().enumerate() {
            if index == lower.index() || above.contains(lower.index()) {
                above.union_with(&gained);
            }
        }
    }

    /// Whether every `lower` is an `upper`. Every sort is below `K`, and every other below `KItem`.
    pub fn is_subsort(&self, lower: SortId, upper: SortId) -> bool {
        lower == upper
            || upper == SortId::K
            || (upper == SortId::KITEM && lower != SortId::K)
            || self.above[lower.index()].contains(upper.index())
    }

    /// The sort of this name.
    pub fn find_sort(&self, name: &str) -> Option<SortId> {
        self.sorts.get_index_of(name).map(|index| SortId(index as u16))
    }

    /// The first applicable symbol with this label, by a linear search.
    pub fn find_symbol(&self, label: &str) -> Option<SymbolId> {
        let wanted = |symbol: &Symbol| symbol.label == label && symbol.kind != SymbolKind::Value;
        self.symbols().find(|(_, symbol)| wanted(symbol)).map(|(id, _)| id)
    }

    /// The cell of this name, by a linear search.
    pub fn find_cell(&self, name: &str) -> Option<CellId> {
        self.cells().find(|(_, cell)| cell.name == name).map(|(id, _)| id)
    }

    /// Every sort.
    pub fn sorts(&self) -> impl ExactSizeIterator<Item = (SortId, &Sort)> {
        self.sorts.values().enumerate().map(|(index, sort)| (SortId(index as u16), sort))
    }

    /// Every symbol.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = (SymbolId, &Symbol)> {
        self.symbols.iter().enumerate().map(|(index, symbol)| (SymbolId(index as u16), symbol))
    }

    /// Every cell.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = (CellId, &Cell)> {
        self.cells.iter().enumerate().map(|(index, cell)| (CellId(index as u16), cell))
    }
}

macro_rules! indexed_by {
    ($id:ty, $output:ty, $field:ident) => {
        impl Index<$id> for Signature {
            type Output = $output;

            fn index(&self, id: $id) -> &$output {
                &self.$field[usize::from(id.0)]
            }
        }

        impl IndexMut<$id> for Signature {
            fn index_mut(&mut self, id: $id) -> &mut $output {
                &mut self.$field[usize::from(id.0)]
            }
        }
    };
}

indexed_by!(SortId, Sort, sorts);
indexed_by!(SymbolId, Symbol, symbols);
indexed_by!(CellId, Cell, cells);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_subsort_order_is_transitive_in_any_order_of_declaration() {
        let mut signature = Signature::default();
        let [value, exp] =
            ["Val", "Exp"].map(|name| signature.add_sort(name, Span::NOWHERE).unwrap());
        signature.add_subsort(SortId::INT, value);
        signature.add_subsort(value, exp);
        signature.add_subsort(SortId::BOOL, value);
        assert!(signature.is_subsort(SortId::INT, exp) && signature.is_subsort(SortId::BOOL, exp));
        assert!(
            !signature.is_subsort(exp, value) && !signature.is_subsort(SortId::K, SortId::KITEM)
        );
    }
}
