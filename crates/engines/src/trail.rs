//! The assignment of the CDCL solver, and how it came about.
//!
//! Invariant: the true codes are those of the trail, each once, and the false ones are their negations.
//! Each level but the root starts with its decision, and only the last has codes yet to be propagated.

use crate::arena::NO_CLAUSE;
use crate::levels::ROOT;

pub(crate) const UNASSIGNED: u8 = 0;
pub(crate) const TRUE: u8 = 1;
pub(crate) const FALSE: u8 = 2;

/// How a variable got its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// The clause that was unit, or `NO_CLAUSE`. On the root level it means nothing.
    pub(crate) reason: u32,
    pub(crate) level: u32,
    /// The index on the trail.
    pub(crate) position: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Trail {
    /// By code.
    pub(crate) values: Vec<u8>,
    /// By variable.
    origins: Vec<Origin>,
    /// The true codes, in order.
    pub(crate) order: Vec<u32>,
    /// For each level, the position of the decision that ends it.
    pub(crate) ends: Vec<usize>,
    /// How many of the true codes have been propagated.
    pub(crate) propagated: usize,
}

impl Trail {
    //@ requires is_code_count codes
    //@ ensures trail_ok result /\ len result.values = codes /\ len result.ends = ROOT
    //@ ensures forall c [nth result.values c]. 0 <= c < codes -> result.values[c] = UNASSIGNED
    pub(crate) fn new(codes: usize) -> Trail {
        Trail {
            values: vec![UNASSIGNED; codes],
            origins: vec![Origin { reason: NO_CLAUSE, level: 0, position: 0 }; codes / 2],
            order: Vec::new(),
            ends: Vec::new(),
            propagated: 0,
        }
    }

    //@ ensures result <-> len self.ends = ROOT
    #[inline]
    pub(crate) fn is_at_root(&self) -> bool {
        self.ends.len() == ROOT
    }

    //@ requires 2 <= code < len self.values
    //@ ensures result = self.values[code]
    #[inline]
    pub(crate) fn value(&self, code: u32) -> u8 {
        self.values[code as usize]
    }

    //@ requires trail_ok self /\ 2 <= code < len self.values
    //@ ensures result = origin_of self.origins code
    #[inline]
    pub(crate) fn origin(&self, code: u32) -> Origin {
        self.origins[code as usize / 2]
    }

    /// Makes `code` true on the present level.
    //@ requires is_stacked self /\ is_set self.values code UNASSIGNED
    //@ requires reason = NO_CLAUSE -> len self.ends = ROOT \/ self.ends[len self.ends - 1] = len self.order
    //@ ensures trail_ok self /\ assigns self (old self) code reason
    //@ ensures potential self < potential (old self)
    #[inline]
    pub(crate) fn assign(&mut self, code: u32, reason: u32) {
        //@ let before = self
        let position = self.order.len();
        self.values[code as usize] = TRUE;
        self.values[(code ^ 1) as usize] = FALSE;
        self.origins[code as usize / 2] =
            Origin { reason, level: self.ends.len() as u32, position: position as u32 };
        self.order.push(code);
        //@ assert forall c [origin_of self.origins c].
        //@   origin_of self.origins c = OriginVec.nth self.origins (div c 2)
        //@   /\ origin_of before.origins c = OriginVec.nth before.origins (div c 2)
        //@ apply assigned_one before self code reason
        //@ apply implying_helps self.ends (len self.values) position
    }

    /// Makes `code` true on a new level.
    //@ requires trail_ok self /\ is_set self.values code UNASSIGNED /\ self.propagated = len self.order
    //@ ensures trail_ok self /\ assigns self (old self) code NO_CLAUSE /\ len self.ends > ROOT
    //@ ensures potential self < potential (old self)
    pub(crate) fn decide(&mut self, code: u32) {
        //@ let before = self.ends
        let position = self.order.len();
        self.ends.push(position);
        self.assign(code, NO_CLAUSE);
        //@ apply deciding_helps before self.ends (len self.values) position
    }

    /// Takes back the levels above `level`.
    //@ requires trail_ok self /\ level < len self.ends
    //@ ensures trail_ok self /\ retreats self (old self) level
    //@ ensures bound self.ends (len self.values) (len self.order + 1) < potential (old self)
    pub(crate) fn backtrack(&mut self, level: usize) {
        //@ let before = self
        let start = self.ends[level];
        //@ invariant unassigns self.values before start position
        for position in start..self.order.len() {
            let code = self.order[position];
            self.values[code as usize] = UNASSIGNED;
            self.values[(code ^ 1) as usize] = UNASSIGNED;
        }
        self.order.truncate(start);
        self.ends.truncate(level);
        self.propagated = start;
        //@ apply jumping_helps before.ends self.ends (len self.values) (len before.order) start
    }
}
