//! Why a formula has its value in a node, as paths through the graph.

use super::evaluation::{Bound, Evaluator, Route};
use super::formula::show_group;
use super::game::Order;
use super::product::Lasso;
use super::structure::{Edge, Structure};
use super::{Decision, Evidence, Formula, Knowledge, Temporal};
use crate::explore::{
    Agent, Exploration, Fault, Named, Node, Path, Step, Trace, Worker, or_apology,
};

/// The most lines of a strategy that a report shows.
const MOST_DECISIONS: usize = 100;
/// The most links of a chain of confusions that a report shows.
const MOST_CONFUSIONS: usize = 100;
/// The most times that a loop is repeated in order to close it.
const MOST_LAPS: usize = 128;
/// The most characters of a formula that a claim quotes.
const MOST_CHARACTERS: usize = 160;

/// Puts a path's steps into words.
type Describe<'a> = dyn FnMut(&[Edge]) -> Result<Vec<Step>, Fault> + 'a;

/// [`Evidence`] before its states are described.
#[derive(Default)]
pub struct Proof<'f> {
    /// What it shows. Each claim is about the state after so many steps.
    claims: Vec<(usize, Claim<'f>)>,
    start: Node,
    pub edges: Vec<Edge>,
    pub loop_start: Option<usize>,
    strategy: Vec<Order>,
    pub branches: Vec<(usize, Proof<'f>)>,
}

enum Claim<'f> {
    /// The formula has this value.
    Value(&'f Formula, bool),
    /// These agents cannot tell the state from the one that the branch hangs from.
    Confused(Vec<Agent>),
}

impl<'f> Proof<'f> {
    /// The state alone.
    pub fn at(start: Node, formula: &'f Formula, truth: bool) -> Proof<'f> {
        Proof { claims: vec![(0, Claim::Value(formula, truth))], start, ..Proof::default() }
    }

    fn end(&self, structure: &Structure) -> Node {
        self.edges.last().map_or(self.start, |&edge| structure.target(edge))
    }

    /// Goes on along edges. A deadlock's loop is no step, and only marks the path as ending there.
    fn follow(&mut self, structure: &Structure, edges: &[Edge]) {
        self.edges.extend(edges.iter().filter(|&&edge| structure.is_step(edge)));
        if edges.iter().any(|&edge| !structure.is_step(edge)) {
            self.loop_start = Some(self.edges.len());
        }
    }

    /// Adds proofs about the last state. A single one carries the path on, and several branch.
    fn attach(&mut self, mut proofs: Vec<Proof<'f>>) {
        let here = self.edges.len();
        if proofs.len() != 1 {
            return self.branches.extend(proofs.into_iter().map(|proof| (here, proof)));
        }
        let rest = proofs.remove(0);
        self.claims.extend(rest.claims.into_iter().map(|(at, claim)| (here + at, claim)));
        self.edges.extend(rest.edges);
        self.loop_start = rest.loop_start.map(|at| here + at).or(self.loop_start);
        self.strategy = rest.strategy;
        self.branches.extend(rest.branches.into_iter().map(|(at, proof)| (here + at, proof)));
    }

    /// The claims, in a line.
    pub fn claim(&self, name: &mut dyn FnMut(Named) -> String) -> String {
        let mut parts = Vec::new();
        for (at, claim) in &self.claims {
            let place = if *at == 0 { String::new() } else { format!(" after step {at}") };
            parts.push(match claim {
                Claim::Value(formula, truth) => {
                    format!("{} is {truth}{place}", quote(formula, name))
                }
                Claim::Confused(agents) if agents.is_empty() => {
                    format!("another state is reachable, by step {at}")
                }
                Claim::Confused(agents) => {
                    let other = if *at == 0 { "this initial state" } else { "the state" };
                    format!("{} cannot tell it from {other}{place}", show_group(agents, name))
                }
            });
        }
        if self.strategy.len() > MOST_DECISIONS {
            let all = self.strategy.len();
            parts.push(format!(
                "the first {MOST_DECISIONS} of the strategy's {all} states are shown"
            ));
        }
        parts.join("; ")
    }

    /// Where one node stands for several states, as under symmetry, a loop of nodes may come back
    /// to another of them. It is then repeated until the states themselves repeat.
    fn unrolled(&self, describe: &mut Describe) -> Option<Trace> {
        let (stem, cycle) = self.edges.split_at(self.loop_start?);
        [4, MOST_LAPS].into_iter().find_map(|laps| {
            let mut steps = describe(&[stem, &cycle.repeat(laps)].concat()).ok()?;
            let ends = || (stem.len()..steps.len()).step_by(cycle.len());
            let (start, end) = ends().find_map(|end| {
                let is_same =
                    |&start: &usize| start < end && steps[start].state == steps[end].state;
                Some((ends().find(is_same)?, end))
            })?;
            steps.truncate(end + 1);
            Some(Trace { steps, loop_start: Some(start) })
        })
    }

    /// The proof in the system's own words.
    pub fn evidence(
        &self,
        structure: &Structure,
        exploration: &Exploration,
        worker: &mut dyn Worker,
    ) -> Evidence {
        self.evidence_after((self.start, &[]), structure, exploration, worker)
    }

    /// A branch is replayed after the way to it, since under symmetry a node is several states.
    fn evidence_after(
        &self,
        (origin, way): (Node, &[Edge]),
        structure: &Structure,
        exploration: &Exploration,
        worker: &mut dyn Worker,
    ) -> Evidence {
        let state = |node: Node| exploration.history.state(node.into());
        let mut describe = |edges: &[Edge]| {
            let edges = [way, edges].concat();
            let nodes = edges.iter().map(|&edge| structure.target(edge));
            let labels = edges.iter().filter_map(|&edge| structure.graph.labels.get(edge).copied());
            let states = std::iter::once(origin).chain(nodes).map(state).collect();
            let mut steps = worker.describe(&Path { states, labels: labels.collect() })?;
            steps.drain(..way.len());
            steps[0] = Step { state: std::mem::take(&mut steps[0].state), ..Step::default() };
            Ok(steps)
        };
        let steps = or_apology(describe(&self.edges));
        let last = steps.len().saturating_sub(1);
        let mut trace = Trace { steps, loop_start: self.loop_start.map(|at| at.min(last)) };
        if trace
            .loop_start
            .is_some_and(|at| at < last && trace.steps[at].state != trace.steps[last].state)
        {
            trace = self.unrolled(&mut describe).unwrap_or(trace);
        }
        let mut strategy = Vec::new();
        for (node, actions) in self.strategy.iter().take(MOST_DECISIONS) {
            let alone = worker.describe(&Path { states: vec![state(*node)], labels: Vec::new() });
            let mut name = |named| worker.name(named);
            let actions = actions
                .iter()
                .map(|&(agent, action)| (name(Named::Agent(agent)), name(Named::Action(action))));
            let state = or_apology(alone).pop().unwrap_or_default().state;
            strategy.push(Decision { state, actions: actions.collect() });
        }
        let claim = self.claim(&mut |named| worker.name(named));
        let branch = |(at, proof): &(usize, Proof)| {
            let way = [way, &self.edges[..*at]].concat();
            let is_apart = matches!(proof.claims.first(), Some((_, Claim::Confused(_))));
            let from = if is_apart { (proof.start, &[][..]) } else { (origin, &way[..]) };
            (last.min(*at), proof.evidence_after(from, structure, exploration, worker))
        };
        Evidence { claim, trace, strategy, branches: self.branches.iter().map(branch).collect() }
    }
}

/// A formula for a claim, cut short if it is long.
pub fn quote(formula: &Formula, name: &mut dyn FnMut(Named) -> String) -> String {
    let text = formula.show(name);
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

impl Evaluator<'_> {
    /// Why a formula has the value `truth` in one of `sources`, in all of which it certainly has.
    /// There is no proof if the reason is that something is so on every path, or only in the state.
    pub fn prove<'f>(
        &self,
        formula: &'f Formula,
        truth: bool,
        sources: &[Node],
    ) -> Result<Option<Proof<'f>>, Fault> {
        let Some(&first) = sources.first() else { return Ok(None) };
        let mut proof = Proof::at(first, formula, truth);
        let shown = match formula {
            _ if formula.is_path() => {
                !truth && self.show_path(formula, false, sources, &mut proof)?
            }
            Formula::Not(operand) => return self.prove(operand, !truth, sources),
            Formula::And(operands) | Formula::Or(operands) => {
                if matches!(formula, Formula::And(_)) != truth {
                    return self.prove_any(operands, truth, sources);
                }
                let mut proofs = self.prove_each(operands, truth, sources)?;
                if proofs.len() < 2 {
                    return Ok(proofs.pop());
                }
                proof.start = proofs[0].start;
                proof.attach(proofs);
                true
            }
            Formula::All(path) if !truth => self.show_path(path, false, sources, &mut proof)?,
            Formula::Exists(path) if truth => self.show_path(path, true, sources, &mut proof)?,
            Formula::Inevitably(goal) if !truth => {
                self.show_branch(goal, false, sources, &mut proof)?
            }
            Formula::Possibly(goal) if truth => {
                self.show_branch(goal, true, sources, &mut proof)?
            }
            Formula::Knows(kind, group, fact) if !truth => {
                self.show_doubt(*kind, group, fact, &mut proof)?;
                true
            }
            Formula::Enforce(coalition, goal) if truth => {
                let one_step = matches!(**goal, Temporal::Next(_));
                let decisions = self.play(coalition, goal)?.decisions(first, one_step);
                proof.strategy = decisions.unwrap_or_default();
                true
            }
            _ => false,
        };
        Ok(shown.then_some(proof))
    }

    fn prove_any<'f>(
        &self,
        operands: &'f [Formula],
        truth: bool,
        sources: &[Node],
    ) -> Result<Option<Proof<'f>>, Fault> {
        for operand in operands {
            let having = self.having(operand, truth, Bound::Must)?;
            let sources: Vec<Node> =
                sources.iter().copied().filter(|&node| having[node as usize]).collect();
            if let Some(proof) = self.prove(operand, truth, &sources)? {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    /// The proofs of those operands that have one, all from the same node.
    fn prove_each<'f>(
        &self,
        operands: impl IntoIterator<Item = &'f Formula>,
        truth: bool,
        sources: &[Node],
    ) -> Result<Vec<Proof<'f>>, Fault> {
        let mut proofs: Vec<Proof> = Vec::new();
        for operand in operands {
            let sources =
                proofs.first().map_or(sources, |first| std::slice::from_ref(&first.start));
            proofs.extend(self.prove(operand, truth, sources)?);
        }
        Ok(proofs)
    }

    fn show_path(
        &self,
        path: &Formula,
        truth: bool,
        sources: &[Node],
        proof: &mut Proof,
    ) -> Result<bool, Fault> {
        Ok(self.show_lasso(self.paths(path, truth, Bound::Must)?.lasso(sources)?, proof))
    }

    fn show_lasso(&self, lasso: Option<Lasso>, proof: &mut Proof) -> bool {
        let Some(Lasso { start, mut stem, mut cycle }) = lasso else { return false };
        // The automaton may enter its own loop later than the system does.
        while !cycle.is_empty() && stem.last() == cycle.last() {
            stem.pop();
            cycle.rotate_right(1);
        }
        proof.start = start;
        proof.follow(self.structure, &stem);
        if !cycle.is_empty() {
            proof.loop_start = Some(proof.edges.len());
            proof.follow(self.structure, &cycle);
        }
        true
    }

    fn show_branch<'f>(
        &self,
        temporal: &'f Temporal,
        truth: bool,
        sources: &[Node],
        proof: &mut Proof<'f>,
    ) -> Result<bool, Fault> {
        let structure = self.structure;
        for route in self.routes(temporal, truth, Bound::Must)? {
            let (path, ends) = match route {
                Route::Stay(within) => {
                    let lasso = self.staying(&within, Bound::Must)?.lasso(sources)?;
                    return Ok(self.show_lasso(lasso, proof));
                }
                Route::Step(goal, operand) => {
                    let mut edges = structure.edges(sources[0]);
                    let edge = edges.find(|&edge| goal[structure.target(edge) as usize]);
                    (edge.map(|edge| (sources[0], vec![edge])), vec![operand])
                }
                Route::Reach { within, goal, ends } => {
                    (structure.shortest_path(sources, &within, &goal), ends)
                }
            };
            if let Some((start, edges)) = path {
                proof.start = start;
                proof.follow(structure, &edges);
                proof.attach(self.prove_each(ends, truth, &[proof.end(structure)])?);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Hangs from the proof a trace to the state that is confused with its own, and so on.
    fn show_doubt<'f>(
        &self,
        kind: Knowledge,
        group: &[Agent],
        fact: &'f Formula,
        proof: &mut Proof<'f>,
    ) -> Result<(), Fault> {
        let structure = self.structure;
        let chain = self.confusions(kind, group, fact, proof.start)?;
        let last = chain.last().map_or(proof.start, |&(_, node)| node);
        let reason =
            self.prove(fact, false, &[last])?.unwrap_or_else(|| Proof::at(last, fact, false));
        let initial: Vec<Node> = (0..structure.initial as Node).collect();
        let mut reason = Some(reason).filter(|_| chain.len() <= MOST_CONFUSIONS);
        let mut tail: Option<Proof> = None;
        for (agents, node) in chain.into_iter().take(MOST_CONFUSIONS).rev() {
            let goal = structure.set(|each| each == node);
            let path = structure.shortest_path(&initial, &structure.constant(true), &goal);
            let (start, edges) = path.expect("every node is reachable");
            let claims = vec![(edges.len(), Claim::Confused(agents))];
            let branches = tail.take().map(|tail| (edges.len(), tail)).into_iter().collect();
            let mut link = Proof { claims, start, edges, branches, ..Proof::default() };
            link.attach(reason.take().into_iter().collect());
            tail = Some(link);
        }
        proof.attach(reason.into_iter().collect());
        proof.branches.extend(tail.map(|tail| (0, tail)));
        Ok(())
    }
}
