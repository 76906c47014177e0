//! Persistent lists. A small one is a node of its elements.
//!
//! The empty list is the constant with its sort's head, and every operation keeps the head.

use std::ops::Range;

use super::node::Large;
use super::{MOST_FLAT, SymbolId, Term};

#[inline(always)]
fn tree(list: &Term) -> Option<&imbl::Vector<Term>> {
    match list.large()? {
        Large::List(tree) => Some(tree),
        _ => None,
    }
}

/// The list as a tree. A caller that may leave it short must flatten it again.
fn tree_mut(list: &mut Term) -> &mut imbl::Vector<Term> {
    if tree(list).is_none() {
        *list =
            Term::from_large(list.head(), Large::List(list.arguments().iter().cloned().collect()));
    }
    match list.large_mut() {
        Some(Large::List(tree)) => tree,
        _ => unreachable!("the list was just made a tree"),
    }
}

/// A list of these elements.
pub fn collect(head: SymbolId, elements: impl IntoIterator<Item = Term>) -> Term {
    let elements: smallvec::SmallVec<[Term; MOST_FLAT]> = elements.into_iter().collect();
    if elements.len() <= MOST_FLAT {
        return Term::apply(head, elements);
    }
    Term::from_large(head, Large::List(elements.into_iter().collect()))
}

/// The number of elements.
#[inline(always)]
pub fn len(list: &Term) -> usize {
    tree(list).map_or(list.arguments().len(), |tree| tree.len())
}

/// The element at an index.
#[inline(always)]
pub fn get(list: &Term, index: usize) -> Option<&Term> {
    match tree(list) {
        Some(tree) => tree.get(index),
        None => list.arguments().get(index),
    }
}

/// The element at an index, to be changed. What is shared on the way to it is copied first.
pub fn get_mut(list: &mut Term, index: usize) -> Option<&mut Term> {
    if tree(list).is_some() {
        tree_mut(list).get_mut(index)
    } else {
        list.arguments_mut().get_mut(index)
    }
}

/// The elements, from the first.
pub fn iter(list: &Term) -> impl DoubleEndedIterator<Item = &Term> {
    list.arguments().iter().chain(tree(list).into_iter().flatten())
}

/// Adds an element at the end.
pub fn push_back(list: &mut Term, element: Term) {
    match len(list) {
        length @ ..MOST_FLAT => list.splice(length, 0, [element]),
        _ => tree_mut(list).push_back(element),
    }
}

/// Adds an element at the front.
pub fn push_front(list: &mut Term, element: Term) {
    match len(list) {
        ..MOST_FLAT => list.splice(0, 0, [element]),
        _ => tree_mut(list).push_front(element),
    }
}

/// One list after another.
pub fn concat(mut left: Term, mut right: Term) -> Term {
    match (len(&left), len(&right)) {
        (0, _) => return right,
        (_, 0) => {}
        (_, 1) => push_back(&mut left, right.arguments()[0].clone()),
        (1, _) => {
            push_front(&mut right, left.arguments()[0].clone());
            return right;
        }
        (first, second) if first + second <= MOST_FLAT => {
            return collect(left.head(), iter(&left).chain(iter(&right)).cloned());
        }
        (_, ..=MOST_FLAT) => tree_mut(&mut left).extend(iter(&right).cloned()),
        _ => tree_mut(&mut left).append(std::mem::take(tree_mut(&mut right))),
    }
    left
}

/// Keeps only the elements in a range, which must lie within the list.
pub fn keep(list: &mut Term, range: Range<usize>) {
    let length = len(list);
    if range.len() == length {
        return;
    }
    if range.len() <= MOST_FLAT {
        let element = |index| get(list, range.start + index).cloned().unwrap_or(Term::EMPTY_K);
        *list = Term::from_fn(list.head(), range.len(), element);
        return;
    }
    let tree = tree_mut(list);
    if length - range.len() <= MOST_FLAT {
        (range.end..length).for_each(|_| drop(tree.pop_back()));
        (0..range.start).for_each(|_| drop(tree.pop_front()));
    } else {
        *tree = tree.slice(range);
    }
}
