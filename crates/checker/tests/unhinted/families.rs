//! Proofs that are built to be large, or awkward in one way.

use qedsat_checker::Checker;
use qedsat_formats::ProofFormat::{Drat, Dsr, Lrat};

use crate::reference::{Step, text};
use crate::{Clause, THREADS, formula, refused, run, trim, verified};

/// "Each pigeon has a hole, and no two share one", given each pigeon's variables by hole.
fn pigeonhole(sits: &[Vec<i32>]) -> Vec<Clause> {
    let mut clauses = Vec::new();
    for (pigeon, holes) in sits.iter().enumerate() {
        for other in &sits[..pigeon] {
            clauses.extend(holes.iter().zip(other).map(|(a, b)| vec![-a, -b]));
        }
    }
    [&clauses, sits].concat()
}

fn pigeons(holes: i32, first_variable: i32) -> Vec<Vec<i32>> {
    (0..=holes).map(|p| (0..holes).map(|h| first_variable + p * holes + h).collect()).collect()
}

/// Cook's extended resolution proof: each round defines an instance with one hole fewer.
pub fn cook(holes: i32) -> (Vec<Clause>, String) {
    let mut old = pigeons(holes, 1);
    let (inputs, mut steps) = (pigeonhole(&old), Vec::new());
    for last in (1..holes as usize).rev() {
        let new = pigeons(last as i32, old[last + 1][last] + 1);
        let mut scaffold = pigeonhole(&old);
        for (pigeon, hole) in (0..=last).flat_map(|p| (0..last).map(move |h| (p, h))) {
            let (x, a) = (new[pigeon][hole], old[pigeon][hole]);
            let (b, c) = (old[pigeon][last], old[last + 1][hole]);
            let definition = [vec![x, -a], vec![x, -b, -c], vec![-x, a, b], vec![-x, a, c]];
            steps.extend(definition.clone().map(Step::Add));
            scaffold.extend(definition);
        }
        for clause in pigeonhole(&new) {
            if clause[0] < 0 {
                let index = clause[0].abs() - new[0][0];
                let case = old[index as usize / last][index as usize % last];
                scaffold.push([&clause[..], &[case]].concat());
                steps.push(Step::Add(scaffold[scaffold.len() - 1].clone()));
            }
            steps.push(Step::Add(clause));
        }
        steps.extend(scaffold.into_iter().map(Step::Delete));
        old = new;
    }
    (inputs, text(&steps) + "0\n")
}

#[test]
fn extended_resolution_verifies_at_every_thread_count_and_not_with_a_pigeon_less() {
    let (mut inputs, proof) = cook(14);
    let whole = formula(&inputs);
    inputs.pop();
    let satisfiable = formula(&inputs);
    for threads in THREADS {
        for (all_steps, unit_deletions) in [(false, false), (true, false), (false, true)] {
            let checker = |formula| {
                let checker = Checker::new(formula).threads(threads);
                checker.all_steps(all_steps).unit_deletions(unit_deletions)
            };
            assert!(verified(run(checker(&whole), Drat, &proof)).statistics.rat_lemmas > 3000);
            refused(run(checker(&satisfiable), Drat, &proof));
        }
    }
}

#[test]
fn symmetry_refutes_the_pigeonhole_formula_by_swapping_pigeons() {
    let sits = pigeons(20, 1);
    let (formula, mut steps) = (formula(pigeonhole(&sits)), Vec::new());
    for hole in 0..20 {
        for pigeon in (hole + 1..=20).rev() {
            let (mine, next) = (&sits[pigeon], &sits[pigeon - 1]);
            let others = (0..20).filter(|&other| other != hole);
            let swaps = others.flat_map(|h| [[mine[h], next[h]], [next[h], mine[h]]]).collect();
            steps.push(Step::Witnessed(vec![-mine[hole]], vec![next[hole]], swaps));
        }
    }
    let proof = text(&steps) + "0\n";
    for threads in THREADS {
        let report = verified(run(Checker::new(&formula).threads(threads), Dsr, &proof));
        assert!(report.statistics.rat_lemmas > 150);
    }
}

/// The four clauses over 1 and 2, each with `others` added.
fn square(others: &[i32]) -> Vec<Clause> {
    [[1, 2], [1, -2], [-1, 2], [-1, -2]].map(|pair| [&pair, others].concat()).to_vec()
}

#[test]
fn the_largest_variables_cost_no_memory() {
    let (x, y) = (i32::MAX, i32::MAX - 1);
    let formula = formula([[1, x], [1, -x], [-1, x], [-1, -x]]);
    let proof = format!("{y} 0\n-{y} 1 0\n0\n");
    let (report, lrat) = trim(Checker::new(&formula).all_steps(true), Drat, &proof, Lrat);
    verified(report);
    verified(run(Checker::new(&formula), Lrat, &lrat));
}

// Each of the proofs below would take hours if a step cost as much as the steps before it.

#[test]
fn one_pivot_can_be_used_over_and_over() {
    let formula = formula(square(&[]));
    let proof = "3 4 0\n-3 -4 0\nd 3 4 0\nd -3 -4 0\n".repeat(150_000) + "1 0\n0\n";
    let report = verified(run(Checker::new(&formula).all_steps(true), Drat, &proof));
    assert_eq!(report.statistics.rat_lemmas, 300_000);
}

#[test]
fn a_long_chain_of_definitions_is_not_propagated_for_each() {
    // Each variable from 4 on is defined to equal the one before, and the last is then refuted.
    let last = 150_000;
    let links = (4..=last).flat_map(|x| [Step::Add(vec![x, 1 - x]), Step::Add(vec![-x, x - 1])]);
    let ends = [vec![last, 1], vec![last], vec![1], vec![]].map(Step::Add);
    let proof = text(&links.chain(ends).collect::<Vec<_>>());
    let formula = formula([square(&[3]), square(&[-3])].concat());
    let report = verified(run(Checker::new(&formula), Drat, &proof));
    assert!(report.statistics.rat_lemmas > 290_000);
}

#[test]
fn a_long_clause_can_lose_its_literals_one_by_one() {
    let long: Clause = (3..300_000).collect();
    let mut inputs = vec![[&long[..], &[1]].concat(), vec![-1, 2], vec![-1, -2]];
    inputs.extend(long.iter().map(|&literal| vec![-literal]));
    let report = verified(run(Checker::new(&formula(&inputs)), Drat, ""));
    assert_eq!(report.statistics.core_clauses, inputs.len() as u64);
}

#[test]
fn a_clause_can_have_many_copies() {
    let proof = "1 2 0\n".repeat(300_000) + &"d 2 1 0\n".repeat(300_000) + "1 0\n0\n";
    let report = verified(run(Checker::new(&formula(square(&[]))), Drat, &proof));
    assert_eq!((report.statistics.deletions, report.statistics.absent_deletions), (300_000, 0));
}

#[test]
fn a_long_chain_of_facts_is_derived_once() {
    let last = 100_000;
    let chain = (3..last).map(|x| vec![-x, x + 1]).chain([vec![3]]);
    let formula = formula(chain.chain(square(&[-last])));
    let proof = (1..last).map(|x| format!("1 2 {} 0\n", last + x)).collect::<String>() + "1 0\n";
    let report = verified(run(Checker::new(&formula).all_steps(true), Drat, &proof));
    assert!(report.statistics.hints < 5 * last as u64);
}
