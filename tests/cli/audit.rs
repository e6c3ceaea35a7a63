//! `--record` and `audit`.

use std::fs;

use serde_json::{Value, json};

use crate::reports::assert_fields;
use crate::support::{Folder, SQUARE, project};

/// From `sha256sum`.
const SQUARE_SHA256: &str = "bdcfed14408fb3f368fe82437336d283a9dedc953677460e9c7317724c5e1e58";

/// A folder with `square.cnf`, `p.drat` and their record, `r.json`.
fn recorded() -> Folder {
    let folder = Folder::new();
    folder.write("p.drat", "1 0\n0\n");
    folder.qedsat("check square.cnf p.drat --record r.json").is_verified();
    folder
}

#[test]
fn a_record_is_an_in_toto_statement() {
    let record = recorded().json("r.json");
    let digest = json!({ "sha256": SQUARE_SHA256 });
    assert_eq!(record["_type"], "https://in-toto.io/Statement/v1");
    assert_eq!(record["predicateType"], "urn:qedsat:record:v1");
    assert_eq!(record["subject"][0], json!({ "name": "square.cnf", "digest": digest }));
    assert_eq!(record["subject"][1]["name"], "p.drat");
    let predicate = json!({
        "verdict": "VERIFIED", "answer": "unsat", "certified": true, "certificateKept": true,
        "formula": { "path": "square.cnf", "stored": digest, "content": digest },
        "semantics": { "relaxed": false, "unitDeletions": false, "allSteps": false },
    });
    assert_fields(&record["predicate"], predicate);
    assert_fields(
        &record["predicate"]["certificate"],
        json!({ "format": "drat", "encoding": "text" }),
    );
}

#[test]
fn the_verdict_and_the_record_say_when_the_proved_reader_was_not_used() {
    let folder = recorded();
    assert_eq!(folder.json("r.json")["predicate"]["provedReader"], true);
    folder.write("satlib.cnf", format!("{SQUARE}%\n0\n"));
    folder.qedsat("check satlib.cnf p.drat --record r.json").is_verified().says("unproved reader");
    assert_eq!(folder.json("r.json")["predicate"]["provedReader"], false);
    folder.qedsat("solve square.cnf --certify --json s.json").is_unsat();
    assert_eq!(folder.json("s.json")["provedReader"], true);
}

#[test]
fn stored_records_of_version_1_still_pass() {
    let folder = Folder::new();
    for entry in fs::read_dir(project("tests/records/v1")).unwrap() {
        folder.copy(&entry.unwrap().path());
    }
    folder.qedsat("audit refutation.json --expect unsat").is_verified();
    folder.qedsat("audit model.json --expect sat").is_verified();
    folder.qedsat("audit model.json --expect unsat").exits(1);
}

#[test]
fn a_record_moves_with_its_files() {
    let folder = Folder::new();
    folder.write("job/in/f.cnf", SQUARE);
    folder.write("job/out/.keep", "");
    folder
        .qedsat("solve job/in/f.cnf job/out/p.lrat.xz --certify --record job/out/r.json")
        .is_unsat();
    fs::rename(folder.path("job"), folder.path("moved")).unwrap();
    let predicate = &folder.json("moved/out/r.json")["predicate"];
    assert_eq!(predicate["formula"]["path"], "../in/f.cnf");
    assert_ne!(predicate["certificate"]["stored"], predicate["certificate"]["content"]);
    folder.qedsat("audit moved/out/r.json").is_verified();

    fs::remove_file(folder.path("moved/in/f.cnf")).unwrap();
    folder.qedsat("audit moved/out/r.json").is_refused("--formula");
    folder.qedsat("audit moved/out/r.json --formula square.cnf").is_verified();
    folder.qedsat("audit moved/out/r.json --formula pigeons.cnf").is_refused("has changed");
}

#[test]
fn a_compressed_file_is_recorded_as_stored_and_as_checked() {
    let folder = recorded();
    folder.qedsat("check square.cnf p.drat --core f.cnf.gz").is_verified();
    folder.qedsat("check f.cnf.gz p.drat --record r.json").is_verified();
    let formula = &folder.json("r.json")["predicate"]["formula"];
    assert_eq!(formula["content"]["sha256"], SQUARE_SHA256);
    assert_ne!(formula["stored"]["sha256"], SQUARE_SHA256);
}

#[test]
fn any_change_to_a_file_fails_the_audit() {
    for (file, role) in [("square.cnf", "formula"), ("p.drat", "certificate")] {
        let folder = recorded();
        folder.qedsat("audit r.json").is_verified();
        folder.write(file, folder.text(file) + "c harmless\n");
        folder.qedsat("audit r.json").is_refused(role).says("has changed");
    }
}

#[test]
fn a_record_without_a_kept_certificate_says_so_and_fails_the_audit() {
    let folder = Folder::new();
    for (input, line) in [
        ("", "solve square.cnf --certify"),
        ("", "solve square.cnf --certify --proof -"),
        ("", "solve queens.cnf --certify --proof p.drat"),
        ("1 0\n0\n", "check square.cnf -"),
    ] {
        folder.pipe(input, &format!("{line} --record r.json")).warns("no certificate is kept");
        assert_fields(
            &folder.json("r.json")["predicate"],
            json!({ "certified": true, "certificateKept": false }),
        );
        folder.qedsat("audit r.json").is_refused("without a kept certificate");
    }
}

#[test]
fn the_audit_uses_the_recorded_semantics() {
    let folder = Folder::new();
    folder.write("f.cnf", SQUARE.split_once('\n').unwrap().1);
    folder.qedsat("solve f.cnf p.drat --record r.json").fails("header");
    folder.qedsat("solve f.cnf p.drat --record r.json --relaxed").is_unsat();
    folder.qedsat("audit r.json --relaxed").is_verified();
}

#[test]
fn a_record_cannot_relax_the_audit_by_itself() {
    let folder = Folder::new();
    folder.write("cut.cnf", SQUARE.strip_suffix("-2 0\n").unwrap());
    folder.qedsat("solve cut.cnf --relaxed --model m --record r.json").is_sat();
    folder.qedsat("audit r.json").is_refused("--relaxed");
    folder.qedsat("audit r.json --relaxed").is_verified().warns("warning");
}

#[test]
fn the_report_on_a_broken_record_replaces_no_certificate() {
    let folder = recorded();
    folder.qedsat("audit r.json --json report.json").is_verified();
    folder.write("broken.json", folder.text("r.json").trim_end().strip_suffix('}').unwrap());
    for (flag, role) in [("--certificate", "the certificate"), ("--formula", "the formula")] {
        folder.qedsat(&format!("audit broken.json {flag} p.drat --json p.drat")).fails(role);
    }
    folder.qedsat("audit broken.json --json p.drat").fails("no audit record");
    folder.qedsat("audit r.json --certificate absent --json p.drat").fails("overwrite");
    assert_eq!(folder.text("p.drat"), "1 0\n0\n");
    for report in ["report.json", "new.json"] {
        folder.qedsat(&format!("audit broken.json --json {report}")).fails("no audit record");
        assert_eq!(folder.json(report)["exit"], 2);
    }
}

#[test]
#[cfg(unix)]
fn an_endless_record_is_an_error() {
    Folder::new().shell("qedsat audit - < /dev/zero").fails("longer than");
}

fn edit(folder: &Folder, changes: &[(&str, Value)]) {
    let mut record = folder.json("r.json");
    for (pointer, value) in changes {
        *record.pointer_mut(pointer).unwrap() = value.clone();
    }
    folder.write("r.json", record.to_string());
}

#[test]
fn a_record_of_a_refusal_cannot_be_edited_into_a_pass() {
    let folder = Folder::new();
    folder.write("p.drat", "0\n");
    folder.qedsat("check queens.cnf p.drat --record r.json").is_refused("p.drat");
    folder.qedsat("audit r.json").is_refused("backs no answer");
    let lies = [("/predicate/verdict", json!("VERIFIED")), ("/predicate/answer", json!("unsat"))];
    edit(&folder, &lies);
    folder.qedsat("audit r.json").is_refused("p.drat");
}

#[test]
fn a_record_that_contradicts_itself_fails_the_audit() {
    for (pointer, value, why) in [
        ("/predicate/answer", json!("sat"), "no drat shows"),
        ("/predicate/verdict", json!("SATISFIABLE"), "backs no answer"),
        ("/subject/0/digest/sha256", json!("00"), "subjects"),
        ("/predicate/formula/content/sha256", json!("00"), "has changed"),
    ] {
        let folder = recorded();
        edit(&folder, &[(pointer, value)]);
        folder.qedsat("audit r.json").is_refused(why);
    }
}

#[test]
fn what_is_no_record_of_a_known_version_is_an_error() {
    let folder = recorded();
    folder.qedsat("audit square.cnf").fails("no audit record");
    folder.qedsat("audit r.json --json p.drat").fails("overwrite the certificate");
    edit(&folder, &[("/predicateType", json!("urn:qedsat:record:v2"))]);
    folder.qedsat("audit r.json").fails("record:v2");
}
