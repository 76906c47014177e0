//! Limits, interrupts and progress, as the command line asks for them.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::arguments::Bounds;
use super::{Exit, console};
use crate::explore::{Limit, Limits, Statistics, available_memory, resident_memory};
use crate::report::text;

/// How long the work may take to notice a limit. Loading, a builtin and a wait for input do not
/// look at all, so after this the process ends without a result.
const PATIENCE: Duration = Duration::from_secs(3);
/// How much longer it may take to save a checkpoint, or to agree with other processes.
const MORE_PATIENCE: Duration = Duration::from_secs(600);
/// Loading may take this much memory under any limit, so that a small one still gets a report.
const LEAST_MEMORY: u64 = 64 << 20;
const POLL: Duration = Duration::from_millis(20);

/// How far a command has come.
#[derive(Default)]
struct Stage {
    /// Whether the inputs are read, and the work has been given its limits.
    is_working: AtomicBool,
    /// Whether the work has things to do after a limit.
    is_patient: AtomicBool,
    /// Whether there is a result, so that all that is left is to print it.
    is_done: AtomicBool,
}

/// Keeps a whole command within its limits.
pub struct Watch {
    limits: Limits,
    started: Instant,
    stage: Arc<Stage>,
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
        let watch = Watch { limits, started: Instant::now(), stage: Arc::default() };
        let (interrupt, stage) = (watch.limits.interrupt.clone(), watch.stage.clone());
        on_interrupt(move || {
            let has_nothing_to_lose =
                !stage.is_working.load(Relaxed) || stage.is_done.load(Relaxed);
            if interrupt.swap(true, Relaxed) || has_nothing_to_lose {
                give_up(Limit::Interrupt);
            }
        });
        let (limits, stage) = (watch.limits.clone(), watch.stage.clone());
        std::thread::spawn(move || guard(&limits, &stage));
        watch
    }

    /// The limits, less the time that has gone.
    pub fn limits(&self) -> Limits {
        self.stage.is_working.store(true, Relaxed);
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
        self.stage.is_patient.store(true, Relaxed);
    }

    pub fn finish(&self) {
        self.stage.is_done.store(true, Relaxed);
    }
}

/// Handles Ctrl-C, SIGTERM and a hang-up, but leaves a hang-up ignored where `nohup` has asked so.
fn on_interrupt(handler: impl FnMut() + Send + 'static) {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code.
    let ignore_hang_up = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    #[cfg(unix)]
    let was_ignored = ignore_hang_up() == libc::SIG_IGN;
    // Without a handler the signal ends the process, which is the next best thing.
    _ = ctrlc::set_handler(handler);
    #[cfg(unix)]
    if was_ignored {
        ignore_hang_up();
    }
}

/// Ends the process if it runs on past a limit. The work itself stops well before that.
fn guard(limits: &Limits, stage: &Stage) {
    let started = Instant::now();
    let deadline = limits.timeout.map(|timeout| timeout.saturating_add(timeout / 10));
    let most_memory = limits.max_memory.unwrap_or(u64::MAX).max(LEAST_MEMORY);
    let mut reached = None;
    loop {
        std::thread::sleep(POLL);
        let memory = resident_memory();
        let is_patient = stage.is_patient.load(Relaxed);
        let is_too_large = match stage.is_working.load(Relaxed) {
            false => memory > most_memory,
            true => memory / 2 > most_memory && !is_patient,
        };
        if stage.is_done.load(Relaxed) {
            return;
        } else if is_too_large {
            give_up(Limit::Memory);
        } else if limits.interrupt.load(Relaxed) {
            reached.get_or_insert((Limit::Interrupt, Instant::now()));
        } else if deadline.is_some_and(|deadline| started.elapsed() > deadline) {
            reached.get_or_insert((Limit::Timeout, Instant::now()));
        }
        let patience = if is_patient { MORE_PATIENCE } else { PATIENCE };
        if let Some((limit, _)) = reached.filter(|(_, since)| since.elapsed() > patience) {
            give_up(limit);
        }
    }
}

fn give_up(limit: Limit) -> ! {
    console::tell(&format!("stopped {}\n", text::limit(limit)));
    std::process::exit(Exit::LIMIT.0.into())
}
