//! Messages about text that has no parse, or several.

use std::fmt::Write;

use indexmap::IndexSet;

use super::builder::Language;
use super::chart::{Chart, Failure};
use super::scanner::{Kind, Token};
use super::table::{GoalId, Next, Rule};
use crate::source::{Diagnostic, Sources, Span};

/// A message lists no more alternatives than this.
const MOST_EXPECTED: usize = 10;
/// A phrase that can begin with more kinds of token than this is named by its sort.
const FEW_BEGINNINGS: usize = 4;
/// A message quotes no more characters of one piece of text than this.
const LONGEST_QUOTE: usize = 60;

/// A text that was given to the chart.
pub(super) struct Attempt<'a, A> {
    pub language: &'a Language<A>,
    pub sources: &'a Sources,
    pub span: Span,
    pub tokens: &'a [Token],
    pub start: GoalId,
    /// What the text is, such as "rule".
    pub subject: &'a str,
}

impl<A> Attempt<'_, A> {
    /// Explains a failure. Only the kinds that `is_telling` accepts are listed as expected.
    pub fn explain(&self, failure: Failure, is_telling: impl Fn(Kind) -> bool) -> Diagnostic {
        let index = match failure {
            Failure::Unexpected(index) => index,
            Failure::TooAmbiguous(index) => {
                let message = format!("this {} has too many readings", self.subject);
                return Diagnostic::error(self.tokens[index].span, message)
                    .with_note("give the productions priorities, and `left` or `right`");
            }
        };
        let (span, found) = self.found(index);
        let expected = self.expected(index, is_telling);
        let error = match &expected[..] {
            [] => Diagnostic::error(span, found),
            names => Diagnostic::error(span, format!("{found}, expected {}", either(names))),
        };
        match self.sources.text(span).chars().next().and_then(pasted) {
            Some((_, plain)) => error.with_note(format!("write {plain} instead")),
            None => error,
        }
    }

    fn found(&self, index: usize) -> (Span, String) {
        let Some(token) = self.tokens.get(index) else {
            let last = self.tokens.last().map(|token| Span { start: token.span.end, ..token.span });
            let span = last.unwrap_or(Span { end: self.span.start, ..self.span });
            return (span, format!("unexpected end of the {}", self.subject));
        };
        let text = self.sources.text(token.span);
        if let Some(comment) = self.open_comment(index) {
            return (comment, "this comment is never closed".into());
        }
        let found = match text.chars().next() {
            None => format!("unexpected {}", self.language.scanner.name(token.kind)),
            Some(character) if token.kind == Kind::STRAY => stray(character),
            Some(_) => format!("unexpected `{}`", quote(text)),
        };
        (token.span, found)
    }

    /// The `/*` that a token is part of, if no `*/` follows.
    fn open_comment(&self, index: usize) -> Option<Span> {
        let span = self.tokens[index].span;
        let text = &self.sources.get(span.file)?.text;
        let opens = |&at: &usize| {
            text.get(at..).is_some_and(|rest| rest.starts_with("/*") && !rest.contains("*/"))
        };
        let start = span.start as usize;
        let at = [start, start.saturating_sub(1)].into_iter().find(opens)?;
        Some(Span::new(span.file, at, at + 2))
    }

    fn expected(&self, index: usize, is_telling: impl Fn(Kind) -> bool) -> Vec<String> {
        let Language { table, scanner, names, .. } = self.language;
        let name = |kind| is_telling(kind).then(|| scanner.name(kind));
        let mut listed = IndexSet::new();
        let expected = Chart::expected(table, &self.tokens[..index], self.start);
        for next in IndexSet::<Next>::from_iter(expected) {
            match next {
                Next::Token(kind) => listed.extend(name(kind)),
                Next::Goal(goal) => {
                    let first = table.kinds().filter(|&kind| table.begins(goal, kind));
                    let first: Vec<Kind> = first.take(FEW_BEGINNINGS + 1).collect();
                    match first.len() <= FEW_BEGINNINGS {
                        true => listed.extend(first.into_iter().filter_map(name)),
                        false => _ = listed.insert(names[table.category(goal).index()].as_str()),
                    }
                }
                Next::End => {}
            }
        }
        let mut listed: Vec<String> = listed.into_iter().map(String::from).collect();
        listed.sort_by_key(|name| name != "`;`");
        if listed.len() > MOST_EXPECTED {
            let others = listed.split_off(MOST_EXPECTED - 1).len();
            listed.push(format!("{others} others"));
        }
        listed
    }
}

fn stray(character: char) -> String {
    let code = u32::from(character);
    match pasted(character) {
        Some((name, _)) => format!("unexpected {name} (U+{code:04X})"),
        None if matches!(character, '"' | '\'') => {
            format!("unexpected `{character}`, which begins no complete token")
        }
        None if character.is_ascii_graphic() => format!("unexpected character `{character}`"),
        None => format!("unexpected character `{}` (U+{code:04X})", character.escape_debug()),
    }
}

/// The name of a character that word processors substitute, and what was probably meant.
fn pasted(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{a0}' | '\u{202f}' => ("no-break space", "an ordinary space"),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("typographic space", "an ordinary space"),
        '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' => ("zero-width character", "nothing"),
        '\u{ad}' => ("soft hyphen", "nothing"),
        '\u{201c}'..='\u{201f}' => ("curly quote", "`\"`"),
        '\u{2018}'..='\u{201b}' => ("curly quote", "`'`"),
        '\u{2010}'..='\u{2015}' => ("long dash", "`-`"),
        '\u{2212}' => ("minus sign", "`-`"),
        '\u{2217}' | '\u{d7}' => ("multiplication sign", "`*`"),
        '\u{2026}' => ("ellipsis", "`...`"),
        '\u{223c}' | '\u{2dc}' => ("typographic tilde", "`~`"),
        '\u{fb00}'..='\u{fb04}' => ("ligature", "separate letters"),
        _ => return None,
    })
}

/// `a, b or c`
pub(super) fn either(names: &[String]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} or {last}", first.join(", ")),
        _ => names.concat(),
    }
}

/// Text on one line, without its middle if it is long.
pub(super) fn quote(text: &str) -> String {
    let line: Vec<char> = text.split_whitespace().collect::<Vec<_>>().join(" ").chars().collect();
    if line.len() <= LONGEST_QUOTE {
        return line.into_iter().collect();
    }
    let (head, tail) = (&line[..LONGEST_QUOTE / 2], &line[line.len() - LONGEST_QUOTE / 2..]);
    format!("{} … {}", String::from_iter(head), String::from_iter(tail))
}

/// One reading of an ambiguous text.
pub(super) struct Reading<'a> {
    pub rule: &'a Rule,
    /// The name of its sort.
    pub sort: &'a str,
    /// The text of each argument that has several tokens.
    pub groups: Vec<Span>,
}

/// Shows the first readings of a text, with their arguments in parentheses.
pub(super) fn ambiguity(sources: &Sources, span: Span, readings: &[Reading]) -> Diagnostic {
    let message = format!("`{}` is ambiguous", quote(sources.text(span)));
    let mut error = Diagnostic::error(span, message);
    for (reading, lead) in readings.iter().zip(["it can be", "or", "or", "or"]) {
        let (mut shown, mut at) = (String::new(), span.start);
        let inside = |group: &&Span| group.file == span.file && group.end <= span.end;
        for group in reading.groups.iter().filter(inside) {
            let before = quote(sources.text(Span { start: at, end: group.start.max(at), ..span }));
            let _ = write!(shown, "{before} ({}) ", quote(sources.text(*group)));
            at = group.end.max(at);
        }
        shown += &quote(sources.text(Span { start: at, ..span }));
        let mut note = format!("{lead} `{}`, of sort {}", shown.trim(), reading.sort);
        if let Some((file, line, _)) = sources.position(reading.rule.span) {
            let _ = write!(note, " (declared on line {line} of {file})");
        }
        error = error.with_note(note);
    }
    error
}
