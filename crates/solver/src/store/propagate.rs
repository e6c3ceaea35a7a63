//! Unit propagation with two watched literals, blocking literals and a saved search position
//! (Gent, "Optimal Implementation of Watched Literals and More General Techniques", 2013).
//!
//! Two watched literals come from Chaff, and blocking literals from Chu, Harwood and Stuckey
//! ("Cache Conscious Data Structures for Boolean Satisfiability Solvers", 2009). Counting the work
//! in ticks, as estimated cache lines, follows Kissat.
//!
//! A watch list is read in two passes. The first has no branches: it sets aside the watches whose
//! blocking literal is not true, and starts loading their clauses. The second visits those clauses,
//! whose cache misses thus overlap.
//!
//! Invariant: once propagation ends without conflict, a clause with a false watch has a true literal.

use std::hint::select_unpredictable;

use super::arena::Position;
use super::{Because, ClauseRef, Exit, Flag, Reason, Store, Trail, Watch};
use crate::base::{Level, Lit, Sorted, Value};

impl Store {
    /// Propagates to a fixpoint, or returns a false clause. The watches go first, so that a matrix counts
    /// many literals at once.
    #[inline]
    pub(crate) fn propagate(&mut self) -> Option<ClauseRef> {
        loop {
            let conflict = self.visit_watches::<false>(ClauseRef::default());
            if conflict.is_some() || !self.has_uncounted() {
                return conflict;
            }
            if let Some(conflict) = self.count() {
                return Some(conflict);
            }
        }
    }

    /// As `propagate`, but `ignored`, a long clause, implies nothing and is no conflict.
    pub(crate) fn propagate_without(&mut self, ignored: ClauseRef) -> Option<ClauseRef> {
        debug_assert!(self.matrix.is_none());
        self.visit_watches::<true>(ignored)
    }

    pub(crate) fn propagate_root(&mut self) -> Result<(), Exit> {
        debug_assert_eq!(self.trail.level(), Level::ROOT);
        match self.propagate() {
            Some(conflict) => Err(self.refute(Because::Set(&[conflict]))),
            None => Ok(()),
        }
    }

    /// Propagates a decision through binary clauses alone. Backtrack before any other propagation.
    pub(crate) fn propagate_binaries(&mut self) -> Option<ClauseRef> {
        let level = self.trail.level();
        while let Some(lit) = self.trail.next_to_propagate() {
            self.ticks += self.watch_ticks(!lit);
            for watch in self.watches[!lit].iter().filter(|watch| watch.is_binary()) {
                let other = watch.blocking_literal;
                match self.trail.value(other) {
                    Value::True => {}
                    Value::False => return Some(watch.clause()),
                    Value::Unassigned => {
                        self.trail.push(other, level, Reason::binary(watch.clause(), !lit));
                    }
                }
            }
        }
        None
    }

    /// Assigns the first literal of `clause`, all of whose others are false.
    pub(crate) fn assert_first(&mut self, clause: ClauseRef) {
        let literals = self.literals(clause);
        let (lit, level) = (literals[0], highest_level(&self.trail, &literals[1..]));
        self.trail.push(lit, level, self.reason_from(clause));
        if level == Level::ROOT {
            self.record_units(self.trail.literals().len() - 1);
        }
    }

    /// `clause` as the reason of its first literal.
    #[inline]
    pub(super) fn reason_from(&self, clause: ClauseRef) -> Reason {
        match self.literals(clause) {
            &[_, other] => Reason::binary(clause, other),
            _ => Reason::long(clause),
        }
    }

    #[inline(never)]
    fn visit_watches<const IGNORING: bool>(&mut self, ignored: ClauseRef) -> Option<ClauseRef> {
        debug_assert!(self.watching);
        let level = self.trail.level();
        let plain = level > Level::ROOT
            && self.blocking_literals
            && self.position_saving
            && !self.arena.has_huge();
        let (start, mut ticks, mut conflict) = (self.trail.propagated, 0, None);
        while let Some(lit) = self.trail.next_to_propagate() {
            conflict = if plain && self.trail.level_of(lit) == level {
                let visit = Visit::<true> { level, blocking_literals: true, position_saving: true };
                visit.run(self, !lit, IGNORING.then_some(ignored), &mut ticks)
            } else {
                self.propagate_rarely(lit, IGNORING.then_some(ignored))
            };
            if conflict.is_some() {
                break;
            }
        }
        self.ticks += ticks;
        self.statistics.propagations += (self.trail.propagated - start) as u64;
        conflict
    }

    /// The general case: `lit` may be of a lower level than the current one, or of the root, and clauses
    /// may be huge.
    #[inline(never)]
    fn propagate_rarely(&mut self, lit: Lit, ignored: Option<ClauseRef>) -> Option<ClauseRef> {
        let Store { blocking_literals, position_saving, .. } = *self;
        let (level, assigned) = (self.trail.level_of(lit), self.trail.literals().len());
        let (visit, mut ticks) = (Visit::<false> { level, blocking_literals, position_saving }, 0);
        let conflict = visit.run(self, !lit, ignored, &mut ticks);
        self.ticks += ticks;
        if level == Level::ROOT {
            self.record_units(assigned);
        }
        conflict
    }
}

/// A pass over the watches of a literal that has become false at `level`. In the `PLAIN` case no
/// clause is huge, and that is the current level. It is then also the level of all that is implied,
/// and no reason has to be searched for one.
#[derive(Clone, Copy)]
struct Visit<const PLAIN: bool> {
    level: Level,
    blocking_literals: bool,
    position_saving: bool,
}

impl<const PLAIN: bool> Visit<PLAIN> {
    #[inline(always)]
    fn run(
        self,
        Store { watches, due, arena, trail, .. }: &mut Store,
        falsified: Lit,
        ignored: Option<ClauseRef>,
        ticks: &mut u64,
    ) -> Option<ClauseRef> {
        *ticks += 1 + watches[falsified].len() as u64 / 16;
        let mut sweep = watches.sweep(falsified, due, |watch| {
            let is_blocked = (trail.value(watch.blocking_literal) == Value::True)
                & (self.blocking_literals | watch.is_binary());
            arena.prefetch(select_unpredictable(is_blocked, ClauseRef::default(), watch.clause()));
            Sorted { stays: is_blocked | watch.is_binary(), is_due: !is_blocked }
        });
        let conflict = loop {
            let Some(watch) = sweep.next() else { break None };
            let clause = watch.clause();
            *ticks += 1;
            if watch.is_binary() {
                let other = watch.blocking_literal;
                match trail.value(other) {
                    Value::True => {}
                    Value::False => break Some(clause),
                    Value::Unassigned => {
                        self.assign(trail, other, self.level, Reason::binary(clause, falsified));
                        sweep.prefetch(!other);
                    }
                }
                continue;
            }

            if arena[clause].is(Flag::Garbage) {
                continue;
            }
            let (position, literals) = arena.split_mut(clause, !PLAIN);
            let other = falsified.partner_in([literals[0], literals[1]]);
            let (value, watch) = (trail.value(other), Watch::long(clause, other));
            if value != Value::True
                && let Some(index) = self.replacement(position, literals, trail, ticks)
            {
                let replacement = std::mem::replace(&mut literals[index], falsified);
                (literals[0], literals[1]) = (other, replacement);
                sweep.move_to(replacement, watch);
                *ticks += 1;
                continue;
            }
            sweep.put_back(watch);
            if value == Value::True || ignored == Some(clause) {
                continue;
            } else if value == Value::False {
                break Some(clause);
            }
            (literals[0], literals[1]) = (other, falsified);
            let level = if PLAIN || self.level == trail.level() {
                self.level
            } else {
                highest_level(trail, &literals[1..])
            };
            self.assign(trail, other, level, Reason::long(clause));
            sweep.prefetch(!other);
            *ticks += 1;
        };
        sweep.finish(|watch| !watch.is_binary());
        conflict
    }

    #[inline(always)]
    fn assign(self, trail: &mut Trail, lit: Lit, level: Level, reason: Reason) {
        if PLAIN { trail.push_in_order(lit, level, reason) } else { trail.push(lit, level, reason) }
    }

    /// The index of an unwatched literal that is not false, sought in a circle from the last one.
    #[inline(always)]
    fn replacement(
        self,
        position: Position,
        literals: &[Lit],
        trail: &Trail,
        ticks: &mut u64,
    ) -> Option<usize> {
        match position {
            Position::InHeader(position) => {
                let index = find_open(literals, usize::from(*position), trail)?;
                if self.position_saving {
                    *position = index as u16;
                }
                Some(index)
            }
            Position::AfterLiterals(position) => {
                let (index, read) = self.replacement_in_huge(position, literals, trail);
                *ticks += read as u64 / 16;
                index
            }
        }
    }

    /// Also returns how many literals it has read, which is worth counting here.
    #[cold]
    #[inline(never)]
    fn replacement_in_huge(
        self,
        position: &mut u32,
        literals: &[Lit],
        trail: &Trail,
    ) -> (Option<usize>, usize) {
        let (start, len) = (*position as usize, literals.len());
        let Some(index) = find_open(literals, start, trail) else { return (None, len) };
        if self.position_saving {
            *position = index as u32;
        }
        (Some(index), (index + len - start) % len)
    }
}

#[inline(always)]
fn find_open(literals: &[Lit], start: usize, trail: &Trail) -> Option<usize> {
    let start = start.min(literals.len());
    let is_open = |&index: &usize| trail.value(literals[index]) != Value::False;
    (start..literals.len()).find(is_open).or_else(|| (2..start).find(is_open))
}

pub(super) fn highest_level(trail: &Trail, literals: &[Lit]) -> Level {
    literals.iter().map(|&lit| trail.level_of(lit)).max().unwrap_or(Level::ROOT)
}
