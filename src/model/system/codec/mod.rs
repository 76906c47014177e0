//! States as bytes that mean the same to another process, and to a later release.
//!
//! A stream speaks only of what a definition's text says: sorts, labels, cells and tokens. It
//! defines each distinct term once, and refers to it by number from then on. A state is any number
//! of *pieces*, cut as the writer likes, so one whose pieces were seen before takes a few bytes.
//! `docs/checkpoint-format.md` has the grammar.

mod decoder;
mod digest;
mod encoder;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

pub use decoder::TermDecoder;
pub use encoder::TermEncoder;

use super::System;
use crate::source::FileId;
use crate::term::{
    CellId, CollectionKind, Interned, Multiplicity, Signature, SymbolId, SymbolKind, Term, children,
};

// An item is any number of definitions, and then its references. Each begins with one of these.
const SORT: u64 = 0;
const CONSTRUCTOR: u64 = 1;
const CELL: u64 = 2;
const APPLICATION: u64 = 3;
const RECORD: u64 = 4;
const INTEGER: u64 = 5;
const TOKEN: u64 = 6;
const BYTES: u64 = 7;
const PIECE: u64 = 8;
/// This and the numbers above it refer to the terms or the pieces defined so far.
const FIRST_REFERENCE: u64 = 9;

/// The cell of each slot of a record, or none if the symbol is not a cell's.
fn slot_cells(signature: &Signature, record: SymbolId) -> Vec<CellId> {
    let SymbolKind::Cell(cell) = signature[record].kind else { return Vec::new() };
    let slots = |&child: &CellId| match signature[child].multiplicity {
        Multiplicity::One => slot_cells(signature, signature[child].symbol),
        _ => vec![child],
    };
    match signature[cell].children() {
        [] if !signature[record].arguments.is_empty() => vec![cell],
        children => children.iter().flat_map(slots).collect(),
    }
}

/// The kind of collection that a symbol heads.
fn collection(signature: &Signature, head: SymbolId) -> Option<CollectionKind> {
    let sort = &signature[signature[head].sort];
    let is_ranges = || sort.attributes.get("hook") == Some("RANGEMAP.RangeMap");
    (sort.value == head)
        .then(|| sort.collection().or(is_ranges().then_some(CollectionKind::List)))?
}

/// The names of a symbol's sort and of its arguments' sorts, which tell overloads apart.
fn sort_names(signature: &Signature, symbol: SymbolId) -> impl Iterator<Item = &str> {
    let sorts = std::iter::once(&signature[symbol].sort).chain(&signature[symbol].arguments);
    sorts.map(|&sort| signature[sort].name.as_str())
}

/// What stands for a source file, wherever it is and whenever it was read.
fn file_digest(system: &System, file: FileId) -> Option<u64> {
    system.instance.sources.get(file).map(|file| xxh3_64(file.text.as_bytes()))
}

/// The terms directly inside an interned one, which are interned already.
fn parts(term: &Interned) -> impl Iterator<Item = Interned> {
    children(term).map(Term::intern)
}

/// Visits a term after its parts, leaving out those that are `known`, with no recursion.
fn upwards<T: Copy>(
    known: &mut FxHashMap<Interned, T>,
    root: Interned,
    mut visit: impl FnMut(&FxHashMap<Interned, T>, Interned) -> T,
) -> T {
    if let Some(&value) = known.get(&root) {
        return value;
    }
    let mut pending = vec![(root, false)];
    while let Some((term, is_ready)) = pending.pop() {
        if is_ready {
            known.insert(term, visit(known, term));
        } else if !known.contains_key(&term) {
            pending.push((term, true));
            pending.extend(parts(&term).map(|part| (part, false)));
        }
    }
    known[&root]
}
