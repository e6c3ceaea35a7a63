//! Conflict analysis up to the first unique implication point.
//!
//! The resolvent is kept as marks in a lookup table: it holds the marked literals before the position
//! that the walk back along the trail has reached. Invariant: every model satisfies it.

use crate::arena::Arena;
use crate::codes::NONE;
use crate::levels::ROOT;
use crate::marks::{Marks, TAKEN};
#[allow(unused_imports, reason = "the contracts use the terms of this module")]
use crate::propagator::Propagator;
use crate::sorter::Sorter;
use crate::trail::Trail;

#[derive(Clone, Debug)]
pub(crate) struct Resolver {
    /// After an analysis, `touched` holds every literal that was ever in the resolvent.
    pub(crate) seen: Marks,
    /// The position of the first marked literal of the last level. The walk ends there.
    first_marked: usize,
    /// The last resolvent's literals of the earlier levels, in the order of the trail.
    pub(crate) resolvent: Sorter,
    /// The clauses that it came from.
    pub(crate) antecedents: Vec<u32>,
}

impl Resolver {
    //@ ensures marks_ok result.seen codes
    pub(crate) fn new(codes: usize) -> Resolver {
        let seen = Marks::new(codes);
        Resolver { seen, first_marked: 0, resolvent: Sorter::new(), antecedents: Vec::new() }
    }

    /// Resolves `conflict` with reasons, latest first, until one literal of the last level is left.
    /// Returns that literal.
    //@ requires marks_ok self.seen (len trail.values) /\ clauses_fit arena.words trail /\ len trail.ends > ROOT
    //@ requires is_conflict arena.words trail.values conflict
    //@ ensures is_analyzing self arena.words trail /\ splits result self.resolvent.items trail
    //@ ensures forall v [satisfies_all v arena.words]. satisfies_all v arena.words
    //@   -> respects v trail.values trail.origins -> v result \/ holds v self.resolvent.items
    pub(crate) fn analyze(&mut self, arena: &Arena, trail: &Trail, conflict: u32) -> u32 {
        self.seen.clear();
        self.antecedents.clear();
        let mut position = trail.order.len() - 1;
        self.first_marked = position;
        self.resolve(arena, trail, conflict, NONE);
        //@ invariant is_analyzing self arena.words trail /\ self.first_marked <= position < len trail.order
        //@ invariant forall v [satisfies_all v arena.words]. satisfies_all v arena.words
        //@   -> respects v trail.values trail.origins -> is_met v self.seen.states trail.origins position
        //@ variant position
        while position > self.first_marked {
            let pivot = trail.order[position];
            if self.seen.covers(pivot ^ 1) {
                //@ assert (origin_of trail.origins pivot).level = len trail.ends
                self.resolve(arena, trail, trail.origin(pivot).reason, pivot);
            }
            position -= 1;
        }
        self.collect(trail);
        trail.order[position] ^ 1
    }

    /// Marks the literals of `clause` but for `pivot` and those of the root level.
    //@ requires is_analyzing self arena.words trail /\ clauses_fit arena.words trail
    //@ requires leaves arena.words trail.values clause pivot
    //@ ensures is_analyzing self arena.words trail /\ takes_more self.seen.states (old self.seen.states)
    //@ ensures self.first_marked <= old self.first_marked
    //@ ensures forall c [has arena.words clause c]. has arena.words clause c
    //@   -> is_resolved c pivot self.seen.states trail.origins
    #[inline]
    fn resolve(&mut self, arena: &Arena, trail: &Trail, clause: u32, pivot: u32) {
        self.antecedents.push(clause);
        let literals = arena.literals(clause);
        //@ invariant is_analyzing self arena.words trail /\ takes_more self.seen.states (old self.seen.states)
        //@ invariant self.first_marked <= old self.first_marked
        //@ invariant forall i [nth literals i]. 0 <= i < code_index
        //@   -> is_resolved literals[i] pivot self.seen.states trail.origins
        for &code in literals {
            if code != pivot && !self.seen.covers(code) {
                let origin = trail.origin(code);
                if origin.level as usize != ROOT {
                    self.seen.set(code, TAKEN);
                }
                let position = origin.position as usize;
                if origin.level as usize == trail.ends.len() && position < self.first_marked {
                    self.first_marked = position;
                }
            }
        }
    }

    /// Turns the marks of the earlier levels into `resolvent`.
    //@ requires marks_ok self.seen (len trail.values) /\ trail_ok trail
    //@ requires are_false self.seen.touched trail.values trail.origins
    //@ ensures are_earlier self.resolvent.items trail
    //@ ensures forall v c [nth self.seen.states c, holds v self.resolvent.items].
    //@   0 <= c < len trail.values -> self.seen.states[c] = TAKEN -> v c
    //@   -> (origin_of trail.origins c).level = len trail.ends \/ holds v self.resolvent.items
    fn collect(&mut self, trail: &Trail) {
        self.resolvent.clear();
        //@ invariant len self.resolvent.items = len self.resolvent.ranks /\ are_earlier self.resolvent.items trail
        //@ invariant forall i [nth self.seen.touched i]. 0 <= i < code_index
        //@   -> (origin_of trail.origins self.seen.touched[i]).level = len trail.ends
        //@   \/ contains self.resolvent.items self.seen.touched[i]
        for &code in &self.seen.touched {
            let origin = trail.origin(code);
            if (origin.level as usize) < trail.ends.len() {
                self.resolvent.add(code, origin.position as usize);
            }
        }
        //@ let unsorted = self.resolvent.items
        self.resolvent.sort();
        //@ assert forall v [holds v self.resolvent.items]. holds v unsorted -> holds v self.resolvent.items
    }
}
