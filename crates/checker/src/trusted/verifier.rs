//! A kernel for steps that name clauses by slot, with its refusals put in the proof's own names.

use std::sync::atomic::AtomicBool;

use qedsat_formats::{ClauseId, Formula, Lit};
use qedsat_kernel::{Batcher, Fork, Kernel, Refusal, SharedClause};

use super::error::{StepCause, StepError};
use super::load::{LoadError, load};
use super::rules::Rules;
use crate::pages;
use crate::slots::Placement;

/// This many codes into a clause, most have reached their second cache line.
const FOURTH_BLOCK: usize = 12;

/// A clause to add. Unless it is RUP, its witness must justify it, or else its first literal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lemma<'a> {
    pub(crate) literals: &'a [Lit],
    /// The literals that the witness makes true.
    pub(crate) true_literals: &'a [Lit],
    /// The literals that it maps, each followed by its image.
    pub(crate) pairs: &'a [Lit],
}

impl<'a> Lemma<'a> {
    /// A lemma without a witness.
    #[inline]
    pub(crate) fn plain(literals: &'a [Lit]) -> Self {
        Lemma { literals, true_literals: &[], pairs: &[] }
    }

    /// The lemma whose `parts` are `length` literals, then `true_literals` many, then the pairs.
    #[inline]
    pub(crate) fn split(parts: &'a [Lit], length: usize, true_literals: usize) -> Self {
        let (literals, witness) = parts.split_at(length);
        let (true_literals, pairs) = witness.split_at(true_literals);
        Lemma { literals, true_literals, pairs }
    }

    #[inline]
    pub(crate) fn has_witness(self) -> bool {
        !self.true_literals.is_empty() || !self.pairs.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Verifier<K = Kernel> {
    pub(super) kernel: K,
    /// By slot, the id of the clause that was last put there.
    ids: Vec<ClauseId>,
}

impl Verifier {
    /// Starts from the clauses of `formula` for which `is_wanted` holds, in the slots from 1 on.
    pub(crate) fn new(
        formula: &Formula,
        mut is_wanted: impl FnMut(ClauseId) -> bool,
        stop: Option<&AtomicBool>,
    ) -> Result<Verifier, LoadError> {
        let mut ids = vec![ClauseId(0)];
        let kernel = load(formula, |id| is_wanted(id).then(|| ids.push(id)).is_some(), stop)?;
        Ok(Verifier { kernel, ids })
    }

    /// A kernel in implied mode, whose inputs hold the variables up to `last_variable`.
    pub(super) fn implied(last_variable: u32) -> Verifier {
        Verifier { kernel: Kernel::implied(last_variable), ids: vec![ClauseId(0)] }
    }

    /// Adds an input in implied mode.
    pub(super) fn add_input(
        &mut self,
        placement: &Placement,
        literals: &[Lit],
    ) -> Result<(), Box<StepError>> {
        self.name(placement);
        let result = self.kernel.add_input(placement.slot, Lit::as_dimacs(literals));
        result.map_err(|refusal| self.explain(refusal, placement, literals, &[]))
    }

    /// As [`Kernel::expect_variables`].
    pub(super) fn expect_variables(&mut self, last: u32) {
        self.kernel.expect_variables(last as usize);
    }

    /// As [`Fork::open`].
    pub(super) fn fork(&self) -> Option<Verifier<Fork>> {
        Some(Verifier { kernel: Fork::open(&self.kernel).ok()?, ids: self.ids.clone() })
    }

    /// The number of lemmas that have needed their pivot or witness.
    pub(crate) fn witnessed(&self) -> u64 {
        self.kernel.witnessed() as u64
    }

    /// As [`Batcher::open`].
    pub(crate) fn into_batcher(self) -> Verifier<Batcher> {
        Verifier { kernel: Batcher::open(self.kernel), ids: self.ids }
    }
}

impl Verifier<Fork> {
    pub(super) fn copy(&self) -> Self {
        Verifier { kernel: self.kernel.copy(), ids: self.ids.clone() }
    }

    pub(super) fn share(&self, slot: u32) -> Option<SharedClause> {
        self.kernel.share(slot).ok()
    }

    /// Returns whether the kernel has taken it.
    pub(super) fn adopt(&mut self, placement: &Placement, clause: &SharedClause) -> bool {
        self.name(placement);
        self.kernel.adopt(placement.slot, clause).is_ok()
    }
}

impl<K: Rules> Verifier<K> {
    #[inline]
    pub(super) fn name(&mut self, placement: &Placement) {
        match self.ids.get_mut(placement.slot as usize) {
            Some(id) => *id = placement.id,
            None => self.ids.push(placement.id),
        }
    }

    /// Whether the kernel has accepted the empty clause.
    pub(crate) fn is_refuted(&self) -> bool {
        self.kernel.is_refuted()
    }

    /// The clause in `slot`; empty if there is none.
    pub(super) fn clause(&self, slot: u32) -> Vec<Lit> {
        to_literals(self.kernel.clause(slot))
    }

    /// Adds `lemma` if its `hints`, which are slots, show it to be redundant.
    #[inline]
    pub(crate) fn add(
        &mut self,
        placement: &Placement,
        lemma: Lemma<'_>,
        hints: &[i32],
    ) -> Result<(), Box<StepError>> {
        self.name(placement);
        let pivot = lemma.literals.get(..1).unwrap_or_default();
        let true_literals = if lemma.has_witness() { lemma.true_literals } else { pivot };
        let parts = [lemma.literals, true_literals, lemma.pairs].map(Lit::as_dimacs);
        let result = self.kernel.add_witnessed(placement.slot, parts, hints);
        result.map_err(|refusal| self.explain(refusal, placement, lemma.literals, hints))
    }

    #[inline]
    pub(crate) fn delete(&mut self, slot: u32) {
        self.kernel.delete(slot);
    }

    /// Each hint costs the kernel a branch that it cannot predict, and that waits for the clause. Asking
    /// for all the clauses beforehand lets their cache misses overlap.
    #[inline]
    pub(crate) fn prefetch(&self, hints: &[i32]) {
        for &hint in hints {
            let codes = self.kernel.clause_memory(hint as u32);
            pages::prefetch(codes, 0);
            pages::prefetch(codes, FOURTH_BLOCK);
        }
    }

    #[cold]
    fn explain(
        &self,
        refusal: Refusal,
        placement: &Placement,
        literals: &[Lit],
        hints: &[i32],
    ) -> Box<StepError> {
        let id = |slot: u32| self.ids[slot as usize];
        let clause = |slot: u32| self.clause(slot);
        let cause = match refusal {
            Refusal::AbsentHint { position } => {
                let absent = placement.absent.iter().find(|&&(at, _)| at == position);
                let hint = absent.map_or_else(|| id(hints[position] as u32), |&(_, id)| id);
                StepCause::AbsentHint { hint }
            }
            Refusal::HintNotUnit { position } => {
                let slot = hints[position] as u32;
                StepCause::HintNotUnit { hint: id(slot), clause: clause(slot) }
            }
            Refusal::NoConflict | Refusal::ProtectedVariable { .. } => StepCause::NoConflict,
            Refusal::Candidate { slot } if slot == placement.slot => {
                StepCause::Candidate { candidate: placement.id, clause: literals.to_vec() }
            }
            Refusal::Candidate { slot } => {
                StepCause::Candidate { candidate: id(slot), clause: clause(slot) }
            }
            Refusal::BadSlot | Refusal::TooLarge => StepCause::TooLarge,
            Refusal::NotOrdinary | Refusal::BadLiteral { .. } | Refusal::ClosedVariable { .. } => {
                unreachable!("a `Lit` is well formed, and inputs come only while they may")
            }
        };
        let assignment = to_literals(self.kernel.assignment());
        Box::new(StepError { id: placement.id, literals: literals.to_vec(), cause, assignment })
    }
}

fn to_literals(numbers: Vec<i32>) -> Vec<Lit> {
    numbers.into_iter().filter_map(Lit::new).collect()
}
