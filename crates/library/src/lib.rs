//! Where qedsat's solver and checker meet: [`Solver`], which can have each answer certified.
//!
//! Use it through the crate `qedsat`, which has the examples. It is a crate of its own so that
//! `qedsat-requests` can stand on it.

mod backend;
mod certify;
mod config;
mod error;
mod facade;
mod many;
pub mod memory;
mod proof_file;
#[cfg(feature = "rustsat")]
pub mod rustsat;
mod vouching;

pub use certify::{CertifyError, Sink, certify};
pub use config::{Calls, Config};
pub use error::Error;
pub use facade::{Interrupter, Solver, Status};
pub use many::Events;
pub use proof_file::lidrup_file;
#[doc(hidden)]
pub use proof_file::{format_by_name, widest_rules};
