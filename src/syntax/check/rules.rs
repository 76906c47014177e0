//! A rule's attributes must suit each other and the symbol that it defines.

use indexmap::IndexMap;

use super::{is_evaluated, is_macro, subterms};
use crate::syntax::ast::{Ast, AstKind};
use crate::syntax::definition::{Sentence, SentenceKind};
use crate::syntax::findings::Findings;
use crate::term::{Signature, SymbolId, SymbolKind};

const EXCLUSIVE: [(&str, &str); 4] = [
    ("simplification", "owise"),
    ("simplification", "priority"),
    ("simplification", "anywhere"),
    ("symbolic", "anywhere"),
];

/// The top of a rule's left side.
fn head(mut term: &Ast) -> &AstKind {
    while let AstKind::WithConfiguration(inner, _) | AstKind::Rewrite(inner, _) = &term.kind {
        term = inner;
    }
    &term.kind
}

fn function(signature: &Signature, rule: &Sentence) -> Option<SymbolId> {
    match *head(&rule.body.term) {
        AstKind::Apply(symbol, _) if signature[symbol].kind == SymbolKind::Function => Some(symbol),
        _ => None,
    }
}

pub(super) fn attributes(signature: &Signature, rule: &Sentence, findings: &mut Findings) {
    let has = |key| rule.attributes.has(key);
    for (one, other) in EXCLUSIVE.into_iter().filter(|&(one, other)| has(one) && has(other)) {
        findings.error(rule.span, format!("a rule cannot have both `{one}` and `{other}`"));
    }
    if has("syntactic") && !has("simplification") {
        findings.error(rule.span, "only a `simplification` can be `syntactic`");
    }
    let is_data = match *head(&rule.body.term) {
        AstKind::Apply(symbol, _) => !is_evaluated(&signature[symbol].attributes),
        AstKind::Connective(..) | AstKind::IsSort(..) | AstKind::Project(_) => false,
        _ => true,
    };
    for key in ["non-executable", "simplification"].into_iter().filter(|key| has(key) && is_data) {
        findings.error(rule.span, format!("`{key}` needs a function at the top of the left side"));
    }
    if has("concrete") && has("symbolic") {
        let words = |key| rule.attributes.words(key).collect::<Vec<_>>();
        let (concrete, symbolic) = (words("concrete"), words("symbolic"));
        let overlap = concrete.iter().any(|variable| symbolic.contains(variable));
        if overlap || concrete.is_empty() || symbolic.is_empty() {
            findings.error(rule.span, "a variable cannot be both `concrete` and `symbolic`");
        }
    }
    if has("smt-lemma") {
        solver_terms(signature, &rule.body.term, findings);
    }
}

fn solver_terms(signature: &Signature, term: &Ast, findings: &mut Findings) {
    for term in subterms([term]) {
        if let AstKind::Apply(symbol, _) = term.kind
            && let symbol = &signature[symbol]
            // karst's builtins do not say what they are to a solver.
            && symbol.hook().is_none()
 && !is_macro(&symbol.attributes)
            && !["smt-hook", "smtlib"].iter().any(|key| symbol.attributes.has(key))
        {
            findings.error(term.span, "a symbol in an `smt-lemma` needs `smt-hook` or `smtlib`");
        }
    }
}

/// A function's equations are all `concrete` or none is, and likewise `symbolic`.
pub(super) fn concreteness(signature: &Signature, rules: &[Sentence], findings: &mut Findings) {
    let mut equations: IndexMap<SymbolId, Vec<&Sentence>> = IndexMap::new();
    for rule in rules.iter().filter(|rule| rule.kind == SentenceKind::Rule) {
        if let Some(symbol) = function(signature, rule)
            && !rule.attributes.has("simplification")
        {
            equations.entry(symbol).or_default().push(rule);
        }
    }
    for (rules, key) in equations.values().flat_map(|all| [(all, "concrete"), (all, "symbolic")]) {
        if rules.iter().any(|rule| rule.attributes.get(key) != Some("")) {
            for rule in rules.iter().filter(|rule| rule.attributes.has(key)) {
                let message = format!(
                    "outside a `simplification`, `{key}` must stand bare on all of a function's \
                     rules or on none"
                );
                findings.error(rule.span, message);
            }
        }
    }
}
