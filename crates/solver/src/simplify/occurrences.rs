//! For each literal, all irredundant clauses that hold it: the stand-in for watches in the
//! techniques that resolve clauses.
//!
//! Invariant: counts are exact. A list may still hold deleted clauses, until `of` reads it. After
//! `propagate`, no listed clause holds an assigned literal.

use super::meter::Meter;
use super::open_clauses::open_literals;
use crate::base::{Lists, Lit, Table, Value, Var};
use crate::store::{Because, ClauseRef, Exit, Kind, Store};

/// Changing one literal of a clause makes a copy of it. Above this length, the copies are rationed.
const LONG: usize = 1000;

pub(super) struct Occurrences {
    /// For the whole run of the technique that reads the lists.
    pub(super) meter: Meter,
    /// How many more literals new long clauses should have.
    room: usize,
    lists: Lists<ClauseRef>,
    counts: Table<Lit, u32>,
    /// How many root units have been taken out of the clauses.
    propagated: usize,
    literals: Vec<Lit>,
    /// The variables of the clauses that were deleted through this, each once.
    touched: Vec<Var>,
    is_touched: Table<Var, bool>,
}

impl Occurrences {
    /// Has the store stop watching, and lists its irredundant clauses.
    pub(super) fn new(store: &mut Store) -> Result<Occurrences, Exit> {
        store.stop_watching();
        let mut counts = Table::new(2 * store.variables(), 0);
        for clause in store.irredundant() {
            store.literals(clause).iter().for_each(|&lit| counts[lit] += 1);
        }
        let mut lists = Lists::with_room_for(&counts);
        for clause in store.irredundant() {
            store.literals(clause).iter().for_each(|&lit| lists.push(lit, clause));
        }
        store.ticks += 2 * store.irredundant_clauses() as u64;
        let is_touched = Table::new(store.variables(), false);
        let listed: usize = counts.entries().iter().map(|&count| count as usize).sum();
        let (meter, room) = (Meter::new(store), 4 * listed + (1 << 18));
        let (literals, touched) = Default::default();
        let mut occurrences = Occurrences {
            meter,
            room,
            lists,
            counts,
            propagated: 0,
            literals,
            touched,
            is_touched,
        };
        occurrences.propagate(store)?;
        Ok(occurrences)
    }

    /// Makes room for the variables that the store has gained.
    pub(super) fn grow(&mut self, store: &Store) {
        self.lists.grow(2 * store.variables());
        self.counts.grow(2 * store.variables(), 0);
        self.is_touched.grow(store.variables(), false);
    }

    #[inline]
    pub(super) fn count(&self, lit: Lit) -> usize {
        self.counts[lit] as usize
    }

    /// Whether copies of long clauses have grown to several times the formula. The technique should
    /// then end its run, so that they can be collected.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.room == 0
    }

    /// Frees the lists of a variable that is in no clause any more.
    pub(super) fn release(&mut self, var: Var) {
        var.literals().into_iter().for_each(|lit| self.lists.release(lit));
    }

    /// The clauses that hold `lit`.
    #[inline]
    pub(super) fn of(&mut self, store: &mut Store, lit: Lit) -> &[ClauseRef] {
        if self.lists[lit].len() != self.count(lit) {
            self.meter.count(store, self.lists[lit].len());
            self.lists.retain(lit, |&mut clause| !store.is_garbage(clause));
        }
        &self.lists[lit]
    }

    /// Adds an irredundant clause less its false literals, unless it has a true one. A unit is left
    /// for `propagate`.
    pub(super) fn add(
        &mut self,
        store: &mut Store,
        literals: &[Lit],
        antecedents: &[ClauseRef],
    ) -> Result<(), Exit> {
        self.literals.clear();
        for &lit in literals {
            match store.value(lit) {
                Value::True => return Ok(()),
                Value::False => {}
                Value::Unassigned => self.literals.push(lit),
            }
        }
        let added = store.derive(&self.literals, Kind::Irredundant, Because::Set(antecedents))?;
        added.into_iter().for_each(|clause| self.connect(store, clause));
        Ok(())
    }

    /// Lists an irredundant clause that was added to the store.
    pub(super) fn connect(&mut self, store: &mut Store, clause: ClauseRef) {
        for &lit in store.literals(clause) {
            // A list of which a fifth is deleted clauses need not grow.
            if self.lists.is_full(lit) && 4 * self.lists[lit].len() > 5 * self.count(lit) {
                self.lists.retain(lit, |&mut clause| !store.is_garbage(clause));
            }
            self.lists.push(lit, clause);
            self.counts[lit] += 1;
        }
        let len = store.header(clause).len();
        store.ticks += len as u64;
        if len > LONG {
            self.room = self.room.saturating_sub(len);
        }
    }

    pub(super) fn delete(&mut self, store: &mut Store, clause: ClauseRef) {
        self.disconnect(store, clause);
        store.delete(clause);
    }

    pub(super) fn weaken(&mut self, store: &mut Store, clause: ClauseRef, witness: Lit) {
        self.disconnect(store, clause);
        store.weaken(clause, witness);
    }

    fn disconnect(&mut self, store: &mut Store, clause: ClauseRef) {
        for &lit in store.literals(clause) {
            self.counts[lit] -= 1;
            if !std::mem::replace(&mut self.is_touched[lit.var()], true) {
                self.touched.push(lit.var());
            }
        }
        store.ticks += 1;
    }

    /// Takes a variable that has lost a clause since it was last taken.
    #[inline]
    pub(super) fn next_touched(&mut self) -> Option<Var> {
        self.touched.pop().inspect(|&var| self.is_touched[var] = false)
    }

    /// Takes the new root units out of the listed clauses, to a fixpoint.
    pub(super) fn propagate(&mut self, store: &mut Store) -> Result<(), Exit> {
        // Without room for a copy at each unit, a long clause waits until it yields one, or to the end.
        let (mut literals, mut waiting) = (Vec::new(), Vec::new());
        loop {
            while let Some(&unit) = store.trail().literals().get(self.propagated) {
                self.propagated += 1;
                for lit in [unit, !unit] {
                    for index in 0..self.of(store, lit).len() {
                        let clause = self.lists[lit][index];
                        if self.is_full() && store.header(clause).len() > LONG {
                            waiting.push(clause);
                        } else {
                            self.shorten(store, clause, &mut literals)?;
                        }
                    }
                }
            }
            waiting.sort_unstable();
            waiting.dedup();
            let yields = |&clause: &ClauseRef| open_literals(store, clause).nth(1).is_none();
            let Some(index) = waiting.iter().position(yields) else { break };
            self.meter.count(store, LONG * index);
            self.shorten(store, waiting.remove(index), &mut literals)?;
        }
        waiting.into_iter().try_for_each(|clause| self.shorten(store, clause, &mut literals))
    }

    /// Replaces `clause` by what the root units leave of it.
    fn shorten(
        &mut self,
        store: &mut Store,
        clause: ClauseRef,
        literals: &mut Vec<Lit>,
    ) -> Result<(), Exit> {
        literals.clear();
        literals.extend_from_slice(store.literals(clause));
        self.add(store, literals, &[clause])?;
        self.delete(store, clause);
        Ok(())
    }
}
