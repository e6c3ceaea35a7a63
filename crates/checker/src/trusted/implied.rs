//! Checks a solver that is called many times, through the kernel's implied mode.
//!
//! The kernel runs on the solver's thread, so that a short call waits for no other. Invariant: its
//! inputs are the clauses given to [`Implied::add_input`] and [`Voucher::vouch_for`], neither of which the
//! solver's sink can reach.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use qedsat_formats::{ClauseId, Hint, Lit, Model, ProofSink};

use super::calls::{CallVerifier, ImpliedError};

/// The caller's end of a kernel that follows an incremental solver.
#[derive(Debug)]
pub struct Implied(Arc<Mutex<Steps>>);

/// The solver's end of an [`Implied`]. A step that the kernel refuses fails at once.
#[derive(Debug)]
pub struct ImpliedSink(Arc<Mutex<Steps>>);

/// A propagator's end of an [`Implied`], through which inputs come during a call.
#[derive(Debug)]
pub struct Voucher(Arc<Mutex<Steps>>);

#[derive(Clone, Debug)]
struct Steps {
    verifier: CallVerifier,
    /// The id of the last lemma.
    latest: ClauseId,
    refusal: Option<ImpliedError>,
    /// A propagator's clause, until the solver gives it an id.
    vouched: Option<Vec<Lit>>,
    trusted: u64,
}

impl Implied {
    /// A kernel without clauses, for a caller whose variables go up to `last_variable`.
    pub fn new(last_variable: u32) -> (Implied, ImpliedSink) {
        let verifier = CallVerifier::new(last_variable);
        Implied::of(Steps {
            verifier,
            latest: ClauseId(0),
            refusal: None,
            vouched: None,
            trusted: 0,
        })
    }

    /// A kernel with the same clauses, for a copy of the solver.
    pub fn copy(&self) -> (Implied, ImpliedSink) {
        Implied::of(lock(&self.0).clone())
    }

    fn of(steps: Steps) -> (Implied, ImpliedSink) {
        let steps = Arc::new(Mutex::new(steps));
        (Implied(Arc::clone(&steps)), ImpliedSink(steps))
    }

    /// The end for a propagator.
    pub fn voucher(&self) -> Voucher {
        Voucher(Arc::clone(&self.0))
    }

    /// How many inputs have come through a [`Voucher`].
    pub fn trusted_clauses(&self) -> u64 {
        lock(&self.0).trusted
    }

    /// Adds a clause of the caller's, which the solver will cite as `id`.
    ///
    /// # Errors
    /// If it holds a variable of the solver's, or the kernel is full.
    pub fn add_input(&mut self, id: ClauseId, clause: &[Lit]) -> Result<(), ImpliedError> {
        let mut steps = lock(&self.0);
        steps.vouched = None;
        steps.verifier.add_input(id, clause)
    }

    /// Checks that the kernel has refused none of the solver's steps.
    ///
    /// # Errors
    /// The first that it has refused.
    pub fn check_steps(&self) -> Result<(), ImpliedError> {
        lock(&self.0).refusal.clone().map_or(Ok(()), Err)
    }

    /// Checks that `model` satisfies every clause so far, and `assumptions`, in a pass over all of them.
    ///
    /// # Errors
    /// If not.
    pub fn check_model(&self, model: &Model, assumptions: &[Lit]) -> Result<(), ImpliedError> {
        lock(&self.0).verifier.check_model(model, assumptions)
    }

    /// Whether [`Implied::check_changes`] suits the variables up to `last`. Its memory follows that number.
    pub fn can_follow(&self, last: u32) -> bool {
        lock(&self.0).verifier.can_follow(last)
    }

    /// As [`Implied::check_model`], for the assignment that the `changes` of all calls so far make, the
    /// later prevailing. It looks only at new clauses, and at those that a change may have made false.
    ///
    /// # Errors
    /// If it does not satisfy a clause or an assumption.
    pub fn check_changes(
        &mut self,
        changes: &[Lit],
        assumptions: &[Lit],
    ) -> Result<(), ImpliedError> {
        lock(&self.0).verifier.check_changes(changes, assumptions)
    }

    /// Checks that `failed` are among `assumptions`, and that the clauses so far have no model in
    /// which they all hold. The latest lemma must show that, and is deleted.
    ///
    /// # Errors
    /// If not.
    pub fn check_failure(&self, failed: &[Lit], assumptions: &[Lit]) -> Result<(), ImpliedError> {
        let Steps { verifier, latest, .. } = &mut *lock(&self.0);
        verifier.check_failure((failed, assumptions), *latest, &[Hint::antecedent(*latest)])
    }
}

impl Voucher {
    /// Lets the solver [cite](ImpliedSink::cite_vouched) `clause` as its next input.
    pub fn vouch_for(&self, clause: Vec<Lit>) {
        lock(&self.0).vouched = Some(clause);
    }
}

impl ImpliedSink {
    /// Makes the clause that was last vouched for, if there is one, an input under `id`.
    ///
    /// # Errors
    /// If the kernel refuses it.
    pub fn cite_vouched(&mut self, id: ClauseId) -> io::Result<()> {
        let mut steps = lock(&self.0);
        let Some(clause) = steps.vouched.take() else { return Ok(()) };
        steps.trusted += 1;
        steps.verifier.add_input(id, &clause).map_err(|refusal| steps.refuse(refusal))
    }
}

impl Steps {
    fn refuse(&mut self, refusal: ImpliedError) -> io::Error {
        self.refusal.get_or_insert(refusal);
        io::Error::other("the kernel refused a step")
    }
}

impl ProofSink for ImpliedSink {
    fn wants_hints(&self) -> bool {
        true
    }

    fn wants_deleted_literals(&self) -> bool {
        false
    }

    fn add(&mut self, id: ClauseId, literals: &[Lit], hints: &[Hint]) -> io::Result<()> {
        let mut steps = lock(&self.0);
        steps.latest = id;
        let added = steps.verifier.add_lemma(id, literals, hints);
        added.map_err(|refusal| steps.refuse(ImpliedError::Step(refusal)))
    }

    fn delete(&mut self, id: ClauseId, _: &[Lit]) -> io::Result<()> {
        lock(&self.0).verifier.delete(id);
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The kernel is sound whatever a panic has left of the tables around it.
fn lock(steps: &Mutex<Steps>) -> MutexGuard<'_, Steps> {
    steps.lock().unwrap_or_else(PoisonError::into_inner)
}
