//! A sliding view of some bytes, the same whether they are mapped or arrive in a stream.
//!
//! Readers look at [`Window::view`], consume what they have understood and ask for more. Memory
//! is bounded either way: a stream reuses one buffer, and a map gives back the pages behind it.

use std::io::{self, BufRead, Read};

use memmap2::Mmap;

use crate::Cause;

/// How much of an input's start is examined to tell how it is encoded.
pub(crate) const LOOKAHEAD: usize = 1 << 16;
/// A stream's buffer: small enough to stay in cache between the read and the decoding.
const BUFFER: usize = 4 * LOOKAHEAD;
/// How far a window over memory grows at a time.
const STRIDE: usize = 1 << 20;

pub(crate) type Observer = Box<dyn FnMut(&[u8]) + Send>;

enum Storage {
    Mapped { map: Mmap, released: usize },
    Owned(Vec<u8>),
    Stream { reader: Box<dyn Read + Send>, buffer: Vec<u8>, ended: bool },
}

pub(crate) struct Window {
    storage: Storage,
    /// The bytes in view are `start..end` of the storage.
    start: usize,
    end: usize,
    /// How many bytes a stream's buffer has dropped from its front.
    dropped: u64,
    observers: Vec<Observer>,
}

impl Window {
    pub fn mapped(map: Mmap) -> Window {
        Window::over(Storage::Mapped { map, released: 0 })
    }

    pub fn owned(bytes: Vec<u8>) -> Window {
        Window::over(Storage::Owned(bytes))
    }

    pub fn stream(reader: impl Read + Send + 'static) -> Window {
        let (reader, buffer) = (Box::new(reader), vec![0; BUFFER]);
        Window::over(Storage::Stream { reader, buffer, ended: false })
    }

    fn over(storage: Storage) -> Window {
        Window { storage, start: 0, end: 0, dropped: 0, observers: Vec::new() }
    }

    /// Replaces this window with one over what `filter` makes of the unconsumed bytes.
    pub fn pass_through<R: Read + Send + 'static>(
        &mut self,
        filter: impl FnOnce(Window) -> io::Result<R>,
    ) -> Result<(), Cause> {
        let below = std::mem::replace(self, Window::owned(Vec::new()));
        *self = Window::stream(filter(below)?);
        Ok(())
    }

    /// Shows `observer` the bytes in view and, once each, all that follow.
    pub fn observe(&mut self, mut observer: Observer) {
        observer(self.view());
        self.observers.push(observer);
    }

    #[inline]
    pub fn view(&self) -> &[u8] {
        &self.storage.bytes()[self.start..self.end]
    }

    /// All bytes that are not consumed yet, unless they arrive in a stream.
    pub fn whole(&self) -> Option<&[u8]> {
        match self.storage {
            Storage::Stream { .. } => None,
            _ => Some(&self.storage.bytes()[self.start..]),
        }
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
        if let Storage::Stream { buffer, .. } = &mut self.storage {
            buffer.resize(buffer.len().max(count), 0);
        }
        while self.end - self.start < count && self.extend()? {}
        let bytes = self.view();
        Ok(&bytes[..count.min(bytes.len())])
    }

    /// Brings more bytes into view, unless the input has ended.
    #[cold]
    fn extend(&mut self) -> Result<bool, Cause> {
        let gained = match &mut self.storage {
            Storage::Owned(bytes) => STRIDE.min(bytes.len() - self.end),
            Storage::Mapped { map, released } => {
                let gained = STRIDE.min(map.len() - self.end);
                let behind = self.start / STRIDE * STRIDE;
                turn_pages(map, *released..behind, self.end..self.end + gained);
                *released = behind;
                gained
            }
            Storage::Stream { ended: true, .. } => 0,
            Storage::Stream { reader, buffer, ended } => {
                if self.start == self.end || self.end == buffer.len() {
                    buffer.copy_within(self.start..self.end, 0);
                    self.dropped += self.start as u64;
                    (self.start, self.end) = (0, self.end - self.start);
                }
                let gained = read_some(reader, &mut buffer[self.end..])?;
                *ended = gained == 0;
                gained
            }
        };
        let new = &self.storage.bytes()[self.end..][..gained];
        self.observers.iter_mut().for_each(|observer| observer(new));
        self.end += gained;
        Ok(gained > 0)
    }
}

impl Storage {
    #[inline]
    fn bytes(&self) -> &[u8] {
        match self {
            Storage::Mapped { map, .. } => map,
            Storage::Owned(bytes) | Storage::Stream { buffer: bytes, .. } => bytes,
        }
    }
}

fn read_some(reader: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Unmaps the pages `behind` and maps those `ahead` in one call each, rather than by faults.
/// This is only advice, so failures are ignored.
#[cfg(target_os = "linux")]
fn turn_pages(map: &Mmap, behind: std::ops::Range<usize>, ahead: std::ops::Range<usize>) {
    use memmap2::{Advice, UncheckedAdvice};
    // SAFETY: the map is a read-only view of a file, so a dropped page comes back unchanged.
    let _ = unsafe {
        map.unchecked_advise_range(UncheckedAdvice::DontNeed, behind.start, behind.len())
    };
    let _ = map.advise_range(Advice::PopulateRead, ahead.start, ahead.len());
}

#[cfg(not(target_os = "linux"))]
fn turn_pages(_: &Mmap, _: std::ops::Range<usize>, _: std::ops::Range<usize>) {}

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
