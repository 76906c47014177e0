//! The code of a literate Markdown file.

use chumsky::prelude::*;

use crate::source::{Diagnostic, Span};

/// A formula over the tags of a fence.
#[derive(Clone, Debug)]
pub(super) enum Selector {
    Tag(String),
    Not(Box<Selector>),
    All(Vec<Selector>),
    Any(Vec<Selector>),
}

/// Bounds the recursion over a selector.
const LONGEST_SELECTOR: usize = 500;

impl Selector {
    pub fn parse(text: &str) -> Result<Selector, Diagnostic> {
        let formula = recursive::<_, _, extra::Default, _, _>(|formula| {
            let tag = any().filter(|&c: &char| !c.is_whitespace() && !"()&|!".contains(c));
            let tag = (tag.repeated().at_least(1).to_slice())
                .map(|tag: &str| Selector::Tag(tag.trim_start_matches('.').into()));
            let atom = tag.or(formula.delimited_by(just('('), just(')'))).padded().boxed();
            let not = just('!').padded().ignore_then(atom.clone());
            let literal = not.map(|inner| Selector::Not(Box::new(inner))).or(atom).boxed();
            let all = literal.separated_by(just('&')).at_least(1).collect().map(Selector::All);
            all.separated_by(just('|')).at_least(1).collect().map(Selector::Any).boxed()
        });
        let parsed = (text.len() <= LONGEST_SELECTOR).then(|| formula.parse(text).into_output());
        parsed.flatten().ok_or_else(|| {
            Diagnostic::error(Span::NOWHERE, format!("`{text}` is no Markdown selector")).with_note(
                format!(
                    "write tags with ! & | and parentheses, in at most {LONGEST_SELECTOR} bytes"
                ),
            )
        })
    }

    fn accepts(&self, tags: &[&str]) -> bool {
        match self {
            Selector::Tag(tag) => tag == "*" || tags.contains(&tag.as_str()),
            Selector::Not(inner) => !inner.accepts(tags),
            Selector::All(parts) => parts.iter().all(|part| part.accepts(tags)),
            Selector::Any(parts) => parts.iter().any(|part| part.accepts(tags)),
        }
    }
}

/// What a line is inside.
enum Block<'a> {
    Prose,
    Comment,
    Fence { marks: &'a str, indent: usize, selected: bool },
}

/// The text with everything but the selected fences blanked, so that each byte keeps its place.
pub(super) fn code(text: &str, selector: &Selector) -> String {
    let mut code = String::with_capacity(text.len());
    let (mut block, mut in_list) = (Block::Prose, false);
    for line in text.split_inclusive('\n') {
        let content = line.trim();
        let depth: usize = (line.chars().take_while(|c| matches!(c, ' ' | '\t')))
            .map(|letter| if letter == '\t' { 4 } else { 1 })
            .sum();
        let mut keep = false;
        match block {
            Block::Fence { marks, indent, selected } => {
                let closes = content.starts_with(marks) && fence(content) == Some((content, ""));
                keep = selected && !(closes && depth < indent + 4);
                if closes && depth < indent + 4 {
                    block = Block::Prose;
                }
            }
            Block::Comment if content.contains("-->") => block = Block::Prose,
            Block::Comment => {}
            // Outside a list, this is indented code, in which a fence is only quoted.
            Block::Prose if content.is_empty() || (depth >= 4 && !in_list) => {}
            Block::Prose => {
                in_list = starts_item(content) || (in_list && depth > 0);
                if let Some((marks, info)) = fence(content) {
                    let selected = selector.accepts(&tags(info));
                    block = Block::Fence { marks, indent: depth, selected };
                } else if content.starts_with("<!--") && !content.contains("-->") {
                    block = Block::Comment;
                }
            }
        }
        if keep {
            code.push_str(line);
        } else {
            code.extend(line.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
    }
    code
}

/// A fence's marks, and what follows them.
fn fence(content: &str) -> Option<(&str, &str)> {
    let mark = content.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
    let info = content.trim_start_matches(mark);
    let marks = &content[..content.len() - info.len()];
    (marks.len() >= 3 && !(mark == '`' && info.contains('`'))).then_some((marks, info.trim()))
}

/// The tags of `k` or `{.k .other}`. Anything else has none.
fn tags(info: &str) -> Vec<&str> {
    let words = match info.strip_prefix('{').and_then(|inside| inside.strip_suffix('}')) {
        Some(inside) => inside,
        None if info.contains(char::is_whitespace) => "",
        None => info,
    };
    words.split_whitespace().map(|tag| tag.trim_start_matches('.')).collect()
}

fn starts_item(content: &str) -> bool {
    let unnumbered = content.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let markers: &[&str] =
        if unnumbered.len() < content.len() { &[". ", ") "] } else { &["- ", "* ", "+ "] };
    markers.iter().any(|marker| unnumbered.starts_with(marker))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str, selector: &str) -> String {
        let code = code(text, &Selector::parse(selector).unwrap());
        assert_eq!((code.len(), code.lines().count()), (text.len(), text.lines().count()));
        code.split_whitespace().collect()
    }

    #[test]
    fn a_selector_picks_fences_by_their_tags() {
        let text = "é\n```k\na\n```\n~~~ {.k .x}\nb\n~~~\n```y\nc\n```\n```\nd\n```\n";
        assert_eq!(words(text, "k"), "ab");
        assert_eq!(words(text, "k & !x | y"), "ac");
        assert_eq!(words(text, "!(k|y)"), "d");
        assert!(Selector::parse("k &").is_err());
    }

    #[test]
    fn a_quoted_or_hidden_fence_is_no_code() {
        assert_eq!(words("````\n```k\na\n```\n````\n", "k"), "");
        assert_eq!(words("<!--\n```k\na\n```\n-->\n", "k"), "");
        assert_eq!(words("text\n\n    ```k\n    a\n    ```\n", "k"), "");
        assert_eq!(words("-   item\n\n    ```k\n    a\n    ```\n", "k"), "a");
    }
}
