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
use std::time::Instant;

use super::checkpoint::{Journal, new_mark};
use super::expansion::{Context, Expander, Harvest, most_states};
use super::monitor::{Monitor, worker_thread};
use super::start::Search;
use super::visited::Visited;
use super::{Exploration, Fault, Plan, State, TransitionSystem, cluster};

/// The steps in a slice, for each thread.
const SLICE_STEPS: u64 = 1 << 18;
/// The most states in a chunk. A trace costs the expansion of one chunk for each of its steps.
pub(super) const CHUNK_STATES: usize = 256;
/// A slice with fewer steps than this is not worth waking other threads for.
const SHARED_STEPS: u64 = 1 << 9;
/// A search stays on one thread for this many steps, so that small ones give the same traces always.
const SOLO_STEPS: u64 = 1 << 13;

/// Told of the exploration after each level, and after each initial state that meets a goal.
pub type Observer<'a> = dyn FnMut(&mut Exploration) -> ControlFlow<()> + 'a;

/// Explores until nothing is left, the observer breaks, an error is met or a limit is reached.
pub fn explore(
    system: &dyn TransitionSystem,
    plan: &Plan,
    monitor: &Monitor,
    observer: &mut Observer,
) -> Exploration {
    let visited = &Visited::new(plan.recording.is_some());
    let search = Search { system, plan, monitor, visited };
    let explored = match &monitor.limits.cluster {
        Some(cluster) => cluster::explore(search, cluster, observer),
        None => explore_here(search, observer),
    };
    explored.unwrap_or_else(|cause| Exploration::refused(plan, cause))
}

fn explore_here(search: Search, observer: &mut Observer) -> Result<Exploration, Fault> {
    let Search { system, plan, monitor, .. } = search;
    let mut exploration = Exploration::new(plan);
    let mut journal = None;
    if let Some(checkpoint) = &monitor.limits.checkpoint {
        let identity = plan.identity(system, monitor.limits).with("number of processes", "1");
        let journal =
            journal.insert(Journal::open(system, checkpoint.of_process(None)?, identity)?);
        let marks = [journal.marks()];
        exploration = search.resume(journal, &marks, &mut |_| true)?;
        journal.begin()?;
    }
    let mut worker = system.worker(monitor.stop());
    search.start(&mut *worker, &mut exploration, &mut |_| true, observer);
    if exploration.started {
        std::thread::scope(|scope| {
            let expander = Expander::new(worker);
            let mut crew = Crew { scope, search, expander, helpers: None, journal };
            crew.run(&mut exploration, observer);
            crew.save(&mut exploration);
        });
    }
    search.count_repeats(&mut exploration);
    publish(&exploration, monitor);
    Ok(exploration)
}

pub(super) fn publish(exploration: &Exploration, monitor: &Monitor) {
    monitor.count(|counts| {
        counts.states = exploration.history.len() - exploration.repeated;
        counts.transitions = exploration.transitions;
        counts.depth = exploration.reach();
    });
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
    /// Expands chunks of a slice until none is left.
    fn share(&self, expander: &mut Expander, slice: &Slice) -> Harvests {
        let context = Context {
            plan: self.plan,
            monitor: self.monitor,
            visited: Some(self.visited),
            most_states: most_states(self.plan, self.monitor),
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
    journal: Option<Journal<'scope>>,
}

impl Crew<'_, '_> {
    fn run(&mut self, exploration: &mut Exploration, observer: &mut Observer) {
        loop {
            // A goal is tested on a whole level, or an error in the test would depend on the slices.
            let goals = [false, true].map(|late| self.search.goals(exploration, late));
            while exploration.expanded < exploration.level_end {
                let Ok(harvests) = self.expand_slice(exploration, goals.clone()) else { return };
                let end = harvests.last().map_or(exploration.expanded, |last| last.parents.end);
                exploration.absorb(self.search.plan, harvests);
                exploration.expanded = end;
                publish(exploration, self.search.monitor);
                if self.journal.as_ref().is_some_and(Journal::is_due) {
                    self.save(exploration);
                }
            }
            if exploration.fault.is_some()
                || exploration.is_finished()
                || observer(exploration).is_break()
            {
                return;
            }
            exploration.descend();
        }
    }

    /// An error is not saved, so a search that met one is resumed from before it.
    fn save(&mut self, exploration: &mut Exploration) {
        if let Some(journal) = self.journal.as_mut().filter(|_| exploration.fault.is_none()) {
            journal.save(exploration, new_mark());
            journal.agree();
            exploration.note_save(journal.failure.clone(), self.search.monitor);
        }
    }

    fn expand_slice(
        &mut self,
        exploration: &Exploration,
        [early_goals, late_goals]: [Vec<usize>; 2],
    ) -> Harvests {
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
        let states = self.journal.as_ref().map_or(states, |it| it.slice_states.min(states));
        let began = Instant::now();
        let slice = Arc::new(Slice {
            first,
            states: exploration.history.states(first..first + states).collect(),
            chunk_states: (states as usize / (16 * threads)).clamp(1, CHUNK_STATES),
            next_chunk: AtomicUsize::new(0),
            early_goals,
            late_goals,
            last_level: search.monitor.limits.depth == Some(exploration.depth()),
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
        self.journal.iter_mut().for_each(|journal| journal.pace(states, began.elapsed()));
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
