//! Expressions as straight-line code. The last use of an owned place moves its reference.

use super::{Compiler, Procedure, Scope};
use crate::machine::op::{Binary, Label, Op, Operands, Register};
use crate::machine::plan::{Expression, Operator, PlaceId, Relation};
use crate::term::builtins::{self, Hook};
use crate::term::{SymbolId, Term};

/// Where an owned value is to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    Register(Register),
    Return,
}

/// A value in a register, of which it is not yet settled who owns it.
#[derive(Clone, Copy)]
pub struct Operand {
    pub register: Register,
    /// `None` for a temporary.
    place: Option<PlaceId>,
}

impl Scope {
    /// Counts the use of an operand, and says whether its reference passes to the instruction.
    ///
    /// This waits until all of an instruction's operands are evaluated, as a later one could
    /// otherwise take the last reference to an earlier one.
    pub(super) fn settle(&mut self, operand: Operand) -> bool {
        let is_last = operand.place.is_none_or(|place| self.count_use(place));
        if is_last {
            self.disown(operand.register);
        }
        is_last
    }

    fn count_use(&mut self, place: PlaceId) -> bool {
        self.uses.get_mut(&place).is_some_and(|count| {
            *count -= 1;
            *count == 0
        })
    }
}

fn as_bool(expression: &Expression) -> Option<bool> {
    match expression {
        Expression::Constant(value) => Some(value.is_true()),
        _ => None,
    }
}

impl Compiler {
    pub(super) fn operand(&mut self, expression: &Expression, scope: &mut Scope) -> Operand {
        if let Expression::Place(place) = expression {
            return Operand { register: scope.registers[place], place: Some(*place) };
        }
        let register = scope.allocate(1);
        self.value(expression, Destination::Register(register), scope);
        Operand { register, place: None }
    }

    /// Two operands for the very next instruction.
    pub(super) fn operands(
        &mut self,
        left: &Expression,
        right: &Expression,
        scope: &mut Scope,
    ) -> Operands {
        let top = scope.top;
        let (left, right) = (self.operand(left, scope), self.operand(right, scope));
        scope.top = top;
        Operands {
            left: left.register,
            right: right.register,
            release: [scope.settle(left), scope.settle(right)],
        }
    }

    /// A register that owns the value.
    pub(super) fn owned_value(&mut self, expression: &Expression, scope: &mut Scope) -> Register {
        if let Expression::Place(place) = expression
            && scope.uses.get(place) == Some(&1)
        {
            scope.uses.insert(*place, 0);
            return scope.registers[place];
        }
        let register = scope.allocate(1);
        self.value(expression, Destination::Register(register), scope);
        register
    }

    /// Gives a local its value, which is to be used so many times.
    pub(super) fn bind(
        &mut self,
        local: PlaceId,
        value: &Expression,
        uses: u32,
        scope: &mut Scope,
    ) {
        let register = self.owned_value(value, scope);
        scope.registers.insert(local, register);
        scope.uses.insert(local, uses);
        if uses == 0 {
            scope.disown(register);
            self.emit(Op::Release(register));
        }
    }

    /// Evaluates into consecutive registers, whose references pass to the next instruction.
    fn arguments(&mut self, operands: &[Expression], scope: &mut Scope) -> (Register, u16) {
        let base = scope.top;
        for operand in operands {
            let register = scope.allocate(1);
            self.value(operand, Destination::Register(register), scope);
        }
        (base..scope.top).for_each(|register| scope.disown(register));
        (base, operands.len() as u16)
    }

    pub(super) fn value(
        &mut self,
        expression: &Expression,
        destination: Destination,
        scope: &mut Scope,
    ) {
        let top = scope.top;
        match (expression, destination) {
            (Expression::Apply(Operator::If, operands), _) => {
                self.branches(&operands[0], [&operands[1], &operands[2]], destination, scope);
            }
            (Expression::Apply(Operator::Relation(_), _), _) => {
                let [yes, no] =
                    [Term::TRUE, Term::FALSE].map(|value| Expression::Constant(value.intern()));
                self.branches(expression, [&yes, &no], destination, scope);
            }
            (Expression::Apply(Operator::Let(local), operands), _) => {
                let mut count = 0;
                operands[1].places(&mut |place| count += u32::from(place == *local));
                self.bind(*local, &operands[0], count, scope);
                self.value(&operands[1], destination, scope);
                scope.uses.remove(local);
            }
            (Expression::Apply(Operator::Call(symbol), operands), Destination::Return) => {
                let (base, count) = self.arguments(operands, scope);
                let target = self.label_of(Procedure::Apply(*symbol));
                self.emit_to(Op::TailCall { base, count, target }, target);
            }
            (_, Destination::Return) => {
                let register = self.owned_value(expression, scope);
                self.emit(Op::Return(register));
            }
            (_, Destination::Register(to)) => {
                self.compute(expression, to, scope);
                scope.owned.push(to);
            }
        }
        scope.top = top;
    }

    fn hook(&mut self, hook: Option<Hook>, symbol: SymbolId) -> u32 {
        let declared = || builtins::hook(self.core.signature[symbol].hook()?);
        self.hooks.push((hook.or_else(declared).expect("only a known hook is planned"), symbol));
        self.hooks.len() as u32 - 1
    }

    fn compute(&mut self, expression: &Expression, to: Register, scope: &mut Scope) {
        let (operator, operands) = match expression {
            Expression::Apply(operator, operands) => (operator, operands),
            Expression::Constant(value) => {
                self.emit(Op::Constant { to, word: value.word() });
                return;
            }
            Expression::Place(place) => {
                let from = scope.registers[place];
                let moves = scope.settle(Operand { register: from, place: Some(*place) });
                self.emit(if moves { Op::Move { to, from } } else { Op::Copy { to, from } });
                return;
            }
        };
        let op = match *operator {
            Operator::Make(head) => self.make(head, operands, to, scope),
            Operator::Fresh => Op::Fresh { to },
            Operator::IsSort(sort) => {
                let term = self.operand(&operands[0], scope);
                Op::IsSort { to, term: term.register, release: scope.settle(term), sort }
            }
            Operator::Binary(binary, symbol) => {
                let (operands, hook) =
                    (self.operands(&operands[0], &operands[1], scope), self.hook(None, symbol));
                match binary {
                    Binary::Add => Op::Add { to, operands, hook },
                    Binary::Subtract => Op::Subtract { to, operands, hook },
                    _ => Op::Binary { binary, to, operands, hook },
                }
            }
            Operator::Hook(symbol) => {
                let (base, count) = self.arguments(operands, scope);
                Op::Hook { to, base, count, hook: self.hook(None, symbol) }
            }
            Operator::Native(native, symbol) => {
                let (base, count) = self.arguments(operands, scope);
                Op::Hook { to, base, count, hook: self.hook(Some(native.hook()), symbol) }
            }
            Operator::Intrinsic(intrinsic, symbol) => {
                Op::Intrinsic { to, base: self.arguments(operands, scope).0, symbol, intrinsic }
            }
            Operator::Call(symbol) => {
                let _link = scope.allocate(1);
                let base = self.arguments(operands, scope).0;
                Op::Call { to, base, target: self.label_of(Procedure::Apply(symbol)) }
            }
            Operator::If | Operator::Let(_) | Operator::Relation(_) => {
                unreachable!("these are control flow")
            }
        };
        let at = self.emit(op);
        if let Op::Call { target, .. } = op {
            self.aim(at, target);
        }
        if matches!(op, Op::Call { .. } | Op::Intrinsic { .. }) && !scope.owned.is_empty() {
            self.owned_at.insert(at, scope.owned.as_slice().into());
        }
    }

    fn make(
        &mut self,
        head: SymbolId,
        operands: &[Expression],
        to: Register,
        scope: &mut Scope,
    ) -> Op {
        if !(1..=3).contains(&operands.len()) {
            let (base, count) = self.arguments(operands, scope);
            return Op::Make { to, head, base, count };
        }
        let operands: Vec<Operand> =
            operands.iter().map(|operand| self.operand(operand, scope)).collect();
        let borrowed = |mask, (index, operand): (usize, &Operand)| {
            mask | u8::from(!scope.settle(*operand)) << index
        };
        let copy = operands.iter().enumerate().fold(0, borrowed);
        let from = |index: usize| operands[index].register;
        match operands.len() {
            1 => Op::Make1 { to, head, from: std::array::from_fn(from), copy },
            2 => Op::Make2 { to, head, from: std::array::from_fn(from), copy },
            _ => Op::Make3 { to, head, from: std::array::from_fn(from), copy },
        }
    }

    /// Counts the uses in an expression that will not be evaluated from here on.
    fn forget(&mut self, expression: &Expression, scope: &mut Scope) {
        expression.places(&mut |place| {
            if scope.count_use(place) {
                let register = scope.registers[&place];
                scope.disown(register);
                self.emit(Op::Release(register));
            }
        });
    }

    fn land(&mut self, jumps: Vec<Label>) {
        let here = self.here();
        jumps.into_iter().for_each(|jump| self.aim(jump, here));
    }

    fn branches(
        &mut self,
        condition: &Expression,
        [yes, no]: [&Expression; 2],
        destination: Destination,
        scope: &mut Scope,
    ) {
        // A condition only borrows: its jumps leave from too many points to release anything.
        let uses = std::mem::take(&mut scope.uses);
        let failures = self.condition(condition, true, scope);
        scope.uses = uses;
        let mut other = scope.clone();
        self.forget(condition, &mut other);
        self.forget(no, &mut other);
        self.value(yes, destination, &mut other);
        let exit = (destination != Destination::Return).then(|| self.emit(Op::Jump(0)));
        self.land(failures);
        self.forget(condition, scope);
        self.forget(yes, scope);
        self.value(no, destination, scope);
        self.land(exit.into_iter().collect());
    }

    /// Code that goes on if a condition is `want`, and the jumps, still to be aimed, if not.
    pub(super) fn condition(
        &mut self,
        condition: &Expression,
        want: bool,
        scope: &mut Scope,
    ) -> Vec<Label> {
        let (top, otherwise) = (scope.top, 0);
        let op = match condition {
            Expression::Constant(value) if value.is_true() == want => return vec![],
            Expression::Constant(_) => Op::Jump(otherwise),
            Expression::Apply(Operator::If, operands) => {
                return self.nested_condition(
                    [&operands[0], &operands[1], &operands[2]],
                    want,
                    scope,
                );
            }
            Expression::Apply(Operator::Relation(relation), both) => match (relation, &both[..]) {
                (Relation::Equal, [Expression::Place(place), Expression::Constant(value)])
                    if !value.is_node() =>
                {
                    Op::IfWord { term: scope.registers[place], want, word: value.word(), otherwise }
                }
                _ => {
                    let operands = self.operands(&both[0], &both[1], scope);
                    let Operands { left, right, release: [first, second] } = operands;
                    let swapped = Operands { left: right, right: left, release: [second, first] };
                    match relation {
                        Relation::Equal => Op::IfEqual { operands, want, otherwise },
                        Relation::Less => Op::IfLess { operands, want, otherwise },
                        Relation::Greater => Op::IfLess { operands: swapped, want, otherwise },
                        Relation::IsKey => Op::IfKey { operands, want, otherwise },
                        Relation::IsMember => Op::IfMember { operands, want, otherwise },
                    }
                }
            },
            _ => {
                // A boolean is immediate, so there is nothing to release.
                let term = self.operand(condition, scope);
                scope.settle(term);
                Op::IfWord { term: term.register, want, word: Term::TRUE.word(), otherwise }
            }
        };
        scope.top = top;
        vec![self.emit(op)]
    }

    fn nested_condition(
        &mut self,
        [test, yes, no]: [&Expression; 3],
        want: bool,
        scope: &mut Scope,
    ) -> Vec<Label> {
        // With a constant branch, the test either decides at once or leads to the other branch.
        let (decided, goes_on_if, other) = match (as_bool(yes), as_bool(no)) {
            (_, Some(value)) if value != want => (value, true, yes),
            (Some(value), _) => (value, false, no),
            (_, Some(value)) => (value, true, yes),
            (None, None) => {
                let to_no = self.condition(test, true, scope);
                let mut failures = self.condition(yes, want, scope);
                let exit = self.emit(Op::Jump(0));
                self.land(to_no);
                failures.extend(self.condition(no, want, scope));
                self.land(vec![exit]);
                return failures;
            }
        };
        let early = self.condition(test, goes_on_if, scope);
        let mut failures = self.condition(other, want, scope);
        if decided == want {
            self.land(early)
        } else {
            failures.extend(early)
        }
        failures
    }
}
