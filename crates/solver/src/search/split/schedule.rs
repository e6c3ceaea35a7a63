//! When a tree is tried, how long each cube gets, and when the tree is abandoned.
//!
//! On many formulas every cube is as hard as the whole. The tree tells so by the estimate of its cost. If
//! that is too many times the cost of the search so far, the tree is abandoned, and a new one is tried when
//! the search has grown. A model is often found sooner without cubes. So stable mode *rests* from them,
//! until the search without cubes has had a fair part of what the tree will take.

use super::peers::{self, Peers};
use super::tree::{Branch, Headway, Tree};
use crate::Options;
use crate::base::{Lit, Renumbering, Value};
use crate::store::Store;

/// No cube gets more than this fraction of the conflicts so far, so a trial costs little.
const AGE_PER_CUBE: u64 = 32;
/// A cube above the leaves gets this fraction of a leaf's conflicts: enough to learn for the look-ahead.
const LEAF_TO_INNER: u64 = 20;
/// A new tree is laid out to cost this fraction of what it may, so that one hard leaf does not end it.
const MARGIN: u64 = 4;
/// Stable mode rests while the tree would take over this multiple of the ticks that were spent outside it.
const LONGEST_WAIT: f64 = 6.0;
/// Beyond so many variables a tree gets only a share of the patience.
const FEW_VARIABLES: usize = 2048;
const LESSER_PATIENCE: f64 = 0.125;

pub(in crate::search) struct Split {
    pub(super) tree: Option<Tree>,
    pub(super) peers: Peers,
    /// The conflicts and the search ticks at which the current problem was posed.
    posed: (u64, u64),
    /// The conflicts at which the tree was begun, and at which the current cube was entered.
    planted: u64,
    entered: u64,
    /// The conflict at which it is split, or at which a tree is tried.
    pub(super) due: u64,
    /// The search ticks at which the present rest began, and those of all rests before it.
    resting_since: Option<u64>,
    rested: u64,
}

impl Split {
    pub(in crate::search) fn new(store: &Store, options: &Options) -> Split {
        Split::among(Peers::default(), store, options)
    }

    pub(super) fn among(peers: Peers, store: &Store, options: &Options) -> Split {
        let conflicts = store.statistics.conflicts;
        let first = conflicts + options.split_interval.div_ceil(peers.count());
        let due = if options.split { first } else { u64::MAX };
        let posed = (conflicts, store.search_ticks());
        Split {
            tree: None,
            peers,
            posed,
            planted: 0,
            entered: 0,
            due,
            resting_since: None,
            rested: 0,
        }
    }

    #[inline]
    pub(in crate::search) fn is_active(&self) -> bool {
        self.tree.is_some()
    }

    #[inline]
    pub(super) fn is_resting(&self) -> bool {
        self.resting_since.is_some()
    }

    /// The number of literals in the cube that the decisions follow.
    #[inline]
    pub(in crate::search) fn levels(&self) -> usize {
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
    pub(super) fn hoped_headway(&mut self, store: &Store) -> Option<Headway> {
        let now = self.clock(store);
        let own = self.tree.as_mut()?.hoped_headway(now);
        Some([own, self.peers.headway()].into_iter().sum())
    }

    /// Begins or ends a rest, as the search changes its mode at the root.
    pub(in crate::search) fn enter_mode(
        &mut self,
        is_stable: bool,
        store: &Store,
        options: &Options,
    ) {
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
    pub(super) fn pays(&self, headway: Headway, store: &Store, options: &Options) -> bool {
        headway.is_within(self.searched(store) as f64 * patience(store, options))
    }

    /// Starts a tree that pays if its leaves keep to their budget.
    pub(super) fn plant(&mut self, store: &Store, options: &Options) {
        let conflicts = self.age(store) as f64 * patience(store, options);
        let leaves = conflicts as u64 / (MARGIN * self.budget(store, options));
        self.planted = store.statistics.conflicts;
        self.tree = Some(Tree::new(leaves.max(2), self.clock(store)));
    }

    pub(in crate::search) fn forget_tree(&mut self) {
        self.tree = None;
    }

    /// Drops the tree, if there is one. The next is tried when the search has doubled, or sooner if this one
    /// has got somewhere. The conflicts that it has wasted are added to the wait.
    pub(super) fn abandon(&mut self, store: &mut Store) {
        let (tree, conflicts) = (self.tree.take(), store.statistics.conflicts);
        store.statistics.abandoned_trees += u64::from(tree.is_some());
        let age = conflicts - self.posed.0;
        let was_close = tree.is_some_and(|tree| tree.headway().is_any());
        self.due = conflicts + 1 + if was_close { age / 2 + conflicts - self.planted } else { age };
    }

    /// Sets the time for the cube that has just become the current one.
    fn begin_cube(&mut self, store: &Store, options: &Options) {
        let budget = self.budget(store, options);
        let is_leaf = self.tree.as_ref().is_some_and(Tree::is_at_leaf);
        self.entered = store.statistics.conflicts;
        self.due = self.entered + if is_leaf { budget } else { budget.div_ceil(LEAF_TO_INNER) };
    }

    pub(super) fn enter(&mut self, branch: Branch, store: &Store, options: &Options) {
        let Some(tree) = &mut self.tree else { return };
        tree.enter(branch);
        self.begin_cube(store, options);
    }

    pub(super) fn close(&mut self, index: usize, store: &mut Store, options: &Options) {
        let was_easy =
            3 * (store.statistics.conflicts - self.entered) < self.budget(store, options);
        let now = self.clock(store);
        let Some(tree) = &mut self.tree else { return };
        tree.close(index, was_easy, now);
        store.statistics.refuted_cubes += 1;
        self.begin_cube(store, options);
    }

    /// Closes the first branch that is false at the root, before its variable loses its number.
    pub(in crate::search) fn settle(&mut self, store: &mut Store, options: &Options) {
        let is_false = |branch: &Branch| store.trail().root_value(branch.literal) == Value::False;
        if let Some(index) = self.tree.as_ref().and_then(|tree| tree.path.iter().position(is_false))
        {
            self.close(index, store, options);
        }
    }

    pub(in crate::search) fn renumber(&mut self, renumbering: &Renumbering) {
        if let Some(Tree { path, .. }) = &mut self.tree {
            let name = |lit: Lit| renumbering.get(lit.var()).map(|_| renumbering.rename(lit));
            *path = peers::rename(path, name).collect();
        }
    }
}

/// How many times the search so far a tree may take. In a large formula the conflicts are mostly far from the
/// cube, and the search without one is often the faster.
fn patience(store: &Store, options: &Options) -> f64 {
    let share = if store.active_variables() <= FEW_VARIABLES { 1.0 } else { LESSER_PATIENCE };
    share * options.split_patience as f64
}
