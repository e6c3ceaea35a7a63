//! The report of a request on one formula.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use qedsat_checker::Reproduction;
use qedsat_formats::{ClauseId, Encoding, Lit, Model, write_model};
use serde::{Deserialize, Serialize};

use super::circuit::CircuitReport;

/// What an answer says of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Claim {
    /// It has a model.
    Sat,
    /// It has none.
    Unsat,
}

impl Claim {
    /// "satisfiable" or "unsatisfiable".
    pub fn adjective(self) -> &'static str {
        match self {
            Claim::Sat => "satisfiable",
            Claim::Unsat => "unsatisfiable",
        }
    }
}

/// How a search or a check ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// A search has this answer. [`Report::certified`] says whether the kernel checked it.
    Solved(Claim),
    /// A search has no answer.
    Unknown,
    /// The kernel accepted a certificate of this claim.
    Verified(Claim),
    /// The kernel accepted all of several certificates, among which are models and refutations; or
    /// all answers to queries, of which none is satisfiable and some are open.
    VerifiedBoth,
    /// The certificate or the record does not hold.
    NotVerified,
}

impl Verdict {
    /// The status line, without its `s`.
    pub fn status(self) -> &'static str {
        match self {
            Verdict::Solved(Claim::Sat) => "SATISFIABLE",
            Verdict::Solved(Claim::Unsat) => "UNSATISFIABLE",
            Verdict::Unknown => "UNKNOWN",
            Verdict::Verified(_) | Verdict::VerifiedBoth => "VERIFIED",
            Verdict::NotVerified => "NOT VERIFIED",
        }
    }

    /// What was found or verified, if anything.
    pub fn claim(self) -> Option<Claim> {
        match self {
            Verdict::Solved(claim) | Verdict::Verified(claim) => Some(claim),
            Verdict::Unknown | Verdict::VerifiedBoth | Verdict::NotVerified => None,
        }
    }

    /// Writes the `s` line and the `v` lines of `model`, as the SAT Competition has them.
    ///
    /// # Errors
    /// If a write fails.
    pub fn write(self, out: &mut impl Write, model: Option<&Model>) -> io::Result<()> {
        writeln!(out, "s {}", self.status())?;
        model.map_or(Ok(()), |model| write_model(out, model))
    }
}

/// What a request found out about one formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// How it ended.
    pub verdict: Verdict,
    /// Whether the kernel accepted the answer.
    pub certified: bool,
    /// Whether the kernel's proved reader read the formula.
    pub proved_reader: bool,
    /// Whether the verdict is that of `qedsat-verify`, in a process of its own.
    pub isolated: bool,
    /// The answer that the request was told to expect.
    pub expected: Option<Claim>,
    /// The size of the formula, once it has been read.
    pub formula: Option<Size>,
    /// The format of the certificate that was written or checked.
    pub certificate: Option<Form>,
    /// The model that a search found.
    pub model: Option<Arc<Model>>,
    /// If the formula stood for a question about circuits, that and its counterexample.
    pub circuit: Option<CircuitReport>,
    /// The clauses that a verified proof needs, ascending, if they were asked for.
    pub core: Option<Vec<ClauseId>>,
    /// The answer to each query of an iCNF file that was asked, or that a LIDRUP proof shows.
    pub queries: Vec<Option<Claim>>,
    /// For each query of an iCNF file that was unsatisfiable, the assumptions that failed.
    pub failed_assumptions: Vec<Vec<i32>>,
    /// Counts, by name. `peak_memory_bytes` is that of the whole process, where the system tells it.
    pub statistics: Vec<(&'static str, u64)>,
    /// Wall times, by name. The last is `total`.
    pub times: Vec<(&'static str, Duration)>,
    /// Why a search gave no answer.
    pub stopped: Option<String>,
    /// Why a certificate or an answer was refused.
    pub failure: Option<Failure>,
    /// The steps that fail after that one, if the check was to keep going; or the other objections
    /// of an audit of several records.
    pub later_failures: Vec<Failure>,
    /// What was odd on the way.
    pub warnings: Vec<String>,
    /// A small case of the failure, if one was asked for.
    pub(crate) reproduction: Option<Box<Reproduction>>,
}

impl Report {
    pub(crate) fn new(verdict: Verdict) -> Report {
        Report {
            verdict,
            certified: false,
            proved_reader: false,
            isolated: false,
            expected: None,
            formula: None,
            certificate: None,
            model: None,
            circuit: None,
            core: None,
            queries: Vec::new(),
            failed_assumptions: Vec::new(),
            statistics: Vec::new(),
            times: Vec::new(),
            stopped: None,
            failure: None,
            later_failures: Vec::new(),
            warnings: Vec::new(),
            reproduction: None,
        }
    }

    /// Takes note of the answer to the next query, with the assumptions that have `failed`. Returns it in words.
    pub(crate) fn add_query(&mut self, answer: Option<Claim>, failed: &[i32]) -> String {
        self.queries.push(answer);
        let start =
            format!("query {}: {}", self.queries.len(), answer.map_or("unknown", Claim::adjective));
        if answer != Some(Claim::Unsat) {
            return start;
        }
        self.failed_assumptions.push(failed.to_vec());
        format!(
            "{start}, failed: {}0",
            String::from_iter(failed.iter().map(|lit| format!("{lit} ")))
        )
    }

    /// What the answers to the queries say together: that one is satisfiable, or that none is.
    pub(crate) fn claim_of_queries(&self) -> Option<Claim> {
        match self.queries.contains(&Some(Claim::Sat)) {
            true => Some(Claim::Sat),
            false => (!self.queries.contains(&None)).then_some(Claim::Unsat),
        }
    }

    /// The count of this name.
    pub fn statistic(&self, name: &str) -> Option<u64> {
        self.statistics.iter().find(|(known, _)| *known == name).map(|&(_, count)| count)
    }

    /// Whether an answer was expected, and this is not it.
    pub fn is_unexpected(&self) -> bool {
        self.expected.is_some() && self.verdict.claim() != self.expected
    }

    /// The exit code of the command: 1 for a refusal or an unexpected answer; 10 for a model and 20
    /// for a refutation that a search has found with nothing expected; else 0.
    pub fn exit_code(&self) -> u8 {
        match self.verdict {
            _ if self.failure.is_some() || self.is_unexpected() => 1,
            Verdict::NotVerified => 1,
            Verdict::Solved(Claim::Sat) if self.expected.is_none() => 10,
            Verdict::Solved(Claim::Unsat) if self.expected.is_none() => 20,
            _ => 0,
        }
    }
}

/// The size of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// The largest variable that is declared or used.
    pub variables: u32,
    /// The number of clauses.
    pub clauses: usize,
}

/// The format of a certificate, by the names that `--format` and `--encoding` take.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Form {
    /// A proof format in lower case, `model`, or `job` for a job folder.
    pub format: String,
    /// `binary` or `text`.
    pub encoding: String,
}

impl Form {
    pub(crate) fn new(format: impl ToString, encoding: impl ToString) -> Form {
        let (format, encoding) = (format.to_string(), encoding.to_string());
        Form { format: format.to_lowercase(), encoding: encoding.to_lowercase() }
    }

    pub(crate) fn model() -> Form {
        Form::new("model", "text")
    }

    pub(crate) fn lidrup(encoding: Encoding) -> Form {
        Form::new("lidrup", encoding)
    }

    pub(crate) fn is_lidrup(&self) -> bool {
        self.format == "lidrup"
    }

    pub(crate) fn job() -> Form {
        Form::new("job", "binary")
    }
}

/// Why a certificate or an answer was refused.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Failure {
    /// The place and the cause, in words.
    pub message: String,
    /// The line of the step, in a text.
    pub line: Option<u64>,
    /// The offset of the step, in binary data.
    pub byte: Option<u64>,
    /// The id of the lemma, or of the clause that a model makes false.
    pub id: Option<u64>,
    /// Its literals.
    pub clause: Option<Vec<i32>>,
    /// The hint that failed.
    pub hint: Option<u64>,
    /// The clause whose resolvent with the lemma does not follow.
    pub candidate: Option<Vec<i32>>,
    /// The literals that were true when propagation stopped.
    pub assignment: Vec<i32>,
    /// Whether the proof deletes units or reasons, so that honouring that may change the verdict.
    pub unit_deletions_matter: bool,
    /// The deletions without which the lemma would follow, or the hint would be live, as far as known.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub early_deletions: Vec<Deletion>,
    /// The cubes of a job that are at fault.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cubes: Vec<String>,
}

/// A step of a proof that deletes a clause.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Deletion {
    /// The line of the step, in a text.
    pub line: Option<u64>,
    /// The offset of the step, in binary data.
    pub byte: Option<u64>,
    /// The id of the clause, in a proof with hints.
    pub id: Option<u64>,
    /// Its literals, in a proof without.
    pub clause: Option<Vec<i32>>,
}

impl Failure {
    pub(crate) fn new(message: impl ToString) -> Failure {
        Failure { message: message.to_string(), ..Failure::default() }
    }

    /// The refusal of one of our own answers.
    pub(crate) fn bug(why: impl ToString) -> Failure {
        Failure::new(format!("a bug in the solver, please report it: {}", why.to_string()))
    }
}

pub(crate) fn numbers(literals: &[Lit]) -> Vec<i32> {
    Lit::as_dimacs(literals).to_vec()
}
