//! A parsed program.

use crate::source::Span;
use crate::term::{SortId, SymbolId};

/// One node of a [`Tree`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// A token of a sort, as written.
    Token(SortId, Box<str>),
    /// A symbol, applied to the subtrees that end just before it: one for each of its arguments.
    Apply(SymbolId),
}

/// A program's syntax tree in postorder, so that no depth needs recursion. Brackets and subsorts
/// leave no node, and user lists end in their terminator.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    /// Each node with its text. The last is the root.
    pub nodes: Vec<(Node, Span)>,
}
