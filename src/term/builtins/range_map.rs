//! The hooks of `RANGEMAP`.
//!
//! A range map is a [list] of entries `[start, end) r|-> value` in ascending order. No two overlap,
//! and two that touch have different values, so that equal maps are equal terms.

use std::cmp::Ordering;

use super::argument::size;
use super::{Call, Outcome, sets};
use crate::term::{SymbolId, Term, list, set};

hooks! { call;
    "unit"() => Term::constant(call.head()),
    "elementRng"(range, value) => Term::apply(call.head(), [entry(call, range, value)?]),
    "concat"(left, right) => {
        let (small, large) =
            if list::len(left) < list::len(right) { (left, right) } else { (right, left) };
        if list::iter(small).any(|entry| overlapping(large, range_of(entry)).next().is_some()) {
            return Err("the range maps overlap".into());
        }
        list::iter(small).cloned().fold(large.take(), insert)
    },
    "lookup"(map, key) => value_of(find(map, key).ok_or("the key is in no range")?).clone(),
    "lookupOrDefault"(map, key, default) => find(map, key).map_or(&*default, value_of).clone(),
    "find_range"(map, key) => range_of(find(map, key).ok_or("the key is in no range")?).clone(),
    "in_keys"(key, map) => Term::bool(find(map, key).is_some()),
    "updateRng"(map, range, value) => {
        let entry = entry(call, range, value)?;
        insert(map.take(), entry)
    },
    "updateAll"(map, newer) => list::iter(newer).cloned().fold(map.take(), insert),
    "removeRng"(map, range) => {
        check(range)?;
        remove(map.take(), range)
    },
    "removeAll"(map, ranges) => {
        set::iter(ranges).try_for_each(check)?;
        set::iter(ranges).fold(map.take(), remove)
    },
    "difference"(map, other) => difference(map, other),
    "inclusion"(map, other) => Term::bool(list::len(&difference(map, other)) == 0),
    "keys"(map) => sets::collect(SymbolId::SET, list::iter(map).map(range_of)),
    "keys_list"(map) => list::collect(call.head(), list::iter(map).map(range_of).cloned()),
    "values"(map) => list::collect(call.head(), list::iter(map).map(value_of).cloned()),
    "size"(map) => size(list::len(map)),
    "choice"(map) => start(range_of(list::get(map, 0).ok_or("the range map is empty")?)).clone(),
}

/// An argument of an entry or range. A term of another shape stands for itself.
fn part(term: &Term, index: usize) -> &Term {
    term.arguments().get(index).unwrap_or(term)
}

fn range_of(entry: &Term) -> &Term {
    part(entry, 0)
}

fn value_of(entry: &Term) -> &Term {
    part(entry, 1)
}

fn start(range: &Term) -> &Term {
    part(range, 0)
}

fn end(range: &Term) -> &Term {
    part(range, 1)
}

/// Integers of any size by value, before all other keys.
fn compare(left: &Term, right: &Term) -> Ordering {
    match (left.head() == SymbolId::INT, right.head() == SymbolId::INT) {
        (true, true) if left.is_node() || right.is_node() => left.as_big().cmp(&right.as_big()),
        (first, second) => second.cmp(&first).then_with(|| left.cmp(right)),
    }
}

fn check(range: &Term) -> Outcome<()> {
    let valid = range.arguments().len() == 2 && compare(start(range), end(range)).is_lt();
    if valid { Ok(()) } else { Err("the range is empty".into()) }
}

fn entry(call: &Call<'_>, range: &Term, value: &Term) -> Outcome {
    check(range)?;
    call.construct("_r|->_", [range.clone(), value.clone()])
}

/// An entry with its value, over another range.
fn resized(entry: &Term, start: &Term, end: &Term) -> Term {
    let range = Term::apply(range_of(entry).head(), [start.clone(), end.clone()]);
    Term::apply(entry.head(), [range, value_of(entry).clone()])
}

/// The number of entries that lie wholly below a key.
fn below(map: &Term, key: &Term) -> usize {
    let (mut low, mut high) = (0, list::len(map));
    while low < high {
        let middle = (low + high) / 2;
        let ended = |entry| compare(end(range_of(entry)), key).is_le();
        if list::get(map, middle).is_some_and(ended) { low = middle + 1 } else { high = middle }
    }
    low
}

fn find<'a>(map: &'a Term, key: &Term) -> Option<&'a Term> {
    list::get(map, below(map, key)).filter(|entry| compare(start(range_of(entry)), key).is_le())
}

fn overlapping<'a>(map: &'a Term, range: &Term) -> impl Iterator<Item = &'a Term> {
    (below(map, start(range))..)
        .map_while(|index| list::get(map, index))
        .take_while(|entry| compare(start(range_of(entry)), end(range)).is_lt())
}

/// The entries below a range and those above it, cut where they reach into it.
fn split(mut map: Term, range: &Term) -> (Term, Term) {
    let met: Vec<Term> = overlapping(&map, range).cloned().collect();
    let (first, length, mut above) = (below(&map, start(range)), list::len(&map), map.clone());
    list::keep(&mut above, first + met.len()..length);
    list::keep(&mut map, 0..first);
    if let Some(low) = met.first().filter(|low| compare(start(range_of(low)), start(range)).is_lt())
    {
        list::push_back(&mut map, resized(low, start(range_of(low)), start(range)));
    }
    if let Some(high) = met.last().filter(|high| compare(end(range_of(high)), end(range)).is_gt()) {
        list::push_front(&mut above, resized(high, end(range), end(range_of(high))));
    }
    (map, above)
}

fn remove(map: Term, range: &Term) -> Term {
    let (below, above) = split(map, range);
    list::concat(below, above)
}

fn insert(map: Term, entry: Term) -> Term {
    let (below, above) = split(map, range_of(&entry));
    let middle = Term::apply(below.head(), [entry]);
    join(join(below, middle), above)
}

/// One map after another, with the entries at the seam merged if they can be.
fn join(mut below: Term, mut above: Term) -> Term {
    let seam = list::len(&below).checked_sub(1).and_then(|last| list::get(&below, last));
    if let (Some(low), Some(high)) = (seam, list::get(&above, 0))
        && end(range_of(low)) == start(range_of(high))
        && value_of(low) == value_of(high)
    {
        let merged = resized(low, start(range_of(low)), end(range_of(high)));
        let (kept, length) = (list::len(&below) - 1, list::len(&above));
        list::keep(&mut below, 0..kept);
        list::keep(&mut above, 1..length);
        list::push_back(&mut below, merged);
    }
    list::concat(below, above)
}

/// Without the keys that the other map gives the same value.
fn difference(map: &Term, other: &Term) -> Term {
    let mut rest = map.clone();
    for ours in list::iter(map) {
        let same = |theirs: &&Term| value_of(theirs) == value_of(ours);
        for theirs in overlapping(other, range_of(ours)).filter(same) {
            let (first, second) = (range_of(ours), range_of(theirs));
            let from = std::cmp::max_by(start(first), start(second), |a, b| compare(a, b));
            let to = std::cmp::min_by(end(first), end(second), |a, b| compare(a, b));
            rest = remove(rest, range_of(&resized(ours, from, to)));
        }
    }
    rest
}
