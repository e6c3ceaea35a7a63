//! Recursive minimization: drop a literal of the learned clause if the others make it false
//! (Sörensson and Biere, "Minimizing Learned Clauses", 2009; Van Gelder, "Improved Conflict-Clause
//! Minimization Leads to Improved Propositional Proof Traces", 2009).
//!
//! Levels are taken from the lowest up, and literals in trail order. A reason is cited when it is
//! found to be unit, so the derivation is in the order in which a checker propagates.

use super::analyze::{Analyzer, Mark};
use crate::Options;
use crate::base::{Key, Level, Lit};
use crate::store::Store;

impl Analyzer {
    /// Shortens the learned clause, and puts a literal of the second highest level second.
    pub(super) fn shorten(&mut self, store: &mut Store, options: &Options) {
        let trail = store.trail();
        if self.assumed > Level::ROOT {
            let is_alone = |level| level <= self.assumed && self.blocks[level].len == 1;
            self.set_aside
                .extend(self.clause.extract_if(1.., |&mut lit| is_alone(trail.level_of(lit))));
        }
        let mut keys = std::mem::take(&mut self.keys);
        keys.clear();
        keys.extend(self.clause.drain(1..).map(|lit| {
            (trail.level_of(lit).index() as u64) << 32 | u64::from(trail.position_of(lit))
        }));
        keys.sort_unstable();

        let depth = if options.minimize { options.minimize_depth as u32 } else { 0 };
        let (mut minimized, mut shrunken) = (0, 0);
        for block in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            let literal = |&key: &u64| !trail.at(key as u32);
            if block.len() > 1 && options.shrink {
                let positions = block.iter().map(|&key| key as u32);
                if let Some(point) = self.shrink(store, positions, depth) {
                    self.clause.push(point);
                    shrunken += block.len() as u64 - 1;
                    continue;
                }
            }
            // The first of a level cannot follow from the others.
            self.clause.push(literal(&block[0]));
            for lit in block[1..].iter().map(literal) {
                if self.follows(store, lit, depth) {
                    minimized += 1;
                } else {
                    self.clause.push(lit);
                }
            }
        }
        self.clause[1..].reverse();
        if !self.set_aside.is_empty() {
            self.clause.append(&mut self.set_aside);
            let highest = (1..self.clause.len()).max_by_key(|&at| trail.level_of(self.clause[at]));
            self.clause.swap(1, highest.unwrap_or(1));
        }
        self.keys = keys;
        store.statistics.minimized += minimized;
        store.statistics.shrunken += shrunken;
    }

    /// Whether the antecedents of `lit` are all removable. If so, its reason is cited.
    fn follows(&mut self, store: &Store, lit: Lit, depth: u32) -> bool {
        let Some(reason) = store.trail().reason_of(lit).filter(|_| depth > 0) else { return false };
        let antecedents = store.antecedents(&reason);
        let follows = antecedents.iter().all(|&other| self.is_removable(store, other, depth - 1));
        if follows {
            self.derivation.cite(reason.clause());
        }
        follows
    }

    /// Whether the false literal `lit` is false whenever the learned clause is.
    #[inline(always)]
    pub(super) fn is_removable(&mut self, store: &Store, lit: Lit, depth: u32) -> bool {
        match self.marks[lit.var()] {
            Mark::Analyzed | Mark::Removable => return true,
            Mark::Poison => return false,
            Mark::Clear => {}
        }
        let level = store.trail().level_of(lit);
        if level == Level::ROOT {
            self.add_unit(lit.var());
            return true;
        }
        // It needs an earlier literal of its own level, and an empty block has none.
        if store.trail().position_of(lit) < self.blocks[level].earliest {
            return false;
        }
        let removable = self.follows(store, lit, depth);
        self.marks[lit.var()] = if removable { Mark::Removable } else { Mark::Poison };
        self.marked.push(lit.var());
        removable
    }
}
