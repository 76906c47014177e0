//! The cells of a configuration, which is kept as flat records.

use crate::elaborate::core::Core;
use crate::term::{
    CellContent, CellId, CollectionKind, Multiplicity, Signature, SymbolKind, Term, children, map,
};

/// One cell of a configuration.
#[derive(Clone)]
pub struct Occurrence<'t> {
    pub cell: CellId,
    /// The slots of its record.
    pub slots: &'t [Term],
    /// The cells with a multiplicity that it is in, outermost first, each with its key or number.
    pub owners: Vec<(CellId, Term)>,
}

/// The cell that the rules which name none are about.
pub fn main_cell(core: &Core) -> Option<CellId> {
    let signature = &core.signature;
    let cells = signature.inside(record_of(signature, &Term::constant(core.top))?);
    let marked = cells.iter().find(|&&cell| signature[cell].attributes.has("maincell"));
    marked.or(cells.iter().find(|&&cell| signature[cell].name == "k")).copied()
}

/// The cell whose record a term is.
pub fn record_of(signature: &Signature, term: &Term) -> Option<CellId> {
    match signature[term.head()].kind {
        SymbolKind::Cell(cell) => Some(cell),
        _ => None,
    }
}

/// For each slot of a cell's record, the leaf cell or the cell with a multiplicity that it holds.
pub fn slot_cells(signature: &Signature, cell: CellId) -> Vec<CellId> {
    let CellContent::Children(inner) = &signature[cell].content else { return vec![cell] };
    let slots = |&child: &CellId| match signature[child].multiplicity {
        Multiplicity::One => slot_cells(signature, child),
        _ => vec![child],
    };
    inner.iter().flat_map(slots).collect()
}

/// The records in the slot of a cell with a multiplicity, each with its key, or else its number.
pub fn members<'t>(signature: &Signature, cell: CellId, slot: &'t Term) -> Vec<(Term, &'t Term)> {
    let numbered = |records: &mut dyn Iterator<Item = &'t Term>| {
        records.zip(1..).map(|(record, number)| (Term::int(number), record)).collect()
    };
    match signature[cell].multiplicity {
        Multiplicity::Many(CollectionKind::Map, _) if is_keyed(signature, cell) => {
            map::iter(slot).map(|(key, record)| (key.clone(), record)).collect()
        }
        Multiplicity::Many(CollectionKind::Map, _) => numbered(&mut map::iter(slot).map(|it| it.1)),
        Multiplicity::Many(..) => numbered(&mut children(slot)),
        _ => numbered(&mut record_of(signature, slot).map(|_| slot).into_iter()),
    }
}

/// Whether each of a cell's records is known by its first child.
pub fn is_keyed(signature: &Signature, cell: CellId) -> bool {
    matches!(signature[cell].multiplicity, Multiplicity::Many(CollectionKind::Map, sort)
        if signature[sort].attributes.get("cellCollection") != Some("Bag"))
}

/// Each occurrence of a cell in a configuration.
pub fn occurrences<'t>(
    signature: &Signature,
    configuration: &'t Term,
    wanted: CellId,
) -> Vec<Occurrence<'t>> {
    let mut found = Vec::new();
    if let Some(cell) = record_of(signature, configuration) {
        let top = Occurrence { cell, slots: configuration.arguments(), owners: vec![] };
        gather(signature, top, wanted, &mut found);
    }
    found
}

fn gather<'t>(
    signature: &Signature,
    outer: Occurrence<'t>,
    wanted: CellId,
    found: &mut Vec<Occurrence<'t>>,
) {
    if outer.cell == wanted {
        return found.push(outer);
    }
    let mut rest = outer.slots;
    for &cell in signature[outer.cell].children() {
        let slots = rest.split_off(..signature.slots_in_parent(cell).len()).unwrap_or_default();
        if !signature.inside(cell).contains(&wanted) {
            continue;
        }
        if signature[cell].multiplicity == Multiplicity::One {
            let inner = Occurrence { cell, slots, owners: outer.owners.clone() };
            return gather(signature, inner, wanted, found);
        }
        for (key, record) in slots.iter().flat_map(|slot| members(signature, cell, slot)) {
            let owners = [&outer.owners[..], &[(cell, key)]].concat();
            gather(
                signature,
                Occurrence { cell, slots: record.arguments(), owners },
                wanted,
                found,
            );
        }
    }
}
