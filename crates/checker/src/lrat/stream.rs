//! Checks an LRAT, LPR or LSR proof in one forward pass, in memory that follows the live clauses.
//!
//! While the kernel takes one round of steps, the next is decoded. A crew shares out both.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Instant;

use qedsat_formats::{Formula, ProofReader};

use super::decoder::Decoder;
use super::feeder::{Feeder, Halt};
use crate::chunks::End;
use crate::crew::Crew;
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::refusal::{Cause, Refusal};
use crate::report::{Report, Statistics, Verdict};
use crate::trusted::Verifier;

/// Checks the proof that `reader` reads, up to its empty clause.
pub(crate) fn check(
    formula: &Formula,
    reader: ProofReader<'_>,
    crew: Crew<'_>,
    monitor: Monitor<'_>,
) -> Result<Report, CheckError> {
    let start = Instant::now();
    let mut feeder = Feeder::new(Verifier::new(formula, |_| true, monitor.stop)?, crew, monitor);
    let mut decoder = Decoder::new(reader, formula.len(), crew, monitor);
    let (end, halt) = crew.pipeline(|round| decoder.fill(round), |round| feeder.feed(round));
    // The decoder runs ahead, so what the kernel finds comes earlier in the proof. But an input that has
    // failed gets no verdict at all.
    let malformed = match end {
        Break(End::Error(error)) => Some(Refusal::of_read(error)?),
        Break(End::Stopped) if halt.is_continue() => return Err(CheckError::Stopped),
        _ => None,
    };
    let verdict = match halt {
        Break(Halt::Refuted) => Verdict::Verified,
        Break(Halt::Refused(position, error)) => Refusal::of_step(position, *error)?.into(),
        Break(Halt::Stopped) => return Err(CheckError::Stopped),
        Continue(()) => {
            malformed.unwrap_or(Refusal::new(Cause::NoRefutation { all_steps_valid: true })).into()
        }
    };
    let statistics = Statistics { reading: start.elapsed(), ..feeder.statistics };
    let mut absent_deletions = decoder.into_absent_deletions();
    absent_deletions.truncate(statistics.absent_deletions.try_into().unwrap_or(usize::MAX));
    Ok(Report { absent_deletions, ..Report::new(verdict, statistics) })
}
