//! Formulas that resolution cannot refute in time, and that parity or counting decides at once.

use crate::peers::{assert_accepted, cake_lpr};
use crate::support::{Cnf, Folder, peer, shared};

/// The answer must come before the search has learned anything, and not by luck.
const AT_ONCE: &str = "--conflicts 1 --set lucky=0";

/// Each with the statistic of the argument that refutes it.
fn refutable() -> Vec<(Cnf, &'static str)> {
    vec![
        (Cnf::tseitin(25, 4, 1), "parity_sums"),
        (Cnf::tseitin(20, 3, 3), "parity_sums"),
        (Cnf::pigeonhole(13), "shortages"),
        (Cnf::sequential_pigeonhole(11, 10), "shortages"),
        (Cnf::sparse_pigeonhole(16, 1), "shortages"),
        (Cnf::chessboard(8, [0, 63]), "shortages"),
        (Cnf::halves(12, true), "shortages"),
        (Cnf::partition(11, 2), "wrong_remainders"),
        (Cnf::partition(7, 3), "wrong_remainders"),
        // Only modulo 4, not modulo 2.
        (Cnf::partition(6, 4), "wrong_remainders"),
        (Cnf::partition(7, 5), "wrong_remainders"),
        (Cnf::between(8, 4, 3), "shortages"),
    ]
}

/// Writes each refutable formula to `f.cnf`, shuffled by `seed`, and calls `test`.
fn for_each_refutable(seed: u64, test: impl Fn(&Folder, &str)) {
    let folder = Folder::new();
    for (index, (formula, argument)) in refutable().into_iter().enumerate() {
        println!("formula {index}, seed {seed}");
        folder.write("f.cnf", formula.shuffled(seed).to_string());
        test(&folder, argument);
    }
}

fn statistic(folder: &Folder, name: &str) -> u64 {
    folder.json("r.json")["statistics"][name].as_u64().unwrap()
}

#[test]
fn refutations_are_certified_in_any_order_and_with_any_signs() {
    for seed in 0..3 {
        for_each_refutable(seed, |folder, argument| {
            folder.qedsat(&format!("solve f.cnf --certify --json r.json {AT_ONCE}")).is_unsat();
            assert_eq!(statistic(folder, argument), 1);
        });
    }
}

#[test]
fn a_large_formula_is_searched_first_and_then_refuted_by_counting() {
    let folder = Folder::new();
    folder.write("f.cnf", Cnf::pigeonhole(30).shuffled(0).to_string());
    let flags = "--certify --set symmetry=0 --json r.json --conflicts 100000";
    folder.qedsat(&format!("solve f.cnf {flags} --set reason_clauses=1000")).is_unsat();
    assert_eq!(statistic(&folder, "shortages"), 1);
    assert!(statistic(&folder, "conflicts") > 0);
}

#[test]
fn the_structured_formulas_of_the_corpus_are_certified() {
    let folder = Folder::new();
    for name in [
        "structured/php-14",
        "structured/php-40",
        "structured/gphp-40",
        "structured/mchess-20",
        "structured/parity-21",
        "structured/count-13-3",
        "structured/subsetcard-40",
        "structured/tseitin-60",
        "structured/tseitin-300",
        "race/mchess--mc12",
        "race/tseitin--Urquhart-s3-b3.shuffled-as.sat03-1556",
        "race/tseitin--first-grid-10-10",
        "race/tseitin--urquhart3_25bis.shuffled",
    ] {
        let Some(path) = shared(&format!("corpus/{name}.cnf.xz")) else { return };
        folder.qedsat(&format!("solve {} --certify {AT_ONCE}", folder.copy(&path))).is_unsat();
    }
}

#[test]
fn satisfiable_siblings_get_a_model_as_soon() {
    let without = |mut formula: Cnf, clause: usize| {
        formula.clauses.remove(clause);
        formula
    };
    let folder = Folder::new();
    for formula in [
        Cnf::tseitin(200, 4, 2),
        without(Cnf::tseitin(200, 4, 1), 0),
        without(Cnf::pigeonhole(20), 0),
        without(Cnf::pigeonhole(20), 2),
        Cnf::sequential_pigeonhole(20, 20),
        Cnf::sparse_pigeonhole(200, 0),
        Cnf::chessboard(30, [0, 29]),
        Cnf::halves(200, false),
        Cnf::partition(20, 2),
    ] {
        let formula = formula.shuffled(4);
        folder.write("f.cnf", formula.to_string());
        folder.qedsat(&format!("solve f.cnf --certify {AT_ONCE}")).satisfies(&formula);
    }
}

#[test]
fn hidden_bits_are_projected_out_of_noisy_sums() {
    let folder = Folder::new();
    let flags = "--conflicts 5000 --set lucky=0 --json r.json";
    let solvable = Cnf::noisy_sums(30, 2).shuffled(1);
    folder.write("f.cnf", solvable.to_string());
    folder.qedsat(&format!("solve f.cnf --certify {flags}")).satisfies(&solvable);
    assert!(statistic(&folder, "projected") > 30);

    folder.write("f.cnf", Cnf::noisy_sums(30, 3).shuffled(1).to_string());
    folder.qedsat(&format!("solve f.cnf {flags} --set project=0"));
    assert_eq!(statistic(&folder, "conflicts"), 5000);
    for proof in ["p.drat", "p.lrat"] {
        folder.qedsat(&format!("solve f.cnf {proof} {flags}")).is_unsat();
        folder.qedsat(&format!("check f.cnf {proof} --all-steps")).is_verified();
    }
}

#[test]
fn sums_of_projected_rows_shorten_the_search_and_are_proved() {
    let folder = Folder::new();
    folder.write("f.cnf", Cnf::noisy_sums(30, 3).shuffled(1).to_string());
    let flags = "--set lucky=0 --json r.json";
    folder.qedsat(&format!("solve f.cnf {flags} --set gauss_jordan=0")).is_unsat();
    assert_eq!(statistic(&folder, "parity_literals"), 0);
    let without = statistic(&folder, "conflicts");
    folder.qedsat(&format!("solve f.cnf --certify {flags}")).is_unsat();
    assert!(statistic(&folder, "conflicts") < without);
    for (proof, threads) in
        [("p.drat", 1), ("p.lrat", 1), ("p.dsr", 1), ("p.drat", 3), ("p.lrat", 3)]
    {
        folder.qedsat(&format!("solve f.cnf {proof} --threads {threads} {flags}")).is_unsat();
        assert!(
            statistic(&folder, "parity_literals") > 0 && statistic(&folder, "parity_clauses") > 0
        );
        folder.qedsat(&format!("check f.cnf {proof} --all-steps")).is_verified();
    }
}

#[test]
fn root_units_and_other_clauses_do_not_hide_a_shortage() {
    let folder = Folder::new();
    let mut formula = Cnf::pigeonhole(14);
    let (switch, random) = (formula.variables + 1, &mut fastrand::Rng::with_seed(5));
    formula.clauses.iter_mut().for_each(|clause| clause.push(switch));
    formula.clauses.extend([vec![-switch], vec![1]]);
    formula.clauses.extend(Cnf::random(random, 2000, 3000).clauses);
    formula.variables = 2000;
    folder.write("f.cnf", formula.shuffled(5).to_string());
    folder.qedsat(&format!("solve f.cnf --certify --json r.json {AT_ONCE}")).is_unsat();
    assert_eq!(statistic(&folder, "shortages"), 1);
}

#[test]
fn a_proof_that_is_given_up_leaves_the_answer_to_the_search() {
    let folder = Folder::new();
    for formula in [Cnf::pigeonhole(6), Cnf::partition(9, 2)] {
        folder.write("f.cnf", formula.to_string());
        folder.qedsat("solve f.cnf --certify --json r.json --set counting_lemmas=300").is_unsat();
        assert_eq!(statistic(&folder, "abandoned_sums"), 1);
    }
}

#[test]
fn counting_stands_back_after_a_parity_proof_that_got_no_variable() {
    // The header leaves no number for a fresh variable. The first clause is satisfied by a unit that
    // comes late, so all others move when it is dropped.
    let mut formula = Cnf::tseitin(4, 3, 1);
    formula.clauses.splice(0..0, [vec![98, 99, 100, 101], vec![97], vec![-97, 98]]);
    formula.variables = i32::MAX;
    let folder = Folder::new();
    folder.write("f.cnf", formula.to_string());
    folder.qedsat("solve f.cnf --certify --json r.json --rules fresh --set lucky=0").is_unsat();
    assert!(statistic(&folder, "parity_sums") > 0);
    assert!(statistic(&folder, "conflicts") > 0);
}

#[test]
fn a_look_that_finds_nothing_leaves_the_search_as_it_was() {
    let folder = Folder::new();
    // Colours for the vertices of a graph: exactly-one constraints, and no shortage.
    let (random, colour) =
        (&mut fastrand::Rng::with_seed(6), |vertex: i32, it: i32| 4 * vertex + it);
    let mut clauses: Vec<Vec<i32>> = Vec::new();
    for vertex in 0..150 {
        clauses.push((1..=4).map(|it| colour(vertex, it)).collect());
        for other in (0..vertex).filter(|_| random.u8(0..16) == 0) {
            clauses.extend((1..=4).map(|it| vec![-colour(vertex, it), -colour(other, it)]));
        }
    }
    folder.write("f.cnf", Cnf { variables: 600, clauses }.to_string());
    let search = |counting: u8| {
        folder.qedsat(&format!("f.cnf --json r.json --conflicts 3000 --set counting={counting}"));
        ["cardinalities", "conflicts", "decisions", "search_ticks"].map(|it| statistic(&folder, it))
    };
    let (with, without) = (search(1), search(0));
    assert!(with[0] > 0 && with[1] > 100, "{with:?}");
    assert_eq!(with[1..], without[1..]);
}

#[test]
fn twice_the_pigeons_take_at_most_eight_times_the_lemmas() {
    let folder = Folder::new();
    let lemmas = |holes| {
        folder.write("f.cnf", Cnf::pigeonhole(holes).shuffled(7).to_string());
        folder.qedsat("solve f.cnf p.lrat --text").is_unsat();
        folder.text("p.lrat").lines().filter(|line| !line.contains('d')).count()
    };
    assert!(lemmas(32) <= 8 * lemmas(16));
}

#[test]
fn lean_gets_neither_parity_nor_counting() {
    let folder = Folder::new();
    for formula in [Cnf::tseitin(6, 4, 1), Cnf::pigeonhole(6), Cnf::partition(7, 2)] {
        folder.write("f.cnf", formula.shuffled(8).to_string());
        let run = folder.qedsat("f.cnf p.lrat --lrat --binary=true --quiet --shrink=0 --unsat");
        assert_eq!(run.stdout, "s UNSATISFIABLE\n");
        folder.qedsat("check f.cnf p.lrat --rup-only").is_verified();
        folder.qedsat("solve f.cnf p.lrat --rules fresh").is_unsat();
        folder.qedsat("check f.cnf p.lrat --rup-only").answers("NOT VERIFIED", 1);
    }
}

#[test]
fn every_step_of_the_drat_holds() {
    for_each_refutable(9, |folder, _| {
        folder.qedsat(&format!("solve f.cnf p.drat {AT_ONCE}")).is_unsat();
        folder.qedsat("check f.cnf p.drat --all-steps --unit-deletions").is_verified();
    });
}

fn assert_drat_is_accepted_by(name: &str, flags: &str) {
    let Some(program) = peer(name) else { return };
    for_each_refutable(10, |folder, _| {
        folder.qedsat(&format!("solve f.cnf p.drat {AT_ONCE}")).is_unsat();
        assert_accepted(&folder.run(&program, &format!("f.cnf p.drat {flags}")));
    });
}

#[test]
fn drat_trim_accepts_the_drat() {
    assert_drat_is_accepted_by("drat-trim", "-i -w");
}

#[test]
fn rate_accepts_the_drat() {
    assert_drat_is_accepted_by("rate", "");
}

#[test]
fn cake_lpr_accepts_the_lrat() {
    let Some(program) = peer("cake_lpr") else { return };
    for_each_refutable(11, |folder, _| {
        folder.qedsat(&format!("solve f.cnf p.lrat {AT_ONCE}")).is_unsat();
        assert_accepted(&cake_lpr(folder, &program, "f.cnf p.lrat"));
    });
}
