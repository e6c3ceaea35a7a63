//! Formulas, proofs and models, as qedsat reads and writes them.

mod formula;
mod literal;
mod model;
mod sink;

pub use formula::Formula;
pub use literal::{ClauseId, Hint, Lit};
pub use model::Model;
pub use sink::ProofSink;
