//! What holds in every definition: the laws of branches, equality, sorts, computations and lists.

use egg::Id;
use rustc_hash::FxHashMap;

use super::{Graph, Node};
use crate::reason::form::Head;
use crate::reason::theory::Piece;
use crate::term::{CollectionKind, SortId, SymbolId};

/// How deep two terms are compared for a difference.
const DEEPEST: usize = 8;
/// How many nodes are visited while a list is taken apart.
const LONGEST_LIST: usize = 200;

impl Graph<'_> {
    pub(super) fn apply_laws(&mut self) {
        let mut lists = FxHashMap::default();
        for id in self.nodes.clone() {
            let node = self.node(id).clone();
            if self.is_defined(id) {
                let count = if self.theory.is_lazy(&node.head) { 1 } else { node.parts.len() };
                node.parts.iter().take(count).for_each(|&part| self.learn_defined(part));
            }
            self.branch(id, &node);
            self.compare(id);
            self.test_sort(id, &node);
            self.construct(id, &node);
            self.append(id, &node);
            self.unfold_builtin(id, &node);
            self.regroup(id, &node, &mut lists);
        }
    }

    /// A node with one operand replaced by an equal term, so that a proof shows how it got there.
    fn showing(&mut self, node: &Node, index: usize, term: Id) -> Id {
        let mut parts = node.parts.clone();
        parts[index] = term;
        self.add(node.head.clone(), parts)
    }

    fn branch(&mut self, id: Id, node: &Node) {
        let (index, value, result) = match (&node.parts[..], self.theory.shortcut(&node.head)) {
            (&[test, yes, no], None) if node.head == Head::If => match self.truth(test) {
                Some(value) => (0, value, if value { yes } else { no }),
                None if self.is_defined(test) && self.are_equal(yes, no) => {
                    let shown = self.showing(node, 2, yes);
                    return self.unite(shown, yes, "both branches");
                }
                None => return,
            },
            (&[first, second], Some((decisive, result))) => {
                match (self.truth(first), self.truth(second)) {
                    (Some(value), _) if value != decisive => (0, value, second),
                    (Some(value), _) => (0, value, self.add(Head::truth(result), [])),
                    (_, Some(value)) if value != result && decisive == result => (1, value, first),
                    _ => return,
                }
            }
            _ => return,
        };
        if !self.are_equal(id, result) {
            let value = self.add(Head::truth(value), []);
            let shown = self.showing(node, index, value);
            self.unite(shown, result, if node.head == Head::If { "the branch" } else { "logic" });
        }
    }

    /// The two values that a node compares, and whether it is true if they are equal.
    pub(super) fn equality(&self, id: Id) -> Option<([Id; 2], bool)> {
        let node = self.node(id);
        let is_equal = match self.theory.hook_of(&node.head).split_once('.') {
            Some(("KEQUAL" | "INT" | "BOOL" | "STRING", name @ ("eq" | "ne"))) => name == "eq",
            _ => (node.head == Head::Equal).then_some(true)?,
        };
        let &[first, second] = &node.parts[..] else { return None };
        let only_item = |id: Id| {
            let Node { head: Head::Apply(SymbolId::SEQUENCE), parts } = self.node(id) else {
                return None;
            };
            (self.node(parts[1]).head == Head::Apply(SymbolId::EMPTY_K)).then_some(parts[0])
        };
        let (first, second) = only_item(first).zip(only_item(second)).unwrap_or((first, second));
        Some(([first, second], is_equal))
    }

    fn compare(&mut self, id: Id) {
        let Some(([first, second], is_equal)) = self.equality(id) else { return };
        if self.truth(id) == Some(is_equal) {
            self.unite(first, second, "the assumption");
        } else if self.is_defined(first) && self.is_defined(second) && self.differ(first, second) {
            let value = self.add(Head::truth(!is_equal), []);
            self.unite(id, value, "their difference");
        }
    }

    /// The members of a class that are constructors which nothing rewrites.
    pub(super) fn shapes(&self, id: Id) -> Vec<(Id, SymbolId)> {
        let shape = |member: Id| {
            let symbol = self.node(member).head.symbol()?;
            (self.theory.is_free(symbol) || self.inert.contains(&member))
                .then_some((member, symbol))
        };
        self.members(id).into_iter().filter_map(shape).collect()
    }

    /// Whether two classes are sure never to have the same value.
    pub(super) fn differ(&self, first: Id, second: Id) -> bool {
        self.differ_within(first, second, DEEPEST)
    }

    fn differ_within(&self, first: Id, second: Id, depth: usize) -> bool {
        let (one, other) = (self.facts(first), self.facts(second));
        if let (Some(one), Some(other)) = (&one.value, &other.value) {
            return one != other;
        }
        one.sorts.is_disjoint(&other.sorts)
            || match (self.shapes(first).first(), self.shapes(second).first()) {
                (Some(&(first, one)), Some(&(second, other))) => {
                    let mut pairs = self.node(first).parts.iter().zip(&self.node(second).parts);
                    !self.theory.are_related(one, other)
                        || (depth > 0 && pairs.any(|(&a, &b)| self.differ_within(a, b, depth - 1)))
                }
                (Some(&(_, symbol)), None) => self.cannot_have(second, symbol),
                (None, Some(&(_, symbol))) => self.cannot_have(first, symbol),
                (None, None) => false,
            }
    }

    /// Whether a class's value or sort rules out a constructor.
    pub(super) fn cannot_have(&self, id: Id, symbol: SymbolId) -> bool {
        let (theory, facts) = (self.theory, self.facts(id));
        facts.value.as_ref().is_some_and(|value| !theory.admits(symbol, value.head()))
            || theory
                .family(symbol)
                .all(|it| !facts.sorts.contains(theory.signature[it].sort.index()))
    }

    fn test_sort(&mut self, id: Id, node: &Node) {
        let (&Head::IsSort(sort), &[only]) = (&node.head, &node.parts[..]) else { return };
        let below = self.theory.below(sort);
        match (self.truth(id), self.has_sort(only, sort)) {
            (Some(true), _) => self.learn(only, |facts| facts.sorts.intersect_with(below)),
            (Some(false), _) => self.learn(only, |facts| facts.sorts.difference_with(below)),
            (None, Some(value)) if self.is_defined(only) => {
                let value = self.add(Head::truth(value), []);
                self.unite(id, value, "its sort");
            }
            (None, _) => {}
        }
    }

    /// A constructor is the lowest overload that takes its arguments, and it is injective.
    fn construct(&mut self, id: Id, node: &Node) {
        let (theory, shapes) = (self.theory, self.shapes(id));
        let Some(&(_, symbol)) = shapes.iter().find(|(member, _)| *member == id) else { return };
        let takes = |lower: &&SymbolId| {
            let mut pairs = node.parts.iter().zip(&theory.signature[**lower].arguments);
            pairs.all(|(&part, &sort)| self.has_sort(part, sort) == Some(true))
        };
        if let Some(&lower) = theory.signature[symbol].overloads.iter().find(takes) {
            let lower = self.add(Head::Apply(lower), node.parts.clone());
            self.unite(id, lower, "overloading");
        }
        let (first, other) = shapes[0];
        if first != id && self.is_defined(id) {
            if !theory.are_related(symbol, other) {
                self.egraph.analysis.is_contradictory = true;
                return;
            }
            for (&one, other) in node.parts.iter().zip(self.node(first).parts.clone()) {
                self.unite(one, other, "what is known");
            }
        }
    }

    fn append(&mut self, id: Id, node: &Node) {
        let (Head::Append, &[front, back]) = (&node.head, &node.parts[..]) else { return };
        let (shown, result) = match (self.shapes(front).first(), self.shapes(back).first()) {
            (Some(&(empty, SymbolId::EMPTY_K)), _) => (self.showing(node, 0, empty), back),
            (_, Some(&(empty, SymbolId::EMPTY_K))) => (self.showing(node, 1, empty), front),
            (Some(&(sequence, SymbolId::SEQUENCE)), _) => {
                let [item, rest] = [0, 1].map(|index| self.node(sequence).parts[index]);
                let rest = self.add(Head::Append, [rest, back]);
                let result = self.add(Head::Apply(SymbolId::SEQUENCE), [item, rest]);
                (self.showing(node, 0, sequence), result)
            }
            _ if self.node(front).head == Head::Append => {
                let [first, second] = [0, 1].map(|index| self.node(front).parts[index]);
                let rest = self.add(Head::Append, [second, back]);
                (id, self.add(Head::Append, [first, rest]))
            }
            _ => return,
        };
        self.unite(shown, result, "regrouping");
    }

    /// `minInt`, `maxInt` and `absInt` are branches on a comparison.
    fn unfold_builtin(&mut self, id: Id, node: &Node) -> Option<()> {
        let theory = self.theory;
        let hook = theory.hook_of(&node.head);
        let at_most = Head::Apply(theory.hooked("INT.le", SortId::BOOL)?);
        let (low, high, yes, no) = match (hook, &node.parts[..]) {
            _ if self.facts(id).value.is_some() => return None,
            ("INT.min", &[first, second]) => (first, second, first, second),
            ("INT.max", &[first, second]) => (first, second, second, first),
            ("INT.abs", &[only]) => {
                let minus = Head::Apply(theory.hooked("INT.sub", SortId::INT)?);
                let zero = self.add(Head::integer(0), []);
                (zero, only, only, self.add(minus, [zero, only]))
            }
            _ => return None,
        };
        let test = self.add(at_most, [low, high]);
        let branch = self.add(Head::If, [test, yes, no]);
        self.unite(
            id,
            branch,
            &format!("the meaning of {}", theory.show_symbol(node.head.symbol()?)),
        );
        Some(())
    }

    /// Joins the lists that have the same operands in other groupings.
    fn regroup(&mut self, id: Id, node: &Node, lists: &mut FxHashMap<Vec<Id>, Id>) {
        let (Some((CollectionKind::List, "concat")), Some(concat)) =
            (self.theory.builder(&node.head), node.head.symbol())
        else {
            return;
        };
        let (mut pieces, mut room) = (vec![], LONGEST_LIST);
        let shown = self.gather_node(id, &mut vec![self.egraph.find(id)], &mut pieces, &mut room);
        let other = match pieces[..] {
            [] => self.join(self.theory.signature[concat].sort, &[]),
            [only] => Some(only.inner()),
            _ => {
                let key = pieces.iter().map(|piece| self.egraph.find(piece.inner())).collect();
                Some(*lists.entry(key).or_insert(shown))
            }
        };
        other.into_iter().for_each(|other| self.unite(shown, other, "regrouping"));
    }

    /// The operands of a collection, and the term in which they stand.
    pub(super) fn pieces(&mut self, id: Id) -> (Vec<Piece<Id>>, Id) {
        let (mut pieces, mut room) = (vec![], LONGEST_LIST);
        let shown = self.gather(id, &mut vec![], &mut pieces, &mut room);
        (pieces, shown)
    }

    fn gather(
        &mut self,
        id: Id,
        open: &mut Vec<Id>,
        pieces: &mut Vec<Piece<Id>>,
        room: &mut usize,
    ) -> Id {
        let class = self.egraph.find(id);
        // A concatenation with the class itself among its operands says nothing of it.
        let rank = |member: Id| match self.theory.builder(&self.node(member).head)? {
            (_, "concat") => {
                let mut parts = self.node(member).parts.iter();
                parts.all(|&part| !self.are_equal(part, class)).then_some((1, member))
            }
            _ => Some((0, member)),
        };
        let builder = self.members(id).into_iter().filter_map(rank).min();
        let Some((_, member)) = builder.filter(|_| *room > 0 && !open.contains(&class)) else {
            pieces.push(Piece::Rest(id));
            return id;
        };
        *room -= 1;
        open.push(class);
        let shown = self.gather_node(member, open, pieces, room);
        open.pop();
        shown
    }

    fn gather_node(
        &mut self,
        id: Id,
        open: &mut Vec<Id>,
        pieces: &mut Vec<Piece<Id>>,
        room: &mut usize,
    ) -> Id {
        let node = self.node(id).clone();
        if matches!(self.theory.builder(&node.head), Some((_, "element"))) {
            pieces.push(Piece::Element(id));
            return id;
        }
        let parts =
            Vec::from_iter(node.parts.iter().map(|&it| self.gather(it, open, pieces, room)));
        self.add(node.head, parts)
    }

    /// The collection of some operands.
    pub(super) fn join(&mut self, sort: SortId, operands: &[Id]) -> Option<Id> {
        let Some((&first, others)) = operands.split_first() else {
            return Some(self.add(Head::Apply(self.theory.builder_of(sort, "unit")?), []));
        };
        let concat = Head::Apply(self.theory.builder_of(sort, "concat")?);
        Some(others.iter().fold(first, |front, &last| self.add(concat.clone(), [front, last])))
    }
}
