//! The check of a certificate that is one file: a model or a proof.

use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use qedsat_checker::{self as checker, CheckError, Checker, check_model};
use qedsat_formats::{
    Input, Model, ProofOptions, ProofReader, ProofWriter, ReadError, lidrup, read_model,
    write_values,
};

use super::verification::{CertificateInput, Checked, Trim, Verification};
use super::{failure, hint, queries};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Event;
use crate::files::{self, Fingerprinter};
use crate::monitor::Monitor;
use crate::report::{Claim, Failure, Form, Report, Verdict};
use crate::source::{self, Source};

pub(super) fn verify(asked: &Verification, source: &Source, monitor: &Monitor) -> Result<Checked> {
    let mut input = match (asked.certificate.path(), asked.follow) {
        (Some(path), Some(patience)) => follow(path, patience, monitor)?,
        _ => open(&asked.certificate, monitor)?,
    };
    let fingerprinter = asked.wants_fingerprint.then(|| Fingerprinter::attach(&mut input));
    let mut report = source.report(Verdict::NotVerified);
    let is_lidrup = asked.format.is_none()
        && lidrup::Reader::is_next_in(&mut input).or_else(not_if_malformed)?;
    if source.queries.is_some() && !is_lidrup && input.peek(1).is_ok_and(|it| !it.is_empty()) {
        return Err(needs_lidrup(source));
    }
    let is_of_calls = is_lidrup || source.queries.is_some();
    let finding = match asked.claim {
        _ if is_of_calls => queries::check(asked, source, &mut input, &mut report, monitor)?
            .map_or(Finding::Accepted, Finding::refused),
        Claim::Sat => model(asked, source, &mut input, &mut report)?,
        Claim::Unsat => refutation(asked, source, &mut input, &mut report, monitor)?,
    };
    match finding {
        Finding::Accepted => {
            let claim = if is_of_calls { report.claim_of_queries() } else { Some(asked.claim) };
            report.verdict = claim.map_or(Verdict::VerifiedBoth, Verdict::Verified);
            report.certified = true;
            if is_of_calls {
                source::warn_if_only_queries_fail(&report, monitor);
            }
            if !asked.certificate.path().is_some_and(files::is_kept) {
                // A solver that is still writing would take a closed pipe for a failure.
                let _ = input.drain();
            }
        }
        Finding::Refused(failure) => {
            report.failure = Some(*failure);
            for failure in report.failure.iter_mut().chain(&mut report.later_failures) {
                failure.message = format!("{}: {}", input.name(), failure.message);
            }
        }
    }
    match fingerprinter.map(|it| it.finish(&mut input)).transpose() {
        Ok(fingerprint) => Ok((report, fingerprint)),
        Err(error) if error.kind() == ErrorKind::Input => {
            monitor.warn(format_args!("the certificate has no digest: {error}"));
            Ok((report, None))
        }
        Err(error) => Err(error),
    }
}

/// The reader that is chosen then says what is wrong.
fn not_if_malformed(error: ReadError) -> Result<bool> {
    if error.is_io() { Err(error.into()) } else { Ok(false) }
}

pub(super) fn needs_lidrup(source: &Source) -> Error {
    Error::input(format_args!("{}: this is iCNF, whose queries need a LIDRUP proof", source.name))
}

fn open(certificate: &CertificateInput, monitor: &Monitor) -> Result<Input> {
    match certificate {
        CertificateInput::File(path) => source::open(path, monitor),
        CertificateInput::Bytes(bytes) => Ok(Input::from_bytes("proof", &**bytes)),
    }
}

/// Opens a file that is still being written, or that appears within the time of `patience`.
fn follow(path: &Path, patience: Duration, monitor: &Monitor) -> Result<Input> {
    const PAUSE: Duration = Duration::from_millis(10);
    let start = Instant::now();
    while !files::is_stream(path)
        && !path.exists()
        && start.elapsed() < patience
        && !monitor.is_stopped()
    {
        thread::sleep(PAUSE);
    }
    let opened = Input::follow(path, patience);
    let mut input = opened.map_err(|error| source::unless_stopped(error.into(), monitor))?;
    input.stop_on(Arc::clone(&monitor.stop));
    Ok(input)
}

enum Finding {
    Accepted,
    Refused(Box<Failure>),
}

impl Finding {
    fn refused(failure: Failure) -> Finding {
        Finding::Refused(Box::new(failure))
    }
}

fn model(
    asked: &Verification,
    source: &Source,
    input: &mut Input,
    report: &mut Report,
) -> Result<Finding> {
    report.certificate = Some(Form::model());
    let literals = match read_model(input) {
        Ok(literals) => literals,
        Err(error) => return failure::of_read(error).map(Finding::refused),
    };
    if let Some(copy) = &asked.model_copy {
        copy.write(|out| write_values(out, literals.iter().copied()))?;
    }
    let circuit = source.circuit.as_ref().map(|circuit| {
        let raised = literals.iter().filter(|lit| !lit.is_negative()).map(|lit| lit.variable());
        (circuit, Model::new(source.formula.variables(), raised.collect()))
    });
    if let Err(error) = check_model(&source.formula, literals) {
        return Ok(Finding::refused(failure::of_model(&error)));
    }
    circuit.iter().for_each(|(circuit, model)| circuit.confirm(model, report));
    Ok(report.failure.take().map_or(Finding::Accepted, Finding::refused))
}

fn refutation(
    asked: &Verification,
    source: &Source,
    input: &mut Input,
    report: &mut Report,
    monitor: &Monitor,
) -> Result<Finding> {
    let name = input.name().to_owned();
    let input_clauses = Some(source.formula.len() as u64);
    let options = ProofOptions { format: asked.format, encoding: asked.encoding, input_clauses };
    let proof = match ProofReader::new(input, options) {
        Ok(proof) => proof,
        Err(error) => return failure::of_read(error).map(Finding::refused),
    };
    let (format, encoding) = (proof.format(), proof.encoding());
    monitor.comment(format_args!("{name}: {encoding} {format}"));
    report.certificate = Some(Form::new(format, encoding));

    let writer = |trim: &Trim| {
        let format = trim.format_for(format);
        files::misnomer(trim.target.name(), format).into_iter().for_each(|why| monitor.warn(why));
        Ok(ProofWriter::new(trim.target.open()?, format, trim.encoding))
    };
    let mut writers = asked.trims.iter().map(writer).collect::<Result<Vec<_>>>()?;
    let tell = |progress| monitor.tell(Event::Check(progress));
    let mut checker = Checker::new(&source.formula)
        .threads(asked.threads.unwrap_or(0))
        .all_steps(asked.all_steps)
        .unit_deletions(asked.unit_deletions)
        .keep_core(asked.wants_core)
        .keep_going(asked.keep_going)
        .shrink_failure(asked.wants_reproduction)
        // Rounded down, so that runs repeat though the size of the process varies a little.
        .memory_target(monitor.measure_memory().map(|left| 1 << left.max(1).ilog2()))
        .stop_on(&monitor.stop)
        .on_progress(&tell);
    for writer in &mut writers {
        checker = checker.write_trimmed_to(writer);
    }
    let checked = checker.check(proof).map_err(|error| match (error, &asked.trims[..]) {
        (CheckError::Write(error), [trim]) => trim.target.cannot_write(error),
        (error, _) => Error::from(error),
    })?;

    let statistics = &checked.statistics;
    if statistics.absent_deletions > 0 {
        let count = statistics.absent_deletions;
        monitor.warn(format_args!("{name}: deletions that match no clause: {count}"));
    }
    for (index, deletion) in checked.absent_deletions.iter().enumerate() {
        let line = format!("{name}: {deletion}, which is not there");
        if index < failure::LISTED { monitor.comment(line) } else { monitor.detail(line) }
    }
    report.times.extend(statistics.times().filter(|(_, time)| !time.is_zero()));
    report.statistics = statistics.counts().collect();
    let failure = match checked.verdict {
        checker::Verdict::Verified => failure::of_rules(asked.rup_only, statistics.rat_lemmas),
        checker::Verdict::NotVerified(refusal) => {
            let options =
                ProofOptions { format: Some(format), encoding: Some(encoding), ..options };
            let can_reread = asked.certificate.path().is_none_or(files::is_kept);
            let reread = || can_reread.then(|| open(&asked.certificate, monitor).ok())?;
            Some(failure::with_fate(
                failure::of_refusal(&refusal),
                hint::fate(&refusal, options, reread),
            ))
        }
    };
    report.later_failures = checked.later_refusals.iter().map(failure::of_refusal).collect();
    report.reproduction = checked.reproduction.map(Box::new);
    report.core = checked.core.filter(|_| failure.is_none());
    Ok(failure.map_or(Finding::Accepted, Finding::refused))
}
