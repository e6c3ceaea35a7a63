//! A lookup table of the literals that conflict analysis has met.
//!
//! Invariant: every mark is listed, so that clearing them costs what setting them did.

#[allow(unused_imports, reason = "the contracts use the terms of this module")]
use crate::codes::NONE;

const UNSEEN: u8 = 0;
/// Not known to be removable.
pub(crate) const POISONED: u8 = 1;
/// Accounted for by the clause that is being built.
pub(crate) const TAKEN: u8 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Marks {
    /// By code.
    pub(crate) states: Vec<u8>,
    /// The codes marked since the last clearing.
    pub(crate) touched: Vec<u32>,
}

impl Marks {
    //@ ensures marks_ok result codes
    pub(crate) fn new(codes: usize) -> Marks {
        Marks { states: vec![UNSEEN; codes], touched: Vec::new() }
    }

    /// Whether the clause that is being built needs no `code`, or no second one.
    //@ requires code < len self.states
    //@ ensures result <-> self.states[code] = TAKEN
    #[inline]
    pub(crate) fn covers(&self, code: u32) -> bool {
        self.states[code as usize] == TAKEN
    }

    //@ requires marks_ok self (len self.states) /\ 2 <= code < len self.states
    //@ ensures marks_ok self (old (len self.states)) /\ changes (old self.states) code state self.states
    //@ ensures appends (old self.touched) code self.touched
    #[inline]
    pub(crate) fn set(&mut self, code: u32, state: u8) {
        self.states[code as usize] = state;
        self.touched.push(code);
    }

    //@ requires marks_ok self (len self.states)
    //@ ensures marks_ok self (old (len self.states)) /\ len self.touched = 0
    pub(crate) fn clear(&mut self) {
        //@ invariant marks_ok self (old (len self.states))
        //@ invariant forall i [nth self.touched i]. 0 <= i < code_index
        //@   -> self.states[self.touched[i]] <> TAKEN
        for &code in &self.touched {
            self.states[code as usize] = UNSEEN;
        }
        self.touched.clear();
    }

    /// Makes `touched` the literals of `clause`, each once.
    //@ requires marks_ok self (len self.states) /\ are_codes clause (len self.states)
    //@ ensures marks_ok self (old (len self.states)) /\ is_distinct self.touched
    //@ ensures forall v [holds v clause | holds v self.touched]. holds v clause <-> holds v self.touched
    pub(crate) fn take_once(&mut self, clause: &[u32]) {
        self.clear();
        //@ invariant marks_ok self (old (len self.states)) /\ is_distinct self.touched
        //@ invariant is_subset self.touched clause /\ are_taken self.touched (len self.touched) self.states
        //@ invariant are_taken clause code_index self.states
        for &code in clause {
            if !self.covers(code) {
                self.set(code, TAKEN);
                //@ assert contains clause code /\ is_subset self.touched clause
                //@ assert is_distinct self.touched
            }
        }
    }
}
