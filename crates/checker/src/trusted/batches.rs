//! Lemmas that a crew checks side by side.
//!
//! Invariant: a receipt lives only within one call of [`Verifier::settle`], which has the kernel to itself.

use qedsat_formats::Lit;
use qedsat_kernel::{Batcher, Inspector};

use super::verifier::Verifier;
use crate::crew::{Crew, PerThread};
use crate::slots::Placement;

pub(crate) struct Inspectors<'a>(Crew<'a>, PerThread<Inspector>);

impl<'a> Inspectors<'a> {
    pub(crate) fn new(crew: Crew<'a>) -> Inspectors<'a> {
        Inspectors(crew, PerThread::new(crew, Inspector::idle))
    }
}

/// The check of some lemmas of a batch that stand in a row.
pub(crate) struct Run<'a> {
    verifier: &'a Verifier<Batcher>,
    inspector: &'a mut Inspector,
}

impl Run<'_> {
    #[inline]
    pub(crate) fn prefetch(&self, hints: &[i32]) {
        self.verifier.prefetch(hints);
    }

    /// Whether the next lemma is RUP by these `hints`, which are slots.
    #[inline]
    pub(crate) fn inspect(&mut self, hints: &[i32]) -> bool {
        self.inspector.inspect(&self.verifier.kernel, hints).is_ok()
    }
}

impl Verifier<Batcher> {
    /// As [`Batcher::stage`]. Returns whether the kernel has taken it.
    #[inline]
    pub(crate) fn stage(&mut self, placement: &Placement, literals: &[Lit]) -> bool {
        self.name(placement);
        self.kernel.stage(placement.slot, Lit::as_dimacs(literals)).is_ok()
    }

    /// Deletes the lemmas of the batch.
    pub(crate) fn discard(&mut self) {
        self.kernel.settle();
    }

    /// Ends the batch. Each of the `parts` starts at the index beside it, and `inspect` goes through its
    /// lemmas. Returns whether it has passed every part. If not, no lemma is kept.
    pub(crate) fn settle<P: Sync>(
        &mut self,
        Inspectors(crew, inspectors): &Inspectors<'_>,
        parts: &[(usize, P)],
        inspect: impl Fn(&P, Run<'_>) -> bool + Sync,
    ) -> bool {
        let mut runs = Vec::from_iter(parts.iter().map(|part| (part, None)));
        crew.for_each(&mut runs, |((first, part), receipt)| {
            let inspector = &mut *inspectors.get();
            inspector.start(&self.kernel, *first);
            *receipt =
                inspect(part, Run { verifier: self, inspector }).then(|| inspector.receipt());
        });
        let receipts: Option<Vec<_>> = runs.into_iter().map(|(_, receipt)| receipt).collect();
        let holds =
            receipts.is_some_and(|all| all.iter().all(|&it| self.kernel.accept(it).is_ok()));
        self.kernel.settle();
        holds
    }

    /// The number of lemmas that have needed their pivot or witness, and the work on their candidates.
    pub(crate) fn work_on_witnesses(&self) -> (u64, u64) {
        (self.kernel.witnessed() as u64, self.kernel.candidate_literals() as u64)
    }
}
