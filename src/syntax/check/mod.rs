//! kompile's checks on declarations and on parsed sentences, one subject a file.
//!
//! What would make a run meaningless is always an error. What K 7 merely forbids is checked only
//! when it is followed exactly, so that definitions for an older K still run.

mod format;
mod labels;
mod older;
mod productions;
mod rules;
mod sorts;
mod tokens;
mod variables;

pub(super) use older::terms as older_terms;
pub(super) use sorts::exist as sorts_exist;

use indexmap::IndexMap;

use super::ast::{Ast, Body};
use super::definition::Sentence;
use super::findings::Findings;
use super::modules::{Entry, ModuleId, Syntax};
use super::outer::{MACROS, Module};
use crate::source::Sources;
use crate::term::Attributes;

/// Checks what can be told from the text alone.
pub(super) fn written(modules: &IndexMap<String, Module>, findings: &mut Findings) {
    labels::tags_exist(modules, findings);
    for module in modules.values().filter(|module| !module.is_builtin) {
        sorts::parameters(module, findings);
        productions::written(module, findings);
    }
}

/// Checks the syntax, of which `executed` is that of the main module and its imports.
pub(super) fn declarations(syntax: &Syntax, executed: &[ModuleId], findings: &mut Findings) {
    sorts::exist(syntax, false, findings);
    sorts::lists(syntax, executed, findings);
    labels::symbols(syntax, executed, findings);
    if findings.strict {
        tokens::precedences(syntax, executed, findings);
        labels::sentences(syntax, executed, findings);
        for (module, token_sorts) in syntax.inherited(|part| &part.token_sorts) {
            let entries = syntax.parts[&module].productions.iter();
            for Entry { production, .. } in entries.filter(|_| !syntax.graph[module].is_builtin) {
                let of_tokens = token_sorts.contains(production.sort.index());
                productions::declared(&syntax.signature, production, of_tokens, findings);
                format::check(production, findings);
                tokens::regexes(production, findings);
            }
        }
    }
}

/// The sentences that are not of a builtin module.
fn own<'a>(syntax: &'a Syntax, sentences: &'a [Sentence]) -> impl Iterator<Item = &'a Sentence> {
    let graph = syntax.graph;
    let is_builtin = |name| graph.find(name).is_some_and(|module| graph[module].is_builtin);
    sentences.iter().filter(move |sentence| !is_builtin(&sentence.module))
}

/// Notes the older spellings in the sentences that could be parsed.
pub(super) fn spellings(
    syntax: &Syntax,
    sources: &Sources,
    sentences: &[Sentence],
    findings: &mut Findings,
) {
    for sentence in own(syntax, sentences) {
        older::terms(&syntax.signature, &sentence.body, sources, findings);
    }
}

/// Checks what K 7 asks of the parsed rules and contexts.
pub(super) fn sentences(
    syntax: &Syntax,
    sources: &Sources,
    sentences: &[Sentence],
    findings: &mut Findings,
) {
    if !findings.strict {
        return;
    }
    for sentence in own(syntax, sentences) {
        rules::attributes(&syntax.signature, sentence, findings);
        variables::usage(sources, sentence, findings);
    }
    rules::concreteness(&syntax.signature, sentences, findings);
}

fn is_macro(attributes: &Attributes) -> bool {
    MACROS.iter().any(|key| attributes.has(key))
}

/// Whether a production's terms are all replaced, by a function's rules or by a macro's.
fn is_evaluated(attributes: &Attributes) -> bool {
    attributes.has("function") || is_macro(attributes)
}

/// Some terms and all that they hold, in the order of the text.
fn subterms<'a>(terms: impl IntoIterator<Item = &'a Ast>) -> impl Iterator<Item = &'a Ast> {
    let mut waiting: Vec<&Ast> = terms.into_iter().collect();
    waiting.reverse();
    std::iter::from_fn(move || {
        let term = waiting.pop()?;
        waiting.extend(term.children().into_iter().rev());
        Some(term)
    })
}

/// Every term of a sentence, its conditions included.
fn terms_of(body: &Body) -> impl Iterator<Item = &Ast> {
    subterms([&body.term].into_iter().chain(&body.requires).chain(&body.ensures))
}
