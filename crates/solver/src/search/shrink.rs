//! All-UIP shrinking: replace the learned clause's literals of one level by their implication point,
//! if that brings in no literal of another level (Fleury and Biere, "Efficient All-UIP Learned Clause
//! Minimization").
//!
//! Invariant: between two blocks, no bit of `open` is set.

use super::analyze::{Analyzer, Mark};
use crate::base::Lit;
use crate::store::Store;

#[derive(Default)]
pub(super) struct Shrinker {
    /// The level and trail position of each literal of the learned clause.
    pub(super) keys: Vec<u64>,
    /// One bit for each trail position, set for the block's literals that are yet to be resolved.
    /// Finding the latest then takes no walk along the trail.
    open: Vec<u64>,
    resolved: Vec<Lit>,
}

impl Shrinker {
    /// Sets the bit of `position`, and returns 1 if it was clear.
    #[inline]
    fn insert(&mut self, position: u32) -> usize {
        let (word, bit) = (&mut self.open[position as usize / 64], position % 64);
        let was_clear = !*word >> bit & 1;
        *word |= 1 << bit;
        was_clear as usize
    }

    /// Takes the latest position, which lies in `word` or below.
    #[inline]
    fn pop(&mut self, word: &mut usize) -> u32 {
        loop {
            if let Some(bit) = self.open[*word].checked_ilog2() {
                self.open[*word] ^= 1 << bit;
                return 64 * *word as u32 + bit;
            }
            *word -= 1;
        }
    }
}

impl Analyzer {
    /// The one false literal that can stand for the block at these ascending trail positions.
    pub(super) fn shrink(
        &mut self,
        store: &Store,
        block: impl Iterator<Item = u32>,
        depth: u32,
    ) -> Option<Lit> {
        let trail = store.trail();
        let words = trail.literals().len() / 64 + 1;
        if self.shrinker.open.len() < words {
            self.shrinker.open.resize(words, 0);
        }
        let (mut open, mut word) = (0, 0);
        for position in block {
            open += self.shrinker.insert(position);
            word = position as usize / 64;
        }
        self.shrinker.resolved.clear();
        loop {
            let pivot = trail.at(self.shrinker.pop(&mut word));
            open -= 1;
            if open == 0 {
                self.accept(store, !pivot);
                return Some(!pivot);
            }
            let level = trail.level_of(pivot);
            let reason = trail.reason_of(pivot).expect("only the first of a level is a decision");
            self.shrinker.resolved.push(pivot);
            for &lit in store.antecedents(&reason) {
                if trail.level_of(lit) == level {
                    open += self.shrinker.insert(trail.position_of(lit));
                } else if !self.is_removable(store, lit, depth) {
                    (0..open).for_each(|_| _ = self.shrinker.pop(&mut word));
                    return None;
                }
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
        for &lit in self.shrinker.resolved.iter().rev() {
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
