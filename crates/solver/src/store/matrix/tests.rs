use super::*;
use crate::base::{Key, Random, Var};
use crate::store::Store;

const VARIABLES: usize = 80;

/// A clause of any length that the matrix takes. Most of its literals are negative.
fn random_clause(random: &mut Random) -> Vec<Lit> {
    let mut vars: Vec<Var> = (0..VARIABLES).map(Var::from_index).collect();
    let len = 3 + random.below(LONGEST - 2);
    let literal = |_| vars.swap_remove(random.below(vars.len())).with_value(random.below(40) == 0);
    (0..len).map(literal).collect()
}

/// Whether no literal is true and at most one is open, under the first `counted` of the trail.
fn is_unit(clause: &[Lit], trail: &Trail, counted: usize) -> bool {
    let assigned = &trail.literals()[..counted];
    let open = clause.iter().filter(|&&lit| !assigned.contains(&!lit)).count();
    open <= 1 && !clause.iter().any(|lit| assigned.contains(lit))
}

#[test]
fn counting_finds_the_clauses_that_have_just_become_unit() {
    let (random, mut store) = (&mut Random::new(3), Store::default());
    store.grow(VARIABLES);
    let mut clauses: Vec<Vec<Lit>> = (0..700).map(|_| random_clause(random)).collect();
    let named = clauses.iter().zip(0..).map(|(clause, name)| (ClauseRef(name), clause.as_slice()));
    let mut matrix = Matrix::new(VARIABLES, named);
    let mut lengths_found = [false; LONGEST + 1];
    for _ in 0..1000 {
        if store.trail().is_complete() {
            let level = Level::from_index(random.below(store.trail().level().index()));
            store.backtrack(level);
            matrix.backtrack(level);
        }
        for _ in 0..=random.below(9) {
            let open: Vec<Var> = store.vars().filter(|&var| store.is_active(var)).collect();
            if !open.is_empty() {
                store.decide(open[random.below(open.len())].with_value(random.below(100) > 0));
            }
        }
        let (trail, before) = (store.trail(), matrix.counted());
        let is_new = |clause: &[Lit]| {
            !is_unit(clause, trail, before) && is_unit(clause, trail, trail.literals().len())
        };
        let expected: Vec<u32> =
            (0..).zip(&clauses).filter(|(_, it)| is_new(it)).map(|(name, _)| name).collect();
        let due: Vec<u32> = matrix.count(trail).iter().map(|clause| clause.0).collect();
        assert!(expected.iter().all(|name| due.contains(name)));
        for clause in due.iter().map(|&name| &clauses[name as usize]) {
            assert!(!clause.is_empty() && is_unit(clause, trail, trail.literals().len()));
            lengths_found[clause.len()] = true;
        }

        let (name, clause) = (ClauseRef(clauses.len() as u32), random_clause(random));
        matrix.insert(name, &clause, trail);
        clauses.push(clause);
        let name = random.below(clauses.len());
        if !clauses[name].is_empty() {
            matrix.remove(ClauseRef(name as u32), &std::mem::take(&mut clauses[name]));
        }
    }
    assert_eq!(lengths_found[3..], [true; LONGEST - 2]);
}
