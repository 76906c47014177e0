//! Limits, interrupts and progress, as the command line asks for them.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::arguments::Bounds;
use super::{Exit, console};
use crate::explore::{Limit, Limits, Statistics, available_memory};
use crate::report::text;

/// How long the work may take to notice a limit. Loading, a builtin and a wait for input do not
/// look at all, so after this the process ends without a result.
const PATIENCE: Duration = Duration::from_secs(3);
/// How much longer it may take to save a checkpoint, or to agree with other processes.
const MORE_PATIENCE: Duration = Duration::from_secs(600);

/// Keeps a whole command within its limits.
pub struct Watch {
    limits: Limits,
    started: Instant,
    /// Whether there is a result, so that all that is left is to print it.
    is_done: Arc<AtomicBool>,
    /// Whether the work has things to do after a limit.
    is_patient: Arc<AtomicBool>,
}

impl Watch {
    pub fn start(bounds: &Bounds) -> Watch {
        let limits = Limits {
            depth: bounds.depth,
            threads: bounds.threads.map(usize::from),
            max_states: bounds.max_states,
            max_memory: bounds.max_memory.or_else(|| available_memory().map(|free| free / 10 * 9)),
            timeout: bounds.timeout,
            ..Limits::default()
        };
        let is_done = Arc::new(AtomicBool::new(false));
        let is_patient = Arc::new(AtomicBool::new(false));
        let (interrupt, done, patient) =
            (limits.interrupt.clone(), is_done.clone(), is_patient.clone());
        // Without a handler the signal ends the process, which is the next best thing.
        _ = ctrlc::set_handler(move || {
            if interrupt.swap(true, Relaxed) || done.load(Relaxed) {
                give_up(Limit::Interrupt);
            }
            give_up_after(PATIENCE, Limit::Interrupt, done.clone(), patient.clone());
        });
        if let Some(timeout) = limits.timeout {
            let delay = timeout.saturating_add(timeout / 10).saturating_add(PATIENCE);
            give_up_after(delay, Limit::Timeout, is_done.clone(), is_patient.clone());
        }
        Watch { limits, started: Instant::now(), is_done, is_patient }
    }

    /// The limits, less the time that has gone.
    pub fn limits(&self) -> Limits {
        let timeout = self.limits.timeout.map(|all| all.saturating_sub(self.started.elapsed()));
        Limits { timeout, ..self.limits.clone() }
    }

    /// Does the command's work, with a line of progress if standard error is a terminal.
    pub fn with_progress<T>(&self, work: impl FnOnce(&Limits) -> T) -> T {
        let bar = std::io::stderr().is_terminal().then(ProgressBar::new_spinner);
        let progress = bar.clone().map(|bar| {
            Arc::new(move |counts: &Statistics| bar.set_message(text::statistics(counts))) as _
        });
        let result = work(&Limits { progress, ..self.limits() });
        bar.inspect(ProgressBar::finish_and_clear);
        self.finish();
        result
    }

    pub fn be_patient(&self) {
        self.is_patient.store(true, Relaxed);
    }

    pub fn finish(&self) {
        self.is_done.store(true, Relaxed);
    }
}

fn give_up_after(
    delay: Duration,
    limit: Limit,
    is_done: Arc<AtomicBool>,
    is_patient: Arc<AtomicBool>,
) {
    std::thread::spawn(move || {
        std::thread::sleep(delay);
        if is_patient.load(Relaxed) {
            std::thread::sleep(MORE_PATIENCE);
        }
        if !is_done.load(Relaxed) {
            give_up(limit);
        }
    });
}

fn give_up(limit: Limit) -> ! {
    console::tell(&format!("stopped {}\n", text::limit(limit)));
    std::process::exit(Exit::LIMIT.0.into())
}
