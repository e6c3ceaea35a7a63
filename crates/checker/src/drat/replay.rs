//! The kernel's pass: the needed clauses go to it in order, each to be deleted after its last use.
//!
//! The inputs come from the formula itself, not from the checker's copy.

use std::iter::Peekable;
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;
use std::vec;

use qedsat_formats::{ClauseId, Formula};

use super::backward::{Derivations, Elaboration};
use super::export::Export;
use super::forward::Loaded;
use super::names::Names;
use super::proof::{ClauseIndex, Proof};
use crate::chunks::{Round, Steps};
use crate::crew::{self, Crew};
use crate::error::CheckError;
use crate::lrat::feeder::{Feeder, Halt};
use crate::lrat::steps::{Addition, Entry, SlotSteps};
use crate::monitor::Monitor;
use crate::refusal::{Cause, Refusal};
use crate::report::{Phase, Statistics};
use crate::slots::Placement;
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
    let mut slots = Slots { by_clause: vec![0; proof.first_lemma.get()], ..Slots::default() };
    let mut core = Vec::new();
    let is_needed = |id: ClauseId| {
        let input = ClauseIndex(id.0 as u32);
        derivations.marks.is_marked(input).then(|| (slots.place(input), core.push(id))).is_some()
    };
    let mut feeder = Feeder::new(Verifier::new(formula, is_needed, monitor.stop)?, crew, monitor);
    let mut refusal = None;
    for next in 1.. {
        slots.by_clause.resize(proof.end().get(), 0);
        let mut source = Source::new(&proof, &loaded.names, derivations, &mut slots);
        let feed = |round: &mut Round<_>| {
            monitor.report(Phase::Replaying, feeder.statistics.checked_lemmas, Some(total));
            feeder.feed(round)
        };
        let (gathered, halt) = match &mut export {
            // A sink must stay on the caller's thread.
            Some(export) => {
                export.ids().resize(proof.end().get(), 0);
                crew::in_turn(|round| source.fill(round, crew, Some(export)), feed)
            }
            None => crew.pipeline(|round| source.fill(round, crew, None), feed),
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
        proof.hand_down(&mut slots.by_clause);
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

/// The kernel's slot of each live clause. Freed slots are used again, which keeps its tables small.
#[derive(Default)]
struct Slots {
    by_clause: Vec<u32>,
    free: Vec<u32>,
    /// Those that steps of the round at hand empty.
    retired: Vec<u32>,
    largest: u32,
}

impl Slots {
    fn place(&mut self, clause: ClauseIndex) -> u32 {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.largest += 1;
            self.largest
        });
        self.by_clause[clause.get()] = slot;
        slot
    }

    fn retire(&mut self, clause: ClauseIndex) -> u32 {
        let slot = std::mem::take(&mut self.by_clause[clause.get()]);
        self.retired.push(slot);
        slot
    }

    #[inline]
    fn translate(&self, hint: i32) -> i32 {
        self.by_clause[hint.unsigned_abs() as usize] as i32 * hint.signum()
    }
}

/// The needed steps of one segment.
struct Source<'a> {
    proof: &'a Proof,
    names: &'a Names,
    derivations: Derivations<'a>,
    slots: &'a mut Slots,
    /// The lemmas still to come, marked or not.
    lemmas: Range<u32>,
    /// Each clause still to be deleted, after its last use.
    deletions: Peekable<vec::IntoIter<(ClauseIndex, ClauseIndex)>>,
}

impl<'a> Source<'a> {
    fn new(
        proof: &'a Proof,
        names: &'a Names,
        derivations: Derivations<'a>,
        slots: &'a mut Slots,
    ) -> Source<'a> {
        let deletions = derivations.marks.by_last_use(proof).into_iter().peekable();
        Source {
            proof,
            names,
            derivations,
            slots,
            lemmas: proof.first_lemma.0..proof.end().0,
            deletions,
        }
    }

    /// Fills `round`. Breaks at the end of the segment.
    fn fill(
        &mut self,
        round: &mut Round<SlotSteps>,
        crew: Crew<'_>,
        mut export: Option<&mut Export<'_, '_>>,
    ) -> ControlFlow<Result<(), CheckError>> {
        self.slots.free.append(&mut self.slots.retired);
        round.fill(crew, |chunk| self.fill_chunk(&mut chunk.steps, &mut export))
    }

    fn fill_chunk(
        &mut self,
        steps: &mut SlotSteps,
        export: &mut Option<&mut Export<'_, '_>>,
    ) -> ControlFlow<Result<(), CheckError>> {
        while !steps.is_full() {
            let marks = &self.derivations.marks;
            let next = self.lemmas.by_ref().map(ClauseIndex).find(|&lemma| marks.is_marked(lemma));
            let appended = (self.delete_before(next.unwrap_or(self.proof.end()), steps, export))
                .and_then(|()| next.map_or(Ok(()), |lemma| self.add(lemma, steps, export)));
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
        steps: &mut SlotSteps,
        export: &mut Option<&mut Export<'_, '_>>,
    ) -> Result<(), CheckError> {
        while let Some((_, clause)) = self.deletions.next_if(|&(last_use, _)| last_use < time) {
            steps.packed.hints.push(self.slots.retire(clause) as i32);
            export.as_mut().map_or(Ok(()), |export| export.delete(self.proof, clause))?;
        }
        steps.packed.push(Entry::Delete);
        Ok(())
    }

    /// Appends a lemma in the caller's literals. If it has a pivot, that comes first, and its witness is included.
    #[inline]
    fn add(
        &mut self,
        index: ClauseIndex,
        steps: &mut SlotSteps,
        export: &mut Option<&mut Export<'_, '_>>,
    ) -> Result<(), CheckError> {
        let derivation = self.derivations.of(index).map_err(CheckError::Spill)?;
        let (codes, start, mut true_literals) =
            (self.proof.clause(index), steps.packed.literals.len(), 0);
        steps.packed.literals.extend(self.names.literals(codes));
        if let Some(pivot) =
            derivation.pivot.and_then(|it| codes.iter().position(|&code| code == it))
        {
            steps.packed.literals.swap(start, start + pivot);
            if let Some(witness) = self.proof.witnesses.get(&index) {
                true_literals = witness.true_literals.len();
                steps.packed.literals.extend(self.names.literals(&witness.true_literals));
                steps.packed.literals.extend(self.names.literals(&witness.pairs));
            }
        }
        let placement =
            Placement { id: index.id(), slot: self.slots.place(index), absent: Vec::new() };
        steps.packed.hints.extend(derivation.hints.iter().map(|&hint| self.slots.translate(hint)));
        let addition = Addition { placement, position: None, length: codes.len(), true_literals };
        steps.add(addition, derivation.pivot.is_none() && !derivation.hints.is_empty());
        let lemma = Lemma::split(&steps.packed.literals[start..], codes.len(), true_literals);
        export.as_mut().map_or(Ok(()), |export| export.add(index, lemma, derivation.hints))
    }
}
