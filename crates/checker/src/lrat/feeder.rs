//! Hands hinted steps to the kernel: long runs of RUP steps as batches that a crew checks, and all others one by one.
//!
//! A batch is all or nothing. If anything about it is unusual, it is taken back and its steps go one by
//! one too. So verdicts, messages and counts do not depend on the threads.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use qedsat_formats::{ClauseId, Hint, Lit, Position};
use qedsat_kernel::Batcher;

use super::steps::{Action, Entry, HintedSteps};
use crate::chunks::Round;
use crate::crew::{Crew, PerThread};
use crate::monitor::Monitor;
use crate::refusal::Deletion;
use crate::report::Statistics;
use crate::slots::{ABSENT, Slots};
use crate::trusted::{Inspectors, Lemma, Run, StepError, Verifier};

/// A batch of fewer steps is not worth waking a thread for.
const SHORTEST_BATCH: usize = 256;

/// Why the kernel takes no more steps.
pub(crate) enum Halt {
    Refuted,
    Refused(Option<Position>, Box<StepError>),
    Stopped,
}

/// Some steps of one chunk.
struct Part<'a>(&'a HintedSteps, Range<usize>);

impl Part<'_> {
    fn steps(&self) -> impl Iterator<Item = (&Entry, &[Lit], &[Hint])> {
        self.0.steps(self.1.clone())
    }

    /// Those of each lemma.
    fn hints(&self) -> impl Iterator<Item = &[Hint]> {
        let lemmas = self.steps().filter(|(entry, ..)| !matches!(entry.action, Action::Delete));
        lemmas.map(|(.., hints)| hints)
    }
}

pub(crate) struct Feeder<'a> {
    verifier: Verifier<Batcher>,
    pub(crate) slots: Slots,
    crew: Crew<'a>,
    inspectors: Inspectors<'a>,
    /// The hints of the step at hand, as slots.
    translated: PerThread<Vec<i32>>,
    /// The lemmas of the batch at hand, and the clauses that it deletes.
    staged: Vec<ClauseId>,
    doomed: Vec<ClauseId>,
    monitor: Monitor<'a>,
    pub(crate) statistics: Statistics,
    /// The first few deletions that named no clause.
    pub(crate) absent_deletions: Vec<Deletion>,
}

impl<'a> Feeder<'a> {
    pub(crate) fn new(
        verifier: Verifier,
        slots: Slots,
        crew: Crew<'a>,
        monitor: Monitor<'a>,
    ) -> Self {
        Feeder {
            verifier: verifier.into_batcher(),
            slots,
            crew,
            inspectors: Inspectors::new(crew),
            translated: PerThread::new(crew, Vec::new),
            staged: Vec::new(),
            doomed: Vec::new(),
            monitor,
            statistics: Statistics::default(),
            absent_deletions: Vec::new(),
        }
    }

    /// Whether the kernel has accepted the empty clause.
    pub(crate) fn is_refuted(&self) -> bool {
        self.verifier.is_refuted()
    }

    /// Hands over the steps of `round`, up to a refutation or a wrong one.
    pub(crate) fn feed(&mut self, round: &mut Round<HintedSteps>) -> ControlFlow<Halt> {
        let mut chunks = round.chunks().iter().map(|chunk| &chunk.steps);
        let flow = match self.crew.size() {
            1 => chunks.try_for_each(|steps| self.one_by_one(&Part(steps, 0..steps.len()))),
            _ => self.in_batches(chunks),
        };
        let Statistics { rat_lemmas, candidate_literals, .. } = &mut self.statistics;
        (*rat_lemmas, *candidate_literals) = self.verifier.work_on_witnesses();
        if self.is_refuted() { Break(Halt::Refuted) } else { flow }
    }

    fn in_batches<'s>(
        &mut self,
        chunks: impl Iterator<Item = &'s HintedSteps>,
    ) -> ControlFlow<Halt> {
        let mut batch = Vec::new();
        for steps in chunks {
            let mut start = 0;
            for (index, (entry, ..)) in steps.steps(0..steps.len()).enumerate() {
                if !entry.is_plain {
                    batch.push((0, Part(steps, start..index)));
                    self.flush(&mut batch)?;
                    start = index + 1;
                    self.one_by_one(&Part(steps, index..start))?;
                }
            }
            batch.push((0, Part(steps, start..steps.len())));
        }
        self.flush(&mut batch)
    }

    /// Hands over the plain steps of `batch`, and empties it.
    fn flush(&mut self, batch: &mut Vec<(usize, Part<'_>)>) -> ControlFlow<Halt> {
        let steps: usize = batch.iter().map(|(_, part)| part.1.len()).sum();
        let may_batch =
            steps >= SHORTEST_BATCH && !self.is_refuted() && self.monitor.poll().is_ok();
        if !(may_batch && self.side_by_side(batch)) {
            batch.iter().try_for_each(|(_, part)| self.one_by_one(part))?;
        }
        batch.clear();
        Continue(())
    }

    /// Returns whether the kernel has accepted all of `batch`. If not, nothing has changed.
    fn side_by_side(&mut self, batch: &mut [(usize, Part<'_>)]) -> bool {
        let mut hint_count = 0;
        let is_staged = batch.iter_mut().all(|(first, part)| {
            *first = self.staged.len();
            part.steps().all(|step| self.stage(step, &mut hint_count))
        });
        let Feeder { verifier, slots, translated, staged, doomed, statistics, .. } = self;
        let inspect = |first: usize, part: &Part<'_>, run: Run<'_>| {
            let translated = &mut *translated.get();
            // Looking up all hints at once lets the cache misses overlap.
            translated.clear();
            (part.hints().zip(first as u32..))
                .all(|(it, index)| slots.translate(it, index, translated))
                && run.inspect(translated, part.hints().map(<[_]>::len))
        };
        let holds = is_staged && verifier.settle(&self.inspectors, batch, inspect);
        doomed.iter().for_each(|&id| slots.spare(id));
        if holds {
            statistics.lemmas += staged.len() as u64;
            statistics.checked_lemmas += staged.len() as u64;
            statistics.batched_lemmas += staged.len() as u64;
            statistics.deletions += doomed.len() as u64;
            statistics.hints += hint_count;
        } else {
            verifier.discard();
        }
        let gone = if holds { &*doomed } else { &*staged };
        gone.iter().for_each(|&id| verifier.delete(slots.remove(id)));
        staged.clear();
        doomed.clear();
        holds
    }

    /// Returns whether the step can be part of a batch.
    #[inline]
    fn stage(
        &mut self,
        (entry, literals, hints): (&Entry, &[Lit], &[Hint]),
        count: &mut u64,
    ) -> bool {
        let Action::Add { id, .. } = entry.action else {
            return hints.iter().map(|hint| ClauseId(hint.0 as u64)).all(|id| {
                self.doomed.push(id);
                self.slots.doom(id, self.staged.len() as u32)
            });
        };
        let Some(placement) = self.slots.place_new(id) else { return false };
        self.staged.push(id);
        *count += hints.len() as u64;
        self.verifier.stage(&placement, literals)
    }

    fn one_by_one(&mut self, part: &Part<'_>) -> ControlFlow<Halt> {
        let Feeder { verifier, slots, statistics, absent_deletions, .. } = self;
        let translated = &mut *self.translated.get();
        for (&Entry { action, position, .. }, literals, hints) in part.steps() {
            if verifier.is_refuted() {
                return Break(Halt::Refuted);
            }
            let Action::Add { id, length, true_literals } = action else {
                statistics.deletions += hints.len() as u64;
                for id in hints.iter().map(|hint| ClauseId(hint.0 as u64)) {
                    match slots.remove(id) {
                        ABSENT if absent_deletions.len() < Deletion::MOST_LISTED => {
                            statistics.absent_deletions += 1;
                            absent_deletions.extend(position.map(|at| Deletion::of_id(at, id)));
                        }
                        ABSENT => statistics.absent_deletions += 1,
                        slot => verifier.delete(slot),
                    }
                }
                continue;
            };
            if self.monitor.poll().is_err() {
                return Break(Halt::Stopped);
            }
            translated.clear();
            let placement = slots.place(id, hints, translated);
            verifier.prefetch(translated);
            statistics.lemmas += 1;
            statistics.hints += hints.len() as u64;
            let lemma = Lemma::split(literals, length, true_literals);
            if let Err(error) = verifier.add(&placement, lemma, translated) {
                return Break(Halt::Refused(position, error));
            }
            statistics.checked_lemmas += 1;
        }
        Continue(())
    }
}
