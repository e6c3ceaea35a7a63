//! A proof that is read in pieces reads as it does whole.

use fastrand::Rng;
use qedsat_formats::Encoding::{Binary, Text};
use qedsat_formats::ProofFormat::{Drat, Dsr, Lrat, Lsr};
use qedsat_formats::{Input, ProofOptions, ProofReader};

/// Appends the next step or error. Returns whether there was a step.
fn note(reader: &mut ProofReader<'_>, steps: &mut Vec<String>) -> Result<bool, ()> {
    match reader.next_step_at() {
        Ok(step) => Ok(step.map(|step| steps.push(format!("{step:?}"))).is_some()),
        Err(error) => {
            steps.push(error.to_string());
            Err(())
        }
    }
}

/// The steps and any error, and the number of pieces of up to `size` bytes.
fn read(bytes: &[u8], options: ProofOptions, size: usize) -> (Vec<String>, usize) {
    let mut input = Input::from_bytes("f", bytes);
    let mut reader = ProofReader::new(&mut input, options).unwrap();
    let (mut steps, mut pieces) = (Vec::new(), 0);
    let mut read_all = || loop {
        if let Some(mut piece) = reader.split_off(size) {
            let mut reader = piece.reader();
            pieces += 1;
            while note(&mut reader, &mut steps)? {}
        } else if !note(&mut reader, &mut steps)? {
            return Ok(());
        }
    };
    let _: Result<(), ()> = read_all();
    (steps, pieces)
}

#[test]
fn steps_places_and_errors_are_the_same() {
    let text: &[&[u8]] = &[
        b"1 -2 0\n",
        b"d 3 0\r\n",
        b"4\n",
        b"c 5 0\n",
        b"6 10\n",
        b"0\n",
        b"7 0 8 0\n",
        b"9 c 0\n",
    ];
    // With padded numbers, and numbers that look like the letter of a step.
    let unhinted: &[&[u8]] =
        &[b"a\x02\x05\0", b"da\0", b"a\x82\0a\x04\0", b"a\x04\x80\0", b"\x01\x80\x01\0"];
    let hinted: &[&[u8]] = &[
        b"a\x0a\x02\0d\x04\0",
        b"dd\0",
        b"a\x8a\0\x02\0d\0",
        b"\x04\0\x02\0",
        b"\x04\x02d\0",
        b"ad\0d\0",
    ];
    let kinds = [
        (Drat, Text, text),
        (Drat, Binary, unhinted),
        (Dsr, Binary, unhinted),
        (Lrat, Binary, hinted),
        (Lsr, Binary, hinted),
    ];
    for (format, encoding, steps) in kinds {
        let options = ProofOptions {
            format: Some(format),
            encoding: Some(encoding),
            input_clauses: Some(u64::MAX),
        };
        let mut pieces = 0;
        for seed in 0..300 {
            let mut random = Rng::with_seed(seed);
            let mut bytes =
                Vec::from_iter((0..40).flat_map(|_| *random.choice(steps).unwrap()).copied());
            if random.bool() {
                bytes.remove(random.usize(8..bytes.len()));
            }
            let (in_pieces, count) = read(&bytes, options, random.usize(1..60));
            assert_eq!(in_pieces, read(&bytes, options, 0).0, "{format} {}", bytes.escape_ascii());
            pieces += count;
        }
        assert!(pieces > 500, "{format} {encoding}: {pieces}");
    }
}
