//! The checker on hand-made graphs, and on random ones against the definitions.

mod division;
mod examples;
mod laws;
mod textbook;

use super::*;
use crate::explore::tables::Table;
use crate::explore::{Atom, Limits};

fn atom(index: u32) -> Formula {
    Formula::Atom(Atom(index))
}

fn inevitably(temporal: Temporal) -> Formula {
    Formula::Inevitably(Box::new(temporal))
}

fn possibly(temporal: Temporal) -> Formula {
    Formula::Possibly(Box::new(temporal))
}

fn path(temporal: Temporal) -> Formula {
    Formula::Path(Box::new(temporal))
}

/// Options, with one property.
fn asking(formula: &Formula, options: &Specification) -> Specification {
    let property = Property { name: "p".into(), formula: formula.clone(), vacuous_if: None };
    Specification { properties: vec![property], ..options.clone() }
}

fn outcome(table: &Table, formula: &Formula, options: &Specification, limits: &Limits) -> Outcome {
    check(table, &asking(formula, options), limits).unwrap().outcomes.remove(0)
}
