//! Asks the machine about particular terms, so that a witness means what it would in a run.

use std::io;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clause::parts;
use super::form::{Form, Head, Name};
use super::theory::{Purity, Theory};
use crate::elaborate::core::{Core, Pattern, Rule, Variable, VariableId};
use crate::machine::{Fault, Instance, Machine};
use crate::term::builtins::{Host, literal};
use crate::term::{Item, SortId, Symbol, SymbolId, SymbolKind, Term};

/// How many calls an evaluation may make. A made-up argument often starts one that never ends.
const FEW_CALLS: u32 = 2_000;
/// The same for a term that the user wrote.
const MANY_CALLS: u32 = 200_000;
/// How many evaluations may run through [`MANY_CALLS`] before all get [`FEW_CALLS`].
const PATIENCE: u32 = 2;

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Absence {
    /// The evaluation fails.
    Undefined,
    /// It took too long, or cannot be done outside a run.
    Unknown,
}

pub type Value = Result<Term, Absence>;
pub type Assignment = FxHashMap<Name, Term>;

pub struct Oracle<'a> {
    theory: &'a Theory<'a>,
    machine: Machine,
    /// For each equation, two functions that have it alone: whether it applies, and what it gives.
    probes: Vec<Option<[SymbolId; 2]>>,
    patience: u32,
}

impl<'a> Oracle<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Oracle<'a> {
        let mut core = theory.subject.core.clone();
        let probes = theory.equations.iter().map(|it| add_probes(theory, &mut core, it.rule));
        let probes = probes.collect();
        let instance = Instance {
            core: Arc::new(core),
            inputs: vec![],
            sources: theory.subject.sources.clone(),
            all_steps: false,
            stop: Arc::default(),
        };
        let mut host = Host::new(io::empty(), io::sink(), io::sink());
        host.io = false;
        let mut machine = Machine::new(Arc::new(instance), host);
        machine.limit_calls(FEW_CALLS);
        Oracle { theory, machine, probes, patience: PATIENCE }
    }

    /// Does an evaluation that is worth more time.
    pub fn patiently(&mut self, evaluate: impl FnOnce(&mut Self) -> Value) -> Value {
        self.machine.limit_calls(if self.patience > 0 { MANY_CALLS } else { FEW_CALLS });
        let value = evaluate(self);
        self.machine.limit_calls(FEW_CALLS);
        self.patience = self.patience.saturating_sub((value == Err(Absence::Unknown)).into());
        value
    }

    fn call(&mut self, symbol: SymbolId, arguments: Vec<Term>) -> Value {
        let signature = &self.machine.instance().core.signature;
        // Compiled code trusts the sorts of its arguments.
        let fits = |(argument, &sort): (&Term, &SortId)| match sort {
            SortId::K => argument.is_computation(),
            _ if signature[sort].is_parameter => true,
            _ => signature.is_subsort(signature.sort_of(argument), sort),
        };
        if !arguments.iter().zip(&signature[symbol].arguments).all(fits) {
            return Err(Absence::Unknown);
        }
        self.machine.call(symbol, arguments, &Term::EMPTY_K).map_err(|fault| match fault {
            Fault::Stopped => Absence::Unknown,
            _ => Absence::Undefined,
        })
    }

    /// Whether an equation applies to some arguments. If that depends on more than these, whether
    /// it might.
    pub fn applies(&mut self, equation: usize, arguments: &[Term]) -> Result<bool, Absence> {
        let [applies, _] = self.probes[equation].ok_or(Absence::Unknown)?;
        Ok(self.call(applies, arguments.to_vec())?.is_true())
    }

    /// What an equation gives for arguments to which it applies.
    pub fn gives(&mut self, equation: usize, arguments: &[Term]) -> Value {
        let (theory, rule) = (self.theory, self.theory.equations[equation].rule);
        let purity = theory.purity_of_match(rule).max(theory.purity_of(&rule.right));
        let probes = self.probes[equation].filter(|_| purity == Purity::Closed);
        self.call(probes.ok_or(Absence::Unknown)?[1], arguments.to_vec())
    }

    /// The value of a head for the values of all its operands.
    pub fn apply(&mut self, head: &Head, operands: Vec<Term>) -> Value {
        let (theory, signature) = (self.theory, self.theory.signature);
        match (head, &operands[..]) {
            (Head::Literal(sort, text), _) => {
                literal(signature, *sort, text).map_err(|_| Absence::Unknown)
            }
            (&Head::Apply(symbol), _) if theory.is_free(symbol) => {
                Ok(signature.construct(symbol, operands))
            }
            (&Head::Apply(symbol), _) if theory.purity(symbol) == Purity::Closed => {
                self.call(symbol, operands)
            }
            (Head::Equal, [first, second]) => Ok(Term::bool(first == second)),
            (Head::IsSort(sort), [only]) => {
                Ok(Term::bool(signature.is_subsort(signature.sort_of(only), *sort)))
            }
            (Head::Append, [front, back]) => {
                let items = Vec::from_iter(front.items().cloned());
                Ok(items.into_iter().rfold(back.clone(), |rest, item| Term::sequence(item, rest)))
            }
            _ => Err(Absence::Unknown),
        }
    }

    pub fn evaluate(&mut self, form: &Form, assignment: &mut Assignment) -> Value {
        match (&form.head, &form.parts[..], self.theory.shortcut(&form.head)) {
            (Head::Variable(name, _), ..) => assignment.get(name).cloned().ok_or(Absence::Unknown),
            (Head::If, [test, yes, no], _) => {
                let branch = if self.evaluate(test, assignment)?.is_true() { yes } else { no };
                self.evaluate(branch, assignment)
            }
            (Head::Let(name), [value, body], _) => {
                let value = self.evaluate(value, assignment)?;
                assignment.insert(*name, value);
                self.evaluate(body, assignment)
            }
            (_, [first, second], Some((decisive, result))) => {
                if self.evaluate(first, assignment)?.is_true() == decisive {
                    return Ok(Term::bool(result));
                }
                self.evaluate(second, assignment)
            }
            (head, parts, _) => {
                let operands = self.evaluate_all(parts, assignment)?;
                self.apply(head, operands)
            }
        }
    }

    pub fn evaluate_all(
        &mut self,
        forms: &[Form],
        assignment: &mut Assignment,
    ) -> Result<Vec<Term>, Absence> {
        forms.iter().map(|form| self.evaluate(form, assignment)).collect()
    }

    /// Whether a condition, if there is one, is true.
    pub fn holds(&mut self, condition: Option<&Form>, assignment: &mut Assignment) -> bool {
        condition.is_none_or(|it| self.evaluate(it, assignment) == Ok(Term::TRUE))
    }
}

/// There are none if the signature is full, or if even the left side needs more than arguments.
fn add_probes(theory: &Theory, core: &mut Core, rule: &Rule) -> Option<[SymbolId; 2]> {
    let Pattern::Apply(head, arguments) = &rule.left else { return None };
    parts(&rule.left).iter().all(|it| theory.purity_of(it) == Purity::Closed).then_some(())?;
    let declared = &theory.signature[*head];
    let [applies, gives] = [SortId::BOOL, declared.sort].map(|sort| {
        let items = Item::call("#probe", &declared.arguments);
        core.signature.add_symbol(Symbol::new("#probe", sort, items, SymbolKind::Function)).ok()
    });
    let (applies, gives) = (applies?, gives?);
    let is_closed = theory.purity_of_match(rule) == Purity::Closed;
    let truth = |value: bool| Pattern::Token(SortId::BOOL, value.to_string());
    let left = |symbol| Pattern::Apply(symbol, arguments.clone());
    let condition = rule.condition.clone().filter(|_| is_closed);
    let alone = Rule { priority: 0, configuration: None, condition, ..rule.clone() };
    let mut otherwise = Rule { priority: 1, condition: None, right: truth(false), ..alone.clone() };
    otherwise.left = Pattern::Apply(applies, wildcards(&mut otherwise, arguments.len()));
    let answer = Rule { left: left(applies), right: truth(true), ..alone.clone() };
    core.equations.extend([answer, otherwise]);
    core.equations.extend(is_closed.then(|| Rule { left: left(gives), ..alone }));
    Some([applies, gives])
}

/// Gives a rule these many variables in place of its own, each of which matches anything.
fn wildcards(rule: &mut Rule, count: usize) -> Vec<Pattern> {
    rule.variables = vec![Variable { name: "_".into(), sort: SortId::K }; count];
    (0..count as u32).map(|index| Pattern::Variable(VariableId(index))).collect()
}
