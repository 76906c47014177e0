//! Exhaustive search over a [`TransitionSystem`]. Nothing here sees inside a state.

mod breadth;
mod checkpoint;
mod cluster;
pub(crate) mod codec;
mod expansion;
mod exploration;
mod graph;
mod history;
mod limits;
mod monitor;
mod pages;
mod plan;
mod search;
mod start;
mod system;
#[cfg(test)]
pub(crate) mod tables;
#[cfg(test)]
mod tests;
mod trace;
mod visited;

pub(crate) use breadth::explore;
pub use checkpoint::Checkpoint;
pub use cluster::Cluster;
pub(crate) use cluster::Mesh;
pub use codec::{Decoder, Encoder, Identity, Stored};
pub(crate) use expansion::keep_first;
pub(crate) use exploration::{Exploration, or_apology, reporter};
pub(crate) use graph::{Graph, Node, Steps};
pub use limits::{Limit, Limits, Notice, Progress, Statistics, Summary};
pub(crate) use monitor::{Monitor, worker_thread};
pub use pages::available_memory;
pub(crate) use pages::resident_memory;
pub use plan::Condition;
pub(crate) use plan::{Plan, Recording};
pub use search::{Found, Query, SearchKind, Solution, search};
pub use system::{
    Action, Agent, Atom, Fault, Label, Named, Path, Simulator, State, Successors, TransitionSystem,
    Worker,
};
pub use trace::{Incident, Part, Step, Trace};
