//! Why an input cannot be used.

use std::fmt;

use crate::source::{Diagnostic, Sources, Span};

/// One or more diagnostics about bad input, with the texts that they point into.
#[derive(Clone)]
pub struct Error {
    /// What is wrong. At least one is an error.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that had been read.
    pub sources: Sources,
}

impl Error {
    /// An error about no particular text.
    pub fn plain(message: impl Into<String>) -> Error {
        Error::at(Diagnostic::error(Span::NOWHERE, message), &Sources::default())
    }

    /// One diagnostic.
    pub fn at(diagnostic: Diagnostic, sources: &Sources) -> Error {
        Error { diagnostics: vec![diagnostic], sources: sources.clone() }
    }

    /// Each diagnostic with the lines that it is about.
    pub fn render(&self, colour: bool) -> String {
        self.diagnostics.iter().map(|diagnostic| diagnostic.render(&self.sources, colour)).collect()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.render(false).trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}

/// The end of a message about an unknown name: the nearest known one, or else all of them.
pub(crate) fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let lower = name.to_lowercase();
    let distance = |other: &&str| strsim::damerau_levenshtein(&lower, &other.to_lowercase());
    match known.iter().copied().min_by_key(distance) {
        Some(nearest) if distance(&nearest) <= 1 + name.len() / 3 => {
            format!("; did you mean `{nearest}`?")
        }
        Some(_) => format!("; the choices are `{}`", known.join("`, `")),
        None => "; there are none".to_owned(),
    }
}
