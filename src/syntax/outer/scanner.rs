//! Splits a file into tokens. What a word is depends on the keyword before it, and the text of a
//! rule runs to the next keyword, so this is written by hand.

use super::Bubble;
use super::cursor::{Bracketed, Cursor};
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::findings::Findings;
use crate::term::Attributes;

/// A token. Those with a number are indices into the tables of [`Scanned`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A keyword or punctuation.
    Mark(&'a str),
    Word(&'a str),
    /// A module's name, or a label in a list of priorities.
    Name(&'a str),
    Text(usize),
    Regex(usize),
    Attributes(usize),
    Bubble(usize),
}

#[derive(Default)]
pub(super) struct Scanned<'a> {
    pub tokens: Vec<Token<'a>>,
    pub spans: Vec<Span>,
    pub texts: Vec<String>,
    pub attributes: Vec<Attributes>,
    pub bubbles: Vec<Bubble>,
}

/// The words that end a bubble or a list of labels.
const STOPS: [&str; 6] = ["rule", "claim", "context", "configuration", "syntax", "endmodule"];
/// How many `[` from the end of a rule are tried as the start of its attributes.
const MOST_GUESSES: usize = 64;

pub(super) fn scan<'a>(
    file: FileId,
    text: &'a str,
    findings: &mut Findings,
) -> Result<Scanned<'a>, Diagnostic> {
    let cursor = Cursor { file, text, at: 0 };
    let mut scanner = Scanner { cursor, scanned: Scanned::default(), findings };
    loop {
        scanner.cursor.skip_layout()?;
        if scanner.cursor.rest().is_empty() {
            return Ok(scanner.scanned);
        }
        scanner.token()?;
    }
}

struct Scanner<'a, 'b> {
    cursor: Cursor<'a>,
    scanned: Scanned<'a>,
    findings: &'b mut Findings,
}

impl<'a> Scanner<'a, '_> {
    fn push(&mut self, token: Token<'a>, start: usize) {
        self.scanned.tokens.push(token);
        self.scanned.spans.push(self.cursor.since(start));
    }

    fn push_text(&mut self, token: fn(usize) -> Token<'a>, text: String, start: usize) {
        self.push(token(self.scanned.texts.len()), start);
        self.scanned.texts.push(text);
    }

    fn token(&mut self) -> Result<(), Diagnostic> {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let marks = ["::=", "non-assoc", "(", ")", "{", "}", ">", "|", ",", ":", "="];
        if rest.starts_with('"') || rest.starts_with("r\"") {
            let token = if self.cursor.eat("r") { Token::Regex } else { Token::Text };
            let text = self.cursor.quoted()?;
            self.push_text(token, text, start);
        } else if rest.starts_with('[') {
            let list = self.cursor.attributes()?;
            let attributes = self.accept(list);
            self.push(Token::Attributes(self.scanned.attributes.len()), start);
            self.scanned.attributes.push(attributes);
        } else if let Some(mark) = marks.into_iter().find(|mark| self.cursor.eat(mark)) {
            self.push(Token::Mark(mark), start);
        } else {
            self.cursor.eat("#");
            if self.cursor.take_while(|letter| letter.is_ascii_alphanumeric()).is_empty() {
                let error = self.cursor.unexpected("a keyword, a sort or a quoted terminal");
                return Err(error);
            }
            self.word(&self.cursor.text[start..self.cursor.at], start)?;
        }
        Ok(())
    }

    fn accept(&mut self, list: Bracketed) -> Attributes {
        for (span, key) in list.repeated {
            self.findings.pedantic(span, format!("the attribute `{key}` is given twice"));
        }
        list.attributes
    }

    fn word(&mut self, word: &'a str, start: usize) -> Result<(), Diagnostic> {
        let in_production = self.cursor.rest().trim_start().starts_with(['(', ':']);
        match word {
            "require" | "import" if !in_production => {
                let modern = if word == "import" { "imports" } else { "requires" };
                self.respell(start, word, modern);
                return self.word(modern, start);
            }
            "Token" | "Lexer" if self.cursor.eat("{") => return self.old_token(start),
            "requires" | "module" | "imports" => self.push(Token::Mark(word), start),
            _ if STOPS.contains(&word) => self.push(Token::Mark(word), start),
            _ => self.push(Token::Word(word), start),
        }
        match word {
            "module" | "imports" => self.module_name(word == "imports"),
            "syntax" => self.labels(),
            "context" => {
                self.keyword(&["alias"])?;
                self.bubble(start)
            }
            "rule" | "claim" | "configuration" => self.bubble(start),
            _ => Ok(()),
        }
    }

    fn respell(&mut self, start: usize, old: &str, modern: &str) {
        let span = self.cursor.since(start);
        self.findings.obsolete(span, &format!("`{old}`"), &format!("write `{modern}`"));
    }

    /// The next word, if it is one of these and white space follows it.
    fn take(&mut self, words: &[&str]) -> Result<Option<(&'a str, usize)>, Diagnostic> {
        self.cursor.skip_layout()?;
        let (start, mut ahead) = (self.cursor.at, self.cursor);
        let word = ahead.take_while(|letter| !letter.is_whitespace());
        Ok(words.contains(&word).then(|| {
            self.cursor = ahead;
            (word, start)
        }))
    }

    fn keyword(&mut self, words: &[&str]) -> Result<bool, Diagnostic> {
        let found = self.take(words)?;
        Ok(found.map(|(word, start)| self.push(Token::Mark(word), start)).is_some())
    }

    fn module_name(&mut self, is_import: bool) -> Result<(), Diagnostic> {
        if is_import {
            self.keyword(&["public", "private"])?;
            if let Some((_, start)) = self.take(&["syntax"])? {
                self.respell(start, "imports syntax M", "imports M");
            }
        }
        self.cursor.skip_layout()?;
        let start = self.cursor.at;
        let name = self.cursor.take_while(|c| c.is_ascii_alphanumeric() || "-_#".contains(c));
        if name.is_empty() || STOPS.contains(&name) {
            self.cursor.at = start;
            return Err(self.cursor.unexpected("a module's name"));
        }
        self.push(Token::Name(name), start);
        Ok(())
    }

    /// What follows `syntax`, if it is a list of labels.
    fn labels(&mut self) -> Result<(), Diagnostic> {
        if let Some((word, start)) = self.take(&["priorities"])? {
            self.respell(start, word, "priority");
            self.push(Token::Mark("priority"), start);
        } else if !self.keyword(&["priority", "left", "right", "non-assoc"])? {
            return self.keyword(&["lexical"]).map(drop);
        }
        while !self.at_stop()? {
            let start = self.cursor.at;
            let label = self.cursor.take_while(|letter| !letter.is_whitespace());
            self.push(if label == ">" { Token::Mark(">") } else { Token::Name(label) }, start);
        }
        Ok(())
    }

    /// Passes any layout, and tells whether the sentence is over.
    fn at_stop(&mut self) -> Result<bool, Diagnostic> {
        self.cursor.skip_layout()?;
        let mut ahead = self.cursor;
        let word = ahead.take_while(|letter| letter.is_ascii_lowercase());
        Ok(match ahead.peek() {
            None => word.is_empty() || STOPS.contains(&word),
            Some('[') => word == "rule" && label(&mut ahead).is_some(),
            Some(next) => next.is_whitespace() && STOPS.contains(&word),
        })
    }

    fn bubble(&mut self, keyword: usize) -> Result<(), Diagnostic> {
        self.cursor.skip_layout()?;
        let label = label(&mut self.cursor).map(String::from);
        let mut end = self.cursor.text[..self.cursor.at].trim_end().len();
        self.cursor.skip_layout()?;
        let start = if self.at_stop()? { end } else { self.cursor.at };
        let mut brackets = Vec::new();
        while !self.at_stop()? {
            self.bubble_word(&mut brackets);
            end = self.cursor.at;
        }
        // No grammar can tell where the attributes begin, so each `[` is tried, from the last.
        let inside = Cursor { text: &self.cursor.text[..end], ..self.cursor };
        let found = brackets.iter().rev().take(MOST_GUESSES).find_map(|&at| {
            let mut cursor = Cursor { at, ..inside };
            let list = inside.text.ends_with(']').then(|| cursor.attributes())?.ok()?;
            (cursor.at == end).then(|| (inside.text[..at].trim_end().len().max(start), list))
        });
        let (text_end, list) = found.unwrap_or((end, Bracketed::default()));
        let (file, attributes) = (self.cursor.file, self.accept(list));
        let (text, span) = (Span::new(file, start, text_end), Span::new(file, keyword, end));
        self.scanned.tokens.push(Token::Bubble(self.scanned.bubbles.len()));
        self.scanned.spans.push(span);
        self.scanned.bubbles.push(Bubble { label, text, attributes, span });
        Ok(())
    }

    /// Passes a bubble's text up to the next white space outside a string, and notes each `[`.
    fn bubble_word(&mut self, brackets: &mut Vec<usize>) {
        let cursor = &mut self.cursor;
        loop {
            cursor.take_while(|c| !c.is_whitespace() && !matches!(c, '"' | '[' | ']'));
            match cursor.peek() {
                Some('"') => cursor.at += cursor.quoted_length().unwrap_or(1),
                Some('[') => {
                    brackets.push(cursor.at);
                    cursor.at += 1;
                }
                Some(']') if !cursor.rest().starts_with("]//") => cursor.at += 1,
                _ => {
                    cursor.eat("]");
                    return;
                }
            }
        }
    }

    /// The rest of K 4's `Token{...}`, as a regex with `token` among its attributes.
    fn old_token(&mut self, start: usize) -> Result<(), Diagnostic> {
        self.respell(start, "Token{...}", "r\"...\" [token]");
        let mut regex = if self.cursor.peek() == Some('"') {
            self.cursor.quoted()?
        } else {
            let line = self.cursor.rest().lines().next().unwrap_or("");
            let unescaped = |&(at, _): &(usize, &str)| !line[..at].ends_with('\\');
            let length = line.match_indices('}').find(unescaped).map_or(line.len(), |(at, _)| at);
            self.cursor.at += length;
            line[..length].into()
        };
        if !self.cursor.eat("}") {
            return Err(self.cursor.unexpected("`}`"));
        }
        self.cursor.skip_layout()?;
        let has_list = self.cursor.peek() == Some('[');
        let list = if has_list { self.cursor.attributes()? } else { Bracketed::default() };
        let mut attributes = self.accept(list);
        if let Some(modern) = attributes.get("regex") {
            regex = modern.into();
        }
        attributes.remove("regex");
        attributes.set("token", "");
        self.push_text(Token::Regex, regex, start);
        self.push(Token::Attributes(self.scanned.attributes.len()), start);
        self.scanned.attributes.push(attributes);
        Ok(())
    }
}

/// Passes a `[label]:`, if one is next.
fn label<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let mut ahead = *cursor;
    let mark = |cursor: &mut Cursor, mark| {
        cursor.take_while(char::is_whitespace);
        cursor.eat(mark).then_some(())
    };
    mark(&mut ahead, "[")?;
    ahead.take_while(char::is_whitespace);
    let label = ahead.take_while(|letter| !letter.is_whitespace() && !"[]".contains(letter));
    mark(&mut ahead, "]")?;
    mark(&mut ahead, ":")?;
    // `[X]::Sort`, `[]:Sort` and `[_]:Sort` are terms with a cast.
    let is_cast = ahead.peek() == Some(':') || label.is_empty() || label.starts_with('_');
    (!is_cast).then(|| {
        *cursor = ahead;
        label
    })
}
