//! Applies additions and deletions to the proof in memory. Steps after the first conflict are only
//! counted.

use qedsat_formats::{Formula, Lemma, Lit, Position, ProofFormat};

use super::matcher::{LiteralSet, Matcher};
use super::root::Root;
use crate::monitor::Monitor;
use crate::names::Names;
use crate::proof::{ClauseIndex, Proof, Witness};
use crate::{Cause, CheckError, Refusal, Statistics};

/// What the forward pass leaves.
pub(crate) struct Loaded {
    /// Unless there is a `refusal`, its last lemma is the empty clause.
    pub(crate) proof: Proof,
    pub(crate) names: Names,
    /// Why the proof is no refutation, even if all its lemmas hold.
    pub(crate) refusal: Option<Refusal>,
    /// The time of the first deletion of a unit or a reason.
    pub(crate) first_unit_deletion: ClauseIndex,
    pub(crate) statistics: Statistics,
}

impl Loaded {
    /// A refusal that names `lemma`.
    pub(crate) fn refuse(&self, lemma: ClauseIndex, cause: Cause) -> Refusal {
        let clause = Some(self.names.literals(self.proof.clause(lemma)).collect());
        Refusal { position: self.proof.position(lemma), clause, ..Refusal::new(cause) }
    }
}

pub(super) struct Builder {
    proof: Proof,
    names: Names,
    root: Root,
    set: LiteralSet,
    matcher: Matcher,
    /// Whether deletions name lemmas by their literals.
    matches_lemmas: bool,
    unit_deletions: bool,
    first_unit_deletion: ClauseIndex,
    statistics: Statistics,
}

impl Builder {
    /// Starts from the clauses of `formula`.
    pub(super) fn new(
        formula: &Formula,
        format: ProofFormat,
        unit_deletions: bool,
        monitor: Monitor<'_>,
    ) -> Result<Builder, CheckError> {
        // A unit that the proof never stated could outlive its reason, or spoil a substitution.
        let states_findings = !unit_deletions && !format.has_witnesses();
        let mut builder = Builder {
            proof: Proof::new(formula.len())?,
            names: Names::new(formula.literals().len()),
            root: Root::new(states_findings),
            set: LiteralSet::new(),
            matcher: Matcher::default(),
            matches_lemmas: !format.has_hints() && format != ProofFormat::Frat,
            unit_deletions,
            first_unit_deletion: ClauseIndex::NEVER,
            statistics: Statistics::default(),
        };
        let Builder { proof, names, root, set, matcher, .. } = &mut builder;
        matcher.reserve(formula.len());
        for literals in formula.clauses() {
            monitor.poll()?;
            set.read(names, literals);
            let input = proof.push(set.codes())?;
            matcher.insert(proof, set, input);
        }
        root.grow(names.codes());
        for input in proof.clauses() {
            if root.conflict().is_none() {
                root.add(proof, input)?;
            }
        }
        Ok(builder)
    }

    /// Adds a lemma that is said to follow from `antecedents`, unless it is empty or comes too late.
    #[inline]
    pub(super) fn add(
        &mut self,
        lemma: Lemma<'_>,
        position: Position,
        antecedents: &[ClauseIndex],
    ) -> Result<Option<ClauseIndex>, CheckError> {
        self.statistics.lemmas += 1;
        if self.root.conflict().is_some() || lemma.literals.is_empty() {
            return Ok(None);
        }
        if !antecedents.is_empty() {
            self.proof.suggest(antecedents);
        }
        self.set.read(&mut self.names, lemma.literals);
        let clause = self.proof.push(self.set.codes())?;
        self.proof.locate(clause, position);
        if !lemma.witness.is_empty() {
            let mut codes = |part: &[Lit]| part.iter().map(|&lit| self.names.code(lit)).collect();
            let (true_literals, pairs) = (codes(lemma.witness), codes(lemma.substitution));
            self.proof.witnesses.insert(clause, Witness { true_literals, pairs });
        }
        if self.matches_lemmas {
            self.matcher.insert(&self.proof, &self.set, clause);
        }
        self.root.grow(self.names.codes());
        self.root.add(&mut self.proof, clause)?;
        Ok(Some(clause))
    }

    /// A clause with these literals that has not been taken before.
    #[inline]
    pub(super) fn take_matching(&mut self, literals: &[Lit]) -> Option<ClauseIndex> {
        self.set.read(&mut self.names, literals);
        self.matcher.remove(&self.proof, &self.set)
    }

    /// Deletes a clause with these literals.
    #[inline]
    pub(super) fn delete_matching(&mut self, literals: &[Lit]) -> Result<(), CheckError> {
        let clause = self.take_matching(literals);
        self.delete(clause)
    }

    /// Deletes a clause, or counts a deletion that named none.
    #[inline]
    pub(super) fn delete(&mut self, clause: Option<ClauseIndex>) -> Result<(), CheckError> {
        self.statistics.deletions += 1;
        if self.root.conflict().is_some() {
            return Ok(());
        }
        let Some(clause) = clause else {
            self.statistics.absent_deletions += 1;
            return Ok(());
        };
        let implied = self.root.implied_by(&self.proof, clause);
        if implied.is_some() || self.proof.clause(clause).len() == 1 {
            self.first_unit_deletion = self.first_unit_deletion.min(self.proof.end());
            if !self.unit_deletions {
                self.statistics.ignored_deletions += 1;
                return Ok(());
            }
        }
        self.proof.delete(clause);
        implied.map_or(Ok(()), |literal| self.root.retract(&mut self.proof, literal))
    }

    /// The refusal of an empty clause at this point, unless it holds.
    pub(super) fn no_conflict(&self, position: Position) -> Option<Refusal> {
        self.root.conflict().is_none().then(|| {
            let assignment = self.root.facts().map(|(code, _)| self.names.literal(code)).collect();
            let refusal = self.unrefuted(Cause::NoConflict);
            Refusal { position: Some(position), clause: Some(Vec::new()), assignment, ..refusal }
        })
    }

    /// Ends the proof, with the empty clause if it is not refused.
    pub(super) fn finish(mut self, mut refusal: Option<Refusal>) -> Result<Loaded, CheckError> {
        match self.root.conflict() {
            Some(conflict) => {
                let empty = self.proof.push(&[])?;
                self.proof.findings.push((empty, conflict));
            }
            None => {
                let cause = Cause::NoRefutation { all_steps_valid: false };
                refusal = refusal.or(Some(self.unrefuted(cause)));
            }
        }
        let Builder { mut proof, names, root, first_unit_deletion, statistics, .. } = self;
        proof.facts = root.facts().collect();
        proof.codes = names.codes();
        Ok(Loaded { proof, names, refusal, first_unit_deletion, statistics })
    }

    /// More clauses can only help propagation, so only deletions that were honoured can matter.
    fn unrefuted(&self, cause: Cause) -> Refusal {
        let deleted = self.first_unit_deletion != ClauseIndex::NEVER;
        Refusal { unit_deletions_matter: self.unit_deletions && deleted, ..Refusal::new(cause) }
    }
}
