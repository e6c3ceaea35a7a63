//! Hands hinted steps to the kernel: long runs of RUP steps as batches that a crew checks, and all others one by one.
//!
//! A batch is all or nothing. If anything about it is unusual, it is taken back and its steps go one by
//! one too. So verdicts, failing steps and counts do not depend on the threads.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use qedsat_formats::{Lit, Position};
use qedsat_kernel::Batcher;

use super::steps::{Addition, Entry, SlotSteps};
use crate::chunks::Round;
use crate::crew::Crew;
use crate::monitor::Monitor;
use crate::report::Statistics;
use crate::slots::ABSENT;
use crate::trusted::{Inspectors, Lemma, Run, StepError, Verifier};

/// A batch of fewer steps is not worth waking a thread for.
const SHORTEST_BATCH: usize = 256;
/// Staging a step, and getting it to another thread's cache, take as long as checking this many hints.
const HINTS_PER_STEP: usize = 12;
/// How many hints beyond those of the step at hand are prefetched.
const LEAD: usize = 16;

/// Why the kernel takes no more steps.
pub(crate) enum Halt {
    Refuted,
    Refused(Option<Position>, Box<StepError>),
    Stopped,
}

/// Some steps of one chunk.
struct Part<'a>(&'a SlotSteps, Range<usize>);

impl Part<'_> {
    fn steps(&self) -> impl Iterator<Item = (&Entry, &[Lit], &[i32])> {
        self.0.packed.steps(self.1.clone())
    }

    fn hints(&self) -> &[i32] {
        self.0.packed.hints_of(self.1.clone())
    }
}

pub(crate) struct Feeder<'a> {
    verifier: Verifier<Batcher>,
    crew: Crew<'a>,
    inspectors: Inspectors<'a>,
    /// The slots that the batch at hand empties.
    doomed: Vec<i32>,
    monitor: Monitor<'a>,
    pub(crate) statistics: Statistics,
}

impl<'a> Feeder<'a> {
    pub(crate) fn new(verifier: Verifier, crew: Crew<'a>, monitor: Monitor<'a>) -> Self {
        Feeder {
            verifier: verifier.into_batcher(),
            crew,
            inspectors: Inspectors::new(crew),
            doomed: Vec::new(),
            monitor,
            statistics: Statistics::default(),
        }
    }

    /// Whether the kernel has accepted the empty clause.
    pub(crate) fn is_refuted(&self) -> bool {
        self.verifier.is_refuted()
    }

    /// Hands over the steps of `round`, up to a refutation or a wrong one.
    pub(crate) fn feed(&mut self, round: &mut Round<SlotSteps>) -> ControlFlow<Halt> {
        let flow = self.in_batches(round.chunks().iter().map(|chunk| &chunk.steps));
        let Statistics { rat_lemmas, candidate_literals, .. } = &mut self.statistics;
        (*rat_lemmas, *candidate_literals) = self.verifier.work_on_witnesses();
        if self.is_refuted() { Break(Halt::Refuted) } else { flow }
    }

    fn in_batches<'s>(&mut self, chunks: impl Iterator<Item = &'s SlotSteps>) -> ControlFlow<Halt> {
        let mut batch = Vec::new();
        for steps in chunks {
            let mut start = 0;
            for &index in &steps.special {
                batch.push((0, Part(steps, start..index)));
                self.flush(&mut batch)?;
                start = index + 1;
                self.one_by_one(&Part(steps, index..start))?;
            }
            batch.push((0, Part(steps, start..steps.packed.len())));
        }
        self.flush(&mut batch)
    }

    /// Hands over the plain steps of `batch`, and empties it.
    fn flush(&mut self, batch: &mut Vec<(usize, Part<'_>)>) -> ControlFlow<Halt> {
        let steps: usize = batch.iter().map(|(_, part)| part.1.len()).sum();
        let hints: usize = batch.iter().map(|(_, part)| part.hints().len()).sum();
        let helpers = self.crew.size() - 1;
        let pays = steps >= SHORTEST_BATCH && helpers * hints >= HINTS_PER_STEP * steps;
        if !(pays && !self.is_refuted() && self.monitor.poll().is_ok() && self.side_by_side(batch))
        {
            batch.iter().try_for_each(|(_, part)| self.one_by_one(part))?;
        }
        batch.clear();
        Continue(())
    }

    /// Returns whether the kernel has accepted all of `batch`. If not, it has the clauses that it had.
    fn side_by_side(&mut self, batch: &mut [(usize, Part<'_>)]) -> bool {
        let (mut lemmas, mut hints) = (0, 0);
        self.doomed.clear();
        let is_staged = batch.iter_mut().all(|(first, part)| {
            *first = lemmas;
            part.steps().all(|(entry, literals, slots)| match entry {
                Entry::Add(Addition { placement, .. }) => {
                    (lemmas, hints) = (lemmas + 1, hints + slots.len());
                    self.verifier.stage(placement, literals)
                }
                Entry::Delete => {
                    self.doomed.extend_from_slice(slots);
                    true
                }
            })
        });
        if !is_staged {
            self.verifier.discard();
        }
        let holds = is_staged && self.verifier.settle(&self.inspectors, batch, inspect);
        if holds {
            self.statistics.lemmas += lemmas as u64;
            self.statistics.checked_lemmas += lemmas as u64;
            self.statistics.batched_lemmas += lemmas as u64;
            self.statistics.hints += hints as u64;
            delete(&mut self.verifier, &self.doomed, &mut self.statistics);
        }
        holds
    }

    fn one_by_one(&mut self, part: &Part<'_>) -> ControlFlow<Halt> {
        let Feeder { verifier, statistics, monitor, .. } = self;
        let mut ahead = Ahead::new(part);
        for (entry, literals, hints) in part.steps() {
            if verifier.is_refuted() {
                return Break(Halt::Refuted);
            }
            verifier.prefetch(ahead.pass(hints));
            let Entry::Add(Addition { placement, position, length, true_literals }) = entry else {
                delete(verifier, hints, statistics);
                continue;
            };
            if monitor.poll().is_err() {
                return Break(Halt::Stopped);
            }
            statistics.lemmas += 1;
            statistics.hints += hints.len() as u64;
            let lemma = Lemma::split(literals, *length, *true_literals);
            if let Err(error) = verifier.add(placement, lemma, hints) {
                return Break(Halt::Refused(*position, error));
            }
            statistics.checked_lemmas += 1;
        }
        Continue(())
    }
}

fn delete(verifier: &mut Verifier<Batcher>, slots: &[i32], statistics: &mut Statistics) {
    statistics.deletions += slots.len() as u64;
    statistics.absent_deletions += slots.iter().filter(|&&it| it as u32 == ABSENT).count() as u64;
    slots.iter().for_each(|&slot| verifier.delete(slot as u32));
}

/// Returns whether each lemma of `part` holds.
fn inspect(part: &Part<'_>, mut run: Run<'_>) -> bool {
    let mut ahead = Ahead::new(part);
    part.steps().all(|(entry, _, hints)| {
        run.prefetch(ahead.pass(hints));
        matches!(entry, Entry::Delete) || run.inspect(hints)
    })
}

/// Runs a little ahead of the steps, so that even those with few hints overlap their cache misses.
struct Ahead<'a> {
    /// The hints that have not been prefetched.
    rest: &'a [i32],
    lead: usize,
}

impl<'a> Ahead<'a> {
    fn new(part: &'a Part<'_>) -> Ahead<'a> {
        Ahead { rest: part.hints(), lead: LEAD }
    }

    /// The slots to prefetch before a step with these `hints`.
    #[inline]
    fn pass(&mut self, hints: &[i32]) -> &'a [i32] {
        let count = (hints.len() + std::mem::take(&mut self.lead)).min(self.rest.len());
        self.rest.split_off(..count).unwrap_or_default()
    }
}
