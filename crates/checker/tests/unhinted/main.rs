//! Proofs without hints, and the outputs that the checker makes of any proof.

mod cases;
mod debugging;
mod families;
mod features;
mod random;
mod reference;
mod searches;

use qedsat_checker::{Checker, Refusal, Report, Verdict};
use qedsat_formats::{Encoding, Formula, Input, Lit, ProofFormat, ProofOptions};
use qedsat_formats::{ProofReader, ProofWriter};

type Clause = Vec<i32>;

const THREADS: [usize; 4] = [1, 2, 8, 64];

fn literals(clause: &[i32]) -> Vec<Lit> {
    clause.iter().map(|&number| Lit::new(number).unwrap()).collect()
}

fn formula<C: AsRef<[i32]>>(clauses: impl IntoIterator<Item = C>) -> Formula {
    let mut formula = Formula::default();
    clauses.into_iter().for_each(|clause| formula.push(&literals(clause.as_ref())));
    formula
}

/// A clause as a line of text.
fn line(clause: &[i32]) -> String {
    clause.iter().map(|number| format!("{number} ")).chain(["0\n".into()]).collect()
}

fn open(input: &mut Input, format: ProofFormat) -> ProofReader<'_> {
    ProofReader::new(input, ProofOptions { format: Some(format), ..Default::default() }).unwrap()
}

fn run(checker: Checker<'_>, format: ProofFormat, proof: &str) -> Report {
    checker.check(open(&mut Input::from_bytes("proof", proof), format)).unwrap()
}

#[track_caller]
fn verified(report: Report) -> Report {
    assert_eq!(report.verdict, Verdict::Verified);
    report
}

#[track_caller]
fn refused(report: Report) -> Refusal {
    match report.verdict {
        Verdict::Verified => panic!("the proof was verified"),
        Verdict::NotVerified(refusal) => *refusal,
    }
}

/// The report on `proof`, and the text of its trimmed form in the format `to`.
fn trim(checker: Checker<'_>, from: ProofFormat, proof: &str, to: ProofFormat) -> (Report, String) {
    let mut writer = ProofWriter::new(Vec::new(), to, Encoding::Text);
    let report = run(checker.keep_core(true).write_trimmed_to(&mut writer), from, proof);
    (report, String::from_utf8(writer.get_ref().clone()).unwrap())
}
