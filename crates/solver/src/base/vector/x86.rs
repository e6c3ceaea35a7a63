//! Vectors for AVX2 and AVX-512.
//!
//! Invariant: the two types are private, and only `run` hands them out, on a processor that has their
//! instructions. Every `unsafe` block below it leans on that alone. A `Block` has their size, and any
//! bits are valid in all three.

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{BitAnd, BitOr, BitXor, Sub};
use std::sync::LazyLock;

use super::{Block, Vector, Vectorized};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Widest {
    Sse2,
    Avx2,
    Avx512,
}

static WIDEST: LazyLock<Widest> = LazyLock::new(|| {
    let has_avx2 = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt");
    let has_avx512 = is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl");
    match (has_avx2, has_avx512) {
        (false, _) => Widest::Sse2,
        (true, false) => Widest::Avx2,
        (true, true) => Widest::Avx512,
    }
});

/// Does `work`, or gives it back if the processor has neither kind of vector.
#[inline]
pub(super) fn run<W: Vectorized>(work: W) -> Result<W::Output, W> {
    match *WIDEST {
        // SAFETY: the processor has the features.
        Widest::Avx512 => Ok(unsafe { avx512(work) }),
        // SAFETY: likewise.
        Widest::Avx2 => Ok(unsafe { avx2(work) }),
        Widest::Sse2 => Err(work),
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,bmi1,bmi2,lzcnt,popcnt")]
fn avx512<W: Vectorized>(work: W) -> W::Output {
    work.run::<Avx512>()
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn avx2<W: Vectorized>(work: W) -> W::Output {
    work.run::<Avx2>()
}

#[derive(Clone, Copy)]
struct Avx512(__m512i);

#[derive(Clone, Copy)]
struct Avx2([__m256i; 2]);

/// The number of the first bit in each lane of 32. A shift by 32 or more gives 0.
const LANE_STARTS: Block = {
    let (mut starts, mut word) = ([0; Block::WORDS], 0);
    while word < Block::WORDS {
        starts[word] = (64 * word as u64 + 32) << 32 | (64 * word as u64);
        word += 1;
    }
    Block(starts)
};

/// An operator is given with its instruction for each width, and its operands in their order there.
macro_rules! operators {
    ($($operator:ident $method:ident ($a:ident, $b:ident) $wide:ident $narrow:ident ($first:ident, $second:ident);)*) => {$(
        impl $operator for Avx512 {
            type Output = Avx512;

            #[inline(always)]
            fn $method(self, other: Avx512) -> Avx512 {
                let ($a, $b) = (self.0, other.0);
                // SAFETY: see the invariant.
                Avx512(unsafe { $wide($first, $second) })
            }
        }

        impl $operator for Avx2 {
            type Output = Avx2;

            #[inline(always)]
            fn $method(self, other: Avx2) -> Avx2 {
                let ($a, $b) = (self.0, other.0);
                // SAFETY: see the invariant.
                Avx2(unsafe { [$narrow($first[0], $second[0]), $narrow($first[1], $second[1])] })
            }
        }
    )*};
}

operators! {
    BitAnd bitand (a, b) _mm512_and_si512 _mm256_and_si256 (a, b);
    BitOr bitor (a, b) _mm512_or_si512 _mm256_or_si256 (a, b);
    BitXor bitxor (a, b) _mm512_xor_si512 _mm256_xor_si256 (a, b);
    Sub sub (a, b) _mm512_andnot_si512 _mm256_andnot_si256 (b, a);
}

impl Vector for Avx512 {
    #[inline(always)]
    fn load(block: &Block) -> Avx512 {
        // SAFETY: see the invariant.
        Avx512(unsafe { transmute::<Block, __m512i>(*block) })
    }

    #[inline(always)]
    fn store(self) -> Block {
        // SAFETY: see the invariant.
        unsafe { transmute::<__m512i, Block>(self.0) }
    }

    #[inline(always)]
    fn single(number: u32) -> Avx512 {
        // SAFETY: see the invariant.
        Avx512(unsafe {
            let shifts =
                _mm512_sub_epi32(_mm512_set1_epi32(number as i32), Avx512::load(&LANE_STARTS).0);
            _mm512_sllv_epi32(_mm512_set1_epi32(1), shifts)
        })
    }

    #[inline(always)]
    fn below(end: u32) -> Avx512 {
        // SAFETY: see the invariant.
        unsafe {
            let shifts =
                _mm512_subs_epu16(_mm512_set1_epi32(end as i32), Avx512::load(&LANE_STARTS).0);
            let all = _mm512_set1_epi32(-1);
            Avx512(all) - Avx512(_mm512_sllv_epi32(all, shifts))
        }
    }

    #[inline(always)]
    fn occupied_words(self) -> u8 {
        // SAFETY: see the invariant.
        unsafe { _mm512_test_epi64_mask(self.0, self.0) }
    }
}

impl Vector for Avx2 {
    #[inline(always)]
    fn load(block: &Block) -> Avx2 {
        // SAFETY: see the invariant.
        Avx2(unsafe { transmute::<Block, [__m256i; 2]>(*block) })
    }

    #[inline(always)]
    fn store(self) -> Block {
        // SAFETY: see the invariant.
        unsafe { transmute::<[__m256i; 2], Block>(self.0) }
    }

    #[inline(always)]
    fn single(number: u32) -> Avx2 {
        let Avx2([low, high]) = Avx2::load(&LANE_STARTS);
        // SAFETY: see the invariant.
        unsafe {
            let (number, one) = (_mm256_set1_epi32(number as i32), _mm256_set1_epi32(1));
            let (low, high) = (_mm256_sub_epi32(number, low), _mm256_sub_epi32(number, high));
            Avx2([_mm256_sllv_epi32(one, low), _mm256_sllv_epi32(one, high)])
        }
    }

    #[inline(always)]
    fn below(end: u32) -> Avx2 {
        let Avx2([low, high]) = Avx2::load(&LANE_STARTS);
        // SAFETY: see the invariant.
        unsafe {
            let (end, all) = (_mm256_set1_epi32(end as i32), _mm256_set1_epi32(-1));
            let (low, high) = (_mm256_subs_epu16(end, low), _mm256_subs_epu16(end, high));
            Avx2([all; 2]) - Avx2([_mm256_sllv_epi32(all, low), _mm256_sllv_epi32(all, high)])
        }
    }

    #[inline(always)]
    fn occupied_words(self) -> u8 {
        // SAFETY: see the invariant.
        unsafe {
            let zero = _mm256_setzero_si256();
            let low = _mm256_castsi256_pd(_mm256_cmpeq_epi64(self.0[0], zero));
            let high = _mm256_castsi256_pd(_mm256_cmpeq_epi64(self.0[1], zero));
            !(_mm256_movemask_pd(low) | _mm256_movemask_pd(high) << 4) as u8
        }
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        // SAFETY: see the invariant.
        unsafe {
            let either = _mm256_or_si256(self.0[0], self.0[1]);
            _mm256_testz_si256(either, either) == 1
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::set::tests::Comparison;
    use super::*;

    #[test]
    fn the_vectors_of_this_processor_behave_as_sets() {
        super::super::vectorized(Comparison);
        if *WIDEST == Widest::Avx512 {
            // SAFETY: a processor counts as having AVX-512 only if it has AVX2 too.
            unsafe { avx2(Comparison) };
        }
    }
}
