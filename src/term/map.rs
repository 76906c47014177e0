//! Persistent maps. A small one is a node of keys and values in turn, in the order of the keys.
//!
//! The empty map is the constant with its sort's head, and every operation keeps the head.

use std::ops::Bound;

use super::node::Large;
use super::{MOST_FLAT, Term};

#[inline(always)]
fn tree(map: &Term) -> Option<&imbl::OrdMap<Term, Term>> {
    match map.large()? {
        Large::Map(tree) => Some(tree),
        _ => None,
    }
}

#[inline(always)]
fn pairs(map: &Term) -> &[[Term; 2]] {
    map.arguments().as_chunks().0
}

/// The index of a key's entry in a small map.
#[inline(always)]
fn position(map: &Term, key: &Term) -> Option<usize> {
    let pairs = pairs(map);
    if key.is_node() {
        return pairs.binary_search_by(|pair| pair[0].cmp(key)).ok();
    }
    // Maps that serve as arrays have each key at its own index.
    let guess = (key.word() >> 1) as usize;
    if pairs.get(guess).is_some_and(|pair| pair[0].word() == key.word()) {
        return Some(guess);
    }
    pairs.iter().position(|pair| pair[0].word() == key.word())
}

/// The number of entries.
#[inline]
pub fn len(map: &Term) -> usize {
    tree(map).map_or(pairs(map).len(), |tree| tree.len())
}

/// The value of a key.
#[inline(always)]
pub fn get<'a>(map: &'a Term, key: &Term) -> Option<&'a Term> {
    match tree(map) {
        Some(tree) => tree.get(key),
        None => position(map, key).map(|index| &pairs(map)[index][1]),
    }
}

/// The value of a key, to be changed. What is shared on the way to it is copied first.
#[inline]
pub fn get_mut<'a>(map: &'a mut Term, key: &Term) -> Option<&'a mut Term> {
    if let Some(index) = position(map, key) {
        return map.arguments_mut().get_mut(2 * index + 1);
    }
    match map.large_mut()? {
        Large::Map(tree) => tree.get_mut(key),
        _ => None,
    }
}

/// Sets a key, and gives its old value.
#[inline]
pub fn insert(map: &mut Term, key: Term, value: Term) -> Option<Term> {
    if let Some(index) = position(map, &key) {
        return Some(std::mem::replace(&mut map.arguments_mut()[2 * index + 1], value));
    }
    add(map, key, value)
}

fn add(map: &mut Term, key: Term, value: Term) -> Option<Term> {
    if pairs(map).len() == MOST_FLAT {
        let tree = pairs(map).iter().map(|[key, value]| (key.clone(), value.clone())).collect();
        *map = Term::from_large(map.head(), Large::Map(tree));
    }
    if let Some(Large::Map(tree)) = map.large_mut() {
        return tree.insert(key, value);
    }
    let index = pairs(map).partition_point(|pair| pair[0] < key);
    map.splice(2 * index, 0, [key, value]);
    None
}

/// Takes a key out, and gives its value.
pub fn remove(map: &mut Term, key: &Term) -> Option<Term> {
    if let Some(index) = position(map, key) {
        let value = pairs(map)[index][1].clone();
        map.splice(2 * index, 2, []);
        return Some(value);
    }
    let Some(Large::Map(tree)) = map.large_mut() else { return None };
    let value = tree.remove(key);
    if tree.len() == MOST_FLAT {
        *map = super::flatten(map);
    }
    value
}

/// The entries, in the order of their keys: integers ascend, and the rest is fixed but arbitrary.
pub fn iter(map: &Term) -> impl DoubleEndedIterator<Item = (&Term, &Term)> {
    pairs(map).iter().map(|[key, value]| (key, value)).chain(tree(map).into_iter().flatten())
}

/// The entry at `index`, given the key before it, in at most logarithmic time.
#[inline(always)]
pub fn next<'a>(map: &'a Term, index: usize, before: &Term) -> Option<(&'a Term, &'a Term)> {
    match tree(map) {
        None => pairs(map).get(index).map(|[key, value]| (key, value)),
        Some(tree) if index == 0 => tree.iter().next(),
        Some(tree) => tree.range::<_, Term>((Bound::Excluded(before), Bound::Unbounded)).next(),
    }
}

/// The entries of both maps, or else a key that they share.
pub fn union(mut left: Term, mut right: Term) -> Result<Term, Term> {
    if len(&left) < len(&right) {
        std::mem::swap(&mut left, &mut right);
    }
    for (key, value) in iter(&right) {
        if insert(&mut left, key.clone(), value.clone()).is_some() {
            return Err(key.clone());
        }
    }
    Ok(left)
}
