//! ATL: what a coalition that sees the whole state can bring about.
//!
//! The coalition picks its actions first, and then everything else is chosen against it. A choice
//! that leads to no fair state cannot go wrong. Under fairness only fair outcomes count, so a
//! coalition also wins by making every outcome unfair.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Temporal;
use super::evaluation::{Bound, Evaluator};
use super::structure::{Edge, Set};
use crate::explore::{Action, Agent, Fault, Label, Node};

/// The actions of a coalition's members in one step, by their index in [`Game::choices`].
type Choice = u32;

/// The choice that no edge has, and so leads nowhere.
const NOWHERE: Choice = u32::MAX;

/// A node, and what each member does there.
pub type Order = (Node, Vec<(Agent, Action)>);

/// A choice for some nodes.
type Strategy = Vec<Option<Choice>>;

/// One coalition against the rest, in a structure of which nothing is missing.
pub struct Game<'a> {
    evaluator: &'a Evaluator<'a>,
    /// Where the coalition wins.
    pub won: Set,
    /// Where the play is over.
    over: Set,
    strategy: Strategy,
    choices: IndexSet<Vec<(Agent, Action)>, FxBuildHasher>,
    choice_of: FxHashMap<Label, Choice>,
    /// The columns of the graph that count the members' actions.
    members: Vec<usize>,
    /// For each choice, the last call of `safe_choice` in which it was seen, and was seen to fail.
    stamps: Vec<(u64, u64)>,
    calls: u64,
}

/// Which side moves a fixed point forward.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// The coalition can force the play into the set.
    Coalition,
    /// The coalition cannot keep the play out of the set.
    Others,
}

impl<'a> Evaluator<'a> {
    /// Solves the game in which a coalition tries to bring about a goal.
    pub fn play(&self, coalition: &[Agent], goal: &Temporal) -> Result<Game<'_>, Fault> {
        let mut game = Game::new(self, coalition);
        let truth = |operand| self.having(operand, true, Bound::Must);
        let fair = !self.fairness(Bound::Must).is_empty();
        match goal {
            Temporal::Next(operand) => game.next(&truth(operand)?, fair)?,
            Temporal::Always(operand) => game.always(&truth(operand)?)?,
            Temporal::Eventually(operand) if fair => game.fair_eventually(truth(operand)?)?,
            Temporal::Until(left, right) if fair => {
                game.fair_until(&truth(left)?, truth(right)?)?
            }
            Temporal::Eventually(operand) => {
                game.until(self.world(Bound::Must), truth(operand)?)?
            }
            Temporal::Until(left, right) => game.until(&truth(left)?, truth(right)?)?,
        }
        Ok(game)
    }
}

impl<'a> Game<'a> {
    fn new(evaluator: &'a Evaluator<'a>, coalition: &[Agent]) -> Game<'a> {
        let structure = evaluator.structure;
        // The first choice is that of a deadlock's loop, where nobody moves.
        let mut choices: IndexSet<_, _> = [Vec::new()].into_iter().collect();
        let mut choice_of = FxHashMap::default();
        for (&label, moves) in structure.moves {
            let action = |member: &Agent| moves.iter().find(|(agent, _)| agent == member).copied();
            let choice = choices.insert_full(coalition.iter().filter_map(action).collect()).0;
            choice_of.insert(label, choice as Choice);
        }
        let players = structure.recording.players.iter().enumerate();
        Game {
            evaluator,
            won: structure.constant(false),
            over: structure.constant(false),
            strategy: vec![None; structure.nodes],
            stamps: vec![(0, 0); choices.len()],
            calls: 0,
            members: players
                .filter(|(_, agent)| coalition.contains(agent))
                .map(|(at, _)| at)
                .collect(),
            choices,
            choice_of,
        }
    }

    /// The fair nodes outside a set.
    fn outside(&self, set: &Set) -> Set {
        let mut others = self.evaluator.world(Bound::Must).clone();
        others.difference_with(set);
        others
    }

    fn choice(&self, edge: Edge) -> Choice {
        self.evaluator.structure.graph.labels.get(edge).map_or(0, |label| self.choice_of[label])
    }

    /// A choice in `node` after which no step leads into `bad`.
    fn safe_choice(&mut self, node: Node, bad: &Set) -> Option<Choice> {
        let structure = self.evaluator.structure;
        let actions = &structure.graph.actions;
        if actions.iter().any(|column| column[node as usize] == Some(0)) {
            return None;
        }
        self.calls += 1;
        let mut seen = 0;
        for edge in structure.edges(node) {
            let choice = self.choice(edge);
            let stamps = &mut self.stamps[choice as usize];
            seen += u64::from(std::mem::replace(&mut stamps.0, self.calls) != self.calls);
            if bad[structure.target(edge) as usize] {
                stamps.1 = self.calls;
            }
        }
        let mut choices = structure.edges(node).map(|edge| self.choice(edge));
        choices.find(|&choice| self.stamps[choice as usize].1 != self.calls).or_else(|| {
            // With no counts at all, the edges show every choice.
            actions.iter().find_map(|column| column[node as usize])?;
            let mut counts = self.members.iter().map(|&member| actions[member][node as usize]);
            let all =
                counts.try_fold(1u64, |all, count| Some(all.saturating_mul(count?.into())))?;
            (all > seen).then_some(NOWHERE)
        })
    }

    /// The least set that contains `goal`, and each node of `within` from which `side` gets there.
    fn attract(&mut self, side: Side, within: &Set, mut goal: Set) -> Result<Set, Fault> {
        let structure = self.evaluator.structure;
        let predecessors = structure.predecessors()?;
        let mut elsewhere = self.outside(&goal);
        let mut queued = within & &elsewhere;
        // A node waits its turn in a queue, so it is judged once for many changes.
        let mut queue: VecDeque<Node> = queued.ones().map(|node| node as Node).collect();
        while let Some(node) = queue.pop_front() {
            structure.monitor.proceed()?;
            queued.remove(node as usize);
            let choice =
                self.safe_choice(node, if side == Side::Coalition { &elsewhere } else { &goal });
            if choice.is_some() != (side == Side::Coalition) {
                continue;
            }
            if side == Side::Coalition {
                self.strategy[node as usize] = choice;
            }
            goal.insert(node as usize);
            elsewhere.remove(node as usize);
            for &source in predecessors(node) {
                let at = source as usize;
                if within[at] && elsewhere[at] && !queued.put(at) {
                    queue.push_back(source);
                }
            }
        }
        Ok(goal)
    }

    /// The nodes of `nodes` with a choice that avoids `bad`, which becomes their strategy.
    fn avoid(&mut self, nodes: &Set, bad: &Set) -> Result<Set, Fault> {
        let mut safe = self.evaluator.structure.constant(false);
        for node in nodes.ones() {
            self.evaluator.structure.monitor.proceed()?;
            if let Some(choice) = self.safe_choice(node as Node, bad) {
                self.strategy[node] = Some(choice);
                safe.insert(node);
            }
        }
        Ok(safe)
    }

    /// The nodes where the others can keep the play within a set, and fair. Where they cannot, the
    /// strategy shows how the coalition stops them.
    fn fairly_kept(&mut self, within: &Set) -> Result<Set, Fault> {
        let mut kept = within.clone();
        loop {
            let before = kept.count_ones(..);
            for constraint in self.evaluator.fairness(Bound::Must) {
                let on_the_way = self.attract(Side::Others, within, &kept & constraint)?;
                let escaping = self.avoid(&kept, &on_the_way)?;
                kept.difference_with(&escaping);
            }
            if kept.count_ones(..) == before {
                return Ok(kept);
            }
        }
    }

    fn live(&mut self) -> Result<Set, Fault> {
        self.fairly_kept(self.evaluator.world(Bound::Must))
    }

    fn next(&mut self, goal: &Set, fair: bool) -> Result<(), Fault> {
        let mut bad = self.outside(goal);
        if fair {
            bad.intersect_with(&self.live()?);
        }
        self.won = self.avoid(self.evaluator.world(Bound::Must), &bad)?;
        self.over.insert_range(..);
        Ok(())
    }

    fn always(&mut self, kept: &Set) -> Result<(), Fault> {
        let lost = self.attract(Side::Others, kept, self.outside(kept))?;
        self.won = self.avoid(&self.outside(&lost), &lost)?;
        Ok(())
    }

    fn until(&mut self, within: &Set, goal: Set) -> Result<(), Fault> {
        if !goal.is_clear() {
            self.won = self.attract(Side::Coalition, within, goal.clone())?;
        }
        self.over = goal;
        Ok(())
    }

    fn fair_eventually(&mut self, goal: Set) -> Result<(), Fault> {
        let waiting = &self.live()? & &self.outside(&goal);
        let lost = self.fairly_kept(&waiting)?;
        (self.won, self.over) = (self.outside(&lost), goal);
        Ok(())
    }

    fn fair_until(&mut self, within: &Set, goal: Set) -> Result<(), Fault> {
        let waiting = self.outside(&goal);
        let broken = &(&self.live()? & &waiting) & &self.outside(within);
        let lost = &self.attract(Side::Others, &waiting, broken)? | &self.fairly_kept(&waiting)?;
        (self.won, self.over) = (self.outside(&lost), goal);
        Ok(())
    }

    /// What the coalition does in the nodes that can follow a won one, nearest first. There is no
    /// answer if the strategy leaves the won nodes, as it can for an until under fairness.
    pub fn decisions(&self, start: Node, one_step: bool) -> Option<Vec<Order>> {
        let structure = self.evaluator.structure;
        let mut decisions = Vec::new();
        let mut seen = FxHashSet::from_iter([start]);
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front() {
            if self.over[node as usize] && !(one_step && node == start) {
                continue;
            }
            let choice = self.strategy[node as usize].filter(|_| self.won[node as usize])?;
            decisions
                .push((node, self.choices.get_index(choice as usize).cloned().unwrap_or_default()));
            for edge in structure.edges(node).filter(|&edge| self.choice(edge) == choice) {
                let next = structure.target(edge);
                if self.evaluator.world(Bound::Must)[next as usize] && seen.insert(next) {
                    queue.push_back(next);
                }
            }
        }
        Some(decisions)
    }
}
