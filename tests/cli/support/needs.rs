//! What tests use when it is there: other people's tools, and other people's formulas.

use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, fs, thread};

use super::project;

/// The program of that name on `PATH`.
pub fn peer(name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path).map(|folder| folder.join(name)).find(|it| it.is_file());
    found.or_else(|| skip(name, "is not on PATH"))
}

/// A file of the corpus, which lies beside the checkout.
pub fn shared(path: &str) -> Option<PathBuf> {
    let path = project("../shared").join(path);
    if path.exists() { Some(path) } else { skip("corpus", "is not in ../shared") }
}

/// The corpus's quick formulas, each with whether its manifest calls it satisfiable.
pub fn smoke() -> Vec<(PathBuf, bool)> {
    let Some(manifest) = shared("corpus/MANIFEST.tsv") else { return Vec::new() };
    let formula = |row: &str| match row.split('\t').collect::<Vec<_>>()[..] {
        [file, status @ ("SAT" | "UNSAT"), ..] => (manifest.with_file_name(file), status == "SAT"),
        _ => panic!("no answer in {row:?}"),
    };
    let rows = fs::read_to_string(&manifest).unwrap();
    let formulas: Vec<_> =
        rows.lines().filter(|row| row.starts_with("smoke/")).map(formula).collect();
    assert_eq!(formulas.len(), fs::read_dir(manifest.with_file_name("smoke")).unwrap().count());
    formulas
}

fn skip<T>(need: &str, why: &str) -> Option<T> {
    let required = env::var("QEDSAT_REQUIRE").unwrap_or_default();
    assert!(!required.split(',').any(|it| it == need), "{need} is required, but {why}");
    // Not eprintln!, whose output the test runner would hide.
    let test = thread::current();
    let note = format!("skipped in {}: {need} {why}\n", test.name().unwrap_or("a test"));
    io::stderr().write_all(note.as_bytes()).unwrap();
    None
}
