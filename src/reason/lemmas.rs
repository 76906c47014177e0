//! What a definition claims without proof: `simplification` rules and `total` functions. Each
//! claim is tried on samples before a proof may rest on it.

use super::clause::Clause;
use super::form::Form;
use super::oracle::Absence;
use super::samples::Tester;
use crate::source::Diagnostic;
use crate::term::SymbolId;

const ATTEMPTS: u32 = 100;

/// What the samples say of a `simplification`.
pub enum Standing {
    Unrefuted,
    /// Its sides agree where the left has a value, but the right can have one where the left has not.
    Partial,
    /// The right side can fail where the left has a value.
    Lossy,
    /// Its sides can have different values, as this warning shows.
    False(Diagnostic),
}

impl Tester<'_> {
    pub fn try_lemma(&mut self, lemma: &Clause) -> Standing {
        let (theory, mut standing) = (self.theory, Standing::Unrefuted);
        let Some(right) = lemma.right.as_ref().filter(|_| lemma.is_exact) else { return standing };
        let refutation = self.search(&lemma.left, lemma.forms(), ATTEMPTS, |oracle, assignment| {
            if !oracle.holds(lemma.condition.as_ref(), assignment) {
                return Ok(None);
            }
            let values = [&lemma.left, right].map(|side| oracle.evaluate(side, assignment));
            match values {
                [Err(Absence::Unknown), _] | [_, Err(Absence::Unknown)] => Err(Absence::Unknown)?,
                [Ok(_), Err(_)] => standing = Standing::Lossy,
                [Err(_), Ok(_)] if matches!(standing, Standing::Unrefuted) => {
                    standing = Standing::Partial;
                }
                [Ok(ref one), Ok(ref other)] if one != other => {
                    let form = |(name, value)| Some((name, theory.form_of(&value, &mut 200)?));
                    let chosen = assignment.clone().into_iter().filter_map(form).collect();
                    return Ok(Some((lemma.left.substitute(&chosen), values)));
                }
                _ => {}
            }
            Ok(None)
        });
        let Some((witness, values)) = refutation else { return standing };
        let [value, claimed] = values.each_ref().map(|value| theory.show_value(value));
        let witness = theory.show(&witness, &Default::default());
        let message = format!("this simplification disagrees with the equations on `{witness}`");
        let note = format!("it gives {claimed}, but they give {value}");
        Standing::False(Diagnostic::warning(lemma.rule.span, message).with_note(note))
    }

    /// Whether some call of a function is found to fail.
    pub fn can_fail(&mut self, function: SymbolId) -> bool {
        let (theory, call) = (self.theory, self.theory.general(function));
        let clauses = theory.equations_of(function).iter().map(|&it| &theory.equations[it]);
        let context: Vec<&Form> = clauses.flat_map(Clause::forms).collect();
        let failure = self.search(&call, context, ATTEMPTS, |oracle, assignment| {
            match oracle.evaluate(&call, assignment) {
                Err(Absence::Undefined) => Ok(Some(())),
                value => value.map(|_| None),
            }
        });
        failure.is_some() || !self.missing_cases(function).is_empty()
    }
}
