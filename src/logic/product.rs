//! Fair accepting paths in the product of a structure and an automaton.
//!
//! The product is never built: Gabow's path-based search finds its strongly connected components.
//! Acceptance and both kinds of fairness are *debts*, which an edge owes or not, and a component has
//! a fair accepting cycle exactly if no debt is owed by all its edges.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Obligation};
use super::evaluation::{Bound, Evaluator};
use super::structure::{Edge, Set};
use crate::explore::{Agent, Fault, Limit, Node};

/// A node, and the state in which the automaton reads it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    node: Node,
    state: u32,
}

/// An edge of the product.
#[derive(Clone, Copy)]
struct Link {
    from: Pair,
    /// The automaton's move.
    by: u32,
    edge: Edge,
}

/// What a fair accepting path cannot owe for ever.
#[derive(Clone, Copy)]
enum Debt {
    /// An until is put off.
    Goal(Obligation),
    /// The node is outside the fairness constraint with this index.
    Visit(usize),
    /// The agent can move, and does not.
    Turn(Agent),
}

// A pair's mark is `UNSEEN`, its height on the stack while its component is unfinished, and then
// `DEAD`, `LIVE` or the number of its accepting component. Those numbers count down from `LIVE`.
const UNSEEN: u32 = 0;
const DEAD: u32 = u32::MAX;
const LIVE: u32 = u32::MAX - 1;

/// A pair whose links are being followed.
struct Frame {
    pair: Pair,
    moves: Range<u32>,
    edges: Range<Edge>,
}

/// A path, and a loop unless whatever follows the path will do.
pub struct Lasso {
    pub start: Node,
    pub stem: Vec<Edge>,
    pub cycle: Vec<Edge>,
}

/// The search for the pairs from which a fair accepting path starts, which are called live.
pub struct Product<'a> {
    evaluator: &'a Evaluator<'a>,
    automaton: Automaton,
    bound: Bound,
    /// By automaton state, then by node.
    marks: Vec<Vec<u32>>,
    last_component: u32,
    stack: Vec<Pair>,
    /// Where each unfinished component starts on the stack, and whether it leads to a live pair.
    roots: Vec<(u32, bool)>,
    frames: Vec<Frame>,
}

impl<'a> Product<'a> {
    pub fn new(evaluator: &'a Evaluator<'a>, automaton: Automaton, bound: Bound) -> Product<'a> {
        let marks = vec![vec![UNSEEN; evaluator.structure.nodes]];
        let (stack, roots, frames) = (Vec::new(), Vec::new(), Vec::new());
        Product { evaluator, automaton, bound, marks, last_component: LIVE, stack, roots, frames }
    }

    /// The nodes where a fair accepting path starts.
    pub fn live_nodes(mut self) -> Result<Set, Fault> {
        let structure = self.evaluator.structure;
        (0..structure.nodes as Node).try_for_each(|node| self.search(Pair { node, state: 0 }))?;
        Ok(structure.set(|node| self.mark(Pair { node, state: 0 }) != DEAD))
    }

    fn mark(&self, pair: Pair) -> u32 {
        self.marks[pair.state as usize][pair.node as usize]
    }

    fn search(&mut self, start: Pair) -> Result<(), Fault> {
        if self.mark(start) == UNSEEN {
            self.enter(start)?;
        }
        while let Some(pair) = self.frames.last().map(|frame| frame.pair) {
            match self.next_unseen() {
                Some(next) => self.enter(next)?,
                None => self.leave(pair),
            }
        }
        Ok(())
    }

    fn enter(&mut self, pair: Pair) -> Result<(), Fault> {
        let structure = self.evaluator.structure;
        if self.stack.len() + 2 >= self.last_component as usize {
            structure.monitor.reach(Limit::States);
        }
        structure.monitor.proceed()?;
        let moves = self.automaton.moves_of(pair.state, pair.node, structure.monitor)?;
        self.marks.resize_with(self.automaton.states(), || vec![UNSEEN; structure.nodes]);
        let escapes = self.bound == Bound::May && !moves.is_empty() && structure.is_open(pair.node);
        let settled = escapes || self.is_settled(moves.clone());
        self.stack.push(pair);
        self.marks[pair.state as usize][pair.node as usize] = self.stack.len() as u32;
        self.roots.push((self.stack.len() as u32, settled));
        let moves = if settled { 0..0 } else { moves };
        self.frames.push(Frame { pair, moves, edges: structure.edges(pair.node) });
        Ok(())
    }

    /// Whether a move meets every obligation, in a system where each state has a fair future.
    fn is_settled(&self, mut moves: Range<u32>) -> bool {
        self.evaluator.structure.stutter
            && self.evaluator.fairness(self.bound).is_empty()
            && moves.any(|by| self.automaton.is_met(self.automaton.moves[by as usize].next))
    }

    /// Follows the links of the top frame up to one that leads somewhere new.
    fn next_unseen(&mut self) -> Option<Pair> {
        let structure = self.evaluator.structure;
        let frame = self.frames.last_mut()?;
        while !frame.moves.is_empty() {
            let state = self.automaton.moves[frame.moves.start as usize].next;
            let marks = &self.marks[state as usize];
            for edge in &mut frame.edges {
                let node = structure.target(edge);
                match marks[node as usize] {
                    UNSEEN => return Some(Pair { node, state }),
                    DEAD => {}
                    height if height as usize <= self.stack.len() => merge(&mut self.roots, height),
                    _ => self.roots.last_mut()?.1 = true,
                }
            }
            frame.moves.start += 1;
            frame.edges = structure.edges(frame.pair.node);
        }
        None
    }

    fn leave(&mut self, pair: Pair) {
        self.frames.pop();
        let height = self.mark(pair);
        let Some((_, leads_on)) = self.roots.pop_if(|root| root.0 == height) else { return };
        let mark = if self.accepts(height) {
            self.last_component -= 1;
            self.last_component
        } else if leads_on {
            LIVE
        } else {
            DEAD
        };
        for member in self.stack.drain(height as usize - 1..) {
            self.marks[member.state as usize][member.node as usize] = mark;
        }
        if let Some(parent) = self.roots.last_mut() {
            parent.1 |= mark != DEAD;
        }
    }

    /// Whether the component from this height of the stack up has a fair accepting cycle.
    fn accepts(&self, height: u32) -> bool {
        let members = &self.stack[height as usize - 1..];
        // Where steps are missing, so may be an agent that waits for its turn.
        let doubtful = self.evaluator.weak_fairness && self.bound == Bound::Must;
        if doubtful && members.iter().any(|pair| self.evaluator.structure.is_open(pair.node)) {
            return false;
        }
        let inside = height..=self.stack.len() as u32;
        let links = members.iter().flat_map(|&pair| self.links(pair));
        let mut links = links.filter(|&link| inside.contains(&self.mark(self.end(link))));
        let Some(first) = links.next() else { return false };
        let mut debts = self.debts(first);
        debts.is_empty()
            || links.any(|link| {
                debts.retain(|&debt| self.owes(link, debt));
                debts.is_empty()
            })
    }

    fn moves(&self, pair: Pair) -> Range<u32> {
        self.automaton.known_moves(pair.state, pair.node).unwrap_or_default()
    }

    fn links(&self, from: Pair) -> impl Iterator<Item = Link> + use<> {
        let edges = self.evaluator.structure.edges(from.node);
        self.moves(from).flat_map(move |by| edges.clone().map(move |edge| Link { from, by, edge }))
    }

    fn end(&self, link: Link) -> Pair {
        let node = self.evaluator.structure.target(link.edge);
        Pair { node, state: self.automaton.moves[link.by as usize].next }
    }

    /// Everything that a link owes.
    fn debts(&self, link: Link) -> Vec<Debt> {
        let structure = self.evaluator.structure;
        let mut agents = Vec::new();
        if self.evaluator.weak_fairness {
            let movers = structure.edges(link.from.node).flat_map(|edge| structure.movers(edge));
            agents.extend(movers.map(|&(agent, _)| agent));
            agents.sort_unstable();
            agents.dedup();
        }
        let goals =
            self.automaton.moves[link.by as usize].postponed.iter().copied().map(Debt::Goal);
        let visits = (0..self.evaluator.fairness(self.bound).len()).map(Debt::Visit);
        let debts = goals.chain(visits).chain(agents.into_iter().map(Debt::Turn));
        debts.filter(|&debt| self.owes(link, debt)).collect()
    }

    fn owes(&self, link: Link, debt: Debt) -> bool {
        let structure = self.evaluator.structure;
        match debt {
            Debt::Goal(until) => self.automaton.moves[link.by as usize].postponed.contains(&until),
            Debt::Visit(index) => {
                !self.evaluator.fairness(self.bound)[index][link.from.node as usize]
            }
            Debt::Turn(agent) => {
                let moves = |edge| structure.movers(edge).iter().any(|&(mover, _)| mover == agent);
                !moves(link.edge) && structure.edges(link.from.node).any(moves)
            }
        }
    }

    /// A fair accepting path from one of `sources`, with a shortest stem.
    pub fn lasso(mut self, sources: &[Node]) -> Result<Option<Lasso>, Fault> {
        let starts: Vec<Pair> = sources.iter().map(|&node| Pair { node, state: 0 }).collect();
        starts.iter().try_for_each(|&start| self.search(start))?;
        let is_end = |pair| {
            (self.last_component..LIVE).contains(&self.mark(pair))
                || self.is_settled(self.moves(pair))
        };
        let is_live = |pair| ![UNSEEN, DEAD].contains(&self.mark(pair));
        let (start, stem, end) = match starts.iter().find(|&&start| is_end(start)) {
            Some(&start) => (start, Vec::new(), start),
            None => {
                let stem = self.walk(&starts, is_live, |link| is_end(self.end(link)));
                let (Some(&first), Some(&last)) = (stem.first(), stem.last()) else {
                    return Ok(None);
                };
                (first.from, stem, self.end(last))
            }
        };
        let cycle = if self.is_settled(self.moves(end)) { Vec::new() } else { self.cycle(end) };
        let edges = |links: Vec<Link>| links.iter().map(|link| link.edge).collect();
        Ok(Some(Lasso { start: start.node, stem: edges(stem), cycle: edges(cycle) }))
    }

    /// A cycle through a pair of an accepting component, on which no debt is owed throughout.
    fn cycle(&self, start: Pair) -> Vec<Link> {
        let inside = |pair| self.mark(pair) == self.mark(start);
        let mut cycle = self.walk(&[start], inside, |link| self.end(link) == start);
        let mut debts = self.debts(cycle[0]);
        if debts.iter().any(|&debt| cycle.iter().all(|&link| self.owes(link, debt))) {
            cycle.truncate(1);
            let mut at = self.end(cycle[0]);
            while !debts.is_empty() {
                let pays = |link| debts.iter().any(|&debt| !self.owes(link, debt));
                cycle.extend(self.walk(&[at], inside, pays));
                let last = cycle[cycle.len() - 1];
                debts.retain(|&debt| self.owes(last, debt));
                at = self.end(last);
            }
            if at != start {
                cycle.extend(self.walk(&[at], inside, |link| self.end(link) == start));
            }
        }
        cycle
    }

    /// A shortest walk among the pairs `within` whose last link is `wanted`. It is empty if none is.
    fn walk(
        &self,
        starts: &[Pair],
        within: impl Fn(Pair) -> bool,
        wanted: impl Fn(Link) -> bool,
    ) -> Vec<Link> {
        let mut arrivals: FxHashMap<Pair, Option<Link>> =
            starts.iter().map(|&start| (start, None)).collect();
        let mut queue: VecDeque<Pair> = starts.iter().copied().collect();
        while let Some(pair) = queue.pop_front() {
            for link in self.links(pair).filter(|&link| within(self.end(link))) {
                if wanted(link) {
                    let back = std::iter::successors(Some(link), |link| arrivals[&link.from]);
                    let mut walk: Vec<Link> = back.collect();
                    walk.reverse();
                    return walk;
                }
                arrivals.entry(self.end(link)).or_insert_with(|| {
                    queue.push_back(self.end(link));
                    Some(link)
                });
            }
        }
        Vec::new()
    }
}

/// A link back to this height of the stack closes a cycle, which makes one component of all above.
fn merge(roots: &mut Vec<(u32, bool)>, height: u32) {
    let mut leads_on = false;
    while let Some(root) = roots.pop_if(|root| root.0 > height) {
        leads_on |= root.1;
    }
    if let Some(root) = roots.last_mut() {
        root.1 |= leads_on;
    }
}
