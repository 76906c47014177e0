//! Moves a rule's sort tests from its condition onto its variables, where they select the rule
//! together with the rest of its left side.

use super::core::{Pattern, Rule, Variable, VariableId};
use crate::term::{Signature, SortId, SymbolKind};

/// Puts a condition into the rule's left side if it is a sort test, and otherwise gives it back.
pub fn absorb(signature: &Signature, rule: &mut Rule, condition: Pattern) -> Option<Pattern> {
    let Pattern::IsSort(sort, tested) = &condition else { return Some(condition) };
    let Pattern::Variable(id) = **tested else { return Some(condition) };
    let own = &mut rule.variables[id.0 as usize].sort;
    if signature.is_subsort(*own, *sort) {
        return None;
    }
    if signature.is_subsort(*sort, *own) && *own != SortId::K {
        *own = *sort;
        return None;
    }
    let Some(place) = occurrence(signature, &mut rule.left, id) else { return Some(condition) };
    let also = Pattern::Variable(VariableId(rule.variables.len() as u32));
    rule.variables.push(Variable { name: "_".into(), sort: *sort });
    *place = Pattern::Both(Box::new(place.clone()), Box::new(also));
    None
}

/// A place of a variable that only constructors enclose.
fn occurrence<'a>(
    signature: &Signature,
    pattern: &'a mut Pattern,
    wanted: VariableId,
) -> Option<&'a mut Pattern> {
    match pattern {
        Pattern::Variable(id) if *id == wanted => Some(pattern),
        Pattern::Apply(symbol, _) if signature[*symbol].kind == SymbolKind::Function => None,
        Pattern::Apply(_, parts) | Pattern::Sequence(parts, _) => {
            parts.iter_mut().find_map(|part| occurrence(signature, part, wanted))
        }
        _ => None,
    }
}
