//! The proof checker of qedsat. Whatever it verifies, the kernel has accepted.
//!
//! [`Checker`] takes a refutation in any format. One with hints (LRAT, LPR, LSR) goes straight to
//! the kernel. One without (DRAT, DPR, DSR, FRAT) takes three passes: a forward pass cuts it into
//! segments, a parallel backward pass finds hints for the lemmas that are needed, and the kernel
//! replays those. [`check_model`] takes a model, and [`certify`] a solver's steps as they are made.
//! [`Implied`] does both for a solver that is called many times, and [`Checker::check_calls`] takes the
//! LIDRUP proof of such a solver.
//!
//! An untrusted tool that finds hints for a small verified one is the design of LRAT (Cruz-Filipe,
//! Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT Verification", 2017) and of
//! GRAT (Lammich, "Efficient Verified (UN)SAT Certificate Checking", 2017).

mod checker;
mod chunks;
mod crew;
mod drat;
mod error;
mod lrat;
mod monitor;
mod options;
mod pages;
mod refusal;
mod report;
mod reproduction;
mod slots;
mod threads;
mod trim;
mod trusted;

pub use checker::Checker;
pub use error::CheckError;
pub use lrat::{Certifier, CertifySink, certify};
pub use refusal::{Cause, Deletion, Refusal};
pub use report::{Answer, Phase, Progress, Report, Statistics, Verdict};
pub use reproduction::Reproduction;
pub use trusted::{Implied, ImpliedError, ImpliedSink, Voucher};
pub use trusted::{ModelError, StepCause, StepError, check_model, check_solution};

/// What `qedsat-cubes` needs. It is no part of this crate's interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::threads::{catch_panic, diagnose_spawn};
    pub use crate::trim::Recording;
    pub use crate::trusted::{Checkpoint, Refuted};
}
