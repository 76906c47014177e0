//! The general parser, for rules and programs written in a definition's own syntax.
//!
//! A `builder` turns a module's grammar into a `scanner` and a `table`. The `chart` recognises a
//! text, and the `forest` lists its readings. `program` and `rules` each add their own syntax
//! before that, and choose one reading after it.

mod builder;
mod chart;
mod choose;
mod errors;
mod forest;
mod lexical;
mod order;
mod program;
mod program_tree;
mod regex;
mod rules;
mod scanner;
mod stream;
mod table;
#[cfg(test)]
mod tests;

pub use lexical::{Include, Indentation, Lexical, Place};
pub use program::ProgramParser;
pub use rules::{Mode, RuleParser};

/// Says what is wrong with a regular expression, if anything is.
pub(super) fn check_regex(pattern: &str) -> Result<(), String> {
    regex::translate(pattern).map(drop)
}
