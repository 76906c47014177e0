//! Native code for x86-64: each instruction becomes a few of the processor's.
//!
//! Registers stay in their frame, so control can pass between native code and the interpreter at
//! any label. Native code leaves to the interpreter whatever is rare or not yet compiled. When the
//! interpreter has worked for about as long as a translation takes, all the code is translated
//! afresh: every jump is then direct, and translating never takes much of the time.

#![expect(clippy::useless_conversion, reason = "the assembler's macro converts every register")]

mod assembler;
mod control;
mod data;

use std::ops::ControlFlow;

use dynasmrt::ExecutableBuffer;

use super::Machine;
use super::execute::{Exit, Progress};
use super::fault::Halt;
use super::frame::Frame;
use super::op::{Label, Op};
use crate::term::Term;

/// The calls and steps that are interpreted before the first translation.
const PATIENCE: u32 = 1 << 12;

/// Why native code came back, and what [`Stop::value`] then is.
#[derive(Clone, Copy)]
#[repr(u32)]
enum Reason {
    /// The label at which to interpret.
    Interpret,
    /// The label of the instruction that failed.
    Failed,
    /// The result.
    Returned,
    Finished,
    Paused,
}

#[repr(C)]
struct Stop {
    value: u64,
    reason: Reason,
}

/// The start of a translation. It takes the machine, a frame, the address at which to begin, and
/// [`Translation::returns`].
type Enter = unsafe extern "C" fn(*mut Machine, Frame, usize, *const usize) -> Stop;

#[derive(Default)]
struct Translation {
    code: ExecutableBuffer,
    /// The address of each label, or zero if it is for the interpreter.
    entries: Vec<usize>,
    /// For the label of each call, where its result goes.
    returns: Vec<usize>,
    /// The instructions as they were, which slow paths are given.
    _ops: Box<[Op]>,
}

pub struct Jit {
    translation: Translation,
    /// The compiler's, when it was translated.
    revision: u64,
    /// With `u32::MAX` nothing is ever translated.
    patience: u32,
    until_translation: u64,
    /// The frame in which native code stopped.
    frame: Frame,
    failure: Option<Halt>,
}

impl Jit {
    pub fn new() -> Jit {
        let mut jit = Jit {
            translation: Translation::default(),
            revision: 0,
            patience: 0,
            until_translation: 0,
            frame: Frame(std::ptr::null_mut()),
            failure: None,
        };
        let is_off = std::env::var_os("KARST_NATIVE").is_some_and(|value| value == "off");
        jit.set_patience(if is_off { u32::MAX } else { PATIENCE });
        jit
    }

    pub fn set_patience(&mut self, patience: u32) {
        self.patience = patience;
        self.wait(0);
    }

    fn wait(&mut self, instructions: usize) {
        self.until_translation = match self.patience {
            0 => 0,
            u32::MAX => u64::MAX,
            patience => u64::from(patience) + 4 * instructions as u64,
        };
    }

    /// Drops the translation of code that is no more.
    pub fn forget(&mut self) {
        (self.translation, self.revision) = (Translation::default(), 0);
        self.wait(0);
    }

    #[inline(always)]
    fn entry(&self, label: Label) -> usize {
        self.translation.entries.get(label as usize).copied().unwrap_or(0)
    }

    /// Counts a call or step of the interpreter, and says whether it should hand over there.
    #[inline(always)]
    pub fn wants(&mut self, label: Label) -> bool {
        self.until_translation = self.until_translation.saturating_sub(1);
        self.until_translation == 0 || self.entry(label) != 0
    }
}

impl Machine {
    /// Runs native code from a label for as long as there is any.
    ///
    /// # Safety
    /// The frame holds what the code at the label expects.
    #[inline(always)]
    pub(super) unsafe fn run_natively(
        &mut self,
        frame: Frame,
        at: Label,
    ) -> Result<Progress, Halt> {
        if self.jit.until_translation == 0 {
            self.translate();
        }
        let entry = self.jit.entry(at);
        if entry == 0 {
            self.jit.until_translation = self.jit.until_translation.saturating_sub(1);
            return Ok(ControlFlow::Continue((frame, at)));
        }
        // SAFETY: native code does what the instructions do. It was made on this thread, which a
        // machine cannot leave, and nothing that it calls replaces it.
        unsafe {
            let Translation { code, returns, .. } = &self.jit.translation;
            let (enter, returns) =
                (std::mem::transmute::<*const u8, Enter>(code.as_ptr()), returns.as_ptr());
            let Stop { value, reason } = enter(self, frame, entry, returns);
            Ok(match reason {
                Reason::Finished => ControlFlow::Break(Exit::Finished),
                Reason::Paused => ControlFlow::Break(Exit::Paused),
                Reason::Returned => ControlFlow::Break(Exit::Returned(Term::from_word(value))),
                Reason::Interpret => {
                    self.jit.until_translation = self.jit.until_translation.saturating_sub(1);
                    ControlFlow::Continue((self.jit.frame, value as Label))
                }
                Reason::Failed => {
                    let halt = self.jit.failure.take().expect("a slow path keeps its failure");
                    return Err(self.unwind(self.jit.frame, value as Label, halt));
                }
            })
        }
    }

    #[cold]
    fn translate(&mut self) {
        if self.jit.revision != self.compiler.revision {
            self.jit.revision = self.compiler.revision;
            match control::translate(&self.compiler) {
                Some(translation) => self.jit.translation = translation,
                // The system allows no new code.
                None => self.jit.patience = u32::MAX,
            }
        }
        self.jit.wait(self.compiler.code.len());
    }
}
