//! The small core that every definition is reduced to, and that the machine compiles.
//!
//! It has no cells, contexts, local rewrites or `...`. A state is one record (see
//! [`Cell`](crate::term::Cell)), and a rule rewrites it whole.

use serde::{Deserialize, Serialize};

use crate::source::Span;
use crate::term::{Signature, SortId, SymbolId};

/// A variable of one rule, as an index into [`Rule::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct VariableId(pub u32);

/// A variable's name and sort.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variable {
    /// As written. Anonymous and generated ones begin with `_`.
    pub name: String,
    /// It matches only terms of this sort or below.
    pub sort: SortId,
}

/// A term with variables, on either side of a rule.
///
/// A place of sort `K` holds a [`Pattern::Sequence`], or something else whose own sort is exactly
/// `K`: never a bare item. A place of any other sort holds no sequence.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Pattern {
    /// A variable. On the left, one that occurs again must be equal there.
    Variable(VariableId),
    /// A token of a sort, as written.
    Token(SortId, String),
    /// A symbol with its arguments.
    ///
    /// On the left it is a constructor (which also matches those that it overloads), or a
    /// collection's unit, element or concatenation, known by its hook (`MAP.unit`, `SET.element`,
    /// `LIST.concat` and so on). Any other function there is evaluated once its variables are
    /// bound elsewhere, and compared.
    Apply(SymbolId, Vec<Pattern>),
    /// Items in front of a rest of sort `K`, or of `.K` if there is none. Only a right side can
    /// need two computations joined: that is [`Pattern::Append`].
    Sequence(Vec<Pattern>, Option<Box<Pattern>>),
    /// On the left: both match. This is `#as` and `#And`.
    Both(Box<Pattern>, Box<Pattern>),
    /// On the right: one computation in front of another.
    Append(Box<Pattern>, Box<Pattern>),
    /// On the right: a condition and two branches, of which only one is evaluated.
    If(Box<[Pattern; 3]>),
    /// On the right: whether a term, which is no sequence, is of a sort or below.
    IsSort(SortId, Box<Pattern>),
    /// On the right: the last term, with a new variable bound to the value of the first.
    Let(VariableId, Box<Pattern>, Box<Pattern>),
    /// On the right: the next integer of the counter in [`Core::counter`].
    Fresh,
    /// On the right: the whole configuration, as it was before the current step.
    Configuration,
}

/// Where a rule came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// The user wrote it.
    Written,
    /// It takes an argument out to be evaluated.
    Heat,
    /// It puts a result back.
    Cool,
    /// Another pass made it.
    Generated,
}

/// `left => right requires condition`
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rule {
    /// Its `[label]:`.
    pub label: Option<String>,
    /// Its text, or that of what it was made from.
    pub span: Span,
    /// Where it came from.
    pub origin: Origin,
    /// Lower goes first: 50 by default, and 200 for `owise`.
    pub priority: u32,
    /// Whether it is in `group(transition)`.
    pub is_transition: bool,
    /// Its variables.
    pub variables: Vec<Variable>,
    /// What it matches.
    pub left: Pattern,
    /// For an equation written with `[[ ]]`, what the whole configuration must match.
    pub configuration: Option<Pattern>,
    /// What must evaluate to `true`.
    pub condition: Option<Pattern>,
    /// What it gives. In a step, a slot that is left alone has the same pattern on both sides.
    pub right: Pattern,
}

/// A `$NAME` in the configuration.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ConfigurationVariable {
    /// Its name, without the `$`.
    pub name: String,
    /// The sort that it is parsed at.
    pub sort: SortId,
    /// The module that a cell's `parser` names for it.
    pub module: Option<String>,
    /// Its first occurrence.
    pub span: Span,
}

/// A whole definition as plain rules.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Core {
    /// Its sorts, symbols and cells.
    pub signature: Signature,
    /// The head of a state: the cell `<generatedTop>`.
    pub top: SymbolId,
    /// The function that gives the first state. It takes a `Map` from the `KConfigVar` token
    /// `$NAME` to each variable's value, which is an item even if the variable's sort is `K`.
    pub initializer: SymbolId,
    /// The variables that the initializer needs, with `IO` and `STDIN` if there are streams.
    pub variables: Vec<ConfigurationVariable>,
    /// The rules that rewrite a state. Both sides are [`Core::top`] applied to its slots.
    pub steps: Vec<Rule>,
    /// The rules of functions, `anywhere` symbols and macros. The left side applies that symbol.
    pub equations: Vec<Rule>,
    /// `alias` rules, which the printer applies backwards.
    pub aliases: Vec<Rule>,
    /// `simplification` rules, which no execution uses.
    pub simplifications: Vec<Rule>,
    /// The caller's patterns, each completed to match a whole state. The right side is unused.
    pub queries: Vec<Rule>,
    /// The slot of `<generatedCounter>`, an `Int`, if anything makes fresh values.
    pub counter: Option<usize>,
    /// The slot of the cell with `exit`.
    pub exit: Option<usize>,
    /// The slots of cells with `group="ghost"`, which are no part of a state's identity.
    pub ghosts: Vec<usize>,
}
