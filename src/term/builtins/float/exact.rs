//! Floats of any format, with IEEE 754's correctly rounded arithmetic on big integers.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{native, pack};
use crate::term::{SymbolId, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Format {
    pub precision: u16,
    pub exponent_bits: u16,
}

impl Format {
    pub const SINGLE: Format = Format { precision: 24, exponent_bits: 8 };
    pub const DOUBLE: Format = Format { precision: 53, exponent_bits: 11 };
    pub const LIMITS: &str = "a float has 2 to 16384 bits of precision and 2 to 20 of exponent";

    #[inline]
    pub fn new(precision: usize, exponent_bits: usize) -> Option<Format> {
        let format = Format { precision: precision as u16, exponent_bits: exponent_bits as u16 };
        ((2..=16384).contains(&precision) && (2..=20).contains(&exponent_bits)).then_some(format)
    }

    /// Every finite value is below two to this power.
    pub fn ceiling(self) -> i64 {
        1 << (self.exponent_bits - 1)
    }

    /// The least positive value is two to this power.
    pub fn floor(self) -> i64 {
        3 - self.ceiling() - i64::from(self.precision)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    /// A zero, an infinity or NaN.
    Special(f64),
    /// An odd integer, and the power of two that multiplies it.
    Regular(BigInt, i64),
}

/// A value that its format can hold. An operation gives the format of `self`.
#[derive(Clone, Debug)]
pub(super) struct Exact {
    pub format: Format,
    pub value: Value,
}

/// `value` times two to the `power`, rounded down.
pub(super) fn shift(value: &BigInt, power: i64) -> BigInt {
    if power >= 0 { value << power } else { value >> -power }
}

/// The integer nearest to a fraction with a positive denominator, with ties to even.
pub(super) fn nearest(over: &BigInt, under: &BigInt) -> BigInt {
    let (quotient, remainder) = over.div_mod_floor(under);
    let up = (remainder << 1_u8).cmp(under).then(quotient.is_odd().cmp(&true)).is_ge();
    quotient + u8::from(up)
}

impl Exact {
    pub fn of(term: &Term) -> Option<Exact> {
        if let Some((value, format)) = native(term) {
            return Some(Exact::from_double(format, value));
        }
        let bytes = term.as_blob().filter(|_| term.head() == SymbolId::FLOAT)?;
        let (format, rest) = bytes.split_first_chunk::<4>()?;
        let (word, digits) = rest.split_first_chunk()?;
        let value = match digits {
            [] => Value::Special(f64::from_le_bytes(*word)),
            _ => Value::Regular(BigInt::from_signed_bytes_le(digits), i64::from_le_bytes(*word)),
        };
        let [precision, exponent_bits] =
            [0, 2].map(|at| u16::from_le_bytes([format[at], format[at + 1]]));
        Some(Exact { format: Format { precision, exponent_bits }, value })
    }

    /// Other formats are blobs of at least twelve bytes, which tells them from a double's eight.
    pub fn to_term(&self) -> Term {
        if matches!(self.format, Format::SINGLE | Format::DOUBLE) {
            return pack(self.to_double(), self.format);
        }
        let mut bytes =
            [self.format.precision, self.format.exponent_bits].map(u16::to_le_bytes).concat();
        match &self.value {
            Value::Special(value) => bytes.extend(value.to_le_bytes()),
            Value::Regular(digits, power) => {
                bytes.extend(power.to_le_bytes());
                bytes.extend(digits.to_signed_bytes_le());
            }
        }
        Term::blob(SymbolId::FLOAT, &bytes)
    }

    pub fn from_double(format: Format, value: f64) -> Exact {
        if value.is_finite() && value != 0.0 {
            let (digits, power, sign) = num_traits::float::FloatCore::integer_decode(value);
            return Exact::scaled(format, BigInt::from(digits) * sign, power.into());
        }
        Exact { format, value: Value::Special(if value.is_nan() { f64::NAN.abs() } else { value }) }
    }

    pub fn to_double(&self) -> f64 {
        match self.convert(Format::DOUBLE).value {
            Value::Special(value) => value,
            Value::Regular(digits, power) => {
                // In two steps, since a subnormal's power of two is not itself a normal double.
                let two_to = |power: i64| f64::from_bits(((power + 1023) as u64) << 52);
                digits.to_f64().unwrap_or(f64::NAN) * two_to(power / 2) * two_to(power - power / 2)
            }
        }
    }

    /// A double of the same sign and kind, which is enough to settle the special cases.
    pub fn rough(&self) -> f64 {
        match &self.value {
            Value::Special(value) => *value,
            Value::Regular(digits, _) if digits.is_negative() => -1.0,
            Value::Regular(..) => 1.0,
        }
    }

    /// The value nearest to `digits` times two to the `power`.
    pub fn scaled(format: Format, digits: BigInt, power: i64) -> Exact {
        let sign = if digits.is_negative() { -1.0 } else { 1.0 };
        let top = power + digits.bits() as i64;
        let last = (top - i64::from(format.precision)).max(format.floor()).max(power);
        let digits = match last - power {
            0 => digits,
            _ if top < last => BigInt::ZERO,
            dropped => nearest(&digits, &(BigInt::one() << dropped)),
        };
        let value = match digits.trailing_zeros() {
            None => Value::Special(sign * 0.0),
            _ if last + digits.bits() as i64 > format.ceiling() => {
                Value::Special(sign * f64::INFINITY)
            }
            Some(zeros) => Value::Regular(digits >> zeros, last + zeros as i64),
        };
        Exact { format, value }
    }

    /// A value whose first digits are known, which are more than the precision. One more digit
    /// stands for whatever follows, so that only a true tie is rounded as one.
    fn truncated(format: Format, digits: BigInt, power: i64, is_exact: bool) -> Exact {
        let more = if is_exact { BigInt::ZERO } else { digits.signum() };
        Exact::scaled(format, (digits << 1_u8) + more, power - 1)
    }

    /// The value nearest to a fraction times two to the `power`.
    pub fn fraction(format: Format, over: &BigInt, under: &BigInt, power: i64) -> Exact {
        if under.is_zero() {
            return Exact::from_double(format, over.signum().to_f64().unwrap_or(0.0) / 0.0);
        }
        let extra =
            (i64::from(format.precision) + 2 + under.bits() as i64 - over.bits() as i64).max(0);
        let (quotient, remainder) = (over << extra).div_rem(under);
        Exact::truncated(format, quotient, power - extra, remainder.is_zero())
    }

    pub fn greatest(format: Format) -> Exact {
        let digits = (BigInt::one() << format.precision) - 1;
        Exact::scaled(format, digits, format.ceiling() - i64::from(format.precision))
    }

    pub fn least(format: Format) -> Exact {
        Exact::scaled(format, BigInt::one(), format.floor())
    }

    pub fn convert(&self, format: Format) -> Exact {
        match &self.value {
            Value::Special(value) => Exact::from_double(format, *value),
            Value::Regular(digits, power) => Exact::scaled(format, digits.clone(), *power),
        }
    }

    pub fn special(&self, value: f64) -> Exact {
        Exact::from_double(self.format, value)
    }

    pub fn is_negative(&self) -> bool {
        self.rough().is_sign_negative()
    }

    pub fn negate(&self) -> Exact {
        match &self.value {
            Value::Special(value) => self.special(-value),
            Value::Regular(digits, power) => Exact::scaled(self.format, -digits, *power),
        }
    }

    pub fn magnitude(&self) -> Exact {
        if self.is_negative() { self.negate() } else { self.clone() }
    }

    /// The exponent as IEEE 754 stores it, less its bias.
    pub fn exponent_field(&self) -> i64 {
        let subnormal = 1 - self.format.ceiling();
        match &self.value {
            Value::Regular(digits, power) => (power + digits.bits() as i64 - 1).max(subnormal),
            Value::Special(value) if *value == 0.0 => subnormal,
            Value::Special(_) => self.format.ceiling(),
        }
    }

    /// Both as integers, with the power of two that multiplies them.
    pub fn aligned(&self, other: &Exact) -> Option<(BigInt, BigInt, i64)> {
        let (Value::Regular(left, first), Value::Regular(right, second)) =
            (&self.value, &other.value)
        else {
            return None;
        };
        let power = *first.min(second);
        Some((left << (first - power), right << (second - power), power))
    }

    pub fn compare(&self, other: &Exact) -> Option<Ordering> {
        match self.aligned(other) {
            Some((left, right, _)) => Some(left.cmp(&right)),
            None => self.rough().partial_cmp(&other.rough()),
        }
    }

    pub fn add(&self, other: &Exact) -> Exact {
        match (self.aligned(other), self.rough(), other.rough()) {
            (Some((left, right, power)), ..) => Exact::scaled(self.format, left + right, power),
            (_, 0.0, right) if right != 0.0 => other.convert(self.format),
            (_, left, 0.0) if left != 0.0 => self.clone(),
            (_, left, right) => self.special(left + right),
        }
    }

    pub fn multiply(&self, other: &Exact) -> Exact {
        match self.aligned(other) {
            Some((left, right, power)) => Exact::scaled(self.format, left * right, 2 * power),
            None => self.special(self.rough() * other.rough()),
        }
    }

    pub fn divide(&self, other: &Exact) -> Exact {
        match self.aligned(other) {
            Some((left, right, _)) => Exact::fraction(self.format, &left, &right, 0),
            None => self.special(self.rough() / other.rough()),
        }
    }

    /// What is left after the nearest multiple of `other` is taken away.
    pub fn remainder(&self, other: &Exact) -> Exact {
        let Some((left, right, power)) = self.aligned(other) else {
            let undefined = (self.rough() % other.rough()).is_nan();
            return if undefined { self.special(f64::NAN) } else { self.clone() };
        };
        match &left - nearest(&left, &right.abs()) * right.abs() {
            rest if rest.is_zero() => self.special(self.rough() * 0.0),
            rest => Exact::scaled(self.format, rest, power),
        }
    }

    pub fn root(&self, degree: u32) -> Exact {
        let even = degree.is_even();
        match &self.value {
            _ if degree == 0 || (even && self.rough() < 0.0) => self.special(f64::NAN),
            Value::Special(_) => self.clone(),
            Value::Regular(digits, power) => {
                let last = power.div_euclid(degree.into()) - i64::from(self.format.precision) - 2;
                let digits = digits << (power - last * i64::from(degree));
                let root = digits.nth_root(degree);
                let is_exact = root.pow(degree) == digits;
                Exact::truncated(self.format, root, last, is_exact)
            }
        }
    }

    /// The next whole number towards zero, or away from it.
    pub fn whole(&self, away: bool) -> Exact {
        let Value::Regular(digits, power @ ..0) = &self.value else { return self.clone() };
        let size = Exact::scaled(self.format, (digits.abs() >> -power) + u8::from(away), 0);
        if digits.is_negative() { size.negate() } else { size }
    }

    pub fn nearest_integer(&self) -> Option<BigInt> {
        match &self.value {
            Value::Special(value) => (*value == 0.0).then_some(BigInt::ZERO),
            Value::Regular(digits, power @ 0..) => Some(digits << power),
            Value::Regular(digits, power) => Some(nearest(digits, &(BigInt::one() << -power))),
        }
    }
}
