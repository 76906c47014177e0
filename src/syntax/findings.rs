//! The errors and warnings that gather while a definition is read.

use crate::source::{Diagnostic, Severity, Span};

/// What has been found so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Findings {
    /// Whether to follow K 7 exactly.
    pub strict: bool,
    /// Whether a spelling has been met that marks the definition as one for an older K.
    pub is_older: bool,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Findings {
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::error(span, message));
    }

    /// An error only where K 7 is followed exactly: the definition runs without trouble.
    pub fn pedantic(&mut self, span: Span, message: impl Into<String>) {
        if self.strict {
            self.error(span, message);
        }
    }

    /// A warning or a note, unless one with the same words has been given.
    pub fn once(&mut self, warning: Diagnostic) {
        debug_assert_ne!(warning.severity, Severity::Error);
        if !self.warnings.iter().any(|other| other.message == warning.message) {
            self.warnings.push(warning);
        }
    }

    /// An older spelling that K 7 still accepts.
    pub fn deprecated(&mut self, span: Span, old: &str, advice: &str) {
        self.once(Diagnostic::warning(span, format!("{old} is an older spelling: {advice}")));
    }

    /// An older spelling that K 7 rejects.
    pub fn obsolete(&mut self, span: Span, old: &str, advice: &str) {
        self.is_older = true;
        if self.strict {
            self.error(span, format!("K 7 no longer accepts {old}: {advice}"));
        } else {
            self.deprecated(span, old, advice);
        }
    }

    /// The value, or else `None` with its error recorded.
    pub fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    /// `Some` while there is no error, so that `?` ends a reading between its stages.
    pub fn clean(&self) -> Option<()> {
        self.errors.is_empty().then_some(())
    }
}

/// Adds the known name that is nearest to a misspelt one, if any is near.
pub(super) fn suggest<'a>(
    diagnostic: Diagnostic,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let near = name.len().div_ceil(4).min(3);
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let nearest = (known.into_iter())
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= near)
        .map(|other| (distance(other), other))
        .min();
    match nearest {
        Some((distance, other)) if distance <= near => {
            diagnostic.with_note(format!("did you mean `{other}`?"))
        }
        _ => diagnostic,
    }
}
