//! The hash that says which process owns a state. A cluster's checkpoint is divided by it, so it
//! is part of the format, and must never change.
//!
//! It reads only what a stream holds. It is a sum over cells and over the elements of collections,
//! so that it depends neither on their order in this build nor on where a state is cut.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::{collection, parts, slot_cells, upwards};
use crate::explore::State;
use crate::model::system::System;
use crate::model::system::store::{self, Store};
use crate::term::builtins::literal_text;
use crate::term::{CellId, CollectionKind, Interned, Signature, SymbolKind};

/// An element of a list counts with this to the power of its index.
const RADIX: u64 = 0x9e37_79b9_7f4a_7c15;
/// Past this many digests of terms and sides, they are worked out afresh.
const MOST_KNOWN: usize = 1 << 20;

type Digests = FxHashMap<Interned, u64>;

pub struct Digester<'a> {
    system: &'a System<'a>,
    store: Store,
    cells: Vec<CellId>,
    /// The slots that hold lists, whose second part counts by the length of the first.
    lists: Vec<usize>,
    terms: Digests,
    /// For each side, where each half of a key has its row in `rows`.
    sides: [FxHashMap<u32, u32>; 2],
    /// A side's sum, and then for each list a factor to be multiplied with the other side's.
    rows: Vec<u64>,
}

#[inline]
fn mix(first: u64, second: u64) -> u64 {
    xxh3_64([first, second].map(u64::to_le_bytes).as_flattened())
}

fn sum(digests: impl Iterator<Item = u64>) -> u64 {
    digests.fold(0, u64::wrapping_add)
}

/// What the content of a cell is multiplied by.
fn weight(signature: &Signature, cell: CellId) -> u64 {
    xxh3_64(signature[cell].name.as_bytes()) | 1
}

/// The digest of a record, without its first `skipped` slots.
fn record(signature: &Signature, term: Interned, skipped: usize, known: &Digests) -> u64 {
    let fields = slot_cells(signature, term.head()).into_iter().zip(parts(&term)).skip(skipped);
    mix(0, sum(fields.map(|(cell, part)| weight(signature, cell).wrapping_mul(known[&part]))))
}

/// The digest of a term, from those of its parts.
fn digest(signature: &Signature, term: Interned, known: &Digests) -> u64 {
    if let Some(text) = literal_text(signature, &term) {
        return xxh3_64(term.as_blob().filter(|_| text.ends_with('"')).unwrap_or(text.as_bytes()));
    }
    let inside: Vec<u64> = parts(&term).map(|part| known[&part]).collect();
    let symbol = &signature[term.head()];
    match collection(signature, term.head()) {
        Some(CollectionKind::Set) => sum(inside.iter().map(|&element| mix(0, element))),
        Some(CollectionKind::Map) => sum(inside.chunks(2).map(|entry| mix(entry[0], entry[1]))),
        Some(CollectionKind::List) => (inside.iter())
            .rfold(0, |rest, &element| rest.wrapping_mul(RADIX).wrapping_add(mix(0, element))),
        None if matches!(symbol.kind, SymbolKind::Cell(_)) => record(signature, term, 0, known),
        None => inside.into_iter().fold(xxh3_64(symbol.label.as_bytes()), mix),
    }
}

impl<'a> Digester<'a> {
    pub fn new(system: &'a System<'a>) -> Digester<'a> {
        let (signature, top) = (&system.instance.core.signature, system.instance.core.top);
        let sorts = &signature[top].arguments;
        let is_list =
            |&slot: &usize| signature[sorts[slot]].collection() == Some(CollectionKind::List);
        Digester {
            system,
            store: system.store(),
            cells: slot_cells(signature, top),
            lists: (0..sorts.len()).filter(is_list).collect(),
            terms: Digests::default(),
            sides: Default::default(),
            rows: Vec::new(),
        }
    }

    #[inline]
    pub fn state(&mut self, state: State) -> u64 {
        if self.terms.len() + self.rows.len() > MOST_KNOWN {
            *self = Digester::new(self.system);
        }
        let halves = store::halves(state);
        let [left, right] = [0, 1].map(|side| {
            let known = self.sides[side].get(&halves[side]).copied();
            known.unwrap_or_else(|| self.add_row(side, halves[side])) as usize
        });
        let rows = &self.rows;
        let lists = (1..=self.lists.len()).map(|at| rows[left + at].wrapping_mul(rows[right + at]));
        mix(0, sum(lists.chain([rows[left], rows[right]])))
    }

    #[cold]
    fn add_row(&mut self, side: usize, half: u32) -> u32 {
        let (core, row) = (&self.system.instance.core, self.rows.len());
        let signature = &core.signature;
        self.rows.push(0);
        self.rows.extend(self.lists.iter().map(|_| u64::from(side == 0)));
        for (slot, content) in self.store.contents(side, half) {
            let mut own =
                upwards(&mut self.terms, content, |known, term| digest(signature, term, known));
            // Which state stands for an orbit depends on the build, so agents count without keys.
            if self.system.symmetry.as_ref().is_some_and(|symmetry| symmetry.slot() == slot) {
                let agents = parts(&content).skip(1).step_by(2);
                own = sum(agents.map(|agent| record(signature, agent, 1, &self.terms)));
            }
            let own = weight(signature, self.cells[slot]).wrapping_mul(own);
            match self.lists.iter().position(|&list| list == slot) {
                _ if core.counter == Some(slot) => continue,
                Some(list) if side == 1 => {
                    self.rows[row + 1 + list] = own;
                    continue;
                }
                Some(list) => {
                    self.rows[row + 1 + list] = RADIX.wrapping_pow(parts(&content).count() as u32)
                }
                None => {}
            }
            self.rows[row] = self.rows[row].wrapping_add(own);
        }
        self.sides[side].insert(half, row as u32);
        row as u32
    }
}
