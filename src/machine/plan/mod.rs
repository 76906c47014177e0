//! A rule as a plan: tests on places in the subject, and then an action.
//!
//! Places and tests are numbered once for all rules, so two rules that ask the same question of
//! the same subterm have the same [`TestId`], and the decision tree asks it once.

mod edit;
mod left;
mod pattern;
mod right;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use pattern::{Collection, Piece, parts};

use super::effects::{EffectTable, Effects};
use super::intrinsic::Intrinsic;
use super::native::Native;
use super::{RuleId, op::Binary};
use crate::elaborate::core::{Core, Pattern, Rule, VariableId};
use crate::term::{CollectionKind, Interned, Signature, SortId, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlaceId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TestId(u32);

/// Where a value is found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// An argument of the function, or for a step the state.
    Argument(u16),
    Configuration,
    Field(PlaceId, u16),
    /// A map's value for a known key.
    Entry(PlaceId, Expression),
    /// The current key or element of a rule's n-th scan of a map or set.
    Key(PlaceId, u16),
    /// The value beside a [`Place::Key`].
    Value(PlaceId),
    /// A list's element, counted from the end if negative.
    Element(PlaceId, i32),
    /// The variable of a `Let`.
    Local(u32),
}

/// A set of head symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Heads {
    /// A symbol and those that it overloads.
    Symbol(SymbolId),
    Sort(SortId),
    NotSort(SortId),
}

impl Heads {
    pub fn admits(self, signature: &Signature, head: SymbolId) -> bool {
        match self {
            Heads::Symbol(symbol) => symbol == head || signature[symbol].overloads.contains(&head),
            Heads::Sort(sort) => signature.is_subsort(signature[head].sort, sort),
            Heads::NotSort(sort) => !signature.is_subsort(signature[head].sort, sort),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Head(PlaceId, Heads),
    Literal(PlaceId, Interned),
    /// The map has this [`Place::Entry`].
    Lookup(PlaceId),
    /// The rest of the tests are tried for each value of this [`Place::Key`].
    Scan(PlaceId, CollectionKind),
    /// A collection has this many elements, or with `false` at least so many.
    Length(PlaceId, CollectionKind, u32, bool),
    Holds(Expression),
}

/// A question about two values, which the machine answers by a jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Less,
    Greater,
    IsKey,
    IsMember,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// A constructor that needs no normalising.
    Make(SymbolId),
    /// A symbol with equations or overloads.
    Call(SymbolId),
    /// A hook that has an instruction for its common case.
    Binary(Binary, SymbolId),
    Hook(SymbolId),
    Native(Native, SymbolId),
    Intrinsic(Intrinsic, SymbolId),
    Relation(Relation),
    IsSort(SortId),
    /// A condition and two branches.
    If,
    /// A value and a body.
    Let(PlaceId),
    Fresh,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Place(PlaceId),
    Constant(Interned),
    Apply(Operator, Vec<Expression>),
}

impl Expression {
    /// Calls `visit` for each occurrence of a place.
    pub fn places(&self, visit: &mut impl FnMut(PlaceId)) {
        match self {
            Expression::Place(place) => visit(*place),
            Expression::Constant(_) => {}
            Expression::Apply(_, operands) => {
                operands.iter().for_each(|operand| operand.places(visit))
            }
        }
    }
}

#[derive(Debug)]
pub enum Action {
    /// Give a value, and consume the arguments.
    Return(Expression),
    /// Give values to these places in turn: any [`Place::Local`]s, and then places of the state.
    Edit(Vec<(PlaceId, Expression)>),
    /// The rule cannot run, for this reason.
    Refuse(&'static str),
}

#[derive(Debug)]
pub struct Plan {
    pub rule: Option<RuleId>,
    pub priority: u32,
    /// In an order in which each test's places are known to exist.
    pub tests: Vec<TestId>,
    pub action: Action,
    /// Those of the tests.
    pub matching: Effects,
    /// Those of the action.
    pub effects: Effects,
}

impl Plan {
    /// A plan that comes from no rule, and is tried last.
    pub fn unconditional(action: Action) -> Plan {
        let none = Effects::default();
        Plan {
            rule: None,
            priority: u32::MAX,
            tests: vec![],
            action,
            matching: none,
            effects: none,
        }
    }
}

/// The numbering of places and tests, and what planning needs to know about symbols.
pub struct Planner {
    places: IndexSet<Place, FxBuildHasher>,
    tests: IndexSet<Test, FxBuildHasher>,
    pub effects: EffectTable,
    /// For each symbol, the indices of the equations that can rewrite it.
    pub equations: FxHashMap<SymbolId, Vec<usize>>,
}

/// The state of planning one rule.
struct Lowering<'a> {
    planner: &'a mut Planner,
    signature: &'a Signature,
    rule: &'a Rule,
    tests: Vec<TestId>,
    bindings: FxHashMap<VariableId, Expression>,
    /// The places of the left side's subpatterns, so that the right side need not rebuild them.
    matched: FxHashMap<&'a Pattern, PlaceId>,
    /// The place of each map entry's value, by the map's place and the entry's key.
    entries: FxHashMap<(PlaceId, &'a Pattern), PlaceId>,
    refusal: Option<&'static str>,
}

impl Planner {
    pub fn new(core: &Core) -> Planner {
        let mut equations = FxHashMap::<SymbolId, Vec<usize>>::default();
        for (index, rule) in core.equations.iter().enumerate() {
            let Pattern::Apply(head, _) = rule.left else { continue };
            let overloads = core.signature[head].overloads.iter();
            let lower = overloads.filter(|_| !pattern::is_function(&core.signature, head));
            for &symbol in lower.chain([&head]) {
                equations.entry(symbol).or_default().push(index);
            }
        }
        let effects = EffectTable::new(core);
        Planner { places: IndexSet::default(), tests: IndexSet::default(), effects, equations }
    }

    pub fn number(&mut self, place: Place) -> PlaceId {
        PlaceId(self.places.insert_full(place).0 as u32)
    }

    pub fn place(&self, id: PlaceId) -> &Place {
        &self.places[id.0 as usize]
    }

    pub fn test(&self, id: TestId) -> &Test {
        &self.tests[id.0 as usize]
    }

    fn number_test(&mut self, test: Test) -> TestId {
        TestId(self.tests.insert_full(test).0 as u32)
    }

    /// The place of the term that holds a place's value.
    pub fn parent(&self, id: PlaceId) -> Option<PlaceId> {
        match self.place(id) {
            Place::Argument(_) | Place::Configuration | Place::Local(_) => None,
            Place::Value(key) => self.parent(*key),
            Place::Field(parent, _)
            | Place::Entry(parent, _)
            | Place::Key(parent, _)
            | Place::Element(parent, _) => Some(*parent),
        }
    }

    /// Whether applying a constructor can give a term with another head.
    pub fn is_normalised(&self, signature: &Signature, symbol: SymbolId) -> bool {
        self.equations.contains_key(&symbol) || !signature[symbol].overloads.is_empty()
    }

    pub fn plan(&mut self, core: &Core, id: RuleId) -> Plan {
        let rule = &pattern::without_sequences(id.rule(core));
        let (matching, effects) = (self.effects.of_matching(rule), self.effects.of(&rule.right));
        let mut lowering = Lowering {
            planner: self,
            signature: &core.signature,
            rule,
            tests: Vec::new(),
            bindings: FxHashMap::default(),
            matched: FxHashMap::default(),
            entries: FxHashMap::default(),
            refusal: None,
        };
        lowering.left(matches!(id, RuleId::Equation(_)));
        let action = match id {
            RuleId::Equation(_) => Action::Return(lowering.expression(&rule.right)),
            RuleId::Step(_) => Action::Edit(lowering.edits()),
            RuleId::Query(_) => Action::Return(lowering.all_variables()),
        };
        let mut plan = Plan {
            rule: Some(id),
            priority: rule.priority,
            tests: lowering.tests,
            action: lowering.refusal.map_or(action, Action::Refuse),
            matching,
            effects,
        };
        if !matches!(id, RuleId::Equation(_)) && matching.has(Effects::CHOOSES | Effects::DISCARDS)
        {
            plan.tests.retain(|&test| !matches!(self.test(test), Test::Holds(_)));
            plan.action = Action::Refuse("a `requires` clause cannot choose or discard");
        }
        plan
    }

    /// What is tried when none of a constructor's equations applies: each overload, then itself.
    pub fn constructor_plans(&mut self, signature: &Signature, symbol: SymbolId) -> Vec<Plan> {
        let arity = signature[symbol].arguments.len() as u16;
        let places: Vec<_> = (0..arity).map(|index| self.number(Place::Argument(index))).collect();
        let plan = |&candidate: &SymbolId| {
            let sorts = signature[candidate].arguments.iter().zip(&signature[symbol].arguments);
            let narrower = places.iter().zip(sorts).filter(|(_, (lower, upper))| lower != upper);
            let tests = narrower.map(|(&place, (&sort, _))| Test::Head(place, Heads::Sort(sort)));
            let delegates = candidate != symbol && self.equations.contains_key(&candidate);
            let operator =
                if delegates { Operator::Call(candidate) } else { Operator::Make(candidate) };
            let operands = places.iter().copied().map(Expression::Place).collect();
            let tests = tests.map(|test| self.number_test(test)).collect();
            Plan {
                tests,
                ..Plan::unconditional(Action::Return(Expression::Apply(operator, operands)))
            }
        };
        signature[symbol].overloads.iter().chain([&symbol]).map(plan).collect()
    }
}
