//! The memory limit.
//!
//! The solver never asks the allocator how much it holds, so runs repeat exactly. It works out its
//! *demand* from the sizes of its tables: what they hold, and what they may take before the next look.
//!
//! | part | counted as |
//! | --- | --- |
//! | the tables by variable, the search's too | a fixed size for each, with room to grow |
//! | the arena | its capacity, the collector's copy of young clauses, and some growth |
//! | the watches | what they hold and their next chunk, or what they will grow to |
//! | the matrix | the most that its columns can take |
//! | the extension stack | its capacity after it has grown once more |
//! | a technique at work | what it has claimed |
//!
//! Once the demand passes the limit, the store is *short of memory*. Work then stops until the search
//! has forgotten learned clauses, or the call gives up.

use std::cell::Cell;

use super::{ClauseRef, Cursor, Store, Trail};
use crate::Control;

/// For the tables whose size does not follow the formula's.
const BASE: usize = 64 << 10;
/// The tables of store and search take about 105 bytes. The rest is for growth, and for analysis.
const PER_VARIABLE: usize = 184;
/// For the antecedents that analysis keeps while the trail is short.
const PER_SHORT_TRAIL_LITERAL: usize = Trail::SHORT / 8 * 5 / 4;
/// For the names and the model, which remain after a variable has been removed...
const PER_ORIGIN: usize = 16;
/// ...and more for finding hints, and for finding a caller's variable and its weakened clauses.
const PER_HINTED_ORIGIN: usize = 48;
const PER_INCREMENTAL_ORIGIN: usize = 96;
/// A clause's two watches take 20 bytes in a fresh layout, and more once lists have grown.
const WATCHES_PER_CLAUSE: usize = 32;
const FRESH_WATCHES_PER_CLAUSE: usize = 20;
/// For the candidates of a reduction.
const PER_REDUNDANT_CLAUSE: usize = 32;
/// For counting the forks that hold a clause.
const PER_MERGED_CLAUSE: usize = 40;
/// What a fork of even a tiny formula takes, for each tick of a period: its thread and first learned
/// clauses, and with a proof the steps that it has not yet posted.
const PER_TICK: usize = 4;
const PER_UNHINTED_TICK: usize = 5;
const PER_HINTED_TICK: usize = 6;
/// The steps that have been posted, and not yet merged, may take this fraction of the limit.
const BACKLOG: usize = 8;
/// The arena grows by at most this fraction of the limit at once. The demand has room for three such
/// steps: the arena's spare capacity, its next step, and the spare capacity of the collector's copy.
const STEPS: usize = 64;
/// With less than this fraction of the limit left for learned clauses, a search is of no use.
const LEAST_ROOM: usize = 32;
const WORD: usize = size_of::<u32>();

#[derive(Default)]
pub(super) struct Memory {
    /// The working memory of the technique that is running.
    claimed: usize,
    /// For the inputs that are kept outside the arena.
    pub(super) unstored: usize,
    /// It stays set until the work at hand has ended, even if that frees some memory on its way out.
    is_short: Cell<bool>,
}

impl Store {
    /// Whether the demand has passed the limit.
    #[inline]
    pub(crate) fn is_short_of_memory(&self) -> bool {
        self.control.memory_limit().is_some() && self.note_shortage()
    }

    #[inline(never)]
    fn note_shortage(&self) -> bool {
        self.memory.is_short.set(self.memory.is_short.get() || !self.has_memory_for(0));
        self.memory.is_short.get()
    }

    /// Whether that many bytes more are within the limit.
    #[inline]
    pub(crate) fn has_memory_for(&self, bytes: usize) -> bool {
        self.control.memory_limit().is_none_or(|limit| self.demand(limit) + bytes <= limit)
    }

    /// Asks for more memory until what must fit `fits`. Returns false if that has ended the call.
    pub(crate) fn insist_on(&self, fits: impl Fn(&Store) -> bool) -> bool {
        while !fits(self) {
            if !self.control.ask_for_memory() {
                return false;
            }
        }
        self.memory.is_short.set(false);
        true
    }

    /// Runs `work`, if its working memory of that many bytes fits.
    pub(crate) fn with_memory<T>(
        &mut self,
        bytes: usize,
        work: impl FnOnce(&mut Store) -> T,
    ) -> Option<T> {
        if !self.has_memory_for(bytes) {
            self.statistics.skipped_techniques += 1;
            return None;
        }
        self.memory.claimed += bytes;
        let result = work(self);
        self.memory.claimed -= bytes;
        // A shortage has spent its budget, so the work was cut short.
        self.statistics.skipped_techniques += u64::from(self.memory.is_short.replace(false));
        Some(result)
    }

    /// No fewer than the literals of all clauses, found without a pass over them.
    pub(crate) fn most_literals(&self) -> usize {
        let headers = self.arena.words_for(self.irredundant + self.redundant, 0);
        self.arena.words_after(Cursor::default()) - headers
    }

    /// Has the arena follow the limit, which the caller may have changed.
    #[inline]
    pub(crate) fn adapt_to_memory_limit(&mut self) {
        self.adapt_arena_step();
        self.arena.shrink();
        self.memory.is_short.set(false);
    }

    fn adapt_arena_step(&mut self) {
        let limit = self.control.memory_limit();
        self.arena.step = limit.map_or(usize::MAX, |limit| (limit / STEPS / WORD).max(1));
    }

    /// Whether an empty store can take a formula of that size, beside `scratch` bytes for loading it.
    pub(super) fn can_load(
        &self,
        variables: usize,
        clauses: usize,
        words: usize,
        scratch: usize,
    ) -> bool {
        // Loading is over before the watches and the search take their share.
        let later = WATCHES_PER_CLAUSE * clauses + PER_VARIABLE / 2 * variables;
        let by_variable = (PER_VARIABLE / 2 + self.per_origin()) * variables;
        let spare = WORD * self.arena.step.min(words / 2);
        self.has_memory_for(WORD * words + spare + by_variable + later.max(scratch))
    }

    /// How many forks fit, each with room to grow by half, and for the work of a `period` of ticks.
    pub(crate) fn room_for_forks(&self, period: u64) -> usize {
        let Some(limit) = self.control.memory_limit() else { return usize::MAX };
        let each = self.demand(0) - self.extension.bytes();
        let per_tick = match self.proof_wants() {
            Some(wants) if wants.hints => PER_HINTED_TICK,
            Some(_) => PER_UNHINTED_TICK,
            None => PER_TICK,
        };
        let work = per_tick * period as usize;
        limit.saturating_sub(self.kept_beside_forks()) / (each + each / 2 + work)
    }

    /// The bytes that the steps of all forks may take while they wait to be merged, if there is a limit.
    pub(crate) fn room_for_backlog(&self) -> Option<usize> {
        self.control.memory_limit().filter(|_| self.proof.is_written()).map(|limit| limit / BACKLOG)
    }

    pub(crate) fn control_of_fork(&self, forks: usize) -> Control {
        self.control.of_fork(forks, &self.statistics, self.kept_beside_forks())
    }

    /// What a store needs once it has been forked, with the table that merges the proof.
    fn kept_beside_forks(&self) -> usize {
        let merged = if self.proof.is_written() { self.irredundant + self.redundant } else { 0 };
        PER_VARIABLE / 4 * self.variables()
            + PER_ORIGIN * self.names.origin_count()
            + self.extension.bytes()
            + PER_MERGED_CLAUSE * merged
            + self.room_for_backlog().unwrap_or(0)
    }

    pub(super) fn has_memory_to_copy_watches(&self) -> bool {
        self.has_memory_for(FRESH_WATCHES_PER_CLAUSE * (self.irredundant + self.redundant))
    }

    /// The bytes that learned clauses may take after a collection, unless they are too few to go on.
    pub(crate) fn room_for_learned_clauses(&self) -> Option<usize> {
        let limit = self.control.memory_limit()?;
        let literals = self.irredundant().map(|clause| self.header(clause).len()).sum();
        let arena = WORD * self.arena.words_for(self.irredundant, literals) + limit / STEPS;
        let least = self.lasting_demand(limit) + arena + WATCHES_PER_CLAUSE * self.irredundant;
        limit.checked_sub(least).filter(|&room| room >= limit / LEAST_ROOM)
    }

    /// What a learned clause of `len` literals adds to the demand.
    pub(crate) fn bytes_for_learned_clause(&self, len: usize) -> usize {
        2 * WORD * self.arena.words_for(1, len) + WATCHES_PER_CLAUSE + PER_REDUNDANT_CLAUSE
    }

    /// Deletes the redundant clauses that `keeps` refuses, the oldest first, and frees the watches.
    /// The arena shrinks when they are built again. The store must be at the root.
    pub(crate) fn free_memory(&mut self, mut keeps: impl FnMut(&Store, ClauseRef) -> bool) {
        self.adapt_arena_step();
        self.stop_watching();
        let mut cursor = Cursor::default();
        while let Some(clause) = self.advance(&mut cursor) {
            if self.is_redundant(clause) && !keeps(self, clause) {
                self.mark_garbage(clause);
                self.statistics.forgotten += 1;
            }
        }
        self.ticks += (self.irredundant + self.redundant) as u64;
        self.memory.is_short.set(false);
    }

    #[inline]
    fn demand(&self, limit: usize) -> usize {
        let watches = self.watches.bytes() + self.watches.bytes() / 4;
        self.lasting_demand(limit)
            + self.arena.bytes()
            + WORD * self.arena.words_after(self.young)
            + watches.max(WATCHES_PER_CLAUSE * (self.irredundant + self.redundant))
            + PER_REDUNDANT_CLAUSE * self.redundant
            + self.matrix.as_ref().map_or(0, |matrix| matrix.bytes())
            + self.memory.claimed
    }

    /// The part of the demand that no collection lowers.
    #[inline]
    fn lasting_demand(&self, limit: usize) -> usize {
        BASE + 2 * (limit / STEPS)
            + PER_VARIABLE * self.variables()
            + PER_SHORT_TRAIL_LITERAL * self.variables().min(Trail::SHORT)
            + self.per_origin() * self.names.origin_count()
            + self.extension.bytes()
            + self.extension.bytes() / 4
            + self.imports.bytes()
            + 2 * WORD
                * (self.external.forgettable.literals().len() + self.external.forgettable.len())
            + self.memory.unstored
    }

    #[inline]
    fn per_origin(&self) -> usize {
        PER_ORIGIN
            + PER_HINTED_ORIGIN * usize::from(self.proof.hinted)
            + PER_INCREMENTAL_ORIGIN * usize::from(self.is_incremental())
    }
}
