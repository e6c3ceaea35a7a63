//! A total assignment, stored in space that follows its true variables.

use crate::Lit;

/// A value for every variable from 1 to [`Model::variables`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    variables: u32,
    /// One bit for each of the low variables.
    dense: Vec<u64>,
    /// The true variables beyond `dense`, ascending.
    sparse: Vec<u32>,
}

impl Model {
    /// The assignment to `1..=variables` in which exactly `true_variables` hold.
    pub fn new(variables: u32, mut true_variables: Vec<u32>) -> Model {
        let mut dense = vec![0; (variables as usize / 64).min(true_variables.len()) + 1];
        true_variables.retain(|&variable| {
            let word = dense.get_mut(variable as usize / 64);
            word.map(|word| *word |= 1 << (variable % 64)).is_none()
        });
        true_variables.sort_unstable();
        true_variables.shrink_to_fit();
        Model { variables, dense, sparse: true_variables }
    }

    /// Makes false each variable up to `count` that it does not assign yet.
    pub fn declare_variables(&mut self, count: u32) {
        self.variables = self.variables.max(count);
    }

    /// The number of variables assigned.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// Whether `lit` is true.
    #[inline]
    pub fn satisfies(&self, lit: Lit) -> bool {
        let variable = lit.variable();
        let value = match self.dense.get(variable as usize / 64) {
            Some(word) => word >> (variable % 64) & 1 == 1,
            None => self.sparse.binary_search(&variable).is_ok(),
        };
        value != lit.is_negative()
    }

    /// The true literal of each variable, in order.
    pub fn literals(&self) -> impl Iterator<Item = Lit> {
        (1..=self.variables)
            .filter_map(|variable| Lit::new(variable as i32))
            .map(|lit| if self.satisfies(lit) { lit } else { !lit })
    }
}
