//! A path through a program's states, and the steps that leave it.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::machine::{Fault, Machine, Order, RuleId};
use crate::term::Term;
use crate::workbench::trail::Trail;

/// A state, and how it was reached.
#[derive(Clone)]
pub struct Stop {
    pub state: Term,
    /// The rule that began the step. An initial state has none.
    pub opener: Option<RuleId>,
    /// Every rule of the step.
    pub rules: Rc<[RuleId]>,
}

/// Gives initial states and successors, each with its rules.
pub struct Mover {
    machine: Machine,
    trail: Rc<RefCell<Trail>>,
}

fn stop(trail: &RefCell<Trail>, state: Term, is_initial: bool) -> Stop {
    let trail = trail.borrow();
    let opener = trail.opener().filter(|_| !is_initial);
    Stop { state, opener, rules: trail.rules.iter().copied().collect() }
}

impl Mover {
    pub fn new(mut machine: Machine) -> Mover {
        let trail = Rc::new(RefCell::new(Trail::new(machine.instance().clone())));
        let hearing = trail.clone();
        machine.observe(Box::new(move |rule, state| hearing.borrow_mut().note(rule, state)));
        Mover { machine, trail }
    }

    pub fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// The initial state that a run with this seed has.
    pub fn start(&mut self, seed: u64) -> Result<Option<Stop>, Fault> {
        self.machine.seed(seed);
        Ok(self.machine.start()?.map(|state| stop(&self.trail, state, true)))
    }

    /// The step that a run would take.
    pub fn step(&mut self, from: &Term, order: Order) -> Result<Option<Stop>, Fault> {
        let mut state = from.clone();
        let taken = self.machine.run(&mut state, 1, order)?;
        Ok((taken == 1).then(|| stop(&self.trail, state, false)))
    }

    /// Visits each distinct step from a state, or without one each initial state.
    pub fn visit(
        &mut self,
        from: Option<&Term>,
        visit: &mut dyn FnMut(Stop) -> ControlFlow<()>,
    ) -> Result<(), Fault> {
        let (trail, mut seen) = (&self.trail, FxHashSet::default());
        let mut visit = |_: &mut Machine, state: Term| {
            let found = stop(trail, state, from.is_none());
            let is_new = seen.insert((found.opener, found.state.intern()));
            Ok(if is_new { visit(found) } else { ControlFlow::Continue(()) })
        };
        match from {
            Some(state) => self.machine.successors(state, &mut visit),
            None => self.machine.initial_states(&mut visit),
        }
    }

    /// The first `most` of those, and the error that ended the list if one did.
    pub fn list(&mut self, from: Option<&Term>, most: usize) -> (Vec<Stop>, Option<Fault>) {
        let mut stops = Vec::new();
        let listed = self.visit(from, &mut |stop| {
            stops.push(stop);
            if stops.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        (stops, listed.err())
    }
}

/// The states so far, and those ahead after going back or loading a trace.
pub struct Walk {
    pub stops: Vec<Stop>,
    /// The index of the current state, which is also the number of steps to it.
    pub at: usize,
    /// Where the last state comes again, if the path is a loaded loop.
    pub loop_start: Option<usize>,
}

impl Walk {
    pub fn from(start: Stop) -> Walk {
        Walk { stops: vec![start], at: 0, loop_start: None }
    }

    pub fn here(&self) -> &Stop {
        &self.stops[self.at]
    }

    /// Takes a step, and forgets what was ahead.
    pub fn branch(&mut self, stop: Stop) {
        self.at += 1;
        self.stops.truncate(self.at);
        self.stops.push(stop);
        self.loop_start = None;
    }
}
