//! The main loop: search, and between conflicts do whatever is due.
//!
//! Its shape, a flat list of "is it due? then do it", follows Kissat's.

use std::ops::ControlFlow;

use qedsat_formats as file;

use crate::search::{self, Obstacle, Search, Theory};
use crate::simplify::{self, Simplifier};
use crate::store::{ClauseRef, Exit, Store};
use crate::{Options, Progress, RuleSet};

pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Progress);

pub(crate) enum Outcome {
    /// The trail satisfies every clause and every assumption.
    Satisfied,
    /// These assumptions cannot all hold.
    Failed(Vec<file::Lit>),
    Stopped,
}

/// Tries parity and counting. Returns whether that has left a model on the trail.
fn solve_constraints_before_search(
    store: &mut Store,
    options: &Options,
    rules: RuleSet,
) -> Result<bool, Exit> {
    let variables = store.variables();
    let suggested = simplify::solve_constraints(store, options, rules)?;
    if !store.has_forced_phases() && search::leads_to_model(store, &suggested)? {
        return Ok(true);
    }
    if store.variables() > variables || store.has_removed_variables() {
        // The search cannot work with the removed variables of a proof.
        store.renumber()?;
    }
    Ok(false)
}

/// The same once there is a search. Where the caller has a say in decisions, it only suggests phases.
fn solve_constraints_during_search(
    search: &mut Search,
    store: &mut Store,
    options: &Options,
    rules: RuleSet,
) -> Result<bool, Exit> {
    search.hand_over(store)?;
    let variables = store.variables();
    let suggested = simplify::solve_constraints(store, options, rules)?;
    search.prefer(&suggested);
    if store.variables() > variables || store.has_removed_variables() {
        return search.resume(store).map(|()| false);
    }
    let is_free = !search.has_open_assumptions() && !store.has_forced_phases();
    Ok(is_free && search::leads_to_model(store, &suggested)?)
}

/// The same, if they are still `postponed`.
fn catch_up_on_constraints(
    search: &mut Search,
    store: &mut Store,
    postponed: &mut Option<(Options, RuleSet)>,
) -> Result<bool, Exit> {
    let Some((options, rules)) = postponed.take() else { return Ok(false) };
    solve_constraints_during_search(search, store, &options, rules)
}

pub(crate) struct Scheduler {
    search: Search,
    simplifier: Simplifier,
    /// On a large formula, parity and counting wait for the first elimination, which would blur their
    /// constraints. A formula that the search answers before then is spared their cost.
    postponed: Option<(Options, RuleSet)>,
}

impl Scheduler {
    /// Does all that comes before the search of the formula in `store`, which may settle it.
    pub(crate) fn start(
        store: &mut Store,
        options: &Options,
        rules: RuleSet,
    ) -> Result<ControlFlow<Outcome, Scheduler>, Exit> {
        store.resume_watching()?;
        if Scheduler::is_lucky(store, options)? {
            return Ok(ControlFlow::Break(Outcome::Satisfied));
        }
        let is_symmetric = simplify::looks_symmetric(store, options, rules);
        let is_postponed =
            !is_symmetric && store.irredundant_clauses() as u64 > options.constraint_clauses;
        if !is_postponed && solve_constraints_before_search(store, options, rules)? {
            return Ok(ControlFlow::Break(Outcome::Satisfied));
        }
        if is_symmetric {
            simplify::break_symmetries(store, options, rules)?;
        }
        if store.is_halted() {
            return Ok(ControlFlow::Break(Outcome::Stopped));
        }
        let search = Search::new(store, options);
        let mut simplifier = Simplifier::new(store, options, rules);
        if !is_symmetric {
            simplifier.look_again_for_symmetries(store, rules);
        }
        let postponed = is_postponed.then(|| (options.clone(), rules));
        Ok(ControlFlow::Continue(Scheduler { search, simplifier, postponed }))
    }

    /// A scheduler for a fork of a store that has been simplified once.
    pub(crate) fn forked(
        store: &Store,
        options: &Options,
        rules: RuleSet,
        elimination_bound: usize,
    ) -> Scheduler {
        let simplifier =
            Simplifier::new(store, options, rules).after_first_rounds(elimination_bound);
        Scheduler { search: Search::new(store, options), simplifier, postponed: None }
    }

    /// Whether the first rounds of simplification are over, or there are none.
    pub(crate) fn has_simplified(&self) -> bool {
        self.simplifier.has_had_first_rounds()
    }

    /// Ends the search at the root. Returns how many clauses an elimination may add by now.
    pub(crate) fn into_elimination_bound(mut self, store: &mut Store) -> Result<usize, Exit> {
        self.search.return_to_root(store)?;
        Ok(self.simplifier.elimination_bound())
    }

    pub(crate) fn search(&mut self) -> &mut Search {
        &mut self.search
    }

    /// A scheduler for many calls. None of its `rules` may lose models.
    pub(crate) fn incremental(store: &Store, options: &Options, rules: RuleSet) -> Scheduler {
        let simplifier = Simplifier::new(store, options, rules);
        Scheduler { search: Search::new(store, options), simplifier, postponed: None }
    }

    /// Frees memory before a call, if the clauses that have come since the last one need it. Returns
    /// whether the call can go ahead.
    pub(crate) fn make_room(scheduler: &mut Option<Scheduler>, store: &mut Store) -> bool {
        store.adapt_to_memory_limit();
        if store.has_memory_for(0) {
            return true;
        }
        if let Some(Scheduler { search, .. }) = scheduler {
            return search.free_memory(store);
        }
        // The first call has learned nothing, and begins with a collection.
        store.insist_on(|store| store.room_for_learned_clauses().is_some())
    }

    /// Gets ready for a call under `assumptions`, after `added` more clauses.
    pub(crate) fn begin_call(
        &mut self,
        store: &mut Store,
        assumptions: &[file::Lit],
        added: u64,
        keeps_trail: bool,
    ) -> Result<(), Exit> {
        self.simplifier.note_input(added);
        self.search.begin_call(store, assumptions, keeps_trail)
    }

    /// Tries parity and counting on a formula that is new or has doubled. Returns whether that has
    /// left a model on the trail.
    pub(crate) fn solve_constraints(
        &mut self,
        store: &mut Store,
        options: &Options,
        rules: RuleSet,
    ) -> Result<bool, Exit> {
        if store.must_stop() || !self.simplifier.has_input_doubled() {
            return Ok(false);
        }
        self.search.reset_split(store);
        solve_constraints_during_search(&mut self.search, store, options, rules)
    }

    /// Takes note of how a call ended. After one that was stopped, the next goes on as it would have.
    pub(crate) fn end_call(&mut self, store: &Store, outcome: &Outcome) {
        if !matches!(outcome, Outcome::Stopped) {
            self.search.end_call(store, matches!(outcome, Outcome::Satisfied));
        }
    }

    /// Tries the fixed assignments, unless the caller has phases of its own.
    pub(crate) fn is_lucky(store: &mut Store, options: &Options) -> Result<bool, Exit> {
        let is_wanted = options.lucky && !store.has_forced_phases() && !store.must_stop();
        Ok(is_wanted && search::is_lucky(store)?)
    }

    pub(crate) fn run(
        &mut self,
        store: &mut Store,
        conflict_limit: u64,
        observer: Observer,
    ) -> Result<Outcome, Exit> {
        self.announce(store, observer);
        self.run_to_end(store, conflict_limit, observer)
    }

    pub(crate) fn announce(&self, store: &Store, observer: Observer) {
        observer(&progress('*', store, &self.search));
    }

    pub(crate) fn run_to_end(
        &mut self,
        store: &mut Store,
        conflict_limit: u64,
        observer: Observer,
    ) -> Result<Outcome, Exit> {
        Ok(self.run_until(store, conflict_limit, u64::MAX, observer)?.unwrap_or(Outcome::Stopped))
    }

    /// Returns no outcome if the ticks have reached `pause`. The search can then go on.
    pub(crate) fn run_until(
        &mut self,
        store: &mut Store,
        conflict_limit: u64,
        pause: u64,
        observer: Observer,
    ) -> Result<Option<Outcome>, Exit> {
        self.run_with(store, None, conflict_limit, pause, observer)
    }

    /// The same, with a propagator if there is one.
    pub(crate) fn run_with(
        &mut self,
        store: &mut Store,
        mut theory: Option<&mut Theory>,
        conflict_limit: u64,
        pause: u64,
        observer: Observer,
    ) -> Result<Option<Outcome>, Exit> {
        let Scheduler { search, simplifier, postponed } = self;
        if theory.is_some() {
            // A propagator has its own say in decisions.
            search.reset_split(store);
        }
        let mut report =
            |event, store: &Store, search: &Search| observer(&progress(event, store, search));
        loop {
            if store.is_halted() || store.statistics.conflicts >= conflict_limit {
                return Ok(Some(Outcome::Stopped));
            } else if let Some(conflict) = store.propagate() {
                learn_from(search, store, &mut theory, conflict)?;
            } else if store.is_short_of_memory() && (theory.is_some() || !search.has_model(store)) {
                if search.free_memory(store) {
                    search.resume(store)?;
                    report('-', store, search);
                }
            } else if theory.as_mut().map_or(Ok(false), |theory| theory.consult(search, store))?
                || store.has_parities() && search.propagate_parities(store)?
            {
                continue;
            } else if search.has_model(store) {
                store.assert_invariants();
                return Ok(Some(Outcome::Satisfied));
            } else if store.ticks >= pause {
                return Ok(None);
            } else if search.should_reduce(store) {
                search.reduce(store)?;
                report('-', store, search);
            } else if search.should_switch_mode(store) {
                search.switch_mode(store);
                report('m', store, search);
            } else if theory.is_none() && search.should_split(store) {
                if let Some(conflict) = search.split(store) {
                    search.learn_from(store, conflict)?;
                }
            } else if search.should_restart(store) {
                search.restart(store);
            } else if search.should_rephase(store) {
                search.rephase(store, |store, phases| simplifier.walk(store, phases))?;
                report('r', store, search);
            } else if simplifier.should_probe(store) {
                let tiers = search.tiers();
                if let Some(rules) = search.pause_for(store, |it| simplifier.probe(it, tiers))? {
                    if catch_up_on_constraints(search, store, postponed)? {
                        return Ok(Some(Outcome::Satisfied));
                    }
                    search.pause_for(store, |store| simplifier.break_symmetries(store, rules))?;
                }
                report('p', store, search);
            } else if simplifier.should_eliminate(store) {
                if catch_up_on_constraints(search, store, postponed)? {
                    return Ok(Some(Outcome::Satisfied));
                }
                search.pause_for(store, |store| simplifier.eliminate(store))?;
                report('e', store, search);
            } else if let Some(theory) = theory.as_mut().filter(|theory| theory.is_eager()) {
                if let Some(assumptions) = theory.decide(search, store)? {
                    return Ok(Some(Outcome::Failed(assumptions)));
                }
            } else if search.has_open_assumptions() {
                match search.assume(store) {
                    Some(Obstacle::Conflict(conflict)) => search.learn_from(store, conflict)?,
                    Some(Obstacle::Failed(assumptions)) => {
                        return Ok(Some(Outcome::Failed(assumptions)));
                    }
                    None => {}
                }
            } else if store.has_parities() {
                search.decide(store);
            } else if let Some(conflict) = search.descend(store) {
                search.learn_from(store, conflict)?;
            }
        }
    }
}

#[inline]
fn learn_from(
    search: &mut Search,
    store: &mut Store,
    theory: &mut Option<&mut Theory>,
    conflict: ClauseRef,
) -> Result<(), Exit> {
    match theory {
        Some(theory) => theory.learn_from(search, store, conflict),
        None if store.has_parities() => search.learn_with_parities(store, conflict),
        None => search.learn_from(store, conflict),
    }
}

fn progress(event: char, store: &Store, search: &Search) -> Progress {
    Progress {
        event,
        stable: search.is_stable(),
        conflicts: store.statistics.conflicts,
        restarts: store.statistics.restarts,
        variables: store.active_variables() as u64,
        irredundant: store.irredundant_clauses() as u64,
        learned: store.redundant_clauses() as u64,
        glue: search.averages().slow_glue.value(),
        level: search.averages().level.value(),
    }
}
