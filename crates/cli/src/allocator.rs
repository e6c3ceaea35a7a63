//! The system's allocator, with some additions. None changes a result.
//!
//! A failed allocation calls a handler that ends the process, where Rust would abort it. The handler
//! may allocate: its thread gets a reserve, and every other thread halts at its next allocation.
//!
//! And it can ask Linux for huge pages. The kernel and its reader have no `unsafe` code to ask with,
//! and on a large formula page faults are much of their time. The solver asks only for the arrays
//! that gain, to keep its memory low.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, UnsafeCell};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::{ptr, thread};

use qedsat_formats::advice;

const RESERVE_BYTES: usize = 512 << 10;

static PREFERS_HUGE_PAGES: AtomicBool = AtomicBool::new(false);
/// Whether a thread is ending the process.
static IS_ENDING: AtomicBool = AtomicBool::new(false);
static RESERVE: Reserve =
    Reserve { bytes: UnsafeCell::new([0; RESERVE_BYTES]), used: AtomicUsize::new(0) };

thread_local! {
    /// Whether this is that thread.
    static IS_LAST: Cell<bool> = const { Cell::new(false) };
}

/// Asks for huge pages for every large block from now on.
pub fn prefer_huge_pages() {
    PREFERS_HUGE_PAGES.store(true, Relaxed);
}

/// Tunes the allocator for a check on this many `threads`, or on all cores, within `memory` bytes.
pub fn prepare_for_check(threads: Option<usize>, memory: Option<u64>) {
    prefer_huge_pages();
    if is_one_heap_better(threads, memory) {
        use_one_heap();
    }
}

/// Has all threads share one heap, where glibc would give each its own.
pub fn use_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it only tunes the allocator.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// With a heap for each thread, what one pass frees is of no use to the next. But many threads would wait
/// for each other at one heap, which is worth it only if memory is tight.
fn is_one_heap_better(threads: Option<usize>, memory: Option<u64>) -> bool {
    const FEW_THREADS: usize = 4;
    const AMPLE_BYTES_PER_THREAD: u64 = 128 << 20;
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = threads.filter(|&it| it > 0).unwrap_or_else(cores);
    threads <= FEW_THREADS
        || memory.is_some_and(|it| it / (threads as u64) < AMPLE_BYTES_PER_THREAD)
}

/// Has large blocks go back to the system when they are freed. glibc would keep blocks of up to 32 MB
/// for the thread that made them, so the peaks of techniques and of searches would add up, though they
/// take turns. Under a limit on `memory`, smaller blocks go back too, at the cost of more page faults.
pub fn return_large_blocks(memory: Option<u64>) {
    let large = if memory.is_some() { 256 << 10 } else { 2 << 20 };
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: both calls only tune the allocator.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, large);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * large);
    }
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    let _ = large;
}

/// Makes the calling thread the last one that may allocate, or halts it if another already is.
/// Returns whether that is new.
pub fn take_over() -> bool {
    let is_new = !IS_ENDING.swap(true, Relaxed);
    IS_LAST.set(is_new || IS_LAST.get());
    while !IS_LAST.get() {
        thread::sleep(Duration::from_secs(1));
    }
    is_new
}

pub struct Allocator {
    /// Called when an allocation fails, and again if the reserve runs out too.
    pub on_failure: fn() -> !,
}

impl Allocator {
    /// The block that `allocate` gets from the system, or one of the reserve once the process ends.
    #[inline(always)]
    fn supply(&self, layout: Layout, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        let block = if IS_ENDING.load(Relaxed) { RESERVE.take(layout) } else { allocate() };
        if block.is_null() {
            (self.on_failure)();
        } else if PREFERS_HUGE_PAGES.load(Relaxed) {
            advice::prefer_huge_pages(block, layout.size());
        }
        block
    }
}

// SAFETY: each block comes from `System` or from the reserve, which hands out no byte twice. A block
// of the reserve exists only once `IS_ENDING` is set, on the thread that has set it, and from then on
// that thread gives no block to `System`. The handler does not unwind.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract.
        self.supply(layout, || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract. The reserve starts as zeros.
        self.supply(layout, || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the contract says that `size` makes a layout with this alignment.
        let new = unsafe { Layout::from_size_align_unchecked(size, old.align()) };
        // SAFETY: the caller keeps this method's contract, and `block` came from `System`.
        let moved = self.supply(new, || unsafe { System.realloc(block, old, size) });
        if RESERVE.holds(moved) {
            // SAFETY: both blocks have this many bytes, and `moved` is fresh.
            unsafe { ptr::copy_nonoverlapping(block, moved, old.size().min(size)) };
        }
        moved
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !IS_ENDING.load(Relaxed) {
            // SAFETY: the caller keeps this method's contract, and `block` came from `System`.
            unsafe { System.dealloc(block, layout) }
        }
    }
}

/// Memory that is part of the program, and so cannot be refused. It is never given back.
struct Reserve {
    bytes: UnsafeCell<[u8; RESERVE_BYTES]>,
    used: AtomicUsize,
}

// SAFETY: `take` lets one thread alone get at the bytes.
unsafe impl Sync for Reserve {}

impl Reserve {
    #[cold]
    fn take(&self, layout: Layout) -> *mut u8 {
        take_over();
        let base = self.bytes.get().cast::<u8>();
        let start = (base.addr() + self.used.load(Relaxed)).next_multiple_of(layout.align());
        let end = (start - base.addr()).saturating_add(layout.size());
        if end > RESERVE_BYTES {
            return ptr::null_mut();
        }
        self.used.store(end, Relaxed);
        base.with_addr(start)
    }

    fn holds(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.bytes.get().addr()) < RESERVE_BYTES
    }
}

#[cfg(test)]
mod tests {
    use super::is_one_heap_better;

    #[test]
    fn many_threads_share_a_heap_only_under_a_tight_limit() {
        assert!(is_one_heap_better(Some(2), None) && is_one_heap_better(Some(7), Some(19 << 20)));
        assert!(!is_one_heap_better(Some(7), None) && !is_one_heap_better(Some(7), Some(8 << 30)));
    }
}
