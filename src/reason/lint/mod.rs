//! Faults among a definition's rules. Nothing is reported on suspicion: an overlap and a missing
//! case come with a term that the machine has evaluated, and a dead rule with a proof.

mod dead;
mod missing;
mod overlap;

use super::Subject;
use super::lemmas::Standing;
use super::samples::Tester;
use super::theory::Theory;
use crate::source::Diagnostic;

/// The warnings about a definition, in the order of their places.
pub fn lint(subject: &Subject) -> Vec<Diagnostic> {
    let theory = &Theory::new(subject);
    let mut tester = Tester::new(theory);
    let mut warnings = vec![];
    for (symbol, _) in theory.signature.symbols() {
        warnings.extend(tester.overlaps(symbol));
        warnings.extend(tester.incompleteness(symbol));
    }
    for rule in &subject.core.simplifications {
        if let Standing::False(warning) = tester.try_lemma(&theory.clause(rule)) {
            warnings.push(warning);
        }
    }
    warnings.extend(dead::rules(theory));
    // One warning a rule is enough, and an overlap says more than that the rule is dead.
    warnings.sort_by_key(|warning| warning.span);
    warnings.dedup_by_key(|warning| warning.span);
    warnings
}
