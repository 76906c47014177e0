//! egg's explanation of an equality, as a chain of whole terms.

use std::rc::Rc;

use egg::{Id, TreeTerm};

use super::{Graph, Node};
use crate::reason::form::Form;

/// In a larger graph, looking for a short explanation takes longer than finding the proof.
const LARGEST_SHORTENED: usize = 3_000;
/// The most links in a chain.
const LONGEST_CHAIN: usize = 200;
/// How many nodes may be visited for one chain. Terms that share parts can be huge when written.
const MOST_VISITS: usize = 50_000;
/// The most parts of a condition that is shown.
const LARGEST_CONDITION: usize = 60;

/// A term, and why the one before it is equal.
pub struct Link {
    pub term: Form,
    pub reason: String,
    pub condition: Option<Form>,
    /// Whether a rule was used from right to left.
    pub is_backwards: bool,
}

impl Graph<'_> {
    /// The term that a node stands for, unless it has more than `room` parts.
    pub(super) fn form(&self, id: Id, room: &mut usize) -> Option<Form> {
        *room = room.checked_sub(1)?;
        let Node { head, parts } = self.node(id);
        let parts = parts.iter().map(|&part| self.form(part, room)).collect::<Option<_>>()?;
        Some(Form { head: head.clone(), parts })
    }

    /// The chain from one term to an equal one, and whether it is whole.
    pub fn explain(mut self, [left, right]: [Id; 2]) -> (Vec<Link>, bool) {
        if self.size() > LARGEST_SHORTENED {
            self.egraph = self.egraph.without_explanation_length_optimization();
        }
        let trees = self.egraph.explain_id_equivalence(left, right).explanation_trees;
        let mut room = MOST_VISITS;
        let Some(term) = self.form(left, &mut room) else { return (vec![], false) };
        let mut walker = Walker { graph: &self, term, path: vec![], links: vec![], room };
        let is_whole = walker.walk(&trees).is_some();
        (walker.links, is_whole)
    }
}

struct Walker<'w, 'a> {
    graph: &'w Graph<'a>,
    term: Form,
    /// The way from the whole term to the part that is being explained.
    path: Vec<usize>,
    links: Vec<Link>,
    room: usize,
}

impl Walker<'_, '_> {
    fn walk(&mut self, trees: &[Rc<TreeTerm<Node>>]) -> Option<()> {
        for tree in trees {
            self.room = self.room.checked_sub(1)?;
            if let Some(number) = tree.forward_rule.or(tree.backward_rule) {
                (self.links.len() < LONGEST_CHAIN).then_some(())?;
                let reason = &self.graph.reasons[number.as_str().parse::<usize>().ok()?];
                let part = self.first_term(tree)?;
                *self.path.iter().fold(&mut self.term, |form, &at| &mut form.parts[at]) = part;
                let shown = |id| self.graph.form(id, &mut { LARGEST_CONDITION });
                self.links.push(Link {
                    term: self.term.clone(),
                    reason: reason.name.clone(),
                    condition: reason.condition.and_then(shown),
                    is_backwards: reason.is_directed && tree.forward_rule.is_none(),
                });
                continue;
            }
            for (at, trees) in tree.child_proofs.iter().enumerate() {
                self.path.push(at);
                self.walk(trees)?;
                self.path.pop();
            }
        }
        Some(())
    }

    fn first_term(&mut self, tree: &TreeTerm<Node>) -> Option<Form> {
        self.room = self.room.checked_sub(1)?;
        let parts = tree.child_proofs.iter().map(|trees| self.first_term(trees.first()?));
        Some(Form { head: tree.node.head.clone(), parts: parts.collect::<Option<_>>()? })
    }
}
