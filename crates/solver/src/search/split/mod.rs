//! Splitting a long search into cubes, which it refutes one after another.
//!
//! Left to itself, a search on a formula with a large tree of cases roams among them, and forgets the
//! clauses of one before it is back. So the first decisions follow a *cube*, which restarts keep until it is
//! refuted. A cube that takes too long is split by look-ahead. This is cube-and-conquer (Heule, Kullmann,
//! Wieringa and Biere, "Cube and Conquer", 2011) within one search: the decisions are ordinary ones, so
//! whatever is learned holds everywhere, and the proof needs nothing new.
//!
//! Invariant: above the assumptions, and unless the search rests from its cubes, the decisions are the
//! literals of the path, as far as both go.

mod look_ahead;
mod peers;
mod schedule;
mod tree;

use std::cmp::Reverse;

use super::Search;
use crate::base::{Key, Level, Lit, Value};
use crate::store::{Because, ClauseRef, Flag, Kind, Store};
use look_ahead::Finding;
use peers::Peers;
pub(crate) use peers::Position;
pub(super) use schedule::Split;

impl Search {
    #[inline]
    pub(crate) fn should_split(&self, store: &Store) -> bool {
        store.statistics.conflicts >= self.split.due
            && !self.split.is_resting()
            && !self.has_open_assumptions()
    }

    /// Splits the current cube, or abandons the tree. It may meet a conflict on the way.
    pub(crate) fn split(&mut self, store: &mut Store) -> Option<ClauseRef> {
        let (split, options) = (&mut self.split, &self.options);
        let may_go_on = !store.has_forced_phases()
            && !store.has_parities()
            && store.has_memory_for(look_ahead::BYTES_PER_VARIABLE * store.variables());
        let headway = split.hoped_headway(store);
        if !may_go_on || headway.is_some_and(|it| !split.pays(it, store, options)) {
            split.abandon(store);
            return None;
        } else if headway.is_none() {
            split.plant(store, options);
        }

        self.backtrack(store, self.floor(store));
        loop {
            if let Some(conflict) = store.propagate() {
                return Some(conflict);
            } else if let Some(lit) = self.next_in_cube(store) {
                store.decide(lit);
            } else if let Some(branch) = self.split.peers.free_branch(store) {
                store.statistics.shared_splits += 1;
                self.split.enter(branch, store, &self.options);
            } else if !self.should_split(store) {
                return None;
            } else {
                break;
            }
        }
        match self.look_ahead(store) {
            Finding::Split { literal, part } => {
                let branch = self.split.tree.as_ref()?.branch(literal, part);
                store.statistics.splits += 1;
                self.split.enter(branch, store, &self.options);
            }
            Finding::Conflict(conflict) => return Some(conflict),
            Finding::Nothing => self.split.due = store.statistics.conflicts + 1,
        }
        None
    }

    /// The literal of the cube that is to be decided next. If the trail refutes the cube, the search moves on
    /// to the next.
    #[inline]
    pub(super) fn next_in_cube(&mut self, store: &mut Store) -> Option<Lit> {
        while !self.split.is_resting() {
            let path = &mut self.split.tree.as_mut()?.path;
            let index =
                store.trail().level().index().checked_sub(self.assumptions.level().index())?;
            let lit = path.get(index)?.literal;
            match store.value(lit) {
                Value::Unassigned => return Some(lit),
                Value::True => _ = path.remove(index),
                Value::False => {
                    self.rule_out(store, lit);
                    self.split.close(index, store, &self.options);
                }
            }
        }
        None
    }

    /// Adds the clause by which the decisions make `lit` false, so that no reduction opens its cube again.
    #[cold]
    fn rule_out(&mut self, store: &mut Store, lit: Lit) {
        // A system of parities has no clauses for its reasons, and ends the tree anyway.
        let Some(reason) = store.trail().reason_of(lit).filter(|_| !store.has_parities()) else {
            return;
        };
        let mut clause = self.assumptions.clause_of_decisions(store, lit);
        let known = store.header(reason.clause());
        if known.is(Flag::Redundant) || known.len() > clause.len() {
            let trail = store.trail();
            clause[1..].sort_unstable_by_key(|&lit| Reverse(trail.level_of(lit)));
            // Under assumptions it is of use only to this call.
            let is_assumed =
                clause.iter().any(|&it| trail.level_of(it) <= self.assumptions.level());
            let kind = if is_assumed { Kind::Learned { glue: 1 } } else { Kind::Permanent };
            store.add(&clause, kind, Because::Trail(reason.clause()));
        }
    }

    /// Forgets the tree, and the time that has gone into the last problem.
    pub(crate) fn reset_split(&mut self, store: &Store) {
        self.split = Split::new(store, &self.options);
    }

    /// Makes this the search with the number `own`, among several that share a tree.
    pub(crate) fn join(&mut self, store: &Store, own: usize, searches: usize) {
        self.split = Split::among(Peers::new(own, searches), store, &self.options);
    }

    pub(crate) fn position(&self, store: &Store) -> Position {
        self.split.tree.as_ref().map_or_else(Position::default, |tree| Position::of(tree, store))
    }

    pub(crate) fn note_position(&mut self, peer: usize, position: &Position) {
        self.split.peers.update(peer, position);
    }

    /// Has the next step join the others in a tree that pays, or get out of their way.
    pub(crate) fn heed_peers(&mut self, store: &Store) {
        let (floor, split) = (self.floor(store), &mut self.split);
        let is_resting = split.is_resting();
        if let Some(tree) = &mut split.tree {
            let is_decided = !is_resting && floor == Level::from_index(tree.path.len());
            if is_decided && let Some(kept) = split.peers.clash(&tree.path, store, floor) {
                tree.retreat(kept);
                split.due = 0;
            }
        } else if split.pays(split.peers.headway(), store, &self.options) {
            split.due = 0;
        }
    }
}
