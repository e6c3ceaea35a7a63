//! Watch lists.
//!
//! Invariant, while the store is watching: each clause is in the lists of its first two literals, or in
//! the [matrix](super::matrix). A deleted long clause may linger until propagation or the collector
//! meets it; a deleted binary clause may not, since propagation never reads it.

use super::{ClauseRef, Exit, Matrix, Store, Trail};
use crate::base::{Key, Lists, Lit, Table, Value};

#[derive(Clone, Copy, Debug)]
#[repr(C, align(8))]
pub(super) struct Watch {
    /// Some other literal of the clause. While it is true, the clause need not be read.
    pub(super) blocking_literal: Lit,
    /// The clause, with the top bit set if it is binary.
    tagged: u32,
}

const BINARY: u32 = 1 << 31;

impl Watch {
    pub(super) const NOWHERE: Watch = Watch { blocking_literal: Lit::FIRST, tagged: !BINARY };

    #[inline(always)]
    pub(super) fn binary(clause: ClauseRef, other: Lit) -> Watch {
        Watch { blocking_literal: other, tagged: clause.0 | BINARY }
    }

    #[inline(always)]
    pub(super) fn long(clause: ClauseRef, blocking_literal: Lit) -> Watch {
        Watch { blocking_literal, tagged: clause.0 }
    }

    #[inline(always)]
    pub(super) fn is_binary(self) -> bool {
        self.tagged & BINARY != 0
    }

    #[inline(always)]
    pub(super) fn is_nowhere(self) -> bool {
        self.tagged == Watch::NOWHERE.tagged
    }

    #[inline(always)]
    pub(super) fn clause(self) -> ClauseRef {
        ClauseRef(self.tagged & !BINARY)
    }

    #[inline]
    pub(super) fn relocate(&mut self, clause: ClauseRef) {
        self.tagged = self.tagged & BINARY | clause.0;
    }
}

/// How many clauses will watch each literal.
pub(super) struct ListSizes(Table<Lit, u32>);

impl ListSizes {
    pub(super) fn new(variables: usize) -> ListSizes {
        ListSizes(Table::new(2 * variables, 0))
    }

    #[inline]
    pub(super) fn count(&mut self, clause: &[Lit]) {
        clause[..2].iter().for_each(|&lit| self.0[lit] += 1);
    }
}

impl Store {
    /// The binary clauses that hold `lit`, each with its other literal.
    #[inline]
    pub(crate) fn binaries(&self, lit: Lit) -> impl Iterator<Item = (Lit, ClauseRef)> {
        debug_assert!(self.watching);
        let binaries = self.watches[lit].iter().filter(|watch| watch.is_binary());
        binaries.map(|watch| (watch.blocking_literal, watch.clause()))
    }

    /// As `binaries`, for a walk that is put aside and resumed: `index` starts at 0.
    #[inline]
    pub(crate) fn next_binary(&self, lit: Lit, index: &mut u32) -> Option<Lit> {
        let rest = &self.watches[lit][*index as usize..];
        let found = rest.iter().position(|watch| watch.is_binary())?;
        *index += found as u32 + 1;
        Some(rest[found].blocking_literal)
    }

    /// The ticks that a pass over the watches of `lit` costs.
    #[inline]
    pub(crate) fn watch_ticks(&self, lit: Lit) -> u64 {
        1 + self.watches[lit].len() as u64 / 16
    }

    pub(crate) fn is_watching(&self) -> bool {
        self.watching
    }

    /// Frees the watches. Nothing propagates until `tidy` has built them again.
    pub(crate) fn stop_watching(&mut self) {
        self.watching = false;
        self.watches = Lists::default();
        self.matrix = None;
    }

    /// Builds all lists, binary clauses first: they are the cheapest to propagate.
    pub(super) fn watch_all(&mut self, sizes: ListSizes) -> Result<(), Exit> {
        self.stop_watching();
        self.watches = Lists::with_room_for(&sizes.0);
        self.watching = true;
        for binary in [true, false] {
            self.visit_clauses(|store, clause| {
                if (store.arena[clause].len() == 2) == binary {
                    store.watch(clause);
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn watch(&mut self, clause: ClauseRef) {
        if self.watching {
            let literals = self.arena.literals(clause);
            if let Some(matrix) = self.matrix.as_mut().filter(|_| Matrix::takes(literals.len())) {
                return matrix.insert(clause, literals, &self.trail);
            }
            let watch = if literals.len() == 2 { Watch::binary } else { Watch::long };
            self.watches.push(literals[0], watch(clause, literals[1]));
            self.watches.push(literals[1], watch(clause, literals[0]));
        }
    }

    pub(super) fn unwatch(&mut self, clause: ClauseRef) {
        let literals = self.arena.literals(clause);
        if let Some(matrix) = self.matrix.as_mut().filter(|_| Matrix::takes(literals.len())) {
            matrix.remove(clause, literals);
        } else if self.watching {
            for index in 0..2 {
                self.unwatch_at(self.literals(clause)[index], clause);
            }
        }
    }

    fn unwatch_at(&mut self, lit: Lit, clause: ClauseRef) {
        self.ticks += self.watch_ticks(lit);
        self.watches.retain(lit, |watch| watch.clause() != clause);
    }

    /// Moves the two literals of highest level in a false clause to its front, in that order, so
    /// that they are the watched ones after backtracking.
    pub(crate) fn watch_highest(&mut self, clause: ClauseRef) {
        for front in 0..2 {
            let literals = self.literals(clause);
            let level = |&index: &usize| self.trail.level_of(literals[index]).index();
            let highest = (front..literals.len()).rev().max_by_key(level).unwrap_or(front);
            self.swap_to_front(clause, front, highest);
        }
    }

    /// Moves two literals to the front of an unwatched clause: those that are not false, or else the false
    /// ones that are latest by `time`.
    pub(super) fn put_latest_first(
        &mut self,
        clause: ClauseRef,
        time: impl Fn(&Trail, Lit) -> usize,
    ) -> [Lit; 2] {
        let (trail, literals) = (&self.trail, self.arena.literals_mut(clause));
        let false_since = |lit| (trail.value(lit) == Value::False).then(|| time(trail, lit));
        for front in 0..2 {
            let lateness = |&i: &usize| false_since(literals[i]).unwrap_or(usize::MAX);
            let latest = (front..literals.len()).rev().max_by_key(lateness).unwrap_or(front);
            literals.swap(front, latest);
        }
        [literals[0], literals[1]]
    }

    /// Makes `lit` the first literal of `clause`.
    pub(super) fn watch_first(&mut self, clause: ClauseRef, lit: Lit) {
        let index = self.literals(clause).iter().position(|&other| other == lit);
        self.swap_to_front(clause, 0, index.expect("the literal is in the clause"));
    }

    fn swap_to_front(&mut self, clause: ClauseRef, front: usize, index: usize) {
        let is_watched = !self.is_counted(self.arena[clause].len());
        let literals = self.arena.literals_mut(clause);
        literals.swap(front, index);
        if index >= 2 && is_watched {
            let (old, new, partner) = (literals[index], literals[front], literals[1 - front]);
            self.unwatch_at(old, clause);
            self.watches.push(new, Watch::long(clause, partner));
        }
    }
}
