//! The collection operations that patterns turn into, and that K has no syntax for.

use crate::term::builtins::{Hook, HookError};
use crate::term::{CollectionKind, Term, list, map, set};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Native {
    /// One computation in front of another.
    Append,
    Concat(CollectionKind),
    /// A map, a key that must be new, and its value.
    MapAdd,
    MapSet,
    MapRemove,
    SetAdd,
    SetRemove,
    ListPush,
    /// A list without so many elements at its front and at its back.
    ListTrim,
}

fn repeated_key() -> HookError {
    "both maps have the same key".into()
}

fn append(front: &Term, back: Term) -> Term {
    if back == Term::EMPTY_K {
        return front.clone();
    }
    let items: smallvec::SmallVec<[&Term; 8]> = front.items().collect();
    items.into_iter().rfold(back, |rest, item| Term::sequence(item.clone(), rest))
}

/// Changes the first argument with the others, and gives it.
#[inline(always)]
fn update(
    arguments: &mut [Term],
    change: impl FnOnce(&mut Term, &mut [Term]),
) -> Result<Term, HookError> {
    let mut collection = arguments[0].take();
    change(&mut collection, &mut arguments[1..]);
    Ok(collection)
}

impl Native {
    pub fn hook(self) -> Hook {
        match self {
            Native::Append => |_, all| Ok(append(&all[0].take(), all[1].take())),
            Native::Concat(CollectionKind::Map) => {
                |_, all| map::union(all[0].clone(), all[1].clone()).map_err(|_| repeated_key())
            }
            Native::Concat(CollectionKind::Set) => {
                |_, all| Ok(set::union(all[0].take(), all[1].take()))
            }
            Native::Concat(CollectionKind::List) => {
                |_, all| Ok(list::concat(all[0].take(), all[1].take()))
            }
            Native::MapAdd => |_, all| match map::get(&all[0], &all[1]) {
                Some(_) => Err(repeated_key()),
                None => {
                    update(all, |map, rest| drop(map::insert(map, rest[0].take(), rest[1].take())))
                }
            },
            Native::MapSet => |_, all| {
                update(all, |map, rest| drop(map::insert(map, rest[0].take(), rest[1].take())))
            },
            Native::MapRemove => |_, all| update(all, |map, rest| drop(map::remove(map, &rest[0]))),
            Native::SetAdd => |_, all| update(all, |set, rest| set::insert(set, rest[0].take())),
            Native::SetRemove => |_, all| update(all, |set, rest| set::remove(set, &rest[0])),
            Native::ListPush => {
                |_, all| update(all, |list, rest| list::push_back(list, rest[0].take()))
            }
            Native::ListTrim => |_, all| {
                update(all, |list, rest| {
                    let [front, back] =
                        [0, 1].map(|index| rest[index].as_small().unwrap_or(0) as usize);
                    list::keep(list, front..list::len(list) - back);
                })
            },
        }
    }
}
