//! Warns of the older spellings that the rule parser accepts.

use super::terms_of;
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::ast::{AstKind, Body};
use crate::syntax::findings::Findings;
use crate::term::Signature;

pub(in crate::syntax) fn terms(
    signature: &Signature,
    body: &Body,
    sources: &Sources,
    findings: &mut Findings,
) {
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
                findings.is_older = true;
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
            (AstKind::CellDeclaration { body: None, .. }, "<br/>") => {
                findings.deprecated(term.span, "`<br/>` for a line break", "remove it");
            }
            (&AstKind::Apply(symbol, _), text)
                if signature[symbol].attributes.has("deprecated") =>
            {
                deprecated(text, term.span, findings);
            }
            _ => {}
        }
    }
}

/// Warns of a use of a production that has the attribute `deprecated`.
fn deprecated(text: &str, span: Span, findings: &mut Findings) {
    match text.split('(').next().map(str::trim) {
        Some("#parseToken") => {
            let advice = "declare a function of that sort with `hook(STRING.string2token)`";
            findings.deprecated(span, "`#parseToken`", advice);
        }
        Some("mi") => {
            let advice =
                "write `Int2MInt(V)` at a sort `MInt{W}`, and `A +MInt B` for `addMInt(A, B)`";
            findings.deprecated(span, "`mi(W, V)`", advice);
        }
        _ => findings.once(Diagnostic::warning(span, "this syntax is marked `deprecated`")),
    }
}
