//! One proof for many queries: written by `solve`, and taken by `check` and `audit`.

use crate::support::{Folder, peer};

const QUERIES: &str = "p inccnf\n-1 2 0\na 3 1 -2 0\n-2 3 0\na 1 0\n-3 0\na 4 1 0\n";

/// Written by hand from the format's description.
const PROOF: &str = "p lidrup\ni 1 -1 2 0\nq 3 1 -2 0\ns UNSATISFIABLE\nu 1 -2 0 1 0\ni 7 3 -2 0\nw 7 0\n\
                     r 7 0\nq 1 0\nl 8 -1 3 0 1 7 0\ns SATISFIABLE\nm 1 2 3 0\nd 1 7 0\ni 9 -3 0\n\
                     q 4 1 0\ns UNSATISFIABLE\nu 1 0 8 9 0\n";

const CALLS: &str = "p icnf\ni -1 2 0\nq 3 1 -2 0\ns UNSATISFIABLE\nf -3 1 -2 0\ni -2 3 0\nq 1 0\n\
                     s SATISFIABLE\nv 2 0\ni -3 0\nq 4 1 0\ns UNSATISFIABLE\nu 1 0\n";

fn folder_with(queries: &str, proof: &str) -> Folder {
    let folder = Folder::new();
    folder.write("q.icnf", queries);
    folder.write("p", proof);
    folder
}

fn changed(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "{old}");
    text.replace(old, new)
}

/// The pigeons, each of whose clauses counts only under the assumption 100.
fn guarded_pigeons(folder: &Folder) {
    let pigeons = folder.text("pigeons.cnf");
    let clauses = pigeons.lines().filter(|line| !line.starts_with(['c', 'p']));
    let clauses: String = clauses.map(|clause| format!("-100 {clause}\n")).collect();
    folder.write("q.icnf", format!("p inccnf\n{clauses}a 100 1 0\na 100 0\na 2 0\na 100 -2 0\n"));
}

#[test]
fn a_proof_is_checked_against_queries_and_against_an_interaction_file() {
    for queries in [QUERIES, CALLS, &CALLS["p icnf\n".len()..], &CALLS.replace('\n', "\r\n")] {
        let folder = folder_with(queries, PROOF);
        folder.qedsat("check q.icnf p --all-queries --json r.json").is_verified();
        assert_eq!(folder.json("r.json")["queries"], serde_json::json!(["unsat", "sat", "unsat"]));
        folder.qedsat("check q.icnf p --expect sat").is_verified();
        folder.qedsat("check q.icnf p --expect unsat").exits(1);
    }
}

#[test]
fn changing_one_input_answer_or_core_of_the_proof_makes_the_check_fail() {
    for (old, new, why) in [
        ("i 9 -3 0", "i 9 -3 4 0", "is not the file's clause 3"),
        ("i 9 -3 0\n", "", "query 3: the proof has 2 inputs here, and the file 3"),
        ("q 1 0\n", "q 1 0\ni 20 -3 0\n", "query 2: the proof has 3 inputs here"),
        ("u 1 0 8 9 0\n", "u 1 0 8 9 0\ni 20 5 0\n", "is not in the file"),
        ("q 1 0", "q 2 0", "query 2: the proof assumes `2 0`, and the file `1 0`"),
        ("m 1 2 3", "m 1 2 -3", "does not satisfy clause 2"),
        ("m 1 2 3", "m 1 2", "does not satisfy clause 2"),
        ("m 1 2 3", "m -1 2 3", "the assumption 1"),
        ("m 1 2 3", "m 1 2 3 -3", "both"),
        ("s SATISFIABLE\nm 1 2 3 0", "s UNSATISFIABLE\nu 1 0 8 0", "not shown to fail"),
        ("s SATISFIABLE\nm 1 2 3 0", "s UNKNOWN", "has no answer"),
        ("s SATISFIABLE\nm 1 2 3 0\n", "", "query 2: another query"),
        ("u 1 -2 0 1 0", "u 1 0 1 0", "not shown to fail"),
        ("u 1 0 8 9 0", "u 3 0 9 0", "3 is said to have failed, but was not assumed"),
        ("u 1 0 8 9 0", "u 1 0 1 7 9 0", "hint 1 names a clause that was deleted"),
        ("l 8 -1 3 0 1 7 0", "l 8 3 0 0", "line 10: step 8"),
        ("u 1 0 8 9 0\n", "", "cut off"),
        ("s UNSATISFIABLE\nu 1 0 8 9 0\n", "", "query 3: the proof ends before its answer"),
        ("u 1 0 8 9 0\n", "u 1 0 8 9 0\nq 0\n", "more queries"),
    ] {
        for queries in [QUERIES, CALLS] {
            folder_with(queries, &changed(PROOF, old, new))
                .qedsat("check q.icnf p")
                .is_refused(why);
        }
    }
}

#[test]
fn so_does_changing_what_the_caller_was_told() {
    for (old, new) in [
        ("v 2 0", "v -2 0"),
        ("v 2 0", "m 1 2 0"),
        ("s SATISFIABLE\nv 2 0", "s UNKNOWN"),
        ("s SATISFIABLE\nv 2 0", "s UNSATISFIABLE\nu 1 0"),
        ("f -3 1 -2 0", "f -3 1 2 0"),
        ("u 1 0", "u 0"),
        ("s UNSATISFIABLE\nu 1 0", "s SATISFIABLE\nv 0"),
    ] {
        folder_with(&changed(CALLS, old, new), PROOF).qedsat("check q.icnf p").is_refused("query ");
    }
}

#[test]
fn a_model_does_not_borrow_the_values_of_the_one_before() {
    let proof = "i 1 1 2 0\nq 0\ns SATISFIABLE\nm 1 2 0\nq 0\ns SATISFIABLE\nm -1 0\n";
    let folder = folder_with("p inccnf\n1 2 0\na 0\na 0\n", proof);
    folder.qedsat("check q.icnf p").is_refused("query 2: the model does not satisfy clause 1");
}

#[test]
fn a_proof_may_end_only_at_the_first_satisfiable_query_and_only_if_that_is_allowed() {
    let up_to = |line| &PROOF[..PROOF.find(line).unwrap()];
    let folder = folder_with(QUERIES, up_to("d 1 7"));
    folder.qedsat("check q.icnf p").is_verified().warns("not answered: 1");
    folder.qedsat("check q.icnf p --all-queries").is_refused("after 2 of the file's 3 queries");
    folder_with(CALLS, up_to("d 1 7")).qedsat("check q.icnf p").is_refused("after 2 of");
    folder_with(QUERIES, up_to("i 7")).qedsat("check q.icnf p").is_refused("after 1 of");
    folder_with(QUERIES, "").qedsat("check q.icnf p").is_refused("answers no query");
    let open = "q 0\ns UNKNOWN\n";
    folder_with(open, open).qedsat("check q.icnf p").is_refused("answers no query");
}

#[test]
fn a_model_in_lidrup_is_no_refutation_of_a_plain_formula() {
    let folder = Folder::new();
    folder.qedsat("solve queens.cnf --proof q.lidrup").is_sat();
    folder.qedsat("check queens.cnf q.lidrup").is_refused("satisfiable, not unsatisfiable");
    folder.qedsat("check queens.cnf q.lidrup --model").is_verified();
    folder.qedsat("solve pigeons.cnf p --lidrup").is_unsat();
    folder.qedsat("check pigeons.cnf p").is_verified();
    folder.qedsat("check pigeons.cnf p --model").is_refused("unsatisfiable, not satisfiable");
    folder.qedsat("check pigeons.cnf p --core c.cnf").fails("has no core");
}

#[test]
fn a_header_alone_does_not_let_a_model_pass_for_a_refutation() {
    let folder = folder_with("p inccnf\n1 0\n", "i 1 1 0\nq 0\ns SATISFIABLE\nm 1 0\n");
    folder.qedsat("check q.icnf p").is_refused("satisfiable, not unsatisfiable");
    folder.qedsat("check q.icnf p --model").is_verified();
    let folder = folder_with("p inccnf\n1 0\na -1 0\n2 0\n", "");
    folder.qedsat("solve q.icnf p").is_unsat();
    folder.qedsat("check q.icnf p").is_verified().warns("clauses after the last query");
    folder.qedsat("check q.icnf p --model").is_refused("unsatisfiable, not satisfiable");
}

#[test]
fn the_clause_of_the_failed_assumptions_may_come_as_an_input_and_no_other_may() {
    let with = |input: &str| changed(PROOF, "i 7 3", &format!("{input}\ni 7 3"));
    folder_with(QUERIES, &with("i 6 2 -1 0")).qedsat("check q.icnf p").is_verified();
    for input in ["i 6 2 0", "i 6 2 -1 3 0", "i 5 2 -1 0\ni 6 2 -1 0"] {
        folder_with(QUERIES, &with(input))
            .qedsat("check q.icnf p")
            .is_refused("not the file's clause");
    }
}

#[test]
fn a_model_beside_a_lidrup_proof_has_each_declared_variable() {
    folder_with("p cnf 3 1\n1 0\n", "")
        .qedsat("solve q.icnf p.lidrup")
        .is_sat()
        .says("v 1 -2 -3 0");
}

#[test]
fn a_circuit_takes_no_lidrup_since_its_models_are_not_simulated() {
    let folder = folder_with("aag 1 1 0 1 0\n2\n2\n", "q 0\ns SATISFIABLE\nm 1 0\n");
    folder.qedsat("check q.icnf p --model").fails("takes no LIDRUP");
    folder.qedsat("solve q.icnf p.lidrup").fails("takes no LIDRUP");
}

#[test]
fn a_run_that_cannot_start_keeps_the_old_proof_and_no_proof_replaces_interactions() {
    let folder = folder_with(QUERIES, PROOF);
    folder.qedsat("solve q.icnf p --interactions nowhere/calls").exits(2);
    assert_eq!(folder.text("p"), PROOF);
    folder.write("calls", CALLS);
    folder.qedsat("solve q.icnf calls").fails("holds a formula");
    folder.qedsat("solve calls p --record r.json").fails("another run's answers");
}

#[test]
fn a_record_must_name_the_form_of_its_proof() {
    let folder = Folder::new();
    for (proof, old, new) in [
        ("p.drat", "\"drat\"", "\"lidrup\""),
        ("p.lidrup", "\"encoding\": \"text\"", "\"encoding\": \"binary\""),
    ] {
        folder.qedsat(&format!("solve pigeons.cnf {proof} --record r.json")).is_unsat();
        folder.write("r.json", folder.text("r.json").replace(old, new));
        folder.qedsat("audit r.json").is_refused("not what the record says");
    }
}

#[test]
fn queries_take_no_other_certificate() {
    let folder = folder_with("p inccnf\n1 0\n-1 0\n", "0\n");
    folder.qedsat("check q.icnf p").fails("need a LIDRUP proof");
    folder.qedsat("check q.icnf .").fails("need a LIDRUP proof");
}

#[test]
fn our_proofs_pass_with_their_records_and_a_record_of_another_answer_does_not() {
    let folder = Folder::new();
    guarded_pigeons(&folder);
    for flags in ["", "--all-queries --certify --model m"] {
        folder
            .qedsat(&format!("solve q.icnf p.gz --interactions calls --record r.json {flags}"))
            .is_sat();
        folder.qedsat("audit r.json --expect sat").is_verified();
        folder.qedsat("check calls p.gz --all-queries --record c.json").is_verified();
        folder.qedsat("audit c.json").is_verified();
    }
    folder.write(
        "c.json",
        changed(&folder.text("c.json"), "\"answer\": \"sat\"", "\"answer\": \"unsat\""),
    );
    folder.qedsat("audit c.json").is_refused("not the one that its proof shows");
}

#[test]
fn a_run_that_reaches_its_limit_is_verified_only_against_its_own_interactions() {
    let folder = Folder::new();
    guarded_pigeons(&folder);
    folder.write("q.icnf", folder.text("q.icnf").replace("a 100 1 0", "a 100 -100 0"));
    folder.qedsat("solve q.icnf p --interactions calls --conflicts 3").answers("UNKNOWN", 0);
    folder.qedsat("check q.icnf p").is_refused("query 2: the proof has no answer");
    folder.qedsat("check calls p --record r.json").is_verified().warns("have no answer");
    folder.qedsat("audit r.json").is_verified();
    folder.qedsat("check calls p --expect unsat").exits(1);
}

#[test]
fn lidrup_check_accepts_our_proof() {
    let (Some(checker), folder) = (peer("lidrup-check"), Folder::new()) else { return };
    guarded_pigeons(&folder);
    folder.qedsat("solve q.icnf p --interactions calls --all-queries").is_sat();
    folder.run(checker, "--pedantic calls p").exits(0).says("s VERIFIED");
}

#[test]
fn we_accept_the_proofs_of_cadical_in_both_encodings() {
    let (Some(cadical), folder) = (peer("cadical"), Folder::new()) else { return };
    for encoding in ["", "--no-binary"] {
        folder.run(&cadical, &format!("-q --lidrup {encoding} pigeons.cnf p")).exits(20);
        folder.qedsat("check pigeons.cnf p").is_verified().says("LIDRUP");
        // CaDiCaL takes no clause after a query.
        folder.write("q.icnf", "p inccnf\n-1 2 0\n-2 3 0\na 1 -3 0\na 1 0\n");
        folder.run(&cadical, &format!("-q --lidrup {encoding} q.icnf p")).exits(10);
        folder.qedsat("check q.icnf p --expect sat").is_verified();
    }
}
