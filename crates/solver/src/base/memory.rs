//! Hints to the processor and the operating system. None changes a result.

/// An empty vector whose buffer is backed by huge pages, if it is large and the system has them.
///
/// Propagation jumps about in tens of megabytes, far more than the TLB covers in small pages.
pub(crate) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let buffer = Vec::with_capacity(capacity);
    prefer_huge_pages(&buffer);
    buffer
}

#[cfg(target_os = "linux")]
pub(crate) fn prefer_huge_pages<T>(buffer: &Vec<T>) {
    const PAGE: usize = 4 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = buffer.capacity() * size_of::<T>();
    if bytes >= HUGE_PAGE {
        // Whole pages are advised, so that the allocator's mapping stays in one piece and can grow.
        let offset = buffer.as_ptr().addr() % PAGE;
        let start = buffer.as_ptr().wrapping_byte_sub(offset).cast_mut().cast();
        // SAFETY: this advice changes neither the contents nor the validity of any memory.
        unsafe { libc::madvise(start, offset + bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages<T>(_: &Vec<T>) {}

/// Starts loading the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 processor has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
