//! A definition with its inputs as a [`TransitionSystem`].

mod codec;
mod inspector;
mod simulation;
mod store;
mod symmetry;
mod worker;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use parking_lot::RwLock;

pub use simulation::Simulation;

use self::store::Store;
use self::symmetry::Symmetry;
use super::language::Listener;
use crate::elaborate::core::{Core, Pattern};
use crate::explore::{
    Agent, Atom, Decoder, Encoder, Fault, Identity, Simulator, State, TransitionSystem, Worker,
};
use crate::machine::{self, Failure, Instance, Machine};
use crate::source::{Diagnostic, FileId, bundled};
use crate::syntax::print::Printer;
use crate::term::builtins::Host;
use crate::term::{Interned, Item, SymbolId, Term};

/// What makes an atom true.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Meaning {
    Holds(Interned),
    /// One of these queries matches. The text is the atom's name.
    Matches(Vec<usize>, String),
    Cut,
}

/// The functions of module `LOGIC` that the language has rules for.
struct Functions {
    properties: Option<SymbolId>,
    holds: Option<SymbolId>,
    observation: Option<SymbolId>,
    enabled_actions: Option<SymbolId>,
    cut: Option<SymbolId>,
    interchangeable: Option<SymbolId>,
    label: Option<SymbolId>,
    description: Option<SymbolId>,
    view: Option<SymbolId>,
    name: Option<SymbolId>,
    epilogue: Option<SymbolId>,
}

impl Functions {
    fn of(core: &Core) -> Functions {
        let find = |name: &str, arity: usize| {
            let mut defined = core.equations.iter().filter_map(|rule| match rule.left {
                Pattern::Apply(symbol, _) => Some(symbol),
                _ => None,
            });
            defined.find(|&symbol| {
                let symbol = &core.signature[symbol];
                symbol.arguments.len() == arity
                    && matches!(symbol.items.first(), Some(Item::Terminal(word)) if word == name)
            })
        };
        Functions {
            properties: find("#properties", 0),
            holds: find("#holds", 1),
            observation: find("#observation", 1),
            enabled_actions: find("#enabledActions", 1),
            cut: find("#cut", 0),
            interchangeable: find("#interchangeable", 0),
            label: find("#label", 0),
            description: find("#description", 0),
            view: find("#view", 0),
            name: find("#nameOf", 1),
            epilogue: find("#epilogue", 0),
        }
    }
}

/// Terms numbered in the order that any thread first meets them.
#[derive(Default)]
struct Numbering(RwLock<IndexSet<Interned>>);

impl Numbering {
    fn number(&self, term: Interned) -> u32 {
        self.0.write().insert_full(term).0 as u32
    }

    fn term(&self, number: u32) -> Term {
        self.0.read()[number as usize].term()
    }
}

/// The states and steps of an [`Instance`], for the searches and checks of any number of threads.
pub struct System<'a> {
    instance: Arc<Instance>,
    pub(super) printer: &'a Printer<'a>,
    functions: Functions,
    ghosts: Vec<Interned>,
    symmetry: Option<Symmetry>,
    /// A configuration in which to ask about the program.
    example: OnceLock<Interned>,
    atoms: RwLock<IndexSet<Meaning>>,
    agents: Numbering,
    actions: Numbering,
    labels: Numbering,
    /// That of the definition and its inputs, for work that is saved or shared.
    pub(super) identity: Identity,
    pub(super) listener: Option<Listener>,
}

impl<'a> System<'a> {
    /// The system of an instance, without symmetry reduction.
    pub fn new(instance: Arc<Instance>, printer: &'a Printer<'a>) -> Result<System<'a>, Fault> {
        let mut system = System {
            functions: Functions::of(&instance.core),
            instance,
            printer,
            ghosts: Vec::new(),
            symmetry: None,
            example: OnceLock::new(),
            atoms: RwLock::default(),
            agents: Numbering::default(),
            actions: Numbering::default(),
            labels: Numbering::default(),
            identity: Identity::default(),
            listener: None,
        };
        let slots = &system.instance.core.ghosts;
        if !slots.is_empty() {
            let declared =
                system.machine().declared_configuration().map_err(|fault| system.explain(fault))?;
            let content = |&slot: &usize| {
                declared.as_ref().map_or(&Term::EMPTY_K, |all| &all.arguments()[slot]).intern()
            };
            system.ghosts = slots.iter().map(content).collect();
        }
        Ok(system)
    }

    /// What it is the system of.
    pub fn instance(&self) -> &Arc<Instance> {
        &self.instance
    }

    /// A machine for the calling thread that neither reads nor prints.
    pub fn machine(&self) -> Machine {
        let mut machine = self.machine_on(Host::default());
        machine.host.io = false;
        machine.is_single_run = false;
        machine
    }

    /// The one run that the user watches.
    pub fn simulation(&self, host: Host) -> Simulation<'_> {
        Simulation::new(self, self.machine_on(host))
    }

    /// One that neither reads nor prints.
    pub fn simulation_aside(&self) -> Simulation<'_> {
        Simulation::new(self, self.machine())
    }

    fn machine_on(&self, host: Host) -> Machine {
        let mut machine = Machine::new(self.instance.clone(), host);
        if self.listener.is_some() {
            self.observe(&mut machine, Box::new(|_, _| {}));
        }
        machine
    }

    /// Gives a machine an observer, and keeps the listener informed too.
    pub(super) fn observe(&self, machine: &mut Machine, mut observer: machine::Observer) {
        let listener = self.listener.clone();
        machine.observe(Box::new(move |rule, state| {
            listener.iter().for_each(|listener| listener(rule));
            observer(rule, state);
        }));
    }

    /// A machine's fault in words.
    pub fn explain(&self, fault: machine::Fault) -> Fault {
        explain(fault, self.printer)
    }

    fn store(&self) -> Store {
        Store::new(&self.instance.core, &self.ghosts)
    }

    /// The configuration of a state that one of its workers gave.
    pub fn configuration(&self, state: State) -> Term {
        self.store().unpack(state)
    }

    /// The value of a function about the program, or `None` if it has no rules.
    fn ask_of_program(&self, function: Option<SymbolId>) -> Result<Option<Term>, Fault> {
        let Some(function) = function else { return Ok(None) };
        let mut machine = self.machine();
        let mut ask = || {
            // The program's own terms are asked while there are any, since their places are known.
            let example = match self.example.get() {
                Some(example) => example.term(),
                None => machine
                    .start()?
                    .or_else(|| machine.abandoned().cloned())
                    .unwrap_or(Term::EMPTY_K),
            };
            self.example.get_or_init(|| example.intern());
            machine.call(function, vec![], &example)
        };
        ask().map(Some).map_err(|fault| self.explain(fault))
    }

    /// The value of `#properties`, if the language has any.
    pub fn properties(&self) -> Result<Option<Term>, Fault> {
        self.ask_of_program(self.functions.properties)
    }

    /// From here on keeps one state for each way of swapping the language's `#interchangeable`
    /// agents, and says whether there are any. That suits only questions that treat them alike.
    pub fn reduce_by_symmetry(&mut self) -> Result<bool, Fault> {
        if let Some(classes) = self.ask_of_program(self.functions.interchangeable)? {
            self.symmetry = Symmetry::new(&self.instance.core, &classes)
                .map_err(|error| Fault::Rejected(Box::new(error)))?;
        }
        Ok(self.symmetry.is_some())
    }

    fn number_atom(&self, meaning: Meaning) -> Atom {
        Atom(self.atoms.write().insert_full(meaning).0 as u32)
    }

    /// The atom that is true where `#holds` of a term is.
    pub fn atom(&self, term: &Term) -> Atom {
        self.number_atom(Meaning::Holds(term.intern()))
    }

    /// The atom that is true where any of these [`Core::queries`] matches.
    pub fn pattern_atom(&self, queries: Vec<usize>, name: String) -> Atom {
        self.number_atom(Meaning::Matches(queries, name))
    }

    /// The atom that is true where `#cut` is, if the language has it.
    pub fn cut_atom(&self) -> Option<Atom> {
        self.functions.cut.map(|_| self.number_atom(Meaning::Cut))
    }

    /// The agent that a term stands for in labels and formulas.
    pub fn agent(&self, term: &Term) -> Agent {
        Agent(self.agents.number(term.intern()))
    }

    fn watching(&self, stop: &Arc<AtomicBool>) -> Machine {
        let mut machine = self.machine();
        machine.watch(stop.clone());
        machine
    }
}

pub(super) fn explain(fault: machine::Fault, printer: &Printer) -> Fault {
    match fault {
        machine::Fault::Stopped => Fault::Stopped,
        machine::Fault::Rejected(diagnostic) => Fault::Rejected(diagnostic),
        machine::Fault::Error(failure) => {
            let Failure { mut message, span, call } = *failure;
            if let Some(call) = call {
                message = format!("`{}` has no value: {message}", printer.clipped(&call));
            }
            Fault::Error(Box::new(Diagnostic::error(span, message)))
        }
    }
}

impl TransitionSystem for System<'_> {
    fn worker<'a>(&'a self, stop: &'a Arc<AtomicBool>) -> Box<dyn Worker + 'a> {
        Box::new(worker::MachineWorker::new(self, self.watching(stop)))
    }

    fn simulator<'a>(&'a self, stop: &'a Arc<AtomicBool>) -> Box<dyn Simulator + 'a> {
        Box::new(Simulation::new(self, self.watching(stop)))
    }

    fn identity(&self) -> Identity {
        self.identity.clone().with("choice of symmetry reduction", [self.symmetry.is_some().into()])
    }

    fn encoder(&self) -> Box<dyn Encoder + '_> {
        Box::new(codec::TermEncoder::new(self))
    }

    fn decoder(&self) -> Box<dyn Decoder + '_> {
        Box::new(codec::TermDecoder::new(self, false))
    }

    fn build(&self) -> Identity {
        let files = (0..).map(FileId).map_while(|id| self.instance.sources.get(id));
        let library =
            files.filter(|file| std::path::Path::new(&file.name).starts_with(bundled::semantics()));
        let labels = self.instance.core.signature.symbols().map(|(_, symbol)| &*symbol.label);
        Identity::default()
            .with("K library", library.map(|file| &*file.text).collect::<String>())
            .with("build of karst", labels.collect::<Vec<_>>().join("\0"))
    }

    fn peer_decoder(&self) -> Box<dyn Decoder + '_> {
        Box::new(codec::TermDecoder::new(self, true))
    }
}
