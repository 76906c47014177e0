//! The interpreter of instructions. Calls use a stack on the heap, so their depth is no concern.

use std::mem::{ManuallyDrop, MaybeUninit};

use super::Machine;
use super::compile::UNRESOLVED;
use super::fault::{Fault, Halt};
use super::frame::{Frame, HEADROOM};
use super::op::{Binary, Label, Op, Operands, Register};
use crate::source::Span;
use crate::term::builtins::Call;
use crate::term::{CollectionKind, Interned, SymbolId, Term, list, map, set};

/// Two gigabytes of registers: far more than any recursion that ends.
const MOST_STACK_WORDS: usize = 1 << 28;
/// How many calls are made between looks at the stop flag.
const CALLS_PER_POLL: u32 = 1 << 18;

/// How a procedure ended.
pub enum Exit {
    Returned(Term),
    /// No rule applies, or all matches are collected.
    Finished,
    /// The allowed steps are used up.
    Paused,
}

/// A call that is waiting for its result.
#[derive(Clone, Copy)]
pub struct Caller {
    call: Label,
    to: Register,
    base: Register,
}

/// A rule that matched, with the registers that its action needs.
#[derive(Clone, Copy)]
pub struct Match {
    pub action: Label,
    pub first_register: u32,
    pub registers: u16,
}

/// The matches of the best priority so far. They borrow from the state that was matched.
#[derive(Default)]
pub struct Matches {
    pub all: Vec<Match>,
    pub registers: Vec<MaybeUninit<u64>>,
    priority: u32,
}

/// The common case of a binary hook.
#[inline(always)]
fn quick(binary: Binary, left: &Term, right: &Term) -> Option<Term> {
    let both = || left.as_small().zip(right.as_small());
    match binary {
        Binary::Add => both().and_then(|(left, right)| Term::small(left + right)),
        Binary::Subtract => both().and_then(|(left, right)| Term::small(left - right)),
        Binary::Multiply => both().and_then(|(left, right)| Term::small(left.checked_mul(right)?)),
        Binary::Divide => both().and_then(|(left, right)| Term::small(left.checked_div(right)?)),
        Binary::Remainder => both().and_then(|(left, right)| Term::small(left.checked_rem(right)?)),
        Binary::Modulo => {
            both().and_then(|(left, right)| Term::small(left.checked_rem_euclid(right)?))
        }
        Binary::MapGet => map::get(left, right).cloned(),
        Binary::ListGet => list::get(left, right.as_small()?.try_into().ok()?).cloned(),
    }
}

#[inline(always)]
fn is_less(left: &Term, right: &Term) -> bool {
    #[cold]
    fn is_big_less(left: &Term, right: &Term) -> bool {
        left.as_big() < right.as_big()
    }
    match left.as_small().zip(right.as_small()) {
        Some((left, right)) => left < right,
        None => is_big_less(left, right),
    }
}

impl Machine {
    /// The frame at the bottom of the stack, where a procedure finds its arguments.
    pub(super) fn bottom(&mut self) -> Frame {
        Frame(self.stack.as_mut_ptr().cast())
    }

    /// Runs from a label, with a frame at the bottom of the stack. After each step it goes on at
    /// `next`, while `self.steps_left` lasts.
    ///
    /// # Safety
    /// The frame holds what the code at `start` expects.
    pub(super) unsafe fn execute(&mut self, start: Label, next: Label) -> Result<Exit, Halt> {
        // SAFETY: the code keeps the promises listed in `frame`, and its labels lie within it.
        unsafe {
            let mut frame = self.bottom();
            let mut code = self.compiler.code.as_ptr();
            let mut op = code.add(start as usize);
            self.calls_until_poll = CALLS_PER_POLL;

            macro_rules! here {
                () => {
                    op.offset_from(code) as Label
                };
            }
            macro_rules! jump {
                ($label:expr) => {{
                    op = code.add($label as usize);
                    continue;
                }};
            }
            macro_rules! jump_compiled {
                ($label:expr) => {{
                    let label = $label;
                    code = self.compiler.code.as_ptr();
                    jump!(label)
                }};
            }
            macro_rules! unless {
                ($test:expr, $otherwise:expr) => {
                    if !$test {
                        jump!($otherwise)
                    }
                };
            }
            macro_rules! attempt {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(halt) => return Err(self.unwind(frame, here!(), halt)),
                    }
                };
            }
            macro_rules! switch {
                ($term:expr, $table:expr) => {{
                    let head = frame.peek($term).head();
                    match *self.compiler.tables.get_unchecked($table as usize + head.index()) {
                        UNRESOLVED => jump_compiled!(self.compiler.resolve($table, head)),
                        label => jump!(label),
                    }
                }};
            }
            macro_rules! binary {
                ($binary:expr, $to:expr, $operands:expr, $hook:expr) => {{
                    let result = match quick(
                        $binary,
                        &frame.peek($operands.left),
                        &frame.peek($operands.right),
                    ) {
                        Some(result) => result,
                        None => attempt!(self.slow_binary(frame, $operands, $hook)),
                    };
                    frame.release($operands);
                    frame.put($to, result);
                }};
            }
            macro_rules! make {
                ($to:expr, $head:expr, $from:expr, $copy:expr) => {{
                    let argument =
                        |index: usize| frame.take_or_copy($from[index], $copy >> index & 1 == 1);
                    frame.put($to, Term::from_fn($head, $from.len(), argument));
                }};
            }
            macro_rules! poll {
                () => {
                    self.calls_until_poll -= 1;
                    if self.calls_until_poll == 0 {
                        self.calls_until_poll = CALLS_PER_POLL;
                        attempt!(self.poll());
                    }
                };
            }
            macro_rules! give {
                ($result:expr) => {{
                    let result: Term = $result;
                    let Some(Caller { call, to, base }) = self.callers.pop() else {
                        return Ok(Exit::Returned(result));
                    };
                    frame = Frame(frame.0.sub(base.into()));
                    frame.put(to, result);
                    jump!(call + 1)
                }};
            }

            loop {
                match *op {
                    Op::Stub(_) => jump_compiled!(self.compiler.force(here!())),
                    Op::Jump(label) => jump!(label),

                    Op::Field { to, node, index } => {
                        frame.set_word(to, (*frame.field(node, index)).word())
                    }
                    Op::Element { to, list, index } => {
                        let list = frame.peek(list);
                        let from = if index < 0 { list::len(&list) } else { 0 };
                        let element = list::get(&list, from.wrapping_add_signed(index as isize));
                        frame.set_word(to, element.map_or(Term::EMPTY_K.word(), Term::word));
                    }
                    Op::Configuration { to } => frame.set_word(to, self.configuration),
                    Op::Switch { term, table } => switch!(term, table),
                    Op::FieldSwitch { to, node, index, table } => {
                        frame.set_word(to, (*frame.field(node, index)).word());
                        switch!(to, table)
                    }
                    Op::IfHead { term, head, otherwise } => {
                        unless!(frame.peek(term).head() == head, otherwise)
                    }
                    Op::FieldIfHead { to, node, index, head, otherwise } => {
                        let field = &*frame.field(node, index);
                        unless!(field.head() == head, otherwise);
                        frame.set_word(to, field.word());
                    }
                    Op::IfWord { term, want, word, otherwise } => {
                        unless!((frame.word(term) == word) == want, otherwise)
                    }
                    Op::IfLength { term, kind, exactly, length, otherwise } => {
                        let actual = match kind {
                            CollectionKind::List => list::len(&frame.peek(term)),
                            CollectionKind::Map => map::len(&frame.peek(term)),
                            CollectionKind::Set => set::len(&frame.peek(term)),
                        };
                        unless!(
                            actual == length as usize || (!exactly && actual > length as usize),
                            otherwise
                        );
                    }
                    Op::IfEqual { operands, want, otherwise } => {
                        unless!(frame.with(operands, Term::eq) == want, otherwise)
                    }
                    Op::IfLess { operands, want, otherwise } => {
                        unless!(frame.with(operands, is_less) == want, otherwise)
                    }
                    Op::IfKey { operands, want, otherwise } => {
                        unless!(
                            frame.with(operands, |key, map| map::get(map, key).is_some()) == want,
                            otherwise
                        );
                    }
                    Op::IfMember { operands, want, otherwise } => {
                        unless!(
                            frame.with(operands, |element, set| set::contains(set, element))
                                == want,
                            otherwise
                        );
                    }
                    Op::IfEntry { to, operands, otherwise } => {
                        match frame.with(operands, |key, map| map::get(map, key).map(Term::word)) {
                            Some(word) => frame.set_word(to, word),
                            None => jump!(otherwise),
                        }
                    }
                    Op::IfNextEntry { cursor, map, otherwise } => {
                        let (map, index) = (frame.peek(map), frame.word(cursor));
                        let before = frame.peek(if index == 0 { 0 } else { cursor + 1 });
                        let Some((key, value)) = map::next(&map, index as usize, &before) else {
                            jump!(otherwise)
                        };
                        frame.set_word(cursor, index + 1);
                        frame.set_word(cursor + 1, key.word());
                        frame.set_word(cursor + 2, value.word());
                    }
                    Op::IfNextMember { cursor, set, otherwise } => {
                        let (set, index) = (frame.peek(set), frame.word(cursor));
                        let before = frame.peek(if index == 0 { 0 } else { cursor + 1 });
                        let Some(element) = set::next(&set, index as usize, &before) else {
                            jump!(otherwise)
                        };
                        frame.set_word(cursor, index + 1);
                        frame.set_word(cursor + 1, element.word());
                    }

                    Op::Constant { to, word } => frame.set_word(to, word),
                    Op::Move { to, from } => frame.set_word(to, frame.word(from)),
                    Op::Copy { to, from } => frame.put(to, frame.take_or_copy(from, true)),
                    Op::Release(register) => drop(frame.take(register)),
                    Op::Open { node, kept } => frame.take(node).open(kept),
                    Op::Make1 { to, head, from, copy } => make!(to, head, from, copy),
                    Op::Make2 { to, head, from, copy } => make!(to, head, from, copy),
                    Op::Make3 { to, head, from, copy } => make!(to, head, from, copy),
                    Op::Make { to, head, base, count } => {
                        frame.put(
                            to,
                            Term::from_fn(head, count.into(), |index| {
                                frame.take(base + index as u16)
                            }),
                        );
                    }
                    Op::Add { to, operands, hook } => binary!(Binary::Add, to, operands, hook),
                    Op::Subtract { to, operands, hook } => {
                        binary!(Binary::Subtract, to, operands, hook)
                    }
                    Op::Binary { binary, to, operands, hook } => {
                        binary!(binary, to, operands, hook)
                    }
                    Op::IsSort { to, term, release, sort } => {
                        let (term, signature) =
                            (frame.take_or_copy(term, !release), &self.instance.core.signature);
                        frame.put(
                            to,
                            Term::bool(signature.is_subsort(signature.sort_of(&term), sort)),
                        );
                    }
                    Op::Fresh { to } => {
                        frame.put(to, Term::int(self.fresh));
                        self.fresh += 1;
                    }
                    Op::Hook { to, base, count, hook } => {
                        let arguments = frame.terms(base, count.into());
                        let result = self.hook(hook, arguments);
                        std::ptr::drop_in_place(arguments);
                        frame.put(to, attempt!(result));
                    }
                    Op::Intrinsic { to, base, symbol, intrinsic } => {
                        let arguments =
                            frame.terms(base, self.instance.core.signature[symbol].arguments.len());
                        let result = self.intrinsic(intrinsic, symbol, arguments);
                        std::ptr::drop_in_place(arguments);
                        frame.put(to, attempt!(result));
                    }

                    Op::Call { to, base, target } => {
                        poll!();
                        if frame.0.add(base.into()) > self.stack_limit {
                            frame = attempt!(self.grow_stack(frame));
                        }
                        self.callers.push(Caller { call: here!(), to, base });
                        frame = Frame(frame.0.add(base.into()));
                        jump!(target)
                    }
                    Op::TailCall { base, count, target } => {
                        poll!();
                        for index in 0..count {
                            // A volatile write keeps this short loop from becoming a call.
                            frame.0.add(index.into()).write_volatile(frame.word(base + index));
                        }
                        jump!(target)
                    }
                    Op::Return(register) => give!(frame.take(register)),
                    Op::Recall { symbol, count } => {
                        for index in 0..count {
                            let interned = frame.take(index).intern().word();
                            frame.set_word(index, interned);
                            frame.set_word(count + index, interned);
                        }
                        let arguments =
                            std::slice::from_raw_parts(frame.0.cast::<Interned>(), count.into());
                        if let Some(result) = self.memo.recall(symbol, arguments) {
                            give!(result.term())
                        }
                    }
                    Op::Remember { symbol, count } => {
                        let result = frame.take(count).intern();
                        let arguments =
                            std::slice::from_raw_parts(frame.0.cast::<Interned>(), count.into());
                        self.memo.remember(symbol, arguments, result);
                        give!(result.term())
                    }
                    Op::NoEquation(symbol) => attempt!(Err(self.no_equation(frame, symbol))),
                    Op::Refuse(index) => {
                        let (span, reason) = self.compiler.refusals[index as usize];
                        attempt!(Err(Halt::rejected(
                            span,
                            format!("this rule cannot be run: {reason}")
                        )))
                    }

                    Op::Expose => self.configuration = frame.word(0),
                    Op::Checkpoint => self.choices.checkpoint(&frame.peek(0)),
                    Op::Unshare => frame.terms(0, 1)[0].unshare(),
                    Op::Enter { to, node, index } => {
                        let field = &mut *frame.field(node, index);
                        field.unshare();
                        frame.set_word(to, field.word());
                    }
                    Op::EnterEntry { to, operands } => {
                        let mut map = frame.peek(operands.right);
                        let value = map::get_mut(&mut map, &frame.peek(operands.left));
                        let value = std::ptr::from_mut(value.expect("the entry was matched"));
                        frame.release(operands);
                        frame.set_word(to, value.wrapping_sub(1) as u64);
                    }
                    Op::Detach { to, node, index } => {
                        frame.put(to, (*frame.field(node, index)).take())
                    }
                    Op::Store { node, index, from } => *frame.field(node, index) = frame.take(from),
                    Op::ReadCounter(slot) => {
                        self.fresh = (*frame.field(0, slot)).as_small().unwrap_or(0)
                    }
                    Op::WriteCounter(slot) => *frame.field(0, slot) = Term::int(self.fresh),
                    Op::Next => {
                        self.steps_left -= 1;
                        unless!(self.steps_left == 0, next);
                        return Ok(Exit::Paused);
                    }
                    Op::Finish => return Ok(Exit::Finished),
                    Op::Gate(priority) => {
                        if !self.matches.all.is_empty() && self.matches.priority < priority {
                            return Ok(Exit::Finished);
                        }
                    }
                    Op::Collect { registers, priority, otherwise } => {
                        let first_register = self.matches.registers.len() as u32;
                        self.matches.all.push(Match {
                            action: here!() + 1,
                            first_register,
                            registers,
                        });
                        let saved = std::slice::from_raw_parts(frame.0.cast(), registers.into());
                        self.matches.registers.extend_from_slice(saved);
                        self.matches.priority = priority;
                        jump!(otherwise)
                    }
                    Op::Keys(_) => {}
                    Op::Touch(slot) if self.step_memo.is_recording => {
                        self.step_memo.touch(slot, None)
                    }
                    Op::TouchEntry { slot, key } if self.step_memo.is_recording => {
                        self.step_memo.touch(slot, Some(&frame.peek(key)));
                    }
                    Op::Touch(_) | Op::TouchEntry { .. } => {}
                    Op::Observe(rule) => {
                        let state = self.callers.is_empty().then(|| frame.0.cast::<Term>());
                        let state = state.filter(|_| matches!(rule, super::RuleId::Step(_)));
                        if let Some(observer) = &mut self.observer {
                            observer(rule, state.map(|state| &*state));
                        }
                    }
                }
                op = op.add(1);
            }
        }
    }

    #[inline(always)]
    fn hook(&mut self, hook: u32, arguments: &mut [Term]) -> Result<Term, Halt> {
        let (hook, symbol) = self.compiler.hooks[hook as usize];
        let mut call =
            Call { signature: &self.instance.core.signature, symbol, host: &mut self.host };
        hook(&mut call, arguments)
            .map_err(|reason| self.hook_failure(symbol, arguments, reason.to_string()))
    }

    #[cold]
    fn hook_failure(&self, symbol: SymbolId, arguments: &[Term], reason: String) -> Halt {
        let is_its_own = self.instance.core.signature[symbol].arguments.len() == arguments.len();
        Halt::error(
            Span::NOWHERE,
            reason,
            is_its_own.then(|| Term::apply(symbol, arguments.iter().cloned())),
        )
    }

    #[cold]
    unsafe fn slow_binary(
        &mut self,
        frame: Frame,
        operands: Operands,
        hook: u32,
    ) -> Result<Term, Halt> {
        // SAFETY: both registers hold terms.
        let mut arguments =
            [operands.left, operands.right].map(|at| unsafe { frame.take_or_copy(at, true) });
        self.hook(hook, &mut arguments)
    }

    #[cold]
    unsafe fn no_equation(&mut self, frame: Frame, symbol: SymbolId) -> Halt {
        let declared = &self.instance.core.signature[symbol];
        // SAFETY: the frame still owns the arguments.
        let call = Term::from_fn(symbol, declared.arguments.len(), |index| unsafe {
            frame.take(index as u16)
        });
        match declared.hook().filter(|_| !self.compiler.planner.equations.contains_key(&symbol)) {
            Some(hook) => Halt::error(
                declared.span,
                format!("karst does not have the hook {hook}"),
                Some(call),
            ),
            None => Halt::error(declared.span, "no rule of this function applies", Some(call)),
        }
    }

    pub(super) fn poll(&self) -> Result<(), Halt> {
        if self.is_stopped() { Err(Halt::Fault(Fault::Stopped)) } else { Ok(()) }
    }

    /// Doubles the stack, and gives the frame at its new address.
    #[cold]
    pub(super) fn grow_stack(&mut self, frame: Frame) -> Result<Frame, Halt> {
        if self.stack.len() >= MOST_STACK_WORDS {
            let message =
                format!("function calls are nested more than {} deep", self.callers.len());
            return Err(Halt::error(Span::NOWHERE, message, None));
        }
        let offset = (frame.0 as usize - self.bottom().0 as usize) / size_of::<u64>();
        let length = (2 * self.stack.len()).max(4 * HEADROOM);
        self.stack.reserve_exact(length - self.stack.len());
        // SAFETY: the room is reserved, and the elements need no value.
        unsafe { self.stack.set_len(length) };
        self.stack_limit = self.bottom().0.wrapping_add(length - 2 * HEADROOM);
        Ok(Frame(self.bottom().0.wrapping_add(offset)))
    }

    /// Releases what the abandoned calls own. A step's frame keeps the state.
    #[cold]
    unsafe fn unwind(&mut self, mut frame: Frame, mut at: Label, halt: Halt) -> Halt {
        loop {
            for &register in self.compiler.owned_at.get(&at).into_iter().flatten() {
                // SAFETY: the compiler recorded that the register owns a term at this instruction.
                unsafe { ManuallyDrop::drop(&mut frame.peek(register)) };
            }
            let Some(caller) = self.callers.pop() else { return halt };
            (frame, at) = (Frame(frame.0.wrapping_sub(caller.base.into())), caller.call);
        }
    }
}
