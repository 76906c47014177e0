//! Random runs, which store no state.

use super::System;
use super::inspector::Inspector;
use crate::explore::{Atom, Fault, Simulator, Step};
use crate::machine::{self, Machine, Order};
use crate::source::Diagnostic;
use crate::term::Term;

/// One run at a time of a [`System`].
pub struct Simulation<'a> {
    inspector: Inspector<'a>,
    /// The current configuration, once the run has started.
    pub configuration: Term,
    /// How it picks among the enabled steps. At first it is at random.
    pub order: Order,
    /// The call that had no value, if that is how the run ended.
    pub failed_call: Option<Term>,
    has_stepped: bool,
}

impl<'a> Simulation<'a> {
    pub(super) fn new(system: &'a System<'a>, machine: Machine) -> Simulation<'a> {
        let inspector = Inspector::new(system, machine);
        Simulation {
            inspector,
            configuration: Term::EMPTY_K,
            order: Order::Random,
            failed_call: None,
            has_stepped: false,
        }
    }

    /// Its machine, with the host and the warnings.
    pub fn machine(&mut self) -> &mut Machine {
        &mut self.inspector.machine
    }

    /// Takes up to `most` steps, and counts them. They are those that single steps would take.
    pub fn advance(&mut self, most: u64) -> Result<u64, Fault> {
        let taken = self.inspector.machine.run(&mut self.configuration, most, self.order);
        let taken = taken.map_err(|fault| self.explain(fault))?;
        self.has_stepped |= taken > 0;
        Ok(taken)
    }

    fn explain(&mut self, fault: machine::Fault) -> Fault {
        if let machine::Fault::Error(failure) = &fault {
            self.failed_call = failure.call.clone();
        }
        self.inspector.system.explain(fault)
    }

    /// What a trace shows of any configuration, and unless it is a first one of the step to it.
    pub fn describe_other(&mut self, configuration: &Term, is_first: bool) -> Result<Step, Fault> {
        self.inspector.describe(configuration, is_first)
    }

    /// The value of `#properties` in the current configuration, if the language has any.
    pub fn properties(&mut self) -> Result<Option<Term>, Fault> {
        self.inspector.ask(self.inspector.system.functions.properties, None, &self.configuration)
    }

    /// What the language prints at the end of a run, if it has an `#epilogue`.
    pub fn epilogue(&mut self) -> Result<Option<Term>, Fault> {
        self.inspector.ask(self.inspector.system.functions.epilogue, None, &self.configuration)
    }
}

impl Simulator for Simulation<'_> {
    fn start(&mut self, seed: u64, _described: bool) -> Result<bool, Fault> {
        let machine = &mut self.inspector.machine;
        machine.seed(seed);
        machine.warnings.clear();
        self.has_stepped = false;
        let initial = machine.start().map_err(|fault| self.explain(fault))?;
        Ok(initial.map(|initial| self.configuration = initial).is_some())
    }

    fn step(&mut self) -> Result<bool, Fault> {
        Ok(self.advance(1)? == 1)
    }

    fn holds(&mut self, atom: Atom) -> Result<bool, Fault> {
        self.inspector.holds(atom, &self.configuration)
    }

    fn warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.inspector.machine.warnings)
    }

    fn describe(&mut self) -> Result<Step, Fault> {
        self.inspector.describe(&self.configuration, !self.has_stepped)
    }
}
