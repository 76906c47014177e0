//! A left side and its condition as a sequence of tests.
//!
//! Constructors come first, since they bind variables for nothing. A map or set element whose key
//! is then known is looked up, and only where none is does the rule scan a collection.

use super::pattern::{Collection, Piece, any_variable, is_function};
use super::right::{not, relation};
use super::{Expression, Heads, Lowering, Operator, Place, PlaceId, Relation, Test};
use crate::elaborate::core::{Pattern, VariableId};
use crate::machine::native::Native;
use crate::term::{CollectionKind, SortId, SymbolId, Term};

/// A map or set pattern whose elements are not all placed yet.
struct Unordered<'a> {
    place: PlaceId,
    kind: CollectionKind,
    symbol: SymbolId,
    elements: Vec<(&'a Pattern, Option<&'a Pattern>)>,
    rest: Option<&'a Pattern>,
    /// The keys of the elements that are placed.
    keys: Vec<Expression>,
    scans: u16,
}

/// What has to wait for variables that are bound elsewhere.
#[derive(Default)]
struct Waiting<'a> {
    collections: Vec<Unordered<'a>>,
    calls: Vec<(PlaceId, &'a Pattern)>,
}

impl<'a> Lowering<'a> {
    pub(super) fn left(&mut self, is_equation: bool) {
        let mut waiting = Waiting::default();
        let rule = self.rule;
        if is_equation {
            let Pattern::Apply(symbol, arguments) = &rule.left else { return };
            for (index, argument) in arguments.iter().enumerate() {
                let place = self.planner.number(Place::Argument(index as u16));
                self.pattern(
                    argument,
                    place,
                    self.signature[*symbol].arguments[index],
                    &mut waiting,
                );
            }
        } else {
            let state = self.planner.number(Place::Argument(0));
            self.pattern(&rule.left, state, SortId::KITEM, &mut waiting);
        }
        if let Some(pattern) = &rule.configuration {
            let configuration = self.planner.number(Place::Configuration);
            self.pattern(pattern, configuration, SortId::KITEM, &mut waiting);
        }
        while self.place_an_element(&mut waiting) {}
        for (place, call) in waiting.calls {
            let value = self.expression(call);
            self.require(relation(Relation::Equal, Expression::Place(place), value));
        }
        if let Some(condition) = &rule.condition {
            let condition = self.expression(condition);
            self.require(condition);
        }
    }

    fn add(&mut self, test: Test) {
        let test = self.planner.number_test(test);
        self.tests.push(test);
    }

    /// Adds a condition. Sort tests among its conjuncts go into the decision tree.
    fn require(&mut self, condition: Expression) {
        let is = |expression: &Expression, value| {
            *expression == Expression::Constant(Term::bool(value).intern())
        };
        let sort_test = |expression: &Expression| match expression {
            Expression::Apply(Operator::IsSort(sort), operands) => match operands[0] {
                Expression::Place(place) => Some((place, *sort)),
                _ => None,
            },
            _ => None,
        };
        if let Some((place, sort)) = sort_test(&condition) {
            return self.add(Test::Head(place, Heads::Sort(sort)));
        }
        if let Expression::Apply(Operator::If, operands) = &condition {
            let [test, yes, no] = &operands[..] else { return };
            if is(no, false) {
                self.require(test.clone());
                return self.require(yes.clone());
            }
            if let Some((place, sort)) = sort_test(test).filter(|_| is(yes, false)) {
                self.add(Test::Head(place, Heads::NotSort(sort)));
                return self.require(no.clone());
            }
        }
        if !is(&condition, true) {
            self.add(Test::Holds(condition));
        }
    }

    /// Matches a pattern against a place that is known to hold a term of sort `known`.
    fn pattern(
        &mut self,
        pattern: &'a Pattern,
        place: PlaceId,
        known: SortId,
        waiting: &mut Waiting<'a>,
    ) {
        let signature = self.signature;
        match pattern {
            Pattern::Variable(variable) => {
                let sort = self.rule.variables[variable.0 as usize].sort;
                if !self.bindings.contains_key(variable) && !signature.is_subsort(known, sort) {
                    self.add(Test::Head(place, Heads::Sort(sort)));
                }
                self.bind(*variable, Expression::Place(place));
            }
            Pattern::Token(..) => {
                if let Expression::Constant(value) = self.expression(pattern) {
                    self.add(Test::Literal(place, value));
                }
            }
            Pattern::Both(first, second) => {
                self.pattern(first, place, known, waiting);
                self.pattern(second, place, known, waiting);
            }
            Pattern::Apply(symbol, arguments) => {
                if let Some(collection) = Collection::of(signature, pattern) {
                    if known != signature[*symbol].sort {
                        self.add(Test::Head(place, Heads::Symbol(collection.head(signature))));
                    }
                    self.collection(&collection, place, waiting);
                } else if is_function(signature, *symbol) {
                    return waiting.calls.push((place, pattern));
                } else {
                    self.add(Test::Head(place, Heads::Symbol(*symbol)));
                    for (index, argument) in arguments.iter().enumerate() {
                        let field = self.planner.number(Place::Field(place, index as u16));
                        self.pattern(argument, field, signature[*symbol].arguments[index], waiting);
                    }
                }
                if !arguments.is_empty() {
                    self.matched.entry(pattern).or_insert(place);
                }
            }
            _ => waiting.calls.push((place, pattern)),
        }
    }

    fn bind(&mut self, variable: VariableId, value: Expression) {
        match self.bindings.get(&variable) {
            Some(bound) => self.require(relation(Relation::Equal, bound.clone(), value)),
            None => drop(self.bindings.insert(variable, value)),
        }
    }

    /// Matches what is left of a collection, which is only built if something uses it.
    fn rest(&mut self, pattern: &Pattern, value: Expression) {
        match pattern {
            Pattern::Variable(variable) => self.bind(*variable, value),
            Pattern::Both(first, second) => {
                self.rest(first, value.clone());
                self.rest(second, value);
            }
            _ => {
                let expected = self.expression(pattern);
                self.require(relation(Relation::Equal, expected, value));
            }
        }
    }

    fn collection(
        &mut self,
        collection: &Collection<'a>,
        place: PlaceId,
        waiting: &mut Waiting<'a>,
    ) {
        let (kind, symbol, rests) = (collection.kind, collection.symbol, collection.rests());
        let elements: Vec<_> = collection.elements().collect();
        if rests.len() > 1 {
            self.refusal =
                Some("a collection pattern can have only one variable for its other elements");
        }
        if rests.is_empty() || kind == CollectionKind::List {
            self.add(Test::Length(place, kind, elements.len() as u32, rests.is_empty()));
        }
        let rest = rests.first().copied();
        if kind != CollectionKind::List {
            let keys = Vec::new();
            return waiting.collections.push(Unordered {
                place,
                kind,
                symbol,
                elements,
                rest,
                keys,
                scans: 0,
            });
        }
        let is_element = |piece: &&Piece| matches!(piece, Piece::Element(..));
        let (front, all) =
            (collection.pieces.iter().take_while(is_element).count(), elements.len());
        for (index, (element, _)) in elements.into_iter().enumerate() {
            let from_end = if index < front { 0 } else { all as i32 };
            let at = self.planner.number(Place::Element(place, index as i32 - from_end));
            self.pattern(element, at, SortId::KITEM, waiting);
        }
        if let Some(rest) = rest {
            let [front, back] = [front, all - front]
                .map(|count| Expression::Constant(Term::int(count as i64).intern()));
            let operands = vec![Expression::Place(place), front, back];
            self.rest(
                rest,
                Expression::Apply(Operator::Native(Native::ListTrim, symbol), operands),
            );
        }
    }

    /// Finishes a collection, or places one element. Gives `false` if there is nothing left to do.
    fn place_an_element(&mut self, waiting: &mut Waiting<'a>) -> bool {
        if let Some(index) = waiting.collections.iter().position(|open| open.elements.is_empty()) {
            let Unordered { place, kind, symbol, rest, keys, .. } =
                waiting.collections.remove(index);
            let remove =
                if kind == CollectionKind::Map { Native::MapRemove } else { Native::SetRemove };
            let without =
                |rest, key| Expression::Apply(Operator::Native(remove, symbol), vec![rest, key]);
            if let Some(rest) = rest {
                self.rest(rest, keys.into_iter().fold(Expression::Place(place), without));
            }
            return true;
        }
        let Some((index, element)) = self.best_element(waiting) else { return false };
        let open = &mut waiting.collections[index];
        let (key, value) = open.elements.remove(element);
        let (place, kind, is_known) = (open.place, open.kind, self.is_known(key));
        let (found, holder) = if is_known {
            let found = self.expression(key);
            let entry = self.planner.number(Place::Entry(place, found.clone()));
            self.add(match kind {
                CollectionKind::Map => Test::Lookup(entry),
                _ => Test::Holds(relation(
                    Relation::IsMember,
                    found.clone(),
                    Expression::Place(place),
                )),
            });
            (found, entry)
        } else {
            let current = self.planner.number(Place::Key(place, open.scans));
            open.scans += 1;
            self.add(Test::Scan(current, kind));
            (Expression::Place(current), self.planner.number(Place::Value(current)))
        };
        for earlier in open.keys.clone() {
            self.require(not(relation(Relation::Equal, earlier, found.clone())));
        }
        open.keys.push(found.clone());
        self.entries.insert((place, key), holder);
        if let (false, Expression::Place(current)) = (is_known, found) {
            self.pattern(key, current, SortId::KITEM, waiting);
        }
        if let Some(value) = value {
            self.pattern(value, holder, SortId::KITEM, waiting);
        }
        true
    }

    fn is_known(&self, key: &Pattern) -> bool {
        fn has_alias(pattern: &Pattern) -> bool {
            matches!(pattern, Pattern::Both(..)) || super::parts(pattern).any(has_alias)
        }
        !any_variable(key, &|variable| !self.bindings.contains_key(&variable)) && !has_alias(key)
    }

    /// The element to place next: one with a known key, else one whose key no other element's
    /// value would tell, and of those one whose own value says most.
    fn best_element(&self, waiting: &Waiting<'a>) -> Option<(usize, usize)> {
        let all = || {
            let collections = waiting.collections.iter().enumerate();
            collections.flat_map(|(index, open)| {
                open.elements.iter().enumerate().map(move |(at, element)| ((index, at), element))
            })
        };
        let cost = |position: (usize, usize), key: &Pattern, value: Option<&Pattern>| {
            let told_elsewhere = |variable| {
                let mut values = all()
                    .filter(|(other, _)| *other != position)
                    .filter_map(|(_, element)| element.1);
                !self.bindings.contains_key(&variable)
                    && values.any(|value| any_variable(value, &|inner| inner == variable))
            };
            let is_selective = value.is_some_and(|value| !matches!(value, Pattern::Variable(_)));
            (!self.is_known(key), any_variable(key, &told_elsewhere), !is_selective)
        };
        all()
            .min_by_key(|(position, (key, value))| cost(*position, key, *value))
            .map(|(position, _)| position)
    }
}
