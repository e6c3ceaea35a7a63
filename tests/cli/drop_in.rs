//! The ways in which other tools, and scripts written for other tools, call a solver or a checker.

use crate::check::lemma_ids;
use crate::support::{Cnf, Folder};

#[test]
fn the_flags_of_kissat_and_cadical_are_taken() {
    let folder = Folder::new();
    for (flags, form) in [
        ("-q -n --seed=3 --time=1000 --conflicts=1000000 --unsat", "binary DRAT"),
        ("--quiet --no-binary -t 1000 --sat --relaxed -f", "text DRAT"),
        ("--lrat --binary=false --default --shrink=3", "text LRAT"),
        ("--no-binary --binary=true", "binary DRAT"),
    ] {
        folder.qedsat(&format!("{flags} pigeons.cnf proof")).is_unsat();
        folder.qedsat("check pigeons.cnf proof").is_verified().says(form);
    }
    folder.qedsat("square.cnf --shrink=0 -v").says("--set shrink=0");
}

#[test]
fn lean_gets_the_status_first_and_a_dense_proof_without_new_variables() {
    let folder = Folder::new();
    // Large enough for the solver to add variables, if it were allowed to.
    let formula = Cnf::pigeonhole(8);
    folder.write("in.cnf", formula.to_string());
    let flags = "out.lrat --lrat --binary=false --quiet --shrink=0 --unsat";
    assert_eq!(folder.qedsat(&format!("in.cnf {flags}")).stdout, "s UNSATISFIABLE\n");
    folder.qedsat("check in.cnf out.lrat --rup-only").is_verified();

    let proof = folder.text("out.lrat");
    assert!(
        lemma_ids(&proof)
            .into_iter()
            .zip(formula.clauses.len() as u64 + 1..)
            .all(|(id, next)| id == next)
    );
    for step in proof.lines().filter(|line| !line.contains('d')) {
        let numbers: Vec<i32> = step.split(' ').skip(1).map(|it| it.parse().unwrap()).collect();
        let [literals, hints, []] = numbers.split(|&it| it == 0).collect::<Vec<_>>()[..] else {
            panic!("{step}")
        };
        assert!(literals.iter().all(|literal| literal.abs() <= formula.variables), "{step}");
        assert!(!hints.is_empty() && hints.iter().all(|&hint| hint > 0), "{step}");
    }

    let run = folder.qedsat(&format!("queens.cnf {flags}"));
    assert!(run.stdout.starts_with("s SATISFIABLE\nv "), "{run:#?}");
    run.satisfies(&Cnf::read(&folder.path("queens.cnf")));
}

#[test]
#[cfg(unix)]
fn cbmc_gets_every_variable_from_a_program_with_no_name() {
    use std::os::unix::process::CommandExt;

    use crate::support::{QEDSAT, Run};

    let folder = Folder::new();
    let formula = Cnf { variables: 5000, clauses: vec![vec![-7, 4000], vec![7]] };
    folder.write("file.cnf", formula.to_string());
    let run = Run::new("file.cnf", folder.command(QEDSAT, "file.cnf").arg0("").output().unwrap());
    assert!(run.satisfies(&formula).stdout.lines().all(|line| line.len() <= 4096));
}

#[test]
fn the_flags_of_drat_trim_keep_their_meaning() {
    let folder = Folder::new();
    folder.qedsat("pigeons.cnf proof").is_unsat();
    for (flags, encoding) in [("-f", "text"), ("-C -i", "binary")] {
        let line =
            format!("check pigeons.cnf proof -c core -l lemmas -L hinted -w -t 1000 {flags}");
        folder.qedsat(&line).is_verified();
        folder.qedsat("check core lemmas").is_verified().says(&format!("{encoding} DRAT"));
        folder.qedsat("check pigeons.cnf hinted").is_verified().says(&format!("{encoding} LRAT"));
    }
    folder.qedsat("check pigeons.cnf proof -I").is_refused("line 1");
}

#[test]
fn help_completions_and_the_man_page_come_from_the_flags() {
    let folder = Folder::new();
    folder.qedsat("--version").exits(0).says(concat!("qedsat ", env!("CARGO_PKG_VERSION")));
    folder.qedsat("--help").exits(0).says("audit");
    folder.qedsat("solve --help").exits(0).says("--certify");
    folder.qedsat("generate man").exits(0).says(".TH qedsat").says("certify").says("junit");
    for shell in ["bash", "fish", "powershell", "zsh"] {
        folder.qedsat(&format!("generate {shell}")).exits(0).says("unit-deletions");
    }
}
