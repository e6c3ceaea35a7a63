//! The choice of the variable to split on.
//!
//! The learned clauses show where the search has its work. A literal *weighs* as much as the short ones
//! that hold it, so making it false brings them nearer to a conflict. The few variables that weigh most on
//! both sides are propagated both ways, and the one wins whose sides shorten the most weight, in the
//! product. That is the look-ahead of march (Heule and van Maaren, "Look-Ahead Based SAT Solvers", 2009),
//! with learned clauses in the place of the formula.

use std::cmp::Reverse;

use crate::base::{Level, Lit, Table, Value, Var};
use crate::search::Search;
use crate::store::{ClauseRef, Store};

/// More candidates do not make smaller trees.
const CANDIDATES: usize = 8;

/// Even a side that shortens nothing is taken to leave some work to the other.
const LARGEST_PART: f64 = 0.9;

/// The weights, and the variables by their rank.
pub(super) const BYTES_PER_VARIABLE: usize = 16;

pub(super) enum Finding {
    /// The less constrained side, which is the likelier to have a model, and its part of the work.
    Split {
        literal: Lit,
        part: f64,
    },
    /// A candidate has failed. The trail is that of the conflict.
    Conflict(ClauseRef),
    Nothing,
}

impl Search {
    /// The trail must be propagated. It is left as it was, unless there is a conflict.
    pub(super) fn look_ahead(&mut self, store: &mut Store) -> Finding {
        let weights = weights(store);
        let (level, assigned) = (store.trail().level(), store.trail().literals().len());
        let (mut best, mut highest) = (Finding::Nothing, -1.0);
        for var in candidates(store, &weights) {
            if store.must_stop() {
                return Finding::Nothing;
            }
            let mut shortened = [0.0f32; 2];
            for (lit, shortened) in var.literals().into_iter().zip(&mut shortened) {
                store.decide(lit);
                if let Some(conflict) = store.propagate() {
                    return Finding::Conflict(conflict);
                }
                let implied = &store.trail().literals()[assigned..];
                *shortened = implied.iter().map(|&lit| weights[!lit]).sum();
                self.retract(store, level);
                if store.trail().literals().len() > assigned {
                    // A literal has turned out to be implied on a lower level.
                    return Finding::Nothing;
                }
            }
            if shortened[0] * shortened[1] > highest {
                highest = shortened[0] * shortened[1];
                best = looser_side(var, shortened);
            }
        }
        best
    }

    /// Backtracks, and saves no phases.
    fn retract(&mut self, store: &mut Store, level: Level) {
        store.backtrack_with(level, |lit| self.offer(lit.var()));
    }
}

/// The work on a side is taken to be inverse to the weight that it shortens.
fn looser_side(var: Var, shortened: [f32; 2]) -> Finding {
    let side = usize::from(shortened[0] > shortened[1]);
    let [less, more] = [side, 1 - side].map(|side| f64::from(shortened[side]) + 1e-9);
    Finding::Split { literal: var.literals()[side], part: (more / (less + more)).min(LARGEST_PART) }
}

/// A young clause that is not satisfied, and has `n` unassigned literals, adds `1/n²` to each.
fn weights(store: &mut Store) -> Table<Lit, f32> {
    let mut weights = Table::new(2 * store.variables(), 0.0);
    let mut cursor = store.young_clauses();
    while let Some(clause) = store.advance(&mut cursor) {
        store.ticks += 1 + store.header(clause).len() as u64 / 8;
        let literals = store.literals(clause);
        if literals.iter().all(|&lit| store.value(lit) != Value::True) {
            let open = literals.iter().filter(|&&lit| store.value(lit) != Value::False).count();
            let weight = 1.0 / (open as f32 * open as f32);
            literals.iter().for_each(|&lit| weights[lit] += weight);
        }
    }
    weights
}

/// The unassigned variables that weigh most, among those that all searches can name.
fn candidates(store: &mut Store, weights: &Table<Lit, f32>) -> Vec<Var> {
    store.ticks += store.variables() as u64 / 4;
    let rank = |&var: &Var| {
        let weight = weights[var.positive()] * weights[!var.positive()];
        Reverse((weight.to_bits(), var))
    };
    let is_open = |&var: &Var| !store.trail().is_assigned(var) && !store.is_private(var);
    let mut vars: Vec<Var> = store.vars().filter(is_open).collect();
    if vars.len() > CANDIDATES {
        vars.select_nth_unstable_by_key(CANDIDATES, rank);
        vars.truncate(CANDIDATES);
    }
    vars.sort_unstable_by_key(rank);
    vars
}
