//! Reads a LIDRUP proof step by step, in memory that follows its longest line.
//!
//! Beside the text it takes CaDiCaL's binary form: the same letters and words with no blanks, literals as
//! in binary DRAT, and ids without a sign.

use super::{Status, misplaced, next_letter, opens_with};
use crate::input::{LOOKAHEAD, Window};
use crate::scan::{Item, List, Text, binary};
use crate::{Cause, ClauseId, Encoding, Hint, Input, Lit, Position, ReadError, ReadProgress};

/// One step of a LIDRUP proof. An `s` line and the line after it are one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step<'a> {
    /// An input clause, with its id.
    Input(ClauseId, &'a [Lit]),
    /// A lemma, with its id and its hints.
    Lemma(ClauseId, &'a [Lit], &'a [Hint]),
    /// Clauses are dropped for good.
    Delete(&'a [ClauseId]),
    /// Clauses are set aside.
    Weaken(&'a [ClauseId]),
    /// They come back.
    Restore(&'a [ClauseId]),
    /// A query, with its assumptions.
    Query(&'a [Lit]),
    /// The query has this model.
    Satisfiable(&'a [Lit]),
    /// These assumptions fail, as the hints show.
    Unsatisfiable(&'a [Lit], &'a [Hint]),
    /// The query has no answer.
    Unknown,
}

/// A reader of LIDRUP.
pub struct Reader<'a> {
    name: &'a str,
    text: Text<'a>,
    encoding: Encoding,
    progress: ReadProgress,
    /// The letter of the last line, or for an `s` line without a conclusion `?`.
    last: Option<u8>,
    start: Position,
    id: ClauseId,
    literals: List<Lit>,
    hints: List<Hint>,
    ids: List<ClauseId>,
}

impl<'a> Reader<'a> {
    /// Whether `input` starts as LIDRUP does, and no other proof that is read. It stays unread.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn is_next_in(input: &mut Input) -> Result<bool, ReadError> {
        let (name, window) = input.start()?;
        Ok(is_binary(window).map_err(|cause| cause.at(name, None))?
            || opens_with(input, b"lidrup")?)
    }

    /// A reader from the start of `input`, whose content tells the encoding.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn new(input: &'a mut Input) -> Result<Reader<'a>, ReadError> {
        let progress = input.progress();
        let (name, window) = input.start()?;
        let is_binary = is_binary(window).map_err(|cause| cause.at(name, None))?;
        let (name, window) = if is_binary { input.start() } else { input.start_text() }?;
        Ok(Reader {
            name,
            text: Text::new(window),
            encoding: if is_binary { Encoding::Binary } else { Encoding::Text },
            progress,
            last: None,
            start: Position::Line(1),
            id: ClauseId(0),
            literals: List::new(),
            hints: List::new(),
            ids: List::new(),
        })
    }

    /// How its numbers are spelled.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// A gauge of how much has been read.
    pub fn progress(&self) -> &ReadProgress {
        &self.progress
    }

    /// The next step, and where it starts.
    ///
    /// # Errors
    /// If the proof is malformed, or cannot be read.
    pub fn next_step(&mut self) -> Result<Option<(Step<'_>, Position)>, ReadError> {
        self.advance().map_err(|cause| cause.at(self.name, Some(self.start)))?;
        let (literals, hints, ids) = (self.literals.items(), self.hints.items(), self.ids.items());
        let step = match self.last {
            None => return Ok(None),
            Some(b'i') => Step::Input(self.id, literals),
            Some(b'l') => Step::Lemma(self.id, literals, hints),
            Some(b'd') => Step::Delete(ids),
            Some(b'w') => Step::Weaken(ids),
            Some(b'r') => Step::Restore(ids),
            Some(b'q') => Step::Query(literals),
            Some(b'm') => Step::Satisfiable(literals),
            Some(b'u') => Step::Unsatisfiable(literals, hints),
            Some(_) => Step::Unknown,
        };
        Ok(Some((step, self.start)))
    }

    fn advance(&mut self) -> Result<(), Cause> {
        let mut letter = self.letter()?;
        // After a query without answer, CaDiCaL lists the literals that it has found to be entailed.
        if (self.last, letter) == (Some(b'?'), Some(b'e')) {
            self.read_literals()?;
            letter = self.letter()?;
        }
        self.last = letter;
        match letter {
            None => Ok(()),
            Some(b'i') => self.read_clause(),
            Some(b'l') => self.read_clause().and_then(|()| self.read_hints()),
            Some(b'd' | b'w' | b'r') => unsigned_list(&mut self.text, self.encoding, &mut self.ids),
            Some(b'q') => self.read_literals(),
            Some(b's') => self.read_answer(),
            other => Err(misplaced(other, "a line of LIDRUP: `i`, `l`, `d`, `w`, `r`, `q` or `s`")),
        }
    }

    fn read_answer(&mut self) -> Result<(), Cause> {
        let status = match self.encoding {
            Encoding::Text => Status::read(&mut self.text)?,
            Encoding::Binary => binary_status(self.text.window)?,
        };
        self.last = if status == Status::Unknown { Some(b'?') } else { self.letter()? };
        match (status, self.last) {
            (Status::Unknown, _) => Ok(()),
            (Status::Satisfiable, Some(b'm')) => self.read_literals(),
            (Status::Satisfiable, other) => Err(misplaced(other, "`m` and the model")),
            (_, Some(b'u')) => self.read_literals().and_then(|()| self.read_hints()),
            (_, other) => Err(misplaced(other, "`u` and the failed assumptions")),
        }
    }

    fn letter(&mut self) -> Result<Option<u8>, Cause> {
        if self.encoding == Encoding::Binary {
            self.start = Position::Byte(self.text.window.offset());
            return Ok(self.text.window.peek()?.inspect(|_| self.text.window.advance(1)));
        }
        let header = self.last.is_none().then_some((&b"lidrup"[..], "`lidrup` after `p`"));
        let letter = next_letter(&mut self.text, header);
        self.start = Position::Line(self.text.line());
        letter
    }

    fn read_clause(&mut self) -> Result<(), Cause> {
        let id = match self.encoding {
            Encoding::Text => self.text.next_word().and_then(|_| self.text.item("step"))?,
            Encoding::Binary => binary::plain(self.text.window)?,
        };
        self.id = id.map_or_else(|| ClauseId::checked(0), Ok)?;
        self.read_literals()
    }

    fn read_literals(&mut self) -> Result<(), Cause> {
        match self.encoding {
            Encoding::Text => self.text.list(&mut self.literals),
            Encoding::Binary => binary::list(self.text.window, &mut self.literals),
        }
    }

    fn read_hints(&mut self) -> Result<(), Cause> {
        unsigned_list(&mut self.text, self.encoding, &mut self.hints)
    }
}

fn is_binary(window: &mut Window) -> Result<bool, Cause> {
    let sample = window.look_ahead(LOOKAHEAD)?;
    // In UTF-16 without a mark, the letter and a blank have a zero between them.
    Ok(matches!(sample, [b'i' | b'q', ..])
        && sample.contains(&0)
        && !sample[1..].starts_with(b"\0 \0"))
}

fn binary_status(window: &mut Window) -> Result<Status, Cause> {
    for status in Status::ALL {
        if window.look_ahead(status.word().len())? == status.word() {
            window.advance(status.word().len());
            return Ok(status);
        }
    }
    Err(misplaced(window.peek()?, Status::EXPECTED))
}

fn unsigned_list<T: Item>(
    text: &mut Text,
    encoding: Encoding,
    list: &mut List<T>,
) -> Result<(), Cause> {
    if encoding == Encoding::Text {
        return text.list(list);
    }
    list.clear();
    while let Some(item) = binary::plain(text.window)? {
        list.push(item);
    }
    Ok(())
}
