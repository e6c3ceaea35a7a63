//! [`Check`]: reads a formula, checks its certificate, and writes the core, the trims and the record.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use qedsat_formats::{Encoding, ProofFormat};
use serde_json::json;

use super::route::verify;
use super::verification::{CertificateInput, Trim, Verification};
use super::{core, minimal, shrunk};
use crate::circuit::Framing;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::files::{self, Destination, Guard};
use crate::record::{Evidence, Notes, Semantics};
use crate::report::{Claim, Report};
use crate::run::{Pipeline, Run};
use crate::source::{FormulaInput, Reader, Tolerance};
use crate::supervisor::Supervisor;

/// Checks any solver's proof, a job folder or, if asked, a model.
///
/// With an iCNF or interaction file, it checks each answer of a LIDRUP proof. The claim is then that some
/// query is satisfiable, or that none is.
///
/// ```
/// use qedsat_requests::{Check, Claim, Context, Verdict};
///
/// # let folder = tempfile::tempdir()?;
/// # let formula = folder.path().join("square.cnf");
/// std::fs::write(&formula, "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n")?;
///
/// let report = Check::new(&formula, b"1 0\n0\n".to_vec()).rup_only(true).run(&Context::new())?;
/// assert_eq!(report.verdict, Verdict::Verified(Claim::Unsat));
///
/// let model = b"s SATISFIABLE\nv 1 2 0\n".to_vec();
/// let report = Check::new(&formula, model).model(true).run(&Context::new())?;
/// assert_eq!(report.verdict, Verdict::NotVerified);
/// assert_eq!(report.failure.unwrap().clause, Some(vec![-1, -2]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Check {
    formula: FormulaInput,
    tolerance: Tolerance,
    framing: Framing,
    verification: Verification,
    model: bool,
    core: Option<PathBuf>,
    core_ids: Option<PathBuf>,
    core_comments: bool,
    minimal_core: bool,
    shrink_failure: Option<PathBuf>,
    trim: Option<(PathBuf, Encoding)>,
    lrat: Option<(PathBuf, Encoding)>,
    force: bool,
    pipeline: Pipeline,
}

impl Check {
    /// A check that `certificate` refutes `formula`, which writes no file.
    pub fn new(
        formula: impl Into<FormulaInput>,
        certificate: impl Into<CertificateInput>,
    ) -> Check {
        Check {
            formula: formula.into(),
            tolerance: Tolerance::default(),
            framing: Framing::default(),
            verification: Verification::new(certificate, Claim::Unsat),
            model: false,
            core: None,
            core_ids: None,
            core_comments: false,
            minimal_core: false,
            shrink_failure: None,
            trim: None,
            lrat: None,
            force: false,
            pipeline: Pipeline::default(),
        }
    }

    setters! {
        /// Takes the certificate for a model, given as `s` and `v` lines. So does expecting one.
        model(bool) => model;
        /// The proof's format. By default its content tells, and then its name.
        format(some ProofFormat) => verification.format;
        /// The proof's encoding. By default its content tells.
        encoding(some Encoding) => verification.encoding;
        /// Checks every lemma, whether or not the refutation needs it.
        all_steps(bool) => verification.all_steps;
        /// Honours deletions of units and reasons, which are otherwise ignored.
        unit_deletions(bool) => verification.unit_deletions;
        /// Refuses a proof that needs more than unit propagation.
        rup_only(bool) => verification.rup_only;
        /// Checks every lemma, and puts those that fail after the first in [`Report::later_failures`].
        keep_going(bool) => verification.keep_going;
        /// Refuses a LIDRUP proof that ends at the first satisfiable query of an iCNF file.
        all_queries(bool) => verification.all_queries;
        /// Reads a certificate while its file is still being written. If no writer can be seen, it
        /// waits this long for the file to appear or to grow.
        follow(some Duration) => verification.follow;
        /// If a lemma is refused, writes to this folder a small formula and proof that fail alike.
        shrink_failure(path) => shrink_failure;
        /// How many threads to use. By default, one for each core.
        threads(some usize) => verification.threads;
        /// Reads the whole clauses of a formula that looks cut short or has no header.
        relaxed(bool) => tolerance.relaxed;
        /// Refuses a file that the kernel's proved reader does not take.
        strict(bool) => tolerance.strict;
        /// Takes the verdict from `qedsat-verify`, in a process of its own. That program must be beside
        /// the running one, or on `PATH`. It reads formulas strictly.
        isolated(bool) => verification.isolated;
        /// Of a circuit with latches, asks about the steps from 0 to one below this.
        frames(some NonZero<u32>) => framing.frames;
        /// Asks only about a circuit's bad states, and not about its outputs.
        ignore_outputs(bool) => framing.ignore_outputs;
        /// Pairs the ports of two circuits by their positions, whatever their names.
        by_position(bool) => framing.by_position;
        /// Puts the clauses that a verified proof needs in [`Report::core`].
        keep_core(bool) => verification.wants_core;
        /// Writes those clauses as DIMACS.
        core(path) => core;
        /// Writes their numbers in the formula, from 1, one a line.
        core_ids(path) => core_ids;
        /// Starts the core's file with the comment lines of the formula's.
        core_comments(bool) => core_comments;
        /// Shrinks the core until no clause can be dropped, and puts that in [`Report::core`].
        minimal_core(bool) => minimal_core;
        /// Lets an output replace a formula other than the input.
        force(bool) => force;
        /// The answer that makes the [exit code](Report::exit_code) 0.
        expect(some Claim) => pipeline.expect;
        /// Writes the report as JSON. Until then, the file says "not finished".
        json(path) => pipeline.json;
        /// Writes an audit [record](crate::Record).
        record(path) => pipeline.record;
    }

    notes!(pipeline.notes);

    pub(crate) fn with_notes(mut self, notes: Notes) -> Check {
        self.pipeline.notes = notes;
        self
    }

    /// Writes the lemmas that a verified proof needs as DRAT, or as DSR if they have witnesses.
    pub fn trim(mut self, path: impl Into<PathBuf>, encoding: Encoding) -> Check {
        self.trim = Some((path.into(), encoding));
        self
    }

    /// Writes those lemmas with hints: as LRAT, or as LSR if they have witnesses.
    pub fn lrat(mut self, path: impl Into<PathBuf>, encoding: Encoding) -> Check {
        self.lrat = Some((path.into(), encoding));
        self
    }

    /// Runs the check. A malformed or wrong certificate gets a report that says why.
    ///
    /// # Errors
    /// If the formula is malformed, a file cannot be read or written, or a limit is reached.
    pub fn run(&self, context: &Context) -> Result<Report> {
        let supervisor = &Supervisor::new(context);
        let mut guard = Guard::new(self.force);
        guard.read("formula", self.formula.path());
        guard.read("second circuit", self.formula.second_path());
        guard.read("certificate", self.verification.certificate.path());
        self.pipeline.notes.spare(&mut guard);
        guard.write_formula("core", self.core.as_deref());
        guard.write("trimmed proof", self.trim.as_ref().map(|(path, _)| &**path));
        guard.write("LRAT proof", self.lrat.as_ref().map(|(path, _)| &**path));
        guard.write("core's numbers", self.core_ids.as_deref());
        let claimed = self.shrink_failure.iter().try_for_each(|it| shrunk::claim(&mut guard, it));
        let run = Run::start("check", supervisor, guard, &self.pipeline)?;
        run.finish(claimed.and_then(|()| self.check(supervisor)))
    }

    /// Checks the certificate, and writes every file but the JSON report.
    fn check(&self, supervisor: &Supervisor) -> Result<Report> {
        let (verification, mut destinations) = self.prepare()?;
        let provenance = &self.pipeline.provenance(supervisor)?;
        let tolerance = self.tolerance.strict_if(verification.isolated);
        let reader = Reader::for_verdict(tolerance, verification.wants_fingerprint)
            .taking_circuits(self.framing)
            .on_threads(verification.threads)
            .taking_queries();
        let formula = self.formula.clone();
        let mut target = |path: &Option<PathBuf>| {
            let destination = path.as_deref().map(Destination::new).transpose()?;
            let target = destination.as_ref().map(Destination::target);
            destinations.extend(destination);
            Ok::<_, Error>(target)
        };
        let (core_target, ids_target) = (target(&self.core)?, target(&self.core_ids)?);
        let (minimal_core, core_comments) = (self.minimal_core, self.core_comments);

        let (report, formula, certificate) = supervisor.finish(move |monitor| {
            let source = reader.read(&formula, monitor)?;
            let commented = source.path.as_deref().filter(|_| core_comments);
            let comments = commented.map(|path| core::read_comments(path, monitor)).transpose()?;
            let (mut report, certificate) = verify(&verification, &source, monitor)?;
            source.warn_if_trivial(&report, monitor);
            if let Some(core) = &mut report.core {
                if minimal_core {
                    *core = minimal::minimize(&source.formula, core, monitor)?;
                    if !verification.trims.is_empty() {
                        monitor.warn("the trimmed proof is for the formula, not the minimal core");
                    }
                    report.statistics.push(("minimal_core_clauses", core.len() as u64));
                }
                if let Some(target) = core_target {
                    core::write(
                        &target,
                        &source.formula,
                        core,
                        &comments.unwrap_or_default(),
                        monitor,
                    )?;
                }
                ids_target.map_or(Ok(()), |target| core::write_ids(&target, core, monitor))?;
            }
            Ok((report, source.fingerprint, certificate))
        })?;
        if let Some(folder) = &self.shrink_failure {
            shrunk::write(folder, &report, &supervisor.monitor)?;
        }
        if report.certified {
            destinations.into_iter().try_for_each(Destination::commit)?;
        }
        if let (Some(record), Some(formula)) = (&self.pipeline.record, formula) {
            let Verification { threads, rup_only, unit_deletions, all_steps, keep_going, .. } =
                self.verification;
            let evidence = Evidence {
                command: "check",
                options: json!({ "threads": threads, "rupOnly": rup_only }),
                semantics: Semantics {
                    relaxed: tolerance.is_relaxed(),
                    unit_deletions,
                    all_steps: all_steps || keep_going,
                    all_queries: self.verification.all_queries,
                },
                provenance,
                report: &report,
                formula: (self.formula.path(), formula),
                certificate: certificate.map(|it| (self.verification.certificate.path(), it)),
            };
            supervisor.write_small(record, || evidence.write(record, &supervisor.monitor))?;
        }
        Ok(report)
    }

    /// What to verify, and the trimmed proofs that it will write to.
    fn prepare(&self) -> Result<(Verification, Vec<Destination>)> {
        let mut verification = self.verification.clone();
        verification.wants_fingerprint = self.pipeline.record.is_some();
        verification.wants_core |=
            self.core.is_some() || self.core_ids.is_some() || self.minimal_core;
        verification.wants_reproduction = self.shrink_failure.is_some();
        if self.core_comments && self.formula.path().is_some_and(files::is_stream) {
            return Err(Error::usage(
                "--core-comments reads the formula twice, so it must be a regular file",
            ));
        }
        let mut destinations = Vec::new();
        for (output, has_hints) in [(&self.trim, false), (&self.lrat, true)] {
            let Some((path, encoding)) = output else { continue };
            let (destination, encoding) = (Destination::new(path)?, *encoding);
            verification.trims.push(Trim { target: destination.target(), has_hints, encoding });
            destinations.push(destination);
        }
        if self.model || self.pipeline.expect == Some(Claim::Sat) {
            verification.claim = Claim::Sat;
            if verification.wants_core || !destinations.is_empty() {
                let flag = if self.model { "--model" } else { "--expect sat" };
                let why = format!("{flag} checks a model, which has no core and no trimmed proof");
                return Err(Error::usage(why));
            }
        }
        Ok((verification, destinations))
    }
}
