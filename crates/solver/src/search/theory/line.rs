//! The line to a propagator: its callbacks, what it has been told, and the checks of what it says.
//!
//! Invariant: the propagator's levels are the trail's as they were at the last `catch_up`, and it knows the
//! observed literals among the first `told` of that trail.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use crate::base::{Key, Level, Lit};
use crate::propagator::{Context, Propagator, Wishes};
use crate::store::Store;

/// What a callback is counted as, so that limits end a search that only calls back.
const CALLBACK_TICKS: u64 = 2;

pub(super) struct Line {
    pub(super) propagator: Box<dyn Propagator>,
    pub(super) wishes: Wishes,
    told: usize,
    /// The trail position of the decision of each level that it knows.
    starts: Vec<usize>,
    renumberings: u64,
    /// The list that a callback reads or fills.
    numbers: Vec<i32>,
}

impl Line {
    pub(super) fn new(propagator: Box<dyn Propagator>) -> Line {
        let (wishes, told, starts, renumberings, numbers) = Default::default();
        Line { propagator, wishes, told, starts, renumberings, numbers }
    }

    /// Runs a callback. It has no result if the store is at fault, before or through it.
    #[inline]
    pub(super) fn ask<T>(
        &mut self,
        store: &mut Store,
        callback: impl FnOnce(&mut dyn Propagator, &mut Context, &mut Vec<i32>) -> T,
    ) -> Option<T> {
        if store.has_fault() {
            return None;
        }
        store.ticks += CALLBACK_TICKS;
        let Line { propagator, wishes, numbers, .. } = self;
        let context = &mut Context { store, wishes };
        let call = AssertUnwindSafe(|| callback(&mut **propagator, context, numbers));
        let why = match (panic::catch_unwind(call), &wishes.abortion) {
            (Ok(answer), None) => return Some(answer),
            (Ok(_), Some(why)) => format!("aborted the call: {why}"),
            (Err(payload), _) => format!("panicked: {}", message(&*payload)),
        };
        store.blame_propagator(why);
        None
    }

    /// As `ask`, for a callback that fills an empty list.
    #[inline]
    pub(super) fn ask_for_list<T>(
        &mut self,
        store: &mut Store,
        callback: impl FnOnce(&mut dyn Propagator, &mut Context, &mut Vec<i32>) -> T,
    ) -> Option<T> {
        self.numbers.clear();
        self.ask(store, callback)
    }

    /// Replaces `clause` with the literals of that list, if all are observed.
    pub(super) fn read_list(&self, store: &mut Store, clause: &mut Vec<Lit>) -> Option<()> {
        clause.clear();
        for &number in &self.numbers {
            clause.push(observed(store, number, "gave a clause with")?);
        }
        Some(())
    }

    /// Whether the propagator accepts the values of the observed variables on a complete trail.
    pub(super) fn check_model(&mut self, store: &mut Store) -> Option<bool> {
        self.numbers.clear();
        self.numbers.extend(store.observed_variables().map(|variable| {
            let lit = store.observed(variable as i32).expect("an observed variable has a number");
            store.callers(store.trail().at(store.trail().position_of(lit)))
        }));
        store.ticks += self.numbers.len() as u64 / 4;
        self.ask(store, |it, context, model| it.check_model(context, model))
    }

    /// Tells the propagator what has become of the trail.
    #[inline]
    pub(super) fn catch_up(&mut self, store: &mut Store) {
        let lowest = store.take_lowest_level();
        self.go_back(store, lowest);
        if self.renumberings != store.statistics.renumberings {
            self.renumberings = store.statistics.renumberings;
            self.start_over(store);
        }
        while self.starts.len() < store.trail().level().index() {
            let start = store.trail().start_of(Level::from_index(self.starts.len() + 1)) as usize;
            self.tell_up_to(store, start);
            self.starts.push(start);
            self.ask(store, |it, context, _| it.notify_new_level(context));
        }
        self.tell_up_to(store, store.trail().literals().len());
    }

    /// Takes the propagator to level 0, from where the whole trail will be looked through again.
    pub(super) fn start_over(&mut self, store: &mut Store) {
        self.go_back(store, Level::ROOT);
        self.told = 0;
    }

    #[inline]
    pub(super) fn go_back(&mut self, store: &mut Store, level: Level) {
        if let Some(&start) = self.starts.get(level.index()) {
            self.told = start;
            self.starts.truncate(level.index());
            self.ask(store, |it, context, _| it.notify_backtrack(context, level.index()));
        }
    }

    #[inline]
    fn tell_up_to(&mut self, store: &mut Store, end: usize) {
        self.numbers.clear();
        for position in std::mem::replace(&mut self.told, end)..end {
            let lit = store.trail().at(position as u32);
            self.numbers.extend(store.news_of(lit, self.starts.is_empty()));
        }
        if !self.numbers.is_empty() {
            self.ask(store, |it, context, literals| it.notify_assignments(context, literals));
        }
    }
}

/// The literal of a `number` that the propagator has `used` somehow. One that is not observed is its fault.
#[inline]
pub(super) fn observed(store: &mut Store, number: i32, used: &str) -> Option<Lit> {
    store.observed(number).or_else(|| {
        store.blame_propagator(format!("{used} {number}, which is no observed literal"));
        None
    })
}

fn message(payload: &(dyn Any + Send)) -> &str {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("with no message")
}
