//! Views of a core pattern that planning needs.

use crate::elaborate::core::{Pattern, Rule, VariableId};
use crate::term::{CollectionKind, Signature, SymbolId, SymbolKind};

/// The patterns directly inside a pattern.
pub fn parts(pattern: &Pattern) -> impl Iterator<Item = &Pattern> {
    let (many, last): (&[Pattern], [Option<&Pattern>; 2]) = match pattern {
        Pattern::Apply(_, arguments) => (arguments, [None, None]),
        Pattern::Sequence(items, rest) => (items, [rest.as_deref(), None]),
        Pattern::If(branches) => (&branches[..], [None, None]),
        Pattern::IsSort(_, term) => (&[], [Some(term), None]),
        Pattern::Both(first, second)
        | Pattern::Append(first, second)
        | Pattern::Let(_, first, second) => (&[], [Some(first), Some(second)]),
        Pattern::Variable(_) | Pattern::Token(..) | Pattern::Fresh | Pattern::Configuration => {
            (&[], [None, None])
        }
    };
    many.iter().chain(last.into_iter().flatten())
}

/// Whether some variable of a pattern passes a test.
pub fn any_variable(pattern: &Pattern, test: &impl Fn(VariableId) -> bool) -> bool {
    match pattern {
        Pattern::Variable(variable) => test(*variable),
        _ => parts(pattern).any(|part| any_variable(part, test)),
    }
}

/// How often one pattern stands in another.
pub fn occurrences(part: &Pattern, whole: &Pattern) -> usize {
    if part == whole { 1 } else { parts(whole).map(|inner| occurrences(part, inner)).sum() }
}

pub fn is_function(signature: &Signature, symbol: SymbolId) -> bool {
    signature[symbol].kind == SymbolKind::Function
}

/// The rule with each sequence as the applications that it is at run time.
pub fn without_sequences(rule: &Rule) -> Rule {
    Rule {
        left: nested(&rule.left),
        right: nested(&rule.right),
        condition: rule.condition.as_ref().map(nested),
        configuration: rule.configuration.as_ref().map(nested),
        label: None,
        variables: rule.variables.clone(),
        ..*rule
    }
}

fn nested(pattern: &Pattern) -> Pattern {
    let boxed = |pattern: &Pattern| Box::new(nested(pattern));
    match pattern {
        Pattern::Sequence(items, rest) => {
            let end = rest.as_deref().map_or(Pattern::Apply(SymbolId::EMPTY_K, vec![]), nested);
            items.iter().rfold(end, |rest, item| {
                Pattern::Apply(SymbolId::SEQUENCE, vec![nested(item), rest])
            })
        }
        Pattern::Apply(symbol, arguments) => {
            Pattern::Apply(*symbol, arguments.iter().map(nested).collect())
        }
        Pattern::Both(first, second) => Pattern::Both(boxed(first), boxed(second)),
        Pattern::Append(first, second) => Pattern::Append(boxed(first), boxed(second)),
        Pattern::If(branches) => Pattern::If(Box::new(branches.each_ref().map(nested))),
        Pattern::IsSort(sort, term) => Pattern::IsSort(*sort, boxed(term)),
        Pattern::Let(variable, value, body) => Pattern::Let(*variable, boxed(value), boxed(body)),
        Pattern::Variable(_) | Pattern::Token(..) | Pattern::Fresh | Pattern::Configuration => {
            pattern.clone()
        }
    }
}

/// One operand of a collection's concatenation.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    /// An element, or a key with its value.
    Element(&'a Pattern, Option<&'a Pattern>),
    /// A whole collection.
    Rest(&'a Pattern),
}

/// A collection written with its unit, elements and concatenation.
pub struct Collection<'a> {
    pub kind: CollectionKind,
    /// The outermost of those symbols.
    pub symbol: SymbolId,
    pub pieces: Vec<Piece<'a>>,
}

impl<'a> Collection<'a> {
    pub fn of(signature: &Signature, pattern: &'a Pattern) -> Option<Collection<'a>> {
        let Pattern::Apply(symbol, arguments) = pattern else { return None };
        let (module, operation) = signature[*symbol].hook()?.split_once('.')?;
        let kind = match module {
            "MAP" => CollectionKind::Map,
            "SET" => CollectionKind::Set,
            "LIST" => CollectionKind::List,
            _ => return None,
        };
        let operand = |operand| match Collection::of(signature, operand) {
            Some(inner) => inner.pieces,
            None => vec![Piece::Rest(operand)],
        };
        let pieces = match operation {
            "unit" => vec![],
            "element" => vec![Piece::Element(arguments.first()?, arguments.get(1))],
            "concat" => arguments.iter().flat_map(operand).collect(),
            _ => return None,
        };
        Some(Collection { kind, symbol: *symbol, pieces })
    }

    /// The head of its values.
    pub fn head(&self, signature: &Signature) -> SymbolId {
        signature[signature[self.symbol].sort].value
    }

    pub fn elements(&self) -> impl Iterator<Item = (&'a Pattern, Option<&'a Pattern>)> {
        self.pieces.iter().filter_map(|piece| match *piece {
            Piece::Element(key, value) => Some((key, value)),
            Piece::Rest(_) => None,
        })
    }

    pub fn rests(&self) -> Vec<&'a Pattern> {
        let rest = |piece: &Piece<'a>| match *piece {
            Piece::Rest(rest) => Some(rest),
            Piece::Element(..) => None,
        };
        self.pieces.iter().filter_map(rest).collect()
    }
}
