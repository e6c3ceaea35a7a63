//! A sliding view of some bytes, the same whether they are in memory or arrive in a stream.
//!
//! Readers look at [`Window::view`], consume what they have understood and ask for more. A stream
//! reuses one buffer, which grows only while a reader looks further ahead than it holds.
//!
//! Files are read as streams. A memory map would save a copy, but another program could then crash
//! this one by truncating the file.

use std::io::{self, BufRead, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::advice::prefault;
use crate::error::Cause;

/// How much of an input's start is examined to tell how it is encoded.
pub(crate) const LOOKAHEAD: usize = 1 << 16;
/// The most that comes into view at a time: little enough to stay in cache until it is decoded.
const PIECE: usize = 4 * LOOKAHEAD;

pub(crate) type Observer = Box<dyn FnMut(&[u8]) + Send>;

/// Where the bytes after those in view are.
enum Source {
    Buffer,
    Stream(Box<dyn Read + Send>),
    Ended,
}

pub(crate) struct Window {
    source: Source,
    buffer: Vec<u8>,
    /// The bytes in view are `start..end` of the buffer.
    start: usize,
    end: usize,
    /// How many bytes the buffer has dropped from its front.
    dropped: u64,
    observers: Vec<Observer>,
    stop: Option<Arc<AtomicBool>>,
}

impl Window {
    pub fn owned(bytes: Vec<u8>) -> Window {
        Window::new(Source::Buffer, bytes)
    }

    pub fn stream(reader: impl Read + Send + 'static) -> Window {
        Window::new(Source::Stream(Box::new(reader)), vec![0; PIECE])
    }

    fn new(source: Source, buffer: Vec<u8>) -> Window {
        Window { source, buffer, start: 0, end: 0, dropped: 0, observers: Vec::new(), stop: None }
    }

    /// Replaces this window with one over what `filter` makes of the unconsumed bytes.
    pub fn pass_through<R: Read + Send + 'static>(
        &mut self,
        filter: impl FnOnce(Window) -> io::Result<R>,
    ) -> Result<(), Cause> {
        let stop = self.stop.clone();
        let below = std::mem::replace(self, Window::owned(Vec::new()));
        *self = Window { stop, ..Window::stream(filter(below)?) };
        Ok(())
    }

    /// Brings no more bytes into view once `flag` is raised.
    pub fn stop_on(&mut self, flag: Arc<AtomicBool>) {
        self.stop = Some(flag);
    }

    /// Shows `observer` the bytes in view and, once each, all that follow.
    pub fn observe(&mut self, mut observer: Observer) {
        observer(self.view());
        self.observers.push(observer);
    }

    #[inline]
    pub fn view(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The number of bytes consumed so far.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.dropped + self.start as u64
    }

    #[inline]
    pub fn advance(&mut self, count: usize) {
        debug_assert!(count <= self.end - self.start);
        self.start += count;
    }

    /// Consumes `count` bytes that are in view, and returns a window of them alone, at their offset.
    pub fn split_off(&mut self, count: usize) -> Window {
        let piece = Window::new(Source::Ended, self.view()[..count].to_vec());
        let piece = Window { end: count, dropped: self.offset(), ..piece };
        self.advance(count);
        piece
    }

    /// The next byte, or `None` at the end of the input.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>, Cause> {
        if self.start == self.end {
            self.extend()?;
        }
        Ok(self.view().first().copied())
    }

    /// The next `count` bytes, or fewer at the end of the input.
    pub fn look_ahead(&mut self, count: usize) -> Result<&[u8], Cause> {
        while self.end - self.start < count && self.extend()? {}
        let bytes = self.view();
        Ok(&bytes[..count.min(bytes.len())])
    }

    /// Brings the rest of the input into view, for as long as `admits` passes each piece of it.
    /// Returns whether it passed them all. The rest is likely to have the size `expected`.
    pub fn look_to_end(
        &mut self,
        expected: usize,
        mut admits: impl FnMut(&[u8]) -> bool,
    ) -> Result<bool, Cause> {
        let mut seen = 0;
        while admits(&self.view()[seen..]) {
            seen = self.view().len();
            if seen >= PIECE && matches!(self.source, Source::Stream(_)) {
                // This only saves regrowing, so a failure is left for the growth to meet.
                let _ = reserve(&mut self.buffer, expected.saturating_add(2 * PIECE));
            }
            if !self.extend()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Consumes the rest of the input, all of which is in view, and frees its memory.
    pub fn finish(&mut self) {
        debug_assert!(matches!(self.source, Source::Ended));
        self.dropped += self.end as u64;
        (self.start, self.end) = (0, 0);
        // Once glibc has freed a large block, it takes all blocks up to that size from its heap, where
        // growing tables are copied and leave holes. Shrinking the block does not have that effect.
        self.buffer.clear();
        self.buffer.shrink_to(1);
    }

    /// Brings more bytes into view, unless the input has ended.
    #[cold]
    fn extend(&mut self) -> Result<bool, Cause> {
        if matches!(self.source, Source::Stream(_)) {
            self.make_room()?;
        }
        let room = self.end..self.buffer.len().min(self.end + PIECE);
        let gained = loop {
            let is_stopped = self.stop.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
            match &mut self.source {
                Source::Ended => return Ok(false),
                _ if is_stopped => return Err(io::Error::other("stopped before the end").into()),
                Source::Buffer => break room.len(),
                Source::Stream(reader) => match reader.read(&mut self.buffer[room.clone()]) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    result => break result?,
                },
            }
        };
        if gained == 0 {
            self.source = Source::Ended;
        }
        let new = &self.buffer[room][..gained];
        self.observers.iter_mut().for_each(|observer| observer(new));
        self.end += gained;
        Ok(gained > 0)
    }

    /// Makes sure that a stream's buffer goes on after the bytes in view.
    fn make_room(&mut self) -> io::Result<()> {
        let is_full = self.end == self.buffer.len();
        if self.start > 0 && (is_full || self.start == self.end) {
            self.buffer.copy_within(self.start..self.end, 0);
            self.dropped += self.start as u64;
            (self.start, self.end) = (0, self.end - self.start);
            if self.end < PIECE {
                self.buffer.truncate(PIECE);
                self.buffer.shrink_to_fit();
            }
        } else if is_full {
            reserve(&mut self.buffer, self.end + PIECE)?;
            prefault(&mut self.buffer.spare_capacity_mut()[..PIECE]);
            self.buffer.resize(self.end + PIECE, 0);
        }
        Ok(())
    }
}

fn reserve(buffer: &mut Vec<u8>, capacity: usize) -> io::Result<()> {
    let more = capacity.saturating_sub(buffer.len());
    Ok(buffer.try_reserve(more).map_err(|_| ErrorKind::OutOfMemory)?)
}

impl BufRead for Window {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek().map_err(io::Error::other)?;
        Ok(self.view())
    }

    fn consume(&mut self, count: usize) {
        self.advance(count);
    }
}

impl Read for Window {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.advance(count);
        Ok(count)
    }
}
