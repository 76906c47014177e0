//! Unchecked access to the registers of one call.
//!
//! Every function here is sound only for what the compiler emits, which guarantees that:
//! - a register is written before it is read, and lies within [`HEADROOM`] of its frame's start;
//! - a borrowed register's term is kept alive by an owned one, or by the caller;
//! - an owned register is consumed exactly once on every path;
//! - a node's argument is only touched after a test of its head, and only changed if it is unshared.

use std::mem::ManuallyDrop;
use std::slice;

use super::op::{Label, Operands, Register};
use crate::term::Term;

/// The words that the stack always has free above a frame's start: one for every register.
pub const HEADROOM: usize = Register::MAX as usize + 1;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Frame(pub *mut u64);

/// The word before a frame: the call that waits for its result. At the bottom it is zero.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Link {
    pub call: Label,
    pub to: Register,
    pub base: Register,
}

#[allow(unsafe_op_in_unsafe_fn)]
impl Frame {
    /// The frame of a call.
    #[inline(always)]
    pub unsafe fn push(self, link: Link) -> Frame {
        let frame = self.0.add(link.base.into());
        frame.sub(1).cast::<Link>().write(link);
        Frame(frame)
    }

    /// The caller's frame and its call, unless this is the bottom.
    #[inline(always)]
    pub unsafe fn pop(self) -> Option<(Frame, Link)> {
        let link = self.0.sub(1).cast::<Link>().read();
        (link.call != 0).then(|| (Frame(self.0.sub(link.base.into())), link))
    }

    #[inline(always)]
    pub unsafe fn word(self, register: Register) -> u64 {
        self.0.add(register.into()).read()
    }

    #[inline(always)]
    pub unsafe fn set_word(self, register: Register, word: u64) {
        self.0.add(register.into()).write(word);
    }

    /// A register's term, with no change of owner.
    #[inline(always)]
    pub unsafe fn peek(self, register: Register) -> ManuallyDrop<Term> {
        ManuallyDrop::new(self.take(register))
    }

    /// The term that a register owns, after which it does not.
    #[inline(always)]
    pub unsafe fn take(self, register: Register) -> Term {
        Term::from_word(self.word(register))
    }

    /// Makes a register the owner of a term.
    #[inline(always)]
    pub unsafe fn put(self, register: Register, term: Term) {
        self.set_word(register, ManuallyDrop::new(term).word());
    }

    #[inline(always)]
    pub unsafe fn take_or_copy(self, register: Register, copy: bool) -> Term {
        if copy { Term::clone(&self.peek(register)) } else { self.take(register) }
    }

    /// Consecutive registers that own their terms.
    #[inline(always)]
    pub unsafe fn terms<'a>(self, base: Register, count: usize) -> &'a mut [Term] {
        slice::from_raw_parts_mut(self.0.add(base.into()).cast(), count)
    }

    /// An argument of the node that a register points to.
    #[inline(always)]
    pub unsafe fn field(self, node: Register, index: u16) -> *mut Term {
        ((self.word(node) & !0b111) as *mut Term).add(1 + usize::from(index))
    }

    /// Answers a question about two operands, and then releases them as the instruction says.
    #[inline(always)]
    pub unsafe fn with<T>(self, operands: Operands, ask: impl FnOnce(&Term, &Term) -> T) -> T {
        let answer = ask(&self.peek(operands.left), &self.peek(operands.right));
        self.release(operands);
        answer
    }

    #[inline(always)]
    pub unsafe fn release(self, operands: Operands) {
        if operands.release[0] {
            drop(self.take(operands.left));
        }
        if operands.release[1] {
            drop(self.take(operands.right));
        }
    }
}
