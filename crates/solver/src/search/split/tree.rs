//! The tree of cubes, of which only the path to the current one is kept, and an estimate of its cost.
//!
//! Each cube has a *share* of the tree, which a split divides between its sides. The ticks so far, over the
//! shares of the cubes that they have refuted, estimate the ticks for the whole (Kilby, Slaney, Thiébaux and
//! Walsh, "Estimating Search Tree Size", 2006). Early cubes count for less and less, so a tree that turns
//! hard is soon seen to be.

use std::iter::Sum;

use crate::base::Lit;

/// After a leaf that was too hard, the next have at most this part of its share.
const AFTER_HARD_LEAF: f64 = 0.7;
/// After an easy one they may have this multiple.
const AFTER_EASY_LEAF: f64 = 2.0;

/// The side of a split that is searched first. The other needs no decision: it is implied once this one is
/// refuted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Branch {
    pub(super) literal: Lit,
    share: f64,
    sibling_share: f64,
}

impl Branch {
    pub(super) fn sibling(self) -> Branch {
        Branch { literal: !self.literal, share: self.sibling_share, sibling_share: self.share }
    }

    pub(super) fn renamed(self, literal: Lit) -> Branch {
        Branch { literal, ..self }
    }
}

/// What has been spent on a tree, and what share of it that has refuted.
#[derive(Clone, Copy, Default)]
pub(super) struct Headway {
    ticks: f64,
    share: f64,
}

impl Headway {
    pub(super) fn is_any(self) -> bool {
        self.share > 0.0
    }

    /// Whether the whole tree would take at most so many ticks.
    pub(super) fn is_within(self, ticks: f64) -> bool {
        self.is_any() && self.ticks <= self.share * ticks
    }
}

impl Sum for Headway {
    fn sum<I: Iterator<Item = Headway>>(parts: I) -> Headway {
        parts.fold(Headway::default(), |sum, part| Headway {
            ticks: sum.ticks + part.ticks,
            share: sum.share + part.share,
        })
    }
}

pub(super) struct Tree {
    /// Its literals are the current cube.
    pub(super) path: Vec<Branch>,
    /// That of the current cube.
    share: f64,
    /// That of a *leaf*: a cube that is expected to be easy enough.
    leaf_share: f64,
    headway: Headway,
    /// The ticks at which the tree was begun, and those up to which `headway` counts.
    began: u64,
    booked: u64,
}

impl Tree {
    pub(super) fn new(leaves: u64, ticks: u64) -> Tree {
        let (leaf_share, headway) = (1.0 / leaves as f64, Headway::default());
        Tree { path: Vec::new(), share: 1.0, leaf_share, headway, began: ticks, booked: ticks }
    }

    pub(super) fn age(&self, ticks: u64) -> u64 {
        ticks - self.began
    }

    pub(super) fn is_at_leaf(&self) -> bool {
        self.share <= self.leaf_share
    }

    /// The branch into the side of the current cube that is this `part` of it.
    pub(super) fn branch(&self, literal: Lit, part: f64) -> Branch {
        Branch { literal, share: part * self.share, sibling_share: (1.0 - part) * self.share }
    }

    /// Goes down to a child of the current cube, or to a later descendant.
    pub(super) fn enter(&mut self, branch: Branch) {
        if self.is_at_leaf() {
            self.leaf_share = AFTER_HARD_LEAF * self.share;
        }
        self.path.push(branch);
        self.share = branch.share;
    }

    /// Goes from the refuted branch at `index` to its sibling.
    pub(super) fn close(&mut self, index: usize, was_easy: bool, ticks: u64) {
        self.book(ticks);
        let unvisited = self.path[index + 1..].iter().map(|branch| branch.sibling_share);
        self.headway.share += self.share + unvisited.sum::<f64>();
        if was_easy {
            self.leaf_share = self.leaf_share.max(AFTER_EASY_LEAF * self.share);
        }
        self.share = self.path[index].sibling_share;
        self.path.truncate(index);
    }

    /// Goes back to the cube of the first `kept` branches.
    pub(super) fn retreat(&mut self, kept: usize) {
        if let Some(branch) = self.path.get(kept) {
            self.share = branch.share + branch.sibling_share;
            self.path.truncate(kept);
        }
    }

    pub(super) fn headway(&self) -> Headway {
        self.headway
    }

    /// The headway by now, as if a leaf were about to be refuted.
    pub(super) fn hoped_headway(&mut self, ticks: u64) -> Headway {
        self.book(ticks);
        Headway { share: self.headway.share + self.leaf_share, ..self.headway }
    }

    /// What was done a fraction `f` of the way through the time so far has the weight `f²`.
    fn book(&mut self, ticks: u64) {
        let before = (self.booked - self.began) as f64 / self.age(ticks).max(1) as f64;
        self.headway.ticks = before * before * self.headway.ticks + (ticks - self.booked) as f64;
        self.headway.share *= before * before;
        self.booked = ticks;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Key;

    fn enter(tree: &mut Tree, part: f64) {
        tree.enter(tree.branch(Lit::from_index(2 * tree.path.len()), part));
    }

    #[test]
    fn a_refuted_branch_counts_with_all_that_was_open_below_it() {
        let mut tree = Tree::new(16, 0);
        [0.75, 0.5, 0.5].into_iter().for_each(|part| enter(&mut tree, part));
        tree.close(1, false, 300);
        assert_eq!((tree.path.len(), tree.share, tree.headway.share), (1, 0.375, 0.375));
        assert!(tree.headway.is_within(800.0) && !tree.headway.is_within(799.0));
    }

    #[test]
    fn an_easy_start_does_not_hide_a_hard_rest() {
        let mut tree = Tree::new(1 << 20, 0);
        enter(&mut tree, 0.5);
        tree.close(0, false, 100);
        assert!(tree.hoped_headway(100).is_within(200.0));
        assert!(!tree.hoped_headway(1000).is_within(100_000.0));
    }

    #[test]
    fn the_leaves_shrink_after_a_hard_one_and_grow_after_an_easy_one() {
        let mut tree = Tree::new(2, 0);
        enter(&mut tree, 0.5);
        assert!(tree.is_at_leaf());
        enter(&mut tree, 0.75);
        assert!(!tree.is_at_leaf());
        tree.close(1, true, 1);
        tree.retreat(0);
        enter(&mut tree, 0.75);
        assert!(tree.is_at_leaf());
    }
}
