//! Steps with hints, packed for another thread.

use std::ops::Range;

use qedsat_formats::{Hint, Lit};

/// Steps of type `S`, each with a run of literals and a run of hints of type `H`.
#[derive(Debug)]
pub(crate) struct Packed<S, H = Hint> {
    /// Each step, and where its literals and its hints end.
    steps: Vec<(S, usize, usize)>,
    pub(crate) literals: Vec<Lit>,
    pub(crate) hints: Vec<H>,
}

impl<S, H> Default for Packed<S, H> {
    fn default() -> Self {
        Packed { steps: Vec::new(), literals: Vec::new(), hints: Vec::new() }
    }
}

impl<S, H> Packed<S, H> {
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

    pub(crate) fn steps(&self, range: Range<usize>) -> impl Iterator<Item = (&S, &[Lit], &[H])> {
        let mut starts = self.ends_before(range.start);
        self.steps[range].iter().map(move |&(ref step, literals_end, hints_end)| {
            let (literals, hints) = std::mem::replace(&mut starts, (literals_end, hints_end));
            (step, &self.literals[literals..literals_end], &self.hints[hints..hints_end])
        })
    }

    /// The hints of these steps, end to end.
    pub(crate) fn hints_of(&self, range: Range<usize>) -> &[H] {
        &self.hints[self.ends_before(range.start).1..self.ends_before(range.end).1]
    }

    fn ends_before(&self, step: usize) -> (usize, usize) {
        self.steps[..step].last().map_or((0, 0), |&(_, literals, hints)| (literals, hints))
    }

    pub(crate) fn clear(&mut self) {
        self.steps.clear();
        self.literals.clear();
        self.hints.clear();
    }
}
