//! Every state in the order of discovery, packed. Its tail is the queue of the search.
//!
//! A state has no parent pointer. Each run of states remembers only the range of states whose
//! expansion found it, and a trace is rebuilt by looking through that range again.

use std::ops::Range;

use super::State;
use super::codec::{put, take, unzigzag, zigzag};

/// How many states are decoded, at most, to reach one.
const BLOCK: u64 = 32;

/// States by position. Each half of a key is kept as its difference from the state before.
#[derive(Clone, Debug, Default)]
pub struct History {
    bytes: Vec<u8>,
    /// Where each block starts in `bytes`.
    blocks: Vec<usize>,
    /// The position of the first state of each run, with the positions of its possible parents.
    pub(super) origins: Vec<(u64, Range<u64>)>,
    len: u64,
    last: [u32; 2],
}

impl History {
    /// How many states it holds.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Appends a state.
    pub fn push(&mut self, state: State) {
        if self.len.is_multiple_of(BLOCK) {
            self.blocks.push(self.bytes.len());
            self.last = [0, 0];
        }
        let halves = [(state.0 >> 32) as u32, state.0 as u32];
        for (half, last) in halves.into_iter().zip(self.last) {
            put(&mut self.bytes, zigzag((half.wrapping_sub(last) as i32).into()));
        }
        self.last = halves;
        self.len += 1;
    }

    /// Appends states, each of which is a successor of some state at the positions `parents`.
    pub fn extend(&mut self, states: &[State], parents: Range<u64>) {
        if !states.is_empty() {
            self.origins.push((self.len, parents));
            states.iter().for_each(|&state| self.push(state));
        }
    }

    /// The states at these positions.
    pub fn states(&self, positions: Range<u64>) -> impl Iterator<Item = State> {
        let block = positions.start / BLOCK;
        let start = self.blocks.get(block as usize).map_or(self.bytes.len(), |&start| start);
        let mut bytes = &self.bytes[start..];
        let mut halves = [0u32; 2];
        let decoded = (block * BLOCK..positions.end).map(move |position| {
            for half in &mut halves {
                let base = if position.is_multiple_of(BLOCK) { 0 } else { *half };
                let difference = take(&mut bytes).expect("the positions are in the history");
                *half = base.wrapping_add_signed(unzigzag(difference) as i32);
            }
            State((u64::from(halves[0]) << 32) | u64::from(halves[1]))
        });
        decoded.skip((positions.start % BLOCK) as usize)
    }

    /// The state at a position.
    pub fn state(&self, position: u64) -> State {
        self.states(position..position + 1).next().expect("the range has one position")
    }

    /// The positions among which a state has a parent, unless it is an initial state.
    pub fn parents(&self, position: u64) -> Option<Range<u64>> {
        let run = self.origins.partition_point(|(first, _)| *first <= position).checked_sub(1)?;
        Some(self.origins[run].1.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_of_any_keys_comes_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let states: Vec<State> =
            (0..224).map(|_| State(random.u64(..) >> random.u32(..64))).collect();
        let mut history = History::default();
        states.iter().for_each(|&state| history.push(state));
        for start in 0..=states.len() {
            let end = random.usize(start..=states.len());
            assert!(history.states(start as u64..end as u64).eq(states[start..end].to_vec()));
        }
    }
}
