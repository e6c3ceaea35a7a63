//! The partial assignment under which a step is checked, and unit propagation along hints.
//!
//! Invariant: a code is marked false only if it is the constant or is on the trail.

use crate::names::{FALSE, TRUE};
use crate::refusal::Refusal;
use crate::store::{BLOCK, Store};
use crate::witness::Witness;

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    /// For each code, 0 if it is false and 1 otherwise.
    open: Vec<u8>,
    /// The codes made false, in order.
    trail: Vec<u32>,
}

impl Assignment {
    //@ ensures assignment_ok result /\ len result.open = 2
    pub(crate) fn new() -> Assignment {
        let mut open: Vec<u8> = vec![1; 2];
        open[FALSE as usize] = 0;
        Assignment { open, trail: Vec::new() }
    }

    /// The codes made false, in order.
    //@ ensures result = self.trail
    pub(crate) fn trail(&self) -> &[u32] {
        &self.trail
    }

    /// Makes room for `codes` codes.
    //@ requires assignment_ok self /\ len self.open <= codes /\ mod codes 2 = 0
    //@ ensures assignment_ok self /\ len self.open = codes
    #[inline]
    pub(crate) fn grow(&mut self, codes: usize) {
        self.open.resize(codes, 1);
    }

    /// Makes nothing false, with room for at least `codes` codes.
    //@ requires assignment_ok self /\ mod codes 2 = 0
    //@ ensures assignment_ok self /\ len self.open >= codes /\ len self.trail = 0
    #[inline]
    pub(crate) fn reset(&mut self, codes: usize) {
        self.backtrack(0);
        if self.open.len() < codes {
            self.grow(codes);
        }
    }

    /// Keeps the first `length` entries of the trail.
    //@ requires assignment_ok self /\ length <= len self.trail
    //@ ensures assignment_ok self /\ len self.open = old (len self.open)
    //@ ensures len self.trail = length /\ is_prefix self.trail (old self.trail)
    #[inline]
    pub(crate) fn backtrack(&mut self, length: usize) {
        //@ invariant assignment_ok self /\ len self.open = old (len self.open)
        //@ invariant forall i. length <= i < length + code_index -> self.open[self.trail[i]] = 1
        for &code in &self.trail[length..self.trail.len()] {
            self.open[code as usize] = 1;
        }
        self.trail.truncate(length);
    }

    /// Makes `code` false. Returns whether that is a conflict.
    //@ requires assignment_ok self /\ code < len self.open
    //@ ensures advances self (old self)
    //@ ensures forall v. agrees v (old self.trail) -> not v code -> agrees v self.trail /\ not result
    //@ ensures result \/ closes self.open (old self.open) code
    #[inline]
    pub(crate) fn assume_false(&mut self, code: u32) -> bool {
        if self.open[(code ^ 1) as usize] == 0 {
            return true;
        }
        self.falsify(code);
        false
    }

    /// Propagates the hints from `first` up to the next group. Returns whether they conflict.
    //@ requires assignment_ok self /\ store_ok store /\ codes_below store (len self.open)
    //@ always advances self (old self)
    //@ ensures forall v. agrees v (old self.trail) -> heeds v store hints
    //@   -> agrees v self.trail /\ not result
    //@ ensures must_conflict (old self.open) store hints first -> result
    //@ refuses not must_conflict (old self.open) store hints first
    pub(crate) fn propagate(
        &mut self,
        store: &Store,
        hints: &[i32],
        first: usize,
    ) -> Result<bool, Refusal> {
        //@ invariant advances self (old self)
        //@ invariant forall v. agrees v (old self.trail) -> heeds v store hints -> agrees v self.trail
        //@ invariant must_conflict (old self.open) store hints first -> must_conflict self.open store hints position
        for position in first..hints.len() {
            if hints[position] < 0 {
                return Ok(false);
            }
            let clause = store.clause(hints[position] as usize);
            let unit = self.unit(clause);
            if unit <= TRUE {
                if clause.is_empty() {
                    return Err(Refusal::AbsentHint { position });
                }
                return if unit == FALSE {
                    Ok(true)
                } else {
                    Err(Refusal::HintNotUnit { position })
                };
            }
            //@ assert forall v. agrees v self.trail -> heeds v store hints -> holds v clause
            //@ let before = self.open
            self.falsify(unit ^ 1);
            //@ apply chain_goes_on before self.open clause hints store position unit
        }
        Ok(false)
    }

    /// Whether making `clause` false conflicts, by the leading hints.
    //@ requires assignment_ok self /\ store_ok store /\ codes_below store (len self.open)
    //@ requires len self.trail = 0 /\ all_below clause (len self.open)
    //@ always assignment_ok self
    //@ ensures result -> forall v. is_consistent v -> heeds v store hints -> agrees v (old self.trail) /\ holds v clause
    #[inline]
    pub(crate) fn implies(
        &mut self,
        store: &Store,
        clause: &[u32],
        hints: &[i32],
    ) -> Result<bool, Refusal> {
        //@ invariant advances self (old self)
        //@ invariant forall v. agrees v (old self.trail) -> holds v clause \/ agrees v self.trail
        for &code in clause {
            if self.assume_false(code) {
                return Ok(true);
            }
        }
        self.propagate(store, hints, 0)
    }

    /// Whether making the image of `clause` false conflicts, by the hints from `first` on. If so,
    /// the assignment is as it was.
    //@ requires assignment_ok self /\ store_ok store /\ codes_below store (len self.open)
    //@ requires witness_ok witness /\ len witness.images = len self.open
    //@ requires all_below clause (len self.open)
    //@ always assignment_ok self /\ len self.open = old (len self.open)
    //@ ensures result -> forall v. agrees v (old self.trail) -> models v store
    //@   -> agrees v self.trail /\ holds (compose v witness.images) clause
    pub(crate) fn implies_image(
        &mut self,
        store: &Store,
        witness: &Witness,
        clause: &[u32],
        hints: &[i32],
        first: usize,
    ) -> Result<bool, Refusal> {
        let length = self.trail.len();
        //@ invariant advances self (old self)
        //@ invariant forall v. agrees v (old self.trail)
        //@   -> holds (compose v witness.images) clause \/ agrees v self.trail
        for &code in clause {
            //@ assert forall v. agrees v self.trail -> v witness.images[code]
            //@   -> compose v witness.images code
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

    //@ requires assignment_ok self /\ code < len self.open
    //@ ensures advances self (old self)
    //@ ensures forall v. agrees v (old self.trail) -> not v code -> agrees v self.trail
    //@ ensures closes self.open (old self.open) code
    #[inline]
    fn falsify(&mut self, code: u32) {
        if self.open[code as usize] != 0 {
            self.open[code as usize] = 0;
            self.trail.push(code);
        }
    }

    /// The one code of `clause` that is not false: `FALSE` if there is none, `TRUE` if several.
    //@ requires assignment_ok self /\ is_padded clause /\ all_below clause (len self.open)
    //@ ensures result < len self.open /\ (len clause = 0 -> result <= TRUE)
    //@ ensures result <> TRUE -> forall v. agrees v self.trail -> holds v clause -> v result
    //@ ensures result = FALSE \/ is_open_in self.open clause result
    //@   \/ (result = TRUE /\ exists c d. c <> d /\ is_open_in self.open clause c /\ is_open_in self.open clause d)
    #[inline]
    fn unit(&self, clause: &[u32]) -> u32 {
        // Where the unit stands cannot be predicted, so count rather than branch.
        let mut count: usize = 0;
        let mut unit = FALSE;
        let mut rest = clause;
        //@ invariant is_padded rest /\ len rest <= len clause
        //@ invariant is_run rest clause (len clause - len rest)
        //@ invariant unit < len self.open /\ counted self.open clause (len clause - len rest) count unit
        //@ invariant (count = 0 /\ unit = FALSE) \/ is_open_in self.open clause unit
        //@ variant len rest
        while rest.len() >= BLOCK {
            //@ invariant unit < len self.open
            //@ invariant counted self.open clause (len clause - len rest + index) count unit
            //@ invariant (count = 0 /\ unit = FALSE) \/ is_open_in self.open clause unit
            for index in 0..BLOCK {
                let open = self.open[rest[index] as usize];
                count += open as usize;
                unit = if open == 0 { unit } else { rest[index] };
            }
            rest = &rest[BLOCK..rest.len()];
        }
        if count <= 1 || self.is_only_open(unit, clause) { unit } else { TRUE }
    }

    /// Whether all of `clause` is false but for copies of `unit`.
    //@ requires all_below clause (len self.open)
    //@ ensures result -> only_open self.open clause (len clause) unit
    //@ ensures result \/ exists c. c <> unit /\ is_open_in self.open clause c
    #[cold]
    fn is_only_open(&self, unit: u32, clause: &[u32]) -> bool {
        //@ invariant only_open self.open clause code_index unit
        for &code in clause {
            if code != unit && self.open[code as usize] != 0 {
                //@ assert is_open_in self.open clause code
                return false;
            }
        }
        true
    }
}
