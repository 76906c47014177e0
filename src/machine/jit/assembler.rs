//! The pieces that native instructions are made of.
//!
//! | register | holds |
//! |---|---|
//! | `rbx` | the frame |
//! | `rbp` | the machine |
//! | `r14` | the thread's free lists |
//! | `r15` | where each call's result goes |
//! | `r12` | a value that outlives a call to Rust |
//!
//! The others hold nothing from one instruction to the next.

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use crate::machine::Machine;
use crate::machine::compile::Compiler;
use crate::machine::frame::Frame;
use crate::machine::op::{Label, Op, Register};
use crate::term::{SymbolId, Term, heap};

macro_rules! x64 {
    ($this:expr; $($code:tt)*) => {
        dynasmrt::dynasm!($this.out; .arch x64; $($code)*)
    };
}
pub(super) use x64;

/// The place of a field of the machine.
macro_rules! field {
    ($($name:ident).+) => {
        std::mem::offset_of!($crate::machine::Machine, $($name).+) as i32
    };
}
pub(super) use field;

pub const RAX: u8 = 0;
pub const RCX: u8 = 1;
pub const RDX: u8 = 2;
pub const RSI: u8 = 6;
pub const RDI: u8 = 7;

/// What a slow path says: go on, jump, or fail.
const GOES_ON: u32 = 0;
const JUMPS: u32 = 1;
const FAILS: u32 = 2;

type SlowPath = unsafe extern "C" fn(&mut Machine, Frame, &Op, Label) -> u32;

/// Performs an instruction in Rust. The frequent ones have a copy with no dispatch.
fn slow_path(op: &Op) -> SlowPath {
    macro_rules! paths {
        ($($kind:pat),*) => {
            match op {
                $($kind => {
                    unsafe extern "C" fn path(machine: &mut Machine, frame: Frame, op: &Op, at: Label) -> u32 {
                        // SAFETY: it is only chosen for this kind, in a frame that suits it.
                        unsafe {
                            std::hint::assert_unchecked(matches!(op, $kind));
                            match machine.perform(frame, op, at) {
                                Ok(jump) => if jump.is_some() { JUMPS } else { GOES_ON },
                                Err(halt) => {
                                    machine.jit.failure = Some(halt);
                                    FAILS
                                }
                            }
                        }
                    }
                    path
                })*
            }
        };
    }
    paths!(
        Op::Hook { .. },
        Op::IfRecalled { .. },
        Op::Collect { .. },
        Op::IfEqual { .. },
        Op::IfEntry { .. },
        Op::Binary { .. },
        _
    )
}

unsafe extern "C" fn allocate(words: usize) -> *mut u64 {
    heap::allocate(words)
}

unsafe extern "C" fn unshare(term: &mut Term) {
    term.unshare();
}

/// Code that is rarely run, and so stands after all the rest.
type Aside<'a> = Box<dyn FnOnce(&mut Assembler<'a>) + 'a>;

pub struct Assembler<'a> {
    pub out: VecAssembler<X64Relocation>,
    pub compiler: &'a Compiler,
    pub ops: &'a [Op],
    /// One for each instruction.
    pub labels: Vec<DynamicLabel>,
    /// Leave for the interpreter, or with a failure, at the label in `eax`.
    pub interpret: DynamicLabel,
    pub fail: DynamicLabel,
    asides: Vec<(DynamicLabel, Aside<'a>)>,
}

/// Where an argument lies in its node.
pub fn argument(index: u16) -> i32 {
    8 + 8 * i32::from(index)
}

impl<'a> Assembler<'a> {
    pub fn new(compiler: &'a Compiler, ops: &'a [Op]) -> Assembler<'a> {
        let mut out = VecAssembler::new(0);
        let labels = ops.iter().map(|_| out.new_dynamic_label()).collect();
        let (interpret, fail) = (out.new_dynamic_label(), out.new_dynamic_label());
        Assembler { out, compiler, ops, labels, interpret, fail, asides: Vec::new() }
    }

    /// The first instruction from a label on that is no jump.
    pub fn follow(&self, mut label: Label) -> Label {
        while let Op::Jump(next) = self.ops[label as usize] {
            label = next;
        }
        label
    }

    pub fn label(&self, label: Label) -> DynamicLabel {
        self.labels[self.follow(label) as usize]
    }

    pub fn aside(&mut self, code: impl FnOnce(&mut Assembler<'a>) + 'a) -> DynamicLabel {
        let label = self.out.new_dynamic_label();
        self.asides.push((label, Box::new(code)));
        label
    }

    pub fn finish(mut self) -> Vec<u8> {
        while let Some((label, code)) = self.asides.pop() {
            x64!(self; =>label);
            code(&mut self);
        }
        self.out.finalize().expect("every label is placed, and within reach")
    }

    pub fn load(&mut self, to: u8, register: Register) {
        match i8::try_from(8 * i32::from(register)) {
            Ok(offset) => x64!(self; mov Rq(to), [BYTE rbx + offset]),
            Err(_) => x64!(self; mov Rq(to), [rbx + 8 * i32::from(register)]),
        }
    }

    pub fn store(&mut self, register: Register, from: u8) {
        match i8::try_from(8 * i32::from(register)) {
            Ok(offset) => x64!(self; mov [BYTE rbx + offset], Rq(from)),
            Err(_) => x64!(self; mov [rbx + 8 * i32::from(register)], Rq(from)),
        }
    }

    pub fn constant(&mut self, to: u8, word: u64) {
        match i32::try_from(word) {
            Ok(short) => x64!(self; mov Rd(to), short),
            Err(_) => x64!(self; mov Rq(to), QWORD word as i64),
        }
    }

    /// Loads an argument of the node in a register into `rax` and another register.
    pub fn load_field(&mut self, to: Register, node: Register, index: u16) {
        self.load(RAX, node);
        x64!(self; and rax, -8);
        match i8::try_from(argument(index)) {
            Ok(offset) => x64!(self; mov rax, [BYTE rax + offset]),
            Err(_) => x64!(self; mov rax, [rax + argument(index)]),
        }
        self.store(to, RAX);
    }

    fn call(&mut self, function: *const ()) {
        x64!(self; mov rax, QWORD function as i64; call rax);
    }

    /// Counts a new reference to the term in `rax`.
    pub fn retain(&mut self) {
        // The jump skips the two bytes of the increment.
        x64!(self; test al, 7; jnz BYTE 2; inc DWORD [rax]);
    }

    /// Drops the term in `rdi`.
    pub fn release(&mut self) {
        let done = self.out.new_dynamic_label();
        let destroy = self.aside(move |this| {
            this.call(Term::destroy as *const ());
            x64!(this; jmp =>done);
        });
        x64!(self; test dil, 7; jnz BYTE =>done; dec DWORD [rdi]; jz =>destroy; =>done);
    }

    /// Tests count the live nodes.
    fn count_nodes(&mut self, _change: i32) {
        #[cfg(test)]
        x64!(self; mov rcx, QWORD heap::live_counter() as i64; add QWORD [rcx], _change);
    }

    /// Leaves a new node, with no arguments yet, in `rdx`. It fits in a free list's block.
    pub fn allocate(&mut self, head: SymbolId, arity: u16) {
        let (list, done) = (argument(arity), self.out.new_dynamic_label());
        let carve = self.aside(move |this| {
            this.constant(RDI, 1 + u64::from(arity));
            this.call(allocate as *const ());
            x64!(this; mov rdx, rax; jmp =>done);
        });
        x64!(self; mov rdx, [r14 + list]; test rdx, rdx; jz =>carve);
        x64!(self; mov rcx, [rdx]; mov [r14 + list], rcx);
        self.count_nodes(1);
        x64!(self; =>done);
        self.constant(RCX, 1 | u64::from(head.0) << 32 | u64::from(arity) << 48);
        x64!(self; mov [rdx], rcx);
    }

    /// Frees the block of the node in `r12`.
    pub fn free(&mut self, arity: u16) {
        let list = argument(arity);
        x64!(self; mov rcx, [r14 + list]; mov [r12], rcx; mov [r14 + list], r12);
        self.count_nodes(-1);
    }

    /// Makes the term at the address in `r12` unshared, and leaves it in `rax`.
    pub fn unshare(&mut self) {
        let done = self.out.new_dynamic_label();
        let copy = self.aside(move |this| {
            x64!(this; mov rdi, r12);
            this.call(unshare as *const ());
            x64!(this; mov rax, [r12]; jmp =>done);
        });
        x64!(self; mov rax, [r12]; test al, 7; jnz =>copy; cmp DWORD [rax], 1; jne =>copy; =>done);
    }

    /// Leaves an instruction to the interpreter.
    pub fn leave(&mut self, at: Label) {
        x64!(self; mov eax, at as i32; jmp =>self.interpret);
    }

    /// Has Rust perform an instruction, and goes on unless it jumps.
    pub fn perform(&mut self, at: Label) {
        let op = &self.ops[at as usize];
        x64!(self; mov rdi, rbp; mov rsi, rbx; mov rdx, QWORD std::ptr::from_ref(op) as i64);
        x64!(self; mov ecx, at as i32);
        self.call(slow_path(op) as *const ());
        // No instruction both jumps and fails.
        let otherwise = match op.jump() {
            Some(label) => self.label(label),
            None => self.aside(move |this| x64!(this; mov eax, at as i32; jmp =>this.fail)),
        };
        x64!(self; test eax, eax; jnz =>otherwise);
    }

    /// Where a fast path gives up, before it has changed anything.
    pub fn slow(&mut self, at: Label) -> DynamicLabel {
        self.aside(move |this| {
            this.perform(at);
            x64!(this; jmp =>this.labels[at as usize + 1]);
        })
    }
}
