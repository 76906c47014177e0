//! Floats read from and written as decimal text.

use std::f64::consts::LOG10_2;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::exact::{Exact, Format, Value, nearest};
use super::{double, exact, pack};
use crate::term::Term;
use crate::term::builtins::Outcome;

/// The value of a token such as `1.5`, `-Infinityf` or `1e3p11x5`.
pub(crate) fn parse(text: &str) -> Option<Term> {
    let (number, format) = match text.split_once(['p', 'P']) {
        Some((number, suffix)) => {
            let (precision, exponent_bits) = suffix.split_once(['x', 'X'])?;
            (number, Format::new(precision.parse().ok()?, exponent_bits.parse().ok()?)?)
        }
        None => match text.strip_suffix(['f', 'F']) {
            Some(number) => (number, Format::SINGLE),
            None => (text.strip_suffix(['d', 'D']).unwrap_or(text), Format::DOUBLE),
        },
    };
    let rough: f64 = number.parse().ok()?;
    Some(match format {
        Format::SINGLE => pack(number.parse::<f32>().ok()?.into(), format),
        Format::DOUBLE => pack(rough, format),
        _ => decimal(format, number).unwrap_or_else(|| Exact::from_double(format, rough)).to_term(),
    })
}

/// Nothing, if the number is zero, not finite, or far outside the format's range.
fn decimal(format: Format, number: &str) -> Option<Exact> {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigInt = [whole, fraction].concat().parse().ok()?;
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    if digits.is_zero() || exponent.abs() > number.len() as i64 + 400 - format.floor() {
        return None;
    }
    let (over, under) = scale(digits, 0, exponent);
    Some(Exact::fraction(format, &over, &under, 0))
}

/// An integer times powers of two and ten, as a fraction.
fn scale(digits: BigInt, twos: i64, tens: i64) -> (BigInt, BigInt) {
    let factor = |twos: i64, tens: i64| BigInt::from(10).pow(tens.max(0) as u32) << twos.max(0);
    (digits * factor(twos, tens), factor(-twos, -tens))
}

/// As krun prints it: as many digits as tell apart the values of its format, after `0.`.
pub(crate) fn print(term: &Term) -> Outcome<String> {
    let value = exact(term)?;
    let Format { precision, exponent_bits } = value.format;
    let count = 1 + (f64::from(precision) * LOG10_2).ceil() as usize;
    let body = match &value.value {
        Value::Special(special) if special.is_nan() => "NaN".into(),
        Value::Special(special) if special.is_infinite() => "Infinity".into(),
        Value::Special(_) => format!("0.{:0count$}e0", 0),
        Value::Regular(digits, power) => {
            let (digits, exponent) = significant(&digits.abs(), *power, count);
            format!("0.{digits}e{exponent}")
        }
    };
    let suffix = match value.format {
        Format::DOUBLE => String::new(),
        Format::SINGLE => "f".into(),
        _ => format!("p{precision}x{exponent_bits}"),
    };
    Ok(format!("{}{body}{suffix}", if value.is_negative() { "-" } else { "" }))
}

/// The first `count` decimal digits, and the power of ten that goes with `0.` before them.
fn significant(digits: &BigInt, power: i64, count: usize) -> (BigInt, i64) {
    let limit = scale(BigInt::one(), 0, count as i64).0;
    let mut exponent = ((power + digits.bits() as i64 - 1) as f64 * LOG10_2).floor() as i64;
    loop {
        let (over, under) = scale(digits.clone(), power, count as i64 - exponent);
        let rounded = nearest(&over, &under);
        if rounded < limit {
            return (rounded, exponent);
        }
        exponent += 1;
    }
}

/// As C's `printf` writes the nearest double, for a format with one `%f`, `%e` or `%g`.
pub(crate) fn printf(term: &Term, format: &str) -> Outcome<String> {
    let value = double(term)?;
    let formatted = || {
        let (before, rest) = format.split_once('%')?;
        let (options, rest) = rest.split_at(rest.find(|c: char| c.is_ascii_alphabetic())?);
        let (conversion, after) = rest.trim_start_matches(['R', 'l']).split_at_checked(1)?;
        Some([before, &convert(value, options, conversion)?, &after.replace("%%", "%")].concat())
    };
    formatted().ok_or_else(|| "the format must have one conversion such as %.3f, %e or %g".into())
}

fn convert(value: f64, options: &str, conversion: &str) -> Option<String> {
    let (options, places) = options.split_once('.').unwrap_or((options, "6"));
    let (flags, width) =
        options.split_at(options.len() - options.trim_start_matches(['+', '-', ' ', '0']).len());
    let number = |digits: &str| format!("0{digits}").parse::<u8>().ok().map(usize::from);
    let (width, places) = (number(width)?, number(places)?);
    let body = match conversion.to_ascii_lowercase().as_str() {
        "f" | "e" | "g" if value.is_nan() => "nan".into(),
        "f" | "e" | "g" if value.is_infinite() => "inf".into(),
        "f" => format!("{:.places$}", value.abs()),
        "e" => scientific(value.abs(), places, false)?.0,
        "g" => general(value.abs(), places.max(1))?,
        _ => return None,
    };
    let body = if conversion < "a" { body.to_ascii_uppercase() } else { body };
    let plus = ["+", " "].into_iter().find(|flag| flags.contains(flag)).unwrap_or("");
    let sign = if value.is_sign_negative() { "-" } else { plus };
    let rest = width.saturating_sub(sign.len());
    Some(match flags {
        _ if flags.contains('-') => format!("{sign}{body:<rest$}"),
        _ if flags.contains('0') && value.is_finite() => format!("{sign}{body:0>rest$}"),
        _ => format!("{:>width$}", [sign, &body].concat()),
    })
}

/// The text of `%e`, and its exponent.
fn scientific(value: f64, places: usize, trim: bool) -> Option<(String, i64)> {
    let text = format!("{value:.places$e}");
    let (mantissa, exponent) = text.split_once('e')?;
    let exponent: i64 = exponent.parse().ok()?;
    Some((format!("{}e{exponent:+03}", if trim { trimmed(mantissa) } else { mantissa }), exponent))
}

fn general(value: f64, digits: usize) -> Option<String> {
    let (text, exponent) = scientific(value, digits - 1, true)?;
    if !(-4..digits as i64).contains(&exponent) {
        return Some(text);
    }
    Some(trimmed(&format!("{value:.*}", (digits as i64 - 1 - exponent) as usize)).to_owned())
}

fn trimmed(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}
