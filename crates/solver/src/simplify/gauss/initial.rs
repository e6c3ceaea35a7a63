//! A formula with many parity constraints gets one thorough elimination before the search. That
//! refutes it, or solves it, or ties together the variables that the other clauses speak of.

use super::echelon::{Echelon, Lanes};
use super::{Extraction, and_gates, consequences, project, sum, systems};
use crate::Options;
use crate::base::{Lit, Random, Table, Value, Var};
use crate::simplify::Budget;
use crate::simplify::open_clauses::OpenClauses;
use crate::store::{Exit, Store};

/// The most variables in a constraint. Its proof takes time with the square of its clauses.
const WIDEST: usize = 12;
/// A formula with more variables is looked at only if it seems to be nearly all parity constraints.
const MOST_VARIABLES: usize = 1 << 16;
/// The search finds a sum of fewer constraints by itself.
const FEWEST_TERMS: usize = 6;

/// Refutes the formula, looks for a model among the solutions of its parity constraints, or adds
/// units and equivalences, or else projects the constraints. Once it has begun a proof, the store is left without watches.
pub(in crate::simplify) fn solve(
    store: &mut Store,
    open_clauses: &OpenClauses,
    options: &Options,
) -> Result<Option<Vec<Lit>>, Exit> {
    let Some(extraction) = extract(store, open_clauses) else { return Ok(None) };
    let (allowance, is_dominant) =
        (1000 * options.constraint_effort, extraction.covers(store, (3, 4)));
    let size: u64 = extraction.constraints.iter().map(|it| it.vars.len() as u64).sum();
    let budget = Budget::of(store, allowance * if is_dominant { 2000 } else { 1 } + 30 * size);
    let (random, mut solved) = (&mut Random::new(options.seed), Vec::new());
    for system in systems(store, &extraction.constraints, |_| true) {
        let echelon = Echelon::new(store, system, budget);
        if let Some(terms) = echelon.contradiction() {
            return sum::derive(store, &terms).map(|_| None);
        }
        solved.push((echelon.random_solutions(store, random), echelon));
    }
    if is_dominant && let Some(model) = model(store, &solved, random) {
        return Ok(Some(model));
    }

    let (is_shared, before) = (extraction.shared_variables(store), store.statistics.parity_sums);
    let budget =
        Budget::of(store, allowance * if is_dominant { 10_000 } else { (size / 10).min(2000) });
    for (values, echelon) in &solved {
        let scopes = consequences::guess(echelon, values, |var| is_shared[var]);
        consequences::derive(store, echelon, &scopes, FEWEST_TERMS, budget)?;
    }
    store.statistics.deep_parity_sums += store.statistics.parity_sums - before;
    if options.project && store.is_watching() && !store.is_incremental() {
        let budget = Budget::of(store, allowance * (size / 5).min(10_000));
        project::run(store, &extraction.constraints, budget, options.gauss_jordan)?;
    }
    Ok(None)
}

/// Of 64 random solutions, one is likely to satisfy a few other clauses too.
fn model(
    store: &mut Store,
    solved: &[(Vec<Lanes>, Echelon)],
    random: &mut Random,
) -> Option<Vec<Lit>> {
    let lanes = |var: Var| match store.value(var.positive()) {
        Value::False => 0,
        Value::Unassigned => random.bits(),
        Value::True => Lanes::MAX,
    };
    let mut values: Table<Var, Lanes> = store.vars().map(lanes).collect();
    for (solutions, echelon) in solved {
        if !echelon.is_complete() {
            return None;
        }
        echelon.vars().iter().zip(solutions).for_each(|(&var, &lanes)| values[var] = lanes);
    }
    let truth = |lit: &Lit| if lit.is_negative() { !values[lit.var()] } else { values[lit.var()] };
    let clauses = store.irredundant().map(|clause| store.literals(clause));
    let models = clauses.fold(Lanes::MAX, |all, c| all & c.iter().map(truth).fold(0, |a, b| a | b));
    store.ticks += store.irredundant_clauses() as u64;
    let model = |var: Var| var.with_value(values[var] >> models.trailing_zeros() & 1 == 1);
    (models != 0).then(|| store.vars().map(model).collect())
}

/// The constraints, if they are an eighth of the formula.
fn extract(store: &mut Store, open_clauses: &OpenClauses) -> Option<Extraction> {
    if 4 * open_clauses.long.len() < open_clauses.clauses {
        return None;
    }
    // In the direct encoding a variable is as often positive as negative.
    let counts = |var: &Var| var.literals().map(|lit| open_clauses.counts[lit]);
    let vars = store.vars().filter(|&var| !open_clauses.is_auxiliary(var));
    let balanced = vars.clone().filter(|var| matches!(counts(var), [a, b] if a == b && a > 1));
    let quarters = 4 * balanced.count() / vars.count().max(1);
    if store.active_variables() > MOST_VARIABLES && quarters < 3 {
        return None;
    }
    let has_and_gates = and_gates::are_common(store);
    (quarters > 0 || has_and_gates)
        .then(|| Extraction::new::<WIDEST>(store, 2, has_and_gates))
        .filter(|extraction| extraction.covers(store, (1, 8)))
}
