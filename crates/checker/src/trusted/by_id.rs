//! A kernel for steps that name clauses by id.

use std::sync::atomic::AtomicBool;

use qedsat_formats::{ClauseId, Formula, Hint, Lit};
use qedsat_kernel::{Fork, Kernel, SharedClause};

use super::error::StepError;
use super::load::LoadError;
use super::rules::Rules;
use super::verifier::{Lemma, Verifier};
use crate::slots::Slots;

/// A [`Verifier`], and the map from ids to its slots.
///
/// A lemma may take any id, and replaces the clause that has it. Groups of hints may come in any
/// order, and one that needs no hints may be left out. Once the formula is refuted, every step
/// passes.
#[derive(Clone, Debug)]
pub(crate) struct VerifierById<K = Kernel> {
    verifier: Verifier<K>,
    slots: Slots,
    hints: Vec<i32>,
}

impl VerifierById {
    /// Starts from all clauses of `formula`, which have the ids 1, 2, ... by position.
    pub(crate) fn new(formula: &Formula, stop: Option<&AtomicBool>) -> Result<Self, LoadError> {
        let verifier = Verifier::new(formula, |_| true, stop)?;
        Ok(VerifierById { verifier, slots: Slots::new(formula.len()), hints: Vec::new() })
    }

    /// As [`Slots::recycle_rarely`].
    pub(crate) fn recycle_rarely(&mut self, is_rare: bool) {
        self.slots.recycle_rarely(is_rare);
    }

    /// As [`Verifier::implied`].
    pub(super) fn implied(last_variable: u32) -> Self {
        let verifier = Verifier::implied(last_variable);
        VerifierById { verifier, slots: Slots::new(0), hints: Vec::new() }
    }

    /// Adds an input in implied mode.
    pub(super) fn add_input(&mut self, id: ClauseId, clause: &[Lit]) -> Result<(), Box<StepError>> {
        // Once refuted, the kernel stores no lemma, and its slots fall behind those given out.
        if self.is_refuted() {
            return Ok(());
        }
        self.verifier.add_input(&self.slots.place(id, &[], &mut self.hints), clause)
    }

    /// As [`Verifier::witnessed`].
    pub(crate) fn witnessed(&self) -> u64 {
        self.verifier.witnessed()
    }

    /// As [`Kernel::expect_variables`].
    pub(crate) fn expect_variables(&mut self, last: u32) {
        self.verifier.expect_variables(last);
    }

    /// About what a copy takes beside the literals of the inputs, once it has run for a while.
    pub(crate) fn table_bytes(&self) -> usize {
        const BYTES_PER_SLOT: usize = 64;
        BYTES_PER_SLOT * self.slots.count() + Slots::LEAST_BYTES
    }

    /// As [`Fork::open`].
    pub(super) fn fork(&self) -> Option<VerifierById<Fork>> {
        let verifier = self.verifier.fork()?;
        Some(VerifierById { verifier, slots: self.slots.clone(), hints: Vec::new() })
    }
}

impl VerifierById<Fork> {
    pub(super) fn copy(&self) -> Self {
        VerifierById {
            verifier: self.verifier.copy(),
            slots: self.slots.clone(),
            hints: Vec::new(),
        }
    }

    /// As [`Fork::share`].
    pub(super) fn share(&self, id: ClauseId) -> Option<SharedClause> {
        self.verifier.share(self.slots.get(id.0))
    }

    /// Returns whether the kernel has taken it.
    pub(super) fn adopt(&mut self, id: ClauseId, clause: &SharedClause) -> bool {
        self.is_refuted()
            || self.verifier.adopt(&self.slots.place(id, &[], &mut self.hints), clause)
    }
}

impl<K: Rules> VerifierById<K> {
    /// Adds `lemma` if the hints show it to be redundant. If not, `id` then names no clause.
    pub(crate) fn add(
        &mut self,
        id: ClauseId,
        lemma: Lemma<'_>,
        hints: &[Hint],
    ) -> Result<(), Box<StepError>> {
        self.hints.clear();
        let placement = self.slots.place(id, hints, &mut self.hints);
        self.verifier.prefetch(&self.hints);
        self.verifier.add(&placement, lemma, &self.hints).inspect_err(|_| self.delete(id))
    }

    /// Deletes the clause `id`, if there is one.
    pub(crate) fn delete(&mut self, id: ClauseId) {
        self.verifier.delete(self.slots.remove(id));
    }

    /// The clause `id`, if there is one.
    pub(crate) fn clause(&self, id: ClauseId) -> Option<Vec<Lit>> {
        Some(self.verifier.clause(self.slots.get(id.0))).filter(|clause| !clause.is_empty())
    }

    /// As [`Verifier::is_refuted`].
    pub(crate) fn is_refuted(&self) -> bool {
        self.verifier.is_refuted()
    }
}
