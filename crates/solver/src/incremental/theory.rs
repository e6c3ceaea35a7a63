//! Connecting a propagator, and choosing the variables that it observes.

use qedsat_formats::Formula;

use super::{Incremental, assert_is_callers};
use crate::Propagator;
use crate::search::Theory;

impl Incremental {
    /// Has `propagator` take part in each later call. One that was connected is dropped, as by
    /// [`Incremental::disconnect`].
    pub fn connect(&mut self, propagator: Box<dyn Propagator>) {
        self.disconnect();
        self.guarded(|this| {
            this.theory = Some(Theory::new(propagator, &mut this.store));
            this.drops_trail = true;
        });
    }

    /// Takes the propagator back. No variable is observed any more, and its lasting clauses stay.
    pub fn disconnect(&mut self) -> Option<Box<dyn Propagator>> {
        let variables = self.guarded(|this| Vec::from_iter(this.store.observed_variables()));
        variables.into_iter().flatten().for_each(|variable| self.set_observed(variable, false));
        self.theory.take().map(Theory::into_propagator)
    }

    /// The propagator, between two calls.
    pub fn propagator(&mut self) -> Option<&mut dyn Propagator> {
        self.theory.as_mut().map(Theory::propagator)
    }

    /// Says whether the propagator sees `variable`, which is frozen while it does. It has no effect if none
    /// is connected.
    ///
    /// # Panics
    /// If it is 0 or above [`Incremental::MAX_VARIABLE`].
    pub fn set_observed(&mut self, variable: u32, is_observed: bool) {
        assert_is_callers(variable);
        self.guarded(|Incremental { store, theory, .. }| {
            if let Some(theory) = theory
                && store.set_observed(variable, is_observed)
            {
                theory.note_new_variable(store);
            }
        });
    }

    /// The propagator's forgettable clauses since this was last asked, if there is a proof. That has them as
    /// inputs, which each later model must satisfy. So add them again once no propagator sees to that.
    pub fn take_forgettable_inputs(&mut self) -> Formula {
        std::mem::take(self.store.forgettable_inputs())
    }
}
