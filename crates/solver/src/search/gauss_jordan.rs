//! Gauss-Jordan propagation. When unit propagation has ended, the store's system of parities has the word.
//!
//! A reason costs a proof of its row, so a literal is left unexplained until a conflict needs it.
//! Invariant: the row of such a literal has another on the same level, and has had it for as long.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::Search;
use super::cone::Cone;
use crate::base::{Level, Lit, Value, Var};
use crate::store::{Because, ClauseRef, Exit, Kind, Row, Store};

#[derive(Default)]
pub(super) struct GaussJordan {
    found: Vec<(Row, Option<Lit>)>,
    /// By variable, the row that has last implied it.
    rows: FxHashMap<Var, Row>,
    cone: Cone,
}

impl Search {
    /// Assigns what the parities imply, or learns from their conflict. Returns whether they had anything to say.
    pub(crate) fn propagate_parities(&mut self, store: &mut Store) -> Result<bool, Exit> {
        let GaussJordan { found, rows, .. } = &mut self.gauss_jordan;
        store.find_parity_consequences(found);
        let level = store.trail().level();
        let is_of_level = |var: Var| {
            store.trail().is_assigned(var) && store.trail().level_of(var.positive()) == level
        };
        let needs_clause = |&&(row, implied): &&(Row, Option<Lit>)| {
            implied.is_none() || !store.variables_of(row).any(is_of_level)
        };
        if let Some(&(row, implied)) = found.iter().find(needs_clause) {
            return self.add_parity_clause(store, row, implied).map(|()| true);
        }
        for (row, lit) in found.iter().filter_map(|&(row, implied)| Some((row, implied?))) {
            store.assign_unexplained(lit);
            store.statistics.parity_literals += 1;
            rows.insert(lit.var(), row);
        }
        Ok(!found.is_empty())
    }

    /// Adds the clause of a `row` that is false, or that has `implied` a literal below the current level.
    fn add_parity_clause(
        &mut self,
        store: &mut Store,
        row: Row,
        implied: Option<Lit>,
    ) -> Result<(), Exit> {
        let (literals, kind) = clause_of(store, row, implied);
        if literals.len() < 2 {
            self.backtrack(store, Level::ROOT);
        }
        match (store.derive(&literals, kind, Because::Parity(row))?, implied) {
            (Some(conflict), None) => return self.learn_with_parities(store, conflict),
            (Some(reason), Some(_)) => store.assert_first(reason),
            (None, _) => {}
        }
        Ok(())
    }

    /// Explains the literals that the analysis of `conflict` needs, and learns from it.
    pub(crate) fn learn_with_parities(
        &mut self,
        store: &mut Store,
        conflict: ClauseRef,
    ) -> Result<(), Exit> {
        let GaussJordan { rows, cone, .. } = &mut self.gauss_jordan;
        let level = cone.meet_conflict(store, conflict);
        cone.walk(store, (level, 1), |store, lit| {
            let row = rows[&lit.var()];
            let (literals, kind) = clause_of(store, row, Some(lit));
            let reason = store.add(&literals, kind, Because::Parity(row));
            store.explain_by(reason);
            Ok(true)
        })?;
        self.learn_from(store, conflict)
    }
}

/// The `implied` literal, if there is one, and then the false literals of `row`, the latest level first.
fn clause_of(store: &mut Store, row: Row, implied: Option<Lit>) -> (Vec<Lit>, Kind) {
    let others = store.variables_of(row).filter(|&var| implied.is_none_or(|lit| lit.var() != var));
    let falsified = others.map(|var| var.with_value(store.value(var.positive()) == Value::False));
    let mut literals = Vec::from_iter(falsified);
    literals.sort_by_key(|&lit| Reverse(store.trail().level_of(lit)));
    let glue =
        literals.chunk_by(|&a, &b| store.trail().level_of(a) == store.trail().level_of(b)).count();
    literals.splice(..0, implied);
    store.statistics.parity_clauses += 1;
    store.ticks += literals.len() as u64;
    (literals, Kind::Learned { glue })
}
