//! An explored graph as the logics read it: a Kripke structure, of which a part may be missing.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::explore::{Action, Agent, Fault, Graph, Label, Monitor, Node, Recording, Steps};

/// A set of nodes.
pub type Set = FixedBitSet;

/// The index of an edge. Those past the graph's own are the loops of stuttering deadlocks.
pub type Edge = usize;

/// What the agents do under each label.
pub type Moves = FxHashMap<Label, Vec<(Agent, Action)>>;

/// The nodes that are not in a set.
pub fn complement(set: &Set) -> Set {
    let mut others = set.clone();
    others.toggle_range(..);
    others
}

/// A graph with its initial nodes and its gaps.
pub struct Structure<'a> {
    pub graph: &'a Graph,
    pub recording: &'a Recording,
    pub moves: &'a Moves,
    pub monitor: &'a Monitor<'a>,
    /// How many nodes there are, those without a row included.
    pub nodes: usize,
    /// How many of them, at the front, are initial.
    pub initial: usize,
    /// Whether there is no other initial state.
    pub all_initial: bool,
    /// Whether a deadlock repeats for ever.
    pub stutter: bool,
    predecessors: OnceCell<Predecessors>,
}

struct Predecessors {
    starts: Vec<usize>,
    sources: Vec<Node>,
}

/// How much of a system a graph covers.
#[derive(Clone, Copy)]
pub struct Extent {
    pub nodes: usize,
    pub initial: usize,
    pub all_initial: bool,
}

impl<'a> Structure<'a> {
    pub fn new(
        graph: &'a Graph,
        recording: &'a Recording,
        moves: &'a Moves,
        monitor: &'a Monitor<'a>,
        Extent { nodes, initial, all_initial }: Extent,
        stutter: bool,
    ) -> Structure<'a> {
        let predecessors = OnceCell::new();
        Structure {
            graph,
            recording,
            moves,
            monitor,
            nodes,
            initial,
            all_initial,
            stutter,
            predecessors,
        }
    }

    /// The nodes that pass a test.
    pub fn set(&self, mut member: impl FnMut(Node) -> bool) -> Set {
        let mut set = Set::with_capacity(self.nodes);
        set.extend((0..self.nodes).filter(|&node| member(node as Node)));
        set
    }

    /// Every node, or none.
    pub fn constant(&self, value: bool) -> Set {
        let mut set = Set::with_capacity(self.nodes);
        set.set_range(.., value);
        set
    }

    /// Whether a node may have steps that are not among its edges.
    pub fn is_open(&self, node: Node) -> bool {
        self.graph.steps.get(node as usize).is_none_or(|&steps| steps == Steps::Open)
    }

    /// Whether nothing of the system is missing.
    pub fn is_whole(&self) -> bool {
        let steps = &self.graph.steps;
        self.all_initial && steps.len() == self.nodes && !steps.contains(&Steps::Open)
    }

    /// The edges that leave a node.
    pub fn edges(&self, node: Node) -> Range<Edge> {
        if self.stutter && self.graph.steps.get(node as usize) == Some(&Steps::None) {
            let own_loop = self.graph.targets.len() + node as usize;
            return own_loop..own_loop + 1;
        }
        self.graph.edges(node)
    }

    /// Whether an edge is a step of the system, and not a deadlock's loop.
    pub fn is_step(&self, edge: Edge) -> bool {
        edge < self.graph.targets.len()
    }

    /// Where an edge leads.
    pub fn target(&self, edge: Edge) -> Node {
        let targets = &self.graph.targets;
        targets.get(edge).copied().unwrap_or_else(|| (edge - targets.len()) as Node)
    }

    /// Who moves along an edge, and how.
    pub fn movers(&self, edge: Edge) -> &[(Agent, Action)] {
        self.graph.labels.get(edge).map_or(&[], |label| &self.moves[label])
    }

    /// The other nodes with a step to each node.
    pub fn predecessors<'s>(&'s self) -> Result<impl Fn(Node) -> &'s [Node], Fault> {
        let reversed = match self.predecessors.get() {
            Some(reversed) => reversed,
            None => {
                let reversed = self.reverse()?;
                self.predecessors.get_or_init(|| reversed)
            }
        };
        let Predecessors { starts, sources } = reversed;
        Ok(|node: Node| &sources[starts[node as usize]..starts[node as usize + 1]])
    }

    fn reverse(&self) -> Result<Predecessors, Fault> {
        let each_pair = |visit: &mut dyn FnMut(Node, usize)| {
            (0..self.graph.ends.len() as Node).try_for_each(|source| {
                // Steps that differ only in their labels are next to each other.
                for same in self.graph.successors(source).chunk_by(|a, b| a == b) {
                    visit(source, same[0] as usize);
                }
                self.monitor.proceed()
            })
        };
        let mut starts = vec![0; self.nodes + 1];
        each_pair(&mut |_, target| starts[target] += 1)?;
        for node in 0..self.nodes {
            starts[node + 1] += starts[node];
        }
        let mut sources = vec![0; starts[self.nodes]];
        each_pair(&mut |source, target| {
            starts[target] -= 1;
            sources[starts[target]] = source;
        })?;
        Ok(Predecessors { starts, sources })
    }

    /// The nodes of `goal`, and those from which a path through `within` leads to one.
    pub fn reaching(&self, mut goal: Set, within: &Set) -> Result<Set, Fault> {
        let predecessors = self.predecessors()?;
        let mut queue: VecDeque<Node> = goal.ones().map(|node| node as Node).collect();
        while let Some(node) = queue.pop_front() {
            self.monitor.proceed()?;
            for &source in predecessors(node) {
                if within[source as usize] && !goal.put(source as usize) {
                    queue.push_back(source);
                }
            }
        }
        Ok(goal)
    }

    /// A shortest path from one of `sources` through `within` to `goal`: its start and its edges.
    pub fn shortest_path(
        &self,
        sources: &[Node],
        within: &Set,
        goal: &Set,
    ) -> Option<(Node, Vec<Edge>)> {
        const UNSEEN: Node = Node::MAX;
        let mut parents = vec![UNSEEN; self.nodes];
        sources.iter().for_each(|&source| parents[source as usize] = source);
        let mut queue: VecDeque<Node> = sources.iter().copied().collect();
        let mut node = loop {
            let node = queue.pop_front()?;
            if goal[node as usize] {
                break node;
            }
            for &next in self.graph.successors(node).iter().filter(|_| within[node as usize]) {
                if parents[next as usize] == UNSEEN {
                    parents[next as usize] = node;
                    queue.push_back(next);
                }
            }
        };
        let mut edges = Vec::new();
        while parents[node as usize] != node {
            let parent = parents[node as usize];
            edges.extend(self.edges(parent).find(|&edge| self.target(edge) == node));
            node = parent;
        }
        edges.reverse();
        Some((node, edges))
    }
}
