//! The queries of an iCNF file, put to one incremental solver, with one LIDRUP proof for all.

use std::time::Instant;

use qedsat_formats::{Encoding, Lit, lidrup};
use qedsat_library::{Config, Error as CallError, Solver, Status};
use qedsat_solver::{Limits, RuleSet, SolveError};

use super::proof::ProofFile;
use super::search::{Search, Searched};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::report::{Claim, Failure, Form, Report, Verdict};
use crate::source::{self, Source};

/// What is asked beside the search.
#[derive(Clone, Default)]
pub(super) struct Queries {
    /// Whether to go on after a satisfiable query.
    pub(super) all: bool,
    /// Whether the proof is to be LIDRUP whatever the file, and whether it has to be another format.
    pub(super) is_lidrup: bool,
    pub(super) is_other_format: bool,
    pub(super) interactions: Option<ProofFile>,
}

impl Queries {
    pub(super) fn answer(
        &self,
        search: &Search,
        source: &Source,
        monitor: &Monitor,
    ) -> Result<Searched> {
        let start = Instant::now();
        let mut solver = self.solver(search, source, monitor)?;
        let mut report = source.report(Verdict::Unknown);
        let mut session = Session { solver: &mut solver, report: &mut report, source, monitor };
        match (
            session.ask(self.all, search.conflicts).and_then(|()| solver.finish_proof()),
            &search.proof,
        ) {
            (Ok(()), _) => {}
            (Err(error @ CallError::Refused(_)), _) => {
                (report.verdict, report.failure) = (Verdict::Unknown, Some(Failure::new(error)));
            }
            (Err(CallError::Solve(SolveError::Proof(error))), Some(proof)) => {
                let failed = self.interactions.as_ref().filter(|file| file.has_failed());
                return Err(failed.unwrap_or(proof).target.cannot_write(error));
            }
            (Err(CallError::Solve(error)), _) => return Err(error.into()),
            (Err(error), _) => {
                return Err(Error::input(format_args!("cannot answer the queries: {error}")));
            }
        }
        search.proof.iter().chain(&self.interactions).try_for_each(ProofFile::close)?;
        if report.verdict == Verdict::Unknown {
            report.model = None;
        } else {
            report.certified = search.certify;
            report.certificate = search.proof.as_ref().map(|_| Form::lidrup(Encoding::Text));
        }
        report.statistics = solver.statistics().iter().collect();
        report.times.push(("search", start.elapsed()));
        Ok((report, Box::new(solver)))
    }

    fn solver(&self, search: &Search, source: &Source, monitor: &Monitor) -> Result<Solver> {
        if search.proof.is_some() && self.is_other_format {
            return Err(Error::usage(
                "a proof covers a single call unless it is LIDRUP, and this file asks for many: name it \
                 *.lidrup, and give no --format",
            ));
        }
        if search.proof.is_none() && source.fingerprint.is_some() {
            return Err(Error::usage("a record of many calls needs their proof: add --proof"));
        }
        if source.circuit.is_some() {
            return Err(Error::usage("a circuit takes no LIDRUP proof"));
        }
        let has_replies = source.calls().iter().any(|it| it.reply.is_some() || it.late_clauses > 0);
        if has_replies && source.fingerprint.is_some() {
            return Err(Error::usage(
                "this file holds another run's answers, which a new proof need not repeat: for a \
                 record, write --interactions and check those",
            ));
        }
        if search.options.threads() > 1 {
            monitor.warn("queries and LIDRUP proofs have one thread");
        }
        if search.proof.is_some() && search.rules != RuleSet::Rup {
            monitor
                .comment("parity, counting and factoring are off: LIDRUP cannot hold their steps");
        }
        let config = Config {
            options: search.options.clone(),
            certify: search.certify,
            ..Config::default()
        };
        let mut solver = match &search.proof {
            None => Solver::with_config(config),
            Some(proof) => {
                // They come first, since an old proof is the greater loss.
                let interactions =
                    self.interactions.as_ref().map(ProofFile::open_output).transpose()?;
                let mut writer = lidrup::Writer::new(proof.open_output()?);
                if let Some(interactions) = interactions {
                    writer = writer.with_interactions(interactions);
                }
                Solver::with_events(config, Box::new(writer)).map_err(Error::usage)?
            }
        };
        let watcher = monitor.clone();
        solver.set_terminate(Some(Box::new(move || watcher.is_stopped())));
        let memory = monitor.memory_limit.map(|all| all.saturating_sub(source.bytes()));
        if monitor.is_measured() {
            solver.set_memory_target(memory)
        } else {
            solver.set_memory_limit(memory)
        }
        Ok(solver)
    }
}

struct Session<'a> {
    solver: &'a mut Solver,
    report: &'a mut Report,
    source: &'a Source,
    monitor: &'a Monitor,
}

impl Session<'_> {
    /// Asks `all` queries, or those up to the first that is satisfiable. One without answer ends the run.
    fn ask(&mut self, all: bool, conflicts: Option<u64>) -> Result<(), CallError> {
        let Session { solver, report, source, monitor } = self;
        let mut clauses = source.formula.clauses();
        let mut model_clauses = None;
        for call in source.calls().iter() {
            let new = call.clauses + call.late_clauses - solver.clauses() as usize;
            for clause in clauses.by_ref().take(new) {
                if monitor.is_stopped() {
                    return Ok(());
                }
                solver.add_clause(Lit::as_dimacs(clause))?;
            }
            let conflicts = conflicts.map(|all| all - solver.statistics().conflicts);
            solver.set_limits(Limits { conflicts, ..Limits::default() });
            let answer = match solver.solve_assuming(Lit::as_dimacs(&call.assumptions))? {
                Status::Satisfiable => Some(Claim::Sat),
                Status::Unsatisfiable => Some(Claim::Unsat),
                Status::Unknown => None,
            };
            monitor.comment(report.add_query(answer, solver.failed().unwrap_or_default()));
            match answer {
                None => {
                    if solver.is_out_of_memory() {
                        monitor.foresee_lack_of_memory();
                    }
                    return Ok(());
                }
                Some(Claim::Sat) if report.model.is_none() => {
                    let mut model = solver.model()?.clone();
                    if source.queries.is_none() {
                        model.declare_variables(source.formula.variables());
                    }
                    report.model = Some(model.into());
                    model_clauses = Some(solver.clauses());
                    if !all {
                        break;
                    }
                }
                Some(_) => {}
            }
        }
        report.verdict = report.claim_of_queries().map_or(Verdict::Unknown, Verdict::Solved);
        let all = source.formula.len() as u64;
        match model_clauses {
            Some(used) if used < all => monitor.warn(format_args!(
                "the satisfiable query sees only {used} of the {all} clauses, and its model may \
                 falsify the others"
            )),
            Some(_) => {}
            None => source::warn_if_only_queries_fail(report, monitor),
        }
        Ok(())
    }
}
