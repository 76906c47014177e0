//! krun's searches.

use super::{Atom, State, Summary, Trace};

/// Which states a search offers as solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SearchKind {
    /// Those with no successor, and those at which the depth stops the search.
    #[default]
    Final,
    /// Those reachable in zero or more steps.
    All,
    /// The successors of the initial states.
    OneStep,
    /// Those reachable in one or more steps.
    OneOrMoreSteps,
}

/// What to search for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Query {
    /// Which states are candidates.
    pub kind: SearchKind,
    /// What must be true of a candidate. It is tested on all threads.
    pub filter: Option<Atom>,
    /// The search ends at this many solutions.
    pub bound: Option<u64>,
    /// Whether each solution gets a shortest trace.
    pub traces: bool,
}

/// A state that a search was looking for.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    /// The state.
    pub state: State,
    /// A shortest way there, if traces were asked for.
    pub trace: Option<Trace>,
}

/// The result of a search.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Found {
    /// The solutions, nearest first.
    pub solutions: Vec<Solution>,
    /// How the search went.
    pub summary: Summary,
}
