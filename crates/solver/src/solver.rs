//! The solver as its callers see it.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use qedsat_formats::{ClauseId, Conclusion, EventSink, Formula, Model, ProofEvent};
use qedsat_formats::{ProofSink, SinkAdapter};

use crate::scheduler::{Outcome, Scheduler};
use crate::store::{Exit, Fault, Sink, Store};
use crate::{Control, Options, Progress, Statistics, parallel};

/// The proof rules that every consumer of a run's proof accepts. A technique that needs more stays
/// off. For one rule set, the search is the same whatever proof is written, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleSet {
    /// Every lemma follows by unit propagation.
    Rup,
    /// Also RAT steps that define fresh variables. A solver for whole formulas breaks symmetries with
    /// those, as far as the option `symmetry_literals` lets the proof grow.
    FreshVariables,
    /// Also steps with a substitution as their witness, which break a symmetry in one step. They lose
    /// models, so no clause or assumption may follow, and only DSR, LSR and the kernel can take them.
    Substitutions,
}

/// What a run found out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// This model has been checked against every clause of the formula.
    Satisfiable(Model),
    /// There is no model. The proof, if one was asked for, is wholly written.
    Unsatisfiable,
    /// A limit was reached, that on memory too, or the run was stopped. The proof ends on a whole step.
    Unknown,
}

/// Why a run has no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The proof sink failed.
    #[error("cannot write the proof: {0}")]
    Proof(#[source] io::Error),
    /// The formula, or what was learned from it, passes the solver's limits.
    #[error("too large: the solver holds at most 2^30 variables and 7.5 GiB of clauses")]
    TooLarge,
    /// The solver has a bug, which the check of its model caught.
    #[error("internal error: the model that was found falsifies clause {0}")]
    WrongModel(ClauseId),
    /// An earlier call ended in a panic, such as a callback's, and left the solver unusable.
    #[error("the solver cannot be used after a panic")]
    Broken,
    /// The thread of a search could not be started.
    #[error("cannot start a search thread: {0}")]
    Thread(#[source] io::Error),
    /// The [propagator](crate::Propagator) has broken its contract, panicked or aborted the call.
    #[error("the propagator {0}")]
    Propagator(String),
}

impl From<Fault> for SolveError {
    fn from(fault: Fault) -> SolveError {
        match fault {
            Fault::Proof(error) => SolveError::Proof(error),
            Fault::TooLarge => SolveError::TooLarge,
            Fault::Thread(error) => SolveError::Thread(error),
            Fault::Propagator(why) => SolveError::Propagator(why),
        }
    }
}

type ProgressCallback = Box<dyn FnMut(&Progress) + Send>;

/// A CDCL solver with inprocessing.
///
/// With the option `threads` it runs several searches. Its sink and callbacks are still called only on
/// the caller's thread.
pub struct Solver {
    options: Options,
    rules: RuleSet,
    sink: Option<Sink>,
    /// Whether the sink says that it writes a format with substitutions.
    has_substitutions: bool,
    phases: Vec<(u32, Option<bool>)>,
    observer: Option<ProgressCallback>,
    lender: Option<parallel::Lender>,
    /// That of the last run. It is freed with the solver, so that no answer waits for that.
    store: Store,
}

impl Solver {
    /// A solver that writes no proof and has no limit.
    pub fn new(options: Options, rules: RuleSet) -> Solver {
        let (phases, store) = Default::default();
        Solver {
            options,
            rules,
            sink: None,
            has_substitutions: false,
            phases,
            observer: None,
            lender: None,
            store,
        }
    }

    /// Sends the proof of the next run to `sink`, and finishes the sink whatever the answer.
    pub fn write_proof_to(&mut self, sink: Box<dyn ProofSink + Send>) {
        let has_substitutions = sink.format().is_some_and(|format| format.has_substitutions());
        self.write_events_to(Box::new(SinkAdapter::new(sink)));
        self.has_substitutions = has_substitutions;
    }

    /// As [`Solver::write_proof_to`], in its place. The proof comes after the formula's clauses and a
    /// query without assumptions, and before its conclusion. A run that is stopped while it loads may
    /// leave out the last clauses.
    pub fn write_events_to(&mut self, sink: Box<dyn EventSink + Send>) {
        (self.sink, self.has_substitutions) = (Some(sink), false);
    }

    /// Gives up after that many conflicts.
    pub fn limit_conflicts(&mut self, conflicts: u64) {
        self.control().limits.conflicts = Some(conflicts);
    }

    /// Gives up soon after `flag` is set.
    pub fn stop_on(&mut self, flag: Arc<AtomicBool>) {
        self.control().stop_on(flag);
    }

    /// All limits and callbacks.
    pub fn control(&mut self) -> &mut Control {
        &mut self.store.control
    }

    /// Gives the value that each decision on `variable` takes, or leaves that to the solver.
    pub fn set_phase(&mut self, variable: u32, value: Option<bool>) {
        self.phases.push((variable, value));
    }

    /// Calls `observer` after each reduction, simplification and the like.
    pub fn on_progress(&mut self, observer: Box<dyn FnMut(&Progress) + Send>) {
        self.observer = Some(observer);
    }

    /// Lets a run start on one thread, and take more when they come free. This takes the place of the
    /// option `threads`.
    ///
    /// Now and then `lender` is asked how many the run may have, until it says more than one. It is told
    /// the value of the option `fork_delay` with which that many threads would give the same run.
    pub fn borrow_threads_from(&mut self, lender: Box<dyn FnMut(u64) -> usize + Send>) {
        self.lender = Some(lender);
    }

    /// Solves `formula` from scratch. Nothing that an earlier run left is used, so that run may have
    /// ended in any way, even in a callback's panic.
    ///
    /// # Errors
    /// If the proof cannot be written, or the formula is too large.
    pub fn solve(&mut self, formula: &Formula) -> Result<Answer, SolveError> {
        let Solver { options, rules, phases, observer, lender, store, .. } = self;
        let last = std::mem::replace(store, Store::new(formula, options, self.sink.take()));
        store.control = last.into_control();
        let has_substitutions = self.has_substitutions || *rules == RuleSet::Substitutions;
        store.set_dialect(formula.variables(), has_substitutions);
        let conflict_limit = store.control.begin(&store.statistics, options);
        let outcome = store.load(formula).and_then(|()| {
            phases.iter().for_each(|&(variable, value)| store.set_phase(variable, value));
            let observer = &mut |progress: &_| observer.iter_mut().for_each(|it| it(progress));
            let mut scheduler = match Scheduler::start(store, options, *rules)? {
                ControlFlow::Break(outcome) => return Ok(outcome),
                ControlFlow::Continue(scheduler) => scheduler,
            };
            let threads: &mut dyn FnMut(u64) -> usize = match (lender, options.threads()) {
                (Some(lender), _) => lender,
                (None, 1) => return scheduler.run(store, conflict_limit, observer),
                (None, threads) => &mut move |_| threads,
            };
            parallel::run(scheduler, store, options, *rules, conflict_limit, threads, observer)
        });
        store.statistics.search_ticks = store.search_ticks();
        let answer = match outcome {
            _ if store.has_fault() => Ok(Answer::Unknown),
            Err(Exit::Unsatisfiable) => Ok(Answer::Unsatisfiable),
            Err(Exit::Halted) | Ok(Outcome::Stopped) => Ok(Answer::Unknown),
            Ok(Outcome::Failed(_)) => unreachable!("nothing is assumed"),
            Ok(Outcome::Satisfied) => checked_model(store, formula),
        };
        store.log_interaction(ProofEvent::Conclusion(match &answer {
            Ok(Answer::Satisfiable(model)) => Conclusion::Satisfiable(model),
            Ok(Answer::Unsatisfiable) => store.conclusion_of(&[]),
            Ok(Answer::Unknown) | Err(_) => Conclusion::Unknown,
        }));
        store.finish()?;
        answer
    }

    /// The counts of the last run.
    pub fn statistics(&self) -> &Statistics {
        &self.store.statistics
    }
}

/// The model that the trail stands for, unless the run is halted before that has been checked.
fn checked_model(store: &Store, formula: &Formula) -> Result<Answer, SolveError> {
    let Ok(values) = store.extend_trail() else { return Ok(Answer::Unknown) };
    let model = store.model_of(&values);
    for (index, clause) in formula.clauses().enumerate() {
        if store.checkpoint(index).is_err() {
            return Ok(Answer::Unknown);
        }
        if !clause.iter().any(|&lit| model.satisfies(lit)) {
            return Err(SolveError::WrongModel(ClauseId(index as u64 + 1)));
        }
    }
    Ok(Answer::Satisfiable(model))
}
