//! One thread's access to stored states.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::inspector::Inspector;
use super::store::Store;
use super::{Meaning, System};
use crate::explore::{
    Action, Agent, Atom, Fault, Label, Named, Path, State, Step, Successors, Worker,
};
use crate::machine::{self, Machine, RuleId};
use crate::source::{Diagnostic, Span};
use crate::term::{Interned, SymbolId, Term, map};

pub struct MachineWorker<'a> {
    inspector: Inspector<'a>,
    keys: Keys<'a>,
}

/// Gives states and labels their ids.
struct Keys<'a> {
    system: &'a System<'a>,
    store: Store,
    labels: FxHashMap<Interned, Label>,
}

impl Keys<'_> {
    #[inline]
    fn state(&mut self, mut configuration: Term) -> State {
        if let Some(symmetry) = &self.system.symmetry {
            symmetry.canonicalise(&mut configuration);
        }
        self.store.pack(&configuration)
    }

    /// The label of the step that has just led to a configuration.
    fn label(
        &mut self,
        machine: &mut Machine,
        configuration: &Term,
    ) -> Result<Label, machine::Fault> {
        let moves = match self.system.functions.label {
            Some(function) => machine.call(function, vec![], configuration)?.intern(),
            None => Term::constant(SymbolId::MAP).intern(),
        };
        Ok(*self.labels.entry(moves).or_insert_with(|| Label(self.system.labels.number(moves))))
    }
}

impl<'a> MachineWorker<'a> {
    pub fn new(system: &'a System<'a>, mut machine: Machine) -> MachineWorker<'a> {
        if system.listener.is_none() {
            machine.remember_steps();
        }
        machine.learn_places();
        let keys = Keys { system, store: system.store(), labels: FxHashMap::default() };
        MachineWorker { inspector: Inspector::new(system, machine), keys }
    }

    /// The initial configuration that a key stands for, or else the key's own.
    fn origin(&mut self, state: State) -> Result<Term, machine::Fault> {
        let mut origin = self.keys.store.unpack(state);
        if self.keys.system.symmetry.is_some() {
            self.inspector.machine.initial_states(&mut |_, initial| {
                if self.keys.state(initial.clone()) != state {
                    return Ok(ControlFlow::Continue(()));
                }
                origin = initial;
                Ok(ControlFlow::Break(()))
            })?;
        }
        Ok(origin)
    }

    /// The successor of a configuration that has a key, and a label if one is given.
    fn follow(
        &mut self,
        from: &Term,
        to: State,
        label: Option<Label>,
    ) -> Result<Option<Term>, machine::Fault> {
        let (system, mut skipped) = (self.keys.system, 0);
        // A label reads ghost cells, which the search had as they are declared.
        if label.is_some() {
            let mut stored = from.clone();
            for (&slot, content) in system.instance.core.ghosts.iter().zip(&system.ghosts) {
                stored.arguments_mut()[slot] = content.term();
            }
            self.inspector.machine.successors(&stored, &mut |machine, successor| {
                if self.keys.state(successor.clone()) == to {
                    if label == Some(self.keys.label(machine, &successor)?) {
                        return Ok(ControlFlow::Break(()));
                    }
                    skipped += 1;
                }
                Ok(ControlFlow::Continue(()))
            })?;
        }
        let mut found = None;
        self.inspector.machine.successors(from, &mut |_, successor| {
            if self.keys.state(successor.clone()) == to {
                if skipped == 0 {
                    found = Some(successor);
                    return Ok(ControlFlow::Break(()));
                }
                skipped -= 1;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(found)
    }

    /// Has the machine note the rule that begins each step, for a language that cannot describe one.
    fn note_rules(&mut self) -> Rc<Cell<Option<RuleId>>> {
        let last = Rc::new(Cell::new(None));
        let (noted, instance) = (last.clone(), self.keys.system.instance.clone());
        let is_plain =
            instance.all_steps || !instance.core.steps.iter().any(|rule| rule.is_transition);
        self.keys.system.observe(
            &mut self.inspector.machine,
            Box::new(move |rule, state| {
                if state.is_some() && (is_plain || rule.rule(&instance.core).is_transition) {
                    noted.set(Some(rule));
                }
            }),
        );
        last
    }
}

impl Worker for MachineWorker<'_> {
    fn initial(&mut self, found: &mut dyn FnMut(State) -> ControlFlow<()>) -> Result<(), Fault> {
        let visit = &mut |_: &mut Machine, state| Ok(found(self.keys.state(state)));
        self.inspector
            .machine
            .initial_states(visit)
            .map_err(|fault| self.inspector.system.explain(fault))
    }

    fn successors(
        &mut self,
        state: State,
        labelled: bool,
        out: &mut Successors,
    ) -> Result<(), Fault> {
        let configuration = self.keys.store.unpack(state);
        let outcome =
            self.inspector.machine.successors(&configuration, &mut |machine, successor| {
                if labelled {
                    out.labels.push(self.keys.label(machine, &successor)?);
                }
                out.states.push(self.keys.state(successor));
                Ok(ControlFlow::Continue(()))
            });
        out.warnings.append(&mut self.inspector.machine.warnings);
        outcome.map_err(|fault| self.inspector.system.explain(fault))
    }

    fn holds(&mut self, state: State, atom: Atom) -> Result<bool, Fault> {
        self.inspector.holds(atom, &self.keys.store.unpack(state))
    }

    fn observation(&mut self, state: State, agent: Agent) -> Result<u64, Fault> {
        let (system, configuration) = (self.keys.system, self.keys.store.unpack(state));
        let seen = self.inspector.ask(
            system.functions.observation,
            Some(system.agents.term(agent.0)),
            &configuration,
        )?;
        let missing = || {
            Diagnostic::error(
                Span::NOWHERE,
                "a formula speaks of knowledge, but #observation has no rules",
            )
        };
        seen.map(|seen| seen.intern().word()).ok_or_else(|| Fault::Rejected(Box::new(missing())))
    }

    fn enabled_actions(&mut self, state: State, agent: Agent) -> Result<Option<u32>, Fault> {
        let (system, configuration) = (self.keys.system, self.keys.store.unpack(state));
        let count = self.inspector.ask(
            system.functions.enabled_actions,
            Some(system.agents.term(agent.0)),
            &configuration,
        )?;
        Ok(count.and_then(|count| count.as_small()?.try_into().ok()))
    }

    fn moves(&mut self, label: Label) -> Vec<(Agent, Action)> {
        let system = self.keys.system;
        let ids = |(agent, action): (&Term, &Term)| {
            (system.agent(agent), Action(system.actions.number(action.intern())))
        };
        map::iter(&system.labels.term(label.0)).map(ids).collect()
    }

    fn describe(&mut self, path: &Path) -> Result<Vec<Step>, Fault> {
        let system = self.keys.system;
        let last_rule = system.functions.description.is_none().then(|| self.note_rules());
        let mut configuration =
            self.origin(path.states[0]).map_err(|fault| system.explain(fault))?;
        let mut steps = vec![self.inspector.describe(&configuration, true)?];
        for (index, &state) in path.states[1..].iter().enumerate() {
            let next = self.follow(&configuration, state, path.labels.get(index).copied());
            let lost = || {
                let message = "a trace does not replay: the rules read a ghost cell, tell interchangeable agents apart, or are impure";
                Fault::Rejected(Box::new(Diagnostic::error(Span::NOWHERE, message)))
            };
            configuration = next.map_err(|fault| system.explain(fault))?.ok_or_else(lost)?;
            let mut step = self.inspector.describe(&configuration, false)?;
            if let Some(rule) = last_rule.as_ref().and_then(|last| last.get()) {
                step.description = system.instance.rule_name(rule) + ":";
            }
            steps.push(step);
        }
        self.inspector.machine.warnings.clear();
        Ok(steps)
    }

    fn name(&mut self, named: Named) -> String {
        let system = self.keys.system;
        let term = match named {
            Named::Agent(agent) => system.agents.term(agent.0),
            Named::Action(action) => system.actions.term(action.0),
            Named::Atom(atom) => match &system.atoms.read()[atom.0 as usize] {
                Meaning::Holds(term) => term.term(),
                Meaning::Cut => return "#cut".into(),
                Meaning::Matches(_, name) => return name.clone(),
            },
        };
        let configuration = system.example.get().map_or(Term::EMPTY_K, |example| example.term());
        self.inspector.name(term, &configuration)
    }
}
