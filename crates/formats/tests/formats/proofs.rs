//! Proofs against the bytes that the formats' descriptions give for them.

use std::io::ErrorKind;
use std::path::Path;

use qedsat_formats::Encoding::{Binary, Text};
use qedsat_formats::ProofFormat::{Dpr, Drat, Dsr, Frat, Lpr, Lrat, Lsr};
use qedsat_formats::{
    ClauseId, Encoding, Hint, Input, Lemma, Position, ProofFormat, ProofOptions, ProofReader,
    ProofSink, ProofWriter, Step,
};

use crate::support::{exactly, input, lits, steps, trickle, utf16, written};

/// One proof in both encodings, and its steps.
struct Sample {
    format: ProofFormat,
    text: &'static str,
    binary: &'static [u8],
    steps: &'static [&'static str],
}

const SAMPLES: [Sample; 7] = [
    Sample {
        format: Drat,
        text: "1 0\nd -63 64 300 0\n0\n",
        binary: b"a\x02\0d\x7f\x80\x01\xd8\x04\0a\0",
        steps: &["add 0 [1]", "delete 0 [-63, 64, 300]", "add 0 []"],
    },
    Sample {
        format: Lrat,
        text: "5 1 0 -3 1 0\n5 d 1 2 0\n6 0 5 3 4 0\n",
        binary: b"a\x0a\x02\0\x07\x02\0d\x02\x04\0a\x0c\0\x0a\x06\x08\0",
        steps: &["add 5 [1] by [-3, 1]", "delete [1, 2]", "add 6 [] by [5, 3, 4]"],
    },
    Sample {
        format: Dpr,
        text: "1 2 1 -3 0\n",
        binary: b"a\x02\x04\x02\x07\0",
        steps: &["add 0 [1, 2] true [1, -3]"],
    },
    Sample {
        format: Lpr,
        text: "5 1 2 1 -3 0 -4 2 0\n5 d 4 0\n",
        binary: b"a\x0a\x02\x04\x02\x07\0\x09\x04\0d\x08\0",
        steps: &["add 5 [1, 2] true [1, -3] by [-4, 2]", "delete [4]"],
    },
    Sample {
        format: Dsr,
        text: "1 2 1 -2 1 3 4 4 1 0\n1 0\n",
        binary: b"a\x02\x04\x02\x05\x02\x06\x08\x08\x02\0a\x02\0",
        steps: &["add 0 [1, 2] true [1, -2] map [3, 4, 4, 1]", "add 0 [1]"],
    },
    Sample {
        format: Lsr,
        text: "5 1 1 1 3 4 0 -4 0\n5 d 4 0\n",
        binary: b"\x03\x0a\x02\x02\x02\x06\x08\0\x09\0\x04\x0a\x08\0",
        steps: &["add 5 [1] true [1] map [3, 4] by [-4]", "delete [4]"],
    },
    Sample {
        format: Frat,
        text: "o 1 1 2 0\na 5 1 0 l 1 2 0\na 6 -1 0\nd 1 1 2 0\nr 6 7 0\nf 7 -1 0\n",
        binary:
            b"o\x01\x02\x04\0a\x05\x02\0l\x02\x04\0a\x06\x03\0d\x01\x02\x04\0r\x06\x07\0f\x07\x03\0",
        steps: &[
            "original 1 [1, 2]",
            "add 5 [1] by [1, 2]",
            "add 6 [-1]",
            "delete 1 [1, 2]",
            "relocate [6, 7]",
            "finalize 7 [-1]",
        ],
    },
];

fn converted(bytes: &[u8], format: ProofFormat, from: Encoding, to: Encoding) -> Vec<u8> {
    let mut input = input(bytes);
    let mut reader = ProofReader::new(&mut input, exactly(format, from)).unwrap();
    let mut writer = ProofWriter::new(Vec::new(), format, to);
    while let Some(step) = reader.next_step().unwrap() {
        writer.write_step(step).unwrap();
    }
    writer.finish().unwrap();
    writer.into_inner()
}

/// The format that a proof of a formula with four clauses is taken for.
fn detected(name: &str, bytes: impl Into<Vec<u8>>) -> (ProofFormat, Encoding) {
    let mut input = Input::from_bytes(name, bytes);
    let options = ProofOptions { input_clauses: Some(4), ..ProofOptions::default() };
    let reader = ProofReader::new(&mut input, options).unwrap();
    (reader.format(), reader.encoding())
}

#[test]
fn each_format_is_read_in_both_encodings() {
    for sample in SAMPLES {
        assert_eq!(steps(input(sample.text), exactly(sample.format, Text)).unwrap(), sample.steps);
        let read = steps(input(sample.binary), exactly(sample.format, Binary));
        assert_eq!(read.unwrap(), sample.steps);
    }
}

#[test]
fn each_format_converts_between_its_encodings() {
    for Sample { format, text, binary, .. } in SAMPLES {
        assert_eq!(converted(text.as_bytes(), format, Text, Binary), binary, "{format}");
        assert_eq!(converted(binary, format, Binary, Text), text.as_bytes(), "{format}");
    }
}

#[test]
fn content_outweighs_the_name() {
    for sample in SAMPLES.iter().filter(|sample| !sample.format.has_witnesses()) {
        for name in ["proof", "p.drat", "p.lrat", "p.frat"] {
            assert_eq!(detected(name, sample.text), (sample.format, Text), "{name}");
            assert_eq!(detected(name, sample.binary), (sample.format, Binary), "{name}");
        }
    }
    assert_eq!(detected("p.drat", "5 1 0 1 2 0\n6 0 5 3 4 0\n"), (Lrat, Text));
    assert_eq!(detected("p.lrat", "5 1 0\n1 2 0\n0\n"), (Drat, Text));
}

#[test]
fn the_name_breaks_a_tie() {
    assert_eq!(detected("p.LRAT.gz", ""), (Lrat, Text));
    assert_eq!(detected("p", ""), (Drat, Text));
    assert_eq!(detected("p.lrat", "1 0 0\n"), (Lrat, Text));
    assert_eq!(detected("p.drat", "1 0 0\n"), (Drat, Text));
    assert_eq!(ProofFormat::from_path(Path::new("lrat.gz")), None);
}

#[test]
fn witnesses_are_read_only_by_name_or_marker() {
    assert_eq!(steps(input("1 2 1 0\n"), ProofOptions::default()).unwrap(), ["add 0 [1, 2, 1]"]);
    for sample in SAMPLES.iter().filter(|sample| sample.format.has_witnesses()) {
        let name = format!("p.{}", sample.format);
        assert_eq!(detected(&name, sample.text), (sample.format, Text));
        assert_eq!(detected(&name, sample.binary), (sample.format, Binary));
    }
    assert_eq!(detected("p", b"\x01\x02\0\x02\x02\x04\0"), (Dsr, Binary));
    assert_eq!(detected("p", b"\x03\x0a\x02\0\x02\0"), (Lsr, Binary));
}

#[test]
fn text_and_binary_are_told_apart_where_the_first_bytes_mislead() {
    assert_eq!(detected("p", b"d 0246\x2d\x0a\x0d\x64\x63\0a\0"), (Drat, Binary));
    assert_eq!(detected("p", "d\t1 2 0\n0\n"), (Drat, Text));
    assert_eq!(detected("p", "d 1 2 0 c why, \u{e9}\n0\n"), (Drat, Text));
    assert_eq!(detected("p", "c v1.0, x\n1 0\n"), (Drat, Text));
    assert_eq!(detected("p", utf16("\u{feff}d 1 0\r\n0\r\n", u16::to_le_bytes)), (Drat, Text));
}

#[test]
fn a_long_opening_of_deletions_does_not_hide_the_format() {
    let (ids, hints): (Vec<_>, _) = ((1..100_000).map(ClauseId).collect(), [Hint(100_000)]);
    let last = Lemma { id: ClauseId(100_001), hints: &hints, ..Lemma::default() };
    for encoding in [Binary, Text] {
        let bytes = written(&[Step::DeleteIds(&ids), Step::Add(last)], Lrat, encoding);
        assert_eq!(detected("p", bytes), (Lrat, encoding));
    }
    let one_by_one = [&b"d\x02\0".repeat(200_000)[..], b"a\x0a\0\x04\0"].concat();
    assert_eq!(steps(trickle(one_by_one, 999), ProofOptions::default()).unwrap()[0], "delete [1]");
}

#[test]
fn both_binary_lrat_dialects_are_read() {
    let old = b"a\x05\x02\0\x02\x04\0a\x06\0\x0a\x06\x08\0";
    let current = b"a\x0a\x02\0\x02\x04\0a\x0c\0\x0a\x06\x08\0";
    for (bytes, input_clauses) in [old, current].into_iter().flat_map(|b| [(b, None), (b, Some(4))])
    {
        let read = steps(input(bytes), ProofOptions { input_clauses, ..ProofOptions::default() });
        assert_eq!(read.unwrap(), ["add 5 [1] by [1, 2]", "add 6 [] by [5, 3, 4]"]);
    }
    let options = ProofOptions { input_clauses: Some(5), ..ProofOptions::default() };
    assert_eq!(steps(input(b"a\x06\0\x02\x04\0"), options).unwrap(), ["add 6 [] by [1, 2]"]);
}

#[test]
fn a_step_is_placed_where_it_starts() {
    let positions = |bytes: &[u8]| {
        let mut input = input(bytes);
        let mut reader = ProofReader::new(&mut input, ProofOptions::default()).unwrap();
        std::iter::from_fn(|| reader.next_step_at().unwrap().map(|(_, at)| at)).collect::<Vec<_>>()
    };
    assert_eq!(positions(b"c\n1\n2 0\n\nd 1 0 0\n"), [2, 5, 5].map(Position::Line));
    assert_eq!(positions(SAMPLES[0].binary), [0, 3, 10].map(Position::Byte));
}

#[test]
fn a_malformed_step_is_refused_with_its_place() {
    let cut_off = "the last step is cut off; the input may be truncated";
    let literal = "is out of range for a literal (variables go from 1 to 2147483647)";
    let id = "is out of range for a clause id (ids go from 1 to 2^63 - 1)";
    let too_wide = b"a\x82\x80\x80\x80\x80\x80\x80\x80\x80\x02\0";
    for (format, encoding, bytes, message) in [
        (Drat, Text, &b"1 0\n2\n3\n"[..], format!("line 2: {cut_off}")),
        (Drat, Text, b"1 0\nd", format!("line 2: {cut_off}")),
        (Drat, Text, b"1 0\n4294967297 0\n", format!("line 2: 4294967297 {literal}")),
        (Drat, Text, b"s SATISFIABLE\n", "line 1: expected a literal, found `s`".into()),
        (Drat, Binary, b"a\x02\0a\x82", format!("byte 3: {cut_off}")),
        (Drat, Binary, b"a\x01\0", format!("byte 0: -0 {literal}")),
        (Drat, Binary, b"a\x82\x80\x80\x80\x10\0", format!("byte 0: 2147483649 {literal}")),
        (Drat, Binary, too_wide, format!("byte 0: a number of more than 64 bits {literal}")),
        (
            Drat,
            Binary,
            b"a\0x",
            "byte 2: expected `a` or `d` to start a step, found the byte 0x78".into(),
        ),
        (Lrat, Text, b"5 1 0 1 2", format!("line 1: {cut_off}")),
        (Lrat, Text, b"0 1 0 1 0\n", format!("line 1: 0 {id}")),
        (Lrat, Text, b"5 d -1 0\n", format!("line 1: -1 {id}")),
        (Lrat, Binary, b"d\x03\0", format!("byte 0: -1 {id}")),
        (
            Dsr,
            Text,
            b"1 1 1 2 0\n",
            "line 1: the last pair of the substitution lacks its second half".into(),
        ),
        (
            Frat,
            Text,
            b"r 1 0\n",
            "line 1: the last pair of the renumbering lacks its second half".into(),
        ),
    ] {
        assert_eq!(steps(input(bytes), exactly(format, encoding)), Err(format!("f: {message}")));
    }
}

#[test]
fn deletions_by_id_are_gathered_and_lead_with_the_latest_id() {
    let mut writer = ProofWriter::new(Vec::new(), Lrat, Text);
    writer.delete(ClauseId(1), &[]).unwrap();
    writer.add(ClauseId(5), &lits(&[1]), &[Hint(2)]).unwrap();
    writer.delete(ClauseId(2), &[]).unwrap();
    writer.delete(ClauseId(3), &[]).unwrap();
    writer.finish().unwrap();
    assert_eq!(writer.into_inner(), b"4 d 1 0\n5 1 0 2 0\n5 d 2 3 0\n");
}

#[test]
fn a_repeated_pivot_is_not_written_as_a_witness() {
    let literals = lits(&[1, 2, 1, 3]);
    let step = Step::Add(Lemma { literals: &literals, ..Lemma::default() });
    assert_eq!(written(&[step], Dsr, Text), b"1 2 3 0\n");
    assert_eq!(written(&[step], Drat, Text), b"1 2 1 3 0\n");
}

#[test]
fn a_step_that_a_format_cannot_express_is_refused_and_leaves_no_trace() {
    let (one, two, pair) = (lits(&[1]), lits(&[2]), lits(&[2, 3]));
    let lemma = Lemma { literals: &one, witness: &one, ..Lemma::default() };
    for (format, step) in [
        (Drat, Step::Add(lemma)),
        (Dpr, Step::Add(Lemma { substitution: &pair, ..lemma })),
        (Dsr, Step::Add(Lemma { witness: &two, ..lemma })),
        (Dsr, Step::Add(Lemma { substitution: &two, ..lemma })),
        (Lrat, Step::Add(Lemma::default())),
        (Lrat, Step::Delete { id: ClauseId(0), literals: &one }),
        (Drat, Step::DeleteIds(&[ClauseId(1)])),
        (Drat, Step::Original { id: ClauseId(1), literals: &one }),
    ] {
        let mut writer = ProofWriter::new(Vec::new(), format, Text);
        assert_eq!(writer.write_step(step).unwrap_err().kind(), ErrorKind::InvalidInput);
        writer.finish().unwrap();
        assert_eq!(writer.into_inner(), b"", "{format}");
    }
}

#[test]
fn the_destination_gets_whole_steps_and_its_failure_is_reported() {
    let mut writer = ProofWriter::new(Vec::new(), Drat, Text);
    let literals = lits(&[1, -20, 300]);
    while writer.get_ref().is_empty() {
        writer.add(ClauseId(0), &literals, &[]).unwrap();
    }
    assert!(writer.get_ref().ends_with(b"\n1 -20 300 0\n"));

    let mut small = [0; 4];
    let mut writer = ProofWriter::new(&mut small[..], Drat, Text);
    writer.add(ClauseId(0), &literals, &[]).unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);
}
