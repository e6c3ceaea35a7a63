//! Threads that cannot be started, and threads that panic, as errors.

use std::alloc::{GlobalAlloc, Layout, System};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{hint, io};

/// Locks `mutex`, even if a thread has panicked with it. That panic ends the check anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `work`, and says why if it panics. The caller must drop what `work` may have left half
/// changed.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        match ["out of memory", "allocat"].iter().any(|sign| text.contains(sign)) {
            true => format!("out of memory ({text})"),
            false => format!("a thread panicked: {text}"),
        }
    })
}

/// `error`, from starting a thread, or "out of memory" if that is its cause. Systems give the same
/// code for too many threads as for no room for a stack, so this asks for some room itself.
pub fn diagnose_spawn(error: io::Error) -> io::Error {
    // More than any stack, and more than `malloc` would take from memory that it already has.
    const ROOM: Layout = Layout::new::<[u8; 64 << 20]>();
    // The program's own allocator is left out, since it may end the process when it fails.
    // SAFETY: the size is not zero.
    let room = hint::black_box(unsafe { System.alloc(ROOM) });
    if room.is_null() {
        return io::ErrorKind::OutOfMemory.into();
    }
    // SAFETY: it has just come from this allocator, with this layout.
    unsafe { System.dealloc(room, ROOM) };
    error
}
