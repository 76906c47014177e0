//! The remembered results of `[memo]` functions, under their interned arguments.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::term::{Interned, SymbolId, Term};

/// The table starts afresh at this size, so that it cannot take the memory that states need.
const MOST_WORDS: usize = 1 << 23;

#[derive(Default)]
pub struct Memo {
    /// For each call: the result, the symbol as a constant, and the arguments.
    words: Vec<Interned>,
    /// Where each call starts in `words`, and half of its hash.
    calls: HashTable<(u32, u32)>,
}

fn spread(half: u32) -> u64 {
    u64::from(half).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32)
}

impl Memo {
    #[inline]
    pub fn recall(&self, symbol: SymbolId, arguments: &[Interned]) -> Option<Interned> {
        let (half, name) =
            (FxBuildHasher.hash_one((symbol, arguments)) as u32, Term::constant(symbol).intern());
        let is_it = |&(start, other): &(u32, u32)| {
            let call = &self.words[start as usize + 1..];
            other == half
                && call[0] == name
                && call[1..].iter().zip(arguments).all(|(left, right)| left == right)
        };
        self.calls.find(spread(half), is_it).map(|&(start, _)| self.words[start as usize])
    }

    pub fn remember(&mut self, symbol: SymbolId, arguments: &[Interned], result: Interned) {
        if self.words.len() > MOST_WORDS {
            self.words.clear();
            self.calls.clear();
        }
        let half = FxBuildHasher.hash_one((symbol, arguments)) as u32;
        self.calls
            .insert_unique(spread(half), (self.words.len() as u32, half), |call| spread(call.1));
        self.words.extend([result, Term::constant(symbol).intern()]);
        self.words.extend_from_slice(arguments);
    }
}
