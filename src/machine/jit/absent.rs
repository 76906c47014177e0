//! Stands in for native code on the processors that only interpret.

use std::ops::ControlFlow;

use super::Machine;
use super::execute::Progress;
use super::fault::Halt;
use super::frame::Frame;
use super::op::Label;

pub struct Jit;

impl Jit {
    pub fn new() -> Jit {
        Jit
    }

    #[cfg(test)]
    pub fn set_patience(&mut self, _: u32) {}

    pub fn forget(&mut self) {}

    #[inline(always)]
    pub fn wants(&mut self, _: Label) -> bool {
        false
    }
}

impl Machine {
    #[inline(always)]
    pub(super) unsafe fn run_natively(
        &mut self,
        frame: Frame,
        at: Label,
    ) -> Result<Progress, Halt> {
        Ok(ControlFlow::Continue((frame, at)))
    }
}
