//! Checks an LRAT, LPR or LSR proof in one forward pass, in memory that follows the live clauses.
//!
//! While the kernel takes one round of steps, the next is decoded. A crew shares out both.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Instant;

use qedsat_formats::{Formula, ProofReader};

use super::feeder::{Feeder, Halt};
use crate::chunks::{End, Round};
use crate::crew::Crew;
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::refusal::{Cause, Refusal};
use crate::report::{Report, Statistics, Verdict};
use crate::slots::Slots;
use crate::trusted::Verifier;

/// Checks the proof that `reader` reads, up to its empty clause.
pub(crate) fn check(
    formula: &Formula,
    mut reader: ProofReader<'_>,
    crew: Crew<'_>,
    monitor: Monitor<'_>,
) -> Result<Report, CheckError> {
    let start = Instant::now();
    let verifier = Verifier::new(formula, |_| true, monitor.stop)?;
    let mut feeder = Feeder::new(verifier, Slots::new(formula.len()), crew, monitor);
    let read = |round: &mut Round<_>| round.read(&mut reader, (crew, monitor), |_| {});
    let (end, halt) = crew.pipeline(read, |round| feeder.feed(round));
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
    Ok(Report { absent_deletions: feeder.absent_deletions, ..Report::new(verdict, statistics) })
}
