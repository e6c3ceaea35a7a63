//! Proofs without hints: a forward pass reads one, a backward pass finds hints, and the kernel
//! replays them.
//!
//! Checking backward, and only the lemmas that are needed, is due to Goldberg and Novikov
//! ("Verification of Proofs of Unsatisfiability for CNF Formulas", 2003). The meaning of a proof is
//! that of drat-trim (Wetzler, Heule and Hunt, "DRAT-trim: Efficient Checking and Trimming Using
//! Expressive Clausal Proofs", 2014), or with unit deletions that of rate (Altmanninger and
//! Rebola-Pardo, "Frying the Egg, Roasting the Chicken: Unit Deletions in DRAT Proofs", 2020).

pub(crate) mod backward;
mod bits;
mod code;
mod diagnosis;
pub(crate) mod explain;
pub(crate) mod export;
pub(crate) mod forward;
mod lanes;
mod marks;
pub(crate) mod memory;
mod names;
mod proof;
mod propagation;
pub(crate) mod replay;
mod scratch;
mod segments;
