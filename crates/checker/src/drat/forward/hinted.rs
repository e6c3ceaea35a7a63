//! A proof with hints in the forward pass. It is held to its own hints as it is read, so that asking for
//! outputs changes no verdict.

use std::ops::ControlFlow::{self, Break, Continue};

use qedsat_formats::{Formula, ProofReader, Step};

use super::batch::Batch;
use crate::chunks::{Append, Steps};
use crate::error::CheckError;
use crate::lrat::failure;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::refusal::{Cause, Refusal};
use crate::reproduction::Reproduction;
use crate::trusted::{Lemma, VerifierById};

/// What is known of a proof that the kernel has checked by its own hints.
#[derive(Clone, Default)]
pub(crate) struct Hinted {
    /// The lemmas that were not RUP by them.
    pub(crate) rat_lemmas: u64,
    pub(crate) later_refusals: Vec<Refusal>,
    pub(crate) reproduction: Option<Reproduction>,
}

/// At the end of a proof, whether it is refused as it stands.
pub(super) type Ending = Result<Option<Refusal>, CheckError>;

pub(super) struct HintedReader<'m> {
    verifier: VerifierById,
    options: Options,
    monitor: Monitor<'m>,
    reproduction: Option<Reproduction>,
}

impl<'m> HintedReader<'m> {
    pub(super) fn new(
        formula: &Formula,
        options: Options,
        monitor: Monitor<'m>,
    ) -> Result<Self, CheckError> {
        let mut verifier = VerifierById::new(formula, monitor.stop)?;
        // With the slots of a check that has no outputs, the same candidate is the first to fail.
        verifier.recycle_rarely(true);
        Ok(HintedReader { verifier, options, monitor, reproduction: None })
    }

    /// Fills `batch` with steps that the kernel has accepted.
    pub(super) fn fill(
        &mut self,
        reader: &mut ProofReader<'_>,
        batch: &mut Batch,
    ) -> ControlFlow<Ending> {
        self.monitor.report_reading();
        while !batch.is_full() {
            if self.verifier.is_refuted() || self.monitor.poll().is_err() {
                return Break(self.monitor.poll().map(|()| None));
            }
            let (step, position) = match reader.next_step_at() {
                Ok(Some(next)) => next,
                Ok(None) => {
                    let cause = Cause::NoRefutation { all_steps_valid: true };
                    return Break(Ok(Some(Refusal::new(cause))));
                }
                Err(error) => return Break(Refusal::of_read(error).map(Some)),
            };
            match step {
                Step::DeleteIds(ids) => ids.iter().for_each(|&id| self.verifier.delete(id)),
                Step::Add(given) => {
                    let (true_literals, pairs) = (given.witness, given.substitution);
                    let lemma = Lemma { literals: given.literals, true_literals, pairs };
                    if let Err(error) = self.verifier.add(given.id, lemma, given.hints) {
                        let refusal = Refusal::of_step(Some(position), *error);
                        if let (Ok(refusal), true) = (&refusal, self.options.shrink_failure) {
                            self.reproduction = failure::reproduce(&self.verifier, given, refusal);
                        }
                        return Break(refusal.map(Some));
                    }
                }
                _ => {}
            }
            batch.append(step, position);
        }
        Continue(())
    }

    /// If there is a `refusal` and the check is to keep going, it reads on.
    pub(super) fn finish(
        mut self,
        reader: &mut ProofReader<'_>,
        refusal: Option<&Refusal>,
    ) -> Result<Hinted, CheckError> {
        self.verifier.recycle_rarely(false);
        let rat_lemmas = self.verifier.witnessed();
        let later_refusals = match refusal.filter(|_| self.options.keep_going) {
            Some(first) => {
                failure::later_refusals(&mut self.verifier, first, reader, self.monitor)?
            }
            None => Vec::new(),
        };
        Ok(Hinted { rat_lemmas, later_refusals, reproduction: self.reproduction })
    }
}
