//! What happens once a rule has matched: the matched term is taken apart, and the new one made.
//!
//! References move from the old term to the new wherever they can, so that a value with one owner
//! keeps one owner, and can change in place.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::value::Destination;
use super::{Compiler, Procedure, Scope, Steps};
use crate::machine::effects::Effects;
use crate::machine::op::{Op, Operands, Register};
use crate::machine::plan::{Action, Expression, Place, PlaceId, Plan};
use crate::source::Span;
use crate::term::{SymbolId, SymbolKind};

/// How often the action uses each place.
type Uses = BTreeMap<PlaceId, u32>;

/// An argument of an unshared node.
type Slot = (Register, u16);

fn uses_of<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> Uses {
    let mut uses = Uses::new();
    for expression in expressions {
        expression.places(&mut |place| *uses.entry(place).or_default() += 1);
    }
    uses
}

impl Compiler {
    pub(super) fn load_for_action(&mut self, plan: &Plan, scope: &mut Scope) {
        match &plan.action {
            Action::Return(value) => self.load_all(value, scope),
            Action::Edit(edits) => {
                let detaches = !plan.effects.has(Effects::READS_CONFIGURATION);
                for place in uses_of(edits.iter().map(|(_, value)| value)).into_keys() {
                    // An edited place is loaded as it is detached.
                    if !(detaches && edits.iter().any(|edit| edit.0 == place)) {
                        self.load_all(&Expression::Place(place), scope);
                    }
                }
            }
            Action::Refuse(_) => {}
        }
    }

    pub(super) fn action(&mut self, plan: &Plan, mut scope: Scope) {
        let is_step = matches!(plan.action, Action::Edit(_));
        if is_step
            && plan.effects.has(Effects::CHOOSES)
            && matches!(scope.procedure, Procedure::Rewrite(_))
        {
            self.emit(Op::Checkpoint);
        }
        if let Some(rule) = plan.rule.filter(|_| self.observed) {
            self.emit(Op::Observe(rule));
        }
        self.load_for_action(plan, &mut scope);
        self.touch_action(plan, &mut scope);
        match &plan.action {
            Action::Return(value) => {
                let uses = uses_of([value]);
                for argument in scope.owned.clone() {
                    let place = self.planner.number(Place::Argument(argument));
                    self.consume(place, &uses, &mut scope);
                }
                self.value(value, Destination::Return, &mut scope);
            }
            Action::Edit(edits) => self.step(edits, plan.effects, &mut scope),
            Action::Refuse(reason) => {
                let span = plan.rule.map_or(Span::NOWHERE, |rule| rule.rule(&self.core).span);
                self.refusals.push((span, reason));
                self.emit(Op::Refuse(self.refusals.len() as u32 - 1));
            }
        }
    }

    fn is_inside(&self, place: PlaceId, outer: PlaceId) -> bool {
        std::iter::successors(self.planner.parent(place), |&place| self.planner.parent(place))
            .any(|place| place == outer)
    }

    /// Trades the reference that a place's register owns for one to each used place in it.
    fn consume(&mut self, place: PlaceId, uses: &Uses, scope: &mut Scope) {
        let register = scope.registers[&place];
        let inner: Vec<PlaceId> =
            uses.keys().copied().filter(|&used| self.is_inside(used, place)).collect();
        let field_towards = |used: &PlaceId| {
            let mut path = std::iter::successors(Some(*used), |&place| self.planner.parent(place));
            path.find_map(|step| match *self.planner.place(step) {
                Place::Field(parent, index) if parent == place && index < u32::BITS as u16 => {
                    Some((index, step))
                }
                _ => None,
            })
        };
        let fields: Option<BTreeMap<u16, PlaceId>> = inner.iter().map(field_towards).collect();
        scope.disown(register);
        if let Some(fields) =
            fields.filter(|fields| !fields.is_empty() && !uses.contains_key(&place))
        {
            self.emit(Op::Open {
                node: register,
                arity: (scope.heads.get(&place))
                    .map(|&head| self.core.signature[head].arguments.len() as u16),
                kept: fields.keys().fold(0, |mask, index| mask | 1 << index),
            });
            return fields.into_values().for_each(|field| self.consume(field, uses, scope));
        }
        for used in inner {
            let register = scope.registers[&used];
            self.emit(Op::Copy { to: register, from: register });
            scope.owned.push(register);
            scope.uses.insert(used, uses[&used]);
        }
        let is_constant = |&head: &SymbolId| {
            let symbol = &self.core.signature[head];
            symbol.arguments.is_empty() && symbol.kind != SymbolKind::Value
        };
        if let Some(&count) = uses.get(&place) {
            scope.owned.push(register);
            scope.uses.insert(place, count);
        } else if !scope.heads.get(&place).is_some_and(is_constant) {
            self.emit(Op::Release(register));
        }
    }

    fn step(&mut self, edits: &[(PlaceId, Expression)], effects: Effects, scope: &mut Scope) {
        let counter = self.core.counter.filter(|_| effects.has(Effects::TAKES_FRESH));
        if let Some(slot) = counter {
            if self.notes_touches {
                self.emit(Op::Touch(slot as u16));
            }
            self.emit(Op::ReadCounter(slot as u16));
        }
        let uses = uses_of(edits.iter().map(|(_, value)| value));
        let is_local = |edit: &(PlaceId, _)| matches!(self.planner.place(edit.0), Place::Local(_));
        let (locals, edits) = edits.split_at(edits.partition_point(is_local));
        let values = |compiler: &mut Compiler, scope: &mut Scope| -> Vec<Register> {
            for (local, value) in locals {
                compiler.bind(*local, value, uses.get(local).copied().unwrap_or(0), scope);
            }
            edits.iter().map(|(_, value)| compiler.owned_value(value, scope)).collect()
        };
        let (slots, values) = if effects.has(Effects::READS_CONFIGURATION) {
            // A function must see the state whole and as it was.
            self.emit(Op::Expose);
            let values = values(self, scope);
            (self.slots(edits, scope), values)
        } else {
            let slots = self.slots(edits, scope);
            for (&(place, _), &(node, index)) in edits.iter().zip(&slots) {
                if uses.keys().any(|&used| used == place || self.is_inside(used, place)) {
                    let to = scope.allocate(1);
                    scope.registers.insert(place, to);
                    self.emit(Op::Detach { to, node, index });
                    self.consume(place, &uses, scope);
                }
            }
            (slots, values(self, scope))
        };
        for ((node, index), from) in slots.into_iter().zip(values) {
            self.emit(Op::Store { node, index, from });
        }
        if let Some(slot) = counter {
            self.emit(Op::WriteCounter(slot as u16));
        }
        let next = self.label_of(match scope.procedure {
            Procedure::Collect(Steps::Transitions) => Procedure::Rewrite(Steps::Eager),
            Procedure::Collect(steps) => Procedure::Rewrite(steps),
            same => same,
        });
        self.emit_to(Op::Next(next), next);
    }

    /// Unshares the way to each edited place.
    fn slots(&mut self, edits: &[(PlaceId, Expression)], scope: &mut Scope) -> Vec<Slot> {
        // Keys are loaded first, while every register still points into the state as it matched.
        for &(place, _) in edits {
            let path: Vec<_> =
                std::iter::successors(Some(place), |&place| self.planner.parent(place)).collect();
            for key in path.into_iter().filter_map(|step| self.key_of(step)).collect::<Vec<_>>() {
                self.load_all(&key, scope);
            }
        }
        self.emit(Op::Unshare);
        let mut entered = FxHashMap::default();
        edits.iter().map(|&(place, _)| self.slot(place, &mut entered, scope)).collect()
    }

    /// The key under which a map holds a place.
    pub(super) fn key_of(&self, place: PlaceId) -> Option<Expression> {
        match self.planner.place(place) {
            Place::Entry(_, key) => Some(key.clone()),
            Place::Value(key) => Some(Expression::Place(*key)),
            _ => None,
        }
    }

    fn slot(
        &mut self,
        place: PlaceId,
        entered: &mut FxHashMap<PlaceId, Register>,
        scope: &mut Scope,
    ) -> Slot {
        let parent = self.planner.parent(place).expect("a step keeps the state's head");
        let node = match entered.get(&parent) {
            Some(&node) => node,
            None if self.planner.parent(parent).is_none() => 0,
            None => {
                let ((node, index), to) = (self.slot(parent, entered, scope), scope.allocate(1));
                self.emit(Op::Enter { to, node, index });
                entered.insert(parent, to);
                to
            }
        };
        let Some(key) = self.key_of(place) else {
            let &Place::Field(_, index) = self.planner.place(place) else {
                unreachable!("an edit is of an argument or of a map's value")
            };
            return (node, index);
        };
        let to = scope.allocate(1);
        let key = self.operand(&key, scope);
        let operands =
            Operands { left: key.register, right: node, release: [scope.settle(key), false] };
        self.emit(Op::EnterEntry { to, operands });
        (to, 0)
    }
}
