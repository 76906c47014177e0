//! An Earley recogniser that looks one token ahead.
//!
//! Predictions are bit sets in the [`Table`], so an item exists only once it has read something.
//! Right recursion stays linear because a completion that led nowhere is remembered with the token
//! that followed it, and is not made again before the same kind of token.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scanner::{Kind, Token};
use super::table::{DotId, GoalId, Next, RuleId, Table};

pub(super) type ItemId = u32;

/// No item or link.
pub(super) const NONE: u32 = u32::MAX;
/// The item that waits for the whole text.
pub(super) const ROOT: ItemId = 0;

/// A text that needs more links than these allow is hopelessly ambiguous.
const SPARE_LINKS: usize = 8_000_000;
const LINKS_FOR_EACH_TOKEN: usize = 100;

/// Fewer completions at one token than this are cheaper to repeat than to remember.
const LONG_CASCADE: usize = 24;

/// A rule that has been read up to a place, from the token at `origin`.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub dot: DotId,
    pub origin: u32,
    /// The first of the ways in which it got there.
    pub link: u32,
}

/// One way in which an item read its last slot.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The item before that slot, or `NONE` if only empty text precedes it.
    pub previous: ItemId,
    /// The complete item that fills the slot, or `NONE` for a token or empty text.
    pub child: ItemId,
    pub next: u32,
}

/// Why a text has no parse, at the index of a token.
pub(super) enum Failure {
    Unexpected(usize),
    TooAmbiguous(usize),
}

pub(super) struct Chart<'a> {
    pub table: &'a Table,
    pub tokens: &'a [Token],
    pub start: GoalId,
    pub items: Vec<Item>,
    pub links: Vec<Link>,
    /// The items that wait for a phrase, by position and then by goal.
    waiting: Vec<(GoalId, ItemId)>,
    /// The runs of those that have one goal.
    queues: Vec<Range<u32>>,
    /// The first queue of each position.
    first_queues: Vec<u32>,
    /// The items at the current position that wait for the next token.
    scanning: Vec<ItemId>,
    current: FxHashMap<(DotId, u32), ItemId>,
    futile: FxHashSet<(DotId, u32, Kind)>,
    /// The next token's kind, or `None` to keep every item that any token could continue.
    ahead: Option<Kind>,
}

impl<'a> Chart<'a> {
    pub fn parse(table: &'a Table, tokens: &'a [Token], start: GoalId) -> Result<Self, Failure> {
        let mut chart = Chart::new(table, tokens, start);
        chart.read(Some(Kind::END))?;
        let is_complete = chart.items[ROOT as usize].link != NONE
            || (tokens.is_empty() && table.is_nullable(start));
        if is_complete { Ok(chart) } else { Err(Failure::Unexpected(tokens.len())) }
    }

    /// The tokens and phrases that could follow some tokens.
    pub fn expected(table: &'a Table, tokens: &'a [Token], start: GoalId) -> Vec<Next> {
        let mut chart = Chart::new(table, tokens, start);
        if chart.read(None).is_err() {
            return vec![];
        }
        let waiting = chart.waiting_at(tokens.len() as u32);
        let items = waiting.chain(chart.scanning.iter().copied()).filter(|&item| item != ROOT);
        let mut dots: Vec<DotId> = items.map(|item| chart.item(item).dot).collect();
        // What goes on with a construct is a likelier omission than an operator after a whole term.
        dots.sort_by_key(|&dot| {
            let first = table.first_dot(table.dot(dot).rule);
            dot == first + 1 && matches!(table.dot(first).next, Next::Goal(_))
        });
        let whole = tokens.is_empty().then_some(Next::Goal(start));
        let end = (chart.item(ROOT).link != NONE).then_some(Next::Token(Kind::END));
        dots.into_iter().map(|dot| table.dot(dot).next).chain(whole).chain(end).collect()
    }

    fn new(table: &'a Table, tokens: &'a [Token], start: GoalId) -> Self {
        Chart {
            table,
            tokens,
            start,
            items: vec![Item { dot: NONE, origin: 0, link: NONE }],
            links: vec![],
            waiting: vec![(start, ROOT)],
            queues: vec![],
            first_queues: vec![0],
            scanning: vec![],
            current: FxHashMap::default(),
            futile: FxHashSet::default(),
            ahead: None,
        }
    }

    pub fn item(&self, item: ItemId) -> Item {
        self.items[item as usize]
    }

    pub fn links(&self, item: ItemId) -> impl Iterator<Item = Link> {
        let link = |index: u32| self.links.get(index as usize).copied();
        std::iter::successors(link(self.item(item).link), move |last| link(last.next))
    }

    fn queues_at(&self, position: u32) -> Range<usize> {
        let first = &self.first_queues[position as usize..];
        first[0] as usize..first[1] as usize
    }

    fn waiting_at(&self, position: u32) -> impl Iterator<Item = ItemId> {
        let places = self.queues[self.queues_at(position)].iter().flat_map(Range::clone);
        places.map(|index| self.waiting[index as usize].1)
    }

    fn goal(&self, queue: usize) -> GoalId {
        self.waiting[self.queues[queue].start as usize].0
    }

    /// Groups the items that wait at the current position.
    fn enqueue(&mut self) {
        let mut start = self.queues.last().map_or(0, |queue| queue.end);
        let fresh = &mut self.waiting[start as usize..];
        fresh.sort_unstable();
        for run in fresh.chunk_by(|first, second| first.0 == second.0) {
            self.queues.push(start..start + run.len() as u32);
            start += run.len() as u32;
        }
        self.first_queues.push(self.queues.len() as u32);
    }

    fn read(&mut self, last: Option<Kind>) -> Result<(), Failure> {
        let most_links = SPARE_LINKS + LINKS_FOR_EACH_TOKEN * self.tokens.len();
        self.enqueue();
        for (position, token) in self.tokens.iter().enumerate() {
            self.ahead = self.tokens.get(position + 1).map_or(last, |next| Some(next.kind));
            let first = self.items.len();
            if !self.scan(position as u32, token.kind) {
                return Err(Failure::Unexpected(position));
            }
            self.close(first);
            self.enqueue();
            self.forget(first, position as u32 + 1);
            if self.links.len() > most_links {
                return Err(Failure::TooAmbiguous(position));
            }
        }
        Ok(())
    }

    /// Moves over a token, and says whether anything could.
    fn scan(&mut self, position: u32, kind: Kind) -> bool {
        let mut scanning = std::mem::take(&mut self.scanning);
        let mut moved = !scanning.is_empty();
        for id in scanning.drain(..) {
            let item = self.item(id);
            self.add(item.dot + 1, item.origin, id, NONE);
        }
        self.scanning = scanning;
        for &dot in self.table.token_starts(kind) {
            if self.is_predicted(self.table.dot(dot).rule, position) {
                moved = true;
                self.add(dot + 1, position, NONE, NONE);
            }
        }
        moved
    }

    fn is_predicted(&self, rule: RuleId, position: u32) -> bool {
        self.queues_at(position).any(|queue| self.table.predicts(self.goal(queue), rule))
    }

    fn close(&mut self, first: usize) {
        let mut id = first as ItemId;
        while let Some(&item) = self.items.get(id as usize) {
            let dot = self.table.dot(item.dot);
            match dot.next {
                Next::Token(_) => self.scanning.push(id),
                Next::End => self.complete(id, dot.rule, item.origin),
                Next::Goal(goal) if self.table.is_nullable(goal) => {
                    if self.can_begin(goal) {
                        self.waiting.push((goal, id));
                    }
                    self.add(item.dot + 1, item.origin, id, NONE);
                }
                Next::Goal(goal) => self.waiting.push((goal, id)),
            }
            id += 1;
        }
    }

    fn complete(&mut self, child: ItemId, rule: RuleId, origin: u32) {
        let table = self.table;
        for queue in self.queues_at(origin) {
            if table.admits(self.goal(queue), rule) {
                self.queues[queue]
                    .clone()
                    .for_each(|index| self.resume(self.waiting[index as usize].1, child));
            }
        }
        let followers = self.ahead.map_or(0..table.kinds().len() as u32, |kind| kind.0..kind.0 + 1);
        let starts = followers.flat_map(|kind| table.phrase_starts(Kind(kind)));
        let starts = starts.filter(|&&dot| table.admits_at(dot, rule));
        for &dot in starts.chain(table.loose_parents(rule)) {
            if self.is_predicted(table.dot(dot).rule, origin) {
                self.add(dot + 1, origin, NONE, child);
            }
        }
    }

    fn resume(&mut self, parent: ItemId, child: ItemId) {
        if parent != ROOT {
            let item = self.item(parent);
            self.add(item.dot + 1, item.origin, parent, child);
        } else if self.ahead.is_none_or(|kind| kind == Kind::END) {
            self.link(ROOT, NONE, child);
        }
    }

    fn can_begin(&self, goal: GoalId) -> bool {
        self.ahead.is_none_or(|kind| self.table.begins(goal, kind))
    }

    /// Whether the next token lets a rule go on from a place.
    fn is_viable(&self, mut dot: DotId, origin: u32) -> bool {
        let Some(ahead) = self.ahead else { return true };
        loop {
            match self.table.dot(dot).next {
                Next::End => return !self.futile.contains(&(dot, origin, ahead)),
                Next::Token(kind) => return kind == ahead,
                Next::Goal(goal) if self.table.begins(goal, ahead) => return true,
                Next::Goal(goal) if self.table.is_nullable(goal) => dot += 1,
                Next::Goal(_) => return false,
            }
        }
    }

    fn add(&mut self, dot: DotId, origin: u32, previous: ItemId, child: ItemId) {
        if !self.is_viable(dot, origin) {
            return;
        }
        let item = match self.current.entry((dot, origin)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                self.items.push(Item { dot, origin, link: NONE });
                *place.insert(self.items.len() as ItemId - 1)
            }
        };
        self.link(item, previous, child);
    }

    fn link(&mut self, item: ItemId, previous: ItemId, child: ItemId) {
        let link = self.links.len() as u32;
        let next = std::mem::replace(&mut self.items[item as usize].link, link);
        self.links.push(Link { previous, child, next });
    }

    /// Leaves a position, whose items begin at `first`, noting the completions that nothing used.
    fn forget(&mut self, first: usize, position: u32) {
        let count = self.items.len() - first;
        self.current.clear();
        self.current.shrink_to(4 * count + 64);
        let Some(ahead) = self.ahead.filter(|_| count >= LONG_CASCADE) else { return };
        let waiting = self.waiting_at(position);
        let mut pending: Vec<ItemId> = waiting.chain(self.scanning.iter().copied()).collect();
        let mut used = vec![false; count];
        while let Some(item) = pending.pop() {
            let flag = (item as usize).checked_sub(first).and_then(|index| used.get_mut(index));
            if flag.is_some_and(|flag| !std::mem::replace(flag, true)) {
                pending.extend(self.links(item).flat_map(|link| [link.previous, link.child]));
            }
        }
        for (item, used) in self.items[first..].iter().zip(used) {
            if !used && ahead != Kind::END && self.table.dot(item.dot).next == Next::End {
                self.futile.insert((item.dot, item.origin, ahead));
            }
        }
    }
}
