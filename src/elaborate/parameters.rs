//! Erases the sort parameters of productions, since the core has none.
//!
//! A parameter of a function with equations becomes `K`, which holds anything. Any other becomes
//! `KItem`, which is how programs and builtins pass it. [`lower`](super::lower) converts between
//! the two wherever a term's erased sort and its place differ.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::build::subterms;
use super::work::{Draft, MACRO_KINDS, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{Item, SortId, SymbolId, SymbolKind};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    instantiate(work)?;
    let is_parameter: Vec<bool> =
        work.signature.sorts().map(|(_, sort)| sort.is_parameter).collect();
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

/// Gives each constructor whose own sort is a parameter an overload for each sort that it is used
/// at. A term that a program or a rule builds then has the least of those sorts that it fits.
fn instantiate(work: &mut Work) -> Result<(), Diagnostic> {
    let signature = &work.signature;
    let mut uses: IndexSet<(SymbolId, SortId)> = IndexSet::new();
    for term in
        work.drafts.iter().flat_map(Draft::parts).chain(work.initial.values()).flat_map(subterms)
    {
        if let AstKind::Apply(id, _) = term.kind
            && let symbol = &signature[id]
            && symbol.kind == SymbolKind::Constructor
            && signature[symbol.sort].is_parameter
            && !matches!(term.sort, SortId::K | SortId::KITEM)
            && !MACRO_KINDS.iter().any(|key| symbol.attributes.has(key))
        {
            uses.insert((id, term.sort));
        }
    }
    if let Some(location) =
        work.find("#location").filter(|&id| signature[signature[id].sort].is_parameter)
    {
        let located = signature.sorts().filter(|(_, sort)| sort.attributes.has("locations"));
        uses.extend(located.map(|(sort, _)| (location, sort)));
    }
    if uses.is_empty() {
        return Ok(());
    }

    let mut instances = FxHashMap::default();
    let below = |sort| uses.iter().filter(|(_, other)| signature.is_subsort(*other, sort)).count();
    let mut least_first: Vec<_> = uses.iter().copied().collect();
    least_first.sort_by_cached_key(|&(_, sort)| below(sort));
    for (general, sort) in least_first {
        let mut symbol = work.signature[general].clone();
        let parameter = std::mem::replace(&mut symbol.sort, sort);
        let items = symbol.items.iter_mut().filter_map(|item| match item {
            Item::NonTerminal(own, _) => Some(own),
            _ => None,
        });
        symbol
            .arguments
            .iter_mut()
            .chain(items)
            .filter(|own| **own == parameter)
            .for_each(|own| *own = sort);
        // With no argument of that sort, nothing could choose among the instances.
        let is_determined = symbol.arguments != work.signature[general].arguments;
        symbol
            .overloads
            .retain(|&lower| work.signature.is_subsort(work.signature[lower].sort, sort));
        let instance = work.add_symbol(symbol)?;
        work.signature[general].overloads.extend(is_determined.then_some(instance));
        instances.insert((general, sort), instance);
    }
    let mut pending: Vec<&mut Ast> = work
        .drafts
        .iter_mut()
        .flat_map(Draft::parts_mut)
        .chain(work.initial.values_mut())
        .collect();
    while let Some(term) = pending.pop() {
        if let AstKind::Apply(id, _) = &mut term.kind
            && let Some(&instance) = instances.get(&(*id, term.sort))
        {
            *id = instance;
        }
        pending.extend(term.children_mut());
    }
    Ok(())
}
