//! Breadth-first search, level by level, on all cores.
//!
//! A level is cut into slices, and a slice into chunks that the threads take in turn. A slice is
//! taken in whole or not at all, so an exploration that was stopped can go on from where it stands.
//! Decisions are made only between levels, where nothing depends on the number of threads.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::thread::Scope;

use super::expansion::{Context, Expander, Harvest, most_states};
use super::monitor::{Monitor, worker_thread};
use super::visited::{ABSENT, Visited};
use super::{Exploration, Fault, Limit, Plan, State, TransitionSystem, Worker};

/// The steps in a slice, for each thread.
const SLICE_STEPS: u64 = 1 << 18;
/// The most states in a chunk. A trace costs the expansion of one chunk for each of its steps.
const CHUNK_STATES: usize = 256;
/// A slice with fewer steps than this is not worth waking other threads for.
const SHARED_STEPS: u64 = 1 << 9;
/// A search stays on one thread for this many steps, so that small ones give the same traces always.
const SOLO_STEPS: u64 = 1 << 13;

/// Told of the exploration after each level, and after each initial state that meets a goal.
pub type Observer<'a> = dyn FnMut(&Exploration) -> ControlFlow<()> + 'a;

/// Explores until nothing is left, the observer breaks, an error is met or a limit is reached.
pub fn explore(
    system: &dyn TransitionSystem,
    plan: &Plan,
    monitor: &Monitor,
    observer: &mut Observer,
) -> Exploration {
    let mut exploration = Exploration::new(plan);
    let mut visited = Visited::new(plan.recording.is_some());
    let mut search = Search { system, plan, monitor, visited: &visited };
    let mut worker = system.worker(monitor.stop());
    search.start(&mut *worker, &mut exploration, observer);
    if plan.after_a_step {
        visited = Visited::new(false);
        search = Search { system, plan, monitor, visited: &visited };
    }
    if exploration.started {
        std::thread::scope(|scope| {
            let mut crew = Crew { scope, search, expander: Expander::new(worker), helpers: None };
            crew.run(&mut exploration, observer);
        });
    }
    if plan.after_a_step {
        let initial: Vec<State> = exploration.history.states(0..exploration.initial).collect();
        visited.find(&initial, |number| exploration.repeated += u64::from(number != ABSENT));
    }
    publish(&exploration, monitor);
    exploration
}

fn publish(exploration: &Exploration, monitor: &Monitor) {
    monitor.count(|counts| {
        counts.states = exploration.history.len() - exploration.repeated;
        counts.transitions = exploration.transitions;
        let deeper = exploration.started && exploration.history.len() > exploration.level_end;
        counts.depth = exploration.depth + u64::from(deeper);
    });
}

/// What the threads of a search share.
#[derive(Clone, Copy)]
struct Search<'a> {
    system: &'a dyn TransitionSystem,
    plan: &'a Plan,
    monitor: &'a Monitor<'a>,
    visited: &'a Visited,
}

/// Consecutive states of one level.
struct Slice {
    first: u64,
    states: Vec<State>,
    chunk_states: usize,
    next_chunk: AtomicUsize,
    early_goals: Vec<usize>,
    late_goals: Vec<usize>,
    last_level: bool,
}

type Harvests = Result<Vec<Harvest>, Fault>;

impl Search<'_> {
    /// The goals still wanted, among those that need a state's steps or among those that do not.
    fn goals(&self, exploration: &Exploration, late: bool) -> Vec<usize> {
        let wanted = |&goal: &usize| {
            self.plan.goals[goal].needs_steps() == late
                && (self.plan.every_hit || exploration.hits[goal].is_empty())
        };
        (0..self.plan.goals.len()).filter(wanted).collect()
    }

    /// Stores the initial states, testing each as it comes: there may be too many to wait for.
    fn start(
        &self,
        worker: &mut dyn Worker,
        exploration: &mut Exploration,
        observer: &mut Observer,
    ) {
        let mut tester = None;
        let mut goals = self.goals(exploration, false);
        goals.retain(|_| !self.plan.after_a_step);
        let mut broken = false;
        let outcome = worker.initial(&mut |state| {
            let flow = self.add_initial(state, exploration).and_then(|added| {
                if !added || goals.is_empty() {
                    return Ok(ControlFlow::Continue(()));
                }
                let tester = tester.get_or_insert_with(|| self.system.worker(self.monitor.stop()));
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
    }

    fn add_initial(&self, state: State, exploration: &mut Exploration) -> Result<bool, Fault> {
        let mut added = false;
        self.visited.insert(&[state], |_, _, new| added = new);
        if self.visited.len() > most_states(self.plan, self.monitor) {
            self.monitor.reach(Limit::States);
        }
        self.monitor.proceed()?;
        if added {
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

    /// Expands chunks of a slice until none is left.
    fn share(&self, expander: &mut Expander, slice: &Slice) -> Harvests {
        let context = Context {
            plan: self.plan,
            monitor: self.monitor,
            visited: self.visited,
            early_goals: &slice.early_goals,
            late_goals: &slice.late_goals,
            last_level: slice.last_level,
        };
        let mut harvests = Vec::new();
        loop {
            let chunk = slice.next_chunk.fetch_add(1, Relaxed);
            let Some(states) = slice.states.chunks(slice.chunk_states).nth(chunk) else {
                return Ok(harvests);
            };
            let first = slice.first + (chunk * slice.chunk_states) as u64;
            harvests.push(expander.expand(&context, first, states)?);
        }
    }
}

/// Another thread, which keeps its worker from slice to slice.
struct Helper {
    slices: mpsc::Sender<Arc<Slice>>,
    harvests: mpsc::Receiver<Harvests>,
}

/// The calling thread, and the others once a slice is large enough to need them.
struct Crew<'scope, 'a> {
    scope: &'scope Scope<'scope, 'a>,
    search: Search<'scope>,
    expander: Expander<'scope>,
    helpers: Option<Vec<Helper>>,
}

impl Crew<'_, '_> {
    fn run(&mut self, exploration: &mut Exploration, observer: &mut Observer) {
        loop {
            while exploration.expanded < exploration.level_end {
                let Ok(harvests) = self.expand_slice(exploration) else { return };
                exploration.absorb(self.search.plan, harvests);
                publish(exploration, self.search.monitor);
            }
            if exploration.fault.is_some()
                || exploration.is_finished()
                || observer(exploration).is_break()
            {
                return;
            }
            exploration.level_end = exploration.history.len();
            exploration.depth += 1;
        }
    }

    fn expand_slice(&mut self, exploration: &Exploration) -> Harvests {
        let search = self.search;
        let first = exploration.expanded;
        let branching = exploration.transitions / first.max(1) + 1;
        let threads = self.helpers.as_ref().map_or(1, |helpers| helpers.len() + 1);
        // A slice that passes the limit is lost, so slices shrink towards it.
        let room =
            most_states(search.plan, search.monitor).saturating_sub(exploration.history.len());
        let steps = (SLICE_STEPS * threads as u64).min(room);
        // The branching is known only of the states so far, so a slice at most doubles them.
        let states = (steps / branching).clamp(1, first + 1).min(exploration.level_end - first);
        let slice = Arc::new(Slice {
            first,
            states: exploration.history.states(first..first + states).collect(),
            chunk_states: (states as usize / (16 * threads)).clamp(1, CHUNK_STATES),
            next_chunk: AtomicUsize::new(0),
            early_goals: search.goals(exploration, false),
            late_goals: search.goals(exploration, true),
            last_level: search.monitor.limits.depth == Some(exploration.depth),
        });
        let mut helpers: &[Helper] = &[];
        if states > 1 && states * branching >= SHARED_STEPS && exploration.transitions >= SOLO_STEPS
        {
            helpers = self.helpers.get_or_insert_with(|| {
                (1..search.monitor.threads()).map_while(|_| spawn(self.scope, search)).collect()
            });
        }
        for helper in helpers {
            helper.slices.send(slice.clone()).expect("a helper outlives its channel");
        }
        let mut harvests = search.share(&mut self.expander, &slice)?;
        for helper in helpers {
            harvests.extend(helper.harvests.recv().expect("a helper outlives its channel")?);
        }
        harvests.sort_unstable_by_key(|harvest| harvest.parents.start);
        Ok(harvests)
    }
}

/// Starts a helper, unless the operating system has no more threads to give.
fn spawn<'scope>(scope: &'scope Scope<'scope, '_>, search: Search<'scope>) -> Option<Helper> {
    let (slices, inbox) = mpsc::channel::<Arc<Slice>>();
    let (outbox, harvests) = mpsc::channel();
    let work = move || {
        let mut expander = Expander::new(search.system.worker(search.monitor.stop()));
        inbox.iter().try_for_each(|slice| outbox.send(search.share(&mut expander, &slice))).ok();
    };
    worker_thread().spawn_scoped(scope, work).ok()?;
    Some(Helper { slices, harvests })
}
