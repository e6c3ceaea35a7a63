//! The trusted kernel of qedsat: it reads ordinary DIMACS, checks hinted proof steps and models,
//! and trusts nothing that it is handed.
//!
//! Literals are DIMACS numbers. Clauses live in *slots*, small numbers from 1 that the caller
//! chooses and reuses, and hints name slots as LRAT names ids.
//!
//! ```
//! use qedsat_kernel::Kernel;
//!
//! let mut kernel = Kernel::one_shot();
//! kernel.add_input(1, &[1, 2])?;
//! kernel.add_input(2, &[1, -2])?;
//! kernel.add_input(3, &[-1])?;
//! kernel.add_lemma(4, &[1], &[1, 2])?;
//! kernel.add_lemma(5, &[], &[4, 3])?;
//! assert!(kernel.is_refuted());
//! # Ok::<(), qedsat_kernel::Refusal>(())
//! ```
//!
//! The rules are those of LRAT (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient
//! Certified RAT Verification", 2017), of LPR (Tan, Heule and Myreen, "cake_lpr: Verified
//! Propagation Redundancy Checking in CakeML", 2021) and of LSR (Codel, Avigad and Heule, "Verified
//! Substitution Redundancy Checking", 2024). As in GRAT (Lammich, "Efficient Verified (UN)SAT
//! Certificate Checking", 2017), untrusted code finds the hints. A [`Case`] checks one cube of
//! cube-and-conquer, and a [`Fork`] one search of a parallel solver. [`Inputs`] checks the models of an
//! incremental one, and a [`Batcher`] one proof on many threads. [`refutes`] and [`satisfies`]
//! are the whole check, from the bytes of both files to the verdict. [`unroll`] and [`miter`] turn questions
//! about a [`Circuit`] into clauses.
//!
//! The crate keeps to the plain Rust that a program prover can read: integers, vectors, loops and
//! early returns. The `//@` comments are its contracts, and `proofs/` defines their terms.

#![forbid(unsafe_code)]
// The prover reads index loops, but no iterator adapters and few methods.
#![allow(clippy::needless_range_loop, clippy::manual_div_ceil, clippy::manual_range_contains)]
#![allow(clippy::manual_is_multiple_of)]

mod aiger;
mod assignment;
mod batches;
mod candidates;
mod cases;
mod dimacs;
mod display;
mod encoding;
mod excerpts;
mod flaw;
mod forks;
mod formula;
mod inputs;
mod kernel;
mod miter;
mod model;
mod names;
mod occurrences;
mod refusal;
mod rejection;
mod slots;
mod solution;
mod store;
mod tokens;
mod unrolling;
mod verifier;
mod witness;

pub use aiger::{Circuit, Layout};
pub use batches::{Batcher, Inspector, Receipt};
pub use cases::{Case, RefutedCube};
pub use dimacs::{Assembly, Cnf, Passage, read_dimacs};
pub use encoding::Encoding;
pub use flaw::Flaw;
pub use forks::{Fork, SharedClause};
pub use inputs::Inputs;
pub use kernel::Kernel;
pub use miter::miter;
pub use model::Model;
pub use refusal::Refusal;
pub use rejection::Rejection;
pub use solution::satisfies;
pub use unrolling::unroll;
pub use verifier::{Verifier, refutes};

const _: () = assert!(usize::BITS == 64, "the proofs need 64 bits");
