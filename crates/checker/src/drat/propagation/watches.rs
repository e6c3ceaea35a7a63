//! Watch lists, side by side in one pool.
//!
//! Invariant: each list lies within the pool, and holds no more watches than it has room for.

use super::arena::ClauseRef;
use crate::drat::code::{ByCode, Code};
use crate::drat::proof::ClauseIndex;
use crate::pages;

/// A clause in one word: where it is in the arena, or its index if it is not there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Handle(u32);

/// A [`Handle`], unpacked.
pub(super) enum Place {
    Arena(ClauseRef),
    Proof(ClauseIndex),
}

impl Handle {
    const IN_PROOF: u32 = 1 << 31;

    #[inline]
    pub(super) fn in_arena(clause: ClauseRef) -> Handle {
        Handle(clause.0)
    }

    #[inline]
    pub(super) const fn in_proof(clause: ClauseIndex) -> Handle {
        Handle(clause.0 | Handle::IN_PROOF)
    }

    /// Where it is in the arena, or else the arena's start. It takes no branch.
    #[inline]
    pub(super) fn arena_or_start(self) -> ClauseRef {
        ClauseRef(self.0 & !(self.0 as i32 >> 31) as u32)
    }

    #[inline]
    pub(super) fn place(self) -> Place {
        match self.0 & Handle::IN_PROOF {
            0 => Place::Arena(ClauseRef(self.0)),
            _ => Place::Proof(ClauseIndex(self.0 & !Handle::IN_PROOF)),
        }
    }
}

/// A clause in the list of a literal that it watches. One that is not in the arena is binary.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Watch {
    /// Another of its literals. While that is true the clause needs no visit.
    pub(super) blocking_literal: Code,
    pub(super) clause: Handle,
}

#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    length: u32,
    room: u32,
}

pub(super) struct Watches {
    lists: ByCode<List>,
    pool: Vec<Watch>,
}

impl Watches {
    pub(super) fn new(codes: usize) -> Watches {
        Watches { lists: ByCode::new(codes), pool: Vec::new() }
    }

    /// The watches of `literal`.
    #[inline]
    pub(super) fn of(&self, literal: Code) -> &[Watch] {
        let List { start, length, .. } = self.lists[literal];
        let start = start as usize;
        debug_assert!(start + length as usize <= self.pool.len());
        // SAFETY: the invariant.
        unsafe { self.pool.get_unchecked(start..start + length as usize) }
    }

    /// Starts to bring the watches of `literal` into the cache.
    #[inline]
    pub(super) fn prefetch(&self, literal: Code) {
        pages::prefetch(&self.pool, self.lists[literal].start as usize);
    }

    #[inline]
    pub(super) fn of_mut(&mut self, literal: Code) -> &mut [Watch] {
        let List { start, length, .. } = self.lists[literal];
        let start = start as usize;
        debug_assert!(start + length as usize <= self.pool.len());
        // SAFETY: the invariant.
        unsafe { self.pool.get_unchecked_mut(start..start + length as usize) }
    }

    #[inline]
    pub(super) fn push(&mut self, literal: Code, watch: Watch) {
        if self.lists[literal].length == self.lists[literal].room {
            self.enlarge(literal);
        }
        let list = &mut self.lists[literal];
        let end = list.start as usize + list.length as usize;
        list.length += 1;
        debug_assert!(list.length <= list.room && end < self.pool.len());
        // SAFETY: the invariant, and the list had room.
        unsafe { *self.pool.get_unchecked_mut(end) = watch };
    }

    /// Removes a watch of `literal`, and puts the last one in its place.
    #[inline]
    pub(super) fn swap_remove(&mut self, literal: Code, position: usize) {
        let watches = self.of_mut(literal);
        watches[position] = watches[watches.len() - 1];
        self.lists[literal].length -= 1;
    }

    /// Replaces each watch by what `update` makes of it, and packs the lists.
    pub(super) fn rewrite(&mut self, mut update: impl FnMut(Watch) -> Option<Watch>) {
        let mut pool = Vec::new();
        pages::reserve(&mut pool, self.pool.len());
        for literal in self.lists.codes() {
            let start = pool.len();
            pool.extend(self.of(literal).iter().filter_map(|&watch| update(watch)));
            let length = (pool.len() - start) as u32;
            let room = length + length.div_ceil(2);
            pool.resize(start + room as usize, Watch::default());
            self.lists[literal] = List { start: place(start), length, room };
        }
        self.pool = pool;
    }

    /// Moves a full list to the end of the pool.
    #[cold]
    fn enlarge(&mut self, literal: Code) {
        let list = &mut self.lists[literal];
        let old = std::mem::replace(&mut list.start, place(self.pool.len())) as usize;
        list.room = list.room.saturating_mul(2).max(2);
        pages::reserve(&mut self.pool, list.room as usize);
        self.pool.extend_from_within(old..old + list.length as usize);
        self.pool.resize(list.start as usize + list.room as usize, Watch::default());
    }
}

fn place(index: usize) -> u32 {
    index.try_into().expect("one thread's watches take under 32 GB")
}
