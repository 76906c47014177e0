//! An e-graph of terms that may have no value.
//!
//! Two terms are in one class only if, for all values of the variables, they have the same value
//! or both have none. So a step that drops a subterm must first know that it has a value.
//!
//! Each node keeps the id under which it was added, and so stands for one particular term. Steps
//! join particular terms, which is what lets egg explain them one by one.

mod arithmetic;
mod explain;
mod laws;
mod matching;
mod meaning;
mod rewriting;

use egg::{Analysis, DidMerge, EGraph, Id, Language};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use self::explain::Link;
pub use self::rewriting::{Ending, Lemma, Rewriter, Split};
use super::form::{Form, Head, Name};
use super::theory::Theory;
use crate::term::builtins::literal;
use crate::term::{SortId, SymbolId, Term};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Node {
    head: Head,
    parts: SmallVec<[Id; 3]>,
}

impl Language for Node {
    type Discriminant = Head;

    fn discriminant(&self) -> Head {
        self.head.clone()
    }

    fn matches(&self, other: &Node) -> bool {
        self.head == other.head && self.parts.len() == other.parts.len()
    }

    fn children(&self) -> &[Id] {
        &self.parts
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.parts
    }
}

/// What is known of a class.
#[derive(Clone, Debug, PartialEq)]
struct Facts {
    /// The least sorts that its value can have.
    sorts: FixedBitSet,
    /// Whether it always has a value.
    is_defined: bool,
    value: Option<Term>,
}

struct Knowledge<'a> {
    theory: &'a Theory<'a>,
    /// The functions that are taken to have a value for all arguments.
    total: &'a FxHashSet<SymbolId>,
    is_contradictory: bool,
}

impl Analysis<Node> for Knowledge<'_> {
    type Data = Facts;

    fn make(egraph: &mut EGraph<Node, Self>, node: &Node, _: Id) -> Facts {
        let Knowledge { theory, total, .. } = egraph.analysis;
        let part = |index: usize| &egraph[node.parts[index]].data;
        let only = |sort: SortId| FixedBitSet::from_iter([sort.index()]);
        let (sorts, is_total) = match node.head {
            Head::Variable(_, sort) => (theory.range(sort), true),
            Head::Literal(sort, _) => (only(sort), true),
            Head::Apply(symbol) if theory.is_free(symbol) => {
                (theory.family(symbol).map(|it| theory.signature[it].sort.index()).collect(), true)
            }
            Head::Apply(symbol) => {
                let is_total = total.contains(&symbol) || theory.is_lazy(&node.head);
                (theory.range(theory.signature[symbol].sort), is_total)
            }
            Head::If => (&part(1).sorts | &part(2).sorts, true),
            Head::Equal | Head::IsSort(_) => (only(SortId::BOOL), true),
            Head::Append => (only(SortId::K), true),
            Head::Let(_) => unreachable!("a variable of a `Let` is replaced by its class"),
        };
        let value = match &node.head {
            Head::Literal(sort, text) => literal(theory.signature, *sort, text).ok(),
            _ => None,
        };
        let is_defined = is_total && (0..node.parts.len()).all(|index| part(index).is_defined);
        Facts { sorts, is_defined, value }
    }

    fn merge(&mut self, facts: &mut Facts, other: Facts) -> DidMerge {
        let before = facts.clone();
        facts.sorts.intersect_with(&other.sorts);
        facts.is_defined |= other.is_defined;
        facts.value = facts.value.take().or_else(|| other.value.clone());
        self.is_contradictory |= other.value.is_some() && other.value != facts.value;
        self.is_contradictory |= facts.is_defined && facts.sorts.is_clear();
        DidMerge(facts.says_more_than(&before), facts.says_more_than(&other))
    }
}

impl Facts {
    /// `other` must say no more than this.
    fn says_more_than(&self, other: &Facts) -> bool {
        self.is_defined != other.is_defined
            || self.value.is_some() != other.value.is_some()
            || !other.sorts.is_subset(&self.sorts)
    }
}

/// Why two terms are equal, with the condition that had to be true.
struct Reason {
    name: String,
    condition: Option<Id>,
    /// Whether it reads from left to right, as a rule does.
    is_directed: bool,
}

/// The classes of a clause's variables.
type Bindings = SmallVec<[(Name, Id); 4]>;

fn bound(bindings: &Bindings, name: Name) -> Option<Id> {
    bindings.iter().rev().find(|(found, _)| *found == name).map(|(_, id)| *id)
}

pub struct Graph<'a> {
    theory: &'a Theory<'a>,
    egraph: EGraph<Node, Knowledge<'a>>,
    /// The oldest of each set of congruent nodes, in order, as of the last [`Graph::settle`].
    nodes: Vec<Id>,
    /// The same by class.
    members: FxHashMap<Id, Vec<Id>>,
    /// Applications of `anywhere` symbols to which no equation applies.
    inert: FxHashSet<Id>,
    reasons: Vec<Reason>,
    /// How often anything was learnt.
    changes: usize,
}

/// Whether the builtins' laws alone show that conditions cannot all have these values.
pub fn are_contradictory(theory: &Theory, conditions: &[(Form, bool)]) -> bool {
    const ROUNDS: usize = 4;
    let total = FxHashSet::default();
    let mut graph = Graph::new(theory, &total);
    for (condition, value) in conditions {
        graph.assume(condition, *value);
    }
    for _ in 0..ROUNDS {
        let changes = graph.changes;
        graph.use_builtins(None);
        if graph.changes == changes || graph.is_contradictory() {
            break;
        }
    }
    graph.is_contradictory()
}

impl<'a> Graph<'a> {
    pub fn new(theory: &'a Theory<'a>, total: &'a FxHashSet<SymbolId>) -> Graph<'a> {
        let knowledge = Knowledge { theory, total, is_contradictory: false };
        Graph {
            theory,
            egraph: EGraph::new(knowledge).with_explanations_enabled(),
            nodes: vec![],
            members: FxHashMap::default(),
            inert: FxHashSet::default(),
            reasons: vec![],
            changes: 0,
        }
    }

    /// Adds a term, unless it has a `#let` whose value may be missing.
    pub fn insert(&mut self, form: &Form) -> Option<Id> {
        self.instantiate(form, &mut Bindings::new())
    }

    /// Takes a condition to have a value. Says whether it could be added.
    pub fn assume(&mut self, condition: &Form, value: bool) -> bool {
        let (id, value) = (self.insert(condition), self.add(Head::truth(value), []));
        id.map(|id| self.unite(id, value, "the assumption")).is_some()
    }

    fn is_contradictory(&self) -> bool {
        self.egraph.analysis.is_contradictory
    }

    /// How many terms it holds.
    pub fn size(&self) -> usize {
        self.egraph.nodes().len()
    }

    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.egraph.nodes().iter().filter_map(|node| node.head.symbol())
    }

    /// One round of all that needs no rule of the definition.
    fn use_builtins(&mut self, goal: Option<[Id; 2]>) {
        self.settle();
        self.apply_laws();
        self.settle();
        self.decide(goal);
        self.settle();
    }

    /// Restores congruence, and lists the nodes anew.
    fn settle(&mut self) {
        self.egraph.rebuild();
        self.nodes.clear();
        self.members.clear();
        let mut seen = FxHashSet::default();
        for (index, node) in self.egraph.nodes().iter().enumerate() {
            if seen.insert(node.clone().map_children(|part| self.egraph.find(part))) {
                self.nodes.push(index.into());
                self.members.entry(self.egraph.find(index.into())).or_default().push(index.into());
            }
        }
    }

    fn node(&self, id: Id) -> &Node {
        self.egraph.id_to_node(id)
    }

    /// Some nodes of a class: all that it had at the last [`Graph::settle`], unless it has grown.
    fn members(&self, id: Id) -> Vec<Id> {
        self.members.get(&self.egraph.find(id)).cloned().unwrap_or_else(|| vec![id])
    }

    fn facts(&self, id: Id) -> &Facts {
        &self.egraph[id].data
    }

    fn is_defined(&self, id: Id) -> bool {
        self.facts(id).is_defined
    }

    fn truth(&self, id: Id) -> Option<bool> {
        let value = self.facts(id).value.as_ref();
        value.filter(|it| it.head() == SymbolId::BOOL).map(Term::is_true)
    }

    /// Whether a class's value is sure to be of a sort, or sure not to be.
    fn has_sort(&self, id: Id, sort: SortId) -> Option<bool> {
        let (sorts, below) = (&self.facts(id).sorts, self.theory.below(sort));
        sorts.is_subset(below).then_some(true).or(sorts.is_disjoint(below).then_some(false))
    }

    fn are_equal(&self, first: Id, second: Id) -> bool {
        self.egraph.find(first) == self.egraph.find(second)
    }

    fn add(&mut self, head: Head, parts: impl IntoIterator<Item = Id>) -> Id {
        let classes = self.egraph.number_of_classes();
        let id = self.egraph.add_uncanonical(Node { head, parts: parts.into_iter().collect() });
        self.changes += self.egraph.number_of_classes() - classes;
        id
    }

    fn instantiate(&mut self, form: &Form, bindings: &mut Bindings) -> Option<Id> {
        match (&form.head, &form.parts[..]) {
            (&Head::Variable(name, _), _) => {
                Some(bound(bindings, name).unwrap_or_else(|| self.add(form.head.clone(), [])))
            }
            (&Head::Let(name), [value, body]) => {
                let value = self.instantiate(value, bindings)?;
                (self.is_defined(value) || self.theory.forces(body, name)).then_some(())?;
                bindings.push((name, value));
                self.instantiate(body, bindings)
            }
            (head, parts) => {
                let parts = parts.iter().map(|part| self.instantiate(part, bindings));
                let parts: Vec<Id> = parts.collect::<Option<_>>()?;
                Some(self.add(head.clone(), parts))
            }
        }
    }

    /// Joins two terms by a law that holds in both directions.
    fn unite(&mut self, first: Id, second: Id, law: &str) {
        if !self.are_equal(first, second) {
            let reason = Reason { name: law.into(), condition: None, is_directed: false };
            self.unite_because(first, second, reason);
        }
    }

    fn unite_because(&mut self, from: Id, to: Id, reason: Reason) {
        // egg keeps a name for each step, so the name is the reason's number.
        let is_new = self.egraph.union_trusted(from, to, self.reasons.len().to_string());
        self.reasons.push(reason);
        self.changes += usize::from(is_new);
    }

    /// Adds to what is known of a class.
    fn learn(&mut self, id: Id, change: impl FnOnce(&mut Facts)) {
        let (mut facts, mut more) = (self.facts(id).clone(), self.facts(id).clone());
        change(&mut more);
        if self.egraph.analysis.merge(&mut facts, more).0 {
            self.egraph.set_analysis_data(id, facts);
            self.changes += 1;
        }
    }

    fn learn_defined(&mut self, id: Id) {
        if !self.is_defined(id) {
            self.learn(id, |facts| facts.is_defined = true);
        }
    }
}
