//! Completes functions from their declarations: one that is overloaded passes a call on to the
//! narrower one, and one of an older K that gives a computation gets the sort `K`.

use super::build::{Side, head_symbol, side};
use super::work::{Draft, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{Signature, SortId, Symbol, SymbolId, SymbolKind};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    delegate(work);
    widen(work);
    Ok(())
}

fn has_equations(symbol: &Symbol) -> bool {
    symbol.kind == SymbolKind::Function && symbol.hook().is_none()
}

fn delegate(work: &mut Work) {
    let functions = work.signature.symbols().filter(|(_, symbol)| has_equations(symbol));
    let pairs = functions.flat_map(|(id, symbol)| symbol.overloads.iter().map(move |&it| (id, it)));
    for (upper, lower) in pairs.collect::<Vec<_>>() {
        let arguments = work.new_variables(&work.signature[lower].arguments.clone());
        let (left, right) = (work.apply(upper, arguments.clone()), work.apply(lower, arguments));
        work.drafts.push(Draft::equation(left, right, work.signature[upper].span));
    }
}

fn widen(work: &mut Work) {
    let is_item = |&id: &SymbolId| {
        work.signature[id].sort == SortId::KITEM && has_equations(&work.signature[id])
    };
    let result = |draft: &Draft| {
        Some((head_symbol(&draft.term).filter(is_item)?, side(&draft.term, Side::Right)))
    };
    let mut results: Vec<(SymbolId, Ast)> = work.drafts.iter().filter_map(result).collect();
    while let Some(index) = results.iter().position(|(_, it)| is_computation(&work.signature, it)) {
        let (function, _) = results[index];
        work.signature[function].sort = SortId::K;
        results.retain(|(other, _)| *other != function);
    }
}

fn is_computation(signature: &Signature, term: &Ast) -> bool {
    match &term.kind {
        AstKind::Apply(symbol, parts) if signature[*symbol].hook() == Some("KEQUAL.ite") => {
            parts[1..].iter().any(|branch| is_computation(signature, branch))
        }
        AstKind::Apply(symbol, _) => signature[*symbol].sort == SortId::K,
        AstKind::Sequence(_) | AstKind::Variable(_) => term.sort == SortId::K,
        _ => false,
    }
}
