//! A definition with all its sentences parsed: what `elaborate` starts from.

use indexmap::IndexMap;

use super::ast::{Ast, Body};
use super::grammar::Grammar;
use crate::source::{Diagnostic, Span};
use crate::term::{Attributes, CellId, Signature};

/// The kinds of sentence that are written like rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SentenceKind {
    /// `rule`
    Rule,
    /// `context`
    Context,
    /// `context alias`
    ContextAlias,
    /// `claim`
    Claim,
}

/// A rule, context or claim.
#[derive(Clone, Debug)]
pub struct Sentence {
    /// Which of those it is.
    pub kind: SentenceKind,
    /// The name of the module that holds it.
    pub module: String,
    /// Its `[label]:`.
    pub label: Option<String>,
    /// Its text.
    pub body: Body,
    /// Its attributes, in their K 7 spelling.
    pub attributes: Attributes,
    /// The whole sentence.
    pub span: Span,
}

/// The main module with all that it imports.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The main module's name.
    pub main_module: String,
    /// The name of the module in which programs are parsed.
    pub syntax_module: String,
    /// The sorts, symbols and cells of both modules.
    pub signature: Signature,
    /// The grammars of those two modules, and of any that a cell's `parser` names.
    pub grammars: IndexMap<String, Grammar>,
    /// The sentences for concrete execution: an imported module's first, and in file order.
    pub sentences: Vec<Sentence>,
    /// The outermost declared cells, in order.
    pub roots: Vec<CellId>,
    /// The initial content of each leaf cell.
    pub initial: IndexMap<CellId, Ast>,
    /// Patterns and terms that the caller asked to have parsed in the main module.
    pub queries: Vec<Body>,
    /// What is doubtful but no error.
    pub warnings: Vec<Diagnostic>,
}
