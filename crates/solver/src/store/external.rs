//! What passes between the search and its caller beside clauses and models: variables to keep,
//! phases to take, and learned and failed clauses to report.
//!
//! The settings are kept by origin, so they outlast a variable's absence from the formula.

use std::collections::BTreeSet;

use qedsat_formats as file;

use super::{Because, Store};
use crate::base::{Key, Lit, Table, Var};

#[derive(Clone, Default)]
pub(super) struct External {
    /// Only as long as it has to be, so it is empty if nothing is set.
    by_origin: Table<Var, Settings>,
    /// How many variables have a phase.
    phases: usize,
    /// How many rounds of elimination have ended.
    rounds: u32,
    shared: Vec<i32>,
    pub(super) observed: BTreeSet<u32>,
    pub(super) given: Vec<file::Lit>,
    /// A propagator's forgettable clauses, if there is a proof.
    pub(super) forgettable: file::Formula,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Settings {
    is_frozen: bool,
    pub(super) is_observed: bool,
    /// Whether the propagator has been told its value at level 0.
    pub(super) is_told_for_good: bool,
    phase: Option<bool>,
    /// It stays until this many rounds of elimination have ended.
    frozen_until: u32,
}

impl External {
    #[inline]
    pub(super) fn of(&self, origin: Var) -> Settings {
        self.by_origin.entries().get(origin.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub(super) fn entry(&mut self, origin: Var) -> &mut Settings {
        self.by_origin.grow(origin.index() + 1, Settings::default());
        &mut self.by_origin[origin]
    }

    pub(super) fn phase_of(&self, origin: Var) -> Option<bool> {
        self.of(origin).phase
    }
}

impl Store {
    /// Whether `var` must keep its number and all its clauses.
    #[inline]
    pub(crate) fn is_frozen(&self, var: Var) -> bool {
        self.is_column(var)
            || self.is_incremental() && {
                let settings = self.external.of(self.names.origin(var.positive()).var());
                settings.is_frozen
                    || settings.is_observed
                    || settings.frozen_until > self.external.rounds
            }
    }

    pub(crate) fn declare(&mut self, variable: u32) {
        if self.has_room_for(1) {
            self.names.introduce(variable);
        }
    }

    pub(crate) fn set_frozen(&mut self, variable: u32, is_frozen: bool) {
        if self.has_room_for(1) {
            self.external.entry(self.names.introduce(variable)).is_frozen = is_frozen;
        }
    }

    /// The store's literal for an assumption. What is assumed once is likely to be assumed again,
    /// so its variable is frozen through the next round of elimination.
    pub(crate) fn import_assumption(&mut self, assumption: file::Lit) -> Lit {
        let lit = self.import(assumption);
        let until = self.external.rounds + 1;
        self.external.entry(self.names.origin(lit).var()).frozen_until = until;
        lit
    }

    /// Unfreezes the variables that were only assumed.
    pub(crate) fn end_elimination_round(&mut self) {
        self.external.rounds += 1;
    }

    #[inline]
    pub(crate) fn has_forced_phases(&self) -> bool {
        self.external.phases > 0
    }

    /// The value that the caller wants every decision on `var` to take.
    #[inline]
    pub(crate) fn forced_phase(&self, var: Var) -> Option<bool> {
        let origin = self.has_forced_phases().then(|| self.names.origin(var.positive()).var());
        self.external.phase_of(origin?)
    }

    /// In a store for one call, do this after `load` and before any simplification.
    pub(crate) fn set_phase(&mut self, variable: u32, value: Option<bool>) {
        let origin = match self.is_incremental() {
            true => self.has_room_for(1).then(|| self.names.introduce(variable)),
            false => self.names.find_loaded(variable),
        };
        if let Some(origin) = origin {
            let old = std::mem::replace(&mut self.external.entry(origin).phase, value);
            self.external.phases += usize::from(value.is_some());
            self.external.phases -= usize::from(old.is_some());
            self.extension.revision += 1;
        }
    }

    /// Shows the caller a learned clause, if it wants to see it.
    #[inline]
    pub(crate) fn export_learned(&mut self, clause: &[Lit]) {
        let Store { control, names, external: External { shared, .. }, .. } = self;
        if let Some((max_length, learn)) = &mut control.learn
            && clause.len() <= *max_length
            && clause.iter().all(|&lit| names.is_callers(lit.var()))
        {
            shared.clear();
            shared.extend(clause.iter().map(|&lit| names.external(lit).to_dimacs()));
            learn(shared);
        }
    }

    pub(crate) fn last_variable_of_caller(&self) -> u32 {
        self.names.last_input
    }

    /// Those of `literals` that are on the caller's variables, as the caller names them.
    pub(crate) fn of_caller(&self, literals: &[Lit]) -> impl Iterator<Item = file::Lit> {
        let literals = literals.iter().filter(|lit| self.names.is_callers(lit.var()));
        literals.map(|&lit| self.names.external(lit))
    }

    /// The caller's literals that are known to be true in every model, in any order and perhaps repeated.
    pub(crate) fn fixed_literals(&self) -> Vec<file::Lit> {
        let mut units = self.trail.literals().to_vec();
        units.retain(|&lit| self.is_fixed(lit.var()));
        units.extend(self.imports.units.iter().map(|&(unit, _)| unit));
        let gone = self.extension.units().filter_map(|unit| self.names.callers_of_origin(unit));
        self.of_caller(&units).chain(gone).collect()
    }

    /// Ends a call with the `clause` of its negated failed assumptions, and returns those.
    pub(crate) fn fail(&mut self, clause: &[Lit], because: Because) -> Vec<file::Lit> {
        self.proof.conclusion = self.log(clause, because);
        clause.iter().map(|&lit| self.names.external(!lit)).collect()
    }
}
