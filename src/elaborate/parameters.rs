//! Erases the sort parameters of productions, since the core has none.
//!
//! A parameter of a function with equations becomes `K`, which holds anything. Any other becomes
//! `KItem`, which is how programs and builtins pass it. [`lower`](super::lower) converts between
//! the two wherever a term's erased sort and its place differ.

use super::build::{fault, subterms};
use super::work::{MACRO_KINDS, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{SortId, SymbolId, SymbolKind};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let is_parameter: Vec<bool> =
        work.signature.sorts().map(|(_, sort)| sort.is_parameter).collect();
    work.each(|work, draft| {
        // A term's sort is that of its head, so one constructor cannot be of several.
        let is_unsupported = |term: &&Ast| {
            let AstKind::Apply(id, _) = term.kind else { return false };
            let symbol = &work.signature[id];
            symbol.kind == SymbolKind::Constructor
                && is_parameter[symbol.sort.index()]
                && !matches!(term.sort, SortId::K | SortId::KITEM)
                && !MACRO_KINDS.iter().any(|key| symbol.attributes.has(key))
        };
        let message = "a constructor whose own sort is a parameter can only be used as a KItem";
        draft
            .parts()
            .flat_map(subterms)
            .find(is_unsupported)
            .map_or(Ok(()), |it| fault(it, message))
    });
    let symbols: Vec<SymbolId> = work.signature.symbols().map(|(id, _)| id).collect();
    for id in symbols {
        let symbol = &mut work.signature[id];
        let erased = match symbol.kind {
            SymbolKind::Value => continue,
            SymbolKind::Function if symbol.hook().is_none() => SortId::K,
            _ => SortId::KITEM,
        };
        for sort in symbol.arguments.iter_mut().chain([&mut symbol.sort]) {
            if is_parameter[sort.index()] {
                *sort = erased;
            }
        }
    }
    Ok(())
}
