//! Two solvers whose Rust source is proved, so that their refutations need no certificate.
//!
//! Each is proved right in both answers, and to reach one. [`Cdcl`] is far faster than [`Dpll`], and
//! gives up only if its clauses fill 8 GiB. `proofs/spec/solvers.mlw` has the theorems.
//!
//! Both take their clauses first and then work a step at a time, so the caller can stop at will.
//!
//! ```
//! use qedsat_engines::Dpll;
//!
//! let mut solver = Dpll::new(2)?;
//! solver.add_clause(&[1, 2])?;
//! solver.add_clause(&[-1])?;
//! while !solver.is_finished() {
//!     solver.step();
//! }
//! assert!(!solver.is_refuted());
//! assert_eq!(solver.model(), [-1, 2]);
//! # Ok::<(), qedsat_engines::Fault>(())
//! ```
//!
//! DPLL is due to Davis, Logemann and Loveland ("A Machine Program for Theorem-Proving", 1962). To
//! prove CDCL on its real arrays and machine integers is the approach of versat (Oe, Stump, Oliver and
//! Clancy, "versat: A Verified Modern SAT Solver", 2012), and the theorem is that of IsaSAT (Fleury,
//! Blanchette and Lammich, "A Verified SAT Solver with Watched Literals Using Imperative HOL", 2018).
//!
//! Like the kernel, the crate keeps to the plain Rust that a program prover can read. The `//@`
//! comments are its contracts, and `proofs/engines` defines their terms.

#![forbid(unsafe_code)]
// The prover reads index loops, but no iterator adapters and few methods.
#![allow(clippy::needless_range_loop, clippy::manual_range_contains, clippy::manual_swap)]
#![allow(clippy::manual_is_multiple_of, clippy::reserve_after_initialization)]

mod codes;
mod display;
mod fault;
mod levels;

// DPLL.
mod assignment;
mod clauses;
mod counters;
mod dpll;

// CDCL.
mod arena;
mod cdcl;
mod database;
mod marks;
mod minimizer;
mod propagator;
mod queue;
mod resolver;
mod retention;
mod schedule;
mod sorter;
mod trail;
mod watches;

pub use cdcl::Cdcl;
pub use dpll::Dpll;
pub use fault::Fault;

const _: () = assert!(usize::BITS == 64, "the proofs need 64 bits");
