//! The backward pass over one segment: what its workers have in common, and what they bring back.

use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use super::Task;
use super::coverage::{self, Coverages};
use super::credit::Credit;
use super::hints::HintStack;
use super::prover::Failure;
use super::windows::Windows;
use super::worker::Worker;
use crate::drat::lanes::Window;
use crate::drat::marks::{Marks, WorkerId};
use crate::drat::memory::Memory;
use crate::drat::proof::{ClauseIndex, Proof};
use crate::drat::propagation::SharedClauses;
use crate::drat::scratch::Scratch;
use crate::error::CheckError;
use crate::report::Phase;

/// The lemmas, marked or not, that all workers together look through when each claims a batch. Long
/// batches stay in one cache, but a worker passes over lemmas that another has yet to mark.
const ALL_BATCHES: usize = 2048;
/// With many workers, a batch is still this long if the proof is.
const SHORTEST_BATCH: usize = 128;

/// What workers bring back.
#[derive(Default)]
pub(super) struct Results {
    /// By worker.
    pub(super) stacks: Vec<HintStack>,
    pub(super) coverages: Coverages,
    /// The earliest that they met.
    pub(super) failure: Option<Failure>,
    /// With `keep_going`, each lemma that failed, and for which candidate.
    pub(super) failed: Vec<(ClauseIndex, ClauseIndex)>,
    pub(super) ticks: u64,
    /// The lemmas whose hints are from lanes.
    pub(super) lane_lemmas: u64,
}

impl Results {
    /// Adds the results of the next worker.
    pub(super) fn merge(&mut self, mut next: Results) {
        self.ticks += next.ticks;
        self.lane_lemmas += next.lane_lemmas;
        self.stacks.append(&mut next.stacks);
        self.failed.append(&mut next.failed);
        self.coverages.extend(next.coverages);
        let failures = self.failure.take().into_iter().chain(next.failure);
        self.failure = failures.min_by_key(|failure| failure.lemma);
    }
}

/// What the workers of a backward pass have in common.
pub(super) struct Pass<'a> {
    pub(super) proof: &'a Proof,
    pub(super) marks: &'a Marks,
    pub(super) task: Task<'a>,
    pub(super) shared: Option<SharedClauses>,
    pub(super) windows: Windows,
    /// How many lemmas a worker looks through when it claims a batch.
    pub(super) batch: usize,
    pub(super) scratch: &'a Scratch,
    /// From the lemmas of the later segments to all lemmas.
    progress: Range<u64>,
    /// Set when one worker's end makes the others' work useless.
    abandoned: AtomicBool,
    /// The earliest lemma that a worker has reached.
    front: AtomicU32,
}

impl<'a> Pass<'a> {
    pub(super) fn new(
        proof: &'a Proof,
        marks: &'a Marks,
        task @ Task { threads, .. }: Task<'a>,
        scratch: &'a Scratch,
        progress: Range<u64>,
    ) -> Pass<'a> {
        let batch =
            (proof.lemmas().len() / (16 * threads)).min(SHORTEST_BATCH.max(ALL_BATCHES / threads));
        Pass {
            proof,
            marks,
            task,
            shared: (threads > Memory::MOST_COPIES).then(|| SharedClauses::new(proof)),
            windows: Windows::new(Window::all(proof).len(), threads),
            batch: if threads > 1 { batch } else { 0 },
            scratch,
            progress,
            abandoned: AtomicBool::new(false),
            front: AtomicU32::new(u32::MAX),
        }
    }

    /// Checks the lemmas that `worker` can claim, and again those of the `doubtful` ones that have
    /// gained candidates.
    pub(super) fn run(
        &self,
        worker: WorkerId,
        credit: &mut Credit,
        doubtful: &Coverages,
    ) -> Result<Results, CheckError> {
        let walk = || Worker::new(self, worker, credit, doubtful).walk();
        let walked = panic::catch_unwind(AssertUnwindSafe(walk));
        if !matches!(walked, Ok(Ok(_))) {
            self.abandon();
        }
        walked.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }

    /// Makes all workers end soon, with results of no use.
    pub(super) fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
    }

    /// Once all workers have ended, checks again the lemmas that gained candidates too late. One
    /// worker alone misses no mark, so a single further walk reaches the fixpoint.
    pub(super) fn settle(&self, all: &mut Results) -> Result<(), CheckError> {
        if let Some(stale) = coverage::last_stale(self.proof, self.marks, &all.coverages) {
            let mut doubtful = std::mem::take(&mut all.coverages);
            all.coverages = doubtful.split_off(&ClauseIndex(stale.0 + 1));
            let results =
                self.run(all.stacks.len() as WorkerId + 1, &mut Credit::default(), &doubtful)?;
            all.coverages.append(&mut doubtful);
            all.merge(results);
        }
        Ok(())
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.abandoned.load(Relaxed)
    }

    /// A worker has come to `lemma`.
    pub(super) fn report(&self, lemma: ClauseIndex) {
        const REPORT_INTERVAL: u32 = 1 << 10;
        if self.front.fetch_min(lemma.0, Relaxed) / REPORT_INTERVAL > lemma.0 / REPORT_INTERVAL {
            let done = self.progress.start + u64::from(self.proof.end().0 - lemma.0);
            self.task.monitor.report(Phase::Elaborating, done, Some(self.progress.end));
        }
    }
}

#[cfg(test)]
mod tests;
