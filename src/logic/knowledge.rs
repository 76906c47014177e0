//! Knowledge: a fact is known where it is true in every fair state that looks the same.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluation::{Bound, Evaluator};
use super::structure::{Set, complement};
use super::{Formula, Knowledge};
use crate::explore::{Agent, Fault, Node};

/// The nodes with a row, divided into the classes that some observers cannot tell apart.
struct Partition {
    class_of: Vec<u32>,
    classes: usize,
}

impl Partition {
    /// The members of each class that are in a set.
    fn members(&self, set: &Set) -> Vec<Vec<Node>> {
        let mut members = vec![Vec::new(); self.classes];
        for node in set.ones().take_while(|&node| node < self.class_of.len()) {
            members[self.class_of[node] as usize].push(node as Node);
        }
        members
    }

    /// Adds to `confused` the nodes that look like one in `doubts`.
    fn spread(&self, doubts: &Set, confused: &mut Set) {
        let rows = self.class_of.len();
        let mut doubtful = Set::with_capacity(self.classes);
        doubtful.extend(
            doubts.ones().filter(|&node| node < rows).map(|node| self.class_of[node] as usize),
        );
        confused.extend((0..rows).filter(|&node| doubtful[self.class_of[node] as usize]));
    }
}

/// A node, and the agents that cannot tell it from the node before.
pub type Confusion = (Vec<Agent>, Node);

/// The sets of agents whose observations count together.
fn viewpoints(kind: Knowledge, group: &[Agent]) -> Vec<&[Agent]> {
    if kind == Knowledge::Distributed { vec![group] } else { group.chunks(1).collect() }
}

impl Evaluator<'_> {
    /// Where a group knows a fact.
    pub fn known_by(
        &self,
        kind: Knowledge,
        group: &[Agent],
        fact: &Formula,
        bound: Bound,
    ) -> Result<Set, Fault> {
        // Any state that is missing might look the same, and be one where the fact is false.
        if bound == Bound::Must && !self.whole {
            return Ok(self.structure.constant(false));
        }
        let doubts = self.having(fact, false, Bound::Must)?;
        let mut confused = self.structure.constant(false);
        if kind == Knowledge::Common && !group.is_empty() {
            self.joined(group)?.spread(&doubts, &mut confused);
        } else {
            for observers in viewpoints(kind, group) {
                self.partition(observers)?.spread(&doubts, &mut confused);
            }
        }
        Ok(complement(&confused))
    }

    /// The classes of observers who pool what they see.
    fn partition(&self, observers: &[Agent]) -> Result<Partition, Fault> {
        let structure = self.structure;
        let mut partition = Partition { class_of: vec![0; structure.graph.ends.len()], classes: 1 };
        for observer in observers {
            structure.monitor.proceed()?;
            let column = structure.recording.observers.iter().position(|each| each == observer);
            let column = &structure.graph.observations[column.expect("every observer is recorded")];
            let mut refined = FxHashMap::default();
            for (class, &seen) in partition.class_of.iter_mut().zip(column) {
                let next = refined.len() as u32;
                *class = *refined.entry((*class, seen)).or_insert(next);
            }
            partition.classes = refined.len();
        }
        Ok(partition)
    }

    /// The classes of fair nodes that a chain of the members' confusions links.
    fn joined(&self, group: &[Agent]) -> Result<Partition, Fault> {
        fn root(parents: &mut [u32], mut node: u32) -> u32 {
            while parents[node as usize] != node {
                parents[node as usize] = parents[parents[node as usize] as usize];
                node = parents[node as usize];
            }
            node
        }
        let rows = self.structure.graph.ends.len();
        let mut parents: Vec<u32> = (0..rows as u32).collect();
        for observer in group.chunks(1) {
            let partition = self.partition(observer)?;
            let mut firsts = vec![None; partition.classes];
            for node in self.world(Bound::Must).ones().take_while(|&node| node < rows) {
                let first = *firsts[partition.class_of[node] as usize].get_or_insert(node as u32);
                let (one, other) = (root(&mut parents, first), root(&mut parents, node as u32));
                parents[one.max(other) as usize] = one.min(other);
            }
        }
        let class_of = (0..rows as u32).map(|node| root(&mut parents, node)).collect();
        Ok(Partition { class_of, classes: rows })
    }

    /// Why a group does not know a fact in a node: a shortest chain of confusions to a node where
    /// it is false. The chain is empty if it is false in that very node.
    pub fn confusions(
        &self,
        kind: Knowledge,
        group: &[Agent],
        fact: &Formula,
        start: Node,
    ) -> Result<Vec<Confusion>, Fault> {
        let doubts = self.having(fact, false, Bound::Must)?;
        let viewpoints = viewpoints(kind, group);
        let mut classes = Vec::new();
        for observers in &viewpoints {
            let partition = self.partition(observers)?;
            classes.push((partition.members(self.world(Bound::Must)), partition.class_of));
        }
        let mut arrivals: FxHashMap<Node, (usize, Node)> = FxHashMap::default();
        let mut seen = FxHashSet::from_iter([start]);
        let mut queue = VecDeque::from([start]);
        while let Some(mut node) = queue.pop_front() {
            if doubts[node as usize] {
                let mut chain = Vec::new();
                while let Some(&(viewpoint, before)) = arrivals.get(&node) {
                    chain.push((viewpoints[viewpoint].to_vec(), node));
                    node = before;
                }
                chain.reverse();
                return Ok(chain);
            }
            for (viewpoint, (members, class_of)) in classes.iter_mut().enumerate() {
                for alike in std::mem::take(&mut members[class_of[node as usize] as usize]) {
                    if seen.insert(alike) {
                        arrivals.insert(alike, (viewpoint, node));
                        queue.push_back(alike);
                    }
                }
            }
        }
        Ok(Vec::new())
    }
}
