//! What a run reports about itself.

macro_rules! statistics {
    ($(#[doc = $help:literal] $name:ident,)*) => {
        /// Counts of what the solver has done.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Statistics {
            $(#[doc = $help] pub $name: u64,)*
        }

        impl Statistics {
            /// Each count with its name.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name),)*].into_iter()
            }

            pub(crate) fn add(&mut self, other: &Statistics) {
                $(self.$name += other.$name;)*
            }
        }
    };
}

statistics! {
    /// Conflicts in search.
    conflicts,
    /// Decisions in search.
    decisions,
    /// Of those, decisions on a random variable.
    random_decisions,
    /// Literals propagated, in search or elsewhere.
    propagations,
    /// Literals implied by a clause in the incidence matrix.
    counted_literals,
    /// Work in search, in estimated cache lines touched.
    search_ticks,
    /// Work in simplification, in the same unit.
    simplify_ticks,
    /// Variables fixed at the root.
    fixed,
    /// Clauses learned.
    learned,
    /// Literals in them.
    learned_literals,
    /// Conflicts that were analyzed with sets of bits.
    bitwise_analyses,
    /// Literals that minimization removed from learned clauses.
    minimized,
    /// Literals that shrinking removed from learned clauses.
    shrunken,
    /// Reasons strengthened during analysis.
    strengthened_on_the_fly,
    /// Learned clauses subsumed by one of the next few.
    eagerly_subsumed,
    /// Conflicts after which the reason side was bumped.
    reason_bumps,
    /// Backjumps replaced by a step of one level.
    chronological_backtracks,
    /// Restarts.
    restarts,
    /// Restarts that kept some decisions.
    reused_trails,
    /// Reductions.
    reductions,
    /// Learned clauses that were forgotten.
    forgotten,
    /// Resets of the phases.
    rephasings,
    /// Changes between focused and stable mode.
    mode_switches,
    /// Stable phases that got fewer ticks for their high glue.
    stable_cuts,
    /// Focused phases in which the search was dense.
    dense_phases,
    /// Cubes that were split by look-ahead.
    splits,
    /// Cubes that were refuted.
    refuted_cubes,
    /// Trees of cubes that were given up as too large.
    abandoned_trees,
    /// Models found by a fixed assignment.
    lucky,
    /// Times that the variables were renumbered.
    renumberings,
    /// Duplicate binary clauses removed.
    deduplicated,
    /// Clauses removed by subsumption.
    subsumed,
    /// Clauses shortened by self-subsuming resolution.
    strengthened,
    /// Binary clauses removed by transitive reduction.
    transitive,
    /// Variables eliminated.
    eliminated,
    /// Of those, variables defined by an equivalence.
    equivalence_gates,
    /// Of those, variables defined by an AND.
    and_gates,
    /// Of those, variables defined by an XOR.
    xor_gates,
    /// Of those, variables defined by an if-then-else.
    ite_gates,
    /// Blocked clauses removed.
    blocked,
    /// Units found by probing.
    failed_literals,
    /// Hyper-binary resolvents added.
    hyper_binaries,
    /// Units found in the binary implication graph.
    backbones,
    /// Variables replaced by an equivalent literal.
    substituted,
    /// Clauses that vivification tried.
    vivify_checks,
    /// Learned clauses that it shortened or removed.
    vivified,
    /// Irredundant clauses that it shortened or removed.
    vivified_irredundant,
    /// Equivalences found by congruence closure.
    congruent,
    /// Units found by sweeping.
    swept_units,
    /// Equivalences found by sweeping.
    swept_equivalences,
    /// Gates that the sweeping of a circuit has fixed or merged.
    swept_gates,
    /// Neighbourhoods swept.
    neighbourhoods,
    /// Calls to the embedded solver.
    sweep_calls,
    /// Variables added by factoring.
    factored,
    /// Contradictions, units and equivalences found by Gaussian elimination.
    parity_sums,
    /// Of those, units and equivalences through many XORs, found before the search.
    deep_parity_sums,
    /// Variables that only XORs held, and that Gaussian elimination took out.
    projected,
    /// Literals that Gauss-Jordan propagation has implied.
    parity_literals,
    /// Clauses that it has given as reasons or conflicts.
    parity_clauses,
    /// Times that an XOR was recognized among AND gates.
    xors_of_and_gates,
    /// Cardinality constraints recovered from several clauses.
    cardinalities,
    /// Of those, the ones read off an encoding with auxiliary variables, such as a totalizer.
    encoded_cardinalities,
    /// Of those, the ones that were proved for a shortage.
    proved_encodings,
    /// Sets of them found to ask for more true literals than there can be.
    shortages,
    /// Sums of them found to have the wrong remainder.
    wrong_remainders,
    /// Of those two, the ones whose proof was given up.
    abandoned_sums,
    /// Solutions of parity or cardinality constraints handed to the search.
    suggestions,
    /// Symmetries found in the formula's graph.
    symmetries,
    /// Of those, swaps of rows or columns that took no search.
    direct_swaps,
    /// Symmetries put together from known swaps of rows or columns.
    interchanges,
    /// Binary clauses added to break symmetries.
    symmetry_cuts,
    /// Literals fixed to break symmetries.
    symmetry_units,
    /// Interchangeable rows put in order.
    sorted_rows,
    /// Cuts by symmetries that showed only once equivalent literals were merged.
    late_symmetry_cuts,
    /// Auxiliary variables eliminated to uncover symmetries.
    unfolded,
    /// Pure literals fixed between two rounds of symmetry breaking.
    pure_literals,
    /// Flips in local search.
    flips,
    /// Weakened clauses that a later call restored.
    restored,
    /// Decision levels that a call took over from the one before.
    reused_levels,
    /// Clauses and reasons that were taken on a propagator's word.
    propagator_clauses,
    /// Literals that it implied, of which only some needed a reason.
    propagator_literals,
    /// Models that it rejected.
    rejected_models,
    /// Times that learned clauses were forgotten to stay within the memory limit.
    memory_reductions,
    /// Times that a technique was skipped or cut short to stay within the memory limit.
    skipped_techniques,
    /// Searches that ran at once, if more threads than one were asked for and the run got that far.
    searches,
    /// Searches that were asked for, and left out to stay within the memory limit.
    searches_without_memory,
    /// Ticks on the longest path through a parallel run, which its time follows if each search has a core.
    longest_path_ticks,
    /// Clauses that a search offered to the others.
    exported,
    /// Clauses that a search took from another.
    imported,
    /// Cubes in which a search has taken its side of another's split.
    shared_splits,
}

/// The state of the search just after some event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// `*` loaded, `-` reduced, `m` switched mode, `r` rephased, `p` probed, `e` eliminated.
    pub event: char,
    /// Whether the search is in stable mode, not in focused.
    pub stable: bool,
    /// Conflicts so far.
    pub conflicts: u64,
    /// Restarts so far.
    pub restarts: u64,
    /// Variables that are neither fixed nor removed.
    pub variables: u64,
    /// Irredundant clauses.
    pub irredundant: u64,
    /// Learned clauses that are kept.
    pub learned: u64,
    /// The moving average of learned clauses' glue.
    pub glue: f64,
    /// The moving average of the level of conflicts.
    pub level: f64,
}
