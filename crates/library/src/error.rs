//! Why a [`Solver`](crate::Solver) did not do what it was asked.

use qedsat_checker::ImpliedError;
use qedsat_solver::{Incremental, SolveError};

use crate::certify::CertifyError;

/// Why a [`Solver`](crate::Solver) did not do what it was asked. Misuse changes nothing.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number is 0, or its variable is above [`MAX_VARIABLE`](crate::Solver::MAX_VARIABLE).
    #[error("{0} is no literal: variables go from 1 to {max}", max = Incremental::MAX_VARIABLE)]
    BadLiteral(i32),
    /// The last call was not satisfiable, or a clause has come since.
    #[error("there is no model: it lasts from a satisfiable call to the next clause or call")]
    NoModel,
    /// The last call was not unsatisfiable, or a clause has come since.
    #[error(
        "there are no failed assumptions: they last from an unsatisfiable call to the next clause \
         or call"
    )]
    NoCore,
    /// The variable was melted more often than it was frozen.
    #[error("the variable of {0} is not frozen")]
    NotFrozen(i32),
    /// The solver was made for a single call, and has had it.
    #[error(
        "this solver was made for a single call, and has had it: a proof covers a single call, unless \
         it is LIDRUP; several threads need a single call too"
    )]
    SingleCall,
    /// The solver was made for a single call, and this needs one for many.
    #[error("{0} needs a solver for many calls, with one thread and no proof but LIDRUP")]
    NeedsManyCalls(&'static str),
    /// The proof of many calls has been finished.
    #[error("the solver's proof has been finished, so no clause or call can follow")]
    ProofFinished,
    /// A variable was to be observed, and no propagator is connected.
    #[error("no propagator is connected")]
    NoPropagator,
    /// Work that has no partial result met the memory limit. The solver can go on once that is raised.
    #[error("out of memory: the solver has reached its memory limit")]
    OutOfMemory,
    /// The kernel did not accept the answer, which means that the solver has a bug.
    #[error("a bug in the solver, please report it: {0}")]
    Refused(CertifyError),
    /// The search could not go on.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// An earlier call ended in [`Error::Refused`], [`Error::Solve`] or a panic.
    #[error("this solver cannot be used any more, since an earlier call failed")]
    Broken,
}

impl From<CertifyError> for Error {
    fn from(error: CertifyError) -> Error {
        match error {
            CertifyError::Solve(error) => Error::Solve(error),
            // With no thread for the kernel, the proof has nowhere to go.
            CertifyError::Thread(error) => Error::Solve(SolveError::Proof(error)),
            error => Error::Refused(error),
        }
    }
}

impl From<ImpliedError> for Error {
    fn from(error: ImpliedError) -> Error {
        Error::Refused(CertifyError::Call(error))
    }
}
