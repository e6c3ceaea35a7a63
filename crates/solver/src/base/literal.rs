//! Variables, literals and decision levels in the solver's own dense numbering.

use std::ops::{BitXor, Not};

use super::Key;

/// A variable, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(u32);

impl Var {
    /// A variable takes this many bits, which leaves room in a word for a sign and a tag.
    pub(crate) const BITS: u32 = 30;
    /// How many variables there can be.
    pub(crate) const LIMIT: usize = 1 << Var::BITS;

    #[inline]
    pub(crate) fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }

    /// The literal that is true when this variable has `value`.
    #[inline]
    pub(crate) fn with_value(self, value: bool) -> Lit {
        self.positive() ^ !value
    }

    #[inline]
    pub(crate) fn literals(self) -> [Lit; 2] {
        [self.positive(), !self.positive()]
    }
}

/// Twice the variable, plus one if negated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Lit(u32);

impl Lit {
    pub(crate) const FIRST: Lit = Lit(0);

    #[inline]
    pub(crate) fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// The one of `pair` that this literal is not, found without a branch.
    #[inline]
    pub(crate) fn partner_in(self, pair: [Lit; 2]) -> Lit {
        debug_assert!(pair.contains(&self));
        Lit(pair[0].0 ^ pair[1].0 ^ self.0)
    }

    /// The two of `triple` that this literal is not.
    #[inline]
    pub(crate) fn partners_in(self, triple: [Lit; 3]) -> (Lit, Lit) {
        let [a, b, c] = triple;
        (if self == a { c } else { a }, if self == b { c } else { b })
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// `lit ^ true` negates.
impl BitXor<bool> for Lit {
    type Output = Lit;

    #[inline]
    fn bitxor(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

/// The number of decisions on which an assignment rests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level(u32);

impl Level {
    pub(crate) const ROOT: Level = Level(0);

    #[inline]
    pub(crate) fn above(self) -> Level {
        Level(self.0 + 1)
    }

    #[inline]
    pub(crate) fn below(self) -> Level {
        Level(self.0 - 1)
    }
}

macro_rules! keys {
    ($($key:ident),*) => {$(
        impl Key for $key {
            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }

            #[inline]
            fn from_index(index: usize) -> Self {
                $key(index as u32)
            }
        }
    )*};
}
keys!(Var, Lit, Level);

/// What an assignment says of a literal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(i8)]
pub(crate) enum Value {
    False = -1,
    #[default]
    Unassigned = 0,
    True = 1,
}
