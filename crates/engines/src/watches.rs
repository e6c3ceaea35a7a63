//! The watch lists: for each code, the clauses to visit when it becomes false.
//!
//! Invariant: a code's list names just the clauses that watch it, each once. Once a false code has been
//! propagated, each blocking literal in its list is true, and stays so for as long as the code is false.

use crate::arena::MOST_WORDS;
#[allow(unused_imports, reason = "the contracts use the terms of this module")]
use crate::trail::TRUE;

/// Added to the offset of a clause of two literals, which propagates from its watch alone.
pub(crate) const BINARY: u32 = MOST_WORDS;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Watch {
    /// Another literal of the clause. While it is true, the clause is not looked at.
    pub(crate) blocker: u32,
    pub(crate) target: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Watches {
    /// By code.
    pub(crate) lists: Vec<Vec<Watch>>,
}

impl Watches {
    //@ ensures are_empty result.lists codes
    pub(crate) fn new(codes: usize) -> Watches {
        Watches { lists: vec![Vec::new(); codes] }
    }

    //@ requires code < WatchVecVec.len self.lists
    //@ ensures pushes self.lists (old self.lists) code watch
    #[inline]
    pub(crate) fn add(&mut self, code: u32, watch: Watch) {
        self.lists[code as usize].push(watch);
    }

    /// Adds the two watches of a new clause, whose literals are `codes`.
    //@ requires clause < MOST_WORDS /\ len codes >= 2 /\ is_distinct codes
    //@ requires are_codes codes (WatchVecVec.len self.lists)
    //@ ensures attaches self.lists (old self.lists) codes clause
    pub(crate) fn attach(&mut self, codes: &[u32], clause: u32) {
        let target = if codes.len() == 2 { BINARY + clause } else { clause };
        self.add(codes[0], Watch { blocker: codes[1], target });
        self.add(codes[1], Watch { blocker: codes[0], target });
    }

    //@ ensures are_empty self.lists (old (WatchVecVec.len self.lists))
    pub(crate) fn clear(&mut self) {
        //@ invariant WatchVecVec.len self.lists = old (WatchVecVec.len self.lists)
        //@ invariant forall c [WatchVecVec.nth self.lists c]. 0 <= c < code
        //@   -> WatchVec.len (WatchVecVec.nth self.lists c) = 0
        for code in 0..self.lists.len() {
            self.lists[code].clear();
        }
    }
}
