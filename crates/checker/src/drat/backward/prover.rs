//! Finds the hints for one lemma after another, going back, and marks the clauses that they name.

use std::collections::BTreeSet;

use super::allowance::Allowance;
use super::candidates::{Occurrences, Substitution};
use super::coverage::Coverage;
use super::long::LongCandidates;
use crate::drat::bits::ClauseSet;
use crate::drat::code::Code;
use crate::drat::marks::Marks;
use crate::drat::proof::{ClauseIndex, Proof};
use crate::drat::propagation::{Propagator, Reason, SharedClauses};
use crate::error::CheckError;
use crate::monitor::Monitor;

/// A shortcut passes over a pivot with more candidates than this.
const FEW_CANDIDATES: usize = 32;
/// The shortcuts for one lemma end after this many ticks, and [`TICKS_PER_LITERAL`] more for each of
/// its literals.
const SHORTCUT_TICKS: u64 = 4096;
const TICKS_PER_LITERAL: u64 = 16;
/// After this many rounds of groups, [`Prover::follow_hints`] finds the rest of the candidates.
const ROUNDS: usize = 16;

/// A lemma that does not hold.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) lemma: ClauseIndex,
    /// The candidate that failed for its witness, or for each of its literals in turn.
    pub(crate) candidates: Vec<ClauseIndex>,
    /// The literals that were true when propagation stopped, but for the root units.
    pub(crate) trail: Vec<Code>,
}

/// What came of the search for hints.
pub(super) enum Outcome {
    /// Propagation refutes the lemma's negation.
    Implied,
    /// The lemma is redundant, by its witness if it has one and else by this pivot.
    Redundant(Code, Coverage),
    /// Neither. [`Prover::failure`] says more.
    Failed(ClauseIndex),
}

/// How hard to try for a candidate.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    TautologiesOnly,
    Nearby,
    Propagation,
}

pub(super) struct Prover<'a> {
    proof: &'a Proof,
    marks: &'a Marks,
    monitor: Monitor<'a>,
    propagator: Propagator<'a>,
    allowance: Allowance,
    /// The clauses that this prover has marked. Its first use of a clause is the latest.
    used: ClauseSet,
    /// The clauses that it was the first to mark, and has not yet exported.
    promoted: Vec<ClauseIndex>,
    /// How many of the clauses that all have exported it has seen.
    imported: usize,
    /// How many of the proof's unit lemmas are not yet behind.
    unit_lemmas: usize,
    /// Whether the last lemma was redundant rather than implied.
    among_definitions: bool,
    /// Whether any was. Until then no shortcut uses a pivot, so a RUP proof stays one.
    has_met_pivot: bool,
    occurrences: Occurrences<'a>,
    long_candidates: LongCandidates,
    substitution: Substitution,
    /// For the last lemma that failed, the candidates that did for its literals after the first.
    failed_candidates: Vec<ClauseIndex>,
    image: Vec<Code>,
    hints: Vec<i32>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(
        (proof, shared): (&'a Proof, Option<&'a SharedClauses>),
        marks: &'a Marks,
        monitor: Monitor<'a>,
    ) -> Prover<'a> {
        Prover {
            proof,
            marks,
            monitor,
            propagator: Propagator::new((proof, shared), marks.marked(proof), monitor),
            allowance: Allowance::new(proof.size()),
            used: ClauseSet::new(proof.end()),
            promoted: Vec::new(),
            imported: 0,
            unit_lemmas: proof.unit_lemmas.len(),
            among_definitions: false,
            has_met_pivot: false,
            occurrences: Occurrences::new(shared),
            long_candidates: LongCandidates::default(),
            substitution: Substitution::default(),
            failed_candidates: Vec::new(),
            image: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// The hints for the last lemma proved.
    pub(super) fn hints(&self) -> &[i32] {
        &self.hints
    }

    /// The work so far.
    pub(super) fn ticks(&self) -> u64 {
        self.propagator.ticks
    }

    /// The part of that which did not go into giving clauses their first watches.
    pub(super) fn search_ticks(&self) -> u64 {
        self.propagator.ticks - self.propagator.upkeep
    }

    /// Tells the other workers what is new in the core, and learns the same from them.
    pub(super) fn share_core(&mut self) -> Result<(), CheckError> {
        self.marks.exchange(&mut self.promoted, &mut self.imported);
        self.promoted.drain(..).try_for_each(|clause| self.propagator.promote(clause))
    }

    /// Whether the candidates of `lemma` are still those that an earlier check saw.
    pub(super) fn is_covered(
        &mut self,
        lemma: ClauseIndex,
        coverage: &Coverage,
    ) -> Result<bool, CheckError> {
        self.monitor.poll()?;
        self.propagator.rewind(lemma);
        self.propagator.update_watches()?;
        Ok(self.candidates(lemma, &coverage.touched).len() == coverage.occurrences)
    }

    /// Looks for the hints of `lemma`, which must come before the last one proved.
    pub(super) fn prove(&mut self, lemma: ClauseIndex) -> Result<Outcome, CheckError> {
        let literals = self.proof.clause(lemma);
        self.propagator.rewind(lemma);
        self.propagator.backtrack(0);
        self.propagator.keep_premises(0);
        self.hints.clear();
        if self.propagator.add_premises(literals) {
            return Ok(Outcome::Implied);
        }
        if let Some(conflict) = self.known_conflict(lemma) {
            return self.conclude(lemma, conflict);
        }
        self.propagator.backtrack(0);
        self.propagator.update_watches()?;
        if self.allowance.is_exceeded(self.ticks(), 0) {
            let start = self.ticks();
            match self.shortcut(lemma)? {
                Some(outcome) => return Ok(outcome),
                None => self.allowance.back_off(self.ticks() - start),
            }
        }
        let start = self.ticks();
        let outcome = self.search(lemma)?;
        self.allowance.earn(self.hints.len(), self.ticks() - start);
        Ok(outcome)
    }

    /// Takes `hints` that have been found for `lemma` elsewhere.
    pub(super) fn adopt(&mut self, lemma: ClauseIndex, hints: &[i32]) -> Result<(), CheckError> {
        self.hints.clear();
        self.hints.extend_from_slice(hints);
        self.mark_hints(lemma, 0)
    }

    /// Tries to prove `lemma` from the clauses near it alone.
    #[cold]
    fn shortcut(&mut self, lemma: ClauseIndex) -> Result<Option<Outcome>, CheckError> {
        let literals = self.proof.clause(lemma);
        let limit = self.ticks() + SHORTCUT_TICKS + TICKS_PER_LITERAL * literals.len() as u64;
        if let Some(outcome) = self.search_nearby(lemma, 0)? {
            return Ok(Some(outcome));
        }
        let pivots = if self.has_met_pivot { self.pivots(lemma) } else { &[] };
        for effort in [Effort::TautologiesOnly, Effort::Nearby] {
            for &pivot in pivots {
                self.substitute(lemma, pivot);
                self.occurrences.update(self.proof, &self.propagator);
                if self.ticks() < limit
                    && self.occurrences.count(&self.substitution.touched()) <= FEW_CANDIDATES
                    && let outcome @ Outcome::Redundant(..) =
                        self.try_pivot(lemma, pivot, effort)?
                {
                    return Ok(Some(outcome));
                }
            }
        }
        self.propagator.backtrack(0);
        self.search_nearby(lemma, self.allowance.reach())
    }

    /// Proves `lemma` by propagation over short watch lists, if `reach` more ticks than a few will do.
    fn search_nearby(
        &mut self,
        lemma: ClauseIndex,
        reach: u64,
    ) -> Result<Option<Outcome>, CheckError> {
        let Some(conflict) = self.propagator.refute_nearby(self.proof.clause(lemma), reach) else {
            return Ok(None);
        };
        self.among_definitions = false;
        self.hints.clear();
        self.conclude(lemma, conflict).map(Some)
    }

    /// Proves `lemma` by propagation over all live clauses, if it holds.
    fn search(&mut self, lemma: ClauseIndex) -> Result<Outcome, CheckError> {
        let literals = self.proof.clause(lemma);
        // Definitions come in runs, and need no propagation, which may cost as much as the formula.
        if std::mem::take(&mut self.among_definitions)
            && let outcome @ Outcome::Redundant(..) =
                self.try_pivot(lemma, literals[0], Effort::TautologiesOnly)?
        {
            return Ok(outcome);
        }
        self.hints.clear();
        if let Some(conflict) = self.refute(literals) {
            return self.conclude(lemma, conflict);
        }
        let first = self.try_pivot(lemma, literals[0], Effort::Propagation)?;
        if matches!(first, Outcome::Failed(_)) {
            self.failed_candidates.clear();
            for &pivot in &self.pivots(lemma)[1..] {
                match self.try_pivot(lemma, pivot, Effort::Propagation)? {
                    Outcome::Failed(candidate) => self.failed_candidates.push(candidate),
                    outcome => return Ok(outcome),
                }
            }
        }
        Ok(first)
    }

    /// The literals on which `lemma` may be redundant. A witness stands for the first.
    fn pivots(&self, lemma: ClauseIndex) -> &'a [Code] {
        let literals = self.proof.clause(lemma);
        if self.proof.witnesses.contains_key(&lemma) { &literals[..1] } else { literals }
    }

    /// Says why `lemma`, the last one tried, failed for `candidate`.
    pub(super) fn failure(&mut self, lemma: ClauseIndex, candidate: ClauseIndex) -> Failure {
        self.substitute(lemma, self.proof.clause(lemma)[0]);
        self.substitution.apply(self.proof.clause(candidate), &mut self.image);
        self.refute_image(lemma);
        let candidates = [&[candidate], &self.failed_candidates[..]].concat();
        Failure { lemma, candidates, trail: self.propagator.trail().to_vec() }
    }

    /// The conflict that the forward pass found for `lemma`, or that its suggestions lead to.
    fn known_conflict(&mut self, lemma: ClauseIndex) -> Option<Reason> {
        while let Some(&(unit_lemma, conflict)) = self.proof.unit_lemmas[..self.unit_lemmas].last()
            && unit_lemma >= lemma
        {
            self.unit_lemmas -= 1;
            if unit_lemma == lemma {
                return Some(Reason::of(conflict));
            }
        }
        let suggestions = self.proof.suggestions(lemma);
        if suggestions.is_empty() {
            return None;
        }
        let conflict = self.propagator.assume_false(self.proof.clause(lemma));
        conflict.or_else(|| self.propagator.propagate_only(suggestions))
    }

    /// Makes `literals` false in a new level, and propagates.
    fn refute(&mut self, literals: &[Code]) -> Option<Reason> {
        self.propagator.assume_false(literals).or_else(|| self.propagator.propagate())
    }

    /// Refutes the image in a level above that of the lemma, which is known to have no conflict.
    fn refute_image(&mut self, lemma: ClauseIndex) -> Option<Reason> {
        self.propagator.backtrack(1);
        if self.propagator.level() == 0 {
            let conflict = self.refute(self.proof.clause(lemma));
            debug_assert!(conflict.is_none());
        }
        if self.allowance.is_exceeded(self.ticks(), self.hints.len()) {
            let start = self.ticks();
            match self.propagator.refute_nearby(&self.image, 0) {
                Some(conflict) => return Some(conflict),
                None => self.allowance.back_off(self.ticks() - start),
            }
        }
        self.propagator.assume_false(&self.image).or_else(|| self.propagator.propagate())
    }

    /// Refutes the lemma and the image together, from the clauses near them alone.
    fn refute_image_nearby(&mut self, lemma: ClauseIndex) -> Option<Reason> {
        self.propagator.backtrack(0);
        self.propagator.refute_nearby(&[self.proof.clause(lemma), &self.image].concat(), 0)
    }

    fn conclude(&mut self, lemma: ClauseIndex, conflict: Reason) -> Result<Outcome, CheckError> {
        self.propagator.explain(conflict, 0, &mut self.hints);
        self.mark_hints(lemma, 0)?;
        Ok(Outcome::Implied)
    }

    /// Backtracks, and marks the clauses that the hints from `first` on propagate.
    fn mark_hints(&mut self, lemma: ClauseIndex, first: usize) -> Result<(), CheckError> {
        self.propagator.backtrack(0);
        for hint in self.hints[first..].iter().filter_map(|&hint| u32::try_from(hint).ok()) {
            let clause = ClauseIndex(hint);
            if self.used.insert(clause) {
                self.propagator.promote(clause)?;
                if self.marks.mark(clause, lemma) && !self.propagator.is_shared(clause) {
                    self.promoted.push(clause);
                }
            }
        }
        Ok(())
    }

    fn substitute(&mut self, lemma: ClauseIndex, pivot: Code) {
        match self.proof.witnesses.get(&lemma) {
            Some(by) => self.substitution.set(self.proof.codes, &by.true_literals, &by.pairs),
            None => self.substitution.set(self.proof.codes, &[pivot], &[]),
        }
    }

    fn candidates(&mut self, lemma: ClauseIndex, touched: &[Code]) -> Vec<ClauseIndex> {
        self.occurrences.update(self.proof, &self.propagator);
        self.propagator.ticks += (touched.len() + self.occurrences.count(touched)) as u64;
        self.occurrences.candidates(self.marks, lemma, touched)
    }

    /// Tries to show that `lemma` is redundant by its witness, or without one by `pivot`.
    fn try_pivot(
        &mut self,
        lemma: ClauseIndex,
        pivot: Code,
        effort: Effort,
    ) -> Result<Outcome, CheckError> {
        self.substitute(lemma, pivot);
        let touched = self.substitution.touched();
        let (mut covered, mut rounds) = (Vec::new(), 0);
        self.hints.clear();
        // The hints of one group may mark a clause that is a candidate in turn.
        loop {
            let mut candidates = self.candidates(lemma, &touched);
            let occurrences = candidates.len();
            candidates.push(lemma);
            candidates.sort_unstable();
            candidates.dedup();
            if candidates == covered {
                (self.among_definitions, self.has_met_pivot) = (true, true);
                return Ok(Outcome::Redundant(pivot, Coverage { touched, occurrences }));
            }
            let first = self.hints.len();
            for &candidate in candidates.iter().filter(|c| covered.binary_search(c).is_err()) {
                if !self.add_group(lemma, candidate, effort)? {
                    return Ok(Outcome::Failed(candidate));
                }
            }
            rounds += 1;
            if rounds > ROUNDS
                && let Some(failed) = self.follow_hints(lemma, first, &mut candidates, effort)?
            {
                return Ok(Outcome::Failed(failed));
            }
            self.mark_hints(lemma, first)?;
            covered = candidates;
        }
    }

    /// Adds a group for each clause that the hints from `next` on make a candidate, and so on. Under
    /// a rotation, each group makes just one more, and listing all candidates for each is quadratic.
    /// Extends `covered`, which stays sorted. Returns a candidate that fails.
    #[cold]
    fn follow_hints(
        &mut self,
        lemma: ClauseIndex,
        mut next: usize,
        covered: &mut Vec<ClauseIndex>,
        effort: Effort,
    ) -> Result<Option<ClauseIndex>, CheckError> {
        let mut all = BTreeSet::from_iter(covered.drain(..));
        while let Some(&hint) = self.hints.get(next) {
            next += 1;
            let clause = ClauseIndex(hint.unsigned_abs());
            if self.proof.clause(clause).iter().any(|&code| self.substitution.touches(code))
                && all.insert(clause)
                && !self.add_group(lemma, clause, effort)?
            {
                return Ok(Some(clause));
            }
        }
        covered.extend(all);
        Ok(None)
    }

    /// Adds the group of hints that refutes the image of `candidate`, if there is one.
    fn add_group(
        &mut self,
        lemma: ClauseIndex,
        candidate: ClauseIndex,
        effort: Effort,
    ) -> Result<bool, CheckError> {
        self.monitor.poll()?;
        let literals = self.proof.clause(candidate);
        let (step, ticks) = ((lemma, self.proof.clause(lemma)), &mut self.propagator.ticks);
        if self.long_candidates.clashes((candidate, literals), step, &self.substitution, ticks) {
            self.hints.push(-(candidate.0 as i32));
            return Ok(true);
        }
        self.propagator.ticks += literals.len() as u64;
        if !self.substitution.apply(literals, &mut self.image) {
            return Ok(true);
        }
        self.hints.push(-(candidate.0 as i32));
        let settled = self.propagator.premises();
        let is_tautology = self.propagator.add_premises(&self.image);
        let conflict = match effort {
            _ if is_tautology => None,
            Effort::TautologiesOnly => None,
            Effort::Nearby => self.refute_image_nearby(lemma),
            Effort::Propagation => self.refute_image(lemma),
        };
        if let Some(conflict) = conflict {
            self.propagator.explain(conflict, settled, &mut self.hints);
        }
        self.propagator.keep_premises(settled);
        Ok(is_tautology || conflict.is_some())
    }
}
