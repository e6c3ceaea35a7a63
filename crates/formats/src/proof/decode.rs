//! The grammar of proof steps, for a known format and encoding.

use super::format::marker;
use super::{Encoding, Lemma, ProofFormat, Step};
use crate::input::Window;
use crate::scan::{Item, List, Text, binary};
use crate::{Cause, ClauseId, Hint, Lit, Position};

/// All that has to be known of a proof to decode it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub format: ProofFormat,
    pub encoding: Encoding,
    /// Whether a binary step's own id is stored without a sign, as in FRAT and in early LRAT.
    pub plain_ids: bool,
}

/// Which kind of [`Step`] the decoder holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Add,
    Delete,
    DeleteIds,
    Original,
    Finalize,
    Relocate,
}

/// Decodes one step at a time into lists that it reuses.
pub(super) struct Decoder<'a> {
    pub dialect: Dialect,
    pub source: Text<'a>,
    /// Where the latest step starts.
    pub start: Position,
    id: ClauseId,
    literals: List<Lit>,
    hints: List<Hint>,
    ids: List<ClauseId>,
}

impl<'a> Decoder<'a> {
    pub fn new(window: &'a mut Window, dialect: Dialect) -> Decoder<'a> {
        let mut decoder = Decoder {
            dialect,
            source: Text::new(window),
            start: Position::Byte(0),
            id: ClauseId(0),
            literals: List::new(),
            hints: List::new(),
            ids: List::new(),
        };
        decoder.start = decoder.here();
        decoder
    }

    #[inline]
    pub fn here(&self) -> Position {
        match self.dialect.encoding {
            Encoding::Binary => Position::Byte(self.offset()),
            Encoding::Text => Position::Line(self.source.line()),
        }
    }

    #[inline]
    pub fn offset(&self) -> u64 {
        self.source.window.offset()
    }

    /// Decodes the next step, for [`Decoder::step`] to show. `None` at the end of the proof.
    pub fn advance(&mut self) -> Result<Option<Kind>, Cause> {
        let first = loop {
            let Some(first) = self.peek()? else { return Ok(None) };
            self.start = self.here();
            // Most steps start with a digit, a sign, `a` or `d`.
            if !matches!(first, b'%' | b'c' | b'o' | b's' | b't') || !self.skip_remark(first)? {
                break first;
            }
        };
        let kind = match self.dialect.encoding {
            Encoding::Binary => self.binary_opening(first)?,
            Encoding::Text => self.text_opening(first)?,
        };
        match kind {
            Kind::Add => self.lemma()?,
            Kind::DeleteIds => read_list(&mut self.source, self.dialect, &mut self.ids)?,
            Kind::Relocate => self.relocation()?,
            Kind::Delete | Kind::Original | Kind::Finalize => {
                read_list(&mut self.source, self.dialect, &mut self.literals)?;
            }
        }
        Ok(Some(kind))
    }

    #[inline]
    pub fn step(&self, kind: Kind) -> Step<'_> {
        let (id, literals) = (self.id, self.literals.items());
        match kind {
            Kind::Add => {
                let [literals, witness, substitution] = split(literals, self.dialect.format);
                Step::Add(Lemma { id, literals, witness, substitution, hints: self.hints.items() })
            }
            Kind::Delete => Step::Delete { id, literals },
            Kind::DeleteIds => Step::DeleteIds(self.ids.items()),
            Kind::Original => Step::Original { id, literals },
            Kind::Finalize => Step::Finalize { id, literals },
            Kind::Relocate => Step::Relocate(self.ids.items()),
        }
    }

    /// The first byte of what comes next.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>, Cause> {
        match self.dialect.encoding {
            Encoding::Binary => self.source.window.peek(),
            Encoding::Text => self.source.next_word(),
        }
    }

    /// Skips what producers write between steps, if that comes next: a header, a solver's status line,
    /// or one of FRAT's comments and `t` marks.
    #[inline(never)]
    fn skip_remark(&mut self, first: u8) -> Result<bool, Cause> {
        let is_frat = self.dialect.format == ProofFormat::Frat;
        match (self.dialect.encoding, first) {
            (Encoding::Binary, b'c' | b't') if is_frat => {
                self.source.window.advance(1);
                if first == b't' {
                    binary::unsigned::<ClauseId>(self.source.window)?;
                }
                while self.source.window.peek()?.ok_or(Cause::CutOff("step"))? != 0 {
                    self.source.window.advance(1);
                }
                self.source.window.advance(1);
            }
            (Encoding::Binary, _) => return Ok(false),
            (Encoding::Text, b't') if is_frat && self.source.accept(b"t")? => {
                self.source.next_word()?;
                self.source.item::<ClauseId>("step")?;
                self.source.list(&mut self.ids)?;
            }
            (Encoding::Text, _) => {
                let next = self.source.window.look_ahead(16)?;
                if !SKIPPED_LINES.iter().any(|start| next.starts_with(start)) {
                    return Ok(false);
                }
                self.source.skip_to_line_end()?;
            }
        }
        Ok(true)
    }

    /// Reads what comes before a binary step's lists: a letter, and perhaps an id.
    #[inline]
    fn binary_opening(&mut self, first: u8) -> Result<Kind, Cause> {
        let format = self.dialect.format;
        let (kind, has_id) = match (first, format.has_hints()) {
            _ if format == ProofFormat::Frat => match frat_kind(first) {
                Some(kind) => (kind, kind != Kind::Relocate),
                None => return Err(not_a_step(first, FRAT_STEP)),
            },
            (b'a' | marker::DSR_ADD, false) => (Kind::Add, false),
            (b'd' | marker::DSR_DELETE, false) => (Kind::Delete, false),
            (b'a' | marker::LSR_ADD, true) => (Kind::Add, true),
            (b'd', true) => (Kind::DeleteIds, false),
            (marker::LSR_DELETE, true) => (Kind::DeleteIds, true),
            _ => return Err(not_a_step(first, "`a` or `d` to start a step")),
        };
        self.source.window.advance(1);
        if has_id {
            let read = if self.dialect.plain_ids { binary::plain } else { binary::signed };
            let id = read(self.source.window)?;
            self.set_id(kind, id)?;
        }
        Ok(kind)
    }

    /// Reads what comes before a text step's lists: an id, a letter, both or neither.
    fn text_opening(&mut self, first: u8) -> Result<Kind, Cause> {
        if self.dialect.format == ProofFormat::Frat {
            let letter = first.to_ascii_lowercase();
            let kind = match frat_kind(letter) {
                Some(kind) if self.letter(letter)? => kind,
                _ => return Err(self.source.unexpected(FRAT_STEP)),
            };
            if kind != Kind::Relocate {
                self.source.next_word()?;
                let id = self.source.item("step")?;
                self.set_id(kind, id)?;
            }
            Ok(kind)
        } else if self.dialect.format.has_hints() {
            let id = self.source.item("step")?;
            let kind = if self.letter(b'd')? { Kind::DeleteIds } else { Kind::Add };
            self.set_id(kind, id)?;
            Ok(kind)
        } else {
            Ok(if self.letter(b'd')? { Kind::Delete } else { Kind::Add })
        }
    }

    /// Consumes `letter` if it comes next.
    fn letter(&mut self, letter: u8) -> Result<bool, Cause> {
        let Some(next) = self.peek()? else { return Ok(false) };
        match self.dialect.encoding {
            Encoding::Text => {
                Ok(next.to_ascii_lowercase() == letter && self.source.accept(&[letter])?)
            }
            Encoding::Binary => {
                self.source.window.advance(usize::from(next == letter));
                Ok(next == letter)
            }
        }
    }

    #[inline]
    fn set_id(&mut self, kind: Kind, id: Option<ClauseId>) -> Result<(), Cause> {
        // The id in front of a deletion means nothing, so it may be 0.
        if kind != Kind::DeleteIds {
            self.id = id.map_or_else(|| ClauseId::checked(0), Ok)?;
        }
        Ok(())
    }

    #[inline]
    fn lemma(&mut self) -> Result<(), Cause> {
        let format = self.dialect.format;
        read_list(&mut self.source, self.dialect, &mut self.literals)?;
        let [_, _, substitution] = split(self.literals.items(), format);
        if substitution.len() % 2 == 1 {
            return Err(Cause::HalfPair("substitution"));
        }
        self.hints.clear();
        if format.has_hints() || format == ProofFormat::Frat && self.letter(b'l')? {
            read_list(&mut self.source, self.dialect, &mut self.hints)?;
        }
        Ok(())
    }

    fn relocation(&mut self) -> Result<(), Cause> {
        if self.dialect.encoding == Encoding::Text {
            self.source.list(&mut self.ids)?;
        } else {
            self.ids.clear();
            while let Some(id) = binary::plain(self.source.window)? {
                self.ids.push(id);
            }
        }
        if self.ids.items().len() % 2 == 1 { Err(Cause::HalfPair("renumbering")) } else { Ok(()) }
    }
}

#[inline]
fn read_list<T: Item>(
    source: &mut Text,
    dialect: Dialect,
    list: &mut List<T>,
) -> Result<(), Cause> {
    match dialect.encoding {
        Encoding::Binary => binary::list(source.window, list),
        Encoding::Text => source.list(list),
    }
}

/// Splits a lemma's literals where the pivot recurs: into clause, witness and substitution.
#[inline]
fn split(literals: &[Lit], format: ProofFormat) -> [&[Lit]; 3] {
    fn at_second_pivot(literals: &[Lit]) -> (&[Lit], &[Lit]) {
        let second = literals.iter().skip(1).position(|literal| *literal == literals[0]);
        literals.split_at(second.map_or(literals.len(), |index| index + 1))
    }

    if !format.has_witnesses() {
        return [literals, &[], &[]];
    }
    let (clause, rest) = at_second_pivot(literals);
    if !format.has_substitutions() {
        return [clause, rest, &[]];
    }
    let (witness, rest) = at_second_pivot(rest);
    [clause, witness, rest.get(1..).unwrap_or_default()]
}

/// How the lines start that a text proof may hold besides steps and comments: the headers of Glucose
/// and of PicoSAT, and the answer of a solver that writes its proof to standard output.
const SKIPPED_LINES: [&[u8]; 3] = [b"o proof ", b"%RUP", b"s UNSATISFIABLE"];

const FRAT_STEP: &str = "`o`, `a`, `d`, `f` or `r` to start a step";

fn frat_kind(letter: u8) -> Option<Kind> {
    match letter {
        b'o' => Some(Kind::Original),
        b'a' => Some(Kind::Add),
        b'd' => Some(Kind::Delete),
        b'f' => Some(Kind::Finalize),
        b'r' => Some(Kind::Relocate),
        _ => None,
    }
}

#[cold]
fn not_a_step(byte: u8, expected: &'static str) -> Cause {
    Cause::Unexpected { expected, found: format!("the byte {byte:#04x}") }
}
