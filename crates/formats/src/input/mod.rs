//! Where bytes come from: a file, a pipe or memory, compressed or not.

mod file;
mod growing;
mod recode;
mod window;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use self::file::Unchanged;
use self::growing::Growing;
pub(crate) use self::recode::{is_normal, normalize};
use self::window::Observer;
pub(crate) use self::window::{LOOKAHEAD, Window};
use crate::compression::{Archive, Compression, Decoder};
use crate::{Cause, ReadError};

/// A named source of bytes, read once from start to end in bounded memory.
///
/// gzip, xz, lzma, bzip2 and zstd are told by content and decompressed on the way.
pub struct Input {
    name: String,
    window: Window,
    progress: ReadProgress,
    /// Whether the first bytes have been examined for compression.
    started: bool,
    plain_observers: Vec<Observer>,
    threads: usize,
}

impl Input {
    /// Opens `path` without reading from it. The path `-` is standard input.
    ///
    /// If a regular file is truncated or written to from now on, the next read from it fails with an
    /// [I/O error](ReadError::is_io).
    pub fn open(path: &Path) -> Result<Input, ReadError> {
        if path == "-" {
            return Ok(Input::from_reader("standard input", Unchanged::stdin()));
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Cause::Io(error).at(&name, None))?;
        let file = Unchanged::file(file);
        let size = file.size();
        Ok(Input::new(name, Window::stream(file), size))
    }

    /// Opens a file that another program is still writing. Reads wait for more for as long as a process
    /// has the file open for writing, which only Linux shows. If none is seen, the file ends once it
    /// has not grown for the time of `patience`. What is not a regular file is just [opened](Input::open).
    pub fn follow(path: &Path, patience: Duration) -> Result<Input, ReadError> {
        if path == "-" || !path.is_file() {
            return Input::open(path);
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Cause::Io(error).at(&name, None))?;
        Ok(Input::from_reader(name, Growing::new(file, patience)))
    }

    /// An input that holds `bytes`.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Input {
        let bytes = bytes.into();
        let size = bytes.len() as u64;
        Input::new(name.into(), Window::owned(bytes), Some(size))
    }

    /// An input that streams from `reader`, which needs no buffer of its own.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Input {
        Input::new(name.into(), Window::stream(reader), None)
    }

    fn new(name: String, mut window: Window, total: Option<u64>) -> Input {
        let progress = ReadProgress { done: Arc::default(), total };
        let done = Arc::clone(&progress.done);
        window.observe(Box::new(move |bytes| {
            done.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        }));
        Input { name, window, progress, started: false, plain_observers: Vec::new(), threads: 1 }
    }

    /// The name that errors give.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A gauge of how much has been read, for any thread to look at.
    pub fn progress(&self) -> ReadProgress {
        self.progress.clone()
    }

    /// Lets another thread or a signal handler end a long read: once `flag` is raised, fetching more
    /// bytes fails with an [I/O error](ReadError::is_io). They are fetched 256 KiB at a time.
    pub fn stop_on(&mut self, flag: Arc<AtomicBool>) {
        self.window.stop_on(flag);
    }

    /// Lets the [proved reader](crate::read_dimacs_proved) use this many threads on a large formula. With 0
    /// it uses all cores.
    pub fn set_threads(&mut self, threads: usize) {
        self.threads = threads;
    }

    pub(crate) fn threads(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    /// Shows every byte once to `stored` as it is in the file, and to `plain` as decompressed.
    ///
    /// A reader may stop early: [`Input::drain`] shows them the rest.
    ///
    /// # Panics
    /// If reading has begun.
    pub fn observe(
        &mut self,
        stored: impl FnMut(&[u8]) + Send + 'static,
        plain: impl FnMut(&[u8]) + Send + 'static,
    ) {
        assert!(!self.started, "observers are set before reading begins");
        self.window.observe(Box::new(stored));
        self.plain_observers.push(Box::new(plain));
    }

    /// The next `count` bytes as decompressed, or fewer at the end. They stay unread.
    pub fn peek(&mut self, count: usize) -> Result<&[u8], ReadError> {
        let (name, window) = self.start()?;
        window.look_ahead(count).map_err(|cause| cause.at(name, None))
    }

    /// Reads and discards whatever is left.
    pub fn drain(&mut self) -> Result<(), ReadError> {
        let (name, window) = self.start()?;
        while window.peek().map_err(|cause| cause.at(name, None))?.is_some() {
            window.advance(window.view().len());
        }
        Ok(())
    }

    /// The name, and the decompressed bytes.
    pub(crate) fn start(&mut self) -> Result<(&str, &mut Window), ReadError> {
        if !self.started {
            self.started = true;
            self.decompress().map_err(|cause| cause.at(&self.name, None))?;
            self.plain_observers.drain(..).for_each(|observer| self.window.observe(observer));
        }
        Ok((&self.name, &mut self.window))
    }

    /// As [`Input::start`], for an input that has to be a text. It is [normalized](normalize).
    pub(crate) fn start_text(&mut self) -> Result<(&str, &mut Window), ReadError> {
        let (name, window) = self.start()?;
        let mut prepare = || match Archive::of_content(window.look_ahead(Archive::SIGNATURE)?) {
            Some(archive) => Err(Cause::NotRead(archive.description())),
            None => normalize(window),
        };
        prepare().map_err(|cause| cause.at(name, None))?;
        Ok((name, window))
    }

    fn decompress(&mut self) -> Result<(), Cause> {
        match Compression::of_content(self.window.look_ahead(Compression::SIGNATURE)?) {
            Some(format) => self.window.pass_through(|stored| Decoder::new(format, stored)),
            None => Ok(()),
        }
    }
}

/// How far an [`Input`] has been read, in bytes as stored.
#[derive(Clone, Debug)]
pub struct ReadProgress {
    done: Arc<AtomicU64>,
    total: Option<u64>,
}

impl ReadProgress {
    /// The bytes fetched so far, which is a little ahead of those decoded.
    pub fn done(&self) -> u64 {
        self.done.load(Ordering::Relaxed)
    }

    /// The size of the input, unless it is a stream.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}
