//! The hooks of `STRING`, `ID` and `STRING-BUFFER`. A string is a sequence of bytes.

use std::hash::{BuildHasher, RandomState};

use super::argument::{
    byte, bytes, check_length, integer, natural, only_item, signed, size, text, within,
};
use super::literal::parse_integer;
use super::{Outcome, float, literal, literal_text};
use crate::term::{SortId, Term};

hooks! { call;
    "concat"(left, right) => concat(left, right)?,
    "length"(string) => size(bytes(string)?.len()),
    "substr"(string, start, end) => slice(string, natural(start)?, natural(end)?)?,
    "eq"(left, right) => Term::bool(left == right),
    "ne"(left, right) => Term::bool(left != right),
    "lt"(left, right) => Term::bool(bytes(left)? < bytes(right)?),
    "le"(left, right) => Term::bool(bytes(left)? <= bytes(right)?),
    "gt"(left, right) => Term::bool(bytes(left)? > bytes(right)?),
    "ge"(left, right) => Term::bool(bytes(left)? >= bytes(right)?),
    "find"(haystack, needle, index) => {
        let needle = bytes(needle)?;
        first(bytes(haystack)?, natural(index)?, |rest| rest.starts_with(needle))
    },
    "rfind"(haystack, needle, index) => {
        let needle = bytes(needle)?;
        last(bytes(haystack)?, natural(index)?, |rest| rest.starts_with(needle))
    },
    "findChar"(haystack, needles, index) => {
        let needles = bytes(needles)?;
        first(bytes(haystack)?, natural(index)?, |rest| needles.contains(&rest[0]))
    },
    "rfindChar"(haystack, needles, index) => {
        let needles = bytes(needles)?;
        last(bytes(haystack)?, natural(index)?, |rest| needles.contains(&rest[0]))
    },
    "countAllOccurrences"(haystack, needle) =>
        size(occurrences(bytes(haystack)?, bytes(needle)?).count()),
    "replace"(haystack, needle, new, times) => replace(haystack, needle, new, natural(times)?)?,
    "replaceFirst"(haystack, needle, new) => replace(haystack, needle, new, 1)?,
    "replaceAll"(haystack, needle, new) => replace(haystack, needle, new, usize::MAX)?,
    "chr"(code) => Term::string([byte(code)?]),
    "ord"(string) => match bytes(string)? {
        [code] => Term::int((*code).into()),
        _ => return Err("the string must have a length of 1".into()),
    },
    "int2string"(value) => Term::string(match value.as_small() {
        Some(small) => small.to_string(),
        None => integer(value)?.to_string(),
    }),
    "base2string"(value, base) => Term::string(integer(value)?.to_str_radix(radix(base)?)),
    "string2int"(string) => number(string, 10)?,
    "string2base"(string, base) => number(string, radix(base)?)?,
    "bool2string"(value) => Term::string(value.is_true().to_string()),
    "string2bool"(string) => literal(call.signature, SortId::BOOL, &text(string)?)?,
    "float2string"(value) => Term::string(float::print(value)?),
    "floatFormat"(value, format) => Term::string(float::printf(value, &text(format)?)?),
    "string2float"(string) => literal(call.signature, SortId::FLOAT, &text(string)?)?,
    "token2string"(token) =>
        Term::string(literal_text(call.signature, only_item(token)).ok_or("expected a token")?),
    "string2token"(string) => literal(call.signature, call.sort(), &text(string)?)?,
    "parseToken"(sort, string) => {
        let sort = call.signature.find_sort(&text(sort)?).ok_or("there is no such sort")?;
        literal(call.signature, sort, &text(string)?)?
    },
    "freshToken"(counter) => Term::token(call.head(), &format!("_{}", integer(counter)?)),
    "uuid"() => Term::string(uuid()),
}

/// The hooks of `BUFFER`. A buffer is a string under another head.
pub(super) mod buffer {
    use super::{Term, bytes, concat};

    hooks! { call;
        "empty"() => Term::blob(call.head(), &[]),
        "concat"(buffer, string) => concat(buffer, string)?,
        "toString"(buffer) => Term::string(bytes(buffer)?),
    }
}

pub(super) fn concat(left: &mut Term, right: &Term) -> Outcome {
    check_length(bytes(left)?.len() + bytes(right)?.len())?;
    left.extend_blob(bytes(right)?);
    Ok(left.take())
}

pub(super) fn slice(string: &Term, start: usize, end: usize) -> Outcome {
    let (contents, count) = (bytes(string)?, end.checked_sub(start));
    let range = within(start, count.ok_or("the end is before the start")?, contents.len())?;
    Ok(Term::blob(string.head(), &contents[range]))
}

fn first(haystack: &[u8], from: usize, found: impl Fn(&[u8]) -> bool) -> Term {
    (from..haystack.len()).find(|&at| found(&haystack[at..])).map_or(Term::int(-1), size)
}

fn last(haystack: &[u8], from: usize, found: impl Fn(&[u8]) -> bool) -> Term {
    let end = haystack.len().min(from.saturating_add(1));
    (0..end).rfind(|&at| found(&haystack[at..])).map_or(Term::int(-1), size)
}

/// Where a needle stands, from the left and without overlap. The empty one precedes each byte.
fn occurrences(haystack: &[u8], needle: &[u8]) -> impl Iterator<Item = usize> {
    let mut from = 0;
    std::iter::from_fn(move || {
        let at = (from..haystack.len()).find(|&at| haystack[at..].starts_with(needle))?;
        from = at + needle.len().max(1);
        Some(at)
    })
}

fn replace(haystack: &Term, needle: &Term, new: &Term, times: usize) -> Outcome {
    let (haystack, needle, new) = (bytes(haystack)?, bytes(needle)?, bytes(new)?);
    let (mut result, mut copied) = (Vec::new(), 0);
    for at in occurrences(haystack, needle).take(times) {
        check_length(result.len() + new.len())?;
        result.extend(&haystack[copied..at]);
        result.extend(new);
        copied = at + needle.len();
    }
    result.extend(&haystack[copied..]);
    Ok(Term::string(result))
}

fn radix(base: &Term) -> Outcome<u32> {
    match signed(base)? {
        base @ 2..=36 => Ok(base as u32),
        _ => Err("the base must lie between 2 and 36".into()),
    }
}

/// K lets white space stand before the digits, and its input streams rely on that.
fn number(string: &Term, base: u32) -> Outcome {
    let value = parse_integer(bytes(string)?.trim_ascii(), base);
    Ok(Term::big(&value.ok_or_else(|| format!("not an integer in base {base}"))?))
}

/// A version 4 identifier. It must differ between runs, so it does not come from the run's seed.
fn uuid() -> String {
    let random = || u128::from(RandomState::new().hash_one(0));
    let bits = (random() << 64 | random()) & !(0xf << 76 | 0b11 << 62) | 4 << 76 | 0b10 << 62;
    let digits = format!("{bits:032x}");
    [0..8, 8..12, 12..16, 16..20, 20..32].map(|part| &digits[part]).join("-")
}
