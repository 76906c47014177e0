//! The hooks of `INT`. Each tries machine words before big integers.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, One, Signed, ToPrimitive, Zero};

use super::argument::{check_bits, integer, natural};
use super::{Call, Outcome};
use crate::term::Term;

hooks! { call;
    "add"(left, right) => binary(left, right, i64::checked_add, |a, b| a + b)?,
    "sub"(left, right) => binary(left, right, i64::checked_sub, |a, b| a - b)?,
    "mul"(left, right) => multiply(left, right)?,
    "tdiv"(left, right) => binary(left, divisor(right)?, i64::checked_div, |a, b| a / b)?,
    "tmod"(left, right) => binary(left, divisor(right)?, i64::checked_rem, |a, b| a % b)?,
    "ediv"(left, right) =>
        binary(left, divisor(right)?, i64::checked_div_euclid, |a, b| a.div_euclid(&b))?,
    "emod"(left, right) =>
        binary(left, divisor(right)?, i64::checked_rem_euclid, |a, b| a.rem_euclid(&b))?,
    "divides"(left, right) =>
        Term::bool(integer(right)?.is_multiple_of(&integer(divisor(left)?)?)),
    "gcd"(left, right) => binary(left, right, |a, b| Some(a.gcd(&b)), |a, b| a.gcd(&b))?,
    "and"(left, right) => binary(left, right, |a, b| Some(a & b), |a, b| a & b)?,
    "or"(left, right) => binary(left, right, |a, b| Some(a | b), |a, b| a | b)?,
    "xor"(left, right) => binary(left, right, |a, b| Some(a ^ b), |a, b| a ^ b)?,
    "not"(value) => binary(&Term::int(-1), value, i64::checked_sub, |a, b| a - b)?,
    "abs"(value) => match value.as_small() {
        Some(small) => Term::int(small.abs()),
        None => Term::big(&integer(value)?.abs()),
    },
    "min"(left, right) => if compare(left, right)?.is_le() { left.take() } else { right.take() },
    "max"(left, right) => if compare(left, right)?.is_ge() { left.take() } else { right.take() },
    "shl"(value, count) => shift_left(value, count)?,
    "shr"(value, count) => shift_right(value, count)?,
    "pow"(base, exponent) => Term::big(&power(&integer(base)?, &integer(exponent)?)?),
    "powmod"(base, exponent, modulus) =>
        modular_power(integer(base)?, integer(exponent)?, integer(divisor(modulus)?)?)?,
    "log2"(value) => match integer(value)? {
        value if value.is_positive() => Term::int(value.bits() as i64 - 1),
        _ => return Err("only a positive integer has a logarithm".into()),
    },
    "bitRange"(value, index, length) => Term::big(&bit_range(value, index, length)?),
    "signExtendBitRange"(value, index, length) =>
        Term::big(&sign_extend(bit_range(value, index, length)?, natural(length)? as u64)),
    "lt"(left, right) => Term::bool(compare(left, right)?.is_lt()),
    "le"(left, right) => Term::bool(compare(left, right)?.is_le()),
    "gt"(left, right) => Term::bool(compare(left, right)?.is_gt()),
    "ge"(left, right) => Term::bool(compare(left, right)?.is_ge()),
    "eq"(left, right) => Term::bool(left == right),
    "ne"(left, right) => Term::bool(left != right),
    "fresh"(counter) => counter.take(),
    "rand"(bound) => random_below(call, &integer(bound)?)?,
    "srand"(seed) => {
        call.host.seed(integer(seed)?.iter_u64_digits().next().unwrap_or(0));
        Term::EMPTY_K
    },
}

#[inline(always)]
fn binary(
    left: &Term,
    right: &Term,
    small: impl Fn(i64, i64) -> Option<i64>,
    big: impl Fn(BigInt, BigInt) -> BigInt,
) -> Outcome {
    match left.as_small().zip(right.as_small()).and_then(|(left, right)| small(left, right)) {
        Some(result) => Ok(Term::int(result)),
        None => Ok(Term::big(&big(integer(left)?, integer(right)?))),
    }
}

fn multiply(left: &Term, right: &Term) -> Outcome {
    let bits = |term: &Term| 8 * term.as_blob().map_or(0, <[u8]>::len) as u64;
    check_bits(bits(left) + bits(right))?;
    binary(left, right, i64::checked_mul, |left, right| left * right)
}

fn divisor(term: &Term) -> Outcome<&Term> {
    if term.as_small() == Some(0) { Err("division by zero".into()) } else { Ok(term) }
}

#[inline]
fn compare(left: &Term, right: &Term) -> Outcome<Ordering> {
    match left.as_small().zip(right.as_small()) {
        Some((left, right)) => Ok(left.cmp(&right)),
        None => Ok(integer(left)?.cmp(&integer(right)?)),
    }
}

/// A count too large for a word is as good as the largest word.
fn shift_count(count: &Term) -> Outcome<u64> {
    if let Some(count @ 0..) = count.as_small() {
        return Ok(count as u64);
    }
    if integer(count)?.is_negative() { Err("a shift is negative".into()) } else { Ok(u64::MAX) }
}

fn shift_left(value: &Term, count: &Term) -> Outcome {
    match (value.as_small(), shift_count(count)?) {
        (Some(0), _) => Ok(Term::int(0)),
        (Some(small), count @ ..63) if small.checked_mul(1 << count).is_some() => {
            Ok(Term::int(small << count))
        }
        (_, count) => {
            let value = integer(value)?;
            check_bits(value.bits().saturating_add(count))?;
            Ok(Term::big(&(value << count)))
        }
    }
}

fn shift_right(value: &Term, count: &Term) -> Outcome {
    let count = shift_count(count)?;
    if let Some(small) = value.as_small() {
        return Ok(Term::int(small >> count.min(63)));
    }
    let value = integer(value)?;
    let count = count.min(value.bits());
    Ok(Term::big(&(value >> count)))
}

pub(super) fn power(base: &BigInt, exponent: &BigInt) -> Outcome<BigInt> {
    if exponent.is_negative() {
        return Err("the exponent is negative".into());
    }
    if base.bits() <= 1 && !exponent.is_zero() {
        return Ok(if exponent.is_even() { base.abs() } else { base.clone() });
    }
    let exponent = exponent.to_u32().unwrap_or(u32::MAX);
    check_bits(base.bits().saturating_sub(1) * u64::from(exponent))?;
    Ok(base.pow(exponent))
}

/// A negative exponent stands for a power of the inverse.
fn modular_power(base: BigInt, exponent: BigInt, modulus: BigInt) -> Outcome {
    let modulus = modulus.abs();
    let base = if exponent.is_negative() { base.modinv(&modulus) } else { Some(base) };
    let base = base.ok_or("the base has no inverse under this modulus")?;
    Ok(Term::big(&base.modpow(&exponent.abs(), &modulus)))
}

/// The lowest bits of the two's complement, as a natural number.
pub(super) fn low_bits(value: BigInt, bits: u64) -> BigInt {
    if !value.is_negative() && value.bits() <= bits {
        return value;
    }
    value & ((BigInt::one() << bits) - 1)
}

/// Reads a natural number of this many bits as a two's complement.
pub(super) fn sign_extend(value: BigInt, bits: u64) -> BigInt {
    if bits > 0 && value.bit(bits - 1) { value - (BigInt::one() << bits) } else { value }
}

fn bit_range(value: &Term, index: &Term, length: &Term) -> Outcome<BigInt> {
    let (shifted, length) = (integer(&shift_right(value, index)?)?, natural(length)? as u64);
    if shifted.is_negative() {
        check_bits(length)?;
    }
    Ok(low_bits(shifted, length))
}

fn random_below(call: &mut Call<'_>, bound: &BigInt) -> Outcome {
    if !bound.is_positive() {
        return Err("the bound must be positive".into());
    }
    let mut bytes = vec![0; bound.bits().div_ceil(8) as usize];
    loop {
        call.host.random.fill(&mut bytes);
        let drawn = low_bits(BigInt::from_signed_bytes_le(&bytes), bound.bits());
        if drawn < *bound {
            return Ok(Term::big(&drawn));
        }
    }
}
