//! The proved way to read a formula gives what the usual way gives, and says when it was taken.

use std::io::Cursor;

use qedsat_formats::{DimacsOptions, Input, read_dimacs, read_dimacs_proved};

/// Whether `text` took the proved way, from memory and from a stream alike.
fn is_proved(text: &[u8]) -> bool {
    let (in_memory, options) = (|| Input::from_bytes("f", text), DimacsOptions::default());
    let [proved, streamed] = [in_memory(), Input::from_reader("f", Cursor::new(text.to_vec()))]
        .map(|mut input| {
            match (read_dimacs_proved(&mut input, options), read_dimacs(&mut in_memory(), options))
            {
                (Ok(found), Ok(usual)) => {
                    assert_eq!((found.formula, found.warnings), (usual.formula, usual.warnings));
                    found.is_proved
                }
                (Err(found), Err(usual)) => {
                    assert_eq!(found.to_string(), usual.to_string());
                    false
                }
                (found, usual) => panic!("{}: {found:?}, not {usual:?}", text.escape_ascii()),
            }
        });
    assert_eq!(proved, streamed);
    proved
}

#[test]
fn only_ordinary_files_are_proved() {
    assert!(is_proved(b"c note\r\np cnf 9 2\r\n1\t-2\n0 0"));
    assert!(is_proved(format!("p cnf 2 200000\n{}", "1 -2 0\n".repeat(200_000)).as_bytes()));
    assert!(!is_proved(b"p cnf 2 1\n1 -2 0\n%\n0\n"));
    assert!(!is_proved(b"\xef\xbb\xbfp cnf 2 1\n1 -2 0\n"));
    assert!(!is_proved(b"p cnf 1 1\n1 -2 0\n"));
}

#[test]
fn no_other_encoding_hides_clauses_in_a_comment() {
    assert!(!is_proved(b"p cnf 1 0\rc note\r1 0\r"));
    assert!(!is_proved(b"c\0 \0\np cnf 1 1\n1 0\n"));
}

#[test]
fn the_two_readers_agree_on_every_small_change_to_a_file() {
    let text = b"c a\np cnf 12 3\n1 -10 0 c 4\r\n0\n\t3\n-2 0\n";
    let mut proved = 0;
    for at in 0..text.len() {
        for new in b" \t\r\n\0\x0b\x1a019-+%cCp".chunks(1).chain([&[][..]]) {
            for rest in [&text[at..], &text[at + 1..], &[]] {
                proved += usize::from(is_proved(&[&text[..at], new, rest].concat()));
            }
        }
    }
    assert!(proved > 200, "only {proved} changed files were ordinary");
}
