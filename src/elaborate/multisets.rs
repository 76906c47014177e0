//! Holds a multiset of cells as a map, from a record with a number to that record.
//!
//! Equal records are numbered from 0 with no gap, so that equal multisets are equal maps: a rule
//! adds a record after its last copy, and matches only the last.

use super::build::integer;
use super::work::{Draft, Work};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::Ast;
use crate::term::{SortId, SymbolId, SymbolKind};

const KEY_SORTS: [SortId; 2] = [SortId::KITEM, SortId::INT];

fn key(work: &mut Work, record: &Ast, number: &Ast) -> Result<Ast, Diagnostic> {
    let symbol = match work.find("#copy") {
        Some(symbol) => symbol,
        None => work.add_prefix("#copy", &KEY_SORTS, SortId::KITEM, SymbolKind::Constructor)?,
    };
    Ok(work.apply(symbol, vec![record.clone(), number.clone()]))
}

fn next(work: &mut Work, number: Ast) -> Result<Ast, Diagnostic> {
    work.call("INT.add", vec![number, integer(1)], SortId::INT)
}

/// The pattern for one record. That no later copy is among the `rests` goes to `conditions`.
pub fn member(
    work: &mut Work,
    record: Ast,
    rests: &[Ast],
    sort: SortId,
    conditions: &mut Vec<Ast>,
) -> Result<Ast, Diagnostic> {
    let [same, number] = KEY_SORTS.map(|sort| work.new_variable(sort));
    let own = key(work, &same, &number)?;
    let following = next(work, number)?;
    for rest in rests {
        let later = vec![key(work, &same, &following)?, rest.clone()];
        let has_later = work.call("MAP.in_keys", later, SortId::BOOL)?;
        conditions.push(work.not(has_later)?);
    }
    work.call("MAP.element", vec![own, record], sort)
}

/// A multiset with one more record.
pub fn add(work: &mut Work, record: Ast, bag: Ast, sort: SortId) -> Result<Ast, Diagnostic> {
    let label = format!("#add{}", work.signature[sort].name);
    let function = work.find(&label).map_or_else(|| define_add(work, &label, sort), Ok)?;
    Ok(work.apply(function, vec![record, integer(0), bag]))
}

fn define_add(work: &mut Work, label: &str, sort: SortId) -> Result<SymbolId, Diagnostic> {
    let sorts = [SortId::KITEM, SortId::INT, sort];
    let function = work.add_function(label, &sorts, sort, Span::NOWHERE)?;
    let [record, number, bag] = sorts.map(|sort| work.new_variable(sort));
    let key = key(work, &record, &number)?;
    let is_taken = work.call("MAP.in_keys", vec![key.clone(), bag.clone()], SortId::BOOL)?;
    let following = next(work, number.clone())?;
    let again = work.apply(function, vec![record.clone(), following, bag.clone()]);
    let added = work.call("MAP.update", vec![bag.clone(), key, record.clone()], sort)?;
    let right = work.call("KEQUAL.ite", vec![is_taken, again, added], sort)?;
    let left = work.apply(function, vec![record, number, bag]);
    work.drafts.push(Draft::equation(left, right, Span::NOWHERE));
    Ok(function)
}
