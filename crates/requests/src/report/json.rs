//! A report as JSON. docs/usage.md describes the fields.

use std::path::Path;

use serde::{Serialize, Serializer};

use super::answer::{Claim, Failure, Form, Report, Size};
use crate::error::Result;
use crate::files;

/// The exit code of the command after an error.
const ERROR: u8 = 2;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct View<'a> {
    schema: u32,
    version: &'static str,
    command: &'static str,
    verdict: Option<&'static str>,
    answer: Option<Claim>,
    exit: u8,
    certified: bool,
    proved_reader: bool,
    isolated: bool,
    formula: Option<Size>,
    #[serde(skip_serializing_if = "Option::is_none")]
    circuit: Option<serde_json::Value>,
    certificate: &'a Option<Form>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    queries: &'a [Option<Claim>],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    failed_assumptions: &'a [Vec<i32>],
    #[serde(serialize_with = "as_object")]
    statistics: Vec<(&'static str, u64)>,
    #[serde(serialize_with = "as_object")]
    seconds: Vec<(&'static str, f64)>,
    stopped: &'a Option<String>,
    failure: &'a Option<Failure>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    later_failures: &'a [Failure],
    warnings: &'a [String],
    error: Option<&'a str>,
}

fn as_object<S: Serializer>(pairs: &[(&str, impl Serialize)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

/// Writes the `report` of a `command`, or with an `error` what is known in place of one.
pub(crate) fn write(
    path: &Path,
    command: &'static str,
    report: &Report,
    error: Option<&str>,
) -> Result<()> {
    let view = View {
        schema: 1,
        version: env!("CARGO_PKG_VERSION"),
        command,
        verdict: error.is_none().then(|| report.verdict.status()),
        answer: report.verdict.claim(),
        exit: if error.is_some() { ERROR } else { report.exit_code() },
        certified: report.certified,
        proved_reader: report.proved_reader,
        isolated: report.isolated,
        formula: report.formula,
        circuit: report.circuit.as_ref().map(|circuit| circuit.json()),
        certificate: &report.certificate,
        queries: &report.queries,
        failed_assumptions: &report.failed_assumptions,
        statistics: report.statistics.clone(),
        seconds: report.times.iter().map(|(name, time)| (*name, time.as_secs_f64())).collect(),
        stopped: &report.stopped,
        failure: &report.failure,
        later_failures: &report.later_failures,
        warnings: &report.warnings,
        error,
    };
    files::write_json(path, &view)
}

/// Whether the file at `path` is a report that an earlier run has written.
pub(crate) fn is_at(path: &Path) -> bool {
    files::starts_with(path, b"{\n  \"schema\": ")
}
