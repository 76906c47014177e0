//! The hooks of `MINT`. A value holds its unsigned integer, and its sort says its width.
//!
//! An operation is that of `INT` on the signed or unsigned readings, wrapped to the width.

use num_bigint::{BigInt, Sign};
use num_traits::{One, ToPrimitive};

use super::argument::{bytes, check_bits, integer, natural};
use super::bytes::twos_complement;
use super::int::{self, low_bits, sign_extend};
use super::literal::parse_integer;
use super::{Call, Outcome};
use crate::term::{Signature, Sort, SortId, SymbolId, Term};

hooks! { call;
    "integer"(value) => result(call, value)?,
    "uvalue"(value) => unsigned(value),
    "svalue"(value) => signed(call, value)?,
    "bitwidth"(value) => Term::int(width_of(call, value)? as i64),
    "round" | "zext"(value) => result(call, &unsigned(value))?,
    "sext"(value) => result(call, &signed(call, value)?)?,
    "bytes2MInt"(array) =>
        result(call, &Term::big(&BigInt::from_bytes_be(Sign::Plus, bytes(array)?)))?,
    "MInt2bytes"(value) => {
        let length = width_of(call, value)?.div_ceil(8) as usize;
        let mut digits = twos_complement(&integer(&unsigned(value))?, length)?;
        digits.reverse();
        Term::blob(SymbolId::BYTES, &digits)
    },
    "not"(value) => wrapped(call, "sub", [Term::int(-1), unsigned(value)])?,
    "neg"(value) => wrapped(call, "sub", [Term::int(0), unsigned(value)])?,
    "add"(left, right) => wrapped(call, "add", both_unsigned(left, right))?,
    "sub"(left, right) => wrapped(call, "sub", both_unsigned(left, right))?,
    "mul"(left, right) => wrapped(call, "mul", both_unsigned(left, right))?,
    "udiv"(left, right) => wrapped(call, "tdiv", both_unsigned(left, right))?,
    "urem"(left, right) => wrapped(call, "tmod", both_unsigned(left, right))?,
    "and"(left, right) => wrapped(call, "and", both_unsigned(left, right))?,
    "or"(left, right) => wrapped(call, "or", both_unsigned(left, right))?,
    "xor"(left, right) => wrapped(call, "xor", both_unsigned(left, right))?,
    "umin"(left, right) => wrapped(call, "min", both_unsigned(left, right))?,
    "umax"(left, right) => wrapped(call, "max", both_unsigned(left, right))?,
    "lshr"(value, count) => wrapped(call, "shr", both_unsigned(value, count))?,
    "ashr"(value, count) => wrapped(call, "shr", [signed(call, value)?, unsigned(count)])?,
    "shl"(value, count) => {
        let width = Term::int(width_of(call, value)? as i64);
        let count = on_integers(call, "min", [unsigned(count), width])?;
        wrapped(call, "shl", [unsigned(value), count])?
    },
    "pow"(base, exponent) => {
        let modulus = BigInt::one() << width_of(call, base)?;
        let power = integer(&unsigned(base))?.modpow(&integer(&unsigned(exponent))?, &modulus);
        result(call, &Term::big(&power))?
    },
    "sdiv"(left, right) => wrapped(call, "tdiv", both_signed(call, left, right)?)?,
    "srem"(left, right) => wrapped(call, "tmod", both_signed(call, left, right)?)?,
    "smin"(left, right) => wrapped(call, "min", both_signed(call, left, right)?)?,
    "smax"(left, right) => wrapped(call, "max", both_signed(call, left, right)?)?,
    "eq"(left, right) => Term::bool(left == right),
    "ne"(left, right) => Term::bool(left != right),
    "ult"(left, right) => on_integers(call, "lt", both_unsigned(left, right))?,
    "ule"(left, right) => on_integers(call, "le", both_unsigned(left, right))?,
    "ugt"(left, right) => on_integers(call, "gt", both_unsigned(left, right))?,
    "uge"(left, right) => on_integers(call, "ge", both_unsigned(left, right))?,
    "slt"(left, right) => on_integers(call, "lt", both_signed(call, left, right)?)?,
    "sle"(left, right) => on_integers(call, "le", both_signed(call, left, right)?)?,
    "sgt"(left, right) => on_integers(call, "gt", both_signed(call, left, right)?)?,
    "sge"(left, right) => on_integers(call, "ge", both_signed(call, left, right)?)?,
    "leastSigned"(width) => Term::big(&-half_range(width)?),
    "greatestSigned"(width) => Term::big(&(half_range(width)? - 1)),
    "leastUnsigned"(_width) => Term::int(0),
    "greatestUnsigned"(width) => Term::big(&(half_range(width)? * 2 - 1)),
    "overflowsSigned"(width, value) => {
        let half = half_range(width)?;
        Term::bool(!(-&half..half).contains(&integer(value)?))
    },
    "overflowsUnsigned"(width, value) =>
        Term::bool(!(BigInt::ZERO..half_range(width)? * 2).contains(&integer(value)?)),
}

/// The most bits in a value that needs no node.
const IMMEDIATE_BITS: u64 = 40;

/// The `N` of a sort `MInt{N}`.
pub(super) fn width(sort: &Sort) -> Option<u64> {
    sort.name.strip_prefix("MInt{")?.strip_suffix('}')?.parse().ok()
}

fn width_of(call: &Call<'_>, value: &Term) -> Outcome<u64> {
    Ok(width(&call.signature[call.signature.sort_of(value)]).ok_or("expected an MInt")?)
}

pub(super) fn unsigned(value: &Term) -> Term {
    match value.as_blob() {
        Some(digits) => Term::big(&BigInt::from_bytes_le(Sign::Plus, digits)),
        None => Term::int(value.payload().unwrap_or(0) as i64),
    }
}

pub(super) fn signed(call: &Call<'_>, value: &Term) -> Outcome {
    match (width_of(call, value)?, value.payload()) {
        (width @ 1..=64, Some(bits)) => {
            Ok(Term::int((bits as i64) << (64 - width) >> (64 - width)))
        }
        (width, _) => Ok(Term::big(&sign_extend(integer(&unsigned(value))?, width))),
    }
}

fn wrap(signature: &Signature, sort: SortId, value: &Term) -> Outcome {
    let (head, width) = (signature[sort].value, width(&signature[sort]).ok_or("expected an MInt")?);
    let bits = width.min(IMMEDIATE_BITS);
    if let Some(small) = value.as_small().filter(|small| width == bits || small >> bits == 0) {
        return Ok(Term::immediate(head, small as u64 & ((1 << bits) - 1)));
    }
    check_bits(width)?;
    let value = low_bits(integer(value)?, width);
    Ok(match value.to_u64().filter(|_| value.bits() <= IMMEDIATE_BITS) {
        Some(small) => Term::immediate(head, small),
        None => Term::blob(head, &value.to_bytes_le().1),
    })
}

/// An integer, wrapped to the width that the call returns.
pub(super) fn result(call: &Call<'_>, value: &Term) -> Outcome {
    wrap(call.signature, call.sort(), value)
}

/// The value of a token such as `255p8`, if it is one of this sort.
pub(super) fn parse(signature: &Signature, sort: SortId, text: &str) -> Option<Term> {
    let (digits, written) = text.split_once(['p', 'P'])?;
    let value = Term::big(&parse_integer(digits.as_bytes(), 10)?);
    (written.parse().ok() == width(&signature[sort])).then(|| wrap(signature, sort, &value).ok())?
}

fn both_unsigned(left: &Term, right: &Term) -> [Term; 2] {
    [unsigned(left), unsigned(right)]
}

fn both_signed(call: &Call<'_>, left: &Term, right: &Term) -> Outcome<[Term; 2]> {
    Ok([signed(call, left)?, signed(call, right)?])
}

fn on_integers(call: &mut Call<'_>, name: &str, mut operands: [Term; 2]) -> Outcome {
    int::hook(name).ok_or("there is no such operation on integers")?(call, &mut operands)
}

fn wrapped(call: &mut Call<'_>, name: &str, operands: [Term; 2]) -> Outcome {
    let value = on_integers(call, name, operands)?;
    result(call, &value)
}

fn half_range(width: &Term) -> Outcome<BigInt> {
    let bits = natural(width)?.checked_sub(1).ok_or("the width must be positive")?;
    check_bits(bits as u64)?;
    Ok(BigInt::one() << bits)
}
