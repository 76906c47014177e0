//! Sorts and symbols.

use serde::{Deserialize, Serialize};

use super::{Attributes, CellId};
use crate::source::Span;

/// A sort of a [`Signature`](super::Signature).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SortId(pub u16);

/// A symbol of a [`Signature`](super::Signature). Every term has one as its head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[repr(transparent)]
pub struct SymbolId(pub u16);

/// The sorts that every signature starts with, in the order of their ids.
pub(super) const FIXED_SORTS: [&str; 11] =
    ["K", "KItem", "Int", "Bool", "String", "Bytes", "Float", "Id", "Map", "Set", "List"];

impl SortId {
    /// Computations.
    pub const K: SortId = SortId(0);
    /// The items of a computation: the top of every sort but `K`.
    pub const KITEM: SortId = SortId(1);
    /// Unbounded integers.
    pub const INT: SortId = SortId(2);
    /// Booleans.
    pub const BOOL: SortId = SortId(3);
    /// Strings.
    pub const STRING: SortId = SortId(4);
    /// Byte arrays.
    pub const BYTES: SortId = SortId(5);
    /// Floating-point numbers.
    pub const FLOAT: SortId = SortId(6);
    /// Identifiers.
    pub const ID: SortId = SortId(7);
    /// Maps.
    pub const MAP: SortId = SortId(8);
    /// Sets.
    pub const SET: SortId = SortId(9);
    /// Lists.
    pub const LIST: SortId = SortId(10);

    /// The id as an index.
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

impl SymbolId {
    /// The head of `.K`.
    pub const EMPTY_K: SymbolId = SymbolId(0);
    /// The head of `item ~> rest`, where `rest` is again of sort `K`.
    pub const SEQUENCE: SymbolId = SymbolId(1);
    /// The head of every integer.
    pub const INT: SymbolId = SymbolId(2);
    /// The head of both booleans.
    pub const BOOL: SymbolId = SymbolId(3);
    /// The head of every string.
    pub const STRING: SymbolId = SymbolId(4);
    /// The head of every byte array.
    pub const BYTES: SymbolId = SymbolId(5);
    /// The head of every float.
    pub const FLOAT: SymbolId = SymbolId(6);
    /// The head of every identifier.
    pub const ID: SymbolId = SymbolId(7);
    /// The head of every map.
    pub const MAP: SymbolId = SymbolId(8);
    /// The head of every set.
    pub const SET: SymbolId = SymbolId(9);
    /// The head of every list.
    pub const LIST: SymbolId = SymbolId(10);

    /// The id as an index.
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// The builtin collections that rules can match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CollectionKind {
    /// `hook(MAP.Map)`
    Map,
    /// `hook(SET.Set)`
    Set,
    /// `hook(LIST.List)`
    List,
}

/// A sort.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sort {
    /// Its name, with any arguments: `Exp`, `MInt{8}`.
    pub name: String,
    /// The attributes of its declarations, such as `hook` and `locations`.
    pub attributes: Attributes,
    /// The head of its tokens and builtin values, a [`SymbolKind::Value`].
    pub value: SymbolId,
    /// Whether it stands for the sort parameter of a production, as in `{S} S ::= "(" S ")"`.
    pub is_parameter: bool,
}

impl Sort {
    /// The collection that its hook makes it, if any.
    pub fn collection(&self) -> Option<CollectionKind> {
        match self.attributes.get("hook")? {
            "MAP.Map" => Some(CollectionKind::Map),
            "SET.Set" => Some(CollectionKind::Set),
            "LIST.List" => Some(CollectionKind::List),
            _ => None,
        }
    }
}

/// One piece of a production.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Item {
    /// Literal text.
    Terminal(String),
    /// A regular expression in K's dialect, with named lexical parts already replaced.
    Regex(String),
    /// An argument, perhaps with a name.
    NonTerminal(SortId, Option<String>),
}

impl Item {
    /// The items of `name(A, B)`.
    pub fn call(name: &str, arguments: &[SortId]) -> Vec<Item> {
        let terminal = |text: &str| Item::Terminal(text.into());
        let mut items = vec![terminal(name), terminal("(")];
        for (index, &sort) in arguments.iter().enumerate() {
            items.extend((index > 0).then(|| terminal(",")));
            items.push(Item::NonTerminal(sort, None));
        }
        items.push(terminal(")"));
        items
    }
}

/// What becomes of a symbol applied to its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SymbolKind {
    /// It stays, unless an `anywhere` rule, a macro or an overload applies.
    Constructor,
    /// It is evaluated, by its hook or its equations.
    Function,
    /// It is never applied: it heads the tokens or builtin values of its sort.
    Value,
    /// It is a cell: a flat record of the slots of all the cells inside it.
    Cell(CellId),
    /// It holds the children of a cell, each at its own sort or absent.
    Fragment(CellId),
}

/// A symbol, with the syntax in which it is printed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Symbol {
    /// K's label for it: its `symbol(...)`, or else the generated one.
    pub label: String,
    /// Its result.
    pub sort: SortId,
    /// The sorts of its arguments.
    pub arguments: Vec<SortId>,
    /// What applying it does.
    pub kind: SymbolKind,
    /// Its production.
    pub items: Vec<Item>,
    /// Its production's attributes.
    pub attributes: Attributes,
    /// The symbols that it overloads at smaller sorts, the most specific first.
    pub overloads: Vec<SymbolId>,
    /// Where it was declared.
    pub span: Span,
}

impl Symbol {
    /// A symbol with this production and no attributes.
    pub fn new(
        label: impl Into<String>,
        sort: SortId,
        items: Vec<Item>,
        kind: SymbolKind,
    ) -> Symbol {
        let argument = |item: &Item| match item {
            Item::NonTerminal(sort, _) => Some(*sort),
            _ => None,
        };
        Symbol {
            label: label.into(),
            sort,
            arguments: items.iter().filter_map(argument).collect(),
            kind,
            items,
            attributes: Attributes::default(),
            overloads: Vec::new(),
            span: Span::NOWHERE,
        }
    }

    /// The name of its hook, if it has one.
    pub fn hook(&self) -> Option<&str> {
        self.attributes.get("hook")
    }
}
