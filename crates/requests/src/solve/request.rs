//! [`Solve`]: reads a formula, searches, and writes the certificate and the record.

mod evidence;
#[cfg(test)]
mod tests;

use std::mem;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use qedsat_formats::{Encoding, Model, ProofFormat, lidrup};
use qedsat_library::format_by_name;
use qedsat_solver::{Options, RuleSet};
use serde_json::json;

use super::proof::ProofFile;
use super::queries::Queries;
use super::rules;
use super::search::{Driver, Search, drive};
use super::verified::Engine;
use crate::circuit::{self, Framing};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::files::{self, Destination, Fingerprint, Guard, Target};
use crate::monitor::Monitor;
use crate::record::{Evidence, Semantics};
use crate::report::{Claim, Dialect, Form, Report, Verdict};
use crate::run::{Pipeline, Run};
use crate::settings::Settings;
use crate::source::{self, FormulaInput, Purpose, Reader, Tolerance};
use crate::supervisor::{Ending, Interruption, Supervisor};

/// Solves a formula, or answers the queries of an iCNF file: by default until one is satisfiable.
///
/// Of an AIGER file it asks whether an output or a bad state can be true, and of a
/// [miter](FormulaInput::Miter) whether the two circuits can differ.
///
/// ```
/// use qedsat_requests::{Claim, Context, Solve, Verdict};
///
/// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
/// let report = Solve::new("examples/queens.cnf").certify(true).run(&Context::new())?;
/// assert_eq!(report.verdict, Verdict::Solved(Claim::Sat));
/// assert!(report.certified);
/// let queens = report.model.unwrap().literals().filter(|lit| !lit.is_negative()).count();
/// assert_eq!(queens, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solve {
    formula: FormulaInput,
    tolerance: Tolerance,
    framing: Framing,
    circuit_outputs: circuit::Outputs,
    certify: bool,
    engine: Option<Engine>,
    options: Options,
    settings: Settings,
    threads: Option<usize>,
    conflicts: Option<u64>,
    rules: Option<RuleSet>,
    proof: Option<PathBuf>,
    format: Option<ProofFormat>,
    encoding: Encoding,
    lidrup: bool,
    interactions: Option<PathBuf>,
    all_queries: bool,
    model: Option<PathBuf>,
    result: Option<(PathBuf, Dialect)>,
    force: bool,
    evidence: Option<PathBuf>,
    pipeline: Pipeline,
    driver: Driver,
}

impl Solve {
    /// A search with the default options, which writes no file and certifies nothing.
    pub fn new(formula: impl Into<FormulaInput>) -> Solve {
        Solve {
            formula: formula.into(),
            tolerance: Tolerance::default(),
            framing: Framing::default(),
            circuit_outputs: circuit::Outputs::default(),
            certify: false,
            engine: None,
            options: Options::default(),
            settings: Settings::default(),
            threads: None,
            conflicts: None,
            rules: None,
            proof: None,
            format: None,
            encoding: Encoding::Binary,
            lidrup: false,
            interactions: None,
            all_queries: false,
            model: None,
            result: None,
            force: false,
            evidence: None,
            pipeline: Pipeline::default(),
            driver: drive,
        }
    }

    setters! {
        /// Gives an answer only after the kernel has checked it.
        certify(bool) => certify;
        /// Searches with a slower solver whose source is proved. It has no proof and no options.
        engine(some Engine) => engine;
        /// Reads the whole clauses of a formula that looks cut short or has no header.
        relaxed(bool) => tolerance.relaxed;
        /// Reads a formula whose header is wrong or missing, unless it ends inside a clause.
        any_header(bool) => tolerance.any_header;
        /// Refuses a file that the kernel's proved reader does not take.
        strict(bool) => tolerance.strict;
        /// Of a circuit with latches, asks about the steps from 0 to one below this.
        frames(some NonZero<u32>) => framing.frames;
        /// Asks only about a circuit's bad states, and not about its outputs.
        ignore_outputs(bool) => framing.ignore_outputs;
        /// Pairs the ports of two circuits by their positions, whatever their names.
        by_position(bool) => framing.by_position;
        /// Writes the clauses for a circuit as DIMACS, with the names of its ports.
        write_cnf(path) => circuit_outputs.cnf;
        /// Writes a circuit's counterexample as an AIGER witness.
        witness(path) => circuit_outputs.witness;
        /// Writes it as a waveform in VCD.
        vcd(path) => circuit_outputs.vcd;
        /// The solver's options, before those of [`Solve::set`].
        options(Options) => options;
        /// How many searches work at once; 0 is one for each core. By default the option `threads` tells.
        threads(some usize) => threads;
        /// Gives up after this many conflicts, of all searches together.
        conflicts(some u64) => conflicts;
        /// The rules that the proof may use. By default, all that its format can hold.
        rules(some RuleSet) => rules;
        /// Writes the proof to a file or a pipe, as the search goes.
        proof(path) => proof;
        /// DRAT, LRAT, DSR or LSR. By default the proof's name tells, and else it is DRAT.
        format(some ProofFormat) => format;
        /// That of the proof, which is binary by default.
        encoding(Encoding) => encoding;
        /// Makes the proof LIDRUP, whatever its name. For an iCNF file it is so anyway.
        lidrup(bool) => lidrup;
        /// With a LIDRUP proof, writes its interaction file: each clause, query, model and core.
        interactions(path) => interactions;
        /// Goes on after a satisfiable query. The model is that of the first.
        all_queries(bool) => all_queries;
        /// If there is a model, writes it to a file. An earlier model there is replaced by `s UNKNOWN` first.
        model(path) => model;
        /// Lets an output replace a formula other than the input.
        force(bool) => force;
        /// The answer that makes the [exit code](Report::exit_code) 0.
        expect(some Claim) => pipeline.expect;
        /// Writes the report as JSON. Until then, the file says "not finished".
        json(path) => pipeline.json;
        /// Writes an audit [record](crate::Record).
        record(path) => pipeline.record;
        /// Certifies the answer, and adds it to the bundle in this folder. Many calls may do so at once.
        evidence(path) => evidence;
    }

    notes!(pipeline.notes);

    /// Sets one of the solver's options by its name.
    pub fn set(mut self, name: impl Into<String>, value: impl ToString) -> Solve {
        self.settings.push(name, value);
        self
    }

    /// Writes the answer to a file, whatever it is. Until then, the file says that there is none.
    pub fn result(mut self, path: impl Into<PathBuf>, dialect: Dialect) -> Solve {
        self.result = Some((path.into(), dialect));
        self
    }

    /// Runs the search. At a limit the verdict is [`Verdict::Unknown`], and the report says why.
    ///
    /// # Errors
    /// If the request contradicts itself, the formula is malformed, or a file cannot be read or written.
    pub fn run(&self, context: &Context) -> Result<Report> {
        let supervisor = &Supervisor::new(context);
        let mut guard = Guard::new(self.force);
        guard.read("formula", self.formula.path());
        guard.read("second circuit", self.formula.second_path());
        self.pipeline.notes.spare(&mut guard);
        self.evidence.iter().for_each(|folder| guard.fence("bundle", folder));
        guard.stream("proof", self.proof.as_deref());
        guard.stream_interactions(self.interactions.as_deref());
        let model = guard.write("model", self.model.as_deref());
        let old_model = model.filter(|path| files::starts_with(path, b"s SATISFIABLE\n"));
        let result = guard.write("result", self.result.as_ref().map(|(path, _)| &**path));
        let withdraw = |path| files::write_whole(path, |out| Verdict::Unknown.write(out, None));
        let is_withdrawn = match result.filter(|path| !files::is_stream(path)) {
            Some(_) => self.write_result(&Report::new(Verdict::Unknown), supervisor),
            None => Ok(()),
        };
        let is_withdrawn = is_withdrawn.and(old_model.map_or(Ok(()), withdraw));
        let is_withdrawn = is_withdrawn.and(self.circuit_outputs.claim(&mut guard));
        let run = Run::start("solve", supervisor, guard, &self.pipeline)?;
        run.attempt(is_withdrawn)?;
        let search = run.attempt(self.search(context))?;
        self.announce(&search, &supervisor.monitor);
        let report = run.attempt(match &self.evidence {
            Some(bundle) => self.solve_into(bundle, search, supervisor),
            None => self.solve(&self.formula, &search, supervisor),
        })?;
        run.finish(self.write_result(&report, supervisor).map(|()| report))
    }

    fn write_result(&self, report: &Report, supervisor: &Supervisor) -> Result<()> {
        let Some((path, dialect)) = &self.result else { return Ok(()) };
        let write = |out: &mut _| dialect.write(out, report.verdict, report.model.as_deref());
        if report.model.is_none() {
            return supervisor.write_small(path, || files::write_whole(path, write));
        }
        // A model can be long.
        let destination = Destination::new(path)?;
        let stop = &supervisor.context.stop;
        supervisor.write_small(path, || destination.target().write_until(stop, write))?;
        destination.commit()
    }

    fn search(&self, context: &Context) -> Result<Search> {
        if self.certify && context.single_thread {
            return Err(Error::usage(
                "--certify needs a second thread, and --single-thread has none",
            ));
        }
        let format = |path| self.format.unwrap_or_else(|| format_by_name(path));
        let proof = (self.proof.as_deref())
            .map(|path| ProofFile::new(Target::in_place(path), format(path), self.encoding));
        if proof.is_none() && (self.lidrup || self.interactions.is_some()) {
            return Err(Error::usage("--lidrup and --interactions need a --proof"));
        }
        if self.queries().is_lidrup && self.rules.is_some_and(|rules| rules != RuleSet::Rup) {
            return Err(Error::usage("a LIDRUP proof can hold only --rules rup"));
        }
        let rules = rules::choose(self.rules, proof.as_ref().map(|proof| proof.format))?;
        let options = self.resolved_options()?;
        if options.threads() > 1 && context.single_thread {
            return Err(Error::usage("--threads needs more threads than --single-thread has"));
        }
        if self.engine.is_some()
            && (self.certify || proof.is_some() || options != Options::default())
        {
            return Err(Error::usage(
                "a verified engine has no proof, no --certify (or QEDSAT_CERTIFY) and no options",
            ));
        }
        let (driver, conflicts, certify) = (self.driver, self.conflicts, self.certify);
        Ok(Search { driver, options, rules, conflicts, certify, proof, loan: None })
    }

    fn queries(&self) -> Queries {
        let is_named = self.proof.as_deref().is_some_and(lidrup::is_named_by);
        let is_asked = self.lidrup || self.interactions.is_some();
        let named_format = self.proof.as_deref().and_then(ProofFormat::from_path);
        let file = |path| ProofFile::new(Target::in_place(path), ProofFormat::Drat, Encoding::Text);
        Queries {
            all: self.all_queries,
            is_lidrup: is_asked || is_named && self.format.is_none(),
            is_other_format: self.proof.is_none()
                || self.format.is_some()
                || named_format.is_some() && !self.lidrup,
            interactions: self.interactions.as_deref().map(file),
        }
    }

    /// They name the number of threads itself, so that a record says how to repeat the run.
    fn resolved_options(&self) -> Result<Options> {
        let mut options = self.settings.apply(self.options.clone())?;
        let set = |options: &mut Options, threads: usize| {
            let refuse = |error| Error::usage(format_args!("--threads {threads}: {error}"));
            options.set("threads", &threads.to_string()).map_err(refuse)
        };
        self.threads.map_or(Ok(()), |threads| set(&mut options, threads))?;
        let threads = options.threads();
        set(&mut options, threads).map(|()| options)
    }

    fn announce(&self, search: &Search, monitor: &Monitor) {
        for (name, value) in search.options.values().filter(|_| self.engine.is_none()) {
            monitor.detail(format_args!("--set {name}={value}"));
        }
        let Some(ProofFile { target, format, .. }) = &search.proof else { return };
        match ProofFormat::from_path(target.name()).filter(|_| self.lidrup) {
            Some(named) => {
                monitor.warn(format_args!("the proof is LIDRUP, but its name says {named}"))
            }
            None => {
                files::misnomer(target.name(), *format).into_iter().for_each(|it| monitor.warn(it))
            }
        }
        if search.rules == RuleSet::Rup {
            monitor.comment("symmetry breaking is off: the rule set rup cannot hold its steps");
        }
    }

    /// Reads the formula, searches, and writes every file but the JSON report.
    fn solve(
        &self,
        formula: &FormulaInput,
        search: &Search,
        supervisor: &Supervisor,
    ) -> Result<Report> {
        let provenance = &self.pipeline.provenance(supervisor)?;
        let ending =
            supervisor.run(self.work(formula.clone(), search.clone(), supervisor.context))?;
        let ((mut report, fingerprint), why) = match ending {
            Ending::InTime(result) => (result, "the conflict limit is reached".into()),
            Ending::Interrupted(why, Some(result)) => (result, why.to_string()),
            Ending::Interrupted(why, None) => return Ok(self.abandon(search, why, supervisor)),
        };
        if report.verdict == Verdict::Unknown && report.failure.is_none() {
            report.stopped = Some(why);
        }

        if let Some(found) = report.circuit.as_ref().and_then(|it| it.counterexample.as_deref()) {
            self.circuit_outputs.write_counterexample(found)?;
        }
        let is_lidrup = report.certificate.as_ref().is_some_and(Form::is_lidrup);
        let proof = self.proof.as_ref().and(search.proof.as_ref());
        let model = self.model.as_deref().filter(|_| report.verdict.claim() == Some(Claim::Sat));
        let proof = proof.filter(|_| is_lidrup || report.verdict.claim() == Some(Claim::Unsat));
        // The last is the certificate, since a LIDRUP proof holds the models too.
        let certificates =
            (model.map(|path| (path, report.model.clone(), Form::model())).into_iter()).chain(
                proof.map(|it| {
                    (it.target.name(), None, report.certificate.clone().unwrap_or(it.form()))
                }),
            );
        let mut kept = None;
        for (path, model, form) in Vec::from_iter(certificates) {
            match self.keep_certificate(path, model, supervisor)? {
                Ok(fingerprint) => kept = fingerprint.map(|fingerprint| (Some(path), fingerprint)),
                Err(why) => return Ok(self.abandon(search, why, supervisor)),
            }
            report.certificate = Some(form);
        }
        if let (Some(record), Some(fingerprint)) = (&self.pipeline.record, fingerprint) {
            let evidence = Evidence {
                command: "solve",
                options: match self.engine {
                    Some(engine) => json!({ "engine": engine, "conflicts": self.conflicts }),
                    None => search.describe(),
                },
                semantics: Semantics {
                    relaxed: self.tolerance.is_relaxed(),
                    all_queries: self.all_queries && is_lidrup,
                    ..Default::default()
                },
                provenance,
                report: &report,
                formula: (self.formula.path(), fingerprint),
                certificate: kept,
            };
            supervisor.write_small(record, || evidence.write(record, &supervisor.monitor))?;
        }
        Ok(report)
    }

    /// The part that runs against the limits. It gives the formula's digests if a record needs them.
    fn work(
        &self,
        formula: FormulaInput,
        search: Search,
        context: &Context,
    ) -> impl FnOnce(&Monitor) -> Result<(Report, Option<Fingerprint>)> + use<> {
        let is_judged = self.certify || self.engine.is_some();
        let reader = Reader {
            purpose: if is_judged { Purpose::Verdict } else { Purpose::Search },
            tolerance: self.tolerance,
            takes_queries: self.engine.is_none(),
            framing: Some(self.framing),
            wants_fingerprint: self.pipeline.record.is_some(),
            threads: 1,
        };
        let (engine, skip_cleanup) = (self.engine, context.skip_cleanup);
        let (circuit_outputs, queries) = (self.circuit_outputs.clone(), self.queries());
        move |monitor| {
            let mut source = reader.read(&formula, monitor)?;
            circuit_outputs.write_cnf(&source, monitor)?;
            let (mut report, solver) = match engine {
                Some(engine) => engine.run(&source, search.conflicts, monitor)?,
                None if source.queries.is_some() || queries.is_lidrup => {
                    queries.answer(&search, &source, monitor)?
                }
                None => search.run(&source, monitor)?,
            };
            if let (Some(circuit), Some(model)) = (&source.circuit, report.model.clone()) {
                circuit.confirm(&model, &mut report);
            }
            source.warn_if_trivial(&report, monitor);
            let fingerprint = source.fingerprint.take();
            if skip_cleanup {
                mem::forget((solver, source));
            }
            Ok((report, fingerprint))
        }
    }

    /// The report of work that had to be left behind.
    fn abandon(&self, search: &Search, why: Interruption, supervisor: &Supervisor) -> Report {
        if search.proof.as_ref().is_some_and(|proof| !proof.seize()) {
            supervisor.monitor.warn("the proof was not taken in time, and may end inside a step");
        }
        if self.pipeline.record.is_some() {
            supervisor.monitor.warn("the run was cut short, so no record is written");
        }
        Report { stopped: Some(why.to_string()), ..Report::new(Verdict::Unknown) }
    }

    /// Writes the `model`, if there is one, to `path`, and takes the digests of what is there if a
    /// record needs them. Either can take long, so both run against the limits.
    fn keep_certificate(
        &self,
        path: &Path,
        model: Option<Arc<Model>>,
        supervisor: &Supervisor,
    ) -> Result<Result<Option<Fingerprint>, Interruption>> {
        let is_recorded = self.pipeline.record.is_some();
        if model.is_none() && !is_recorded {
            return Ok(Ok(None));
        }
        let destination = model.is_some().then(|| Destination::new(path)).transpose()?;
        let target = destination.as_ref().map_or(Target::in_place(path), Destination::target);
        let ending = supervisor.run(move |monitor| {
            let keep = || {
                if let Some(model) = model {
                    let write = |out: &mut _| Verdict::Solved(Claim::Sat).write(out, Some(&model));
                    target.write_until(&monitor.stop, write)?;
                }
                let wants_digests = is_recorded && files::is_kept(target.path());
                let digests = || Fingerprint::of(source::open(target.path(), monitor)?);
                wants_digests.then(digests).transpose()
            };
            keep().map_err(|error| source::unless_stopped(error, monitor))
        })?;
        let fingerprint = match ending {
            Ending::InTime(fingerprint) => fingerprint,
            Ending::Interrupted(why, _) => return Ok(Err(why)),
        };
        destination.map_or(Ok(()), Destination::commit)?;
        Ok(Ok(fingerprint))
    }
}
