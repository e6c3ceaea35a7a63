//! Projection: variables that only parity constraints hold are eliminated all at once (after Warners and
//! van Maaren, "A Two-Phase Algorithm for Solving a Class of Hard Satisfiability Problems", 1998).
//!
//! Such a variable is *private*, and any other is *shared*. What the constraints say of the shared ones
//! is written anew in reduced row echelon form. Each row then has a variable of its own, which unit
//! propagation assigns as soon as the free ones have values. In the constraints as they were given, it
//! may see nothing until all private variables have been guessed.

use rustc_hash::FxHashSet;

use super::echelon::{Column, Echelon, Lanes};
use super::{Constraint, sum, systems};
use crate::base::{Lit, Table, Value, Var};
use crate::simplify::Budget;
use crate::simplify::open_clauses::open_literals;
use crate::store::{ClauseRef, Exit, Store};

/// A projection may have this many XOR gates for every 100 that it replaces.
const MOST_GATES_PERCENT: usize = 75;
/// What elimination may take for each of those gates.
const TICKS_PER_GATE: u64 = 1000;
/// About what the proof of a sum takes, for each of its terms.
const TICKS_PER_TERM: u64 = 1000;
/// The search adds up rows only if the average variable is in this many. Otherwise their sums
/// imply little that they do not.
const ROWS_PER_COLUMN: usize = 2;

/// Replaces each system that private variables connect by its projection, if that is clearly smaller.
/// The store is then left without watches.
pub(super) fn run(
    store: &mut Store,
    constraints: &[Constraint],
    budget: Budget,
    gauss_jordan: bool,
) -> Result<(), Exit> {
    let holders = private_holders(store, constraints);
    let is_private = |var: Var| holders[var] > 0;
    for system in systems(store, constraints, is_private) {
        let before = gates(system.iter().map(|constraint| constraint.vars.len()));
        if budget.is_spent(store) || !is_promising(store, &system, &holders, before) {
            continue;
        }
        let allowance = Budget::of(store, budget.left(store).min(TICKS_PER_GATE * before as u64));
        let echelon = Echelon::starting_with(store, system, is_private, allowance);
        if let Some(terms) = echelon.contradiction() {
            return sum::derive(store, &terms).map(|_| ());
        }
        let rows = echelon.rows_of_the_others();
        let after = gates(rows.iter().map(Vec::len));
        // A system that says next to nothing of the shared variables is left to ordinary elimination.
        let pays = after > 0 && 100 * after <= MOST_GATES_PERCENT * before;
        if pays && derive(store, &echelon, &rows, budget, gauss_jordan)? {
            remove_private_variables(store, &echelon);
        }
    }
    Ok(())
}

/// The gates of two inputs that constraints of these lengths amount to.
fn gates(lengths: impl Iterator<Item = usize>) -> usize {
    lengths.map(|length| length.saturating_sub(2)).sum()
}

/// Whether the projection would be no larger than `most_gates`, if each row held half the free variables.
fn is_promising(
    store: &mut Store,
    system: &[&Constraint],
    holders: &Table<Var, u32>,
    most_gates: usize,
) -> bool {
    let mut vars: Vec<Var> = system.iter().flat_map(|it| &it.vars).copied().collect();
    store.ticks += vars.len() as u64;
    // Where no private variable is in three constraints, they only cut a long one into pieces.
    if vars.iter().all(|&var| holders[var] < 3) {
        return false;
    }
    vars.sort_unstable();
    vars.dedup();
    let private = vars.iter().filter(|&&var| holders[var] > 0).count();
    let rows = system.len().saturating_sub(private);
    let free = (vars.len() - private).saturating_sub(rows);
    rows * free / 2 <= most_gates
}

/// How many constraints hold each private variable; 0 for a shared one.
fn private_holders(store: &mut Store, constraints: &[Constraint]) -> Table<Var, u32> {
    let mut holders = Table::new(store.variables(), 0);
    let mut spelled = FxHashSet::default();
    for constraint in constraints {
        constraint.vars.iter().for_each(|&var| holders[var] += 1);
        spelled.extend(spelling(store, constraint));
    }
    for clause in store.irredundant().filter(|clause| !spelled.contains(clause)) {
        if store.literals(clause).iter().all(|&lit| store.value(lit) != Value::True) {
            open_literals(store, clause).for_each(|lit| holders[lit.var()] = 0);
        }
    }
    store.vars().filter(|&var| store.is_frozen(var)).for_each(|var| holders[var] = 0);
    store.ticks += 2 * store.irredundant_clauses() as u64;
    holders
}

/// The clauses of `constraint` that rule out just one assignment of the wrong parity.
fn spelling(store: &Store, constraint: &Constraint) -> impl Iterator<Item = ClauseRef> {
    let Constraint { vars, odd, clauses } = constraint;
    clauses.iter().copied().filter(move |&clause| {
        let open = open_literals(store, clause);
        open.clone().count() == vars.len()
            && open.clone().all(|lit| vars.contains(&lit.var()))
            && (open.filter(|lit| lit.is_negative()).count() % 2 == 1) != *odd
    })
}

/// Adds all `rows` to the formula, unless their proofs would overrun the budget or the run is to stop.
fn derive(
    store: &mut Store,
    echelon: &Echelon,
    rows: &[Vec<Column>],
    budget: Budget,
    gauss_jordan: bool,
) -> Result<bool, Exit> {
    let (mut sums, mut terms) = (Vec::new(), 0);
    for batch in rows.chunks(Lanes::BITS as usize) {
        let batch = echelon.sums(store, batch);
        terms += batch.iter().map(Vec::len).sum::<usize>() as u64;
        if TICKS_PER_TERM * terms > budget.left(store) {
            return Ok(false);
        }
        sums.extend(batch);
    }
    assert_eq!(sums.len(), rows.len(), "each row is a sum of constraints");
    let is_for_search = gauss_jordan && offer_to_search(store, echelon, rows);
    for terms in sums {
        if !sum::derive_row(store, &terms, is_for_search)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Opens the store's system of parities, if these `rows` are the first that suit one. Returns whether it has.
fn offer_to_search(store: &mut Store, echelon: &Echelon, rows: &[Vec<Column>]) -> bool {
    let mut vars =
        Vec::from_iter(rows.iter().flatten().map(|&column| echelon.vars()[column as usize]));
    let terms = vars.len();
    vars.sort_unstable();
    vars.dedup();
    let suits = vars.len() <= Store::MOST_PARITY_COLUMNS && terms >= ROWS_PER_COLUMN * vars.len();
    let opens = suits && !store.has_parities();
    if opens {
        store.open_parities(&vars);
    }
    opens
}

/// The rows that had a private pivot give it its value in a model.
fn remove_private_variables(store: &mut Store, echelon: &Echelon) {
    let private = echelon.first_vars();
    let is_private = |lit: &Lit| private.binary_search(&lit.var()).is_ok();
    for &clause in echelon.constraints().iter().flat_map(|constraint| &constraint.clauses) {
        if !store.is_garbage(clause) && store.literals(clause).iter().any(is_private) {
            store.delete(clause);
        }
    }
    echelon.visit_definitions(|pivot, row| {
        let others = row.columns.iter().filter(|&&column| column != pivot);
        let columns = [&pivot].into_iter().chain(others);
        store.extend_with_parity(columns.map(|&column| echelon.vars()[column as usize]), row.odd);
    });
    for &var in private {
        // A partial sum may have fixed it.
        if store.is_active(var) {
            store.eliminate(var.positive());
            store.statistics.projected += 1;
        }
    }
}
