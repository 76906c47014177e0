//! One shared, immortal copy of each term that is stored, so that equal terms are equal words.
//!
//! Rewriting never interns. A search interns each state, and then only the nodes that the step
//! made are visited: the rest are interned already. Interned nodes live until the process ends.

use std::cell::Cell;
use std::ops::Deref;
use std::ptr;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

use hashbrown::HashTable;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::node::{BLOB, Header, INTERNED, LARGE, Large};
use super::{SymbolId, Term, children, heap};

/// A term that any thread may read, and that is equal to another only if its word is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Interned(u64);

/// A node's id is its chunk and its offset there, so that an id needs no table of its own.
const OFFSET_BITS: u32 = 15;
const CHUNK_WORDS: usize = 1 << OFFSET_BITS;
const MOST_CHUNKS: usize = 1 << (32 - OFFSET_BITS);
const SHARDS: usize = 64;
const RECENT: usize = 1 << 16;
/// A deeper term is interned with a stack on the heap.
const SHALLOW: u32 = 12;

static CHUNKS: [AtomicPtr<u64>; MOST_CHUNKS] =
    [const { AtomicPtr::new(ptr::null_mut()) }; MOST_CHUNKS];
static CHUNKS_USED: AtomicUsize = AtomicUsize::new(0);

/// Each entry is a node's id and the low half of its hash.
#[repr(align(64))]
struct Shard(Mutex<HashTable<(u32, u32)>>);

static TABLE: [Shard; SHARDS] = [const { Shard(Mutex::new(HashTable::new())) }; SHARDS];

thread_local! {
    /// The id of this thread's next node, and the words left in its chunk.
    static ROOM: Cell<(u32, usize)> = const { Cell::new((0, 0)) };
    /// Words of recently used nodes, by hash, which spare most look-ups the lock.
    static RECENTLY_USED: Box<[Cell<u64>; RECENT]> =
        vec![Cell::new(0); RECENT].try_into().expect("the length is the array's");
}

#[inline(always)]
fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

fn address(id: u32) -> *mut u64 {
    let chunk = CHUNKS[(id >> OFFSET_BITS) as usize].load(Ordering::Acquire);
    chunk.wrapping_add(id as usize % CHUNK_WORDS)
}

/// Room for a node that is never freed, with its header written.
fn allocate(head: SymbolId, arity: u16, words: usize) -> *mut u64 {
    let (mut id, mut left) = ROOM.get();
    if left < words {
        let chunk = CHUNKS_USED.fetch_add(1, Ordering::Relaxed);
        assert!(chunk < MOST_CHUNKS, "the stored terms exceed 32 GB");
        left = words.max(CHUNK_WORDS);
        CHUNKS[chunk].store(heap::from_system(left), Ordering::Release);
        id = (chunk as u32) << OFFSET_BITS;
    }
    ROOM.set((id.wrapping_add(words as u32), left - words));
    // SAFETY: the chunk has `words` unused words at this id.
    unsafe { address(id).cast::<Header>().write(Header { count: id, head, arity }) };
    address(id)
}

#[inline(always)]
fn find_or_add(
    hash: u64,
    is_it: impl Fn(&Term) -> bool,
    make: impl FnOnce() -> *mut u64,
) -> Interned {
    RECENTLY_USED.with(|recent| {
        let slot = &recent[(hash >> 32) as usize % RECENT];
        if slot.get() == 0 || !is_it(&Interned(slot.get())) {
            slot.set(find_or_add_shared(hash, &is_it, make).0);
        }
        Interned(slot.get())
    })
}

#[inline(never)]
fn find_or_add_shared(
    hash: u64,
    is_it: &impl Fn(&Term) -> bool,
    make: impl FnOnce() -> *mut u64,
) -> Interned {
    let spread = |half: u32| u64::from(half).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32);
    let node = |id| Interned(address(id) as u64 | INTERNED);
    let half = hash as u32;
    let mut table = TABLE[(hash >> 58) as usize].0.lock();
    let matches = |entry: &(u32, u32)| entry.1 == half && is_it(&node(entry.0));
    let entry = table.entry(spread(half), matches, |entry| spread(entry.1));
    // SAFETY: `make` returns a whole node, whose count is its id.
    node(entry.or_insert_with(|| (unsafe { (*make().cast::<Header>()).count }, half)).get().0)
}

impl Interned {
    /// The interned application of a symbol to interned arguments.
    #[inline]
    pub fn apply(head: SymbolId, arguments: &[Interned]) -> Interned {
        if arguments.is_empty() {
            return Interned(Term::constant(head).word());
        }
        assert!(arguments.len() <= Term::MOST_ARGUMENTS);
        let hash =
            arguments.iter().fold(mix(1, head.0.into()), |hash, argument| mix(hash, argument.0));
        let is_it = |node: &Term| {
            let stored = node.arguments();
            node.head() == head
                && stored.len() == arguments.len()
                && stored.iter().zip(arguments).all(|(left, right)| left.word() == right.0)
        };
        find_or_add(hash, is_it, || {
            let block = allocate(head, arguments.len() as u16, 1 + arguments.len());
            // SAFETY: the block has room for the arguments, which are counted by nobody.
            unsafe {
                block.add(1).copy_from_nonoverlapping(arguments.as_ptr().cast(), arguments.len())
            };
            block
        })
    }

    fn blob(head: SymbolId, bytes: &[u8]) -> Interned {
        let hash = mix(xxhash_rust::xxh3::xxh3_64(bytes), head.0.into());
        let is_it = |node: &Term| node.head() == head && node.as_blob() == Some(bytes);
        find_or_add(hash, is_it, || {
            let block = allocate(head, BLOB, 2 + bytes.len().div_ceil(8));
            // SAFETY: the block has room for the length and the bytes.
            unsafe {
                block.add(1).write(bytes.len() as u64);
                block.add(2).cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            }
            block
        })
    }

    /// A large collection like `model`, with these children.
    fn large(head: SymbolId, model: &Large, parts: &[Interned]) -> Interned {
        let hash = parts.iter().fold(mix(2, head.0.into()), |hash, part| mix(hash, part.0));
        let is_it = |node: &Term| {
            node.head() == head
                && node.large().is_some()
                && children(node).map(Term::word).eq(parts.iter().map(|part| part.0))
        };
        find_or_add(hash, is_it, || {
            let terms = parts.iter().map(|part| part.term());
            let large = match model {
                Large::Map(_) => Large::Map(
                    parts.chunks(2).map(|pair| (pair[0].term(), pair[1].term())).collect(),
                ),
                Large::Set(_) => Large::Set(terms.collect()),
                Large::List(_) => Large::List(terms.collect()),
            };
            let block = allocate(head, LARGE, 2);
            // SAFETY: the block has room for the address. Other threads may share the collection,
            // since its own nodes are counted atomically and it holds only interned terms.
            unsafe { block.add(1).cast::<*mut Large>().write(Box::into_raw(Box::new(large))) };
            block
        })
    }

    /// The term itself.
    #[inline(always)]
    pub fn term(self) -> Term {
        // SAFETY: the word is a term's, and not an owned node's.
        unsafe { Term::from_word(self.0) }
    }

    /// The arguments, which are interned too.
    #[inline(always)]
    pub fn parts(&self) -> &[Interned] {
        let arguments = self.arguments();
        // SAFETY: both types are one word, and an interned node holds no owned one.
        unsafe { std::slice::from_raw_parts(arguments.as_ptr().cast(), arguments.len()) }
    }

    /// A number that no other node has, or `None` if the term needs no node.
    #[inline(always)]
    pub fn id(self) -> Option<u32> {
        self.header().map(|header| header.count)
    }

    /// The node with an id.
    ///
    /// # Safety
    /// The id came from [`Interned::id`] in this process.
    #[inline(always)]
    pub(crate) unsafe fn from_id(id: u32) -> Interned {
        Interned(address(id) as u64 | INTERNED)
    }
}

impl Deref for Interned {
    type Target = Term;

    #[inline(always)]
    fn deref(&self) -> &Term {
        // SAFETY: both types are one word, and this one is a term's.
        unsafe { &*ptr::from_ref(self).cast() }
    }
}

impl Term {
    /// The shared copy of this term.
    #[inline(always)]
    pub fn intern(&self) -> Interned {
        self.intern_within(SHALLOW)
    }

    #[inline(always)]
    fn intern_within(&self, depth: u32) -> Interned {
        if self.is_owned() { self.intern_node(depth) } else { Interned(self.word()) }
    }

    fn intern_node(&self, depth: u32) -> Interned {
        if depth == 0 || self.arguments().is_empty() {
            return self.intern_deep();
        }
        let mut parts = SmallVec::<[Interned; 24]>::new();
        parts.extend(self.arguments().iter().map(|argument| argument.intern_within(depth - 1)));
        Interned::apply(self.head(), &parts)
    }

    #[inline(never)]
    fn intern_deep(&self) -> Interned {
        if let Some(bytes) = self.as_blob() {
            return Interned::blob(self.head(), bytes);
        }
        // A node with several parents is visited once, or a small graph could take for ever.
        let mut shared = FxHashMap::<u64, Interned>::default();
        let mut done = Vec::new();
        let mut pending = vec![(self, None)];
        while let Some((term, start)) = pending.pop() {
            if let Some(start) = start {
                let interned = match (term.as_blob(), term.large()) {
                    (Some(bytes), _) => Interned::blob(term.head(), bytes),
                    (_, Some(large)) => Interned::large(term.head(), large, &done[start..]),
                    _ => Interned::apply(term.head(), &done[start..]),
                };
                if !term.is_unique() {
                    shared.insert(term.word(), interned);
                }
                done.truncate(start);
                done.push(interned);
            } else if !term.is_owned() {
                done.push(Interned(term.word()));
            } else if let Some(&interned) = shared.get(&term.word()) {
                done.push(interned);
            } else {
                pending.push((term, Some(done.len())));
                let first = pending.len();
                pending.extend(children(term).map(|child| (child, None)));
                pending[first..].reverse();
            }
        }
        done[0]
    }
}
