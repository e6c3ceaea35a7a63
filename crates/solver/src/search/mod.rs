//! Conflict-driven clause learning.
//!
//! The search alternates between two modes. *Focused* mode follows the latest conflicts and restarts
//! often, which suits unsatisfiable formulas. *Stable* mode changes its mind slowly and steers toward
//! a long consistent assignment, which suits satisfiable ones (Oh, "Between SAT and UNSAT", 2015).
//!
//! The learning scheme is that of GRASP (Marques-Silva and Sakallah, "GRASP: A Search Algorithm for
//! Propositional Satisfiability", 1999) and Chaff. The two modes, their names and most of their
//! heuristics follow CaDiCaL and Kissat (Biere, Fazekas, Fleury and Heisinger, "CaDiCaL, Kissat,
//! Paracooba, Plingeling and Treengeling Entering the SAT Competition 2020").
//!
//! Invariant: whenever the search has the turn, no variable of the store is removed, and the
//! current mode's order offers every unassigned one.

mod analyze;
mod assume;
mod averages;
mod bitwise;
mod cone;
mod decide;
mod free_memory;
mod gauss_jordan;
mod initial_order;
mod learn;
mod lucky;
mod minimize;
mod mode;
mod phases;
mod random_decisions;
mod reduce;
mod rephase;
mod restart;
mod scores;
mod shrink;
mod split;
mod theory;
mod tiers;

use crate::Options;
use crate::base::{Growth, Interval, Key, Level, Lit, Queue};
use crate::store::{Exit, Store};
use analyze::Analyzer;
use assume::Assumptions;
pub(crate) use assume::Obstacle;
use averages::Averages;
use free_memory::Shortage;
use gauss_jordan::GaussJordan;
use learn::Recent;
pub(crate) use lucky::{is_lucky, leads_to_model};
use mode::Mode;
use phases::Phases;
use random_decisions::RandomDecisions;
use restart::Restarts;
use scores::Scores;
pub(crate) use split::Position;
use split::Split;
pub(crate) use theory::Theory;
pub(crate) use tiers::Tiers;
use tiers::Usage;

pub(crate) struct Search {
    options: Options,
    assumptions: Assumptions,
    split: Split,
    analyzer: Analyzer,
    recent: Recent,
    gauss_jordan: GaussJordan,
    mode: Mode,
    /// The order of decisions in focused mode, unless the search is dense.
    queue: Queue,
    /// The order of decisions otherwise.
    scores: Scores,
    random_decisions: RandomDecisions,
    phases: Phases,
    restarts: Restarts,
    reductions: Interval,
    rephasings: Interval,
    /// For focused and for stable mode, whose clauses differ in kind.
    averages: [Averages; 2],
    usage: [Usage; 2],
    /// The search ticks at which the store was last tidied for a reduction.
    tidied: u64,
    shortage: Shortage,
}

impl Search {
    pub(crate) fn new(store: &Store, options: &Options) -> Search {
        let order = initial_order::initial_order(store, options);
        let rephase_growth = Growth::LogLinear { power: 3 };
        let mut search = Search {
            options: options.clone(),
            assumptions: Assumptions::default(),
            split: Split::new(store, options),
            analyzer: Analyzer::new(store.variables()),
            recent: Recent::default(),
            gauss_jordan: GaussJordan::default(),
            mode: Mode::new(store, options),
            scores: Scores::new(&order),
            queue: Queue::new(order),
            random_decisions: RandomDecisions::new(options),
            phases: Phases::new(store.variables(), options.initial_phase),
            restarts: Restarts::default(),
            reductions: Interval::new(options.reduce, options.reduce_interval, Growth::SquareRoot),
            rephasings: Interval::new(options.rephase, options.rephase_interval, rephase_growth),
            averages: [0; 2].map(|_| Averages::new(options.restart_window)),
            usage: Default::default(),
            tidied: 0,
            shortage: Shortage::default(),
        };
        search.enter_mode(store);
        search
    }

    #[inline]
    pub(crate) fn is_stable(&self) -> bool {
        self.mode.is_stable()
    }

    #[inline]
    pub(crate) fn averages(&self) -> &Averages {
        &self.averages[usize::from(self.is_stable())]
    }

    /// The level that restarts keep.
    #[inline]
    fn floor(&self, store: &Store) -> Level {
        let assumed = self.assumptions.level();
        store.trail().level().min(Level::from_index(assumed.index() + self.split.levels()))
    }

    /// The tiers of focused mode, whose glues are the lower.
    pub(crate) fn tiers(&self) -> Tiers {
        self.tiers_of(!self.options.focused)
    }

    fn tiers_of(&self, stable: bool) -> Tiers {
        self.usage[usize::from(stable)].tiers(if self.mode.is_dense() { 75 } else { 90 })
    }

    /// Lets `simplify` change the store from the root, then adapts to the variables that are left.
    pub(crate) fn pause_for<T>(
        &mut self,
        store: &mut Store,
        simplify: impl FnOnce(&mut Store) -> Result<T, Exit>,
    ) -> Result<T, Exit> {
        self.hand_over(store)?;
        let renumberings = store.statistics.renumberings;
        let result = simplify(store)?;
        if store.statistics.renumberings > renumberings {
            // What the search knows of its variables is by their old numbers.
            let old = std::mem::replace(self, Search::new(store, &self.options));
            self.split = old.split;
            self.split.forget_tree();
        }
        self.resume(store).map(|()| result)
    }

    /// Adapts, at the root, to the variables that simplification has added and removed.
    pub(crate) fn resume(&mut self, store: &mut Store) -> Result<(), Exit> {
        if store.variables() > self.phases.saved.len() {
            self.queue.grow(store.variables());
            self.scores.grow(store.variables());
            self.phases.grow(store.variables(), self.options.initial_phase);
            self.analyzer = Analyzer::new(store.variables());
        }
        if store.wants_renumbering() {
            self.split.settle(store, &self.options);
            let renumbering = store.renumber()?;
            self.split.renumber(&renumbering);
            self.queue.renumber(&renumbering);
            self.scores.renumber(&renumbering);
            self.phases.renumber(&renumbering);
            self.analyzer = Analyzer::new(store.variables());
        }
        store.resume_watching()?;
        self.offer_all(store);
        self.choose_propagation(store);
        if store.is_incremental() { self.import_assumptions(store) } else { Ok(()) }
    }

    /// Has the next decisions on the variables of `literals` make them true. Those that a proof has just
    /// added are passed over.
    pub(crate) fn prefer(&mut self, literals: &[Lit]) {
        let (known, saved) = (self.phases.saved.len(), &mut self.phases.saved);
        let literals = literals.iter().filter(|lit| lit.var().index() < known);
        literals.for_each(|lit| saved[lit.var()] = !lit.is_negative());
    }

    /// Leaves the store as simplification needs it: at the root, with all clauses watched.
    pub(crate) fn hand_over(&mut self, store: &mut Store) -> Result<(), Exit> {
        self.return_to_root(store)?;
        store.use_watches();
        Ok(())
    }

    /// Counting pays where the variables are few, and each decision implies many of them. Until the first
    /// reduction too little is known, and too little is at stake.
    fn choose_propagation(&self, store: &mut Store) {
        const MOST_DECISIONS_PER_CONFLICT: f64 = 5.0;
        let pays = store.variables() as u64 <= self.options.matrix_variables
            && self.averages().decisions.value() < MOST_DECISIONS_PER_CONFLICT
            && self.reductions.passed() > 0;
        if self.options.matrix && pays { store.use_matrix() } else { store.use_watches() }
    }

    /// Backtracks wholly, and lets go of every clause reference.
    pub(crate) fn return_to_root(&mut self, store: &mut Store) -> Result<(), Exit> {
        self.backtrack(store, Level::ROOT);
        self.recent.clear();
        store.propagate_root()
    }
}
