//! The readings that a chart holds.

use smallvec::SmallVec;

use super::chart::{Chart, ItemId, Link, NONE, ROOT};
use super::table::{DotId, GoalId, Next, RuleId};
use crate::source::Span;

/// A rule that covers the tokens `start..end`, in one or more ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Phrase {
    pub rule: RuleId,
    /// Its complete item, or `NONE` if it is empty.
    pub item: ItemId,
    pub start: u32,
    pub end: u32,
}

/// The phrases that can fill one argument with the same tokens. There is at least one.
pub(super) type Choice = SmallVec<[Phrase; 1]>;

/// One way to share a phrase's tokens among its rule's arguments.
pub(super) type Split = SmallVec<[Choice; 3]>;

/// A split that is known from its end back to a place.
#[derive(Clone)]
struct Tail {
    dot: DotId,
    item: ItemId,
    end: u32,
    reversed: Split,
}

impl Chart<'_> {
    /// The phrases that cover the whole text.
    pub fn root(&self) -> Choice {
        let end = self.tokens.len() as u32;
        if end == 0 {
            return self.empty(self.start, 0);
        }
        self.links(ROOT).map(|link| self.phrase(link.child, end)).collect()
    }

    /// Every way in which a phrase's arguments lie.
    pub fn splits(&self, phrase: Phrase) -> SmallVec<[Split; 1]> {
        let first = self.table.first_dot(phrase.rule);
        let dot = first + self.table.rule(phrase.rule).slots.len() as DotId;
        let mut pending: SmallVec<[Tail; 1]> = SmallVec::new();
        pending.push(Tail { dot, item: phrase.item, end: phrase.end, reversed: Split::new() });
        let mut splits = SmallVec::new();
        while let Some(mut tail) = pending.pop() {
            while tail.dot > first {
                tail.dot -= 1;
                self.step_back(&mut tail, &mut pending);
            }
            tail.reversed.reverse();
            splits.push(tail.reversed);
        }
        splits
    }

    /// Extends a tail by one slot, and leaves the other ways to do so in `others`.
    fn step_back(&self, tail: &mut Tail, others: &mut SmallVec<[Tail; 1]>) {
        let mut links: SmallVec<[Link; 4]> = SmallVec::new();
        if tail.item != NONE {
            links.extend(self.links(tail.item));
        }
        let Next::Goal(goal) = self.table.dot(tail.dot).next else {
            tail.item = links.first().map_or(NONE, |link| link.previous);
            tail.end -= 1;
            return;
        };
        // The item before a slot fixes where the slot starts.
        links.sort_by_key(|link| (link.previous, link.child));
        let mut groups = links.chunk_by(|first, second| first.previous == second.previous);
        let own = groups.next().unwrap_or(&[]);
        for group in groups {
            let mut other = tail.clone();
            self.fill(&mut other, goal, group);
            others.push(other);
        }
        self.fill(tail, goal, own);
    }

    fn fill(&self, tail: &mut Tail, goal: GoalId, links: &[Link]) {
        let choice: Choice = match links.first() {
            Some(first) if first.child != NONE => {
                links.iter().map(|link| self.phrase(link.child, tail.end)).collect()
            }
            _ => self.empty(goal, tail.end),
        };
        tail.item = links.first().map_or(NONE, |link| link.previous);
        tail.end = choice[0].start;
        tail.reversed.push(choice);
    }

    fn phrase(&self, id: ItemId, end: u32) -> Phrase {
        let item = self.item(id);
        Phrase { rule: self.table.dot(item.dot).rule, item: id, start: item.origin, end }
    }

    fn empty(&self, goal: GoalId, at: u32) -> Choice {
        let phrase = |&rule: &RuleId| Phrase { rule, item: NONE, start: at, end: at };
        self.table.empty_rules(goal).iter().map(phrase).collect()
    }

    /// The phrases that can be a phrase's last argument, if its rule ends in one.
    pub fn last_arguments(&self, phrase: Phrase) -> impl Iterator<Item = Phrase> {
        let links = (phrase.item != NONE).then(|| self.links(phrase.item)).into_iter().flatten();
        links.filter(|link| link.child != NONE).map(move |link| self.phrase(link.child, phrase.end))
    }

    /// The text of the tokens `start..end`. That of none is at the end of the token before.
    pub fn span(&self, start: u32, end: u32) -> Option<Span> {
        let token = |index: u32| self.tokens.get(index as usize).map(|token| token.span);
        if start < end {
            return Some(token(start)?.to(token(end - 1)?));
        }
        match start.checked_sub(1) {
            Some(before) => token(before).map(|span| Span { start: span.end, ..span }),
            None => token(0).map(|span| Span { end: span.start, ..span }),
        }
    }
}
