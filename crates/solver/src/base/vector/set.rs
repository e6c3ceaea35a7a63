//! A set of small numbers in a few vectors.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub, SubAssign};

use super::{Block, Vector, ones};

/// A set of numbers below `512 * N`, where `N` is at most 8.
#[derive(Clone, Copy)]
pub(crate) struct Set<V, const N: usize>([V; N]);

impl<V: Vector, const N: usize> Set<V, N> {
    /// The compiler might not inline `array::from_fn`, and would then call each vector instruction.
    #[inline(always)]
    fn from_fn(part: impl Fn(usize) -> V) -> Self {
        let mut parts = [V::empty(); N];
        for (index, slot) in parts.iter_mut().enumerate() {
            *slot = part(index);
        }
        Set(parts)
    }

    #[inline(always)]
    pub(crate) fn empty() -> Self {
        Set([V::empty(); N])
    }

    #[inline(always)]
    pub(crate) fn single(number: u32) -> Self {
        Set::from_fn(
            #[inline(always)]
            |part| V::single(number.wrapping_sub((part * Block::BITS) as u32)),
        )
    }

    #[inline(always)]
    pub(crate) fn below(end: u32) -> Self {
        Set::from_fn(
            #[inline(always)]
            |part| V::below(end.saturating_sub((part * Block::BITS) as u32)),
        )
    }

    /// Reads the first `N` blocks.
    #[inline(always)]
    pub(crate) fn load(blocks: &[Block]) -> Self {
        Set::from_fn(
            #[inline(always)]
            |part| V::load(&blocks[part]),
        )
    }

    #[inline(always)]
    pub(crate) fn store(self, blocks: &mut [Block]) {
        for (block, part) in blocks[..N].iter_mut().zip(self.0) {
            *block = part.store();
        }
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        let mut any = V::empty();
        for part in self.0 {
            any = any | part;
        }
        any.is_empty()
    }

    /// All words, and one bit for each that is not 0.
    #[inline(always)]
    fn words(self) -> ([Block; N], u64) {
        let (mut blocks, mut occupied) = ([Block::default(); N], 0);
        self.store(&mut blocks);
        for (index, part) in self.0.into_iter().enumerate() {
            occupied |= u64::from(part.occupied_words()) << (Block::WORDS * index);
        }
        (blocks, occupied)
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        let (blocks, _) = self.words();
        (0..N * Block::WORDS).map(|index| word(&blocks, index).count_ones() as usize).sum()
    }

    #[inline(always)]
    pub(crate) fn first(self) -> Option<u32> {
        let (blocks, occupied) = self.words();
        let index = ones(occupied).next()?;
        Some(64 * index as u32 + word(&blocks, index).trailing_zeros())
    }

    #[inline(always)]
    pub(crate) fn last(self) -> Option<u32> {
        let (index, word) = self.last_word()?;
        Some(64 * index + (word | 1).ilog2())
    }

    /// The last word that is not 0, after its index.
    #[inline(always)]
    pub(super) fn last_word(self) -> Option<(u32, u64)> {
        let (blocks, occupied) = self.words();
        let index = occupied.checked_ilog2()?;
        Some((index, word(&blocks, index as usize)))
    }

    #[inline(always)]
    pub(super) fn word(self, index: u32) -> u64 {
        word(&self.words().0, index as usize)
    }

    /// Shows `visit` the members, from the least up.
    #[inline(always)]
    pub(crate) fn for_each(self, mut visit: impl FnMut(u32)) {
        let (blocks, occupied) = self.words();
        for index in ones(occupied) {
            for bit in ones(word(&blocks, index)) {
                visit((64 * index + bit) as u32);
            }
        }
    }
}

#[inline(always)]
fn word<const N: usize>(blocks: &[Block; N], index: usize) -> u64 {
    blocks[index / Block::WORDS % N].0[index % Block::WORDS]
}

macro_rules! part_by_part {
    ($($operator:ident $method:ident $(, $assigning:ident $assign:ident)?;)*) => {$(
        impl<V: Vector, const N: usize> $operator for Set<V, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Set::from_fn(#[inline(always)] |part| self.0[part].$method(other.0[part]))
            }
        }

        $(impl<V: Vector, const N: usize> $assigning for Set<V, N> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        })?
    )*};
}

part_by_part! {
    BitAnd bitand;
    BitOr bitor, BitOrAssign bitor_assign;
    Sub sub, SubAssign sub_assign;
}

#[cfg(test)]
pub(super) mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::base::vector::portable;
    use crate::base::{Random, Vectorized};

    /// Holds each operation against ordered sets.
    pub(crate) struct Comparison;

    impl Vectorized for Comparison {
        type Output = ();

        fn run<V: Vector>(self) {
            let check = |set: Set<V, 2>, expected: BTreeSet<u32>| {
                let (mut members, mut blocks) = (Vec::new(), [Block::default(); 2]);
                set.store(&mut blocks);
                Set::<V, 2>::load(&blocks).for_each(|member| members.push(member));
                assert_eq!(members, Vec::from_iter(expected.iter().copied()));
                assert_eq!((set.len(), set.is_empty()), (members.len(), members.is_empty()));
                assert_eq!(set.first().as_ref(), expected.first());
                assert_eq!(set.last().as_ref(), expected.last());
            };
            let mut random = Random::new(1);
            for end in 0..=1024 {
                check(Set::below(end), (0..end).collect());
                let [x, y]: [BTreeSet<u32>; 2] =
                    [0; 2].map(|_| (0..end / 4).map(|_| random.below(1024) as u32).collect());
                let [a, b] = [&x, &y].map(|numbers| {
                    numbers.iter().fold(Set::<V, 2>::empty(), |set, &it| set | Set::single(it))
                });
                check(a & b, &x & &y);
                check(a | b, &x | &y);
                check(a - b, &x - &y);
                check(Set::from_fn(|part| a.0[part] ^ b.0[part]), &x ^ &y);
            }
        }
    }

    #[test]
    fn portable_vectors_behave_as_sets() {
        portable(Comparison);
    }
}
