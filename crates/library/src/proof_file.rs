//! A proof file for a [`Solver`](crate::Solver), chosen by its name as the command chooses it.

use std::io;
use std::path::Path;

use qedsat_formats::ProofFormat::{self, Drat, Dsr, Lrat, Lsr};
use qedsat_formats::{Encoding, Output, ProofWriter, has_dimacs_header, lidrup};
use qedsat_solver::RuleSet;

use crate::config::Calls;
use crate::many::Events;

impl Calls {
    /// A single call, whose binary proof goes to `path`: LRAT, DSR or LSR if the name ends so, and
    /// else DRAT. The search uses every rule that the format can hold.
    ///
    /// # Errors
    /// If the file cannot be created, or holds a formula.
    pub fn proving_to(path: &Path) -> io::Result<Calls> {
        let format = format_by_name(path);
        let writer = ProofWriter::new(create(path)?, format, Encoding::Binary);
        Ok(Calls::Single { rules: widest_rules(format), proof: Some(Box::new(writer)) })
    }
}

/// For [`Solver::with_events`](crate::Solver::with_events): writes a LIDRUP proof to `proof`, and if asked
/// the interaction file. Each is compressed if its name says so.
///
/// # Errors
/// If a file cannot be created or holds a formula, or both are the same. The error names the file.
pub fn lidrup_file(proof: &Path, interactions: Option<&Path>) -> io::Result<Events> {
    let naming = |path: &Path, error: io::Error| {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
    };
    let create = |path| create(path).map_err(|error| naming(path, error));
    let Some(interactions) = interactions else {
        return Ok(Box::new(lidrup::Writer::new(create(proof)?)));
    };
    spare_formula(proof).map_err(|error| naming(proof, error))?;
    // It comes first, since an old proof is the greater loss.
    let calls = match lidrup::Interactions::is_in(interactions) {
        true => Output::create(interactions).map_err(|error| naming(interactions, error))?,
        false => create(interactions)?,
    };
    if proof.is_file() && proof.canonicalize().ok() == interactions.canonicalize().ok() {
        let why = "it is both the proof and the interaction file";
        return Err(naming(proof, io::Error::new(io::ErrorKind::InvalidInput, why)));
    }
    Ok(Box::new(lidrup::Writer::new(create(proof)?).with_interactions(calls)))
}

fn create(path: &Path) -> io::Result<Output> {
    spare_formula(path).and_then(|()| Output::create(path))
}

fn spare_formula(path: &Path) -> io::Result<()> {
    if has_dimacs_header(path) {
        let why = "it is a formula, which a proof must not replace";
        return Err(io::Error::new(io::ErrorKind::AlreadyExists, why));
    }
    Ok(())
}

/// The format in which the solver writes a proof of this name.
pub fn format_by_name(path: &Path) -> ProofFormat {
    ProofFormat::from_path(path).filter(|format| [Lrat, Dsr, Lsr].contains(format)).unwrap_or(Drat)
}

/// Every rule that `format` can hold.
pub fn widest_rules(format: ProofFormat) -> RuleSet {
    if format.has_substitutions() { RuleSet::Substitutions } else { RuleSet::FreshVariables }
}
