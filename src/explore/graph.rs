//! The explored part of a system as an explicit graph, at four bytes an edge.

use std::ops::Range;

use super::{Label, Recording};

/// A state's position in the order of discovery.
pub type Node = u32;

/// What is known of a state's steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steps {
    /// It has none.
    None,
    /// Its edges are all of them.
    Listed,
    /// It may have more than its edges.
    Open,
}

/// One row for each state that was expanded. Edges may lead to later states, which have no row.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// Where each row's edges end.
    pub ends: Vec<usize>,
    /// Where each edge leads.
    pub targets: Vec<Node>,
    /// Each edge's label, if they are recorded.
    pub labels: Vec<Label>,
    /// What is known of each row's steps.
    pub steps: Vec<Steps>,
    /// For each recorded atom, its truth in each row.
    pub atoms: Vec<Vec<bool>>,
    /// For each recorded observer, what it sees in each row.
    pub observations: Vec<Vec<u64>>,
    /// For each recorded player, how many actions it has in each row, if the system says.
    pub actions: Vec<Vec<Option<u32>>>,
}

impl Graph {
    /// A graph with no rows.
    pub fn new(recording: &Recording) -> Graph {
        Graph {
            atoms: vec![Vec::new(); recording.atoms.len()],
            observations: vec![Vec::new(); recording.observers.len()],
            actions: vec![Vec::new(); recording.players.len()],
            ..Graph::default()
        }
    }

    /// The indices of the edges that leave a node.
    pub fn edges(&self, node: Node) -> Range<usize> {
        let node = node as usize;
        let Some(&end) = self.ends.get(node) else { return 0..0 };
        node.checked_sub(1).map_or(0, |before| self.ends[before])..end
    }

    /// Where the edges of a node lead.
    pub fn successors(&self, node: Node) -> &[Node] {
        &self.targets[self.edges(node)]
    }

    /// Appends the rows of another graph with the same recording.
    pub fn append(&mut self, rows: Graph) {
        fn append_columns<T>(columns: &mut [Vec<T>], more: Vec<Vec<T>>) {
            columns.iter_mut().zip(more).for_each(|(column, more)| column.extend(more));
        }
        let base = self.targets.len();
        self.ends.extend(rows.ends.iter().map(|end| base + end));
        self.targets.extend(rows.targets);
        self.labels.extend(rows.labels);
        self.steps.extend(rows.steps);
        append_columns(&mut self.atoms, rows.atoms);
        append_columns(&mut self.observations, rows.observations);
        append_columns(&mut self.actions, rows.actions);
    }
}
