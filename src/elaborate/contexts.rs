//! Turns each context into a heating rule, a cooling rule and the freezer that they share.

use super::build::{
    Side, fault, is_anonymous, is_sort, name_of, rewrite, sequence, side, substitute, subterms,
    variable, variables,
};
use super::core::Origin;
use super::work::{Draft, Role, Work};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{Attributes, CellId, Item, SortId, Symbol, SymbolKind};

/// The variable for the subterm that is evaluated.
pub const HOLE: &str = "HOLE";

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    work.expand(|work, draft| match draft.role {
        Role::Context => heat_and_cool(work, draft),
        _ if draft.attributes.has("heat") => Ok(vec![guarded(work, draft, Origin::Heat)?]),
        _ if draft.attributes.has("cool") => Ok(vec![guarded(work, draft, Origin::Cool)?]),
        _ => Ok(vec![draft]),
    });
    Ok(())
}

/// Whether a term is a `KResult`, or of the sort that `result(...)` names.
pub fn is_result(work: &Work, attributes: &Attributes, term: Ast) -> Result<Ast, Diagnostic> {
    let name = attributes.get("result").unwrap_or("KResult").trim();
    if let Some(sort) = work.signature.find_sort(name) {
        return Ok(is_sort(sort, term));
    }
    match work.find(&format!("is{name}")).filter(|&id| work.signature[id].arguments.len() == 1) {
        Some(predicate) => Ok(work.apply(predicate, vec![term])),
        None => Err(Diagnostic::error(Span::NOWHERE, format!("strictness needs the sort {name}"))
            .with_note(format!("declare the values, as in `syntax {name} ::= Int`"))),
    }
}

/// Adds the condition that the hole is a result, or for heating that it is not.
fn guarded(work: &mut Work, draft: Draft, origin: Origin) -> Result<Draft, Diagnostic> {
    let done = is_result(work, &draft.attributes, hole(&draft.term)?)?;
    let condition = if origin == Origin::Heat { work.not(done)? } else { done };
    Ok(Draft { role: Role::Step, origin, ..draft }.requiring(condition))
}

fn hole(term: &Ast) -> Result<Ast, Diagnostic> {
    match variables(term).find(|(name, _)| *name == HOLE) {
        Some((_, hole)) => Ok(hole.clone()),
        None => fault(term, "a context needs a HOLE"),
    }
}

fn heat_and_cool(work: &mut Work, mut context: Draft) -> Result<Vec<Draft>, Diagnostic> {
    if hole(&context.term)?.sort == SortId::K {
        let item = variable(HOLE, SortId::KITEM);
        context.parts_mut().for_each(|part| substitute(part, HOLE, &item));
    }
    let main = work.layout.main;
    let focus = focus(&mut context.term, main).clone();
    let heated = heated(&context.term)?;
    let cooled = side(&focus, Side::Left);
    let frozen = sequence(vec![heated, freezer(work, &focus, &cooled)?]);

    let mut cool = Draft { conditions: vec![], ..context.clone() };
    *self::focus(&mut cool.term, main) = rewrite(frozen.clone(), cooled.clone());
    *self::focus(&mut context.term, main) = rewrite(cooled, frozen);
    Ok(vec![guarded(work, context, Origin::Heat)?, guarded(work, cool, Origin::Cool)?])
}

/// The body of a context's main cell, or all of it if it names none.
fn focus(term: &mut Ast, main: Option<CellId>) -> &mut Ast {
    let is_main =
        |term: &Ast| matches!(term.kind, AstKind::Cell { cell, .. } if Some(cell) == main);
    let found = is_main(term);
    match term.children().into_iter().position(|child| found || subterms(child).any(is_main)) {
        Some(index) if found => term.children_mut().swap_remove(index),
        Some(index) => focus(term.children_mut().swap_remove(index), main),
        None => term,
    }
}

/// What is put in front of the freezer: the hole, or what the context rewrites it to.
fn heated(context: &Ast) -> Result<Ast, Diagnostic> {
    let mut rewrites = subterms(context).filter_map(|term| match &term.kind {
        AstKind::Rewrite(left, right) => Some((left, right)),
        _ => None,
    });
    match (rewrites.next(), rewrites.next()) {
        (None, _) => hole(context),
        (Some((left, right)), None) if name_of(left) == Some(HOLE) => Ok((**right).clone()),
        (Some((left, _)), None) => fault(left, "a context can only rewrite its HOLE"),
        (_, Some((left, _))) => fault(left, "a context can have only one rewrite"),
    }
}

/// A new freezer, applied to the other variables in the order of their names.
fn freezer(work: &mut Work, focus: &Ast, cooled: &Ast) -> Result<Ast, Diagnostic> {
    let (mut others, mut seen, mut position): (Vec<&Ast>, _, _) = (vec![], 0, 0);
    for (name, occurrence) in variables(focus) {
        if name == HOLE {
            position = seen;
            continue;
        }
        seen += 1;
        if !others.iter().any(|other| name_of(other) == Some(name)) {
            others.push(occurrence);
        }
    }
    // K names the anonymous variables `_Gen0`, `_Gen1` and so on.
    others.sort_by_key(|other| {
        name_of(other).map(|name| if is_anonymous(name) { "_Gen" } else { name })
    });

    let stem = match cooled.kind {
        AstKind::Apply(symbol, _) => format!("#freezer{}{position}_", work.signature[symbol].label),
        _ => "#freezer_".into(),
    };
    let mut label = stem.clone();
    for number in 2.. {
        if work.find(&label).is_none() {
            break;
        }
        label = format!("{stem}{number}");
    }
    // K holds each argument at sort K. Printing the `~> .K` as text saves building it.
    let sorts: Vec<SortId> = others.iter().map(|other| other.sort).collect();
    let items = Item::call(&label, &sorts).into_iter().flat_map(|item| {
        let is_item = matches!(item, Item::NonTerminal(sort, _) if sort != SortId::K);
        [item].into_iter().chain(is_item.then(|| Item::Terminal("~> .K".into())))
    });
    let symbol = Symbol::new(label, SortId::KITEM, items.collect(), SymbolKind::Constructor);
    let symbol = work.add_symbol(symbol)?;
    Ok(work.apply(symbol, others.into_iter().cloned().collect()))
}
