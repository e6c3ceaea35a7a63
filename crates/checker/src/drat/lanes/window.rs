//! The lemmas that are checked side by side, one in each lane, and the hints that are found for them.

use super::mask::{LANES, Mask};
use crate::drat::proof::{ClauseIndex, Proof};

/// Up to [`LANES`] lemmas in a row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Window {
    pub(crate) start: ClauseIndex,
    pub(crate) end: ClauseIndex,
}

impl Window {
    /// The windows of `proof`, last first.
    pub(crate) fn all(proof: &Proof) -> impl ExactSizeIterator<Item = Window> + use<> {
        let end = proof.end().0;
        (proof.first_lemma.0..end).step_by(LANES).rev().map(move |start| Window {
            start: ClauseIndex(start),
            end: ClauseIndex(end.min(start + LANES as u32)),
        })
    }

    /// Its lemmas, in the order of their lanes.
    pub(crate) fn lemmas(self) -> impl DoubleEndedIterator<Item = ClauseIndex> {
        (self.start.0..self.end.0).map(ClauseIndex)
    }

    /// The lanes of the lemmas that come before `time`.
    #[inline(always)]
    pub(super) fn before(self, time: ClauseIndex) -> Mask {
        Mask::below(time.0.saturating_sub(self.start.0) as usize)
    }

    /// The lanes in which `clause` is live.
    #[inline(always)]
    pub(super) fn life(self, proof: &Proof, clause: ClauseIndex) -> Mask {
        self.before(proof.deleted_at(clause)) & !self.before(ClauseIndex(clause.0 + 1))
    }
}

/// The hints for the lemmas of one window.
pub(crate) struct WindowHints {
    start: ClauseIndex,
    /// Where each lane's hints start, and the last one's end.
    bounds: [usize; LANES + 1],
    hints: Vec<i32>,
}

impl WindowHints {
    /// Sorts the `citations` by lane. Those of one lane come last hint first.
    pub(super) fn new(window: Window, citations: &[(u32, ClauseIndex)]) -> WindowHints {
        let mut bounds = [0; LANES + 1];
        citations.iter().for_each(|&(lane, _)| bounds[lane as usize] += 1);
        (0..LANES).for_each(|lane| bounds[lane + 1] += bounds[lane]);
        let mut hints = vec![0; citations.len()];
        for &(lane, clause) in citations {
            bounds[lane as usize] -= 1;
            hints[bounds[lane as usize]] = clause.0 as i32;
        }
        WindowHints { start: window.start, bounds, hints }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<WindowHints>() + size_of_val(&self.hints[..])
    }

    /// The hints by which `lemma` is RUP, if its lane has reached a conflict.
    #[inline]
    pub(crate) fn of(&self, lemma: ClauseIndex) -> Option<&[i32]> {
        let lane = lemma.get() - self.start.get();
        Some(&self.hints[self.bounds[lane]..self.bounds[lane + 1]]).filter(|it| !it.is_empty())
    }
}
