//! Diagnostics as text for a terminal.

use ariadne::{Color, Config, Label, Report, ReportKind};

use super::{Diagnostic, Severity, Sources, Span};

/// How many characters of a line are shown before a culprit, and from its start.
const REACH: usize = 120;
/// The longest line of a message or a note.
const LONGEST_MESSAGE: usize = 2000;
/// Ends a place's name, so that the clipped line's column, which ariadne appends, can be dropped.
const END_OF_PLACE: char = '\0';

/// The line on which a span starts, clipped.
struct Excerpt {
    /// `FILE:LINE:COLUMN`
    place: String,
    /// Empty lines, which give it its number, and then the line.
    text: String,
    /// The culprit's characters in `text`.
    culprit: std::ops::Range<usize>,
}

impl Excerpt {
    fn of(span: Span, sources: &Sources) -> Option<Excerpt> {
        let (name, line, column) = sources.position(span)?;
        let (before, after) = sources.get(span.file)?.text.split_at(span.start as usize);
        let before = before.rsplit('\n').next()?;
        let after = after.split('\n').next()?;
        let mut text = "\n".repeat(line - 1);
        text.extend((column > REACH).then_some('…'));
        text.extend(before.chars().skip(column.saturating_sub(REACH)).map(printable));
        let start = text.chars().count();
        let culprit = sources.text(span).chars().take_while(|&letter| letter != '\n');
        let length = culprit.take(REACH).count().max(1);
        // The space gives a culprit at the end of its line something to underline.
        text.push_str(&clip(after, REACH));
        text.push(' ');
        let place = format!("{}:{line}:{column}", clip(name, usize::MAX));
        Some(Excerpt { place, text, culprit: start..start + length })
    }
}

/// A stand-in for a character that would steer the terminal or reorder the line.
fn printable(letter: char) -> char {
    match letter {
        '\t' => letter,
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    }
}

fn clip(line: &str, most: usize) -> String {
    let mut letters = line.chars();
    let mut text: String = letters.by_ref().take(most).map(printable).collect();
    text.extend(letters.next().map(|_| '…'));
    text
}

fn tidy(message: &str) -> String {
    message.lines().map(|line| clip(line, LONGEST_MESSAGE)).collect::<Vec<_>>().join("\n")
}

impl Diagnostic {
    /// The message with the lines that it is about, each under its `FILE:LINE:COLUMN`.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let (title, tint) = match self.severity {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
            Severity::Note => ("note", Color::Cyan),
        };
        let own = self.labels.iter().find(|(span, _)| *span == self.span);
        let others = self.labels.iter().filter(|label| Some(*label) != own);
        let places = std::iter::once((self.span, own.map_or("here", |(_, text)| text)))
            .chain(others.map(|(span, text)| (*span, text.as_str())));
        let excerpts: Vec<(Excerpt, &str)> =
            places.filter_map(|(span, text)| Some((Excerpt::of(span, sources)?, text))).collect();

        let title = if colour { ariadne::Fmt::fg(title, tint).to_string() } else { title.into() };
        let mut text = format!("{title}: {}\n", tidy(&self.message));
        text.push_str(&draw(&excerpts, tint, colour));
        for note in &self.notes {
            text.push_str(&format!("  = {}\n", tidy(note).replace('\n', "\n    ")));
        }
        text
    }
}

fn draw(excerpts: &[(Excerpt, &str)], tint: Color, colour: bool) -> String {
    // Each excerpt is a source of its own to ariadne, named by its place.
    let name = |excerpt: &Excerpt| format!("{}{END_OF_PLACE}", excerpt.place);
    let span = |excerpt: &Excerpt| (name(excerpt), excerpt.culprit.clone());
    let Some((first, _)) = excerpts.first() else { return String::new() };
    let labels = excerpts.iter().enumerate().map(|(index, (excerpt, text))| {
        Label::new(span(excerpt))
            .with_message(clip(text, LONGEST_MESSAGE))
            .with_color(if index == 0 { tint } else { Color::Blue })
    });
    let report = Report::build(ReportKind::Error, span(first))
        .with_config(Config::new().with_color(colour))
        .with_labels(labels)
        .finish();
    let cache = ariadne::sources(excerpts.iter().map(|(each, _)| (name(each), each.text.clone())));
    let mut bytes = Vec::new();
    if report.write(cache, &mut bytes).is_err() {
        return format!("  at {}\n", first.place);
    }
    let mut text = String::new();
    for line in String::from_utf8_lossy(&bytes).lines().skip(1) {
        match line.split_once(END_OF_PLACE) {
            Some((place, rest)) => {
                text.push_str(place);
                text.push_str(rest.trim_start_matches(|letter| letter != ' '));
            }
            None => text.push_str(line.trim_end()),
        }
        text.push('\n');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn render(text: &str, start: usize, end: usize) -> String {
        let mut sources = Sources::default();
        let file = sources.add("a.k", text);
        Diagnostic::error(Span::new(file, start, end), "wrong").render(&sources, false)
    }

    #[test]
    fn an_error_names_its_file_line_and_column() {
        let text = render("one\né two\n", 7, 10);
        assert!(text.starts_with("error: wrong\n"), "{text}");
        assert!(text.contains(" a.k:2:3 ") && text.contains("2 │ é two"), "{text}");
        assert!(render("one\n", 4, 4).contains(" a.k:2:1 "));
    }

    #[test]
    fn a_huge_line_is_clipped_but_keeps_its_column() {
        let text = render(&"x".repeat(100_000), 50_000, 90_000);
        assert!(text.contains(" a.k:1:50001 ") && text.len() < 2000, "{text}");
    }

    #[test]
    fn control_characters_do_not_reach_the_terminal() {
        assert!(!render("\x1b[2J\x07 x", 6, 7).contains(['\x1b', '\x07', '\0']));
    }
}
