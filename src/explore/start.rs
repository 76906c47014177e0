//! How a search begins: from the initial states, or from a checkpoint.

use std::ops::ControlFlow;

use super::breadth::{Observer, publish};
use super::expansion::most_states;
use super::visited::{ABSENT, Visited};
use super::{Exploration, Fault, Limit, Monitor, Plan, State, TransitionSystem, Worker};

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
            return self.refill(exploration);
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

    /// Puts the states of a resumed search back into the set, which numbers them as before.
    fn refill(&self, exploration: &Exploration) {
        const BATCH: u64 = 1 << 10;
        let first = if self.plan.after_a_step { exploration.initial } else { 0 };
        let end = exploration.history.len();
        for start in (first..end).step_by(BATCH as usize) {
            let states: Vec<State> =
                exploration.history.states(start..end.min(start + BATCH)).collect();
            self.visited.insert(&states, |_, _, _| {});
        }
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
