//! Seeded end-to-end properties: nothing verifies a satisfiable formula, and nothing crashes.

use fastrand::Rng;

use crate::support::{Cnf, Folder};

const FORMS: [(&str, &str); 4] =
    [("p.drat", ""), ("p.drat", "--text"), ("p.lrat", ""), ("p.lrat", "--text")];
const MODES: [&str; 5] =
    ["--threads 1", "--threads 2", "--threads 8", "--all-steps", "--unit-deletions"];

/// Returns an unsatisfiable formula, and a satisfiable one with the same ids that differs in one
/// literal, so that a proof of the first is as nearly right for the second as can be.
fn twins(rng: &mut Rng) -> (Cnf, Cnf) {
    loop {
        let variables = rng.i32(5..=12);
        let unsatisfiable = Cnf::random(rng, variables, variables as usize * 5);
        if unsatisfiable.is_satisfiable() {
            continue;
        }
        let mut twin = unsatisfiable.clone();
        let clause = rng.usize(..twin.clauses.len());
        twin.clauses[clause][rng.usize(..3)] *= -1;
        if twin.is_satisfiable() {
            return (unsatisfiable, twin);
        }
    }
}

fn damage(rng: &mut Rng, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..=3) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(1..=12));
        let likely = *rng.choice(b"\x00\x02\x03\x05ad -0129\n").unwrap();
        match rng.u8(..6) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => bytes.extend_from_within(start..end),
            3 => bytes.insert(start, likely),
            4 if start < end => bytes[start] = likely,
            _ => bytes[start..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << rng.u8(..8)),
        }
    }
    bytes
}

#[test]
fn no_proof_whole_or_damaged_verifies_a_satisfiable_formula() {
    let folder = Folder::new();
    for seed in 0..60 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let (unsatisfiable, satisfiable) = twins(rng);
        folder.write("unsat.cnf", unsatisfiable.to_string());
        folder.write("sat.cnf", satisfiable.to_string());
        folder.qedsat("solve sat.cnf --certify").satisfies(&satisfiable);

        let (proof, flags) = FORMS[seed as usize % FORMS.len()];
        folder.qedsat(&format!("solve unsat.cnf {proof} {flags}")).is_unsat();
        let whole = folder.bytes(proof);
        for mode in MODES {
            folder.write(proof, &whole);
            folder.qedsat(&format!("check unsat.cnf {proof} {mode}")).is_verified();
            folder.qedsat(&format!("check sat.cnf {proof} {mode}")).is_refused(proof);
            for _ in 0..3 {
                folder.write(proof, damage(rng, &whole));
                folder.qedsat(&format!("check sat.cnf {proof} {mode}")).is_refused(proof);
            }
        }
    }
}

#[test]
fn a_formula_cut_anywhere_is_never_verified_or_solved_wrongly() {
    let folder = Folder::new();
    // Every clause is needed, and the last ends in "-12 0", which a cut could turn into "-1".
    let whole = Cnf::pigeonhole(3).to_string();
    folder.write("whole.cnf", &whole);
    folder.qedsat("solve whole.cnf p.drat").is_unsat();
    for length in 0..whole.trim_end().len() {
        folder.write("cut.cnf", &whole[..length]);
        folder.qedsat("check cut.cnf p.drat").fails("cut.cnf");
        folder.qedsat("solve cut.cnf").fails("cut.cnf");
        let relaxed = folder.qedsat("check cut.cnf p.drat --relaxed");
        assert!(matches!(relaxed.code, Some(1 | 2)), "{relaxed:#?}");
    }
}

#[test]
fn a_damaged_formula_is_verified_only_if_it_is_still_unsatisfiable() {
    let folder = Folder::new();
    let mut codes = [0; 3];
    for seed in 0..40 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let text = twins(rng).0.to_string();
        let (proof, flags) = FORMS[seed as usize % FORMS.len()];
        folder.write("f.cnf", &text);
        folder.qedsat(&format!("solve f.cnf {proof} {flags}")).is_unsat();
        for _ in 0..15 {
            folder.write("f.cnf", damage(rng, text.as_bytes()));
            let run = folder.qedsat(&format!("check f.cnf {proof}"));
            let Some(code @ 0..=2) = run.code else { panic!("{run:#?}") };
            codes[code as usize] += 1;
            if code == 0 {
                assert!(
                    !Cnf::read(&folder.path("f.cnf")).renumbered().is_satisfiable(),
                    "{run:#?}"
                );
            }
        }
    }
    assert!(codes.iter().all(|&count| count > 0), "an outcome was never met: {codes:?}");
}
