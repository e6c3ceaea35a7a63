//! The solver of the library: it checks each request, and knows what may be asked at present.

mod constraint;
mod inspection;
mod theory;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use qedsat_formats::{Lit, Model};
use qedsat_solver::{Incremental, Learn, Limits, Options, Reply, Statistics, Terminate};

use crate::backend::Backend;
use crate::config::{Calls, Config};
use crate::error::Error;
use crate::many::{Events, Many};
use crate::memory;

/// What a call found out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The clauses have a [model](Solver::model) in which the assumptions hold.
    Satisfiable,
    /// They have none, not even for the [failed](Solver::failed) assumptions alone.
    Unsatisfiable,
    /// A limit was reached, or the call was stopped. The next call goes on from there.
    Unknown,
}

/// Stops a [`Solver`] from any thread.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Stops the running call, or else the next. The request is used up when that call returns.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Withdraws a request that has not been used up.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// An incremental SAT solver. Literals are DIMACS numbers, and variables need no declaration.
///
/// Misuse is an [`Error`] and changes nothing. The page of the crate `qedsat` has examples.
pub struct Solver {
    backend: Backend,
    certifies: bool,
    is_out_of_memory: bool,
    has_constraint_failed: bool,
    limits: Limits,
    state: State,
    interrupter: Interrupter,
    /// How many more times each variable has been frozen than melted.
    frozen: HashMap<u32, u64>,
    variables: u32,
    clauses: u64,
    literals: Vec<Lit>,
}

enum State {
    /// No call has come since the last clause.
    Open,
    Satisfiable(OnceCell<Model>),
    /// With the failed assumptions, ascending.
    Unsatisfiable(Vec<i32>),
    Unknown,
    /// The proof of many calls has ended.
    Finished,
    /// Also while the backend is at work, so that it is the state after a panic.
    Broken,
}

impl Default for Solver {
    fn default() -> Solver {
        Solver::new()
    }
}

impl Solver {
    /// The largest variable. The numbers above are the solver's own.
    pub const MAX_VARIABLE: i32 = Incremental::MAX_VARIABLE as i32;

    /// A solver for many calls that has the default options, and does not certify.
    pub fn new() -> Solver {
        Solver::with_config(Config::default())
    }

    /// A solver without clauses.
    pub fn with_config(config: Config) -> Solver {
        Solver::around(config.certify, Backend::new(config))
    }

    /// A solver for many calls that tells `events` of each clause, step, call and answer. With a
    /// [`lidrup::Writer`](qedsat_formats::lidrup::Writer), that is one proof of all calls.
    ///
    /// ```
    /// use qedsat::{Config, Solver, Status, lidrup_file};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("calls.lidrup");
    /// let mut solver = Solver::with_events(Config::default(), lidrup_file(&path, None)?)?;
    /// solver.add_clause(&[-1])?;
    /// assert_eq!(solver.solve_assuming(&[1])?, Status::Unsatisfiable);
    /// assert_eq!(solver.solve()?, Status::Satisfiable);
    /// solver.finish_proof()?;
    /// assert!(std::fs::read_to_string(&path)?.ends_with("q 0\ns SATISFIABLE\nm -1 0\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_events(config: Config, events: Events) -> Result<Solver, Error> {
        let Config { options, certify, calls: Calls::Many } = config else {
            return Err(Error::NeedsManyCalls("a proof of many calls"));
        };
        let many = Many::new(options, certify, Some(events));
        Ok(Solver::around(certify, Backend::Many(Box::new(many))))
    }

    /// Completes the proof of many calls, and ends the last answer. Dropping the solver completes it too,
    /// but cannot tell of an error. No clause or call may follow.
    pub fn finish_proof(&mut self) -> Result<(), Error> {
        self.backend.many("finishing a proof")?;
        self.begin_work(&[])?;
        self.backend.many_mut("finishing a proof")?.solver.finish_proof()?;
        self.state = State::Finished;
        Ok(())
    }

    fn around(certifies: bool, backend: Backend) -> Solver {
        let mut solver = Solver {
            certifies,
            backend,
            is_out_of_memory: false,
            has_constraint_failed: false,
            limits: Limits::default(),
            state: State::Open,
            interrupter: Interrupter(Arc::default()),
            frozen: HashMap::new(),
            variables: 0,
            clauses: 0,
            literals: Vec::new(),
        };
        solver.backend.control().stop_on(Arc::clone(&solver.interrupter.0));
        solver.set_memory_target(memory::default_limit());
        solver
    }

    /// Adds a clause for good, and ends the last answer. It may be empty, or repeat a variable.
    pub fn add_clause(&mut self, clause: &[i32]) -> Result<(), Error> {
        self.begin_work(clause)?;
        self.backend.add_clause(&self.literals)?;
        self.clauses += 1;
        self.state = State::Open;
        Ok(())
    }

    /// Solves the clauses so far.
    pub fn solve(&mut self) -> Result<Status, Error> {
        self.solve_assuming(&[])
    }

    /// Solves the clauses so far, with `assumptions` true for this call alone.
    pub fn solve_assuming(&mut self, assumptions: &[i32]) -> Result<Status, Error> {
        self.call(assumptions).inspect(|_| self.interrupter.clear())
    }

    fn call(&mut self, assumptions: &[i32]) -> Result<Status, Error> {
        self.begin_work(assumptions)?;
        let (reply, model) = self.backend.solve(&self.literals, self.variables)?;
        if let Backend::Many(many) = &self.backend {
            // A propagator may have named more.
            self.variables = self.variables.max(many.solver.variables());
        }
        self.has_constraint_failed = false;
        self.is_out_of_memory = self.backend.control().is_out_of_memory();
        let status;
        (status, self.state) = match reply {
            Reply::Satisfiable => {
                let model = model.map_or_else(OnceCell::new, OnceCell::from);
                (Status::Satisfiable, State::Satisfiable(model))
            }
            Reply::Unsatisfiable(failed) => {
                let mut failed: Vec<i32> = failed.into_iter().map(Lit::to_dimacs).collect();
                failed.sort_unstable();
                failed.dedup();
                (Status::Unsatisfiable, State::Unsatisfiable(failed))
            }
            Reply::Unknown => (Status::Unknown, State::Unknown),
        };
        Ok(status)
    }

    /// Checks a clause or the assumptions, and leaves them in `literals`.
    fn begin_work(&mut self, numbers: &[i32]) -> Result<(), Error> {
        match (&self.state, &self.backend) {
            (State::Broken, _) => return Err(Error::Broken),
            (State::Finished, _) => return Err(Error::ProofFinished),
            (State::Open, _) | (_, Backend::Many(_)) => {}
            (_, Backend::Single { .. }) => return Err(Error::SingleCall),
        }
        self.literals.clear();
        for &number in numbers {
            self.literals.push(literal(number)?);
        }
        self.variables = self.literals.iter().fold(self.variables, |v, lit| v.max(lit.variable()));
        self.state = State::Broken;
        Ok(())
    }

    /// Whether `literal` is true in the model. A variable that was never named is false.
    ///
    /// For a few variables this costs less than [`Solver::model`], most of all if they are frozen.
    pub fn value(&self, literal: i32) -> Result<bool, Error> {
        let State::Satisfiable(model) = &self.state else { return Err(self.lacks(Error::NoModel)) };
        let lit = self::literal(literal)?;
        match model.get() {
            Some(model) => Ok(model.satisfies(lit)),
            None => self.backend.many("a model")?.value(lit).ok_or(Error::NoModel),
        }
    }

    /// The model that the last call found, for all variables up to [`Solver::variables`].
    pub fn model(&self) -> Result<&Model, Error> {
        let State::Satisfiable(model) = &self.state else { return Err(self.lacks(Error::NoModel)) };
        if let Some(model) = model.get() {
            return Ok(model);
        }
        let found = self.backend.many("a model")?.model();
        found.map(|found| model.get_or_init(|| found)).ok_or(Error::NoModel)
    }

    /// Assumptions of the last call that cannot all hold, ascending. They need not be the fewest.
    /// If there are none, the clauses alone have no model.
    pub fn failed(&self) -> Result<&[i32], Error> {
        match &self.state {
            State::Unsatisfiable(failed) => Ok(failed),
            _ => Err(self.lacks(Error::NoCore)),
        }
    }

    /// Whether `assumption` is among those that [failed](Solver::failed).
    pub fn is_failed(&self, assumption: i32) -> Result<bool, Error> {
        Ok(self.failed()?.binary_search(&literal(assumption)?.to_dimacs()).is_ok())
    }

    fn lacks(&self, answer: Error) -> Error {
        self.ensure_unbroken().err().unwrap_or(answer)
    }

    /// Keeps the variable of `literal` from being simplified away, until it is melted as often.
    ///
    /// No answer depends on this. It saves taking out and bringing back a variable that will be
    /// used again. Assumptions need no freezing.
    pub fn freeze(&mut self, literal: i32) -> Result<(), Error> {
        let variable = self.name(literal)?;
        *self.frozen.entry(variable).or_default() += 1;
        self.backend.set_frozen(variable, true);
        Ok(())
    }

    /// Takes back one [`Solver::freeze`].
    pub fn melt(&mut self, literal: i32) -> Result<(), Error> {
        let variable = self.usable(literal)?;
        let count = self.frozen.get_mut(&variable).ok_or(Error::NotFrozen(literal))?;
        *count -= 1;
        if *count == 0 {
            self.frozen.remove(&variable);
            self.backend.set_frozen(variable, false);
        }
        Ok(())
    }

    /// Whether the variable of `literal` has been frozen more often than melted.
    pub fn is_frozen(&self, literal: i32) -> Result<bool, Error> {
        Ok(self.frozen.contains_key(&self.usable(literal)?))
    }

    /// Has every decision on the variable of `literal` make it true. Unless the variable is frozen,
    /// simplification may settle its value without a decision.
    pub fn set_phase(&mut self, literal: i32) -> Result<(), Error> {
        let variable = self.name(literal)?;
        self.backend.set_phase(variable, Some(literal > 0));
        Ok(())
    }

    /// Leaves the decisions on the variable of `literal` to the solver again.
    pub fn clear_phase(&mut self, literal: i32) -> Result<(), Error> {
        let variable = self.name(literal)?;
        self.backend.set_phase(variable, None);
        Ok(())
    }

    /// The variable of `number`, if it is a literal and the solver is not broken.
    fn usable(&self, number: i32) -> Result<u32, Error> {
        self.ensure_unbroken().and_then(|()| literal(number)).map(Lit::variable)
    }

    fn ensure_unbroken(&self) -> Result<(), Error> {
        if matches!(self.state, State::Broken) { Err(Error::Broken) } else { Ok(()) }
    }

    /// As `usable`, and the variable counts as named.
    fn name(&mut self, number: i32) -> Result<u32, Error> {
        self.usable(number).inspect(|&variable| self.variables = self.variables.max(variable))
    }

    /// The options of a solver for many calls, for as long as they can be changed: until the first call or
    /// propagation.
    pub fn options_mut(&mut self) -> Option<&mut Options> {
        self.backend.many_mut("a change of options").ok()?.solver.options_mut()
    }

    /// Sets what each later call may spend. The default has no limit.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
        self.backend.control().set_limits(limits);
    }

    /// Sets the bytes that this solver may hold, with its kernel. Near the limit it forgets learned
    /// clauses and skips costly techniques, and at the limit a call gives up. It goes by a cautious
    /// count of its memory, so it may give up when it really holds less than half of that.
    pub fn set_memory_limit(&mut self, bytes: Option<u64>) {
        let share = bytes.map(|bytes| memory::solver_share(bytes, 0, self.certifies));
        self.backend.control().set_memory_limit(share);
    }

    /// Like [`Solver::set_memory_limit`], but a call gives up only once it cannot really fit, and so may
    /// pass the target first. The default is a target that [follows the container's
    /// limit](memory::default_limit).
    pub fn set_memory_target(&mut self, bytes: Option<u64>) {
        let share = bytes.map(|bytes| memory::solver_share(bytes, 0, self.certifies));
        self.backend.control().set_memory_target(share);
    }

    /// Whether the last call gave up because of the [memory limit](Solver::set_memory_limit).
    pub fn is_out_of_memory(&self) -> bool {
        self.is_out_of_memory
    }

    /// A handle that stops this solver from any thread.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// Gives up a call once `callback` returns true. It is asked on the solving thread, as the call
    /// starts and then every `poll_interval` ticks of work.
    pub fn set_terminate(&mut self, callback: Option<Terminate>) {
        self.backend.control().set_terminate(callback);
    }

    /// Shows `callback` each learned clause of up to `max_length` literals that has only the caller's
    /// variables. With [`Many`](crate::Calls::Many) calls it follows from the clauses so far; in a
    /// [`Single`](crate::Calls::Single) one it may rest on the assumptions, and on any rule of the rule set.
    pub fn set_learn(&mut self, max_length: usize, callback: Option<Learn>) {
        self.backend.control().set_learn(max_length, callback);
    }

    /// The largest variable that has been named.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// How many clauses have been added.
    pub fn clauses(&self) -> u64 {
        self.clauses
    }

    /// The counts of all calls together.
    pub fn statistics(&self) -> &Statistics {
        self.backend.statistics()
    }
}

#[inline]
fn literal(number: i32) -> Result<Lit, Error> {
    match Lit::new(number) {
        Some(lit) if lit.variable() <= Incremental::MAX_VARIABLE => Ok(lit),
        _ => Err(Error::BadLiteral(number)),
    }
}
