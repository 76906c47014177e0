//! The general parser, for rules and programs written in a definition's own syntax.

mod lexical;

pub use lexical::{Include, Indentation, Lexical, Place};
