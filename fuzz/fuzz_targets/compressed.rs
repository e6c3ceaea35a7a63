//! Compressed data decodes to as many bytes however it arrives, or is refused as damaged.

#![no_main]

use std::io::{Cursor, Read};
use std::sync::mpsc;

use qedsat_formats::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (front, back) = bytes.split_at(bytes.len() / 3);
    let in_two_reads = Cursor::new(front.to_vec()).chain(Cursor::new(back.to_vec()));
    assert_eq!(size(Input::from_bytes("f", bytes)), size(Input::from_reader("f", in_two_reads)));
});

fn size(mut input: Input) -> Option<usize> {
    let (sender, sizes) = mpsc::channel();
    input.observe(|_| {}, move |plain| sender.send(plain.len()).unwrap());
    let result = input.drain().inspect_err(|error| assert!(!error.is_io(), "{error}"));
    result.ok().map(|()| sizes.try_iter().sum())
}
