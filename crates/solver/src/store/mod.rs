//! The clause store: the arena, the watches, the trail and the proof, under one owner.
//!
//! No clause changes without a justification. Each method that adds or shortens a clause takes its
//! justification, a [`Because`], and writes the proof step itself, so no technique can forget the
//! proof and none knows its format. The store knows neither the search nor the simplifiers.
//!
//! Invariants:
//! - all clauses together, redundant ones included, are satisfiable if the input is;
//! - every model of the irredundant clauses and root units extends to a model of the input;
//! - a clause has at least two literals, on distinct variables. Units live on the trail.

mod arena;
mod changes;
mod clause_set;
mod collect;
mod copy;
mod count;
mod dsr;
mod edit;
mod extension;
mod external;
mod fork;
mod hints;
mod import;
mod invariants;
mod live;
mod load;
mod matrix;
mod memory;
mod names;
mod observed;
mod parities;
mod proof;
mod propagate;
mod rat;
mod share;
mod trail;
mod watch;
mod witness;

use std::io;

use crate::base::{Lists, Lit, Table, Value, Var};
use crate::{Control, Statistics};
use arena::Arena;
pub(crate) use arena::{ClauseRef, Cursor, Flag, Header};
pub(crate) use changes::Changes;
pub(crate) use clause_set::ClauseSet;
pub(crate) use edit::{Change, Kind};
use extension::Extension;
use external::External;
pub(crate) use fork::Wants;
pub(crate) use hints::Because;
use import::Imports;
pub(crate) use live::LiveClauses;
use matrix::Matrix;
use memory::Memory;
pub(crate) use names::Bookmark;
use names::Names;
use parities::Parities;
pub(crate) use parities::Row;
use proof::Proof;
pub(crate) use proof::Sink;
use share::Outbox;
pub(crate) use share::{SharedClause, SharedClauses};
pub(crate) use trail::{Reason, Trail};
use watch::Watch;
pub(crate) use witness::Witnesses;

/// Why the store is of no further use.
#[derive(Debug)]
pub(crate) enum Exit {
    /// The empty clause has been derived, and the proof ends with it.
    Unsatisfiable,
    /// The run was halted in the middle of a pass. That never happens in incremental use.
    Halted,
}

/// Why the store cannot go on.
#[derive(Debug)]
pub(crate) enum Fault {
    Proof(io::Error),
    TooLarge,
    Thread(io::Error),
    Propagator(String),
}

#[derive(Default)]
pub(crate) struct Store {
    arena: Arena,
    /// Where the clauses begin that a reduction may move.
    young: Cursor,
    watches: Lists<Watch>,
    /// The watches of one list that propagation has yet to look at.
    due: Vec<Watch>,
    /// If there is one, it stands in for the watches of most clauses.
    matrix: Option<Box<Matrix>>,
    /// Whether `watches` is kept. Simplifiers that use occurrence lists do without.
    watching: bool,
    /// Switches that exist to measure what they are worth.
    blocking_literals: bool,
    position_saving: bool,
    trail: Trail,
    /// For each variable, its [`Change`] bits and whether it has been removed.
    states: Table<Var, u8>,
    irredundant: usize,
    redundant: usize,
    /// Variables that were eliminated or substituted, and still have a number.
    removed: usize,
    /// Variables that are fixed at the root, and still have a number.
    fixed: usize,
    /// Whether some clause may hold a fixed or removed variable.
    stale: bool,
    names: Names,
    extension: Extension,
    proof: Proof,
    fault: Option<Fault>,
    imports: Imports,
    external: External,
    parities: Option<Box<Parities>>,
    /// Only a fork has one.
    outbox: Option<Outbox>,
    memory: Memory,
    pub(crate) control: Control,
    /// Work done, in estimated cache lines touched. All limits on effort count these.
    pub(crate) ticks: u64,
    pub(crate) statistics: Statistics,
}

impl Store {
    /// How many variables have a number, fixed and removed ones included.
    #[inline]
    pub(crate) fn variables(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + Clone + use<> {
        self.states.keys()
    }

    pub(crate) fn lits(&self) -> impl Iterator<Item = Lit> + use<> {
        self.vars().flat_map(Var::literals)
    }

    /// How many variables are neither fixed nor removed.
    pub(crate) fn active_variables(&self) -> usize {
        self.variables() - self.fixed - self.removed
    }

    pub(crate) fn irredundant_clauses(&self) -> usize {
        self.irredundant
    }

    pub(crate) fn redundant_clauses(&self) -> usize {
        self.redundant
    }

    #[inline]
    pub(crate) fn trail(&self) -> &Trail {
        &self.trail
    }

    #[inline]
    pub(crate) fn value(&self, lit: Lit) -> Value {
        self.trail.value(lit)
    }

    #[inline]
    pub(crate) fn header(&self, clause: ClauseRef) -> &Header {
        &self.arena[clause]
    }

    /// The parts of a header that only guide heuristics can be set through this.
    #[inline]
    pub(crate) fn header_mut(&mut self, clause: ClauseRef) -> &mut Header {
        &mut self.arena[clause]
    }

    #[inline]
    pub(crate) fn literals(&self, clause: ClauseRef) -> &[Lit] {
        self.arena.literals(clause)
    }

    #[inline]
    pub(crate) fn is_garbage(&self, clause: ClauseRef) -> bool {
        self.arena[clause].is(Flag::Garbage)
    }

    #[inline]
    pub(crate) fn is_redundant(&self, clause: ClauseRef) -> bool {
        self.arena[clause].is(Flag::Redundant)
    }

    /// The false literals that made a reason imply its true one.
    #[inline]
    pub(crate) fn antecedents<'a>(&'a self, reason: &'a Reason) -> &'a [Lit] {
        match reason.binary_antecedent() {
            Some(lit) => std::slice::from_ref(lit),
            None => &self.literals(reason.clause())[1..],
        }
    }

    pub(crate) fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        let mut cursor = Cursor::default();
        std::iter::from_fn(move || self.arena.advance(&mut cursor))
    }

    pub(crate) fn irredundant(&self) -> impl Iterator<Item = ClauseRef> {
        self.clauses().filter(|&clause| !self.is_redundant(clause))
    }

    /// The next clause, for a walk that edits as it goes.
    #[inline]
    pub(crate) fn advance(&self, cursor: &mut Cursor) -> Option<ClauseRef> {
        self.arena.advance(cursor)
    }

    /// A cursor before every clause that a reduction may forget.
    pub(crate) fn young_clauses(&self) -> Cursor {
        self.young
    }

    /// The ticks that were not spent on simplification.
    #[inline]
    pub(crate) fn search_ticks(&self) -> u64 {
        self.ticks - self.statistics.simplify_ticks
    }

    /// Whether the call must end, at the caller's request or after a fault.
    #[inline]
    pub(crate) fn is_halted(&self) -> bool {
        self.control.wants_stop(self.ticks, &self.statistics) || self.fault.is_some()
    }

    /// Whether the call has found no room to start in.
    pub(crate) fn has_given_up(&self) -> bool {
        self.control.is_out_of_memory() || self.fault.is_some()
    }

    /// As `is_halted`, for a store whose ticks stand still.
    pub(crate) fn is_halted_now(&self) -> bool {
        self.control.poll(self.ticks, self.statistics.propagations) || self.is_halted()
    }

    /// Whether the work at hand should end now, with the call or to let the search free memory.
    #[inline]
    pub(crate) fn must_stop(&self) -> bool {
        self.is_halted() || self.is_short_of_memory()
    }

    /// As `must_stop`, for a long loop of cheap steps. It looks only at every so many.
    #[inline]
    pub(crate) fn must_stop_at(&self, step: usize) -> bool {
        is_look_due(step) && self.must_stop()
    }

    /// Lets the stop flag end a pass over the whole store, which is then of no further use. An
    /// incremental store has to serve the next call, so it completes its passes.
    #[inline]
    pub(crate) fn checkpoint(&self, step: usize) -> Result<(), Exit> {
        let halts = is_look_due(step) && !self.is_incremental() && self.control.is_flagged();
        if halts { Err(Exit::Halted) } else { Ok(()) }
    }

    pub(crate) fn into_control(self) -> Control {
        self.control
    }
}

#[inline]
fn is_look_due(step: usize) -> bool {
    step % 1024 == 1023
}
