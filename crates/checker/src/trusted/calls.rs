//! A kernel in implied mode, with the inputs that each model must satisfy.
//!
//! Invariant: the kernel and the models are asked about the same clauses, all that `add_input` was given.

use qedsat_formats::{ClauseId, Hint, Lit, Model};
use qedsat_kernel::Inputs;
use thiserror::Error;

use super::by_id::VerifierById;
use super::error::{StepCause, StepError};
use super::model::{ModelError, consistent};
use super::verifier::Lemma;

/// Why the answer of a call does not stand.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImpliedError {
    /// The kernel refused a step, or the clause of the failed assumptions.
    #[error("the kernel refused the proof: {0}")]
    Step(Box<StepError>),
    /// The kernel refused the model.
    #[error("the kernel refused the model: {0}")]
    Model(ModelError),
    /// The model makes an assumption false.
    #[error("the kernel refused the model: it does not satisfy the assumption {0}")]
    Assumption(Lit),
    /// A literal that is said to have failed was not assumed.
    #[error("{0} is said to have failed, but was not assumed")]
    NotAssumed(Lit),
    /// A clause or an assumption holds a variable that is the solver's to define.
    #[error("the variable of {0} is not one of the caller's")]
    Reserved(Lit),
}

#[derive(Clone, Debug)]
pub(crate) struct CallVerifier {
    verifier: VerifierById,
    inputs: Inputs,
    /// The number of literals in the inputs.
    literals: usize,
    last_variable: u32,
    scratch: Vec<Lit>,
}

impl CallVerifier {
    /// The caller's variables go up to `last_variable`, and only the others can be pivots.
    pub(crate) fn new(last_variable: u32) -> CallVerifier {
        let (verifier, inputs) = (VerifierById::implied(last_variable), Inputs::empty());
        CallVerifier { verifier, inputs, literals: 0, last_variable, scratch: Vec::new() }
    }

    pub(crate) fn add_input(&mut self, id: ClauseId, clause: &[Lit]) -> Result<(), ImpliedError> {
        self.check_variables(clause)?;
        self.verifier.add_input(id, clause).map_err(ImpliedError::Step)?;
        self.literals += clause.len();
        self.inputs.add(Lit::as_dimacs(clause)).map_err(|_| {
            let (literals, assignment) = (clause.to_vec(), Vec::new());
            ImpliedError::Step(Box::new(StepError {
                id,
                literals,
                cause: StepCause::TooLarge,
                assignment,
            }))
        })
    }

    #[inline]
    pub(crate) fn add_lemma(
        &mut self,
        id: ClauseId,
        literals: &[Lit],
        hints: &[Hint],
    ) -> Result<(), Box<StepError>> {
        self.verifier.add(id, Lemma::plain(literals), hints)
    }

    #[inline]
    pub(crate) fn delete(&mut self, id: ClauseId) {
        self.verifier.delete(id);
    }

    /// Checks that `failed` are among `assumptions`, and that the `hints` show the clause of their negations.
    /// That takes the place of the clause `id`, and is deleted.
    pub(crate) fn check_failure(
        &mut self,
        (failed, assumptions): (&[Lit], &[Lit]),
        id: ClauseId,
        hints: &[Hint],
    ) -> Result<(), ImpliedError> {
        // Only a lemma over the caller's variables is known to follow from the inputs.
        self.check_variables(failed)?;
        let CallVerifier { verifier, scratch, .. } = self;
        scratch.clear();
        scratch.extend_from_slice(failed);
        scratch.sort_unstable();
        scratch.dedup();
        let mut is_assumed = vec![false; scratch.len()];
        let places = assumptions.iter().filter_map(|lit| scratch.binary_search(lit).ok());
        places.for_each(|place| is_assumed[place] = true);
        if let Some(place) = is_assumed.iter().position(|&is| !is) {
            return Err(ImpliedError::NotAssumed(scratch[place]));
        }
        scratch.iter_mut().for_each(|lit| *lit = !*lit);
        verifier.add(id, Lemma::plain(scratch), hints).map_err(ImpliedError::Step)?;
        verifier.delete(id);
        Ok(())
    }

    /// Whether tables up to the variable `last` cost no more than the inputs do.
    pub(crate) fn can_follow(&self, last: u32) -> bool {
        last as usize <= 4096 + self.literals
    }

    /// Makes `changes` true in the assignment of the last such check, and checks that.
    pub(crate) fn check_changes(
        &mut self,
        changes: &[Lit],
        assumptions: &[Lit],
    ) -> Result<(), ImpliedError> {
        changes.iter().for_each(|lit| self.inputs.assign(lit.to_dimacs()));
        if !self.inputs.are_satisfied() {
            let is_false = |&index: &usize| {
                !self.inputs.clause(index).iter().any(|&literal| self.inputs.is_true(literal))
            };
            return Err(self.falsified((0..self.inputs.count()).find(is_false).unwrap_or(0)));
        }
        unmet(assumptions, |lit| self.inputs.is_true(lit.to_dimacs()))
    }

    /// Checks that `literals` can all be true, and that each input and assumption has one of them.
    pub(crate) fn check_literals(
        &mut self,
        literals: &[Lit],
        assumptions: &[Lit],
    ) -> Result<(), ImpliedError> {
        let is_ascending = literals.is_sorted_by(|a, b| a.variable() < b.variable());
        if is_ascending && literals.last().is_none_or(|last| self.can_follow(last.variable())) {
            let result = self.check_changes(literals, assumptions);
            // Or else the assignment has values of earlier models, which this one may lack.
            if self.inputs.assigned() == literals.len() {
                return result;
            }
        }
        self.check_whole(literals.iter().copied(), assumptions)
    }

    /// Checks a solver's `model`, at a cost that follows the inputs and not their largest variable.
    pub(crate) fn check_model(
        &self,
        model: &Model,
        assumptions: &[Lit],
    ) -> Result<(), ImpliedError> {
        if self.can_follow(model.variables()) {
            return self.check_whole(model.literals(), assumptions);
        }
        let inputs = (0..self.inputs.count()).flat_map(|index| self.inputs.clause(index));
        let named =
            inputs.filter_map(|&number| Lit::new(number)).chain(assumptions.iter().copied());
        let is_true = |&lit: &Lit| lit.variable() <= model.variables() && model.satisfies(lit);
        self.check_whole(named.filter(is_true), assumptions)
    }

    fn check_whole(
        &self,
        literals: impl Iterator<Item = Lit>,
        assumptions: &[Lit],
    ) -> Result<(), ImpliedError> {
        let model = consistent(literals).map_err(ImpliedError::Model)?;
        let satisfied = self.inputs.count_satisfied(&model);
        if satisfied != self.inputs.count() {
            return Err(self.falsified(satisfied));
        }
        unmet(assumptions, |lit| model.satisfies(&[lit.to_dimacs()]))
    }

    fn falsified(&self, index: usize) -> ImpliedError {
        let literals = self.inputs.clause(index).iter().filter_map(|&it| Lit::new(it)).collect();
        ImpliedError::Model(ModelError::Falsified { id: ClauseId(index as u64 + 1), literals })
    }

    fn check_variables(&self, literals: &[Lit]) -> Result<(), ImpliedError> {
        let reserved = literals.iter().find(|lit| lit.variable() > self.last_variable);
        reserved.map_or(Ok(()), |&lit| Err(ImpliedError::Reserved(lit)))
    }
}

fn unmet(assumptions: &[Lit], is_true: impl Fn(Lit) -> bool) -> Result<(), ImpliedError> {
    let unmet = assumptions.iter().find(|&&lit| !is_true(lit));
    unmet.map_or(Ok(()), |&lit| Err(ImpliedError::Assumption(lit)))
}
