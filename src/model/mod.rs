//! The library's front door: load a definition, then parse, step, run, search and check programs.

mod cache;
mod check;
mod error;
mod formula;
mod graph;
mod inputs;
mod language;
mod manifest;
mod program;
mod properties;
mod run;
mod search;
mod system;

pub use cache::default_cache_folder;
pub use check::CheckOptions;
pub use error::Error;
pub(crate) use error::suggest;
pub use graph::StateGraph;
pub use inputs::{Inputs, Source};
pub use language::{Language, LoadOptions};
pub use manifest::{FormulaVariable, Manifest, Narration, OtherParameters, Parameter, RunHabits};
pub use program::{Program, Stepper};
pub use run::{End, Observer, Run};
pub use search::{SearchOptions, Searched, Solution};
pub use system::{Simulation, System};

/// Does some work on a thread with a stack that the deepest rule cannot overflow. The memory is
/// only reserved, and costs nothing until it is used.
pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(512 << 20).spawn_scoped(scope, work);
        let outcome = thread.expect("the system refused to start a thread").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
