//! Steps that name clauses by slot, as they wait for the kernel.
//!
//! Invariant: in a run of steps within one [round](crate::chunks::Round) of which none is special, no lemma
//! gets a slot that has held a clause during the run. So the run's deletions can wait until its end.

use qedsat_formats::Position;

use super::packed::Packed;
use crate::chunks::Steps;
use crate::slots::Placement;

/// How many steps, literals and hints make a chunk full.
pub(super) const CHUNK_SIZE: usize = 1 << 13;

#[derive(Debug)]
pub(crate) enum Entry {
    Add(Addition),
    /// Its hints are the slots to empty.
    Delete,
}

/// Its literals are the lemma's `length`, then the `true_literals`, then the pairs.
#[derive(Debug)]
pub(crate) struct Addition {
    pub(crate) placement: Placement,
    pub(crate) position: Option<Position>,
    pub(crate) length: usize,
    pub(crate) true_literals: usize,
}

#[derive(Default)]
pub(crate) struct SlotSteps {
    pub(crate) packed: Packed<Entry, i32>,
    /// The steps that cannot be part of a batch, ascending.
    pub(crate) special: Vec<usize>,
}

impl SlotSteps {
    /// Ends a lemma whose literals and hints have been appended. It `is_plain` if it looks like RUP, and
    /// replaces no clause.
    #[inline]
    pub(crate) fn add(&mut self, addition: Addition, is_plain: bool) {
        if !is_plain || addition.length == 0 {
            self.special.push(self.packed.len());
        }
        self.packed.push(Entry::Add(addition));
    }
}

impl Steps for SlotSteps {
    #[inline]
    fn is_full(&self) -> bool {
        self.packed.size() >= CHUNK_SIZE
    }

    fn clear(&mut self) {
        self.packed.clear();
        self.special.clear();
    }
}
