//! A propagator whose clauses reach the kernel from the propagator itself, and not on the solver's word.

use qedsat_checker::Voucher;
use qedsat_formats::Lit;
use qedsat_solver::{Context, Propagator, Retention};

pub(crate) struct Vouching {
    pub(crate) propagator: Box<dyn Propagator>,
    pub(crate) voucher: Voucher,
}

impl Vouching {
    /// The solver refuses a clause with a number that is no literal.
    fn vouch_for(&self, clause: &[i32]) {
        if let Some(clause) = clause.iter().map(|&number| Lit::new(number)).collect() {
            self.voucher.vouch_for(clause);
        }
    }
}

impl Propagator for Vouching {
    fn is_lazy(&self) -> bool {
        self.propagator.is_lazy()
    }

    fn are_reasons_forgettable(&self) -> bool {
        self.propagator.are_reasons_forgettable()
    }

    fn notify_assignments(&mut self, context: &mut Context, literals: &[i32]) {
        self.propagator.notify_assignments(context, literals);
    }

    fn notify_new_level(&mut self, context: &mut Context) {
        self.propagator.notify_new_level(context);
    }

    fn notify_backtrack(&mut self, context: &mut Context, level: usize) {
        self.propagator.notify_backtrack(context, level);
    }

    fn decide(&mut self, context: &mut Context) -> Option<i32> {
        self.propagator.decide(context)
    }

    fn propagate(&mut self, context: &mut Context) -> Option<i32> {
        self.propagator.propagate(context)
    }

    fn explain(&mut self, context: &mut Context, literal: i32, reason: &mut Vec<i32>) {
        // Whatever the solver has left there would pass for the propagator's.
        reason.clear();
        self.propagator.explain(context, literal, reason);
        // One that has failed leaves the list empty, and does not mean the empty clause.
        if reason.contains(&literal) {
            self.vouch_for(reason);
        }
    }

    fn next_clause(&mut self, context: &mut Context, clause: &mut Vec<i32>) -> Option<Retention> {
        clause.clear();
        self.propagator.next_clause(context, clause).inspect(|_| self.vouch_for(clause))
    }

    fn check_model(&mut self, context: &mut Context, model: &[i32]) -> bool {
        self.propagator.check_model(context, model)
    }
}
