//! All-UIP shrinking: replace the learned clause's literals of one level by their implication point,
//! if that brings in no literal of another level (Fleury and Biere, "Efficient All-UIP Learned Clause
//! Minimization", 2021).
//!
//! Invariant: between two blocks, `open` is empty.

use super::analyze::{Analyzer, Mark};
use crate::base::Lit;
use crate::store::Store;

impl Analyzer {
    /// The one false literal that can stand for the block at these ascending trail positions.
    pub(super) fn shrink(
        &mut self,
        store: &Store,
        block: impl Iterator<Item = u32>,
        depth: u32,
    ) -> Option<Lit> {
        let trail = store.trail();
        self.open.grow(trail.literals().len());
        let (mut open, mut word) = (0, 0);
        for position in block {
            open += self.open.insert(position);
            word = position as usize / 64;
        }
        self.shrunken.clear();
        loop {
            let pivot = trail.at(self.open.pop(&mut word));
            open -= 1;
            if open == 0 {
                self.accept(store, !pivot);
                return Some(!pivot);
            }
            let level = trail.level_of(pivot);
            self.shrunken.push(pivot);
            // Only an unexplained literal has no reason here.
            let is_resolved = trail.reason_of(pivot).is_some_and(|reason| {
                store.antecedents(&reason).iter().all(|&lit| {
                    if trail.level_of(lit) != level {
                        return self.is_removable(store, lit, depth);
                    }
                    open += self.open.insert(trail.position_of(lit));
                    true
                })
            });
            if !is_resolved {
                (0..open).for_each(|_| _ = self.open.pop(&mut word));
                return None;
            }
        }
    }

    /// Makes `point` the only literal of its block, and all that was resolved removable.
    fn accept(&mut self, store: &Store, point: Lit) {
        let trail = store.trail();
        self.blocks[trail.level_of(point)].earliest = trail.position_of(point);
        if std::mem::replace(&mut self.marks[point.var()], Mark::Analyzed) != Mark::Analyzed {
            self.analyzed.push(point.var());
        }
        for &lit in self.shrunken.iter().rev() {
            if self.marks[lit.var()] == Mark::Clear {
                self.marks[lit.var()] = Mark::Removable;
                self.marked.push(lit.var());
            }
            if let Some(reason) = trail.reason_of(lit) {
                self.derivation.cite(reason.clause());
            }
        }
    }
}
