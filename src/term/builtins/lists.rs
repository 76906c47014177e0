//! The hooks of `LIST`.

use std::iter::repeat_n;

use super::argument::{check_length, natural, signed, size, within};
use super::{Outcome, machine_int};
use crate::term::{Term, list};

hooks! { call;
    "unit"() => Term::constant(call.head()),
    "element"(element) => Term::apply(call.head(), [element.take()]),
    "concat"(left, right) => list::concat(left.take(), right.take()),
    "push"(element, list) => {
        list::push_front(list, element.take());
        list.take()
    },
    "make"(length, value) => {
        // An element is a word, where a string's is a byte.
        let length = check_length(natural(length)?.saturating_mul(8))? / 8;
        list::collect(call.head(), repeat_n(value.take(), length))
    },
    "get" | "lookup"(list, index) => get(list, signed(index)?)?,
    "getMInt"(list, index) => get(list, signed(&machine_int::signed(call, index)?)?)?,
    "update"(list, index, value) => overwrite(list, natural(index)?, 1, [value.clone()])?,
    "updateMInt"(list, index, value) =>
        overwrite(list, natural(&machine_int::unsigned(index))?, 1, [value.clone()])?,
    "updateAll"(list, index, source) =>
        overwrite(list, natural(index)?, list::len(source), list::iter(source).cloned())?,
    "fill"(list, index, length, value) => {
        let length = natural(length)?;
        overwrite(list, natural(index)?, length, repeat_n(value.clone(), length))?
    },
    "range"(list, front, back) => {
        let (front, length) = (natural(front)?, list::len(list));
        let dropped = within(front, natural(back)?, length)?;
        list::keep(list, front..length - dropped.len());
        list.take()
    },
    "in"(element, list) => Term::bool(list::iter(list).any(|each| each == element)),
    "size"(list) => size(list::len(list)),
    "sizeMInt"(list) => machine_int::result(call, &size(list::len(list)))?,
}

/// A negative index counts from the end.
#[inline]
fn get(list: &Term, index: i64) -> Outcome {
    let length = list::len(list);
    let index = usize::try_from(if index < 0 { index + length as i64 } else { index }).ok();
    let element = index.and_then(|index| list::get(list, index).cloned());
    element.ok_or_else(|| format!("out of range for a length of {length}").into())
}

fn overwrite(
    list: &mut Term,
    start: usize,
    count: usize,
    values: impl IntoIterator<Item = Term>,
) -> Outcome {
    if count > 0 {
        for (index, value) in within(start, count, list::len(list))?.zip(values) {
            if let Some(element) = list::get_mut(list, index) {
                *element = value;
            }
        }
    }
    Ok(list.take())
}
