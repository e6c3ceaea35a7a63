//! Simplification, before and during search: one technique to a file, and here their order.
//!
//! Techniques come in two rounds. *Probing* keeps the formula's models and works on the watches.
//! *Elimination* keeps only satisfiability and works on occurrence lists. Each technique has an
//! [`Account`] of the ticks that it may spend, which grows as the search goes on. The two rounds, the
//! order within them and most default shares follow Kissat (Biere, Faller, Fazekas, Fleury, Froleyks and
//! Pollitt, "CaDiCaL, Gimsatul, IsaSAT and Kissat Entering the SAT Competition 2024").

mod account;
mod backbone;
mod block;
mod congruence;
mod constraints;
mod counting;
mod deduplicate;
mod dominator;
mod eliminate;
mod factor;
mod gates;
mod gauss;
mod meter;
mod occurrences;
mod open_clauses;
mod parity;
mod probe;
mod proof_builder;
mod substitute;
mod subsume;
mod summation;
mod sweep;
mod symmetry;
mod transitive;
mod vivify;
mod walk;

use crate::base::{Growth, Interval, Lit, Random, Table, Var};
use crate::search::Tiers;
use crate::store::{Exit, Store};
use crate::{Options, RuleSet};
use account::{Account, Budget, Footprint, Yield};
use backbone::Backbone;
use eliminate::Eliminator;
use probe::Prober;
use sweep::Sweeper;
use transitive::Transitive;

/// Some techniques are worth most when they get through the whole formula at once. They start as if
/// the search had already taken this many ticks for each clause of the input.
const THOROUGH: u64 = 500;

/// Refutes the formula by parity or counting, or suggests literals that meet their constraints. The
/// store must be watching, at the root. Afterwards it is if no variables were added.
pub(crate) fn solve_constraints(
    store: &mut Store,
    options: &Options,
    rules: RuleSet,
) -> Result<Vec<Lit>, Exit> {
    let (mut options, mut bytes) = (options.clone(), 0);
    for (is_on, footprint) in
        [(&mut options.gauss, Footprint::GAUSS), (&mut options.counting, Footprint::COUNTING)]
    {
        *is_on = *is_on && !store.must_stop() && footprint.run(store, |_| ()).is_some();
        bytes = bytes.max(if *is_on { footprint.bytes(store) } else { 0 });
    }
    let solve = |store: &mut Store| constraints::solve_constraints(store, &options, rules);
    store.with_memory(bytes, solve).unwrap_or(Ok(Vec::new()))
}

/// Whether symmetries may be broken, and a first look shows that it is worth trying.
pub(crate) fn looks_symmetric(store: &mut Store, options: &Options, rules: RuleSet) -> bool {
    let look = |store: &mut Store| symmetry::looks_symmetric(store, options, rules);
    !store.must_stop() && Footprint::SYMMETRY_SCREEN.run(store, look) == Some(true)
}

/// The formula must [look symmetric](looks_symmetric), and the store be watching, at the root.
pub(crate) fn break_symmetries(
    store: &mut Store,
    options: &Options,
    rules: RuleSet,
) -> Result<(), Exit> {
    let run = |store: &mut Store| symmetry::break_symmetries(store, options, rules);
    if store.must_stop() { Ok(()) } else { Footprint::SYMMETRY.run(store, run).unwrap_or(Ok(())) }
}

pub(crate) struct Simplifier {
    options: Options,
    /// The size of the input. The first round of each kind waits until the search has cost about as
    /// much as the round will, so simplification at most doubles the cost of an easy formula.
    clauses: u64,
    /// The size at which the input was last found to have doubled.
    doubled: u64,
    /// The rules, and the variables at a first look that found no symmetry, while a second is to come.
    second_look: Option<(RuleSet, usize)>,
    probings: Interval,
    eliminations: Interval,
    /// The search ticks at the start of the current round.
    searched: u64,
    random: Random,
    backbone: (Account, Backbone),
    block: Account,
    congruence: Account,
    eliminate: (Account, Eliminator),
    factor: Account,
    gauss: Account,
    probe: (Account, Prober),
    subsume: Account,
    sweep: (Account, Sweeper),
    sweep_circuits: Account,
    transitive: (Account, Transitive),
    vivify: Account,
    vivify_irredundant: Account,
    walk: Account,
}

impl Simplifier {
    pub(crate) fn new(store: &Store, options: &Options, rules: RuleSet) -> Simplifier {
        let o = options;
        let clauses = store.irredundant_clauses() as u64;
        let advance = 1000 * o.least_effort;
        let account =
            |enabled, effort, footprint| Account::new(enabled, effort, advance, footprint);
        let thorough = |enabled, effort, footprint| {
            Account::new(enabled, effort, advance + THOROUGH * clauses, footprint)
        };
        let interval = |first, power| {
            Interval::new(o.simplify, first, Growth::LogLinear { power }).already_over()
        };
        Simplifier {
            options: options.clone(),
            clauses,
            doubled: 0,
            second_look: None,
            probings: interval(o.probe_interval, 3),
            eliminations: interval(o.eliminate_interval, 2),
            searched: 0,
            random: Random::new(o.seed),
            backbone: (
                account(o.backbone, o.backbone_effort, Footprint::BACKBONE),
                Backbone::default(),
            ),
            block: account(o.block, o.block_effort, Footprint::OCCURRENCES),
            congruence: thorough(o.congruence, o.congruence_effort, Footprint::CONGRUENCE),
            eliminate: (
                thorough(o.eliminate, o.eliminate_effort, Footprint::OCCURRENCES),
                Eliminator::default(),
            ),
            factor: account(
                o.factor && rules != RuleSet::Rup,
                o.factor_effort,
                Footprint::OCCURRENCES,
            ),
            gauss: account(o.gauss && rules != RuleSet::Rup, o.gauss_effort, Footprint::GAUSS),
            probe: (account(o.probe, o.probe_effort, Footprint::BACKBONE), Prober::default()),
            subsume: thorough(o.subsume, o.subsume_effort, Footprint::SUBSUMPTION),
            sweep: (account(o.sweep, o.sweep_effort, Footprint::OCCURRENCES), Sweeper::default()),
            sweep_circuits: thorough(o.sweep_circuits, o.sweep_circuits_effort, Footprint::NETLIST),
            transitive: (
                account(o.transitive, o.transitive_effort, Footprint::TRANSITIVE),
                Transitive::default(),
            ),
            vivify: account(o.vivify, o.vivify_effort, Footprint::VIVIFICATION),
            vivify_irredundant: account(
                o.vivify_irredundant,
                o.vivify_irredundant_effort,
                Footprint::VIVIFICATION,
            ),
            walk: account(o.walk, o.walk_effort, Footprint::WALK),
        }
    }

    /// Takes over from a simplifier that has had its first rounds.
    pub(crate) fn after_first_rounds(mut self, elimination_bound: usize) -> Simplifier {
        self.probings.start_over(0);
        self.eliminations.start_over(0);
        self.eliminate.1 = Eliminator::with_bound(elimination_bound);
        self
    }

    /// Has the first round of probing look for symmetries, if merging equivalent literals takes away a
    /// tenth of the variables. Copies of a signal hide a symmetry, and later techniques destroy it.
    pub(crate) fn look_again_for_symmetries(&mut self, store: &Store, rules: RuleSet) {
        self.second_look = Some((rules, store.active_variables()));
    }

    pub(crate) fn has_had_first_rounds(&self) -> bool {
        !self.options.simplify || self.eliminations.passed() > 0
    }

    pub(crate) fn elimination_bound(&self) -> usize {
        self.eliminate.1.bound()
    }

    /// Takes note that the input has grown by `clauses`.
    pub(crate) fn note_input(&mut self, clauses: u64) {
        self.clauses += clauses;
        for account in [&mut self.congruence, &mut self.eliminate.0, &mut self.subsume] {
            account.advance(THOROUGH * clauses);
        }
    }

    /// Whether the input has doubled since this last said so.
    pub(crate) fn has_input_doubled(&mut self) -> bool {
        let has_doubled = self.clauses > 0 && self.clauses >= 2 * self.doubled;
        if has_doubled {
            self.doubled = self.clauses;
        }
        has_doubled
    }

    #[inline]
    pub(crate) fn should_probe(&self, store: &Store) -> bool {
        self.probings.is_over(store.statistics.conflicts)
            && store.search_ticks() >= self.options.probe_delay * self.clauses
    }

    #[inline]
    pub(crate) fn should_eliminate(&self, store: &Store) -> bool {
        self.eliminations.is_over(store.statistics.conflicts)
            && store.search_ticks() >= self.options.eliminate_delay * self.clauses
    }

    /// Ends early if the formula has come to [look symmetric](looks_symmetric), and returns the rules
    /// under which it does.
    pub(crate) fn probe(
        &mut self,
        store: &mut Store,
        tiers: Tiers,
    ) -> Result<Option<RuleSet>, Exit> {
        self.probings.start_next(store.statistics.conflicts);
        self.round(store, |this, store| {
            let (options, searched) = (&this.options.clone(), this.searched);
            this.congruence.spend(store, searched, congruence::run)?;
            this.substitute(store)?;
            if let Some((rules, variables)) = this.second_look.take()
                && 10 * store.active_variables() <= 9 * variables
            {
                store.resume_watching()?;
                if looks_symmetric(store, options, rules) {
                    return Ok(Some(rules));
                }
            }
            let sweep =
                |store: &mut Store, budget| sweep::circuit::run(store, &mut this.random, budget);
            // Elimination leaves few gates.
            if this.eliminations.passed() == 0
                && this.sweep_circuits.spend(store, searched, sweep)?
            {
                this.substitute(store)?;
            }
            if this.gauss.spend(store, searched, gauss::run)? {
                this.substitute(store)?;
            }
            let (account, backbone) = &mut this.backbone;
            account.spend(store, searched, |store, budget| backbone.run(store, budget))?;
            this.vivify
                .spend(store, searched, |store, budget| vivify::learned(store, tiers, budget))?;
            this.vivify_irredundant.spend(store, searched, vivify::irredundant)?;
            let (account, prober) = &mut this.probe;
            let probed =
                account.spend(store, searched, |store, budget| prober.run(store, budget))?;
            let ((account, sweeper), random) = (&mut this.sweep, &mut this.random);
            let swept = store.statistics.swept_equivalences;
            account.spend(store, searched, |store, budget| {
                sweeper.run(store, options, random, budget)
            })?;
            if probed || store.statistics.swept_equivalences > swept {
                this.substitute(store)?;
            }
            let (account, transitive) = &mut this.transitive;
            account.spend(store, searched, |store, budget| transitive.run(store, budget))?;
            // A decision on a fresh variable would override the caller's phases.
            if store.is_incremental() && store.has_forced_phases() {
                return Ok(None);
            }
            let (bound, has_copies) = (this.eliminate.1.bound(), this.eliminations.passed() == 0);
            this.factor.spend(store, searched, |store, budget| {
                // Among copies, factoring would spend its budget on telling them apart.
                if has_copies && options.deduplicate {
                    deduplicate::run(store)?;
                }
                factor::run(store, bound, budget)
            })?;
            Ok(None)
        })
    }

    /// Follows a round of probing that has ended early. That round is then due again.
    pub(crate) fn break_symmetries(
        &mut self,
        store: &mut Store,
        rules: RuleSet,
    ) -> Result<(), Exit> {
        let cuts = store.statistics.symmetry_cuts;
        self.probings.take_back();
        let outcome = break_symmetries(store, &self.options, rules);
        store.statistics.late_symmetry_cuts += store.statistics.symmetry_cuts - cuts;
        outcome
    }

    pub(crate) fn eliminate(&mut self, store: &mut Store) -> Result<(), Exit> {
        self.eliminations.start_next(store.statistics.conflicts);
        self.round(store, |this, store| {
            let (options, searched) = (&this.options, this.searched);
            if options.deduplicate && !store.must_stop() {
                Footprint::DEDUPLICATION.run(store, deduplicate::run).transpose()?;
            }
            for _ in 0..2 {
                this.subsume.spend(store, searched, subsume::run)?;
                let (account, eliminator) = &mut this.eliminate;
                let run = |store: &mut Store, budget| eliminator.run(store, options, budget);
                if !account.spend(store, searched, run)? {
                    break;
                }
            }
            this.eliminate.1.end_round(store, options);
            this.block.spend(store, searched, block::run)?;
            store.end_elimination_round();
            Ok(())
        })
    }

    /// Improves `phases` by local search.
    pub(crate) fn walk(&mut self, store: &mut Store, phases: &mut Table<Var, bool>) {
        let walked = self.round(store, |Simplifier { walk, random, searched, .. }, store| {
            walk.spend(store, *searched, |store, budget| {
                walk::run(store, phases, random, budget);
                // What a walk is worth shows only later, so it never backs off.
                Ok(true)
            })
        });
        debug_assert!(walked.is_ok());
    }

    fn substitute(&mut self, store: &mut Store) -> Result<(), Exit> {
        if self.options.substitute && !store.must_stop() {
            Footprint::SUBSTITUTION.run(store, substitute::run).transpose()?;
        }
        Ok(())
    }

    /// Books the ticks of `techniques` to simplification.
    fn round<T>(
        &mut self,
        store: &mut Store,
        techniques: impl FnOnce(&mut Self, &mut Store) -> T,
    ) -> T {
        self.searched = store.search_ticks();
        let result = techniques(self, store);
        store.statistics.simplify_ticks = store.ticks - self.searched;
        result
    }
}
