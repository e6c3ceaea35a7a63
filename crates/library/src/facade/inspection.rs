//! What a solver can tell without a search, and its copy.

use qedsat_formats::Lit;

use super::{Solver, State};
use crate::backend::Backend;
use crate::error::Error;

impl Solver {
    /// Makes `assumptions` true one by one, with unit propagation alone, and ends the last answer. Returns
    /// whether that meets no conflict, and the literals that it has assigned, in order.
    ///
    /// [Fixed](Solver::fixed) literals are left out, and so may be those that are not frozen. Neither a
    /// propagator nor the kernel is asked.
    ///
    /// ```
    /// let mut solver = qedsat::Solver::new();
    /// solver.add_clause(&[-1, 2])?;
    /// solver.add_clause(&[-2, -3])?;
    /// assert_eq!(solver.propagate(&[1])?, (true, vec![1, 2, -3]));
    /// assert!(!solver.propagate(&[1, 3])?.0);
    /// # Ok::<(), qedsat::Error>(())
    /// ```
    pub fn propagate(&mut self, assumptions: &[i32]) -> Result<(bool, Vec<i32>), Error> {
        self.backend.many("propagation")?;
        self.begin_work(assumptions)?;
        let many = self.backend.many_mut("propagation")?;
        let result = many.solver.propagate(&self.literals);
        let result = many.checked(result)?;
        (self.state, self.is_out_of_memory) = (State::Open, result.is_none());
        let (holds, assigned) = result.ok_or(Error::OutOfMemory)?;
        Ok((holds, Lit::as_dimacs(&assigned).to_vec()))
    }

    /// The literals that are known by now to be true in every model, ascending by variable.
    pub fn fixed(&self) -> Result<Vec<i32>, Error> {
        self.ensure_unbroken()?;
        Ok(Lit::as_dimacs(&self.backend.many("reading fixed literals")?.solver.fixed()).to_vec())
    }

    /// A solver with the same options, clauses, learned clauses, frozen variables and phases, which
    /// certifies if this one does. It has no answer, limits, callbacks, propagator or proof, and its statistics
    /// start from 0.
    pub fn copy(&self) -> Result<Solver, Error> {
        self.ensure_unbroken()?;
        let backend = Backend::Many(Box::new(self.backend.many("a copy")?.copy()?));
        Ok(Solver {
            frozen: self.frozen.clone(),
            variables: self.variables,
            clauses: self.clauses,
            ..Solver::around(self.certifies, backend)
        })
    }
}
