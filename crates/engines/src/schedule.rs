//! When to restart and when to reduce.
//!
//! A restart is due when the recent glue is well above the usual. Every other stretch of the search
//! is calm, with no such restarts, which finds models sooner. Stretches and reduction intervals grow.
//!
//! A reduction is one kind of restart. The least interval between two restarts grows with their number,
//! so that in the end one is longer than any search can last.

/// The glue 1 in the averages' fixed point.
const ONE: usize = 0x10_0000;
const RECENT_WINDOW: usize = 32;
const USUAL_WINDOW: usize = 16_384;
const FIRST_REDUCTION: usize = 2000;
const REDUCTION_GROWTH: usize = 300;
const FIRST_STRETCH: usize = 2000;
/// The number of conflicts between two restarts, at least; and in a calm stretch, exactly.
const EAGER_INTERVAL: usize = 2;
const CALM_INTERVAL: usize = 1024;
/// Both intervals grow by one after this many restarts.
const RESTARTS_PER_DELAY: usize = 65_536;

#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub(crate) conflicts: usize,
    recent_glue: usize,
    usual_glue: usize,
    restarts: usize,
    last_restart: usize,
    next_reduction: usize,
    reduction_interval: usize,
    is_calm: bool,
    next_stretch: usize,
}

impl Schedule {
    //@ ensures schedule_ok result /\ recent result = 0
    pub(crate) fn new() -> Schedule {
        Schedule {
            conflicts: 0,
            recent_glue: 0,
            usual_glue: 0,
            restarts: 0,
            last_restart: 0,
            next_reduction: FIRST_REDUCTION,
            reduction_interval: FIRST_REDUCTION,
            is_calm: false,
            next_stretch: FIRST_STRETCH,
        }
    }

    /// Counts a conflict that taught a clause of this `glue`.
    //@ requires schedule_ok self
    //@ ensures schedule_ok self /\ recent self <= old (recent self) + 1
    pub(crate) fn record(&mut self, glue: u32) {
        self.conflicts = self.conflicts.saturating_add(1);
        let sample = ONE * glue as usize;
        self.recent_glue = self.average(self.recent_glue, sample, RECENT_WINDOW);
        self.usual_glue = self.average(self.usual_glue, sample, USUAL_WINDOW);
        if self.conflicts >= self.next_stretch {
            self.is_calm = !self.is_calm;
            self.next_stretch = self.conflicts.saturating_add(self.conflicts / 4 + FIRST_STRETCH);
        }
    }

    /// Whether to restart now. If so, it counts as done.
    //@ requires schedule_ok self
    //@ ensures schedule_ok self
    //@ ensures if result then recent self = 0 /\ old self.restarts < self.restarts <= RESTARTS_PER_DELAY * old (recent self)
    //@   else recent self = old (recent self) /\ self.restarts = old self.restarts
    pub(crate) fn starts_anew(&mut self) -> bool {
        let delay = self.restarts / RESTARTS_PER_DELAY;
        let since = (self.conflicts - self.last_restart).saturating_sub(delay);
        let is_astray = self.recent_glue > self.usual_glue.saturating_add(self.usual_glue / 10);
        let is_wanted = self.conflicts >= self.next_reduction || (is_astray && !self.is_calm);
        let is_due =
            (is_wanted && since >= EAGER_INTERVAL) || (self.is_calm && since >= CALM_INTERVAL);
        if is_due {
            self.restarts += 1;
            self.last_restart = self.conflicts;
        }
        is_due
    }

    /// Whether this restart is to reduce. If so, that counts as done.
    pub(crate) fn reduces(&mut self) -> bool {
        let is_due = self.conflicts >= self.next_reduction;
        if is_due {
            self.reduction_interval = self.reduction_interval.saturating_add(REDUCTION_GROWTH);
            self.next_reduction = self.conflicts.saturating_add(self.reduction_interval);
        }
        is_due
    }

    /// An exponential moving average. Until the window is full it is the plain mean.
    //@ requires window > 0 /\ self.conflicts > 0
    fn average(&self, mean: usize, sample: usize, window: usize) -> usize {
        let weight = if self.conflicts < window { self.conflicts } else { window };
        mean.saturating_sub(mean / weight).saturating_add(sample / weight)
    }
}
