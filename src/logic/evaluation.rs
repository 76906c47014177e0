//! The nodes where a formula is true, computed from its subformulas up.
//!
//! Where a part of the system is missing, each formula has two sets: where it *must* be true, and
//! where it *may* be. They enclose the truth, so whatever is decided on a part is right of the whole.
//! A set says nothing of nodes from which no fair path starts.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Builder};
use super::product::Product;
use super::structure::{Set, Structure, complement};
use super::{Formula, Temporal};
use crate::explore::{Fault, Node, Steps};

/// From which side a set encloses the truth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    Must,
    May,
}

impl Bound {
    pub fn opposite(self) -> Bound {
        if self == Bound::Must { Bound::May } else { Bound::Must }
    }
}

/// Evaluates formulas in one structure, each only once.
pub struct Evaluator<'a> {
    pub structure: &'a Structure<'a>,
    pub weak_fairness: bool,
    /// Whether nothing is missing, so that the two bounds agree.
    pub whole: bool,
    /// For each bound, the sets that a fair path meets again and again.
    fairness: [Vec<Set>; 2],
    /// For each bound, the nodes that count.
    world: [Set; 2],
    known: RefCell<FxHashMap<(Formula, Bound), Rc<Set>>>,
}

impl<'a> Evaluator<'a> {
    /// An evaluator in which every infinite path is fair.
    pub fn plain(structure: &'a Structure<'a>) -> Evaluator<'a> {
        Evaluator {
            structure,
            weak_fairness: false,
            whole: structure.is_whole(),
            fairness: [Vec::new(), Vec::new()],
            world: [structure.constant(true), structure.constant(true)],
            known: RefCell::default(),
        }
    }

    /// An evaluator under fairness. The constraints themselves are read without it.
    pub fn fair(
        structure: &'a Structure<'a>,
        constraints: &[Formula],
        weak_fairness: bool,
    ) -> Result<Evaluator<'a>, Fault> {
        let plain = Evaluator::plain(structure);
        let sets = |bound| -> Result<Vec<Set>, Fault> {
            constraints.iter().map(|each| Ok(Set::clone(&*plain.truth(each, bound)?))).collect()
        };
        let fairness = [sets(Bound::Must)?, sets(Bound::May)?];
        let mut fair = Evaluator { weak_fairness, fairness, known: RefCell::default(), ..plain };
        if !constraints.is_empty() {
            let anywhere = structure.constant(true);
            let must = fair.staying(&anywhere, Bound::Must)?.live_nodes()?;
            let may = match fair.whole {
                true => must.clone(),
                false => fair.staying(&anywhere, Bound::May)?.live_nodes()?,
            };
            fair.world = [must, may];
        }
        Ok(fair)
    }

    pub fn fairness(&self, bound: Bound) -> &[Set] {
        &self.fairness[bound as usize]
    }

    pub fn world(&self, bound: Bound) -> &Set {
        &self.world[bound as usize]
    }

    /// The fair nodes where a formula has the value `truth`.
    pub fn having(&self, formula: &Formula, truth: bool, bound: Bound) -> Result<Set, Fault> {
        let mut set = match truth {
            true => Set::clone(&*self.truth(formula, bound)?),
            false => complement(&*self.truth(formula, bound.opposite())?),
        };
        set.intersect_with(self.world(bound));
        Ok(set)
    }

    /// Where a formula is true.
    pub fn truth(&self, formula: &Formula, bound: Bound) -> Result<Rc<Set>, Fault> {
        let key = (formula.clone(), if self.whole { Bound::Must } else { bound });
        if let Some(set) = self.known.borrow().get(&key) {
            return Ok(set.clone());
        }
        self.structure.monitor.proceed()?;
        let set = Rc::new(self.compute(formula, key.1)?);
        self.known.borrow_mut().insert(key, set.clone());
        Ok(set)
    }

    fn compute(&self, formula: &Formula, bound: Bound) -> Result<Set, Fault> {
        let structure = self.structure;
        let unknown = bound == Bound::May;
        Ok(match formula {
            Formula::Path(_) => self.on_every_path(formula, bound)?,
            _ if formula.is_path() => self.on_every_path(formula, bound)?,
            Formula::Constant(value) => structure.constant(*value),
            Formula::Atom(atom) => {
                let column = structure.recording.atoms.iter().position(|each| each == atom);
                let column = &structure.graph.atoms[column.expect("every atom is recorded")];
                structure.set(|node| column.get(node as usize).copied().unwrap_or(unknown))
            }
            Formula::Deadlock => structure.set(|node| {
                structure.graph.steps.get(node as usize).map_or(unknown, |&row| row == Steps::None)
            }),
            Formula::Not(operand) => complement(&*self.truth(operand, bound.opposite())?),
            Formula::And(operands) => self.fold(operands, true, bound, Set::intersect_with)?,
            Formula::Or(operands) => self.fold(operands, false, bound, Set::union_with)?,
            Formula::All(path) => self.on_every_path(path, bound)?,
            Formula::Exists(path) => self.paths(path, true, bound)?.live_nodes()?,
            Formula::Possibly(temporal) => self.on_some_branch(temporal, true, bound)?,
            Formula::Inevitably(temporal) => {
                complement(&self.on_some_branch(temporal, false, bound.opposite())?)
            }
            Formula::Knows(kind, group, fact) => self.known_by(*kind, group, fact, bound)?,
            Formula::Enforce(coalition, goal) if self.whole => self.play(coalition, goal)?.won,
            Formula::Enforce(..) => structure.constant(unknown),
        })
    }

    fn fold(
        &self,
        operands: &[Formula],
        unit: bool,
        bound: Bound,
        combine: fn(&mut Set, &Set),
    ) -> Result<Set, Fault> {
        let mut set = self.structure.constant(unit);
        for operand in operands {
            combine(&mut set, &*self.truth(operand, bound)?);
        }
        Ok(set)
    }

    fn on_every_path(&self, path: &Formula, bound: Bound) -> Result<Set, Fault> {
        Ok(complement(&self.paths(path, false, bound.opposite())?.live_nodes()?))
    }

    /// The fair paths on which a path formula has the value `truth`.
    pub fn paths(&self, path: &Formula, truth: bool, bound: Bound) -> Result<Product<'_>, Fault> {
        let mut builder = Builder::default();
        let root =
            builder.add(path, truth, &mut |state, truth| self.having(state, truth, bound))?;
        Ok(Product::new(self, builder.finish(root, self.structure.nodes), bound))
    }

    /// The fair paths that never leave a set.
    pub fn staying(&self, within: &Set, bound: Bound) -> Result<Product<'_>, Fault> {
        self.structure.monitor.proceed()?;
        Ok(Product::new(self, Automaton::always(within.clone()), bound))
    }

    /// The kinds of path of which one shows, in CTL, that an operator can have the value `truth`.
    pub fn routes<'f>(
        &self,
        temporal: &'f Temporal,
        truth: bool,
        bound: Bound,
    ) -> Result<Vec<Route<'f>>, Fault> {
        let having = |operand| self.having(operand, truth, bound);
        let reach = |within, goal, ends| Route::Reach { within, goal, ends };
        Ok(match (temporal, truth) {
            (Temporal::Next(operand), _) => vec![Route::Step(having(operand)?, operand)],
            (Temporal::Eventually(operand), true) | (Temporal::Always(operand), false) => {
                vec![reach(self.world(bound).clone(), having(operand)?, vec![operand])]
            }
            (Temporal::Always(operand), true) | (Temporal::Eventually(operand), false) => {
                vec![Route::Stay(having(operand)?)]
            }
            (Temporal::Until(left, right), true) => {
                vec![reach(having(left)?, having(right)?, vec![right])]
            }
            (Temporal::Until(left, right), false) => {
                let waiting = having(right)?;
                let broken = &having(left)? & &waiting;
                vec![reach(waiting.clone(), broken, vec![left, right]), Route::Stay(waiting)]
            }
        })
    }

    fn on_some_branch(&self, temporal: &Temporal, truth: bool, bound: Bound) -> Result<Set, Fault> {
        let structure = self.structure;
        // A step that is missing may lead anywhere.
        let escapes = |node: Node| bound == Bound::May && structure.is_open(node);
        let mut found = structure.constant(false);
        for route in self.routes(temporal, truth, bound)? {
            found |= match route {
                Route::Step(goal, _) => structure.set(|node| {
                    let mut edges = structure.edges(node);
                    escapes(node) || edges.any(|edge| goal[structure.target(edge) as usize])
                }),
                Route::Reach { within, mut goal, .. } => {
                    goal.extend(within.ones().filter(|&node| escapes(node as Node)));
                    structure.reaching(goal, &within)?
                }
                Route::Stay(within) => self.staying(&within, bound)?.live_nodes()?,
            };
        }
        Ok(found)
    }

    /// The initial nodes where a formula certainly has the value `truth`.
    pub fn initially(&self, formula: &Formula, truth: bool) -> Result<Vec<Node>, Fault> {
        let set = self.having(formula, truth, Bound::Must)?;
        let initial = set.ones().take_while(|&node| node < self.structure.initial);
        Ok(initial.map(|node| node as Node).collect())
    }

    /// Whether a formula is certainly true in every fair initial state.
    pub fn holds(&self, formula: &Formula) -> Result<bool, Fault> {
        let doubtful = self.having(formula, false, Bound::May)?;
        Ok(self.structure.all_initial && !doubtful.contains_any_in_range(..self.structure.initial))
    }
}

/// A kind of path, with the operands that its last node gives a value to.
pub enum Route<'f> {
    /// One step into a set.
    Step(Set, &'f Formula),
    /// Finitely many steps through one set into another.
    Reach { within: Set, goal: Set, ends: Vec<&'f Formula> },
    /// A fair path inside a set.
    Stay(Set),
}
