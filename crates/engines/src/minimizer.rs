//! Recursive minimization of a learned clause: a literal goes if its reason holds only literals that
//! stay, or that can go in turn.
//!
//! The literals are taken in the order of the trail, so each is judged by earlier ones alone, and no
//! two can excuse each other. Invariant: a model that makes the kept literals false makes every
//! covered literal false.

use crate::arena::{Arena, NO_CLAUSE};
use crate::levels::ROOT;
use crate::marks::{Marks, POISONED, TAKEN};
#[allow(unused_imports, reason = "the contracts use the terms of this module")]
use crate::propagator::Propagator;
use crate::trail::Trail;

/// How many reasons one literal may cost.
const MOST_VISITS: usize = 10_000;

#[derive(Clone, Debug)]
pub(crate) struct Minimizer {
    verdicts: Marks,
    /// The literals that wait for a verdict.
    stack: Vec<u32>,
    /// By level, the position of the clause's first literal, or `u32::MAX`. Nothing before it can go.
    earliest: Vec<u32>,
    /// The number of levels in the last clause.
    pub(crate) glue: u32,
}

impl Minimizer {
    //@ ensures minimizer_ok result codes
    pub(crate) fn new(codes: usize) -> Minimizer {
        let earliest: Vec<u32> = vec![u32::MAX; codes];
        Minimizer { verdicts: Marks::new(codes), stack: Vec::new(), earliest, glue: 0 }
    }

    /// What is needed of `clause`.
    //@ requires can_minimize self arena.words trail /\ are_earlier clause trail
    //@ ensures minimizer_ok self (len trail.values) /\ are_earlier result trail /\ is_distinct result
    //@ ensures forall v [satisfies_all v arena.words]. satisfies_all v arena.words
    //@   -> respects v trail.values trail.origins -> holds v clause -> holds v result
    pub(crate) fn minimize(&mut self, arena: &Arena, trail: &Trail, clause: &[u32]) -> Vec<u32> {
        let mut kept: Vec<u32> = Vec::new();
        kept.reserve(clause.len());
        self.verdicts.clear();
        self.glue = 0;
        //@ invariant minimizer_ok self (len trail.values) /\ are_earlier kept trail
        //@ invariant is_distinct kept /\ are_taken kept (len kept) self.verdicts.states
        //@ invariant forall v [satisfies_all v arena.words]. satisfies_all v arena.words
        //@   -> respects v trail.values trail.origins
        //@   -> holds v kept \/ (excludes v self.verdicts.states /\ rejects v clause code_index)
        for &code in clause {
            if self.is_needed(arena, trail, code) {
                //@ let before = kept
                kept.push(code);
                //@ assert forall v. holds v before \/ v code -> holds v kept
            }
        }
        //@ invariant len self.earliest = len trail.values
        for &code in clause {
            self.earliest[trail.origin(code).level as usize] = u32::MAX;
        }
        kept
    }

    /// Whether `code` must stay. It is covered afterwards either way.
    //@ requires can_minimize self arena.words trail /\ is_implied code trail
    //@ ensures minimizer_ok self (len trail.values) /\ takes_more self.verdicts.states (old self.verdicts.states)
    //@ ensures self.verdicts.states[code] = TAKEN /\ (result -> (old self.verdicts.states)[code] <> TAKEN)
    //@ ensures forall v [excludes v (old self.verdicts.states)]. satisfies_all v arena.words
    //@   -> respects v trail.values trail.origins -> excludes v (old self.verdicts.states)
    //@   -> if v code then result else excludes v self.verdicts.states
    #[inline]
    fn is_needed(&mut self, arena: &Arena, trail: &Trail, code: u32) -> bool {
        let origin = trail.origin(code);
        if self.earliest[origin.level as usize] == u32::MAX {
            self.earliest[origin.level as usize] = origin.position;
            self.glue = self.glue.saturating_add(1);
        } else {
            self.explore(arena, trail, code);
        }
        if self.verdicts.covers(code) {
            return false;
        }
        self.verdicts.set(code, TAKEN);
        true
    }

    /// Covers `code` if a search of its reasons, depth first, honours only covered literals. A literal
    /// is poisoned while it is searched, and stays so if the search fails.
    //@ requires can_minimize self arena.words trail /\ is_implied code trail
    //@ ensures deduces self.verdicts (old self.verdicts) arena.words trail
    fn explore(&mut self, arena: &Arena, trail: &Trail, code: u32) {
        self.stack.clear();
        self.stack.push(code);
        let mut visits: usize = 0;
        //@ invariant deduces self.verdicts (old self.verdicts) arena.words trail
        //@ invariant are_false self.stack trail.values trail.origins
        //@ variant MOST_VISITS - visits
        while !self.stack.is_empty() && visits < MOST_VISITS {
            visits += 1;
            let height = self.stack.len();
            let top = self.stack[height - 1];
            if self.verdicts.covers(top) {
                self.stack.truncate(height - 1);
            } else if !self.expand(arena, trail, top) {
                return;
            }
        }
    }

    /// Covers `code` if the rest of its reason is covered, and else stacks what is not. Returns
    /// whether there is hope.
    //@ requires can_minimize self arena.words trail /\ is_implied code trail
    //@ requires are_false self.stack trail.values trail.origins /\ self.verdicts.states[code] <> TAKEN
    //@ ensures deduces self.verdicts (old self.verdicts) arena.words trail
    //@ ensures are_false self.stack trail.values trail.origins
    #[inline]
    fn expand(&mut self, arena: &Arena, trail: &Trail, code: u32) -> bool {
        self.verdicts.set(code, POISONED);
        //@ assert deduces self.verdicts (old self.verdicts) arena.words trail
        let reason = trail.origin(code).reason;
        if reason == NO_CLAUSE {
            return false;
        }
        //@ assert leaves arena.words trail.values reason (neg code)
        let literals = arena.literals(reason);
        let mut is_covered = true;
        //@ invariant are_false self.stack trail.values trail.origins
        //@ invariant is_covered -> forall i [nth literals i]. 0 <= i < other_index -> literals[i] = neg code
        //@   \/ self.verdicts.states[literals[i]] = TAKEN \/ (origin_of trail.origins literals[i]).level = ROOT
        for &other in literals {
            if other != code ^ 1
                && !self.verdicts.covers(other)
                && trail.origin(other).level as usize != ROOT
            {
                if self.is_hopeless(trail, other) {
                    return false;
                }
                self.stack.push(other);
                is_covered = false;
            }
        }
        if is_covered {
            //@ assert forall v [excludes v self.verdicts.states]. satisfies_all v arena.words
            //@   -> respects v trail.values trail.origins -> excludes v self.verdicts.states -> not v code
            self.verdicts.set(code, TAKEN);
        }
        true
    }

    //@ requires minimizer_ok self (len trail.values) /\ trail_ok trail /\ is_implied code trail
    #[inline]
    fn is_hopeless(&self, trail: &Trail, code: u32) -> bool {
        let origin = trail.origin(code);
        self.verdicts.states[code as usize] == POISONED
            || origin.position < self.earliest[origin.level as usize]
    }
}

/// The clause of `first` and `rest`, in the order in which it is watched: `first`, then a literal of
/// the highest level among the rest. Later literals come before earlier ones.
//@ requires trail_ok trail /\ splits first rest trail /\ is_distinct rest
//@ ensures is_asserting result trail
//@ ensures forall v [holds v result]. v first \/ holds v rest -> holds v result
pub(crate) fn asserting_clause(trail: &Trail, first: u32, rest: &[u32]) -> Vec<u32> {
    let mut clause: Vec<u32> = vec![first; rest.len() + 1];
    let mut highest: usize = 1;
    //@ invariant len clause = len rest + 1 /\ clause[0] = first /\ mirrors_into clause rest index
    //@ invariant 1 <= highest /\ (highest = 1 \/ highest < index) /\ is_highest clause highest index trail.origins
    for index in 1..rest.len() + 1 {
        clause[index] = rest[rest.len() - index];
        if trail.origin(clause[index]).level > trail.origin(clause[highest]).level {
            highest = index;
        }
    }
    //@ assert forall i [nth rest i]. 0 <= i < len rest -> clause[len rest - i] = rest[i]
    //@ assert is_distinct clause
    if highest > 1 {
        let second = clause[1];
        clause[1] = clause[highest];
        clause[highest] = second;
    }
    clause
}
