//! A SAT solver whose answers can be checked.
//!
//! [`solve`] returns an answer only after the kernel has accepted it:
//!
//! ```
//! use qedsat::{Answer, Formula, Lit};
//!
//! let [x, y] = [1, 2].map(|number| Lit::new(number).unwrap());
//! let mut formula = Formula::default();
//! formula.push(&[x, y]);
//! formula.push(&[!x]);
//! let Answer::Satisfiable(model) = qedsat::solve(formula.clone())? else { unreachable!() };
//! assert!(model.satisfies(y));
//!
//! formula.push(&[!y]);
//! assert!(matches!(qedsat::solve(formula)?, Answer::Unsatisfiable));
//! # Ok::<(), qedsat::CertifyError>(())
//! ```
//!
//! [`checker`] checks any solver's proof:
//!
//! ```
//! use qedsat::checker::{Checker, Verdict};
//! use qedsat::formats::{Input, ProofReader, read_dimacs};
//!
//! let mut input = Input::from_bytes("formula", "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
//! let formula = read_dimacs(&mut input, Default::default())?.formula;
//!
//! let mut proof = Input::from_bytes("proof", "1 0\n0\n");
//! let steps = ProofReader::new(&mut proof, Default::default())?;
//! assert_eq!(Checker::new(&formula).check(steps)?.verdict, Verdict::Verified);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For options, limits and proof files, set up a [`solver::Solver`] and run it under [`certify`].
//! With `default-features = false`, the dependencies of the command line are left out.

mod certify;

use std::sync::Arc;

pub use certify::{CertifyError, Sink, certify};
pub use formats::{Formula, Lit, Model};
pub use qedsat_checker as checker;
pub use qedsat_formats as formats;
pub use qedsat_solver as solver;
pub use solver::Answer;

/// Solves `formula` with the default options, and has the kernel check the answer.
///
/// # Errors
/// If the formula is too large, or the kernel refuses the answer.
pub fn solve(formula: impl Into<Arc<Formula>>) -> Result<Answer, CertifyError> {
    let formula = formula.into();
    let mut solver = solver::Solver::new(Default::default(), solver::RuleSet::FreshVariables);
    certify(&formula, None, |proof| {
        solver.write_proof_to(proof);
        solver.solve(&formula)
    })
}
