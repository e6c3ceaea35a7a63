//! The proof checker of qedsat.

mod hinted;

pub use hinted::{Certifier, CertifySink, ModelError, Replay, StepCause, StepError};
pub use hinted::{certify, check_model, check_solution};
