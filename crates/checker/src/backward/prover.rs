//! Finds the hints for one lemma after another, going back, and marks the clauses that they name.

use super::candidates::{Occurrences, Substitution};
use super::coverage::Coverage;
use super::marks::Marks;
use crate::CheckError;
use crate::bits::ClauseSet;
use crate::code::Code;
use crate::proof::{ClauseIndex, Proof};
use crate::propagation::{Propagator, Reason};

/// A lemma that does not hold.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) lemma: ClauseIndex,
    /// The candidate that failed for its first literal or its witness.
    pub(crate) candidate: ClauseIndex,
    /// The literals that were true when propagation stopped.
    pub(crate) assignment: Vec<Code>,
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
    Propagation,
}

pub(super) struct Prover<'a> {
    proof: &'a Proof,
    marks: &'a Marks,
    propagator: Propagator<'a>,
    /// The clauses that this prover has marked. Its first use of a clause is the latest.
    used: ClauseSet,
    /// The clauses that it has added to the core and not yet announced.
    news: Vec<ClauseIndex>,
    heard: usize,
    /// How many of the proof's findings are not yet behind.
    findings: usize,
    /// Whether the last lemma was redundant rather than implied.
    among_definitions: bool,
    occurrences: Occurrences,
    substitution: Substitution,
    image: Vec<Code>,
    hints: Vec<i32>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(proof: &'a Proof, marks: &'a Marks) -> Prover<'a> {
        Prover {
            proof,
            marks,
            propagator: Propagator::new(proof, marks.core(proof)),
            used: ClauseSet::new(proof.end()),
            news: Vec::new(),
            heard: 0,
            findings: proof.findings.len(),
            among_definitions: false,
            occurrences: Occurrences::default(),
            substitution: Substitution::default(),
            image: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// The hints for the last lemma proved.
    pub(super) fn hints(&self) -> &[i32] {
        &self.hints
    }

    /// Tells the other workers what is new in the core, and learns the same from them.
    pub(super) fn exchange_news(&mut self) -> Result<(), CheckError> {
        self.marks.exchange(&mut self.news, &mut self.heard);
        self.news.drain(..).try_for_each(|clause| self.propagator.promote(clause).map(drop))
    }

    /// Whether the candidates of `lemma` are still those that an earlier check saw.
    pub(super) fn is_covered(
        &mut self,
        lemma: ClauseIndex,
        coverage: &Coverage,
    ) -> Result<bool, CheckError> {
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
        if matches!(first, Outcome::Failed(_)) && !self.proof.witnesses.contains_key(&lemma) {
            for &pivot in &literals[1..] {
                if let outcome @ Outcome::Redundant(..) =
                    self.try_pivot(lemma, pivot, Effort::Propagation)?
                {
                    return Ok(outcome);
                }
            }
        }
        Ok(first)
    }

    /// Says why `lemma`, the last one tried, failed for `candidate`.
    pub(super) fn failure(&mut self, lemma: ClauseIndex, candidate: ClauseIndex) -> Failure {
        self.substitute(lemma, self.proof.clause(lemma)[0]);
        self.substitution.apply(self.proof.clause(candidate), &mut self.image);
        self.refute_image(lemma);
        Failure { lemma, candidate, assignment: self.propagator.assignment() }
    }

    /// The conflict that the forward pass found for `lemma`, or that its suggestions lead to.
    fn known_conflict(&mut self, lemma: ClauseIndex) -> Option<Reason> {
        while let Some(&(finding, conflict)) = self.proof.findings[..self.findings].last()
            && finding >= lemma
        {
            self.findings -= 1;
            if finding == lemma {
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
        self.propagator.assume_false(&self.image).or_else(|| self.propagator.propagate())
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
                self.marks.mark(clause, lemma);
                if self.propagator.promote(clause)? {
                    self.news.push(clause);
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
        let mut covered = Vec::new();
        self.hints.clear();
        // The hints of one group may mark a clause that is a candidate in turn.
        loop {
            let mut candidates = self.candidates(lemma, &touched);
            let occurrences = candidates.len();
            candidates.push(lemma);
            candidates.sort_unstable();
            candidates.dedup();
            if candidates == covered {
                self.among_definitions = true;
                return Ok(Outcome::Redundant(pivot, Coverage { touched, occurrences }));
            }
            let first = self.hints.len();
            for &candidate in candidates.iter().filter(|c| covered.binary_search(c).is_err()) {
                if !self.add_group(lemma, candidate, effort) {
                    return Ok(Outcome::Failed(candidate));
                }
            }
            self.mark_hints(lemma, first)?;
            covered = candidates;
        }
    }

    /// Adds the group of hints that refutes the image of `candidate`, if there is one.
    fn add_group(&mut self, lemma: ClauseIndex, candidate: ClauseIndex, effort: Effort) -> bool {
        if !self.substitution.apply(self.proof.clause(candidate), &mut self.image) {
            return true;
        }
        self.hints.push(-(candidate.0 as i32));
        let settled = self.propagator.premises();
        let mut holds = self.propagator.add_premises(&self.image);
        if !holds
            && effort == Effort::Propagation
            && let Some(conflict) = self.refute_image(lemma)
        {
            self.propagator.explain(conflict, settled, &mut self.hints);
            holds = true;
        }
        self.propagator.keep_premises(settled);
        holds
    }
}
