//! A set of clauses, laid out for sweeps: grouped by length, so that no loop's end is a surprise.

use super::mask::Mask;
use crate::drat::code::Code;
use crate::drat::proof::{ClauseIndex, Proof};

/// The most literals of a clause that a tier holds. Most lanes have two open ones among so many.
pub(super) const HEAD: usize = 16;
/// The literals that each group holds of a clause. The last is for those that are longer than their head.
pub(super) const WIDTHS: [usize; 9] = [1, 2, 3, 4, 6, 8, 12, HEAD, HEAD];

#[derive(Default)]
pub(super) struct Group {
    pub(super) clauses: Vec<ClauseIndex>,
    /// The first literals of each, padded with [`Code::FALSE`].
    pub(super) heads: Vec<Code>,
    /// In the tier that keeps them, for each clause the lanes in which it may yet imply something.
    pub(super) pending: Vec<Mask>,
}

#[derive(Default)]
pub(super) struct Tier {
    pub(super) groups: [Group; WIDTHS.len()],
}

impl Tier {
    pub(super) fn len(&self) -> usize {
        self.groups.iter().map(|group| group.clauses.len()).sum()
    }

    /// The clauses and literals that a sweep reads at least.
    pub(super) fn size(&self) -> usize {
        self.groups.iter().map(|group| group.clauses.len() + group.heads.len()).sum()
    }

    #[inline]
    pub(super) fn push(&mut self, proof: &Proof, clause: ClauseIndex) {
        let literals = proof.clause(clause);
        let index = WIDTHS[..WIDTHS.len() - 1].iter().filter(|&&it| it < literals.len()).count();
        let Group { clauses, heads, .. } = &mut self.groups[index];
        clauses.push(clause);
        heads.extend_from_slice(&literals[..literals.len().min(HEAD)]);
        heads.resize(WIDTHS[index] * clauses.len(), Code::FALSE);
    }

    /// Drops the clauses for which `keeps` does not hold. The order of the others changes.
    #[inline]
    pub(super) fn retain(&mut self, mut keeps: impl FnMut(ClauseIndex) -> bool) {
        for (Group { clauses, heads, .. }, width) in self.groups.iter_mut().zip(WIDTHS) {
            for index in (0..clauses.len()).rev() {
                if !keeps(clauses[index]) {
                    clauses.swap_remove(index);
                    heads.copy_within(width * clauses.len().., width * index);
                    heads.truncate(width * clauses.len());
                }
            }
        }
    }
}
