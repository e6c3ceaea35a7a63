//! Steps with hints, packed for another thread.

use std::ops::Range;

use qedsat_formats::{Hint, Lit};

/// Steps of type `S`, each with a run of literals and a run of hints.
#[derive(Debug)]
pub(crate) struct Packed<S> {
    /// Each step, and where its literals and its hints end.
    steps: Vec<(S, usize, usize)>,
    pub(crate) literals: Vec<Lit>,
    pub(crate) hints: Vec<Hint>,
}

impl<S> Default for Packed<S> {
    fn default() -> Self {
        Packed { steps: Vec::new(), literals: Vec::new(), hints: Vec::new() }
    }
}

impl<S> Packed<S> {
    /// Appends `step`, which takes the literals and hints appended since the last one.
    #[inline]
    pub(crate) fn push(&mut self, step: S) {
        self.steps.push((step, self.literals.len(), self.hints.len()));
    }

    /// The number of steps.
    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    /// The number of steps, literals and hints.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.steps.len() + self.literals.len() + self.hints.len()
    }

    pub(crate) fn steps(&self, range: Range<usize>) -> impl Iterator<Item = (&S, &[Lit], &[Hint])> {
        let mut starts = self.steps[..range.start].last().map_or((0, 0), |last| (last.1, last.2));
        self.steps[range].iter().map(move |&(ref step, literals_end, hints_end)| {
            let (literals, hints) = std::mem::replace(&mut starts, (literals_end, hints_end));
            (step, &self.literals[literals..literals_end], &self.hints[hints..hints_end])
        })
    }

    pub(crate) fn clear(&mut self) {
        self.steps.clear();
        self.literals.clear();
        self.hints.clear();
    }
}
