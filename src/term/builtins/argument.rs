//! Reading a hook's arguments, and the limits on what a hook builds.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Outcome;
use crate::term::{SymbolId, Term};

/// The most bits in an integer that a shift or a power may make.
pub(super) const MOST_BITS: u64 = 1 << 28;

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
