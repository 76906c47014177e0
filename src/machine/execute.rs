//! The interpreter of instructions. Calls use a stack on the heap, so their depth is no concern.

use std::mem::{ManuallyDrop, MaybeUninit};
use std::ops::ControlFlow;

use super::Machine;
use super::compile::UNRESOLVED;
use super::fault::{Fault, Halt};
use super::frame::{Frame, HEADROOM, Link};
use super::op::{Label, Op};
use crate::source::Span;
use crate::term::Term;

/// Two gigabytes of registers: far more than any recursion that ends.
const MOST_STACK_WORDS: usize = 1 << 28;
/// How many calls are made between looks at the stop flag.
const CALLS_PER_POLL: i32 = 1 << 18;

/// How a procedure ended.
pub enum Exit {
    Returned(Term),
    /// No rule applies, or all matches are collected.
    Finished,
    /// The allowed steps are used up.
    Paused,
}

/// Either how the procedure ended, or the frame and the label at which it goes on.
pub type Progress = ControlFlow<Exit, (Frame, Label)>;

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
    pub priority: u32,
}

impl Machine {
    /// The frame at the bottom of the stack, where a procedure finds its arguments.
    pub(super) fn bottom(&mut self) -> Frame {
        Frame(self.stack.as_mut_ptr().wrapping_add(1).cast())
    }

    /// Runs from a label, with a frame at the bottom of the stack. Steps follow one another while
    /// `self.steps_left` lasts.
    ///
    /// # Safety
    /// The frame holds what the code at `start` expects.
    #[inline]
    pub(super) unsafe fn execute(&mut self, start: Label) -> Result<Exit, Halt> {
        let mut position = (self.bottom(), start);
        // SAFETY: each of the two goes on where the other left off.
        unsafe {
            loop {
                position = match self.run_natively(position.0, position.1)? {
                    ControlFlow::Break(exit) => return Ok(exit),
                    ControlFlow::Continue(position) => position,
                };
                position = match self.interpret(position.0, position.1)? {
                    ControlFlow::Break(exit) => return Ok(exit),
                    ControlFlow::Continue(position) => position,
                };
            }
        }
    }

    /// Interprets up to a call, return or step at which native code is to be tried.
    #[inline(never)]
    unsafe fn interpret(&mut self, mut frame: Frame, start: Label) -> Result<Progress, Halt> {
        // SAFETY: the code keeps the promises listed in `frame`, and its labels lie within it.
        unsafe {
            let mut code = self.compiler.code.as_ptr();
            let mut op = code.add(start as usize);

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
            macro_rules! transfer {
                ($label:expr) => {{
                    if self.jit.wants($label) {
                        return Ok(ControlFlow::Continue((frame, $label)));
                    }
                    jump!($label)
                }};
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
            macro_rules! poll {
                () => {
                    self.calls_until_poll -= 1;
                    if self.calls_until_poll <= 0 {
                        self.calls_until_poll = CALLS_PER_POLL;
                        attempt!(self.poll());
                    }
                };
            }

            loop {
                match *op {
                    Op::Stub(_) => jump_compiled!(self.compiler.force(here!())),
                    Op::Jump(label) => jump!(label),
                    Op::Switch { term, table } => switch!(term, table),
                    Op::FieldSwitch { to, node, index, table } => {
                        frame.set_word(to, (*frame.field(node, index)).word());
                        switch!(to, table)
                    }
                    Op::Call { to, base, target } => {
                        poll!();
                        if frame.0.add(base.into()) > self.stack_limit {
                            frame = attempt!(self.grow_stack(frame));
                        }
                        frame = frame.push(Link { call: here!(), to, base });
                        transfer!(target)
                    }
                    Op::TailCall { base, count, target } => {
                        poll!();
                        for index in 0..count {
                            // A volatile write keeps this short loop from becoming a call.
                            frame.0.add(index.into()).write_volatile(frame.word(base + index));
                        }
                        transfer!(target)
                    }
                    Op::Return(register) => {
                        let result = frame.take(register);
                        let Some((caller, link)) = frame.pop() else {
                            return Ok(ControlFlow::Break(Exit::Returned(result)));
                        };
                        frame = caller;
                        frame.put(link.to, result);
                        transfer!(link.call + 1)
                    }
                    Op::Next(next) => {
                        self.steps_left -= 1;
                        if self.steps_left == 0 {
                            return Ok(ControlFlow::Break(Exit::Paused));
                        }
                        transfer!(next)
                    }
                    Op::Finish => return Ok(ControlFlow::Break(Exit::Finished)),
                    _ => match attempt!(self.perform(frame, &*op, here!())) {
                        Some(label) => jump!(label),
                        None => op = op.add(1),
                    },
                }
            }
        }
    }

    pub(super) fn poll(&self) -> Result<(), Halt> {
        let is_over = self.most_calls.is_some() || self.is_stopped();
        if is_over { Err(Halt::Fault(Fault::Stopped)) } else { Ok(()) }
    }

    /// Doubles the stack, and gives the frame at its new address.
    #[cold]
    pub(super) fn grow_stack(&mut self, frame: Frame) -> Result<Frame, Halt> {
        if self.stack.len() >= MOST_STACK_WORDS {
            // SAFETY: every frame has its link.
            let callers =
                std::iter::successors(Some(frame), |frame| unsafe { Some(frame.pop()?.0) });
            let message =
                format!("function calls are nested more than {} deep", callers.count() - 1);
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
    pub(super) unsafe fn unwind(&mut self, mut frame: Frame, mut at: Label, halt: Halt) -> Halt {
        loop {
            for &register in self.compiler.owned_at.get(&at).into_iter().flatten() {
                // SAFETY: the compiler recorded that the register owns a term at this instruction.
                unsafe { ManuallyDrop::drop(&mut frame.peek(register)) };
            }
            // SAFETY: every frame has its link.
            let Some((caller, link)) = (unsafe { frame.pop() }) else { return halt };
            (frame, at) = (caller, link.call);
        }
    }
}
