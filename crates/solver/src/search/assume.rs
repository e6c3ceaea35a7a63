//! Assumptions: the first decisions of a call (Eén and Sörensson, "Temporal Induction by
//! Incremental SAT Solving", 2003). A call keeps the levels of the last one for as long as their
//! decisions are assumptions again, in whatever order (Hickey and Bacchus, "Speeding Up
//! Assumption-Based SAT", 2019).
//!
//! Invariant: while some assumption is open, every decision on the trail is an assumption, or else
//! all assumptions are true and only wait to be passed over.

use qedsat_formats as file;

use super::Search;
use crate::base::{Key, Level, Lit, Table, Value, Var};
use crate::store::{Because, ClauseRef, Exit, Store, Trail};

#[derive(Default)]
pub(super) struct Assumptions {
    given: Vec<file::Lit>,
    literals: Vec<Lit>,
    /// For each of the first few, the lowest level on which it and all before it are true. The
    /// others are open.
    levels: Vec<Level>,
    is_assumed: Vec<bool>,
    is_seen: Table<Var, bool>,
    seen: Vec<Lit>,
}

/// Why not all assumptions could be made.
pub(crate) enum Obstacle {
    Conflict(ClauseRef),
    /// These cannot all hold.
    Failed(Vec<file::Lit>),
}

impl Assumptions {
    /// The highest level whose decision is an assumption, once none is open.
    #[inline]
    pub(super) fn level(&self) -> Level {
        self.levels.last().copied().unwrap_or(Level::ROOT)
    }

    #[inline]
    pub(super) fn reopen_above(&mut self, level: Level) {
        while self.level() > level {
            self.levels.pop();
        }
    }

    /// Passes over the open assumptions that are true, and returns the next.
    #[inline]
    pub(super) fn next_open(&mut self, trail: &Trail) -> Option<Lit> {
        loop {
            let &lit = self.literals.get(self.levels.len())?;
            if trail.value(lit) != Value::True {
                return Some(lit);
            }
            self.levels.push(self.level().max(trail.level_of(lit)));
        }
    }

    /// The highest level up to which every decision is an assumption.
    fn shared_level(&mut self, trail: &Trail) -> Level {
        self.is_assumed.clear();
        self.is_assumed.resize(self.literals.len() + 1, false);
        for &lit in self.literals.iter().filter(|&&lit| trail.value(lit) == Value::True) {
            let level = trail.level_of(lit).index();
            if trail.reason_of(lit).is_none() && level < self.is_assumed.len() {
                self.is_assumed[level] = true;
            }
        }
        Level::from_index(self.is_assumed[1..].iter().take_while(|&&is| is).count())
    }

    /// The assumptions that make the assumption `lit` false, and itself.
    pub(super) fn explain(&mut self, store: &mut Store, lit: Lit) -> Vec<file::Lit> {
        let trail = store.trail();
        let Some(reason) = trail.reason_of(lit) else {
            return match trail.level_of(lit) {
                Level::ROOT => {
                    store.fail(&[!lit], Because::Chain { units: &[lit.var()], clauses: &[] })
                }
                _ => store.fail(&[!lit, lit], Because::Chain { units: &[], clauses: &[] }),
            };
        };
        let clause = self.clause_of_decisions(store, lit);
        store.fail(&clause, Because::Trail(reason.clause()))
    }

    /// The negation of `lit`, which is false for a reason, and then those of the decisions behind that.
    pub(super) fn clause_of_decisions(&mut self, store: &Store, lit: Lit) -> Vec<Lit> {
        let trail = store.trail();
        self.is_seen.grow(store.variables(), false);
        self.seen.push(lit);
        let (mut clause, mut next) = (vec![!lit], 0);
        while let Some(&falsified) = self.seen.get(next) {
            next += 1;
            let Some(reason) = trail.reason_of(falsified) else {
                clause.push(falsified);
                continue;
            };
            for &other in store.antecedents(&reason) {
                if trail.level_of(other) > Level::ROOT && !self.is_seen[other.var()] {
                    self.is_seen[other.var()] = true;
                    self.seen.push(other);
                }
            }
        }
        self.seen.drain(..).for_each(|lit| self.is_seen[lit.var()] = false);
        clause
    }
}

impl Search {
    /// Starts a call under `assumptions`, with the clauses that were imported.
    pub(crate) fn begin_call(
        &mut self,
        store: &mut Store,
        assumptions: &[file::Lit],
        keeps_trail: bool,
    ) -> Result<(), Exit> {
        if !keeps_trail {
            self.backtrack(store, Level::ROOT);
        }
        self.shortage = Default::default();
        if self.assumptions.given != assumptions || store.has_forced_phases() {
            self.reset_split(store);
        }
        self.assumptions.given.clear();
        self.assumptions.given.extend_from_slice(assumptions);
        self.import_assumptions(store)?;
        // Calls without conflicts never reduce, and would pile up the clauses that units satisfy.
        if self.should_tidy(store) {
            self.pause_for(store, Store::tidy)?;
            self.tidied = store.search_ticks();
        }

        let (shared, trail) = (self.assumptions.shared_level(store.trail()), store.trail());
        let literals = &self.assumptions.literals;
        let is_model = trail.is_complete() && trail.is_propagated();
        let is_settled = |&lit: &Lit| {
            trail.value(lit) == Value::True && (is_model || trail.level_of(lit) <= shared)
        };
        if !literals.iter().all(is_settled) {
            self.backtrack(store, shared);
        }
        store.statistics.reused_levels += store.trail().level().index() as u64;
        Ok(())
    }

    /// Opens all assumptions under their current numbers, and takes in whatever is new in the store.
    pub(super) fn import_assumptions(&mut self, store: &mut Store) -> Result<(), Exit> {
        let Assumptions { given, literals, levels, .. } = &mut self.assumptions;
        levels.clear();
        literals.clear();
        literals.extend(given.iter().map(|&lit| store.import_assumption(lit)));
        store.import_observed();
        self.attach_imported(store)
    }

    pub(super) fn attach_imported(&mut self, store: &mut Store) -> Result<(), Exit> {
        self.offer_new_variables(store);
        self.recent.clear();
        store.attach_imported(|store, level| self.backtrack(store, level))
    }

    /// Puts the variables that the caller has named or brought back on offer.
    fn offer_new_variables(&mut self, store: &Store) {
        let (known, variables) = (self.phases.saved.len(), store.variables());
        if variables == known {
            return;
        }
        self.queue.extend(variables);
        self.scores.extend(variables);
        self.phases.grow(variables, self.options.initial_phase);
        self.analyzer.grow(variables);
        (known..variables).for_each(|index| self.offer(Var::from_index(index)));
    }

    #[inline]
    pub(crate) fn has_open_assumptions(&self) -> bool {
        self.assumptions.levels.len() < self.assumptions.literals.len()
    }

    /// Whether the trail, if it has no conflict, is a model that meets the assumptions.
    #[inline]
    pub(crate) fn has_model(&self, store: &Store) -> bool {
        store.trail().is_complete() && !self.has_open_assumptions()
    }

    /// Decides and propagates the open assumptions, unless the search must stop first.
    pub(crate) fn assume(&mut self, store: &mut Store) -> Option<Obstacle> {
        while let Some(lit) = self.assumptions.next_open(store.trail()) {
            if store.value(lit) == Value::False {
                return Some(Obstacle::Failed(self.assumptions.explain(store, lit)));
            }
            store.decide(lit);
            if let Some(conflict) = store.propagate() {
                return Some(Obstacle::Conflict(conflict));
            }
            if store.must_stop_at(store.trail().level().index()) {
                break;
            }
        }
        None
    }

    /// Decides and propagates the assumptions from the root, learns nothing, and goes back. Returns whether
    /// that met no conflict, and the caller's literals that it assigned.
    pub(crate) fn propagate_assumptions(
        &mut self,
        store: &mut Store,
    ) -> Result<(bool, Vec<file::Lit>), Exit> {
        self.return_to_root(store)?;
        let (fixed, mut holds) = (store.trail().literals().len(), true);
        while holds && let Some(lit) = self.assumptions.next_open(store.trail()) {
            holds = store.value(lit) == Value::Unassigned && {
                store.decide(lit);
                store.propagate().is_none()
            };
        }
        let assigned = store.of_caller(&store.trail().literals()[fixed..]).collect();
        self.backtrack(store, Level::ROOT);
        Ok((holds, assigned))
    }
}
