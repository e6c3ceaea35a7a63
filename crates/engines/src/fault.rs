//! Why a solver did not take a clause, or cannot go on.

/// The cause of a failed call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The number is 0, or beyond the solver's variables.
    BadLiteral {
        /// The number.
        literal: i32,
    },
    /// A clause comes after the first step.
    Started,
    /// There would be 2^30 variables or more, or 2^31 words of clauses.
    TooLarge,
    /// An earlier call broke off, as one does that finds no room, and the solver is of no further use.
    Lost,
}
