//! Deciding temporal, epistemic and strategic properties of a transition system.

mod formula;
mod verdict;

pub use formula::{Formula, Knowledge, Property, Specification, Temporal};
pub use verdict::{Checked, Decision, Estimate, Evidence, Outcome, Verdict};
