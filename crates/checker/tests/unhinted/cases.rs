//! The reference cases in `../shared`, at every thread count and with every output.

use std::io::{self, Write};
use std::path::Path;

use qedsat_checker::{Checker, Verdict};
use qedsat_formats::{DimacsOptions, read_dimacs};
use qedsat_formats::{Encoding, Input, ProofFormat, ProofOptions, ProofReader, ProofWriter};

use crate::{THREADS, run, verified};

#[test]
fn every_reference_proof_gets_its_verdict_and_trims_to_valid_lrat() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/cases");
    let Ok(table) = std::fs::read_to_string(cases.join("EXPECTED.tsv")) else {
        let required = std::env::var("QEDSAT_REQUIRE").unwrap_or_default();
        assert!(!required.contains("corpus"), "../shared/cases is required");
        return writeln!(io::stderr(), "skipped: no ../shared/cases").unwrap();
    };
    let rows = table.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> =
        rows.filter(|r| r[2].ends_with("VERIFIED") && !r[1].ends_with(".out")).collect();
    assert!(rows.len() > 40);
    for row in rows {
        let mut cnf = Input::open(&cases.join(row[0])).unwrap();
        let formula = read_dimacs(&mut cnf, DimacsOptions::default()).unwrap().formula;
        let options =
            ProofOptions { input_clauses: Some(formula.len() as u64), ..Default::default() };
        for threads in THREADS {
            let mut proof = Input::open(&cases.join(row[1])).unwrap();
            let mut lrat = ProofWriter::new(Vec::new(), ProofFormat::Lrat, Encoding::Text);
            let checker = Checker::new(&formula).threads(threads).write_trimmed_to(&mut lrat);
            let report = checker.check(ProofReader::new(&mut proof, options).unwrap()).unwrap();
            let is_verified = report.verdict == Verdict::Verified;
            assert_eq!(is_verified, row[2] == "VERIFIED", "{}: {:?}", row[1], report.verdict);
            if is_verified {
                let lrat = str::from_utf8(lrat.get_ref()).unwrap();
                verified(run(Checker::new(&formula), ProofFormat::Lrat, lrat));
            }
        }
    }
}
