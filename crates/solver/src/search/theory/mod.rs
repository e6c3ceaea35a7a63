//! The search with a [`Propagator`]. It has the word whenever unit propagation has ended without conflict.
//!
//! Invariant: nothing that it says is used before it has been checked. A breach is a fault of the store,
//! which ends the call.

mod explain;
mod line;

use qedsat_formats as file;

use super::Search;
use super::cone::Cone;
use crate::base::{Key, Level, Lit, Value, Var};
use crate::store::{Exit, Store};
use crate::{Propagator, Retention};
use line::{Line, observed};

/// A propagator that answers this often in a row, to no effect, would do so for ever.
const MOST_IDLE_ANSWERS: u32 = 1_000_000;

pub(crate) struct Theory {
    line: Line,
    is_lazy: bool,
    reasons: Retention,
    /// Whether a lazy propagator is to be asked for clauses.
    may_have_clauses: bool,
    /// Whether it has rejected the model on the trail, and done nothing about it yet.
    owes_an_objection: bool,
    /// Whether the trail may hold unexplained literals.
    has_implied: bool,
    idle_answers: u32,
    clause: Vec<Lit>,
    cone: Cone,
}

impl Theory {
    pub(crate) fn new(propagator: Box<dyn Propagator>, store: &mut Store) -> Theory {
        let mut line = Line::new(propagator);
        let traits = line.ask(store, |it, _, _| (it.is_lazy(), it.are_reasons_forgettable()));
        let (is_lazy, forgets) = traits.unwrap_or_default();
        Theory {
            line,
            is_lazy,
            reasons: if forgets { Retention::Forgettable } else { Retention::Lasting },
            may_have_clauses: true,
            owes_an_objection: false,
            has_implied: false,
            idle_answers: 0,
            clause: Vec::new(),
            cone: Cone::default(),
        }
    }

    pub(crate) fn propagator(&mut self) -> &mut dyn Propagator {
        &mut *self.line.propagator
    }

    pub(crate) fn into_propagator(self) -> Box<dyn Propagator> {
        self.line.propagator
    }

    /// Whether each decision and its consequences go past the propagator.
    #[inline]
    pub(crate) fn is_eager(&self) -> bool {
        !self.is_lazy
    }

    /// Takes note, between two calls, that a variable that may be fixed is now observed.
    pub(crate) fn note_new_variable(&mut self, store: &mut Store) {
        self.line.start_over(store);
    }

    /// Takes the propagator back to level 0. The trail stays, since it may be the model.
    pub(crate) fn end_call(&mut self, store: &mut Store) {
        self.line.go_back(store, Level::ROOT);
        (self.may_have_clauses, self.owes_an_objection) = (true, false);
        (self.has_implied, self.idle_answers) = (false, 0);
    }

    /// Gives the propagator the word. Returns false if it has nothing to say, and accepts the trail if that
    /// is a model.
    pub(crate) fn consult(&mut self, search: &mut Search, store: &mut Store) -> Result<bool, Exit> {
        if self.is_eager() {
            self.line.catch_up(store);
        }
        let has_spoken = self.observe_more(search, store)?
            || (self.is_eager() || self.may_have_clauses) && self.take_clause(search, store)?
            || self.is_eager() && self.take_literal(search, store)?
            || self.observe_more(search, store)?;
        if std::mem::take(&mut self.owes_an_objection) && !has_spoken {
            store.blame_propagator("rejected a model, and gave no clause against it".into());
        }
        if !has_spoken && search.has_model(store) && self.line.check_model(store) == Some(false) {
            (self.may_have_clauses, self.owes_an_objection) = (true, true);
            store.statistics.rejected_models += 1;
            return Ok(true);
        }
        Ok(has_spoken || self.observe_more(search, store)? || store.has_fault())
    }

    /// Makes one decision: an assumption, the propagator's or the search's own. Returns the failed
    /// assumptions, if there are any.
    pub(crate) fn decide(
        &mut self,
        search: &mut Search,
        store: &mut Store,
    ) -> Result<Option<Vec<file::Lit>>, Exit> {
        match search.assumptions.next_open(store.trail()) {
            Some(lit) if store.value(lit) == Value::False => {
                let stands = self.explain_failure(search, store, lit)?;
                return Ok(stands.then(|| search.assumptions.explain(store, lit)));
            }
            Some(lit) => store.decide(lit),
            None if store.trail().is_complete() => {}
            None => self.decide_freely(search, store)?,
        }
        Ok(None)
    }

    fn decide_freely(&mut self, search: &mut Search, store: &mut Store) -> Result<(), Exit> {
        self.line.wishes.level = None;
        let choice = self.line.ask(store, |it, context, _| it.decide(context)).flatten();
        if let Some(level) = self.line.wishes.level.filter(|&it| it < store.trail().level().index())
        {
            search.backtrack(store, Level::from_index(level));
        } else if !self.observe_more(search, store)? {
            let choice = choice.and_then(|number| observed(store, number, "decided"));
            let choice = choice.filter(|&lit| store.value(lit) == Value::Unassigned);
            let decision = choice.unwrap_or_else(|| search.next_decision(store));
            store.statistics.decisions += 1;
            store.decide(decision);
            self.idle_answers = 0;
        }
        Ok(())
    }

    /// Observes the variables that the propagator has asked for. Returns whether one is new.
    #[inline]
    fn observe_more(&mut self, search: &mut Search, store: &mut Store) -> Result<bool, Exit> {
        let mut is_any_new = false;
        while let Some(number) = self.line.wishes.variables.pop() {
            let variable = number.unsigned_abs();
            if variable == 0 || variable as usize >= Var::LIMIT {
                store.blame_propagator(format!("observed {number}, which is no literal"));
            } else if store.set_observed(variable, true) {
                is_any_new = true;
                let var = store.import_variable(variable).var();
                if store.trail().is_assigned(var) {
                    search.backtrack(store, Level::ROOT);
                    self.line.start_over(store);
                }
                search.attach_imported(store)?;
            }
        }
        Ok(is_any_new)
    }

    /// Returns whether the propagator had a clause.
    fn take_clause(&mut self, search: &mut Search, store: &mut Store) -> Result<bool, Exit> {
        let answer =
            self.line.ask_for_list(store, |it, context, list| it.next_clause(context, list));
        self.may_have_clauses = matches!(answer, Some(Some(_)));
        let Some(retention) = answer.flatten() else { return Ok(false) };
        self.observe_more(search, store)?;
        if self.line.read_list(store, &mut self.clause).is_some() {
            let is_idle = self.clause.iter().any(|&lit| store.value(lit) == Value::True);
            self.note_answer(store, is_idle && store.trail().is_complete());
            self.add_clause(search, store, retention)?;
        }
        Ok(true)
    }

    /// Returns whether the propagator had an implied literal.
    fn take_literal(&mut self, search: &mut Search, store: &mut Store) -> Result<bool, Exit> {
        let answer = self.line.ask(store, |it, context, _| it.propagate(context));
        let Some(number) = answer.flatten() else { return Ok(false) };
        let told = store.trail().level();
        self.observe_more(search, store)?;
        let Some(lit) = observed(store, number, "propagated") else { return Ok(true) };
        self.note_answer(store, store.value(lit) == Value::True);
        match store.value(lit) {
            Value::True => {}
            // Observing has taken away some of what it followed from.
            _ if store.trail().level() < told => {}
            Value::Unassigned if told > Level::ROOT => {
                self.has_implied = true;
                store.statistics.propagator_literals += 1;
                store.assign_unexplained(lit);
            }
            _ => {
                if self.ask_for_reason(store, lit).is_some() {
                    self.add_clause(search, store, self.reasons)?;
                }
            }
        }
        Ok(true)
    }

    fn add_clause(
        &mut self,
        search: &mut Search,
        store: &mut Store,
        retention: Retention,
    ) -> Result<(), Exit> {
        let Some(id) = store.take_on_trust(&mut self.clause, retention) else { return Ok(()) };
        let backtrack = |store: &mut Store, level| search.backtrack(store, level);
        let conflict = store.add_trusted(&self.clause, id, retention, backtrack)?;
        conflict.map_or(Ok(()), |conflict| self.learn_from(search, store, conflict))
    }

    fn note_answer(&mut self, store: &mut Store, is_idle: bool) {
        self.idle_answers = if is_idle { self.idle_answers + 1 } else { 0 };
        if self.idle_answers > MOST_IDLE_ANSWERS {
            store.blame_propagator("keeps giving clauses or literals that are true already".into());
        }
    }
}
