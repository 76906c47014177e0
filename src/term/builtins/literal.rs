//! Tokens as values, and values as the text that krun prints.

use std::fmt::Write;

use num_bigint::BigInt;

use super::{HookError, Outcome, float, machine_int};
use crate::term::{Signature, SortId, SymbolId, SymbolKind, Term};

/// The value of a token: a builtin value if its sort has them, and otherwise the token itself.
pub fn literal(signature: &Signature, sort: SortId, text: &str) -> Result<Term, HookError> {
    let value = match sort {
        SortId::INT => parse_integer(text.as_bytes(), 10).map(|value| Term::big(&value)),
        SortId::BOOL => text.parse().ok().map(Term::bool),
        SortId::STRING => Some(Term::string(unquote(text)?)),
        SortId::BYTES => {
            let bytes = text.strip_prefix('b').map(unquote).transpose()?;
            bytes.map(|bytes| Term::blob(SymbolId::BYTES, &bytes))
        }
        SortId::FLOAT => float::parse(text),
        _ if machine_int::width(&signature[sort]).is_some() => {
            machine_int::parse(signature, sort, text)
        }
        _ => Some(Term::token(signature[sort].value, text)),
    };
    value.ok_or_else(|| format!("`{text}` is not a value of sort {}", signature[sort].name).into())
}

/// The text of a token or builtin value, as krun prints it. Collections have none.
pub fn literal_text(signature: &Signature, term: &Term) -> Option<String> {
    let symbol = &signature[term.head()];
    match term.head() {
        _ if symbol.kind != SymbolKind::Value => None,
        SymbolId::INT => term.as_big().map(|value| value.to_string()),
        SymbolId::BOOL => Some(term.is_true().to_string()),
        SymbolId::STRING => term.as_blob().map(quote),
        SymbolId::BYTES => term.as_blob().map(|bytes| format!("b{}", quote(bytes))),
        SymbolId::FLOAT => float::print(term).ok(),
        _ => match (machine_int::width(&signature[symbol.sort]), term.as_blob()) {
            (Some(width), _) => Some(format!("{}p{width}", machine_int::unsigned(term).as_big()?)),
            (None, Some(buffer)) => Some(quote(buffer)),
            (None, None) => term.token_text().map(str::to_owned),
        },
    }
}

/// Digits in a base from 2 to 36, after an optional sign.
pub(super) fn parse_integer(text: &[u8], base: u32) -> Option<BigInt> {
    let digits = text.strip_prefix(b"+").or(text.strip_prefix(b"-")).unwrap_or(text);
    let valid = digits.iter().all(|digit| char::from(*digit).is_digit(base));
    valid.then(|| BigInt::parse_bytes(text, base))?
}

pub(super) fn quote(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for byte in bytes {
        match byte {
            b'"' => text.push_str("\\\""),
            b'\\' => text.push_str("\\\\"),
            b'\n' => text.push_str("\\n"),
            b'\t' => text.push_str("\\t"),
            b'\r' => text.push_str("\\r"),
            0x0c => text.push_str("\\f"),
            32..=126 => text.push(char::from(*byte)),
            _ => drop(write!(text, "\\x{byte:02x}")),
        }
    }
    text + "\""
}

/// `\xhh` is one byte, so that what is printed reads back. Other characters become UTF-8.
fn unquote(text: &str) -> Outcome<Vec<u8>> {
    let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let mut rest = inside.ok_or_else(|| format!("`{text}` is not in double quotes"))?;
    let mut bytes = Vec::with_capacity(rest.len());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.as_bytes());
        let length = unescape(escaped, &mut bytes).ok_or_else(|| {
            let start: String = escaped.chars().take(9).collect();
            format!("the escape at `\\{start}` stands for no character")
        })?;
        rest = &escaped[length..];
    }
    bytes.extend(rest.as_bytes());
    Ok(bytes)
}

/// Reads the escape that follows a backslash, and gives its length.
fn unescape(text: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let code = |digits: usize| u32::from_str_radix(text.get(1..=digits)?, 16).ok();
    let (character, length) = match text.chars().next()? {
        'n' => ('\n', 1),
        't' => ('\t', 1),
        'r' => ('\r', 1),
        'f' => ('\x0c', 1),
        same @ ('"' | '\\') => (same, 1),
        'x' => {
            bytes.push(code(2)? as u8);
            return Some(3);
        }
        'u' => (char::from_u32(code(4)?)?, 5),
        'U' => (char::from_u32(code(8)?)?, 9),
        _ => return None,
    };
    bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
    Some(length)
}
