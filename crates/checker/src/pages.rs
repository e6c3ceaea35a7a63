//! Large tables on huge pages, and prefetching. Neither changes a result.
//!
//! A check fills hundreds of megabytes once and then jumps about in them, so small pages cost it
//! both faults and address translations.

/// Makes room for `extra` more items.
#[inline]
pub(crate) fn reserve<T>(table: &mut Vec<T>, extra: usize) {
    if table.capacity() - table.len() < extra {
        enlarge(table, extra);
    }
}

/// A table of `length` default items.
pub(crate) fn table<T: Clone + Default>(length: usize) -> Vec<T> {
    let mut table = Vec::new();
    reserve(&mut table, length);
    table.resize(length, T::default());
    table
}

#[cold]
fn enlarge<T>(table: &mut Vec<T>, extra: usize) {
    table.reserve(extra);
    #[cfg(target_os = "linux")]
    if let bytes @ 0x20_0000.. = table.capacity() * size_of::<T>() {
        // The allocator's header is advised too: a mapping that is split could not grow in place.
        let page = table.as_mut_ptr().map_addr(|address| address & !0xfff);
        let length = table.as_ptr().addr() - page.addr() + bytes;
        // SAFETY: this advice leaves all memory as valid, and with the same contents, as it was.
        unsafe { libc::madvise(page.cast(), length, libc::MADV_HUGEPAGE) };
    }
}

/// Starts to bring `table[index]` into the cache, if there is such an item.
#[inline(always)]
pub(crate) fn prefetch<T>(table: &[T], index: usize) {
    let _item = table.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch accesses nothing, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_item.cast());
    }
}
