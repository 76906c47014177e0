//! Makes and takes apart the parsed terms that passes work on.

use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{CellId, SortId, SymbolId};

/// A connective of the passes' own: a variable, its value, and the term that uses it.
pub const LET: &str = "#let";
/// A connective of the passes' own: the next integer of the fresh counter.
pub const FRESH: &str = "#fresh";
/// The variable that stands for the whole configuration.
pub const THIS_CONFIGURATION: &str = "THIS_CONFIGURATION";

/// A side of a rewrite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// What is matched.
    Left,
    /// What is built.
    Right,
}

pub fn node(kind: AstKind, sort: SortId) -> Ast {
    Ast { kind, sort, span: Span::NOWHERE }
}

pub fn variable(name: impl Into<String>, sort: SortId) -> Ast {
    node(AstKind::Variable(name.into()), sort)
}

pub fn token(text: impl Into<String>, sort: SortId) -> Ast {
    node(AstKind::Token(text.into()), sort)
}

pub fn integer(value: impl ToString) -> Ast {
    token(value.to_string(), SortId::INT)
}

pub fn boolean(value: bool) -> Ast {
    token(value.to_string(), SortId::BOOL)
}

/// A string literal, from its text as it would stand between the quotes.
pub fn string(escaped: &str) -> Ast {
    token(format!("\"{escaped}\""), SortId::STRING)
}

pub fn sequence(items: Vec<Ast>) -> Ast {
    node(AstKind::Sequence(items), SortId::K)
}

pub fn cells(items: Vec<Ast>) -> Ast {
    node(AstKind::Cells(items), SortId::KITEM)
}

/// A cell, with or without `...` after its body.
pub fn cell(cell: CellId, body: Ast, right_dots: bool) -> Ast {
    let span = body.span;
    let kind = AstKind::Cell { cell, left_dots: false, body: Box::new(body), right_dots };
    Ast { kind, sort: SortId::KITEM, span }
}

pub fn rewrite(left: Ast, right: Ast) -> Ast {
    let (sort, span) = (left.sort, left.span);
    Ast { kind: AstKind::Rewrite(Box::new(left), Box::new(right)), sort, span }
}

pub fn is_sort(sort: SortId, term: Ast) -> Ast {
    node(AstKind::IsSort(sort, Box::new(term)), SortId::BOOL)
}

pub fn project(sort: SortId, term: Ast) -> Ast {
    node(AstKind::Project(Box::new(term)), sort)
}

pub fn bind(variable: Ast, value: Ast, body: Ast) -> Ast {
    let sort = body.sort;
    node(AstKind::Connective(LET, vec![variable, value, body]), sort)
}

/// Moves a term out, leaving `.K`.
pub fn take(term: &mut Ast) -> Ast {
    std::mem::replace(term, sequence(vec![]))
}

/// An error about a term.
pub fn fault<T>(term: &Ast, message: impl Into<String>) -> Result<T, Diagnostic> {
    Err(Diagnostic::error(term.span, message))
}

/// A variable's name.
pub fn name_of(term: &Ast) -> Option<&str> {
    match &term.kind {
        AstKind::Variable(name) => Some(name),
        _ => None,
    }
}

/// Whether a variable was written as a bare `_`, perhaps after a prefix.
pub fn is_anonymous(name: &str) -> bool {
    let rest = name.trim_start_matches(['!', '?', '@']).strip_prefix('_');
    rest.is_some_and(|rest| !rest.starts_with(|first: char| first.is_ascii_uppercase()))
}

/// A term and all its subterms, each before those inside it and from left to right.
pub fn subterms(term: &Ast) -> impl Iterator<Item = &Ast> {
    let mut stack = vec![term];
    std::iter::from_fn(move || {
        let next = stack.pop()?;
        stack.extend(next.children().into_iter().rev());
        Some(next)
    })
}

/// Each occurrence of a variable, with its name.
pub fn variables(term: &Ast) -> impl Iterator<Item = (&str, &Ast)> {
    subterms(term).filter_map(|term| Some((name_of(term)?, term)))
}

/// Replaces the outermost subterms for which `replacement` gives something.
pub fn replace(term: &mut Ast, replacement: &mut impl FnMut(&Ast) -> Option<Ast>) {
    match replacement(term) {
        Some(new) => *term = new,
        None => term.children_mut().into_iter().for_each(|child| replace(child, replacement)),
    }
}

/// Replaces one variable.
pub fn substitute(term: &mut Ast, name: &str, value: &Ast) {
    replace(term, &mut |found| (name_of(found) == Some(name)).then(|| value.clone()));
}

/// One side of a term with local rewrites. Those of a `#fun` are its own, and stay.
pub fn side(term: &Ast, wanted: Side) -> Ast {
    fn keep(term: &mut Ast, wanted: Side) {
        match (&mut term.kind, wanted) {
            (AstKind::Rewrite(kept, _), Side::Left)
            | (AstKind::Rewrite(_, kept) | AstKind::As(_, kept), Side::Right) => *term = take(kept),
            (AstKind::Lambda(..) | AstKind::Matches(..), _) => {}
            _ => term.children_mut().into_iter().for_each(|child| keep(child, wanted)),
        }
    }
    let mut term = term.clone();
    keep(&mut term, wanted);
    term
}

/// The outermost node of a rule's left side.
pub fn head(term: &Ast) -> &Ast {
    match &term.kind {
        AstKind::Rewrite(left, _) | AstKind::WithConfiguration(left, _) => head(left),
        _ => term,
    }
}

/// The symbol at the head of a rule's left side.
pub fn head_symbol(term: &Ast) -> Option<SymbolId> {
    match head(term).kind {
        AstKind::Apply(symbol, _) => Some(symbol),
        _ => None,
    }
}
