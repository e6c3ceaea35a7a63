//! Refusals in words. This is the one module that decides nothing, and that no proof covers.

use std::fmt;

use crate::refusal::Refusal;

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Refusal::BadLiteral { literal } => write!(f, "{literal} cannot be a literal here"),
            Refusal::NotOrdinary => write!(f, "the text is not an ordinary DIMACS file"),
            Refusal::BadSlot => write!(f, "the slot is out of range"),
            Refusal::TooLarge => write!(f, "the live clauses hold too many literals"),
            Refusal::ClosedVariable { literal } => write!(f, "no input may hold {literal} now"),
            Refusal::ProtectedVariable { literal } => {
                write!(f, "the hints find no conflict, and {literal} is not an extension literal")
            }
            Refusal::AbsentHint { position } => {
                write!(f, "the hint at index {position} names no clause")
            }
            Refusal::HintNotUnit { position } => {
                write!(f, "the hint at index {position} is neither unit nor false")
            }
            Refusal::NoConflict => write!(f, "the hints find no conflict"),
            Refusal::Candidate { slot } => {
                write!(f, "the hints find no conflict for the candidate in slot {slot}")
            }
        }
    }
}

impl std::error::Error for Refusal {}
