//! Reads the classes of integers as polynomials and those of Booleans as formulas, and joins those
//! that mean the same.

use std::collections::BTreeSet;

use egg::Id;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Graph;
use super::arithmetic::{Formula, Polynomial, is_impossible};
use crate::reason::form::Head;
use crate::term::SortId;

/// A larger formula is taken as one atom.
const LARGEST_FORMULA: usize = 200;
/// How often a single class is made an unknown to break a cycle, before all that are left are.
const MOST_CYCLES: usize = 32;

/// The hooks that [`calculate`] knows.
const UNDERSTOOD: [&str; 9] = [
    "INT.add", "INT.sub", "INT.mul", "INT.ge", "INT.le", "INT.gt", "INT.lt", "BOOL.not", "BOOL.xor",
];

#[derive(Clone, PartialEq, Eq, Hash)]
enum Sense {
    Number(Polynomial),
    Truth(Formula),
}

#[derive(Clone)]
struct Meaning {
    sense: Sense,
    /// The classes within it that may have no value.
    doubts: BTreeSet<Id>,
    /// The term that was read, with each operand in the form in which that was read.
    shown: Id,
}

/// Why a node has no meaning.
#[derive(PartialEq)]
enum Gap {
    /// It is none of the builtins that are understood.
    Opaque,
    /// An operand has none yet.
    Waiting,
}

type Meanings = FxHashMap<Id, Meaning>;

impl Sense {
    fn equals(&self, other: &Sense) -> Option<Formula> {
        match (self, other) {
            (Sense::Number(one), Sense::Number(other)) => Some(Formula::zero(&one.plus(-1, other))),
            (Sense::Truth(one), Sense::Truth(other)) => {
                Some(one.clone().branch(other.clone(), other.negated()))
            }
            _ => None,
        }
    }
}

/// What a builtin makes of the senses of its operands.
fn calculate(hook: &str, operands: &[&Sense]) -> Option<Sense> {
    use Sense::{Number, Truth};
    let exceeds = |high: &Polynomial, low, by: i32| {
        Truth(Formula::not_negative(high.plus(-1, low).plus(-by, &Polynomial::constant(1))))
    };
    Some(match (hook, operands) {
        ("INT.add", [Number(one), Number(other)]) => Number(one.plus(1, other)),
        ("INT.sub", [Number(one), Number(other)]) => Number(one.plus(-1, other)),
        ("INT.mul", [Number(one), Number(other)]) => Number(one.times(other)?),
        ("INT.ge", [Number(high), Number(low)]) | ("INT.le", [Number(low), Number(high)]) => {
            exceeds(high, low, 0)
        }
        ("INT.gt", [Number(high), Number(low)]) | ("INT.lt", [Number(low), Number(high)]) => {
            exceeds(high, low, 1)
        }
        ("BOOL.not", [Truth(only)]) => Truth(only.negated()),
        ("BOOL.xor", [one, other]) => Truth(one.equals(other)?.negated()),
        _ => return None,
    })
}

impl Graph<'_> {
    pub(super) fn decide(&mut self, goal: Option<[Id; 2]>) {
        let classes = self.read_classes();
        let mut read = vec![];
        for id in self.nodes.clone() {
            if let Some(whole) = classes.get(&self.egraph.find(id)) {
                read.extend(self.read(id, &classes).ok().map(|own| (own, whole.clone())));
            }
        }
        // All the nodes of a class are equal, which their meanings need not show.
        let known = read
            .iter()
            .filter(|(own, whole)| self.is_defined(own.shown) && own.sense != whole.sense);
        let known: IndexSet<Formula> = known
            .filter_map(|(own, whole)| match (&own.sense, &whole.sense) {
                (Sense::Truth(own), Sense::Truth(Formula::Constant(value))) => {
                    Some(if *value { own.clone() } else { own.negated() })
                }
                (own, whole) => own.equals(whole),
            })
            .collect();
        if is_impossible(&known) {
            self.egraph.analysis.is_contradictory = true;
            return;
        }
        // The name of what refutes a formula.
        let refutes = |formula: &Formula| {
            is_impossible([formula].into_iter().chain(&known)).then(|| {
                if is_impossible([formula]) { "arithmetic and logic" } else { "what is known" }
            })
        };
        let mut wholes = Vec::from_iter(classes.values());
        wholes.sort_by_key(|meaning| meaning.shown);
        let sure = |id: Id| classes.get(&self.egraph.find(id)).filter(|it| it.doubts.is_empty());
        let mut steps = vec![];
        if let Some([Some(one), Some(other)]) = goal.map(|sides| sides.map(sure)) {
            let law = one.sense.equals(&other.sense).and_then(|it| refutes(&it.negated()));
            steps.extend(law.map(|law| (one.shown, other.shown, law)));
        }
        let is_safe = |&id: &Id| {
            let node = self.node(id);
            let hooks = ["INT.tdiv", "INT.tmod", "INT.ediv", "INT.emod"];
            hooks.contains(&self.theory.hook_of(&node.head))
                && !self.is_defined(id)
                && matches!(node.parts[..], [first, _] if self.is_defined(first))
                && matches!(sure(node.parts[1]), Some(Meaning { sense: Sense::Number(divisor), .. })
                    if refutes(&Formula::zero(divisor)).is_some())
        };
        let divisions = Vec::from_iter(self.nodes.iter().copied().filter(is_safe));
        self.unite_alike(wholes.iter().copied().chain(read.iter().map(|(own, _)| own)));
        for Meaning { sense, doubts, shown } in wholes {
            if !doubts.is_empty() || self.facts(*shown).value.is_some() {
                continue;
            }
            let constant = match sense {
                Sense::Number(it) => it.as_constant().map(|it| (Head::integer(it), "arithmetic")),
                Sense::Truth(it) => (refutes(it).map(|law| (Head::truth(false), law)))
                    .or_else(|| refutes(&it.negated()).map(|law| (Head::truth(true), law))),
            };
            steps.extend(constant.map(|(head, law)| (*shown, self.add(head, []), law)));
        }
        steps.into_iter().for_each(|(one, other, law)| self.unite(one, other, law));
        divisions.into_iter().for_each(|id| self.learn_defined(id));
    }

    fn unite_alike<'m>(&mut self, meanings: impl Iterator<Item = &'m Meaning>) {
        let mut first = FxHashMap::default();
        for Meaning { sense, doubts, shown } in meanings {
            let law = match sense {
                Sense::Number(_) => "arithmetic",
                // A connective may skip an operand, so it matters where a doubtful one stands.
                Sense::Truth(formula) if formula.size() > 1 && !doubts.is_empty() => continue,
                Sense::Truth(_) => "arithmetic and logic",
            };
            let earlier = *first.entry((sense, doubts)).or_insert(*shown);
            self.unite(earlier, *shown, law);
        }
    }

    /// The meaning of each class of integers or Booleans, by the first node that does not lead
    /// back to the class.
    fn read_classes(&mut self) -> Meanings {
        let classes = self.nodes.iter().map(|&id| self.egraph.find(id));
        let mut open = IndexSet::<Id>::from_iter(classes.filter(|&id| self.is_read(id)));
        let (mut meanings, mut cycles) = (Meanings::default(), 0);
        while !open.is_empty() {
            let count = open.len();
            open.retain(|&class| {
                let meaning = self.read_class(class, &meanings);
                meaning.map(|it| meanings.insert(class, it)).is_none()
            });
            open.reverse();
            if open.len() == count {
                cycles += 1;
                let plainness = |id: &Id| match &self.node(*id).head {
                    Head::Variable(..) => (0, *id),
                    head if self.theory.hook_of(head).is_empty() => (1, *id),
                    _ => (2, *id),
                };
                let plainest = |&class: &Id| self.members(class).iter().map(plainness).min();
                let mut unknowns = Vec::from_iter(open.iter().filter_map(plainest));
                unknowns.sort_unstable();
                unknowns.truncate(if cycles < MOST_CYCLES { 1 } else { count });
                for (_, id) in unknowns {
                    open.shift_remove(&self.egraph.find(id));
                    meanings.insert(self.egraph.find(id), self.unknown(id));
                }
            }
        }
        meanings
    }

    fn is_read(&self, id: Id) -> bool {
        [SortId::INT, SortId::BOOL].into_iter().any(|sort| self.has_sort(id, sort) == Some(true))
    }

    fn read_class(&mut self, class: Id, meanings: &Meanings) -> Option<Meaning> {
        let (mut members, mut is_waiting) = (self.members(class), false);
        members.sort_by_key(|&id| !matches!(self.node(id).head, Head::Literal(..)));
        for &id in &members {
            match self.read(id, meanings) {
                Ok(meaning) => return Some(meaning),
                Err(gap) => is_waiting |= gap == Gap::Waiting,
            }
        }
        (!is_waiting).then(|| self.unknown(members[members.len() - 1]))
    }

    fn unknown(&self, id: Id) -> Meaning {
        let class = self.egraph.find(id);
        let sense = match self.has_sort(id, SortId::INT) {
            Some(true) => Sense::Number(Polynomial::unknown(class)),
            _ => Sense::Truth(Formula::Atom(class, class)),
        };
        Meaning { sense, doubts: self.doubts([class]), shown: id }
    }

    fn doubts(&self, ids: impl IntoIterator<Item = Id>) -> BTreeSet<Id> {
        ids.into_iter().filter(|&id| !self.is_defined(id)).map(|id| self.egraph.find(id)).collect()
    }

    fn read(&mut self, id: Id, meanings: &Meanings) -> Result<Meaning, Gap> {
        let (theory, node) = (self.theory, self.node(id).clone());
        let hook = theory.hook_of(&node.head);
        let plain = |sense, doubts| Ok(Meaning { sense, doubts, shown: id });
        let equality = self.equality(id);
        let operands = match (&node.head, equality) {
            (Head::Literal(SortId::INT, text), _) => {
                let value: num_bigint::BigInt = text.parse().map_err(|_| Gap::Opaque)?;
                return plain(Sense::Number(Polynomial::constant(value)), BTreeSet::new());
            }
            (Head::Literal(SortId::BOOL, text), _) => {
                return plain(Sense::Truth(Formula::Constant(&**text == "true")), BTreeSet::new());
            }
            (_, Some((sides, _))) if sides.iter().all(|&it| self.is_read(it)) => sides.to_vec(),
            (_, Some((sides, is_equal))) => {
                let [one, other] = sides.map(|side| self.egraph.find(side));
                let atom = match one == other {
                    true => Formula::Constant(true),
                    false => Formula::Atom(one.min(other), one.max(other)),
                };
                let formula = if is_equal { atom } else { atom.negated() };
                return plain(Sense::Truth(formula), self.doubts(sides));
            }
            (Head::If, _) if self.has_sort(id, SortId::BOOL) == Some(true) => node.parts.to_vec(),
            _ if UNDERSTOOD.contains(&hook) || theory.shortcut(&node.head).is_some() => {
                node.parts.to_vec()
            }
            _ => return Err(Gap::Opaque),
        };
        operands.iter().all(|&it| self.is_read(it)).then_some(()).ok_or(Gap::Opaque)?;
        let read =
            operands.iter().map(|&it| meanings.get(&self.egraph.find(it)).ok_or(Gap::Waiting));
        let read: Vec<&Meaning> = read.collect::<Result<_, _>>()?;
        let senses = Vec::from_iter(read.iter().map(|meaning| &meaning.sense));
        let sense = match (&senses[..], equality, theory.shortcut(&node.head)) {
            ([one, other], Some((_, is_equal)), _) => {
                one.equals(other).map(|it| Sense::Truth(if is_equal { it } else { it.negated() }))
            }
            ([Sense::Truth(first), Sense::Truth(second)], _, Some((decisive, result))) => {
                let test = if decisive { first.clone() } else { first.negated() };
                Some(Sense::Truth(test.branch(Formula::Constant(result), second.clone())))
            }
            ([Sense::Truth(test), Sense::Truth(yes), Sense::Truth(no)], ..) => {
                Some(Sense::Truth(test.clone().branch(yes.clone(), no.clone())))
            }
            _ => calculate(hook, &senses),
        };
        let is_small = |it: &Sense| !matches!(it, Sense::Truth(it) if it.size() > LARGEST_FORMULA);
        let sense = sense.filter(is_small).ok_or(Gap::Opaque)?;
        let doubts = read.iter().flat_map(|meaning| meaning.doubts.iter().copied());
        let doubts = doubts.filter(|_| !self.is_defined(id)).collect();
        let shown = Vec::from_iter(read.iter().map(|meaning| meaning.shown));
        Ok(Meaning { sense, doubts, shown: self.with_operands(id, &operands, shown) })
    }

    /// A node with other terms for its operands, which may each stand before `.K`.
    fn with_operands(&mut self, id: Id, old: &[Id], new: Vec<Id>) -> Id {
        let mut node = self.node(id).clone();
        for ((part, old), new) in node.parts.iter_mut().zip(old).zip(new) {
            *part = match self.node(*part).clone() {
                _ if part == old => new,
                sequence => self.add(sequence.head, [new, sequence.parts[1]]),
            };
        }
        self.add(node.head, node.parts)
    }
}
