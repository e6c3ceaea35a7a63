//! The kernel's pass: the needed clauses go to it in order, each to be deleted after its last use.
//!
//! The inputs come from the formula itself, not from the checker's copy.

use std::iter::Peekable;
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;
use std::vec;

use qedsat_formats::{ClauseId, Formula, Hint};

use super::backward::{Derivations, Elaboration};
use super::export::Export;
use super::forward::Loaded;
use super::names::Names;
use super::proof::{ClauseIndex, Proof};
use crate::chunks::{Round, Steps};
use crate::crew::{self, Crew};
use crate::error::CheckError;
use crate::lrat::feeder::{Feeder, Halt};
use crate::lrat::steps::HintedSteps;
use crate::monitor::Monitor;
use crate::refusal::{Cause, Refusal};
use crate::report::{Phase, Statistics};
use crate::slots::Slots;
use crate::trusted::{Lemma, StepCause, Verifier};

/// What the kernel made of the hints.
pub(crate) enum Replayed {
    /// With the inputs that it was given.
    Refuted(Vec<ClauseId>),
    /// It accepted every lemma, and none was empty.
    Unrefuted,
    Refused(Box<Refusal>),
}

/// Has the kernel check the marked lemmas, and hands each step to `export` too.
pub(crate) fn replay(
    (formula, loaded): (&Formula, &Loaded),
    elaboration: &mut Elaboration,
    mut export: Option<&mut Export<'_, '_>>,
    statistics: &mut Statistics,
    (crew, monitor): (Crew<'_>, Monitor<'_>),
) -> Result<Replayed, CheckError> {
    let total = elaboration.needed_lemmas;
    let mut proof = loaded.segments.get(0, crew)?;
    let mut derivations = elaboration.next_segment().map_err(CheckError::Spill)?;
    if let Some(export) = &mut export {
        export.start(formula, &proof, &derivations.marks, monitor)?;
    }
    let (mut core, mut slots) = (Vec::new(), vec![0; proof.first_lemma.get()]);
    let is_needed = |id: ClauseId| {
        let is_needed = derivations.marks.is_marked(ClauseIndex(id.0 as u32));
        if is_needed {
            core.push(id);
            slots[id.0 as usize] = core.len() as u32;
        }
        is_needed
    };
    let verifier = Verifier::new(formula, is_needed, monitor.stop)?;
    let mut feeder = Feeder::new(verifier, Slots::dense(slots, core.len() as u32), crew, monitor);
    let mut refusal = None;
    for next in 1.. {
        feeder.slots.table().resize(proof.end().get(), 0);
        let mut source = Source::new(&proof, &loaded.names, derivations);
        let feed = |round: &mut Round<_>| {
            monitor.report(Phase::Replaying, feeder.statistics.checked_lemmas, Some(total));
            feeder.feed(round)
        };
        let (gathered, halt) = match &mut export {
            // A sink must stay on the caller's thread.
            Some(export) => {
                export.ids().resize(proof.end().get(), 0);
                let mut fill = |steps: &mut _| source.fill(steps, Some(export));
                crew::in_turn(
                    |round: &mut Round<_>| round.fill(crew, |it| fill(&mut it.steps)),
                    feed,
                )
            }
            None => {
                crew.pipeline(|round| round.fill(crew, |it| source.fill(&mut it.steps, None)), feed)
            }
        };
        gathered.break_value().transpose()?;
        match halt {
            Break(Halt::Stopped) => return Err(CheckError::Stopped),
            Break(Halt::Refused(_, error)) if error.cause == StepCause::TooLarge => {
                return Err(CheckError::TooLarge);
            }
            Break(Halt::Refused(_, error)) => {
                let cause = Cause::Internal(error.cause.to_string());
                refusal = Some(loaded.refuse(&proof, ClauseIndex(error.id.0 as u32), cause));
                break;
            }
            _ if next == loaded.segments.len() => break,
            _ => drop(source),
        }
        proof.hand_down(feeder.slots.table());
        export.iter_mut().for_each(|export| proof.hand_down(export.ids()));
        drop(proof);
        proof = loaded.segments.get(next, crew)?;
        derivations = elaboration.next_segment().map_err(CheckError::Spill)?;
    }
    let fed = &feeder.statistics;
    statistics.core_clauses = core.len() as u64;
    (statistics.checked_lemmas, statistics.batched_lemmas) =
        (fed.checked_lemmas, fed.batched_lemmas);
    statistics.rat_lemmas = fed.rat_lemmas;
    statistics.hints += fed.hints;
    statistics.candidate_literals += fed.candidate_literals;
    Ok(match refusal {
        Some(refusal) => Replayed::Refused(Box::new(refusal)),
        None if feeder.is_refuted() => Replayed::Refuted(core),
        None => Replayed::Unrefuted,
    })
}

/// The needed steps of one segment, as those of a hinted proof whose ids are the clauses' indices.
struct Source<'a> {
    proof: &'a Proof,
    names: &'a Names,
    derivations: Derivations<'a>,
    /// The lemmas still to come, marked or not.
    lemmas: Range<u32>,
    /// Each clause still to be deleted, after its last use.
    deletions: Peekable<vec::IntoIter<(ClauseIndex, ClauseIndex)>>,
}

impl<'a> Source<'a> {
    fn new(proof: &'a Proof, names: &'a Names, derivations: Derivations<'a>) -> Source<'a> {
        let deletions = derivations.marks.by_last_use(proof).into_iter().peekable();
        Source { proof, names, derivations, lemmas: proof.first_lemma.0..proof.end().0, deletions }
    }

    /// Fills `steps`. Breaks at the end of the segment.
    fn fill(
        &mut self,
        steps: &mut HintedSteps,
        mut export: Option<&mut Export<'_, '_>>,
    ) -> ControlFlow<Result<(), CheckError>> {
        while !steps.is_full() {
            let marks = &self.derivations.marks;
            let next = self.lemmas.by_ref().map(ClauseIndex).find(|&lemma| marks.is_marked(lemma));
            let appended =
                (self.delete_before(next.unwrap_or(self.proof.end()), steps, &mut export))
                    .and_then(|()| {
                        next.map_or(Ok(()), |lemma| self.add(lemma, steps, &mut export))
                    });
            if appended.is_err() || next.is_none_or(|lemma| self.proof.clause(lemma).is_empty()) {
                return Break(appended);
            }
        }
        Continue(())
    }

    #[inline]
    fn delete_before(
        &mut self,
        time: ClauseIndex,
        steps: &mut HintedSteps,
        export: &mut Option<&mut Export<'_, '_>>,
    ) -> Result<(), CheckError> {
        while let Some((_, clause)) = self.deletions.next_if(|&(last_use, _)| last_use < time) {
            steps.hints.push(Hint::antecedent(clause.id()));
            export.as_mut().map_or(Ok(()), |export| export.delete(self.proof, clause))?;
        }
        steps.delete(&[], None);
        Ok(())
    }

    /// Appends a lemma in the caller's literals. If it has a pivot, that comes first, and its witness is included.
    #[inline]
    fn add(
        &mut self,
        index: ClauseIndex,
        steps: &mut HintedSteps,
        export: &mut Option<&mut Export<'_, '_>>,
    ) -> Result<(), CheckError> {
        let derivation = self.derivations.of(index).map_err(CheckError::Spill)?;
        let (codes, start, mut true_literals) = (self.proof.clause(index), steps.literals.len(), 0);
        steps.literals.extend(self.names.literals(codes));
        if let Some(pivot) =
            derivation.pivot.and_then(|it| codes.iter().position(|&code| code == it))
        {
            steps.literals.swap(start, start + pivot);
            if let Some(witness) = self.proof.witnesses.get(&index) {
                true_literals = witness.true_literals.len();
                steps.literals.extend(self.names.literals(&witness.true_literals));
                steps.literals.extend(self.names.literals(&witness.pairs));
            }
        }
        steps.hints.extend(derivation.hints.iter().map(|&hint| Hint(hint.into())));
        steps.add((index.id(), None), [codes.len(), true_literals], derivation.pivot.is_none());
        let lemma = Lemma::split(&steps.literals[start..], codes.len(), true_literals);
        export.as_mut().map_or(Ok(()), |export| export.add(index, lemma, derivation.hints))
    }
}
