//! Patterns of lists, sets and maps, those of cells included.

use super::{Attempt, Bindings, Cause, Goal, Matcher, Progress};
use crate::elaborate::core::Pattern;
use crate::machine::{Collection, Piece, parts};
use crate::term::{CollectionKind, Term, list, map, set};

/// The pattern of a map or set, whose elements are not all placed yet.
#[derive(Clone)]
pub struct Open<'r> {
    /// Its term is what no element has taken so far.
    goal: Goal<'r>,
    is_map: bool,
    holds_cells: bool,
    elements: Vec<(&'r Pattern, Option<&'r Pattern>)>,
    rest: Option<&'r Pattern>,
    /// Whether an element has found no place, so that what is left over means nothing.
    is_short: bool,
}

/// Whether a pattern can be evaluated.
fn is_known(pattern: &Pattern, bindings: &Bindings) -> bool {
    match pattern {
        Pattern::Variable(id) => bindings[id.0 as usize].is_some(),
        Pattern::Both(..) => false,
        _ => parts(pattern).all(|part| is_known(part, bindings)),
    }
}

impl Matcher<'_, '_> {
    pub(super) fn collection<'r>(
        &mut self,
        goal: Goal<'r>,
        collection: &Collection<'r>,
        progress: &mut Progress<'r>,
    ) {
        let (elements, rests): (Vec<_>, _) = (collection.elements().collect(), collection.rests());
        let is_unit = collection.pieces.is_empty();
        if goal.term.head() != collection.head(self.signature)
            || (is_unit && crate::term::children(&goal.term).next().is_some())
        {
            return progress.attempt.miss(goal, Cause::Shape);
        }
        let rest = rests.first().copied();
        if collection.kind != CollectionKind::List {
            let sort = &self.signature[self.signature.sort_of(&goal.term)];
            let holds_cells = sort.attributes.has("cellCollection");
            let is_map = collection.kind == CollectionKind::Map;
            let open = Open { goal, is_map, holds_cells, elements, rest, is_short: false };
            return progress.collections.push(open);
        }
        let length = list::len(&goal.term);
        let Some(spare) = length.checked_sub(elements.len()) else {
            return progress.attempt.miss(goal, Cause::Shape);
        };
        let front =
            collection.pieces.iter().take_while(|it| matches!(it, Piece::Element(..))).count();
        for (at, (pattern, _)) in elements.into_iter().enumerate() {
            let element = list::get(&goal.term, if at < front { at } else { at + spare });
            let term = element.cloned().unwrap_or(Term::EMPTY_K);
            self.fit(Goal { pattern, term, site: goal.site, parent: None }, progress);
        }
        let mut others = Goal { parent: None, ..goal };
        list::keep(&mut others.term, front..front + spare);
        self.others(others, rest, spare, progress);
    }

    /// Matches the elements that a pattern does not name.
    fn others<'r>(
        &mut self,
        goal: Goal<'r>,
        rest: Option<&'r Pattern>,
        count: usize,
        progress: &mut Progress<'r>,
    ) {
        match rest {
            Some(pattern) => self.fit(Goal { pattern, ..goal }, progress),
            None if count > 0 => progress.attempt.miss(goal, Cause::Surplus),
            None => {}
        }
    }

    /// Finishes a collection, or tries each place for one element, and searches on.
    pub(super) fn place_an_element<'r>(
        &mut self,
        mut progress: Progress<'r>,
        best: &mut Option<Attempt<'r>>,
    ) {
        // Known keys go first, and then cells, since those usually say what the other keys are.
        let bindings = &progress.attempt.bindings;
        let elements = progress.collections.iter().enumerate().flat_map(|(index, open)| {
            let cost = move |(at, (key, _)): (usize, &(&Pattern, _))| {
                (!is_known(key, bindings), !open.holds_cells, index, at)
            };
            open.elements.iter().enumerate().map(cost)
        });
        let finished = progress.collections.iter().position(|open| open.elements.is_empty());
        let Some((is_unknown, _, index, at)) = elements.min().filter(|_| finished.is_none()) else {
            let open = progress.collections.remove(finished.unwrap_or(0));
            let size =
                if open.is_map { map::len(&open.goal.term) } else { set::len(&open.goal.term) };
            self.others(open.goal, open.rest, if open.is_short { 0 } else { size }, &mut progress);
            return self.search(progress, best);
        };
        let (key, value) = progress.collections[index].elements.remove(at);
        let Open { goal, is_map, holds_cells, .. } = progress.collections[index].clone();
        let (whole, mut lacking) =
            (&goal.term, (value.filter(|_| holds_cells).unwrap_or(key), Cause::NoElement));
        let keys: Vec<Term> = match is_unknown {
            true if is_map => map::iter(whole).map(|(key, _)| key.clone()).collect(),
            true => set::iter(whole).cloned().collect(),
            false => {
                let known = self.evaluator.value(key, &progress.attempt.bindings);
                lacking = (key, known.clone().map_or_else(Cause::Undefined, Cause::NoKey));
                let is_there = |key: &Term| {
                    if is_map { map::get(whole, key).is_some() } else { set::contains(whole, key) }
                };
                known.into_iter().filter(is_there).collect()
            }
        };
        let mut has_place = false;
        for found in keys {
            let mut next = progress.clone();
            let left = &mut next.collections[index].goal.term;
            let held = if is_map { map::remove(left, &found) } else { None };
            if !is_map {
                set::remove(left, &found);
            }
            let inner = |pattern, term| Goal { pattern, term, site: goal.site, parent: None };
            if let Some((pattern, term)) = value.zip(held) {
                self.fit(inner(pattern, term), &mut next);
            }
            // A cell's key repeats a part of its record, and one miss is enough for both.
            let has_missed =
                |next: &Progress| next.attempt.misses.len() > progress.attempt.misses.len();
            if is_unknown && !has_missed(&next) {
                self.fit(inner(key, found), &mut next);
            }
            next.attempt.hits += u32::from(!is_unknown);
            // It says more that no element fits than how some one of them fails.
            if holds_cells || !is_unknown || !has_missed(&next) {
                has_place = true;
                self.search(next, best);
            }
        }
        if !has_place {
            let (pattern, cause) = lacking;
            let is_entry = is_map && !holds_cells && matches!(cause, Cause::NoElement);
            let pattern = if is_entry { entry(goal.pattern, key).unwrap_or(key) } else { pattern };
            progress.collections[index].is_short = true;
            progress.attempt.miss(Goal { pattern, ..goal.clone() }, cause);
            self.search(progress, best);
        }
    }
}

/// The part `key |-> value` of a map's pattern.
fn entry<'r>(whole: &'r Pattern, key: &Pattern) -> Option<&'r Pattern> {
    let is_own = parts(whole).next().is_some_and(|first| std::ptr::eq(first, key));
    if is_own { Some(whole) } else { parts(whole).find_map(|part| entry(part, key)) }
}
