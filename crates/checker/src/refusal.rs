//! Why a proof was not verified, in enough detail to debug its producer.

use std::fmt;

use qedsat_formats::{ClauseId, Lit, Position, ReadError};

use crate::error::CheckError;
use crate::trusted::{StepCause, StepError};

/// The step that failed, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// Where the step starts in the proof.
    pub position: Option<Position>,
    /// The lemma's id, in formats with hints.
    pub id: Option<ClauseId>,
    /// The lemma.
    pub clause: Option<Vec<Lit>>,
    /// What is wrong.
    pub cause: Cause,
    /// The literals that were true when propagation stopped.
    pub assignment: Vec<Lit>,
    /// Whether the other setting of [`Checker::unit_deletions`](crate::Checker::unit_deletions)
    /// might give another verdict.
    pub unit_deletions_matter: bool,
    /// In a proof without hints, deletions without which the lemma would follow by propagation, in
    /// order. It is empty if none were found.
    pub early_deletions: Vec<Deletion>,
}

/// A step that deletes a clause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deletion {
    /// Where the step starts in the proof.
    pub position: Position,
    /// The clause's id, if the step is known by that.
    pub id: Option<ClauseId>,
    /// Its literals, if not.
    pub clause: Option<Vec<Lit>>,
}

impl Deletion {
    /// The most deletions of absent clauses that a report lists.
    pub(crate) const MOST_LISTED: usize = 1000;

    pub(crate) fn of_clause(position: Position, clause: Vec<Lit>) -> Deletion {
        Deletion { position, id: None, clause: Some(clause) }
    }

    pub(crate) fn of_id(position: Position, id: ClauseId) -> Deletion {
        Deletion { position, id: Some(id), clause: None }
    }
}

impl fmt::Display for Deletion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} deletes", self.position)?;
        self.id.iter().try_for_each(|id| write!(f, " clause {id}"))?;
        self.clause.iter().try_for_each(|clause| write!(f, " {}", Abridged(clause)))
    }
}

/// What is wrong with a proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// It does not follow its format.
    Malformed(String),
    /// It ends before the formula is refuted.
    NoRefutation {
        /// Whether every step was checked, and held.
        all_steps_valid: bool,
    },
    /// Propagation finds no conflict, and the lemma has no pivot.
    NoConflict,
    /// Propagation finds no conflict for the lemma, nor for a clause that its first literal or its
    /// witness changes.
    Candidate {
        /// That clause's id, in formats with hints.
        id: Option<ClauseId>,
        /// Its literals.
        clause: Vec<Lit>,
    },
    /// A hint names no live clause.
    AbsentHint {
        /// The hint.
        hint: ClauseId,
    },
    /// A hint's clause is neither unit nor false.
    HintNotUnit {
        /// The hint.
        hint: ClauseId,
        /// Its literals.
        clause: Vec<Lit>,
    },
    /// The kernel refused the hints that the checker had found, which is a bug in the checker.
    Internal(String),
    /// In the proof of many calls, an input, a query or an answer does not hold, or is not the caller's.
    Call(String),
}

impl Refusal {
    /// A refusal that names no step.
    pub(crate) fn new(cause: Cause) -> Refusal {
        Refusal {
            position: None,
            id: None,
            clause: None,
            cause,
            assignment: Vec::new(),
            unit_deletions_matter: false,
            early_deletions: Vec::new(),
        }
    }

    /// A malformed proof is refused, but one that cannot be read gets no verdict.
    pub(crate) fn of_read(error: ReadError) -> Result<Refusal, CheckError> {
        if error.is_io() {
            return Err(CheckError::Read(error));
        }
        let cause = Cause::Malformed(error.cause.to_string());
        Ok(Refusal { position: error.position, ..Refusal::new(cause) })
    }

    /// The kernel's refusal of a step of a hinted proof.
    pub(crate) fn of_step(
        position: Option<Position>,
        error: StepError,
    ) -> Result<Refusal, CheckError> {
        let cause = match error.cause {
            StepCause::AbsentHint { hint } => Cause::AbsentHint { hint },
            StepCause::HintNotUnit { hint, clause } => Cause::HintNotUnit { hint, clause },
            StepCause::NoConflict => Cause::NoConflict,
            StepCause::Candidate { candidate, clause } => {
                Cause::Candidate { id: Some(candidate), clause }
            }
            StepCause::TooLarge => return Err(CheckError::TooLarge),
        };
        Ok(Refusal {
            position,
            id: Some(error.id),
            clause: Some(error.literals),
            assignment: error.assignment,
            ..Refusal::new(cause)
        })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.position {
            write!(f, "{position}: ")?;
        }
        if let Some(id) = self.id {
            write!(f, "step {id}, ")?;
        }
        if let Some(clause) = &self.clause {
            write!(f, "lemma {}: ", Abridged(clause))?;
        }
        let Some((first, others)) = self.early_deletions.split_first() else {
            return self.cause.fmt(f);
        };
        write!(f, "propagation finds no conflict, because {first} too early")?;
        if !others.is_empty() {
            write!(f, " (and {} more)", others.len())?;
        }
        Ok(())
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::Malformed(why) => write!(f, "malformed proof: {why}"),
            Cause::NoRefutation { all_steps_valid: true } => {
                write!(f, "all steps valid, no refutation")
            }
            Cause::NoRefutation { all_steps_valid: false } => {
                write!(f, "the proof ends without a refutation")
            }
            Cause::NoConflict => write!(f, "propagation finds no conflict"),
            Cause::Candidate { id, clause } => {
                write!(f, "propagation finds no conflict, nor does it for the candidate ")?;
                if let Some(id) = id {
                    write!(f, "clause {id} ")?;
                }
                Abridged(clause).fmt(f)
            }
            Cause::AbsentHint { hint } => write!(f, "hint {hint} names no live clause"),
            Cause::HintNotUnit { hint, clause } => {
                write!(f, "hint {hint} {} is neither unit nor false", Abridged(clause))
            }
            Cause::Call(why) => why.fmt(f),
            Cause::Internal(why) => write!(f, "a bug in the checker, please report it: {why}"),
        }
    }
}

/// A clause as DIMACS writes it, cut to fit a line.
struct Abridged<'a>(&'a [Lit]);

impl fmt::Display for Abridged<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        write!(f, "[")?;
        for literal in self.0.iter().take(SHOWN) {
            write!(f, "{literal} ")?;
        }
        if self.0.len() > SHOWN {
            write!(f, "(and {} more) ", self.0.len() - SHOWN)?;
        }
        write!(f, "0]")
    }
}
