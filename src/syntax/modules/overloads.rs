//! Finds the symbols that overload others at smaller sorts.

use indexmap::IndexMap;

use crate::term::{Signature, Symbol, SymbolId, SymbolKind};

/// Fills in every [`Symbol::overloads`].
pub(super) fn link(signature: &mut Signature) {
    let mut families: IndexMap<&str, Vec<SymbolId>> = IndexMap::new();
    for (id, symbol) in signature.symbols() {
        let name = symbol.attributes.get("overload").or(symbol.attributes.get("klabel"));
        if symbol.kind != SymbolKind::Value && !symbol.attributes.has("bracket") {
            families.entry(name.unwrap_or(&symbol.label)).or_default().push(id);
        }
    }
    let families: Vec<_> = families.into_values().filter(|family| family.len() > 1).collect();
    for family in families {
        let below = |upper: SymbolId| -> Vec<SymbolId> {
            let is_below = |&lower: &SymbolId| is_less(signature, lower, upper);
            family.iter().copied().filter(is_below).collect()
        };
        let lists: IndexMap<_, _> = family.iter().map(|&id| (id, below(id))).collect();
        for (&upper, lower) in &lists {
            // The order is transitive, so a smaller symbol has fewer below it.
            let mut lower = lower.clone();
            lower.sort_by_key(|id| lists[id].len());
            signature[upper].overloads = lower;
        }
    }
}

fn is_less(signature: &Signature, lower: SymbolId, upper: SymbolId) -> bool {
    let sorts = |symbol: &Symbol| [&[symbol.sort], &symbol.arguments[..]].concat();
    let (lower, upper) = (sorts(&signature[lower]), sorts(&signature[upper]));
    lower.len() == upper.len()
        && lower != upper
        && lower.iter().zip(&upper).all(|(&lower, &upper)| signature.is_subsort(lower, upper))
}
