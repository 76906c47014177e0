//! A variable's name begins with `_` exactly if it occurs once.

use indexmap::IndexMap;

use super::terms_of;
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::ast::AstKind;
use crate::syntax::definition::{Sentence, SentenceKind};
use crate::syntax::findings::Findings;

pub(super) fn usage(sources: &Sources, sentence: &Sentence, findings: &mut Findings) {
    let mut occurrences: IndexMap<&str, Vec<Span>> = IndexMap::new();
    for term in terms_of(&sentence.body) {
        // The parser makes up some variables, whose names are not in the text.
        if let AstKind::Variable(name) = &term.kind
            && sources.text(term.span).contains(name.as_str())
        {
            let places = occurrences.entry(name).or_default();
            places.extend((!places.contains(&term.span)).then_some(term.span));
        }
    }
    for (name, places) in occurrences {
        let is_hole = sentence.kind != SentenceKind::Rule && matches!(name, "HOLE" | "HERE");
        match (&places[..], name.trim_start_matches(['!', '?', '@']).starts_with('_')) {
            (&[only], false) if !is_hole => {
                let warning = Diagnostic::warning(only, format!("{name} occurs only once"));
                findings
                    .warnings
                    .push(warning.with_note("if that is meant, begin its name with _"));
            }
            (&[_, again, ..], true) => {
                findings.error(again, format!("{name} occurs again, so it must not begin with _"));
            }
            _ => {}
        }
    }
}
