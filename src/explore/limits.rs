//! How much a search may use, and how much it did.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Checkpoint, Cluster, Incident};
use crate::source::Diagnostic;

/// Called a few times a second, from another thread, while the work lasts.
pub type Progress = Arc<dyn Fn(&Statistics) + Send + Sync>;

/// Told at once of trouble that the work goes on in spite of, such as a save that failed.
pub type Notice = Arc<dyn Fn(&Diagnostic) + Send + Sync>;

/// The bounds and resources of a search, a check or a batch of runs. The default has no bounds.
#[derive(Clone, Default)]
pub struct Limits {
    /// Only states within this many steps of an initial one are covered.
    pub depth: Option<u64>,
    /// The number of threads, by default one for each core.
    pub threads: Option<usize>,
    /// The most states to store.
    pub max_states: Option<u64>,
    /// The most resident memory of the whole process, in bytes.
    pub max_memory: Option<u64>,
    /// The longest time to take.
    pub timeout: Option<Duration>,
    /// Raising this ends the work with what is known so far.
    pub interrupt: Arc<AtomicBool>,
    /// Who to tell how far the work has come.
    pub progress: Option<Progress>,
    /// Who to tell of trouble that cannot wait for the result.
    pub notice: Option<Notice>,
    /// Where a search is saved, and resumed from.
    pub checkpoint: Option<Checkpoint>,
    /// The processes that share the work. Each makes the same call, and gets the same result.
    pub cluster: Option<Cluster>,
}

/// A limit that ended the work before the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Limit {
    /// [`Limits::max_states`], or the most states that the explorer can number.
    States,
    /// [`Limits::max_memory`].
    Memory,
    /// [`Limits::timeout`].
    Timeout,
    /// [`Limits::interrupt`].
    Interrupt,
    /// Another process of the [`Limits::cluster`] was lost, or never came.
    Peer,
}

/// How much work was done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Distinct states stored. Random runs store none.
    pub states: u64,
    /// Steps followed.
    pub transitions: u64,
    /// The greatest distance of a state from the initial ones, or the length of the longest run.
    pub depth: u64,
    /// Random runs finished.
    pub runs: u64,
    /// The time taken.
    pub elapsed: Duration,
    /// The most resident memory that any one process was seen to have, in bytes.
    pub memory: u64,
    /// The bytes of states that the processes of a cluster sent to each other.
    pub sent: u64,
}

/// What a search, a check and a batch of runs all report.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// How much work was done.
    pub statistics: Statistics,
    /// Whether every reachable state was covered.
    pub complete: bool,
    /// The limit that ended the work, if one did.
    pub limit: Option<Limit>,
    /// The run-time error that ended the work, if one did.
    pub error: Option<Incident>,
    /// The first of each warning.
    pub warnings: Vec<Incident>,
}
