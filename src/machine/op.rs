//! The machine's instructions.
//!
//! A register holds a term's word. The compiler knows which registers *own* a reference and which
//! only *borrow* one, so matching counts no references at all. A call's frame starts at its first
//! argument, just after its [`Link`](super::frame::Link), and the callee owns its arguments.

use super::RuleId;
use super::intrinsic::Intrinsic;
use crate::term::{CollectionKind, SymbolId};

/// An index into the current frame.
pub type Register = u16;

/// An index into the code.
pub type Label = u32;

/// Every program begins with an [`Op::Finish`].
pub const FINISH: Label = 0;

/// A hook with an instruction for its common case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Modulo,
    MapGet,
    ListGet,
}

/// Two operands, and for each whether the instruction is to release it.
#[derive(Clone, Copy, Debug)]
pub struct Operands {
    pub left: Register,
    pub right: Register,
    pub release: [bool; 2],
}

/// An instruction whose name begins with `If` goes on if its test gives `want` (or holds, where it
/// has none), and jumps to `otherwise` if not.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    /// Code that is not compiled yet.
    Stub(u32),
    Jump(Label),

    // Matching. All of these borrow.
    Field {
        to: Register,
        node: Register,
        index: u16,
    },
    Element {
        to: Register,
        list: Register,
        index: i32,
    },
    Configuration {
        to: Register,
    },
    /// Jumps through the table that has a label for each head.
    Switch {
        term: Register,
        table: u32,
    },
    FieldSwitch {
        to: Register,
        node: Register,
        index: u16,
        table: u32,
    },
    IfHead {
        term: Register,
        head: SymbolId,
        otherwise: Label,
    },
    FieldIfHead {
        to: Register,
        node: Register,
        index: u16,
        head: SymbolId,
        otherwise: Label,
    },
    IfWord {
        term: Register,
        want: bool,
        word: u64,
        otherwise: Label,
    },
    IfLength {
        term: Register,
        kind: CollectionKind,
        exactly: bool,
        length: u32,
        otherwise: Label,
    },
    IfEqual {
        operands: Operands,
        want: bool,
        otherwise: Label,
    },
    IfLess {
        operands: Operands,
        want: bool,
        otherwise: Label,
    },
    IfKey {
        operands: Operands,
        want: bool,
        otherwise: Label,
    },
    IfMember {
        operands: Operands,
        want: bool,
        otherwise: Label,
    },
    /// The operands are a key and a map.
    IfEntry {
        to: Register,
        operands: Operands,
        otherwise: Label,
    },
    /// Advances a scan: `cursor` counts, and the next two registers get the key and the value.
    IfNextEntry {
        cursor: Register,
        map: Register,
        otherwise: Label,
    },
    IfNextMember {
        cursor: Register,
        set: Register,
        otherwise: Label,
    },

    // Values.
    Constant {
        to: Register,
        word: u64,
    },
    Move {
        to: Register,
        from: Register,
    },
    /// A move that counts a new reference.
    Copy {
        to: Register,
        from: Register,
    },
    Release(Register),
    /// Gives up a node for one reference to each of the arguments in the mask.
    Open {
        node: Register,
        arity: Option<u16>,
        kept: u32,
    },
    /// `copy` has a bit for each operand that is borrowed.
    Make1 {
        to: Register,
        head: SymbolId,
        from: [Register; 1],
        copy: u8,
    },
    Make2 {
        to: Register,
        head: SymbolId,
        from: [Register; 2],
        copy: u8,
    },
    Make3 {
        to: Register,
        head: SymbolId,
        from: [Register; 3],
        copy: u8,
    },
    Make {
        to: Register,
        head: SymbolId,
        base: Register,
        count: u16,
    },
    Add {
        to: Register,
        operands: Operands,
        hook: u32,
    },
    Subtract {
        to: Register,
        operands: Operands,
        hook: u32,
    },
    Binary {
        binary: Binary,
        to: Register,
        operands: Operands,
        hook: u32,
    },
    IsSort {
        to: Register,
        term: Register,
        release: bool,
        sort: crate::term::SortId,
    },
    Fresh {
        to: Register,
    },
    Hook {
        to: Register,
        base: Register,
        count: u16,
        hook: u32,
    },
    Intrinsic {
        to: Register,
        base: Register,
        symbol: SymbolId,
        intrinsic: Intrinsic,
    },

    // Calls.
    Call {
        to: Register,
        base: Register,
        target: Label,
    },
    TailCall {
        base: Register,
        count: u16,
        target: Label,
    },
    Return(Register),
    /// Puts the remembered result for the arguments in register 0. If there is none, it copies
    /// them for a call.
    IfRecalled {
        symbol: SymbolId,
        count: u16,
        otherwise: Label,
    },
    /// Interns and remembers the result, which follows the arguments.
    Remember {
        symbol: SymbolId,
        count: u16,
    },
    NoEquation(SymbolId),
    /// A rule that cannot run has matched.
    Refuse(u32),

    // Changing the state, which register 0 owns, in place.
    /// Lets functions read the state.
    Expose,
    /// Saves the state, since the rule may choose.
    Checkpoint,
    Unshare,
    /// Makes an argument of an unshared node unshared too.
    Enter {
        to: Register,
        node: Register,
        index: u16,
    },
    /// Points at an unshared map's value, as if it were argument 0 of a node. The operands are a
    /// key and the map.
    EnterEntry {
        to: Register,
        operands: Operands,
    },
    /// Takes an argument out of an unshared node.
    Detach {
        to: Register,
        node: Register,
        index: u16,
    },
    /// Replaces an argument of an unshared node.
    Store {
        node: Register,
        index: u16,
        from: Register,
    },
    ReadCounter(u16),
    WriteCounter(u16),
    /// A step is done: goes on to the next, if more are allowed.
    Next(Label),
    /// No rule applies, or all matches have been collected.
    Finish,
    /// Finishes if a match of a better priority has been collected.
    Gate(u32),
    /// Collects the match, whose action follows, with its first `registers` registers.
    Collect {
        registers: u16,
        priority: u32,
        otherwise: Label,
    },
    /// Stands between a `Collect` and its action: a bit for each register with a scan's key, if
    /// those keys and the action tell the match from all others.
    Keys(Option<std::num::NonZeroU64>),
    /// Notes that the step depends on a slot of the state.
    Touch(u16),
    /// Notes that it depends on one entry of the map in a slot.
    TouchEntry {
        slot: u16,
        key: Register,
    },
    /// Tells the observer that a rule applies.
    Observe(RuleId),
}

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    /// Where it may jump.
    #[cfg(native)]
    pub fn jump(mut self) -> Option<Label> {
        if let Op::Gate(_) = self { Some(FINISH) } else { self.label().copied() }
    }

    /// The label that it holds.
    pub fn label(&mut self) -> Option<&mut Label> {
        match self {
            Op::Jump(label)
            | Op::Next(label)
            | Op::IfRecalled { otherwise: label, .. }
            | Op::Call { target: label, .. }
            | Op::TailCall { target: label, .. }
            | Op::IfHead { otherwise: label, .. }
            | Op::FieldIfHead { otherwise: label, .. }
            | Op::IfWord { otherwise: label, .. }
            | Op::IfLength { otherwise: label, .. }
            | Op::IfEqual { otherwise: label, .. }
            | Op::IfLess { otherwise: label, .. }
            | Op::IfKey { otherwise: label, .. }
            | Op::IfMember { otherwise: label, .. }
            | Op::IfEntry { otherwise: label, .. }
            | Op::IfNextEntry { otherwise: label, .. }
            | Op::IfNextMember { otherwise: label, .. }
            | Op::Collect { otherwise: label, .. } => Some(label),
            _ => None,
        }
    }
}
