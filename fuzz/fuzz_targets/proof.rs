//! Whatever the proof reader yields, in any format, survives being written in either encoding. Read in
//! pieces, it yields the same.

#![no_main]

use qedsat_formats::ProofFormat::{Dpr, Drat, Dsr, Frat, Lpr, Lrat, Lsr};
use qedsat_formats::{
    Encoding, Input, ProofFormat, ProofOptions, ProofReader, ProofSink, ProofWriter, ReadError,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    if qedsat_fuzz::is_too_large(bytes) {
        return;
    }
    let options = ProofOptions {
        format: [Drat, Lrat, Dpr, Lpr, Dsr, Lsr, Frat].get(usize::from(choice % 8)).copied(),
        encoding: [Encoding::Binary, Encoding::Text].get(usize::from(choice / 8 % 4)).copied(),
        input_clauses: u64::from(choice / 32).checked_sub(1),
    };
    let Some(read) = convert(bytes, options, Encoding::Text, 0) else { return };
    assert_eq!(convert(bytes, options, Encoding::Text, 1 + bytes.len() / 3).as_ref(), Some(&read));
    let (format, text, _) = read;

    // So many clauses rule out the early LRAT dialect, which only a guess can tell.
    let input_clauses = Some(u64::MAX);
    let exactly =
        |encoding| ProofOptions { format: Some(format), encoding: Some(encoding), input_clauses };
    let (_, binary, whole) = convert(&text, exactly(Encoding::Text), Encoding::Binary, 0).unwrap();
    assert!(whole, "the text is malformed");
    let (_, again, whole) = convert(&binary, exactly(Encoding::Binary), Encoding::Text, 0).unwrap();
    assert!(whole, "the binary is malformed");
    assert_eq!(again.escape_ascii().to_string(), text.escape_ascii().to_string());
});

/// The format, the steps up to any error, and whether there was none.
fn convert(
    bytes: &[u8],
    options: ProofOptions,
    to: Encoding,
    piece_size: usize,
) -> Option<(ProofFormat, Vec<u8>, bool)> {
    let mut input = Input::from_bytes("f", bytes);
    let mut reader = ProofReader::new(&mut input, options).ok()?;
    let format = reader.format();
    let mut writer = ProofWriter::new(Vec::new(), format, to);
    let mut copy = |reader: &mut ProofReader<'_>| {
        let step = reader.next_step()?;
        step.into_iter()
            .for_each(|it| writer.write_step(it).expect("a format can express its own steps"));
        Ok::<_, ReadError>(step.is_some())
    };
    let mut copy_all = || loop {
        if let Some(mut piece) = reader.split_off(piece_size) {
            let mut reader = piece.reader();
            while copy(&mut reader)? {}
        } else if !copy(&mut reader)? {
            return Ok::<_, ReadError>(());
        }
    };
    let whole = copy_all().is_ok();
    writer.finish().unwrap();
    Some((format, writer.into_inner(), whole))
}
