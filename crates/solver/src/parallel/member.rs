//! One fork's side of a parallel run: search for a period, post, collect, and again.

use std::sync::Arc;

use super::consumer::Consumer;
use super::exchange::{Ending, Exchange, Parcel, Report};
use super::steps::{ProofName, Recorder};
use super::{merge, portfolio};
use crate::scheduler::{Outcome, Scheduler};
use crate::search::Position;
use crate::store::{Exit, Fault, Sink, Store};
use crate::{Options, RuleSet};

/// An import may undo the whole trail, so a period is longer by its own length for so many variables.
const VARIABLES_PER_INTERVAL: u64 = 40_000;

/// What holds for all forks.
pub(super) struct Plan {
    pub(super) forks: usize,
    options: Options,
    rules: RuleSet,
    elimination_bound: usize,
    /// For all forks together.
    conflicts: u64,
    /// The ticks between two reports, and those until a parcel is collected.
    period: u64,
    delay: u64,
}

impl Plan {
    pub(super) fn new(
        store: &Store,
        options: &Options,
        rules: RuleSet,
        forks: usize,
        elimination_bound: usize,
        conflicts: u64,
    ) -> Plan {
        let interval = options.share_interval;
        let period = interval + interval * store.variables() as u64 / VARIABLES_PER_INTERVAL;
        let (options, delay) = (options.clone(), options.share_delay * period);
        Plan { forks, options, rules, elimination_bound, conflicts, period, delay }
    }
}

pub(super) struct Member {
    index: usize,
    store: Store,
    exchange: Exchange,
    recorder: Option<Recorder>,
    consumer: Option<Consumer>,
    /// Whether its steps are posted, to be merged.
    is_merged: bool,
    /// The next report, as far as it is known.
    report: Box<Report>,
    /// The literals that had been learned at the last report.
    learned_literals: u64,
}

impl Member {
    pub(super) fn new(
        original: &Store,
        plan: &Plan,
        index: usize,
        exchange: &Exchange,
        consumer: Option<Consumer>,
        is_merged: bool,
    ) -> Member {
        let mut control = original.control_of_fork(plan.forks);
        control.stop_on(exchange.stop_flag());
        // A long round of simplification posts nothing, and must not hold up the others.
        let clock = exchange.clone();
        control.set_clock(Box::new(move |ticks| clock.advance(index, ticks)));
        let recorder = original.proof_wants().map(Recorder::new);
        let sink = recorder.clone().map(|recorder| Box::new(recorder) as Sink);
        let store = original.fork(plan.forks, merge::last_id_before(index), sink, control);
        let (exchange, report) = (exchange.clone(), Box::default());
        Member {
            index,
            store,
            exchange,
            recorder,
            consumer,
            is_merged,
            report,
            learned_literals: 0,
        }
    }

    pub(super) fn run(mut self, plan: &Plan) {
        let stopper = self.exchange.stopper();
        let outcome = self.search(plan);
        if self.exchange.is_stopped() {
            // The run has ended without these steps, and should not wait for their check.
            self.consumer = None;
        }
        let position = Some((self.index, Position::default()));
        let parcel = self.close_period(Parcel { position, ..Parcel::default() });
        let store = &mut self.store;
        self.report.ending = Some(match (store.finish(), outcome) {
            (Err(fault), _) => Ending::Fault(fault),
            (_, Err(Exit::Unsatisfiable)) => Ending::Refuted,
            (_, Ok(Outcome::Satisfied)) => {
                store.extend_trail().map_or(Ending::Stopped, Ending::Satisfied)
            }
            _ if store.control.is_out_of_memory() => Ending::OutOfMemory,
            _ => Ending::Stopped,
        });
        self.post(parcel);
        stopper.disarm();
    }

    fn search(&mut self, plan: &Plan) -> Result<Outcome, Exit> {
        let (forks, options) = (plan.forks as u64, portfolio::options(&plan.options, self.index));
        let conflicts =
            plan.conflicts / forks + u64::from((self.index as u64) < plan.conflicts % forks);
        self.store.control.begin(&self.store.statistics, &options);
        self.store.resume_watching()?;
        let mut scheduler =
            Scheduler::forked(&self.store, &options, plan.rules, plan.elimination_bound);
        scheduler.search().join(&self.store, self.index, plan.forks);
        loop {
            let Member { index, store, report, .. } = self;
            let observer =
                &mut |&progress: &_| report.progress.extend((*index == 0).then_some(progress));
            let pause = store.ticks + plan.period;
            if let Some(outcome) = scheduler.run_until(store, conflicts, pause, observer)? {
                return Ok(outcome);
            }
            let (parcel, collected) = (self.pack(&mut scheduler, plan), self.report.collected);
            self.report.collected = self.post(parcel).saturating_sub(plan.delay);
            for parcel in self.exchange.collect(self.index, collected..self.report.collected) {
                self.unpack(&mut scheduler, &parcel)?;
            }
            scheduler.search().heed_peers(&self.store);
        }
    }

    fn pack(&mut self, scheduler: &mut Scheduler, Plan { options, forks, .. }: &Plan) -> Parcel {
        let (store, search) = (&mut self.store, scheduler.search());
        // However many forks there are, each is offered about the same share of what it learns itself.
        let learned = store.statistics.learned_literals;
        let volume = (learned - std::mem::replace(&mut self.learned_literals, learned))
            * options.share_volume
            / (100 * (*forks as u64 - 1));
        let clauses = store.take_exports(volume as usize);
        let position = Some((self.index, search.position(store)));
        self.close_period(Parcel { clauses, voucher: None, position })
    }

    /// Hands on the steps since the last report. Returns what may be posted of the `parcel`.
    fn close_period(&mut self, mut parcel: Parcel) -> Parcel {
        let steps = self.recorder.as_ref().map(Recorder::take).unwrap_or_default();
        match self.consumer.as_mut().map(|it| it.take(&steps, &parcel.clauses)).transpose() {
            Ok(voucher) => parcel.voucher = voucher,
            Err(error) => {
                self.store.adopt_fault(Fault::Proof(error));
                (self.consumer, parcel) = (None, Parcel::default());
            }
        }
        if self.is_merged {
            self.report.steps = steps;
        }
        parcel
    }

    fn unpack(&mut self, scheduler: &mut Scheduler, parcel: &Parcel) -> Result<(), Exit> {
        let (store, search, mut literals) = (&mut self.store, scheduler.search(), Vec::new());
        for (index, clause) in parcel.clauses.iter().enumerate() {
            if !store.can_adopt(clause, &mut literals) {
                continue;
            }
            if let Some((consumer, voucher)) = self.consumer.as_mut().zip(parcel.voucher.as_ref())
                && let Err(error) = consumer.adopt(clause.id, voucher, index)
            {
                store.adopt_fault(Fault::Proof(error));
                break;
            }
            if let Some(wants) = store.proof_wants().filter(|_| literals.len() > 1) {
                self.report.adopted.push(ProofName::new(wants, clause.id, store.in_proof(clause)));
            }
            store.adopt(clause, &literals, |store, level| search.backtrack(store, level))?;
        }
        if let Some((sender, position)) = &parcel.position {
            search.note_position(*sender, position);
        }
        Ok(())
    }

    /// Returns the time of the report.
    fn post(&mut self, parcel: Parcel) -> u64 {
        self.store.statistics.search_ticks = self.store.search_ticks();
        let mut report = std::mem::take(&mut self.report);
        (report.time, report.sender) = (self.store.ticks, self.index);
        report.parcel = Arc::new(parcel);
        report.statistics = self.store.statistics.clone();
        self.exchange.post(report)
    }
}
