//! Faults in words. This is the one module that decides nothing, and that no proof covers.

use std::fmt;

use crate::fault::Fault;

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Fault::BadLiteral { literal } => write!(f, "{literal} is no literal of this formula"),
            Fault::Started => write!(f, "no clause may follow the first step"),
            Fault::TooLarge => {
                write!(f, "a verified engine holds under 2^30 variables and 8 GiB of clauses")
            }
            Fault::Lost => {
                write!(f, "the search has lost track of its state, since an earlier call broke off")
            }
        }
    }
}

impl std::error::Error for Fault {}
