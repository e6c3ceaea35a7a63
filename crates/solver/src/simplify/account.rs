//! What each technique may spend.
//!
//! A technique earns a fixed share of the search's ticks. It runs once it can afford to look at the
//! whole formula, and what it overspends is a debt. Each run that finds nothing halves its income,
//! and each that finds something doubles it again.

use crate::store::{Store, Unsatisfiable};

/// The ticks at which a run should end.
#[derive(Clone, Copy)]
pub(super) struct Budget(u64);

impl Budget {
    #[inline]
    pub(super) fn is_spent(self, store: &Store) -> bool {
        store.ticks >= self.0 || store.must_stop()
    }

    pub(super) fn left(self, store: &Store) -> u64 {
        self.0.saturating_sub(store.ticks)
    }

    /// A budget of that fraction of what is left.
    pub(super) fn share(self, store: &Store, (numerator, denominator): (u64, u64)) -> Budget {
        Budget(store.ticks + self.left(store) / denominator * numerator)
    }
}

pub(super) struct Account {
    /// Thousandths of the search's ticks; 0 for a technique that is off.
    effort: u64,
    halvings: u32,
    balance: i64,
    /// The search ticks that have been paid for.
    paid: u64,
}

const MOST_HALVINGS: u32 = 4;

impl Account {
    /// An account that starts as if the search had already taken `advance` ticks.
    pub(super) fn new(enabled: bool, effort: u64, advance: u64) -> Account {
        let effort = if enabled { effort } else { 0 };
        Account { effort, halvings: 0, balance: (advance / 1000 * effort) as i64, paid: 0 }
    }

    /// Runs `technique` if it is affordable after `searched` ticks of search. Both say whether it
    /// found anything.
    pub(super) fn spend(
        &mut self,
        store: &mut Store,
        searched: u64,
        technique: impl FnOnce(&mut Store, Budget) -> Result<bool, Unsatisfiable>,
    ) -> Result<bool, Unsatisfiable> {
        let income = u128::from(searched - self.paid) * u128::from(self.effort) / 1000;
        self.balance += (income >> self.halvings) as i64;
        self.paid = searched;
        if self.balance <= 2 * store.irredundant_clauses() as i64 || store.must_stop() {
            return Ok(false);
        }
        let start = store.ticks;
        let found = technique(store, Budget(start + self.balance as u64))?;
        self.balance -= (store.ticks - start) as i64;
        self.halvings = if found {
            self.halvings.saturating_sub(1)
        } else {
            MOST_HALVINGS.min(self.halvings + 1)
        };
        if !found {
            // Savings would let a technique that finds nothing run in every round.
            self.balance = self.balance.min(0);
        }
        Ok(found)
    }
}
