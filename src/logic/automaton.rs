//! Path formulas as generalised Büchi automata, by the tableau construction.
//!
//! A state is a set of obligations. Its moves are worked out only for the letters that the system
//! shows it, so the automaton is never larger than the product needs.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::structure::Set;
use super::{Formula, Temporal};
use crate::explore::{Fault, Monitor, Node};

/// A subformula, by its index.
pub type Obligation = usize;

/// A path formula in negation normal form.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    /// The current node is in the set with this index.
    Literal(usize),
    And(Vec<Obligation>),
    Or(Vec<Obligation>),
    Next(Obligation),
    Until(Obligation, Obligation),
    /// The second is true up to and including the first time that the first is.
    Release(Obligation, Obligation),
}

/// Gives the nodes where a state formula has a value.
type Having<'a> = dyn FnMut(&Formula, bool) -> Result<Set, Fault> + 'a;

/// Collects the subformulas of an automaton.
#[derive(Default)]
pub struct Builder {
    shapes: IndexSet<Shape, FxBuildHasher>,
    literals: IndexSet<Set, FxBuildHasher>,
}

impl Builder {
    /// The obligation that a path formula has the value `truth`.
    pub fn add(
        &mut self,
        path: &Formula,
        truth: bool,
        having: &mut Having,
    ) -> Result<Obligation, Fault> {
        let shape = match path {
            Formula::Path(temporal) => self.temporal(temporal, truth, having)?,
            Formula::Not(operand) if path.is_path() => return self.add(operand, !truth, having),
            Formula::And(operands) | Formula::Or(operands) if path.is_path() => {
                let each = operands.iter().map(|operand| self.add(operand, truth, having));
                let each = each.collect::<Result<_, _>>()?;
                if matches!(path, Formula::And(_)) == truth {
                    Shape::And(each)
                } else {
                    Shape::Or(each)
                }
            }
            state => self.literal(having(state, truth)?),
        };
        Ok(self.intern(shape))
    }

    fn temporal(
        &mut self,
        temporal: &Temporal,
        truth: bool,
        having: &mut Having,
    ) -> Result<Shape, Fault> {
        let mut add = |operand| self.add(operand, truth, having);
        Ok(match (temporal, truth) {
            (Temporal::Next(operand), _) => Shape::Next(add(operand)?),
            (Temporal::Until(left, right), true) => Shape::Until(add(left)?, add(right)?),
            (Temporal::Until(left, right), false) => Shape::Release(add(left)?, add(right)?),
            (Temporal::Eventually(operand), true) | (Temporal::Always(operand), false) => {
                let goal = add(operand)?;
                Shape::Until(self.intern(Shape::And(Vec::new())), goal)
            }
            (Temporal::Always(operand), true) | (Temporal::Eventually(operand), false) => {
                let kept = add(operand)?;
                self.always(kept)
            }
        })
    }

    fn always(&mut self, kept: Obligation) -> Shape {
        Shape::Release(self.intern(Shape::Or(Vec::new())), kept)
    }

    fn literal(&mut self, nodes: Set) -> Shape {
        Shape::Literal(self.literals.insert_full(nodes).0)
    }

    fn intern(&mut self, shape: Shape) -> Obligation {
        self.shapes.insert_full(shape).0
    }

    /// The automaton of one obligation, for a graph of so many nodes.
    pub fn finish(self, root: Obligation, nodes: usize) -> Automaton {
        let mut letters = vec![0u32; nodes];
        let mut count = 1;
        for literal in &self.literals {
            let mut split = vec![[u32::MAX; 2]; count as usize];
            count = 0;
            for (node, letter) in letters.iter_mut().enumerate() {
                let refined = &mut split[*letter as usize][usize::from(literal[node])];
                if *refined == u32::MAX {
                    (*refined, count) = (count, count + 1);
                }
                *letter = *refined;
            }
        }
        let states = [vec![root]].into_iter().collect();
        Automaton { parts: self, letters, states, table: FxHashMap::default(), moves: Vec::new() }
    }
}

/// One way to meet a state's obligations in the current node.
pub struct Move {
    /// The state that has what is left.
    pub next: u32,
    /// The untils whose goal it puts off. An accepting run puts none off for ever.
    pub postponed: Vec<Obligation>,
}

/// A move before its state is numbered. Both lists are sorted.
#[derive(Clone, Default)]
struct Way {
    next: Vec<Obligation>,
    postponed: Vec<Obligation>,
}

/// An automaton that reads nodes. Its initial state is 0.
pub struct Automaton {
    parts: Builder,
    /// Nodes that are in the same literals have the same letter.
    letters: Vec<u32>,
    states: IndexSet<Vec<Obligation>, FxBuildHasher>,
    table: FxHashMap<(u32, u32), Range<u32>>,
    /// All the moves worked out so far.
    pub moves: Vec<Move>,
}

impl Automaton {
    /// The automaton of the paths that stay in a set.
    pub fn always(within: Set) -> Automaton {
        let mut builder = Builder::default();
        let nodes = within.len();
        let literal = builder.literal(within);
        let kept = builder.intern(literal);
        let always = builder.always(kept);
        let root = builder.intern(always);
        builder.finish(root, nodes)
    }

    /// How many states it has so far.
    pub fn states(&self) -> usize {
        self.states.len()
    }

    /// Whether a state accepts every path.
    pub fn is_met(&self, state: u32) -> bool {
        self.states[state as usize].is_empty()
    }

    /// The indices of the moves of a state in a node, once they are worked out.
    pub fn known_moves(&self, state: u32, node: Node) -> Option<Range<u32>> {
        self.table.get(&(state, self.letters[node as usize])).cloned()
    }

    /// The indices of the moves of a state in a node.
    pub fn moves_of(
        &mut self,
        state: u32,
        node: Node,
        monitor: &Monitor,
    ) -> Result<Range<u32>, Fault> {
        if let Some(moves) = self.known_moves(state, node) {
            return Ok(moves);
        }
        let mut tableau =
            Tableau { parts: &self.parts, node, monitor, known: FxHashMap::default() };
        let ways = tableau.all(&self.states[state as usize])?;
        let start = self.moves.len() as u32;
        for Way { mut next, postponed } in ways {
            // `G F p` asks for `F p` anyway, so states need not differ by it.
            let implied: Vec<Obligation> = (next.iter())
                .filter_map(|&each| match self.parts.shapes[each] {
                    Shape::Release(_, kept) => Some(kept),
                    _ => None,
                })
                .collect();
            next.retain(|each| !implied.contains(each));
            self.moves.push(Move { next: self.states.insert_full(next).0 as u32, postponed });
        }
        let moves = start..self.moves.len() as u32;
        self.table.insert((state, self.letters[node as usize]), moves.clone());
        Ok(moves)
    }
}

/// The ways to meet obligations in one node.
struct Tableau<'a> {
    parts: &'a Builder,
    node: Node,
    monitor: &'a Monitor<'a>,
    known: FxHashMap<Obligation, Vec<Way>>,
}

impl Tableau<'_> {
    fn ways(&mut self, obligation: Obligation) -> Result<Vec<Way>, Fault> {
        if let Some(ways) = self.known.get(&obligation) {
            return Ok(ways.clone());
        }
        let later = |next, postponed| vec![Way { next: vec![next], postponed }];
        let ways = match &self.parts.shapes[obligation] {
            Shape::Literal(set) => self.parts.literals[*set][self.node as usize]
                .then(Way::default)
                .into_iter()
                .collect(),
            Shape::And(operands) => self.all(operands)?,
            Shape::Or(operands) => {
                let mut ways = Vec::new();
                for &operand in operands {
                    ways = either(ways, self.ways(operand)?);
                }
                ways
            }
            &Shape::Next(operand) => later(operand, Vec::new()),
            &Shape::Until(left, right) => {
                let meanwhile = self.ways(left)?;
                let waiting = self.both(&meanwhile, &later(obligation, vec![obligation]))?;
                either(self.ways(right)?, waiting)
            }
            &Shape::Release(left, right) => {
                let rest = either(self.ways(left)?, later(obligation, Vec::new()));
                let now = self.ways(right)?;
                self.both(&now, &rest)?
            }
        };
        self.known.insert(obligation, ways.clone());
        Ok(ways)
    }

    fn all(&mut self, obligations: &[Obligation]) -> Result<Vec<Way>, Fault> {
        obligations.iter().try_fold(vec![Way::default()], |ways, &obligation| {
            let more = self.ways(obligation)?;
            self.both(&ways, &more)
        })
    }

    fn both(&self, left: &[Way], right: &[Way]) -> Result<Vec<Way>, Fault> {
        left.iter().try_fold(Vec::new(), |ways, one| {
            self.monitor.proceed()?;
            let joined = right.iter().map(|other| Way {
                next: union(&one.next, &other.next),
                postponed: union(&one.postponed, &other.postponed),
            });
            Ok(either(ways, joined))
        })
    }
}

/// The ways of both lists, without those that ask for more than another does.
fn either(mut ways: Vec<Way>, more: impl IntoIterator<Item = Way>) -> Vec<Way> {
    let subset = |small: &[usize], large: &[usize]| small.iter().all(|each| large.contains(each));
    let easier = |a: &Way, b: &Way| subset(&a.next, &b.next) && subset(&a.postponed, &b.postponed);
    for way in more {
        if !ways.iter().any(|kept| easier(kept, &way)) {
            ways.retain(|kept| !easier(&way, kept));
            ways.push(way);
        }
    }
    ways
}

fn union(left: &[Obligation], right: &[Obligation]) -> Vec<Obligation> {
    let mut all = [left, right].concat();
    all.sort_unstable();
    all.dedup();
    all
}
