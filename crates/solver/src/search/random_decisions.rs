//! Bursts of random decisions in focused mode.
//!
//! The queue can hold the search to a few variables for good: their conflicts keep them in front,
//! and an even glue never asks for a restart. A few conflicts elsewhere break the circle.
//!
//! Such bursts, at growing intervals, follow Kissat.

use crate::Options;
use crate::base::{Growth, Interval, Key, Level, Random, Var};
use crate::store::Store;

/// The conflicts in a burst.
const BURST: u64 = 10;

pub(super) struct RandomDecisions {
    random: Random,
    pauses: Interval,
    /// The conflict at which the latest burst ends.
    until: u64,
}

impl RandomDecisions {
    pub(super) fn new(options: &Options) -> RandomDecisions {
        let growth = Growth::LogLinear { power: 0 };
        let pauses = Interval::new(options.random_decisions, options.random_interval, growth);
        RandomDecisions { random: Random::new(options.seed), pauses, until: 0 }
    }

    /// A random unassigned variable, during a burst. A burst begins only near `floor`, the
    /// level of the assumptions and the cube.
    #[inline]
    pub(super) fn pick(&mut self, store: &mut Store, floor: Level) -> Option<Var> {
        let conflicts = store.statistics.conflicts;
        if self.pauses.is_over(conflicts) && store.trail().level() <= floor.above() {
            self.until = conflicts + BURST;
            self.pauses.start_next(self.until);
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
