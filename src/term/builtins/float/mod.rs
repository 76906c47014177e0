//! The hooks of `FLOAT`.
//!
//! Singles and doubles use the processor and its mathematics library. Any other format, and any
//! mixture of formats, goes through [`Exact`].

mod elementary;
mod exact;
mod text;

use std::cmp::Ordering;

pub(super) use text::{parse, print, printf};

use self::elementary::Function;
use self::exact::{Exact, Format};
use super::Outcome;
use super::argument::{integer, natural};
use crate::term::{SymbolId, Term};

hooks! { call;
    "add"(left, right) => binary(left, right, |a, b| a + b, Exact::add)?,
    "sub"(left, right) => binary(left, right, |a, b| a - b, |a, b| a.add(&b.negate()))?,
    "mul"(left, right) => binary(left, right, |a, b| a * b, Exact::multiply)?,
    "div"(left, right) => binary(left, right, |a, b| a / b, Exact::divide)?,
    "rem"(left, right) => exact(left)?.remainder(&exact(right)?).to_term(),
    "pow"(left, right) => binary(left, right, f64::powf, elementary::power)?,
    "atan2"(left, right) => binary(left, right, f64::atan2, elementary::angle)?,
    "min"(left, right) => extreme(left, right, Ordering::Less)?,
    "max"(left, right) => extreme(left, right, Ordering::Greater)?,
    "neg"(value) => unary(value, |a| -a, Exact::negate)?,
    "abs"(value) => unary(value, f64::abs, Exact::magnitude)?,
    "floor"(value) => unary(value, f64::floor, |a| a.whole(a.is_negative()))?,
    "ceil"(value) => unary(value, f64::ceil, |a| a.whole(!a.is_negative()))?,
    "trunc"(value) => unary(value, f64::trunc, |a| a.whole(false))?,
    "sqrt"(value) => unary(value, f64::sqrt, |a| a.root(2))?,
    "root"(value, degree) => match natural(degree)? {
        2 => unary(value, f64::sqrt, |a| a.root(2))?,
        degree @ ..=1024 => exact(value)?.root(degree as u32).to_term(),
        _ => return Err("the degree of a root can be at most 1024".into()),
    },
    "exp"(value) => elementary(value, Function::Exp)?,
    "log"(value) => elementary(value, Function::Log)?,
    "sin"(value) => elementary(value, Function::Sin)?,
    "cos"(value) => elementary(value, Function::Cos)?,
    "tan"(value) => elementary(value, Function::Tan)?,
    "asin"(value) => elementary(value, Function::Asin)?,
    "acos"(value) => elementary(value, Function::Acos)?,
    "atan"(value) => elementary(value, Function::Atan)?,
    "eq"(left, right) => Term::bool(compare(left, right)?.is_some_and(Ordering::is_eq)),
    "ne"(left, right) => Term::bool(compare(left, right)?.is_none_or(Ordering::is_ne)),
    "lt"(left, right) => Term::bool(compare(left, right)?.is_some_and(Ordering::is_lt)),
    "le"(left, right) => Term::bool(compare(left, right)?.is_some_and(Ordering::is_le)),
    "gt"(left, right) => Term::bool(compare(left, right)?.is_some_and(Ordering::is_gt)),
    "ge"(left, right) => Term::bool(compare(left, right)?.is_some_and(Ordering::is_ge)),
    "isNaN"(value) => Term::bool(rough(value)?.is_nan()),
    "isInfinite"(value) => Term::bool(rough(value)?.is_infinite()),
    "sign"(value) => Term::bool(rough(value)?.is_sign_negative()),
    "precision"(value) => Term::int(exact(value)?.format.precision.into()),
    "exponentBits"(value) => Term::int(exact(value)?.format.exponent_bits.into()),
    "exponent"(value) => Term::int(exact(value)?.exponent_field()),
    "maxValue"(precision, bits) => Exact::greatest(format(precision, bits)?).to_term(),
    "minValue"(precision, bits) => Exact::least(format(precision, bits)?).to_term(),
    "round"(value, precision, bits) => match (native(value), format(precision, bits)?) {
        (Some((value, _)), format @ (Format::SINGLE | Format::DOUBLE)) => pack(value, format),
        (_, format) => exact(value)?.convert(format).to_term(),
    },
    "int2float"(value, precision, bits) => match (value.as_small(), format(precision, bits)?) {
        (Some(small), Format::SINGLE) => pack((small as f32).into(), Format::SINGLE),
        (Some(small), Format::DOUBLE) => pack(small as f64, Format::DOUBLE),
        (_, format) => Exact::scaled(format, integer(value)?, 0).to_term(),
    },
    "rat2float"(over, under, precision, bits) =>
        Exact::fraction(format(precision, bits)?, &integer(over)?, &integer(under)?, 0).to_term(),
    "float2int"(value) => match native(value) {
        Some((value, _)) if value.abs() < 1e18 => Term::int(value.round_ties_even() as i64),
        _ => Term::big(&exact(value)?.nearest_integer().ok_or("the value is not finite")?),
    },
}

/// In an immediate float, this marks a double whose last 25 bits are zero and left out.
const SHORT_DOUBLE: u64 = 1 << 39;

/// The value and format of a single or double.
#[inline(always)]
fn native(term: &Term) -> Option<(f64, Format)> {
    match term.payload() {
        _ if term.head() != SymbolId::FLOAT => None,
        Some(bits @ ..SHORT_DOUBLE) => Some((f32::from_bits(bits as u32).into(), Format::SINGLE)),
        Some(bits) => Some((f64::from_bits(bits << 25), Format::DOUBLE)),
        None => Some((f64::from_le_bytes(term.as_blob()?.try_into().ok()?), Format::DOUBLE)),
    }
}

/// Rounds to a single or a double. There is one NaN in each, so that it equals itself as a term.
#[inline(always)]
fn pack(value: f64, format: Format) -> Term {
    if format == Format::SINGLE {
        let bits = if value.is_nan() { 0x7fc0_0000 } else { (value as f32).to_bits() };
        return Term::immediate(SymbolId::FLOAT, bits.into());
    }
    match if value.is_nan() { 0x7ff8 << 48 } else { value.to_bits() } {
        bits if bits.trailing_zeros() >= 25 => {
            Term::immediate(SymbolId::FLOAT, SHORT_DOUBLE | bits >> 25)
        }
        bits => Term::blob(SymbolId::FLOAT, &bits.to_le_bytes()),
    }
}

fn exact(term: &Term) -> Outcome<Exact> {
    Exact::of(term).ok_or_else(|| "expected a Float".into())
}

/// The nearest double.
pub(super) fn double(term: &Term) -> Outcome<f64> {
    native(term).map_or_else(|| Ok(exact(term)?.to_double()), |(value, _)| Ok(value))
}

fn rough(term: &Term) -> Outcome<f64> {
    native(term).map_or_else(|| Ok(exact(term)?.rough()), |(value, _)| Ok(value))
}

fn format(precision: &Term, exponent_bits: &Term) -> Outcome<Format> {
    Format::new(natural(precision)?, natural(exponent_bits)?).ok_or_else(|| Format::LIMITS.into())
}

#[inline(always)]
fn unary(value: &Term, fast: impl Fn(f64) -> f64, slow: impl Fn(&Exact) -> Exact) -> Outcome {
    match native(value) {
        Some((value, format)) => Ok(pack(fast(value), format)),
        None => Ok(slow(&exact(value)?).to_term()),
    }
}

/// A double has over twice a single's precision, so rounding arithmetic twice does no harm.
#[inline(always)]
fn binary(
    left: &Term,
    right: &Term,
    fast: impl Fn(f64, f64) -> f64,
    slow: fn(&Exact, &Exact) -> Exact,
) -> Outcome {
    match (native(left), native(right)) {
        (Some((left, format)), Some((right, other))) if format == other => {
            Ok(pack(fast(left, right), format))
        }
        _ => slowly(left, right, slow),
    }
}

#[cold]
fn slowly(left: &Term, right: &Term, operation: fn(&Exact, &Exact) -> Exact) -> Outcome {
    Ok(operation(&exact(left)?, &exact(right)?).to_term())
}

fn elementary(value: &Term, function: Function) -> Outcome {
    unary(value, |value| function.on_double(value), |value| function.on_exact(value))
}

#[inline(always)]
fn compare(left: &Term, right: &Term) -> Outcome<Option<Ordering>> {
    match (native(left), native(right)) {
        (Some((left, _)), Some((right, _))) => Ok(left.partial_cmp(&right)),
        _ => Ok(exact(left)?.compare(&exact(right)?)),
    }
}

/// NaN gives way to a number, and -0 lies below 0.
fn extreme(left: &Term, right: &Term, wanted: Ordering) -> Outcome {
    let (first, second) = (rough(left)?, rough(right)?);
    let signs = first.is_sign_positive().cmp(&second.is_sign_positive());
    let order = compare(left, right)?.map(|order| order.then(signs));
    match (order.map_or(second.is_nan(), |order| order == wanted), native(left), native(right)) {
        (true, ..) => Ok(left.clone()),
        (_, Some((_, format)), Some(_)) => Ok(pack(second, format)),
        _ => Ok(exact(right)?.convert(exact(left)?.format).to_term()),
    }
}
