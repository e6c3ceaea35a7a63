//! `solve --engine`: the verified solvers.

use crate::support::{Cnf, Folder, SQUARE, smoke};

const ENGINES: [&str; 2] = ["--engine verified-dpll", "--engine verified-cdcl"];

#[test]
fn both_engines_give_both_answers_through_the_proved_reader() {
    let folder = Folder::new();
    let queens = Cnf::read(&folder.path("queens.cnf"));
    for engine in ENGINES {
        folder.qedsat(&format!("solve pigeons.cnf {engine} --json r.json")).is_unsat();
        let report = folder.json("r.json");
        assert_eq!((&report["provedReader"], &report["certified"]), (&true.into(), &false.into()));
        assert!(report["statistics"]["conflicts"].as_u64() > Some(100));

        let run = folder.qedsat(&format!("solve queens.cnf {engine} --model m --record a.json"));
        run.satisfies(&queens).says("the kernel accepted the model");
        folder.qedsat("check queens.cnf m --model").is_verified();
        folder.qedsat("audit a.json").is_verified();
        assert!(folder.text("a.json").contains(&engine["--engine ".len()..]));
        folder.pipe(SQUARE, engine).is_unsat();
    }
}

#[test]
fn odd_formulas_are_answered_or_refused_with_the_cause() {
    let folder = Folder::new();
    for engine in ENGINES {
        folder.pipe("p cnf 0 0\n", engine).is_sat();
        folder.pipe("p cnf 1 1\n0\n", engine).is_unsat();
        folder.pipe("p cnf 3 2\n2 2 0\n1 -1 0\n", engine).is_sat().says(" 2 -3 0");
        folder.pipe("p cnf 2000000000 1\n1 0\n", &format!("{engine} -n")).is_sat();
        folder.pipe("p cnf 1 2\n1 0\n-1 0\n%\n0\n", engine).is_unsat().says("an unproved reader");
        folder.pipe("p cnf 2 2\n1 0\n-1 2", engine).fails("--relaxed");
        folder.pipe("p inccnf\n1 0\na -1 0\n", engine).fails("iCNF");
        folder.pipe("p cnf 900000000 1\n900000000 0\n", engine).fails("variable 900000000");
    }
}

#[test]
fn limits_end_the_search_with_unknown() {
    let folder = Folder::new();
    folder.write("hard.cnf", Cnf::endless().to_string());
    for engine in ENGINES {
        let run = folder.qedsat(&format!("hard.cnf {engine} --conflicts 50 --json r.json"));
        run.answers("UNKNOWN", 0).says("conflict limit");
        assert_eq!(folder.json("r.json")["statistics"]["conflicts"], 50);
        folder
            .qedsat(&format!("hard.cnf {engine} -t 0.1"))
            .answers("UNKNOWN", 0)
            .says("time limit");
    }
}

#[test]
fn flags_that_cannot_apply_are_errors_and_write_nothing() {
    let folder = Folder::new();
    let before = folder.files();
    for flags in ["p.drat", "--proof p.drat", "--certify", "--lrat", "--seed 1", "--set seed=1"] {
        let run = folder.qedsat(&format!("solve square.cnf {flags} --engine verified-cdcl"));
        run.fails("cannot be used with").warns("--engine");
    }
    assert_eq!(folder.files(), before);
}

#[test]
fn classic_formulas_get_the_manifests_answer() {
    let folder = Folder::new();
    for (path, is_satisfiable) in smoke() {
        let name = path.file_name().unwrap().to_string_lossy();
        let is_in_reach = |engine: &&str| {
            name.starts_with("classic") && (engine.ends_with("cdcl") || !name.contains("hanoi"))
        };
        for engine in ENGINES.into_iter().filter(is_in_reach) {
            let run = folder.qedsat(&format!("solve {} {engine}", folder.copy(&path)));
            if is_satisfiable {
                run.satisfies(&Cnf::read(&path))
            } else {
                run.is_unsat()
            };
        }
    }
}

#[test]
fn tables_that_would_pass_the_memory_limit_are_not_made() {
    let folder = Folder::new();
    folder.write("wide.cnf", "p cnf 1000000 1\n1000000 0\n");
    for engine in ENGINES {
        let run = folder.qedsat(&format!("solve wide.cnf {engine} --single-thread --memory 40"));
        run.says("s UNKNOWN").says("by the solver's own count");
        folder.qedsat(&format!("solve wide.cnf {engine} --memory 400 -n")).exits(10);
    }
}
