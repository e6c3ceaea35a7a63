//! The main loop: search, and between conflicts do whatever is due.

use crate::search::{self, Search};
use crate::simplify::Simplifier;
use crate::store::{Store, Unsatisfiable};
use crate::{Options, Progress, RuleSet};

pub(crate) type Observer = Box<dyn FnMut(&Progress) + Send>;

pub(crate) enum Outcome {
    /// The trail satisfies every clause.
    Satisfied,
    Stopped,
}

/// Solves the formula that has been loaded into `store`.
pub(crate) fn run(
    store: &mut Store,
    options: &Options,
    rules: RuleSet,
    conflict_limit: u64,
    observer: Option<&mut Observer>,
) -> Result<Outcome, Unsatisfiable> {
    if store.must_stop() {
        return Ok(Outcome::Stopped);
    }
    store.resume_watching()?;
    if options.lucky && search::is_lucky(store)? {
        return Ok(Outcome::Satisfied);
    }
    let search = Search::new(store, options);
    let simplifier = Simplifier::new(store, options, rules);
    Engine { store, search, simplifier, observer }.run(conflict_limit)
}

struct Engine<'a> {
    store: &'a mut Store,
    search: Search<'a>,
    simplifier: Simplifier<'a>,
    observer: Option<&'a mut Observer>,
}

impl Engine<'_> {
    fn run(&mut self, conflict_limit: u64) -> Result<Outcome, Unsatisfiable> {
        self.report('*');
        loop {
            let Engine { store, search, simplifier, .. } = self;
            if store.must_stop() || store.statistics.conflicts >= conflict_limit {
                return Ok(Outcome::Stopped);
            } else if let Some(conflict) = store.propagate() {
                search.learn_from(store, conflict)?;
            } else if store.trail().is_complete() {
                store.assert_invariants();
                return Ok(Outcome::Satisfied);
            } else if search.should_reduce(store) {
                search.reduce(store)?;
                self.report('-');
            } else if search.should_switch_mode(store) {
                search.switch_mode(store);
                self.report('m');
            } else if search.should_restart(store) {
                search.restart(store);
            } else if search.should_rephase(store) {
                search.rephase(store, |store, phases| simplifier.walk(store, phases))?;
                self.report('r');
            } else if simplifier.should_probe(store) {
                let tiers = search.tiers();
                search.pause_for(store, |store| simplifier.probe(store, tiers))?;
                self.report('p');
            } else if simplifier.should_eliminate(store) {
                search.pause_for(store, |store| simplifier.eliminate(store))?;
                self.report('e');
            } else if let Some(conflict) = search.descend(store) {
                search.learn_from(store, conflict)?;
            }
        }
    }

    fn report(&mut self, event: char) {
        let Some(observer) = &mut self.observer else { return };
        let (store, averages) = (&*self.store, self.search.averages());
        observer(&Progress {
            event,
            stable: self.search.is_stable(),
            conflicts: store.statistics.conflicts,
            restarts: store.statistics.restarts,
            variables: store.active_variables() as u64,
            irredundant: store.irredundant_clauses() as u64,
            learned: store.redundant_clauses() as u64,
            glue: averages.slow_glue.value(),
            level: averages.level.value(),
        });
    }
}
