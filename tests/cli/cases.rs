//! The tables of small cases: a formula, a certificate or `-`, the right result, and why.

use std::fs;
use std::path::Path;

use crate::support::{Cnf, Folder, Run, project, shared};

/// Runs every row, and returns how many there are.
fn run_table(table: &Path) -> usize {
    let rows = fs::read_to_string(table).unwrap();
    for row in rows.lines().skip(1) {
        let [formula, certificate, expected, why] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not four columns: {row:?}");
        };
        let folder = Folder::new();
        let formula = folder.copy(&table.with_file_name(formula));
        if certificate == "-" {
            solve(&folder, &formula, expected);
            continue;
        }
        let certificate = folder.copy(&table.with_file_name(certificate));
        let flags = if why.starts_with("with --model") { "--model" } else { "" };
        for threads in [1, 2, 8] {
            let run = folder
                .qedsat(&format!("check {formula} {certificate} --threads {threads} {flags}"));
            match expected {
                "VERIFIED" => run.is_verified(),
                "NOT VERIFIED" => run.is_refused(&certificate),
                _ => is_error(&run, expected, &formula),
            };
        }
    }
    rows.lines().count() - 1
}

fn solve(folder: &Folder, formula: &str, expected: &str) {
    for (proof, flags) in
        [("p.drat", ""), ("p.lrat", ""), ("p.drat", "--text --certify"), ("p.lrat", "--text")]
    {
        let run = folder.qedsat(&format!("solve {formula} --proof {proof} {flags}"));
        match expected {
            "SATISFIABLE" => {
                run.satisfies(&Cnf::read(&folder.path(formula)));
            }
            "UNSATISFIABLE" => {
                run.is_unsat();
                folder.qedsat(&format!("check {formula} {proof} --all-steps")).is_verified();
            }
            _ => {
                is_error(&run, expected, formula);
            }
        }
    }
}

fn is_error<'a>(run: &'a Run, expected: &str, formula: &str) -> &'a Run {
    assert_eq!(expected, "error");
    run.fails(formula)
}

#[test]
fn every_case_of_the_project_has_its_expected_result() {
    assert!(run_table(&project("tests/cases/EXPECTED.tsv")) >= 31);
}

#[test]
fn every_case_of_the_corpus_has_its_expected_result() {
    if let Some(table) = shared("cases/EXPECTED.tsv") {
        assert!(run_table(&table) >= 66);
    }
}

/// Runs `line` on a copy of the project's cases.
fn on_cases(line: &str) -> Run {
    let folder = Folder::new();
    for word in line.split(' ').filter(|word| word.contains('.')) {
        folder.copy(&project("tests/cases").join(word));
    }
    folder.qedsat(line)
}

#[test]
fn messages_name_the_place_and_the_cause() {
    on_cases("solve header-too-low.cnf").is_unsat().warns("warning: header-too-low.cnf");
    on_cases("solve cut-short.cnf").fails("truncated");
    on_cases("solve weighted.cnf").fails("WCNF");
    on_cases("solve empty-file.cnf").fails("empty");
    on_cases("check literal-wraps.cnf literal-wraps.drat").fails("line ");
    on_cases("check too-few-hints.cnf too-few-hints.lrat").is_refused("step 5").says("hint 1");
    on_cases("check rat-group-missing.cnf rat-group-missing.lrat").is_refused("clause 3");
    on_cases("check deleted-too-early.cnf deleted-too-early.drat").is_refused("line 2");
    on_cases("check wrong-model.cnf wrong-model.out --model").is_refused("clause 2");
}

#[test]
fn models_assign_every_declared_variable() {
    on_cases("solve unused-variables.cnf").satisfies(&Cnf { variables: 5, clauses: vec![] });
    assert_eq!(on_cases("solve no-clauses.cnf -q").stdout, "s SATISFIABLE\nv 0\n");
}

#[test]
fn all_steps_finds_a_bad_lemma_that_is_not_needed() {
    on_cases("check unused-bad-lemma.cnf unused-bad-lemma.drat --all-steps").is_refused("line 1");
}

#[test]
fn rup_only_refuses_a_rat_step() {
    on_cases("check rat-step.cnf rat-step.lrat --rup-only").is_refused("not RUP: 1");
    on_cases("check reason-deleted.cnf reason-deleted.drat -U").is_verified();
}

#[test]
fn unit_deletions_are_honoured_on_request() {
    on_cases("check reason-deleted.cnf reason-deleted.drat --unit-deletions")
        .is_refused("--unit-deletions");
}
