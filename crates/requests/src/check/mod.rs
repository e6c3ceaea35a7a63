//! The request to check one certificate.

mod core;
mod failure;
mod hint;
mod isolated;
mod job;
mod minimal;
mod queries;
mod request;
mod route;
mod shrunk;
mod single;
mod verification;

pub(crate) use failure::of_faults;
pub use request::Check;
pub(crate) use route::verify;
pub use verification::CertificateInput;
pub(crate) use verification::{Trim, Verification};
