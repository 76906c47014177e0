//! A production's attributes must suit its shape and its sort.

use super::is_evaluated;
use crate::syntax::definition::SentenceKind;
use crate::syntax::findings::Findings;
use crate::syntax::grammar::{Builds, Production};
use crate::syntax::outer::Module;
use crate::term::{Item, Signature, SortId};

/// Checks what needs no signature.
pub(super) fn written(module: &Module, findings: &mut Findings) {
    for (_, sort, alternative) in module.alternatives() {
        let (attributes, span) = (&alternative.attributes, alternative.span);
        if attributes.has("bracket") {
            let inside: Vec<_> = alternative.sorts().map(ToString::to_string).collect();
            let message = format!("a bracket of the sort {sort} must hold exactly one {sort}");
            if inside.len() != 1 || alternative.is_list() {
                findings.error(span, message);
            } else if inside[0] != sort.to_string() {
                findings.pedantic(span, message);
            }
        }
        if attributes.has("total") && !attributes.has("function") {
            findings.pedantic(span, "only a `function` can be `total`");
        }
        if attributes.has("terminator-symbol") && !alternative.is_list() {
            findings.pedantic(span, "only a `List{...}` can have a `terminator-symbol`");
        }
    }
    for (_, claim) in module.sentences.iter().filter(|(kind, _)| *kind == SentenceKind::Claim) {
        findings.pedantic(claim.span, "a claim belongs in a specification, not in a definition");
    }
}

/// Checks what K 7 asks of a declared production, whose sort may be one of tokens.
pub(super) fn declared(
    signature: &Signature,
    production: &Production,
    of_tokens: bool,
    findings: &mut Findings,
) {
    let arguments: Vec<SortId> = (production.items.iter())
        .filter_map(|item| match item {
            Item::NonTerminal(sort, _) => Some(*sort),
            _ => None,
        })
        .collect();
    let faults = [
        associativity(signature, production, &arguments),
        binder(signature, production, &arguments),
        constructor(signature, production, of_tokens),
        overload(production),
        predicate(signature, production),
    ];
    for fault in faults.into_iter().flatten() {
        findings.error(production.span, fault);
    }
}

fn associativity(
    signature: &Signature,
    production: &Production,
    arguments: &[SortId],
) -> Option<String> {
    let &[left, right] = arguments else { return None };
    let needs = [("left", right), ("right", left), ("non-assoc", left), ("non-assoc", right)];
    let (key, argument) = needs.into_iter().find(|&(key, argument)| {
        production.attributes.has(key) && !signature.is_subsort(production.sort, argument)
    })?;
    let (sort, argument) = (&signature[production.sort].name, &signature[argument].name);
    Some(format!("`{key}` has no effect here, since {sort} is no subsort of {argument}"))
}

fn binder(signature: &Signature, production: &Production, arguments: &[SortId]) -> Option<String> {
    let binds =
        arguments.len() > 1 && signature[arguments[0]].attributes.get("hook") == Some("KVAR.KVar");
    (production.attributes.has("binder") && !binds)
        .then(|| "a `binder` needs a KVar as its first argument, and a body after it".into())
}

/// A sort of builtin values or of tokens has no other terms.
fn constructor(signature: &Signature, production: &Production, of_tokens: bool) -> Option<String> {
    let sort = &signature[production.sort];
    let kind = match production.sort {
        _ if matches!(production.builds, Builds::Token | Builds::Bracket(_)) => return None,
        _ if is_evaluated(&production.attributes) => return None,
        SortId::KITEM => return None,
        SortId::K if production.builds == Builds::Subsort => return None,
        _ if sort.attributes.has("hook") || production.sort == SortId::K => "builtin values",
        _ if of_tokens && !sort.name.starts_with('#') => "tokens",
        _ => return None,
    };
    let name = &sort.name;
    Some(format!("{name} is a sort of {kind}: add only a function, a macro or a token to it"))
}

fn overload(production: &Production) -> Option<String> {
    (production.attributes.has("overload") && !matches!(production.builds, Builds::Symbol(_)))
        .then(|| "this production has no symbol to overload: give it one with `symbol(...)`".into())
}

fn predicate(signature: &Signature, production: &Production) -> Option<String> {
    let [Item::Terminal(name), Item::Terminal(open), .., Item::Terminal(close)] =
        &production.items[..]
    else {
        return None;
    };
    let sort = name.strip_prefix("is").filter(|sort| signature.find_sort(sort).is_some())?;
    (production.sort == SortId::BOOL && open == "(" && close == ")")
        .then(|| format!("K declares {name} itself, as the test for the sort {sort}"))
}
