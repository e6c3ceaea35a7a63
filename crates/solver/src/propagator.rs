//! What a caller implements to take part in the search: IPASIR-UP (Fazekas, Niemetz, Preiner, Kirchweger,
//! Szeider and Biere, "IPASIR-UP: User Propagators for CDCL", 2023).

use std::any::Any;

use crate::base::{Key, Value};
use crate::store::Store;

/// A theory beside the clauses. It sees the values of the *observed* variables, and answers with
/// decisions, implied literals and clauses over those. Literals are DIMACS numbers.
///
/// Its clauses and reasons are inputs for good: whatever they say is believed. Each call of the solver
/// starts and ends at level 0, whose assignments are never taken back. Every method runs on the
/// thread that solves. A panic in one, or a breach of what is said below, ends the call with
/// [`SolveError::Propagator`](crate::SolveError::Propagator).
#[expect(unused_variables, reason = "the defaults show the names")]
pub trait Propagator: Any + Send {
    /// Whether it only checks models. It is then told of no assignment, and asked for clauses only as a
    /// call starts and after it has rejected a model. This is asked once.
    fn is_lazy(&self) -> bool {
        false
    }

    /// Whether the solver may forget a reason, as it does a learned clause. This is asked once.
    fn are_reasons_forgettable(&self) -> bool {
        false
    }

    /// These literals have become true, on the level that was opened last. A literal may be told again
    /// after a backtrack has taken it away.
    fn notify_assignments(&mut self, context: &mut Context, literals: &[i32]) {}

    /// A decision level opens. It may stay empty.
    fn notify_new_level(&mut self, context: &mut Context) {}

    /// All levels above `level` are gone, with the literals that were told on them.
    fn notify_backtrack(&mut self, context: &mut Context, level: usize) {}

    /// The next decision, or `None` to leave it to the solver. One on an assigned variable is ignored.
    fn decide(&mut self, context: &mut Context) -> Option<i32> {
        None
    }

    /// A literal that the assignment implies. It is asked until it has none. A false one is a conflict.
    fn propagate(&mut self, context: &mut Context) -> Option<i32> {
        None
    }

    /// Fills `reason` with the clause that implied a propagated `literal`: that literal, and others
    /// that were false when it was propagated. It is asked only if the solver needs it.
    fn explain(&mut self, context: &mut Context, literal: i32, reason: &mut Vec<i32>) {}

    /// Fills `clause` with a clause to add, if it has one. It is asked until it has none.
    fn next_clause(&mut self, context: &mut Context, clause: &mut Vec<i32>) -> Option<Retention> {
        None
    }

    /// Whether it accepts the `model`, which has the true literal of each observed variable, ascending by
    /// variable. If not, it must go on to give a clause or a literal against it, or observe a new variable.
    fn check_model(&mut self, context: &mut Context, model: &[i32]) -> bool;
}

/// What the solver may do with a propagator's clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Retention {
    /// It must keep it.
    Lasting,
    /// It may forget it. The propagator must then give it again, rather than accept a model against it.
    Forgettable,
}

/// What a [`Propagator`] may ask of the search during a callback.
pub struct Context<'a> {
    pub(crate) store: &'a Store,
    pub(crate) wishes: &'a mut Wishes,
}

/// What a propagator has asked for, until the search gets to it.
#[derive(Default)]
pub(crate) struct Wishes {
    pub(crate) variables: Vec<i32>,
    pub(crate) level: Option<usize>,
    pub(crate) abortion: Option<String>,
}

impl Context<'_> {
    /// The value of an observed `literal`. It may be ahead of what has been told.
    pub fn value(&self, literal: i32) -> Option<bool> {
        let value = self.store.value(self.store.observed(literal)?);
        (value != Value::Unassigned).then_some(value == Value::True)
    }

    /// Whether the variable of an observed `literal` has its value from a decision or an assumption.
    pub fn is_decision(&self, literal: i32) -> bool {
        self.store.observed(literal).is_some_and(|lit| self.store.trail().is_decision(lit.var()))
    }

    /// The number of decision levels. It may be ahead of what has been told.
    pub fn level(&self) -> usize {
        self.store.trail().level().index()
    }

    /// Observes the variable of `literal`, which may be new, before the next clause or literal is used.
    /// If it has a value already, the search restarts. A reason can hold only what was observed when its
    /// literal was propagated.
    pub fn observe(&mut self, literal: i32) {
        self.wishes.variables.push(literal);
    }

    /// Has the search go back to `level`, in the place of a decision. It has effect only in
    /// [`Propagator::decide`], and on a level below the current one.
    pub fn force_backtrack(&mut self, level: usize) {
        self.wishes.level = Some(level);
    }

    /// Ends the call with an error that says `why`.
    pub fn abort(&mut self, why: impl ToString) {
        self.wishes.abortion.get_or_insert_with(|| why.to_string());
    }
}
