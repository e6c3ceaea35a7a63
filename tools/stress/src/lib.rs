//! Soundness under stress: random formulas, random options, and every answer and proof checked.
//!
//! A seed makes a [`Case`]. [`Case::run`] solves it with no proof, with DRAT and with LRAT (or DSR
//! and LSR), and fails unless the three searches are the same, every step of both proofs checks, the
//! hints are portable, and the answer is that of the verified solvers. Under a memory limit, the
//! three searches may differ.
//! A [`Script`] does the like for the incremental solver, and [`run_with_theory`] for its propagators.

#[cfg(test)]
mod brute_force;
mod calls;
mod case;
mod circuit;
mod encoded;
mod generate;
mod lidrup;
mod oracle;
mod portable;
mod shrink;
mod sums;
mod symmetric;
mod theory;

pub use calls::{Script, Tally};
pub use case::{Case, Outcome};
pub use shrink::shrink;
pub use theory::run_with_theory;

/// Clauses in DIMACS numbers.
type Clauses = Vec<Vec<i32>>;
