//! Equations of one priority that apply to the same term, and give different results.

use crate::elaborate::core::Origin;
use crate::reason::clause::Clause;
use crate::reason::oracle::Absence;
use crate::reason::samples::Tester;
use crate::reason::theory::Purity;
use crate::reason::unify::{Unifier, agrees};
use crate::source::Diagnostic;
use crate::term::SymbolId;

const ATTEMPTS: u32 = 80;

impl Tester<'_> {
    /// A warning for each equation of a symbol that disagrees with an earlier one.
    pub(super) fn overlaps(&mut self, symbol: SymbolId) -> Vec<Diagnostic> {
        let theory = self.theory;
        let mut equations = theory.equations_of(symbol).to_vec();
        equations.retain(|&index| {
            let rule = theory.equations[index].rule;
            rule.origin == Origin::Written
                && !theory.is_macro(symbol)
                && theory.purity_of_match(rule) == Purity::Closed
        });
        let mut warnings = vec![];
        for (at, &later) in equations.iter().enumerate() {
            let mut earlier = equations[..at].iter();
            warnings
                .extend(earlier.find_map(|&earlier| self.disagreement(symbol, [earlier, later])));
        }
        warnings
    }

    fn disagreement(&mut self, symbol: SymbolId, pair: [usize; 2]) -> Option<Diagnostic> {
        let theory = self.theory;
        let [earlier, later] = pair.map(|index| &theory.equations[index]);
        let priority = later.rule.priority;
        if earlier.rule.priority != priority || earlier.rule.span == later.rule.span {
            return None;
        }
        let common = |pairs_elements| {
            let unifier = Unifier::of(theory, [&earlier.left, &later.left], pairs_elements)?;
            Some(unifier.resolve(&earlier.left))
        };
        let mut shapes = Vec::from_iter([true, false].into_iter().filter_map(common));
        shapes.dedup();
        shapes.retain(|shape| self.can_make(shape) && !agrees(theory, earlier, later));
        let all = theory.equations_of(symbol).iter().copied();
        let before = all.take_while(|&it| theory.equations[it].rule.priority < priority);
        let (arguments, values) = shapes.iter().find_map(|shape| {
            let context = [earlier, later].into_iter().flat_map(Clause::forms);
            self.search(shape, context, ATTEMPTS, |oracle, assignment| {
                let arguments = oracle.evaluate_all(&shape.parts, assignment)?;
                let wanted = pair.map(|it| (it, true)).into_iter();
                for (equation, must_apply) in wanted.chain(before.clone().map(|it| (it, false))) {
                    if oracle.applies(equation, &arguments)? != must_apply {
                        return Ok(None);
                    }
                }
                let values = pair.map(|equation| oracle.gives(equation, &arguments));
                if values.contains(&Err(Absence::Unknown)) {
                    return Err(Absence::Unknown);
                }
                Ok((values[0] != values[1]).then_some((arguments, values)))
            })
        })?;
        let [first, second] = values.each_ref().map(|value| theory.show_value(value));
        let call = theory.show_call(symbol, &arguments);
        let warning =
            Diagnostic::warning(later.rule.span, format!("two equations disagree on `{call}`"));
        let advice = "a `requires`, `[owise]` or `[priority(N)]` says which one is meant";
        Some(
            (warning.with_label(earlier.rule.span, format!("this earlier one gives {first}")))
                .with_note(format!("the later one gives {second}"))
                .with_note(advice),
        )
    }
}
