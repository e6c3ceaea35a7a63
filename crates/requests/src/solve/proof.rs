//! The proof file of a search, which the supervising thread can end between two steps.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use qedsat_formats::{Encoding, ProofFormat, ProofWriter};
use qedsat_library::Sink;

use crate::error::{Error, Result};
use crate::files::{Opened, Target};
use crate::lock::lock;
use crate::report::Form;

#[derive(Clone)]
pub(crate) struct ProofFile {
    pub(crate) target: Target,
    pub(crate) format: ProofFormat,
    encoding: Encoding,
    output: SharedOutput,
}

impl ProofFile {
    pub(crate) fn new(target: Target, format: ProofFormat, encoding: Encoding) -> ProofFile {
        ProofFile { target, format, encoding, output: SharedOutput::default() }
    }

    pub(crate) fn form(&self) -> Form {
        Form::new(self.format, self.encoding)
    }

    /// The bytes written so far, before compression.
    pub(crate) fn size(&self) -> u64 {
        self.output.written.load(Relaxed)
    }

    pub(crate) fn open(&self) -> Result<Sink> {
        Ok(Box::new(ProofWriter::new(self.open_output()?, self.format, self.encoding)))
    }

    /// The file itself, for a writer that hands over whole steps.
    pub(crate) fn open_output(&self) -> Result<impl Write + Send + 'static> {
        if self.output.is_seized.load(Relaxed) {
            return Err(Error::not_finished("the proof is closed"));
        }
        let output = self.target.open()?;
        *lock(&self.output.file) = Some(output);
        Ok(self.output.clone())
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.output.has_failed.load(Relaxed)
    }

    /// Ends the file, so that whoever reads it to its end need not wait for the answer.
    pub(crate) fn close(&self) -> Result<()> {
        let mut output = lock(&self.output.file);
        output.take().map_or(Ok(()), Opened::close).map_err(|e| self.target.cannot_write(e))
    }

    /// Takes the file from a search that has not stopped. Returns whether it ends on a whole step,
    /// which cannot be had from a pipe that nobody reads.
    pub(crate) fn seize(&self) -> bool {
        const PATIENCE: Duration = Duration::from_millis(250);
        self.output.is_seized.store(true, Relaxed);
        if self.output.file.try_lock().is_ok_and(|file| file.is_none()) {
            return true;
        }
        let output = self.output.clone();
        let (sender, closed) = mpsc::channel();
        let close = move || {
            let taken = lock(&output.file).take();
            let _ = sender.send(taken.is_none_or(|output| output.close().is_ok()));
        };
        thread::Builder::new().spawn(close).is_ok() && closed.recv_timeout(PATIENCE) == Ok(true)
    }
}

/// The proof writer hands over whole steps, so the file ends on one whenever the lock is free.
#[derive(Clone, Default)]
struct SharedOutput {
    file: Arc<Mutex<Option<Opened>>>,
    written: Arc<AtomicU64>,
    is_seized: Arc<AtomicBool>,
    has_failed: Arc<AtomicBool>,
}

impl SharedOutput {
    fn with(&self, action: impl FnOnce(&mut Opened) -> io::Result<()>) -> io::Result<()> {
        action(lock(&self.file).as_mut().ok_or(io::ErrorKind::BrokenPipe)?)
            .inspect_err(|_| self.has_failed.store(true, Relaxed))
    }
}

impl Write for SharedOutput {
    fn write(&mut self, steps: &[u8]) -> io::Result<usize> {
        self.written.fetch_add(steps.len() as u64, Relaxed);
        self.with(|output| output.write_all(steps)).map(|()| steps.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(Opened::flush)
    }
}
