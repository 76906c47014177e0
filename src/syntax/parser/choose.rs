//! Choosing among the readings of one text.

use super::table::Rule;
use crate::term::{Signature, SortId, SymbolId};

/// Keeps the readings with the highest score.
pub(super) fn keep_best<T, S: Ord>(readings: &mut Vec<T>, score: impl Fn(&T) -> S) {
    let scores: Vec<S> = readings.iter().map(score).collect();
    let best = scores.iter().max();
    let mut kept = scores.iter().map(|score| Some(score) == best);
    readings.retain(|_| kept.next() == Some(true));
}

/// Keeps the most specific of overloaded productions, and then obeys `prefer` and `avoid`.
pub(super) fn keep_favoured<'a, T>(
    signature: &Signature,
    readings: &mut Vec<T>,
    rule: impl Fn(&T) -> &'a Rule,
) {
    let symbols: Vec<_> = readings.iter().filter_map(|one| rule(one).label.symbol()).collect();
    let is_general = |symbol: SymbolId| {
        signature[symbol].overloads.iter().any(|specific| symbols.contains(specific))
    };
    keep_best(readings, |one| !rule(one).label.symbol().is_some_and(is_general));
    keep_best(readings, |one| rule(one).favour);
}

/// The overload of a constant, such as a list's terminator, whose sort is below all the others.
pub(super) fn least_overload(signature: &Signature, constant: SymbolId) -> SymbolId {
    let overloads = &signature[constant].overloads;
    let is_least = |first: &&SymbolId| {
        let sort = signature[**first].sort;
        overloads.iter().all(|&other| signature.is_subsort(sort, signature[other].sort))
    };
    overloads.iter().find(is_least).copied().unwrap_or(constant)
}

/// Whether a token can have a sort. The widths of machine integers share one regular expression.
pub(super) fn token_fits(signature: &Signature, sort: SortId, text: &str) -> bool {
    let width = signature[sort].name.strip_prefix("MInt{").and_then(|name| name.strip_suffix('}'));
    width.is_none_or(|width| text.rsplit(['p', 'P']).next() == Some(width))
}
