//! All that the threads have in common, under one lock.
//!
//! Each fork has a *clock*: it has posted every report that is earlier than that. The *horizon* is the
//! least of the clocks, so what lies before it is complete, and the same in every run.
//!
//! Invariant: some thread can always go on. The fork whose clock is the horizon asks for nothing after
//! it, and all its reports can be merged, which clears its backlog.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError};
use std::time::Duration;

use super::consumer::Voucher;
use super::steps::{ProofName, Steps};
use super::sync::{Condvar, Mutex, MutexGuard};
use crate::base::{Table, Var};
use crate::search::Position;
use crate::store::{Fault, SharedClauses};
use crate::{Progress, Statistics};

/// A fork waits while that many bytes of its steps have not been merged, or fewer if memory is short.
const MOST_BACKLOG: usize = if cfg!(test) { 2000 } else { 8 << 20 };

/// The clock of a fork that has ended.
const NEVER: u64 = u64::MAX;

/// What a fork has done since its last report.
#[derive(Default)]
pub(super) struct Report {
    pub(super) time: u64,
    pub(super) sender: usize,
    /// It has taken in the parcels before this time, and kept these clauses of them.
    pub(super) collected: u64,
    pub(super) adopted: Vec<ProofName>,
    pub(super) steps: Steps,
    pub(super) parcel: Arc<Parcel>,
    pub(super) progress: Vec<Progress>,
    pub(super) statistics: Statistics,
    pub(super) ending: Option<Ending>,
}

/// The part of a report that is for the other forks.
#[derive(Default)]
pub(super) struct Parcel {
    pub(super) clauses: SharedClauses,
    /// For those, if the forks have consumers of their own.
    pub(super) voucher: Option<Voucher>,
    /// The sender, and where it is in the tree of cubes.
    pub(super) position: Option<(usize, Position)>,
}

pub(super) enum Ending {
    Refuted,
    /// With the value of each origin.
    Satisfied(Table<Var, bool>),
    Stopped,
    OutOfMemory,
    Fault(Fault),
}

pub(super) enum Next {
    Report(Box<Report>),
    NotYet,
    NoMore,
}

#[derive(Clone)]
pub(super) struct Exchange {
    shared: Arc<Shared>,
    is_stopped: Arc<AtomicBool>,
}

struct Shared {
    state: Mutex<State>,
    /// For each fork, and for the merging thread.
    forks: Vec<Condvar>,
    merger: Condvar,
}

struct State {
    forks: Vec<Fork>,
    /// Both by time, and then by sender.
    reports: BTreeMap<(u64, usize), Box<Report>>,
    parcels: BTreeMap<(u64, usize), Arc<Parcel>>,
}

#[derive(Clone, Default)]
struct Fork {
    clock: u64,
    /// The horizon for which it is waiting.
    awaits: Option<u64>,
    backlog: usize,
    most_backlog: usize,
    /// As of the last report that was merged.
    collected: u64,
}

impl State {
    fn horizon(&self) -> u64 {
        self.forks.iter().map(|fork| fork.clock).min().unwrap_or(NEVER)
    }

    fn has_report_before(&self, horizon: u64) -> bool {
        self.reports.first_key_value().is_some_and(|(&(time, _), _)| time < horizon)
    }
}

impl Fork {
    fn must_wait(&self, horizon: u64) -> bool {
        self.awaits.is_some_and(|awaited| horizon < awaited || self.backlog > self.most_backlog)
    }
}

impl Exchange {
    /// The backlogs of all forks together should keep within `room`.
    pub(super) fn new(forks: usize, room: Option<usize>) -> Exchange {
        let most_backlog = room.map_or(MOST_BACKLOG, |room| MOST_BACKLOG.min(room / forks));
        let fork = Fork { most_backlog, ..Fork::default() };
        let (reports, parcels) = Default::default();
        let shared = Shared {
            state: Mutex::new(State { forks: vec![fork; forks], reports, parcels }),
            forks: (0..forks).map(|_| Condvar::new()).collect(),
            merger: Condvar::new(),
        };
        Exchange { shared: Arc::new(shared), is_stopped: Arc::default() }
    }

    /// After a panic the others only have to stop, which they can do in any state.
    fn lock(&self) -> MutexGuard<'_, State> {
        self.shared.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wake(&self, state: &State) {
        let horizon = state.horizon();
        for (fork, condition) in state.forks.iter().zip(&self.shared.forks) {
            if fork.awaits.is_some() && !fork.must_wait(horizon) {
                condition.notify_one();
            }
        }
        if state.has_report_before(horizon) {
            self.shared.merger.notify_one();
        }
    }

    /// The promise of a fork that it will post nothing before `time`.
    pub(super) fn advance(&self, fork: usize, time: u64) {
        let mut state = self.lock();
        state.forks[fork].clock = state.forks[fork].clock.max(time);
        self.wake(&state);
    }

    /// Posts `report`, no earlier than its sender has promised. Returns its time.
    pub(super) fn post(&self, mut report: Box<Report>) -> u64 {
        let mut state = self.lock();
        let fork = &mut state.forks[report.sender];
        report.time = report.time.max(fork.clock);
        fork.clock = if report.ending.is_some() { NEVER } else { report.time + 1 };
        fork.backlog += report.steps.bytes();
        let key = (report.time, report.sender);
        state.parcels.insert(key, Arc::clone(&report.parcel));
        state.reports.insert(key, report);
        self.wake(&state);
        key.0
    }

    /// Waits for all parcels of these `times`, and returns those of the others, in order. The times
    /// must be before the fork's own clock. After a stop, some may be missing.
    pub(super) fn collect(&self, fork: usize, times: Range<u64>) -> Vec<Arc<Parcel>> {
        let mut state = self.lock();
        state.forks[fork].awaits = Some(times.end);
        let must_wait =
            |state: &mut State| !self.is_stopped() && state.forks[fork].must_wait(state.horizon());
        let waited = self.shared.forks[fork].wait_while(state, must_wait);
        state = waited.unwrap_or_else(PoisonError::into_inner);
        state.forks[fork].awaits = None;
        let parcels = state.parcels.range((times.start, 0)..(times.end, 0));
        parcels.filter(|&(&(_, sender), _)| sender != fork).map(|(_, it)| Arc::clone(it)).collect()
    }

    /// The earliest report, once no earlier one can come. It waits for that with some `patience`.
    pub(super) fn next_report(&self, patience: Duration) -> Next {
        let is_over = |state: &State| {
            self.is_stopped() || state.reports.is_empty() && state.horizon() == NEVER
        };
        let must_wait =
            |state: &mut State| !is_over(state) && !state.has_report_before(state.horizon());
        let waited = self.shared.merger.wait_timeout_while(self.lock(), patience, must_wait);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner).0;
        if is_over(&state) {
            return Next::NoMore;
        } else if !state.has_report_before(state.horizon()) {
            return Next::NotYet;
        }
        let (_, report) = state.reports.pop_first().expect("there is a report");
        let fork = &mut state.forks[report.sender];
        fork.backlog -= report.steps.bytes();
        fork.collected = if report.ending.is_some() { NEVER } else { report.collected };
        self.wake(&state);
        Next::Report(report)
    }

    /// Drops the parcels that every fork has collected, by the reports that were merged, and shows them
    /// to `retire` in order.
    pub(super) fn retire_parcels(&self, retire: impl FnMut(Arc<Parcel>)) {
        let mut state = self.lock();
        let collected = state.forks.iter().map(|fork| fork.collected).min().unwrap_or(NEVER);
        let later = state.parcels.split_off(&(collected, 0));
        let retired = std::mem::replace(&mut state.parcels, later);
        drop(state);
        retired.into_values().for_each(retire);
    }

    /// The flag that ends the forks' searches.
    pub(super) fn stop_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.is_stopped)
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    /// Ends all searches and all waiting.
    pub(super) fn stop(&self) {
        // Under the lock, so that no thread is between its look at the flag and its wait.
        let _state = self.lock();
        self.is_stopped.store(true, Ordering::Relaxed);
        self.shared.forks.iter().chain([&self.shared.merger]).for_each(Condvar::notify_one);
    }

    /// Stops everything when it is dropped, as it is in a panic.
    pub(super) fn stopper(&self) -> Stopper {
        Stopper(Some(self.clone()))
    }
}

pub(super) struct Stopper(Option<Exchange>);

impl Stopper {
    pub(super) fn disarm(mut self) {
        self.0 = None;
    }
}

impl Drop for Stopper {
    fn drop(&mut self) {
        self.0.iter().for_each(Exchange::stop);
    }
}
