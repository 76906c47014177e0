//! Native code for the whole program, with its switches, calls and steps.
//!
//! Calls nest on the machine's own stack. They still use the processor's `call` and `ret`, with
//! the address dropped and pushed again, so that it predicts each return.

use dynasmrt::mmap::MutableBuffer;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{Assembler, RAX, RCX, field, x64};
use super::{Reason, Translation};
use crate::machine::compile::Compiler;
use crate::machine::op::{Label, Op, Register};
use crate::term::{SymbolId, SymbolKind, heap};

/// Translates all the code compiled so far, unless the system refuses to run it.
pub(super) fn translate(compiler: &Compiler) -> Option<Translation> {
    let ops: Box<[Op]> = compiler.code.as_slice().into();
    let mut assembler = Assembler::new(compiler, &ops);
    let exit = assembler.prologue();
    let mut called = vec![None; ops.len()];
    for op in &ops {
        if let Op::Call { target, .. } = *op {
            let target = assembler.follow(target) as usize;
            called[target].get_or_insert_with(|| assembler.out.new_dynamic_label());
        }
    }
    let (mut entries, mut returns) = (vec![0; ops.len()], vec![0; ops.len()]);
    for (at, &op) in ops.iter().enumerate() {
        // Nothing falls into the start of a procedure.
        if let Some(called) = called[at] {
            x64!(assembler; =>called; pop rax);
        }
        x64!(assembler; =>assembler.labels[at]);
        if !matches!(op, Op::Stub(_)) {
            entries[at] = assembler.out.offset().0;
        }
        match op {
            Op::Call { to, base, target } => {
                let target = called[assembler.follow(target) as usize]?;
                returns[at] = assembler.nested_call(at as Label, to, base, target);
            }
            _ => assembler.control(at as Label, op, exit),
        }
    }
    let bytes = assembler.finish();
    let mut buffer = MutableBuffer::new(bytes.len()).ok()?;
    buffer.set_len(bytes.len());
    buffer.copy_from_slice(&bytes);
    let code = buffer.make_exec().ok()?;
    for offset in entries.iter_mut().chain(&mut returns).filter(|offset| **offset != 0) {
        *offset += code.as_ptr() as usize;
    }
    Some(Translation { code, entries, returns, _ops: ops })
}

impl Assembler<'_> {
    /// The way in, and the ways out. Gives the one that takes its reason in `edx`.
    fn prologue(&mut self) -> DynamicLabel {
        let exit = self.out.new_dynamic_label();
        x64!(self
            ; push rbx; push rbp; push r12; push r14; push r15
            ; mov rbp, rdi; mov rbx, rsi; mov r15, rcx
            ; mov r14, QWORD heap::free_lists() as i64
            ; jmp rdx
            ; =>self.fail; mov edx, Reason::Failed as i32; jmp BYTE >stopped
            ; =>self.interpret; mov edx, Reason::Interpret as i32
            ; stopped:; mov [rbp + field!(jit.frame)], rbx
            ; =>exit; pop r15; pop r14; pop r12; pop rbp; pop rbx; ret
        );
        exit
    }

    /// Counts a call, and gives the way out to the interpreter, which looks at the stop flag.
    fn poll(&mut self, at: Label) -> DynamicLabel {
        let leave = self.aside(move |this| this.leave(at));
        x64!(self; dec DWORD [rbp + field!(calls_until_poll)]; jle =>leave);
        leave
    }

    /// Gives the offset at which the call returns.
    fn nested_call(
        &mut self,
        at: Label,
        to: Register,
        base: Register,
        target: DynamicLabel,
    ) -> usize {
        let (leave, offset) = (self.poll(at), 8 * i32::from(base));
        x64!(self; lea rax, [rbx + offset]; cmp rax, [rbp + field!(stack_limit)]; ja =>leave);
        self.constant(RCX, u64::from(at) | u64::from(to) << 32 | u64::from(base) << 48);
        x64!(self; mov [rax - 8], rcx; mov rbx, rax; call =>target);
        let returns = self.out.offset().0;
        x64!(self; sub rbx, offset);
        self.store(to, RAX);
        returns
    }

    fn control(&mut self, at: Label, op: Op, exit: DynamicLabel) {
        match op {
            Op::Stub(_) => self.leave(at),
            Op::Jump(label) => x64!(self; jmp =>self.label(label)),
            Op::Switch { term, table } => {
                self.load(RAX, term);
                self.switch(at, table);
            }
            Op::FieldSwitch { to, node, index, table } => {
                self.load_field(to, node, index);
                self.switch(at, table);
            }
            Op::IfHead { term, head, otherwise } => {
                self.load(RAX, term);
                self.if_head(head, otherwise);
            }
            Op::FieldIfHead { to, node, index, head, otherwise } => {
                self.load_field(to, node, index);
                self.if_head(head, otherwise);
            }
            Op::TailCall { base, count, target } => {
                self.poll(at);
                for index in 0..count {
                    self.load(RAX, base + index);
                    self.store(index, RAX);
                }
                x64!(self; jmp =>self.label(target));
            }
            Op::Return(register) => {
                // The caller is either none, or newer than this translation.
                let unknown = self.aside(move |this| {
                    x64!(this; mov edx, Reason::Returned as i32; test ecx, ecx; jz =>exit);
                    this.leave(at);
                });
                self.load(RAX, register);
                x64!(self
                    ; mov ecx, [rbx - 8]; lea edx, [rcx - 1]
                    ; cmp edx, self.ops.len() as i32 - 1; jae =>unknown
                    ; push QWORD [r15 + rcx * 8]; ret
                );
            }
            Op::Next(next) => x64!(self
                ; dec QWORD [rbp + field!(steps_left)]; jnz =>self.label(next)
                ; mov edx, Reason::Paused as i32; jmp =>exit
            ),
            Op::Finish => x64!(self; mov edx, Reason::Finished as i32; jmp =>exit),
            _ => self.data(at, op),
        }
    }

    /// Whether terms with a head can be nodes, and whether they can be immediate.
    fn forms(&self, head: SymbolId) -> (bool, bool) {
        let symbol = &self.compiler.core.signature[head];
        let is_value = symbol.kind == SymbolKind::Value;
        (is_value || !symbol.arguments.is_empty(), is_value || symbol.arguments.is_empty())
    }

    /// Tests the head of the term in `rax`.
    fn if_head(&mut self, head: SymbolId, otherwise: Label) {
        let (otherwise, number) = (self.label(otherwise), i32::from(head.0));
        let immediate = number << 8 | 0b010;
        match self.forms(head) {
            (false, _) => x64!(self; cmp rax, immediate; jne =>otherwise),
            (true, is_immediate) => {
                let done = self.out.new_dynamic_label();
                if head == SymbolId::INT {
                    x64!(self; test al, 1; jnz BYTE =>done);
                } else if is_immediate {
                    x64!(self; mov ecx, eax; and ecx, 0xff_ffff; cmp ecx, immediate; je BYTE =>done);
                }
                x64!(self
                    ; test al, 3; jnz =>otherwise
                    ; and rax, -8; movzx ecx, WORD [rax + 4]; cmp ecx, number; jne =>otherwise
                    ; =>done
                );
            }
        }
    }

    /// Branches on the head of the term in `rax`.
    fn switch(&mut self, at: Label, table: u32) {
        let mut cases = self.compiler.cases(table).to_vec();
        cases.sort_unstable();
        let (unknown, word) =
            (self.aside(move |this| this.leave(at)), self.out.new_dynamic_label());
        let integer = cases.iter().find(|case| case.0 == SymbolId::INT);
        let integer = integer.map_or(unknown, |case| self.label(case.1));
        let nodes: Vec<_> = cases.iter().copied().filter(|case| self.forms(case.0).0).collect();
        cases.retain(|case| self.forms(case.0).1 && case.0 != SymbolId::INT);
        x64!(self; test al, 3; jnz =>word; and rax, -8; movzx ecx, WORD [rax + 4]);
        self.search(&nodes, unknown);
        x64!(self; =>word; test al, 1; jnz =>integer; shr eax, 8; movzx ecx, ax);
        self.search(&cases, unknown);
    }

    /// Finds the case for the head in `ecx`. Direct jumps are predicted better than a table's.
    fn search(&mut self, cases: &[(SymbolId, Label)], unknown: DynamicLabel) {
        if cases.len() <= 4 {
            for &(head, label) in cases {
                x64!(self; cmp ecx, i32::from(head.0); je =>self.label(label));
            }
            return x64!(self; jmp =>unknown);
        }
        let (middle, above) = (cases.len() / 2, self.out.new_dynamic_label());
        let (head, label) = cases[middle];
        x64!(self; cmp ecx, i32::from(head.0); ja =>above; je =>self.label(label));
        self.search(&cases[..middle], unknown);
        x64!(self; =>above);
        self.search(&cases[middle + 1..], unknown);
    }
}
