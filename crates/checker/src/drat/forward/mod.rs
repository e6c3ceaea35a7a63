//! The forward pass: reads a proof into segments, up to the first conflict under no assumption.
//!
//! It checks no lemma. It settles which clause each deletion names, which deletions are ignored,
//! and which literals are true at each time, so that all workers see one and the same proof.

mod batch;
mod builder;
mod decoder;
mod dependents;
mod hinted;
mod long;
mod matcher;
mod root;
mod tickets;

use std::ops::ControlFlow::{Break, Continue};

use qedsat_formats::{Formula, ProofReader};

use self::builder::Builder;
use self::decoder::Decoder;
use self::hinted::Hinted;
use crate::crew::Crew;
use crate::drat::names::Names;
use crate::drat::proof::{ClauseIndex, Proof};
use crate::drat::segments::Segments;
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::refusal::{Cause, Deletion, Refusal};
use crate::report::Statistics;

/// What the forward pass leaves.
pub(crate) struct Loaded {
    /// Unless there is a `refusal`, its last lemma is the empty clause.
    pub(crate) segments: Segments,
    pub(crate) names: Names,
    /// Why the proof is no refutation, even if all its lemmas hold.
    pub(crate) refusal: Option<Refusal>,
    /// The segment and the time of the first deletion of a unit or a reason.
    pub(crate) first_unit_deletion: Option<(usize, ClauseIndex)>,
    pub(crate) absent_deletions: Vec<Deletion>,
    pub(crate) hinted: Option<Hinted>,
    pub(crate) statistics: Statistics,
}

impl Loaded {
    /// A refusal that names `lemma`, which is in the segment `proof`.
    pub(crate) fn refuse(&self, proof: &Proof, lemma: ClauseIndex, cause: Cause) -> Refusal {
        let clause = Some(self.names.literals(proof.clause(lemma)).collect());
        Refusal { position: proof.position(lemma), clause, ..Refusal::new(cause) }
    }

    /// The same for a lemma that has failed for `candidate`.
    pub(crate) fn refuse_for(
        &self,
        proof: &Proof,
        lemma: ClauseIndex,
        candidate: ClauseIndex,
    ) -> Refusal {
        let clause = self.names.literals(proof.clause(candidate)).collect();
        self.refuse(proof, lemma, Cause::Candidate { id: None, clause })
    }
}

/// Reads the proof up to its empty clause.
pub(crate) fn load(
    formula: &Formula,
    reader: ProofReader<'_>,
    options: Options,
    (crew, monitor): (Crew<'_>, Monitor<'_>),
) -> Result<Loaded, CheckError> {
    let mut builder = Builder::new(formula, reader.format(), options, crew)?;
    let mut decoder = Decoder::new(formula, reader, options, (crew, monitor))?;
    let build = |delivery: &mut _| match builder.apply(delivery, monitor) {
        Ok(true) => Continue(()),
        ended => Break(ended),
    };
    let (decoded, built) = crew.pipeline(|delivery| decoder.fill(delivery), build);
    built.break_value().transpose()?;
    let refusal = decoded.break_value().transpose()?.flatten();
    builder.finish(decoder.finish(refusal)?)
}
