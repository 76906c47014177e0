//! Transition systems for tests, whose states are numbers and whose steps are Rust functions.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::codec::{put, take};
use super::{
    Action, Agent, Atom, Decoder, Encoder, Fault, Identity, Label, Named, Part, Path, Simulator,
    State, Step, Stored, Successors, Trace, TransitionSystem, Worker,
};
use crate::source::{Diagnostic, Span};

/// The action of an agent that does not move.
pub const IDLE: u32 = 3;

/// The label of a step in which agents 0 and 1 take these actions.
pub fn joint(first: u32, second: u32) -> u32 {
    first * 4 + second
}

/// The action of an agent in a label.
pub fn action(label: u32, agent: u32) -> u32 {
    if agent == 0 { label / 4 } else { label % 4 }
}

type Function<A, B> = Box<dyn Fn(u64, A) -> B + Sync>;

/// A system of two agents.
pub struct Table {
    pub initial: Range<u64>,
    /// The successors of a state, each with its label.
    pub steps: Function<(), Vec<(u64, u32)>>,
    pub holds: Function<u32, bool>,
    pub observation: Function<u32, u64>,
    pub actions: Function<u32, Option<u32>>,
    /// The states whose expansion is an error.
    pub broken: Vec<u64>,
    /// The states whose expansion gives a warning.
    pub suspect: Vec<u64>,
}

impl Table {
    /// A system that starts in 0, where atom `n` is true in state `n` alone.
    pub fn new(steps: impl Fn(u64) -> Vec<u64> + Sync + 'static) -> Table {
        Table {
            initial: 0..1,
            steps: Box::new(move |state, ()| steps(state).into_iter().map(|to| (to, 0)).collect()),
            holds: Box::new(|state, atom| state == u64::from(atom)),
            observation: Box::new(|state, _| state),
            actions: Box::new(|_, _| None),
            broken: Vec::new(),
            suspect: Vec::new(),
        }
    }

    /// The same, from each state's list of successors.
    pub fn listed(steps: &'static [&'static [u64]]) -> Table {
        Table::new(|state| steps[state as usize].to_vec())
    }

    /// The subsets of `n` things, each step adding one: 2^n states and n 2^(n-1) steps.
    pub fn cube(n: u32) -> Table {
        Table::new(move |set| (0..n).map(|bit| set | (1 << bit)).filter(|&to| to != set).collect())
    }

    fn steps(&self, state: u64) -> Result<Vec<(u64, u32)>, Fault> {
        if self.broken.contains(&state) {
            return Err(Fault::Error(Box::new(Diagnostic::error(Span::NOWHERE, "broken"))));
        }
        Ok((self.steps)(state, ()))
    }
}

fn step(state: u64, label: Option<u32>) -> Step {
    let state = vec![Part { name: state.to_string(), ..Part::default() }];
    Step { line: label, state, ..Step::default() }
}

/// The states of a trace that a table described. Its labels are its steps' lines.
pub fn states(trace: &Trace) -> Vec<u64> {
    trace.steps.iter().map(|step| step.state[0].name.parse().unwrap()).collect()
}

impl TransitionSystem for Table {
    fn worker<'a>(&'a self, _: &'a Arc<AtomicBool>) -> Box<dyn Worker + 'a> {
        Box::new(self)
    }

    fn simulator<'a>(&'a self, _: &'a Arc<AtomicBool>) -> Box<dyn Simulator + 'a> {
        Box::new(Walk { table: self, random: fastrand::Rng::with_seed(0), state: 0 })
    }

    fn identity(&self) -> Identity {
        Identity::default().with("program", format!("{:?}", self.steps(self.initial.start)))
    }

    fn encoder(&self) -> Box<dyn Encoder + '_> {
        Box::new(self)
    }

    fn decoder(&self) -> Box<dyn Decoder + '_> {
        Box::new(self)
    }
}

impl Encoder for &Table {
    fn encode(&mut self, _: Stored, number: u64, out: &mut Vec<u8>) {
        put(out, number);
    }

    fn digest(&mut self, state: State) -> u64 {
        xxhash_rust::xxh3::xxh3_64(&state.0.to_le_bytes())
    }
}

impl Decoder for &Table {
    fn decode(&mut self, _: Stored, input: &mut &[u8]) -> Option<u64> {
        take(input)
    }
}

impl Worker for &Table {
    fn initial(&mut self, found: &mut dyn FnMut(State) -> ControlFlow<()>) -> Result<(), Fault> {
        let _ = self.initial.clone().map(State).try_for_each(found);
        Ok(())
    }

    fn successors(
        &mut self,
        from: State,
        labelled: bool,
        out: &mut Successors,
    ) -> Result<(), Fault> {
        for (to, label) in self.steps(from.0)? {
            out.states.push(State(to));
            out.labels.extend(labelled.then_some(Label(label)));
        }
        if self.suspect.contains(&from.0) {
            out.warnings.push(Diagnostic::warning(Span::NOWHERE, "suspect"));
        }
        Ok(())
    }

    fn holds(&mut self, state: State, atom: Atom) -> Result<bool, Fault> {
        Ok((self.holds)(state.0, atom.0))
    }

    fn observation(&mut self, state: State, agent: Agent) -> Result<u64, Fault> {
        Ok((self.observation)(state.0, agent.0))
    }

    fn enabled_actions(&mut self, state: State, agent: Agent) -> Result<Option<u32>, Fault> {
        Ok((self.actions)(state.0, agent.0))
    }

    fn moves(&mut self, label: Label) -> Vec<(Agent, Action)> {
        let moves = (0..2).map(|agent| (Agent(agent), Action(action(label.0, agent))));
        moves.filter(|(_, action)| action.0 != IDLE).collect()
    }

    fn describe(&mut self, path: &Path) -> Result<Vec<Step>, Fault> {
        let mut steps = vec![step(path.states[0].0, None)];
        for (index, pair) in path.states.windows(2).enumerate() {
            let wanted = path.labels.get(index);
            let mut candidates = self.steps(pair[0].0)?.into_iter();
            let taken = candidates
                .find(|&(to, label)| to == pair[1].0 && wanted.is_none_or(|it| it.0 == label));
            let (to, label) = taken.expect("a path follows the system's steps");
            steps.push(step(to, Some(label)));
        }
        Ok(steps)
    }

    fn name(&mut self, named: Named) -> String {
        match named {
            Named::Atom(atom) => format!("p{}", atom.0),
            Named::Agent(agent) => format!("agent{}", agent.0),
            Named::Action(action) => action.0.to_string(),
        }
    }
}

struct Walk<'a> {
    table: &'a Table,
    random: fastrand::Rng,
    state: u64,
}

impl Simulator for Walk<'_> {
    fn start(&mut self, seed: u64, _: bool) -> Result<bool, Fault> {
        self.random.seed(seed);
        self.state = self.random.u64(self.table.initial.clone());
        Ok(true)
    }

    fn step(&mut self) -> Result<bool, Fault> {
        let taken = self.random.choice(self.table.steps(self.state)?);
        Ok(taken.inspect(|&(to, _)| self.state = to).is_some())
    }

    fn holds(&mut self, atom: Atom) -> Result<bool, Fault> {
        Ok((self.table.holds)(self.state, atom.0))
    }

    fn describe(&mut self) -> Result<Step, Fault> {
        Ok(step(self.state, None))
    }
}
