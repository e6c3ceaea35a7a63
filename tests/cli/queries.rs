//! `solve` on iCNF files.

use crate::support::Folder;

const IMPLICATIONS: &str = "p inccnf\n-1 2 0\na 3 1 -2 0\n-2 3 0\na -3 1 0\n";

#[test]
fn the_answer_is_unsatisfiable_if_every_query_is() {
    let folder = Folder::new();
    folder.write("q.icnf", IMPLICATIONS);
    for run in [folder.qedsat("q.icnf"), folder.pipe(IMPLICATIONS, "solve --certify")] {
        run.is_unsat()
            .says("c query 1: unsatisfiable, failed: -2 1 0\n")
            .says("c query 2: unsatisfiable, failed: -3 1 0\n");
    }
    folder.qedsat("solve q.icnf --certify --json r.json").is_unsat();
    assert_eq!(folder.json("r.json")["certified"], true);
}

#[test]
fn the_first_satisfiable_query_ends_the_run_and_sees_no_later_clause() {
    let text = format!("{IMPLICATIONS}a 1 -4 0\n0\na 0\n");
    for flags in ["solve", "solve --certify"] {
        let run = Folder::new().pipe(&text, flags);
        run.is_sat().says("c query 3: satisfiable\n").says("\nv 1 2 3 -4 0\n");
        assert!(!run.stdout.contains("query 4"));
    }
}

#[test]
fn all_queries_are_answered_if_asked_and_the_model_is_the_first() {
    let folder = Folder::new();
    folder.write("q.icnf", format!("{IMPLICATIONS}a 1 -4 0\n-3 0\na 2 0\na 0\n"));
    let run = folder.qedsat("solve q.icnf --all-queries --certify --json r.json");
    run.is_sat().says("\nv 1 2 3 -4 0\n").says("c query 5: satisfiable\n");
    let report = folder.json("r.json");
    assert_eq!(report["queries"], serde_json::json!(["unsat", "unsat", "sat", "unsat", "sat"]));
    assert_eq!(report["failedAssumptions"], serde_json::json!([[-2, 1], [-3, 1], [2]]));
}

#[test]
fn a_file_without_queries_is_one_formula() {
    Folder::new().pipe("p inccnf\n1 0\n-1 0\n", "solve").is_unsat();
}

#[test]
fn a_warning_says_when_the_answer_is_not_about_all_clauses_alone() {
    let run = |body: &str| Folder::new().pipe(format!("p inccnf\n{body}"), "solve -q");
    run("1 0\na 1 0\n-1 0\na 0\n").is_sat().warns("sees only 1 of the 2 clauses");
    run("1 0\na -1 0\n").is_unsat().warns("the clauses alone may be satisfiable");
    assert_eq!(run("1 0\na -1 0\na 1 0\n").is_sat().stderr, "");
    assert_eq!(run("1 0\na -1 0\n-1 0\na 2 0\n").is_unsat().stderr, "");
}

#[test]
fn the_conflict_limit_is_for_all_queries_together() {
    let folder = Folder::new();
    let pigeons = folder.text("pigeons.cnf");
    let clauses: Vec<_> = pigeons.lines().filter(|line| !line.starts_with(['c', 'p'])).collect();
    folder.write("q.icnf", format!("p inccnf\n{}\na 1 0\na 2 0\na 0\n", clauses.join("\n")));
    folder.qedsat("solve q.icnf --set simplify=0 --json r.json").is_unsat();
    let most = folder.json("r.json")["statistics"]["conflicts"].as_u64().unwrap() - 1;
    let line = format!("solve q.icnf --set simplify=0 --json r.json --conflicts {most}");
    folder.qedsat(&line).answers("UNKNOWN", 0).says("c query 3: unknown\n");
    assert_eq!(folder.json("r.json")["statistics"]["conflicts"], most);
}

#[test]
fn a_proof_of_one_call_or_a_record_without_proof_is_an_error_and_writes_nothing() {
    let folder = Folder::new();
    folder.write("q.icnf", IMPLICATIONS);
    let files = folder.files();
    folder.qedsat("solve q.icnf q.drat").fails("a proof covers a single call");
    folder.qedsat("solve q.icnf --certify --record r.json").fails("needs their proof");
    assert_eq!(folder.files(), files);
}

#[test]
fn a_damaged_file_gets_no_answer() {
    let folder = Folder::new();
    folder.pipe("p inccnf\na 1 0\na 2", "solve").fails("line 3: the last query is cut off");
    folder.pipe("p inccnf\n2000000000 0\n", "solve").fails("2000000000 is no literal");
}
