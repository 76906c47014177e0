//! Sorts, symbols, terms, persistent collections and the builtin functions over them.

mod attributes;
pub mod builtins;
mod cell;
pub(crate) mod heap;
mod intern;
pub mod list;
pub mod map;
mod node;
mod order;
pub mod set;
mod signature;
mod symbol;
#[cfg(test)]
mod tests;
mod value;

pub use attributes::Attributes;
pub use cell::{Cell, CellContent, CellId, Multiplicity};
#[cfg(test)]
pub(crate) use heap::live_nodes;
pub use intern::Interned;
#[cfg(native)]
pub(crate) use node::LARGE;
pub use node::Term;
pub use order::children;
pub use signature::Signature;
pub use symbol::{CollectionKind, Item, Sort, SortId, Symbol, SymbolId, SymbolKind};

/// The most entries in a collection that is one flat node. A longer one is always a tree.
const MOST_FLAT: usize = 32;

/// The flat form of a collection that has just become short enough.
fn flatten(collection: &Term) -> Term {
    Term::apply(collection.head(), children(collection).cloned().collect::<Vec<_>>())
}
