//! What an exploration looks for, and what it keeps.

use super::codec::{put, put_bytes};
use super::{Agent, Atom, Fault, Identity, Limits, TransitionSystem};

/// A test of one state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// What the system says.
    Atom(Atom),
    /// The state has no step.
    Deadlock,
    /// Negation.
    Not(Box<Condition>),
    /// All of these, tested in order until one is false.
    And(Vec<Condition>),
    /// Any of these, tested in order until one is true.
    Or(Vec<Condition>),
}

impl Condition {
    /// Whether it is true of a state, given the truth of atoms there.
    pub fn is_true(
        &self,
        deadlock: bool,
        holds: &mut dyn FnMut(Atom) -> Result<bool, Fault>,
    ) -> Result<bool, Fault> {
        let (operands, decisive) = match self {
            Condition::Atom(atom) => return holds(*atom),
            Condition::Deadlock => return Ok(deadlock),
            Condition::Not(operand) => return Ok(!operand.is_true(deadlock, holds)?),
            Condition::And(operands) => (operands, false),
            Condition::Or(operands) => (operands, true),
        };
        for operand in operands {
            if operand.is_true(deadlock, holds)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    /// Whether it can be tested only once the state's steps are known.
    pub fn needs_steps(&self) -> bool {
        match self {
            Condition::Atom(_) => false,
            Condition::Deadlock => true,
            Condition::Not(operand) => operand.needs_steps(),
            Condition::And(all) | Condition::Or(all) => all.iter().any(Condition::needs_steps),
        }
    }
}

/// What a graph keeps of each state and step.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    /// The atoms whose truth is kept.
    pub atoms: Vec<Atom>,
    /// The agents whose observations are kept.
    pub observers: Vec<Agent>,
    /// The agents whose numbers of enabled actions are kept.
    pub players: Vec<Agent>,
    /// Whether steps keep their labels.
    pub labels: bool,
}

/// The task of an exploration.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// What is asked, in any words that tell it from other questions about the same system.
    pub question: String,
    /// The states to look for.
    pub goals: Vec<Condition>,
    /// Whether every state that meets a goal is wanted, or only a nearest one.
    pub every_hit: bool,
    /// Whether traces to them will be asked for.
    pub traces: bool,
    /// Whether the states at the greatest depth are expanded, to see if anything lies beyond.
    /// Otherwise they count as having no step.
    pub look_beyond: bool,
    /// Whether an initial state meets goals only when a step leads to it.
    pub after_a_step: bool,
    /// True in the states where a bound of the system's own left a step out.
    pub cut: Option<Atom>,
    /// What to keep as a graph, if anything.
    pub recording: Option<Recording>,
}

impl Plan {
    /// What tells this exploration from any other.
    pub(super) fn identity(&self, system: &dyn TransitionSystem, limits: &Limits) -> Identity {
        let recording = self.recording.clone().unwrap_or_default();
        let sizes = [&recording.observers, &recording.players].map(Vec::len);
        let mut question = vec![self.recording.is_some().into(), recording.labels.into()];
        put_bytes(&mut question, self.question.as_bytes());
        for size in [self.goals.len(), recording.atoms.len()].into_iter().chain(sizes) {
            put(&mut question, size as u64);
        }
        let depth = limits.depth.map(|depth| depth.to_string()).unwrap_or_default();
        system.identity().with("question", question).with("depth", depth)
    }
}
