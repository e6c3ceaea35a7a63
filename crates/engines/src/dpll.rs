//! DPLL: propagate units, decide, and on a conflict flip the last decision that is not flipped yet.
//!
//! Invariant: each model agrees with the whole trail, or with the part before some decision and with
//! that decision's negation. Each step lowers a bound on the size of the tree that is left.

use crate::assignment::Assignment;
use crate::clauses::Clauses;
use crate::codes::{decode, encode};
use crate::fault::Fault;
use crate::levels::ROOT;

/// A DPLL solver, proved to reach an answer and to be right in it.
#[derive(Clone, Debug)]
pub struct Dpll {
    clauses: Clauses,
    assignment: Assignment,
    /// The positions on the trail of the decisions whose other branch is still to come.
    decisions: Vec<usize>,
    /// The clauses that have become unit or false since the last decision.
    pending: Vec<usize>,
    found_model: bool,
    is_exhausted: bool,
    dead_ends: usize,
}

impl Dpll {
    /// A solver for clauses over the variables from 1 to `variables`.
    ///
    /// # Errors
    /// If those are too many.
    //@ ensures dpll_ok result variables /\ is_fresh result /\ forall m. is_solution result m
    //@ refuses variables >= 0x4000_0000
    pub fn new(variables: u32) -> Result<Dpll, Fault> {
        let clauses = Clauses::new(variables)?;
        let assignment = Assignment::new(&clauses);
        Ok(Dpll {
            clauses,
            assignment,
            decisions: Vec::new(),
            pending: Vec::new(),
            found_model: false,
            is_exhausted: false,
            dead_ends: 0,
        })
    }

    /// Adds a clause of the formula.
    ///
    /// # Errors
    /// If it holds a number that is no literal, or the search has started.
    //@ requires is_sound self
    //@ refuses self = old self /\ not (is_fresh self /\ are_literals_up_to (div (width self.clauses) 2 - 1) literals)
    //@ ensures is_sound self /\ width self.clauses = old (width self.clauses)
    //@ ensures forall m [is_solution self m | is_solution (old self) m].
    //@   is_solution self m <-> is_solution (old self) m /\ satisfies m literals
    pub fn add_clause(&mut self, literals: &[i32]) -> Result<(), Fault> {
        if self.is_finished() || !self.assignment.assigned.is_empty() {
            return Err(Fault::Started);
        }
        let clause = encode(literals, self.clauses.occurrences.len())?;
        //@ apply hits_tell self.assignment.satisfied.marked clause
        //@ apply hits_tell self.assignment.falsified.marked clause
        //@ assert hits_in self.assignment.satisfied.marked clause = 0
        //@ assert hits_in self.assignment.falsified.marked clause = 0
        if clause.len() <= 1 {
            self.pending.push(self.clauses.members.len());
        }
        self.clauses.add(clause);
        self.assignment.add_counters();
        //@ assert counters_ok self.assignment.satisfied self.clauses
        //@ assert counters_ok self.assignment.falsified self.clauses
        //@ assert forall v [models v self.clauses | models v (old self.clauses)].
        //@   models v self.clauses <-> models v (old self.clauses) /\ holds v clause
        Ok(())
    }

    /// Assigns one literal or finds the answer, unless that is known already.
    //@ requires is_sound self
    //@ ensures is_sound self /\ (not is_over (old self) -> 0 <= work self < old (work self))
    pub fn step(&mut self) {
        if self.is_finished() {
            return;
        }
        let index = self.next_clause();
        if index == self.clauses.members.len() {
            self.found_model = true;
            return;
        }
        let chances = self.assignment.chances(&self.clauses, index);
        if chances == 0 {
            self.backtrack();
            return;
        }
        let code = self.assignment.open_literal(&self.clauses, index);
        if chances == 1 {
            self.imply(code);
        } else {
            self.decide(code);
        }
    }

    /// Whether the answer is known.
    //@ ensures result <-> is_over self
    pub fn is_finished(&self) -> bool {
        self.found_model || self.is_exhausted
    }

    /// Whether the clauses are known to have no model.
    //@ ensures result = self.is_exhausted
    pub fn is_refuted(&self) -> bool {
        self.is_exhausted
    }

    /// A literal of each variable, in order. They are a model if the search has finished without a
    /// refutation.
    //@ requires is_sound self
    //@ ensures 2 * len result + 2 = width self.clauses /\ is_total result
    //@ ensures self.found_model -> forall m. all_true m result -> is_solution self m
    pub fn model(&self) -> Vec<i32> {
        decode(&self.assignment.satisfied.marked)
    }

    /// The number of conflicts so far.
    pub fn conflicts(&self) -> usize {
        self.dead_ends
    }

    /// A clause that is not satisfied, by preference a unit or false one. If there is none, the
    /// number of clauses.
    //@ requires shape_ok self
    //@ ensures shape_ok self /\ result <= size self.clauses
    //@ ensures result = size self.clauses -> all_marked self.assignment.satisfied.marked self.clauses result
    //@ ensures result < size self.clauses
    //@   -> not has_mark self.assignment.satisfied.marked (IntVecVec.nth self.clauses.members result)
    fn next_clause(&mut self) -> usize {
        //@ invariant all_below self.pending (size self.clauses)
        //@ variant len self.pending
        while !self.pending.is_empty() {
            let index = self.pending[self.pending.len() - 1];
            self.pending.truncate(self.pending.len() - 1);
            //@ apply hits_tell self.assignment.satisfied.marked (IntVecVec.nth self.clauses.members index)
            if self.assignment.satisfied.hits[index] == 0 {
                return index;
            }
        }
        //@ invariant all_marked self.assignment.satisfied.marked self.clauses index
        for index in 0..self.clauses.members.len() {
            //@ apply hits_tell self.assignment.satisfied.marked (IntVecVec.nth self.clauses.members index)
            if self.assignment.satisfied.hits[index] == 0 {
                return index;
            }
        }
        self.clauses.members.len()
    }

    //@ requires is_sound self /\ not is_over self /\ is_open self.assignment code
    //@ requires forall v. models v self.clauses -> obeys v self.assignment -> v code
    //@ ensures is_sound self /\ 0 <= work self < old (work self)
    fn imply(&mut self, code: u32) {
        //@ let trail = self.assignment.assigned
        self.assign(code);
        //@ apply longer_trail trail code self.assignment.assigned self.decisions self.decisions
        //@ apply implying_helps self.decisions (width self.clauses) (len trail)
    }

    //@ requires is_sound self /\ not is_over self /\ is_open self.assignment code
    //@ ensures is_sound self /\ 0 <= work self < old (work self)
    fn decide(&mut self, code: u32) {
        //@ let before = self.decisions
        //@ let trail = self.assignment.assigned
        let position = self.assignment.assigned.len();
        self.assign(code);
        self.decisions.push(position);
        //@ apply longer_trail trail code self.assignment.assigned before self.decisions
        //@ apply deciding_helps before self.decisions (width self.clauses) position
        //@ assert forall v. obeys v (old self.assignment)
        //@   -> obeys v self.assignment \/ is_ahead v self.assignment.assigned self.decisions
    }

    /// Turns to the last branch that is still to come.
    //@ requires is_sound self /\ not is_over self
    //@ requires forall v. models v self.clauses -> not obeys v self.assignment
    //@ ensures is_sound self /\ 0 <= work self < old (work self)
    fn backtrack(&mut self) {
        self.dead_ends = self.dead_ends.saturating_add(1);
        if self.decisions.len() == ROOT {
            self.is_exhausted = true;
            return;
        }
        //@ let before = self.decisions
        //@ let trail = self.assignment.assigned
        let position = self.decisions[self.decisions.len() - 1];
        self.decisions.truncate(self.decisions.len() - 1);
        self.pending.clear();
        //@ invariant assignment_ok self.assignment self.clauses /\ position < len self.assignment.assigned
        //@ invariant is_prefix self.assignment.assigned (old self.assignment.assigned)
        //@ variant len self.assignment.assigned
        while self.assignment.assigned.len() > position + 1 {
            self.assignment.retract(&self.clauses);
        }
        let decision = self.assignment.assigned[position];
        self.assignment.retract(&self.clauses);
        self.assign(decision ^ 1);
        //@ apply flipped_branch trail before self.assignment.assigned self.decisions position
        //@ apply jumping_helps before self.decisions (width self.clauses) (len trail) position
    }

    /// Makes `code` true, and notes the clauses that it leaves unit or false.
    //@ requires shape_ok self /\ is_open self.assignment code
    //@ ensures shape_ok self /\ appends (old self.assignment.assigned) code self.assignment.assigned
    //@ ensures len self.assignment.assigned <= width self.clauses
    fn assign(&mut self, code: u32) {
        self.assignment.assign(&self.clauses, code);
        //@ invariant all_below self.pending (size self.clauses)
        for &index in &self.clauses.occurrences[(code ^ 1) as usize] {
            if self.assignment.chances(&self.clauses, index) <= 1 {
                self.pending.push(index);
            }
        }
    }
}
