//! One worker's walk from the end of the proof to its start.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use super::coverage::Coverages;
use super::hints::{Budget, Derivation, HintStack};
use super::marks::{Marks, WorkerId};
use super::prover::{Failure, Outcome, Prover};
use crate::monitor::Monitor;
use crate::proof::{ClauseIndex, Proof};
use crate::{CheckError, Phase};

/// The most lemmas, marked or not, that a worker looks through when it claims a batch.
const MAX_BATCH: usize = 128;
/// The words of hints that stay in memory however small the proof is.
const MIN_HINT_BUDGET: usize = 1 << 22;

/// What workers bring back.
#[derive(Default)]
pub(super) struct Harvest {
    /// By worker.
    pub(super) stacks: Vec<HintStack>,
    pub(super) coverages: Coverages,
    /// The earliest that they met.
    pub(super) failure: Option<Failure>,
}

impl Harvest {
    /// Adds the harvest of the next worker.
    pub(super) fn merge(&mut self, mut next: Harvest) {
        self.stacks.append(&mut next.stacks);
        self.coverages.extend(next.coverages);
        let failures = self.failure.take().into_iter().chain(next.failure);
        self.failure = failures.min_by_key(|failure| failure.lemma);
    }
}

/// What the workers of a backward pass have in common.
pub(super) struct Pass<'a> {
    proof: &'a Proof,
    marks: &'a Marks,
    monitor: Monitor<'a>,
    /// Whether to go on after a failure, to find the earliest.
    all_steps: bool,
    is_shared: bool,
    batch: usize,
    budget: Budget,
    /// Set when one worker's end makes the others' work useless.
    abandoned: AtomicBool,
    /// The earliest lemma that a worker has reached.
    front: AtomicU32,
}

impl<'a> Pass<'a> {
    pub(super) fn new(
        proof: &'a Proof,
        marks: &'a Marks,
        all_steps: bool,
        threads: usize,
        monitor: Monitor<'a>,
    ) -> Pass<'a> {
        Pass {
            proof,
            marks,
            monitor,
            all_steps,
            is_shared: threads > 1,
            batch: (proof.lemmas().len() / (16 * threads)).min(MAX_BATCH),
            budget: Budget::new((proof.size() / 4).max(MIN_HINT_BUDGET)),
            abandoned: AtomicBool::new(false),
            front: AtomicU32::new(u32::MAX),
        }
    }

    /// Checks the lemmas that `worker` can claim, and again those of the `doubtful` ones that have
    /// gained candidates.
    pub(super) fn run(
        &self,
        worker: WorkerId,
        doubtful: &Coverages,
    ) -> Result<Harvest, CheckError> {
        self.walk(worker, doubtful).inspect_err(|_| self.abandoned.store(true, Relaxed))
    }

    fn walk(&self, worker: WorkerId, doubtful: &Coverages) -> Result<Harvest, CheckError> {
        let mut prover = Prover::new(self.proof, self.marks);
        let (mut stack, mut harvest) = (HintStack::default(), Harvest::default());
        let mut claimed = VecDeque::new();
        let mut doubtful = doubtful.iter().rev().peekable();
        for lemma in self.proof.lemmas().rev() {
            if let Some((_, coverage)) = doubtful.next_if(|&(&next, _)| next == lemma)
                && !prover.is_covered(lemma, coverage)?
            {
                self.marks.release(lemma);
            }
            if claimed.pop_front_if(|next| *next == lemma).is_none() {
                if !self.marks.claim(lemma, worker) {
                    continue;
                }
                if claimed.is_empty() {
                    self.claim_batch(worker, lemma, &mut claimed);
                    if self.is_shared {
                        prover.exchange_news()?;
                    }
                }
            }
            self.monitor.poll()?;
            if self.abandoned.load(Relaxed) {
                break;
            }
            let pivot = match prover.prove(lemma)? {
                Outcome::Implied => None,
                Outcome::Redundant(pivot, coverage) => {
                    harvest.coverages.insert(lemma, coverage);
                    Some(pivot)
                }
                Outcome::Failed(candidate) => {
                    harvest.failure = Some(prover.failure(lemma, candidate));
                    self.abandoned.fetch_or(!self.all_steps, Relaxed);
                    continue;
                }
            };
            let derivation = Derivation { hints: prover.hints(), pivot };
            stack.push(lemma, derivation, &self.budget).map_err(CheckError::Spill)?;
        }
        harvest.stacks.push(stack);
        Ok(harvest)
    }

    /// Claims the marked lemmas just before `lemma`. Neighbours use much the same clauses, so they
    /// are best checked out of one cache.
    fn claim_batch(&self, worker: WorkerId, lemma: ClauseIndex, batch: &mut VecDeque<ClauseIndex>) {
        let earlier = (self.proof.first_lemma.0..lemma.0).rev().take(self.batch).map(ClauseIndex);
        batch.extend(earlier.filter(|&next| self.marks.claim(next, worker)));
        const REPORT_INTERVAL: u32 = 1 << 10;
        if self.front.fetch_min(lemma.0, Relaxed) / REPORT_INTERVAL > lemma.0 / REPORT_INTERVAL {
            let (done, total) = (self.proof.end().0 - lemma.0, self.proof.lemmas().len());
            self.monitor.report(Phase::Elaborating, done.into(), Some(total as u64));
        }
    }
}
