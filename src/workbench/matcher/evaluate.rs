//! The value of a part of a rule, with the machine for its functions.

use crate::elaborate::core::{Core, Pattern};
use crate::machine::{Failure, Fault, Machine};
use crate::source::Span;
use crate::term::{Signature, SymbolId, SymbolKind, Term, builtins};

pub struct Evaluator<'a> {
    pub signature: &'a Signature,
    pub top: SymbolId,
    pub machine: Machine,
    /// What the functions that read the configuration see.
    pub configuration: Term,
}

fn undefined(message: impl Into<String>) -> Fault {
    Fault::Error(Box::new(Failure { message: message.into(), span: Span::NOWHERE, call: None }))
}

impl<'a> Evaluator<'a> {
    pub fn new(core: &'a Core, machine: Machine, configuration: Term) -> Evaluator<'a> {
        Evaluator { signature: &core.signature, top: core.top, machine, configuration }
    }

    pub fn value(&mut self, pattern: &Pattern, bindings: &[Option<Term>]) -> Result<Term, Fault> {
        let signature = self.signature;
        match pattern {
            Pattern::Variable(id) => {
                let value = bindings.get(id.0 as usize).cloned().flatten();
                value.ok_or_else(|| undefined("matching does not bind one of its variables"))
            }
            Pattern::Token(sort, text) => {
                builtins::literal(signature, *sort, text).map_err(|why| undefined(why.to_string()))
            }
            Pattern::Apply(symbol, arguments) => self.application(*symbol, arguments, bindings),
            Pattern::Sequence(items, rest) => {
                let items = self.values(items, bindings)?;
                let rest =
                    rest.as_ref().map_or(Ok(Term::EMPTY_K), |it| self.value(it, bindings))?;
                Ok(items.into_iter().rfold(rest, |rest, item| Term::sequence(item, rest)))
            }
            Pattern::Append(front, rest) => {
                let items: Vec<Term> = self.value(front, bindings)?.items().cloned().collect();
                let rest = self.value(rest, bindings)?;
                Ok(items.into_iter().rfold(rest, |rest, item| Term::sequence(item, rest)))
            }
            Pattern::If(branches) => {
                let is_true = self.value(&branches[0], bindings)?.is_true();
                self.value(&branches[if is_true { 1 } else { 2 }], bindings)
            }
            Pattern::IsSort(sort, tested) => {
                let own = signature.sort_of(&self.value(tested, bindings)?);
                Ok(Term::bool(signature.is_subsort(own, *sort)))
            }
            Pattern::Let(variable, value, body) => {
                let mut inner = bindings.to_vec();
                inner[variable.0 as usize] = Some(self.value(value, bindings)?);
                self.value(body, &inner)
            }
            Pattern::Configuration => Ok(self.configuration.clone()),
            Pattern::Both(..) | Pattern::Fresh => Err(undefined("only a step can evaluate it")),
        }
    }

    pub fn values(
        &mut self,
        all: &[Pattern],
        bindings: &[Option<Term>],
    ) -> Result<Vec<Term>, Fault> {
        all.iter().map(|pattern| self.value(pattern, bindings)).collect()
    }

    fn application(
        &mut self,
        symbol: SymbolId,
        arguments: &[Pattern],
        bindings: &[Option<Term>],
    ) -> Result<Term, Fault> {
        let declared = &self.signature[symbol];
        // The value of the first operand that decides the result, and that result.
        let shortcut = match declared.hook() {
            Some("BOOL.and" | "BOOL.andThen") => Some((false, false)),
            Some("BOOL.or" | "BOOL.orElse") => Some((true, true)),
            Some("BOOL.implies") => Some((false, true)),
            _ => None,
        };
        if let (Some((deciding, result)), [first, second]) = (shortcut, arguments) {
            let decides = self.value(first, bindings)?.is_true() == deciding;
            return if decides { Ok(Term::bool(result)) } else { self.value(second, bindings) };
        }
        let values = self.values(arguments, bindings)?;
        if declared.kind == SymbolKind::Function || self.machine.is_defined(symbol) {
            self.machine.call(symbol, values, &self.configuration)
        } else {
            Ok(self.signature.construct(symbol, values))
        }
    }
}
