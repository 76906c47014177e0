//! Executions as a reader sees them: text only, with no reference to the system.

use serde::Serialize;

use crate::source::Diagnostic;

/// The variables of one agent, or of any other part of a state.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Part {
    /// Its name, which is empty for what belongs to nobody.
    pub name: String,
    /// Names and values, in the language's order.
    pub variables: Vec<(String, String)>,
    /// Its coordinates, or none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub position: Vec<f64>,
}

/// A state, and the step that led to it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Step {
    /// What happened, in the language's words. It is empty for the first state of a trace.
    pub description: String,
    /// Who moved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub agent: Option<String>,
    /// The line of the program that was executed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// The state afterwards.
    pub state: Vec<Part>,
}

/// A path, or a path and a loop.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Trace {
    /// The first state, then each step.
    pub steps: Vec<Step>,
    /// The last state is the same as the one at this index, and the steps between repeat for
    /// ever. If this is the last index, that state has no step and stays as it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loop_start: Option<usize>,
}

/// An error or a warning, with an execution up to the state that gave it.
#[derive(Clone, Debug, PartialEq)]
pub struct Incident {
    /// What went wrong.
    pub diagnostic: Diagnostic,
    /// How to get there. It has no steps if there was no initial state yet.
    pub trace: Trace,
    /// The seed that replays it, if it came from a random run.
    pub seed: Option<u64>,
}
