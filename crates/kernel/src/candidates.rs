//! The clauses that a witness may falsify, and where each one's group starts among the hints.
//!
//! The tables by slot are never cleared: an entry counts only if what it points at points back.

#[derive(Clone, Debug)]
pub(crate) struct Candidates {
    slots: Vec<u32>,
    /// By slot, its index in `slots`.
    indices: Vec<usize>,
    /// By slot, the position of the hint that opens its group.
    groups: Vec<usize>,
}

impl Candidates {
    pub(crate) fn new() -> Candidates {
        Candidates { slots: Vec::new(), indices: Vec::new(), groups: Vec::new() }
    }

    pub(crate) fn slots(&self) -> &[u32] {
        &self.slots
    }

    /// Starts a step with no candidates, and notes the groups that `hints` has for slots up to `last`.
    pub(crate) fn reset(&mut self, hints: &[i32], last: usize) {
        self.slots.clear();
        while self.groups.len() <= last {
            self.groups.push(0);
        }
        for (position, &hint) in hints.iter().enumerate() {
            if hint < 0 && hint.unsigned_abs() as usize <= last {
                self.groups[hint.unsigned_abs() as usize] = position;
            }
        }
    }

    /// Adds those of `slots` that are not candidates yet.
    pub(crate) fn add(&mut self, slots: &[u32]) {
        for &slot in slots {
            while self.indices.len() <= slot as usize {
                self.indices.push(0);
            }
            let index = self.indices[slot as usize];
            if index >= self.slots.len() || self.slots[index] != slot {
                self.indices[slot as usize] = self.slots.len();
                self.slots.push(slot);
            }
        }
    }

    /// Where the hints for `slot` start; past the end if it has no group.
    pub(crate) fn first_hint(&self, slot: u32, hints: &[i32]) -> usize {
        if (slot as usize) < self.groups.len() {
            let position = self.groups[slot as usize];
            if position < hints.len() && hints[position] as i64 == -(slot as i64) {
                return position + 1;
            }
        }
        hints.len()
    }
}
