//! From a conflict to a learned clause, and back to where it propagates.
//!
//! Backtracking is chronological where a jump would undo many levels (Nadel and Ryvchin,
//! "Chronological Backtracking", 2018; Möhle and Biere, "Backing Backtracking", 2019). A conflict
//! may then lie below the current level, or have just one literal on its own.
//!
//! The longest backjump of 100 levels, the check of the last four learned clauses for subsumption,
//! and the rule for when to bump the reason side follow Kissat.

use super::Search;
use super::analyze::{Analyzer, Resolved};
use crate::base::{Key, Level, Lit, Value};
use crate::store::{Because, ClauseRef, Exit, Kind, Store};

/// What the last few conflicts left behind.
#[derive(Default)]
pub(super) struct Recent {
    /// Long learned clauses, the latest first.
    clauses: [Option<ClauseRef>; 4],
    /// The number of decisions at the last conflict.
    decisions: u64,
    /// Conflicts to go without bumping the reason side, and how many it will be next time.
    reason_pause: u32,
    reason_penalty: u32,
}

impl Recent {
    /// Lets go of the clauses, before they move.
    pub(super) fn clear(&mut self) {
        self.clauses = Default::default();
    }
}

/// Bumping the reason side pays only while there are fewer decisions than this to a conflict.
const DECISIONS_FOR_REASON_BUMPS: f64 = 10.0;

impl Search {
    /// Resolves a conflict, and assigns the literal that follows from it.
    pub(crate) fn learn_from(
        &mut self,
        store: &mut Store,
        mut conflict: ClauseRef,
    ) -> Result<(), Exit> {
        store.statistics.conflicts += 1;
        let decisions = store.statistics.decisions;
        let decisions = decisions - std::mem::replace(&mut self.recent.decisions, decisions);
        let mode = usize::from(self.is_stable());
        self.averages[mode].decisions.add(decisions as usize);
        loop {
            store.watch_highest(conflict);
            let [level, second] =
                [0, 1].map(|i| store.trail().level_of(store.literals(conflict)[i]));
            if level == Level::ROOT {
                return Err(store.refute(Because::Set(&[conflict])));
            }
            self.backtrack(store, level);
            if second < level {
                self.backjump(store, second);
                store.assert_first(conflict);
                return Ok(());
            }
            self.analyzer.assumed = self.assumptions.level().min(level.below());
            if self.can_analyze_bitwise(store) {
                let with_reason_side = self.wants_reason_side();
                let Search { analyzer, usage, options, .. } = self;
                analyzer.analyze_bitwise(
                    store,
                    conflict,
                    &mut usage[mode],
                    options,
                    with_reason_side,
                );
                analyzer.spare_assumptions(store.trail());
                return self.learn(store);
            }
            let on_the_fly = self.options.on_the_fly;
            match self.analyzer.resolve(store, conflict, &mut self.usage[mode], on_the_fly) {
                Resolved::ImplicationPoint => {
                    self.analyzer.shorten(store, &self.options);
                    self.analyzer.spare_assumptions(store.trail());
                    self.bump_reason_side(store);
                    return self.learn(store);
                }
                Resolved::Subsumes { reason, conflict_too } => {
                    self.strengthen(store, reason)?;
                    if conflict_too {
                        store.subsume(conflict, reason);
                    }
                    conflict = reason;
                }
            }
        }
    }

    #[inline]
    fn can_analyze_bitwise(&self, store: &Store) -> bool {
        let may_lack_reasons = store.has_parities() || store.statistics.propagator_literals > 0;
        self.options.bitwise && Analyzer::is_short(store.trail()) && !may_lack_reasons
    }

    /// Replaces a reason by the resolvent, which makes it the new conflict.
    fn strengthen(&mut self, store: &mut Store, reason: ClauseRef) -> Result<(), Exit> {
        let antecedents = store.literals(reason)[1..].iter().copied();
        let kept: Vec<Lit> =
            antecedents.filter(|&l| store.trail().level_of(l) > Level::ROOT).collect();
        store.replace(reason, &kept, self.analyzer.justify().1)?;
        store.statistics.strengthened_on_the_fly += 1;
        self.bump_analyzed();
        self.analyzer.reset();
        Ok(())
    }

    fn learn(&mut self, store: &mut Store) -> Result<(), Exit> {
        self.bump_analyzed();

        let (trail, glue) = (store.trail(), self.analyzer.glue());
        let averages = &mut self.averages[usize::from(self.mode.is_stable())];
        averages.fast_glue.add(glue);
        averages.slow_glue.add(glue);
        averages.resolutions.add(self.analyzer.resolutions());
        averages.level.add(trail.level().index());
        let second = self.analyzer.clause.get(1).map_or(Level::ROOT, |&lit| trail.level_of(lit));
        self.backjump(store, second);

        let (literals, because) = self.analyzer.justify();
        store.statistics.learned += 1;
        store.statistics.learned_literals += literals.len() as u64;
        store.export_learned(literals);
        if let Some(clause) = store.derive(literals, Kind::Learned { glue }, because)? {
            if self.options.eager_subsume {
                self.subsume_recent(store, clause);
            }
            store.assert_first(clause);
        }
        self.analyzer.reset();
        Ok(())
    }

    /// Leaves the level of a conflict for `target`, or just for the one below if that is far.
    fn backjump(&mut self, store: &mut Store, target: Level) {
        let level = store.trail().level();
        if self.is_stable() {
            let (unchanged, trail) = (store.take_unchanged(), store.trail());
            self.phases.observe(&trail.literals()[..trail.start_of(level) as usize], unchanged);
        }
        let skipped = (level.index() - 1 - target.index()) as u64;
        let is_far = self.options.chronological && skipped > self.options.chronological_levels;
        store.statistics.chronological_backtracks += u64::from(is_far);
        self.backtrack(store, if is_far { level.below() } else { target });
    }

    fn wants_reason_side(&self) -> bool {
        self.options.bump_reasons && self.averages().decisions.value() < DECISIONS_FOR_REASON_BUMPS
    }

    fn bump_reason_side(&mut self, store: &mut Store) {
        if !self.wants_reason_side() {
            return;
        }
        let recent = &mut self.recent;
        if recent.reason_pause > 0 {
            recent.reason_pause -= 1;
        } else if self.analyzer.add_reason_side(store) {
            recent.reason_penalty /= 2;
            store.statistics.reason_bumps += 1;
        } else {
            recent.reason_penalty += 1;
            recent.reason_pause = recent.reason_penalty;
        }
    }

    /// Deletes the recent clauses that `learned` subsumes. They hold its one unassigned literal, so
    /// none is a reason.
    fn subsume_recent(&mut self, store: &mut Store, learned: ClauseRef) {
        for slot in &mut self.recent.clauses {
            let Some(clause) = *slot else { continue };
            let (old, new) = (store.literals(clause), store.literals(learned));
            debug_assert_eq!(store.value(new[0]), Value::Unassigned);
            if old.len() > new.len() && is_subset(new, old) && !store.is_garbage(clause) {
                store.subsume(clause, learned);
                store.statistics.eagerly_subsumed += 1;
                *slot = None;
            }
        }
        if store.header(learned).len() > 2 {
            self.recent.clauses.rotate_right(1);
            self.recent.clauses[0] = Some(learned);
        }
    }
}

/// Nearly every pair is told apart by its first few literals. The rest are not worth sorting until
/// then.
fn is_subset(literals: &[Lit], of: &[Lit]) -> bool {
    let (first, rest) = literals.split_at(literals.len().min(256));
    first.iter().all(|lit| of.contains(lit))
        && (rest.is_empty() || {
            let mut sorted = of.to_vec();
            sorted.sort_unstable();
            rest.iter().all(|lit| sorted.binary_search(lit).is_ok())
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_clause_is_a_subset_only_if_its_last_literal_is_there_too() {
        let mut literals: Vec<Lit> = (0..1000).map(|var| Lit::from_index(2 * var)).collect();
        let of: Vec<Lit> = literals.iter().rev().copied().collect();
        assert!(is_subset(&literals[1..], &of));
        literals[999] = !literals[999];
        assert!(!is_subset(&literals[1..], &of));
    }
}
