//! Taking the members of a set from the greatest down, while it gains smaller ones.

use super::{Set, Vector};

/// It ends at `start`. What is added must be below the last member taken. The word at hand is kept apart, so
/// that one step need not wait for the vectors of the one before.
pub(crate) struct Descent<V, const N: usize> {
    /// Those that have been taken too.
    pub(crate) all: Set<V, N>,
    start: u32,
    index: u32,
    /// The members that are left in the word of that index.
    word: u64,
}

impl<V: Vector, const N: usize> Descent<V, N> {
    #[inline(always)]
    pub(crate) fn new(all: Set<V, N>, start: u32) -> Self {
        let (index, word) = all.last_word().expect("there is a member from `start` on");
        let mut descent = Descent { all, start, index, word: 0 };
        descent.add_with_word(all, word);
        descent
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, set: Set<V, N>) {
        self.add_with_word(set, set.word(self.index));
    }

    /// Adds `set`, which has `word` at the index at hand.
    #[inline(always)]
    fn add_with_word(&mut self, set: Set<V, N>, word: u64) {
        self.all |= set;
        self.word |= word & u64::MAX << self.start.saturating_sub(64 * self.index);
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, member: u32) {
        self.add_with_word(
            Set::single(member),
            u64::from(member / 64 == self.index) << (member % 64),
        );
    }

    #[inline(always)]
    fn earlier_words(&self) -> Set<V, N> {
        (self.all & Set::below(64 * self.index)) - Set::below(self.start)
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.word == 0 && self.earlier_words().is_empty()
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> u32 {
        if self.word == 0 {
            (self.index, self.word) = self.earlier_words().last_word().expect("a member is left");
        }
        let bit = (self.word | 1).ilog2();
        self.word ^= 1 << bit;
        64 * self.index + bit
    }
}
