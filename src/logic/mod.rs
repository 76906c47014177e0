//! Deciding temporal, epistemic and strategic properties of a transition system.

mod automaton;
mod check;
mod evaluation;
mod formula;
mod game;
mod knowledge;
mod product;
mod proof;
mod sampling;
mod structure;
mod tally;
#[cfg(test)]
mod tests;
mod verdict;

pub use check::check;
pub use formula::{Formula, Knowledge, Property, Specification, Temporal};
pub use sampling::{Sampling, sample};
pub use tally::runs_for;
pub use verdict::{Checked, Decision, Estimate, Evidence, Histogram, Outcome, Verdict};
