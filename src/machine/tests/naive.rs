//! The meaning of core rules, written as plainly as possible: the reference for the machine.

use std::collections::BTreeMap;

use crate::elaborate::core::{Core, Pattern, Rule, VariableId};
use crate::term::builtins::{self, Call, Host};
use crate::term::{SymbolId, SymbolKind, Term, list, map, set};

type Bindings = BTreeMap<VariableId, Term>;

pub struct Naive<'a>(pub &'a Core);

impl Naive<'_> {
    /// The result of each match of the best priority, or `None` if one has no value.
    pub fn rewrites<'r>(
        &self,
        rules: impl Iterator<Item = &'r Rule>,
        subject: &Term,
    ) -> Option<Vec<Term>> {
        let mut found = BTreeMap::<u32, Vec<(&Rule, Bindings)>>::new();
        for rule in rules {
            for bindings in self.matches(rule, &rule.left, subject, Bindings::new()) {
                let holds =
                    |condition| self.evaluate(condition, &bindings).map(|truth| truth.is_true());
                if rule.condition.as_ref().map_or(Some(true), holds)? {
                    found.entry(rule.priority).or_default().push((rule, bindings));
                }
            }
        }
        let best = found.into_values().next().unwrap_or_default();
        best.iter().map(|(rule, bindings)| self.evaluate(&rule.right, bindings)).collect()
    }

    fn matches(
        &self,
        rule: &Rule,
        pattern: &Pattern,
        term: &Term,
        mut bindings: Bindings,
    ) -> Vec<Bindings> {
        let signature = &self.0.signature;
        let all = |pairs: Vec<(&Pattern, Term)>| {
            pairs.into_iter().fold(vec![bindings.clone()], |so_far, (pattern, term)| {
                so_far
                    .into_iter()
                    .flat_map(|bindings| self.matches(rule, pattern, &term, bindings))
                    .collect()
            })
        };
        let holds = match pattern {
            Pattern::Variable(variable) => {
                signature
                    .is_subsort(signature.sort_of(term), rule.variables[variable.0 as usize].sort)
                    && bindings.entry(*variable).or_insert(term.clone()) == term
            }
            Pattern::Both(first, second) => {
                return all(vec![(first, term.clone()), (second, term.clone())]);
            }
            Pattern::Sequence(items, rest) => match (items.split_first(), rest, term.arguments()) {
                (None, Some(rest), _) => return all(vec![(rest, term.clone())]),
                (None, None, _) => *term == Term::EMPTY_K,
                (Some((first, others)), _, [item, tail]) => {
                    let others = Pattern::Sequence(others.to_vec(), rest.clone());
                    return all(vec![(first, item.clone()), (&others, tail.clone())]);
                }
                _ => false,
            },
            Pattern::Apply(symbol, arguments) => {
                let declared = &signature[*symbol];
                let ways = match declared.hook() {
                    Some(hook) => decompositions(hook, term),
                    None if *symbol == term.head() || declared.overloads.contains(&term.head()) => {
                        vec![term.arguments().to_vec()]
                    }
                    None => vec![],
                };
                return ways
                    .into_iter()
                    .flat_map(|parts| all(arguments.iter().zip(parts).collect()))
                    .collect();
            }
            _ => self.evaluate(pattern, &bindings).as_ref() == Some(term),
        };
        holds.then_some(bindings).into_iter().collect()
    }

    fn evaluate(&self, pattern: &Pattern, bindings: &Bindings) -> Option<Term> {
        let signature = &self.0.signature;
        let value = |pattern: &Pattern| self.evaluate(pattern, bindings);
        match pattern {
            Pattern::Variable(variable) => bindings.get(variable).cloned(),
            Pattern::Token(sort, text) => builtins::literal(signature, *sort, text).ok(),
            Pattern::Sequence(items, rest) => {
                let end = rest.as_deref().map_or(Some(Term::EMPTY_K), value)?;
                items
                    .iter()
                    .rev()
                    .try_fold(end, |rest, item| Some(Term::sequence(value(item)?, rest)))
            }
            Pattern::If(parts) => value(&parts[if value(&parts[0])?.is_true() { 1 } else { 2 }]),
            Pattern::IsSort(sort, term) => {
                Some(Term::bool(signature.is_subsort(signature.sort_of(&value(term)?), *sort)))
            }
            Pattern::Let(variable, first, body) => {
                let mut inner = bindings.clone();
                inner.insert(*variable, value(first)?);
                self.evaluate(body, &inner)
            }
            Pattern::Apply(symbol, arguments) => {
                self.apply(*symbol, arguments.iter().map(value).collect::<Option<_>>()?)
            }
            other => panic!("the generator makes no {other:?} on the right"),
        }
    }

    fn apply(&self, symbol: SymbolId, mut arguments: Vec<Term>) -> Option<Term> {
        let signature = &self.0.signature;
        if let Some(hook) = signature[symbol].hook() {
            return builtins::hook(hook)?(
                &mut Call { signature, symbol, host: &mut Host::default() },
                &mut arguments,
            )
            .ok();
        }
        if signature[symbol].kind != SymbolKind::Function {
            return Some(signature.construct(symbol, arguments));
        }
        self.rewrites(self.0.equations.iter(), &Term::apply(symbol, arguments))?.into_iter().next()
    }
}

/// Every list of arguments from which a collection's constructor gives this term.
fn decompositions(hook: &str, term: &Term) -> Vec<Vec<Term>> {
    let (kind, operation) = hook.split_once('.').expect("a hook has two parts");
    let (head, entries): (_, Vec<Vec<Term>>) = match kind {
        "MAP" => (
            SymbolId::MAP,
            map::iter(term).map(|(key, value)| vec![key.clone(), value.clone()]).collect(),
        ),
        "SET" => (SymbolId::SET, set::iter(term).map(|element| vec![element.clone()]).collect()),
        _ => (SymbolId::LIST, list::iter(term).map(|element| vec![element.clone()]).collect()),
    };
    let part = |mask: u32| {
        let chosen = entries.iter().enumerate().filter(|(index, _)| mask >> index & 1 == 1);
        Term::apply(head, chosen.flat_map(|(_, entry)| entry.clone()).collect::<Vec<_>>())
    };
    match (operation, entries.len()) {
        _ if term.head() != head => vec![],
        ("unit", 0) => vec![vec![]],
        ("element", 1) => entries,
        ("concat", length) => {
            let splits =
                (0..1u32 << length).filter(|mask| kind != "LIST" || (mask + 1).is_power_of_two());
            splits.map(|mask| vec![part(mask), part(!mask)]).collect()
        }
        _ => vec![],
    }
}
