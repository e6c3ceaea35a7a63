//! Going back in time: root units are withdrawn, lemmas die, and deleted clauses come back.

use super::Propagator;
use super::arena::{Arena, ClauseRef};
use super::watches::{Handle, Place, Watch};
use crate::drat::code::Code;
use crate::drat::proof::ClauseIndex;
use crate::error::CheckError;

/// In the header of a clause that has moved to the next arena, the index. `searched` says where.
const MOVED: ClauseIndex = ClauseIndex::NONE;

/// A longer clause is not copied anew when a restored root unit falsifies one of its watches.
const LONGEST_COPIED: usize = 64;

/// A stub is made anew whatever its length, so a longer clause gets none.
const LONGEST_STUB: usize = 512;

/// This many lemmas before the one at hand join the core unasked. On solvers' proofs, most clauses that
/// a lemma adds to the core are among them, and would be found only after all the core has propagated.
const RECENT: u32 = 16;

impl Propagator<'_> {
    /// Takes the root units back to just before `lemma` was added.
    pub(crate) fn rewind(&mut self, lemma: ClauseIndex) {
        self.now = lemma;
        while let Some(change) = self.proof.changes[..self.changes].last()
            && change.time > lemma
        {
            self.changes -= 1;
            self.backtrack(0);
            if !self.trail.is_true(change.literal) {
                self.restored.push(!change.literal);
            }
            self.trail.set_root_unit(change.literal, change.before);
        }
    }

    /// Watches exactly the clauses that are live now.
    pub(crate) fn update_watches(&mut self) -> Result<(), CheckError> {
        let (proof, now) = (self.proof, self.now);
        let before = std::mem::replace(&mut self.watched_at, now);
        if before == ClauseIndex::NEVER {
            for clause in (1..now.0).map(ClauseIndex) {
                if proof.deleted_at(clause) == ClauseIndex::NEVER {
                    self.watch(clause)?;
                }
            }
        } else {
            let died = (now.0..before.0).map(ClauseIndex).filter(|&c| proof.deleted_at(c) > before);
            self.garbage += died.map(|c| Arena::words_for(proof.clause(c).len())).sum::<usize>();
        }
        while let Some(literal) = self.restored.pop() {
            self.rewatch(literal)?;
        }
        if self.garbage > self.stored / 2 + proof.codes {
            self.collect_garbage();
        }
        while let Some(&clause) = proof.deletions()[..self.deletions].last()
            && proof.deleted_at(clause) > now
        {
            self.deletions -= 1;
            if clause < now {
                self.watch(clause)?;
            }
        }
        let first = ClauseIndex(now.0.saturating_sub(RECENT)).max(proof.first_lemma);
        let unseen = first.0..before.0.saturating_sub(RECENT).min(now.0);
        unseen.map(ClauseIndex).try_for_each(|clause| self.promote(clause))
    }

    /// Adds `clause` to the core.
    pub(crate) fn promote(&mut self, clause: ClauseIndex) -> Result<(), CheckError> {
        if self.core.insert(clause)
            && clause < self.now
            && self.proof.deleted_at(clause) > self.watched_at
        {
            self.watch(clause)?;
            self.garbage += Arena::words_for(self.proof.clause(clause).len());
        }
        Ok(())
    }

    fn watch(&mut self, clause: ClauseIndex) -> Result<(), CheckError> {
        self.monitor.poll()?;
        match (self.core.contains(clause), self.is_shared(clause)) {
            (false, true) => return Ok(()),
            (true, false) => self.core_clauses.push(clause),
            _ => {}
        }
        self.stored += Arena::words_for(self.proof.clause(clause).len());
        self.attach(clause)
    }

    /// Gives `clause` two watches. A unit needs none: its literal is a root unit.
    fn attach(&mut self, clause: ClauseIndex) -> Result<(), CheckError> {
        let literals = self.proof.clause(clause);
        self.ticks += literals.len() as u64;
        self.upkeep += literals.len() as u64;
        if literals.len() < 2 {
            return Ok(());
        }
        let [first, second] = self.last_to_be_false(literals);
        let is_core = self.core.contains(clause);
        if is_core && self.trail.is_false(literals[second]) {
            // The levels that stay must be closed under the core.
            if let Some(position) = self.trail.position(literals[second]) {
                self.backtrack(self.levels.partition_point(|level| level.trail <= position) - 1);
            }
        }
        let mut handle = Handle::in_proof(clause);
        if literals.len() > 2 {
            if self.arena.words() + Arena::words_for(literals.len()) > Arena::LIMIT {
                return Err(CheckError::TooLarge);
            }
            let copy = if self.shared.is_some() && !is_core && literals.len() <= LONGEST_STUB {
                self.arena.push(clause, &[literals[first], literals[second]])
            } else {
                let copy = self.arena.push(clause, literals);
                let (_, copied) = self.arena.get_mut(copy);
                copied.swap(0, first.min(second));
                copied.swap(1, first.max(second));
                copy
            };
            handle = Handle::in_arena(copy);
        }
        let watches = if is_core { &mut self.core_watches } else { &mut self.rest_watches };
        watches.push(literals[first], Watch { blocking_literal: literals[second], clause: handle });
        watches.push(literals[second], Watch { blocking_literal: literals[first], clause: handle });
        Ok(())
    }

    /// The positions of two literals that are not false, or failing that were falsified last.
    fn last_to_be_false(&self, literals: &[Code]) -> [usize; 2] {
        let mut best = [(0, 0); 2];
        for (position, &literal) in literals.iter().enumerate() {
            let key = if self.trail.is_false(literal) { self.trail.order(literal) } else { !0 };
            if key > best[0].0 {
                best = [(key, position), best[0]];
            } else if key > best[1].0 {
                best[1] = (key, position);
            }
            if best[1].0 == !0 {
                break;
            }
        }
        best.map(|(_, position)| position)
    }

    /// Finds new watches for the clauses that watch `literal`, which a restored root unit has falsified.
    fn rewatch(&mut self, literal: Code) -> Result<(), CheckError> {
        if !self.trail.is_false(literal) {
            return Ok(());
        }
        let mut clauses = Vec::new();
        for (watches, is_core) in [(&mut self.core_watches, true), (&mut self.rest_watches, false)]
        {
            for position in (0..watches.of(literal).len()).rev() {
                self.ticks += 1;
                let watch = watches.of(literal)[position];
                let Place::Arena(copy) = watch.clause.place() else { continue };
                watches.swap_remove(literal, position);
                let (header, literals) = self.arena.get_mut(copy);
                let clause = header.index;
                let is_live = clause < self.now && self.core.contains(clause) == is_core;
                if is_live && literals.len() > LONGEST_COPIED {
                    let searched = header.searched as usize;
                    let found = (searched..literals.len()).chain(2..searched).find(|&position| {
                        self.ticks += 1;
                        !self.trail.is_false(literals[position])
                    });
                    if let Some(found) = found {
                        header.searched = found as u32;
                        watches.push(literals[found], watch);
                        literals.swap(usize::from(literals[1] == literal), found);
                        continue;
                    }
                }
                header.index = ClauseIndex::NEVER;
                if is_live {
                    self.stored += Arena::words_for(literals.len());
                    self.garbage += Arena::words_for(literals.len());
                    clauses.push(clause);
                }
            }
        }
        clauses.into_iter().try_for_each(|clause| self.attach(clause))
    }

    /// Moves the live clauses to a new arena, in the order of their watches, the core first.
    fn collect_garbage(&mut self) {
        self.backtrack(0);
        let Propagator { now, core, arena, core_watches, rest_watches, .. } = self;
        let mut packed = Arena::with_capacity(arena.words());
        for (watches, is_core) in [(core_watches, true), (rest_watches, false)] {
            let is_live = |clause| clause < *now && core.contains(clause) == is_core;
            watches.rewrite(|watch| match watch.clause.place() {
                Place::Proof(clause) => is_live(clause).then_some(watch),
                Place::Arena(copy) => {
                    let (header, literals) = arena.get_mut(copy);
                    if header.index != MOVED {
                        if !is_live(header.index) {
                            return None;
                        }
                        header.searched = packed.push(header.index, literals).0;
                        header.index = MOVED;
                    }
                    Some(Watch { clause: Handle::in_arena(ClauseRef(header.searched)), ..watch })
                }
            });
        }
        self.arena = packed;
        self.core_clauses.retain(|&clause| clause < self.now);
        self.stored = self.stored.saturating_sub(std::mem::take(&mut self.garbage));
        self.collections += 1;
    }
}
