//! A position in a file, with the pieces of text that look the same everywhere in outer syntax.

use crate::source::{Diagnostic, FileId, Span};
use crate::term::Attributes;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub at: usize,
}

/// A bracketed list of attributes.
#[derive(Default)]
pub(super) struct Bracketed {
    pub attributes: Attributes,
    /// The keys that were written again.
    pub repeated: Vec<(Span, String)>,
}

impl<'a> Cursor<'a> {
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(self.file, start, self.at)
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|letter| !wanted(letter)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// An error about the next character.
    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let (length, found) = match self.peek() {
            None => (0, "the end of the file".into()),
            Some('\n') => (0, "the end of the line".into()),
            Some(letter) if letter.is_ascii_graphic() => (1, format!("`{letter}`")),
            Some(letter) => (letter.len_utf8(), format!("`{letter}` (U+{:04X})", letter as u32)),
        };
        let span = Span::new(self.file, self.at, self.at + length);
        let error = Diagnostic::error(span, format!("expected {expected}, but found {found}"));
        match self.peek() {
            Some('“' | '”' | '‘' | '’' | '\'') => {
                error.with_note("K's quotation mark is \"")
            }
            Some('–' | '—' | '−') => error.with_note("K's dash is -"),
            _ => error,
        }
    }

    /// Passes white space and comments.
    pub fn skip_layout(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.take_while(char::is_whitespace);
            let start = self.at;
            if self.eat("//") {
                self.take_while(|letter| letter != '\n');
            } else if self.eat("/*") {
                let unclosed = || Diagnostic::error(self.since(start), "this comment has no `*/`");
                self.at += self.rest().find("*/").ok_or_else(unclosed)? + 2;
            } else {
                return Ok(());
            }
        }
    }

    /// The length of the quoted text that starts here, if it ends on this line.
    pub fn quoted_length(&self) -> Option<usize> {
        let mut escaped = false;
        for (offset, byte) in self.rest().bytes().enumerate().skip(1) {
            match byte {
                b'\n' => break,
                b'"' if !escaped => return Some(offset + 1),
                _ => escaped = byte == b'\\' && !escaped,
            }
        }
        None
    }

    /// The value of the quoted text that starts here.
    pub fn quoted(&mut self) -> Result<String, Diagnostic> {
        let start = self.at;
        let Some(length) = self.quoted_length() else {
            let span = Span::new(self.file, start, start + 1);
            return Err(Diagnostic::error(span, "this text has no closing \" on its line"));
        };
        let mut letters = self.rest()[1..length - 1].chars();
        self.at += length;
        let mut value = String::with_capacity(length);
        while let Some(letter) = letters.next() {
            value.push(match (letter == '\\').then(|| letters.next()).flatten() {
                None => letter,
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some('f') => '\x0c',
                Some(plain @ ('"' | '\\')) => plain,
                Some(other) => {
                    let message =
                        format!("`\\{other}` is no escape: a backslash is written `\\\\`");
                    return Err(Diagnostic::error(self.since(start), message));
                }
            });
        }
        Ok(value)
    }

    /// The attributes that start at this `[`.
    pub fn attributes(&mut self) -> Result<Bracketed, Diagnostic> {
        let mut list = Bracketed::default();
        self.eat("[");
        loop {
            self.skip_layout()?;
            let start = self.at;
            if !self.peek().is_some_and(|letter| letter.is_ascii_lowercase()) {
                return Err(self.unexpected("an attribute"));
            }
            let key = self.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '.');
            if list.attributes.has(key) {
                list.repeated.push((self.since(start), key.into()));
            }
            self.skip_layout()?;
            list.attributes.set(key, if self.eat("(") { self.value()? } else { String::new() });
            self.skip_layout()?;
            if self.eat("]") {
                return Ok(list);
            } else if !self.eat(",") {
                return Err(self.unexpected("`,` or `]`"));
            }
        }
    }

    /// An attribute's value, which is quoted or has balanced parentheses, and its `)`.
    fn value(&mut self) -> Result<String, Diagnostic> {
        let start = self.at;
        if self.peek() == Some('"') {
            let value = self.quoted()?;
            return if self.eat(")") { Ok(value) } else { Err(self.unexpected("`)`")) };
        }
        let mut depth = 1;
        while depth > 0 {
            self.take_while(|letter| !matches!(letter, '(' | ')' | '"' | '\n'));
            if self.eat("(") {
                depth += 1;
            } else if self.eat(")") {
                depth -= 1;
            } else {
                return Err(self.unexpected("`)`"));
            }
        }
        Ok(self.text[start..self.at - 1].into())
    }
}
