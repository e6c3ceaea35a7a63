//! The formula of a request, and the rules by which it is read.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use qedsat_formats::circuit::Circuit;
use qedsat_formats::lidrup::{Call, Interactions};
use qedsat_formats::{Cause, Dimacs, DimacsOptions, Formula, Input, Problem, ReadError};
use qedsat_formats::{Position, Warning};
use qedsat_formats::{read_dimacs, read_dimacs_proved, read_dimacs_strict, read_problem};
use serde::{Deserialize, Serialize};

use super::circuit::{self, Encoded, Framing};
use super::error::{Error, Result};
use super::files::{Fingerprint, Fingerprinter};
use super::monitor::Monitor;
use super::report::{Claim, Report, Size, Verdict};

/// Where a request finds its formula. A path or a [`Formula`] converts into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum FormulaInput {
    /// A file, plain or compressed: DIMACS, or for a search or a check also iCNF and AIGER.
    File(PathBuf),
    /// Clauses in memory.
    Clauses(Arc<Formula>),
    /// Two combinational circuits in AIGER, as the question whether they can differ.
    Miter(PathBuf, PathBuf),
}

impl FormulaInput {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            FormulaInput::File(path) | FormulaInput::Miter(path, _) => Some(path),
            FormulaInput::Clauses(_) => None,
        }
    }

    pub(crate) fn second_path(&self) -> Option<&Path> {
        if let FormulaInput::Miter(_, second) = self { Some(second) } else { None }
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for FormulaInput {
    fn from(path: &P) -> FormulaInput {
        FormulaInput::File(path.as_ref().to_owned())
    }
}

impl From<PathBuf> for FormulaInput {
    fn from(path: PathBuf) -> FormulaInput {
        FormulaInput::File(path)
    }
}

impl From<Formula> for FormulaInput {
    fn from(formula: Formula) -> FormulaInput {
        FormulaInput::Clauses(formula.into())
    }
}

impl From<Arc<Formula>> for FormulaInput {
    fn from(formula: Arc<Formula>) -> FormulaInput {
        FormulaInput::Clauses(formula)
    }
}

/// How much the user lets pass in a formula's file. `strict` prevails over the others.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tolerance {
    pub(crate) relaxed: bool,
    /// As `relaxed`, but a last clause that is cut off stays an error.
    pub(crate) any_header: bool,
    pub(crate) strict: bool,
}

impl Tolerance {
    pub(crate) fn strict_if(self, is_needed: bool) -> Tolerance {
        Tolerance { strict: self.strict || is_needed, ..self }
    }

    pub(crate) fn is_relaxed(self) -> bool {
        (self.relaxed || self.any_header) && !self.strict
    }
}

/// What a formula is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Search,
    /// The kernel will judge an answer, so it reads the file itself if it can.
    Verdict,
}

pub(crate) struct Reader {
    pub(crate) purpose: Purpose,
    pub(crate) tolerance: Tolerance,
    /// Whether the file may be iCNF, or an interaction file.
    pub(crate) takes_queries: bool,
    /// What is asked if it is AIGER, unless it may not be.
    pub(crate) framing: Option<Framing>,
    pub(crate) wants_fingerprint: bool,
    /// For the proved reader; 0 for all cores.
    pub(crate) threads: usize,
}

/// A formula that has been read.
pub(crate) struct Source {
    /// What messages call it.
    pub(crate) name: String,
    /// The file that holds these clauses, if one does.
    pub(crate) path: Option<PathBuf>,
    pub(crate) formula: Arc<Formula>,
    /// Those of an iCNF or interaction file.
    pub(crate) queries: Option<Vec<Call>>,
    pub(crate) circuit: Option<Encoded>,
    pub(crate) fingerprint: Option<Fingerprint>,
    pub(crate) is_proved: bool,
    pub(crate) reading: Duration,
}

impl Reader {
    /// The reader of every check.
    pub(crate) fn for_verdict(tolerance: Tolerance, wants_fingerprint: bool) -> Reader {
        let (purpose, takes_queries) = (Purpose::Verdict, false);
        Reader { purpose, tolerance, takes_queries, framing: None, wants_fingerprint, threads: 1 }
    }

    pub(crate) fn taking_circuits(self, framing: Framing) -> Reader {
        Reader { framing: Some(framing), ..self }
    }

    /// With none, on all cores.
    pub(crate) fn on_threads(self, threads: Option<usize>) -> Reader {
        Reader { threads: threads.unwrap_or(0), ..self }
    }

    pub(crate) fn taking_queries(self) -> Reader {
        Reader { takes_queries: true, ..self }
    }

    pub(crate) fn read(&self, formula: &FormulaInput, monitor: &Monitor) -> Result<Source> {
        let source = match formula {
            FormulaInput::File(path) | FormulaInput::Miter(path, _) => {
                self.read_file(path, formula.second_path(), monitor)?
            }
            FormulaInput::Clauses(_) if self.wants_fingerprint => {
                return Err(Error::usage("a record names files, and the formula is in none"));
            }
            FormulaInput::Clauses(formula) => Source::new("formula", Arc::clone(formula)),
        };
        source.announce(monitor);
        if self.purpose == Purpose::Verdict && !source.is_proved && formula.path().is_some() {
            let name = &source.name;
            monitor.comment(format!("{name}: not ordinary DIMACS, so an unproved reader read it"));
        }
        Ok(source)
    }

    fn read_file(&self, path: &Path, second: Option<&Path>, monitor: &Monitor) -> Result<Source> {
        let start = Instant::now();
        let mut input = open(path, monitor)?;
        input.set_threads(self.threads);
        let fingerprinter = self.wants_fingerprint.then(|| Fingerprinter::attach(&mut input));
        let is_circuit = Circuit::is_next_in(&mut input).map_err(|it| self.advise(it, monitor))?;
        let source = match self.framing {
            Some(framing) if is_circuit || second.is_some() => {
                circuit::read(&mut input, second, framing, self.wants_fingerprint, monitor)?
            }
            _ if second.is_some() => return Err(Error::usage("this request takes no circuits")),
            _ => Source { path: Some(path.into()), ..self.read_clauses(&mut input, monitor)? },
        };
        let fingerprint = fingerprinter.map(|it| it.finish(&mut input)).transpose();
        let fingerprint = fingerprint.map_err(|error| unless_stopped(error, monitor))?;
        Ok(Source { fingerprint, reading: start.elapsed(), ..source })
    }

    fn read_clauses(&self, input: &mut Input, monitor: &Monitor) -> Result<Source> {
        let takes_queries = self.takes_queries && !self.tolerance.strict;
        if takes_queries
            && Interactions::is_next_in(input).map_err(|it| self.advise(it, monitor))?
        {
            let file =
                Interactions::read(input).map_err(|it| unless_stopped(it.into(), monitor))?;
            return Ok(Source::of_queries(input.name(), file));
        }
        let problem = match takes_queries {
            true => read_problem(input, |input| self.read_dimacs(input)),
            false => self.read_dimacs(input).map(Problem::Plain),
        };
        let problem = problem.map_err(|error| self.advise(error, monitor))?;
        let name = input.name();
        if self.framing.is_some_and(|framing| framing.frames.is_some()) {
            monitor.comment(format_args!("{name} is no circuit, so --frames has no effect on it"));
        }
        Ok(match problem {
            Problem::Plain(Dimacs { formula, warnings, is_proved }) => {
                warnings.iter().for_each(|warning| monitor.warn(format_args!("{name}: {warning}")));
                Source { is_proved, ..Source::new(name, formula.into()) }
            }
            Problem::Incremental(file) => Source::of_queries(name, file.into()),
        })
    }

    fn read_dimacs(&self, input: &mut Input) -> Result<Dimacs, ReadError> {
        let relaxed = self.tolerance.is_relaxed();
        // Without its header, a text proof given as the formula would verify itself. So whatever is
        // checked, now or in an audit of its record, needs one.
        let is_checked = self.purpose == Purpose::Verdict || self.wants_fingerprint;
        let options = DimacsOptions { require_header: is_checked && !relaxed, relaxed };
        let dimacs = match self.purpose {
            _ if self.tolerance.strict => read_dimacs_strict(input),
            Purpose::Verdict => read_dimacs_proved(input, options),
            Purpose::Search => read_dimacs(input, options),
        }?;
        for warning in dimacs.warnings.iter().filter(|_| !self.tolerance.relaxed) {
            if let Warning::DroppedFragment { line } = *warning {
                let (name, position) = (input.name().into(), Some(Position::Line(line)));
                return Err(ReadError { name, position, cause: Cause::CutOff("clause") });
            }
        }
        Ok(dimacs)
    }

    /// Names the flag that gets past `error`, if there is one.
    fn advise(&self, error: ReadError, monitor: &Monitor) -> Error {
        let advice = match error.cause {
            _ if error.is_io() => return unless_stopped(error.into(), monitor),
            _ if self.tolerance.strict => "--strict takes only what the proved reader does",
            _ if self.tolerance.any_header => return error.into(),
            Cause::CutOff(_) | Cause::TooFewClauses { .. } => "--relaxed reads the whole clauses",
            Cause::NoHeader => "if this is the formula, --relaxed reads it",
            _ => return error.into(),
        };
        Error::input(format_args!("{error} ({advice})"))
    }
}

/// Opens a file whose reading ends when the work is to stop.
pub(crate) fn open(path: &Path, monitor: &Monitor) -> Result<Input> {
    let mut input = Input::open(path)?;
    input.stop_on(Arc::clone(&monitor.stop));
    if monitor.is_unwatched && monitor.memory_limit.is_some() {
        let monitor = monitor.clone();
        input.observe(|_| {}, move |_| _ = monitor.measure_memory());
    }
    Ok(input)
}

/// A read that was told to stop fails like any other, but it is not the file's fault.
pub(crate) fn unless_stopped(error: Error, monitor: &Monitor) -> Error {
    if monitor.is_stopped() { Error::not_finished(error) } else { error }
}

/// An answer about queries is easily taken for one about the clauses.
pub(crate) fn warn_if_only_queries_fail(report: &Report, monitor: &Monitor) {
    let is_refuted = report.failed_assumptions.iter().any(Vec::is_empty);
    if report.verdict.claim() == Some(Claim::Unsat) && !is_refuted {
        monitor.warn("every query fails, but the clauses alone may be satisfiable");
    }
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, formula: Arc<Formula>) -> Source {
        let (name, reading) = (name.into(), Duration::ZERO);
        let (path, queries, circuit, fingerprint) = Default::default();
        Source { name, path, formula, queries, circuit, fingerprint, is_proved: false, reading }
    }

    fn of_queries(name: &str, file: Interactions) -> Source {
        Source { queries: Some(file.calls), ..Source::new(name, file.formula.into()) }
    }

    /// Its queries. A file that has none asks about all its clauses.
    pub(crate) fn calls(&self) -> Cow<'_, [Call]> {
        match self.queries.as_deref() {
            None | Some([]) => vec![Call::new(self.formula.len(), Vec::new())].into(),
            Some(calls) => calls.into(),
        }
    }

    pub(crate) fn announce(&self, monitor: &Monitor) {
        let Size { variables, clauses } = self.size();
        monitor.comment(format_args!("{}: {variables} variables, {clauses} clauses", self.name));
    }

    fn size(&self) -> Size {
        Size { variables: self.formula.variables(), clauses: self.formula.len() }
    }

    /// The bytes that the formula takes.
    pub(crate) fn bytes(&self) -> u64 {
        (size_of_val(self.formula.literals()) + self.formula.len() * size_of::<u32>()) as u64
    }

    /// The start of a report on this formula.
    pub(crate) fn report(&self, verdict: Verdict) -> Report {
        Report {
            formula: Some(self.size()),
            proved_reader: self.is_proved,
            circuit: self.circuit.as_ref().map(Encoded::report),
            times: vec![("formula", self.reading)],
            ..Report::new(verdict)
        }
    }

    /// Warns if `report` is of a refutation that needed no more than a look at the formula.
    pub(crate) fn warn_if_trivial(&self, report: &Report, monitor: &Monitor) {
        if report.verdict.claim() == Some(Claim::Unsat)
            && let Some(index) = self.formula.clauses().position(<[_]>::is_empty)
        {
            monitor.warn(format_args!(
                "{}: the refutation is trivial, since clause {} is the empty clause; that is \
                 usually a broken encoder",
                self.name,
                index + 1
            ));
        }
    }
}
