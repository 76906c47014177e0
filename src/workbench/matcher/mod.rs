//! Matches a core rule the plain way, and where it does not match, finds how it comes closest.
//!
//! A part of the left side that does not fit is a *miss*, and matching goes on beside it. The
//! elements of maps and sets are searched, first for a match with no miss and then with ever more.

mod collections;
mod evaluate;

pub use evaluate::Evaluator;

use self::collections::Open;
use super::cells::slot_cells;
use super::notation::bare;
use crate::elaborate::core::{Pattern, Rule};
use crate::machine::{Collection, Fault};
use crate::term::{CellId, Signature, SortId, SymbolId, SymbolKind, Term};

/// How many partial matches are tried for a rule that is known not to match.
const MOST_TRIES: usize = 20_000;

/// The value of each of a rule's variables that has one.
pub type Bindings = Vec<Option<Term>>;

/// The part of the subject in which a miss lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Whole,
    Cell(CellId),
    /// An argument of the function that an equation defines, counted from 0.
    Argument(usize),
}

#[derive(Clone)]
pub enum Cause {
    /// The term has another head, or is another token.
    Shape,
    /// The term is not of the variable's sort.
    Sort(SortId),
    /// The pattern already has this other value.
    Unequal(Term),
    /// The collection lacks this key or element.
    NoKey(Term),
    /// Nothing in the collection matches the pattern.
    NoElement,
    /// The term is what is left over, where the pattern has nothing more.
    Surplus,
    /// The pattern is a condition that is false.
    False,
    /// The pattern has no value.
    Undefined(Fault),
}

/// A pattern, and the term that it should match.
#[derive(Clone)]
pub struct Goal<'r> {
    pub pattern: &'r Pattern,
    pub term: Term,
    pub site: Site,
    /// The constructor of which the term is an argument, and which one.
    pub parent: Option<(SymbolId, usize)>,
}

#[derive(Clone)]
pub struct Miss<'r> {
    pub goal: Goal<'r>,
    pub cause: Cause,
}

/// How surely a rule is about the front of a computation.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Affinity {
    #[default]
    None,
    /// It takes any item.
    Vague,
    /// It names the item's constructor or sort, or what follows the item.
    Named,
}

/// One way of laying a rule over a subject.
#[derive(Clone)]
pub struct Attempt<'r> {
    pub rule: &'r Rule,
    pub bindings: Bindings,
    pub misses: Vec<Miss<'r>>,
    /// How many of the pattern's constructors, tokens and keys fit.
    pub hits: u32,
    pub affinity: Affinity,
}

impl<'r> Attempt<'r> {
    /// Closer attempts have smaller distances.
    pub fn distance(&self) -> impl Ord + use<> {
        let in_pattern = self.misses.iter().filter(|it| !matches!(it.cause, Cause::False)).count();
        (in_pattern, self.misses.len(), std::cmp::Reverse(self.hits))
    }

    fn miss(&mut self, goal: Goal<'r>, cause: Cause) {
        self.misses.push(Miss { goal, cause });
    }
}

/// An attempt, and what it has yet to match.
#[derive(Clone)]
struct Progress<'r> {
    attempt: Attempt<'r>,
    collections: Vec<Open<'r>>,
    /// Functions on the left side, which wait for their variables.
    calls: Vec<Goal<'r>>,
}

/// Matches rules against one subject.
pub struct Matcher<'m, 'a> {
    evaluator: &'m mut Evaluator<'a>,
    signature: &'a Signature,
    /// A state, or for equations a function's call.
    subject: &'m Term,
    /// The main cell, and the content of the one that a rule must be about.
    focus: Option<(CellId, &'m Term)>,
    most_misses: usize,
    tries_left: usize,
}

impl<'m, 'a> Matcher<'m, 'a> {
    pub fn new(
        evaluator: &'m mut Evaluator<'a>,
        subject: &'m Term,
        focus: Option<(CellId, &'m Term)>,
    ) -> Matcher<'m, 'a> {
        let signature = evaluator.signature;
        Matcher { evaluator, signature, subject, focus, most_misses: 0, tries_left: 0 }
    }

    /// A match, if there is one.
    pub fn exact<'r>(&mut self, rule: &'r Rule) -> Option<Attempt<'r>> {
        self.within(rule, 0, usize::MAX)
    }

    /// The closest attempt. There is none if the rule is not about the focus.
    pub fn closest<'r>(&mut self, rule: &'r Rule) -> Option<Attempt<'r>> {
        let exact = self.exact(rule);
        exact.or_else(|| {
            [1, 2, usize::MAX].into_iter().find_map(|it| self.within(rule, it, MOST_TRIES))
        })
    }

    fn within<'r>(&mut self, rule: &'r Rule, misses: usize, tries: usize) -> Option<Attempt<'r>> {
        (self.most_misses, self.tries_left) = (misses, tries);
        let bindings = vec![None; rule.variables.len()];
        let attempt = Attempt { rule, bindings, misses: vec![], hits: 0, affinity: Affinity::None };
        let mut progress = Progress { attempt, collections: vec![], calls: vec![] };
        let goal =
            |pattern, term: &Term, site| Goal { pattern, term: term.clone(), site, parent: None };
        match &rule.left {
            Pattern::Apply(head, arguments) if *head != self.evaluator.top => {
                for (at, (pattern, term)) in
                    arguments.iter().zip(self.subject.arguments()).enumerate()
                {
                    self.fit(goal(pattern, term, Site::Argument(at)), &mut progress);
                }
            }
            state => self.fit(goal(state, self.subject, Site::Whole), &mut progress),
        }
        if let Some(cells) = &rule.configuration {
            let configuration = self.evaluator.configuration.clone();
            self.fit(goal(cells, &configuration, Site::Whole), &mut progress);
        }
        let mut best = None;
        self.search(progress, &mut best);
        best
    }

    /// Matches all of a goal that needs no search.
    fn fit<'r>(&mut self, goal: Goal<'r>, progress: &mut Progress<'r>) {
        let (signature, attempt) = (self.signature, &mut progress.attempt);
        match goal.pattern {
            Pattern::Variable(id) => {
                let sort = attempt.rule.variables[id.0 as usize].sort;
                match attempt.bindings[id.0 as usize].clone() {
                    Some(earlier) if earlier == goal.term => attempt.hits += 1,
                    Some(earlier) => attempt.miss(goal, Cause::Unequal(earlier)),
                    None if signature.is_subsort(signature.sort_of(&goal.term), sort) => {
                        attempt.bindings[id.0 as usize] = Some(goal.term);
                    }
                    None => attempt.miss(goal, Cause::Sort(sort)),
                }
            }
            Pattern::Token(..) => match self.evaluator.value(goal.pattern, &[]) {
                Ok(token) if token == goal.term => attempt.hits += 1,
                _ => attempt.miss(goal, Cause::Shape),
            },
            Pattern::Both(first, second) => {
                let before = attempt.misses.len();
                self.fit(Goal { pattern: first, ..goal.clone() }, progress);
                if progress.attempt.misses.len() == before {
                    self.fit(Goal { pattern: second, ..goal }, progress);
                }
            }
            Pattern::Sequence(items, rest) => self.sequence(goal, items, rest.as_deref(), progress),
            Pattern::Apply(symbol, arguments) => {
                if let Some(collection) = Collection::of(signature, goal.pattern) {
                    self.collection(goal, &collection, progress);
                } else if signature[*symbol].kind == SymbolKind::Function {
                    progress.calls.push(goal);
                } else if admits(signature, *symbol, &goal.term) {
                    self.arguments(&goal, *symbol, arguments, progress);
                } else {
                    attempt.miss(goal, Cause::Shape);
                }
            }
            _ => progress.calls.push(goal),
        }
    }

    fn arguments<'r>(
        &mut self,
        goal: &Goal<'r>,
        symbol: SymbolId,
        patterns: &'r [Pattern],
        progress: &mut Progress<'r>,
    ) {
        let cells = match self.signature[symbol].kind {
            SymbolKind::Cell(cell) => slot_cells(self.signature, cell),
            _ => vec![],
        };
        progress.attempt.hits += u32::from(cells.is_empty());
        for (at, (pattern, term)) in patterns.iter().zip(goal.term.arguments()).enumerate() {
            let (site, parent) = match cells.get(at) {
                Some(&cell) => (Site::Cell(cell), None),
                None => (goal.site, Some((symbol, at))),
            };
            let is_focus = |(main, content): (CellId, &Term)| {
                cells.get(at) == Some(&main) && content.word() == term.word()
            };
            if self.focus.is_some_and(is_focus) {
                let affinity = affinity(self.signature, progress.attempt.rule, pattern, term);
                progress.attempt.affinity = progress.attempt.affinity.max(affinity);
            }
            self.fit(Goal { pattern, term: term.clone(), site, parent }, progress);
        }
    }

    fn sequence<'r>(
        &mut self,
        goal: Goal<'r>,
        items: &'r [Pattern],
        rest: Option<&'r Pattern>,
        progress: &mut Progress<'r>,
    ) {
        let mut term = &goal.term;
        let inner = |pattern, term: &Term| Goal {
            pattern,
            term: term.clone(),
            site: goal.site,
            parent: None,
        };
        for pattern in items {
            let [item, tail] = term.arguments() else {
                return progress.attempt.miss(inner(pattern, term), Cause::Shape);
            };
            self.fit(inner(pattern, item), progress);
            term = tail;
        }
        match rest {
            Some(rest) => self.fit(inner(rest, term), progress),
            None if *term == Term::EMPTY_K => {}
            None if items.is_empty() => {
                progress.attempt.miss(inner(goal.pattern, term), Cause::Shape)
            }
            None => progress.attempt.miss(inner(goal.pattern, term), Cause::Surplus),
        }
    }

    /// Finishes an attempt in every way, and keeps the closest.
    fn search<'r>(&mut self, mut progress: Progress<'r>, best: &mut Option<Attempt<'r>>) {
        let has_match = best.as_ref().is_some_and(|best| best.misses.is_empty());
        let is_over = has_match || self.tries_left == 0;
        if is_over || progress.attempt.misses.len() > self.most_misses {
            return;
        }
        self.tries_left -= 1;
        if !progress.collections.is_empty() {
            return self.place_an_element(progress, best);
        }
        if self.focus.is_some() && progress.attempt.affinity == Affinity::None {
            return;
        }
        self.finish(&mut progress);
        let attempt = progress.attempt;
        let is_closer = best.as_ref().is_none_or(|best| attempt.distance() < best.distance());
        if attempt.misses.len() <= self.most_misses && is_closer {
            *best = Some(attempt);
        }
    }

    /// Evaluates what the machine would: nothing after a miss, since it may make no sense then.
    fn finish(&mut self, progress: &mut Progress) {
        let attempt = &mut progress.attempt;
        let condition = attempt.rule.condition.iter();
        let conjuncts = condition.flat_map(|condition| conjuncts(self.signature, condition));
        let tests = conjuncts.map(|pattern| {
            (Goal { pattern, term: Term::TRUE, site: Site::Whole, parent: None }, true)
        });
        for (goal, is_test) in progress.calls.drain(..).map(|goal| (goal, false)).chain(tests) {
            if !attempt.misses.is_empty() {
                return;
            }
            match self.evaluator.value(goal.pattern, &attempt.bindings) {
                Ok(value) if value == goal.term => attempt.hits += 1,
                Ok(_) if is_test => attempt.miss(goal, Cause::False),
                Ok(value) => attempt.miss(goal, Cause::Unequal(value)),
                Err(fault) => attempt.miss(goal, Cause::Undefined(fault)),
            }
        }
    }
}

fn conjuncts<'r>(signature: &Signature, condition: &'r Pattern) -> Vec<&'r Pattern> {
    match condition {
        Pattern::Apply(symbol, both)
            if matches!(signature[*symbol].hook(), Some("BOOL.and" | "BOOL.andThen")) =>
        {
            both.iter().flat_map(|part| conjuncts(signature, part)).collect()
        }
        _ => vec![condition],
    }
}

/// Whether a constructor on a left side takes a term's head.
pub fn admits(signature: &Signature, symbol: SymbolId, term: &Term) -> bool {
    symbol == term.head() || signature[symbol].overloads.contains(&term.head())
}

fn affinity(signature: &Signature, rule: &Rule, pattern: &Pattern, computation: &Term) -> Affinity {
    let names = |pattern: &Pattern, item: &Term| match bare(pattern) {
        Pattern::Apply(symbol, _) => Some(
            admits(signature, *symbol, item)
                || signature[item.head()].overloads.contains(symbol)
                || signature[signature[*symbol].sort].value == item.head(),
        ),
        Pattern::Token(sort, _) => Some(signature.sort_of(item) == *sort),
        _ => None,
    };
    let patterns = match bare(pattern) {
        Pattern::Sequence(patterns, _) => &patterns[..],
        Pattern::Variable(_) if computation.is_computation() => return Affinity::None,
        only => std::slice::from_ref(only),
    };
    let mut items = computation.items();
    let (Some(first), Some(front)) = (patterns.first(), items.next()) else {
        return Affinity::None;
    };
    let follows = |next: &Pattern| names(next, items.next().unwrap_or(&Term::EMPTY_K));
    match (names(first, front).or(patterns.get(1).and_then(follows)), bare(first)) {
        (Some(true), _) => Affinity::Named,
        (None, Pattern::Variable(id)) => match rule.variables[id.0 as usize].sort {
            SortId::KITEM => Affinity::Vague,
            sort if signature.is_subsort(signature.sort_of(front), sort) => Affinity::Named,
            _ => Affinity::None,
        },
        _ => Affinity::None,
    }
}
