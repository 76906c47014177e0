//! Where krun puts brackets: a few more than a parser would need.

use super::Printer;
use super::form::Place;
use crate::syntax::grammar::Builds;
use crate::term::{Item, SortId, SymbolId};

/// On each side of a term, the nearest enclosing symbol whose text goes on there.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Neighbours {
    pub left: Option<SymbolId>,
    pub right: Option<SymbolId>,
}

impl Neighbours {
    /// Those of an argument of `parent`, given the parent's own.
    pub fn inside(self, parent: SymbolId, place: &Place) -> Neighbours {
        Neighbours {
            left: if place.is_first { self.left } else { Some(parent) },
            right: if place.is_last { self.right } else { Some(parent) },
        }
    }
}

impl Printer<'_> {
    /// Whether `child`, which is no token, gets brackets at a place of `parent`.
    pub(super) fn needs_brackets(
        &self,
        parent: SymbolId,
        place: &Place,
        child: SymbolId,
        neighbours: Neighbours,
    ) -> bool {
        let form = self.form(child);
        if place.is_enclosed || (parent == child && form.is_associative) {
            return false;
        }
        if self.is_forbidden(parent, place, child) {
            return true;
        }
        if form.open_left().is_some_and(|only| only.is_last) {
            return false;
        }
        // To krun, a place of sort `K` holds computations only, and not every item.
        let could_hold = |place: &Place, other: SymbolId| {
            (place.sort != SortId::K || self.signature[other].sort == SortId::K)
                && !self.is_forbidden(child, place, other)
        };
        let captures_right = form.open_right().zip(neighbours.right).is_some_and(|(last, next)| {
            self.form(next).open_left().is_some() && could_hold(last, next)
        });
        let captures_left = form.open_left().zip(neighbours.left).is_some_and(|(first, before)| {
            self.form(before).open_right().is_some() && could_hold(first, before)
        });
        captures_right || captures_left
    }

    fn is_forbidden(&self, parent: SymbolId, place: &Place, child: SymbolId) -> bool {
        let (precedence, pair) = (&self.grammar.precedence, (parent, child));
        !self.fits(self.signature[child].sort, place.sort)
            || precedence.tighter.contains(&pair)
            || (place.is_last && precedence.left.contains(&pair))
            || (place.is_first && precedence.right.contains(&pair))
    }

    fn fits(&self, lower: SortId, upper: SortId) -> bool {
        let signature = self.signature;
        signature.is_subsort(lower, upper)
            || signature[lower].is_parameter
            || signature[upper].is_parameter
    }

    /// The definition's own bracket for a term of sort `inner` at a place of sort `outer`.
    pub(super) fn bracket(&self, inner: SortId, outer: SortId) -> Option<SymbolId> {
        self.grammar.productions.iter().find_map(|production| {
            let Builds::Bracket(symbol) = production.builds else { return None };
            let takes = |item: &Item| {
                matches!(item, Item::NonTerminal(sort, _) if self.signature.is_subsort(inner, *sort))
            };
            let suits = self.signature.is_subsort(production.sort, outer)
                && production.items.iter().any(takes);
            suits.then_some(symbol)
        })
    }
}
