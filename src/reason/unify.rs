//! How two left sides lie to each other: whether they overlap, and whether one covers the other.

use super::clause::Clause;
use super::form::{Form, Head, Name, Substitution};
use super::theory::{Piece, Theory};
use crate::term::{CollectionKind, SortId, SymbolId};

/// Finds terms that two patterns both match. Collections, overloads and unrelated sorts can meet
/// in many ways, of which it takes one, so what it finds needs confirming.
pub struct Unifier<'a> {
    theory: &'a Theory<'a>,
    bound: Substitution,
    /// Whether the elements of two collections are taken to be the same ones, where they can be.
    pairs_elements: bool,
    /// Whether every common term is an instance of what was found.
    is_exact: bool,
}

impl<'a> Unifier<'a> {
    pub fn of(theory: &'a Theory<'a>, sides: [&Form; 2], pairs_elements: bool) -> Option<Self> {
        let bound = Substitution::default();
        let mut unifier = Unifier { theory, bound, pairs_elements, is_exact: true };
        unifier.unify_parts(sides[0], sides[1]).then_some(unifier)
    }

    pub fn resolve(&self, form: &Form) -> Form {
        match form.head {
            Head::Variable(name, _) if self.bound.contains_key(&name) => {
                self.resolve(&self.bound[&name])
            }
            _ => form.map(|part| self.resolve(part)),
        }
    }

    fn unify_parts(&mut self, first: &Form, second: &Form) -> bool {
        first.parts.iter().zip(&second.parts).all(|(one, other)| self.unify(one, other))
    }

    fn unify(&mut self, first: &Form, second: &Form) -> bool {
        let theory = self.theory;
        for (form, other) in [(first, second), (second, first)] {
            if let Head::Variable(name, _) = form.head
                && let Some(value) = self.bound.get(&name).cloned()
            {
                return self.unify(&value, other);
            }
        }
        match (&first.head, &second.head) {
            (&Head::Variable(name, sort), &Head::Variable(other, lower)) => {
                name == other
                    || match theory.signature.is_subsort(lower, sort) {
                        true => self.bind(name, sort, second),
                        false => self.bind(other, lower, first),
                    }
            }
            (&Head::Variable(name, sort), _) => self.bind(name, sort, second),
            (_, &Head::Variable(name, sort)) => self.bind(name, sort, first),
            (&Head::Apply(one), &Head::Apply(other))
                if !theory.is_function(one) && !theory.is_function(other) =>
            {
                self.is_exact &= one == other;
                theory.are_related(one, other) && self.unify_parts(first, second)
            }
            (Head::Literal(..), Head::Literal(..)) => first == second,
            (one, other) => {
                self.is_exact = false;
                let is_call = |head: &Head| {
                    head.symbol().is_some_and(|it| theory.is_function(it))
                        && theory.builder(head).is_none()
                };
                match (theory.builder(one), theory.builder(other), one.symbol()) {
                    (Some((kind, _)), Some((same, _)), Some(symbol)) if kind == same => {
                        self.unify_collections(theory.signature[symbol].sort, [first, second])
                    }
                    _ => is_call(one) || is_call(other),
                }
            }
        }
    }

    fn bind(&mut self, name: Name, sort: SortId, value: &Form) -> bool {
        let value = self.resolve(value);
        let is_bound = !value.mentions(name) && self.narrow(&value, sort);
        self.bound.extend(is_bound.then_some((name, value)));
        is_bound
    }

    /// Keeps those instances of a form that are of a sort.
    fn narrow(&mut self, form: &Form, sort: SortId) -> bool {
        let (theory, signature) = (self.theory, self.theory.signature);
        match form.head {
            Head::Literal(own, _) => signature.is_subsort(own, sort),
            Head::Variable(_, own) if signature.is_subsort(own, sort) => true,
            Head::Apply(symbol) if signature.is_subsort(signature[symbol].sort, sort) => true,
            Head::Variable(name, own) => {
                self.is_exact = false;
                let common = theory.below(own).intersection(theory.below(sort));
                let common = common.map(|index| SortId(index as u16));
                let widest = common.max_by_key(|&it| theory.heads(it).len());
                widest.map(|it| self.bound.insert(name, theory.variable(it))).is_some()
            }
            Head::Apply(symbol) if !theory.is_function(symbol) => {
                self.is_exact = false;
                let fitting = |it: &SymbolId| signature.is_subsort(signature[*it].sort, sort);
                let lower = theory.family(symbol).filter(fitting).last();
                lower.is_some_and(|it| self.unify_parts(form, &theory.general(it)))
            }
            _ => false,
        }
    }

    fn unify_collections(&mut self, sort: SortId, sides: [&Form; 2]) -> bool {
        let (theory, sides) = (self.theory, sides.map(|side| self.resolve(side)));
        let [mut first, mut second] = sides.each_ref().map(|side| theory.pieces(side));
        if theory.signature[sort].collection() == Some(CollectionKind::List) {
            for _end in 0..2 {
                while let (Some(Piece::Element(one)), Some(Piece::Element(other))) =
                    (first.last(), second.last())
                {
                    if !self.unify_parts(one, other) {
                        return false;
                    }
                    _ = (first.pop(), second.pop());
                }
                _ = (first.reverse(), second.reverse());
            }
        } else if self.pairs_elements {
            first.retain(|piece| {
                let Piece::Element(one) = piece else { return true };
                let partner = second.iter().position(|other| {
                    let before = self.bound.clone();
                    let fits = other.is_element() && self.unify_parts(one, other.inner());
                    if !fits {
                        self.bound = before;
                    }
                    fits
                });
                partner.map(|at| second.remove(at)).is_none()
            });
        }
        // What is left of each side goes into the other's rest.
        let is_bare = |pieces: &[Piece<&Form>]| matches!(pieces, [Piece::Rest(_)]);
        let (first, second) = if is_bare(&second) { (second, first) } else { (first, second) };
        let mut fill = |side: &[Piece<&Form>], other: &[Piece<&Form>]| {
            let kept = other.iter().filter(|piece| is_bare(side) || piece.is_element());
            let kept = Vec::from_iter(kept.map(|piece| piece.inner().clone()));
            match side.iter().find(|piece| !piece.is_element()) {
                Some(rest) if [rest.inner()].into_iter().eq(&kept) => true,
                Some(rest) => theory.join(sort, kept).is_some_and(|joined| {
                    let is_open = matches!(rest.inner().head, Head::Variable(..));
                    !is_open || self.unify(rest.inner(), &joined)
                }),
                None => kept.is_empty(),
            }
        };
        fill(&first, &second) && (is_bare(&first) || fill(&second, &first))
    }
}

/// Whether an equation is sure to give the same as a later one wherever both match.
pub fn agrees(theory: &Theory, earlier: &Clause, later: &Clause) -> bool {
    let (Some(one), Some(other)) = (&earlier.right, &later.right) else { return false };
    let unifier = Unifier::of(theory, [&earlier.left, &later.left], true);
    earlier.is_exact
        && earlier.condition.is_none()
        && unifier.is_some_and(|it| it.is_exact && it.resolve(one) == it.resolve(other))
}

/// The values of a left side's variables, if it is sure to match every instance of a case.
pub fn cover(theory: &Theory, left: &Form, case: &Form) -> Option<Substitution> {
    let mut bound = Substitution::default();
    let mut waiting = Vec::from_iter(left.parts.iter().zip(&case.parts));
    while let Some((general, special)) = waiting.pop() {
        let fits = match (&general.head, &special.head) {
            (&Head::Variable(name, sort), head) => {
                let own = match *head {
                    Head::Variable(_, own) | Head::Literal(own, _) => own,
                    _ => theory.signature[head.symbol()?].sort,
                };
                theory.signature.is_subsort(own, sort)
                    && bound.entry(name).or_insert_with(|| special.clone()) == special
            }
            (&Head::Apply(pattern), &Head::Apply(built)) => theory.admits(pattern, built),
            (one, other) => one == other,
        };
        fits.then(|| waiting.extend(general.parts.iter().zip(&special.parts)))?;
    }
    Some(bound)
}
