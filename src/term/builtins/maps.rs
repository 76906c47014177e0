//! The hooks of `MAP`.

use super::argument::size;
use super::{Outcome, literal_text};
use crate::term::{Signature, Term, list, map, set};

hooks! { call;
    "unit"() => Term::constant(call.head()),
    "element"(key, value) => Term::apply(call.head(), [key.take(), value.take()]),
    "concat"(left, right) => concat(call.signature, left, right)?,
    "lookup"(map, key) => map::get(map, key).ok_or("the key is not in the map")?.clone(),
    "lookupOrDefault"(map, key, default) => map::get(map, key).unwrap_or(default).clone(),
    "update"(map, key, value) => {
        map::insert(map, key.take(), value.take());
        map.take()
    },
    "remove"(map, key) => {
        map::remove(map, key);
        map.take()
    },
    "updateAll"(map, newer) => update_all(map.take(), newer.take()),
    "removeAll"(map, keys) => {
        set::iter(keys).for_each(|key| drop(map::remove(map, key)));
        map.take()
    },
    "difference"(map, other) => {
        for (key, value) in map::iter(other) {
            if map::get(map, key) == Some(value) {
                map::remove(map, key);
            }
        }
        map.take()
    },
    "inclusion"(map, other) =>
        Term::bool(map::iter(map).all(|(key, value)| map::get(other, key) == Some(value))),
    "in_keys"(key, map) => Term::bool(map::get(map, key).is_some()),
    "keys"(map) => super::sets::collect(call.head(), map::iter(map).map(|(key, _)| key)),
    "keys_list"(map) => list::collect(call.head(), map::iter(map).map(|(key, _)| key.clone())),
    "values"(map) => list::collect(call.head(), map::iter(map).map(|(_, value)| value.clone())),
    "size"(map) => size(map::len(map)),
    "choice"(map) => map::iter(map).next().ok_or("the map is empty")?.0.clone(),
}

/// Looks for a shared key first, so that a failed call can still be shown.
fn concat(signature: &Signature, left: &mut Term, right: &mut Term) -> Outcome {
    let (small, large) =
        if map::len(left) < map::len(right) { (left, right) } else { (right, left) };
    if let Some((key, _)) = map::iter(small).find(|(key, _)| map::get(large, key).is_some()) {
        let key = literal_text(signature, key).map(|key| format!("the key {key}"));
        return Err(format!("both maps have {}", key.as_deref().unwrap_or("one key")).into());
    }
    Ok(update_all(large.take(), small.take()))
}

fn update_all(mut older: Term, mut newer: Term) -> Term {
    if map::len(&newer) <= map::len(&older) {
        for (key, value) in map::iter(&newer) {
            map::insert(&mut older, key.clone(), value.clone());
        }
        return older;
    }
    for (key, value) in map::iter(&older) {
        if map::get(&newer, key).is_none() {
            map::insert(&mut newer, key.clone(), value.clone());
        }
    }
    newer
}
