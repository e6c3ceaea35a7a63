//! Clausal proofs: their formats, their steps, and one reader and one writer for all of them.
//!
//! [`ProofFormat`] cites the paper that defines each.

mod boundary;
mod decode;
mod detect;
mod foreign;
mod format;
mod rat;
mod reader;
mod writer;

pub use self::format::{Encoding, ProofFormat, UnknownFormat};
pub use self::rat::RatFilter;
pub use self::reader::{ProofOptions, ProofPiece, ProofReader};
pub use self::writer::ProofWriter;
use crate::{ClauseId, Hint, Lit};

/// One step of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'a> {
    /// Adds a lemma.
    Add(Lemma<'a>),
    /// Deletes a clause by its literals, in a format without hints or in FRAT.
    Delete {
        /// The clause's id in FRAT, and otherwise 0.
        id: ClauseId,
        /// The clause.
        literals: &'a [Lit],
    },
    /// Deletes clauses by their ids, in LRAT, LPR or LSR.
    DeleteIds(&'a [ClauseId]),
    /// Gives an input clause its id, in FRAT.
    Original {
        /// The id, which need not be the clause's position.
        id: ClauseId,
        /// The clause.
        literals: &'a [Lit],
    },
    /// Lists a clause that is live at the end, in FRAT.
    Finalize {
        /// The clause's id.
        id: ClauseId,
        /// The clause.
        literals: &'a [Lit],
    },
    /// Renumbers clauses, in FRAT: an old id, its new id, and so on.
    Relocate(&'a [ClauseId]),
}

/// A clause that a proof adds, with as much of its justification as the format carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lemma<'a> {
    /// The id, or 0 in a format that has none.
    pub id: ClauseId,
    /// The clause, pivot first.
    pub literals: &'a [Lit],
    /// The literals that the witness makes true, pivot first. Empty for RUP and RAT.
    pub witness: &'a [Lit],
    /// The rest of the witness: a literal, its image, and so on.
    pub substitution: &'a [Lit],
    /// The hints.
    pub hints: &'a [Hint],
}
