//! Several searches on one formula, with one proof, in runs that repeat exactly.
//!
//! One search loads and simplifies the formula. Then it is forked, and each fork has a thread. The forks
//! differ in their settings, share their best clauses, and divide the cubes of a split search between
//! them. The calling thread merges their steps into the proof, and watches the limits.
//!
//! *Time* is a fork's count of ticks. Now and then a fork posts a report, and takes in what the others
//! had posted up to a fixed delay before. It waits only for one that is further behind than that
//! (Nabeshima and Inoue, "Reproducible Efficient Parallel SAT Solving", 2020). Reports are merged by
//! their time, and the first with an answer ends the run.
//!
//! Invariant: nothing that a fork does, and nothing that is merged, depends on how threads are scheduled.

mod consumer;
mod exchange;
mod member;
mod merge;
mod portfolio;
mod steps;
#[cfg(test)]
mod tests;

use std::time::Duration;
use std::{io, panic};

use crate::scheduler::{Observer, Outcome, Scheduler};
use crate::store::{Exit, Fault, Store};
use crate::{Options, Progress, RuleSet, Statistics};
use consumer::Consumer;
use exchange::{Ending, Exchange, Next};
use member::{Member, Plan};
use merge::Merger;

// Unit tests run the threads under a model checker, which decides every switch between them.
#[cfg(test)]
use shuttle::{sync, thread};
#[cfg(not(test))]
use std::{sync, thread};

/// It is told a value of `fork_delay`, and says how many threads a fork at that point may have.
pub(crate) type Lender = Box<dyn FnMut(u64) -> usize + Send>;

/// The calling thread looks at the limits at least this often.
const PATIENCE: Duration = Duration::from_millis(10);

/// Goes on with the search of `scheduler`, and forks it once the formula has been simplified and
/// `threads` grants more than one.
pub(crate) fn run(
    mut scheduler: Scheduler,
    store: &mut Store,
    options: &Options,
    rules: RuleSet,
    conflict_limit: u64,
    threads: &mut dyn FnMut(u64) -> usize,
    observer: Observer,
) -> Result<Outcome, Exit> {
    let (start, mut delay) = (store.ticks, options.fork_delay);
    scheduler.announce(store, observer);
    let wanted = loop {
        let pause = start + 1000 * delay;
        if let Some(outcome) = scheduler.run_until(store, conflict_limit, pause, observer)? {
            return Ok(outcome);
        }
        match scheduler.has_simplified().then(|| threads(delay)) {
            Some(wanted @ 2..) => break wanted.min(Options::MOST_THREADS),
            _ => delay += options.share_interval.div_ceil(1000),
        }
    };
    let forks = wanted.min(store.room_for_forks(options.share_interval)).max(1);
    store.statistics.searches = forks as u64;
    store.statistics.searches_without_memory = (wanted - forks) as u64;
    if forks == 1 {
        return scheduler.run_to_end(store, conflict_limit, observer);
    }
    let bound = scheduler.into_elimination_bound(store)?;
    store.renumber()?;
    store.stop_watching();
    let conflicts = conflict_limit.saturating_sub(store.statistics.conflicts);
    conquer(store, &Plan::new(store, options, rules, forks, bound, conflicts), observer)
}

fn conquer(store: &mut Store, plan: &Plan, observer: Observer) -> Result<Outcome, Exit> {
    let exchange = Exchange::new(plan.forks, store.room_for_backlog());
    let (sinks, is_merged) = store.fork_proof(plan.forks);
    let (mut sinks, last_common) = (sinks.into_iter(), store.next_id().0 - 1);
    let member = |index| {
        let consumer = sinks.next().map(|sink| Consumer::new(sink, index, last_common));
        Member::new(store, plan, index, &exchange, consumer, is_merged)
    };
    let members: Vec<Member> = (0..plan.forks).map(member).collect();
    let mut merger = Merger::new(store, plan.forks, is_merged);
    store.leave_clauses_to_forks();
    let mut counts = vec![Statistics::default(); plan.forks];
    let outcome = thread::scope(|scope| {
        // However this thread leaves the scope, the others must not wait for it.
        let _stopper = exchange.stopper();
        let spawn = |member: Member| spawn(scope, move || member.run(plan));
        let threads = match members.into_iter().map(spawn).collect::<Result<Vec<_>, _>>() {
            Ok(threads) => threads,
            Err(error) => {
                store.adopt_fault(Fault::Thread(error));
                return Ok(Outcome::Stopped);
            }
        };
        let outcome = oversee(store, &exchange, &mut merger, &mut counts, observer);
        exchange.stop();
        for thread in threads {
            thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic));
        }
        outcome
    });
    for counts in &counts {
        store.statistics.add(counts);
        store.ticks += counts.search_ticks + counts.simplify_ticks;
    }
    outcome
}

fn spawn<'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() + Send + 'scope,
) -> io::Result<thread::ScopedJoinHandle<'scope, ()>> {
    #[cfg(test)]
    return Ok(scope.spawn(work));
    #[cfg(not(test))]
    thread::Builder::new().name("search".into()).spawn_scoped(scope, work)
}

/// Merges the reports until one has an answer. `counts` follow what has been merged.
fn oversee(
    store: &mut Store,
    exchange: &Exchange,
    merger: &mut Merger,
    counts: &mut [Statistics],
    observer: Observer,
) -> Result<Outcome, Exit> {
    let mut is_out_of_memory = false;
    while !store.is_halted_now() {
        let report = match exchange.next_report(PATIENCE) {
            Next::Report(report) => report,
            Next::NotYet => continue,
            Next::NoMore => break,
        };
        merger.merge(store, &report);
        if store.control.learn.is_some() {
            store.export_shared(report.parcel.clauses.iter());
        }
        store.statistics.longest_path_ticks = store.ticks + report.time;
        counts[report.sender] = report.statistics;
        let total = |count: fn(&Statistics) -> u64| {
            counts.iter().chain([&store.statistics]).map(count).sum()
        };
        for progress in report.progress {
            let (conflicts, restarts) = (total(|it| it.conflicts), total(|it| it.restarts));
            observer(&Progress { conflicts, restarts, ..progress });
        }
        match report.ending {
            None | Some(Ending::Stopped) => {}
            Some(Ending::OutOfMemory) => is_out_of_memory = true,
            Some(Ending::Fault(fault)) => store.adopt_fault(fault),
            Some(Ending::Refuted) => return Err(Exit::Unsatisfiable),
            Some(Ending::Satisfied(values)) => {
                store.adopt_model(&values);
                return Ok(Outcome::Satisfied);
            }
        }
        exchange.retire_parcels(|parcel| merger.release(store, &parcel.clauses));
    }
    if is_out_of_memory {
        store.control.run_out_of_memory();
    }
    Ok(Outcome::Stopped)
}
