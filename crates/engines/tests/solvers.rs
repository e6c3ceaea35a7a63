//! The compiled solvers do what their proofs say.

use qedsat_engines::{Cdcl, Dpll, Fault};

type Clauses = Vec<Vec<i32>>;

fn checked(model: Vec<i32>, clauses: &Clauses) -> Vec<i32> {
    assert!(clauses.iter().all(|clause| clause.iter().any(|literal| model.contains(literal))));
    model
}

/// The model, if there is one, and the number of conflicts.
fn cdcl(variables: i32, clauses: &Clauses) -> (Option<Vec<i32>>, usize) {
    let mut solver = Cdcl::new(variables as u32).unwrap();
    clauses.iter().for_each(|clause| solver.add_clause(clause).unwrap());
    while !solver.is_finished() {
        solver.step().unwrap();
    }
    ((!solver.is_refuted()).then(|| checked(solver.model(), clauses)), solver.conflicts())
}

fn dpll(variables: i32, clauses: &Clauses) -> (Option<Vec<i32>>, usize) {
    let mut solver = Dpll::new(variables as u32).unwrap();
    clauses.iter().for_each(|clause| solver.add_clause(clause).unwrap());
    while !solver.is_finished() {
        solver.step();
    }
    ((!solver.is_refuted()).then(|| checked(solver.model(), clauses)), solver.conflicts())
}

/// Clauses that may repeat a literal or hold both of a variable.
fn random(seed: u64, variables: i32, count: i32, lengths: &[usize]) -> Clauses {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut clause = |_| {
        let length = lengths[random.usize(..lengths.len())];
        (0..length).map(|_| random.i32(1..=variables) * [1, -1][random.usize(..2)]).collect()
    };
    (0..count).map(&mut clause).collect()
}

fn pigeons(holes: i32) -> Clauses {
    let sits = |pigeon, hole| pigeon * holes + hole + 1;
    let mut clauses: Clauses =
        (0..=holes).map(|pigeon| (0..holes).map(|hole| sits(pigeon, hole)).collect()).collect();
    for hole in 0..holes {
        for a in 0..=holes {
            clauses.extend((0..a).map(|b| vec![-sits(a, hole), -sits(b, hole)]));
        }
    }
    clauses
}

#[test]
fn the_solvers_agree_on_small_formulas_of_every_shape() {
    let mut answers = [0; 2];
    for seed in 0..4000 {
        let variables = 1 + seed as i32 % 40;
        let clauses = random(
            seed,
            variables,
            3 * variables,
            &[1, 2, 2, 3, 3, 3, 3, 3, 4, 6][seed as usize % 4..],
        );
        let is_satisfiable = dpll(variables, &clauses).0.is_some();
        assert_eq!(cdcl(variables, &clauses).0.is_some(), is_satisfiable, "seed {seed}");
        answers[usize::from(is_satisfiable)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 400), "{answers:?}");
}

#[test]
fn cdcl_keeps_track_through_restarts_and_reductions() {
    let mut long_runs = 0;
    for seed in 0..12 {
        long_runs += usize::from(cdcl(170, &random(seed, 170, 730, &[3])).1 > 4500);
    }
    assert!(long_runs >= 3, "only {long_runs} runs reduced twice");
    assert_eq!(cdcl(56, &pigeons(7)).0, None);
}

#[test]
fn units_propagate_without_a_conflict() {
    let mut chain: Clauses = (1..50).map(|x| vec![x + 1, -x]).rev().collect();
    chain.extend((1..50).map(|x| vec![-x - 50, -x - 1]));
    chain.insert(0, (51..=100).collect());
    chain.push(vec![1]);
    let model: Vec<i32> = (1..=100).map(|x| if (51..100).contains(&x) { -x } else { x }).collect();
    assert_eq!(dpll(100, &chain), (Some(model.clone()), 0));
    assert_eq!(cdcl(100, &chain), (Some(model), 0));
}

#[test]
fn no_clause_has_a_model_and_the_empty_clause_has_none() {
    for solve in [dpll, cdcl] {
        assert_eq!(solve(0, &vec![]).0, Some(vec![]));
        assert_eq!(solve(2, &vec![vec![1, 2], vec![], vec![1]]).0, None);
    }
}

#[test]
fn a_bad_or_late_clause_is_refused_and_changes_nothing() {
    let (mut dpll, mut cdcl) = (Dpll::new(2).unwrap(), Cdcl::new(2).unwrap());
    for literal in [0, 3, -3, i32::MIN, i32::MAX] {
        assert_eq!(dpll.add_clause(&[-1, literal]), Err(Fault::BadLiteral { literal }));
        assert_eq!(cdcl.add_clause(&[-1, literal]), Err(Fault::BadLiteral { literal }));
    }
    for clause in [[1], [-2]] {
        assert_eq!((dpll.add_clause(&clause), cdcl.add_clause(&clause)), (Ok(()), Ok(())));
    }
    for _ in 0..3 {
        dpll.step();
        cdcl.step().unwrap();
        assert_eq!(dpll.add_clause(&[]), Err(Fault::Started));
        assert_eq!(cdcl.add_clause(&[]), Err(Fault::Started));
    }
    assert!(dpll.is_finished() && cdcl.is_finished() && !dpll.is_refuted() && !cdcl.is_refuted());
    assert_eq!((dpll.model(), cdcl.model()), (vec![1, -2], vec![1, -2]));
}

#[test]
fn too_many_variables_are_refused() {
    assert_eq!(Dpll::new(1 << 30).err(), Some(Fault::TooLarge));
    assert_eq!(Cdcl::new(u32::MAX).err(), Some(Fault::TooLarge));
}
