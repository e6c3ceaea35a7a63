//! The live clauses, end to end in one arena that is compacted once enough of it is garbage.
//!
//! Invariant: every span lies within the arena. An empty span is a free slot: the empty clause
//! ends a proof, and is never stored.

use crate::refusal::Refusal;

#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    end: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Store {
    arena: Vec<u32>,
    spans: Vec<Span>,
    /// The number of words in the arena that no span covers.
    garbage: usize,
}

impl Store {
    pub(crate) fn new() -> Store {
        Store { arena: Vec::new(), spans: vec![Span { start: 0, end: 0 }; 1], garbage: 0 }
    }

    /// One more than the largest slot used so far.
    pub(crate) fn slots(&self) -> usize {
        self.spans.len()
    }

    /// The codes of the clause in `slot`; none if it is free.
    #[inline]
    pub(crate) fn clause(&self, slot: usize) -> &[u32] {
        let span =
            if slot < self.spans.len() { self.spans[slot] } else { Span { start: 0, end: 0 } };
        &self.arena[span.start as usize..span.end as usize]
    }

    /// A number that tells apart the clauses that `slot` holds between two compactions.
    pub(crate) fn stamp(&self, slot: usize) -> u32 {
        if slot < self.spans.len() { self.spans[slot].end } else { 0 }
    }

    /// Puts `clause` in `slot`, in place of what is there.
    #[inline]
    pub(crate) fn insert(&mut self, slot: usize, clause: &[u32]) -> Result<(), Refusal> {
        if slot == 0 || slot > self.spans.len() || slot > i32::MAX as usize {
            return Err(Refusal::BadSlot);
        }
        let start = self.arena.len();
        if clause.len() > u32::MAX as usize - start {
            return Err(Refusal::TooLarge);
        }
        self.remove(slot);
        self.arena.extend_from_slice(clause);
        let span = Span { start: start as u32, end: self.arena.len() as u32 };
        if slot == self.spans.len() {
            self.spans.push(span);
        } else {
            self.spans[slot] = span;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn remove(&mut self, slot: usize) {
        if slot < self.spans.len() {
            let span = self.spans[slot];
            self.garbage = self.garbage.saturating_add((span.end - span.start) as usize);
            self.spans[slot] = Span { start: 0, end: 0 };
        }
    }

    /// Whether the garbage pays for a compaction and for `extra` steps of other work.
    pub(crate) fn is_wasteful(&self, extra: usize) -> bool {
        self.garbage > (self.arena.len() / 2 + self.spans.len() / 2).saturating_add(extra)
    }

    /// Gives back the memory of the deleted clauses. Stamps change.
    pub(crate) fn compact(&mut self) {
        let mut packed = Store::new();
        packed.arena.reserve(self.arena.len());
        for slot in 1..self.spans.len() {
            if packed.insert(slot, self.clause(slot)).is_err() {
                return;
            }
        }
        self.arena = packed.arena;
        self.spans = packed.spans;
        self.garbage = 0;
    }
}
