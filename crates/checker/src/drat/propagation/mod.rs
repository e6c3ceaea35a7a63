//! Core-first unit propagation over the clauses that are live at one time of a proof.
//!
//! A [`Propagator`] starts at the end of the proof and only goes back. Core clauses, those that the
//! refutation is known to need, have watch lists of their own, and the others are asked only when
//! the core has nothing more to say. That keeps the core small, and the hot lists short.
//! The idea is from Heule, Hunt and Wetzler, "Trimming while Checking Clausal Proofs" (2013), and
//! the separate lists are from Lammich's gratgen.
//!
//! A copy of a clause, which its owner may reorder, makes for the fastest watches. Among many workers
//! that would take too much memory. So if there are [`SharedClauses`], a propagator copies only core clauses,
//! and of the shared ones only those that it has used.
//!
//! Nothing is unwatched: a clause is dead once the time has gone back to its index, and its watches
//! go when they are met or collected. Invariant: if a root unit falsifies a watched literal, earlier
//! root units falsify all unwatched ones. So withdrawing the latest root unit needs no repair.

mod analyze;
mod arena;
mod nearby;
mod propagate;
mod rewind;
mod shared;
mod trail;
mod watches;

use self::analyze::Analysis;
use self::arena::Arena;
pub(crate) use self::shared::SharedClauses;
pub(crate) use self::trail::Reason;
use self::trail::Trail;
use self::watches::{Place, Watches};
use crate::drat::bits::ClauseSet;
use crate::drat::code::Code;
use crate::drat::proof::{ClauseIndex, Proof};
use crate::monitor::Monitor;

/// A point to backtrack to.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The length of the trail, all of which the core has propagated.
    trail: usize,
    /// How much of it the other clauses have.
    rest_head: usize,
}

pub(crate) struct Propagator<'a> {
    proof: &'a Proof,
    shared: Option<&'a SharedClauses>,
    monitor: Monitor<'a>,
    /// The watches, clauses and literals visited so far.
    pub(crate) ticks: u64,
    /// Those of them that went into giving clauses their first watches.
    pub(crate) upkeep: u64,
    /// The time of the root units.
    now: ClauseIndex,
    /// The time of the watches, which catch up only when they are needed.
    watched_at: ClauseIndex,
    /// How many of the proof's changes to the root units have not been undone.
    changes: usize,
    /// How many of its deletions have not.
    deletions: usize,
    /// Literals made false by root units that came back since the watches last caught up.
    restored: Vec<Code>,

    core: ClauseSet,
    /// The core clauses that are not shared, and some dead ones.
    core_clauses: Vec<ClauseIndex>,
    arena: Arena,
    core_watches: Watches,
    rest_watches: Watches,
    /// The size of all clauses watched since the last collection or kept by it, in arena words.
    stored: usize,
    /// The part of that which is dead.
    garbage: usize,
    collections: u64,

    trail: Trail,
    levels: Vec<Level>,
    /// How much of the trail the core has propagated.
    core_head: usize,
    /// How much of it the other clauses have.
    rest_head: usize,
    /// How many watches of the literal at `rest_head` are still to be visited, if some have been.
    rest_left: Option<usize>,
    /// How many of its shared clauses have been.
    shared_done: usize,
    analysis: Analysis,
}

impl<'a> Propagator<'a> {
    /// A propagator at the end of `proof`, at which these clauses are `needed`.
    pub(crate) fn new(
        (proof, shared): (&'a Proof, Option<&'a SharedClauses>),
        needed: impl Iterator<Item = ClauseIndex>,
        monitor: Monitor<'a>,
    ) -> Propagator<'a> {
        let mut core = ClauseSet::new(proof.end());
        for clause in needed.filter(|&it| !shared.is_some_and(|shared| shared.contains(it))) {
            core.insert(clause);
        }
        let mut trail = Trail::new(proof.codes);
        proof.units.iter().for_each(|&(literal, unit)| trail.set_root_unit(literal, unit));
        Propagator {
            proof,
            shared,
            monitor,
            ticks: 0,
            upkeep: 0,
            now: proof.end(),
            watched_at: ClauseIndex::NEVER,
            changes: proof.changes.len(),
            deletions: proof.deletions().len(),
            restored: Vec::new(),
            core,
            core_clauses: Vec::new(),
            arena: Arena::default(),
            core_watches: Watches::new(proof.codes),
            rest_watches: Watches::new(proof.codes),
            stored: 0,
            garbage: 0,
            collections: 0,
            trail,
            levels: Vec::new(),
            core_head: 0,
            rest_head: 0,
            rest_left: None,
            shared_done: 0,
            analysis: Analysis::new(proof.codes),
        }
    }

    /// Whether `clause` is propagated without watches of its own.
    #[inline]
    pub(crate) fn is_shared(&self, clause: ClauseIndex) -> bool {
        self.shared.is_some_and(|shared| shared.contains(clause))
    }

    /// The core clauses that are not shared, among dead ones, and the number of times the list has changed
    /// other than by growing.
    pub(crate) fn core_clauses(&self) -> (&[ClauseIndex], u64) {
        (&self.core_clauses, self.collections)
    }

    /// The true literals that are not root units, in the order assigned.
    pub(crate) fn trail(&self) -> &[Code] {
        self.trail.literals()
    }

    pub(crate) fn is_true(&self, literal: Code) -> bool {
        self.trail.is_true(literal)
    }

    /// The clause that `reason` stands for.
    pub(crate) fn clause_of(&self, reason: Reason) -> ClauseIndex {
        match reason.clause.place() {
            Place::Arena(copy) => self.arena.get(copy).0,
            Place::Proof(clause) => clause,
        }
    }

    /// The clause that has given the variable of `literal` its value; none if that was assumed.
    pub(crate) fn reason_of(&self, literal: Code) -> ClauseIndex {
        self.clause_of(self.trail.reason(literal))
    }

    /// The number of levels.
    pub(crate) fn level(&self) -> usize {
        self.levels.len()
    }

    /// Opens a level in which `literals` are false. Returns a conflict if one of them is true.
    pub(crate) fn assume_false(&mut self, literals: &[Code]) -> Option<Reason> {
        debug_assert!(self.core_head == self.trail.literals().len() && self.rest_left.is_none());
        self.levels.push(Level { trail: self.core_head, rest_head: self.rest_head });
        for &literal in literals {
            if self.trail.is_true(literal) {
                return Some(self.trail.reason(literal));
            }
            if !self.trail.is_false(literal) {
                self.trail.assign(!literal, Reason::NONE);
            }
        }
        None
    }

    /// Keeps no more than the first `level` levels.
    pub(crate) fn backtrack(&mut self, level: usize) {
        if let Some(&Level { trail, rest_head }) = self.levels.get(level) {
            self.levels.truncate(level);
            self.trail.truncate(trail);
            (self.core_head, self.rest_head, self.rest_left) = (trail, rest_head, None);
            self.shared_done = 0;
        }
    }
}
