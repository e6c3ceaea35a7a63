//! An interaction file and a LIDRUP proof are each read alike however their bytes arrive, and no proof has a
//! fixed satisfiable query fail.

#![no_main]

use qedsat_checker::{Answer, Checker};
use qedsat_formats::Input;
use qedsat_formats::lidrup::{Interactions, Reader};
use qedsat_fuzz::read_alike;

const SATISFIABLE: &str = "i 1 2 0\ni -1 2 0\nq 2 0\ni -2 1 0\nq 0\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if read_alike(bytes, Interactions::read).is_none() {
        return;
    }
    read_alike(bytes, |input| {
        let (mut reader, mut steps) = (Reader::new(input)?, Vec::new());
        while let Some(step) = reader.next_step()? {
            steps.push(format!("{step:?}"));
        }
        Ok(steps)
    });

    let file = Interactions::read(&mut Input::from_bytes("f", SATISFIABLE)).unwrap();
    if let Ok(proof) = Reader::new(&mut Input::from_bytes("p", bytes))
        && let Ok(report) = Checker::new(&file.formula).check_calls(&file.calls, proof, false)
    {
        assert!(report.answers.iter().all(|answer| *answer == Answer::Satisfiable));
    }
});
