//! One growable list for each literal, carved from a few large chunks.
//!
//! Invariant: each list owns `capacity` entries inside a chunk, of which the first `len` are
//! initialized, and no two lists overlap. Chunks never move, so one list can be swept while others
//! grow. A list that outgrows its room leaves it to others, and `compact` takes the waste back.

use std::ops::{Index, IndexMut};
use std::ptr::NonNull;
use std::slice;

use qedsat_formats::advice;

use super::{Lit, Table, memory};

pub(crate) struct Lists<T> {
    lists: Table<Lit, List<T>>,
    /// Always empty: only their capacity is used. Room is taken from the end of the last.
    chunks: Vec<Vec<T>>,
    /// The room left in the last chunk.
    room: usize,
    /// The room in all chunks.
    reserved: usize,
    /// For each `k`, the first vacant room of at least `2^k` entries. Each starts with the link to the next.
    vacant: [Link<T>; u32::BITS as usize],
}

type Link<T> = Option<NonNull<T>>;

// SAFETY: the pointers lead only into chunks that the same `Lists` owns.
unsafe impl<T: Send> Send for Lists<T> {}

#[derive(Clone, Copy)]
struct List<T> {
    start: NonNull<T>,
    len: u32,
    capacity: u32,
}

impl<T> List<T> {
    const EMPTY: List<T> = List { start: NonNull::dangling(), len: 0, capacity: 0 };
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists {
            lists: Table::default(),
            chunks: Vec::new(),
            room: 0,
            reserved: 0,
            vacant: [None; _],
        }
    }
}

impl<T: Copy> Lists<T> {
    /// Empty lists, laid out in order with room for `sizes` entries and a little more.
    pub(crate) fn with_room_for(sizes: &Table<Lit, u32>) -> Self {
        let capacity = |size: u32| size + size / 4;
        let mut all = Lists { lists: Table::new(sizes.len(), List::EMPTY), ..Lists::default() };
        all.add_chunk(sizes.entries().iter().map(|&size| capacity(size) as usize).sum());
        for lit in sizes.keys() {
            all.lists[lit] = all.carve(capacity(sizes[lit]));
        }
        all
    }

    /// Makes sure that there are lists for `literals` literals.
    pub(crate) fn grow(&mut self, literals: usize) {
        self.lists.grow(literals, List::EMPTY);
    }

    #[inline]
    pub(crate) fn push(&mut self, lit: Lit, entry: T) {
        if self.is_full(lit) {
            self.enlarge(lit);
        }
        let list = &mut self.lists[lit];
        // SAFETY: `len` is below `capacity`, and the list owns that many entries.
        unsafe { list.start.add(list.len as usize).write(entry) };
        list.len += 1;
    }

    /// Whether the next push will move the list.
    #[inline]
    pub(crate) fn is_full(&self, lit: Lit) -> bool {
        self.lists[lit].len == self.lists[lit].capacity
    }

    /// Keeps, in order, the entries for which `keep` holds. It may change them.
    #[inline]
    pub(crate) fn retain(&mut self, lit: Lit, mut keep: impl FnMut(&mut T) -> bool) {
        let entries = &mut self[lit];
        let mut kept = 0;
        for index in 0..entries.len() {
            let mut entry = entries[index];
            let keeps = keep(&mut entry);
            entries[kept] = entry;
            kept += usize::from(keeps);
        }
        self.lists[lit].len = kept as u32;
    }

    /// Starts a pass over the list of `lit` that may move entries to other lists. `sort` sees each
    /// entry first, and no branch depends on what it says.
    #[inline(always)]
    pub(crate) fn sweep<'a>(
        &'a mut self,
        lit: Lit,
        buffer: &'a mut Vec<T>,
        mut sort: impl FnMut(T) -> Sorted,
    ) -> Sweep<'a, T> {
        let List { start, len, .. } = self.lists[lit];
        buffer.clear();
        buffer.reserve(len as usize);
        let (mut write, mut due) = (start, 0);
        for index in 0..len as usize {
            // SAFETY: `write` and `due` have gone up by at most `index`, which is below `len`. The list
            // has that many entries, and the buffer has room for them.
            unsafe {
                let entry = start.add(index).read();
                let Sorted { stays, is_due } = sort(entry);
                write.write(entry);
                buffer.as_mut_ptr().add(due).write(entry);
                write = write.add(usize::from(stays));
                due += usize::from(is_due);
            }
        }
        // SAFETY: the first `due` entries of the buffer have been written.
        let due = unsafe { slice::from_raw_parts(buffer.as_ptr(), due) }.iter();
        Sweep { lists: self, lit, due, write }
    }

    #[inline]
    pub(crate) fn prefetch(&self, lit: Lit) {
        advice::prefetch(self.lists[lit].start.as_ptr());
    }

    /// The bytes in all chunks.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.reserved * size_of::<T>()
    }

    /// Lays the lists out afresh, if most of their room is waste.
    pub(crate) fn compact(&mut self) {
        let used: usize = self.lists.entries().iter().map(|list| list.len as usize).sum();
        if self.reserved > 4 * used + self.lists.len() {
            let sizes = self.lists.entries().iter().map(|list| list.len).collect();
            let mut compact = Lists::with_room_for(&sizes);
            for lit in sizes.keys() {
                self[lit].iter().for_each(|&entry| compact.push(lit, entry));
            }
            *self = compact;
        }
    }

    #[cold]
    #[inline(never)]
    fn enlarge(&mut self, lit: Lit) {
        let old = self.lists[lit];
        let class = (old.capacity + old.capacity / 4 + 1).next_power_of_two().max(2).ilog2();
        let new = self.take_vacant(class).unwrap_or_else(|| self.carve(1 << class));
        // SAFETY: `new` is other room, for more than the `old.len` entries that `old` holds.
        unsafe { new.start.copy_from_nonoverlapping(old.start, old.len as usize) };
        self.release(lit);
        self.lists[lit] = List { len: old.len, ..new };
    }

    /// Empties a list, and leaves its room to others.
    pub(crate) fn release(&mut self, lit: Lit) {
        let List { start, capacity, .. } = std::mem::replace(&mut self.lists[lit], List::EMPTY);
        if capacity as usize * size_of::<T>() >= size_of::<Link<T>>() {
            let next = self.vacant[capacity.ilog2() as usize].replace(start);
            // SAFETY: no list owns the room any more, and a link fits into it.
            unsafe { start.cast::<Link<T>>().write_unaligned(next) };
        }
    }

    fn take_vacant(&mut self, class: u32) -> Option<List<T>> {
        let first = &mut self.vacant[class as usize];
        let start = (*first)?;
        // SAFETY: a vacant room starts with a link.
        *first = unsafe { start.cast::<Link<T>>().read_unaligned() };
        Some(List { start, len: 0, capacity: 1 << class })
    }

    #[inline]
    fn carve(&mut self, capacity: u32) -> List<T> {
        let wanted = capacity as usize;
        if self.room < wanted || self.chunks.is_empty() {
            self.add_chunk(wanted.max(self.reserved / 4).max(1 << 8));
        }
        let chunk = self.chunks.last_mut().expect("a chunk was just added");
        let start = chunk.as_mut_ptr().wrapping_add(chunk.capacity() - self.room);
        self.room -= wanted;
        List { start: NonNull::new(start).expect("a vector is never at null"), len: 0, capacity }
    }

    fn add_chunk(&mut self, entries: usize) {
        let chunk = memory::with_capacity(entries);
        self.room = chunk.capacity();
        self.reserved += self.room;
        self.chunks.push(chunk);
    }
}

impl<T> Index<Lit> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, lit: Lit) -> &[T] {
        let list = &self.lists[lit];
        // SAFETY: the first `len` entries of a list are initialized.
        unsafe { slice::from_raw_parts(list.start.as_ptr(), list.len as usize) }
    }
}

impl<T> IndexMut<Lit> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, lit: Lit) -> &mut [T] {
        let list = &self.lists[lit];
        // SAFETY: the first `len` entries of a list are initialized, and no other list shares them.
        unsafe { slice::from_raw_parts_mut(list.start.as_ptr(), list.len as usize) }
    }
}

/// What a sweep does with an entry at first sight.
pub(crate) struct Sorted {
    /// It keeps its place in the list.
    pub(crate) stays: bool,
    /// The sweep yields it.
    pub(crate) is_due: bool,
}

/// A pass over one list. An entry that did not stay is lost, unless it is put back or moved.
///
/// Invariant: the entries before `write` are those kept, and there is room after them for each entry
/// that has been taken out and not put back.
pub(crate) struct Sweep<'a, T> {
    lists: &'a mut Lists<T>,
    lit: Lit,
    due: slice::Iter<'a, T>,
    write: NonNull<T>,
}

impl<T: Copy> Sweep<'_, T> {
    #[inline(always)]
    pub(crate) fn next(&mut self) -> Option<T> {
        self.due.next().copied()
    }

    /// Appends `entry` in the stead of the one last yielded, which must not have stayed.
    #[inline(always)]
    pub(crate) fn put_back(&mut self, entry: T) {
        debug_assert!(self.kept() < self.lists.lists[self.lit].len);
        // SAFETY: an entry that was taken out has left room for this one.
        unsafe {
            self.write.write(entry);
            self.write = self.write.add(1);
        }
    }

    /// Adds `entry` to another literal's list.
    #[inline(always)]
    pub(crate) fn move_to(&mut self, other: Lit, entry: T) {
        debug_assert!(other != self.lit);
        self.lists.push(other, entry);
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, other: Lit) {
        self.lists.prefetch(other);
    }

    /// Ends the pass. Of the entries that are still due, those that `has_left` go back.
    #[inline(always)]
    pub(crate) fn finish(mut self, has_left: impl Fn(T) -> bool) {
        while let Some(entry) = self.next() {
            if has_left(entry) {
                self.put_back(entry);
            }
        }
        self.lists.lists[self.lit].len = self.kept();
    }

    #[inline(always)]
    fn kept(&self) -> u32 {
        // SAFETY: `write` lies in the list, at or after its start.
        unsafe { self.write.offset_from_unsigned(self.lists.lists[self.lit].start) as u32 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Key, Random};

    #[test]
    fn room_that_is_released_serves_other_lists() {
        let mut lists = Lists::with_room_for(&Table::new(200, 0));
        let fill = |lists: &mut Lists<u32>, lit| (0..1000).for_each(|entry| lists.push(lit, entry));
        fill(&mut lists, Lit::FIRST);
        fill(&mut lists, !Lit::FIRST);
        let bytes = lists.bytes();
        for lit in (2..200).map(Lit::from_index) {
            lists.release(Lit::from_index(lit.index() - 1));
            fill(&mut lists, lit);
            assert!(lists[lit].iter().copied().eq(0..1000));
        }
        assert_eq!(lists.bytes(), bytes);
        assert!(lists[Lit::FIRST].iter().copied().eq(0..1000));
    }

    #[test]
    fn lists_behave_as_vectors_through_sweeps_and_compaction() {
        let mut random = Random::new(2);
        let mut lists = Lists::with_room_for(&Table::new(8, 1));
        let mut expected = vec![Vec::new(); 8];
        for entry in 0..2000 {
            let (from, to) = (random.below(8), random.below(8));
            lists.push(Lit::from_index(from), entry);
            expected[from].push(entry);
            if from != to && entry % 50 == 0 {
                let mut buffer = Vec::new();
                let sort = |entry| Sorted { stays: entry % 5 >= 3, is_due: entry % 5 != 4 };
                let mut sweep = lists.sweep(Lit::from_index(from), &mut buffer, sort);
                for entry in std::iter::from_fn(|| sweep.next()).take(6).collect::<Vec<_>>() {
                    match entry % 5 {
                        0 => sweep.move_to(Lit::from_index(to), entry + 1),
                        1 => sweep.put_back(entry + 1),
                        _ => {}
                    }
                }
                sweep.finish(|entry| entry % 5 < 3);
                let old = std::mem::take(&mut expected[from]);
                expected[from].extend(old.iter().filter(|&entry| entry % 5 >= 3));
                for (seen, entry) in old.into_iter().filter(|entry| entry % 5 != 4).enumerate() {
                    match entry % 5 {
                        0..3 if seen >= 6 => expected[from].push(entry),
                        0 => expected[to].push(entry + 1),
                        1 => expected[from].push(entry + 1),
                        _ => {}
                    }
                }
                lists.compact();
            }
        }
        for (index, entries) in expected.iter().enumerate() {
            assert_eq!(&lists[Lit::from_index(index)], entries.as_slice());
        }
    }
}
