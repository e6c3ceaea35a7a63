//! The DIMACS reader agrees with the proved one. Whatever it accepts, it reads as a naive reader
//! would, and can write again.

#![no_main]

use qedsat_formats::{
    Dimacs, DimacsOptions, Input, Lit, Warning, read_dimacs, read_dimacs_proved, write_dimacs,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let content = |dimacs: Dimacs| (dimacs.formula, dimacs.warnings);
    let proved = read_dimacs_proved(&mut Input::from_bytes("f", bytes), DimacsOptions::default());
    assert_eq!(proved.ok().map(content), read(bytes, false).map(content));

    let relaxed = read(bytes, true);
    let Some(Dimacs { formula, warnings, .. }) = read(bytes, false) else { return };
    assert_eq!(relaxed.expect("a relaxed read accepts no less").formula, formula);

    // Other encodings and line ends are beyond the naive reader.
    if bytes.is_ascii()
        && !bytes.contains(&0)
        && bytes.contains(&b'\n')
        && !bytes.starts_with(b"BZh")
    {
        let mut expected = naive_numbers(str::from_utf8(bytes).unwrap());
        if warnings.iter().any(|warning| matches!(warning, Warning::Unclosed { .. })) {
            expected.push(0);
        }
        let numbers =
            formula.clauses().flat_map(|clause| Lit::as_dimacs(clause).iter().chain(&[0]));
        assert_eq!(numbers.copied().collect::<Vec<_>>(), expected);
    }

    let mut copy = Vec::new();
    write_dimacs(&mut copy, formula.variables(), formula.clauses()).unwrap();
    let again = read(&copy, false).expect("what is written can be read");
    assert_eq!(content(again), (formula, vec![]));
});

fn read(bytes: &[u8], relaxed: bool) -> Option<Dimacs> {
    let options = DimacsOptions { relaxed, ..DimacsOptions::default() };
    read_dimacs(&mut Input::from_bytes("f", bytes), options).ok()
}

fn naive_numbers(text: &str) -> Vec<i32> {
    let text = text.to_lowercase();
    let lines = text.split('\n').filter(|line| !line.trim_start().starts_with('p'));
    let code: Vec<_> = lines.filter_map(|line| line.split('c').next()).collect();
    let code = code.join("\n");
    let clauses = code.split(['%', '\x1a']).next().unwrap();
    clauses.split_whitespace().map(|word| word.parse().unwrap()).collect()
}
