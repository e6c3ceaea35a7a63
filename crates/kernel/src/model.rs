//! The check of a model.
//!
//! Invariant: the literals ascend strictly by variable, so none contradicts another.

use crate::refusal::Refusal;

/// A set of literals that can all be true at once. It need not assign every variable.
#[derive(Clone, Debug)]
pub struct Model {
    ascending: Vec<i32>,
}

impl Model {
    /// The model in which `literals` are true.
    ///
    /// # Errors
    /// Unless their variables ascend strictly from 1.
    //@ ensures model_ok result /\ result.ascending = literals
    pub fn new(literals: Vec<i32>) -> Result<Model, Refusal> {
        let mut previous: u32 = 0;
        //@ invariant ascends literals literal_index
        //@ invariant forall i. 0 <= i < literal_index -> Machine.magnitude literals[i] <= previous
        for &literal in &literals {
            if literal.unsigned_abs() <= previous || literal == i32::MIN {
                return Err(Refusal::BadLiteral { literal });
            }
            previous = literal.unsigned_abs();
        }
        Ok(Model { ascending: literals })
    }

    /// Whether `clause` holds one of the model's literals.
    //@ requires model_ok self
    //@ ensures result -> satisfies (valuation_of self.ascending) clause
    pub fn satisfies(&self, clause: &[i32]) -> bool {
        for &literal in clause {
            if self.contains(literal) {
                return true;
            }
        }
        false
    }

    //@ requires model_ok self
    //@ ensures result -> is_true (valuation_of self.ascending) literal
    fn contains(&self, literal: i32) -> bool {
        let variable = literal.unsigned_abs();
        let mut low: usize = 0;
        let mut high = self.ascending.len();
        // Unless the model skips variables, the first probe hits.
        let mut probe = (variable as usize).saturating_sub(1);
        //@ invariant 0 <= low /\ high <= len self.ascending
        //@ variant high - low
        while low < high {
            if probe < low || probe >= high {
                probe = low + (high - low) / 2;
            }
            let found = self.ascending[probe];
            if found.unsigned_abs() == variable {
                return found == literal;
            }
            if found.unsigned_abs() < variable {
                low = probe + 1;
            } else {
                high = probe;
            }
        }
        false
    }
}
