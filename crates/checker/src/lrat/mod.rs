//! Steps that come with hints, from a file or from a running solver, on their way to the kernel.
//!
//! The formats are LRAT, its extension LPR to witnesses (Tan, Heule and Myreen, "cake_lpr: Verified
//! Propagation Redundancy Checking in CakeML", 2021), and LSR for substitutions (Codel, Avigad and
//! Heule, "Verified Substitution Redundancy Checking", 2024). Nothing here is trusted with a step:
//! whatever ids, slots and hints it hands over, the kernel accepts only what is sound.

mod certify;
mod decoder;
pub(crate) mod failure;
pub(crate) mod feeder;
mod packed;
mod queue;
pub(crate) mod steps;
mod stream;

pub use certify::{Certifier, CertifySink, certify};
pub(crate) use stream::check;
