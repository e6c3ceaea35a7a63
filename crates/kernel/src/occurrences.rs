//! For each code, the clauses that hold it: how the kernel knows that a step misses no candidate.
//!
//! A proof without witnesses pays nothing, and one that only defines fresh variables pays little:
//! the lists are built when first asked for, and at first only for the newest codes. Invariant:
//! each live clause is listed, with its stamp, under each of its codes from `floor` up.

use crate::store::Store;

/// The floor while there are no lists.
const UNBUILT: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    slot: u32,
    stamp: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Occurrences {
    lists: Vec<Vec<Occurrence>>,
    floor: usize,
}

impl Occurrences {
    pub(crate) fn new() -> Occurrences {
        Occurrences { lists: Vec::new(), floor: UNBUILT }
    }

    /// Lists the clause that has just been put in `slot`.
    #[inline]
    pub(crate) fn record(&mut self, store: &Store, slot: usize) {
        if self.floor == UNBUILT {
            return;
        }
        let occurrence = Occurrence { slot: slot as u32, stamp: store.stamp(slot) };
        for &code in store.clause(slot) {
            if code as usize >= self.floor {
                self.append(code as usize, occurrence);
            }
        }
    }

    fn append(&mut self, code: usize, occurrence: Occurrence) {
        while self.lists.len() <= code {
            self.lists.push(Vec::new());
        }
        self.lists[code].push(occurrence);
    }

    /// Builds lists that reach down to `code`. The second time it builds them all, so there is no
    /// third.
    fn build(&mut self, store: &Store, code: usize) {
        self.floor = if self.floor == UNBUILT { code - code % 2 } else { 0 };
        self.lists.clear();
        for slot in 0..store.slots() {
            self.record(store, slot);
        }
    }

    /// The slots of the live clauses that hold `code`. Forgets the deleted ones on the way.
    pub(crate) fn slots_with(&mut self, store: &Store, code: usize) -> Vec<u32> {
        if code < self.floor {
            self.build(store, code);
        }
        let mut slots: Vec<u32> = Vec::new();
        if code < self.lists.len() {
            let mut live: Vec<Occurrence> = Vec::new();
            for &occurrence in &self.lists[code] {
                if store.stamp(occurrence.slot as usize) == occurrence.stamp {
                    live.push(occurrence);
                    slots.push(occurrence.slot);
                }
            }
            self.lists[code] = live;
        }
        slots
    }
}
