//! The extension stack, which turns a model of the remaining clauses into one of the input
//! (Järvisalo, Heule and Biere, "Inprocessing Rules").
//!
//! Invariant: going from the newest entry to the oldest, and making an entry's witness true whenever
//! its clause is false, keeps true every clause that was in the formula when the entry was pushed.

use qedsat_formats::Model;

use super::Store;
use crate::base::{Lit, Table};

#[derive(Default)]
pub(super) struct Extension {
    /// Clauses over origins, each with its witness first.
    literals: Vec<Lit>,
    lengths: Vec<u32>,
}

impl Store {
    /// Has the model satisfy `witness` or one of `others`, by flipping `witness` if need be.
    pub(super) fn extend_with(&mut self, witness: Lit, others: &[Lit]) {
        let Store { extension, names, .. } = self;
        extension.push(names.origin(witness), others.iter().map(|&lit| names.origin(lit)));
    }

    /// As `extend_with`, for a clause of the store that holds `witness`.
    pub(super) fn extend_with_clause(&mut self, witness: Lit, clause: super::ClauseRef) {
        let Store { extension, names, arena, .. } = self;
        let others = arena.literals(clause).iter().filter(|&&lit| lit != witness);
        extension.push(names.origin(witness), others.map(|&lit| names.origin(lit)));
    }

    /// The model of the input that the trail stands for. The trail must satisfy every clause.
    pub(crate) fn model(&self) -> Model {
        let mut values = Table::new(self.names.origin_count(), false);
        for &lit in self.trail.literals() {
            values[self.names.origin(lit).var()] = !lit.is_negative();
        }
        let mut rest = self.extension.literals.as_slice();
        for &length in self.extension.lengths.iter().rev() {
            let clause;
            (rest, clause) = rest.split_at(rest.len() - length as usize);
            if clause.iter().all(|lit| values[lit.var()] == lit.is_negative()) {
                values[clause[0].var()] ^= true;
            }
        }
        self.names.model(&values)
    }
}

impl Extension {
    fn push(&mut self, witness: Lit, others: impl Iterator<Item = Lit>) {
        let start = self.literals.len();
        self.literals.push(witness);
        self.literals.extend(others);
        self.lengths.push((self.literals.len() - start) as u32);
    }
}
