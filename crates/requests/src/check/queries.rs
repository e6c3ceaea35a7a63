//! The check of a LIDRUP proof, against the queries of the caller's own file.

use qedsat_checker::{self as checker, Answer, Checker};
use qedsat_formats::{Input, lidrup};

use super::failure;
use super::verification::Verification;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::monitor::Monitor;
use crate::report::{Claim, Failure, Form, Report, numbers};
use crate::source::Source;

/// Returns why the proof is refused, if it is. The report gets its answers.
pub(super) fn check(
    asked: &Verification,
    source: &Source,
    input: &mut Input,
    report: &mut Report,
    monitor: &Monitor,
) -> Result<Option<Failure>> {
    if asked.isolated
        || asked.wants_core
        || asked.wants_reproduction
        || asked.keep_going
        || !asked.trims.is_empty()
    {
        return Err(Error::usage(
            "a LIDRUP proof has no core and no trimmed form, and takes neither --keep-going, \
             --shrink-failure nor --isolated",
        ));
    }
    if source.circuit.is_some() {
        return Err(Error::usage("a circuit takes no LIDRUP proof"));
    }
    let name = input.name().to_owned();
    let proof = match lidrup::Reader::new(input) {
        Ok(proof) => proof,
        Err(error) => return failure::of_read(error).map(Some),
    };
    monitor.comment(format_args!("{name}: {} LIDRUP", proof.encoding()));
    report.certificate = Some(Form::lidrup(proof.encoding()));
    if let Some(wanted) = asked.encoding.filter(|&it| it != proof.encoding()) {
        return Ok(Some(Failure::new(format_args!("this LIDRUP proof is not {wanted}"))));
    }
    let (calls, tell) = (source.calls(), |progress| monitor.tell(Event::Check(progress)));
    let checker = Checker::new(&source.formula).stop_on(&monitor.stop).on_progress(&tell);
    let checked = checker.check_calls(&calls, proof, !asked.all_queries)?;
    report.times.extend(checked.statistics.times().filter(|(_, time)| !time.is_zero()));
    report.statistics = checked.statistics.counts().collect();
    if let checker::Verdict::NotVerified(refusal) = checked.verdict {
        return Ok(Some(failure::of_refusal(&refusal)));
    }

    for answer in &checked.answers {
        monitor.detail(match answer {
            Answer::Satisfiable => report.add_query(Some(Claim::Sat), &[]),
            Answer::Unsatisfiable(failed) => report.add_query(Some(Claim::Unsat), &numbers(failed)),
            _ => report.add_query(None, &[]),
        });
    }
    let count = |answer| report.queries.iter().filter(|&&it| it == answer).count();
    let (open, unasked) = (count(None), calls.len() - report.queries.len());
    let trusted: usize = calls.iter().map(|call| call.late_clauses).sum();
    report.statistics.extend(
        [
            ("satisfiable_queries", count(Some(Claim::Sat))),
            ("unsatisfiable_queries", count(Some(Claim::Unsat))),
            ("unknown_queries", open),
            ("propagator_clauses", trusted),
        ]
        .map(|(name, count)| (name, count as u64)),
    );
    if open > 0 {
        monitor.warn(format_args!("queries that have no answer, as the file says too: {open}"));
    }
    if unasked > 0 {
        monitor
            .warn(format_args!("queries after the first satisfiable one, not answered: {unasked}"));
    }
    if trusted > 0 {
        monitor
            .warn(format_args!("clauses that were added during a query, and believed: {trusted}"));
    }
    let seen = calls.last().map_or(0, |call| call.clauses + call.late_clauses);
    if let unseen @ 1.. = source.formula.len() - seen {
        monitor
            .warn(format_args!("clauses after the last query, which no answer is about: {unseen}"));
    }
    // Only a file that asks queries of its own can pass with a model that nobody asked for.
    let takes_any =
        asked.claim == Claim::Unsat && source.queries.as_ref().is_some_and(|it| !it.is_empty());
    if !takes_any && report.claim_of_queries().is_none() {
        return Ok(Some(Failure::new("the proof shows no query satisfiable")));
    }
    let found = report.claim_of_queries().filter(|&it| !takes_any && it != asked.claim);
    Ok(found.map(|found| {
        let (found, wanted) = (found.adjective(), asked.claim.adjective());
        Failure::new(format_args!("the proof shows the formula {found}, not {wanted}"))
    }))
}
