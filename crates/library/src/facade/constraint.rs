//! A clause that holds for one call, as CaDiCaL's `constrain` (Froleyks and Biere, "Single Clause Assumption
//! without Activation Literals to Speed-up IC3", 2021).
//!
//! Its literals are assumed one after another, each in a query of its own. Those share the trail of the other
//! assumptions, and neither the kernel nor a proof needs a rule for it.

use std::time::Instant;

use qedsat_solver::Limits;

use super::{Solver, State, Status, literal};
use crate::error::Error;

impl Solver {
    /// As [`Solver::solve_assuming`], and `clause` must hold too, for this call alone. Its literals are tried
    /// in order.
    ///
    /// ```
    /// use qedsat::{Solver, Status};
    ///
    /// let mut solver = Solver::new();
    /// solver.add_clause(&[-1, -2])?;
    /// solver.add_clause(&[-1, -3])?;
    /// assert_eq!(solver.solve_constrained(&[4, 1], &[2, 3])?, Status::Unsatisfiable);
    /// assert_eq!((solver.failed()?, solver.has_constraint_failed()?), (&[1][..], true));
    /// assert_eq!(solver.solve_assuming(&[4, 1])?, Status::Satisfiable);
    /// # Ok::<(), qedsat::Error>(())
    /// ```
    pub fn solve_constrained(
        &mut self,
        assumptions: &[i32],
        clause: &[i32],
    ) -> Result<Status, Error> {
        self.backend.many("a constraint")?;
        assumptions.iter().try_for_each(|&number| literal(number).map(drop))?;
        self.begin_work(clause)?;
        self.literals.iter().for_each(|&lit| self.backend.name(lit.variable()));
        self.state = State::Open;
        let status = self.try_each(assumptions, clause);
        self.backend.control().set_limits(self.limits);
        status.inspect(|_| self.interrupter.clear())
    }

    fn try_each(&mut self, assumptions: &[i32], clause: &[i32]) -> Result<Status, Error> {
        let (start, limits) = (Instant::now(), self.limits);
        let (conflicts, propagations) =
            (self.statistics().conflicts, self.statistics().propagations);
        let (mut assumed, mut blamed) = (assumptions.to_vec(), Vec::new());
        for &choice in clause {
            let (now, left) = (self.statistics(), |all: u64, spent| all.saturating_sub(spent));
            let limits = Limits {
                conflicts: limits.conflicts.map(|all| left(all, now.conflicts - conflicts)),
                propagations: limits
                    .propagations
                    .map(|all| left(all, now.propagations - propagations)),
                time: limits.time.map(|all| all.saturating_sub(start.elapsed())),
            };
            self.backend.control().set_limits(limits);
            assumed.truncate(assumptions.len());
            assumed.push(choice);
            let status = self.call(&assumed)?;
            if status != Status::Unsatisfiable
                || !self.is_failed(choice)?
                || assumptions.contains(&choice)
            {
                return Ok(status);
            }
            blamed.extend(self.failed()?.iter().filter(|&&failed| failed != choice));
        }
        blamed.sort_unstable();
        blamed.dedup();
        (self.state, self.has_constraint_failed) = (State::Unsatisfiable(blamed), true);
        Ok(Status::Unsatisfiable)
    }

    /// Whether the [failed](Solver::failed) assumptions fail only together with the clause of
    /// [`Solver::solve_constrained`].
    pub fn has_constraint_failed(&self) -> Result<bool, Error> {
        self.failed().map(|_| self.has_constraint_failed)
    }
}
