//! A program with its parameters, ready to be run, searched or checked.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indexmap::IndexSet;

use super::inputs::{Reader, STREAMS, Values, string};
use super::system::System;
use super::{Error, Inputs, Language};
use crate::explore::{Fault, Identity, Incident, Limits, Monitor, Summary, Trace};
use crate::machine::{self, Instance, Machine};
use crate::source::{Diagnostic, FileId, SourceFile, Sources, Span, bundled};
use crate::syntax::print::Printer;
use crate::term::Term;
use crate::term::builtins::Host;

/// A language applied to its [`Inputs`].
pub struct Program<'a> {
    pub(super) language: &'a Language,
    printer: Printer<'a>,
    sources: Sources,
    text: Option<Span>,
    values: Values,
    run_values: Values,
    input: Option<Vec<u8>>,
    all_steps: bool,
}

/// What an instance is for. A single run has its own defaults, and the real streams.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Run,
    Explore,
}

impl Language {
    /// Parses a program and its parameters.
    pub fn program(&self, inputs: &Inputs) -> Result<Program<'_>, Error> {
        let mut reader = Reader::new(self);
        let text = reader.read(inputs).map_err(|error| Error::at(error, &reader.sources))?;
        Ok(Program {
            language: self,
            printer: self.printer(),
            sources: reader.sources,
            text,
            values: reader.values,
            run_values: reader.run_values,
            input: inputs.input.clone(),
            all_steps: inputs.all_steps,
        })
    }
}

impl<'a> Program<'a> {
    /// Its language.
    pub fn language(&self) -> &'a Language {
        self.language
    }

    /// A printer for its states.
    pub fn printer(&self) -> &Printer<'a> {
        &self.printer
    }

    /// Its files and its language's, which diagnostics point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Its main file, if it has one.
    pub fn file(&self) -> Option<&SourceFile> {
        self.sources.get(self.text?.file)
    }

    /// A way to walk through its states by hand.
    pub fn stepper(&self) -> Stepper<'_> {
        Stepper { program: self, machine: self.machine() }
    }

    fn instance(&self, purpose: Purpose, stop: Arc<AtomicBool>) -> Arc<Instance> {
        let core = self.language.compiled.core.clone();
        let mut values = self.values.clone();
        if purpose == Purpose::Run {
            values.extend(self.run_values.clone());
        }
        let is_live = purpose == Purpose::Run && self.input.is_none();
        let buffered = self.input.as_deref().unwrap_or_default();
        let end = buffered.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1);
        let texts = match is_live {
            true => [b"on".to_vec(), Vec::new()],
            false => [b"off".to_vec(), [&buffered[..end], b"\n"].concat()],
        };
        for (name, text) in STREAMS.into_iter().zip(texts) {
            if core.variables.iter().any(|variable| variable.name == name) {
                values.insert(name.into(), string(&core.signature, text, Span::NOWHERE));
            }
        }
        Arc::new(Instance {
            core,
            inputs: values.into_iter().collect(),
            sources: self.sources.clone(),
            all_steps: self.all_steps,
            stop,
        })
    }

    /// Whatever the system does stops at the monitor's limits.
    pub(super) fn system(&self, purpose: Purpose, monitor: &Monitor) -> Result<System<'_>, Fault> {
        let mut system =
            System::new(self.instance(purpose, monitor.stop().clone()), &self.printer)?;
        system.listener = self.language.listener.clone();
        if monitor.limits.checkpoint.is_some() || monitor.limits.cluster.is_some() {
            system.identity = self.identity();
        }
        Ok(system)
    }

    /// A system to walk through by hand, with the defaults of a search or else of a single run.
    pub(crate) fn open(&self, is_run: bool, stop: Arc<AtomicBool>) -> Result<System<'_>, Error> {
        let instance = self.instance(if is_run { Purpose::Run } else { Purpose::Explore }, stop);
        System::new(instance, &self.printer).map_err(|fault| self.error(fault))
    }

    /// It depends on what the files say and not on where they are. It leaves out karst's own K
    /// library, so that a later release can go on with the work.
    fn identity(&self) -> Identity {
        let Language { compiled, options, .. } = self.language;
        let selector = options.md_selector.clone().unwrap_or_default();
        let mut definition = vec![&*compiled.main_module, &compiled.syntax_module, &selector];
        let (mut program, mut parameters, mut question) = (Vec::new(), Vec::new(), Vec::new());
        for (id, SourceFile { name, text }) in
            (0..).map(FileId).map_while(|id| Some((id, self.sources.get(id)?)))
        {
            if name.starts_with("-c ") {
                parameters.push(format!("{name}={text}"));
            } else if name.starts_with("--") {
                question.push(&**text);
            } else if compiled.sources.get(id).is_none() {
                program.push(&**text);
            } else if !Path::new(name).starts_with(bundled::semantics()) {
                definition.push(text);
            }
        }
        parameters.sort();
        Identity::default()
            .with("definition", definition.join("\0"))
            .with("program", program.join("\0"))
            .with("choice of parameters", parameters.join("\0"))
            .with("formula or pattern", question.join("\0"))
            .with("standard input", self.input.as_deref().unwrap_or_default())
            .with("choice of --all-steps", [self.all_steps.into()])
    }

    /// Makes a system and prepares a search of it, within the limits. Gives what was prepared and
    /// the limits that are left, or else the summary of a search that never began.
    pub(super) fn prepare<'p, T>(
        &'p self,
        limits: &Limits,
        prepare: impl FnOnce(System<'p>) -> Result<T, Fault>,
    ) -> Result<Result<(T, Limits), Summary>, Error> {
        Monitor::watch(limits, |monitor| {
            let prepared = self.system(Purpose::Explore, monitor).and_then(prepare);
            let statistics = monitor.statistics();
            let timeout = limits.timeout.map(|all| all.saturating_sub(statistics.elapsed));
            let error = match prepared {
                Ok(prepared) => return Ok(Ok((prepared, Limits { timeout, ..limits.clone() }))),
                Err(Fault::Rejected(diagnostic)) => return Err(self.refuse(*diagnostic)),
                Err(Fault::Error(diagnostic)) => {
                    Some(Incident { diagnostic: *diagnostic, trace: Trace::default(), seed: None })
                }
                Err(Fault::Stopped) => None,
            };
            Ok(Err(Summary { statistics, limit: monitor.limit(), error, ..Summary::default() }))
        })
    }

    /// A machine that prints nothing and touches no stream.
    pub(crate) fn machine(&self) -> Machine {
        let mut host = Host::new(std::io::empty(), std::io::sink(), std::io::sink());
        host.io = false;
        let mut machine = Machine::new(self.instance(Purpose::Explore, Arc::default()), host);
        machine.is_single_run = false;
        machine
    }

    pub(super) fn refuse(&self, diagnostic: Diagnostic) -> Error {
        Error::at(diagnostic, &self.sources)
    }

    pub(crate) fn failure(&self, fault: machine::Fault) -> Error {
        self.error(super::system::explain(fault, &self.printer))
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        self.refuse(match fault {
            Fault::Error(diagnostic) | Fault::Rejected(diagnostic) => *diagnostic,
            stopped @ Fault::Stopped => Diagnostic::error(Span::NOWHERE, stopped.to_string()),
        })
    }
}

/// Lists a program's states one step at a time. A run-time error is an [`Error`] here.
pub struct Stepper<'a> {
    program: &'a Program<'a>,
    machine: Machine,
}

impl Stepper<'_> {
    /// Every initial state.
    pub fn initial_states(&mut self) -> Result<Vec<Term>, Error> {
        self.distinct(Machine::initial_states)
    }

    /// Every state that one step leads to.
    ///
    /// # Panics
    /// If `state` is not a configuration of this language.
    pub fn successors(&mut self, state: &Term) -> Result<Vec<Term>, Error> {
        self.distinct(|machine, visit| machine.successors(state, visit))
    }

    fn distinct(
        &mut self,
        list: impl FnOnce(&mut Machine, &mut machine::Visit) -> Result<(), machine::Fault>,
    ) -> Result<Vec<Term>, Error> {
        let mut states = IndexSet::new();
        let listed = list(&mut self.machine, &mut |_, state| {
            states.insert(state.intern());
            Ok(ControlFlow::Continue(()))
        });
        listed.map_err(|fault| self.program.failure(fault))?;
        Ok(states.into_iter().map(|state| state.term()).collect())
    }
}
