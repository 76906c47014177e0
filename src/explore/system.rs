//! The seam between "what are the next states" and "what do we ask of them".

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};

use super::{Decoder, Encoder, Identity, Step};
use crate::source::Diagnostic;

/// A stored state. Two states are the same exactly if their keys are.
///
/// `u64::MAX` is not a key. Keys pack best when each 32-bit half is a small number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct State(pub u64);

/// A statement that is true or false in each state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Atom(pub u32);

/// Something that moves, observes or chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Agent(pub u32);

/// What one agent does in a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Action(pub u32);

/// The agents that moved in a step, each with its action. `u32::MAX` is not a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Label(pub u32);

/// Anything that a report calls by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    /// An atom.
    Atom(Atom),
    /// An agent.
    Agent(Agent),
    /// An action.
    Action(Action),
}

/// Why a system gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum Fault {
    /// The program hit a run-time error.
    #[error(transparent)]
    Error(Box<Diagnostic>),
    /// The program turned out not to be valid input.
    #[error(transparent)]
    Rejected(Box<Diagnostic>),
    /// The stop flag was raised in the middle of the work.
    #[error("stopped before the answer")]
    Stopped,
}

/// The steps that leave one state. A worker appends to it.
#[derive(Clone, Debug, Default)]
pub struct Successors {
    /// Where each step leads. A state may come more than once.
    pub states: Vec<State>,
    /// The label of each step, if labels were asked for.
    pub labels: Vec<Label>,
    /// Warnings met on the way. Those with the same place and message count as one.
    pub warnings: Vec<Diagnostic>,
}

impl Successors {
    /// Empties it for the next state.
    pub fn clear(&mut self) {
        self.states.clear();
        self.labels.clear();
        self.warnings.clear();
    }
}

/// Consecutive states. The first need not be an initial one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path {
    /// The states, at least one.
    pub states: Vec<State>,
    /// Empty if any steps between them will do. Otherwise `labels[i]` is that of the step from
    /// `states[i]` to `states[i + 1]`.
    pub labels: Vec<Label>,
}

/// A system of states and steps, shared by all threads.
///
/// Every id (state, atom, agent, action, label, observation) means the same to all its workers.
pub trait TransitionSystem: Sync {
    /// A worker for the calling thread. Work that may not end polls `stop`, and gives
    /// [`Fault::Stopped`] once it is raised.
    fn worker<'a>(&'a self, stop: &'a Arc<AtomicBool>) -> Box<dyn Worker + 'a>;

    /// A simulator for the calling thread, which polls `stop` in the same way.
    fn simulator<'a>(&'a self, stop: &'a Arc<AtomicBool>) -> Box<dyn Simulator + 'a>;

    /// What tells this system from any other, in any process.
    fn identity(&self) -> Identity;

    /// Begins a stream of states for a checkpoint or a peer.
    fn encoder(&self) -> Box<dyn Encoder + '_>;

    /// Begins to read such a stream, which any release may have written.
    fn decoder(&self) -> Box<dyn Decoder + '_>;

    /// What else the processes of a cluster must have in common, beside the version of karst.
    fn build(&self) -> Identity {
        Identity::default()
    }

    /// Begins to read the stream of a process with the same build, which may be quicker.
    fn peer_decoder(&self) -> Box<dyn Decoder + '_> {
        self.decoder()
    }
}

/// One thread's access to the stored states of a system. A thread may hold several.
///
/// Questions about one state come together, so it pays to keep the last state unpacked.
pub trait Worker {
    /// Passes each initial state to `found`, repeats allowed, until it breaks.
    fn initial(&mut self, found: &mut dyn FnMut(State) -> ControlFlow<()>) -> Result<(), Fault>;

    /// Appends the steps from `state`, with their labels only if `labelled`.
    fn successors(
        &mut self,
        state: State,
        labelled: bool,
        out: &mut Successors,
    ) -> Result<(), Fault>;

    /// Whether `atom` is true in `state`.
    fn holds(&mut self, state: State, atom: Atom) -> Result<bool, Fault>;

    /// A number that two states share exactly if `agent` cannot tell them apart.
    fn observation(&mut self, state: State, agent: Agent) -> Result<u64, Fault>;

    /// How many actions `agent` can pick in `state`, those that lead nowhere included.
    /// `None` means that the labels of the state's steps show every choice.
    fn enabled_actions(&mut self, state: State, agent: Agent) -> Result<Option<u32>, Fault>;

    /// The agents that move in a step with this label, each with its action.
    fn moves(&mut self, label: Label) -> Vec<(Agent, Action)>;

    /// Replays a path. The result has one entry for each of its states.
    fn describe(&mut self, path: &Path) -> Result<Vec<Step>, Fault>;

    /// What a report calls something.
    fn name(&mut self, named: Named) -> String;
}

/// One random run at a time, which stores no state. The seed decides the whole run.
pub trait Simulator {
    /// Draws an initial state, and says whether there is one. Only a run that is `described`
    /// is asked to [`describe`](Simulator::describe) itself.
    fn start(&mut self, seed: u64, described: bool) -> Result<bool, Fault>;

    /// Takes a random step. If there is none it gives `false`, and the state stays as it is.
    fn step(&mut self) -> Result<bool, Fault>;

    /// Whether `atom` is true in the current state.
    fn holds(&mut self, atom: Atom) -> Result<bool, Fault>;

    /// Takes the warnings that the run has met since this was last asked.
    fn warnings(&mut self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// The current state, and the step that led to it.
    fn describe(&mut self) -> Result<Step, Fault>;
}
