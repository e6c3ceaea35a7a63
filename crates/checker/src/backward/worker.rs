//! One worker's walk from the end of the proof to its start.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use super::coverage::{self, Coverages};
use super::hints::{Budget, Derivation, HintStack};
use super::marks::{Marks, WorkerId};
use super::prover::{Failure, Outcome, Prover};
use crate::monitor::Monitor;
use crate::proof::{ClauseIndex, Proof};
use crate::{CheckError, Phase};

/// The lemmas, marked or not, that all workers together look through when each claims a batch. Long
/// batches stay in one cache, but a worker passes over lemmas that another has yet to mark.
const WINDOW: usize = 2048;
/// With many workers, a batch is still this long if the proof is.
const SHORTEST_BATCH: usize = 128;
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
            batch: (proof.lemmas().len() / (16 * threads))
                .min(SHORTEST_BATCH.max(WINDOW / threads)),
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

    /// Once all workers have ended, checks again the lemmas that gained candidates too late. One
    /// worker alone misses no mark, so a single further walk reaches the fixpoint.
    pub(super) fn settle(&self, all: &mut Harvest) -> Result<(), CheckError> {
        if let Some(stale) = coverage::last_stale(self.proof, self.marks, &all.coverages) {
            let mut doubtful = std::mem::take(&mut all.coverages);
            all.coverages = doubtful.split_off(&ClauseIndex(stale.0 + 1));
            let harvest = self.run(all.stacks.len() as WorkerId + 1, &doubtful)?;
            all.coverages.append(&mut doubtful);
            all.merge(harvest);
        }
        Ok(())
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

#[cfg(test)]
mod tests {
    use qedsat_formats::{Input, ProofReader, read_dimacs};

    use super::*;
    use crate::forward;

    /// Lemma 7 is RAT on 3 as long as only `-3 1 6` is needed after it. A worker that lags then checks
    /// lemma 8, which needs `-3 4 5`. That candidate fails, and the pivot must become 7.
    #[test]
    fn a_candidate_that_is_marked_late_is_checked() {
        let cnf = "p cnf 7 6\n-3 1 6 0\n1 6 2 0\n1 6 -2 0\n-3 4 5 0\n-3 4 -5 0\n-1 -4 -3 0\n";
        let formula = read_dimacs(&mut Input::from_bytes("cnf", cnf), Default::default());
        let mut input = Input::from_bytes("drat", "3 7 0\n-3 4 0\n");
        let reader = ProofReader::new(&mut input, Default::default()).unwrap();
        let monitor = Monitor::default();
        let loaded = forward::load(&formula.unwrap().formula, reader, false, 1, monitor).unwrap();
        let (proof, [redundant, late]) = (&loaded.proof, [7, 8].map(ClauseIndex));
        let marks = Marks::new(proof, false);
        marks.mark(ClauseIndex(1), late);
        marks.mark(redundant, late);
        let pass = Pass::new(proof, &marks, false, 2, monitor);

        assert!(marks.claim(late, 2));
        let mut all = pass.run(1, &Coverages::new()).unwrap();
        assert_eq!(all.coverages[&redundant].occurrences, 1);
        assert_eq!(coverage::last_stale(proof, &marks, &all.coverages), None);
        marks.release(late);
        all.merge(pass.run(2, &Coverages::new()).unwrap());
        assert_eq!(coverage::last_stale(proof, &marks, &all.coverages), Some(redundant));

        pass.settle(&mut all).unwrap();
        assert!(all.failure.is_none());
        assert_eq!(marks.owner(redundant), 3);
        assert_eq!(all.coverages[&redundant].touched, [!proof.clause(redundant)[1]]);
        assert_eq!(coverage::last_stale(proof, &marks, &all.coverages), None);
    }
}
