//! Splits a term with variables into the cases that some left sides tell apart.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::clause::Clause;
use super::form::{Form, Head, Name, Substitution};
use super::theory::Theory;
use super::unify::{Unifier, cover};
use crate::term::{CollectionKind, SortId, SymbolKind};

/// How many cases are looked at for one question.
const MOST_CASES: usize = 20_000;

/// Forms whose instances are together all the values of a sort. A variable among them stands for
/// the tokens or builtin values of its sort.
pub fn alternatives(theory: &Theory, sort: SortId) -> Vec<Form> {
    let mut all = vec![];
    for &head in theory.heads(sort) {
        let own = theory.signature[head].sort;
        let is_list = theory.signature[own].collection() == Some(CollectionKind::List);
        let list = || {
            let first = theory.general(theory.builder_of(own, "element")?);
            Some([theory.join(own, [])?, theory.join(own, [first, theory.variable(own)])?])
        };
        match (theory.signature[head].kind, is_list.then(list).flatten()) {
            (SymbolKind::Value, Some(both)) => all.extend(both),
            (SymbolKind::Value, None) if own == SortId::BOOL => {
                all.extend([false, true].map(|value| Head::truth(value).of([])));
            }
            (SymbolKind::Value, None) => all.push(theory.variable(own)),
            _ => all.push(theory.general(head)),
        }
    }
    all
}

/// A left side with its condition, narrowed to some of its instances.
pub struct Case {
    pub left: Form,
    pub condition: Option<Form>,
}

/// Hears of a case that no clause is sure to take, and of the clauses that may.
pub type Visitor<'v> = dyn FnMut(&Case, &[&Clause]) -> ControlFlow<()> + 'v;

/// Visits the cases within one that the clauses leave open. It breaks off if the visitor does, or
/// if there are too many.
pub fn open_cases(
    theory: &Theory,
    case: &Case,
    clauses: &[&Clause],
    visit: &mut Visitor,
) -> ControlFlow<()> {
    Splitter { theory, settled: FxHashSet::default(), room: MOST_CASES }.split(case, clauses, visit)
}

struct Splitter<'a> {
    theory: &'a Theory<'a>,
    /// The variables that are split no further.
    settled: FxHashSet<Name>,
    room: usize,
}

impl Splitter<'_> {
    fn split(&mut self, case: &Case, clauses: &[&Clause], visit: &mut Visitor) -> ControlFlow<()> {
        let theory = self.theory;
        let Some(room) = self.room.checked_sub(1) else { return ControlFlow::Break(()) };
        self.room = room;
        let meets = |it: &&Clause| Unifier::of(theory, [&it.left, &case.left], true).is_some();
        let clauses = Vec::from_iter(clauses.iter().copied().filter(meets));
        let takes = |it: &&Clause| {
            it.is_exact && it.condition.is_none() && cover(theory, &it.left, &case.left).is_some()
        };
        if clauses.iter().any(takes) {
            return ControlFlow::Continue(());
        }
        let Some((name, sort)) =
            clauses.iter().find_map(|it| self.told_apart(&it.left, &case.left))
        else {
            return visit(case, &clauses);
        };
        let alternatives = alternatives(theory, sort);
        // A sort with no values is waiting for another module to give it some.
        if alternatives.is_empty() {
            return visit(case, &clauses);
        }
        alternatives.into_iter().try_for_each(|alternative| {
            if let Head::Variable(name, _) = alternative.head {
                self.settled.insert(name);
            }
            let choice = Substitution::from_iter([(name, alternative)]);
            let condition = case.condition.as_ref().map(|it| it.substitute(&choice));
            self.split(&Case { left: case.left.substitute(&choice), condition }, &clauses, visit)
        })
    }

    /// A variable of the case of which the pattern matches only some values.
    fn told_apart(&self, pattern: &Form, case: &Form) -> Option<(Name, SortId)> {
        let is_call =
            |form: &Form| form.head.symbol().is_some_and(|it| self.theory.is_function(it));
        pattern.parts.iter().zip(&case.parts).find_map(|(pattern, case)| {
            match (&pattern.head, &case.head) {
                (_, Head::Variable(name, _)) if self.settled.contains(name) => None,
                (&Head::Variable(_, wanted), &Head::Variable(name, sort)) => {
                    (!self.theory.signature.is_subsort(sort, wanted)).then_some((name, sort))
                }
                (_, &Head::Variable(name, sort)) => Some((name, sort)),
                (one, other) if is_call(pattern) && one != other => None,
                _ => self.told_apart(pattern, case),
            }
        })
    }
}
