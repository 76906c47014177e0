//! Defines the functions on the keys of a map of cells: `in_keys` and `XCellMapKey`.

use super::work::{Draft, Work};
use crate::source::Diagnostic;
use crate::term::{CellId, CollectionKind, Multiplicity, SortId};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    work.signature.inside(work.layout.top).into_iter().try_for_each(|cell| keys(work, cell))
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
