//! The hot loop: two watched literals with blocking literals, the core before the rest.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Propagator;
use super::trail::Reason;
use super::watches::{Place, Watch};
use crate::drat::code::Code;
use crate::drat::proof::ClauseIndex;

/// How often a list of suggested antecedents is gone through, in case it is out of order.
const SUGGESTION_ROUNDS: usize = 8;

impl Propagator<'_> {
    /// Propagates all live clauses, and returns a conflict if there is one.
    pub(crate) fn propagate(&mut self) -> Option<Reason> {
        loop {
            if let Some(conflict) = self.propagate_core() {
                return Some(conflict);
            }
            while self.core_head == self.trail.literals().len() {
                let falsified = !*self.trail.literals().get(self.rest_head)?;
                match self.visit_shared(falsified) {
                    Break(conflict) => return Some(conflict),
                    Continue(true) => break,
                    Continue(false) => {}
                }
                let left = self.rest_left.take().unwrap_or(self.rest_watches.of(falsified).len());
                if let Break(conflict) = self.visit_watches::<false>(falsified, left) {
                    return Some(conflict);
                }
                if self.rest_left.is_none() {
                    (self.rest_head, self.shared_done) = (self.rest_head + 1, 0);
                }
            }
        }
    }

    /// Propagates the core alone.
    pub(crate) fn propagate_core(&mut self) -> Option<Reason> {
        debug_assert!(self.watched_at == self.now);
        while let Some(&literal) = self.trail.literals().get(self.core_head) {
            self.core_head += 1;
            let count = self.core_watches.of(!literal).len();
            if let Break(conflict) = self.visit_watches::<true>(!literal, count) {
                return Some(conflict);
            }
        }
        None
    }

    /// Propagates `clauses` alone, without watches.
    pub(crate) fn propagate_only(&mut self, clauses: &[ClauseIndex]) -> Option<Reason> {
        for _ in 0..SUGGESTION_ROUNDS {
            let assigned = self.trail.literals().len();
            let conflict = self.propagate_once(clauses);
            if conflict.is_some() || self.trail.literals().len() == assigned {
                return conflict;
            }
        }
        None
    }

    /// Goes once through `clauses`, and assigns what each implies.
    pub(super) fn propagate_once(&mut self, clauses: &[ClauseIndex]) -> Option<Reason> {
        self.ticks += clauses.len() as u64;
        for &clause in clauses {
            let literals = self.proof.clause(clause).iter().copied();
            let mut open = literals.filter(|&literal| !self.trail.is_false(literal));
            match (open.next(), open.next()) {
                (None, _) => return Some(Reason::of(clause)),
                (Some(unit), None) if !self.trail.is_true(unit) => {
                    self.trail.assign(unit, Reason::of(clause));
                }
                _ => {}
            }
        }
        None
    }

    /// Goes on through the shared clauses that hold `falsified`, and returns whether one implies a literal.
    #[inline]
    fn visit_shared(&mut self, falsified: Code) -> ControlFlow<Reason, bool> {
        let Some(shared) = self.shared else { return Continue(false) };
        for occurrence in shared.live(falsified, self.shared_done, self.now) {
            self.shared_done += 1;
            self.ticks += 1;
            let is_false = |it: Code| it == Code::FALSE || self.trail.is_false(it);
            let unit = match occurrence.others {
                [unit, other] | [other, unit] if is_false(other) => unit,
                _ => continue,
            };
            if is_false(unit) {
                return Break(Reason::of(occurrence.clause));
            } else if !self.trail.is_true(unit) {
                self.trail.assign(unit, Reason::of(occurrence.clause));
                return Continue(true);
            }
        }
        Continue(false)
    }

    /// Visits the first `left` watches of `falsified`, last to first. Outside the core it stops at
    /// the first implied literal.
    #[inline(always)]
    fn visit_watches<const CORE: bool>(
        &mut self,
        falsified: Code,
        mut left: usize,
    ) -> ControlFlow<Reason> {
        while left > 0 {
            // Whether a literal blocks cannot be predicted, so sift a batch without branching.
            let start = left.saturating_sub(u64::BITS as usize);
            self.ticks += (left - start) as u64;
            let watches = if CORE { &self.core_watches } else { &self.rest_watches };
            let mut unblocked = 0u64;
            for watch in &watches.of(falsified)[start..left] {
                unblocked = 2 * unblocked + u64::from(!self.trail.is_true(watch.blocking_literal));
                self.arena.prefetch(watch.clause.arena_or_start());
            }
            while unblocked != 0 {
                let position = left - 1 - unblocked.trailing_zeros() as usize;
                unblocked &= unblocked - 1;
                if self.visit::<CORE>(falsified, position)? && !CORE {
                    self.rest_left = Some(position);
                    return Continue(());
                }
            }
            left = start;
        }
        Continue(())
    }

    /// Visits one watch of `falsified`, and returns whether its clause implied a literal.
    #[inline(always)]
    fn visit<const CORE: bool>(
        &mut self,
        falsified: Code,
        position: usize,
    ) -> ControlFlow<Reason, bool> {
        let Propagator { proof, now, core, arena, trail, ticks, .. } = self;
        let watches = if CORE { &mut self.core_watches } else { &mut self.rest_watches };
        let watch = &mut watches.of_mut(falsified)[position];
        let Watch { blocking_literal, clause } = *watch;
        let is_gone = |clause| clause >= *now || (!CORE && core.contains(clause));
        let (unit, reason) = match clause.place() {
            Place::Proof(index) if is_gone(index) => {
                watches.swap_remove(falsified, position);
                return Continue(false);
            }
            Place::Proof(_) if trail.is_true(blocking_literal) => return Continue(false),
            Place::Proof(_) => (blocking_literal, Reason { clause, other: falsified }),
            Place::Arena(copy) => {
                let (header, literals) = arena.get_mut(copy);
                if is_gone(header.index) {
                    watches.swap_remove(falsified, position);
                    return Continue(false);
                }
                let other = Code(literals[0].0 ^ literals[1].0 ^ falsified.0);
                if trail.is_true(other) {
                    watch.blocking_literal = other;
                    return Continue(false);
                }
                let is_stub = !CORE && literals.len() == 2;
                let (all, first) =
                    if is_stub { (proof.clause(header.index), 0) } else { (&*literals, 2) };
                let searched = header.searched as usize;
                let is_open = |&at: &usize| !trail.is_false(all[at]) && (CORE || all[at] != other);
                let found = (searched..all.len()).find(is_open).or_else(|| {
                    // Searches go round the clause, so this counts each literal that they pass.
                    *ticks += all.len() as u64;
                    (first..searched).find(is_open)
                });
                if let Some(found) = found {
                    header.searched = found as u32;
                    let spare = all[found];
                    (literals[0], literals[1]) = (other, spare);
                    if !is_stub {
                        literals[found] = falsified;
                    }
                    watches.swap_remove(falsified, position);
                    watches.push(spare, Watch { blocking_literal: other, clause });
                    return Continue(false);
                }
                (
                    other,
                    if is_stub {
                        Reason::of(header.index)
                    } else {
                        Reason { clause, other: Code::FALSE }
                    },
                )
            }
        };
        if trail.is_false(unit) {
            return Break(Reason { other: Code::FALSE, ..reason });
        }
        trail.assign(unit, reason);
        self.core_watches.prefetch(!unit);
        Continue(true)
    }
}
