//! Reading a hook's arguments, and the limits on what a hook builds.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Outcome;
use crate::term::{SymbolId, Term};

/// The most bits in an integer that a shift or a power may make.
const MOST_BITS: u64 = 1 << 28;

/// The most elements in a string or list that one hook may make.
const MOST_ELEMENTS: usize = 1 << 30;

#[inline]
pub(super) fn boolean(term: &Term) -> Outcome<bool> {
    if term.head() == SymbolId::BOOL { Ok(term.is_true()) } else { Err("expected a Bool".into()) }
}

pub(super) fn integer(term: &Term) -> Outcome<BigInt> {
    term.as_big().ok_or_else(|| "expected an Int".into())
}

/// An index, length or code, which must fit in a machine word.
#[inline]
pub(super) fn signed(term: &Term) -> Outcome<i64> {
    match term.as_small() {
        Some(value) => Ok(value),
        None => integer(term)?.to_i64().ok_or_else(|| "the integer is too large".into()),
    }
}

/// A [`signed`] that must not be negative.
#[inline]
pub(super) fn natural(term: &Term) -> Outcome<usize> {
    usize::try_from(signed(term)?).map_err(|_| "an index or length is negative".into())
}

/// Refuses an integer of so many bits that making it would exhaust time or memory.
pub(super) fn check_bits(bits: u64) -> Outcome<()> {
    if bits <= MOST_BITS {
        return Ok(());
    }
    Err(format!("the result would have more than {MOST_BITS} bits").into())
}

/// Refuses a string or list of so many elements that making it would exhaust memory.
pub(super) fn check_length(length: usize) -> Outcome<usize> {
    if length <= MOST_ELEMENTS {
        return Ok(length);
    }
    Err(format!("the result would have more than {MOST_ELEMENTS} elements").into())
}

/// The contents of a string, byte array or string buffer.
#[inline]
pub(super) fn bytes(term: &Term) -> Outcome<&[u8]> {
    term.as_blob().ok_or_else(|| "expected a String or Bytes".into())
}

pub(super) fn text(term: &Term) -> Outcome<Cow<'_, str>> {
    bytes(term).map(String::from_utf8_lossy)
}

pub(super) fn byte(term: &Term) -> Outcome<u8> {
    u8::try_from(signed(term)?).map_err(|_| "a byte must lie between 0 and 255".into())
}

/// The `count` places from `start` on, which must all be among the first `length`.
pub(super) fn within(start: usize, count: usize, length: usize) -> Outcome<Range<usize>> {
    match start.checked_add(count) {
        Some(end) if end <= length => Ok(start..end),
        _ => Err(format!("out of range for a length of {length}").into()),
    }
}

/// The item of a computation that has only one, and otherwise the term itself.
pub(super) fn only_item(term: &Term) -> &Term {
    match term.arguments() {
        [item, rest] if term.head() == SymbolId::SEQUENCE && *rest == Term::EMPTY_K => item,
        _ => term,
    }
}

/// A length or count as a term.
#[inline]
pub(super) fn size(length: usize) -> Term {
    Term::int(length as i64)
}
