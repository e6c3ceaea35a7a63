//! A destination that compresses as its name says.

use std::fs::File;
use std::io::{self, Write};
use std::mem;
use std::path::Path;

use crate::compression::{Compression, Destination, Frame};

/// A file or pipe, compressed if its name ends in `.gz`, `.xz`, `.bz2`, `.zst` or `.zstd`.
///
/// [`Write::flush`] closes the compressed frame, so what has been flushed is a whole file. Later
/// writes open another frame. There is no buffer: the writers of this crate have their own.
pub struct Output {
    compression: Option<Compression>,
    state: State,
}

enum State {
    /// Nothing has been written. Even so, a compressed file needs a frame.
    New(Destination),
    InFrame(Box<dyn Frame>),
    Flushed(Destination),
    Failed,
}

impl Output {
    /// Creates or empties the file at `path`. The path `-` is standard output.
    pub fn create(path: &Path) -> io::Result<Output> {
        if path == "-" {
            return Ok(Output::new(io::stdout(), path));
        }
        Ok(Output::new(File::create(path)?, path))
    }

    /// Writes to `destination` what belongs in a file called `name`.
    pub fn new(destination: impl Write + Send + 'static, name: &Path) -> Output {
        Output { compression: Compression::of_name(name), state: State::New(Box::new(destination)) }
    }

    /// Whether a file called `name` is a compressed one.
    pub fn compresses(name: &Path) -> bool {
        Compression::of_name(name).is_some()
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        self.state = match (mem::replace(&mut self.state, State::Failed), self.compression) {
            (State::New(out) | State::Flushed(out), Some(compression)) => {
                State::InFrame(compression.encoder(out)?)
            }
            (state, _) => state,
        };
        match &mut self.state {
            State::New(out) | State::Flushed(out) => Ok(out),
            State::InFrame(frame) => Ok(frame),
            State::Failed => Err(failed_earlier()),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        if matches!(self.state, State::New(_)) {
            self.writer()?;
        }
        let mut out = match mem::replace(&mut self.state, State::Failed) {
            State::New(out) | State::Flushed(out) => out,
            State::InFrame(frame) => frame.close()?,
            State::Failed => return Err(failed_earlier()),
        };
        out.flush()?;
        self.state = State::Flushed(out);
        Ok(())
    }
}

fn failed_earlier() -> io::Error {
    io::Error::other("an earlier write failed")
}
