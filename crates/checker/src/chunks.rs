//! Reading a proof in chunks of whole steps, which a crew decodes side by side.
//!
//! Where a chunk ends does not depend on the threads. A stream is decoded as it is read, since a read
//! beyond its empty clause might never return.

use std::ops::ControlFlow::{self, Break, Continue};

use qedsat_formats::{Position, ProofPiece, ProofReader, ReadError, Step};

use crate::crew::Crew;
use crate::monitor::Monitor;

/// The bytes of a piece: few enough that it stays in the cache when decoded.
const PIECE: usize = 1 << 15;
/// A round has this many chunks for each thread, so that none waits long for the last.
const CHUNKS_PER_THREAD: usize = 4;

/// Decoded steps, in the form that a pass needs.
pub(crate) trait Steps: Default + Send {
    fn is_full(&self) -> bool;
    fn clear(&mut self);
}

/// Those that can be decoded with no other step at hand.
pub(crate) trait Append: Steps {
    fn append(&mut self, step: Step<'_>, position: Position);
}

/// Hands the next step of `reader` to `take`.
#[inline]
pub(crate) fn decode(
    reader: &mut ProofReader<'_>,
    take: impl FnOnce(Step<'_>, Position),
) -> ControlFlow<End> {
    match reader.next_step_at() {
        Ok(Some((step, position))) => {
            take(step, position);
            match step {
                Step::Add(lemma) if lemma.literals.is_empty() => Break(End::EmptyClause),
                _ => Continue(()),
            }
        }
        Ok(None) => Break(End::File),
        Err(error) => Break(End::Error(error)),
    }
}

/// Why there are no more steps.
pub(crate) enum End {
    EmptyClause,
    File,
    Error(ReadError),
    Stopped,
}

#[derive(Default)]
pub(crate) struct Chunk<S> {
    pub(crate) steps: S,
    /// The steps after those, until they are decoded.
    piece: Option<ProofPiece>,
    end: Option<End>,
}

/// The chunks that go from one stage to the next at a time.
#[derive(Default)]
pub(crate) struct Round<S> {
    chunks: Vec<Chunk<S>>,
    /// How many of them are in use.
    length: usize,
}

impl<S: Steps> Round<S> {
    pub(crate) fn chunks(&mut self) -> &mut [Chunk<S>] {
        &mut self.chunks[..self.length]
    }

    /// Has `fill` fill as many chunks as keep `crew` busy, or until it breaks.
    pub(crate) fn fill<B>(
        &mut self,
        crew: Crew<'_>,
        mut fill: impl FnMut(&mut Chunk<S>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let count = if crew.size() == 1 { 1 } else { CHUNKS_PER_THREAD * crew.size() };
        self.chunks.resize_with(count, Chunk::default);
        self.length = 0;
        self.chunks.iter_mut().try_for_each(|chunk| {
            self.length += 1;
            chunk.steps.clear();
            fill(chunk)
        })
    }
}

impl<S: Append> Round<S> {
    /// Takes the next steps of `reader`, and calls `then` on those of each chunk once they are decoded.
    pub(crate) fn read(
        &mut self,
        reader: &mut ProofReader<'_>,
        (crew, monitor): (Crew<'_>, Monitor<'_>),
        then: impl Fn(&mut S) + Sync,
    ) -> ControlFlow<End> {
        let read = self.fill(crew, |chunk| chunk.read(reader, monitor));
        crew.for_each(self.chunks(), |chunk| {
            if let Some(mut piece) = chunk.piece.take() {
                let mut reader = piece.reader();
                let end =
                    std::iter::repeat(()).find_map(|()| chunk.decode(&mut reader).break_value());
                chunk.end = end.filter(|end| !matches!(end, End::File));
            }
            then(&mut chunk.steps);
        });
        for (index, chunk) in self.chunks[..self.length].iter_mut().enumerate() {
            if let Some(end) = chunk.end.take() {
                self.length = index + 1;
                return Break(end);
            }
        }
        read
    }
}

impl<S: Append> Chunk<S> {
    fn read(&mut self, reader: &mut ProofReader<'_>, monitor: Monitor<'_>) -> ControlFlow<End> {
        monitor.report_reading();
        // The step that straddles the end of what the reader has at hand makes it fetch more.
        let mut tries = if reader.progress().total().is_some() { 4 } else { 0 };
        while !self.steps.is_full() {
            if monitor.poll().is_err() {
                return Break(End::Stopped);
            }
            if tries > 0 {
                tries -= 1;
                self.piece = reader.split_off(PIECE);
                if self.piece.is_some() {
                    break;
                }
            }
            self.decode(reader)?;
        }
        Continue(())
    }

    #[inline]
    fn decode(&mut self, reader: &mut ProofReader<'_>) -> ControlFlow<End> {
        decode(reader, |step, position| self.steps.append(step, position))
    }
}
