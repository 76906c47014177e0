//! Both parsers, on small definitions. A tree is shown with each production in square brackets.

mod programs;
mod rules;

use crate::source::{Diagnostic, Sources};
use crate::syntax::definition::Definition;
use crate::syntax::{ReadOptions, read};
use crate::term::{Item, Signature, SymbolId};

/// Reads a module `TEST` with these sentences.
fn define(sources: &mut Sources, sentences: &str) -> Result<Definition, Diagnostic> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.k");
    std::fs::write(&path, format!("module TEST\n{sentences}\nendmodule\n")).unwrap();
    read(sources, &path, &ReadOptions::default()).map_err(|mut errors| errors.remove(0))
}

fn application(signature: &Signature, symbol: SymbolId, arguments: Vec<String>) -> String {
    let is_constant = arguments.is_empty();
    let mut arguments = arguments.into_iter();
    let words = signature[symbol].items.iter().filter_map(|item| match item {
        Item::Terminal(text) | Item::Regex(text) => (!text.is_empty()).then(|| text.clone()),
        Item::NonTerminal(..) => arguments.next(),
    });
    let text = words.collect::<Vec<_>>().join(" ");
    if is_constant { text } else { format!("[{text}]") }
}

/// An error's message and notes, after the text that it points at.
fn describe(sources: &Sources, error: &Diagnostic) -> String {
    format!("{}: {} {}", sources.text(error.span), error.message, error.notes.join(" "))
}

#[track_caller]
fn assert_has(text: &str, pieces: &[&str]) {
    assert!(pieces.iter().all(|piece| text.contains(piece)), "{text}");
}
