//! All clauses, end to end in one vector of words.
//!
//! A clause is a two-word header and its literals. When the proof has hints, the clause's id comes
//! before the header, where propagation never reads. A clause that shrinks leaves filler behind it.
//! A *huge* clause, whose saved position is too large for the header, has that after its literals.
//!
//! Invariant: every `ClauseRef` in use is the offset of a header that `push` wrote, followed by as
//! many literals as it says. Whoever moves clauses replaces all references to them.

use std::ops::{Index, IndexMut};
use std::slice;

use qedsat_formats::{ClauseId, advice};

use crate::base::{Key, Lit, memory};

/// The place of a clause in the arena. It lasts until the next garbage collection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClauseRef(pub(super) u32);

#[derive(Clone, Copy)]
pub(crate) enum Flag {
    /// Implied by the others, and free to be forgotten.
    Redundant = 1 << 3,
    /// Deleted, or never a part of the formula. Its literals last until it is collected.
    Garbage = 1 << 4,
    /// Already tried in the current cycle of vivification.
    Vivified = 1 << 5,
    /// A hyper-binary resolvent: unlike other binary clauses, it is soon forgotten.
    Hyper = 1 << 6,
    /// Copied by the collector, which left the new reference in `size`.
    Moved = 1 << 7,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Header {
    size: u32,
    /// Where the last search for a new watch ended, unless the clause is huge.
    position: u16,
    glue: u8,
    /// The flags, above three bits of recency.
    bits: u8,
}

impl Header {
    /// The recency of a clause just used. Reductions lower it.
    pub(crate) const JUST_USED: u8 = 7;

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.size as usize
    }

    #[inline(always)]
    fn is_huge(&self) -> bool {
        self.size > u32::from(u16::MAX)
    }

    /// About a tick for each 16 literals of a huge clause. Reading any other is not worth counting.
    #[inline]
    pub(crate) fn reading_ticks(&self) -> u64 {
        u64::from(self.size >> u16::BITS) << (u16::BITS - 4)
    }

    #[inline]
    pub(crate) fn is(&self, flag: Flag) -> bool {
        self.bits & flag as u8 != 0
    }

    #[inline]
    pub(super) fn set(&mut self, flag: Flag, on: bool) {
        self.bits = self.bits & !(flag as u8) | if on { flag as u8 } else { 0 };
    }

    #[inline]
    pub(crate) fn glue(&self) -> usize {
        self.glue.into()
    }

    #[inline]
    pub(crate) fn set_glue(&mut self, glue: usize) {
        self.glue = u8::try_from(glue).unwrap_or(u8::MAX);
    }

    #[inline]
    pub(crate) fn recency(&self) -> u8 {
        self.bits & Header::JUST_USED
    }

    #[inline]
    pub(crate) fn mark_used(&mut self) {
        self.bits |= Header::JUST_USED;
    }

    pub(crate) fn age(&mut self) {
        self.bits -= u8::from(self.recency() > 0);
    }

    pub(crate) fn set_vivified(&mut self, on: bool) {
        self.set(Flag::Vivified, on);
    }
}

/// Where the last search for a new watch in a clause ended.
pub(super) enum Position<'a> {
    InHeader(&'a mut u16),
    AfterLiterals(&'a mut u32),
}

const HEADER_WORDS: usize = size_of::<Header>() / 4;
const ID_WORDS: usize = 2;
/// No size and no upper half of an id has this value.
const FILLER: u32 = u32::MAX;

/// A place between two clauses, from which to walk on while the store is edited.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor(usize);

impl Cursor {
    pub(super) fn is_before(self, clause: ClauseRef) -> bool {
        self.0 <= clause.0 as usize
    }
}

#[derive(Clone)]
pub(super) struct Arena {
    words: Vec<u32>,
    /// The words in front of each header.
    prefix: usize,
    /// The capacity doubles, but grows by no more words than this unless one clause needs them.
    pub(super) step: usize,
    /// Whether some clause may be huge.
    has_huge: bool,
}

impl Default for Arena {
    fn default() -> Arena {
        Arena::new(false)
    }
}

impl Arena {
    /// References have 31 bits.
    const WORDS: usize = (1 << 31) - 1;
    /// Room for the clauses that are added between a fault and the end of the run.
    const HEADROOM: usize = 1 << 27;

    pub(super) fn new(with_ids: bool) -> Arena {
        Arena {
            words: Vec::new(),
            prefix: if with_ids { ID_WORDS } else { 0 },
            step: usize::MAX,
            has_huge: false,
        }
    }

    /// An empty arena of the same layout.
    pub(super) fn sibling(&self) -> Arena {
        Arena { words: Vec::new(), ..*self }
    }

    /// The words that so many clauses and literals take, at most.
    #[inline]
    pub(super) fn words_for(&self, clauses: usize, literals: usize) -> usize {
        clauses * (self.prefix + HEADER_WORDS) + literals + (literals >> u16::BITS)
    }

    /// Makes room for an input of that many words, and for some learned clauses.
    pub(super) fn reserve_for_input(&mut self, words: usize) {
        self.reserve(words + self.step.min(words / 2));
    }

    /// The words from `cursor` on, garbage included.
    #[inline]
    pub(super) fn words_after(&self, cursor: Cursor) -> usize {
        self.words.len().saturating_sub(cursor.0)
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        memory::bytes(&self.words)
    }

    #[inline]
    pub(super) fn has_huge(&self) -> bool {
        self.has_huge
    }

    /// Gives back the spare capacity, but for one step.
    #[inline]
    pub(super) fn shrink(&mut self) {
        self.words.shrink_to(self.words.len().saturating_add(self.step));
    }

    /// Whether that many more words leave the headroom free.
    #[inline]
    pub(super) fn can_hold(&self, words: usize) -> bool {
        self.words.len() + words < Arena::WORDS - Arena::HEADROOM
    }

    #[inline]
    fn reserve(&mut self, words: usize) {
        if self.words.capacity() - self.words.len() < words {
            self.enlarge(words);
            advice::prefer_huge_pages(self.words.as_ptr(), self.words.capacity());
        }
    }

    #[cold]
    fn enlarge(&mut self, words: usize) {
        self.words.reserve_exact(words.max(self.step.min(self.words.len().max(64))));
    }

    /// Adds a clause with no flags.
    #[inline(always)]
    pub(super) fn push(&mut self, literals: &[Lit], id: ClauseId) -> ClauseRef {
        debug_assert!(literals.len() >= 2);
        self.reserve(ID_WORDS + HEADER_WORDS + literals.len() + 1);
        if self.prefix > 0 {
            self.words.extend([(id.0 >> 32) as u32, id.0 as u32]);
        }
        let clause = ClauseRef(self.words.len() as u32);
        self.words.extend([0; HEADER_WORDS]);
        self.words.extend(literals.iter().map(|lit| lit.index() as u32));
        let header = Header { size: literals.len() as u32, position: 2, glue: 0, bits: 0 };
        if header.is_huge() {
            self.words.push(2);
            self.has_huge = true;
        }
        assert!(self.words.len() < Arena::WORDS, "the clause arena is full");
        self[clause] = header;
        clause
    }

    /// Puts fewer or as many literals, and a new id, in the place of a clause's.
    pub(super) fn overwrite(&mut self, clause: ClauseRef, literals: &[Lit], id: ClauseId) {
        let (header, old_end) = (clause.0 as usize, self.extent(clause).end);
        self.literals_mut(clause)[..literals.len()].copy_from_slice(literals);
        self.words[header + HEADER_WORDS + literals.len()..old_end].fill(FILLER);
        self[clause].size = literals.len() as u32;
        match self.split_mut(clause, true).0 {
            Position::InHeader(position) => *position = 2,
            Position::AfterLiterals(position) => *position = 2,
        }
        if self.prefix > 0 {
            self.words[header - ID_WORDS..header]
                .copy_from_slice(&[(id.0 >> 32) as u32, id.0 as u32]);
        }
    }

    #[inline]
    pub(super) fn id(&self, clause: ClauseRef) -> ClauseId {
        if self.prefix == 0 {
            return ClauseId::default();
        }
        let header = clause.0 as usize;
        ClauseId(u64::from(self.words[header - 2]) << 32 | u64::from(self.words[header - 1]))
    }

    #[inline]
    pub(super) fn literals(&self, clause: ClauseRef) -> &[Lit] {
        let (first, len) = (clause.0 as usize + HEADER_WORDS, self[clause].len());
        debug_assert!(first + len <= self.words.len());
        // SAFETY: `len` literals follow the header, and a `Lit` is a word.
        unsafe { slice::from_raw_parts(self.words.as_ptr().add(first).cast(), len) }
    }

    /// Starts loading the header of `clause`, and at least its first dozen literals.
    #[inline(always)]
    pub(super) fn prefetch(&self, clause: ClauseRef) {
        let header = self.words.as_ptr().wrapping_add(clause.0 as usize);
        advice::prefetch(header);
        advice::prefetch(header.wrapping_add(HEADER_WORDS + 12));
    }

    #[inline]
    pub(super) fn literals_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        self.split_mut(clause, false).1
    }

    /// The saved position and the literals, of which the compiler is told that there are at least two.
    /// The position of a huge clause is right only if the caller says that it `may_be_huge`.
    #[inline(always)]
    pub(super) fn split_mut(
        &mut self,
        clause: ClauseRef,
        may_be_huge: bool,
    ) -> (Position<'_>, &mut [Lit]) {
        let (start, len) = (clause.0 as usize, self[clause].len());
        debug_assert!(len >= 2 && self.extent(clause).end <= self.words.len());
        // SAFETY: a header is at `start`. `len >= 2` literals follow it, and in a huge clause one more
        // word. None of the three overlap.
        unsafe {
            std::hint::assert_unchecked(len >= 2);
            let header = self.words.as_mut_ptr().add(start);
            let (header, first) = (&mut *header.cast::<Header>(), header.add(HEADER_WORDS));
            let position = match may_be_huge && header.is_huge() {
                false => Position::InHeader(&mut header.position),
                true => Position::AfterLiterals(&mut *first.add(len)),
            };
            (position, slice::from_raw_parts_mut(first.cast(), len))
        }
    }

    pub(super) fn end(&self) -> Cursor {
        Cursor(self.words.len())
    }

    /// The next clause that is not garbage.
    #[inline]
    pub(super) fn advance(&self, cursor: &mut Cursor) -> Option<ClauseRef> {
        loop {
            if *self.words.get(cursor.0)? == FILLER {
                cursor.0 += 1;
                continue;
            }
            let clause = ClauseRef((cursor.0 + self.prefix) as u32);
            cursor.0 = self.extent(clause).end;
            if !self[clause].is(Flag::Garbage) {
                return Some(clause);
            }
        }
    }

    #[inline]
    fn extent(&self, clause: ClauseRef) -> std::ops::Range<usize> {
        let (start, header) = (clause.0 as usize, &self[clause]);
        start - self.prefix..start + HEADER_WORDS + header.len() + usize::from(header.is_huge())
    }

    /// Copies a clause to `target`, once, and returns where it will be after `replace_tail(base, ..)`.
    #[inline]
    pub(super) fn evacuate(
        &mut self,
        clause: ClauseRef,
        target: &mut Arena,
        base: Cursor,
    ) -> ClauseRef {
        if !self[clause].is(Flag::Moved) {
            let place = base.0 + target.words.len() + self.prefix;
            target.append(&self.words[self.extent(clause)]);
            self[clause].set(Flag::Moved, true);
            self[clause].size = place as u32;
        }
        ClauseRef(self[clause].size)
    }

    /// For a copy that lasts only through one collection, so that huge pages would not pay.
    #[inline]
    fn append(&mut self, words: &[u32]) {
        if self.words.capacity() - self.words.len() < words.len() {
            self.enlarge(words.len());
        }
        self.words.extend_from_slice(words);
    }

    /// Puts the clauses of `tail` in the place of all from `base` on.
    pub(super) fn replace_tail(&mut self, base: Cursor, tail: &Arena) {
        self.words.truncate(base.0);
        self.words.extend_from_slice(&tail.words);
    }

    /// Drops all garbage, and moves the clauses that are `lasting` to the front. Returns their end.
    ///
    /// `visit` is told the number and the literals of each clause that stays. After its error the arena
    /// must not be read.
    pub(super) fn compact<E>(
        &mut self,
        lasting: impl Fn(&Header) -> bool,
        mut visit: impl FnMut(usize, &[Lit]) -> Result<(), E>,
    ) -> Result<Cursor, E> {
        let (mut read, mut write, mut tail) = (Cursor::default(), 0, self.sibling());
        self.has_huge = false;
        for step in 0.. {
            let Some(clause) = self.advance(&mut read) else { break };
            visit(step, self.literals(clause))?;
            self.has_huge |= self[clause].is_huge();
            let extent = self.extent(clause);
            if lasting(&self[clause]) {
                if extent.start != write {
                    self.words.copy_within(extent.clone(), write);
                }
                write += extent.len();
            } else {
                tail.append(&self.words[extent]);
            }
        }
        self.replace_tail(Cursor(write), &tail);
        self.shrink();
        Ok(Cursor(write))
    }
}

impl Index<ClauseRef> for Arena {
    type Output = Header;

    #[inline(always)]
    fn index(&self, clause: ClauseRef) -> &Header {
        debug_assert!(clause.0 as usize + HEADER_WORDS <= self.words.len());
        // SAFETY: a reference is the offset of a header, which is aligned as a word is.
        unsafe { &*self.words.as_ptr().add(clause.0 as usize).cast() }
    }
}

impl IndexMut<ClauseRef> for Arena {
    #[inline(always)]
    fn index_mut(&mut self, clause: ClauseRef) -> &mut Header {
        debug_assert!(clause.0 as usize + HEADER_WORDS <= self.words.len());
        // SAFETY: a reference is the offset of a header, which is aligned as a word is.
        unsafe { &mut *self.words.as_mut_ptr().add(clause.0 as usize).cast() }
    }
}
