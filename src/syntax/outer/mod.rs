//! K's outer syntax: files, modules and declarations, with the text of each rule left unparsed.

mod attributes;
mod cursor;
mod files;
mod grammar;
mod markdown;
mod scanner;

pub(super) use attributes::MACROS;
pub(super) use files::{displaced, load};

use super::definition::SentenceKind;
use crate::source::Span;
use crate::term::Attributes;

/// A word with its place.
#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

/// A module as written.
#[derive(Clone, Debug)]
pub(super) struct Module {
    pub name: Name,
    pub attributes: Attributes,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    pub configurations: Vec<Bubble>,
    pub sentences: Vec<(SentenceKind, Bubble)>,
    /// Whether it is one of K's own, which the prelude loads.
    pub is_builtin: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Import {
    pub module: Name,
    /// Whether it says `public` or `private`.
    pub is_public: Option<bool>,
}

/// A sentence whose text can only be parsed once its module's grammar is known.
#[derive(Clone, Debug)]
pub(super) struct Bubble {
    pub label: Option<String>,
    /// What stands between the label and the attributes.
    pub text: Span,
    pub attributes: Attributes,
    pub span: Span,
}

/// A sentence that begins with `syntax`.
#[derive(Clone, Debug)]
pub(super) enum Declaration {
    /// `syntax {P} Sort [attributes]`
    Sort { parameters: Vec<String>, sort: SortName, attributes: Attributes },
    /// `syntax {P} Sort ::= A | B > C`
    Productions { parameters: Vec<String>, sort: SortName, levels: Vec<Level> },
    /// `syntax New = Old`
    Synonym { new: SortName, old: SortName },
    /// `syntax priority a b > c`
    Priority(Vec<Vec<Name>>),
    /// `syntax left a b`
    Associativity(Associativity, Vec<Name>),
    /// `syntax lexical Name = r"..."`
    Lexical { name: Name, regex: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Associativity {
    Left,
    Right,
    Neither,
}

impl Associativity {
    pub const WORDS: [(&str, Associativity); 3] = [
        ("left", Associativity::Left),
        ("right", Associativity::Right),
        ("non-assoc", Associativity::Neither),
    ];
}

/// `Exp` or `MInt{8}`
#[derive(Clone, Debug)]
pub(super) struct SortName {
    pub head: String,
    pub arguments: Vec<String>,
    pub span: Span,
}

impl std::fmt::Display for SortName {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.arguments.as_slice() {
            [] => out.write_str(&self.head),
            arguments => write!(out, "{}{{{}}}", self.head, arguments.join(",")),
        }
    }
}

/// The alternatives between two `>`.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub associativity: Option<Associativity>,
    pub alternatives: Vec<Alternative>,
}

/// A production as written.
#[derive(Clone, Debug)]
pub(super) struct Alternative {
    pub pieces: Vec<Piece>,
    /// Its name, if it is written `name(A, B)`.
    pub name: Option<String>,
    pub attributes: Attributes,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Terminal(String),
    Regex(String),
    /// An argument, perhaps with a name.
    Sort(Option<String>, SortName),
    /// `List{Element, "separator"}` or `NeList{...}`
    List {
        element: SortName,
        separator: String,
        non_empty: bool,
    },
}

impl Module {
    /// Each production, with the parameters and the sort of its declaration.
    pub fn alternatives(&self) -> impl Iterator<Item = (&[String], &SortName, &Alternative)> {
        let productions = self.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Productions { parameters, sort, levels } => {
                let all = levels.iter().flat_map(|level| &level.alternatives);
                Some(all.map(move |alternative| (parameters.as_slice(), sort, alternative)))
            }
            _ => None,
        });
        productions.flatten()
    }

    fn alternatives_mut(&mut self) -> impl Iterator<Item = &mut Alternative> {
        let levels = self.declarations.iter_mut().flat_map(|declaration| match declaration {
            Declaration::Productions { levels, .. } => levels.as_mut_slice(),
            _ => &mut [],
        });
        levels.flat_map(|level| &mut level.alternatives)
    }

    /// The sorts that its declarations and their productions mention.
    pub fn sorts(&self) -> impl Iterator<Item = &SortName> {
        let declared = self.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Sort { sort, .. }
            | Declaration::Productions { sort, .. }
            | Declaration::Synonym { new: sort, .. } => Some(sort),
            _ => None,
        });
        declared.chain(self.alternatives().flat_map(|(_, _, alternative)| alternative.sorts()))
    }

    /// Whether concrete execution leaves the module out.
    pub fn is_excluded(&self) -> bool {
        self.attributes.has("symbolic")
    }
}

impl Alternative {
    /// The sorts that it mentions, in order.
    pub fn sorts(&self) -> impl Iterator<Item = &SortName> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Sort(_, sort) | Piece::List { element: sort, .. } => Some(sort),
            _ => None,
        })
    }

    /// Whether it is a `List{...}` or a `NeList{...}`.
    pub fn is_list(&self) -> bool {
        matches!(self.pieces[..], [Piece::List { .. }])
    }

    /// The value of `symbol(...)`.
    pub fn declared_label(&self) -> Option<String> {
        self.attributes.get("symbol").filter(|label| !label.is_empty()).map(without_spaces)
    }

    /// Its terminals, with `_` for each argument, and then its module.
    pub fn shape(&self, module: &str) -> String {
        let mut shape = String::new();
        for piece in &self.pieces {
            match piece {
                Piece::Terminal(text) => shape.push_str(text),
                Piece::Regex(_) => {}
                Piece::Sort(..) => shape.push('_'),
                Piece::List { separator, .. } => shape.extend(["_", separator, "_"]),
            }
        }
        shape.extend(["_", module]);
        without_spaces(&shape)
    }

    /// K's label for it: the declared one, or else its shape and its sorts.
    pub fn label(&self, module: &str, sort: &SortName) -> String {
        self.declared_label().unwrap_or_else(|| {
            let mut label = self.shape(module);
            for sort in [sort].into_iter().chain(self.sorts()).chain(self.is_list().then_some(sort))
            {
                label.extend(["_", &sort.head]);
            }
            label
        })
    }

    /// What named it in the priorities of an older K, which left the module out.
    pub fn older_tag(&self) -> String {
        self.name.clone().unwrap_or_else(|| {
            let mut shape = self.shape("");
            shape.pop();
            shape
        })
    }

    /// The words that name it in `syntax priority` and `syntax left`.
    pub fn tags(&self, module: &str) -> impl Iterator<Item = String> {
        let own = (self.declared_label())
            .or_else(|| self.attributes.get("klabel").map(without_spaces))
            .unwrap_or_else(|| self.shape(module));
        self.attributes.words("group").map(String::from).chain([own])
    }
}

fn without_spaces(text: &str) -> String {
    text.replace(' ', "")
}

/// For `fuzz/`: reads a text as a selector, as K and as Markdown, and gives what was found wrong.
#[cfg(fuzzing)]
pub fn fuzz_outer(
    sources: &mut crate::source::Sources,
    text: &str,
) -> Vec<crate::source::Diagnostic> {
    let mut findings = super::findings::Findings::default();
    let first_line = markdown::Selector::parse(text.lines().next().unwrap_or_default());
    let selector = first_line.or_else(|_| markdown::Selector::parse("k"));
    for code in selector.map(|it| markdown::code(text, &it)).into_iter().chain([text.to_owned()]) {
        let parsed = grammar::parse(sources.add("t.k", &*code), &code, &mut findings);
        for mut module in findings.keep(parsed).into_iter().flat_map(|file| file.modules) {
            attributes::modernise(&mut module, &mut findings);
        }
    }
    [findings.errors, findings.warnings].concat()
}
