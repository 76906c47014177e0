//! The names of symbols and of rules must be unique, and those in priorities must exist.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::{Diagnostic, Span};
use crate::syntax::definition::SentenceKind;
use crate::syntax::findings::{Findings, suggest};
use crate::syntax::grammar::Builds;
use crate::syntax::modules::{ModuleId, Syntax};
use crate::syntax::outer::{Declaration, Module, Name};

/// The labels of K's own notation, which the rule parser has built in.
const NOTATION: &str = "#KToken #WrappedKLabel #KApply #EmptyKList #KList #EmptyK #KSequence \
    #Top #Bottom #Not #Ceil #Floor #Equals #And #Or #Implies #Exists #Forall #cells #withConfig \
    #dots #noDots #KRewrite #KAs #fun2 #fun3 #let _:=K_ _:/=K_";
/// The groups of that notation.
const NOTATION_GROUPS: &str = "defaultBracket mlOp mlUnary mlEquals mlAnd mlImplies mlQuantifier";

/// Checks that each word of a `syntax priority` or `syntax left` names some production.
pub(super) fn tags_exist(modules: &IndexMap<String, Module>, findings: &mut Findings) {
    let own = modules.values().filter(|module| !module.is_builtin);
    let used: Vec<&Name> = (own.flat_map(|module| &module.declarations))
        .flat_map(|declaration| match declaration {
            Declaration::Priority(groups) => groups.as_slice(),
            Declaration::Associativity(_, tags) => std::slice::from_ref(tags),
            _ => &[],
        })
        .flatten()
        .collect();
    if used.is_empty() {
        return;
    }
    let mut known: FxHashSet<String> =
        NOTATION.split(' ').chain(NOTATION_GROUPS.split(' ')).map(String::from).collect();
    for module in modules.values() {
        let name = &module.name.text;
        known.extend(module.alternatives().flat_map(|(_, _, alternative)| alternative.tags(name)));
    }
    for tag in used.into_iter().filter(|tag| !known.contains(&tag.text)) {
        let mut alternatives = modules.values().flat_map(Module::alternatives);
        if !findings.strict && alternatives.any(|(_, _, it)| it.older_tag() == tag.text) {
            let advice = "give it a `symbol(...)` or a `group(...)`, and name that";
            findings.obsolete(tag.span, "naming a production by its terminals", advice);
            continue;
        }
        let message = format!("no production has the group or the symbol `{}`", tag.text);
        let error = Diagnostic::error(tag.span, message);
        findings.errors.push(suggest(error, &tag.text, known.iter().map(String::as_str)));
    }
}

/// Checks that no two productions that rules can use share a label.
pub(super) fn symbols(syntax: &Syntax, executed: &[ModuleId], findings: &mut Findings) {
    let mut first = FxHashMap::default();
    let builtins_first = [true, false].into_iter().flat_map(|is_builtin| {
        executed.iter().filter(move |&&module| syntax.graph[module].is_builtin == is_builtin)
    });
    for module in builtins_first {
        for production in syntax.parts[module].productions.iter().map(|entry| &entry.production) {
            let Builds::Symbol(symbol) = production.builds else { continue };
            let (label, span) = (&*syntax.signature[symbol].label, production.span);
            let (owner, earlier) = *first.entry(label).or_insert((module, production));
            let is_repeat = owner == module
                && (earlier.sort, &earlier.items) == (production.sort, &production.items);
            if NOTATION.split(' ').any(|reserved| reserved == label) {
                findings.pedantic(span, format!("the symbol {label} belongs to K's own notation"));
            } else if earlier.span != span && !is_repeat && findings.strict {
                findings.errors.push(twice("symbol", label, span, earlier.span));
            }
        }
    }
}

fn twice(what: &str, label: &str, span: Span, first: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the {what} {label} is used twice"))
        .with_label(first, "its first use")
}

/// Checks the labels of rules and contexts. A context's label also names its two rules.
pub(super) fn sentences(syntax: &Syntax, executed: &[ModuleId], findings: &mut Findings) {
    let mut first = FxHashMap::default();
    for module in executed.iter().map(|&module| &syntax.graph[module]) {
        for (kind, bubble) in &module.sentences {
            let written =
                bubble.label.as_ref().map(|label| format!("{}.{label}", module.name.text));
            let Some(label) = written.or(bubble.attributes.get("label").map(String::from)) else {
                continue;
            };
            if label.contains(|letter: char| letter == '`' || letter.is_whitespace()) {
                findings.error(bubble.span, "a label can hold neither white space nor a backtick");
            }
            let suffixes: &[&str] = match kind {
                SentenceKind::ContextAlias => &[],
                SentenceKind::Context => &["", "-heat", "-cool"],
                SentenceKind::Rule | SentenceKind::Claim => &[""],
            };
            for label in suffixes.iter().map(|suffix| format!("{label}{suffix}")) {
                if let Some(earlier) = first.insert(label.clone(), bubble.span) {
                    findings.errors.push(twice("label", &label, bubble.span, earlier));
                    break;
                }
            }
        }
    }
}
