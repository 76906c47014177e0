//! The shape of a configuration.
//!
//! A cell's term is one flat record of *slots*. A leaf cell has one, its content. A parent has
//! those of its children, one after another, except that a child with a multiplicity is a single
//! slot: a collection of that child's records. So the whole configuration is one record, and a
//! rule reaches a cell by its index.

use serde::{Deserialize, Serialize};

use super::{Attributes, CollectionKind, SortId, SymbolId};
use crate::source::Span;

/// A cell of a [`Signature`](super::Signature).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CellId(pub u16);

/// How many of a cell its parent holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Multiplicity {
    /// Exactly one.
    One,
    /// At most one. The slot holds its record, or else this constant.
    Optional(SymbolId),
    /// Any number, in a collection of this sort. A map's key is the record's first slot.
    Many(CollectionKind, SortId),
}

/// What a cell holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum CellContent {
    /// A term of this sort.
    Leaf(SortId),
    /// Other cells, in the order of declaration.
    Children(Vec<CellId>),
}

/// A declared cell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// Its name, without angle brackets.
    pub name: String,
    /// The head of its record. The symbol's arguments are the slots' sorts.
    pub symbol: SymbolId,
    /// How many of it there are.
    pub multiplicity: Multiplicity,
    /// What it holds.
    pub content: CellContent,
    /// Its properties, such as `stream` and `format`.
    pub attributes: Attributes,
    /// Where it was declared.
    pub span: Span,
}
