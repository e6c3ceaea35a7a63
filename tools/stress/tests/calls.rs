//! The seeded batch of call sequences that runs with every test.

use qedsat_stress::{Script, Tally, run_with_theory};

/// In how many of the first scripts each thing happens.
fn scripts_with(count: u64, run: impl Fn(u64) -> Result<Tally, String>) -> Tally {
    let mut fired = Tally::new();
    for seed in 0..count {
        for (name, count) in run(seed).unwrap_or_else(|why| panic!("seed {seed}: {why}")) {
            *fired.entry(name).or_default() += u64::from(count > 0);
        }
    }
    fired
}

fn assert_fired(fired: &Tally, names: &[&str], least: u64) {
    let missed: Vec<_> = names.iter().filter(|&name| fired[name] < least).collect();
    assert!(missed.is_empty(), "{missed:?} happened in under {least} scripts: {fired:#?}");
}

#[test]
fn every_answer_of_every_call_holds_while_clauses_are_set_aside_and_restored() {
    let fired = scripts_with(1000, |seed| Script::new(seed).run());
    let common = [
        "satisfiable",
        "refuted",
        "some assumptions failed",
        "unknown",
        "confirmed by the oracle",
        "learned clauses checked",
        "stopped after simplifying",
        "answers after restoring",
        "restoring after blocking",
        "eliminating after restoring",
        "LIDRUP proofs checked",
        "reused_levels",
        "substituted",
        "renumberings",
        "reductions",
        "mode_switches",
        "chronological_backtracks",
    ];
    let rare = [
        "restoring after factoring",
        "parity_sums",
        "swept_equivalences",
        "congruent",
        "lucky",
        "refuted_cubes",
    ];
    assert_fired(&fired, &common, 100);
    assert_fired(&fired, &rare, 10);
}

#[test]
fn a_propagator_gives_the_answers_of_its_clauses_while_the_others_are_simplified() {
    let common = [
        "satisfiable",
        "refuted",
        "some assumptions failed",
        "constraints failed",
        "answers of a copy",
        "fixed literals checked",
        "LIDRUP proofs checked",
        "propagator_clauses",
        "propagator_literals",
        "rejected_models",
        "eliminated",
        "restored",
        "reductions",
        "chronological_backtracks",
    ];
    assert_fired(&scripts_with(1000, run_with_theory), &common, 100);
}
