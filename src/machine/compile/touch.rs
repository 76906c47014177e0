//! Instructions that note which parts of the state a step depends on, for the step memo.

use super::{Compiler, Procedure, Scope};
use crate::machine::op::{Op, Register};
use crate::machine::plan::{Action, Place, PlaceId, Plan, Test};

impl Compiler {
    /// The slot of the state that a place is, if touches are wanted here.
    pub(super) fn slot_of(&self, place: PlaceId, scope: &Scope) -> Option<u16> {
        let &Place::Field(parent, slot) = self.planner.place(place) else { return None };
        let is_state = match self.planner.place(parent) {
            Place::Argument(_) => {
                !matches!(scope.procedure, Procedure::Apply(_) | Procedure::Evaluate(_))
            }
            parent => *parent == Place::Configuration,
        };
        (self.notes_touches && is_state).then_some(slot)
    }

    /// Notes that a test looks at a place. What lies inside a slot was reached by earlier tests.
    pub(super) fn touch(&mut self, place: PlaceId, scope: &mut Scope) {
        // A collected match is found anew in every state, so its tests need no note.
        if !matches!(scope.procedure, Procedure::Collect(_) | Procedure::Query(_)) {
            self.touch_slot(place, scope);
        }
    }

    fn touch_slot(&mut self, place: PlaceId, scope: &mut Scope) {
        let slots = match self.slot_of(place, scope) {
            Some(slot) => slot..slot + 1,
            None if self.notes_touches && self.is_whole_state(place, scope) => {
                0..self.core.signature[self.core.top].arguments.len() as u16
            }
            None => return,
        };
        for slot in slots {
            if !scope.touched.contains(&slot) {
                scope.touched.push(slot);
                self.emit(Op::Touch(slot));
            }
        }
    }

    fn is_whole_state(&self, place: PlaceId, scope: &Scope) -> bool {
        let is_step = matches!(scope.procedure, Procedure::Rewrite(_) | Procedure::Collect(_));
        match self.planner.place(place) {
            Place::Argument(_) => is_step,
            place => *place == Place::Configuration,
        }
    }

    /// Notes all that an action reads or writes.
    pub(super) fn touch_action(&mut self, plan: &Plan, scope: &mut Scope) {
        let mut places = Vec::new();
        match &plan.action {
            _ if !self.notes_touches => {}
            Action::Return(value) => value.places(&mut |place| places.push(place)),
            Action::Edit(edits) => {
                for (place, value) in edits {
                    places.push(*place);
                    value.places(&mut |place| places.push(place));
                }
            }
            Action::Refuse(_) => {}
        }
        let was_collected = matches!(scope.procedure, Procedure::Collect(_));
        let mut entries = Vec::new();
        while let Some(place) = places.pop() {
            self.touch_slot(place, scope);
            let Some(parent) = self.planner.parent(place).filter(|_| was_collected) else {
                continue;
            };
            let key = self.key_of(place);
            key.iter().for_each(|key| key.places(&mut |place| places.push(place)));
            match (self.slot_of(parent, scope), key) {
                // A scan's key is part of the match, by which the memo is asked.
                _ if matches!(self.planner.place(place), Place::Key(..)) => {}
                (Some(slot), Some(key)) if !entries.contains(&place) => {
                    entries.push(place);
                    self.load_all(&key, scope);
                    let key = self.operand(&key, scope);
                    self.emit(Op::TouchEntry { slot, key: key.register });
                    if scope.settle(key) {
                        self.emit(Op::Release(key.register));
                    }
                }
                (Some(_), Some(_)) => {}
                _ if self.is_whole_state(parent, scope) => {}
                _ => places.push(parent),
            }
        }
    }

    /// A bit for each register that holds the key of one of a plan's scans, or `None` if one is
    /// out of the mask's reach.
    pub(super) fn scanned_keys(&self, plan: &Plan, scope: &Scope) -> Option<u64> {
        let register = |&test| match self.planner.test(test) {
            Test::Scan(key, _) => Some(scope.registers[key]),
            _ => None,
        };
        let bit = |mask: u64, register: Register| Some(mask | 1u64.checked_shl(register.into())?);
        plan.tests.iter().filter_map(register).try_fold(0, bit)
    }
}
