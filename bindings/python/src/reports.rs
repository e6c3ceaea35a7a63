//! Reports and progress as dictionaries, with the fields of the dataclasses in `_reports.py`.

use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use qedsat::checker::Phase;
use qedsat::formats::circuit::{Counterexample, Role, Signal};
use qedsat::{Lit, checker, solver};
use qedsat_requests::cubes;
use qedsat_requests::{
    BatchReport, CaseReport, Claim, Conclusion, Conversion, Failure, Record, Report,
};

pub type Fields<'py> = Bound<'py, PyDict>;

macro_rules! fields {
    ($py:expr, $($name:ident: $value:expr),+ $(,)?) => {{
        let fields = PyDict::new($py);
        $(fields.set_item(stringify!($name), $value)?;)+
        Ok(fields)
    }};
}

pub fn report<'py>(py: Python<'py>, report: &Report) -> PyResult<Fields<'py>> {
    let seconds = |&(name, time): &(_, Duration)| (name, time.as_secs_f64());
    let circuit = report.circuit.as_ref();
    let found = circuit.and_then(|it| it.counterexample.as_deref());
    fields! { py,
        status: report.verdict.status(),
        answer: report.verdict.claim().map(answer),
        certified: report.certified,
        proved_reader: report.proved_reader,
        variables: report.formula.map(|size| size.variables),
        clauses: report.formula.map(|size| size.clauses),
        format: report.certificate.as_ref().map(|form| &form.format),
        encoding: report.certificate.as_ref().map(|form| &form.encoding),
        model: report.model.as_ref().map(|it| Vec::from_iter(it.literals().map(Lit::to_dimacs))),
        core: report.core.as_ref().map(|ids| Vec::from_iter(ids.iter().map(|id| id.0 - 1))),
        failed_assumptions: &report.failed_assumptions,
        statistics: report.statistics.iter().copied().into_py_dict(py)?,
        seconds: report.times.iter().map(seconds).into_py_dict(py)?,
        stopped: &report.stopped,
        failure: report.failure.as_ref().map(|it| failure(py, it)).transpose()?,
        warnings: &report.warnings,
        isolated: report.isolated,
        queries: Vec::from_iter(report.queries.iter().map(|claim| claim.map(answer))),
        meaning: circuit.zip(report.verdict.claim()).map(|(it, claim)| it.meaning(claim)),
        counterexample: found.map(|it| counterexample(py, it)).transpose()?,
    }
}

fn counterexample<'py>(py: Python<'py>, found: &Counterexample) -> PyResult<Fields<'py>> {
    let ports = |roles: &[Role]| {
        let signals = found.signals.iter().filter(|signal| roles.contains(&signal.role));
        let bits = |signal: &Signal| {
            Vec::from_iter((0..=found.step).map(|step| signal.bits(step).to_vec()))
        };
        signals.map(|signal| (&signal.name, bits(signal))).into_py_dict(py)
    };
    fields! { py,
        step: found.step,
        failed: &found.failed,
        inputs: ports(&[Role::Input])?,
        latches: ports(&[Role::Latch])?,
        outputs: ports(&[Role::Output, Role::Bad])?,
        second_outputs: ports(&[Role::SecondOutput])?,
    }
}

fn answer(claim: Claim) -> &'static str {
    match claim {
        Claim::Sat => "sat",
        Claim::Unsat => "unsat",
    }
}

fn failure<'py>(py: Python<'py>, failure: &Failure) -> PyResult<Fields<'py>> {
    fields! { py,
        message: &failure.message,
        line: failure.line,
        byte: failure.byte,
        id: failure.id,
        clause: &failure.clause,
        hint: failure.hint,
        candidate: &failure.candidate,
        assignment: &failure.assignment,
        unit_deletions_matter: failure.unit_deletions_matter,
        cubes: &failure.cubes,
    }
}

pub fn record<'py>(py: Python<'py>, record: &Record) -> PyResult<Fields<'py>> {
    fields! { py,
        answer: record.answer().map(answer),
        formula_sha256: record.formula_sha256(),
        formula_path: record.formula_path(),
        certificate_path: record.certificate_path(),
    }
}

pub fn batch<'py>(py: Python<'py>, batch: &BatchReport) -> PyResult<Fields<'py>> {
    fields! { py,
        cases: batch.cases.iter().map(|it| case(py, it)).collect::<PyResult<Vec<_>>>()?,
        passed_over: &batch.passed_over,
        junit: &batch.junit,
        seconds: batch.time.as_secs_f64(),
    }
}

pub fn case<'py>(py: Python<'py>, case: &CaseReport) -> PyResult<Fields<'py>> {
    let (conclusion, claim, reason) = match &case.conclusion {
        Conclusion::Passed(claim) => ("passed", Some(*claim), None),
        Conclusion::Failed(why) => ("failed", None, Some(why)),
        Conclusion::Error(why) => ("error", None, Some(why)),
        _ => ("skipped", None, None),
    };
    fields! { py,
        name: &case.name,
        conclusion: conclusion,
        answer: claim.map(answer),
        reason: reason,
        warnings: &case.warnings,
        seconds: case.time.as_secs_f64(),
        peak_memory_bytes: case.peak_memory,
        reused: case.is_reused,
        meaning: &case.meaning,
    }
}

pub fn conversion<'py>(py: Python<'py>, conversion: &Conversion) -> PyResult<Fields<'py>> {
    fields! { py,
        steps: conversion.steps,
        format: conversion.format.to_string().to_lowercase(),
        input_encoding: conversion.from.to_string(),
        output_encoding: conversion.to.to_string(),
    }
}

pub fn job_status<'py>(py: Python<'py>, status: &cubes::Status) -> PyResult<Fields<'py>> {
    fields! { py,
        state: status.state(),
        refuted: status.refuted,
        discarded: status.discarded,
        open: status.open,
        split: status.split,
        open_covers: status.open_covers,
        running: Vec::from_iter(status.running.iter().map(ToString::to_string)),
        failed: status.failed.iter().map(|it| (it.name.to_string(), &it.why)).into_py_dict(py)?,
        seconds_spent: status.seconds_spent(),
        seconds_left: status.seconds_left(),
        predicted_speedup: status.predictions().into_py_dict(py)?,
    }
}

pub fn search_progress<'py>(
    py: Python<'py>,
    progress: &solver::Progress,
    proof_bytes: Option<u64>,
) -> PyResult<Fields<'py>> {
    fields! { py,
        conflicts: progress.conflicts,
        restarts: progress.restarts,
        variables: progress.variables,
        irredundant: progress.irredundant,
        learned: progress.learned,
        glue: progress.glue,
        level: progress.level,
        proof_bytes: proof_bytes,
    }
}

pub fn check_progress(py: Python<'_>, progress: checker::Progress) -> PyResult<Fields<'_>> {
    let phase = match progress.phase {
        Phase::Reading => "reading",
        Phase::Elaborating => "elaborating",
        Phase::Replaying => "replaying",
    };
    fields! { py, phase: phase, done: progress.done, total: progress.total }
}

pub fn cubes_progress(py: Python<'_>, progress: cubes::Progress) -> PyResult<Fields<'_>> {
    fields! { py, phase: "cubes", done: progress.done, total: progress.total }
}
