//! The choices made so far in a step, and the way back to the untried ones.
//!
//! Evaluation never suspends. To follow another alternative it starts again from a saved state,
//! and the choices before the changed one are replayed.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::term::Term;

/// What is done at a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// It is an error: no step is being taken.
    Forbidden,
    /// The alternatives are tried in a random order.
    Sample,
    /// They are tried from the first.
    Enumerate,
}

/// A shuffle of `0..size` that is dealt one at a time, so that a huge range costs nothing.
pub struct Deal {
    size: u64,
    dealt: u64,
    /// Where the last one was drawn from.
    position: u64,
    /// The positions that no longer hold their own number.
    moved: FxHashMap<u64, u64>,
}

impl Deal {
    pub fn new(size: u64, first: u64) -> Deal {
        Deal { size, dealt: 1, position: first, moved: FxHashMap::default() }
    }

    fn at(&self, position: u64) -> u64 {
        self.moved.get(&position).copied().unwrap_or(position)
    }

    /// The last one dealt.
    pub fn current(&self) -> u64 {
        self.at(self.position)
    }

    /// Deals another, in order if there is no generator. Gives `false` if none is left.
    pub fn advance(&mut self, random: Option<&mut fastrand::Rng>) -> bool {
        if self.dealt == self.size {
            return false;
        }
        if self.position != self.dealt - 1 {
            self.moved.insert(self.position, self.at(self.dealt - 1));
        }
        self.position = random.map_or(self.dealt, |random| random.u64(self.dealt..self.size));
        self.dealt += 1;
        true
    }
}

pub struct Choices {
    pub mode: Mode,
    pub random: fastrand::Rng,
    /// Whether to save states to go back to. Without them a step starts again from its beginning.
    pub saves_states: bool,
    trail: Vec<Deal>,
    /// How many of the trail's choices this attempt has made.
    cursor: usize,
    /// States between eager rules, each with the number of choices made before it.
    checkpoints: Vec<(Term, usize)>,
    /// The states at which branches merge, each with the choices that first led there.
    merged: BTreeMap<Vec<Term>, Vec<u64>>,
}

impl Choices {
    pub fn new() -> Choices {
        let random = fastrand::Rng::with_seed(0);
        Choices {
            mode: Mode::Forbidden,
            random,
            saves_states: false,
            trail: vec![],
            cursor: 0,
            checkpoints: vec![],
            merged: BTreeMap::new(),
        }
    }

    pub fn clear(&mut self) {
        self.trail.clear();
        self.checkpoints.clear();
        if !self.merged.is_empty() {
            self.merged.clear();
        }
        self.cursor = 0;
    }

    /// Whether no choice has been made since [`Choices::clear`].
    pub fn is_untouched(&self) -> bool {
        self.trail.is_empty()
    }

    /// One of `0..size`. `draw` gives a sample's first alternative.
    pub fn choose(&mut self, size: u64, draw: impl FnOnce(&mut fastrand::Rng) -> u64) -> u64 {
        if self.cursor == self.trail.len() {
            let first = if self.mode == Mode::Sample { draw(&mut self.random) } else { 0 };
            self.trail.push(Deal::new(size, first));
        }
        self.cursor += 1;
        self.trail[self.cursor - 1].current()
    }

    /// Notes the state before a rule that may choose.
    pub fn checkpoint(&mut self, state: &Term) {
        // An earlier state that has led to no choice is of no use.
        self.checkpoints.pop_if(|(_, made)| *made == self.cursor);
        if self.saves_states || self.cursor == 0 {
            self.checkpoints.push((state.clone(), self.cursor));
        }
    }

    /// Whether other choices have led to the state before the current rule, but for its `ghosts`.
    pub fn is_repetition(&mut self, ghosts: &[usize]) -> bool {
        let current = self.checkpoints.last().filter(|(_, made)| *made == self.cursor);
        let Some((state, 1..)) = current else { return false };
        let mut slots = state.arguments().to_vec();
        ghosts.iter().for_each(|&slot| slots[slot] = Term::EMPTY_K);
        // A replay passes here again with the same choices, and must go on.
        let made = || self.trail[..self.cursor].iter().map(Deal::current);
        !made().eq(self.merged.entry(slots).or_insert_with(|| made().collect()).iter().copied())
    }

    /// The latest saved state that precedes every choice.
    pub fn opening(&self) -> Option<&Term> {
        self.checkpoints.first().filter(|(_, made)| *made == 0).map(|(state, _)| state)
    }

    /// Interns the state that precedes every choice. Later states are made again from it, and so
    /// share its parts.
    pub fn intern_opening(&mut self) {
        if let Some((opening, 0)) = self.checkpoints.first_mut() {
            *opening = opening.intern().term();
            self.checkpoints.truncate(1);
        }
    }

    /// Moves on to the next untried alternative, if there is one, and gives the saved state to go
    /// on from, if there is one.
    pub fn backtrack(&mut self, mode: Mode) -> Option<Option<Term>> {
        let mut random = (mode == Mode::Sample).then_some(&mut self.random);
        while !self.trail.last_mut()?.advance(random.as_deref_mut()) {
            self.trail.pop();
        }
        while self.checkpoints.pop_if(|(_, made)| *made >= self.trail.len()).is_some() {}
        self.cursor = self.checkpoints.last().map_or(0, |(_, made)| *made);
        Some(self.checkpoints.last().map(|(state, _)| state.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deal_gives_each_number_once() {
        let mut random = fastrand::Rng::with_seed(3);
        for size in 1..30 {
            let mut deal = Deal::new(size, random.u64(0..size));
            let mut dealt = vec![deal.current()];
            while deal.advance(Some(&mut random)) {
                dealt.push(deal.current());
            }
            dealt.sort_unstable();
            assert_eq!(dealt, (0..size).collect::<Vec<_>>());
        }
    }
}
