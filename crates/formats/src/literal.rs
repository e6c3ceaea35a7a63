//! Literals, clause ids and hints, numbered as they are in files.

use std::fmt;
use std::ops::Not;

/// A literal in DIMACS numbering: never 0, never `i32::MIN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::NoUninit)]
#[repr(transparent)]
pub struct Lit(i32);

impl Lit {
    /// The largest variable that a file may name.
    pub const MAX_VARIABLE: u32 = i32::MAX as u32;

    /// The literal that DIMACS writes as `number`, if there is one.
    #[inline]
    pub const fn new(number: i32) -> Option<Lit> {
        if number == 0 || number == i32::MIN { None } else { Some(Lit(number)) }
    }

    /// For a decoder that has ruled out 0 and `i32::MIN`, or will discard the result.
    #[inline]
    pub(crate) const fn unchecked(number: i32) -> Lit {
        Lit(number)
    }

    /// The number that DIMACS writes.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        self.0
    }

    /// The variable, counted from 1.
    #[inline]
    pub const fn variable(self) -> u32 {
        self.0.unsigned_abs()
    }

    /// Whether this is the negation of its variable.
    #[inline]
    pub const fn is_negative(self) -> bool {
        self.0 < 0
    }

    /// The literals as plain numbers, without a copy.
    #[inline]
    pub fn as_dimacs(literals: &[Lit]) -> &[i32] {
        bytemuck::cast_slice(literals)
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(-self.0)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The name of a clause in a proof. Input clauses are 1, 2, ... by position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct ClauseId(pub u64);

impl fmt::Display for ClauseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One LRAT hint: a clause to propagate, or (negative) the RAT candidate that opens a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::NoUninit)]
#[repr(transparent)]
pub struct Hint(pub i64);

impl Hint {
    /// The clause `id` is unit or false at this point.
    #[inline]
    pub const fn antecedent(id: ClauseId) -> Hint {
        Hint(id.0 as i64)
    }

    /// The hints that follow refute the resolvent with the clause `id`.
    #[inline]
    pub const fn candidate(id: ClauseId) -> Hint {
        Hint(-(id.0 as i64))
    }

    /// The hints as plain numbers, without a copy.
    #[inline]
    pub fn as_numbers(hints: &[Hint]) -> &[i64] {
        bytemuck::cast_slice(hints)
    }
}
