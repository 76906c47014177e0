//! The insides of the tokens that K's own syntax scans whole.

use crate::term::Attributes;

/// The first quoted string of a text, without its escapes, and the text after it.
fn quoted(text: &str, quote: char) -> Option<(String, &str)> {
    let mut rest = text.split_once(quote)?.1.chars();
    let mut value = String::new();
    loop {
        match rest.next()? {
            end if end == quote => return Some((value, rest.as_str())),
            '\\' => value.push(escaped(&mut rest)?),
            character => value.push(character),
        }
    }
}

fn escaped(rest: &mut std::str::Chars) -> Option<char> {
    let digits = match rest.next()? {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'f' => return Some('\x0c'),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        character => return Some(character),
    };
    let code = u32::from_str_radix(&rest.take(digits).collect::<String>(), 16).ok()?;
    char::from_u32(code)
}

/// The text and the sort's name in `#token("text", "Sort")`.
pub(super) fn token(literal: &str) -> Option<(String, String)> {
    let (text, rest) = quoted(literal, '"')?;
    Some((text, quoted(rest, '"')?.0))
}

/// A label, without any backquotes.
pub(super) fn label(text: &str) -> String {
    quoted(text, '`').map_or_else(|| text.into(), |(label, _)| label)
}

/// The name and properties in a cell's opening or closing tag.
pub(super) fn tag(text: &str) -> Option<(&str, Attributes)> {
    let text = text.trim_start_matches(['<', '/']).trim_start();
    let end = text.find(|it: char| !it.is_ascii_alphanumeric() && it != '-')?;
    let (name, mut rest) = text.split_at(end);
    let mut properties = Attributes::default();
    while let Some((key, after)) = rest.split_once('=') {
        let (value, after) = quoted(after, '"')?;
        properties.set(key.trim(), value);
        rest = after;
    }
    Some((name, properties))
}

/// The name of the sort in a cast's token.
pub(super) fn cast_sort(text: &str) -> &str {
    text.trim_start_matches([':', '>'])
}
