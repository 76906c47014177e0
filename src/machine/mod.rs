//! Core rules compiled to decision trees and straight-line code, and their evaluation.
//!
//! A rule becomes a `plan`, plans become instructions in `compile`, and `execute` runs those.
//! Once they have run for long enough, `jit` translates them to the processor's own.

mod choice;
mod compile;
mod effects;
mod execute;
mod fault;
mod frame;
mod intrinsic;
#[cfg_attr(not(native), path = "jit/absent.rs")]
mod jit;
mod memo;
mod native;
mod op;
mod perform;
mod plan;
mod program;
mod step_memo;
mod steps;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::mem::MaybeUninit;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use fault::{Failure, Fault};
pub(crate) use plan::{Collection, Piece, parts};
pub use steps::Visit;

use self::compile::{Compiler, Procedure};
use self::effects::Effects;
use self::execute::Exit;
use self::fault::Halt;
use crate::elaborate::core::{Core, Origin, Rule};
use crate::source::{Diagnostic, Sources};
use crate::syntax::tree::Tree;
use crate::term::builtins::Host;
use crate::term::{SymbolId, Term};

/// A definition with its inputs: all that the machines of several threads share.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The rules.
    pub core: Arc<Core>,
    /// The value of each configuration variable, by its name without the `$`.
    pub inputs: Vec<(String, Tree)>,
    /// The texts that the spans of both refer to.
    pub sources: Sources,
    /// Whether every rule is a step, even if some are in `group(transition)`.
    pub all_steps: bool,
    /// Raising this ends whatever a machine is doing with [`Fault::Stopped`].
    pub stop: Arc<AtomicBool>,
}

impl Instance {
    /// What a trace calls a rule: its label, or else where it stands.
    pub fn rule_name(&self, rule: RuleId) -> String {
        let rule = rule.rule(&self.core);
        let kind = match rule.origin {
            Origin::Heat => "heating",
            Origin::Cool => "cooling",
            Origin::Written | Origin::Generated => "rule",
        };
        match (&rule.label, self.sources.position(rule.span)) {
            (Some(label), _) => format!("{kind} [{label}]"),
            (None, Some((file, line, _))) => format!("{kind} at {file}:{line}"),
            (None, None) => format!("a generated {kind}"),
        }
    }
}

/// How a run picks among the enabled steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The first rule that matches.
    First,
    /// Any match, with equal probability.
    Random,
}

/// A rule of a [`Core`], by its list and its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RuleId {
    /// One of [`Core::steps`].
    Step(u32),
    /// One of [`Core::equations`].
    Equation(u32),
    /// One of [`Core::queries`].
    Query(u32),
}

impl RuleId {
    /// The rule itself.
    pub fn rule(self, core: &Core) -> &Rule {
        match self {
            RuleId::Step(index) => &core.steps[index as usize],
            RuleId::Equation(index) => &core.equations[index as usize],
            RuleId::Query(index) => &core.queries[index as usize],
        }
    }
}

/// Hears of each rule as it begins to apply, with the state if it is a rule that rewrites one.
pub type Observer = Box<dyn FnMut(RuleId, Option<&Term>)>;

/// One thread's evaluator for an [`Instance`]. It compiles rules as it comes to need them.
///
/// The terms that it is given must be of its own definition.
pub struct Machine {
    /// The world that hooks read and write.
    pub host: Host,
    /// Whether this is the one run that the user watches, in which `#print` prints. At first it is.
    pub is_single_run: bool,
    /// What `#warn` has said, for the caller to take. In a single run no message comes twice.
    pub warnings: Vec<Diagnostic>,

    instance: Arc<Instance>,
    other_stop: Option<Arc<AtomicBool>>,
    compiler: Compiler,
    jit: jit::Jit,
    entries: Option<steps::Entries>,
    has_transitions: bool,
    /// Whether any step can choose or be discarded.
    can_branch: bool,
    observer: Option<Observer>,

    stack: Vec<MaybeUninit<u64>>,
    /// A frame that starts past this needs a larger stack.
    stack_limit: *mut u64,
    /// The word of the state that functions read, which somebody else keeps alive.
    configuration: u64,
    fresh: i64,
    steps_left: u64,
    rules_applied: u64,
    calls_until_poll: i32,
    most_calls: Option<i32>,
    matches: execute::Matches,
    memo: memo::Memo,
    step_memo: step_memo::StepMemo,

    choices: choice::Choices,
    has_gone_back: bool,
    /// The state before the first choice of every run.
    opening: Option<Term>,
    abandoned: Option<Term>,
    inputs: Option<Term>,
    places: program::Places,
    warned: BTreeSet<Term>,
}

impl Machine {
    /// A machine with the seed 0.
    pub fn new(instance: Arc<Instance>, host: Host) -> Machine {
        let compiler = Compiler::new(instance.core.clone());
        let steps = &instance.core.steps;
        let branches =
            |rule| compiler.planner.effects.of_rule(rule).has(Effects::CHOOSES | Effects::DISCARDS);
        let mut machine = Machine {
            host,
            is_single_run: true,
            warnings: Vec::new(),
            has_transitions: !instance.all_steps && steps.iter().any(|rule| rule.is_transition),
            can_branch: steps.iter().any(branches),
            instance,
            other_stop: None,
            compiler,
            jit: jit::Jit::new(),
            entries: None,
            observer: None,
            stack: vec![MaybeUninit::new(0)],
            stack_limit: std::ptr::null_mut(),
            configuration: Term::EMPTY_K.word(),
            fresh: 0,
            steps_left: 0,
            rules_applied: 0,
            calls_until_poll: 0,
            most_calls: None,
            matches: execute::Matches::default(),
            memo: memo::Memo::default(),
            step_memo: step_memo::StepMemo::default(),
            choices: choice::Choices::new(),
            has_gone_back: false,
            opening: None,
            abandoned: None,
            inputs: None,
            places: program::Places::default(),
            warned: BTreeSet::new(),
        };
        let bottom = machine.bottom();
        machine.grow_stack(bottom).expect("an empty stack can grow");
        machine
    }

    /// What it runs.
    pub fn instance(&self) -> &Arc<Instance> {
        &self.instance
    }

    /// Sets the seed of all that is random from here on.
    pub fn seed(&mut self, seed: u64) {
        // Neighbouring seeds would otherwise start with similar numbers.
        self.choices.random.seed(xxhash_rust::xxh3::xxh3_64(&seed.to_le_bytes()));
        self.host.seed(seed);
    }

    /// Also stops when this flag is raised.
    pub fn watch(&mut self, stop: Arc<AtomicBool>) {
        self.other_stop = Some(stop);
    }

    /// Has each [`Machine::call`] stop after this many calls of its own. Such a machine is for
    /// calls only: it takes no steps.
    pub fn limit_calls(&mut self, most: u32) {
        self.most_calls = Some(i32::try_from(most).unwrap_or(i32::MAX).max(1));
    }

    /// Reports each rule from here on, which is slower.
    pub fn observe(&mut self, observer: Observer) {
        self.recompile().observed = true;
        self.observer = Some(observer);
    }

    /// Has [`Machine::successors`] remember each step by the cells that it touches, which pays in
    /// a search. It does nothing in a plain definition, whose steps are single rules.
    pub fn remember_steps(&mut self) {
        self.recompile().notes_touches = self.has_transitions;
    }

    fn recompile(&mut self) -> &mut Compiler {
        self.compiler = Compiler::new(self.instance.core.clone());
        self.jit.forget();
        self.entries = None;
        self.step_memo = step_memo::StepMemo::default();
        &mut self.compiler
    }

    /// How many rules have rewritten a state so far, eager ones included.
    pub fn rules_applied(&self) -> u64 {
        self.rules_applied
    }

    /// Where the search for an initial state last gave up. The parts that the discarding rule was
    /// rewriting may be `.K`.
    pub fn abandoned(&self) -> Option<&Term> {
        self.abandoned.as_ref()
    }

    /// Whether a symbol has any equation.
    pub fn is_defined(&self, symbol: SymbolId) -> bool {
        self.compiler.planner.equations.contains_key(&symbol)
    }

    /// Applies a symbol to arguments. Functions that read the configuration see `configuration`.
    ///
    /// # Panics
    /// If the number of arguments is not the symbol's.
    pub fn call(
        &mut self,
        symbol: SymbolId,
        arguments: Vec<Term>,
        configuration: &Term,
    ) -> Result<Term, Fault> {
        self.evaluate(symbol, arguments, configuration).map_err(Halt::into_fault)
    }

    fn evaluate(
        &mut self,
        symbol: SymbolId,
        arguments: Vec<Term>,
        configuration: &Term,
    ) -> Result<Term, Halt> {
        assert_eq!(arguments.len(), self.instance.core.signature[symbol].arguments.len());
        let entry = self.compiler.entry(Procedure::Apply(symbol));
        self.configuration = configuration.word();
        if let Some(most) = self.most_calls {
            self.calls_until_poll = most;
        }
        // SAFETY: a function's entry expects to own its arguments.
        unsafe {
            for (register, argument) in (0..).zip(arguments) {
                self.bottom().put(register, argument);
            }
            self.value_at(entry)
        }
    }

    /// # Safety
    /// The bottom frame holds what the code at `start` expects, and that code returns a value.
    unsafe fn value_at(&mut self, start: op::Label) -> Result<Term, Halt> {
        // SAFETY: as the caller promises.
        match unsafe { self.execute(start) }? {
            Exit::Returned(value) => Ok(value),
            Exit::Finished | Exit::Paused => unreachable!("only steps finish or pause"),
        }
    }

    /// Each way in which one of [`Core::queries`] matches a state: the values of its variables.
    ///
    /// # Panics
    /// If the term is not a state of this definition.
    pub fn matches(&mut self, query: usize, state: &Term) -> Result<Vec<Vec<Term>>, Fault> {
        let entry = self.compiler.entry(Procedure::Query(query));
        let matches = self.collect(entry, state)?;
        let values = |&found: &execute::Match| {
            self.restore(&matches, found);
            // SAFETY: the registers are those of the match, and `state` keeps them alive.
            let tuple = unsafe { self.value_at(found.action) }.map_err(Halt::into_fault)?;
            Ok(tuple.arguments().to_vec())
        };
        let all = matches.all.iter().map(values).collect();
        self.matches = matches;
        all
    }

    /// Step code reads a state's slots without looking at its head.
    #[inline]
    fn check_state(&self, state: &Term) {
        let core = &self.instance.core;
        let slots = core.signature[core.top].arguments.len();
        assert!(
            state.head() == core.top && state.arguments().len() == slots,
            "the term is not a state"
        );
    }

    fn is_stopped(&self) -> bool {
        self.other_stop.iter().chain([&self.instance.stop]).any(|stop| stop.load(Ordering::Relaxed))
    }
}
