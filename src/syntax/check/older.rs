//! Warns of the older spellings that the rule parser accepts.

use super::terms_of;
use crate::source::{Sources, Span};
use crate::syntax::ast::{AstKind, Body};
use crate::syntax::findings::Findings;

pub(in crate::syntax) fn terms(body: &Body, sources: &Sources, findings: &mut Findings) {
    if let Some(condition) = &body.requires {
        let gap = Span { start: body.term.span.end, end: condition.span.start, ..condition.span };
        let mut words = sources.text(gap).split(|letter: char| !letter.is_alphabetic());
        if words.clone().any(|word| word == "when") && !words.any(|word| word == "requires") {
            findings.obsolete(condition.span, "`when`", "write `requires`");
        }
    }
    for term in terms_of(body) {
        match (&term.kind, sources.text(term.span)) {
            (AstKind::Sequence(_), "." | ".::K" | ".:K") => {
                findings.deprecated(term.span, "`.` for the empty computation", "write `.K`");
            }
            (AstKind::Connective(modern, _), old @ ("#True" | "#False")) => {
                findings.obsolete(term.span, &format!("`{old}`"), &format!("write `{modern}`"));
            }
            (AstKind::CellDeclaration { attributes, .. }, _)
                if attributes.get("multiplicity") == Some("*") && !attributes.has("type") =>
            {
                let advice = "add type=\"Map\", \"Set\" or \"List\"";
                findings.obsolete(term.span, "`multiplicity=\"*\"` with no type", advice);
            }
            _ => {}
        }
    }
}
