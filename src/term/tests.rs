//! Terms and collections against the standard library's, and at depths that would overflow a stack.

use std::collections::{BTreeMap, BTreeSet};

use super::*;

const PAIR: SymbolId = SymbolId(40);

/// One of 80 terms of every representation, so that collections cross between flat and large.
fn sample(index: i64) -> Term {
    match index % 4 {
        0 => Term::int(index - 20),
        1 => Term::token(SymbolId::ID, &format!("x{index}")),
        2 => Term::string(format!("text {index}")),
        _ => Term::apply(PAIR, [Term::int(i64::MAX - index), Term::string("")]),
    }
}

#[test]
fn maps_and_sets_agree_with_ordered_ones_and_leave_old_versions_alone() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut map, mut set) = (Term::constant(SymbolId::MAP), Term::constant(SymbolId::SET));
    let mut model = BTreeMap::new();
    for round in 0..3000 {
        let old = (round % 3 == 0).then(|| (map.clone(), model.clone()));
        let key = sample(random.i64(0..80));
        if random.u8(0..10) < 4 {
            assert_eq!(
                map::insert(&mut map, key.clone(), sample(round)),
                model.insert(key.clone(), sample(round))
            );
            set::insert(&mut set, key.clone());
        } else {
            assert_eq!(map::remove(&mut map, &key), model.remove(&key));
            set::remove(&mut set, &key);
        }
        assert!(map::iter(&map).eq(&model) && set::iter(&set).eq(model.keys()));
        assert_eq!(map::get(&map, &key), model.get(&key));
        assert!(old.is_none_or(|(map, model)| map::iter(&map).eq(&model)));
        if round % 50 == 0 {
            let mut rebuilt = Term::constant(SymbolId::MAP);
            model.iter().rev().for_each(|(key, value)| {
                drop(map::insert(&mut rebuilt, key.clone(), value.clone()))
            });
            assert_eq!(rebuilt.intern(), map.intern());
            map = map.intern().term();
            assert_eq!(rebuilt, map);
        }
    }
}

#[test]
fn lists_agree_with_vectors() {
    let mut random = fastrand::Rng::with_seed(2);
    let (mut list, mut model) = (Term::constant(SymbolId::LIST), Vec::new());
    for _ in 0..2000 {
        let size = [0, 1, 1, 5, 50][random.usize(0..5)];
        let more: Vec<Term> = (0..size).map(|_| sample(random.i64(0..80))).collect();
        let piece = list::collect(SymbolId::LIST, more.clone());
        match random.u8(0..3) {
            0 => (list, model) = (list::concat(list, piece), [model, more].concat()),
            1 => (list, model) = (list::concat(piece, list), [more, model].concat()),
            _ => {
                let range =
                    random.usize(0..=model.len() / 2)..random.usize(model.len() / 2..=model.len());
                list::keep(&mut list, range.clone());
                model = model[range].to_vec();
            }
        }
        assert_eq!(list, list::collect(SymbolId::LIST, model.clone()));
    }
}

#[test]
fn different_terms_are_ordered_and_interned_apart() {
    let terms: BTreeSet<Term> = (0..80).chain(0..80).map(sample).collect();
    let words: BTreeSet<u64> =
        (0..80).chain(0..80).map(|index| sample(index).intern().word()).collect();
    assert_eq!((terms.len(), words.len()), (80, 80));
}

#[test]
fn a_term_a_million_deep_is_compared_interned_and_dropped() {
    let deep = |last| {
        (0..1_000_000)
            .fold(Term::int(last), |rest, index| Term::apply(PAIR, [rest, Term::int(index)]))
    };
    let (first, second) = (deep(0), deep(1));
    assert!(first == deep(0) && first < second);
    assert!(*first.intern() == first);
}

#[test]
fn nested_large_collections_are_dropped_without_recursion() {
    let wrap = |inner: Term| list::collect(SymbolId::LIST, (0..40).map(Term::int).chain([inner]));
    let nested = (0..20_000).fold(Term::int(0), |inner, _| wrap(inner));
    assert_eq!(list::len(&nested), 41);
}

#[test]
fn appending_to_a_shared_blob_leaves_the_other_alone() {
    let (mut text, mut model) = (Term::string(""), String::new());
    for round in 0..200 {
        let old = (round % 7 == 0).then(|| text.clone());
        text.extend_blob(b"abc");
        assert!(old.is_none_or(|old| old == Term::string(&model)));
        model += "abc";
        assert_eq!(text, Term::string(&model));
    }
}
