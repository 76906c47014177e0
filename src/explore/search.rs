//! krun's searches.

use std::ops::ControlFlow;

use super::{
    Atom, Condition, Exploration, Limits, Monitor, Plan, State, Summary, Trace, TransitionSystem,
    explore, reporter,
};
use crate::source::Diagnostic;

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

impl SearchKind {
    /// What a checkpoint knows it by.
    fn name(self) -> &'static str {
        match self {
            SearchKind::Final => "final",
            SearchKind::All => "all",
            SearchKind::OneStep => "one-step",
            SearchKind::OneOrMoreSteps => "one-or-more-steps",
        }
    }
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

/// Searches a system breadth first. It fails if the program turns out to be bad input.
///
/// `accept` is given each candidate that passes the filter, nearest first and on the calling
/// thread, and says how many new solutions it has. A state with none is left out.
pub fn search(
    system: &dyn TransitionSystem,
    query: &Query,
    limits: &Limits,
    accept: &mut dyn FnMut(State) -> u64,
) -> Result<Found, Diagnostic> {
    let mut limits = limits.clone();
    if query.kind == SearchKind::OneStep {
        limits.depth = Some(limits.depth.map_or(1, |depth| depth.min(1)));
    }
    let is_final = (query.kind == SearchKind::Final).then_some(Condition::Deadlock);
    let goal = is_final.into_iter().chain(query.filter.map(Condition::Atom)).collect();
    let plan = Plan {
        goals: vec![Condition::And(goal)],
        question: format!("search {} {}", query.kind.name(), query.filter.is_some()),
        every_hit: true,
        traces: query.traces,
        after_a_step: matches!(query.kind, SearchKind::OneStep | SearchKind::OneOrMoreSteps),
        ..Plan::default()
    };
    let (mut offered, mut wanted) = (0, query.bound.unwrap_or(u64::MAX));
    let mut accepted = Vec::new();
    let mut offer = |exploration: &mut Exploration| {
        while let Some(&position) = exploration.hits[0].get(offered).filter(|_| wanted > 0) {
            offered += 1;
            let state = exploration.history.state(position);
            let solutions = accept(state);
            wanted = wanted.saturating_sub(solutions);
            accepted.extend((solutions > 0).then_some((state, position)));
        }
        if wanted == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    Monitor::watch(&limits, |monitor| {
        let mut exploration = explore(system, &plan, monitor, &mut offer);
        let answered = offer(&mut exploration).is_break();
        let mut worker = reporter(system);
        let mut summary = exploration.summary(&mut *worker, monitor)?;
        summary.limit.take_if(|_| answered);
        Ok((exploration, worker, summary))
    })
    .map(|(exploration, mut worker, summary)| {
        let solutions = accepted.into_iter().map(|(state, position)| Solution {
            state,
            trace: query.traces.then(|| exploration.trace_to(&mut *worker, position)),
        });
        Found { solutions: solutions.collect(), summary }
    })
}
