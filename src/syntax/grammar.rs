//! The syntax that one module sees, as the parsers and the printer need it.

use serde::{Deserialize, Serialize};

use crate::source::Span;
use crate::term::{Attributes, CellId, Item, SortId, SymbolId};

/// What a parse of a production builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Builds {
    /// This symbol, applied to the arguments.
    Symbol(SymbolId),
    /// Its one argument: `syntax Exp ::= Int`.
    Subsort,
    /// Its one argument, which is then free of priorities. The symbol only names it in those.
    Bracket(SymbolId),
    /// A token of its sort, from the text. The production is one terminal, regex or token sort.
    Token,
}

/// One alternative of a `syntax` declaration.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Production {
    /// Its sort parameters, which its sort and items may mention. One that only fills a sort's
    /// argument, as in `{W} MInt{W}`, is gone: there is a production for each declared instance.
    pub parameters: Vec<SortId>,
    /// Its sort.
    pub sort: SortId,
    /// Its right side.
    pub items: Vec<Item>,
    /// What it builds.
    pub builds: Builds,
    /// Its attributes.
    pub attributes: Attributes,
    /// Where it was declared.
    pub span: Span,
}

/// `List{Element, "separator"}`. Its two productions, as rules spell them, are among the others.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct UserList {
    /// The list's sort.
    pub sort: SortId,
    /// Its elements' sort.
    pub element: SortId,
    /// The terminal between elements, perhaps empty.
    pub separator: String,
    /// `Element separator List`
    pub cons: SymbolId,
    /// `.List`
    pub nil: SymbolId,
    /// Whether it is a `NeList`.
    pub non_empty: bool,
}

/// Pairs `(parent, child)` where the child may not stand bare at an edge of the parent.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Precedence {
    /// The parent binds tighter, so the child is at neither edge. This is transitively closed.
    pub tighter: rustc_hash::FxHashSet<(SymbolId, SymbolId)>,
    /// They group to the left (or not at all), so the child is not at the right edge.
    pub left: rustc_hash::FxHashSet<(SymbolId, SymbolId)>,
    /// They group to the right (or not at all), so the child is not at the left edge.
    pub right: rustc_hash::FxHashSet<(SymbolId, SymbolId)>,
}

impl Precedence {
    /// Stands for the parentheses that rules have at every sort, the group `defaultBracket`.
    pub const PARENTHESES: SymbolId = SymbolId(u16::MAX);
}

/// The user's syntax that a module sees. K's own (variables, rewrites, casts, cells, `~>`, sort
/// predicates) is not in it: the rule parser adds that.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grammar {
    /// The visible sorts.
    pub sorts: Vec<SortId>,
    /// Other names for sorts: `syntax Wad = Int`.
    pub synonyms: Vec<(String, SortId)>,
    /// The visible productions, in the order of declaration.
    pub productions: Vec<Production>,
    /// The visible user lists.
    pub lists: Vec<UserList>,
    /// The visible cells.
    pub cells: Vec<CellId>,
    /// Priorities and associativity.
    pub precedence: Precedence,
    /// The regexes of `#Layout`, if the module replaces the default.
    pub layout: Option<Vec<String>>,
    /// Whether rules may also use the notation of K 4 and K 5.
    pub(crate) is_older: bool,
}
