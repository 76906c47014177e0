//! Removes `#fun`, `#let` and `:=K`. Each becomes a function of its own, whose further arguments
//! are the variables that it uses from outside, unless it only names a value.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::build::{
    Side, bind, boolean, name_of, project, replace, side, substitute, subterms, take, variable,
    variables,
};
use super::work::{Draft, Work};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::term::SortId;

/// The names of the variables that have values.
type Scope = FxHashSet<String>;

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    let is_lambda = |term: &Ast| matches!(term.kind, AstKind::Lambda(..) | AstKind::Matches(..));
    work.each(|work, draft| {
        if !draft.parts().flat_map(subterms).any(is_lambda) {
            return Ok(());
        }
        let mut scope = Scope::default();
        for pattern in draft.patterns() {
            scope.extend(variables(&side(pattern, Side::Left)).map(|(name, _)| name.into()));
        }
        draft.parts_mut().try_for_each(|part| lift(work, part, &mut scope))
    });
    Ok(())
}

fn lift(work: &mut Work, term: &mut Ast, scope: &mut Scope) -> Result<(), Diagnostic> {
    let (sort, span) = (term.sort, term.span);
    *term = match &mut term.kind {
        AstKind::Lambda(body, argument) => {
            lift(work, argument, scope)?;
            let (pattern, mut result) = (side(body, Side::Left), side(body, Side::Right));
            match name_of(&pattern).filter(|_| !work.layout.is_about_cells(pattern.sort)) {
                Some(name) => {
                    let renamed = work.new_variable(pattern.sort);
                    substitute(&mut result, name, &renamed);
                    scope.extend(name_of(&renamed).map(String::from));
                    lift(work, &mut result, scope)?;
                    bind(renamed, project(pattern.sort, take(argument)), result)
                }
                None => {
                    let own: Vec<&str> = variables(&pattern).map(|(name, _)| name).collect();
                    let mut captured = captured(&result, scope);
                    captured
                        .retain(|outer| name_of(outer).is_some_and(|name| !own.contains(&name)));
                    let is_plain = !matches!(result.kind, AstKind::Cell { .. } | AstKind::Cells(_));
                    let is_narrower = is_plain && work.signature.is_subsort(result.sort, sort);
                    let sort = if is_narrower { result.sort } else { sort };
                    call(work, take(argument), captured, vec![(pattern, result)], sort, span)?
                }
            }
        }
        AstKind::Matches(is_negated, pattern, subject) => {
            lift(work, subject, scope)?;
            let captured = captured(pattern, scope);
            let anything = work.new_variable(parameter_sort(subject));
            let cases =
                vec![(take(pattern), boolean(!*is_negated)), (anything, boolean(*is_negated))];
            call(work, take(subject), captured, cases, SortId::BOOL, span)?
        }
        _ => return term.children_mut().into_iter().try_for_each(|part| lift(work, part, scope)),
    };
    term.span = span;
    Ok(())
}

fn captured(term: &Ast, scope: &Scope) -> Vec<Ast> {
    let outer = variables(term).filter(|(name, _)| name.starts_with('!') || scope.contains(*name));
    outer.collect::<IndexMap<_, _>>().into_values().cloned().collect()
}

fn parameter_sort(argument: &Ast) -> SortId {
    if argument.sort == SortId::K { SortId::K } else { SortId::KITEM }
}

/// A call of a new function that tries each case, a pattern with its result, in order.
fn call(
    work: &mut Work,
    argument: Ast,
    captured: Vec<Ast>,
    cases: Vec<(Ast, Ast)>,
    sort: SortId,
    span: Span,
) -> Result<Ast, Diagnostic> {
    let is_collection = work.layout.collected(argument.sort).is_some();
    let first = if is_collection { argument.sort } else { parameter_sort(&argument) };
    let sorts: Vec<SortId> =
        [first].into_iter().chain(captured.iter().map(|outer| outer.sort)).collect();
    let function = work.add_function("#fun", &sorts, sort, span)?;
    for (priority, (pattern, result)) in (50..).zip(cases) {
        let left = work.apply(function, [vec![pattern], captured.clone()].concat());
        let mut equation = Draft::equation(left, result, span).with_priority(priority);
        // A fresh value is made by the caller, and is an ordinary variable here.
        replace(&mut equation.term, &mut |term| {
            let name = name_of(term).filter(|name| name.starts_with('!'))?;
            Some(variable(format!("_{name}"), term.sort))
        });
        work.drafts.push(equation);
    }
    Ok(work.apply(function, [vec![argument], captured].concat()))
}
