//! What each instruction does to terms. Both the interpreter and native code's slow paths use it.

use std::slice;

use super::execute::Match;
use super::fault::Halt;
use super::frame::Frame;
use super::op::{Binary, FINISH, Label, Op, Operands};
use super::{Machine, RuleId};
use crate::source::Span;
use crate::term::builtins::Call;
use crate::term::{CollectionKind, SymbolId, Term, list, map, set};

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
    /// Performs the instruction at a label, and gives where it jumps to, if it does.
    ///
    /// # Safety
    /// The frame holds what the instruction expects.
    #[inline(always)]
    pub(super) unsafe fn perform(
        &mut self,
        frame: Frame,
        op: &Op,
        at: Label,
    ) -> Result<Option<Label>, Halt> {
        // SAFETY: the code keeps the promises listed in `frame`.
        unsafe {
            macro_rules! jump {
                ($label:expr) => {
                    return Ok(Some($label))
                };
            }
            macro_rules! unless {
                ($test:expr, $otherwise:expr) => {
                    if !$test {
                        jump!($otherwise)
                    }
                };
            }
            macro_rules! binary {
                ($binary:expr, $to:expr, $operands:expr, $hook:expr) => {{
                    let result = match quick(
                        $binary,
                        &frame.peek($operands.left),
                        &frame.peek($operands.right),
                    ) {
                        Some(result) => result,
                        None => self.slow_binary(frame, $operands, $hook)?,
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

            match *op {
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
                        frame.with(operands, |element, set| set::contains(set, element)) == want,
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
                Op::Open { node, kept, .. } => frame.take(node).open(kept),
                Op::Make1 { to, head, from, copy } => make!(to, head, from, copy),
                Op::Make2 { to, head, from, copy } => make!(to, head, from, copy),
                Op::Make3 { to, head, from, copy } => make!(to, head, from, copy),
                Op::Make { to, head, base, count } => {
                    frame.put(
                        to,
                        Term::from_fn(head, count.into(), |index| frame.take(base + index as u16)),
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
                    frame.put(to, Term::bool(signature.is_subsort(signature.sort_of(&term), sort)));
                }
                Op::Fresh { to } => {
                    frame.put(to, Term::int(self.fresh));
                    self.fresh += 1;
                }
                Op::Hook { to, base, count, hook } => {
                    let arguments = frame.terms(base, count.into());
                    let result = self.hook(hook, arguments);
                    std::ptr::drop_in_place(arguments);
                    frame.put(to, result?);
                }
                Op::Intrinsic { to, base, symbol, intrinsic } => {
                    let arguments =
                        frame.terms(base, self.instance.core.signature[symbol].arguments.len());
                    let result = self.intrinsic(intrinsic, symbol, arguments);
                    std::ptr::drop_in_place(arguments);
                    frame.put(to, result?);
                }

                Op::IfRecalled { symbol, count, otherwise } => {
                    for index in 0..count {
                        let interned = frame.take(index).intern().word();
                        frame.set_word(index, interned);
                        frame.set_word(count + 1 + index, interned);
                    }
                    let arguments = slice::from_raw_parts(frame.0.cast(), count.into());
                    match self.memo.recall(symbol, arguments) {
                        Some(result) => frame.put(0, result.term()),
                        None => jump!(otherwise),
                    }
                }
                Op::Remember { symbol, count } => {
                    let result = frame.take(count).intern();
                    let arguments = slice::from_raw_parts(frame.0.cast(), count.into());
                    self.memo.remember(symbol, arguments, result);
                    frame.put(count, result.term());
                }
                Op::NoEquation(symbol) => return Err(self.no_equation(frame, symbol)),
                Op::Refuse(index) => {
                    let (span, reason) = self.compiler.refusals[index as usize];
                    return Err(Halt::rejected(span, format!("this rule cannot be run: {reason}")));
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
                Op::Detach { to, node, index } => frame.put(to, (*frame.field(node, index)).take()),
                Op::Store { node, index, from } => *frame.field(node, index) = frame.take(from),
                Op::ReadCounter(slot) => {
                    self.fresh = (*frame.field(0, slot)).as_small().unwrap_or(0)
                }
                Op::WriteCounter(slot) => *frame.field(0, slot) = Term::int(self.fresh),
                Op::Gate(priority) => {
                    unless!(
                        self.matches.all.is_empty() || self.matches.priority >= priority,
                        FINISH
                    )
                }
                Op::Collect { registers, priority, otherwise } => {
                    let first_register = self.matches.registers.len() as u32;
                    self.matches.all.push(Match { action: at + 1, first_register, registers });
                    let saved = slice::from_raw_parts(frame.0.cast(), registers.into());
                    self.matches.registers.extend_from_slice(saved);
                    self.matches.priority = priority;
                    jump!(otherwise)
                }
                Op::Keys(_) => {}
                Op::Touch(slot) if self.step_memo.is_recording => self.step_memo.touch(slot, None),
                Op::TouchEntry { slot, key } if self.step_memo.is_recording => {
                    self.step_memo.touch(slot, Some(&frame.peek(key)));
                }
                Op::Touch(_) | Op::TouchEntry { .. } => {}
                Op::Observe(rule) => {
                    let state = matches!(rule, RuleId::Step(_)).then(|| frame.0.cast::<Term>());
                    if let Some(observer) = &mut self.observer {
                        observer(rule, state.map(|state| &*state));
                    }
                }

                Op::Stub(_)
                | Op::Jump(_)
                | Op::Switch { .. }
                | Op::FieldSwitch { .. }
                | Op::Call { .. }
                | Op::TailCall { .. }
                | Op::Return(_)
                | Op::Next(_)
                | Op::Finish => {
                    unreachable!("control is for the caller")
                }
            }
        }
        Ok(None)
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
}
