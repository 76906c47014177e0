//! Run, search and model-check languages defined in K.
//!
//! Start at [`model`], which loads a definition and then parses, steps, runs, searches and checks
//! its programs. The other modules hold what it takes and gives:
//!
//! | module | has |
//! |---|---|
//! | [`source`] | files, places and diagnostics |
//! | [`term`] | terms, symbols and collections |
//! | [`explore`] | limits, traces, and the search over any [`explore::TransitionSystem`] |
//! | [`logic`] | formulas, verdicts, and the checkers over any such system |
//! | [`reason`] | proofs that terms are equal |
//! | [`report`] | results as text, JSON, HTML and DOT |
//!
//! What these pages document keeps working in later releases. The hidden modules are the
//! compiler's insides, which are public only for the binary, the tests and the fuzzers.

pub mod source;

pub mod term;

#[doc(hidden)]
pub mod syntax;

#[doc(hidden)]
pub mod elaborate;

#[doc(hidden)]
pub mod machine;

pub mod explore;

pub mod logic;

pub mod reason;

pub mod model;

pub mod report;

mod workbench;

#[doc(hidden)]
pub mod cli;
