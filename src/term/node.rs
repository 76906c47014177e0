//! The representation of a term: one word, which is either the value or the address of a node.
//!
//! | low bits | the word holds |
//! |---|---|
//! | `xx1` | an integer of 63 bits |
//! | `010` | a head and 40 bits of payload: a constant, boolean or token |
//! | `000` | the address of a node that this thread owns and counts references to |
//! | `100` | the address of an [interned](super::Interned) node, which never changes or dies |
//!
//! A node is a [`Header`] and then its arguments, or a length and bytes, or the address of a
//! [`Large`] collection. Every value has exactly one form, so equality is structural. The
//! invariant behind each `unsafe` here is that a word with an address points to a live node whose
//! header describes it, and that an owned node's count is the number of terms that point to it.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::{ptr, slice};

use super::{SymbolId, heap};

/// A ground term. Cloning is cheap, and no operation recurses on its depth.
///
/// A term belongs to the thread that made it; [`Term::intern`] gives one that threads can share.
#[repr(transparent)]
pub struct Term(u64, PhantomData<*const ()>);

#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Header {
    /// An owned node's number of references, or an interned node's id.
    pub count: u32,
    pub head: SymbolId,
    /// The number of arguments, or [`BLOB`] or [`LARGE`].
    pub arity: u16,
}

pub(super) const BLOB: u16 = u16::MAX;
pub(crate) const LARGE: u16 = u16::MAX - 1;
const IMMEDIATE: u64 = 0b010;
pub(super) const INTERNED: u64 = 0b100;

/// A collection with too many elements to copy at each change.
#[derive(Clone)]
pub(super) enum Large {
    Map(imbl::OrdMap<Term, Term>),
    Set(imbl::OrdSet<Term>),
    List(imbl::Vector<Term>),
}

/// Long blobs have room to spare, so that appending is linear overall.
fn blob_words(length: usize) -> usize {
    let words = 2 + length.div_ceil(8);
    if words <= 8 { words } else { words.next_power_of_two() }
}

impl Term {
    /// `.K`
    pub const EMPTY_K: Term = Term::constant(SymbolId::EMPTY_K);
    /// `true`
    pub const TRUE: Term = Term::immediate(SymbolId::BOOL, 1);
    /// `false`
    pub const FALSE: Term = Term::immediate(SymbolId::BOOL, 0);
    /// The most arguments that a term can have.
    pub const MOST_ARGUMENTS: usize = LARGE as usize - 1;

    /// A symbol with no arguments. With a collection's head it is the empty collection.
    #[inline(always)]
    pub const fn constant(head: SymbolId) -> Term {
        Term::immediate(head, 0)
    }

    /// A builtin value that fits in 40 bits.
    #[inline(always)]
    pub const fn immediate(head: SymbolId, payload: u64) -> Term {
        Term(payload << 24 | (head.0 as u64) << 8 | IMMEDIATE, PhantomData)
    }

    /// An integer, if it is small enough to need no node.
    #[inline(always)]
    pub fn small(value: i64) -> Option<Term> {
        value.checked_mul(2).map(|twice| Term(twice as u64 | 1, PhantomData))
    }

    /// A symbol applied to arguments, as it is: no overload or rule is considered.
    #[inline(always)]
    pub fn apply<I>(head: SymbolId, arguments: I) -> Term
    where
        I: IntoIterator<Item = Term, IntoIter: ExactSizeIterator>,
    {
        let mut arguments = arguments.into_iter();
        Term::from_fn(head, arguments.len(), |_| arguments.next().unwrap_or(Term::EMPTY_K))
    }

    /// A symbol applied to `argument(0)`, `argument(1)` and so on.
    #[inline(always)]
    pub fn from_fn(head: SymbolId, arity: usize, mut argument: impl FnMut(usize) -> Term) -> Term {
        if arity == 0 {
            return Term::constant(head);
        }
        assert!(arity <= Term::MOST_ARGUMENTS);
        let block = heap::allocate(1 + arity);
        // SAFETY: the block has room for the header and the arguments, and all are written.
        unsafe {
            block.cast::<Header>().write(Header { count: 1, head, arity: arity as u16 });
            for index in 0..arity {
                block.add(1 + index).cast::<Term>().write(argument(index));
            }
        }
        Term(block as u64, PhantomData)
    }

    /// A builtin value that is a string of bytes.
    pub fn blob(head: SymbolId, bytes: &[u8]) -> Term {
        Term::joined_blob(head, bytes, &[])
    }

    fn joined_blob(head: SymbolId, first: &[u8], second: &[u8]) -> Term {
        let length = first.len() + second.len();
        let block = heap::allocate(blob_words(length));
        // SAFETY: the block has room for the header, the length and the bytes.
        unsafe {
            block.cast::<Header>().write(Header { count: 1, head, arity: BLOB });
            block.add(1).write(length as u64);
            let bytes = block.add(2).cast::<u8>();
            bytes.copy_from_nonoverlapping(first.as_ptr(), first.len());
            bytes.add(first.len()).copy_from_nonoverlapping(second.as_ptr(), second.len());
        }
        Term(block as u64, PhantomData)
    }

    pub(super) fn from_large(head: SymbolId, large: Large) -> Term {
        let block = heap::allocate(2);
        // SAFETY: the block has room for the header and the address.
        unsafe {
            block.cast::<Header>().write(Header { count: 1, head, arity: LARGE });
            block.add(1).cast::<*mut Large>().write(Box::into_raw(Box::new(large)));
        }
        Term(block as u64, PhantomData)
    }

    /// The word itself. Equal words are equal terms, and the converse holds for interned terms.
    #[inline(always)]
    pub fn word(&self) -> u64 {
        self.0
    }

    /// # Safety
    /// The word is a term's, and if it is an owned node's, the result takes over one reference.
    #[inline(always)]
    pub(crate) const unsafe fn from_word(word: u64) -> Term {
        Term(word, PhantomData)
    }

    /// Whether the word is an address.
    #[inline(always)]
    pub fn is_node(&self) -> bool {
        self.0 & 0b011 == 0
    }

    /// Whether the word is the address of a node that is not interned.
    #[inline(always)]
    pub fn is_owned(&self) -> bool {
        self.0 & 0b111 == 0
    }

    #[inline(always)]
    pub(super) fn block(&self) -> *mut u64 {
        (self.0 & !0b111) as *mut u64
    }

    #[inline(always)]
    pub(super) fn header(&self) -> Option<Header> {
        // SAFETY: a node begins with its header.
        self.is_node().then(|| unsafe { self.block().cast::<Header>().read() })
    }

    /// Whether this is the only reference to an owned node, which may then change in place.
    #[inline(always)]
    pub fn is_unique(&self) -> bool {
        // SAFETY: a node begins with its header.
        self.is_owned() && unsafe { (*(self.0 as *const Header)).count == 1 }
    }

    /// Its symbol, or for a token or builtin value that of its sort.
    #[inline(always)]
    pub fn head(&self) -> SymbolId {
        match self.header() {
            Some(header) => header.head,
            None if self.0 & 1 == 1 => SymbolId::INT,
            None => SymbolId((self.0 >> 8) as u16),
        }
    }

    /// The integer, if it is one that needs no node.
    #[inline(always)]
    pub fn as_small(&self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    /// The payload of a [`Term::immediate`].
    #[inline(always)]
    pub fn payload(&self) -> Option<u64> {
        (self.0 & 0b111 == IMMEDIATE).then_some(self.0 >> 24)
    }

    /// The arguments of an application. Read a collection through its own module instead.
    #[inline(always)]
    pub fn arguments(&self) -> &[Term] {
        match self.header() {
            // SAFETY: that many arguments follow the header, and live as long as the node.
            Some(Header { arity, .. }) if arity < LARGE => unsafe {
                slice::from_raw_parts(self.block().add(1).cast(), arity.into())
            },
            _ => &[],
        }
    }

    /// The arguments, to be changed. A shared node is copied first.
    #[inline(always)]
    pub fn arguments_mut(&mut self) -> &mut [Term] {
        let arity = self.arguments().len();
        if arity == 0 {
            return &mut [];
        }
        self.unshare();
        // SAFETY: nothing else refers to the node.
        unsafe { slice::from_raw_parts_mut(self.block().add(1).cast(), arity) }
    }

    /// Makes this the only reference to its node, by copying the node if need be.
    #[inline(always)]
    pub(crate) fn unshare(&mut self) {
        if !self.is_unique() {
            self.copy_node();
        }
    }

    #[inline(never)]
    fn copy_node(&mut self) {
        let (head, arguments) = (self.head(), self.arguments());
        if !arguments.is_empty() {
            *self = Term::from_fn(head, arguments.len(), |index| arguments[index].clone());
        } else if let Some(large) = self.large() {
            *self = Term::from_large(head, large.clone());
        } else if let Some(bytes) = self.as_blob() {
            *self = Term::blob(head, bytes);
        }
    }

    /// Gives up an application for one reference to each argument whose bit is in `kept`, which
    /// the caller must go on to release.
    #[inline(always)]
    pub(crate) fn open(self, kept: u32) {
        let this = ManuallyDrop::new(self);
        if !this.is_owned() {
            return;
        }
        let is_kept = |index: usize| index < 32 && kept >> index & 1 == 1;
        let arguments = this.arguments().iter().enumerate();
        // SAFETY: a unique node is ours to free once its other arguments are dropped, and a shared
        // one outlives this reference.
        unsafe {
            if this.is_unique() {
                let arity = arguments.len();
                arguments
                    .filter(|(index, _)| !is_kept(*index))
                    .for_each(|(_, term)| drop(ptr::read(term)));
                heap::release(this.block(), 1 + arity);
            } else {
                arguments
                    .filter(|(index, _)| is_kept(*index))
                    .for_each(|(_, term)| std::mem::forget(term.clone()));
                (*this.block().cast::<Header>()).count -= 1;
            }
        }
    }

    /// The bytes of a [`Term::blob`].
    #[inline]
    pub fn as_blob(&self) -> Option<&[u8]> {
        // SAFETY: the length and that many bytes follow a blob's header.
        (self.header()?.arity == BLOB).then(|| unsafe {
            slice::from_raw_parts(self.block().add(2).cast(), self.block().add(1).read() as usize)
        })
    }

    /// The bytes of a blob, to be changed. A shared one is copied first.
    pub fn as_blob_mut(&mut self) -> Option<&mut [u8]> {
        let length = self.as_blob()?.len();
        self.unshare();
        // SAFETY: nothing else refers to the node.
        Some(unsafe { slice::from_raw_parts_mut(self.block().add(2).cast(), length) })
    }

    /// Adds bytes at the end of a blob, in place if it can. Any other term counts as empty.
    pub fn extend_blob(&mut self, more: &[u8]) {
        let fits = |old: usize| blob_words(old) == blob_words(old + more.len());
        match self.as_blob().map(<[u8]>::len) {
            // SAFETY: nothing else refers to the node, and its block has the room.
            Some(old) if self.is_unique() && fits(old) => unsafe {
                let end = self.block().add(2).cast::<u8>().add(old);
                end.copy_from_nonoverlapping(more.as_ptr(), more.len());
                self.block().add(1).write((old + more.len()) as u64);
            },
            _ => *self = Term::joined_blob(self.head(), self.as_blob().unwrap_or(&[]), more),
        }
    }

    #[inline(always)]
    pub(super) fn large(&self) -> Option<&Large> {
        // SAFETY: the address of a box that the node owns follows a large node's header.
        (self.header()?.arity == LARGE)
            .then(|| unsafe { &**self.block().add(1).cast::<*mut Large>() })
    }

    #[inline]
    pub(super) fn large_mut(&mut self) -> Option<&mut Large> {
        self.large()?;
        self.unshare();
        // SAFETY: nothing else refers to the node.
        Some(unsafe { &mut **self.block().add(1).cast::<*mut Large>() })
    }

    /// Replaces the `removed` arguments from `at` on with `added`, without recounting the others
    /// if this is the only reference.
    #[inline]
    pub(super) fn splice<const N: usize>(&mut self, at: usize, removed: usize, added: [Term; N]) {
        let (head, unique) = (self.head(), self.is_unique());
        let old = ManuallyDrop::new(self.take());
        let arguments = old.arguments();
        let gone = &arguments[at..at + removed];
        let mut added = added.into_iter();
        *self = Term::from_fn(head, arguments.len() - removed + N, |index| {
            if let Some(term) = (index >= at).then(|| added.next()).flatten() {
                return term;
            }
            let kept = &arguments[if index < at { index } else { index + removed - N }];
            // A unique node is about to be released without dropping what was moved out of it.
            if unique { Term(kept.0, PhantomData) } else { kept.clone() }
        });
        if !unique || arguments.is_empty() {
            return drop(ManuallyDrop::into_inner(old));
        }
        // SAFETY: each argument has either been moved or is dropped here, and the node is ours.
        unsafe {
            gone.iter().for_each(|term| drop(ptr::read(term)));
            heap::release(old.block(), 1 + arguments.len());
        }
    }

    /// Moves the term out, and leaves `.K`.
    #[inline(always)]
    pub fn take(&mut self) -> Term {
        std::mem::replace(self, Term::EMPTY_K)
    }

    /// Frees a node whose count has reached zero, and all that only it kept alive.
    ///
    /// Dead nodes wait in a list that is threaded through their headers: the address of the next
    /// replaces the count and the head, and the arity stays.
    #[inline(never)]
    pub(crate) unsafe extern "C" fn destroy(mut block: *mut u64) {
        let mut waiting: u64 = 0;
        // SAFETY: each block is dead, so nothing else reads it, and each argument is counted down
        // once for the reference that the block held.
        unsafe {
            let mut arity = (*block.cast::<Header>()).arity;
            loop {
                if arity >= LARGE {
                    Term::destroy_leaf(block, arity);
                } else {
                    for index in 1..=usize::from(arity) {
                        let word = block.add(index).read();
                        if word & 0b111 == 0 {
                            let header = word as *mut Header;
                            (*header).count -= 1;
                            if (*header).count == 0 {
                                let link = waiting << 13 | u64::from((*header).arity);
                                header.cast::<u64>().write(link);
                                waiting = word;
                            }
                        }
                    }
                    heap::release(block, 1 + usize::from(arity));
                }
                if waiting == 0 {
                    return;
                }
                block = waiting as *mut u64;
                (arity, waiting) = (block.read() as u16, block.read() >> 16 << 3);
            }
        }
    }

    #[cold]
    unsafe fn destroy_leaf(block: *mut u64, arity: u16) {
        // SAFETY: the block is dead, and its second word is what its arity says.
        unsafe {
            let second = block.add(1).read();
            if arity == BLOB {
                return heap::release(block, blob_words(second as usize));
            }
            heap::release(block, 2);
            drop_in_turn(*Box::from_raw(second as *mut Large));
        }
    }
}

/// Drops a large collection. Those nested in it queue up behind it, so the stack stays flat.
fn drop_in_turn(large: Large) {
    thread_local! {
        static QUEUE: ManuallyDrop<RefCell<Option<Vec<Large>>>> =
            const { ManuallyDrop::new(RefCell::new(None)) };
    }
    QUEUE.with(|queue| {
        if let Some(waiting) = &mut *queue.borrow_mut() {
            return waiting.push(large);
        }
        *queue.borrow_mut() = Some(Vec::new());
        let mut next = Some(large);
        while let Some(large) = next {
            drop(large);
            next = queue.borrow_mut().as_mut().and_then(Vec::pop);
        }
        *queue.borrow_mut() = None;
    });
}

impl Clone for Term {
    #[inline(always)]
    fn clone(&self) -> Term {
        if self.is_owned() {
            // SAFETY: the node is this thread's. Each reference takes eight bytes, so the count
            // could only wrap with 32 GB of references to one node.
            unsafe { (*(self.0 as *mut Header)).count += 1 };
        }
        Term(self.0, PhantomData)
    }
}

impl Drop for Term {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_owned() {
            let header = self.0 as *mut Header;
            // SAFETY: the node is this thread's, and this reference is counted.
            unsafe {
                (*header).count -= 1;
                if (*header).count == 0 {
                    Term::destroy(header.cast());
                }
            }
        }
    }
}
