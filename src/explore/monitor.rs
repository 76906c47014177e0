//! A thread that watches time, memory and interrupts, so that the work only polls one flag.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::pages::resident_memory;
use super::{Fault, Limit, Limits, Statistics};
use crate::source::Diagnostic;

const POLL: Duration = Duration::from_millis(10);
const POLLS_FOR_PROGRESS: u32 = 20;

/// The limits of one piece of work, enforced.
pub struct Monitor<'a> {
    /// What is enforced.
    pub limits: &'a Limits,
    started: Instant,
    stop: Arc<AtomicBool>,
    limit: OnceLock<Limit>,
    memory: AtomicU64,
    counts: Mutex<Statistics>,
}

impl<'a> Monitor<'a> {
    /// Does some work under limits.
    pub fn watch<T>(limits: &'a Limits, work: impl FnOnce(&Monitor<'a>) -> T) -> T {
        let monitor = &Monitor {
            limits,
            started: Instant::now(),
            stop: Arc::default(),
            limit: OnceLock::new(),
            memory: AtomicU64::new(0),
            counts: Mutex::default(),
        };
        monitor.poll();
        std::thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                let mut polls = 0u32;
                while ended.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    monitor.poll();
                    polls = (polls + 1) % POLLS_FOR_PROGRESS;
                    if let (0, Some(progress)) = (polls, &limits.progress) {
                        progress(&monitor.statistics());
                    }
                }
            });
            work(monitor)
        })
    }

    fn poll(&self) {
        let memory = resident_memory();
        self.memory.fetch_max(memory, Relaxed);
        if self.limits.interrupt.load(Relaxed) {
            self.reach(Limit::Interrupt);
        } else if self.limits.cluster.as_ref().is_some_and(|cluster| cluster.lost.load(Relaxed)) {
            self.reach(Limit::Peer);
        } else if self.limits.timeout.is_some_and(|most| self.started.elapsed() >= most) {
            self.reach(Limit::Timeout);
        } else if self.limits.max_memory.is_some_and(|most| memory > most / 8 * 7) {
            // The last eighth is for what is allocated between two polls, and for the report.
            self.reach(Limit::Memory);
        }
    }

    /// Ends the work at a limit. The first one reached is the one reported.
    pub fn reach(&self, limit: Limit) {
        self.limit.get_or_init(|| limit);
        self.stop.store(true, Relaxed);
    }

    /// The limit that was reached.
    pub fn limit(&self) -> Option<Limit> {
        self.limit.get().copied()
    }

    /// The flag that is raised at a limit.
    pub fn stop(&self) -> &Arc<AtomicBool> {
        &self.stop
    }

    /// Fails once a limit was reached.
    pub fn proceed(&self) -> Result<(), Fault> {
        if self.stop.load(Relaxed) { Err(Fault::Stopped) } else { Ok(()) }
    }

    /// Tells of trouble while the work goes on.
    pub fn notify(&self, warning: &Diagnostic) {
        self.limits.notice.iter().for_each(|notice| notice(warning));
    }

    /// How many threads the work may use.
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.limits.threads.unwrap_or_else(cores).max(1)
    }

    /// Changes the counts that progress reports show.
    pub fn count(&self, change: impl FnOnce(&mut Statistics)) {
        change(&mut self.counts.lock());
    }

    /// The counts, with the time and memory so far.
    pub fn statistics(&self) -> Statistics {
        let (elapsed, memory) = (self.started.elapsed(), self.memory.load(Relaxed));
        let counts = *self.counts.lock();
        Statistics { elapsed, memory: memory.max(counts.memory), ..counts }
    }
}

/// A builder for a thread that runs a worker. Its stack is at least that of a main thread.
pub fn worker_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(64 << 20)
}
