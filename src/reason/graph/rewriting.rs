//! Saturation: applies the equations, the lemmas and the builtins in rounds.

use egg::Id;
use rustc_hash::FxHashSet;

use super::matching::{Miss, Question};
use super::{Bindings, Graph, Node, Reason};
use crate::reason::clause::Clause;
use crate::reason::form::{Form, Head};
use crate::reason::oracle::Oracle;
use crate::reason::unify::agrees;
use crate::term::Term;

/// The most parts of a value that is written into the graph.
const LARGEST_VALUE: usize = 1_000;
/// The most parts of a condition on which a proof is split.
const LARGEST_QUESTION: usize = 200;

/// A `simplification` rule that may be used.
pub struct Lemma<'a> {
    pub clause: Clause<'a>,
    /// Whether it holds only where its left side has a value.
    pub is_partial: bool,
}

/// Why saturation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Equal,
    /// Nothing more follows.
    Saturated,
    /// Different values became equal, so the assumptions or the lemmas are false.
    Contradiction,
    Rounds,
    Terms,
}

/// What stands in the way of an equation or a branch.
pub enum Split {
    Condition(Form),
    Variable(Form),
}

pub struct Rewriter<'r, 'a> {
    pub graph: Graph<'r>,
    oracle: &'r mut Oracle<'a>,
    lemmas: &'r [Lemma<'a>],
    /// Whether the machine evaluates calls on constants at once, and not only if they are stuck.
    is_hurried: bool,
    /// The nodes whose equation has been applied, or that have none.
    unfolded: FxHashSet<Id>,
    evaluated: FxHashSet<Id>,
    /// Each lemma that was applied, with the classes of its variables.
    used: FxHashSet<(usize, Vec<Id>)>,
    questions: Vec<Question>,
}

impl<'r, 'a> Rewriter<'r, 'a> {
    pub fn new(
        graph: Graph<'r>,
        oracle: &'r mut Oracle<'a>,
        lemmas: &'r [Lemma<'a>],
        is_hurried: bool,
    ) -> Self {
        let (unfolded, evaluated, used, questions) = Default::default();
        Rewriter { graph, oracle, lemmas, is_hurried, unfolded, evaluated, used, questions }
    }

    pub fn saturate(&mut self, goal: [Id; 2], most_rounds: usize, most_terms: usize) -> Ending {
        for round in 0..most_rounds {
            let changes = self.graph.changes;
            self.is_hurried |= round > most_rounds / 2 || self.graph.size() > most_terms / 2;
            self.graph.settle();
            self.graph.nodes.clone().into_iter().for_each(|id| self.evaluate(id, false));
            self.graph.use_builtins(Some(goal));
            if self.graph.is_contradictory() {
                return Ending::Contradiction;
            }
            if self.graph.are_equal(goal[0], goal[1]) {
                return Ending::Equal;
            }
            self.questions.clear();
            for id in self.graph.nodes.clone() {
                if self.graph.size() > most_terms {
                    return Ending::Terms;
                }
                self.unfold(id);
                self.simplify(id);
            }
            if self.graph.changes == changes {
                return Ending::Saturated;
            }
        }
        Ending::Rounds
    }

    /// Gives a node its value, if its operands have theirs.
    fn evaluate(&mut self, id: Id, is_stuck: bool) {
        let (theory, graph) = (self.graph.theory, &mut self.graph);
        let Node { head, parts } = graph.node(id).clone();
        let has_rules = head.symbol().is_some_and(|it| !theory.equations_of(it).is_empty());
        let is_due = !has_rules || is_stuck || self.is_hurried || graph.inert.contains(&id);
        if !is_due || matches!(head, Head::Variable(..) | Head::Literal(..) | Head::If) {
            return;
        }
        let values = parts.iter().map(|&part| graph.facts(part).value.clone());
        let Some(values) = values.collect::<Option<Vec<_>>>() else { return };
        if !self.evaluated.insert(id) {
            return;
        }
        let value = match has_rules {
            true => self.oracle.patiently(|oracle| oracle.apply(&head, values)),
            false => self.oracle.apply(&head, values),
        };
        let Ok(value) = value else { return };
        let write = |graph: &mut Graph, value: &Term| {
            graph.insert(&theory.form_of(value, &mut { LARGEST_VALUE })?)
        };
        let is_built = head.symbol().is_some_and(|it| theory.is_free(it));
        if !is_built && let Some(result) = write(graph, &value) {
            let shown = parts.iter().map(|&part| {
                let written = graph.facts(part).value.clone().and_then(|it| write(graph, &it));
                written.filter(|&it| graph.are_equal(it, part)).unwrap_or(part)
            });
            let shown = Vec::from_iter(shown);
            let shown = graph.add(head, shown);
            graph.unite(shown, result, "evaluation");
        }
        graph.learn(id, |facts| {
            facts.sorts = [theory.signature.sort_of(&value).index()].into_iter().collect();
            (facts.is_defined, facts.value) = (true, Some(value));
        });
    }

    /// Applies the equation that the machine would, if that is the same for all values.
    fn unfold(&mut self, id: Id) {
        let (theory, node) = (self.graph.theory, self.graph.node(id).clone());
        if node.head == Head::If {
            self.questions.push(Question::Truth(node.parts[0]));
        }
        let Some(symbol) = node.head.symbol().filter(|_| !self.unfolded.contains(&id)) else {
            return;
        };
        let (mut doubtful, mut question) = (vec![], None);
        for clause in theory.equations_of(symbol).iter().map(|&it| &theory.equations[it]) {
            let mut bindings = Bindings::new();
            match self.attempt(clause, id, &mut bindings) {
                Err(Miss::Never) => {}
                Err(Miss::Perhaps(asked)) => {
                    question = question.or(asked);
                    doubtful.push(clause);
                }
                Ok((left, condition)) => {
                    let is_first = doubtful.iter().all(|earlier| agrees(theory, earlier, clause));
                    if is_first && self.rewrite(clause, left, condition, bindings, false) {
                        self.unfolded.insert(id);
                        return;
                    }
                    doubtful.push(clause);
                    break;
                }
            }
        }
        if !doubtful.is_empty() {
            self.questions.extend(question);
            return self.evaluate(id, question.is_none());
        }
        let own = theory.equations_of(symbol);
        let is_covered = |it| theory.equations_of(it).iter().all(|index| own.contains(index));
        if theory.is_function(symbol) || theory.is_free(symbol) {
            self.unfolded.insert(id);
        } else if !theory.family(symbol).all(is_covered) {
            self.evaluate(id, true);
        } else {
            self.graph.changes += usize::from(self.graph.inert.insert(id));
            if node.parts.iter().all(|&part| self.graph.is_defined(part)) {
                self.graph.learn_defined(id);
            }
        }
    }

    /// The term that an equation's left side matches, and its true condition.
    fn attempt(
        &mut self,
        clause: &Clause,
        id: Id,
        bindings: &mut Bindings,
    ) -> Result<(Id, Option<Id>), Miss> {
        let left = self.graph.fit_parts(&clause.left, id, bindings)?;
        clause.is_exact.then_some(()).ok_or(Miss::Perhaps(None))?;
        Ok((left, self.check(clause, bindings)?))
    }

    fn check(&mut self, clause: &Clause, bindings: &Bindings) -> Result<Option<Id>, Miss> {
        let Some(condition) = &clause.condition else { return Ok(None) };
        let condition = self.graph.instantiate(condition, &mut bindings.clone());
        let condition = condition.ok_or(Miss::Perhaps(None))?;
        match self.graph.truth(condition) {
            Some(value) => value.then_some(Some(condition)).ok_or(Miss::Never),
            None => Err(Miss::Perhaps(Some(Question::Truth(condition)))),
        }
    }

    /// Joins a left side with its right, unless one of them might drop a term that has no value.
    fn rewrite(
        &mut self,
        clause: &Clause,
        left: Id,
        condition: Option<Id>,
        mut bindings: Bindings,
        is_lemma: bool,
    ) -> bool {
        let (theory, graph) = (self.graph.theory, &mut self.graph);
        let Some(right) = &clause.right else { return false };
        let is_kept =
            |name| theory.forces(right, name) && (!is_lemma || theory.forces(&clause.left, name));
        let is_safe = bindings.iter().all(|&(name, id)| graph.is_defined(id) || is_kept(name));
        let Some(right) = is_safe.then(|| graph.instantiate(right, &mut bindings)).flatten() else {
            return false;
        };
        let name = theory.show_rule(if is_lemma { "simplification" } else { "rule" }, clause.rule);
        graph.unite_because(left, right, Reason { name, condition, is_directed: true });
        true
    }

    fn simplify(&mut self, id: Id) {
        for (index, Lemma { clause, is_partial }) in self.lemmas.iter().enumerate() {
            if *is_partial && !self.graph.is_defined(id) {
                continue;
            }
            for bindings in self.graph.find_in_node(&clause.left, id, Bindings::new()) {
                let key = (index, bindings.iter().map(|it| self.graph.egraph.find(it.1)).collect());
                if self.used.contains(&key) {
                    continue;
                }
                match (
                    self.check(clause, &bindings),
                    self.graph.instantiate(&clause.left, &mut bindings.clone()),
                ) {
                    (Ok(condition), Some(left)) => {
                        let is_used = self.rewrite(clause, left, condition, bindings, true);
                        self.used.extend(is_used.then_some(key));
                    }
                    (Err(Miss::Perhaps(question)), _) => self.questions.extend(question),
                    _ => {}
                }
            }
        }
    }

    /// What the last round could not settle and cases would, the oldest first.
    pub fn splits(&self) -> impl Iterator<Item = Split> {
        let graph = &self.graph;
        self.questions.iter().filter_map(move |question| match *question {
            Question::Truth(id) => {
                let open = self.first_open(id).filter(|&it| graph.is_defined(it))?;
                graph.form(open, &mut { LARGEST_QUESTION }).map(Split::Condition)
            }
            Question::Shape(id) => {
                let mut heads = graph.members(id).into_iter().map(|it| graph.node(it).head.clone());
                let variable = heads.rfind(|head| matches!(head, Head::Variable(..)))?;
                Some(Split::Variable(variable.of([])))
            }
        })
    }

    /// The first part of a condition that is evaluated and not known.
    fn first_open(&self, id: Id) -> Option<Id> {
        let (graph, node) = (&self.graph, self.graph.node(id));
        graph.truth(id).is_none().then_some(())?;
        let mut parts = node.parts.iter().filter(|_| graph.theory.is_lazy(&node.head));
        parts.find_map(|&part| self.first_open(part)).or(Some(id))
    }
}
