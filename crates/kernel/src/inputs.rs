//! The check of one model after another, against clauses that only grow.
//!
//! Each clause *watches* one of its true literals, so a model costs only the clauses whose watch it has
//! flipped. Invariant: a clause waits in `unwatched`, or is listed under a variable whose true literal
//! it holds.

use crate::model::Model;
use crate::refusal::Refusal;

/// The clauses of an incremental formula, and an assignment that changes a little at a time.
///
/// Its tables follow the largest variable that is assigned. Where that is far above the number in use,
/// ask [`Inputs::count_satisfied`] about a whole model instead.
#[derive(Clone, Debug)]
pub struct Inputs {
    /// The literals of all clauses, end to end.
    elements: Vec<i32>,
    /// Clause `c` lies between the limits `c` and `c + 1`.
    limits: Vec<usize>,
    /// By variable, its true literal, or 0.
    truths: Vec<i32>,
    /// By variable, the clauses that watch its true literal.
    watchers: Vec<Vec<u32>>,
    unwatched: Vec<u32>,
    assigned: usize,
}

impl Inputs {
    /// No clauses, and no variable assigned.
    //@ ensures inputs_ok result
    pub fn empty() -> Inputs {
        Inputs {
            elements: Vec::new(),
            limits: vec![0; 1],
            truths: Vec::new(),
            watchers: Vec::new(),
            unwatched: Vec::new(),
            assigned: 0,
        }
    }

    /// The number of clauses.
    //@ requires inputs_ok self
    //@ ensures result = len self.limits - 1
    pub fn count(&self) -> usize {
        self.limits.len() - 1
    }

    /// The number of variables that have a value.
    pub fn assigned(&self) -> usize {
        self.assigned
    }

    /// The clause at `index`, counted from 0; empty if there is none.
    //@ requires inputs_ok self
    //@ ensures index < len self.limits - 1 -> forall i [nth result i]. 0 <= i < len result
    //@   -> is_in self.elements self.limits index result[i]
    pub fn clause(&self, index: usize) -> &[i32] {
        if index >= self.count() {
            return &self.elements[0..0];
        }
        &self.elements[self.limits[index]..self.limits[index + 1]]
    }

    /// Adds a clause.
    ///
    /// # Errors
    /// If there are 2^32 already.
    //@ requires inputs_ok self
    //@ refuses self = old self
    //@ ensures inputs_ok self /\ stores self.elements self.limits clause
    //@ ensures forall other. stores (old self.elements) (old self.limits) other
    //@   -> stores self.elements self.limits other
    pub fn add(&mut self, clause: &[i32]) -> Result<(), Refusal> {
        let index = self.count();
        if index > u32::MAX as usize {
            return Err(Refusal::TooLarge);
        }
        self.elements.extend_from_slice(clause);
        self.limits.push(self.elements.len());
        self.unwatched.push(index as u32);
        //@ assert forall c l [is_in self.elements self.limits c l | is_in (old self.elements) (old self.limits) c l].
        //@   0 <= c < index -> (is_in self.elements self.limits c l <-> is_in (old self.elements) (old self.limits) c l)
        //@ assert forall k [nth self.elements k]. self.limits[index] <= k < len self.elements
        //@   -> clause[k - self.limits[index]] = self.elements[k]
        //@ assert is_part_of self.elements self.limits index clause
        //@ assert forall c [is_covered self c]. 0 <= c < index -> is_covered (old self) c && is_covered self c
        //@ assert is_covered self index
        //@ assert forall c other [is_part_of (old self.elements) (old self.limits) c other]. 0 <= c < index
        //@   -> is_part_of (old self.elements) (old self.limits) c other -> is_part_of self.elements self.limits c other
        Ok(())
    }

    /// Makes `literal` true, whatever value its variable had.
    //@ requires inputs_ok self
    //@ ensures inputs_ok self /\ (literal <> 0 -> is_set self.truths literal)
    //@ ensures forall other [is_set (old self.truths) other]. is_set (old self.truths) other
    //@   -> Machine.magnitude other <> Machine.magnitude literal -> is_set self.truths other
    #[inline]
    pub fn assign(&mut self, literal: i32) {
        let variable = literal.unsigned_abs() as usize;
        if variable >= self.truths.len() {
            self.truths.resize(variable + 1, 0);
            self.watchers.resize(variable + 1, Vec::new());
        }
        //@ assert inputs_ok self
        if self.truths[variable] != literal {
            if self.truths[variable] == 0 {
                self.assigned = self.assigned.saturating_add(1);
            }
            self.truths[variable] = literal;
            self.unwatched.extend_from_slice(&self.watchers[variable]);
            self.watchers[variable].clear();
        }
    }

    /// Whether `literal` is true.
    //@ requires inputs_ok self
    //@ ensures result <-> is_set self.truths literal
    //@ ensures result -> is_true (valuation_by self.truths) literal
    #[inline]
    pub fn is_true(&self, literal: i32) -> bool {
        let variable = literal.unsigned_abs() as usize;
        literal != 0 && variable < self.truths.len() && self.truths[variable] == literal
    }

    /// Whether each clause holds a true literal.
    //@ requires inputs_ok self
    //@ ensures inputs_ok self
    //@ ensures result -> forall clause. stores self.elements self.limits clause
    //@   -> satisfies (valuation_by self.truths) clause
    pub fn are_satisfied(&mut self) -> bool {
        //@ invariant inputs_ok self
        //@ variant len self.unwatched
        while !self.unwatched.is_empty() {
            let last = self.unwatched.len() - 1;
            let index = self.unwatched[last];
            let variable = self.true_literal(index as usize).unsigned_abs() as usize;
            if variable == 0 {
                return false;
            }
            self.watchers[variable].push(index);
            self.unwatched.truncate(last);
        }
        //@ assert forall c clause [is_part_of self.elements self.limits c clause]. 0 <= c < len self.limits - 1
        //@   -> is_part_of self.elements self.limits c clause
        //@   -> is_covered self c && satisfies (valuation_by self.truths) clause
        true
    }

    /// How many clauses come before the first that `model` does not satisfy.
    //@ requires inputs_ok self /\ model_ok model
    //@ ensures result = len self.limits - 1 -> forall clause. stores self.elements self.limits clause
    //@   -> satisfies (valuation_of model.ascending) clause
    pub fn count_satisfied(&self, model: &Model) -> usize {
        //@ invariant forall c clause [is_part_of self.elements self.limits c clause]. 0 <= c < index
        //@   -> is_part_of self.elements self.limits c clause -> satisfies (valuation_of model.ascending) clause
        for index in 0..self.count() {
            if !model.satisfies(self.clause(index)) {
                return index;
            }
        }
        self.count()
    }

    /// The first true literal of a clause, or 0.
    //@ requires inputs_ok self
    //@ ensures result <> 0 -> is_set self.truths result
    //@ ensures result <> 0 -> index < len self.limits - 1 -> is_in self.elements self.limits index result
    #[inline]
    fn true_literal(&self, index: usize) -> i32 {
        for &literal in self.clause(index) {
            if self.is_true(literal) {
                return literal;
            }
        }
        0
    }
}
