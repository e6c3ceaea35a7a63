//! Sets of lanes. Their operations are loops of fixed length, which compile to vector instructions.

use std::array;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

/// The number of lanes: one cache line of bits.
pub(crate) const LANES: usize = 512;
const WORDS: usize = LANES / 64;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Mask([u64; WORDS]);

/// The lanes before each lane.
static BELOW: [Mask; LANES + 1] = {
    let mut table = [Mask::NONE; LANES + 1];
    let mut lane = 0;
    while lane < LANES {
        table[lane + 1] = table[lane];
        table[lane + 1].insert(lane);
        lane += 1;
    }
    table
};

impl Mask {
    pub(super) const NONE: Mask = Mask([0; WORDS]);
    pub(super) const ALL: Mask = Mask([!0; WORDS]);

    /// The lanes before `end`, which may lie beyond the last.
    #[inline(always)]
    pub(super) fn below(end: usize) -> Mask {
        BELOW[end.min(LANES)]
    }

    #[inline(always)]
    pub(super) const fn insert(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    #[inline(always)]
    pub(super) fn contains(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.0.into_iter().fold(0, BitOr::bitor) != 0
    }

    #[inline(always)]
    pub(super) fn count(self) -> u32 {
        self.0.into_iter().map(u64::count_ones).sum()
    }

    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize)) {
        let occupied = (0..WORDS).map(|index| u64::from(self.0[index] != 0) << index);
        for index in ones(occupied.fold(0, BitOr::bitor)) {
            ones(self.0[index % WORDS]).for_each(|bit| visit(64 * index + bit));
        }
    }
}

/// The positions of the bits that are set in `word`, lowest first.
#[inline(always)]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then_some(word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position)
    })
}

impl BitAnd for Mask {
    type Output = Mask;

    #[inline(always)]
    fn bitand(self, other: Mask) -> Mask {
        Mask(array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl BitOr for Mask {
    type Output = Mask;

    #[inline(always)]
    fn bitor(self, other: Mask) -> Mask {
        Mask(array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl Not for Mask {
    type Output = Mask;

    #[inline(always)]
    fn not(self) -> Mask {
        Mask(array::from_fn(|index| !self.0[index]))
    }
}

impl BitAndAssign for Mask {
    #[inline(always)]
    fn bitand_assign(&mut self, other: Mask) {
        *self = *self & other;
    }
}

impl BitOrAssign for Mask {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Mask) {
        *self = *self | other;
    }
}
