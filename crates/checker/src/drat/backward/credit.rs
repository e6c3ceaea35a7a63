//! When a worker uses [lanes](crate::drat::lanes) rather than watches.
//!
//! Lanes spend ticks from a credit. Each hint of theirs that is needed earns what a hint has cost with
//! watches, so they go on for as long as they are the faster. Propagation with watches adds a small
//! share of its ticks, which pays for trying them again. So where lanes are slower, little is lost.

/// Watches add one part in this many of their ticks...
const SHARE: u64 = 64;
/// ...and one in this many at first, so that lanes are tried early...
const FIRST_SHARE: u64 = 4;
/// ...which is for this many ticks.
const FIRST_TICKS: u64 = 1 << 23;
/// What watches cost is judged by about this many ticks.
const LATEST_TICKS: u64 = 1 << 23;
/// Where watches take more ticks for a hint, they may be quadratic. Lanes must not be allowed the same.
const MOST_PER_HINT: u64 = 128;
/// Lanes start when the credit would pay for this many windows, as the first few cost more.
const WINDOWS_TO_START: u64 = 4;
/// No more is saved than for this many, so that a change in the proof is soon noticed.
const MOST_WINDOWS: u64 = 64;

#[derive(Clone, Default)]
pub(super) struct Credit {
    balance: u64,
    /// What a window has cost lately.
    window: u64,
    is_spending: bool,
    /// All ticks with watches.
    watched: u64,
    /// The latest of them, and the hints that those have found.
    ticks: u64,
    hints: u64,
}

impl Credit {
    /// The ticks that the next window may take, if it is to have lanes. It takes about `setup` to start them.
    pub(super) fn budget(&mut self, setup: u64) -> Option<u64> {
        let least = match self.is_spending {
            true => self.window,
            false => WINDOWS_TO_START * self.window.max(setup),
        };
        self.is_spending = self.balance >= least;
        self.is_spending.then_some(self.balance)
    }

    /// A window has taken `ticks`.
    pub(super) fn spend(&mut self, ticks: u64) {
        self.window = if self.window == 0 { ticks } else { (3 * self.window + ticks) / 4 };
        self.balance = self.balance.min(MOST_WINDOWS * self.window).saturating_sub(ticks);
    }

    /// Lanes have found this many `hints` for a lemma that is needed.
    #[inline]
    pub(super) fn earn(&mut self, hints: usize) {
        let rate = (self.ticks / self.hints.max(1)).min(MOST_PER_HINT);
        // Watches are timed when they have just been set up, and are then at their slowest.
        self.balance += hints as u64 * rate * 3 / 4;
    }

    /// Watches have found this many `hints` in this many `ticks`.
    #[inline]
    pub(super) fn observe(&mut self, hints: usize, ticks: u64) {
        self.balance += ticks / if self.watched < FIRST_TICKS { FIRST_SHARE } else { SHARE };
        self.watched += ticks;
        if self.ticks > LATEST_TICKS {
            (self.ticks, self.hints) = (self.ticks / 2, self.hints / 2);
        }
        self.ticks += ticks;
        self.hints += hints as u64;
    }
}
