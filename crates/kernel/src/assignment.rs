//! The partial assignment under which a step is checked, and unit propagation along hints.
//!
//! Invariant: a code is marked false only if it is the constant or is on the trail.

use crate::names::FALSE;
use crate::refusal::Refusal;
use crate::store::Store;
use crate::witness::Witness;

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    /// For each code, 0 if it is false and 1 otherwise.
    open: Vec<u8>,
    /// The codes made false, in order.
    trail: Vec<u32>,
}

impl Assignment {
    pub(crate) fn new() -> Assignment {
        Assignment { open: vec![0; 1], trail: Vec::new() }
    }

    /// The codes made false, in order.
    pub(crate) fn trail(&self) -> &[u32] {
        &self.trail
    }

    /// Unassigns everything, and makes room for `codes` codes.
    pub(crate) fn reset(&mut self, codes: usize) {
        self.backtrack(0);
        self.grow(codes);
    }

    /// Makes room for `codes` codes.
    pub(crate) fn grow(&mut self, codes: usize) {
        while self.open.len() < codes {
            self.open.push(1);
        }
    }

    /// Keeps the first `length` entries of the trail.
    fn backtrack(&mut self, length: usize) {
        for index in length..self.trail.len() {
            self.open[self.trail[index] as usize] = 1;
        }
        self.trail.truncate(length);
    }

    #[inline]
    fn falsify(&mut self, code: u32) {
        if self.open[code as usize] != 0 {
            self.open[code as usize] = 0;
            self.trail.push(code);
        }
    }

    /// Makes `code` false. Returns whether that is a conflict.
    #[inline]
    pub(crate) fn assume_false(&mut self, code: u32) -> bool {
        if self.open[(code ^ 1) as usize] == 0 {
            return true;
        }
        self.falsify(code);
        false
    }

    /// Propagates the hints from `first` up to the next group. Returns whether they conflict.
    pub(crate) fn propagate(
        &mut self,
        store: &Store,
        hints: &[i32],
        first: usize,
    ) -> Result<bool, Refusal> {
        for position in first..hints.len() {
            if hints[position] < 0 {
                return Ok(false);
            }
            let clause = store.clause(hints[position] as usize);
            // Where the unit stands cannot be predicted, so count rather than branch.
            let mut count: usize = 0;
            let mut unit = FALSE;
            for &code in clause {
                let open = self.open[code as usize];
                count += open as usize;
                unit = if open == 0 { unit } else { code };
            }
            if count != 1 {
                if clause.is_empty() {
                    return Err(Refusal::AbsentHint { position });
                }
                if count == 0 {
                    return Ok(true);
                }
                if !self.is_only_open(unit, clause) {
                    return Err(Refusal::HintNotUnit { position });
                }
            }
            self.falsify(unit ^ 1);
        }
        Ok(false)
    }

    /// Whether making the image of `clause` false conflicts, by the hints from `first` on. If so,
    /// the assignment is as it was.
    pub(crate) fn implies_image(
        &mut self,
        store: &Store,
        witness: &Witness,
        clause: &[u32],
        hints: &[i32],
        first: usize,
    ) -> Result<bool, Refusal> {
        let length = self.trail.len();
        for &code in clause {
            if self.assume_false(witness.image(code)) {
                self.backtrack(length);
                return Ok(true);
            }
        }
        let conflict = self.propagate(store, hints, first)?;
        if conflict {
            self.backtrack(length);
        }
        Ok(conflict)
    }

    /// Whether all of `clause` is false but for copies of `unit`.
    #[cold]
    fn is_only_open(&self, unit: u32, clause: &[u32]) -> bool {
        for &code in clause {
            if code != unit && self.open[code as usize] != 0 {
                return false;
            }
        }
        true
    }
}
