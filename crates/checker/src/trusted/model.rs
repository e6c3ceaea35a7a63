//! The check of a model, through the kernel.

use qedsat_formats::{ClauseId, Formula, Lit, Model};
use qedsat_kernel::Refusal;
use thiserror::Error;

use super::error::Clause;
use super::load::numbered;

/// Why a set of literals is no model of a formula.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum ModelError {
    /// It holds this literal and its negation.
    #[error("the model holds both {0} and {negation}", negation = !*.0)]
    Contradictory(Lit),
    /// It holds no literal of a clause.
    #[error("the model does not satisfy clause {id}, {}", Clause(literals))]
    Falsified {
        /// The first such clause.
        id: ClauseId,
        /// Its literals.
        literals: Vec<Lit>,
    },
}

/// Checks that `literals` can all be true, and that each clause of `formula` holds one of them.
///
/// # Errors
/// If not.
pub fn check_model(
    formula: &Formula,
    literals: impl IntoIterator<Item = Lit>,
) -> Result<(), ModelError> {
    let model = consistent(literals)?;
    match numbered(formula).find(|(_, clause)| !model.satisfies(Lit::as_dimacs(clause))) {
        Some((id, clause)) => Err(ModelError::Falsified { id, literals: clause.to_vec() }),
        None => Ok(()),
    }
}

/// The kernel's model in which `literals` are true, if they can all be.
pub(super) fn consistent(
    literals: impl IntoIterator<Item = Lit>,
) -> Result<qedsat_kernel::Model, ModelError> {
    let mut numbers: Vec<i32> = literals.into_iter().map(Lit::to_dimacs).collect();
    numbers.sort_unstable_by_key(|&number| (number.unsigned_abs(), number));
    numbers.dedup();
    qedsat_kernel::Model::new(numbers).map_err(|refusal| match refusal {
        Refusal::BadLiteral { literal } if let Some(lit) = Lit::new(literal) => {
            ModelError::Contradictory(lit)
        }
        _ => unreachable!("sorted literals can only contradict each other"),
    })
}

/// Checks a solver's `model`, at a cost that follows the formula and not its largest variable.
///
/// # Errors
/// If it makes a clause false.
pub fn check_solution(formula: &Formula, model: &Model) -> Result<(), ModelError> {
    if model.variables() as usize <= formula.literals().len() {
        return check_model(formula, model.literals());
    }
    let assigned = formula.literals().iter().filter(|lit| lit.variable() <= model.variables());
    check_model(formula, assigned.copied().filter(|&lit| model.satisfies(lit)))
}
