//! Words and decimal numbers between blanks and comments, with a count of lines.

use super::decimal::{Run, ordinary_numbers};
use super::{Item, List};
use crate::Cause;
use crate::input::Window;

/// How much of a word an error quotes.
const QUOTED: usize = 24;

/// A cursor in a text. Between calls it is never inside a number.
pub(crate) struct Text<'a> {
    pub window: &'a mut Window,
    line: u64,
    doubtful_line: Option<u64>,
}

/// Whether `byte` separates words.
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

impl<'a> Text<'a> {
    pub fn new(window: &'a mut Window) -> Text<'a> {
        Text { window, line: 1, doubtful_line: None }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    /// This many `lines` have been read elsewhere.
    pub fn count_lines(&mut self, lines: u64) {
        self.line += lines;
    }

    /// The first line with a comment in which data seems to follow a carriage return. Whoever wrote
    /// the text may have meant that as a line end.
    pub fn doubtful_line(&self) -> Option<u64> {
        self.doubtful_line
    }

    /// Skips blanks, line ends and comments, and returns the byte after them.
    #[inline]
    pub fn next_word(&mut self) -> Result<Option<u8>, Cause> {
        loop {
            match self.next_on_line()? {
                None if self.window.peek()?.is_some() => {
                    self.window.advance(1);
                    self.line += 1;
                }
                next => return Ok(next),
            }
        }
    }

    /// Skips blanks and a comment, and returns the byte after them unless the line ends there.
    #[inline]
    pub fn next_on_line(&mut self) -> Result<Option<u8>, Cause> {
        let next = self.skip_blanks()?;
        if matches!(next, Some(b'c' | b'C')) {
            self.skip_to_line_end()?;
            return Ok(None);
        }
        Ok(next)
    }

    /// Skips blanks, and returns the byte after them unless the line ends there.
    #[inline]
    pub fn skip_blanks(&mut self) -> Result<Option<u8>, Cause> {
        loop {
            match self.window.peek()? {
                Some(b'\n') => return Ok(None),
                Some(byte) if is_space(byte) => self.window.advance(1),
                next => return Ok(next),
            }
        }
    }

    pub fn skip_to_line_end(&mut self) -> Result<(), Cause> {
        loop {
            match self.window.peek()? {
                None | Some(b'\n') => return Ok(()),
                Some(b'\r') => {
                    if let Some(b'0'..=b'9' | b'-' | b'+' | b'a' | b'p') = self.skip_blanks()? {
                        self.doubtful_line.get_or_insert(self.line);
                    }
                }
                Some(_) => {
                    let bytes = self.window.view();
                    let length = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
                    self.window.advance(length);
                }
            }
        }
    }

    /// The start of the word at the cursor, which stays where it is.
    pub fn peek_word(&mut self) -> Result<&[u8], Cause> {
        let mut length = 0;
        while length < QUOTED
            && self.window.look_ahead(length + 1)?.get(length).is_some_and(|&b| !is_space(b))
        {
            length += 1;
        }
        Ok(&self.window.view()[..length])
    }

    /// Consumes the word at the cursor if it is `word`, in either case.
    pub fn accept(&mut self, word: &[u8]) -> Result<bool, Cause> {
        let found = self.peek_word()?.eq_ignore_ascii_case(word);
        if found {
            self.window.advance(word.len());
        }
        Ok(found)
    }

    /// The error for finding the word at the cursor in place of `expected`.
    #[cold]
    pub fn unexpected(&mut self, expected: &'static str) -> Cause {
        self.unexpected_after("", expected)
    }

    fn unexpected_after(&mut self, consumed: &str, expected: &'static str) -> Cause {
        let found = match self.peek_word() {
            Ok([]) if consumed.is_empty() => "the end of the line".to_owned(),
            Ok(word) => format!("`{consumed}{}`", word.escape_ascii()),
            Err(cause) => return cause,
        };
        Cause::Unexpected { expected, found }
    }

    /// Reads the number at the cursor. It has at most 63 bits, and is not `-0`.
    ///
    /// Errors call it `name`, with the limits `range`; a lone sign cuts off the last `whole`.
    pub fn number(
        &mut self,
        name: &'static str,
        range: &'static str,
        whole: &'static str,
    ) -> Result<i64, Cause> {
        let sign = match self.window.peek()? {
            Some(b'-') => "-",
            Some(b'+') => "+",
            _ => "",
        };
        self.window.advance(sign.len());
        let (mut magnitude, mut has_digits) = (0_i64, false);
        while let Some(digit @ b'0'..=b'9') = self.window.peek()? {
            let tens = magnitude.checked_mul(10);
            let Some(larger) = tens.and_then(|tens| tens.checked_add((digit - b'0').into())) else {
                let number = format!("{sign}{magnitude}{}", self.peek_word()?.escape_ascii());
                return Err(Cause::OutOfRange { number, range });
            };
            (magnitude, has_digits) = (larger, true);
            self.window.advance(1);
        }
        let next = self.window.peek()?;
        if !has_digits {
            let cut_off = next.is_none();
            return Err(if cut_off {
                Cause::CutOff(whole)
            } else {
                self.unexpected_after(sign, name)
            });
        }
        if next.is_some_and(|byte| !is_space(byte) && !matches!(byte, b'c' | b'C')) {
            return Err(self.unexpected_after(&format!("{sign}{magnitude}"), name));
        }
        match (sign, magnitude) {
            ("-", 0) => Err(Cause::OutOfRange { number: "-0".into(), range }),
            ("-", _) => Ok(-magnitude),
            _ => Ok(magnitude),
        }
    }

    /// Reads the item at the cursor, or `None` for 0.
    pub fn item<T: Item>(&mut self, whole: &'static str) -> Result<Option<T>, Cause> {
        match self.number(T::NAME, T::RANGE, whole)? {
            0 => Ok(None),
            number => T::checked(number).map(Some),
        }
    }

    /// Hands `consume` as many numbers as the fast path can read, which may be none, until it
    /// returns false. The cursor ends just after the last number.
    #[inline(always)]
    pub fn ordinary_numbers(&mut self, consume: impl FnMut(i32) -> bool) -> Run {
        let run = ordinary_numbers(self.window.view(), consume);
        self.window.advance(run.bytes);
        self.line += run.lines;
        run
    }

    /// Replaces `list` with the items of a proof step up to the next 0.
    pub fn list<T: Item>(&mut self, list: &mut List<T>) -> Result<(), Cause> {
        list.clear();
        loop {
            let mut last = 0;
            let run = self.ordinary_numbers(|number| {
                last = number.into();
                T::new(last).map(|item| list.push(item)).is_some()
            });
            if run.stopped {
                return if last == 0 { Ok(()) } else { Err(super::out_of_range::<T>(last)) };
            }
            self.next_word()?;
            match self.item("step")? {
                Some(item) => list.push(item),
                None => return Ok(()),
            }
        }
    }
}
