//! Reports, as lines.

use std::time::Duration;

use indicatif::HumanDuration;
use qedsat_requests::cubes::Status;
use qedsat_requests::{Claim, Failure, Report};

use super::circuit;
use super::lines::{Console, error};
use crate::error::{Error, Result};

/// How many literals and cubes are listed, unless the console is verbose.
const LITERALS: usize = 40;
const CUBES: usize = 10;

/// Prints `report` with its status line last, and returns the exit code.
pub fn conclude(console: &Console, report: &Report, shows_model: bool) -> Result<u8> {
    summarize(console, report);
    let model = report.model.as_deref().filter(|_| shows_model && report.circuit.is_none());
    console
        .answer(|out| report.verdict.write(out, model))
        .map_err(|error| Error::Io("write the answer", error))?;
    if let Some(expected) = report.expected.filter(|_| report.is_unexpected()) {
        let found = report.verdict.claim().map_or("no answer", Claim::adjective);
        error(format_args!("expected {}, found {found}", expected.adjective()));
    }
    Ok(report.exit_code())
}

/// Prints all of `report` but its answer.
pub fn summarize(console: &Console, report: &Report) {
    console.comment("");
    for (name, count) in &report.statistics {
        if *count > 0 || console.verbosity.verbose {
            console.comment(format_args!("{name:<28} {count:>15}"));
        }
    }
    for (name, time) in &report.times {
        let (label, seconds) = (format!("time: {name}"), time.as_secs_f64());
        console.comment(format_args!("{label:<28} {seconds:>15.3} s"));
    }
    console.comment("");
    report.stopped.iter().for_each(|why| console.comment(why));
    report.failure.iter().for_each(|failure| explain(console, failure));
    report.later_failures.iter().for_each(|failure| _ = console.notice(&failure.message));
    if let (true, Some(claim)) = (report.certified, report.verdict.claim()) {
        let certificate = match claim {
            _ if report.queries.len() > 1 => "answer to each query",
            Claim::Sat => "model",
            Claim::Unsat => "refutation",
        };
        console.comment(format_args!("the kernel accepted the {certificate}"));
    }
    if let (Some(circuit), Some(claim)) = (&report.circuit, report.verdict.claim()) {
        circuit::explain(console, circuit, claim);
    }
}

fn explain(console: &Console, failure: &Failure) {
    let _ = console.notice(&failure.message);
    if let [_, _, ..] = &failure.early_deletions[..] {
        for deletion in &failure.early_deletions {
            let line = deletion.line.map(|line| format!("line {line}"));
            let place =
                line.or(deletion.byte.map(|byte| format!("byte {byte}"))).unwrap_or_default();
            let literals = deletion.clause.iter().flatten().map(|literal| format!("{literal} "));
            console.comment(format_args!(
                "too early: {place} deletes [{}0]",
                String::from_iter(literals)
            ));
        }
    }
    let assignment = &failure.assignment;
    if !assignment.is_empty() {
        let shown = if console.verbosity.verbose { usize::MAX } else { LITERALS };
        let mut words: Vec<_> = assignment.iter().take(shown).map(i32::to_string).collect();
        if assignment.len() > shown {
            words.push(format!("(and {} more; -v shows all)", assignment.len() - shown));
        }
        console.comment(format_args!("propagation stopped at: {}", words.join(" ")));
    }
    if failure.unit_deletions_matter {
        console.comment("the proof deletes units or reasons: --unit-deletions may change this");
    }
}

/// Prints the status of a job.
pub fn status(console: &Console, status: &Status) -> Result<()> {
    let listed = if console.verbosity.verbose { usize::MAX } else { CUBES };
    let print = |(label, text)| console.notice(format_args!("{label:<14}{text}"));
    let printed = status_lines(status, listed).into_iter().try_for_each(print);
    printed.map_err(|error| Error::Io("write the status", error))
}

fn status_lines(status: &Status, listed: usize) -> Vec<(&'static str, String)> {
    let done = status.refuted + status.discarded;
    let mut lines = vec![("state", status.state().into())];
    lines.push(("done", format!("{done} of {} cubes", done + status.open)));
    let details = [
        ("discarded", status.discarded, "of them have no proof, and cannot be re-checked"),
        ("split again", status.split, "cubes, whose parts count in their place"),
        ("covers", status.open_covers, "to be made"),
    ];
    let details = details.into_iter().filter(|&(_, count, _)| count > 0);
    lines.extend(details.map(|(label, count, what)| (label, format!("{count} {what}"))));

    lines.push(("running", status.running.len().to_string()));
    lines.extend(status.running.iter().take(listed).map(|name| ("", format!("cube {name}"))));
    lines.push(("failed", status.failed.len().to_string()));
    lines.extend(status.failed.iter().take(listed).map(|fault| ("", fault.to_string())));

    lines.push(("time spent", format!("{:.1} s, over all threads", status.seconds_spent())));
    if !status.is_finished() {
        lines.push(("time left", time_left(status)));
    }
    lines.extend(status.predictions().map(|(shards, speedup)| {
        ("prediction", format!("{shards} shards would be {speedup:.1} times as fast as one"))
    }));
    lines
}

fn time_left(status: &Status) -> String {
    let about =
        |seconds| HumanDuration(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX / 4));
    match (status.seconds_left(), status.running.len()) {
        (None, _) => "unknown until a cube is done".into(),
        (Some(seconds), 0 | 1) => format!("about {} on one thread", about(seconds)),
        (Some(seconds), threads) => {
            format!("about {} on the {threads} running threads", about(seconds / threads as f64))
        }
    }
}
