//! Real formulas: the manifest's answer, with every certificate checked.

use crate::support::{Cnf, Folder, smoke};

#[test]
fn satisfiable_formulas_get_a_model() {
    let folder = Folder::new();
    for (path, _) in smoke().iter().filter(|(_, is_satisfiable)| *is_satisfiable) {
        let formula = folder.copy(path);
        let run = folder.qedsat(&format!("solve {formula} --certify"));
        folder.write("out", &run.satisfies(&Cnf::read(path)).stdout);
        folder.qedsat(&format!("check {formula} out --model")).is_verified();
    }
}

fn refute_all(proof: &str, solving: &str, checking: &str) {
    let folder = Folder::new();
    for (path, _) in smoke().iter().filter(|(_, is_satisfiable)| !is_satisfiable) {
        let formula = folder.copy(path);
        folder.qedsat(&format!("solve {formula} --proof {proof} {solving}")).is_unsat();
        folder.qedsat(&format!("check {formula} {proof} {checking}")).is_verified();
    }
}

#[test]
fn unsatisfiable_formulas_get_a_drat_proof() {
    refute_all("proof.drat", "", "--threads 2");
}

#[test]
fn unsatisfiable_formulas_get_an_lrat_proof_and_are_certified() {
    refute_all("proof.lrat", "--certify", "");
}
