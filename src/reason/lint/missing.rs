//! Calls of a `total` function to which none of its equations applies.

use std::ops::ControlFlow;

use crate::reason::cases::{Case, open_cases};
use crate::reason::samples::Tester;
use crate::source::Diagnostic;
use crate::term::{SymbolId, Term};

const ATTEMPTS: u32 = 100;
/// How many cases are tried on samples, for one function.
const MOST_TRIED: usize = 500;
/// How many missing cases are listed, for one function.
const MOST_LISTED: usize = 4;

impl Tester<'_> {
    pub(super) fn incompleteness(&mut self, symbol: SymbolId) -> Option<Diagnostic> {
        let (theory, declared) = (self.theory, &self.theory.signature[symbol]);
        let is_claimed = theory.is_function(symbol)
            && theory.is_declared_total(symbol)
            && !declared.attributes.has("no-evaluators");
        let missing = is_claimed.then(|| self.missing_cases(symbol))?;
        let mut calls = missing.iter().map(|it| format!("`{}`", theory.show_call(symbol, it)));
        let (name, first) = (theory.show_symbol(symbol), calls.next()?);
        let message = format!("`{name}` is total, but no equation applies to {first}");
        let mut warning = Diagnostic::warning(declared.span, message);
        warning.notes.extend(calls.map(|call| format!("nor to {call}")));
        Some(warning)
    }

    /// Some arguments to which no equation of a function applies, each of another shape.
    pub fn missing_cases(&mut self, symbol: SymbolId) -> Vec<Vec<Term>> {
        let (theory, equations) = (self.theory, self.theory.equations_of(symbol));
        let (mut missing, mut tried) = (vec![], 0);
        if theory.signature[symbol].hook().is_some() {
            return missing;
        }
        let clauses = Vec::from_iter(equations.iter().map(|&index| &theory.equations[index]));
        let whole = Case { left: theory.general(symbol), condition: None };
        _ = open_cases(theory, &whole, &clauses, &mut |Case { left, .. }, near| {
            if !self.can_make(left) {
                return ControlFlow::Continue(());
            }
            let context = near.iter().flat_map(|it| it.condition.iter().chain([&it.left]));
            let witness = self.search(left, context, ATTEMPTS, |oracle, assignment| {
                let arguments = oracle.evaluate_all(&left.parts, assignment)?;
                for &equation in equations {
                    if oracle.applies(equation, &arguments)? {
                        return Ok(None);
                    }
                }
                Ok(Some(arguments))
            });
            missing.extend(witness.filter(|it| !missing.contains(it)));
            tried += 1;
            match missing.len() == MOST_LISTED || tried == MOST_TRIED {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        missing
    }
}
