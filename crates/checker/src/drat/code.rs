//! Literals renamed densely, and the tables that they index.

use std::ops::{Index, IndexMut, Not};

use crate::pages;

/// The checker's name for a literal. `code ^ 1` is its negation, and 0 and 1 are constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Code(pub(crate) u32);

// SAFETY: it is a `u32`.
unsafe impl bytemuck::Zeroable for Code {}
// SAFETY: it is a `u32`.
unsafe impl bytemuck::Pod for Code {}

impl Code {
    /// False in every assignment. It also stands for "no literal".
    pub(crate) const FALSE: Code = Code(0);
    /// True in every assignment.
    pub(crate) const TRUE: Code = Code(1);

    /// Its place in a table of half the length, which it shares with its negation.
    #[inline]
    pub(crate) fn halved(self) -> Code {
        Code(self.0 / 2)
    }

    /// The index of its variable.
    #[inline]
    pub(crate) fn variable(self) -> usize {
        self.0 as usize / 2
    }
}

impl Not for Code {
    type Output = Code;

    #[inline]
    fn not(self) -> Code {
        Code(self.0 ^ 1)
    }
}

/// A value for each code, read without bounds checks.
///
/// Invariant: a table is indexed only by codes below its length. Its owner keeps that by sizing it
/// to [`Names::codes`](crate::drat::names::Names::codes) before it sees a new code.
#[derive(Clone, Debug, Default)]
pub(crate) struct ByCode<T>(Vec<T>);

impl<T: Clone + Default> ByCode<T> {
    pub(crate) fn new(codes: usize) -> Self {
        ByCode(pages::table(codes))
    }

    /// Makes room for `codes` codes.
    #[inline]
    pub(crate) fn grow(&mut self, codes: usize) {
        if self.0.len() < codes {
            self.0.resize(codes, T::default());
        }
    }

    /// Every code of the table.
    pub(crate) fn codes(&self) -> impl Iterator<Item = Code> + use<T> {
        (0..self.0.len()).map(|code| Code(code as u32))
    }
}

impl<T> Index<Code> for ByCode<T> {
    type Output = T;

    #[inline]
    fn index(&self, code: Code) -> &T {
        debug_assert!((code.0 as usize) < self.0.len());
        // SAFETY: the table's invariant.
        unsafe { self.0.get_unchecked(code.0 as usize) }
    }
}

impl<T> IndexMut<Code> for ByCode<T> {
    #[inline]
    fn index_mut(&mut self, code: Code) -> &mut T {
        debug_assert!((code.0 as usize) < self.0.len());
        // SAFETY: the table's invariant.
        unsafe { self.0.get_unchecked_mut(code.0 as usize) }
    }
}
