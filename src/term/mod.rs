//! Sorts, symbols, terms, persistent collections and the builtin functions over them.

mod attributes;
mod cell;
mod signature;
mod symbol;

pub use attributes::Attributes;
pub use cell::{Cell, CellContent, CellId, Multiplicity};
pub use signature::Signature;
pub use symbol::{CollectionKind, Item, Sort, SortId, Symbol, SymbolId, SymbolKind};
