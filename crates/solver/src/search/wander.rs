//! Bursts of random decisions in focused mode.
//!
//! The queue can hold the search to a few variables for good: their conflicts keep them in front,
//! and an even glue never asks for a restart. A few conflicts elsewhere break the circle.

use crate::base::{Key, Level, Random, Var, log10};
use crate::store::Store;

pub(super) struct Wanderer {
    random: Random,
    interval: u64,
    bursts: u64,
    /// The conflict at which the latest burst ends, and the one after which the next may begin.
    until: u64,
    next: u64,
}

impl Wanderer {
    pub(super) fn new(enabled: bool, interval: u64, seed: u64) -> Wanderer {
        let next = if enabled { interval } else { u64::MAX };
        Wanderer { random: Random::new(seed), interval, bursts: 0, until: 0, next }
    }

    /// A random unassigned variable, during a burst. A burst begins only near the root.
    #[inline]
    pub(super) fn pick(&mut self, store: &mut Store) -> Option<Var> {
        let conflicts = store.statistics.conflicts;
        if conflicts >= self.next && store.trail().level() <= Level::ROOT.above() {
            self.bursts += 1;
            let scale = log10(self.bursts + 9);
            self.until = conflicts + (10.0 * scale) as u64;
            self.next = self.until + (self.interval as f64 * scale) as u64;
        }
        if conflicts >= self.until {
            return None;
        }
        let mut vars = (0..8).map(|_| Var::from_index(self.random.below(store.variables())));
        let var = vars.find(|&var| !store.trail().is_assigned(var))?;
        store.statistics.random_decisions += 1;
        Some(var)
    }
}
