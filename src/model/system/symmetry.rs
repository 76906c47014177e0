//! One representative for all the states that differ only in which agent is which.

use crate::elaborate::core::Core;
use crate::source::{Diagnostic, Span};
use crate::term::{CollectionKind, Interned, Multiplicity, Term, list, map, set};

/// The records of one map of cells that may change places.
#[derive(Clone, Debug)]
pub struct Symmetry {
    slot: usize,
    /// Groups of keys, each in order.
    classes: Vec<Vec<Interned>>,
}

impl Symmetry {
    /// `classes` is the value of `#interchangeable`. Gives `None` if no two agents are.
    pub fn new(core: &Core, classes: &Term) -> Result<Option<Symmetry>, Diagnostic> {
        let keys = |class| set::iter(class).map(Term::intern).collect::<Vec<_>>();
        let classes: Vec<_> = list::iter(classes).map(keys).filter(|keys| keys.len() > 1).collect();
        if classes.is_empty() {
            return Ok(None);
        }
        let signature = &core.signature;
        let cell = signature
            .cells()
            .map(|(_, cell)| cell)
            .find(|cell| cell.attributes.in_group("symmetric"));
        let slot = cell.and_then(|cell| match cell.multiplicity {
            Multiplicity::Many(CollectionKind::Map, sort) => {
                signature[core.top].arguments.iter().position(|&slot| slot == sort)
            }
            _ => None,
        });
        let slot = slot.ok_or_else(|| {
            let message = "#interchangeable needs a cell with group=\"symmetric\", multiplicity=\"*\" and type=\"Map\", inside no other such cell";
            Diagnostic::error(cell.map_or(Span::NOWHERE, |cell| cell.span), message)
        })?;
        Ok(Some(Symmetry { slot, classes }))
    }

    /// The slot of the map of agents.
    pub fn slot(&self) -> usize {
        self.slot
    }

    /// Sorts the records within each class. A record's first slot is its key, and stays behind.
    pub fn canonicalise(&self, configuration: &mut Term) {
        fn body(record: &Term) -> &[Term] {
            record.arguments().get(1..).unwrap_or_default()
        }
        let agents = configuration.arguments()[self.slot].clone();
        for class in &self.classes {
            let present = class.iter().filter_map(|key| Some((key, map::get(&agents, key)?)));
            let old: smallvec::SmallVec<[_; 16]> = present.collect();
            let mut sorted: smallvec::SmallVec<[&Term; 16]> =
                old.iter().map(|(_, record)| *record).collect();
            sorted.sort_by(|left, right| body(left).cmp(body(right)));
            for ((key, old), new) in
                old.into_iter().zip(sorted).filter(|((_, old), new)| body(old) != body(new))
            {
                let slot =
                    |index: usize| if index == 0 { old } else { new }.arguments()[index].clone();
                let record = Term::from_fn(old.head(), old.arguments().len(), slot);
                map::insert(&mut configuration.arguments_mut()[self.slot], key.term(), record);
            }
        }
    }
}
