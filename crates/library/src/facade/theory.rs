//! A solver's external propagator.

use std::any::Any;

use qedsat_solver::Propagator;

use super::{Solver, State};
use crate::error::Error;
use crate::many::Many;

const WHAT: &str = "a propagator";

impl Solver {
    /// Has `propagator` take part in each later call, in the place of any other. It sees the variables that
    /// are then [observed](Solver::observe).
    ///
    /// ```
    /// use qedsat::{Context, Propagator, Retention, Solver, Status};
    ///
    /// /// Not all observed variables are true.
    /// struct NotAll(Vec<i32>);
    ///
    /// impl Propagator for NotAll {
    ///     fn check_model(&mut self, _: &mut Context, model: &[i32]) -> bool {
    ///         if model.iter().all(|&literal| literal > 0) {
    ///             self.0 = model.iter().map(|literal| -literal).collect();
    ///         }
    ///         self.0.is_empty()
    ///     }
    ///
    ///     fn next_clause(&mut self, _: &mut Context, clause: &mut Vec<i32>) -> Option<Retention> {
    ///         clause.append(&mut self.0);
    ///         (!clause.is_empty()).then_some(Retention::Lasting)
    ///     }
    /// }
    ///
    /// let mut solver = Solver::new();
    /// solver.connect(Box::new(NotAll(Vec::new())))?;
    /// solver.observe(1)?;
    /// solver.observe(2)?;
    /// assert_eq!(solver.solve_assuming(&[1, 2])?, Status::Unsatisfiable);
    /// assert_eq!(solver.trusted_clauses(), 1);
    /// # Ok::<(), qedsat::Error>(())
    /// ```
    pub fn connect(&mut self, propagator: Box<dyn Propagator>) -> Result<(), Error> {
        self.change_theory(&[], |many| many.connect(propagator))
    }

    /// Takes the propagator back, and ends the last answer. No variable is observed any more. Its lasting
    /// clauses stay, and so does all that was learned from the others.
    pub fn disconnect(&mut self) -> Result<Option<Box<dyn Propagator>>, Error> {
        self.change_theory(&[], Many::disconnect)
    }

    /// The propagator, if one of this type is connected.
    pub fn propagator<P: Propagator>(&mut self) -> Option<&mut P> {
        (self.backend.many_mut(WHAT).ok()?.propagator()? as &mut dyn Any).downcast_mut()
    }

    /// Lets the propagator see and use the variable of `literal`, and ends the last answer. Simplification
    /// leaves such a variable in the formula.
    pub fn observe(&mut self, literal: i32) -> Result<(), Error> {
        self.set_observed(literal, true)
    }

    /// Takes that back, however often it was observed.
    pub fn unobserve(&mut self, literal: i32) -> Result<(), Error> {
        self.set_observed(literal, false)
    }

    /// How many clauses and reasons have been taken on a propagator's word. Each answer, certified or not,
    /// is about the caller's clauses together with those.
    pub fn trusted_clauses(&self) -> u64 {
        let by_kernel = self.backend.many(WHAT).ok().and_then(Many::trusted_clauses);
        by_kernel.unwrap_or(self.statistics().propagator_clauses)
    }

    fn set_observed(&mut self, literal: i32, is_observed: bool) -> Result<(), Error> {
        self.usable(literal)?;
        self.backend.many_mut(WHAT)?.propagator().ok_or(Error::NoPropagator)?;
        self.change_theory(&[literal], |many| {
            many.solver.set_observed(literal.unsigned_abs(), is_observed);
            if is_observed { Ok(()) } else { many.keep_forgettable_inputs() }
        })
    }

    fn change_theory<T>(
        &mut self,
        literals: &[i32],
        change: impl FnOnce(&mut Many) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.backend.many(WHAT)?;
        self.begin_work(literals)?;
        change(self.backend.many_mut(WHAT)?).inspect(|_| self.state = State::Open)
    }
}
