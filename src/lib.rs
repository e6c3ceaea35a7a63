//! A SAT solver whose answers can be checked.
//!
//! A [`Solver`] takes clauses and assumptions call by call. Literals are DIMACS numbers:
//!
//! ```
//! use qedsat::{Config, Solver, Status};
//!
//! // With `certify`, every answer has passed the kernel.
//! let mut solver = Solver::with_config(Config { certify: true, ..Config::default() });
//! solver.add_clause(&[-1, 2])?;
//! solver.add_clause(&[-2, 3])?;
//! assert_eq!(solver.solve_assuming(&[1])?, Status::Satisfiable);
//! assert!(solver.value(3)?);
//!
//! solver.add_clause(&[-3, -4])?;
//! assert_eq!(solver.solve_assuming(&[5, 4, 1])?, Status::Unsatisfiable);
//! assert_eq!(solver.failed()?, [1, 4]);
//! assert!(solver.model().is_err());
//! # Ok::<(), qedsat::Error>(())
//! ```
//!
//! [`solve`] takes a whole formula, and returns an answer only after the kernel has accepted it:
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
//! [`Calls::Single`] shows how to get the proof of one call, [`Solver::with_events`] that of many, and
//! [`Solver::connect`] how to attach a theory. The feature `rustsat` adds a module with that
//! crate's traits. With `default-features = false`, the command line's dependencies are left out.
//!
//! The crate `qedsat-requests` does all that the command does with files: solving, checking, records
//! and audits, batches and cubes.

use std::sync::Arc;

pub use formats::{Formula, Lit, Model};
pub use qedsat_checker as checker;
pub use qedsat_formats as formats;
#[cfg(feature = "rustsat")]
pub use qedsat_library::rustsat;
pub use qedsat_library::{Calls, Config, Error, Interrupter, Solver, Status, memory};
pub use qedsat_library::{CertifyError, Sink, certify};
pub use qedsat_library::{Events, lidrup_file};
pub use qedsat_solver as solver;
pub use solver::{Answer, Limits, Options, RuleSet, Statistics};
pub use solver::{Context, Propagator, Retention};

/// Solves `formula` with the default options, and has the kernel check the answer.
///
/// # Errors
/// If the formula is too large, or the kernel refuses the answer.
pub fn solve(formula: impl Into<Arc<Formula>>) -> Result<Answer, CertifyError> {
    let formula = formula.into();
    let mut solver = solver::Solver::new(Default::default(), solver::RuleSet::Substitutions);
    certify(&formula, None, |proof| {
        solver.write_proof_to(proof);
        solver.solve(&formula)
    })
}
