//! Reading a proof one step at a time, in memory that follows its longest step.

use std::path::Path;

use super::decode::{Decoder, Dialect};
use super::{Encoding, ProofFormat, Step, boundary, detect, foreign};
use crate::compression::Archive;
use crate::input::{self, LOOKAHEAD, Window};
use crate::{Cause, Input, Position, ReadError, ReadProgress};

/// What the caller knows about a proof. The rest is told from its content, then from its name.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProofOptions {
    /// The format.
    pub format: Option<ProofFormat>,
    /// Text or binary.
    pub encoding: Option<Encoding>,
    /// The number of clauses in the formula, which makes ids easier to recognize.
    pub input_clauses: Option<u64>,
}

/// The steps of a proof in any [`ProofFormat`].
pub struct ProofReader<'a> {
    name: &'a str,
    decoder: Decoder<'a>,
    progress: ReadProgress,
}

impl<'a> ProofReader<'a> {
    /// Looks at the start of `input` to settle its format.
    ///
    /// # Errors
    /// If that cannot be read, or is an archive or a proof in a format that is [not read](Cause::NotRead).
    pub fn new(input: &'a mut Input, options: ProofOptions) -> Result<ProofReader<'a>, ReadError> {
        let progress = input.progress();
        let (name, window) = input.start()?;
        let dialect = prepare(window, name, options).map_err(|cause| cause.at(name, None))?;
        Ok(ProofReader { name, decoder: Decoder::new(window, dialect), progress })
    }

    /// The format in which the proof is read.
    pub fn format(&self) -> ProofFormat {
        self.decoder.dialect.format
    }

    /// The encoding in which the proof is read.
    pub fn encoding(&self) -> Encoding {
        self.decoder.dialect.encoding
    }

    /// How much of the input has been read.
    pub fn progress(&self) -> &ReadProgress {
        &self.progress
    }

    /// Where the latest step starts.
    #[inline]
    pub fn position(&self) -> Position {
        self.decoder.start
    }

    /// The next step, or `None` at the end. What follows an error has no meaning.
    #[inline]
    pub fn next_step(&mut self) -> Result<Option<Step<'_>>, ReadError> {
        Ok(self.next_step_at()?.map(|(step, _)| step))
    }

    /// The next step together with its [`ProofReader::position`].
    #[inline]
    pub fn next_step_at(&mut self) -> Result<Option<(Step<'_>, Position)>, ReadError> {
        match self.decoder.advance() {
            Ok(kind) => Ok(kind.map(|kind| (self.decoder.step(kind), self.decoder.start))),
            Err(cause) => Err(self.locate(cause)),
        }
    }

    /// Takes up to `size` bytes of whole steps off the front, if it has such at hand. It does not read.
    #[doc(hidden)]
    pub fn split_off(&mut self, size: usize) -> Option<ProofPiece> {
        let (dialect, source) = (self.decoder.dialect, &mut self.decoder.source);
        let view = source.window.view();
        let bytes = &view[..boundary::whole_steps(&view[..size.min(view.len())], dialect)];
        if bytes.is_empty() {
            return None;
        }
        let (length, line) = (bytes.len(), source.line());
        let lines = match dialect.encoding {
            Encoding::Binary => 0,
            Encoding::Text => memchr::memchr_iter(b'\n', bytes).count() as u64,
        };
        let window = source.window.split_off(length);
        source.count_lines(lines);
        let (name, progress) = (self.name.into(), self.progress.clone());
        Some(ProofPiece { name, window, dialect, line, progress })
    }

    #[cold]
    fn locate(&self, cause: Cause) -> ReadError {
        let whole_step = self.encoding() == Encoding::Binary || matches!(cause, Cause::CutOff(_));
        cause.at(self.name, Some(if whole_step { self.position() } else { self.decoder.here() }))
    }
}

/// Whole steps of a proof, for another thread to decode. It is here for the other crates of qedsat, and is
/// no part of this one's interface.
pub struct ProofPiece {
    name: String,
    window: Window,
    dialect: Dialect,
    line: u64,
    progress: ReadProgress,
}

impl ProofPiece {
    /// Its steps and errors, with their places in the whole proof.
    pub fn reader(&mut self) -> ProofReader<'_> {
        let mut decoder = Decoder::new(&mut self.window, self.dialect);
        decoder.source.count_lines(self.line - 1);
        ProofReader { name: &self.name, decoder, progress: self.progress.clone() }
    }
}

fn prepare(window: &mut Window, name: &str, options: ProofOptions) -> Result<Dialect, Cause> {
    let sample = window.look_ahead(LOOKAHEAD)?;
    let archive = Archive::of_content(sample);
    let encoding = options.encoding.unwrap_or_else(|| detect::encoding(sample));
    if encoding == Encoding::Text && archive.is_none() {
        input::normalize(window)?;
    }
    let named = ProofFormat::from_path(Path::new(name));
    let dialect = detect::dialect(window, encoding, named, options)?;

    let sample = window.look_ahead(LOOKAHEAD)?;
    let is_unnamed = options.format.or(named).is_none();
    let foreign = match (archive, encoding) {
        (Some(Archive::Lz4), _) if detect::decodes(sample, dialect) => None,
        (Some(archive), _) => Some(archive.description()),
        (None, Encoding::Binary) => None,
        (None, Encoding::Text) => foreign::of_opening(sample).or_else(|| {
            let inputs = options.input_clauses.filter(|_| is_unnamed)?;
            foreign::is_tracecheck(sample, inputs).then_some(foreign::TRACECHECK)
        }),
    };
    foreign.map_or(Ok(dialect), |format| Err(Cause::NotRead(format)))
}
