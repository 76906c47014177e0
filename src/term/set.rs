//! Persistent sets. A small one is a node of its elements, in order.
//!
//! The empty set is the constant with its sort's head, and every operation keeps the head.

use std::ops::Bound;

use super::node::Large;
use super::{MOST_FLAT, Term};

#[inline(always)]
fn tree(set: &Term) -> Option<&imbl::OrdSet<Term>> {
    match set.large()? {
        Large::Set(tree) => Some(tree),
        _ => None,
    }
}

/// The index of an element in a small set.
#[inline(always)]
fn position(set: &Term, element: &Term) -> Option<usize> {
    if element.is_node() {
        return set.arguments().binary_search(element).ok();
    }
    set.arguments().iter().position(|member| member.word() == element.word())
}

/// The number of elements.
#[inline]
pub fn len(set: &Term) -> usize {
    tree(set).map_or(set.arguments().len(), |tree| tree.len())
}

/// Whether a term is an element.
#[inline]
pub fn contains(set: &Term, element: &Term) -> bool {
    match tree(set) {
        Some(tree) => tree.contains(element),
        None => position(set, element).is_some(),
    }
}

/// Adds an element, if it is absent.
pub fn insert(set: &mut Term, element: Term) {
    if contains(set, &element) {
        return;
    }
    if set.arguments().len() == MOST_FLAT {
        *set = Term::from_large(set.head(), Large::Set(set.arguments().iter().cloned().collect()));
    }
    if let Some(Large::Set(tree)) = set.large_mut() {
        tree.insert(element);
    } else {
        let index = set.arguments().partition_point(|member| *member < element);
        set.splice(index, 0, [element]);
    }
}

/// Takes an element out, if it is present.
pub fn remove(set: &mut Term, element: &Term) {
    if let Some(index) = position(set, element) {
        set.splice(index, 1, []);
    } else if let Some(Large::Set(tree)) = set.large_mut() {
        tree.remove(element);
        if tree.len() == MOST_FLAT {
            *set = super::flatten(set);
        }
    }
}

/// The elements in order: integers ascend, and the rest is fixed but arbitrary.
pub fn iter(set: &Term) -> impl DoubleEndedIterator<Item = &Term> {
    set.arguments().iter().chain(tree(set).into_iter().flatten())
}

/// The element at `index`, given the one before it, in at most logarithmic time.
#[inline(always)]
pub fn next<'a>(set: &'a Term, index: usize, before: &Term) -> Option<&'a Term> {
    match tree(set) {
        None => set.arguments().get(index),
        Some(tree) if index == 0 => tree.iter().next(),
        Some(tree) => tree.range::<_, Term>((Bound::Excluded(before), Bound::Unbounded)).next(),
    }
}

/// The elements of either set.
pub fn union(mut left: Term, mut right: Term) -> Term {
    if len(&left) < len(&right) {
        std::mem::swap(&mut left, &mut right);
    }
    iter(&right).for_each(|element| insert(&mut left, element.clone()));
    left
}
