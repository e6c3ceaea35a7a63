//! qedsat as a solver for the crate [`rustsat`], behind the feature of that name.
//!
//! ```
//! use qedsat::rustsat::Qedsat;
//! use rustsat::lit;
//! use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
//!
//! let mut solver = Qedsat::default();
//! solver.add_binary(!lit![0], lit![1])?;
//! assert_eq!(solver.solve_assumps(&[lit![0]])?, SolverResult::Sat);
//! assert_eq!(solver.solve_assumps(&[lit![0], !lit![1]])?, SolverResult::Unsat);
//! assert_eq!(solver.core()?.len(), 2);
//! # Ok::<(), anyhow::Error>(())
//! ```

use std::time::Instant;

use anyhow::Result;
use rustsat::solvers::{
    FreezeVar, GetInternalStats, Interrupt, InterruptSolver, LimitConflicts, LimitPropagations,
    PhaseLit, Solve, SolveIncremental, SolveStats, SolverResult, SolverState, SolverStats,
    StateError,
};
use rustsat::types::{Cl, Clause, Lit, TernaryVal, Var};

use qedsat_solver::Limits;

use crate::config::Config;
use crate::error::Error;
use crate::facade::{Interrupter, Solver, Status};
use crate::many::Events;

/// A [`Solver`] with rustsat's traits. Its `cpu_solve_time` is the wall time of its calls.
pub struct Qedsat {
    solver: Solver,
    state: SolverState,
    limits: Limits,
    /// The counts that the solver does not keep.
    stats: SolverStats,
    literals: u64,
    numbers: Vec<i32>,
}

impl Default for Qedsat {
    fn default() -> Qedsat {
        Qedsat::with_config(Config::default())
    }
}

impl Qedsat {
    /// A solver without clauses, perhaps one that certifies.
    pub fn with_config(config: Config) -> Qedsat {
        Qedsat::around(Solver::with_config(config))
    }

    /// As [`Solver::with_events`]: one that writes a proof of all its calls.
    pub fn with_events(config: Config, events: Events) -> Result<Qedsat, Error> {
        Solver::with_events(config, events).map(Qedsat::around)
    }

    fn around(solver: Solver) -> Qedsat {
        let state = SolverState::Input;
        let (limits, stats, literals, numbers) = Default::default();
        Qedsat { solver, state, limits, stats, literals, numbers }
    }

    /// The solver behind the traits.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    fn translate(&mut self, literals: &[Lit]) -> Result<()> {
        self.numbers.clear();
        for lit in literals {
            self.numbers.push(lit.to_ipasir_with_error()?);
        }
        Ok(())
    }

    fn require(&self, required_state: SolverState) -> Result<(), StateError> {
        let error = StateError { required_state, actual_state: self.state };
        if self.state == required_state { Ok(()) } else { Err(error) }
    }
}

impl Solve for Qedsat {
    fn signature(&self) -> &'static str {
        concat!("qedsat ", env!("CARGO_PKG_VERSION"))
    }

    fn reserve(&mut self, max_var: Var) -> Result<()> {
        self.stats.max_var = self.stats.max_var.max(Some(max_var));
        Ok(())
    }

    fn solve(&mut self) -> Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, lit: Lit) -> Result<TernaryVal> {
        self.require(SolverState::Sat)?;
        Ok(self.solver.value(lit.to_ipasir_with_error()?)?.into())
    }

    fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> Result<()> {
        self.translate(clause.as_ref().as_ref())?;
        self.solver.add_clause(&self.numbers)?;
        self.literals += self.numbers.len() as u64;
        self.state = SolverState::Input;
        Ok(())
    }
}

/// It panics on a clause that `add_clause` would refuse.
impl Extend<Clause> for Qedsat {
    fn extend<I: IntoIterator<Item = Clause>>(&mut self, clauses: I) {
        clauses.into_iter().for_each(|clause| self.extend([&clause]));
    }
}

/// It panics on a clause that `add_clause` would refuse.
impl<'a> Extend<&'a Clause> for Qedsat {
    fn extend<I: IntoIterator<Item = &'a Clause>>(&mut self, clauses: I) {
        for clause in clauses {
            self.add_clause_ref(clause).expect("cannot add a clause");
        }
    }
}

impl SolveIncremental for Qedsat {
    fn solve_assumps(&mut self, assumptions: &[Lit]) -> Result<SolverResult> {
        self.translate(assumptions)?;
        let start = Instant::now();
        let status = self.solver.solve_assuming(&self.numbers)?;
        let stats = &mut self.stats;
        stats.cpu_solve_time += start.elapsed();
        let (result, state, count) = match status {
            Status::Satisfiable => (SolverResult::Sat, SolverState::Sat, &mut stats.n_sat),
            Status::Unsatisfiable => (SolverResult::Unsat, SolverState::Unsat, &mut stats.n_unsat),
            Status::Unknown => {
                (SolverResult::Interrupted, SolverState::Unknown, &mut stats.n_terminated)
            }
        };
        *count += 1;
        self.state = state;
        Ok(result)
    }

    /// The clause of the negated failed assumptions.
    fn core(&mut self) -> Result<Vec<Lit>> {
        self.require(SolverState::Unsat)?;
        self.solver.failed()?.iter().map(|&number| Ok(Lit::from_ipasir(-number)?)).collect()
    }
}

impl SolveStats for Qedsat {
    fn stats(&self) -> SolverStats {
        let clauses = self.solver.clauses();
        let named = self.solver.variables().checked_sub(1).map(Var::new);
        SolverStats {
            n_clauses: clauses as usize,
            max_var: self.stats.max_var.max(named),
            avg_clause_len: self.literals as f32 / clauses.max(1) as f32,
            ..self.stats
        }
    }
}

impl GetInternalStats for Qedsat {
    fn propagations(&self) -> usize {
        self.solver.statistics().propagations as usize
    }

    fn decisions(&self) -> usize {
        self.solver.statistics().decisions as usize
    }

    fn conflicts(&self) -> usize {
        self.solver.statistics().conflicts as usize
    }
}

impl Interrupt for Qedsat {
    type Interrupter = Interrupter;

    fn interrupter(&mut self) -> Interrupter {
        self.solver.interrupter()
    }
}

impl InterruptSolver for Interrupter {
    fn interrupt(&self) {
        Interrupter::interrupt(self);
    }
}

impl PhaseLit for Qedsat {
    fn phase_lit(&mut self, lit: Lit) -> Result<()> {
        Ok(self.solver.set_phase(lit.to_ipasir_with_error()?)?)
    }

    fn unphase_var(&mut self, var: Var) -> Result<()> {
        Ok(self.solver.clear_phase(var.to_ipasir_with_error()?)?)
    }
}

impl FreezeVar for Qedsat {
    fn freeze_var(&mut self, var: Var) -> Result<()> {
        Ok(self.solver.freeze(var.to_ipasir_with_error()?)?)
    }

    fn melt_var(&mut self, var: Var) -> Result<()> {
        Ok(self.solver.melt(var.to_ipasir_with_error()?)?)
    }

    fn is_frozen(&mut self, var: Var) -> Result<bool> {
        Ok(self.solver.is_frozen(var.to_ipasir_with_error()?)?)
    }
}

/// The limit holds for each later call.
impl LimitConflicts for Qedsat {
    fn limit_conflicts(&mut self, limit: Option<u32>) -> Result<()> {
        self.limits.conflicts = limit.map(u64::from);
        self.solver.set_limits(self.limits);
        Ok(())
    }
}

/// The limit holds for each later call.
impl LimitPropagations for Qedsat {
    fn limit_propagations(&mut self, limit: Option<u32>) -> Result<()> {
        self.limits.propagations = limit.map(u64::from);
        self.solver.set_limits(self.limits);
        Ok(())
    }
}
