//! A search for a conflict among the few clauses next to the assumptions.
//!
//! Full propagation visits every watch of a false literal, and a hub has thousands, even if two
//! other clauses would have given the conflict. This search passes over long watch lists and long
//! clauses, and gives up early. It moves no watch, so one that fails leaves no trace.

use super::Propagator;
use super::trail::Reason;
use super::watches::Place;
use crate::drat::code::Code;

/// Longer watch lists and longer clauses are passed over.
const LONGEST: usize = 32;
/// What a search may spend: this many ticks...
const TICKS: u64 = 512;
/// ...and this many for each assumption.
const TICKS_PER_LITERAL: u64 = 16;

impl Propagator<'_> {
    /// Opens a level in which `literals` are false, and returns a conflict if one is near. If none
    /// is, it closes that level again. It may spend `reach` more ticks than usual.
    pub(crate) fn refute_nearby(&mut self, literals: &[Code], reach: u64) -> Option<Reason> {
        let (level, first) = (self.level(), self.trail.literals().len());
        let limit = self.ticks + reach + TICKS + TICKS_PER_LITERAL * literals.len() as u64;
        self.ticks += literals.len() as u64;
        let conflict = self.assume_false(literals).or_else(|| self.propagate_nearby(first, limit));
        if conflict.is_none() {
            self.backtrack(level);
        }
        conflict
    }

    /// Gathers the clauses that watch the trail from `head` on, propagates them, and repeats.
    fn propagate_nearby(&mut self, mut head: usize, limit: u64) -> Option<Reason> {
        let mut nearby = Vec::new();
        while head < self.trail.literals().len() && self.ticks < limit {
            for &literal in &self.trail.literals()[head..] {
                let lists = [self.core_watches.of(!literal), self.rest_watches.of(!literal)];
                for watch in lists.into_iter().filter(|list| list.len() <= LONGEST).flatten() {
                    let clause = match watch.clause.place() {
                        Place::Proof(clause) => clause,
                        Place::Arena(copy) => self.arena.get(copy).0,
                    };
                    self.ticks += 1;
                    if clause < self.now && self.proof.clause(clause).len() <= LONGEST {
                        nearby.push(clause);
                    }
                }
                if let Some(shared) = self.shared.filter(|it| it.list(!literal).len() <= LONGEST) {
                    self.ticks += shared.list(!literal).len() as u64;
                    nearby.extend(shared.live(!literal, 0, self.now).map(|it| it.clause));
                }
                if self.ticks >= limit {
                    break;
                }
            }
            head = self.trail.literals().len();
            if let Some(conflict) = self.propagate_once(&nearby) {
                return Some(conflict);
            }
            // A clause that is true has no more to say, and a long chain would read it in every round.
            nearby.retain(|&it| !self.proof.clause(it).iter().any(|&it| self.trail.is_true(it)));
        }
        None
    }
}
