//! What the explorer needs to know and to say about memory. All its `unsafe` is here.

use std::ops::{Deref, Range};
use std::sync::atomic::{AtomicU32, AtomicU64};

/// A type for which all-zero bytes are a value, and which has no destructor.
///
/// # Safety
/// Both must be true of the implementing type.
pub unsafe trait Zero {}
// SAFETY: an atomic integer is laid out as the integer.
unsafe impl Zero for AtomicU32 {}
// SAFETY: as above.
unsafe impl Zero for AtomicU64 {}

/// An array of zeros, whose pages cost nothing until they are touched.
pub struct Zeroed<T>(Box<[T]>);

impl<T: Zero> Zeroed<T> {
    /// An array of this length, on huge pages where it fills some: a large hash table otherwise
    /// spends much of its time on address translation.
    pub fn new(len: usize) -> Zeroed<T> {
        let mut array = Zeroed(Box::default());
        if len > 0 {
            let layout = std::alloc::Layout::array::<T>(len).expect("a table fits in memory");
            // SAFETY: the layout is that of `[T; len]` and is not empty, and zero bytes are a `T`.
            array.0 = unsafe {
                let start = std::alloc::alloc_zeroed(layout).cast::<T>();
                if start.is_null() {
                    std::alloc::handle_alloc_error(layout);
                }
                Box::from_raw(std::ptr::slice_from_raw_parts_mut(start, len))
            };
        }
        #[cfg(target_os = "linux")]
        if size_of_val(&*array) >= 4 << 20 {
            array.advise(0..len, libc::MADV_HUGEPAGE);
        }
        array
    }

    /// Gives back the whole pages of these elements. Any of the elements may become zero.
    pub fn release(&mut self, elements: Range<usize>) {
        #[cfg(target_os = "linux")]
        self.advise(elements, libc::MADV_DONTNEED);
        #[cfg(not(target_os = "linux"))]
        let _ = elements;
    }

    #[cfg(target_os = "linux")]
    fn advise(&mut self, elements: Range<usize>, advice: libc::c_int) {
        /// A multiple of the page size on every processor.
        const PAGE: usize = 1 << 16;
        let Some(elements) = self.0.get_mut(elements) else { return };
        let range = elements.as_mut_ptr_range();
        let start = range.start.addr().next_multiple_of(PAGE);
        let end = range.end.addr() / PAGE * PAGE;
        if start < end {
            // SAFETY: the pages lie inside an array that we borrow exclusively, and the advice at
            // most turns its elements to zero. A refusal leaves them as they are.
            unsafe { libc::madvise(range.start.with_addr(start).cast(), end - start, advice) };
        }
    }
}

impl<T> Deref for Zeroed<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

/// Starts bringing a value into the cache.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect that a program can see, and x86-64 always has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// The bytes of memory that this process has resident. Without `/proc`, the most that it has had.
pub fn resident_memory() -> u64 {
    kilobytes("/proc/self/status", "VmRSS:").unwrap_or_else(peak_memory)
}

#[cfg(unix)]
fn peak_memory() -> u64 {
    // SAFETY: `rusage` is plain integers, and the call only fills it in.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 }
}

#[cfg(not(unix))]
fn peak_memory() -> u64 {
    0
}

/// The bytes of memory that this process could take, if the system says.
pub fn available_memory() -> Option<u64> {
    let free = kilobytes("/proc/meminfo", "MemAvailable:")?;
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .iter()
        .find_map(|path| std::fs::read_to_string(path).ok()?.trim().parse::<u64>().ok());
    Some(container.map_or(free, |most| most.min(free)))
}

/// A figure from a file of lines such as `Name: 12 kB`, in bytes.
fn kilobytes(path: &str, name: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    let figure = text.lines().find_map(|line| line.strip_prefix(name))?;
    Some(figure.trim().strip_suffix("kB")?.trim().parse::<u64>().ok()? * 1024)
}
