//! The proof file of a search, which the supervising thread can end between two steps.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use qedsat::Sink;
use qedsat::formats::{Encoding, ProofFormat, ProofWriter};

use crate::console::lock;
use crate::files::{Opened, Target};
use crate::outcome::Form;

#[derive(Clone)]
pub struct ProofFile {
    pub target: Target,
    format: ProofFormat,
    encoding: Encoding,
    output: SharedOutput,
}

impl ProofFile {
    pub fn new(target: Target, format: ProofFormat, encoding: Encoding) -> ProofFile {
        ProofFile { target, format, encoding, output: SharedOutput::default() }
    }

    pub fn form(&self) -> Form {
        Form::new(self.format, self.encoding)
    }

    pub fn open(&self) -> Result<Sink> {
        let output = self.target.open()?;
        *lock(&self.output.0) = Some(output);
        Ok(Box::new(ProofWriter::new(self.output.clone(), self.format, self.encoding)))
    }

    /// Ends the file, so that whoever reads it to its end need not wait for the answer.
    pub fn close(&self) -> Result<()> {
        let mut output = lock(&self.output.0);
        output.take().map_or(Ok(()), Opened::close).with_context(|| self.target.cannot_write())
    }

    /// Takes the file from a search that has not stopped. Returns whether it ends on a whole step,
    /// which cannot be had from a pipe that nobody reads.
    pub fn seize(&self) -> bool {
        const PATIENCE: Duration = Duration::from_millis(250);
        let output = self.output.clone();
        let (sender, closed) = mpsc::channel();
        let close = move || {
            let taken = lock(&output.0).take();
            let _ = sender.send(taken.is_none_or(|output| output.close().is_ok()));
        };
        thread::Builder::new().spawn(close).is_ok() && closed.recv_timeout(PATIENCE) == Ok(true)
    }
}

/// The proof writer hands over whole steps, so the file ends on one whenever the lock is free.
#[derive(Clone, Default)]
struct SharedOutput(Arc<Mutex<Option<Opened>>>);

impl SharedOutput {
    fn with(&self, action: impl FnOnce(&mut Opened) -> io::Result<()>) -> io::Result<()> {
        action(lock(&self.0).as_mut().ok_or(io::ErrorKind::BrokenPipe)?)
    }
}

impl Write for SharedOutput {
    fn write(&mut self, steps: &[u8]) -> io::Result<usize> {
        self.with(|output| output.write_all(steps)).map(|()| steps.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(Opened::flush)
    }
}
