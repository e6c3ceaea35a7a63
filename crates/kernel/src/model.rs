//! The check of a model.
//!
//! Invariant: the literals ascend strictly by variable, so none contradicts another.

use crate::refusal::Refusal;

/// A set of literals that can all be true at once. It need not assign every variable.
#[derive(Clone, Debug)]
pub struct Model {
    literals: Vec<i32>,
}

impl Model {
    /// The model in which `literals` are true.
    ///
    /// # Errors
    /// Unless their variables ascend strictly from 1.
    pub fn new(literals: Vec<i32>) -> Result<Model, Refusal> {
        let mut previous: u32 = 0;
        for &literal in &literals {
            if literal.unsigned_abs() <= previous || literal == i32::MIN {
                return Err(Refusal::BadLiteral { literal });
            }
            previous = literal.unsigned_abs();
        }
        Ok(Model { literals })
    }

    /// Whether `clause` holds one of the model's literals.
    pub fn satisfies(&self, clause: &[i32]) -> bool {
        for &literal in clause {
            if self.contains(literal) {
                return true;
            }
        }
        false
    }

    fn contains(&self, literal: i32) -> bool {
        let variable = literal.unsigned_abs();
        let mut low: usize = 0;
        let mut high = self.literals.len();
        // Unless the model skips variables, the first probe hits.
        let mut probe = (variable as usize).saturating_sub(1);
        while low < high {
            if probe < low || probe >= high {
                probe = low + (high - low) / 2;
            }
            let found = self.literals[probe];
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
