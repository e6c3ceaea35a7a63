//! One worker's copies of the live clauses of three literals or more, which it may reorder. A
//! *stub* is a copy of only the two watched literals.
//!
//! Invariant: a [`ClauseRef`] is used only with the arena that gave it out, where it is the offset
//! of a header that is followed by as many literals as it says.

use crate::drat::code::Code;
use crate::drat::proof::ClauseIndex;
use crate::pages;

/// Where a clause is in an arena. It is below 2^31.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClauseRef(pub(super) u32);

#[repr(C)]
pub(super) struct Header {
    pub(super) index: ClauseIndex,
    length: u32,
    /// Where the last search for a literal to watch ended.
    pub(super) searched: u32,
}

const HEADER_WORDS: usize = size_of::<Header>() / size_of::<Code>();

#[derive(Default)]
pub(super) struct Arena {
    words: Vec<Code>,
}

impl Arena {
    /// The most words that an arena can address.
    pub(super) const LIMIT: usize = i32::MAX as usize;

    pub(super) fn with_capacity(words: usize) -> Arena {
        let mut arena = Arena::default();
        pages::reserve(&mut arena.words, words);
        arena
    }

    /// The words that a clause of `length` literals takes.
    pub(super) const fn words_for(length: usize) -> usize {
        HEADER_WORDS + length
    }

    pub(super) fn words(&self) -> usize {
        self.words.len()
    }

    /// Appends a clause. The caller keeps the arena within [`Arena::LIMIT`].
    #[inline]
    pub(super) fn push(&mut self, index: ClauseIndex, literals: &[Code]) -> ClauseRef {
        let start = self.words.len();
        assert!(literals.len() >= 2 && start + Arena::words_for(literals.len()) <= Arena::LIMIT);
        pages::reserve(&mut self.words, Arena::words_for(literals.len()));
        self.words.extend_from_slice(&[index.0, literals.len() as u32, 2].map(Code));
        self.words.extend_from_slice(literals);
        ClauseRef(start as u32)
    }

    /// The header and the literals of `clause`, of which there are at least two.
    #[inline]
    pub(super) fn get_mut(&mut self, clause: ClauseRef) -> (&mut Header, &mut [Code]) {
        let start = clause.0 as usize;
        debug_assert!(start + Arena::words_for(self.words[start + 1].0 as usize) <= self.words());
        // SAFETY: by the invariant the header and the literals lie within `words`, one after the
        // other; a header is three plain words; and `push` takes no clause of under two literals.
        unsafe {
            let words = self.words.as_mut_ptr().add(start);
            let header = &mut *words.cast::<Header>();
            let length = header.length as usize;
            std::hint::assert_unchecked(length >= 2);
            (header, std::slice::from_raw_parts_mut(words.add(HEADER_WORDS), length))
        }
    }

    /// Starts to bring `clause` into the cache.
    #[inline]
    pub(super) fn prefetch(&self, clause: ClauseRef) {
        pages::prefetch(&self.words, clause.0 as usize);
    }

    /// The index and the literals of `clause`.
    #[inline]
    pub(super) fn get(&self, clause: ClauseRef) -> (ClauseIndex, &[Code]) {
        let (header, rest) = self.words[clause.0 as usize..].split_at(HEADER_WORDS);
        (ClauseIndex(header[0].0), &rest[..header[1].0 as usize])
    }
}
