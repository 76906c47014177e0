//! Tells equations from steps, and puts each step in `<generatedTop>`, and in `<k>` if it names no
//! cell.

use super::build::{cell, fault, head, head_symbol, take};
use super::core::Origin;
use super::work::{Draft, Role, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{SortId, SymbolKind};

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    work.expand(|work, mut draft| {
        let symbol = head_symbol(&draft.term).map(|symbol| &work.signature[symbol]);
        let is_function = symbol.is_some_and(|symbol| symbol.kind == SymbolKind::Function);
        // The machine has these built in, and a left side could not tell them from patterns.
        let hook = symbol.and_then(|symbol| symbol.hook());
        let is_built_in =
            hook.is_some_and(|hook| hook == "KEQUAL.ite" || is_collection_pattern(hook));
        let is_cells = work.layout.collected(head(&draft.term).sort).is_some() && is_built_in;
        if draft.role == Role::Step
            && ((is_function && !is_cells) || draft.attributes.has("anywhere"))
        {
            if symbol.is_none() {
                return fault(head(&draft.term), "an `anywhere` rule must rewrite a production");
            }
            if is_built_in {
                return Ok(vec![]);
            }
            draft.role = Role::Equation;
        }
        if let Some(cells) = &mut draft.configuration {
            if !is_function {
                return fault(&draft.term, "only a function's rule can stand in `[[ ]]`");
            }
            *cells = in_top(work, take(cells));
        }
        if draft.role == Role::Query {
            move_equalities(work, &mut draft)?;
        }
        if matches!(draft.role, Role::Step | Role::Query) {
            draft.term = in_top(work, in_main(work, take(&mut draft.term))?);
        }
        if draft.origin == Origin::Written && draft.role != Role::Simplification {
            check_functions(work, &draft)?;
        }
        Ok(vec![draft])
    });
    Ok(())
}

fn in_main(work: &Work, term: Ast) -> Result<Ast, Diagnostic> {
    let is_cell = |item: &&Ast| work.layout.cell_of(item).is_some();
    let is_any_state = matches!(&term.kind, AstKind::Cells(cells) if cells.is_empty());
    if is_any_state || work.layout.sides(&work.signature, &term).iter().flatten().any(is_cell) {
        return Ok(term);
    }
    match work.layout.main {
        Some(main) => Ok(cell(main, term, true)),
        None => fault(&term, "this names no cell, and the configuration has no <k>"),
    }
}

fn in_top(work: &Work, term: Ast) -> Ast {
    let top = work.layout.top;
    let [items, _] = work.layout.sides(&work.signature, &term);
    if let [only] = items[..]
        && work.layout.cell_of(only) == Some(top)
    {
        return term;
    }
    let is_open = !items.iter().any(|item| work.layout.is_fragment_variable(item));
    cell(top, term, is_open)
}

/// Turns `Pattern #And {A #Equals B}` into the pattern with a condition.
fn move_equalities(work: &mut Work, query: &mut Draft) -> Result<(), Diagnostic> {
    while let AstKind::Connective("#And", parts) = &mut query.term.kind {
        let is_equality = |part: &Ast| matches!(part.kind, AstKind::Connective("#Equals", _));
        let Some(index) = parts.iter().position(is_equality) else { break };
        let sides = parts.remove(index).children().into_iter().cloned().collect();
        let equal = work.hooked("KEQUAL.eq", &[SortId::K, SortId::K], SortId::BOOL)?;
        query.conditions.push(work.apply(equal, sides));
        if let [only] = &mut parts[..] {
            query.term = take(only);
        }
    }
    Ok(())
}

fn is_collection_pattern(hook: &str) -> bool {
    matches!(hook.split_once('.'), Some(("MAP" | "SET" | "LIST", "unit" | "element" | "concat")))
}

fn check_functions(work: &Work, draft: &Draft) -> Result<(), Diagnostic> {
    let matched = match draft.role {
        Role::Equation | Role::Macro => head(&draft.term).children(),
        _ => vec![&draft.term],
    };
    matched.into_iter().chain(&draft.configuration).try_for_each(|term| check_pattern(work, term))
}

/// Rejects a function that would have to be matched. A key is computed, and then looked up.
fn check_pattern(work: &Work, term: &Ast) -> Result<(), Diagnostic> {
    let mut matched = term.children();
    match &term.kind {
        AstKind::Rewrite(..) => matched.truncate(1),
        AstKind::Apply(id, _) if work.signature[*id].kind == SymbolKind::Function => {
            let symbol = &work.signature[*id];
            match symbol.hook() {
                Some("MAP.element" | "SET.element") => drop(matched.remove(0)),
                Some("LIST.update") => drop(matched.remove(1)),
                Some(hook) if is_collection_pattern(hook) => {}
                _ if symbol.attributes.has("cellElement") => {}
                _ => {
                    let message = format!("the function `{}` cannot be matched", symbol.label);
                    let advice = "match a variable, and say what it must be in `requires`";
                    return Err(Diagnostic::error(term.span, message).with_note(advice));
                }
            }
        }
        _ => {}
    }
    matched.into_iter().try_for_each(|child| check_pattern(work, child))
}
