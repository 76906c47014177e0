//! States as bytes that mean the same to another process, and to a later release.
//!
//! A stream defines each symbol and each distinct term once, and refers to it by number from then
//! on. A state is its two sides, so one whose sides were seen before takes a few bytes.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::System;
use super::store::{self, Store};
use crate::explore::codec::{put, put_bytes, take, take_bytes, take_text, unzigzag, zigzag};
use crate::explore::{Decoder, Encoder, State, Stored};
use crate::term::{
    CollectionKind, Interned, Signature, SymbolId, SymbolKind, Term, children, list, map, set,
};

// A term is any number of definitions, and then a reference. Each begins with one of these numbers.
const SYMBOL: u64 = 0;
const APPLICATION: u64 = 1;
const BYTES: u64 = 2;
const TOKEN: u64 = 3;
const IMMEDIATE: u64 = 4;
const INTEGER: u64 = 5;
/// This and the numbers above it refer to the terms defined so far.
const FIRST_TERM: u64 = 6;

/// A name for each symbol, by its id, that does not depend on the other symbols' ids.
pub fn symbol_names(signature: &Signature) -> IndexSet<String> {
    let mut names = IndexSet::new();
    for (_, symbol) in signature.symbols() {
        let kind = if symbol.kind == SymbolKind::Value { "sort " } else { "" };
        let mut name = format!("{kind}{}", symbol.label);
        while !names.insert(name.clone()) {
            name.push('\'');
        }
    }
    names
}

/// The terms directly inside an interned one, which are interned already.
fn parts(term: &Interned) -> impl Iterator<Item = Interned> {
    children(term).map(Term::intern)
}

/// Visits a term after its parts, leaving out those that are `known`, with no recursion.
fn upwards<T>(
    known: &mut FxHashMap<Interned, T>,
    root: Interned,
    mut visit: impl FnMut(&FxHashMap<Interned, T>, Interned) -> T,
) {
    let mut pending = vec![(root, false)];
    while let Some((term, is_ready)) = pending.pop() {
        if is_ready {
            known.insert(term, visit(known, term));
        } else if !known.contains_key(&term) {
            pending.push((term, true));
            pending.extend(parts(&term).map(|part| (part, false)));
        }
    }
}

pub struct TermEncoder<'a> {
    system: &'a System<'a>,
    symbols: IndexSet<SymbolId>,
    terms: FxHashMap<Interned, u64>,
    digests: FxHashMap<Interned, u64>,
}

impl<'a> TermEncoder<'a> {
    pub fn new(system: &'a System<'a>) -> TermEncoder<'a> {
        let (terms, digests) = Default::default();
        TermEncoder { system, symbols: IndexSet::new(), terms, digests }
    }

    #[inline]
    fn term(&mut self, term: Interned, out: &mut Vec<u8>) {
        let known = self.terms.get(&term).copied();
        let reference = known.unwrap_or_else(|| self.define(term, out));
        put(out, reference);
    }

    fn define(&mut self, root: Interned, out: &mut Vec<u8>) -> u64 {
        let TermEncoder { system, symbols, terms, .. } = self;
        upwards(terms, root, |known, term| {
            let reference = FIRST_TERM + known.len() as u64;
            if let Some(value) = term.as_small() {
                put(out, INTEGER);
                put(out, zigzag(value));
                return reference;
            }
            let head = term.head();
            let (symbol, is_new) = symbols.insert_full(head);
            if is_new {
                put(out, SYMBOL);
                put(out, head.0.into());
                put_bytes(out, system.symbol_names()[head.index()].as_bytes());
            }
            let mut begin = |kind| {
                put(out, kind);
                put(out, symbol as u64);
            };
            if let Some(bytes) = term.as_blob() {
                begin(BYTES);
                put_bytes(out, bytes);
            } else if let Some(text) = term.token_text() {
                begin(TOKEN);
                put_bytes(out, text.as_bytes());
            } else if let Some(payload) = term.payload() {
                begin(IMMEDIATE);
                put(out, payload);
            } else {
                begin(APPLICATION);
                put(out, parts(&term).count() as u64);
                parts(&term).for_each(|part| put(out, known[&part]));
            }
            reference
        });
        terms[&root]
    }

    #[inline]
    fn digest_of(&mut self, root: Interned) -> u64 {
        if let Some(&digest) = self.digests.get(&root) {
            return digest;
        }
        upwards(&mut self.digests, root, |known, term| {
            let own = match term.is_node() {
                true => xxh3_64_with_seed(term.as_blob().unwrap_or_default(), term.head().0.into()),
                false => xxh3_64(&term.word().to_le_bytes()),
            };
            parts(&term).fold(own, |digest, part| combine(digest, known[&part]))
        });
        self.digests[&root]
    }
}

#[inline]
fn combine(first: u64, second: u64) -> u64 {
    xxh3_64([first, second].map(u64::to_le_bytes).as_flattened())
}

impl Encoder for TermEncoder<'_> {
    fn encode(&mut self, kind: Stored, number: u64, out: &mut Vec<u8>) {
        match kind {
            Stored::State => {
                store::sides(State(number)).into_iter().for_each(|side| self.term(side, out))
            }
            Stored::Label => self.term(self.system.labels.term(number as u32).intern(), out),
            // SAFETY: an observation is the word of an interned term, which one of our workers gave.
            Stored::Observation => self.term(unsafe { Term::from_word(number) }.intern(), out),
        }
    }

    fn digest(&mut self, state: State) -> u64 {
        let [left, right] = store::sides(state).map(|side| self.digest_of(side));
        combine(left, right)
    }
}

pub struct TermDecoder<'a> {
    system: &'a System<'a>,
    store: Store,
    symbols: Vec<SymbolId>,
    terms: Vec<Interned>,
    /// Whether the writer numbered its symbols otherwise, and so may have put terms in another order.
    is_foreign: bool,
}

impl<'a> TermDecoder<'a> {
    pub fn new(system: &'a System<'a>) -> TermDecoder<'a> {
        let (symbols, terms) = Default::default();
        TermDecoder { system, store: system.store(), symbols, terms, is_foreign: false }
    }

    #[inline]
    fn term(&mut self, input: &mut &[u8]) -> Option<Interned> {
        loop {
            match take(input)? {
                reference @ FIRST_TERM.. => return self.defined(reference),
                kind => self.define(kind, input)?,
            }
        }
    }

    fn defined(&self, reference: u64) -> Option<Interned> {
        self.terms.get(reference.checked_sub(FIRST_TERM)? as usize).copied()
    }

    fn define(&mut self, kind: u64, input: &mut &[u8]) -> Option<()> {
        let number = take(input)?;
        if kind == SYMBOL {
            let id = self.system.symbol_names().get_index_of(take_text(input)?)?;
            self.is_foreign |= id as u64 != number;
            self.symbols.push(SymbolId(id as u16));
            return Some(());
        }
        let head = self.symbols.get(number as usize).copied();
        let term = match kind {
            INTEGER => Term::small(unzigzag(number))?,
            BYTES => Term::blob(head?, take_bytes(input)?),
            TOKEN => Term::token(head?, take_text(input)?),
            IMMEDIATE => Term::immediate(head?, take(input)?),
            _ => {
                let parts = (0..take(input)?).map(|_| Some(self.defined(take(input)?)?.term()));
                self.apply(head?, parts.collect::<Option<_>>()?)?
            }
        };
        self.terms.push(term.intern());
        Some(())
    }

    /// A collection is built element by element, which gives it its one form.
    fn apply(&self, head: SymbolId, parts: Vec<Term>) -> Option<Term> {
        let signature = &self.system.instance.core.signature;
        let sort = &signature[signature[head].sort];
        let mut whole = Term::constant(head);
        match sort.collection().filter(|_| sort.value == head) {
            Some(CollectionKind::List) => whole = list::collect(head, parts),
            Some(CollectionKind::Set) => {
                parts.into_iter().for_each(|part| set::insert(&mut whole, part))
            }
            Some(CollectionKind::Map) => {
                for [key, value] in parts.as_chunks().0 {
                    map::insert(&mut whole, key.clone(), value.clone());
                }
            }
            None => return (parts.len() <= Term::MOST_ARGUMENTS).then(|| Term::apply(head, parts)),
        }
        Some(whole)
    }

    fn state(&mut self, input: &mut &[u8]) -> Option<State> {
        let sides = [self.term(input)?, self.term(input)?];
        let state = self.store.fits(sides).then(|| store::key(sides))?;
        if !self.is_foreign {
            return Some(state);
        }
        // A collection was cut in two by the writer's order, so it is joined and sorted again.
        let configuration = self.store.unpack(state);
        let sorted = configuration.arguments().iter().map(|slot| match slot.arguments() {
            [] => Some(slot.clone()),
            parts => self.apply(slot.head(), parts.to_vec()),
        });
        let mut configuration =
            Term::apply(configuration.head(), sorted.collect::<Option<Vec<_>>>()?);
        if let Some(symmetry) = &self.system.symmetry {
            symmetry.canonicalise(&mut configuration);
        }
        Some(self.store.pack(&configuration))
    }
}

impl Decoder for TermDecoder<'_> {
    fn decode(&mut self, kind: Stored, input: &mut &[u8]) -> Option<u64> {
        Some(match kind {
            Stored::State => self.state(input)?.0,
            Stored::Label => self.system.labels.number(self.term(input)?).into(),
            Stored::Observation => self.term(input)?.word(),
        })
    }
}
