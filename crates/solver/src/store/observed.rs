//! The variables that a propagator observes, and the clauses that it gives during a search.
//!
//! Invariant: while the search has the turn, each observed variable has a number and is no witness, so a
//! clause over such variables can join the formula at once.

use qedsat_formats::{self as file, ClauseId, ProofEvent};

use super::edit::GAINED;
use super::{Because, ClauseRef, Exit, Fault, Flag, Store};
use crate::Retention;
use crate::base::{Level, Lit, Value};

impl Store {
    /// The store's literal for one of the caller's, if that is observed.
    #[inline]
    pub(crate) fn observed(&self, literal: i32) -> Option<Lit> {
        let origin = self.names.find(literal.unsigned_abs())?;
        let var = self.names.place_of(origin).filter(|_| self.external.of(origin).is_observed)?;
        Some(var.positive() ^ (literal < 0))
    }

    /// Returns whether that is a change.
    pub(crate) fn set_observed(&mut self, variable: u32, is_observed: bool) -> bool {
        if !self.has_room_for(1) {
            return false;
        }
        let settings = self.external.entry(self.names.introduce(variable));
        if std::mem::replace(&mut settings.is_observed, is_observed) == is_observed {
            return false;
        }
        settings.is_told_for_good = false;
        match is_observed {
            true => self.external.observed.insert(variable),
            false => self.external.observed.remove(&variable),
        }
    }

    /// Ascending.
    pub(crate) fn observed_variables(&self) -> impl Iterator<Item = u32> {
        self.external.observed.iter().copied()
    }

    /// Gives each observed variable a number, and restores its clauses.
    pub(crate) fn import_observed(&mut self) {
        let observed = std::mem::take(&mut self.external.observed);
        observed.iter().for_each(|&variable| _ = self.import_variable(variable));
        self.external.observed = observed;
    }

    pub(crate) fn import_variable(&mut self, variable: u32) -> Lit {
        self.import(file::Lit::new(variable as i32).expect("files count from 1"))
    }

    /// The caller's number for a true `lit`, if the propagator has to be told of it. What is told
    /// `for_good` is told only once.
    #[inline]
    pub(crate) fn news_of(&mut self, lit: Lit, for_good: bool) -> Option<i32> {
        let origin = self.names.origin(lit).var();
        let settings = self.external.of(origin);
        if !settings.is_observed || settings.is_told_for_good {
            return None;
        }
        self.external.entry(origin).is_told_for_good = for_good;
        Some(self.callers(lit))
    }

    #[inline]
    pub(crate) fn callers(&self, lit: Lit) -> i32 {
        self.names.external(lit).to_dimacs()
    }

    pub(crate) fn blame_propagator(&mut self, why: String) {
        self.fault.get_or_insert(Fault::Propagator(why));
    }

    /// Logs a propagator's `clause` as an input, and drops its repeated literals. Returns its id, unless it is
    /// a tautology.
    pub(crate) fn take_on_trust(
        &mut self,
        clause: &mut Vec<Lit>,
        retention: Retention,
    ) -> Option<ClauseId> {
        let mut literals = std::mem::take(&mut self.external.given);
        literals.clear();
        literals.extend(clause.iter().map(|&lit| self.names.external(lit)));
        let id = self.proof.ids.allocate();
        self.log_event(&ProofEvent::Input { id, literals: &literals });
        if retention == Retention::Forgettable && self.proof.is_written() {
            self.external.forgettable.push(&literals);
        }
        self.external.given = literals;
        self.statistics.propagator_clauses += 1;
        self.ticks += 2 + clause.len() as u64;
        self.normalize(clause, id)
    }

    /// The clauses that the proof has as inputs, and that the store may have forgotten.
    pub(crate) fn forgettable_inputs(&mut self) -> &mut file::Formula {
        &mut self.external.forgettable
    }

    /// Adds a clause that was [taken on trust](Store::take_on_trust), under any trail. It implies a literal
    /// if it can, and is returned if it is false.
    pub(crate) fn add_trusted(
        &mut self,
        literals: &[Lit],
        id: ClauseId,
        retention: Retention,
        mut backtrack: impl FnMut(&mut Store, Level),
    ) -> Result<Option<ClauseRef>, Exit> {
        match *literals {
            [] => return Err(self.refute(Because::Restates(id, None))),
            [unit] => return self.import_unit(unit, id, &mut backtrack).map(|()| None),
            _ => {}
        }
        let clause = self.push_trusted(literals, id, retention);
        let Some([first, second]) = self.choose_watches(clause, &mut backtrack)? else {
            return Ok(None);
        };
        self.watch(clause);
        if self.value(second) == Value::False {
            let level = self.trail.level_of(first);
            match self.value(first) {
                Value::False => return Ok(Some(clause)),
                Value::True if level <= self.trail.level_of(second) => return Ok(None),
                Value::True => backtrack(self, level.below()),
                Value::Unassigned => {}
            }
            self.assert_first(clause);
        }
        Ok(None)
    }

    /// Makes a clause that was taken on trust the reason of its first literal, whose level the second has.
    pub(crate) fn add_trusted_reason(&mut self, literals: &[Lit], id: ClauseId, kept: Retention) {
        let clause = self.push_trusted(literals, id, kept);
        self.stale |= literals.iter().any(|lit| self.is_fixed(lit.var()));
        self.watch(clause);
        self.explain_by(clause);
    }

    fn push_trusted(&mut self, literals: &[Lit], id: ClauseId, retention: Retention) -> ClauseRef {
        let clause = self.allocate(literals, id);
        if retention == Retention::Forgettable {
            // Analysis lowers the glue once it meets the clause.
            let header = &mut self.arena[clause];
            header.set(Flag::Redundant, true);
            header.set_glue(literals.len() - 1);
            header.mark_used();
            self.redundant += 1;
        } else {
            self.irredundant += 1;
            self.touch(clause, GAINED);
        }
        clause
    }
}
