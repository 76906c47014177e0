//! Exponentials, logarithms and trigonometry in any format, by series in fixed point.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::exact::{Exact, Format, Value, shift};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
}

impl Function {
    pub fn on_double(self, value: f64) -> f64 {
        match self {
            Function::Exp => value.exp(),
            Function::Log => value.ln(),
            Function::Sin => value.sin(),
            Function::Cos => value.cos(),
            Function::Tan => value.tan(),
            Function::Asin => value.asin(),
            Function::Acos => value.acos(),
            Function::Atan => value.atan(),
        }
    }

    pub fn on_exact(self, value: &Exact) -> Exact {
        let (rough, fixed) = (self.on_double(value.rough()), Fixed::around(&[value]));
        let gives_angle = matches!(self, Function::Acos | Function::Atan) && rough != 0.0;
        if rough.is_nan() || (matches!(value.value, Value::Special(_)) && !gives_angle) {
            return value.special(rough);
        }
        let (argument, one) = (fixed.of(value), fixed.one());
        let result = match self {
            Function::Exp => return fixed.exp(value.format, &argument),
            Function::Log => fixed.log(value),
            Function::Sin => fixed.sin(&argument),
            Function::Cos => fixed.cos(&argument),
            Function::Tan => fixed.divide(&fixed.sin(&argument), &fixed.cos(&argument)),
            Function::Atan => return angle(value, &value.special(1.0)),
            _ if argument.abs() > one => return value.special(f64::NAN),
            Function::Asin => fixed.angle(&argument, &fixed.other_side(&argument)),
            Function::Acos => fixed.angle(&fixed.other_side(&argument), &argument),
        };
        Exact::scaled(value.format, result, -fixed.places)
    }
}

/// The angle of the point (`x`, `y`).
pub(super) fn angle(y: &Exact, x: &Exact) -> Exact {
    let fixed = Fixed::around(&[y, x]);
    let result = match y.aligned(x) {
        Some(_) => fixed.angle(&fixed.of(y), &fixed.of(x)),
        // With a zero or an infinity, the angle is a multiple of half a right angle.
        None => match y.rough().atan2(x.rough()) / std::f64::consts::FRAC_PI_4 {
            eighths if eighths == 0.0 || eighths.is_nan() => return y.special(eighths),
            eighths => fixed.pi() * eighths.round() as i64 / 4,
        },
    };
    Exact::scaled(y.format, result, -fixed.places)
}

pub(super) fn power(base: &Exact, exponent: &Exact) -> Exact {
    let (Value::Regular(digits, scale), Value::Regular(times, halvings)) =
        (&base.value, &exponent.value)
    else {
        return base.special(stand_in(base).powf(stand_in(exponent)));
    };
    if digits.is_negative() && *halvings < 0 {
        return base.special(f64::NAN);
    }
    // A small whole power is computed exactly, since it may be a tie.
    let whole = (0..16).contains(halvings).then(|| (times << halvings).to_i16()).flatten();
    if let Some(whole) = whole.filter(|whole| whole.unsigned_abs() <= 256) {
        let (raised, one) = (digits.pow(whole.unsigned_abs().into()), BigInt::one());
        let (over, under) = if whole < 0 { (&one, &raised) } else { (&raised, &one) };
        return Exact::fraction(base.format, over, under, scale * i64::from(whole));
    }
    let fixed = Fixed::around(&[base, exponent]);
    let size = fixed.exp(base.format, &fixed.multiply(&fixed.log(base), &fixed.of(exponent)));
    if digits.is_negative() && *halvings == 0 { size.negate() } else { size }
}

/// A double that is alike in all that a special power depends on: sign, side of 1, and oddness.
fn stand_in(value: &Exact) -> f64 {
    let size = match &value.value {
        Value::Special(value) => return *value,
        Value::Regular(digits, 0) if digits.abs().is_one() => 1.0,
        Value::Regular(digits, power) if digits.bits() as i64 + power <= 0 => 0.5,
        Value::Regular(_, ..0) => 1.5,
        Value::Regular(_, 0) => 3.0,
        Value::Regular(..) => 2.0,
    };
    value.rough() * size
}

/// Arithmetic on integers that stand for multiples of two to the minus `places`.
struct Fixed {
    places: i64,
}

impl Fixed {
    /// Enough places for a result that is tiny, or that is left over from a huge argument.
    fn around(values: &[&Exact]) -> Fixed {
        let needs = |value: &&Exact| match &value.value {
            Value::Special(_) => 2 * i64::from(value.format.precision),
            Value::Regular(_, power) => 2 * i64::from(value.format.precision) + power.abs(),
        };
        Fixed { places: 64 + values.iter().map(needs).sum::<i64>() }
    }

    fn one(&self) -> BigInt {
        BigInt::one() << self.places
    }

    fn of(&self, value: &Exact) -> BigInt {
        match &value.value {
            Value::Special(_) => BigInt::ZERO,
            Value::Regular(digits, power) => shift(digits, power + self.places),
        }
    }

    fn multiply(&self, left: &BigInt, right: &BigInt) -> BigInt {
        (left * right) >> self.places
    }

    fn divide(&self, left: &BigInt, right: &BigInt) -> BigInt {
        (left << self.places) / right
    }

    /// The sum of a series in which term `n` is the one before times `step` and `ratio(n)`.
    fn series(&self, first: &BigInt, step: &BigInt, ratio: impl Fn(i64) -> (i64, i64)) -> BigInt {
        let (mut sum, mut term) = (first.clone(), first.clone());
        for (over, under) in (1..).map(ratio) {
            term = self.multiply(&term, step) * over / under;
            if term.is_zero() {
                break;
            }
            sum += &term;
        }
        sum
    }

    /// The arc tangent of a small value, or with a positive `sign` its hyperbolic kin.
    fn arc(&self, value: &BigInt, sign: i8) -> BigInt {
        self.series(value, &(self.multiply(value, value) * sign), |n| (2 * n - 1, 2 * n + 1))
    }

    /// By Machin's formula.
    fn pi(&self) -> BigInt {
        self.arc(&(self.one() / 5), -1) * 16 - self.arc(&(self.one() / 239), -1) * 4
    }

    fn log_two(&self) -> BigInt {
        self.arc(&(self.one() / 3), 1) * 2
    }

    fn exp(&self, format: Format, value: &BigInt) -> Exact {
        let (doublings, rest) = value.div_mod_floor(&self.log_two());
        let far = BigInt::from(i32::MAX);
        let doublings = doublings.clamp(-&far, far).to_i64().unwrap_or(0);
        let digits = self.series(&self.one(), &rest, |n| (1, n));
        Exact::scaled(format, digits, doublings - self.places)
    }

    /// The logarithm of a value's magnitude.
    fn log(&self, value: &Exact) -> BigInt {
        let Value::Regular(digits, power) = &value.value else { return BigInt::ZERO };
        let top = digits.bits() as i64 - 1;
        let leading = shift(&digits.abs(), self.places - top);
        let ratio = self.divide(&(&leading - self.one()), &(&leading + self.one()));
        self.arc(&ratio, 1) * 2 + self.log_two() * (power + top)
    }

    fn sin(&self, value: &BigInt) -> BigInt {
        let value = value % (self.pi() * 2);
        self.series(&value, &-self.multiply(&value, &value), |n| (1, 2 * n * (2 * n + 1)))
    }

    fn cos(&self, value: &BigInt) -> BigInt {
        self.sin(&(value + self.pi() / 2))
    }

    /// The other side of a right triangle with this side and a hypotenuse of 1.
    fn other_side(&self, side: &BigInt) -> BigInt {
        (self.one().pow(2) - side * side).sqrt()
    }

    /// Adding its distance to `x` halves a point's angle, until the series converges fast.
    fn angle(&self, y: &BigInt, x: &BigInt) -> BigInt {
        if x.is_negative() {
            let half_turn = if y.is_negative() { -self.pi() } else { self.pi() };
            return half_turn - self.angle(y, &-x);
        }
        let x = (0..4).fold(x.clone(), |x, _| (&x * &x + y * y).sqrt() + x);
        self.arc(&self.divide(y, &x), -1) * 16
    }
}
