//! Solving in many calls, with clauses added in between and assumptions for each.
//!
//! The store, the search and the simplifiers all outlive a call, so a call costs what it changes
//! and not what the formula holds. Invariant: every lemma over the caller's variables follows from
//! the clauses so far, so none has to be taken back when more come.

mod theory;

use std::cell::OnceCell;

use qedsat_formats::{ClauseId, Conclusion, EventSink, Lit, Model, ProofEvent};
use qedsat_formats::{ProofSink, SinkAdapter};

use crate::base::{Level, Table, Var};
use crate::scheduler::{Outcome, Scheduler};
use crate::search::Theory;
use crate::store::{Changes, Exit, Sink, Store};
use crate::{Control, Options, RuleSet, SolveError, Statistics};

/// What one call found out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// The clauses have a model in which the assumptions hold.
    Satisfiable,
    /// The clauses have no model in which these assumptions hold.
    Unsatisfiable(Vec<Lit>),
    /// A limit was reached, or the call was stopped.
    Unknown,
}

/// A CDCL solver with inprocessing that can be called again and again.
///
/// A panic in a callback or in the proof's sink passes through to the caller, and leaves the solver
/// *broken*: each later call fails with [`SolveError::Broken`], there is no model, and clauses and
/// settings are ignored.
pub struct Incremental {
    options: Options,
    rules: RuleSet,
    store: Store,
    theory: Option<Theory>,
    changes: Changes,
    /// Made at the first call, for the formula of that time.
    scheduler: Option<Scheduler>,
    /// The clauses that have come since the last call.
    added: u64,
    is_refuted: bool,
    /// Whether the next call must start from the root.
    drops_trail: bool,
    /// Whether the trail is one of the fixed assignments, whose values are not worth saving as phases.
    is_lucky: bool,
    /// Also while a method is at work, so that it stays set after a panic. The tables are indexed
    /// without checks, and one that a panic has left half updated must never be read.
    is_broken: bool,
    /// While the trail stands for a model: the value of each origin, once someone has asked.
    model: Option<OnceCell<Table<Var, bool>>>,
}

impl Incremental {
    /// The largest variable of the caller's. Those above are the solver's own.
    pub const MAX_VARIABLE: u32 = Var::LIMIT as u32 - 1;

    /// A solver without clauses.
    ///
    /// In the steps that go to `proof`, inputs and lemmas are numbered together, and each pivot is
    /// above [`Incremental::MAX_VARIABLE`]. A call that is unsatisfiable ends with the clause of
    /// its negated failed assumptions, which no later step cites. Only [`Incremental::finish_proof`] finishes the sink.
    pub fn new(options: Options, proof: Option<Box<dyn ProofSink + Send>>) -> Incremental {
        Incremental::with_sink(options, proof.map(|sink| Box::new(SinkAdapter::new(sink)) as Sink))
    }

    /// As [`Incremental::new`], but the sink also learns of each clause that is added, weakened or
    /// restored, and of each call and its answer. If it takes no definitions, every lemma is RUP.
    pub fn with_events(options: Options, events: Box<dyn EventSink + Send>) -> Incremental {
        Incremental::with_sink(options, Some(events))
    }

    fn with_sink(options: Options, sink: Option<Sink>) -> Incremental {
        let defines = sink.as_ref().is_none_or(|sink| sink.takes_definitions());
        let rules = if defines { RuleSet::FreshVariables } else { RuleSet::Rup };
        let store = Store::incremental(Incremental::MAX_VARIABLE, sink);
        Incremental::around(store, options, rules)
    }

    fn around(store: Store, options: Options, rules: RuleSet) -> Incremental {
        Incremental {
            options,
            rules,
            store,
            theory: None,
            changes: Changes::default(),
            scheduler: None,
            added: 0,
            is_refuted: false,
            drops_trail: false,
            is_lucky: false,
            is_broken: false,
            model: None,
        }
    }

    /// A solver with the same options, clauses, learned clauses, frozen variables and phases. It has no
    /// answer, limits, callbacks or propagator, and its statistics start from 0.
    ///
    /// Its steps go to `events`, which must know those of this solver so far.
    ///
    /// # Errors
    /// If an earlier call has failed.
    ///
    /// # Panics
    /// If `events` wants hints, and this solver's sink does not.
    pub fn copy(&self, events: Option<Box<dyn EventSink + Send>>) -> Result<Self, SolveError> {
        if self.is_broken || self.store.has_fault() {
            return Err(SolveError::Broken);
        }
        let copy = Incremental::around(self.store.copy(events), self.options.clone(), self.rules);
        Ok(Incremental { is_refuted: self.is_refuted, ..copy })
    }

    /// The id that the proof will give to a clause that is added now.
    pub fn next_id(&self) -> ClauseId {
        self.store.next_id()
    }

    /// Adds a clause for good. If it passes the solver's own limits, every later call fails. If
    /// it passes the memory limit, it is kept, and calls give up until that limit is raised.
    ///
    /// # Panics
    /// If a variable is above [`Incremental::MAX_VARIABLE`].
    pub fn add_clause(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|lit| assert_is_callers(lit.variable()));
        self.model = None;
        self.guarded(|this| {
            let id = this.store.log_input(clause);
            this.added += 1;
            this.is_refuted = this.is_refuted || this.store.import_clause(clause, id).is_err();
        });
    }

    /// Solves the clauses so far, with `assumptions` true for this call alone.
    ///
    /// # Errors
    /// If the proof cannot be written, the formula is too large, or the solver is broken. Every later
    /// call fails too.
    ///
    /// # Panics
    /// If a variable is above [`Incremental::MAX_VARIABLE`].
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Reply, SolveError> {
        assumptions.iter().for_each(|lit| assert_is_callers(lit.variable()));
        self.model = None;
        let reply = self.guarded(|this| this.answer(assumptions)).ok_or(SolveError::Broken)?;
        self.store.check_for_fault().inspect_err(|_| self.model = None)?;
        Ok(reply)
    }

    /// Runs `work` unless the solver is broken.
    #[inline]
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Incremental) -> T) -> Option<T> {
        if std::mem::replace(&mut self.is_broken, true) {
            return None;
        }
        let result = work(self);
        self.is_broken = false;
        Some(result)
    }

    /// The reply to a query, both of which go to the proof.
    fn answer(&mut self, assumptions: &[Lit]) -> Reply {
        self.store.log_interaction(ProofEvent::Query { assumptions });
        let outcome = self.search(assumptions);
        if let Some(theory) = &mut self.theory {
            theory.end_call(&mut self.store);
            self.drops_trail = true;
        }
        self.store.statistics.search_ticks = self.store.search_ticks();
        self.is_refuted = matches!(outcome, Err(Exit::Unsatisfiable));
        let reply = match outcome {
            Err(Exit::Halted) => unreachable!("a pass over an incremental store is completed"),
            _ if self.store.has_fault() => Reply::Unknown,
            Err(Exit::Unsatisfiable) => Reply::Unsatisfiable(Vec::new()),
            Ok(Outcome::Failed(assumptions)) => Reply::Unsatisfiable(assumptions),
            Ok(Outcome::Satisfied) => Reply::Satisfiable,
            Ok(Outcome::Stopped) => Reply::Unknown,
        };
        let values = OnceCell::new();
        if self.store.logs_interactions() {
            let model;
            self.store.log_interaction(ProofEvent::Conclusion(match &reply {
                Reply::Satisfiable => {
                    model = self.store.model_of(self.extended(&values));
                    Conclusion::Satisfiable(&model)
                }
                Reply::Unsatisfiable(failed) => self.store.conclusion_of(failed),
                Reply::Unknown => Conclusion::Unknown,
            }));
        }
        self.model = (reply == Reply::Satisfiable).then_some(values);
        reply
    }

    fn search(&mut self, assumptions: &[Lit]) -> Result<Outcome, Exit> {
        let conflict_limit = self.store.control.begin(&self.store.statistics, &self.options);
        let is_first = self.scheduler.is_none();
        self.begin_call(assumptions, true)?;
        let Incremental { options, rules, store, theory, scheduler, .. } = self;
        let Some(scheduler) = scheduler.as_mut().filter(|_| !store.has_given_up()) else {
            return Ok(Outcome::Stopped);
        };
        // A propagator has a say in decisions, and would most likely reject a model that is found without.
        if theory.is_none() {
            self.is_lucky =
                is_first && assumptions.is_empty() && Scheduler::is_lucky(store, options)?;
            if self.is_lucky || scheduler.solve_constraints(store, options, *rules)? {
                return Ok(Outcome::Satisfied);
            }
        }
        let outcome =
            scheduler.run_with(store, theory.as_mut(), conflict_limit, u64::MAX, &mut |_| {})?;
        let outcome = outcome.unwrap_or(Outcome::Stopped);
        scheduler.end_call(store, &outcome);
        Ok(outcome)
    }

    /// Takes in the clauses and the assumptions, unless there is no room for them.
    fn begin_call(&mut self, assumptions: &[Lit], keeps_trail: bool) -> Result<(), Exit> {
        let Incremental { options, rules, store, scheduler, .. } = self;
        if self.is_refuted {
            return Err(Exit::Unsatisfiable);
        }
        if std::mem::take(&mut self.is_lucky) {
            store.backtrack(Level::ROOT);
        }
        if !store.has_room_for(assumptions.len()) || !Scheduler::make_room(scheduler, store) {
            return Ok(());
        }
        let added = std::mem::take(&mut self.added);
        let added = if scheduler.is_none() { 0 } else { added };
        store.adopt_switches(options);
        let keeps_trail = !std::mem::take(&mut self.drops_trail) && keeps_trail;
        (scheduler.get_or_insert_with(|| Scheduler::incremental(store, options, *rules)))
            .begin_call(store, assumptions, added, keeps_trail)
    }

    /// Makes `assumptions` true one by one, with unit propagation alone. Returns whether that meets no
    /// conflict, and the literals that it has assigned, in order. Those that are [fixed](Incremental::fixed)
    /// are left out, and so may be those that are not frozen. At the memory limit there is no result.
    ///
    /// # Errors
    /// As [`Incremental::solve`].
    ///
    /// # Panics
    /// If a variable is above [`Incremental::MAX_VARIABLE`].
    pub fn propagate(
        &mut self,
        assumptions: &[Lit],
    ) -> Result<Option<(bool, Vec<Lit>)>, SolveError> {
        assumptions.iter().for_each(|lit| assert_is_callers(lit.variable()));
        self.model = None;
        let result = self.guarded(|this| {
            this.store.control.begin(&this.store.statistics, &this.options);
            let result = this.begin_call(assumptions, false).and_then(|()| {
                let scheduler = this.scheduler.as_mut().filter(|_| !this.store.has_given_up());
                scheduler.map(|it| it.search().propagate_assumptions(&mut this.store)).transpose()
            });
            this.is_refuted = result.is_err();
            result.unwrap_or(Some((false, Vec::new())))
        });
        let result = result.ok_or(SolveError::Broken)?;
        self.store.check_for_fault()?;
        Ok(result)
    }

    /// The literals that are known by now to be true in every model, ascending by variable.
    pub fn fixed(&self) -> Vec<Lit> {
        let mut fixed = if self.is_broken { Vec::new() } else { self.store.fixed_literals() };
        fixed.sort_unstable_by_key(|&lit| (lit.variable(), lit));
        fixed.dedup();
        fixed
    }

    /// Ends the proof, so that every step has reached its destination. No later step is logged.
    ///
    /// # Errors
    /// If the sink fails, or an earlier call has.
    pub fn finish_proof(&mut self) -> Result<(), SolveError> {
        self.guarded(|this| this.store.end_proof()).ok_or(SolveError::Broken)?;
        Ok(self.store.check_for_fault()?)
    }

    /// Whether `lit` is true in the model of the last call, if it found one and no clause has come
    /// since. Only a variable that simplification has taken out makes it work out the whole model.
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let values = self.model.as_ref()?;
        let value = self.store.value_in_model(lit.variable(), || self.extended(values));
        Some(value != lit.is_negative())
    }

    /// That model, for all variables up to the largest that has been named.
    pub fn model(&self) -> Option<Model> {
        Some(self.store.model_of(self.extended(self.model.as_ref()?)))
    }

    /// Appends the literals of that model that were not true when this was last asked. At first those are
    /// all, but for the variables that have never been named.
    pub fn model_changes(&mut self, changes: &mut Vec<Lit>) {
        if self.model.is_some() {
            self.changes.report(&self.store, changes);
        }
    }

    fn extended<'a>(&self, values: &'a OnceCell<Table<Var, bool>>) -> &'a Table<Var, bool> {
        values.get_or_init(|| self.store.extend_trail().expect("the store is incremental"))
    }

    /// Gives `variable` a value in each later model, though no clause may hold it.
    ///
    /// # Panics
    /// If it is 0 or above [`Incremental::MAX_VARIABLE`].
    pub fn declare(&mut self, variable: u32) {
        assert_is_callers(variable);
        self.guarded(|this| this.store.declare(variable));
    }

    /// Says whether simplification must leave `variable` in the formula.
    ///
    /// # Panics
    /// If it is 0 or above [`Incremental::MAX_VARIABLE`].
    pub fn set_frozen(&mut self, variable: u32, is_frozen: bool) {
        assert_is_callers(variable);
        self.guarded(|this| this.store.set_frozen(variable, is_frozen));
    }

    /// Gives the value that each decision on `variable` takes, or leaves that to the solver.
    ///
    /// # Panics
    /// If it is 0 or above [`Incremental::MAX_VARIABLE`].
    pub fn set_phase(&mut self, variable: u32, value: Option<bool>) {
        assert_is_callers(variable);
        self.guarded(|this| {
            // Phases have a say in the model, which must not change while it can be read.
            this.model.iter().for_each(|values| _ = this.extended(values));
            this.store.set_phase(variable, value);
            this.drops_trail = true;
        });
    }

    /// The largest variable that has been named, by a propagator too.
    pub fn variables(&self) -> u32 {
        self.store.last_variable_of_caller()
    }

    /// The options, for as long as they can be changed: until the first call or propagation.
    pub fn options_mut(&mut self) -> Option<&mut Options> {
        self.scheduler.is_none().then_some(&mut self.options)
    }

    /// The limits and callbacks.
    pub fn control(&mut self) -> &mut Control {
        &mut self.store.control
    }

    /// The counts of all calls together.
    pub fn statistics(&self) -> &Statistics {
        &self.store.statistics
    }
}

/// This comes before any change, so that a refused variable does not break the solver.
#[inline]
fn assert_is_callers(variable: u32) {
    assert!((1..=Incremental::MAX_VARIABLE).contains(&variable), "no such variable: {variable}");
}
