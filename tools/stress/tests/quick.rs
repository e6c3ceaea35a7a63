//! The seeded batch that runs with every test.

use std::collections::BTreeMap;

use qedsat_solver::Answer;
use qedsat_stress::Case;

#[test]
fn every_technique_fires_and_every_answer_and_proof_holds() {
    let mut fired: BTreeMap<&str, u32> = BTreeMap::new();
    for seed in 0..8000 {
        let outcome =
            Case::new(seed).run().unwrap_or_else(|failure| panic!("seed {seed}: {failure}"));
        let is_unsatisfiable = outcome.answer == Answer::Unsatisfiable;
        let verdicts = [
            ("confirmed satisfiable", outcome.is_confirmed && !is_unsatisfiable),
            ("confirmed unsatisfiable", outcome.is_confirmed && is_unsatisfiable),
        ];
        let counts = outcome.statistics.iter().map(|(name, count)| (name, count > 0));
        for (name, happened) in counts.chain(verdicts) {
            *fired.entry(name).or_default() += u32::from(happened);
        }
    }
    // These need a second call or a propagator, and `calls.rs` sees that they happen.
    let elsewhere = [
        "restored",
        "reused_levels",
        "propagator_clauses",
        "propagator_literals",
        "rejected_models",
    ];
    fired.retain(|name, _| !elsewhere.contains(name));
    let rare: Vec<_> = fired.iter().filter(|&(_, &cases)| cases < 10).collect();
    assert!(rare.is_empty(), "these happened in under ten cases: {rare:?}");
}
