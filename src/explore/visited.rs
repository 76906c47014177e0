//! The set of states seen so far: one open-addressed table of exact keys, shared by all threads.
//!
//! Most look-ups find their key and so write nothing. A key's slot rises with its hash, so growing
//! reads the old table and fills the new one from front to back, and the two are never both resident.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};

use parking_lot::RwLock;

use super::State;
use super::pages::{self, Zeroed};

/// The number that stands for a state that is not in the set.
pub const ABSENT: u32 = u32::MAX;

const FIRST_SLOTS: usize = 1 << 9;
/// Below this size a table grows fourfold, as its memory is of no account.
const SMALL_SLOTS: usize = 1 << 17;
const PREFETCH_DISTANCE: usize = 12;
/// How many old slots are moved between two returns of their memory.
const RELEASE_SLOTS: usize = 1 << 17;

/// A concurrent set of states which, if asked, numbers them in order of arrival.
pub struct Visited {
    table: RwLock<Table>,
    len: AtomicU64,
    /// The keys in the table, and those that batches under way may still add.
    reserved: AtomicUsize,
}

struct Table {
    /// Complemented keys, so that zero is an empty slot.
    keys: Zeroed<AtomicU64>,
    /// One more than the number of the key in the same slot. Empty if states are not numbered.
    numbers: Zeroed<AtomicU32>,
}

impl Visited {
    /// An empty set.
    pub fn new(numbered: bool) -> Visited {
        let table = RwLock::new(Table::new(FIRST_SLOTS, numbered));
        Visited { table, len: AtomicU64::new(0), reserved: AtomicUsize::new(0) }
    }

    /// How many states it holds.
    pub fn len(&self) -> u64 {
        self.len.load(Relaxed)
    }

    /// Empties it. No other thread may be using it.
    pub fn clear(&self) {
        let mut table = self.table.write();
        *table = Table::new(FIRST_SLOTS, !table.numbers.is_empty());
        self.len.store(0, Relaxed);
        self.reserved.store(0, Relaxed);
    }

    /// Adds states, and tells `placed` of each in turn its number (if any) and whether it is new.
    pub fn insert(&self, states: &[State], mut placed: impl FnMut(State, u32, bool)) {
        let reserved = self.reserved.fetch_add(states.len(), Relaxed) + states.len();
        let mut table = self.table.read();
        if reserved > table.room() {
            drop(table);
            self.table.write().make_room(reserved);
            table = self.table.read();
        }
        let mut added = 0;
        table.each_prefetched(states, |state| {
            let (slot, new) = table.claim(state);
            let number = match table.numbers.get(slot) {
                None => 0,
                Some(number) if new => {
                    let next = self.len.fetch_add(1, Relaxed) as u32;
                    number.store(next + 1, Relaxed);
                    next
                }
                Some(number) => wait_for(number),
            };
            added += usize::from(new);
            placed(state, number, new);
        });
        if table.numbers.is_empty() {
            self.len.fetch_add(added as u64, Relaxed);
        }
        self.reserved.fetch_sub(states.len() - added, Relaxed);
    }

    /// Tells `found` the number of each state in turn, or [`ABSENT`].
    pub fn find(&self, states: &[State], mut found: impl FnMut(u32)) {
        let table = self.table.read();
        table.each_prefetched(states, |state| {
            let slot = table.find(state);
            found(slot.map_or(ABSENT, |slot| table.numbers.get(slot).map_or(0, wait_for)));
        });
    }
}

/// The thread that claims a slot numbers it a moment later.
fn wait_for(number: &AtomicU32) -> u32 {
    loop {
        match number.load(Relaxed) {
            0 => std::thread::yield_now(),
            number => return number - 1,
        }
    }
}

impl Table {
    fn new(slots: usize, numbered: bool) -> Table {
        Table { keys: Zeroed::new(slots), numbers: Zeroed::new(if numbered { slots } else { 0 }) }
    }

    /// The most keys that it takes before probing gets slow.
    fn room(&self) -> usize {
        self.keys.len() / 5 * 4
    }

    fn home(&self, state: State) -> usize {
        let mut hash = state.0.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash = (hash ^ (hash >> 32)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        ((u128::from(hash) * self.keys.len() as u128) >> 64) as usize
    }

    fn after(&self, slot: usize) -> usize {
        if slot + 1 == self.keys.len() { 0 } else { slot + 1 }
    }

    fn each_prefetched(&self, states: &[State], mut visit: impl FnMut(State)) {
        let prefetch = |&state: &State| {
            let slot = self.home(state);
            pages::prefetch(&self.keys[slot]);
            if let Some(number) = self.numbers.get(slot) {
                pages::prefetch(number);
            }
        };
        states.iter().take(PREFETCH_DISTANCE).for_each(prefetch);
        for (position, &state) in states.iter().enumerate() {
            if let Some(later) = states.get(position + PREFETCH_DISTANCE) {
                prefetch(later);
            }
            visit(state);
        }
    }

    /// The slot of a state, and whether this call put it there.
    fn claim(&self, state: State) -> (usize, bool) {
        let key = !state.0;
        let mut slot = self.home(state);
        loop {
            let mut held = self.keys[slot].load(Relaxed);
            if held == 0 {
                match self.keys[slot].compare_exchange(0, key, Relaxed, Relaxed) {
                    Ok(_) => return (slot, true),
                    Err(winner) => held = winner,
                }
            }
            if held == key {
                return (slot, false);
            }
            slot = self.after(slot);
        }
    }

    fn find(&self, state: State) -> Option<usize> {
        let mut slot = self.home(state);
        loop {
            match self.keys[slot].load(Relaxed) {
                0 => return None,
                held if held == !state.0 => return Some(slot),
                _ => slot = self.after(slot),
            }
        }
    }

    fn make_room(&mut self, keys: usize) {
        if keys <= self.room() {
            return;
        }
        let old = self.keys.len();
        let slots = if old < SMALL_SLOTS { old * 4 } else { old / 5 * 7 };
        let grown = Table::new(slots.max(keys / 2 * 3), !self.numbers.is_empty());
        for start in (0..old).step_by(RELEASE_SLOTS) {
            let end = old.min(start + RELEASE_SLOTS);
            (start..end).for_each(|slot| self.move_slot(slot, &grown));
            // A page can lie across two parts, so the one before is given back again.
            let moved = start.saturating_sub(RELEASE_SLOTS)..end;
            self.keys.release(moved.clone());
            self.numbers.release(moved);
        }
        *self = grown;
    }

    fn move_slot(&self, from: usize, grown: &Table) {
        let key = self.keys[from].load(Relaxed);
        if key == 0 {
            return;
        }
        let mut to = grown.home(State(!key));
        while grown.keys[to].load(Relaxed) != 0 {
            to = grown.after(to);
        }
        grown.keys[to].store(key, Relaxed);
        if let Some(number) = self.numbers.get(from) {
            grown.numbers[to].store(number.load(Relaxed), Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn racing_threads_agree_on_dense_numbers_while_the_table_grows() {
        const COUNT: u64 = 450_000;
        let states: Vec<State> = (0..COUNT).map(|n| State(((n % 701) << 32) | (n / 701))).collect();
        let visited = Visited::new(true);
        let number_all = || {
            let (mut numbers, mut added) = (Vec::new(), 0);
            for batch in states.chunks(300) {
                visited.insert(batch, |_, number, new| {
                    numbers.push(number);
                    added += u64::from(new);
                });
            }
            (numbers, added)
        };
        let ((mut ours, we_added), (theirs, they_added)) = std::thread::scope(|scope| {
            let other = scope.spawn(number_all);
            (number_all(), other.join().unwrap())
        });
        assert_eq!((we_added + they_added, visited.len()), (COUNT, COUNT));
        assert!(ours == theirs);
        let mut found = Vec::new();
        visited.find(&states, |number| found.push(number));
        assert!(found == ours);
        visited.find(&[State(701 << 32)], |number| assert_eq!(number, ABSENT));
        ours.sort_unstable();
        assert!(ours.into_iter().eq(0..COUNT as u32));
    }
}
