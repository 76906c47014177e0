//! Remembers a step by the parts of the state that it touched, so that an agent's move is worked
//! out once, and not once for every state of the others.
//!
//! Which part a step touches next depends only on what it has read so far. So the memo is a tree:
//! each node names a part, and has a branch for each value seen there, and each leaf has the
//! step's outcomes as changes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::op::Label;
use crate::term::{Interned, Term, map};

/// The memo starts afresh at this many branches and changes.
const MOST_ENTRIES: usize = 1 << 21;
/// A step that touches more is unlikely to come again.
const MOST_TOUCHES: usize = 96;
/// How many steps of a rule are recorded before any has to have come again.
const CREDIT: u64 = 1 << 11;

/// A slot of the state, or the entry for one key of the map in it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Part {
    slot: u16,
    key: Option<Interned>,
}

impl Part {
    /// Its value. `.K`, which is no map's value, stands for an absent entry.
    #[inline]
    fn of(self, state: &Term) -> Interned {
        let content = &state.arguments()[usize::from(self.slot)];
        match self.key {
            None => content.intern(),
            Some(key) => map::get(content, &key).map_or(Term::EMPTY_K.intern(), Term::intern),
        }
    }
}

#[derive(Clone)]
enum Node {
    Reads(Part),
    /// A range of [`StepMemo::outcomes`].
    Gives(Range<u32>),
}

/// How well remembering pays for one rule.
#[derive(Clone, Copy, Default)]
struct Account {
    asked: u64,
    found: u64,
    recorded: u64,
}

#[derive(Default)]
pub struct StepMemo {
    /// Each node with its number, under its parent's number and the value that leads to it. The
    /// roots are under [`ROOT`], and their value is the match.
    nodes: FxHashMap<(u32, Interned), (u32, Node)>,
    /// Each is a range of `changes`.
    outcomes: Vec<Range<u32>>,
    changes: Vec<(Part, Interned)>,
    accounts: FxHashMap<Label, Account>,
    pub is_recording: bool,
    /// The parts that the step being recorded has touched, in order.
    touched: Vec<Part>,
}

const ROOT: u32 = u32::MAX;

/// What the memo knows of a step.
pub enum Recalled {
    Outcomes(Range<u32>),
    /// Nothing, and it wants to be told.
    Wanted,
    Unwanted,
}

impl StepMemo {
    #[inline]
    pub fn touch(&mut self, slot: u16, key: Option<&Term>) {
        let (part, whole) = (Part { slot, key: key.map(Term::intern) }, Part { slot, key: None });
        if self.touched.len() <= MOST_TOUCHES
            && !self.touched.iter().any(|&old| old == part || old == whole)
        {
            self.touched.push(part);
        }
    }

    /// Asks about the step from `state` by the action at a label. `name` tells its match apart
    /// from that action's others, and from every other action's.
    pub fn recall(
        &mut self,
        action: Label,
        name: impl FnOnce() -> Interned,
        state: &Term,
    ) -> Recalled {
        let account = self.accounts.entry(action).or_default();
        account.asked += 1;
        // A rule that has not paid gets a small share of further chances.
        let has_credit = account.recorded < CREDIT + account.found + account.asked / 64;
        if !has_credit && account.found < account.asked / 8 {
            return Recalled::Unwanted;
        }
        let mut branch = (ROOT, name());
        loop {
            match self.nodes.get(&branch) {
                Some((number, Node::Reads(part))) => branch = (*number, part.of(state)),
                Some((_, Node::Gives(outcomes))) => {
                    account.found += 1;
                    return Recalled::Outcomes(outcomes.clone());
                }
                None if has_credit => {
                    account.recorded += 1;
                    self.touched.clear();
                    return Recalled::Wanted;
                }
                None => return Recalled::Unwanted,
            }
        }
    }

    /// How many steps it has answered.
    #[cfg(test)]
    pub fn found(&self) -> u64 {
        self.accounts.values().map(|account| account.found).sum()
    }

    /// Stores the step that has just been recorded.
    pub fn remember(&mut self, name: Interned, state: &Term, successors: &[Term]) {
        if self.touched.len() > MOST_TOUCHES {
            return;
        }
        if self.nodes.len() + self.changes.len() > MOST_ENTRIES {
            self.nodes.clear();
            self.outcomes.clear();
            self.changes.clear();
        }
        let old: Vec<Interned> = self.touched.iter().map(|part| part.of(state)).collect();
        let first = self.outcomes.len() as u32;
        for successor in successors {
            let start = self.changes.len() as u32;
            for (&part, &old) in self.touched.iter().zip(&old) {
                let is_covered =
                    part.key.is_some() && self.touched.contains(&Part { key: None, ..part });
                let new = part.of(successor);
                if new != old && !is_covered {
                    self.changes.push((part, new));
                }
            }
            self.outcomes.push(start..self.changes.len() as u32);
        }
        let mut branch = (ROOT, name);
        for (&part, value) in self.touched.iter().zip(old) {
            let number = self.nodes.len() as u32;
            branch = (self.nodes.entry(branch).or_insert((number, Node::Reads(part))).0, value);
        }
        self.nodes.insert(branch, (ROOT, Node::Gives(first..self.outcomes.len() as u32)));
    }

    /// The state after a remembered outcome.
    pub fn apply(&self, outcome: u32, state: &Term) -> Term {
        let mut successor = state.clone();
        let Range { start, end } = self.outcomes[outcome as usize];
        let slots = successor.arguments_mut();
        for (Part { slot, key }, value) in &self.changes[start as usize..end as usize] {
            match key {
                None => slots[usize::from(*slot)] = value.term(),
                Some(key) => {
                    drop(map::insert(&mut slots[usize::from(*slot)], key.term(), value.term()))
                }
            }
        }
        successor
    }
}
