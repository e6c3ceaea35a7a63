//! Making decisions, and taking them back.

use super::Search;
use crate::base::{Key, Level, Lit, Var};
use crate::store::{ClauseRef, Store};

impl Search {
    /// Decides and propagates until there is a conflict, every variable has a value, or the search
    /// must stop.
    pub(crate) fn descend(&mut self, store: &mut Store) -> Option<ClauseRef> {
        while !store.trail().is_complete() {
            self.decide(store);
            if let Some(conflict) = store.propagate() {
                return Some(conflict);
            }
            if store.must_stop_at(store.trail().level().index()) {
                break;
            }
        }
        None
    }

    /// Makes one decision. Some variable must be unassigned.
    #[inline]
    pub(crate) fn decide(&mut self, store: &mut Store) {
        let decision = self.next_decision(store);
        store.statistics.decisions += 1;
        store.decide(decision);
    }

    #[inline]
    pub(super) fn next_decision(&mut self, store: &mut Store) -> Lit {
        if let Some(lit) = self.next_in_cube(store) {
            return lit;
        }
        let floor = self.floor(store);
        let random =
            if self.mode.is_scored() { None } else { self.random_decisions.pick(store, floor) };
        let var = random.unwrap_or_else(|| self.next_variable(store));
        let phase = if let Some(forced) = store.forced_phase(var) {
            forced
        } else if self.is_stable() && self.options.target_phases {
            self.phases.target(var)
        } else {
            self.mode
                .forced_phase()
                .map_or(self.phases.saved[var], |p| p == self.options.initial_phase)
        };
        var.with_value(phase)
    }

    /// The unassigned variable that comes first in the current mode. There must be one.
    #[inline]
    pub(super) fn next_variable(&mut self, store: &Store) -> Var {
        let trail = store.trail();
        if self.mode.is_scored() {
            self.scores.best(trail)
        } else {
            self.queue.best(|var| trail.is_assigned(var))
        }
    }

    /// Whether `var` would be decided before `other`.
    pub(super) fn precedes(&self, var: Var, other: Var) -> bool {
        if self.mode.is_scored() {
            self.scores.of(var) > self.scores.of(other)
        } else {
            self.queue.place_of(var) > self.queue.place_of(other)
        }
    }

    /// Makes the variables of the last analysis more urgent. They are all assigned.
    pub(super) fn bump_analyzed(&mut self) {
        let analyzed = &self.analyzer.analyzed;
        if self.mode.is_scored() { self.scores.bump(analyzed) } else { self.queue.bump(analyzed) }
    }

    pub(crate) fn backtrack(&mut self, store: &mut Store, level: Level) {
        self.assumptions.reopen_above(level);
        let Search { scores, queue, phases, mode, options, .. } = self;
        let saving = options.phase_saving;
        let mut save = |lit: Lit| {
            if saving {
                phases.saved[lit.var()] = !lit.is_negative();
            }
        };
        if mode.is_scored() {
            store.backtrack_with(level, |lit| {
                save(lit);
                scores.offer(lit.var());
            });
        } else {
            store.backtrack_with(level, |lit| {
                save(lit);
                queue.offer(lit.var());
            });
        }
    }

    /// Puts every unassigned variable on offer in the current mode.
    pub(super) fn offer_all(&mut self, store: &Store) {
        for var in store.vars().filter(|&var| !store.trail().is_assigned(var)) {
            self.offer(var);
        }
    }

    #[inline]
    pub(super) fn offer(&mut self, var: Var) {
        if self.mode.is_scored() { self.scores.offer(var) } else { self.queue.offer(var) }
    }
}
