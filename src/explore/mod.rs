//! Exhaustive search over a [`TransitionSystem`]. Nothing here sees inside a state.

mod limits;
mod search;
mod system;
mod trace;

pub use limits::{Limit, Limits, Progress, Statistics, Summary};
pub use search::{Found, Query, SearchKind, Solution};
pub use system::{
    Action, Agent, Atom, Fault, Label, Named, Path, Simulator, State, Successors, TransitionSystem,
    Worker,
};
pub use trace::{Incident, Part, Step, Trace};
