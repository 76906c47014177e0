//! One thread's share of a search: expanding a chunk of the queue against the visited set.

use std::ops::Range;

use super::graph::{Graph, Node, Steps};
use super::monitor::Monitor;
use super::visited::{ABSENT, Visited};
use super::{Fault, Label, Limit, Plan, State, Successors, Worker};
use crate::source::Diagnostic;

/// Successors wait until there are this many, so that their look-ups overlap in the memory system.
const BATCH: usize = 256;

/// What all threads need to know to expand states of one level.
pub struct Context<'a> {
    pub plan: &'a Plan,
    pub monitor: &'a Monitor<'a>,
    /// Without one, successors are only passed on, for their owners to look up.
    pub visited: Option<&'a Visited>,
    /// The search is stopped when the set has more states than this.
    pub most_states: u64,
    /// The goals that are tested when a state is first seen.
    pub early_goals: &'a [usize],
    /// The goals that are tested once a state's steps are known.
    pub late_goals: &'a [usize],
    /// Whether the level is the last that the depth allows.
    pub last_level: bool,
}

/// A state that a chunk has something to say about.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    /// The state at this position of the history.
    Expanded(u64),
    /// The chunk's new state with this index.
    New(usize),
}

/// What came of expanding a chunk.
#[derive(Default)]
pub struct Harvest {
    /// The positions that were expanded.
    pub parents: Range<u64>,
    /// The states first seen here, or with no visited set, all successors.
    pub new: Vec<State>,
    /// Their numbers, if a graph is kept.
    pub numbers: Vec<Node>,
    pub transitions: u64,
    /// Goals, each with a state that meets it.
    pub hits: Vec<(usize, Place)>,
    pub warnings: Vec<(Diagnostic, u64)>,
    pub fault: Option<(Fault, Place)>,
    /// Whether the depth or the system's own bound left a state out.
    pub bounded: bool,
    pub rows: Graph,
}

/// A worker with its buffers.
pub struct Expander<'a> {
    worker: Box<dyn Worker + 'a>,
    /// The steps of the states expanded since the last look-ups.
    pending: Successors,
    /// Where each of those states' steps end.
    pending_ends: Vec<usize>,
    /// The numbers of the pending successors.
    numbers: Vec<Node>,
    edges: Vec<(Node, Option<Label>)>,
    harvest: Harvest,
}

impl<'a> Expander<'a> {
    pub fn new(worker: Box<dyn Worker + 'a>) -> Expander<'a> {
        Expander {
            worker,
            pending: Successors::default(),
            pending_ends: Vec::new(),
            numbers: Vec::new(),
            edges: Vec::new(),
            harvest: Harvest::default(),
        }
    }

    /// Expands the states from position `first` on. It fails only when it is stopped.
    pub fn expand(
        &mut self,
        context: &Context,
        first: u64,
        states: &[State],
    ) -> Result<Harvest, Fault> {
        self.harvest.parents = first..first + states.len() as u64;
        if let Some(recording) = &context.plan.recording {
            self.harvest.rows = Graph::new(recording);
        }
        for (position, &state) in (first..).zip(states) {
            context.monitor.proceed()?;
            let outcome = self.expand_state(context, position, state);
            self.note(outcome, Place::Expanded(position))?;
            if self.pending.states.len() >= BATCH {
                self.look_up(context)?;
            }
        }
        self.look_up(context)?;
        Ok(std::mem::take(&mut self.harvest))
    }

    /// Takes in the successors that another process found for its states at `parents`.
    pub fn receive(
        &mut self,
        context: &Context,
        parents: Range<u64>,
        states: &[State],
    ) -> Result<Harvest, Fault> {
        self.harvest.parents = parents;
        self.pending.states.extend(states);
        self.look_up(context)?;
        Ok(std::mem::take(&mut self.harvest))
    }

    /// Keeps the first error, and goes on: what a level shows must not depend on its order.
    fn note(&mut self, outcome: Result<(), Fault>, place: Place) -> Result<(), Fault> {
        match outcome {
            Err(Fault::Stopped) => return outcome,
            Err(fault) if self.harvest.fault.is_none() => self.harvest.fault = Some((fault, place)),
            _ => {}
        }
        Ok(())
    }

    fn expand_state(
        &mut self,
        context: &Context,
        position: u64,
        state: State,
    ) -> Result<(), Fault> {
        let steps = self.list_steps(context, position, state);
        let known = *steps.as_ref().unwrap_or(&Steps::Open);
        if context.plan.recording.is_some() {
            self.pending_ends.push(self.pending.states.len());
            self.harvest.rows.steps.push(known);
        }
        steps?;
        self.test(context, context.late_goals, state, known, Place::Expanded(position))?;
        let Some(recording) = &context.plan.recording else { return Ok(()) };
        let rows = &mut self.harvest.rows;
        for (column, &atom) in rows.atoms.iter_mut().zip(&recording.atoms) {
            column.push(self.worker.holds(state, atom)?);
        }
        for (column, &agent) in rows.observations.iter_mut().zip(&recording.observers) {
            column.push(self.worker.observation(state, agent)?);
        }
        for (column, &agent) in rows.actions.iter_mut().zip(&recording.players) {
            column.push(self.worker.enabled_actions(state, agent)?);
        }
        Ok(())
    }

    fn list_steps(
        &mut self,
        context: &Context,
        position: u64,
        state: State,
    ) -> Result<Steps, Fault> {
        if context.last_level && !context.plan.look_beyond {
            self.harvest.bounded = true;
            return Ok(Steps::None);
        }
        let labelled = context.plan.recording.as_ref().is_some_and(|recording| recording.labels);
        let start = self.pending.states.len();
        let outcome = self.worker.successors(state, labelled, &mut self.pending);
        self.keep_warnings(context, position);
        if let Err(fault) = outcome {
            self.pending.states.truncate(start);
            self.pending.labels.truncate(start);
            // An error in a step beyond the depth is not within the search.
            if !(context.last_level && matches!(fault, Fault::Error(_))) {
                return Err(fault);
            }
        } else if !context.plan.cut.map_or(Ok(false), |cut| self.worker.holds(state, cut))? {
            return Ok(if self.pending.states.len() == start {
                Steps::None
            } else {
                Steps::Listed
            });
        }
        self.harvest.bounded = true;
        Ok(Steps::Open)
    }

    fn keep_warnings(&mut self, context: &Context, position: u64) {
        for warning in self.pending.warnings.drain(..) {
            if !context.last_level {
                keep_first(&mut self.harvest.warnings, warning, position);
            }
        }
    }

    fn test(
        &mut self,
        context: &Context,
        goals: &[usize],
        state: State,
        steps: Steps,
        place: Place,
    ) -> Result<(), Fault> {
        for &goal in goals {
            let holds = &mut |atom| self.worker.holds(state, atom);
            if context.plan.goals[goal].is_true(steps == Steps::None, holds)? {
                self.harvest.hits.push((goal, place));
            }
        }
        Ok(())
    }

    /// Looks the pending successors up, and tests those that are new.
    fn look_up(&mut self, context: &Context) -> Result<(), Fault> {
        let Expander { pending, numbers, harvest, .. } = self;
        let Some(visited) = context.visited else {
            harvest.new.append(&mut pending.states);
            return Ok(());
        };
        let tested = harvest.new.len();
        let recorded = context.plan.recording.is_some();
        if context.last_level {
            visited.find(&pending.states, |number| numbers.push(number));
            let inside = numbers.iter().filter(|&&number| number != ABSENT).count();
            harvest.bounded |= inside < numbers.len();
            harvest.transitions += inside as u64;
        } else {
            visited.insert(&pending.states, |state, number, new| {
                if recorded {
                    numbers.push(number);
                    harvest.numbers.extend(new.then_some(number));
                }
                if new {
                    harvest.new.push(state);
                }
            });
            harvest.transitions += pending.states.len() as u64;
            if visited.len() > context.most_states {
                context.monitor.reach(Limit::States);
                return Err(Fault::Stopped);
            }
        }
        self.record_edges();
        self.pending.clear();
        self.numbers.clear();
        if !context.early_goals.is_empty() {
            for index in tested..self.harvest.new.len() {
                let (state, place) = (self.harvest.new[index], Place::New(index));
                let outcome = self.test(context, context.early_goals, state, Steps::Open, place);
                self.note(outcome, place)?;
            }
        }
        Ok(())
    }

    fn record_edges(&mut self) {
        let rows = &mut self.harvest.rows;
        let mut start = 0;
        for end in self.pending_ends.drain(..) {
            let edge = |step: usize| (self.numbers[step], self.pending.labels.get(step).copied());
            self.edges.clear();
            self.edges.extend((start..end).map(edge));
            self.edges.sort_unstable();
            self.edges.dedup();
            for &(target, label) in &self.edges {
                if target == ABSENT {
                    rows.steps[rows.ends.len()] = Steps::Open;
                } else {
                    rows.targets.push(target);
                    rows.labels.extend(label);
                }
            }
            rows.ends.push(rows.targets.len());
            start = end;
        }
    }
}

/// The most states that a search may store.
pub fn most_states(plan: &Plan, monitor: &Monitor) -> u64 {
    // Batches under way may pass the limit, and their numbers must still fit a node.
    let numbers = if plan.recording.is_some() { u64::from(Node::MAX / 8 * 7) } else { u64::MAX };
    monitor.limits.max_states.unwrap_or(u64::MAX).min(numbers)
}

/// Adds a warning unless there is one like it.
pub fn keep_first<T>(warnings: &mut Vec<(Diagnostic, T)>, warning: Diagnostic, position: T) {
    /// A message that quotes a value could otherwise give a warning for every state.
    const MOST_WARNINGS: usize = 64;
    let same = |kept: &Diagnostic| kept.span == warning.span && kept.message == warning.message;
    if warnings.len() < MOST_WARNINGS && !warnings.iter().any(|(kept, _)| same(kept)) {
        warnings.push((warning, position));
    }
}
