//! Finds the symbols that overload others at smaller sorts.

use indexmap::IndexMap;

use super::{Entry, Syntax};
use crate::syntax::grammar::{Builds, Production};
use crate::term::{Attributes, Item, Signature, Symbol, SymbolId, SymbolKind};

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

/// Puts each list below those with the same separator whose elements are of a greater sort. The
/// later of the two modules declares it.
pub(super) fn nest_lists(syntax: &mut Syntax) {
    let mut lists = Vec::new();
    for (index, part) in syntax.parts.values().enumerate() {
        lists
            .extend(part.productions.iter().filter_map(|entry| Some((index, entry.list.clone()?))));
    }
    for (first, lower) in &lists {
        for (second, upper) in &lists {
            let signature = &mut syntax.signature;
            let nests = lower.separator == upper.separator
                && lower.element != upper.element
                && signature.is_subsort(lower.element, upper.element)
                && !signature.is_subsort(lower.sort, upper.sort)
                && !signature.is_subsort(upper.sort, lower.sort);
            if !nests {
                continue;
            }
            signature.add_subsort(lower.sort, upper.sort);
            let production = Production {
                parameters: vec![],
                sort: upper.sort,
                items: vec![Item::NonTerminal(lower.sort, None)],
                builds: Builds::Subsort,
                attributes: Attributes::default(),
                span: signature[lower.cons].span,
            };
            let entry = Entry { production, list: None, is_public: true, instances: vec![] };
            syntax.parts[*first.max(second)].productions.push(entry);
        }
    }
}
