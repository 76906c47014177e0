//! What a search has found so far, and the traces that lead there.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::expansion::{Harvest, Place, keep_first};
use super::graph::{Graph, Node};
use super::history::History;
use super::monitor::Monitor;
use super::{
    Fault, Incident, Part, Path, Plan, State, Step, Successors, Summary, Trace, TransitionSystem,
    Worker,
};
use crate::source::{Diagnostic, Span};

/// A breadth-first search between two slices of its queue. States are known by their positions.
#[derive(Debug, Default)]
pub struct Exploration {
    /// The states seen.
    pub history: History,
    /// How many of them are initial.
    pub initial: u64,
    /// Whether those are all the initial states.
    pub started: bool,
    /// How many states have been expanded.
    pub expanded: u64,
    /// Where the level being expanded ends.
    pub level_end: u64,
    /// Where each level before it ends.
    pub levels: Vec<u64>,
    /// The steps followed.
    pub transitions: u64,
    /// For each goal, the states that meet it, nearest first.
    pub hits: Vec<Vec<u64>>,
    /// The first of each warning.
    pub warnings: Vec<(Diagnostic, u64)>,
    /// Whether the depth or the system's own bound left a state out.
    pub bounded: bool,
    /// The graph, if the plan has a recording.
    pub graph: Option<Graph>,
    /// The questions that the observer has answered, which a resumed search must not wait for.
    pub decided: Vec<usize>,
    /// The paths to states whose ancestors lie in other processes.
    pub routes: FxHashMap<u64, Result<Vec<State>, Fault>>,
    /// Why the last save to a checkpoint failed.
    pub unsaved: Option<Diagnostic>,
    /// How many states are in the history twice: as initial, and as reached by a step.
    pub repeated: u64,
    /// The error that ends the search, with its state if there was one yet.
    pub fault: Option<(Fault, Option<u64>)>,
}

impl Exploration {
    /// A search that has not begun.
    pub fn new(plan: &Plan) -> Exploration {
        Exploration {
            hits: vec![Vec::new(); plan.goals.len()],
            graph: plan.recording.as_ref().map(Graph::new),
            ..Exploration::default()
        }
    }

    /// A search that could not begin.
    pub(super) fn refused(plan: &Plan, cause: Fault) -> Exploration {
        let fault = (cause != Fault::Stopped).then_some((cause, None));
        Exploration { fault, ..Exploration::new(plan) }
    }

    /// Takes note of how a save went. The first failure in a row is told at once.
    pub(super) fn note_save(&mut self, failure: Option<Diagnostic>, monitor: &Monitor) {
        if let (None, Some(failure)) = (&self.unsaved, &failure) {
            monitor.notify(failure);
        }
        self.unsaved = failure;
    }

    /// The distance from the initial states of the level being expanded.
    pub fn depth(&self) -> u64 {
        self.levels.len() as u64
    }

    /// Goes on to the states that the finished level has found.
    pub(super) fn descend(&mut self) {
        self.levels.push(self.level_end);
        self.level_end = self.history.len();
    }

    /// The greatest distance of a state from the initial ones.
    pub(super) fn reach(&self) -> u64 {
        self.depth() + u64::from(self.started && self.history.len() > self.level_end)
    }

    /// Whether every state within the bounds was expanded.
    pub fn is_finished(&self) -> bool {
        self.started && self.expanded == self.history.len() && self.fault.is_none()
    }

    /// Takes in the chunks of one slice, in the order of the queue.
    pub(super) fn absorb(&mut self, plan: &Plan, harvests: Vec<Harvest>) {
        if self.graph.is_some() {
            self.push_in_numbered_order(&harvests);
        }
        for harvest in harvests {
            let first_new = self.history.len();
            let position = |place| match place {
                Place::Expanded(position) => position,
                Place::New(index) => {
                    harvest.numbers.get(index).map_or(first_new + index as u64, |&node| node.into())
                }
            };
            for (goal, place) in harvest.hits {
                if plan.every_hit || self.hits[goal].is_empty() {
                    self.hits[goal].push(position(place));
                }
            }
            if let (None, Some((fault, place))) = (&self.fault, harvest.fault) {
                self.fault = Some((fault, Some(position(place))));
            }
            for (warning, position) in harvest.warnings {
                keep_first(&mut self.warnings, warning, position);
            }
            self.transitions += harvest.transitions;
            self.bounded |= harvest.bounded;
            match &mut self.graph {
                Some(graph) => graph.append(harvest.rows),
                None => self.history.extend(&harvest.new, harvest.parents),
            }
        }
    }

    /// With a graph, a state's position must be the number that its edges already use.
    fn push_in_numbered_order(&mut self, harvests: &[Harvest]) {
        let first = self.history.len();
        let mut states = vec![State(0); harvests.iter().map(|harvest| harvest.new.len()).sum()];
        for harvest in harvests {
            for (&state, &number) in harvest.new.iter().zip(&harvest.numbers) {
                states[(u64::from(number) - first) as usize] = state;
            }
        }
        let end = harvests.last().map_or(self.expanded, |harvest| harvest.parents.end);
        self.history.extend(&states, self.expanded..end);
    }

    /// A shortest path from an initial state to the state at `position`.
    fn path_to(&self, worker: &mut dyn Worker, mut position: u64) -> Result<Vec<State>, Fault> {
        if let Some(route) = self.routes.get(&position) {
            return route.clone();
        }
        let mut states = vec![self.history.state(position)];
        while let Some(parents) = self.history.parents(position) {
            let is_parent =
                |graph: &Graph, node| graph.successors(node as Node).contains(&(position as Node));
            let parent = self
                .graph
                .as_ref()
                .and_then(|graph| parents.clone().find(|&node| is_parent(graph, node)));
            position = parent
                .map_or_else(|| self.parent_among(worker, parents, states[states.len() - 1]), Ok)?;
            states.push(self.history.state(position));
        }
        states.reverse();
        Ok(states)
    }

    /// The position of a state with a step to `child`.
    pub(super) fn parent_among(
        &self,
        worker: &mut dyn Worker,
        parents: Range<u64>,
        child: State,
    ) -> Result<u64, Fault> {
        if parents.end - parents.start == 1 {
            return Ok(parents.start);
        }
        let mut steps = Successors::default();
        for (position, state) in parents.clone().zip(self.history.states(parents)) {
            steps.clear();
            if worker.successors(state, false, &mut steps).is_ok() && steps.states.contains(&child)
            {
                return Ok(position);
            }
        }
        let message =
            "a step did not repeat itself: the definition reads something outside its state";
        Err(Fault::Error(Box::new(Diagnostic::error(Span::NOWHERE, message))))
    }

    /// A shortest trace to the state at `position`.
    pub fn trace_to(&self, worker: &mut dyn Worker, position: u64) -> Trace {
        let path = self.path_to(worker, position).map(|states| Path { states, labels: Vec::new() });
        Trace { steps: or_apology(path.and_then(|path| worker.describe(&path))), loop_start: None }
    }

    /// How the search went. It fails if the program turned out to be bad input.
    pub fn summary(
        &self,
        worker: &mut dyn Worker,
        monitor: &Monitor,
    ) -> Result<Summary, Diagnostic> {
        let mut incident = |diagnostic: &Diagnostic, position: Option<u64>| Incident {
            diagnostic: diagnostic.clone(),
            trace: position.map(|position| self.trace_to(worker, position)).unwrap_or_default(),
            seed: None,
        };
        let error = match &self.fault {
            Some((Fault::Rejected(diagnostic), _)) => return Err(Diagnostic::clone(diagnostic)),
            Some((Fault::Error(diagnostic), position)) => Some(incident(diagnostic, *position)),
            Some((Fault::Stopped, _)) | None => None,
        };
        let warnings = self.warnings.iter().map(|(warning, at)| (warning, Some(*at)));
        let warnings = warnings.chain(self.unsaved.iter().map(|warning| (warning, None)));
        Ok(Summary {
            warnings: warnings.map(|(warning, at)| incident(warning, at)).collect(),
            statistics: monitor.statistics(),
            complete: self.is_finished() && !self.bounded,
            limit: monitor.limit().filter(|_| !self.is_finished()),
            error,
        })
    }
}

/// A worker for writing the report, which a limit must not stop: it only repeats finished work.
pub fn reporter(system: &dyn TransitionSystem) -> Box<dyn Worker + '_> {
    static NEVER: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
    system.worker(&NEVER)
}

/// A fault in showing a trace does not undo the verdict, so it is shown in the trace's place.
pub fn or_apology(steps: Result<Vec<Step>, Fault>) -> Vec<Step> {
    steps.unwrap_or_else(|fault| {
        let name = format!("the trace cannot be shown: {fault}");
        vec![Step { state: vec![Part { name, ..Part::default() }], ..Step::default() }]
    })
}
