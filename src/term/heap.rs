//! Memory for one thread's nodes: a free list for each small size.
//!
//! Rewriting makes and drops small nodes at a rate that a general allocator cannot match. Blocks
//! are reused by their thread and never returned to the system.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr;

/// The most words in a block that comes from a free list.
pub(crate) const LARGEST: usize = 66;
const CHUNK_WORDS: usize = 1 << 13;

struct Heap {
    free: [Cell<*mut u64>; LARGEST + 1],
    next: Cell<*mut u64>,
    left: Cell<usize>,
}

thread_local! {
    static HEAP: Heap = const {
        Heap {
            free: [const { Cell::new(ptr::null_mut()) }; LARGEST + 1],
            next: Cell::new(ptr::null_mut()),
            left: Cell::new(0),
        }
    };
}

#[cfg(test)]
thread_local! {
    static LIVE: Cell<isize> = const { Cell::new(0) };
}

/// How many of this thread's nodes have not been released.
#[cfg(test)]
pub(crate) fn live_nodes() -> isize {
    LIVE.get()
}

/// This thread's free lists, by size in words. Native code takes and gives blocks as
/// [`allocate`] and [`release`] do.
#[cfg(native)]
pub(crate) fn free_lists() -> *mut *mut u64 {
    HEAP.with(|heap| heap.free.as_ptr().cast_mut().cast())
}

/// Where native code counts this thread's nodes.
#[cfg(all(test, native))]
pub(crate) fn live_counter() -> *mut isize {
    LIVE.with(Cell::as_ptr)
}

fn layout(words: usize) -> Layout {
    Layout::array::<u64>(words).expect("a node is smaller than the address space")
}

/// An uninitialised block straight from the system. `words` is not zero.
pub(super) fn from_system(words: usize) -> *mut u64 {
    // SAFETY: the size is not zero.
    let block = unsafe { alloc::alloc(layout(words)) };
    if block.is_null() {
        alloc::handle_alloc_error(layout(words));
    }
    block.cast()
}

/// An uninitialised block of `words` words, which is not zero.
#[inline(always)]
pub(crate) fn allocate(words: usize) -> *mut u64 {
    #[cfg(test)]
    LIVE.set(LIVE.get() + 1);
    if words > LARGEST {
        return from_system(words);
    }
    HEAP.with(|heap| {
        let block = heap.free[words].get();
        if block.is_null() {
            return heap.carve(words);
        }
        // SAFETY: a free block's first word links to the next.
        heap.free[words].set(unsafe { block.cast::<*mut u64>().read() });
        block
    })
}

/// Gives a block back.
///
/// # Safety
/// It came from `allocate(words)` on this thread, and is not used again.
#[inline(always)]
pub(super) unsafe fn release(block: *mut u64, words: usize) {
    #[cfg(test)]
    LIVE.set(LIVE.get() - 1);
    // SAFETY: the caller hands over the block, which has at least one word.
    unsafe {
        if words > LARGEST {
            return alloc::dealloc(block.cast(), layout(words));
        }
        HEAP.with(|heap| block.cast::<*mut u64>().write(heap.free[words].replace(block)));
    }
}

impl Heap {
    #[cold]
    fn carve(&self, words: usize) -> *mut u64 {
        if self.left.get() < words {
            self.next.set(from_system(CHUNK_WORDS));
            self.left.set(CHUNK_WORDS);
        }
        self.left.set(self.left.get() - words);
        self.next.replace(self.next.get().wrapping_add(words))
    }
}
