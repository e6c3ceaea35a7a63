//! The formula of a run.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Error, Result, anyhow};
use qedsat::Formula;
use qedsat::formats::{Cause, DimacsOptions, Input, ReadError, read_dimacs};

use super::{Fingerprint, Fingerprinter};
use crate::console::Console;
use crate::outcome::{Outcome, Size, Verdict};

pub struct Source {
    pub formula: Arc<Formula>,
    pub fingerprint: Option<Fingerprint>,
    reading: Duration,
}

impl Source {
    pub fn read(
        path: &Path,
        options: DimacsOptions,
        wants_fingerprint: bool,
        console: &Console,
    ) -> Result<Source> {
        let start = Instant::now();
        let mut input = Input::open(path)?;
        let fingerprinter = wants_fingerprint.then(|| Fingerprinter::attach(&mut input));
        let dimacs = read_dimacs(&mut input, options).map_err(advise)?;
        let fingerprint = fingerprinter.map(|it| it.finish(&mut input)).transpose()?;
        let reading = start.elapsed();

        let formula = dimacs.formula;
        let (name, variables, clauses) = (input.name(), formula.variables(), formula.len());
        dimacs.warnings.iter().for_each(|warning| console.warn(format_args!("{name}: {warning}")));
        console.comment(format_args!("{name}: {variables} variables, {clauses} clauses"));
        Ok(Source { formula: Arc::new(formula), fingerprint, reading })
    }

    /// The start of an outcome for this formula.
    pub fn outcome(&self, verdict: Verdict) -> Outcome {
        Outcome {
            formula: Some(Size {
                variables: self.formula.variables(),
                clauses: self.formula.len(),
            }),
            seconds: [("formula", self.reading.as_secs_f64())].into(),
            ..Outcome::new(verdict)
        }
    }
}

/// Names the flag that gets past `error`, if there is one.
fn advise(error: ReadError) -> Error {
    match error.cause {
        Cause::CutOff(_) | Cause::TooFewClauses { .. } => {
            anyhow!("{error} (--relaxed reads the whole clauses)")
        }
        Cause::NoHeader => anyhow!("{error} (if this is the formula, --relaxed reads it)"),
        _ => error.into(),
    }
}
