//! How a search begins: from the initial states, or from a checkpoint.

use std::ops::ControlFlow;

use super::breadth::{Observer, publish};
use super::checkpoint::Journal;
use super::expansion::most_states;
use super::visited::{ABSENT, Visited};
use super::{
    Exploration, Fault, Limit, Monitor, Plan, State, Successors, TransitionSystem, Worker,
};

/// How many states of a checkpoint are expanded again, to see that it is of the same system.
const PROBES: u64 = 64;

/// What the threads of a search share.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub system: &'a dyn TransitionSystem,
    pub plan: &'a Plan,
    pub monitor: &'a Monitor<'a>,
    pub visited: &'a Visited,
}

impl Search<'_> {
    /// The goals still wanted, among those that need a state's steps or among those that do not.
    pub fn goals(&self, exploration: &Exploration, late: bool) -> Vec<usize> {
        let wanted = |&goal: &usize| {
            self.plan.goals[goal].needs_steps() == late
                && (self.plan.every_hit || exploration.hits[goal].is_empty())
        };
        (0..self.plan.goals.len()).filter(wanted).collect()
    }

    /// Stores the initial states that this process `owns`, unless the search is a resumed one.
    /// Each is tested as it comes, since there may be too many to wait for.
    pub fn start(
        &self,
        worker: &mut dyn Worker,
        exploration: &mut Exploration,
        owns: &mut dyn FnMut(State) -> bool,
        observer: &mut Observer,
    ) {
        if exploration.started {
            return;
        }
        let mut tester = None;
        let mut goals = self.goals(exploration, false);
        goals.retain(|_| !self.plan.after_a_step);
        let mut broken = false;
        let outcome = worker.initial(&mut |state| {
            let flow =
                self.add_initial(owns(state).then_some(state), exploration).and_then(|added| {
                    if !added || goals.is_empty() {
                        return Ok(ControlFlow::Continue(()));
                    }
                    let tester =
                        tester.get_or_insert_with(|| self.system.worker(self.monitor.stop()));
                    let met = self.test_initial(&mut **tester, state, &mut goals, exploration)?;
                    Ok(if met { observer(exploration) } else { ControlFlow::Continue(()) })
                });
            let flow = flow.unwrap_or_else(|fault| {
                let position = exploration.initial.checked_sub(1);
                exploration.fault = (fault != Fault::Stopped).then_some((fault, position));
                ControlFlow::Break(())
            });
            broken |= flow.is_break();
            flow
        });
        match outcome {
            Ok(()) => exploration.started = !broken,
            Err(Fault::Stopped) => {}
            Err(fault) => exploration.fault = Some((fault, None)),
        }
        exploration.level_end = exploration.initial;
        if self.plan.after_a_step {
            self.visited.clear();
        }
    }

    /// Takes up the latest save that all processes have, given the marks of each.
    pub fn resume(
        &self,
        journal: &mut Journal,
        marks: &[[u64; 2]],
        owns: &mut dyn FnMut(State) -> bool,
    ) -> Result<Exploration, Fault> {
        let exploration = journal.restore(marks, self.plan, self.monitor)?;
        if exploration.started && !(self.refill(&exploration)? && self.probe(&exploration, owns)?) {
            return Err(journal.disagreement());
        }
        Ok(exploration)
    }

    /// Puts the states back into the set, which numbers them as before, and says if all differ.
    fn refill(&self, exploration: &Exploration) -> Result<bool, Fault> {
        const BATCH: u64 = 1 << 10;
        let first = if self.plan.after_a_step { exploration.initial } else { 0 };
        let end = exploration.history.len();
        for start in (first..end).step_by(BATCH as usize) {
            self.monitor.proceed()?;
            let states: Vec<State> =
                exploration.history.states(start..end.min(start + BATCH)).collect();
            self.visited.insert(&states, |_, _, _| {});
        }
        Ok(self.visited.len() == end - first)
    }

    /// Whether some states of the finished levels still have the steps and atoms that they had.
    /// The identity does not cover karst itself, whose reading of a definition a release may mend.
    fn probe(
        &self,
        exploration: &Exploration,
        owns: &mut dyn FnMut(State) -> bool,
    ) -> Result<bool, Fault> {
        let (mut worker, mut steps) =
            (self.system.worker(self.monitor.stop()), Successors::default());
        let mut agrees = |position: u64| {
            let state = exploration.history.state(position);
            steps.clear();
            worker.successors(state, false, &mut steps)?;
            steps.states.retain(|&successor| owns(successor));
            let mut is_same = owns(state);
            self.visited.find(&steps.states, |number| is_same &= number != ABSENT);
            if let (Some(graph), Some(recording)) = (&exploration.graph, &self.plan.recording) {
                for (column, &atom) in graph.atoms.iter().zip(&recording.atoms) {
                    is_same &= column[position as usize] == worker.holds(state, atom)?;
                }
            }
            Ok(is_same)
        };
        let finished = exploration.levels.last().copied().unwrap_or(0);
        for position in (0..finished).step_by(finished.div_ceil(PROBES).max(1) as usize) {
            match agrees(position) {
                Ok(true) => {}
                Err(Fault::Stopped) => return Err(Fault::Stopped),
                Ok(false) | Err(_) => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Counts the initial states that were stored again when a step led to them.
    pub fn count_repeats(&self, exploration: &mut Exploration) {
        if self.plan.after_a_step {
            let initial: Vec<State> = exploration.history.states(0..exploration.initial).collect();
            self.visited
                .find(&initial, |number| exploration.repeated += u64::from(number != ABSENT));
        }
    }

    fn add_initial(
        &self,
        state: Option<State>,
        exploration: &mut Exploration,
    ) -> Result<bool, Fault> {
        let mut added = false;
        self.visited.insert(state.as_slice(), |_, _, new| added = new);
        if self.visited.len() > most_states(self.plan, self.monitor) {
            self.monitor.reach(Limit::States);
        }
        self.monitor.proceed()?;
        if let Some(state) = state.filter(|_| added) {
            exploration.history.push(state);
            exploration.initial += 1;
            publish(exploration, self.monitor);
        }
        Ok(added)
    }

    /// Tests the latest initial state, and says whether it meets a goal.
    fn test_initial(
        &self,
        tester: &mut dyn Worker,
        state: State,
        goals: &mut Vec<usize>,
        exploration: &mut Exploration,
    ) -> Result<bool, Fault> {
        let mut met = false;
        for &goal in goals.iter() {
            if self.plan.goals[goal].is_true(false, &mut |atom| tester.holds(state, atom))? {
                exploration.hits[goal].push(exploration.initial - 1);
                met = true;
            }
        }
        if met {
            *goals = self.goals(exploration, false);
        }
        Ok(met)
    }
}
