//! Unit propagation with two watched literals, blocking literals and saved positions (Gent, "Optimal
//! Implementation of Watched Literals and More General Techniques", 2013).
//!
//! Invariant: the trail and the watches are in order, and above the root level each code that is no
//! decision has a reason, whose other literals were false before it.

use crate::arena::{Arena, NO_CLAUSE, UNWATCHED};
use crate::codes::NONE;
use crate::fault::Fault;
use crate::trail::{FALSE, TRUE, Trail};
use crate::watches::{BINARY, Watch, Watches};

/// What came of looking at a watched clause.
#[derive(Clone, Copy)]
struct Visit {
    /// The blocking literal with which the watch stays, or `NONE` if it has moved.
    stays: u32,
    /// The clause if it is false, or else `NO_CLAUSE`.
    false_clause: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Propagator {
    pub(crate) arena: Arena,
    pub(crate) trail: Trail,
    watches: Watches,
}

impl Propagator {
    //@ requires is_code_count codes
    //@ ensures propagator_ok result /\ span result = codes /\ len result.trail.ends = ROOT
    //@ ensures forall v [fits v result]. is_consistent v -> fits v result
    pub(crate) fn new(codes: usize) -> Propagator {
        let arena = Arena { words: Vec::new() };
        Propagator { arena, trail: Trail::new(codes), watches: Watches::new(codes) }
    }

    /// Stores and watches a clause of unassigned literals.
    //@ requires propagator_ok self /\ are_open codes self.trail.values /\ is_distinct codes /\ len codes >= 2
    //@ requires note < MOST_CODES
    //@ refuses is_full self (old (span self))
    //@ ensures propagator_ok self /\ gains self (old self) codes
    //@ ensures note = INPUT -> forall v [honours v self]. honours v self -> holds v codes
    pub(crate) fn attach(&mut self, codes: &[u32], note: u32) -> Result<(), Fault> {
        //@ let before = self
        //@ apply few_codes codes (span self)
        let clause = self.arena.add(codes, note)?;
        self.watches.attach(codes, clause);
        //@ apply clause_joins before.arena.words self.arena.words before.watches.lists self.watches.lists codes
        //@ apply reasons_stay before.arena.words self.arena.words self.trail
        //@ assert blockers_ok self.trail self.watches.lists
        Ok(())
    }

    /// Stores a learned clause, and makes its first literal true. The others are false, and the second
    /// has become so on the present level.
    //@ requires propagator_ok self /\ is_unit codes self.trail /\ len codes >= 2 /\ note < MOST_CODES
    //@ refuses is_full self (old (span self))
    //@ ensures propagator_ok self /\ gains self (old self) codes /\ grows self.trail (old self.trail)
    //@ ensures len self.trail.order = old (len self.trail.order) + 1
    pub(crate) fn attach_reason(&mut self, codes: &[u32], note: u32) -> Result<(), Fault> {
        //@ let before = self
        //@ apply few_codes codes (span self)
        let clause = self.arena.add(codes, note)?;
        //@ apply reasons_stay before.arena.words self.arena.words self.trail
        self.imply(codes[0], clause);
        self.watches.attach(codes, clause);
        //@ apply clause_joins before.arena.words self.arena.words before.watches.lists self.watches.lists codes
        //@ assert blockers_ok self.trail self.watches.lists
        Ok(())
    }

    /// Notes something else of a learned clause.
    //@ requires propagator_ok self /\ is_clause self.arena.words clause /\ not is_input self.arena.words clause
    //@ requires INPUT < note < MOST_CODES
    //@ ensures propagator_ok self /\ keeps self (old self) /\ includes self.arena.words (old self.arena.words)
    #[inline]
    pub(crate) fn annotate(&mut self, clause: u32, note: u32) {
        //@ let before = self.arena.words
        self.arena.annotate(clause, note);
        //@ apply lists_stay before self.arena.words self.watches.lists NONE
        //@ apply reasons_stay before self.arena.words self.trail
    }

    /// Removes all clauses, and returns them.
    //@ requires propagator_ok self /\ len self.trail.ends = ROOT
    //@ ensures propagator_ok self /\ len self.arena.words = 0 /\ result.words = old self.arena.words
    pub(crate) fn detach_all(&mut self) -> Arena {
        self.watches.clear();
        let words = std::mem::take(&mut self.arena.words);
        self.arena.words.reserve(words.len());
        Arena { words }
    }

    /// Makes `unit` true on the root level.
    //@ requires propagator_ok self /\ len self.trail.ends = ROOT /\ is_set self.trail.values unit UNASSIGNED
    //@ ensures propagator_ok self /\ grows self.trail (old self.trail)
    //@ ensures len self.trail.order = old (len self.trail.order) + 1
    //@ ensures forall v [fits v (old self)]. fits v (old self) -> v unit -> fits v self
    //@ ensures forall v [honours v self]. honours v self -> honours v (old self) /\ v unit
    pub(crate) fn fix(&mut self, unit: u32) {
        //@ let before = self.trail
        self.trail.assign(unit, NO_CLAUSE);
        //@ apply assignment_keeps self.arena.words self.watches.lists before self.trail unit NO_CLAUSE
        //@ assert (origin_of self.trail.origins unit).level = ROOT
    }

    //@ requires propagator_ok self /\ is_set self.trail.values code UNASSIGNED
    //@ requires self.trail.propagated = len self.trail.order
    //@ ensures propagator_ok self /\ keeps self (old self) /\ assigns_more self.trail.values (old self.trail.values)
    //@ ensures potential self.trail < potential (old self.trail)
    pub(crate) fn decide(&mut self, code: u32) {
        //@ let before = self.trail
        self.trail.decide(code);
        //@ apply assignment_keeps self.arena.words self.watches.lists before self.trail code NO_CLAUSE
    }

    /// Takes back the levels above `level`.
    //@ requires propagator_ok self /\ level < len self.trail.ends
    //@ ensures propagator_ok self /\ keeps self (old self) /\ retreats self.trail (old self.trail) level
    //@ ensures bound self.trail.ends (span self) (len self.trail.order + 1) < potential (old self.trail)
    pub(crate) fn backtrack(&mut self, level: usize) {
        //@ let before = self.trail
        self.trail.backtrack(level);
        //@ apply retreat_keeps self.arena.words self.watches.lists before self.trail level
    }

    /// Propagates until a clause is false, and returns it; or until none is false or unit, and returns
    /// `NO_CLAUSE`.
    //@ requires propagator_ok self
    //@ ensures propagator_ok self /\ advances self (old self)
    //@ ensures if result <> NO_CLAUSE then is_conflict self.arena.words self.trail.values result
    //@   else is_stable self.arena.words self.trail.values /\ self.trail.propagated = len self.trail.order
    pub(crate) fn propagate(&mut self) -> u32 {
        //@ invariant propagator_ok self /\ advances self (old self)
        //@ variant span self - self.trail.propagated
        while self.trail.propagated < self.trail.order.len() {
            let falsified = self.trail.order[self.trail.propagated] ^ 1;
            let conflict = self.visit(falsified);
            if conflict != NO_CLAUSE {
                return conflict;
            }
            //@ let before = self.trail
            self.trail.propagated += 1;
            //@ apply one_more_propagated self.watches.lists before self.trail falsified
        }
        //@ apply nothing_missed self.arena.words self.trail self.watches.lists
        NO_CLAUSE
    }

    /// Visits the watches of the next literal that has become false, up to the first false clause.
    //@ requires propagator_ok self /\ is_next self.trail falsified
    //@ ensures propagator_ok self /\ advances self (old self) /\ is_next self.trail falsified
    //@ ensures self.trail.propagated = old self.trail.propagated
    //@ ensures if result <> NO_CLAUSE then is_conflict self.arena.words self.trail.values result
    //@   else let list = WatchVecVec.nth self.watches.lists falsified in
    //@     are_blocked list (WatchVec.len list) self.trail.values
    #[inline]
    fn visit(&mut self, falsified: u32) -> u32 {
        let mut list = std::mem::take(&mut self.watches.lists[falsified as usize]);
        let mut conflict = NO_CLAUSE;
        let mut kept: usize = 0;
        let mut index: usize = 0;
        //@ invariant is_visiting self falsified /\ advances self (old self)
        //@ invariant 0 <= kept <= index <= WatchVec.len list
        //@ invariant list_ok self.arena.words falsified list kept index
        //@ invariant if conflict <> NO_CLAUSE then is_conflict self.arena.words self.trail.values conflict
        //@   else are_blocked list kept self.trail.values
        //@ variant WatchVec.len list - index
        while index < list.len() {
            //@ let words = self.arena.words
            //@ let entries = list
            let watch = list[index];
            if self.trail.value(watch.blocker) == TRUE || conflict != NO_CLAUSE {
                list[kept] = watch;
                //@ apply watch_stays words words falsified entries list kept index
                kept += 1;
                index += 1;
                continue;
            }
            let outcome = self.examine(watch, falsified);
            if outcome.stays != NONE {
                list[kept] = Watch { blocker: outcome.stays, target: watch.target };
                //@ apply watch_stays words self.arena.words falsified entries list kept index
                kept += 1;
            } else {
                //@ apply watch_leaves words self.arena.words falsified list kept index
            }
            index += 1;
            conflict = outcome.false_clause;
        }
        list.truncate(kept);
        //@ assert list_ok self.arena.words falsified list 0 0
        self.watches.lists[falsified as usize] = list;
        conflict
    }

    /// Looks at the clause of a watch whose blocking literal is not true.
    //@ requires is_visiting self falsified /\ watch_ok self.arena.words falsified watch
    //@ requires self.trail.values[watch.blocker] <> TRUE
    //@ ensures is_visiting self falsified /\ advances self (old self) /\ is_outcome result self
    //@ ensures regroups self.arena.words (old self.arena.words) falsified (-1)
    //@   (if result.stays = NONE then clause_of watch else -1)
    //@ ensures result.stays <> NONE -> may_block self.arena.words falsified watch result.stays
    #[inline]
    fn examine(&mut self, watch: Watch, falsified: u32) -> Visit {
        if watch.target >= BINARY {
            return self.force(watch.blocker, watch.target - BINARY);
        }
        let clause = watch.target;
        let partner = self.arena.partner(clause, falsified);
        if self.trail.value(partner) == TRUE {
            return Visit { stays: partner, false_clause: NO_CLAUSE };
        }
        let offset = self.replacement(clause);
        if offset == 0 {
            return self.force(partner, clause);
        }
        let code = self.arena.words[offset as usize];
        //@ assert has self.arena.words clause code
        //@ let before = self.arena.words
        self.save(clause, offset);
        //@ apply lists_stay before self.arena.words self.watches.lists falsified
        if self.trail.value(code) == TRUE {
            return Visit { stays: code, false_clause: NO_CLAUSE };
        }
        self.rewatch(Watch { blocker: partner, target: clause }, offset, falsified);
        Visit { stays: NONE, false_clause: NO_CLAUSE }
    }

    //@ requires search_ok self /\ is_spare self.arena.words clause offset
    //@ ensures search_ok self /\ advances self (old self)
    //@ ensures includes self.arena.words (old self.arena.words) /\ watches_alike self.arena.words (old self.arena.words)
    //@ ensures is_spare self.arena.words clause offset /\ self.arena.words[offset] = old self.arena.words[offset]
    #[inline]
    fn save(&mut self, clause: u32, offset: u32) {
        //@ let before = self.arena.words
        self.arena.save(clause, offset);
        //@ apply reasons_stay before self.arena.words self.trail
    }

    /// Moves a watch from `falsified` to the unassigned literal at `offset`.
    //@ requires is_visiting self falsified /\ watch_ok self.arena.words falsified watch /\ watch.target < BINARY
    //@ requires is_watched self.arena.words watch.target watch.blocker /\ is_spare self.arena.words watch.target offset
    //@ requires is_set self.trail.values self.arena.words[offset] UNASSIGNED
    //@ ensures is_visiting self falsified /\ advances self (old self)
    //@ ensures regroups self.arena.words (old self.arena.words) falsified (-1) watch.target
    #[inline]
    fn rewatch(&mut self, watch: Watch, offset: u32, falsified: u32) {
        //@ let before = self
        let code = self.arena.words[offset as usize];
        self.arena.bring_forward(watch.target, offset, falsified);
        self.watches.add(code, watch);
        //@ apply watch_moves before.arena.words self.arena.words before.watches.lists self.watches.lists falsified code watch
        //@ apply reasons_stay before.arena.words self.arena.words self.trail
        //@ assert blockers_ok self.trail self.watches.lists
    }

    /// Makes true the one literal of `clause` that is not known to be false, unless it is false too.
    //@ requires search_ok self /\ has self.arena.words clause code /\ self.trail.values[code] <> TRUE
    //@ requires leaves self.arena.words self.trail.values clause code
    //@ ensures search_ok self /\ advances self (old self) /\ is_outcome result self /\ result.stays = code
    //@ ensures forall c [is_next (old self.trail) c]. is_next (old self.trail) c -> is_next self.trail c
    #[inline]
    fn force(&mut self, code: u32, clause: u32) -> Visit {
        if self.trail.value(code) == FALSE {
            return Visit { stays: code, false_clause: clause };
        }
        self.imply(code, clause);
        Visit { stays: code, false_clause: NO_CLAUSE }
    }

    //@ requires search_ok self /\ is_set self.trail.values code UNASSIGNED
    //@ requires leaves self.arena.words self.trail.values reason code
    //@ ensures search_ok self /\ advances self (old self) /\ assigns self.trail (old self.trail) code reason
    #[inline]
    fn imply(&mut self, code: u32, reason: u32) {
        //@ let before = self.trail
        //@ apply root_implies self.arena.words self.trail reason code
        self.trail.assign(code, reason);
        //@ apply assignment_keeps self.arena.words self.watches.lists before self.trail code reason
    }

    /// The offset of a literal of `clause` that is neither watched nor false, or 0. The search starts
    /// where the last one ended, so that a long clause is not read from its start each time.
    //@ requires search_ok self /\ is_clause self.arena.words clause
    //@ ensures result <> 0 -> is_spare self.arena.words clause result /\ self.trail.values[self.arena.words[result]] <> FALSE
    //@ ensures result = 0 -> forall c [has self.arena.words clause c]. has self.arena.words clause c
    //@   -> is_watched self.arena.words clause c \/ self.trail.values[c] = FALSE
    #[inline]
    fn replacement(&self, clause: u32) -> u32 {
        let saved = self.arena.saved(clause);
        //@ invariant is_false_between self.arena.words self.trail.values clause saved offset
        for offset in saved..self.arena.after(clause) {
            //@ assert spans self.arena.words clause offset
            //@ assert has self.arena.words clause self.arena.words[offset]
            if self.trail.value(self.arena.words[offset as usize]) != FALSE {
                return offset;
            }
        }
        //@ invariant is_false_between self.arena.words self.trail.values clause (clause + UNWATCHED) offset
        for offset in clause + UNWATCHED..saved {
            //@ assert spans self.arena.words clause offset
            //@ assert has self.arena.words clause self.arena.words[offset]
            if self.trail.value(self.arena.words[offset as usize]) != FALSE {
                return offset;
            }
        }
        0
    }
}
