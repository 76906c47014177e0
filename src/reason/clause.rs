//! Core rules as forms.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::form::{Form, Head, Name};
use crate::elaborate::core::{Pattern, Rule, VariableId};
use crate::term::builtins::{literal, literal_text};
use crate::term::{Signature, SortId, SymbolId};

/// `left => right requires condition`, without `#as`.
pub struct Clause<'a> {
    pub rule: &'a Rule,
    pub left: Form,
    pub condition: Option<Form>,
    /// There is none if it takes a fresh value or the whole configuration.
    pub right: Option<Form>,
    /// Whether the rule applies to all that `left` and `condition` admit. It applies to no more.
    pub is_exact: bool,
    /// The name of the rule's first variable. The others follow.
    pub first: Name,
}

impl<'a> Clause<'a> {
    /// Its variables take their names from `names`, which counts on.
    pub fn new(signature: &Signature, rule: &'a Rule, names: &Cell<Name>) -> Clause<'a> {
        let first = names.get();
        names.set(first + rule.variables.len() as Name);
        let (aliases, open) = (FxHashMap::default(), vec![]);
        let mut reader = Reader { signature, rule, first, aliases, open };
        let left = reader.note_aliases(&rule.left).and_then(|()| reader.form(&rule.left));
        let Some(left) = left else {
            let left = anything_like(signature, &rule.left, names);
            return Clause { rule, left, condition: None, right: None, is_exact: false, first };
        };
        let condition = reader.condition().filter(|_| rule.configuration.is_none());
        let (is_exact, right) = (condition.is_some(), reader.form(&rule.right));
        Clause { rule, left, condition: condition.flatten(), right, is_exact, first }
    }

    /// Its left side, its condition and its right side.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        [&self.left].into_iter().chain(&self.condition).chain(&self.right)
    }
}

/// A left side with the same head that admits any arguments.
fn anything_like(signature: &Signature, left: &Pattern, names: &Cell<Name>) -> Form {
    let variable = |sort: &SortId| Head::Variable(names.replace(names.get() + 1), *sort).of([]);
    match left {
        Pattern::Apply(symbol, _) => {
            Form::apply(*symbol, Vec::from_iter(signature[*symbol].arguments.iter().map(variable)))
        }
        _ => variable(&SortId::K),
    }
}

/// The patterns directly inside a pattern.
pub fn parts(pattern: &Pattern) -> Vec<&Pattern> {
    match pattern {
        Pattern::Apply(_, arguments) => arguments.iter().collect(),
        Pattern::Sequence(items, rest) => items.iter().chain(rest.as_deref()).collect(),
        Pattern::If(branches) => branches.iter().collect(),
        Pattern::IsSort(_, only) => vec![only],
        Pattern::Both(first, second)
        | Pattern::Append(first, second)
        | Pattern::Let(_, first, second) => vec![first, second],
        Pattern::Variable(_) | Pattern::Token(..) | Pattern::Fresh | Pattern::Configuration => {
            vec![]
        }
    }
}

/// The variable of a `#as`, and what it stands for.
fn alias<'p>(first: &'p Pattern, second: &'p Pattern) -> Option<(VariableId, &'p Pattern)> {
    match (first, second) {
        (meaning, Pattern::Variable(id)) | (Pattern::Variable(id), meaning) => Some((*id, meaning)),
        _ => None,
    }
}

struct Reader<'a> {
    signature: &'a Signature,
    rule: &'a Rule,
    first: Name,
    aliases: FxHashMap<VariableId, &'a Pattern>,
    /// The aliases that are being replaced, none of which may stand inside itself.
    open: Vec<VariableId>,
}

impl<'a> Reader<'a> {
    fn note_aliases(&mut self, pattern: &'a Pattern) -> Option<()> {
        if let Pattern::Both(first, second) = pattern {
            let (id, meaning) = alias(first, second)?;
            self.aliases.insert(id, meaning).is_none().then_some(())?;
        }
        parts(pattern).into_iter().try_for_each(|part| self.note_aliases(part))
    }

    /// The rule's own condition, after the sort tests that its aliases make.
    fn condition(&mut self) -> Option<Option<Form>> {
        let mut whole = match &self.rule.condition {
            Some(condition) => Some(self.form(condition)?),
            None => None,
        };
        for (id, meaning) in self.aliases.clone() {
            let (sort, form) = (self.rule.variables[id.0 as usize].sort, self.form(meaning)?);
            let own = match form.head {
                Head::Variable(_, sort) | Head::Literal(sort, _) => sort,
                Head::Apply(symbol) => self.signature[symbol].sort,
                _ => return None,
            };
            if !self.signature.is_subsort(own, sort) {
                let test = Head::IsSort(sort).of([form]);
                whole = Some(match whole {
                    Some(rest) => Head::If.of([test, rest, Head::truth(false).of([])]),
                    None => test,
                });
            }
        }
        Some(whole)
    }

    fn form(&mut self, pattern: &Pattern) -> Option<Form> {
        let head = match pattern {
            Pattern::Variable(id) => return self.variable(*id),
            Pattern::Both(first, second) => return self.form(alias(first, second)?.1),
            Pattern::Sequence(items, rest) => {
                let end = match rest {
                    Some(rest) => self.form(rest)?,
                    None => Form::apply(SymbolId::EMPTY_K, []),
                };
                return items.iter().try_rfold(end, |rest, item| {
                    Some(Form::apply(SymbolId::SEQUENCE, [self.form(item)?, rest]))
                });
            }
            Pattern::Token(sort, text) => {
                let value = literal(self.signature, *sort, text).ok()?;
                Head::Literal(*sort, literal_text(self.signature, &value)?.into())
            }
            Pattern::Apply(symbol, _) => Head::Apply(*symbol),
            Pattern::Append(..) => Head::Append,
            Pattern::If(_) => Head::If,
            Pattern::IsSort(sort, _) => Head::IsSort(*sort),
            Pattern::Let(id, ..) => Head::Let(self.first + id.0),
            Pattern::Fresh | Pattern::Configuration => return None,
        };
        let parts = parts(pattern).into_iter().map(|part| self.form(part));
        Some(Form { head, parts: parts.collect::<Option<_>>()? })
    }

    fn variable(&mut self, id: VariableId) -> Option<Form> {
        let Some(&meaning) = self.aliases.get(&id) else {
            let sort = self.rule.variables[id.0 as usize].sort;
            return Some(Head::Variable(self.first + id.0, sort).of([]));
        };
        (!self.open.contains(&id)).then(|| self.open.push(id))?;
        let form = self.form(meaning);
        self.open.pop();
        form
    }
}
