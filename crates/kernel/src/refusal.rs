//! Why the kernel did not take a text, a clause or a model.

/// The cause of a refusal. The kernel's clauses are as they were before the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The number is 0 or `i32::MIN`, or breaks the ascending order of a model.
    BadLiteral {
        /// The number.
        literal: i32,
    },
    /// The text is not an ordinary DIMACS file.
    NotOrdinary,
    /// The slot is 0, beyond `i32::MAX`, or more than one past the largest used so far.
    BadSlot,
    /// The kernel would hold 2^32 literals or more.
    TooLarge,
    /// An input holds an extension variable, or follows a lemma in one-shot mode.
    ClosedVariable {
        /// The input's literal.
        literal: i32,
    },
    /// The hints reach no conflict, and in implied mode no witness may change a caller's variable.
    ProtectedVariable {
        /// The pivot, or the witness's literal.
        literal: i32,
    },
    /// A hint names a slot that holds no clause.
    AbsentHint {
        /// Its index among the hints.
        position: usize,
    },
    /// A hint's clause has two literals that are not false.
    HintNotUnit {
        /// Its index among the hints.
        position: usize,
    },
    /// The hints reach no conflict, and there is no pivot or witness.
    NoConflict,
    /// The group of a clause that the witness changes is missing or reaches no conflict.
    Candidate {
        /// The clause's slot, which may be that of the lemma itself.
        slot: u32,
    },
}
