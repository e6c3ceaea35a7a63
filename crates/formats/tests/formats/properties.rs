//! Seeded random inputs, spelled by the standard library rather than by the writers.
//!
//! After a long enough preamble, a stream that delivers one byte a read never has a block in view,
//! so it takes the careful path throughout. Comparing with it shows that the fast paths agree.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use qedsat_formats::Encoding::{Binary, Text};
use qedsat_formats::ProofFormat::{Drat, Lpr, Lrat};
use qedsat_formats::{ClauseId, DimacsOptions, Hint, Lemma, ProofOptions, Step, write_dimacs};

use crate::support::{cnf, describe, exactly, input, lits, steps, trickle, written};

/// As far as a reader looks ahead when it is told the dialect.
const PREAMBLE: usize = 1 << 16;

/// A positive number of up to `bits` bits, with every length as likely as another.
fn magnitude(bits: u32) -> impl Strategy<Value = i64> {
    (1..=bits, any::<u64>()).prop_map(|(bits, random)| (random >> (64 - bits)).max(1) as i64)
}

fn signed(bits: u32) -> impl Strategy<Value = i64> {
    (magnitude(bits), any::<bool>()).prop_map(|(n, negative)| if negative { -n } else { n })
}

/// Half of these lists are wholly within what vector code handles, or just at its edge.
fn list(bits: u32) -> impl Strategy<Value = Vec<i64>> {
    let edges = select(vec![1 << 27, -1 << 27, (1 << 27) - 1, 1 - (1 << 27)]);
    prop_oneof![vec(signed(bits), 0..60), vec(prop_oneof![50 => signed(27), 1 => edges], 0..60)]
}

fn clause() -> impl Strategy<Value = Vec<i32>> {
    list(31).prop_map(|numbers| numbers.into_iter().map(|number| number as i32).collect())
}

fn spelled(numbers: &[impl ToString]) -> String {
    numbers.iter().map(|number| number.to_string() + " ").collect()
}

fn packed(numbers: impl IntoIterator<Item = i64>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for number in numbers {
        let mut code = 2 * number.unsigned_abs() + u64::from(number < 0);
        while code > 127 {
            bytes.push(128 + (code % 128) as u8);
            code /= 128;
        }
        bytes.push(code as u8);
    }
    bytes
}

/// Mostly numbers and blanks, with everything else that a scanner treats specially.
fn hostile_text() -> impl Strategy<Value = String> {
    let odd =
        ["-", "+", "0", "-0", "00", "c", "d", "%", "\r", "\t", "\x0c", "x", "/", ":", "\u{b0}"];
    let piece = prop_oneof![
        40 => signed(31).prop_map(|number| format!("{number} ")),
        12 => select(vec!["0\n", "0 ", "\n", "  "]).prop_map(String::from),
        1 => signed(40).prop_map(|number| number.to_string()),
        2 => select(odd.to_vec()).prop_map(String::from),
    ];
    vec(piece, 0..80).prop_map(|pieces| pieces.concat())
}

fn hostile_binary() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        20 => signed(27).prop_map(|number| packed([number])),
        20 => magnitude(27).prop_map(|number| packed([number])),
        6 => select(vec![&b"\0a"[..], b"\0d", b"\0\x02\0a\x02"]).prop_map(Vec::from),
        1 => signed(63).prop_map(|number| packed([number])),
        2 => select(vec![&b"\0"[..], b"\x01", b"\x80", b"\x82\0", &[0x80; 9]]).prop_map(Vec::from),
    ];
    vec(piece, 0..80).prop_map(|pieces| pieces.concat())
}

fn for_all<S: Strategy>(cases: S, property: impl Fn(S::Value)) {
    let config =
        Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let result = TestRunner::new(config).run(&cases, |case| {
        property(case);
        Ok(())
    });
    result.unwrap();
}

#[test]
fn a_formula_survives_any_spacing() {
    let clauses = vec(clause(), 0..20);
    let gaps = vec(select(vec![" ", " ", " ", "\n", "\t", "\r\n", "   ", " c 1 0\n"]), 1..30);
    for_all((clauses, gaps), |(clauses, gaps)| {
        let numbers = clauses.iter().flat_map(|clause| clause.iter().chain(&[0]));
        let body: String =
            numbers.zip(gaps.iter().cycle()).map(|(n, gap)| format!("{n}{gap}")).collect();
        let text = format!("p cnf 2147483647 {}\n{body}", clauses.len());
        let read = cnf(input(text.clone()), DimacsOptions::default()).unwrap();
        assert_eq!((read.clauses, read.warnings), (clauses, vec![]));

        let refusal = cnf(input(text.clone() + "?"), DimacsOptions::default()).unwrap_err();
        let line = text.matches('\n').count() + 1;
        assert_eq!(refusal, format!("f: line {line}: expected a literal, found `?`"));
    });
}

#[test]
fn a_truncated_formula_is_refused_or_the_same() {
    let clauses = vec(clause(), 1..6);
    let cut = any::<Index>();
    for_all((clauses, cut), |(clauses, cut)| {
        let body: String = clauses.iter().map(|clause| spelled(clause) + "0\n").collect();
        let text = format!("p cnf 2147483647 {}\n{body}", clauses.len());
        let mut bytes = Vec::new();
        write_dimacs(&mut bytes, i32::MAX as u32, clauses.iter().map(|clause| lits(clause)))
            .unwrap();
        assert_eq!(&bytes, text.as_bytes());
        if let Ok(read) = cnf(input(&bytes[..cut.index(bytes.len())]), DimacsOptions::default()) {
            assert_eq!(read.clauses, clauses);
        }
    });
}

#[test]
fn lrat_is_written_and_read_as_specified() {
    let lemmas = vec((magnitude(63), clause(), list(63)), 1..10);
    for_all(lemmas, |lemmas| {
        let (mut text, mut binary) = (String::new(), Vec::new());
        for (id, literals, hints) in &lemmas {
            text += &format!("{id} {}0 {}0\n", spelled(literals), spelled(hints));
            let literals = literals.iter().map(|&literal| literal.into());
            binary.push(b'a');
            binary.extend(packed(
                [*id].into_iter().chain(literals).chain([0]).chain(hints.clone()).chain([0]),
            ));
        }
        let parts: Vec<(_, _, Vec<_>)> = lemmas
            .iter()
            .map(|(id, c, h)| {
                (ClauseId(*id as u64), lits(c), h.iter().copied().map(Hint).collect())
            })
            .collect();
        let proof: Vec<_> = parts
            .iter()
            .map(|(id, literals, hints)| {
                Step::Add(Lemma { id: *id, literals, hints, ..Lemma::default() })
            })
            .collect();
        let expected: Vec<_> = proof.iter().copied().map(describe).collect();
        for (encoding, bytes) in [(Text, text.into_bytes()), (Binary, binary)] {
            assert_eq!(&written(&proof, Lrat, encoding), &bytes);
            let options = ProofOptions { input_clauses: Some(0), ..exactly(Lrat, encoding) };
            assert_eq!(&steps(input(bytes), options).unwrap(), &expected);
        }
    });
}

#[test]
fn drat_is_never_taken_for_another_format() {
    let clauses = vec((any::<bool>(), vec((1..60, any::<bool>()), 1..4)), 0..5);
    let input_clauses = 0..60_u64;
    for_all((clauses, input_clauses), |(clauses, input_clauses)| {
        let signed =
            |&(variable, negative): &(i32, bool)| if negative { -variable } else { variable };
        let clauses: Vec<_> = clauses
            .iter()
            .map(|(add, clause)| (*add, lits(&clause.iter().map(signed).collect::<Vec<_>>())))
            .chain([(true, vec![])])
            .collect();
        let proof: Vec<_> = clauses
            .iter()
            .map(|(add, literals)| match add {
                true => Step::Add(Lemma { literals, ..Lemma::default() }),
                false => Step::Delete { id: ClauseId(0), literals },
            })
            .collect();
        let expected: Vec<_> = proof.iter().copied().map(describe).collect();
        for encoding in [Text, Binary] {
            let options =
                ProofOptions { input_clauses: Some(input_clauses), ..ProofOptions::default() };
            assert_eq!(&steps(input(written(&proof, Drat, encoding)), options).unwrap(), &expected);
        }
    });
}

#[test]
fn the_fast_and_careful_paths_agree_on_text() {
    for_all(hostile_text(), |body| {
        let text = format!("c{}\n{body}{}", " ".repeat(PREAMBLE), " ".repeat(100));
        let relaxed = DimacsOptions { relaxed: true, ..DimacsOptions::default() };
        assert_eq!(cnf(input(text.clone()), relaxed), cnf(trickle(text.clone(), 1), relaxed));
        for options in [exactly(Drat, Text), exactly(Lrat, Text)] {
            assert_eq!(
                steps(input(text.clone()), options),
                steps(trickle(text.clone(), 1), options)
            );
        }
    });
}

#[test]
fn the_fast_and_careful_paths_agree_on_binary() {
    for_all(hostile_binary(), |body| {
        let preamble =
            [&b"d"[..], &[0x80, 0x80, 0x80, 1].repeat(PREAMBLE / 4), b"\0a\x02"].concat();
        // LPR stands in for LRAT, whose two dialects make the reader look further ahead.
        for (format, end) in [(Drat, &b"\0"[..]), (Lpr, b"\0\0")] {
            let bytes = [&preamble, &body, end, &b"d\x02\0".repeat(30)].concat();
            let options = exactly(format, Binary);
            assert_eq!(steps(input(bytes.clone()), options), steps(trickle(bytes, 1), options));
        }
    });
}
