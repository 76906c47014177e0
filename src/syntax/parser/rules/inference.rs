//! The greatest sorts of a sentence's variables that leave it a reading.
//!
//! Each occurrence of a variable bounds its sort. What all the readings of an ambiguous term
//! agree on narrows the variables until nothing changes, which settles nearly every rule. The
//! combinations that remain are then listed.

use std::collections::BTreeMap;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Sentence;
use super::readings::{Readings, Shape, Term, TermId};
use crate::source::Diagnostic;
use crate::syntax::parser::order::{Category, Order};

/// A sentence with more incomparable typings than this is called ambiguous without choosing.
pub(super) const MOST_MODELS: usize = 128;

/// A sort for each variable.
pub(super) type Model = Vec<Category>;

/// The sorts that are left to each variable that is narrowed at all.
type Bounds = BTreeMap<usize, FixedBitSet>;

/// The maximal models: none if the sentence is ill-sorted.
pub(super) fn infer(sentence: Sentence, readings: &Readings) -> Result<Vec<Model>, Diagnostic> {
    let mut solver = Solver {
        order: &sentence.language.table.order,
        terms: &readings.terms,
        domains: vec![sentence.meta.sorts.inferable.clone(); readings.variables.len()],
        known: FxHashMap::default(),
        is_exact: false,
    };
    let ambiguous = solver.narrow_by_certain(readings.root);
    if !solver.narrow_by_common(&ambiguous) {
        return Ok(vec![]);
    }
    solver.is_exact = true;
    solver.known.clear();
    let mut combinations = vec![Bounds::new()];
    for &id in &ambiguous {
        let product = solver.bounds(id).and_then(|bounds| product(&combinations, &bounds));
        combinations =
            product.ok_or_else(|| readings.ambiguity(sentence, &solver.terms[id].children))?;
    }
    let greatness = &sentence.meta.sorts.greatness;
    let mut models: Vec<Model> = vec![];
    for bounds in &combinations {
        for model in solver.models(bounds, greatness) {
            let is_below = |lower: &Model, upper: &Model| {
                lower.iter().zip(upper).all(|(&lower, &upper)| greatness.holds(lower, upper))
            };
            if !models.iter().any(|known| is_below(&model, known)) {
                models.retain(|known| !is_below(known, &model));
                models.push(model);
            }
        }
    }
    match ambiguous.first() {
        Some(&id) if models.len() > MOST_MODELS => {
            Err(readings.ambiguity(sentence, &solver.terms[id].children))
        }
        _ => Ok(models),
    }
}

/// Keeps the sorts that one occurrence of a variable allows.
pub(super) fn restrict(domain: &mut FixedBitSet, order: &Order, expected: Category, exact: bool) {
    if exact {
        let is_allowed = domain.contains(expected.index());
        domain.clear();
        domain.extend(is_allowed.then_some(expected.index()));
    } else {
        domain.intersect_with(order.below(expected));
    }
}

struct Solver<'a> {
    order: &'a Order,
    terms: &'a [Term],
    domains: Vec<FixedBitSet>,
    known: FxHashMap<TermId, Rc<[Bounds]>>,
    /// Whether the readings of an ambiguous term are kept apart, or merged into what they share.
    is_exact: bool,
}

impl Solver<'_> {
    /// Applies the occurrences that every reading has, and lists the outermost ambiguous terms.
    fn narrow_by_certain(&mut self, root: TermId) -> Vec<TermId> {
        let (mut pending, mut ambiguous) = (vec![root], vec![]);
        while let Some(id) = pending.pop() {
            let term = &self.terms[id];
            match term.shape {
                Shape::Either => ambiguous.push(id),
                Shape::Variable { index, exact } => {
                    restrict(&mut self.domains[index], self.order, term.expected, exact);
                }
                Shape::Form(_) => pending.extend(term.children.iter().rev()),
            }
        }
        ambiguous
    }

    /// Says whether a reading may be left.
    fn narrow_by_common(&mut self, ambiguous: &[TermId]) -> bool {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            self.known.clear();
            for &id in ambiguous {
                let common = self.bounds(id);
                let Some([common]) = common.as_deref() else { return false };
                for (&variable, sorts) in common {
                    has_changed |= !self.domains[variable].is_subset(sorts);
                    self.domains[variable].intersect_with(sorts);
                }
            }
        }
        self.domains.iter().all(|domain| !domain.is_clear())
    }

    /// The bounds under any of which a term has a reading, or `None` if they are too many.
    fn bounds(&mut self, id: TermId) -> Option<Rc<[Bounds]>> {
        if let Some(known) = self.known.get(&id) {
            return Some(known.clone());
        }
        let term = &self.terms[id];
        let mut found = vec![];
        match term.shape {
            Shape::Variable { index, exact } => found.extend(self.occurrence(term, index, exact)),
            Shape::Form(_) => {
                found.push(Bounds::new());
                for &child in &term.children {
                    if !found.is_empty() {
                        found = product(&found, &self.bounds(child)?)?;
                    }
                }
            }
            Shape::Either => {
                for &child in &term.children {
                    self.bounds(child)?.iter().for_each(|one| include(&mut found, one.clone()));
                }
                if !self.is_exact {
                    found = found.into_iter().reduce(hull).into_iter().collect();
                }
            }
        }
        Some(self.known.entry(id).or_insert(found.into()).clone())
    }

    fn occurrence(&self, term: &Term, variable: usize, exact: bool) -> Option<Bounds> {
        let mut sorts = self.domains[variable].clone();
        restrict(&mut sorts, self.order, term.expected, exact);
        if sorts.is_clear() {
            return None;
        }
        Some((sorts != self.domains[variable]).then_some((variable, sorts)).into_iter().collect())
    }

    /// The greatest models within some bounds, or enough of them to show an ambiguity.
    fn models(&self, bounds: &Bounds, greatness: &Order) -> Vec<Model> {
        let mut models = vec![Model::new()];
        for (variable, domain) in self.domains.iter().enumerate() {
            let greatest = greatness.maximal(bounds.get(&variable).unwrap_or(domain));
            if let [only] = greatest[..] {
                models.iter_mut().for_each(|model| model.push(only));
                continue;
            }
            let extend = |model: &Model| {
                greatest.iter().map(|&sort| [&model[..], &[sort]].concat()).collect::<Vec<_>>()
            };
            models = models.iter().flat_map(extend).take(MOST_MODELS).collect();
        }
        models
    }
}

/// The bounds that satisfy one of each list, or `None` if they are too many.
fn product(first: &[Bounds], second: &[Bounds]) -> Option<Vec<Bounds>> {
    let mut found = vec![];
    for (one, other) in first.iter().flat_map(|one| second.iter().map(move |other| (one, other))) {
        let mut both = one.clone();
        let is_possible = other.iter().all(|(&variable, sorts)| {
            let left = both.entry(variable).and_modify(|known| known.intersect_with(sorts));
            !left.or_insert_with(|| sorts.clone()).is_clear()
        });
        if is_possible {
            include(&mut found, both);
        }
        if found.len() > MOST_MODELS {
            return None;
        }
    }
    Some(found)
}

/// Adds bounds to a list in which none implies another.
fn include(list: &mut Vec<Bounds>, new: Bounds) {
    let implies = |narrow: &Bounds, wide: &Bounds| {
        wide.iter()
            .all(|(variable, sorts)| narrow.get(variable).is_some_and(|it| it.is_subset(sorts)))
    };
    if !list.iter().any(|known| implies(&new, known)) {
        list.retain(|known| !implies(known, &new));
        list.push(new);
    }
}

/// The narrowest bounds that each of two implies.
fn hull(mut first: Bounds, second: Bounds) -> Bounds {
    first.retain(|variable, sorts| {
        second.get(variable).map(|other| sorts.union_with(other)).is_some()
    });
    first
}
