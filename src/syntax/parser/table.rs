//! A grammar indexed for the chart parser.
//!
//! Subsorts and priorities take no parsing steps. Each argument of a rule is a *goal*: the set of
//! rules that may stand there. Those sets are made on first use, so a table is cheap to build.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::order::{Category, Order};
use super::scanner::{Kind, Token};
use crate::source::Span;
use crate::term::SymbolId;

/// What priorities call a rule: its symbol, or after all of those one of K's own constructs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Label(u32);

impl Label {
    pub const NONE: Label = Label(1 << 16);
    /// Stands for every rule that ends in an argument.
    pub const OPEN: Label = Label(Label::NONE.0 + 1);
    pub const REWRITE: Label = Label(Label::NONE.0 + 2);
    pub const SEQUENCE: Label = Label(Label::NONE.0 + 3);
    pub const LET: Label = Label(Label::NONE.0 + 4);
    pub const CELLS: Label = Label(Label::NONE.0 + 5);
    pub const MATCHES: Label = Label(Label::NONE.0 + 6);
    pub const AS: Label = Label(Label::NONE.0 + 7);
    pub const AND: Label = Label(Label::NONE.0 + 8);
    pub const OR: Label = Label(Label::NONE.0 + 9);
    pub const IMPLIES: Label = Label(Label::NONE.0 + 10);
    pub const QUANTIFIER: Label = Label(Label::NONE.0 + 11);
    pub const UNIT: Label = Label(Label::NONE.0 + 12);

    pub fn of(symbol: SymbolId) -> Label {
        Label(symbol.0.into())
    }

    pub fn symbol(self) -> Option<SymbolId> {
        self.0.try_into().ok().map(SymbolId)
    }
}

/// One piece of a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Token(Kind),
    /// A phrase of this category or a lower one, whose rule has none of these labels.
    Phrase(Category, Vec<Label>),
}

/// How a rule fares against another reading of the same text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Favour {
    Avoid,
    Neutral,
    Prefer,
}

/// A production as the parser sees it.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub category: Category,
    /// Whether it stands only where its own category is asked for, and not a higher one.
    pub exact: bool,
    pub label: Label,
    pub slots: Vec<Slot>,
    pub favour: Favour,
    /// Where it was declared.
    pub span: Span,
}

impl Rule {
    pub fn new(category: Category, slots: Vec<Slot>) -> Rule {
        let (label, favour) = (Label::NONE, Favour::Neutral);
        Rule { category, exact: false, label, slots, favour, span: Span::NOWHERE }
    }

    pub fn is_open(&self) -> bool {
        matches!(self.slots.last(), Some(Slot::Phrase(..)))
    }
}

pub(super) type RuleId = u32;
pub(super) type GoalId = u32;
/// A place in a rule: before one of its slots, or at its end. A rule's places are consecutive.
pub(super) type DotId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Next {
    Token(Kind),
    Goal(GoalId),
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Dot {
    pub rule: RuleId,
    pub next: Next,
}

struct Goal {
    category: Category,
    excluded: Vec<Label>,
    admitted: OnceLock<FixedBitSet>,
    /// The rules that can begin where it begins.
    predicted: OnceLock<FixedBitSet>,
}

pub(super) struct Table {
    pub rules: Vec<Rule>,
    pub order: Order,
    dots: Vec<Dot>,
    first_dots: Vec<DotId>,
    /// The first are the categories, with nothing excluded.
    goals: Vec<Goal>,
    by_category: Vec<Vec<RuleId>>,
    by_label: FxHashMap<Label, Vec<RuleId>>,
    /// For each category, the rules with the shallowest derivations of the empty text.
    empty: Vec<Vec<RuleId>>,
    /// For each kind, the places before it that can be at the start of their rule's text.
    token_starts: Vec<Vec<DotId>>,
    /// The same for places before a phrase, by the kind that must follow the phrase.
    phrase_starts: Vec<Vec<DotId>>,
    /// Those where no one kind must follow.
    loose_starts: Vec<DotId>,
    /// For each rule, the loose starts that admit it.
    loose_parents: Vec<OnceLock<Vec<DotId>>>,
}

impl Table {
    pub fn new(rules: Vec<Rule>, order: Order, categories: usize, kinds: usize) -> Table {
        let plain = (0..categories as u32).map(|index| (Category(index), &[][..]));
        let mut goals: IndexSet<(Category, &[Label]), FxBuildHasher> = plain.collect();
        let (mut dots, mut first_dots) = (vec![], vec![]);
        let mut by_category = vec![vec![]; categories];
        let mut by_label: FxHashMap<Label, Vec<RuleId>> = FxHashMap::default();
        for (id, rule) in (0..).zip(&rules) {
            first_dots.push(dots.len() as DotId);
            for slot in &rule.slots {
                let next = match slot {
                    Slot::Token(kind) => Next::Token(*kind),
                    Slot::Phrase(category, excluded) => {
                        Next::Goal(goals.insert_full((*category, excluded)).0 as GoalId)
                    }
                };
                dots.push(Dot { rule: id, next });
            }
            dots.push(Dot { rule: id, next: Next::End });
            by_category[rule.category.index()].push(id);
            by_label.entry(rule.label).or_default().push(id);
            if rule.is_open() {
                by_label.entry(Label::OPEN).or_default().push(id);
            }
        }
        let goal = |(category, excluded): (Category, &[Label])| Goal {
            category,
            excluded: excluded.to_vec(),
            admitted: OnceLock::new(),
            predicted: OnceLock::new(),
        };
        let mut table = Table {
            goals: goals.into_iter().map(goal).collect(),
            empty: empty_rules(&rules, &order, categories),
            loose_parents: vec![OnceLock::new(); rules.len()],
            token_starts: vec![vec![]; kinds],
            phrase_starts: vec![vec![]; kinds],
            loose_starts: vec![],
            rules,
            order,
            dots,
            first_dots,
            by_category,
            by_label,
        };
        table.index_starts();
        table
    }

    /// The same rules under another order.
    pub fn reordered(&self, order: Order) -> Table {
        Table::new(self.rules.clone(), order, self.by_category.len(), self.token_starts.len())
    }

    /// This table, but with the rules that need a token which is not among some made impossible.
    pub fn restricted(&self, tokens: &[Token]) -> Table {
        let present: FixedBitSet = tokens.iter().map(|token| token.kind.index()).collect();
        let is_missing =
            |slot: &Slot| matches!(slot, Slot::Token(kind) if !present.contains(kind.index()));
        let keep = |rule: &Rule| match rule.slots.iter().find(|slot| is_missing(slot)) {
            Some(missing) => Rule::new(rule.category, vec![missing.clone()]),
            None => rule.clone(),
        };
        let rules = self.rules.iter().map(keep).collect();
        Table::new(rules, self.order.clone(), self.by_category.len(), self.token_starts.len())
    }

    /// Works out now what a rule's first argument predicts, for other goals to build on.
    pub fn foresee(&self, rule: RuleId) {
        if let Next::Goal(goal) = self.dot(self.first_dot(rule)).next {
            self.predicts(goal, rule);
        }
    }

    fn index_starts(&mut self) {
        let rules = 0..self.rules.len() as RuleId;
        for dot in rules.flat_map(|rule| self.starts(rule)).collect::<Vec<_>>() {
            match (self.dot(dot).next, self.dot(dot + 1).next) {
                (Next::Token(kind), _) => self.token_starts[kind.index()].push(dot),
                (_, Next::Token(kind)) => self.phrase_starts[kind.index()].push(dot),
                _ => self.loose_starts.push(dot),
            }
        }
    }

    /// The places before a slot of a rule that only empty text need precede.
    fn starts(&self, rule: RuleId) -> impl Iterator<Item = DotId> {
        let after = |&dot: &DotId| match self.dot(dot).next {
            Next::Goal(goal) if self.is_nullable(goal) => Some(dot + 1),
            _ => None,
        };
        std::iter::successors(Some(self.first_dot(rule)), after)
            .filter(|&dot| self.dot(dot).next != Next::End)
    }

    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule as usize]
    }

    pub fn dot(&self, dot: DotId) -> Dot {
        self.dots[dot as usize]
    }

    pub fn first_dot(&self, rule: RuleId) -> DotId {
        self.first_dots[rule as usize]
    }

    pub fn kinds(&self) -> impl ExactSizeIterator<Item = Kind> + use<> {
        (0..self.token_starts.len() as u32).map(Kind)
    }

    pub fn category(&self, goal: GoalId) -> Category {
        self.goals[goal as usize].category
    }

    pub fn empty_rules(&self, goal: GoalId) -> &[RuleId] {
        &self.empty[self.category(goal).index()]
    }

    pub fn is_nullable(&self, goal: GoalId) -> bool {
        !self.empty_rules(goal).is_empty()
    }

    pub fn token_starts(&self, kind: Kind) -> &[DotId] {
        &self.token_starts[kind.index()]
    }

    pub fn phrase_starts(&self, following: Kind) -> &[DotId] {
        &self.phrase_starts[following.index()]
    }

    pub fn loose_parents(&self, rule: RuleId) -> &[DotId] {
        self.loose_parents[rule as usize].get_or_init(|| {
            self.loose_starts.iter().copied().filter(|&dot| self.admits_at(dot, rule)).collect()
        })
    }

    pub fn admits(&self, goal: GoalId, rule: RuleId) -> bool {
        self.admitted(goal).contains(rule as usize)
    }

    pub fn admits_at(&self, dot: DotId, rule: RuleId) -> bool {
        matches!(self.dot(dot).next, Next::Goal(goal) if self.admits(goal, rule))
    }

    /// Whether a phrase for a goal can begin with a token.
    pub fn begins(&self, goal: GoalId, kind: Kind) -> bool {
        self.token_starts(kind).iter().any(|&dot| self.predicts(goal, self.dot(dot).rule))
    }

    pub fn predicts(&self, goal: GoalId, rule: RuleId) -> bool {
        let predicted = &self.goals[goal as usize].predicted;
        predicted.get_or_init(|| self.predict(goal)).contains(rule as usize)
    }

    fn admitted(&self, id: GoalId) -> &FixedBitSet {
        let goal = &self.goals[id as usize];
        goal.admitted.get_or_init(|| {
            if goal.excluded.is_empty() {
                return self.rules_below(goal.category);
            }
            let mut admitted = self.admitted(goal.category.0).clone();
            let excluded = goal.excluded.iter().filter_map(|label| self.by_label.get(label));
            excluded.flatten().for_each(|&rule| admitted.remove(rule as usize));
            admitted
        })
    }

    fn rules_below(&self, category: Category) -> FixedBitSet {
        let mut admitted = FixedBitSet::with_capacity(self.rules.len());
        for lower in self.order.below(category).ones() {
            for &rule in &self.by_category[lower] {
                admitted.set(rule as usize, lower == category.index() || !self.rule(rule).exact);
            }
        }
        admitted
    }

    fn predict(&self, start: GoalId) -> FixedBitSet {
        let mut predicted = FixedBitSet::with_capacity(self.rules.len());
        let mut seen = FixedBitSet::with_capacity(self.goals.len());
        let mut pending = vec![start];
        while let Some(goal) = pending.pop() {
            let mut fresh = self.admitted(goal).clone();
            fresh.difference_with(&predicted);
            for rule in fresh.ones() {
                if predicted.put(rule) {
                    continue;
                }
                for dot in self.starts(rule as RuleId) {
                    let Next::Goal(first) = self.dot(dot).next else { continue };
                    match self.goals[first as usize].predicted.get() {
                        _ if seen.put(first as usize) => {}
                        Some(known) => predicted.union_with(known),
                        None => pending.push(first),
                    }
                }
            }
        }
        predicted
    }
}

/// Finds them level by level, so that no derivation of the empty text is cyclic.
fn empty_rules(rules: &[Rule], order: &Order, categories: usize) -> Vec<Vec<RuleId>> {
    let mut empty: Vec<Vec<RuleId>> = vec![vec![]; categories];
    let mut pending: Vec<_> = (0..).zip(rules).collect();
    loop {
        let is_nullable = |slot: &Slot| match slot {
            Slot::Phrase(category, _) => !empty[category.index()].is_empty(),
            Slot::Token(_) => false,
        };
        let (level, rest): (Vec<_>, _) =
            pending.into_iter().partition(|(_, rule)| rule.slots.iter().all(is_nullable));
        if level.is_empty() {
            return empty;
        }
        pending = rest;
        for (upper, found) in (0..).map(Category).zip(&mut empty) {
            let fits = |rule: &Rule| {
                rule.category == upper || (!rule.exact && order.holds(rule.category, upper))
            };
            if found.is_empty() {
                found.extend(level.iter().filter(|(_, rule)| fits(rule)).map(|(id, _)| id));
            }
        }
    }
}
