//! `check` for people who debug solvers and encoders, and on proofs that are long or still growing.

use std::collections::HashSet;
use std::fs::File;
use std::io::Write;
use std::thread;
use std::time::Duration;

use fastrand::Rng;

use crate::support::{Folder, QEDSAT, Run, SQUARE, shared};

#[test]
fn a_deletion_that_comes_too_early_is_named() {
    let folder = Folder::new();
    folder.write("p.drat", "d 1 2 0\n3 4 0\n1 0\n0\n");
    let run = folder.qedsat("check square.cnf p.drat -q --json r.json");
    run.is_refused("line 3: lemma [1 0]").says("line 1 deletes [1 2 0] too early");
    let expected = serde_json::json!([{ "line": 1, "byte": null, "id": null, "clause": [1, 2] }]);
    assert_eq!(folder.json("r.json")["failure"]["earlyDeletions"], expected);
}

#[test]
fn a_dead_hint_is_traced_to_its_deletion_or_to_nothing() {
    let folder = Folder::new();
    let check = |proof: &str| {
        folder.write("p.lrat", proof);
        folder.qedsat("check square.cnf p.lrat --json r.json")
    };
    check("5 1 0 1 7 0\n7 1 0 1 2 0\n")
        .is_refused("hint 7 names no live clause: no earlier step adds it");
    check("4 d 2 0\n4 d 2 0\n5 1 0 1 2 0\n")
        .is_refused("hint 2 names no live clause: line 1 deletes it");
    check("5 1 0 1 2 0\n5 d 5 0\n5 1 0 1 2 0\n5 d 5 0\n6 0 5 3 4 0\n")
        .is_refused("line 4 deletes it");
    assert_eq!(folder.json("r.json")["failure"]["earlyDeletions"][0]["id"], 5);
    folder.pipe("5 1 0 1 7 0\n", "check square.cnf - --format lrat").is_refused("no live clause\n");
}

#[test]
fn deletions_that_match_no_clause_are_named() {
    let folder = Folder::new();
    folder.write("p.drat", "d 1 3 0\n".repeat(12) + "1 0\n0\n");
    let run = folder.qedsat("check square.cnf p.drat");
    run.is_verified()
        .warns("match no clause: 12")
        .says("line 10 deletes [1 3 0], which is not there");
    assert!(!run.stdout.contains("line 11"), "{run:#?}");
    folder.qedsat("check square.cnf p.drat -v").says("line 12 deletes");
}

#[test]
fn keep_going_lists_every_failing_step() {
    let folder = Folder::new();
    folder.write("f.cnf", "p cnf 4 2\n1 2 0\n3 4 0\n");
    folder.write("p.drat", "-1 0\n-1 4 0\n-3 0\n");
    folder.write("p.lrat", "3 -1 0 0\n4 2 0 3 1 0\n5 -3 0 0\n");
    for proof in ["p.drat", "p.lrat"] {
        let run = folder.qedsat(&format!("check f.cnf {proof} --keep-going -q --json r.json"));
        run.is_refused(&format!("{proof}: line 1: ")).says(&format!("{proof}: line 3: "));
        let later = &folder.json("r.json")["laterFailures"];
        assert_eq!((later.as_array().unwrap().len(), &later[0]["line"]), (1, &3.into()));
    }
}

#[test]
fn a_shrunk_failure_is_small_and_fails_in_the_same_way() {
    let folder = Folder::new();
    for (extension, cause) in
        [("drat", "propagation finds no conflict"), ("lrat", "names no live clause")]
    {
        folder.qedsat(&format!("solve pigeons.cnf p.{extension} --text")).is_unsat();
        let early = if extension == "lrat" {
            "1 d 1 0\n".into()
        } else {
            let formula = folder.text("pigeons.cnf");
            format!("d {}\n", formula.lines().find(|line| !line.starts_with(['c', 'p'])).unwrap())
        };
        folder.write(format!("bad.{extension}"), early + &folder.text(&format!("p.{extension}")));
        let line =
            format!("check pigeons.cnf bad.{extension} --all-steps --shrink-failure out/small");
        folder.qedsat(&line).is_refused(cause).says("a small case");
        let files = format!("out/small/failure.cnf out/small/failure.{extension}");
        folder.qedsat(&format!("check --all-steps --unit-deletions {files}")).is_refused(cause);
        assert!(folder.text(&format!("out/small/failure.{extension}")).lines().count() <= 2);
        folder
            .qedsat(&format!("check {files} --shrink-failure out/small"))
            .fails("would overwrite");
    }
    assert!(!folder.path("out/small/failure.drat").exists(), "the later case replaces it");
    folder.qedsat("check pigeons.cnf p.drat --shrink-failure none").is_verified();
    folder.write("cut.drat", "1 2");
    folder
        .qedsat("check pigeons.cnf cut.drat --shrink-failure none")
        .exits(1)
        .warns("no smaller case");
    assert!(!folder.path("none").exists());
}

#[test]
fn a_core_can_have_its_numbers_and_the_comments_of_the_formula() {
    let folder = Folder::new();
    folder.write(
        "f.cnf",
        "c 1 = rain\r\np cnf 3 5\n1 2 0\n  c 3 = wind\n3 0\n1 -2 0\n-1 2 0\n-1 -2 0\nc end",
    );
    folder.write("p.drat", "1 0\n0\n");
    folder.qedsat("check f.cnf p.drat --core c.cnf --core-comments --core-ids ids").is_verified();
    assert_eq!(folder.text("ids"), "1\n3\n4\n5\n");
    let core = "c 1 = rain\nc 3 = wind\nc end\np cnf 3 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
    assert_eq!(folder.text("c.cnf"), core);
    folder.qedsat("check c.cnf p.drat --strict").is_verified();
    folder.pipe("", "check - p.drat --core c.cnf --core-comments").fails("a regular file");
    folder.qedsat("check f.cnf p.drat --core-ids p.drat").fails("would overwrite");
}

#[test]
fn no_clause_of_a_minimal_core_can_be_dropped() {
    const VARIABLES: i32 = 8;
    let has_model = |clauses: &[&Vec<i32>]| {
        let holds = |row: i32, literal: i32| (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
        (0..1 << VARIABLES).any(|row| clauses.iter().all(|it| it.iter().any(|&it| holds(row, it))))
    };
    let (folder, mut shrunk) = (Folder::new(), 0);
    for seed in 0..12 {
        let (mut rng, mut clauses) = (Rng::with_seed(seed), Vec::<Vec<i32>>::new());
        while has_model(&Vec::from_iter(&clauses)) || clauses.len() < 70 {
            clauses
                .push((0..3).map(|_| rng.i32(1..=VARIABLES) * [1, -1][rng.usize(..2)]).collect());
        }
        let lines = clauses.iter().map(|it| format!("{} {} {} 0\n", it[0], it[1], it[2]));
        folder.write(
            "f.cnf",
            format!("p cnf {VARIABLES} {}\n{}", clauses.len(), String::from_iter(lines)),
        );
        folder.qedsat("solve f.cnf p.drat").is_unsat();
        let [plain, minimal] = ["", "--minimal-core"].map(|flag| {
            folder
                .qedsat(&format!("check f.cnf p.drat --threads 1 --core-ids ids {flag}"))
                .is_verified();
            Vec::from_iter(
                folder.text("ids").lines().map(|id| &clauses[id.parse::<usize>().unwrap() - 1]),
            )
        });
        assert!(!has_model(&minimal));
        for index in 0..minimal.len() {
            assert!(has_model(&[&minimal[..index], &minimal[index + 1..]].concat()), "seed {seed}");
        }
        shrunk += usize::from(minimal.len() < plain.len());
    }
    assert!(shrunk > 0);
    folder.write("f.cnf", "p cnf 1 2\n1 0\n0\n");
    folder.qedsat("check f.cnf p.drat --core c.cnf --minimal-core").is_verified();
    assert_eq!(folder.text("c.cnf"), "p cnf 1 1\n0\n");
}

#[test]
fn a_core_that_only_counting_refutes_is_given_up_for_an_easy_one() {
    let name = "corpus/smoke/latin-square--qcplin2006.10408.cnf.xz";
    let (Some(formula), folder) = (shared(name), Folder::new()) else { return };
    std::fs::copy(formula, folder.path("f.cnf.xz")).unwrap();
    folder.qedsat("solve f.cnf.xz p.drat").is_unsat();
    let [plain, minimal] = ["", "--minimal-core"].map(|flag| {
        folder.qedsat(&format!("check f.cnf.xz p.drat --core-ids ids {flag}")).is_verified();
        folder.text("ids").lines().map(str::to_owned).collect::<HashSet<_>>()
    });
    assert!(minimal.len() < plain.len() && !minimal.is_subset(&plain));
}

#[test]
fn a_followed_proof_is_read_until_its_writer_is_done() {
    let folder = Folder::new();
    for (rest, code) in [("1 0\n0\n", 0), ("", 1)] {
        let mut proof = File::create(folder.path("p.drat")).unwrap();
        proof.write_all(b"1 2 3 0\nd 1 2").unwrap();
        // Elsewhere than on Linux the writer is not seen, and only the patience counts.
        let line = if cfg!(target_os = "linux") { "--follow=0" } else { "--follow=2" };
        let mut check =
            folder.command(QEDSAT, &format!("check {line} square.cnf p.drat")).spawn().unwrap();
        thread::sleep(Duration::from_millis(200));
        assert!(check.try_wait().unwrap().is_none());
        proof.write_all(format!(" 3 0\n{rest}").as_bytes()).unwrap();
        drop(proof);
        Run::new(line, check.wait_with_output().unwrap()).exits(code);
    }
}

#[test]
fn following_waits_for_the_file_and_ends_at_a_limit() {
    let folder = Folder::new();
    folder.qedsat("check --follow=0.1 square.cnf absent.drat").fails("absent.drat");
    folder.qedsat("check --follow=100 square.cnf absent.drat --time 0.1").fails("not finished");
    let check = folder.command(QEDSAT, "check --follow=1 square.cnf late.drat").spawn().unwrap();
    folder.write("late.drat", "1 0\n0\n");
    Run::new("late", check.wait_with_output().unwrap()).is_verified();
    let _open = File::create(folder.path("open.drat")).unwrap();
    folder.qedsat("check --follow square.cnf open.drat --time 0.1").fails("not finished");
}

#[cfg(target_os = "linux")]
#[test]
fn a_proof_that_is_larger_than_the_memory_limit_verifies_and_a_damaged_one_does_not() {
    // In memory it would take 45 MB. Each round derives the clause `1 2` anew from its last copy.
    let round =
        b"a\x02\x04\x06\0a\x02\x04\x07\0d\x02\x04\0a\x02\x04\0d\x02\x04\x06\0d\x02\x04\x07\0";
    let folder = Folder::new();
    folder.write("p.drat", [&round.repeat(220_000)[..], b"a\x02\0a\0"].concat());
    folder.write("weak.cnf", SQUARE.replacen("1 2 0", "1 2 4 0", 1).replace("cnf 2", "cnf 4"));
    let run = folder.qedsat("check square.cnf p.drat --memory 40 --threads 2 --json r.json");
    run.is_verified();
    // A segment takes at most a quarter of the limit.
    let segments = folder.json("r.json")["statistics"]["segments"].as_u64();
    assert!(segments >= Some(45 / 10), "{segments:?}");
    folder.qedsat("check weak.cnf p.drat --memory 40 --threads 1").is_refused("lemma [1 2 ");
}
