//! Switching between focused and stable mode.
//!
//! A focused phase lasts for a growing number of conflicts. The stable phase after it gets as many
//! ticks as that took, so the two share the time evenly although their conflicts differ in cost.
//!
//! The exception is a stable mode whose glue is several times that of focused mode. It is then
//! caught in conflicts deep in the trail, which are cheap and teach little, and it gets less.
//!
//! A search is *dense* if it makes hardly more decisions than it meets conflicts, as on small
//! combinatorial formulas. It then walks one tree over the same few variables, so which of them were
//! in the last conflict says little. Focused mode decides by the scores there, which remember longer.
//! It does not leave a subtree half done, so it takes no random decisions and no forced phases.
//! Arithmetic circuits take few decisions too, but there a learned clause stands for a long
//! derivation, which is costly to find again. Such a search is not dense unless it is split into cubes,
//! nor is one with many variables, where keeping to one tree can take several times the conflicts.
//!
//! The even split by ticks, the growth of the phases, and the focused phases with one value for all
//! decisions follow Kissat.

use super::Search;
use crate::Options;
use crate::base::{Growth, Interval, Level};
use crate::store::Store;

/// Stable mode keeps this share of its ticks, so that it can still find a model, or recover.
const LEAST_SHARE: f64 = 0.125;

pub(super) struct Mode {
    stable: bool,
    /// What the last focused phase showed.
    dense: bool,
    focused_phases: Interval,
    /// The search ticks at which the focused phase began, or at which the stable one will end.
    ticks: u64,
    /// The conflicts up to the last answer, and those of the longest call since the last model.
    answered: u64,
    longest_failure: u64,
}

impl Mode {
    pub(super) fn new(store: &Store, options: &Options) -> Mode {
        let (stable, growth) = (options.stable && !options.focused, Growth::LogLinear { power: 4 });
        Mode {
            stable,
            dense: false,
            focused_phases: Interval::new(options.stable, options.mode_interval, growth),
            ticks: if stable { u64::MAX } else { store.search_ticks() },
            answered: 0,
            longest_failure: 0,
        }
    }

    #[inline]
    pub(super) fn is_stable(&self) -> bool {
        self.stable
    }

    pub(super) fn is_dense(&self) -> bool {
        self.dense
    }

    /// Whether decisions follow the scores, and not the queue.
    #[inline]
    pub(super) fn is_scored(&self) -> bool {
        self.stable | self.dense
    }

    /// In two focused phases of every eight, all decisions take the initial value (`true`) or its
    /// opposite, which leads the search away from where saved phases would hold it. A dense search should stay.
    #[inline]
    pub(super) fn forced_phase(&self) -> Option<bool> {
        match self.focused_phases.passed() % 8 {
            1 if !self.is_scored() => Some(true),
            3 if !self.is_scored() => Some(false),
            _ => None,
        }
    }
}

impl Search {
    #[inline]
    pub(crate) fn should_switch_mode(&self, store: &Store) -> bool {
        if self.mode.stable {
            store.search_ticks() >= self.mode.ticks
        } else {
            self.mode.focused_phases.is_over(store.statistics.conflicts)
        }
    }

    pub(crate) fn switch_mode(&mut self, store: &mut Store) {
        self.backtrack(store, Level::ROOT);
        let (share, is_dense) = (self.stable_share(), self.looks_dense(store));
        let (mode, now) = (&mut self.mode, store.search_ticks());
        mode.stable = !mode.stable;
        if mode.stable {
            mode.ticks = now + ((now - mode.ticks) as f64 * share) as u64;
            store.statistics.stable_cuts += u64::from(share < 1.0);
        } else {
            mode.dense = is_dense;
            store.statistics.dense_phases += u64::from(mode.dense);
            mode.ticks = now;
            mode.focused_phases.start_next(store.statistics.conflicts);
        }
        store.statistics.mode_switches += 1;
        self.split.enter_mode(self.mode.stable, store, &self.options);
        self.enter_mode(store);
    }

    fn looks_dense(&self, store: &Store) -> bool {
        let focused = &self.averages[0];
        // The queue takes about twice as many decisions to a conflict as the scores do.
        let most_decisions = self.options.dense_decisions << u32::from(!self.mode.dense);
        self.options.dense
            && store.active_variables() as u64 <= self.options.dense_variables
            && 100.0 * focused.decisions.value() < most_decisions as f64
            && (focused.resolutions.value() < self.options.dense_resolutions as f64
                || self.split.is_active())
    }

    fn stable_share(&self) -> f64 {
        let [focused, stable] = self.averages.each_ref().map(|it| it.slow_glue.value());
        let tolerated = self.options.cut_stable_glue as f64 * focused;
        if self.options.cut_stable { share_at(stable, tolerated) } else { 1.0 }
    }

    /// Starts the alternation afresh after a call that has an answer. Short calls thus stay in
    /// focused mode, whose decisions by the queue cost least and follow the last model. After unsatisfiable
    /// calls the next is likely to be one more, so focused mode gets twice the longest of them.
    pub(crate) fn end_call(&mut self, store: &Store, is_satisfiable: bool) {
        self.reset_split(store);
        let (mode, conflicts) = (&mut self.mode, store.statistics.conflicts);
        let spent = conflicts - std::mem::replace(&mut mode.answered, conflicts);
        mode.longest_failure = if is_satisfiable { 0 } else { mode.longest_failure.max(spent) };
        mode.focused_phases.start_over(conflicts + 2 * mode.longest_failure);
        if self.mode.ticks != u64::MAX {
            self.mode.ticks = store.search_ticks();
            let (was_stable, was_scored) = (self.mode.stable, self.mode.is_scored());
            self.mode.stable = false;
            self.mode.dense &= !is_satisfiable;
            if was_scored != self.mode.is_scored() || was_stable {
                self.enter_mode(store);
            }
        }
    }

    pub(super) fn enter_mode(&mut self, store: &Store) {
        let Options { decay, dense_decay, .. } = self.options;
        self.scores.set_decay(if self.mode.dense { dense_decay } else { decay });
        self.offer_all(store);
        self.begin_restarts(store);
    }
}

/// The share of its ticks that stable mode gets. A glue is 0 until its mode has learned a clause.
fn share_at(glue: f64, tolerated: f64) -> f64 {
    if glue <= tolerated || tolerated == 0.0 {
        return 1.0;
    }
    let ratio = tolerated / glue;
    (ratio * ratio).max(LEAST_SHARE)
}

#[cfg(test)]
mod tests {
    use super::share_at;

    #[test]
    fn the_share_of_stable_mode_falls_with_its_glue_but_never_to_nothing() {
        let shares = [0.0, 30.0, 40.0, 60.0, 1e6].map(|glue| share_at(glue, 30.0));
        assert_eq!(shares, [1.0, 1.0, 0.5625, 0.25, 0.125]);
        assert_eq!(share_at(50.0, 0.0), 1.0);
    }
}
