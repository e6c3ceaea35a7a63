//! Hinted steps, handed to the kernel one call at a time.

use qedsat_formats::{ClauseId, Formula, Hint, Lit};

use super::error::StepError;
use super::judge::{Judge, Lemma};
use super::slots::Slots;

/// Checks steps that name clauses by id, through the kernel.
///
/// Inputs have the ids 1, 2, ... by position. A lemma may take any id, and replaces the clause that
/// has it. Groups of hints may come in any order, and one that needs no hints may be left out. Once
/// the formula is refuted, every step passes.
#[derive(Debug)]
pub(crate) struct Replay {
    slots: Slots,
    judge: Judge,
    hints: Vec<i32>,
}

impl Replay {
    /// Starts from all clauses of `formula`.
    ///
    /// # Errors
    /// If they exceed the kernel's limits.
    pub(crate) fn new(formula: &Formula) -> Result<Replay, Box<StepError>> {
        let judge = Judge::new(formula)?;
        Ok(Replay { slots: Slots::new(formula.len()), judge, hints: Vec::new() })
    }

    /// Adds a lemma that is RUP, or RAT on its first literal.
    ///
    /// # Errors
    /// If the hints do not show that. Then `id` names no clause.
    pub(crate) fn add(
        &mut self,
        id: ClauseId,
        literals: &[Lit],
        hints: &[Hint],
    ) -> Result<(), Box<StepError>> {
        self.add_witnessed(id, literals, &[], &[], hints)
    }

    /// Adds a lemma that is RUP, or redundant by the substitution that makes `true_literals` true
    /// and maps the first literal of each of the `pairs` to the second.
    ///
    /// # Errors
    /// If the hints do not show that. Then `id` names no clause.
    pub(crate) fn add_witnessed(
        &mut self,
        id: ClauseId,
        literals: &[Lit],
        true_literals: &[Lit],
        pairs: &[Lit],
        hints: &[Hint],
    ) -> Result<(), Box<StepError>> {
        self.hints.clear();
        let placement = self.slots.place(id, hints, &mut self.hints);
        let lemma = Lemma::new(literals, true_literals, pairs);
        self.judge.add(&placement, lemma, &self.hints).inspect_err(|_| self.delete(id))
    }

    /// Deletes the clause `id`, if there is one.
    pub(crate) fn delete(&mut self, id: ClauseId) {
        self.judge.delete(self.slots.remove(id));
    }

    /// The number of lemmas that have needed their pivot or witness.
    pub(crate) fn witnessed(&self) -> u64 {
        self.judge.witnessed()
    }

    /// Whether the kernel has accepted the empty clause.
    pub(crate) fn is_refuted(&self) -> bool {
        self.judge.is_refuted()
    }
}
