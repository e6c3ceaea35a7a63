//! Sets of 512 bits in vector registers, of the widest kind that the processor has.
//!
//! Every kind gives the same results, so a run repeats on any machine.

mod descent;
mod set;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::{array, iter};

use std::ops::{BitAnd, BitOr, BitXor, Sub};

pub(crate) use descent::Descent;
pub(crate) use set::Set;

/// A set of numbers below 512, in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Block(pub(crate) [u64; Block::WORDS]);

impl Block {
    pub(crate) const WORDS: usize = 8;
    pub(crate) const BITS: usize = 64 * Block::WORDS;

    /// The bit whose number is `bit` modulo 512.
    #[inline(always)]
    pub(crate) fn get(&self, bit: usize) -> bool {
        self.0[bit / 64 % Block::WORDS] >> (bit % 64) & 1 == 1
    }

    /// Sets that bit.
    #[inline(always)]
    pub(crate) fn set(&mut self, bit: usize, on: bool) {
        let word = &mut self.0[bit / 64 % Block::WORDS];
        *word = *word & !(1 << (bit % 64)) | u64::from(on) << (bit % 64);
    }
}

/// The places of the set bits, the lowest first.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        place
    })
}

/// A [`Block`] in registers. `a - b` is the difference of two sets.
pub(crate) trait Vector:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Sub<Output = Self>
{
    fn load(block: &Block) -> Self;

    fn store(self) -> Block;

    /// The set of `number` alone, or an empty one if that is 512 or more.
    fn single(number: u32) -> Self;

    /// The numbers below `end`, which is less than 65,536.
    fn below(end: u32) -> Self;

    /// One bit for each word that is not 0.
    fn occupied_words(self) -> u8;

    #[inline(always)]
    fn empty() -> Self {
        Self::load(&Block::default())
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.occupied_words() == 0
    }
}

/// Work that is compiled once for each kind of vector. All that `run` calls with one must be inlined.
pub(crate) trait Vectorized {
    type Output;

    fn run<V: Vector>(self) -> Self::Output;
}

/// Does `work` with the widest vectors that there are.
#[inline]
pub(crate) fn vectorized<W: Vectorized>(work: W) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    let work = match x86::run(work) {
        Ok(output) => return output,
        Err(work) => work,
    };
    portable(work)
}

/// Left to the compiler, which makes SSE2 or NEON of it.
#[inline(never)]
fn portable<W: Vectorized>(work: W) -> W::Output {
    work.run::<Block>()
}

macro_rules! word_by_word {
    ($($operator:ident $method:ident $result:expr;)*) => {$(
        impl $operator for Block {
            type Output = Block;

            #[inline(always)]
            fn $method(self, other: Block) -> Block {
                let result: fn(u64, u64) -> u64 = $result;
                Block(array::from_fn(|word| result(self.0[word], other.0[word])))
            }
        }
    )*};
}

word_by_word! {
    BitAnd bitand |a, b| a & b;
    BitOr bitor |a, b| a | b;
    BitXor bitxor |a, b| a ^ b;
    Sub sub |a, b| a & !b;
}

impl Vector for Block {
    #[inline(always)]
    fn load(block: &Block) -> Block {
        *block
    }

    #[inline(always)]
    fn store(self) -> Block {
        self
    }

    #[inline(always)]
    fn single(number: u32) -> Block {
        Block(array::from_fn(|word| u64::from(word == number as usize / 64) << (number % 64)))
    }

    #[inline(always)]
    fn below(end: u32) -> Block {
        Block(array::from_fn(|word| !u64::MAX.unbounded_shl(end.saturating_sub(64 * word as u32))))
    }

    #[inline(always)]
    fn occupied_words(self) -> u8 {
        (0..Block::WORDS).fold(0, |mask, word| mask | u8::from(self.0[word] != 0) << word)
    }
}
