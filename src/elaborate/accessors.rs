//! Defines the functions that come with a declaration: a record's fields, and a cell map's keys.

use super::work::{Draft, Work};
use crate::source::Diagnostic;
use crate::term::{CellId, CollectionKind, Item, Multiplicity, SortId, SymbolId};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let symbols: Vec<SymbolId> = work.signature.symbols().map(|(id, _)| id).collect();
    for symbol in symbols {
        fields(work, symbol);
    }
    work.signature.inside(work.layout.top).into_iter().try_for_each(|cell| keys(work, cell))
}

fn fields(work: &mut Work, id: SymbolId) {
    let symbol = &work.signature[id];
    let names = symbol.items.iter().filter_map(|item| match item {
        Item::NonTerminal(_, name) => Some(name.as_deref()),
        _ => None,
    });
    let find = |name: &str| work.find(&format!("project:{}:{name}", symbol.label));
    let projections: Vec<(usize, SymbolId)> =
        names.enumerate().filter_map(|(index, name)| Some((index, find(name?)?))).collect();
    for (index, projection) in projections {
        define_field(work, id, index, projection);
    }
}

/// Makes `projection` give one argument of `record`.
pub fn define_field(work: &mut Work, record: SymbolId, index: usize, projection: SymbolId) {
    let arguments = work.new_variables(&work.signature[record].arguments.clone());
    let field = arguments[index].clone();
    let left = work.apply(projection, vec![work.apply(record, arguments)]);
    work.drafts.push(Draft::equation(left, field, work.signature[record].span));
}

fn keys(work: &mut Work, id: CellId) -> Result<(), Diagnostic> {
    let cell = work.signature[id].clone();
    let Multiplicity::Many(CollectionKind::Map, sort) = cell.multiplicity else { return Ok(()) };
    let name = work.signature[sort].name.clone();
    let Some(in_keys) = work.find(&format!("{name}:in_keys")) else { return Ok(()) };
    let key_symbol = work.signature[cell.children()[0]].symbol;
    let slots = work.new_variables(&work.signature[cell.symbol].arguments.clone());
    let key_slots = slots[..work.signature[key_symbol].arguments.len()].to_vec();
    let key_cell = work.apply(key_symbol, key_slots.clone());

    let key_of = work.companion(&format!("{name}Key"));
    let left = work.apply(key_of, vec![work.apply(cell.symbol, slots)]);
    work.drafts.push(Draft::equation(left, key_cell.clone(), cell.span));

    let map = work.new_variable(sort);
    let key = if let [only] = &key_slots[..] { only.clone() } else { key_cell.clone() };
    let right = work.call("MAP.in_keys", vec![key, map.clone()], SortId::BOOL)?;
    work.drafts.push(Draft::equation(work.apply(in_keys, vec![key_cell, map]), right, cell.span));
    Ok(())
}
