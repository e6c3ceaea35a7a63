//! A formula as it was read: every clause in its place, repeated literals and tautologies included.

use crate::{ClauseId, Lit, Model};

/// A CNF formula. The clause at position `i`, counted from 0, has the id `i + 1`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Formula {
    literals: Vec<Lit>,
    lengths: Vec<u32>,
    variables: u32,
}

impl Formula {
    /// The formula whose clauses have these `lengths`, which add up to the number of `literals`.
    pub(crate) fn from_parts(literals: Vec<Lit>, lengths: Vec<u32>) -> Formula {
        let variables = literals.iter().fold(0, |largest, lit| lit.variable().max(largest));
        Formula { literals, lengths, variables }
    }

    /// Appends a clause.
    ///
    /// # Panics
    /// If it has 2^32 literals or more.
    pub fn push(&mut self, clause: &[Lit]) {
        self.lengths.push(u32::try_from(clause.len()).expect("a clause has under 2^32 literals"));
        self.literals.extend_from_slice(clause);
        self.declare_variables(clause.iter().map(|lit| lit.variable()).max().unwrap_or(0));
    }

    /// Makes the variables up to `count` part of the formula, whether or not a clause holds them.
    pub fn declare_variables(&mut self, count: u32) {
        self.variables = self.variables.max(count.min(Lit::MAX_VARIABLE));
    }

    /// The largest variable declared or used. It may be far above the number in use.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.lengths.len()
    }

    /// Whether there is no clause.
    pub fn is_empty(&self) -> bool {
        self.lengths.is_empty()
    }

    /// The literals of all clauses, end to end.
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    /// The clauses, in order.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Lit]> {
        let mut rest = self.literals.as_slice();
        self.lengths.iter().map(move |&length| {
            let clause;
            (clause, rest) = rest.split_at(length as usize);
            clause
        })
    }

    /// The first clause that `model` makes false.
    pub fn first_falsified(&self, model: &Model) -> Option<ClauseId> {
        let position = self.clauses().position(|c| !c.iter().any(|&lit| model.satisfies(lit)))?;
        Some(ClauseId(position as u64 + 1))
    }
}
