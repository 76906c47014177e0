//! What K's scanner asks of regexes.

use rustc_hash::FxHashMap;

use crate::source::Diagnostic;
use crate::syntax::findings::Findings;
use crate::syntax::grammar::Production;
use crate::syntax::modules::{ModuleId, Syntax};
use crate::term::Item;

fn regexes_of(production: &Production) -> impl Iterator<Item = &str> {
    production.items.iter().filter_map(|item| match item {
        Item::Regex(regex) => Some(regex.as_str()),
        _ => None,
    })
}

/// One regex is one token, so it has one `prec`.
pub(super) fn precedences(syntax: &Syntax, executed: &[ModuleId], findings: &mut Findings) {
    let mut first = FxHashMap::default();
    for &module in executed {
        for production in syntax.parts[&module].productions.iter().map(|entry| &entry.production) {
            let precedence = production.attributes.get("prec").map_or("0", str::trim);
            for regex in regexes_of(production) {
                let own = (precedence, production.span);
                let earlier = *first.entry(regex).or_insert(own);
                let (culprit, other) =
                    if syntax.graph[module].is_builtin { (earlier, own) } else { (own, earlier) };
                if culprit.0 != other.0 {
                    let message = format!("this regex has prec({}) elsewhere", other.0);
                    let error = Diagnostic::error(culprit.1, message);
                    findings.errors.push(error.with_label(other.1, "the same regex"));
                }
            }
        }
    }
}

/// K's scanner reads bytes, so a range or a negated class can hold only ASCII.
pub(super) fn regexes(production: &Production, findings: &mut Findings) {
    for regex in regexes_of(production) {
        if let Err(fault) = crate::syntax::parser::check_regex(regex) {
            findings.error(production.span, format!("the regex is malformed: {fault}"));
        } else if let Some(letter) = beyond_ascii(regex) {
            let message =
                format!("K allows only ASCII in a range or a negated class, not {letter}");
            findings.error(production.span, message);
        }
    }
}

fn beyond_ascii(regex: &str) -> Option<char> {
    // Inside a class, whether it is negated.
    let mut class = None;
    let (mut letters, mut after_dash) = (regex.chars(), false);
    while let Some(letter) = letters.next() {
        let in_range = after_dash || letters.as_str().starts_with('-');
        match (letter, class) {
            ('\\', _) => _ = letters.next(),
            ('[', None) => class = Some(letters.as_str().starts_with('^')),
            (']', _) => class = None,
            (_, Some(negated)) if !letter.is_ascii() && (negated || in_range) => {
                return Some(letter);
            }
            _ => {}
        }
        after_dash = letter == '-';
    }
    None
}
