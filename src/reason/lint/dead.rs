//! Rules that can never apply: their condition is never true, or rules that go first take all that
//! they match.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use crate::elaborate::core::Origin;
use crate::reason::cases::{Case, open_cases};
use crate::reason::clause::Clause;
use crate::reason::form::Form;
use crate::reason::graph::are_contradictory;
use crate::reason::theory::{Purity, Theory};
use crate::reason::unify::{Unifier, cover};
use crate::source::{Diagnostic, Span};

/// How many of the rules that go first are pointed at.
const MOST_LABELS: usize = 3;

/// Why a clause never applies.
enum Cause {
    Condition,
    /// Rules at these places go first.
    Shadowed(BTreeSet<Span>),
    Hook,
}

pub fn rules(theory: &Theory) -> Vec<Diagnostic> {
    let core = theory.subject.core;
    let mut verdicts = vec![];
    for (index, clause) in theory.equations.iter().enumerate() {
        let Some(symbol) = clause.left.head.symbol() else { continue };
        // An `anywhere` rule also serves the overloads, and a macro the patterns of other rules.
        let earlier = theory.equations_of(symbol).iter().take_while(|&&it| it != index);
        let earlier = earlier.filter(|_| theory.is_function(symbol));
        verdicts.push(match theory.hook(symbol) {
            "" => (clause, cause(theory, clause, earlier.map(|&it| &theory.equations[it]))),
            _ => (clause, Some(Cause::Hook)),
        });
    }
    let steps = Vec::from_iter(core.steps.iter().map(|rule| theory.clause(rule)));
    // A step that can be discarded leaves the way open for others.
    let is_sure = |it: &&Clause| theory.purity_of(&it.rule.right) != Purity::Impure;
    let sure = Vec::from_iter(steps.iter().filter(is_sure));
    for clause in &steps {
        let goes_first = |it: &&Clause| {
            it.rule.priority < clause.rule.priority
                && it.rule.is_transition == clause.rule.is_transition
        };
        verdicts.push((clause, cause(theory, clause, sure.iter().copied().filter(goes_first))));
    }
    // A rule with `#Or` is several clauses, and is dead only if all of them are.
    let alive = verdicts.iter().filter(|(_, cause)| cause.is_none());
    let alive = BTreeSet::from_iter(alive.map(|(clause, _)| clause.rule.span));
    verdicts.retain(|(it, _)| it.rule.origin == Origin::Written && !alive.contains(&it.rule.span));
    verdicts.into_iter().filter_map(|(it, cause)| Some(warning(it.rule.span, cause?))).collect()
}

fn cause<'c>(
    theory: &Theory,
    clause: &Clause,
    earlier: impl Iterator<Item = &'c Clause<'c>>,
) -> Option<Cause> {
    let is_steady = |it: &Clause| theory.purity_of_match(it.rule) != Purity::Impure;
    if clause.rule.origin != Origin::Written || !is_steady(clause) {
        return None;
    }
    if clause.condition.iter().any(|it| are_contradictory(theory, &[(it.clone(), true)])) {
        return Some(Cause::Condition);
    }
    let meets = |it: &Clause| Unifier::of(theory, [&it.left, &clause.left], true).is_some();
    let earlier = Vec::from_iter(earlier.filter(|it| it.is_exact && meets(it) && is_steady(it)));
    (!earlier.is_empty()).then_some(())?;
    let whole = Case { left: clause.left.clone(), condition: clause.condition.clone() };
    let all_taken = open_cases(theory, &whole, &earlier, &mut |case, near| {
        let failed = |it: &&Clause| -> Option<(Form, bool)> {
            let bound = cover(theory, &it.left, &case.left)?;
            Some((it.condition.as_ref()?.substitute(&bound), false))
        };
        let own = case.condition.iter().map(|it| (it.clone(), true));
        let facts = Vec::from_iter(own.chain(near.iter().filter_map(failed)));
        match !facts.is_empty() && are_contradictory(theory, &facts) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    });
    all_taken
        .is_continue()
        .then(|| Cause::Shadowed(earlier.iter().map(|it| it.rule.span).collect()))
}

fn warning(span: Span, cause: Cause) -> Diagnostic {
    let because =
        |reason| Diagnostic::warning(span, format!("this rule can never apply: {reason}"));
    match cause {
        Cause::Condition => because("its condition is never true"),
        Cause::Hook => because("the function's hook evaluates it"),
        Cause::Shadowed(spans) => {
            let others = spans.into_iter().filter(|&it| it != span && it != Span::NOWHERE);
            let warning = because("other rules take all that it matches");
            others
                .take(MOST_LABELS)
                .fold(warning, |it, span| it.with_label(span, "this goes first"))
        }
    }
}
