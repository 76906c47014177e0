//! Native code for the instructions on terms. Each has its common case in line: small integers,
//! flat collections, and keys that are no nodes. It relies on the layout in `term::node`.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{Assembler, RAX, RCX, RDI, RDX, RSI, argument, field, x64};
use crate::machine::op::{Binary, Label, Op, Operands, Register};
use crate::term::{CollectionKind, LARGE, SymbolId, Term, heap};

/// A node with more arguments than this is opened by a loop in Rust.
const MOST_OPENED: u16 = 6;

impl Assembler<'_> {
    pub fn data(&mut self, at: Label, op: Op) {
        match op {
            Op::Field { to, node, index } => self.load_field(to, node, index),
            Op::Element { to, list, index } => {
                let slow = self.slow(at);
                self.flat(list, slow, slow);
                if index < 0 {
                    x64!(self; mov rax, [rsi + rcx * 8 + 8 * index + 8]);
                } else {
                    x64!(self; mov rax, [rsi + 8 * index + 8]);
                }
                self.store(to, RAX);
            }
            Op::Configuration { to } => {
                x64!(self; mov rax, [rbp + field!(configuration)]);
                self.store(to, RAX);
            }
            Op::IfWord { term, want, word, otherwise } => {
                self.load(RAX, term);
                self.constant(RCX, word);
                x64!(self; cmp rax, rcx);
                self.unless_equal(want, otherwise);
            }
            Op::IfLength { term, kind, exactly, length, otherwise } => {
                let (slow, counted) = (self.slow(at), self.out.new_dynamic_label());
                let words = length as i32 * if kind == CollectionKind::Map { 2 } else { 1 };
                x64!(self; xor ecx, ecx);
                self.flat(term, counted, slow);
                x64!(self; =>counted; cmp ecx, words);
                match exactly {
                    true => self.unless_equal(true, otherwise),
                    false => x64!(self; jb =>self.label(otherwise)),
                }
            }
            Op::IfEqual { operands, want, otherwise } => {
                self.if_equal(at, operands, want, otherwise)
            }
            Op::IfLess { operands, want, otherwise } => {
                self.integers(at, operands);
                match want {
                    true => x64!(self; cmp rax, rcx; jge =>self.label(otherwise)),
                    false => x64!(self; cmp rax, rcx; jl =>self.label(otherwise)),
                }
            }
            Op::IfKey { operands, want, otherwise } if !operands.release[1] => {
                self.if_found(at, operands, 2, want, otherwise);
            }
            Op::IfMember { operands, want, otherwise } if !operands.release[1] => {
                self.if_found(at, operands, 1, want, otherwise);
            }
            Op::IfEntry { to, operands, otherwise } if !operands.release[1] => {
                self.if_found(at, operands, 2, true, otherwise);
                x64!(self; mov rax, [rsi + rcx * 8 + 8]);
                self.store(to, RAX);
            }
            Op::IfNextEntry { cursor, map, otherwise } => self.scan(at, cursor, map, 2, otherwise),
            Op::IfNextMember { cursor, set, otherwise } => self.scan(at, cursor, set, 1, otherwise),

            Op::Constant { to, word } => {
                self.constant(RAX, word);
                self.store(to, RAX);
            }
            Op::Move { to, from } | Op::Copy { to, from } => {
                self.load(RAX, from);
                if matches!(op, Op::Copy { .. }) {
                    self.retain();
                }
                if to != from {
                    self.store(to, RAX);
                }
            }
            Op::Release(register) => {
                self.load(RDI, register);
                self.release();
            }
            Op::Open { node, arity: Some(arity @ ..=MOST_OPENED), kept } => {
                self.open(node, arity, kept)
            }
            Op::Make1 { to, head, from, copy } => self.make(to, head, &from, copy),
            Op::Make2 { to, head, from, copy } => self.make(to, head, &from, copy),
            Op::Make3 { to, head, from, copy } => self.make(to, head, &from, copy),
            Op::Make { to, head, base, count } if (1..heap::LARGEST).contains(&count.into()) => {
                self.make(to, head, &(base..base + count).collect::<Vec<_>>(), 0);
            }
            Op::Add { to, operands, .. } => self.binary(at, Binary::Add, to, operands),
            Op::Subtract { to, operands, .. } => self.binary(at, Binary::Subtract, to, operands),
            Op::Binary { binary, to, operands, .. } => self.binary(at, binary, to, operands),

            Op::Expose => x64!(self; mov rax, [rbx]; mov [rbp + field!(configuration)], rax),
            Op::Unshare => {
                x64!(self; mov r12, rbx);
                self.unshare();
            }
            Op::Enter { to, node, index } => {
                self.load(RAX, node);
                x64!(self; lea r12, [rax + argument(index)]);
                self.unshare();
                self.store(to, RAX);
            }
            Op::EnterEntry { to, operands } => {
                let slow = self.slow(at);
                self.find(operands.left, operands.right, 2, slow, slow);
                x64!(self; lea rax, [rsi + rcx * 8]);
                self.store(to, RAX);
            }
            Op::Detach { to, node, index } => {
                self.load(RCX, node);
                x64!(self
                    ; mov rax, [rcx + argument(index)]
                    ; mov QWORD [rcx + argument(index)], Term::EMPTY_K.word() as i32
                );
                self.store(to, RAX);
            }
            Op::Store { node, index, from } => {
                self.load(RCX, node);
                self.load(RAX, from);
                x64!(self; mov rdi, [rcx + argument(index)]; mov [rcx + argument(index)], rax);
                self.release();
            }
            Op::Keys(_) => {}
            Op::Touch(_) | Op::TouchEntry { .. } => {
                let slow = self.slow(at);
                x64!(self; cmp BYTE [rbp + field!(step_memo.is_recording)], 0; jne =>slow);
            }
            Op::NoEquation(_) | Op::Refuse(_) => self.leave(at),
            _ => self.perform(at),
        }
    }

    /// Jumps unless the flags say equal, or with `false` unless they say unequal.
    fn unless_equal(&mut self, want: bool, otherwise: Label) {
        match want {
            true => x64!(self; jne =>self.label(otherwise)),
            false => x64!(self; je =>self.label(otherwise)),
        }
    }

    fn if_equal(&mut self, at: Label, operands: Operands, want: bool, otherwise: Label) {
        let slow = self.slow(at);
        self.load(RAX, operands.left);
        self.load(RCX, operands.right);
        if operands.release[0] {
            x64!(self; test al, 7; jz =>slow);
        }
        if operands.release[1] {
            x64!(self; test cl, 7; jz =>slow);
        }
        // Words decide, unless both are nodes and one of them is not interned.
        let compare = self.out.new_dynamic_label();
        x64!(self
            ; mov edx, eax; or edx, ecx; test dl, 3; jnz BYTE =>compare
            ; mov edx, eax; and edx, ecx; test dl, 4; jz =>slow
            ; =>compare; cmp rax, rcx
        );
        self.unless_equal(want, otherwise);
    }

    /// Loads two small integers into `rax` and `rcx`, and gives the slow path for any others.
    fn integers(&mut self, at: Label, operands: Operands) -> DynamicLabel {
        let slow = self.slow(at);
        self.load(RAX, operands.left);
        self.load(RCX, operands.right);
        x64!(self; mov edx, eax; and edx, ecx; test dl, 1; jz =>slow);
        slow
    }

    fn binary(&mut self, at: Label, binary: Binary, to: Register, operands: Operands) {
        if matches!(binary, Binary::MapGet | Binary::ListGet) {
            return self.get(at, binary, to, operands);
        }
        let slow = self.integers(at, operands);
        match binary {
            Binary::Add => x64!(self; dec rax; add rax, rcx),
            Binary::Subtract => x64!(self; sub rax, rcx),
            Binary::Multiply => x64!(self; sar rax, 1; dec rcx; imul rax, rcx),
            _ => {
                x64!(self; sar rax, 1; sar rcx, 1; jz =>slow; cqo; idiv rcx);
                if binary == Binary::Modulo {
                    x64!(self; mov rax, rcx; neg rax; cmovs rax, rcx);
                    x64!(self; add rax, rdx; test rdx, rdx; cmovns rax, rdx);
                } else if binary == Binary::Remainder {
                    x64!(self; mov rax, rdx);
                }
                x64!(self; add rax, rax);
            }
        }
        x64!(self; jo =>slow; or rax, 1);
        self.store(to, RAX);
    }

    /// A map's value for a key, or a list's element at an index.
    fn get(&mut self, at: Label, binary: Binary, to: Register, operands: Operands) {
        let slow = self.slow(at);
        if binary == Binary::MapGet {
            self.find(operands.right, operands.left, 2, slow, slow);
        } else {
            self.flat(operands.left, slow, slow);
            self.load(RDX, operands.right);
            x64!(self; sar rdx, 1; jnc =>slow; cmp rdx, rcx; jae =>slow; mov ecx, edx);
        }
        x64!(self; mov rax, [rsi + rcx * 8 + 8]);
        self.retain();
        // The result may go to an operand's register.
        self.load(RDI, operands.left);
        self.store(to, RAX);
        if operands.release[0] {
            self.release();
        }
    }

    /// Leaves the node of a flat collection in `rsi`, and its number of arguments in `rcx`.
    fn flat(&mut self, collection: Register, empty: DynamicLabel, large: DynamicLabel) {
        self.load(RSI, collection);
        x64!(self
            ; test sil, 3; jnz =>empty
            ; and rsi, -8; movzx ecx, WORD [rsi + 6]; cmp ecx, i32::from(LARGE); jae =>large
        );
    }

    /// Looks for a key among every `stride`th argument, and leaves it at `rsi + 8 * rcx`.
    fn find(
        &mut self,
        key: Register,
        collection: Register,
        stride: i8,
        absent: DynamicLabel,
        slow: DynamicLabel,
    ) {
        let [scan, next, found] = [(); 3].map(|()| self.out.new_dynamic_label());
        self.load(RDX, key);
        x64!(self; test dl, 7; jz =>slow);
        self.flat(collection, absent, slow);
        if stride == 2 {
            // In a map that serves as an array, a key's word is its own place.
            x64!(self
                ; cmp rdx, rcx; jae BYTE =>scan; test dl, 1; jz BYTE =>scan
                ; cmp [rsi + rdx * 8], rdx; jne BYTE =>scan; mov ecx, edx; jmp BYTE =>found
                ; =>scan; dec ecx
            );
        }
        // An interned key may equal one that is not.
        x64!(self
            ; =>next; cmp [rsi + rcx * 8], rdx; je BYTE =>found
            ; sub ecx, BYTE stride; jg BYTE =>next
            ; test dl, 3; jz =>slow; jmp =>absent
            ; =>found
        );
    }

    fn if_found(
        &mut self,
        at: Label,
        operands: Operands,
        stride: i8,
        want: bool,
        otherwise: Label,
    ) {
        let (slow, otherwise) = (self.slow(at), self.label(otherwise));
        let absent = if want { otherwise } else { self.labels[at as usize + 1] };
        self.find(operands.left, operands.right, stride, absent, slow);
        if !want {
            x64!(self; jmp =>otherwise);
        }
    }

    fn scan(
        &mut self,
        at: Label,
        cursor: Register,
        collection: Register,
        stride: u16,
        otherwise: Label,
    ) {
        let (slow, otherwise) = (self.slow(at), self.label(otherwise));
        self.flat(collection, otherwise, slow);
        self.load(RAX, cursor);
        x64!(self; imul edx, eax, i32::from(stride); cmp edx, ecx; jae =>otherwise; inc eax);
        self.store(cursor, RAX);
        for index in 0..stride {
            x64!(self; mov rax, [rsi + rdx * 8 + argument(index)]);
            self.store(cursor + 1 + index, RAX);
        }
    }

    fn make(&mut self, to: Register, head: SymbolId, from: &[Register], copy: u8) {
        self.allocate(head, from.len() as u16);
        for (index, &register) in (0..).zip(from) {
            self.load(RAX, register);
            if index < 8 && copy >> index & 1 == 1 {
                self.retain();
            }
            x64!(self; mov [rdx + argument(index)], rax);
        }
        self.store(to, RDX);
    }

    fn open(&mut self, node: Register, arity: u16, kept: u32) {
        let [shared, done] = [(); 2].map(|()| self.out.new_dynamic_label());
        let is_kept = |index: &u16| kept >> index & 1 == 1;
        self.load(RAX, node);
        x64!(self; test al, 7; jnz =>done; mov r12, rax; dec DWORD [rax]; jnz =>shared);
        for index in (0..arity).filter(|index| !is_kept(index)) {
            x64!(self; mov rdi, [r12 + argument(index)]);
            self.release();
        }
        self.free(arity);
        x64!(self; jmp =>done; =>shared);
        for index in (0..arity).filter(is_kept) {
            x64!(self; mov rax, [r12 + argument(index)]);
            self.retain();
        }
        x64!(self; =>done);
    }
}
