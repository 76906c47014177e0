//! Asks a language about a configuration, through the functions of module `LOGIC`.

use super::{Meaning, System};
use crate::explore::{Atom, Fault, Part, Step};
use crate::machine::Machine;
use crate::source::{Diagnostic, Span};
use crate::term::{SymbolId, Term, builtins, list};

/// A machine, with its faults put into words.
pub struct Inspector<'a> {
    pub system: &'a System<'a>,
    pub machine: Machine,
    /// The system's atoms, as far as they have been needed.
    atoms: Vec<Meaning>,
}

impl<'a> Inspector<'a> {
    pub fn new(system: &'a System<'a>, machine: Machine) -> Inspector<'a> {
        Inspector { system, machine, atoms: Vec::new() }
    }

    /// The value of one of the language's functions, or `None` if it has no rules.
    pub fn ask(
        &mut self,
        function: Option<SymbolId>,
        argument: Option<Term>,
        configuration: &Term,
    ) -> Result<Option<Term>, Fault> {
        let call =
            |function| self.machine.call(function, argument.into_iter().collect(), configuration);
        function.map(call).transpose().map_err(|fault| self.system.explain(fault))
    }

    pub fn holds(&mut self, atom: Atom, configuration: &Term) -> Result<bool, Fault> {
        if self.atoms.len() <= atom.0 as usize {
            self.atoms = self.system.atoms.read().iter().cloned().collect();
        }
        let functions = &self.system.functions;
        match &self.atoms[atom.0 as usize] {
            &Meaning::Holds(term) => {
                let missing = || {
                    Diagnostic::error(
                        Span::NOWHERE,
                        "a formula has an atom, but #holds has no rules",
                    )
                };
                let truth = self.ask(functions.holds, Some(term.term()), configuration)?;
                truth
                    .map(|truth| truth.is_true())
                    .ok_or_else(|| Fault::Rejected(Box::new(missing())))
            }
            Meaning::Cut => {
                Ok(self.ask(functions.cut, None, configuration)?.is_some_and(|cut| cut.is_true()))
            }
            Meaning::Matches(queries, _) => {
                for &query in queries {
                    let matches = self
                        .machine
                        .matches(query, configuration)
                        .map_err(|fault| self.system.explain(fault))?;
                    if !matches.is_empty() {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    /// What the language calls a term, or else the term itself.
    pub fn name(&mut self, term: Term, configuration: &Term) -> String {
        let name = self.ask(self.system.functions.name, Some(term.clone()), configuration);
        self.text(&name.ok().flatten().unwrap_or(term))
    }

    fn text(&self, term: &Term) -> String {
        term.as_string().map_or_else(|| self.system.printer.line(term), String::from)
    }

    /// A configuration, and unless it is a first one the step that has just led to it.
    pub fn describe(&mut self, configuration: &Term, is_first: bool) -> Result<Step, Fault> {
        let functions = &self.system.functions;
        let state = match self.ask(functions.view, None, configuration)? {
            Some(view) => list::iter(&view).map(|part| self.part(part)).collect(),
            None => vec![Part {
                variables: self.system.printer.cells(configuration),
                ..Part::default()
            }],
        };
        let step = self.ask(functions.description.filter(|_| !is_first), None, configuration)?;
        let fields = step.as_ref().map_or(&[][..], Term::arguments);
        Ok(Step {
            description: fields.first().map(|text| self.text(text)).unwrap_or_default(),
            agent: fields.get(1).map(|agent| self.text(agent)).filter(|agent| !agent.is_empty()),
            line: fields
                .get(2)
                .and_then(|line| line.as_small()?.try_into().ok())
                .filter(|&line| line > 0),
            state,
        })
    }

    fn part(&self, part: &Term) -> Part {
        let [name, variables, position @ ..] = part.arguments() else {
            return Part { name: self.text(part), ..Part::default() };
        };
        let variable = |variable: &Term| match variable.arguments() {
            [name, value] => (self.text(name), self.text(value)),
            _ => (String::new(), self.text(variable)),
        };
        let signature = &self.system.instance.core.signature;
        let number = |number| {
            builtins::literal_text(signature, number)?.trim_end_matches('f').parse::<f64>().ok()
        };
        Part {
            name: self.text(name),
            variables: list::iter(variables).map(variable).collect(),
            position: position.iter().flat_map(list::iter).filter_map(number).collect(),
        }
    }
}
