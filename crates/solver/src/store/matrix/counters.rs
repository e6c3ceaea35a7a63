//! 512 counters, bit-sliced: one vector holds the same binary digit of them all.

use crate::base::{Block, Vector};

const DIGITS: usize = 6;

/// In memory they are made of blocks, and in registers of the processor's vectors.
#[derive(Clone, Copy, Default)]
pub(super) struct Counters<V = Block> {
    /// The lowest first.
    digits: [V; DIGITS],
    /// The counters whose overflow is of no interest.
    pub(super) satisfied: V,
}

impl Counters {
    pub(super) const RANGE: usize = 1 << DIGITS;

    /// Has one counter overflow after `left` more, from 1 to the range.
    #[inline(always)]
    pub(super) fn set(&mut self, column: usize, left: usize, is_satisfied: bool) {
        let value = Counters::RANGE - left;
        for (place, digit) in self.digits.iter_mut().enumerate() {
            digit.set(column, value >> place & 1 == 1);
        }
        self.satisfied.set(column, is_satisfied);
    }
}

impl<V: Vector> Counters<V> {
    #[inline(always)]
    pub(super) fn load(stored: &Counters) -> Counters<V> {
        let mut digits = [V::empty(); DIGITS];
        for (digit, stored) in digits.iter_mut().zip(&stored.digits) {
            *digit = V::load(stored);
        }
        Counters { digits, satisfied: V::load(&stored.satisfied) }
    }

    #[inline(always)]
    pub(super) fn store(&self, stored: &mut Counters) {
        for (stored, digit) in stored.digits.iter_mut().zip(self.digits) {
            *stored = digit.store();
        }
        stored.satisfied = self.satisfied.store();
    }

    /// Adds `a` and `b` to one digit, and returns the carry.
    #[inline(always)]
    pub(super) fn add_two(&mut self, place: usize, a: V, b: V) -> V {
        let digit = self.digits[place];
        self.digits[place] = a ^ b ^ digit;
        a & b | digit & (a ^ b)
    }

    /// Adds `carry` to the digits from `place` up, and returns the counters that overflow.
    #[inline(always)]
    pub(super) fn add(&mut self, place: usize, mut carry: V) -> V {
        for digit in &mut self.digits[place..] {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        carry
    }
}
