//! IPASIR's state on top of the library's solver: settings until the first use, then the open
//! clause and the assumptions of the next search.

use std::path::{Path, PathBuf};
use std::{env, io, mem};

use qedsat::formats::lidrup;
use qedsat::solver::OptionError;
use qedsat::{Calls, Config, Error, Solver, Status, lidrup_file, memory};

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Solver(#[from] Error),
    #[error(transparent)]
    Option(#[from] OptionError),
    #[error("the last clause has not been closed with 0")]
    OpenClause,
    #[error("this call belongs straight after ipasir_init, before the solver is used")]
    AlreadyInUse,
    #[error("the text is null, or not UTF-8")]
    BadText,
    #[error("cannot write {}: {}", .0.display(), .1)]
    Proof(PathBuf, io::Error),
    #[error(transparent)]
    Lidrup(io::Error),
    #[error("called from a callback or a second thread while another call is running")]
    Busy,
    #[error("a bug in qedsat, please report it: {0}")]
    Panic(String),
}

#[derive(Default)]
pub struct Session {
    /// The settings, until `solver` is made from them.
    config: Config,
    is_certifying: bool,
    memory_limit: Option<u64>,
    solver: Option<Solver>,
    clause: Vec<i32>,
    assumptions: Vec<i32>,
    /// The clause of the next search alone, with its 0 once that has come.
    constraint: Vec<i32>,
    /// The last list that the caller was handed, with its 0.
    list: Vec<i32>,
    /// The proof of all searches, until `solver` is made.
    events: Option<qedsat::Events>,
}

impl Session {
    pub fn new() -> Session {
        // A program that knows only IPASIR has no other way to ask.
        let is_certifying =
            env::var_os("QEDSAT_CERTIFY").is_some_and(|value| !value.is_empty() && value != "0");
        Session { is_certifying, memory_limit: memory::default_limit(), ..Session::default() }
    }

    pub fn solver(&mut self) -> &mut Solver {
        self.solver.get_or_insert_with(|| {
            let config = Config { certify: self.is_certifying, ..mem::take(&mut self.config) };
            let mut solver = match self.events.take() {
                Some(events) => Solver::with_events(config, events).expect("the calls are many"),
                None => Solver::with_config(config),
            };
            solver.set_memory_limit(self.memory_limit);
            solver
        })
    }

    pub fn copy(&mut self) -> Result<Session, Fault> {
        let (mut solver, Session { is_certifying, memory_limit, .. }) =
            (self.solver().copy()?, &*self);
        solver.set_memory_limit(*memory_limit);
        Ok(Session {
            is_certifying: *is_certifying,
            memory_limit: *memory_limit,
            solver: Some(solver),
            ..Session::default()
        })
    }

    pub fn add(&mut self, literal: i32) -> Result<(), Fault> {
        if literal != 0 {
            self.clause.push(checked(literal)?);
            return Ok(());
        }
        let mut clause = mem::take(&mut self.clause);
        self.solver().add_clause(&clause)?;
        clause.clear();
        self.clause = clause;
        Ok(())
    }

    pub fn assume(&mut self, literal: i32) -> Result<(), Fault> {
        self.assumptions.push(checked(literal)?);
        Ok(())
    }

    /// A constraint that has been closed is replaced.
    pub fn constrain(&mut self, literal: i32) -> Result<(), Fault> {
        if self.constraint.last() == Some(&0) {
            self.constraint.clear();
        }
        self.constraint.push(if literal == 0 { 0 } else { checked(literal)? });
        Ok(())
    }

    pub fn solve(&mut self) -> Result<Status, Fault> {
        let (assumptions, constraint) = (self.take_assumptions()?, mem::take(&mut self.constraint));
        Ok(match constraint.split_last() {
            None => self.solver().solve_assuming(&assumptions),
            Some((0, clause)) => self.solver().solve_constrained(&assumptions, clause),
            Some(_) => return Err(Fault::OpenClause),
        }?)
    }

    /// There is no result at the memory limit, which is no error.
    pub fn propagate(&mut self) -> Result<Option<(bool, *const i32)>, Fault> {
        let assumptions = self.take_assumptions()?;
        match self.solver().propagate(&assumptions) {
            Ok((holds, literals)) => Ok(Some((holds, self.hand_out(literals)))),
            Err(Error::OutOfMemory) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    pub fn fixed(&mut self) -> Result<*const i32, Fault> {
        let literals = self.solver().fixed()?;
        Ok(self.hand_out(literals))
    }

    fn take_assumptions(&mut self) -> Result<Vec<i32>, Fault> {
        if self.clause.is_empty() {
            Ok(mem::take(&mut self.assumptions))
        } else {
            Err(Fault::OpenClause)
        }
    }

    fn hand_out(&mut self, literals: Vec<i32>) -> *const i32 {
        self.list = literals;
        self.list.push(0);
        self.list.as_ptr()
    }

    /// Does not count as a use, so the other settings may still follow.
    pub fn set_memory_limit(&mut self, bytes: Option<u64>) {
        self.memory_limit = bytes;
        self.solver.iter_mut().for_each(|solver| solver.set_memory_limit(bytes));
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.solver.as_ref().is_some_and(Solver::is_out_of_memory)
    }

    pub fn is_certifying(&self) -> bool {
        self.is_certifying
    }

    pub fn certify(&mut self) -> Result<(), Fault> {
        self.ensure_unused()?;
        self.is_certifying = true;
        Ok(())
    }

    pub fn set_option(&mut self, name: &str, value: u64) -> Result<(), Fault> {
        self.ensure_unused()?;
        Ok(self.config.options.set(name, &value.to_string())?)
    }

    pub fn use_threads(&mut self, threads: usize) -> Result<(), Fault> {
        self.ensure_unused()?;
        self.config.use_threads(threads)?;
        self.ensure_coherent()
    }

    pub fn write_proof(&mut self, path: &Path) -> Result<(), Fault> {
        if lidrup::is_named_by(path) {
            return self.write_lidrup(path, None);
        }
        self.ensure_unused()?;
        self.config.calls =
            Calls::proving_to(path).map_err(|why| Fault::Proof(path.into(), why))?;
        self.ensure_coherent()
    }

    pub fn write_lidrup(&mut self, proof: &Path, interactions: Option<&Path>) -> Result<(), Fault> {
        self.ensure_unused()?;
        self.events = Some(lidrup_file(proof, interactions).map_err(Fault::Lidrup)?);
        self.ensure_coherent()
    }

    fn ensure_coherent(&self) -> Result<(), Fault> {
        match (&self.events, &self.config.calls) {
            (Some(_), Calls::Single { .. }) => Err(Error::NeedsManyCalls("a LIDRUP proof").into()),
            _ => Ok(()),
        }
    }

    fn ensure_unused(&self) -> Result<(), Fault> {
        if self.solver.is_none() { Ok(()) } else { Err(Fault::AlreadyInUse) }
    }
}

/// Refuses a bad literal now, so that the error names the call that brought it.
fn checked(literal: i32) -> Result<i32, Error> {
    let is_literal = literal != 0 && literal.unsigned_abs() <= Solver::MAX_VARIABLE.unsigned_abs();
    if is_literal { Ok(literal) } else { Err(Error::BadLiteral(literal)) }
}
