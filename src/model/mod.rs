//! The library's front door: load a definition, then parse, step, run, search and check programs.
//!
//! A [`Language`] is a compiled definition, and a [`Program`] is a language with its [`Inputs`].
//!
//! ```
//! use karst::explore::Limits;
//! use karst::logic::Verdict;
//! use karst::model::{CheckOptions, Inputs, Language, LoadOptions, SearchOptions};
//! use karst::term::builtins::Host;
//!
//! let folder = tempfile::tempdir()?;
//! let rules = folder.path().join("pile.k");
//! std::fs::write(&rules, "
//!     module PILE
//!       imports INT
//!       configuration <k> $PGM:Int </k> <moves> 0 </moves>
//!       rule <k> N => N -Int 2 </k> <moves> M => M +Int 1 </moves> requires N >=Int 2
//!       rule <k> N => N -Int 3 </k> <moves> M => M +Int 1 </moves> requires N >=Int 3
//!     endmodule")?;
//! let language = Language::load(&rules, &LoadOptions::default())?;
//! let program = language.program(&Inputs::text("6"))?;
//! let show = |state| program.printer().line(state);
//!
//! // One step at a time.
//! let mut stepper = program.stepper();
//! let start = stepper.initial_states()?.remove(0);
//! assert_eq!(stepper.successors(&start)?.len(), 2);
//!
//! // Without a seed, a run takes the first rule each time.
//! let run = program.run(None, Host::default(), &Limits::default())?;
//! assert_eq!(run.steps, 3);
//! assert!(show(run.configuration.as_ref().unwrap()).contains("<k> 0 ~> .K </k>"));
//!
//! // The pile ends as 6 - 2 - 2 - 2, 6 - 3 - 3 or 6 - 2 - 3.
//! let found = program.search(&SearchOptions::default(), &Limits::default())?;
//! assert_eq!(found.solutions.len(), 3);
//!
//! // A formula is compiled with the rules.
//! let formula = Some("G !{<k> 1 </k>}".to_owned());
//! let language = Language::load(&rules, &LoadOptions { formula, ..LoadOptions::default() })?;
//! let program = language.program(&Inputs::text("6"))?;
//! let checked = program.check(&CheckOptions::default(), &Limits::default())?;
//! assert_eq!(checked.outcomes[0].verdict, Verdict::Fails);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
mod reasoning;
mod run;
mod search;
mod system;

pub use cache::default_cache_folder;
pub use check::CheckOptions;
pub use error::Error;
pub(crate) use error::suggest;
pub use graph::StateGraph;
pub use inputs::{Inputs, Source};
pub(crate) use language::above;
pub use language::{Language, LoadOptions};
pub(crate) use manifest::MANIFEST;
pub use manifest::{FormulaVariable, Manifest, Narration, OtherParameters, Parameter, RunHabits};
pub use program::{Program, Stepper};
pub use reasoning::Equation;
pub(crate) use run::Probe;
pub use run::{End, Observer, Run};
pub use search::{SearchOptions, Searched, Solution};
pub(crate) use system::System;

#[doc(inline)]
pub use crate::syntax::{
    print::{Lists, Printer},
    tree::{Node, Tree},
};

/// Does some work on a thread with a stack that the deepest rule cannot overflow. The memory is
/// only reserved, and costs nothing until it is used.
pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(512 << 20).spawn_scoped(scope, work);
        let outcome = thread.expect("the system refused to start a thread").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// For `fuzz/`: reads a text as the formula of a definition that has no notation of its own.
#[cfg(fuzzing)]
pub fn fuzz_formula(
    sources: &mut crate::source::Sources,
    text: &str,
) -> Option<crate::source::Diagnostic> {
    formula::PatternFormula::read(sources, text).err()
}
