//! The proof log: it numbers clauses, translates their literals, and sends events to the sink.
//!
//! Invariant: every clause of the store and every root unit is live in the proof. Ids follow the
//! input's without gaps. Unit clauses are never deleted.

use qedsat_formats::{self as file, ClauseId, ClauseIds, Conclusion, EventSink, Hint};
use qedsat_formats::{Lemma, ProofEvent};

use super::dsr::Dialect;
use super::hints::Scratch;
use super::parities::Step;
use super::witness::Unstored;
use super::{Because, ClauseRef, Fault, Store};
use crate::base::{Lit, Table, Var};

pub(crate) type Sink = Box<dyn EventSink + Send>;

#[derive(Default)]
pub(super) struct Proof {
    /// None when no proof is wanted, and after the sink has failed.
    pub(super) sink: Option<Sink>,
    pub(super) hinted: bool,
    pub(super) deletes_literals: bool,
    has_interactions: bool,
    pub(super) ids: ClauseIds,
    /// The empty clause, or else the last clause of failed assumptions.
    pub(super) conclusion: ClauseId,
    /// The unit clause of each fixed variable. Empty unless the proof has hints.
    pub(super) units: Table<Var, ClauseId>,
    literals: Vec<file::Lit>,
    pub(super) hints: Vec<Hint>,
    pub(super) scratch: Scratch,
    pub(super) unstored: Unstored,
    pub(super) unstored_step: Step,
    pub(super) dialect: Dialect,
}

impl Proof {
    pub(super) fn new(sink: Option<Sink>, last_id: u64) -> Proof {
        Proof {
            hinted: sink.as_ref().is_some_and(|sink| sink.wants_hints()),
            deletes_literals: sink.as_ref().is_some_and(|sink| sink.wants_deleted_literals()),
            has_interactions: sink.as_ref().is_some_and(|sink| sink.wants_interactions()),
            ids: ClauseIds::after(last_id),
            sink,
            ..Proof::default()
        }
    }

    pub(super) fn is_written(&self) -> bool {
        self.sink.is_some()
    }

    pub(super) fn grow(&mut self, variables: usize) {
        if self.hinted {
            self.units.grow(variables, ClauseId::default());
        }
    }

    pub(super) fn set_unit(&mut self, var: Var, id: ClauseId) {
        if self.hinted {
            self.units[var] = id;
        }
    }

    pub(super) fn unit_of(&self, var: Var) -> ClauseId {
        if self.hinted { self.units[var] } else { ClauseId::default() }
    }
}

impl Store {
    /// Whether the chains of `Because::Chain` are read. If not, they may be left empty.
    #[inline]
    pub(crate) fn wants_chains(&self) -> bool {
        self.proof.hinted
    }

    #[inline]
    pub(super) fn log(&mut self, lemma: &[Lit], because: Because) -> ClauseId {
        if self.proof.is_written() { self.write_lemma(lemma, because) } else { ClauseId::default() }
    }

    fn write_lemma(&mut self, lemma: &[Lit], because: Because) -> ClauseId {
        if let Because::Cases(premises) = because {
            return self.log_by_cases(lemma, premises);
        }
        if let Because::Parity(row) = because {
            self.prove_parity(row);
        }
        if self.proof.hinted {
            self.find_hints(lemma, because);
        }
        let first = self.first_to_write(lemma, because);
        let Store { proof, names, fault, .. } = self;
        let id = proof.ids.allocate();
        proof.literals.clear();
        proof.literals.extend(lemma.iter().map(|&lit| names.external(lit)));
        if first > 0 {
            proof.literals.swap(0, first);
        }
        let lemma =
            Lemma { id, literals: &proof.literals, hints: &proof.hints, ..Lemma::default() };
        if let Because::Witness(witness) = because {
            let [witness, substitution] = &witness.external(names);
            let lemma = Lemma { witness, substitution, ..lemma };
            send(&mut proof.sink, fault, &ProofEvent::Lemma(lemma));
        } else {
            send(&mut proof.sink, fault, &ProofEvent::Lemma(lemma));
        }
        id
    }

    #[inline]
    pub(super) fn log_deletion(&mut self, clause: ClauseRef) {
        if self.proof.is_written() && !self.withholds_deletion(clause) {
            let with_literals = self.proof.deletes_literals;
            self.log_change(clause, with_literals, |id, literals| ProofEvent::Delete {
                id,
                literals,
            });
        }
    }

    pub(super) fn log_weakening(&mut self, clause: ClauseRef) {
        if self.logs_interactions() {
            self.log_change(clause, true, |id, literals| ProofEvent::Weaken { id, literals });
        }
    }

    pub(super) fn log_restoration(&mut self, clause: ClauseRef) {
        if self.logs_interactions() {
            self.log_change(clause, true, |id, literals| ProofEvent::Restore { id, literals });
        }
    }

    #[inline]
    fn log_change(
        &mut self,
        clause: ClauseRef,
        with_literals: bool,
        event: impl FnOnce(ClauseId, &[file::Lit]) -> ProofEvent,
    ) {
        let Store { proof, names, arena, fault, .. } = self;
        proof.literals.clear();
        if with_literals {
            proof.literals.extend(arena.literals(clause).iter().map(|&lit| names.external(lit)));
        }
        send(&mut proof.sink, fault, &event(arena.id(clause), &proof.literals));
    }

    /// Deletes an input that has no place in the arena.
    pub(super) fn log_input_deletion(&mut self, id: ClauseId, literals: &[file::Lit]) {
        self.log_event(&ProofEvent::Delete { id, literals });
    }

    #[inline]
    pub(super) fn log_event(&mut self, event: &ProofEvent) {
        send(&mut self.proof.sink, &mut self.fault, event);
    }

    /// Whether the sink takes more than lemmas and deletions.
    #[inline]
    pub(crate) fn logs_interactions(&self) -> bool {
        self.proof.has_interactions && self.proof.is_written()
    }

    /// Logs an input, a query or a conclusion.
    #[inline]
    pub(crate) fn log_interaction(&mut self, event: ProofEvent) {
        if self.proof.has_interactions {
            self.log_event(&event);
        }
    }

    /// The conclusion of a query whose `failed` assumptions have just been refuted.
    pub(crate) fn conclusion_of<'a>(&self, failed: &'a [file::Lit]) -> Conclusion<'a> {
        Conclusion::Unsatisfiable { failed, lemma: self.proof.conclusion }
    }

    /// The id of the next clause that the proof gains.
    pub(crate) fn next_id(&self) -> ClauseId {
        self.proof.ids.peek()
    }

    pub(crate) fn has_fault(&self) -> bool {
        self.fault.is_some()
    }

    /// Reports the first fault, and stays at fault.
    pub(crate) fn check_for_fault(&mut self) -> Result<(), Fault> {
        let echo = match &self.fault {
            None => return Ok(()),
            Some(Fault::Proof(error)) => Fault::Proof(error.kind().into()),
            Some(Fault::TooLarge) => Fault::TooLarge,
            Some(Fault::Thread(error)) => Fault::Thread(error.kind().into()),
            Some(Fault::Propagator(why)) => Fault::Propagator(why.clone()),
        };
        self.fault.replace(echo).map_or(Ok(()), Err)
    }

    /// Ends the proof, and reports the first fault of the run.
    pub(crate) fn finish(&mut self) -> Result<(), Fault> {
        self.end_proof();
        self.fault.take().map_or(Ok(()), Err)
    }

    pub(crate) fn end_proof(&mut self) {
        if let Some(Err(error)) = self.proof.sink.take().map(|mut sink| sink.finish()) {
            self.fault.get_or_insert(Fault::Proof(error));
        }
    }
}

/// A sink that fails is dropped, and its error becomes the store's fault.
#[inline]
fn send(sink: &mut Option<Sink>, fault: &mut Option<Fault>, event: &ProofEvent) {
    if let Some(Err(error)) = sink.as_mut().map(|sink| sink.event(event)) {
        *sink = None;
        fault.get_or_insert(Fault::Proof(error));
    }
}
