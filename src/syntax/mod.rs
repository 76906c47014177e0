//! K's concrete syntax: definitions and programs from text, and terms back to text.

pub mod ast;

pub mod configuration;

pub mod definition;

pub mod grammar;

pub mod tree;

mod options;
pub use options::ReadOptions;

pub mod parser;

pub mod print;

mod check;
mod findings;
mod modules;
mod outer;
mod read;
mod sentences;
mod stray_cells;
pub use read::read;

#[cfg(fuzzing)]
pub use outer::fuzz_outer;
