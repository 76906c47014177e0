//! Equality and a total order on terms, neither of which depends on an address.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Term;
use super::node::Large;

/// The terms directly inside a term: a map's keys and values in turn, or elements, or arguments.
pub fn children(term: &Term) -> impl Iterator<Item = &Term> {
    let large = term.large().map(|large| -> Box<dyn Iterator<Item = &Term>> {
        match large {
            Large::Map(map) => Box::new(map.iter().flat_map(|(key, value)| [key, value])),
            Large::Set(set) => Box::new(set.iter()),
            Large::List(list) => Box::new(list.iter()),
        }
    });
    term.arguments().iter().chain(large.into_iter().flatten())
}

/// Small integers by value, then the other immediate values, then nodes.
#[inline(always)]
fn compare_words(left: &Term, right: &Term) -> Ordering {
    let rank = |term: &Term| match term.as_small() {
        Some(value) => (0, value),
        None if term.is_node() => (2, 0),
        None => (1, term.word() as i64),
    };
    rank(left).cmp(&rank(right))
}

fn large_length(term: &Term) -> usize {
    match term.large() {
        Some(Large::Map(map)) => map.len(),
        Some(Large::Set(set)) => set.len(),
        Some(Large::List(list)) => list.len(),
        None => 0,
    }
}

/// With `only_equality`, any answer but `Equal` just means that they differ.
fn compare_nodes<'a>(mut left: &'a Term, mut right: &'a Term, only_equality: bool) -> Ordering {
    let mut pending = SmallVec::<[(&Term, &Term); 16]>::new();
    loop {
        if left.word() != right.word() {
            let (Some(first), Some(second)) = (left.header(), right.header()) else {
                return compare_words(left, right);
            };
            if only_equality && !left.is_owned() && !right.is_owned() {
                return Ordering::Less;
            }
            let order = (first.head, first.arity).cmp(&(second.head, second.arity));
            let order = order.then_with(|| left.as_blob().cmp(&right.as_blob()));
            let order = order.then_with(|| large_length(left).cmp(&large_length(right)));
            if order.is_ne() {
                return order;
            }
            if left.large().is_some() {
                let start = pending.len();
                pending.extend(children(left).zip(children(right)));
                pending[start..].reverse();
            } else {
                pending.extend(left.arguments().iter().zip(right.arguments()).rev());
            }
        }
        match pending.pop() {
            Some(pair) => (left, right) = pair,
            None => return Ordering::Equal,
        }
    }
}

impl PartialEq for Term {
    #[inline(always)]
    fn eq(&self, other: &Term) -> bool {
        self.word() == other.word()
            || ((self.word() | other.word()) & 0b011 == 0
                && (self.is_owned() || other.is_owned())
                && compare_nodes(self, other, true).is_eq())
    }
}

impl Eq for Term {}

impl Ord for Term {
    #[inline]
    fn cmp(&self, other: &Term) -> Ordering {
        if self.is_node() && other.is_node() {
            compare_nodes(self, other, false)
        } else {
            compare_words(self, other)
        }
    }
}

impl PartialOrd for Term {
    #[inline]
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
