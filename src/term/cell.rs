//! The shape of a configuration.
//!
//! A cell's term is one flat record of *slots*. A leaf cell has one, its content. A parent has
//! those of its children, one after another, except that a child with a multiplicity is a single
//! slot: a collection of that child's records. So the whole configuration is one record, and a
//! rule reaches a cell by its index.
//!
//! A collection of cells is an ordinary map, set or list whose head is its own sort's value symbol.
//! The records are a map's values. Its keys repeat a part of them, and are never printed.
//!
//! A *fragment*, some of a parent's children held in a variable, is not flat. It has one argument
//! for each child: the child's record (or its slot, if it has a multiplicity), or the constant
//! `noChildCell` if it is left out. So it prints by its items, like any constructor.

use serde::{Deserialize, Serialize};

use super::{Attributes, CollectionKind, Signature, SortId, SymbolId};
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
    /// Any number, in a collection of this sort. A map's key is its first child's slot, or that
    /// child's record if it has several. A multiset (`type="Bag"`, or no type) is a map too, whose
    /// key pairs the record with a number that tells equal ones apart.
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
    /// Whether its initial content needs the configuration's variables.
    pub reads_variables: bool,
    /// Its properties, such as `stream` and `format`.
    pub attributes: Attributes,
    /// Where it was declared.
    pub span: Span,
}

impl Cell {
    /// The cells directly inside it.
    pub fn children(&self) -> &[CellId] {
        match &self.content {
            CellContent::Leaf(_) => &[],
            CellContent::Children(children) => children,
        }
    }
}

impl Signature {
    /// The sorts of the slots that a cell takes in its parent's record.
    pub fn slots_in_parent(&self, cell: CellId) -> Vec<SortId> {
        let record = &self[self[cell].symbol];
        match self[cell].multiplicity {
            Multiplicity::One => record.arguments.clone(),
            Multiplicity::Optional(_) => vec![record.sort],
            Multiplicity::Many(_, collection) => vec![collection],
        }
    }

    /// A cell and all those inside it, each before its children.
    pub fn inside(&self, cell: CellId) -> Vec<CellId> {
        let below = self[cell].children().iter().flat_map(|&child| self.inside(child));
        [cell].into_iter().chain(below).collect()
    }
}
