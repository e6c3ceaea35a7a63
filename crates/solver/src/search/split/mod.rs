//! Splitting a long search into cubes, which it refutes one after another.
//!
//! Left to itself, a search on a formula with a large tree of cases roams among them, and forgets the
//! clauses of one before it is back. So the first decisions follow a *cube*, which restarts keep until it is
//! refuted. A cube that takes too long is split by look-ahead. This is cube-and-conquer (Heule, Kullmann,
//! Wieringa and Biere, "Cube and Conquer", 2011) within one search: the decisions are ordinary ones, so
//! whatever is learned holds everywhere, and the proof needs nothing new.
//!
//! On other formulas every cube is as hard as the whole. The tree tells which kind it is, by an estimate of
//! its cost. While that is too many times the cost of the search so far, the tree is abandoned, and a new
//! one is tried when the search has grown. A model is often found sooner without cubes. So stable mode
//! *rests* from them, until the search without cubes has had a fair part of what the tree will take.
//!
//! Invariant: except in a rest, and above the assumptions, the decisions are the literals of the path, as far as both go.

mod look_ahead;
mod peers;
mod tree;

use std::cmp::Reverse;

use super::Search;
use crate::Options;
use crate::base::{Key, Level, Lit, Renumbering, Value};
use crate::store::{Because, ClauseRef, Flag, Kind, Store};
use look_ahead::Finding;
use peers::Peers;
pub(crate) use peers::Position;
use tree::{Branch, Headway, Tree};

/// No cube gets more than this fraction of the conflicts so far, so a trial costs little.
const AGE_PER_CUBE: u64 = 32;
/// A cube above the leaves gets this fraction of a leaf's conflicts: enough to learn for the look-ahead.
const LEAF_TO_INNER: u64 = 20;
/// A new tree is laid out to cost this fraction of what it may, so that one hard leaf does not end it.
const MARGIN: u64 = 4;
/// Stable mode rests while the tree would take over this multiple of the ticks that were spent outside it.
const LONGEST_WAIT: f64 = 6.0;
/// Beyond so many variables the patience with a tree falls, down to a share of it.
const FEW_VARIABLES: f64 = 2048.0;
const LEAST_PATIENCE: f64 = 0.125;

pub(super) struct Split {
    tree: Option<Tree>,
    peers: Peers,
    /// The conflicts and the search ticks at which the current problem was posed.
    posed: (u64, u64),
    /// The conflict at which the current cube was entered.
    entered: u64,
    /// The conflict at which it is split, or at which a tree is tried.
    due: u64,
    /// The search ticks at which the present rest began, and those of all rests before it.
    resting_since: Option<u64>,
    rested: u64,
}

impl Split {
    pub(super) fn new(store: &Store, options: &Options) -> Split {
        Split::among(Peers::default(), store, options)
    }

    fn among(peers: Peers, store: &Store, options: &Options) -> Split {
        let conflicts = store.statistics.conflicts;
        let first = conflicts + options.split_interval.div_ceil(peers.count());
        let due = if options.split { first } else { u64::MAX };
        let posed = (conflicts, store.search_ticks());
        Split { tree: None, peers, posed, entered: 0, due, resting_since: None, rested: 0 }
    }

    #[inline]
    pub(super) fn is_active(&self) -> bool {
        self.tree.is_some()
    }

    #[inline]
    fn is_resting(&self) -> bool {
        self.resting_since.is_some()
    }

    /// The number of literals in the cube that the decisions follow.
    #[inline]
    pub(super) fn levels(&self) -> usize {
        self.tree.as_ref().filter(|_| !self.is_resting()).map_or(0, |tree| tree.path.len())
    }

    /// The time by which the tree goes: the search ticks, without those of the rests.
    fn clock(&self, store: &Store) -> u64 {
        self.resting_since.unwrap_or(store.search_ticks()) - self.rested
    }

    /// The ticks of all searches on this problem, if the others have had as many.
    fn searched(&self, store: &Store) -> u64 {
        (store.search_ticks() - self.posed.1) * self.peers.count()
    }

    /// That of all searches, if there is a tree.
    fn hoped_headway(&mut self, store: &Store) -> Option<Headway> {
        let now = self.clock(store);
        let own = self.tree.as_mut()?.hoped_headway(now);
        Some([own, self.peers.headway()].into_iter().sum())
    }

    /// Begins or ends a rest, as the search changes its mode at the root.
    pub(super) fn enter_mode(&mut self, is_stable: bool, store: &Store, options: &Options) {
        if let Some(since) = self.resting_since.take() {
            self.rested += store.search_ticks() - since;
            if self.is_active() {
                self.begin_cube(store, options);
            }
        }
        let inside = self.tree.as_ref().map_or(0, |tree| tree.age(self.clock(store)));
        let outside = self.searched(store) - inside * self.peers.count();
        let has_waited = |it: Headway| it.is_within(LONGEST_WAIT * outside as f64);
        if is_stable && !self.hoped_headway(store).is_some_and(has_waited) {
            self.resting_since = Some(store.search_ticks());
        }
    }

    /// The conflicts of all searches on this problem, if the others have had as many.
    fn age(&self, store: &Store) -> u64 {
        (store.statistics.conflicts - self.posed.0) * self.peers.count()
    }

    /// The conflicts that a cube gets before it is split.
    fn budget(&self, store: &Store, options: &Options) -> u64 {
        (self.age(store) / AGE_PER_CUBE).clamp(1, options.split_conflicts)
    }

    /// Whether a tree with this `headway` is worth its cost.
    fn pays(&self, headway: Headway, store: &Store, options: &Options) -> bool {
        headway.is_within(self.searched(store) as f64 * patience(store, options))
    }

    /// Starts a tree that pays if its leaves keep to their budget.
    fn plant(&mut self, store: &Store, options: &Options) {
        let conflicts = self.age(store) as f64 * patience(store, options);
        let leaves = conflicts as u64 / (MARGIN * self.budget(store, options));
        self.tree = Some(Tree::new(leaves.max(2), self.clock(store)));
    }

    pub(super) fn forget_tree(&mut self) {
        self.tree = None;
    }

    /// Drops the tree, if there is one. The next is tried when the search has doubled, or sooner if this one
    /// has got somewhere.
    fn abandon(&mut self, store: &mut Store) {
        let tree = self.tree.take();
        store.statistics.abandoned_trees += u64::from(tree.is_some());
        let was_close = tree.is_some_and(|tree| tree.headway().is_any());
        let conflicts = store.statistics.conflicts;
        self.due = conflicts + 1 + (conflicts - self.posed.0) / if was_close { 2 } else { 1 };
    }

    /// Sets the time for the cube that has just become the current one.
    fn begin_cube(&mut self, store: &Store, options: &Options) {
        let (budget, is_leaf) =
            (self.budget(store, options), self.tree.as_ref().is_some_and(Tree::is_at_leaf));
        self.entered = store.statistics.conflicts;
        self.due = self.entered + if is_leaf { budget } else { budget.div_ceil(LEAF_TO_INNER) };
    }

    fn enter(&mut self, branch: Branch, store: &Store, options: &Options) {
        let Some(tree) = &mut self.tree else { return };
        tree.enter(branch);
        self.begin_cube(store, options);
    }

    fn close(&mut self, index: usize, store: &mut Store, options: &Options) {
        let was_easy =
            3 * (store.statistics.conflicts - self.entered) < self.budget(store, options);
        let now = self.clock(store);
        let Some(tree) = &mut self.tree else { return };
        tree.close(index, was_easy, now);
        store.statistics.refuted_cubes += 1;
        self.begin_cube(store, options);
    }

    /// Closes the first branch that is false at the root, before its variable loses its number.
    pub(super) fn settle(&mut self, store: &mut Store, options: &Options) {
        let is_false = |branch: &Branch| store.trail().root_value(branch.literal) == Value::False;
        if let Some(index) = self.tree.as_ref().and_then(|tree| tree.path.iter().position(is_false))
        {
            self.close(index, store, options);
        }
    }

    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        if let Some(Tree { path, .. }) = &mut self.tree {
            let name = |lit: Lit| renumbering.get(lit.var()).map(|_| renumbering.rename(lit));
            *path = peers::rename(path, name).collect();
        }
    }
}

/// How many times the search so far a tree may take. In a large formula the conflicts are mostly far from the
/// cube, and the search without one is often the faster.
fn patience(store: &Store, options: &Options) -> f64 {
    let fewness = FEW_VARIABLES / store.active_variables().max(1) as f64;
    options.split_patience as f64 * fewness.clamp(LEAST_PATIENCE, 1.0)
}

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

    /// Adds a permanent clause by which the decisions make `lit` false, so that no reduction opens its cube again.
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
        if let Some(tree) = &mut split.tree {
            let is_decided =
                split.resting_since.is_none() && floor == Level::from_index(tree.path.len());
            if is_decided && let Some(kept) = split.peers.clash(&tree.path, store, floor) {
                tree.retreat(kept);
                split.due = 0;
            }
        } else if split.pays(split.peers.headway(), store, &self.options) {
            split.due = 0;
        }
    }
}
