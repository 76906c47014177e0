//! The text of a rule, context or configuration, parsed and with every sort inferred.

use crate::source::Span;
use crate::term::{Attributes, CellId, SortId, SymbolId};

/// A parsed term. Brackets, subsorts and the casts `:S` and `::S` leave no node, and a lone
/// element written for a user list has become a list.
#[derive(Clone, Debug, PartialEq)]
pub struct Ast {
    /// What it is.
    pub kind: AstKind,
    /// Its sort. A variable has the same sort at every occurrence in a sentence, and a parametric
    /// production has that of its instance.
    pub sort: SortId,
    /// Its text.
    pub span: Span,
}

/// The forms of a parsed term.
#[derive(Clone, Debug, PartialEq)]
pub enum AstKind {
    /// A variable, with any prefix (`!`, `?`, `@`, `$`). Each `_` has a name of its own, which
    /// begins with `_` after the prefix.
    Variable(String),
    /// A token of the node's sort, as written: a string keeps its quotes. Also `#token(...)`.
    Token(String),
    /// A production. A record's fields are in order, with `_` for those left out.
    Apply(SymbolId, Vec<Ast>),
    /// `A ~> B ~> C`, or `.K` if it is empty.
    Sequence(Vec<Ast>),
    /// `Left => Right`
    Rewrite(Box<Ast>, Box<Ast>),
    /// `Pattern #as Variable`
    As(Box<Ast>, Box<Ast>),
    /// `{Term}:>Sort`, to the node's sort.
    Project(Box<Ast>),
    /// `isSort(Term)`
    IsSort(SortId, Box<Ast>),
    /// `#fun(Body)(Argument)`, where the body has rewrites. `#let P = A #in B` is `#fun(P => B)(A)`.
    Lambda(Box<Ast>, Box<Ast>),
    /// `Pattern :=K Term`, or with `true` its negation `:/=K`.
    Matches(bool, Box<Ast>, Box<Ast>),
    /// A connective of matching logic, by its name: `#Or`, `#And`, `#Equals`, `#Top` and so on.
    Connective(&'static str, Vec<Ast>),
    /// `[[ Rule ]] Cells`
    WithConfiguration(Box<Ast>, Box<Ast>),
    /// Cells and cell variables side by side, or `.Bag` if it is empty.
    Cells(Vec<Ast>),
    /// A cell in a rule.
    Cell {
        /// Which cell.
        cell: CellId,
        /// Whether `...` stands before the body.
        left_dots: bool,
        /// What is between the tags: an empty [`AstKind::Cells`] if that is only `...`.
        body: Box<Ast>,
        /// Whether `...` stands after the body.
        right_dots: bool,
    },
    /// A cell in a `configuration`.
    CellDeclaration {
        /// Its name.
        name: String,
        /// Its properties.
        attributes: Attributes,
        /// Its initial content or its children, or `None` for `<name/>`, which is declared elsewhere.
        body: Option<Box<Ast>>,
    },
}

/// The subterms of `$kind`, borrowed as `$iterate` borrows.
macro_rules! subterms {
    ($kind:expr, $iterate:ident) => {
        match $kind {
            AstKind::Variable(_) | AstKind::Token(_) => vec![],
            AstKind::CellDeclaration { body: None, .. } => vec![],
            AstKind::Apply(_, items)
            | AstKind::Sequence(items)
            | AstKind::Connective(_, items)
            | AstKind::Cells(items) => items.$iterate().collect(),
            AstKind::Project(only)
            | AstKind::IsSort(_, only)
            | AstKind::Cell { body: only, .. }
            | AstKind::CellDeclaration { body: Some(only), .. } => vec![only],
            AstKind::Rewrite(first, second)
            | AstKind::As(first, second)
            | AstKind::Lambda(first, second)
            | AstKind::Matches(_, first, second)
            | AstKind::WithConfiguration(first, second) => vec![first, second],
        }
    };
}

impl Ast {
    /// Its immediate subterms, from left to right.
    pub fn children(&self) -> Vec<&Ast> {
        subterms!(&self.kind, iter)
    }

    /// Its immediate subterms, to be changed.
    pub fn children_mut(&mut self) -> Vec<&mut Ast> {
        subterms!(&mut self.kind, iter_mut)
    }
}

/// The parsed text of a rule, claim, context or pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// What stands before the conditions.
    pub term: Ast,
    /// The `requires` clause.
    pub requires: Option<Ast>,
    /// The `ensures` clause.
    pub ensures: Option<Ast>,
}
