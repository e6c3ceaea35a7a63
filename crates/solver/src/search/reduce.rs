//! Reduction: forget most of the learned clauses that their tier and their last use do not protect.
//!
//! Clauses are ranked by glue (Audemard and Simon, "Predicting Learnt Clauses Quality in Modern SAT
//! Solvers", 2009). The protection by tier, intervals that grow with the square root, and a share
//! that rises from a half to nine tenths follow Kissat. A short search forgets sooner than Kissat does,
//! and a long one about as slowly.

use std::cmp::Reverse;

use super::{Search, Tiers};
use crate::base::log10;
use crate::store::{ClauseRef, Exit, Flag, Header, Store};

/// Tidying reads every clause, so it waits until search has taken this many ticks for each.
const TICKS_BETWEEN_TIDYINGS: u64 = 100;

/// In a dense search every learned clause is in the way of nearly every conflict, so reductions come
/// sooner.
const DENSE_SCALE: f64 = 0.5;

/// Cubes do not grow with the run, so in a dense and split search no interval is longer than the one of this
/// number.
const LONGEST_SPLIT_INTERVAL: u64 = 200;

/// A long search comes back to a case only after many reductions, and must then still have its clauses. So
/// unless it is dense, it *matures* over so many reductions: the intervals double, and an idle clause ages
/// only in one reduction of several.
const REDUCTIONS_TO_MATURE: [u64; 2] = [150, 300];
const SLOWEST_AGEING: f64 = 5.0;

impl Search {
    #[inline]
    pub(crate) fn should_reduce(&self, store: &Store) -> bool {
        self.reductions.is_over(intake(store))
    }

    pub(super) fn should_tidy(&self, store: &Store) -> bool {
        let clauses = (store.irredundant_clauses() + store.redundant_clauses()) as u64;
        store.is_stale() && store.search_ticks() > self.tidied + TICKS_BETWEEN_TIDYINGS * clauses
    }

    pub(crate) fn reduce(&mut self, store: &mut Store) -> Result<(), Exit> {
        if self.should_tidy(store) {
            self.return_to_root(store)?;
            store.tidy()?;
            self.tidied = store.search_ticks();
        }
        self.reductions.start_next_scaled(intake(store), self.interval_scale());

        let tiers = self.tiers_of(self.is_stable());
        let period = 1 + ((SLOWEST_AGEING - 1.0) * self.maturity()) as u64;
        let ages_idle = self.reductions.passed().is_multiple_of(period);
        let (mut forgotten, mut candidates) =
            unprotected(store, tiers, self.mode.is_dense(), ages_idle);
        // Half go at first, and nine tenths in the long run.
        let share = 0.9 - 0.4 / log10(self.reductions.passed() + 9);
        let count = (share * candidates.len() as f64) as usize;
        if count > 0 {
            candidates.select_nth_unstable(count - 1);
        }
        forgotten.extend(candidates[..count].iter().map(|&(_, clause)| clause));
        forgotten.sort_unstable();

        self.recent.clear();
        store.forget(&forgotten, self.queue.vars())?;
        self.choose_propagation(store);
        store.statistics.reductions += 1;
        store.statistics.forgotten += forgotten.len() as u64;
        Ok(())
    }

    fn interval_scale(&self) -> f64 {
        let number = self.reductions.passed() + 1;
        if !self.mode.is_dense() {
            1.0 + self.maturity()
        } else if self.split.is_active() && number > LONGEST_SPLIT_INTERVAL {
            DENSE_SCALE * (LONGEST_SPLIT_INTERVAL as f64 / number as f64).sqrt()
        } else {
            DENSE_SCALE
        }
    }

    /// From 0 to 1.
    fn maturity(&self) -> f64 {
        let [start, end] = REDUCTIONS_TO_MATURE;
        let passed = if self.mode.is_dense() { start } else { self.reductions.passed() };
        (passed.clamp(start, end) - start) as f64 / (end - start) as f64
    }
}

/// About how many clauses have come in, from conflicts and from other searches.
#[inline]
fn intake(store: &Store) -> u64 {
    store.statistics.conflicts + store.statistics.imported
}

/// Lower for a clause of higher glue, and then of more literals. In a dense search the levels are too few to
/// tell clauses apart, so the literals come first.
type Worth = Reverse<(u32, u32)>;

/// Ages the young clauses. Returns the idle hyper-binary resolvents, and the long clauses that may go.
fn unprotected(
    store: &mut Store,
    tiers: Tiers,
    is_dense: bool,
    ages_idle: bool,
) -> (Vec<ClauseRef>, Vec<(Worth, ClauseRef)>) {
    let (mut idle, mut candidates) = (Vec::new(), Vec::new());
    let mut cursor = store.young_clauses();
    while let Some(clause) = store.advance(&mut cursor) {
        let header = *store.header(clause);
        let in_use = header.recency() >= Header::JUST_USED - 1;
        if in_use || ages_idle {
            store.header_mut(clause).age();
        }
        let protected = match header.glue() {
            _ if header.len() == 2 => in_use || !header.is(Flag::Hyper),
            glue if glue <= tiers.tier1 => header.recency() > 0,
            glue => glue <= tiers.tier2 && in_use,
        };
        if protected || !header.is(Flag::Redundant) || store.implied_by(clause).is_some() {
            continue;
        }
        match header.len() {
            2 => idle.push(clause),
            len if is_dense => {
                candidates.push((Reverse((len as u32, header.glue() as u32)), clause))
            }
            len => candidates.push((Reverse((header.glue() as u32, len as u32)), clause)),
        }
    }
    (idle, candidates)
}
