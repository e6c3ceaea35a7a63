//! Whatever the model reader accepts has the same values when it is spelled plainly.

#![no_main]

use qedsat_formats::{Input, read_model};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(literals) = read_model(&mut Input::from_bytes("f", bytes)) else { return };
    let values: String = literals.iter().map(|literal| format!("v {literal}\n")).collect();
    let plain = format!("s SATISFIABLE\n{values}v 0\n");
    assert_eq!(read_model(&mut Input::from_bytes("f", plain)).unwrap(), literals);
});
