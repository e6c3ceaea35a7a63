//! The entry point: what to check, how, and the order of the passes.

use std::num::NonZero;
use std::sync::atomic::AtomicBool;
use std::thread;
use std::time::Instant;

use qedsat_formats::{Formula, ProofReader, ProofSink, lidrup};

use crate::crew::Crew;
use crate::drat::backward::{self, Task};
use crate::drat::explain;
use crate::drat::export::Export;
use crate::drat::forward::{self, Loaded};
use crate::drat::memory::Memory;
use crate::drat::replay::{Replayed, replay};
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::refusal::{Cause, Refusal};
use crate::report::{Progress, Report, Statistics, Verdict};
use crate::{lrat, threads, trusted};

/// Checks that a proof refutes a formula.
///
/// ```
/// use qedsat_checker::{Checker, Verdict};
/// use qedsat_formats::{Input, ProofReader, read_dimacs};
///
/// let mut cnf = Input::from_bytes("in.cnf", "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
/// let formula = read_dimacs(&mut cnf, Default::default())?.formula;
/// let mut drat = Input::from_bytes("out.drat", "1 0\n0\n");
/// let report = Checker::new(&formula).check(ProofReader::new(&mut drat, Default::default())?)?;
/// assert_eq!(report.verdict, Verdict::Verified);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Checker<'a> {
    formula: &'a Formula,
    options: Options,
    sinks: Vec<&'a mut dyn ProofSink>,
    monitor: Monitor<'a>,
}

impl<'a> Checker<'a> {
    /// A checker for proofs of `formula`, on all cores.
    pub fn new(formula: &'a Formula) -> Self {
        Checker {
            formula,
            options: Options::default(),
            sinks: Vec::new(),
            monitor: Monitor::default(),
        }
    }

    /// Uses this many threads, up to 1024. With 0 it uses all cores.
    pub fn threads(mut self, threads: usize) -> Self {
        self.options.threads = threads;
        self
    }

    /// Whether to check every lemma, needed or not, and name the first that fails. LRAT, LPR and
    /// LSR proofs are always checked so.
    pub fn all_steps(mut self, all_steps: bool) -> Self {
        self.options.all_steps = all_steps;
        self
    }

    /// Whether to honour the deletion of a unit, or of a clause that implies one. LRAT, LPR and LSR
    /// proofs are always checked so.
    pub fn unit_deletions(mut self, unit_deletions: bool) -> Self {
        self.options.unit_deletions = unit_deletions;
        self
    }

    /// Whether a verified proof's report is to hold the [core](Report::core).
    pub fn keep_core(mut self, keep_core: bool) -> Self {
        self.options.keep_core = keep_core;
        self
    }

    /// Whether to check every lemma, and list [all that fail](Report::later_refusals). Each is checked
    /// as if those before it held.
    pub fn keep_going(mut self, keep_going: bool) -> Self {
        self.options.keep_going = keep_going;
        self
    }

    /// Whether the report on a refused lemma is to hold a [small case](Report::reproduction) of it.
    pub fn shrink_failure(mut self, shrink_failure: bool) -> Self {
        self.options.shrink_failure = shrink_failure;
        self
    }

    /// Tries to keep within this many `bytes` beside the formula, by holding less of the proof at a time
    /// and using fewer threads. It never gives up, and needs the live clauses whatever the limit.
    pub fn memory_target(mut self, bytes: Option<u64>) -> Self {
        self.options.memory = bytes;
        self
    }

    /// Also writes the needed lemmas to `sink`, with hints and early deletions. The sink is finished
    /// only if the proof is verified; otherwise what it got is to be thrown away.
    pub fn write_trimmed_to<'b>(self, sink: &'b mut dyn ProofSink) -> Checker<'b>
    where
        'a: 'b,
    {
        let Checker { formula, options, sinks, monitor } = self;
        let sinks = sinks.into_iter().map(|old| old as _).chain([sink]).collect();
        Checker { formula, options, sinks, monitor }
    }

    /// Ends the check with [`CheckError::Stopped`] soon after `stop` is raised.
    pub fn stop_on(mut self, stop: &'a AtomicBool) -> Self {
        self.monitor.stop = Some(stop);
        self
    }

    /// Calls `observer` every few thousand steps, from any of the threads.
    pub fn on_progress(mut self, observer: &'a (dyn Fn(Progress) + Sync)) -> Self {
        self.monitor.observer = Some(observer);
        self
    }

    /// Checks `proof`, which it reads no further than the empty clause.
    ///
    /// # Errors
    /// If there is no verdict. A wrong or malformed proof is not an error, but
    /// [`Verdict::NotVerified`]. A panic on any thread of the check is an error.
    pub fn check(self, proof: ProofReader<'_>) -> Result<Report, CheckError> {
        threads::catch_panic(|| self.run(proof)).map_err(CheckError::Panicked)?
    }

    /// Checks a LIDRUP `proof` of these `calls` on the formula: every lemma, every model and every set of
    /// failed assumptions, on one thread. The proof must answer each call, unless `may_stop` and it ends at
    /// the first satisfiable one. Of the settings, only those for stopping and for progress apply.
    ///
    /// # Errors
    /// If the proof cannot be read, or the check is stopped.
    pub fn check_calls(
        self,
        calls: &[lidrup::Call],
        proof: lidrup::Reader<'_>,
        may_stop: bool,
    ) -> Result<Report, CheckError> {
        let read = proof.progress().clone();
        let monitor = Monitor { read: Some(&read), ..self.monitor };
        let check = || trusted::check_calls((self.formula, calls), proof, may_stop, monitor);
        threads::catch_panic(check).map_err(CheckError::Panicked)?
    }

    fn run(mut self, proof: ProofReader<'_>) -> Result<Report, CheckError> {
        let options = &mut self.options;
        if options.threads == 0 {
            options.threads = thread::available_parallelism().map_or(1, NonZero::get);
        }
        options.threads = options.threads.min(backward::MAX_THREADS);
        let is_hinted = proof.format().has_hints();
        options.all_steps = (options.all_steps || options.keep_going) && !is_hinted;
        let Options { threads, memory, keep_going, shrink_failure, .. } = *options;
        let crew_size = Memory::new(memory).crew(threads);
        let read = proof.progress().clone();
        let monitor = Monitor { read: Some(&read), ..self.monitor };
        if is_hinted && !self.has_outputs() && !keep_going && !shrink_failure {
            return Crew::with(crew_size, |crew| lrat::check(self.formula, proof, crew, monitor));
        }

        let start = Instant::now();
        let load =
            |crew: Crew<'_>| forward::load(self.formula, proof, self.options, (crew, monitor));
        let loaded = Crew::with(crew_size, load)?;
        let statistics = Statistics { reading: start.elapsed(), ..loaded.statistics.clone() };
        let mut report = match (self.options.all_steps, loaded.refusal.clone()) {
            (true, _) => self.prove_all(&loaded, statistics)?,
            (false, None) => self.prove(&loaded, false, statistics)?,
            (false, Some(refusal)) => self.refuse(&loaded, refusal, statistics)?,
        };
        report.statistics.spilled_bytes += loaded.segments.written_bytes();
        report.absent_deletions = loaded.absent_deletions;
        if let Some(hinted) = loaded.hinted {
            report.statistics.rat_lemmas = hinted.rat_lemmas;
            (report.later_refusals, report.reproduction) =
                (hinted.later_refusals, hinted.reproduction);
        }
        Ok(report)
    }

    fn has_outputs(&self) -> bool {
        self.options.keep_core || !self.sinks.is_empty()
    }

    /// The report on a proof that the forward pass has refused.
    fn refuse(
        &self,
        loaded: &Loaded,
        refusal: Refusal,
        statistics: Statistics,
    ) -> Result<Report, CheckError> {
        if refusal.cause == Cause::NoConflict && loaded.hinted.is_none() {
            let shrinks = self.options.shrink_failure;
            return explain::empty_clause(loaded, refusal, shrinks, statistics, self.monitor);
        }
        Ok(Report::new(refusal.into(), statistics))
    }

    /// Proves every lemma, and then for the outputs those that are needed.
    fn prove_all(&mut self, loaded: &Loaded, statistics: Statistics) -> Result<Report, CheckError> {
        let report = self.prove(loaded, true, statistics.clone())?;
        if report.verdict != Verdict::Verified || !self.has_outputs() {
            return Ok(report);
        }
        let Statistics { elaborating, replaying, ticks, checked_lemmas, rat_lemmas, .. } =
            report.statistics;
        let statistics = Statistics { elaborating, replaying, ticks, ..statistics };
        let mut report = self.prove(loaded, false, statistics)?;
        report.statistics.checked_lemmas = checked_lemmas;
        report.statistics.rat_lemmas = rat_lemmas;
        Ok(report)
    }

    /// Finds hints, and has the kernel check them.
    fn prove(
        &mut self,
        loaded: &Loaded,
        all_steps: bool,
        mut statistics: Statistics,
    ) -> Result<Report, CheckError> {
        let Options { threads, memory, keep_core, keep_going, shrink_failure, .. } = self.options;
        let (formula, monitor, start) = (self.formula, self.monitor, Instant::now());
        let task = Task { all_steps, keep_going, threads, memory: Memory::new(memory), monitor };
        let elaborated = backward::elaborate(loaded, task, &mut statistics)?;
        statistics.elaborating += start.elapsed();
        let mut elaboration = match elaborated {
            Ok(elaboration) => elaboration,
            Err(mut failed) => {
                // That a proof just ends is no step's fault.
                let last =
                    loaded.refusal.clone().filter(|last| keep_going && last.position.is_some());
                failed.later.extend(last.map(|last| Refusal { assignment: Vec::new(), ..last }));
                return explain::lemma(loaded, failed, shrink_failure, statistics, monitor);
            }
        };
        statistics.spilled_bytes = elaboration.spilled_bytes();

        let start = Instant::now();
        let is_moved = std::mem::take(&mut elaboration.is_moved);
        let mut export = (!all_steps && !self.sinks.is_empty())
            .then(|| Export::new(&mut self.sinks, formula, &loaded.names, is_moved));
        let replayed = Crew::with(task.memory.crew(threads), |crew| {
            let (elaboration, export) = (&mut elaboration, export.as_mut());
            replay((formula, loaded), elaboration, export, &mut statistics, (crew, monitor))
        })?;
        statistics.replaying += start.elapsed();
        let refusal = match (replayed, loaded.refusal.clone()) {
            (Replayed::Refuted(core), None) => {
                export.map_or(Ok(()), Export::finish)?;
                let core = keep_core.then_some(core);
                return Ok(Report { core, ..Report::new(Verdict::Verified, statistics) });
            }
            (Replayed::Refused(refusal), _) => *refusal,
            (_, Some(refusal @ Refusal { cause: Cause::NoRefutation { .. }, .. })) => {
                Refusal { cause: Cause::NoRefutation { all_steps_valid: true }, ..refusal }
            }
            (_, Some(refusal)) => refusal,
            (Replayed::Unrefuted, None) => {
                Refusal::new(Cause::Internal("the kernel was not given the empty clause".into()))
            }
        };
        self.refuse(loaded, refusal, statistics)
    }
}
