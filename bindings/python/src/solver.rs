//! The incremental solver.
//!
//! One call uses it at a time. A second one, from another thread or a signal handler, is an error
//! rather than a wait that might never end. Only `set_interrupted` may come at any time, and
//! a propagator may ask what its `Desk` can answer.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError, mpsc};
use std::time::Instant;

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use qedsat::solver::SolveError;
use qedsat::{Config, Limits, Lit, Model, Options, Status};

use crate::arguments::memory_limit;
use crate::proof::{self, Transcript};
use crate::propagator::{Adapter, Desk, SharedDesk};
use crate::{Error, SIGNAL_INTERVAL, clauses, os_error};

#[pyclass(frozen, module = "qedsat._native")]
pub struct Solver {
    state: Mutex<State>,
    interrupted: Arc<AtomicBool>,
    transcript: Option<Transcript>,
    desk: SharedDesk,
}

struct State {
    solver: qedsat::Solver,
    /// The answer of the last search. As in PySAT, it outlasts the addition of a clause.
    answer: Option<Answer>,
}

enum Answer {
    /// The model is worked out once it is asked for, or would be lost.
    Satisfiable(Option<Model>),
    Unsatisfiable {
        core: Vec<i32>,
        has_constraint_failed: bool,
    },
}

impl State {
    fn model(&mut self) -> Option<&Model> {
        let Some(Answer::Satisfiable(model)) = &mut self.answer else { return None };
        if model.is_none() {
            *model = self.solver.model().ok().cloned();
        }
        model.as_ref()
    }

    /// The solver, for a change that ends its own answer.
    fn edit(&mut self) -> &mut qedsat::Solver {
        self.model();
        &mut self.solver
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new(
        py: Python<'_>,
        options: Vec<(String, String)>,
        certify: bool,
        files: (Option<PathBuf>, Option<PathBuf>),
        keep_proof: bool,
        memory: Option<i64>,
        threads: Option<i64>,
    ) -> PyResult<Solver> {
        // A bad limit must not cost the proof's file its content.
        memory_limit(memory)?;
        let mut config = Config { certify, ..Config::default() };
        configure(&mut config.options, options)?;
        if let Some(threads) = threads {
            let threads = usize::try_from(threads)
                .map_err(|_| PyValueError::new_err("threads cannot be negative"))?;
            config.use_threads(threads).map_err(|e| PyValueError::new_err(e.to_string()))?;
        }
        let transcript = keep_proof.then(Transcript::default);
        let events = match (&files.0, &transcript) {
            // Opening a named pipe waits for its reader, which may be a thread of this process.
            (Some(path), _) => {
                py.detach(|| proof::to_file(&mut config, path, files.1.as_deref()))?
            }
            (None, transcript) => transcript.as_ref().and_then(|it| it.attach(&mut config)),
        };
        let mut solver = match events {
            Some(events) => qedsat::Solver::with_events(config, events).map_err(raise)?,
            None => qedsat::Solver::with_config(config),
        };
        limit_memory(&mut solver, memory)?;
        Ok(Solver { transcript, ..Solver::around(solver) })
    }

    fn copy(&self) -> PyResult<Solver> {
        self.state()?.solver.copy().map(Solver::around).map_err(raise)
    }

    fn finish_proof(&self) -> PyResult<()> {
        self.state()?.edit().finish_proof().map_err(raise)
    }

    fn configure(&self, settings: Vec<(String, String)>) -> PyResult<()> {
        let solver = &mut self.state()?.solver;
        let late = || Error::new_err("options can be changed only before the first search");
        let options = solver.options_mut().ok_or_else(late)?;
        let mut changed = options.clone();
        configure(&mut changed, settings).map(|()| *options = changed)
    }

    fn add_clause(&self, clause: &Bound<'_, PyAny>) -> PyResult<()> {
        self.add(&clauses::numbers(clause)?)
    }

    fn add_clauses(&self, formula: &Bound<'_, PyAny>) -> PyResult<()> {
        clauses::for_each(formula, |clause| self.add(clause))
    }

    fn set_phases(&self, literals: &Bound<'_, PyAny>) -> PyResult<()> {
        let literals = clauses::numbers(literals)?;
        let solver = &mut self.state()?.solver;
        literals.into_iter().try_for_each(|literal| solver.set_phase(literal)).map_err(raise)
    }

    fn freeze(&self, literals: &Bound<'_, PyAny>) -> PyResult<()> {
        let literals = clauses::numbers(literals)?;
        let solver = &mut self.state()?.solver;
        literals.into_iter().try_for_each(|literal| solver.freeze(literal)).map_err(raise)
    }

    fn propagate(&self, assumptions: &Bound<'_, PyAny>) -> PyResult<(bool, Vec<i32>)> {
        let assumptions = clauses::numbers(assumptions)?;
        self.state()?.edit().propagate(&assumptions).map_err(raise)
    }

    fn fixed(&self) -> PyResult<Vec<i32>> {
        self.state()?.solver.fixed().map_err(raise)
    }

    /// With `None`, it only disconnects.
    fn connect(&self, object: Option<Bound<'_, PyAny>>) -> PyResult<()> {
        let adapter = object.as_ref().map(|it| Adapter::new(it, self.desk.clone())).transpose()?;
        let mut state = self.state()?;
        match adapter {
            Some(adapter) => state.edit().connect(Box::new(adapter)),
            None => state.edit().disconnect().map(drop),
        }
        .map_err(raise)?;
        let desk = Desk { object: object.map(Bound::unbind), ..Desk::default() };
        // Dropping the old object may run Python code.
        let _old = std::mem::replace(&mut *self.desk.lock(), desk);
        drop(state);
        Ok(())
    }

    fn observe(&self, literal: i32) -> PyResult<()> {
        if let desk @ Desk { is_in_callback: true, .. } = &mut *self.desk.lock() {
            desk.to_observe.push(literal);
            return Ok(());
        }
        self.state()?.edit().observe(literal).map_err(raise)
    }

    fn unobserve(&self, literal: i32) -> PyResult<()> {
        self.state()?.edit().unobserve(literal).map_err(raise)
    }

    fn is_decision(&self, literal: i32) -> bool {
        self.desk.lock().decisions.contains(&literal.unsigned_abs())
    }

    fn set_passive(&self, is_passive: bool) {
        let is_idle = self.state().is_ok();
        let mut desk = self.desk.lock();
        desk.wants_passive = is_passive;
        desk.is_passive = if is_idle { is_passive } else { desk.is_passive };
    }

    fn is_active(&self) -> bool {
        let desk = self.desk.lock();
        desk.object.is_some() && !desk.is_passive
    }

    fn trusted_clauses(&self) -> PyResult<u64> {
        Ok(self.state()?.solver.trusted_clauses())
    }

    /// A propagator often holds its solver.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.desk.0.try_lock().map_or(Ok(()), |desk| visit.call(&desk.object))
    }

    /// Only a search with `budgets`, of conflicts and propagations, can be interrupted.
    fn solve(
        &self,
        assumptions: &Bound<'_, PyAny>,
        constraint: Option<&Bound<'_, PyAny>>,
        budgets: Option<(Option<u64>, Option<u64>)>,
        on_main_thread: bool,
    ) -> PyResult<Option<bool>> {
        let (py, assumptions) = (assumptions.py(), clauses::numbers(assumptions)?);
        let constraint = constraint.map(clauses::numbers).transpose()?;
        let (conflicts, propagations) = budgets.unwrap_or_default();
        let interrupted = budgets.map(|_| Arc::clone(&self.interrupted));
        let (sender, exceptions) = mpsc::channel();
        let mut looked = Instant::now();
        let terminate = move || {
            // Python runs signal handlers on its main thread alone.
            if on_main_thread && looked.elapsed() >= SIGNAL_INTERVAL {
                if let Err(exception) = Python::attach(|py| py.check_signals()) {
                    let _ = sender.send(exception);
                    return true;
                }
                looked = Instant::now();
            }
            interrupted.as_ref().is_some_and(|flag| flag.load(Relaxed))
        };

        let State { solver, answer } = &mut *self.state()?;
        solver.set_limits(Limits { conflicts, propagations, ..Limits::default() });
        solver.set_terminate(Some(Box::new(terminate)));
        let status = py.detach(|| match &constraint {
            Some(clause) => solver.solve_constrained(&assumptions, clause),
            None => solver.solve_assuming(&assumptions),
        });
        // A call that was turned away leaves the last answer alone.
        use qedsat::Error::{BadLiteral, NeedsManyCalls, ProofFinished, SingleCall};
        if !matches!(status, Err(BadLiteral(_) | SingleCall | NeedsManyCalls(_) | ProofFinished)) {
            *answer = None;
        }
        if let Some(exception) = self.desk.lock().exception.take().or(exceptions.try_recv().ok()) {
            return Err(exception);
        }
        let status = status.map_err(raise)?;
        *answer = Some(match status {
            Status::Satisfiable => Answer::Satisfiable(None),
            Status::Unsatisfiable => Answer::Unsatisfiable {
                core: solver.failed().map_err(raise)?.to_vec(),
                has_constraint_failed: solver.has_constraint_failed().map_err(raise)?,
            },
            Status::Unknown => return Ok(None),
        });
        Ok(Some(status == Status::Satisfiable))
    }

    fn set_interrupted(&self, interrupted: bool) {
        self.interrupted.store(interrupted, Relaxed);
    }

    fn set_memory_limit(&self, memory: Option<i64>) -> PyResult<()> {
        limit_memory(&mut self.state()?.solver, memory)
    }

    fn is_out_of_memory(&self) -> PyResult<bool> {
        Ok(self.state()?.solver.is_out_of_memory())
    }

    fn status(&self) -> PyResult<Option<bool>> {
        Ok(self.state()?.answer.as_ref().map(|answer| matches!(answer, Answer::Satisfiable(_))))
    }

    fn model(&self) -> PyResult<Option<Vec<i32>>> {
        let mut state = self.state()?;
        let Some(model) = state.model() else { return Ok(None) };
        let mut numbers = Vec::new();
        let room = numbers.try_reserve_exact(model.variables() as usize);
        room.map_err(|_| raise(qedsat::Error::OutOfMemory))?;
        numbers.extend(model.literals().map(Lit::to_dimacs));
        Ok(Some(numbers))
    }

    /// The failed assumptions, and whether the constraint has a part in that.
    fn core(&self) -> PyResult<Option<(Vec<i32>, bool)>> {
        Ok(match &self.state()?.answer {
            Some(Answer::Unsatisfiable { core, has_constraint_failed }) => {
                Some((core.clone(), *has_constraint_failed))
            }
            _ => None,
        })
    }

    fn proof(&self) -> PyResult<Option<Vec<String>>> {
        let variables = self.variables()?;
        Ok(self.transcript.as_ref().map(|transcript| transcript.lines(variables)))
    }

    fn variables(&self) -> PyResult<u32> {
        Ok(self.state()?.solver.variables())
    }

    fn clauses(&self) -> PyResult<u64> {
        Ok(self.state()?.solver.clauses())
    }

    fn statistics(&self) -> PyResult<Vec<(&'static str, u64)>> {
        Ok(self.state()?.solver.statistics().iter().collect())
    }
}

impl Solver {
    fn around(solver: qedsat::Solver) -> Solver {
        let (interrupted, transcript, desk) = Default::default();
        Solver { state: Mutex::new(State { solver, answer: None }), interrupted, transcript, desk }
    }

    fn add(&self, clause: &[i32]) -> PyResult<()> {
        self.state()?.edit().add_clause(clause).map_err(raise)
    }

    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        self.state.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::new_err("the solver is busy with another call"),
            TryLockError::Poisoned(_) => raise(qedsat::Error::Broken),
        })
    }
}

fn configure(options: &mut Options, settings: Vec<(String, String)>) -> PyResult<()> {
    let set = |(name, value): (String, String)| options.set(&name, &value);
    settings.into_iter().try_for_each(set).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// The container's limit, which nobody has asked for, is only a target.
fn limit_memory(solver: &mut qedsat::Solver, megabytes: Option<i64>) -> PyResult<()> {
    let bytes = memory_limit(megabytes)?;
    if megabytes.is_some() {
        solver.set_memory_limit(bytes)
    } else {
        solver.set_memory_target(bytes)
    }
    Ok(())
}

fn raise(error: qedsat::Error) -> PyErr {
    let message = error.to_string();
    match error {
        qedsat::Error::BadLiteral(_) => PyValueError::new_err(message),
        qedsat::Error::Solve(SolveError::Proof(cause)) => os_error(&cause, message),
        qedsat::Error::OutOfMemory => PyMemoryError::new_err(message),
        _ => Error::new_err(message),
    }
}
