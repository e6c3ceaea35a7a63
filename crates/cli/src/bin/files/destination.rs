//! Outputs that appear whole or not at all: a regular file is written under a temporary name in
//! its folder, and renamed when it is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use qedsat::formats::Output;
use serde::Serialize;
use tempfile::NamedTempFile;

use super::guard::is_stdout;
use super::{folder_of, is_descriptor, is_stream, resolve};

/// An output in the making. Unless it is committed, it leaves no trace.
pub struct Destination {
    name: PathBuf,
    temporary: Option<NamedTempFile>,
}

impl Destination {
    pub fn new(path: &Path) -> Result<Destination> {
        let temporary = (!is_stream(path) && !is_stdout(path))
            .then(|| temporary_beside(&resolve(path)))
            .transpose()
            .with_context(|| cannot_write(path))?;
        Ok(Destination { name: path.to_owned(), temporary })
    }

    /// What another thread needs to write the output, while this one stays in charge of it.
    pub fn target(&self) -> Target {
        let path = self.temporary.as_ref().map_or(&*self.name, NamedTempFile::path);
        Target { name: self.name.clone(), path: path.to_owned() }
    }

    /// Gives the output its name.
    pub fn commit(self) -> Result<()> {
        let Some(temporary) = self.temporary else { return Ok(()) };
        let rename = || -> io::Result<()> {
            temporary.as_file().sync_all()?;
            if let Ok(old) = fs::metadata(&self.name) {
                temporary.as_file().set_permissions(old.permissions())?;
            }
            temporary.persist(resolve(&self.name))?;
            Ok(())
        };
        rename().with_context(|| cannot_write(&self.name))
    }
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    // Made like any other file, it gets the usual permissions rather than private ones.
    let create = |path: &Path| File::create_new(path);
    tempfile::Builder::new().prefix(".qedsat-").suffix(".part").make_in(folder_of(path), create)
}

/// An output that has not been opened yet. Opening a named pipe waits for its reader.
#[derive(Clone)]
pub struct Target {
    /// What the user called it. The extension chooses the compression.
    name: PathBuf,
    path: PathBuf,
}

impl Target {
    pub fn in_place(path: &Path) -> Target {
        Target { name: path.to_owned(), path: path.to_owned() }
    }

    /// Where the bytes are for now.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn open(&self) -> Result<Opened> {
        let own = |file| {
            let file = Arc::new(file);
            Opened { output: Output::new(Arc::clone(&file), &self.name), file: Some(file) }
        };
        let opened = if is_stdout(&self.path) {
            Output::create(Path::new("-")).map(|output| Opened { output, file: None })
        } else if is_descriptor(&self.path) {
            File::options().append(true).open(&self.path).map(own)
        } else {
            // Work that was left behind must not bring back a temporary file that has been removed.
            let is_temporary = self.path != self.name;
            File::options()
                .write(true)
                .truncate(true)
                .create(!is_temporary)
                .open(&self.path)
                .map(own)
        };
        opened.with_context(|| self.cannot_write())
    }

    pub fn cannot_write(&self) -> String {
        cannot_write(&self.name)
    }

    /// Opens the output, and has `content` fill it.
    pub fn write(&self, content: impl FnOnce(&mut Buffered) -> io::Result<()>) -> Result<()> {
        let mut output = BufWriter::new(self.open()?);
        content(&mut output)
            .and_then(|()| output.into_inner()?.close())
            .with_context(|| self.cannot_write())
    }
}

type Buffered = BufWriter<Opened>;

/// An output that is being written.
pub struct Opened {
    output: Output,
    /// The file under `output`, unless that is standard output.
    file: Option<Arc<File>>,
}

impl Opened {
    /// Ends the output. Some file systems report a failed write only now, which a drop would hide.
    pub fn close(mut self) -> io::Result<()> {
        self.output.flush()?;
        drop(self.output);
        self.file.and_then(Arc::into_inner).map_or(Ok(()), close)
    }
}

impl Write for Opened {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    use std::os::fd::IntoRawFd;
    // SAFETY: `into_raw_fd` gives the descriptor up, so nothing else uses or closes it.
    match unsafe { libc::close(file.into_raw_fd()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

#[cfg(not(unix))]
fn close(_: File) -> io::Result<()> {
    Ok(())
}

fn cannot_write(path: &Path) -> String {
    if is_stdout(path) {
        "cannot write to standard output".into()
    } else {
        format!("cannot write {}", path.display())
    }
}

pub fn write_whole(
    path: &Path,
    content: impl FnOnce(&mut Buffered) -> io::Result<()>,
) -> Result<()> {
    let destination = Destination::new(path)?;
    destination.target().write(content)?;
    destination.commit()
}

pub fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    write_whole(path, |out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_that_outlives_its_destination_makes_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let target = Destination::new(&folder.path().join("out")).unwrap().target();
        assert!(target.open().is_err());
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}
