//! Finds the smallest parts of the state that a step changes, so that it can work in place.

use super::pattern::{Collection, is_function, occurrences};
use super::{Expression, Lowering, Place, PlaceId};
use crate::elaborate::core::Pattern;
use crate::term::CollectionKind;

/// A place with what the two sides have there.
type Pair<'a> = (PlaceId, &'a Pattern, &'a Pattern);

impl<'a> Lowering<'a> {
    pub(super) fn edits(&mut self) -> Vec<(PlaceId, Expression)> {
        let state = self.planner.number(Place::Argument(0));
        let (mut right, mut changed) = (&self.rule.right, Vec::new());
        while let Pattern::Let(variable, value, body) = right {
            changed.push((self.local(*variable), &**value));
            right = body;
        }
        let mut pending = vec![(state, &self.rule.left, right)];
        while let Some((place, left, right)) = pending.pop() {
            if left == right {
                continue;
            }
            match self.fields(place, left, right).or_else(|| self.values(place, left, right)) {
                Some(inner) => {
                    // What stands here is about to change, so it cannot serve as its old self.
                    self.matched.retain(|_, matched| *matched != place);
                    pending.extend(inner.into_iter().rev());
                }
                None => changed.push((place, right)),
            }
        }
        changed.into_iter().map(|(place, right)| (place, self.expression(right))).collect()
    }

    /// The arguments, if both sides apply the same plain constructor.
    fn fields(
        &mut self,
        place: PlaceId,
        left: &'a Pattern,
        right: &'a Pattern,
    ) -> Option<Vec<Pair<'a>>> {
        let (Pattern::Apply(symbol, old), Pattern::Apply(other, new)) = (left, right) else {
            return None;
        };
        let is_plain = !is_function(self.signature, *symbol)
            && !self.planner.is_normalised(self.signature, *symbol);
        if symbol != other || !is_plain || self.matched.contains_key(right) {
            return None;
        }
        let field = |(index, (old, new))| {
            (self.planner.number(Place::Field(place, index as u16)), old, new)
        };
        Some(old.iter().zip(new).enumerate().map(field).collect())
    }

    /// The values, if both sides are maps with the same keys and the same rest.
    fn values(
        &self,
        place: PlaceId,
        left: &'a Pattern,
        right: &'a Pattern,
    ) -> Option<Vec<Pair<'a>>> {
        let (old, new) =
            (Collection::of(self.signature, left)?, Collection::of(self.signature, right)?);
        let used_once = |rest: &&Pattern| {
            matches!(rest, Pattern::Variable(_)) && occurrences(rest, &self.rule.right) == 1
        };
        let same_shape = old.symbol == new.symbol
            && old.pieces.len() == new.pieces.len()
            && old.rests() == new.rests();
        if old.kind != CollectionKind::Map || !same_shape || !old.rests().iter().all(used_once) {
            return None;
        }
        let pair = |(key, value): (&'a Pattern, Option<&'a Pattern>)| {
            let (_, replacement) = new.elements().find(|(other, _)| *other == key)?;
            Some((*self.entries.get(&(place, key))?, value?, replacement?))
        };
        old.elements().map(pair).collect()
    }
}
