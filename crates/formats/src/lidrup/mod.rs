//! LIDRUP, the proof of an incremental solver, and the *interaction file*, its caller's view of the same
//! calls (Fazekas, Pollitt, Fleury and Biere, "Certifying Incremental SAT Solving", 2024).
//!
//! | in the proof | in the interaction file | meaning |
//! | --- | --- | --- |
//! | `i ID LITERALS 0` | `i LITERALS 0` | an input clause |
//! | `l ID LITERALS 0 HINTS 0` | | a lemma, by unit propagation |
//! | `d IDS 0`, `w IDS 0`, `r IDS 0` | | delete, weaken, restore |
//! | `q LITERALS 0` | the same | a query under these assumptions |
//! | `s SATISFIABLE`, `m LITERALS 0` | the same, or `v` for some values | a model |
//! | `s UNSATISFIABLE`, `u LITERALS 0 HINTS 0` | no hints, or `f` for what failed and what did not | failed assumptions |
//! | `s UNKNOWN` | the same | no answer |

mod interactions;
mod read;
mod write;

pub use interactions::{Call, Interactions, Reply};
pub use read::{Reader, Step};
pub use write::Writer;

use std::path::Path;

use crate::compression::Compression;
use crate::input::{LOOKAHEAD, Window, normalize};
use crate::scan::Text;
use crate::{Cause, Input, ReadError};

/// Whether the extension of `path` is `.lidrup`, before any extension for compression.
pub fn is_named_by(path: &Path) -> bool {
    Compression::plain_name(path).extension().is_some_and(|it| it.eq_ignore_ascii_case("lidrup"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

impl Status {
    const ALL: [Status; 3] = [Status::Satisfiable, Status::Unsatisfiable, Status::Unknown];
    const EXPECTED: &str = "SATISFIABLE, UNSATISFIABLE or UNKNOWN";

    fn word(self) -> &'static [u8] {
        match self {
            Status::Satisfiable => b"SATISFIABLE",
            Status::Unsatisfiable => b"UNSATISFIABLE",
            Status::Unknown => b"UNKNOWN",
        }
    }

    /// Reads the word after `s`.
    fn read(text: &mut Text) -> Result<Status, Cause> {
        text.skip_blanks()?;
        for status in Status::ALL {
            if text.accept(status.word())? {
                return Ok(status);
            }
        }
        Err(text.unexpected(Status::EXPECTED))
    }
}

/// Whether the first words of `input` but comments are `p` and `header`, or an input or a query.
fn opens_with(input: &mut Input, header: &[u8]) -> Result<bool, ReadError> {
    let mut sample = Window::owned(input.peek(LOOKAHEAD)?.to_vec());
    // What is wrong with the text is for its reader to say.
    Ok(normalize(&mut sample).and_then(|()| first_line_is(&mut sample, header)).unwrap_or(false))
}

fn first_line_is(window: &mut Window, header: &[u8]) -> Result<bool, Cause> {
    let lines = window.look_ahead(LOOKAHEAD)?.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let line = lines.into_iter().find(|line| !matches!(line, [] | [b'c' | b'C', ..]));
    let mut words = line.unwrap_or_default().split(u8::is_ascii_whitespace);
    Ok(match (words.next(), words.find(|word| !word.is_empty())) {
        (Some(b"p"), Some(word)) => word.eq_ignore_ascii_case(header),
        (Some(b"i" | b"q"), Some(_)) => true,
        _ => false,
    })
}

/// Reads the letter that starts a line, and the header `p NAME` before it if `header` names one.
#[inline]
fn next_letter(
    text: &mut Text,
    header: Option<(&[u8], &'static str)>,
) -> Result<Option<u8>, Cause> {
    if let Some((name, expected)) = header
        && text.next_word()?.is_some()
        && text.accept(b"p")?
    {
        text.skip_blanks()?;
        if !text.accept(name)? {
            return Err(text.unexpected(expected));
        }
    }
    let Some(letter) = text.next_word()? else { return Ok(None) };
    if !letter.is_ascii_alphabetic() || !text.accept(&[letter])? {
        return Err(text.unexpected("the letter of a line"));
    }
    Ok(Some(letter))
}

fn misplaced(letter: Option<u8>, expected: &'static str) -> Cause {
    match letter {
        Some(letter) => {
            Cause::Unexpected { expected, found: format!("`{}`", letter.escape_ascii()) }
        }
        None => Cause::CutOff("answer"),
    }
}
