//! A small state graph, for a report to draw.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use serde::Serialize;

use super::Program;
use super::program::Purpose;
use crate::explore::{Limits, Monitor, Part, Path, State, Successors, TransitionSystem, Worker};

/// The most steps for each state, on average, that a drawing could still show.
const MOST_DEGREE: usize = 10;

/// Every reachable state, in breadth-first order, and every step.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct StateGraph {
    /// How many of the first states are initial ones.
    pub initial: usize,
    /// Each state, as its language shows it.
    pub states: Vec<Vec<Part>>,
    /// The indices of two states, and what the language calls a step between them.
    pub steps: Vec<(usize, usize, String)>,
}

impl Program<'_> {
    /// The whole state graph, unless it has more than `most` states or a run-time error.
    pub fn graph(&self, most: usize, limits: &Limits) -> Option<StateGraph> {
        Monitor::watch(limits, |monitor| {
            let system = self.system(Purpose::Explore, monitor).ok()?;
            draw(&mut *system.worker(monitor.stop()), most)
        })
    }
}

fn draw(worker: &mut dyn Worker, most: usize) -> Option<StateGraph> {
    let mut states = IndexSet::new();
    let mut add = |state| {
        states.insert(state);
        if states.len() > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    worker.initial(&mut add).ok()?;
    let mut graph = StateGraph { initial: states.len(), ..StateGraph::default() };
    let (mut successors, mut steps) = (Successors::default(), IndexSet::new());
    let mut from = 0;
    while let Some(&state) = states.get_index(from) {
        successors.clear();
        worker.successors(state, false, &mut successors).ok()?;
        steps.extend(successors.states.iter().map(|&next| (from, states.insert_full(next).0)));
        (states.len() <= most && steps.len() <= MOST_DEGREE * most).then_some(())?;
        from += 1;
    }
    let mut describe =
        |states: Vec<State>| worker.describe(&Path { states, labels: vec![] }).ok()?.pop();
    for &state in &states {
        graph.states.push(describe(vec![state])?.state);
    }
    for (from, to) in steps {
        let description = describe(vec![states[from], states[to]])?.description;
        // A last colon asks for what the step changed, which the two states show.
        graph.steps.push((from, to, description.trim_end_matches(':').to_owned()));
    }
    Some(graph)
}
