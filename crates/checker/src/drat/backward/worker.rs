//! One worker's walk from the end of a segment to its start.

use std::collections::VecDeque;

use super::coverage::Coverages;
use super::credit::Credit;
use super::hints::{Derivation, HintStack};
use super::pass::{Pass, Results};
use super::prover::{Outcome, Prover};
use super::windows::State;
use crate::drat::code::Code;
use crate::drat::lanes::{Lanes, Window};
use crate::drat::marks::WorkerId;
use crate::drat::proof::ClauseIndex;
use crate::error::CheckError;

/// A worker looks through no more than this many lemmas for each that its last batch had. In a chain,
/// where each lemma marks only the next, a long look would find nothing.
const LOOKS_PER_CLAIM: usize = 64;

pub(super) struct Worker<'a> {
    pass: &'a Pass<'a>,
    id: WorkerId,
    credit: &'a mut Credit,
    /// The lemmas to check again if they have gained candidates.
    doubtful: &'a Coverages,
    prover: Prover<'a>,
    lanes: Option<Lanes<'a>>,
    /// The lemmas that it has claimed ahead, last first.
    claimed: VecDeque<ClauseIndex>,
    /// How many lemmas it will look through for the next batch.
    look: usize,
    stack: HintStack,
    results: Results,
}

impl<'a> Worker<'a> {
    pub(super) fn new(
        pass: &'a Pass<'a>,
        id: WorkerId,
        credit: &'a mut Credit,
        doubtful: &'a Coverages,
    ) -> Worker<'a> {
        Worker {
            pass,
            id,
            credit,
            doubtful,
            prover: Prover::new((pass.proof, pass.shared.as_ref()), pass.marks, pass.task.monitor),
            lanes: None,
            claimed: VecDeque::new(),
            look: pass.batch,
            stack: HintStack::default(),
            results: Results::default(),
        }
    }

    pub(super) fn walk(mut self) -> Result<Results, CheckError> {
        let Pass { proof, marks, task, .. } = self.pass;
        'walk: for (index, window) in Window::all(proof).enumerate() {
            self.pass.report(window.start);
            let state = self.visit(index, window);
            // A worker must see to what it marks in a window, since the other may have passed that by then.
            let has_claims = self.claimed.front().is_some_and(|&next| next >= window.start);
            if matches!(state, State::Running) && !has_claims {
                continue;
            }
            for lemma in window.lemmas().rev() {
                if let Some(coverage) = self.doubtful.get(&lemma)
                    && !self.prover.is_covered(lemma, coverage)?
                {
                    marks.release(lemma);
                }
                let was_claimed = self.claimed.pop_front_if(|next| *next == lemma).is_some();
                if !was_claimed && !marks.claim(lemma, self.id) {
                    continue;
                }
                task.monitor.poll()?;
                if self.pass.is_abandoned() {
                    break 'walk;
                }
                match &state {
                    State::Done(found) => match found.of(lemma) {
                        Some(hints) => self.adopt(lemma, hints)?,
                        None => {
                            self.share_core()?;
                            self.prove(lemma)?;
                        }
                    },
                    _ => {
                        if !was_claimed {
                            self.claim_batch(lemma)?;
                        }
                        let ticks = self.prove(lemma)?;
                        self.credit.observe(self.prover.hints().len(), ticks);
                    }
                }
            }
        }
        self.results.ticks += self.prover.ticks();
        self.results.stacks.push(self.stack);
        Ok(self.results)
    }

    /// Comes to a window, and runs lanes on it if they are likely to pay.
    fn visit(&mut self, index: usize, window: Window) -> State {
        let Pass { proof, marks, task, windows, .. } = self.pass;
        let is_wanted = proof.codes <= Lanes::MOST_CODES
            && task.memory.affords_lanes(task.threads)
            && window.lemmas().any(|lemma| marks.is_unclaimed(lemma));
        let setup = (proof.first_lemma.get() + proof.codes) as u64;
        let budget = is_wanted.then(|| self.credit.budget(setup)).flatten();
        let run = budget.map(|budget| {
            move || {
                let lanes = self.lanes.get_or_insert_with(|| Lanes::new(proof, marks));
                let (hints, ticks) = lanes.prove(window, budget);
                self.credit.spend(ticks);
                self.results.ticks += ticks;
                hints
            }
        });
        windows.visit(index, run)
    }

    /// Claims the marked lemmas that come shortly before `lemma`, unless it still has some. Neighbours
    /// use much the same clauses, so they are best checked out of one cache.
    fn claim_batch(&mut self, lemma: ClauseIndex) -> Result<(), CheckError> {
        let Pass { proof, marks, batch, .. } = self.pass;
        if self.claimed.is_empty() {
            let earlier = (proof.first_lemma.0..lemma.0).rev().take(self.look).map(ClauseIndex);
            self.claimed.extend(earlier.filter(|&next| marks.claim(next, self.id)));
            self.results.ticks += self.look as u64;
            self.look = (LOOKS_PER_CLAIM * (self.claimed.len() + 1)).min(*batch);
        }
        self.share_core()
    }

    fn share_core(&mut self) -> Result<(), CheckError> {
        if self.pass.task.threads > 1 { self.prover.share_core() } else { Ok(()) }
    }

    fn adopt(&mut self, lemma: ClauseIndex, hints: &[i32]) -> Result<(), CheckError> {
        self.credit.earn(hints.len());
        self.results.lane_lemmas += 1;
        self.prover.adopt(lemma, hints)?;
        self.keep(lemma, None)
    }

    /// Looks for hints with watches. Returns the ticks that the search has taken.
    fn prove(&mut self, lemma: ClauseIndex) -> Result<u64, CheckError> {
        let (task, before) = (self.pass.task, self.prover.search_ticks());
        match self.prover.prove(lemma)? {
            Outcome::Implied => self.keep(lemma, None)?,
            Outcome::Redundant(pivot, coverage) => {
                self.results.coverages.insert(lemma, coverage);
                self.keep(lemma, Some(pivot))?;
            }
            Outcome::Failed(candidate) => {
                self.results.failure = Some(self.prover.failure(lemma, candidate));
                self.results.failed.extend(task.keep_going.then_some((lemma, candidate)));
                if !task.all_steps {
                    self.pass.abandon();
                }
            }
        }
        Ok(self.prover.search_ticks() - before)
    }

    fn keep(&mut self, lemma: ClauseIndex, pivot: Option<Code>) -> Result<(), CheckError> {
        let derivation = Derivation { hints: self.prover.hints(), pivot };
        self.stack.push(lemma, derivation, self.pass.scratch).map_err(CheckError::Spill)
    }
}
