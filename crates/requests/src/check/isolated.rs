//! A check whose verdict is that of `qedsat-verify`, in a process of its own.
//!
//! The ordinary check runs first, and leaves the trimmed proof with its hints, or the model, in a
//! temporary file. Invariant: a report says `isolated` only if that process has accepted.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use qedsat_formats::{Encoding, write_dimacs};

use super::verification::{Checked, Trim, Verification};
use crate::error::{Error, OrCannot, Result};
use crate::files::{self, Destination};
use crate::monitor::Monitor;
use crate::report::{Claim, Failure, Verdict};
use crate::source::{self, Source};

const PROGRAM: &str = "qedsat-verify";

pub(super) fn verify(
    asked: &Verification,
    source: &Source,
    monitor: &Monitor,
    check: impl FnOnce(&Verification) -> Result<Checked>,
) -> Result<Checked> {
    let program = find_program()?;
    let formula = match source.path.as_deref().filter(|path| is_plain(path)) {
        Some(path) => open(path)?,
        None => open(copy_of(source, monitor)?.target().path())?,
    };

    let (certificate, mut asked) = (temporary()?, asked.clone());
    let target = certificate.target();
    match asked.claim {
        Claim::Sat => asked.model_copy = Some(target),
        Claim::Unsat => {
            asked.trims.push(Trim { target, has_hints: true, encoding: Encoding::Binary })
        }
    }
    let (mut report, fingerprint) = check(&asked)?;
    if !report.certified {
        return Ok((report, fingerprint));
    }

    let (start, mut command) = (Instant::now(), Command::new(&program));
    command.args((asked.claim == Claim::Sat).then_some("--model"));
    command.arg("-").stdin(formula).arg(certificate.target().path());
    let output = run(&mut command, monitor)?;
    report.times.push(("isolated", start.elapsed()));
    let [said, complaint] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    match (output.status.code(), said.lines().next()) {
        (Some(0), Some("s VERIFIED")) => report.isolated = true,
        (Some(1), Some(why)) => {
            report.failure = Some(Failure::new(format_args!("{PROGRAM} refuses: {why}")));
            (report.verdict, report.certified, report.core) = (Verdict::NotVerified, false, None);
        }
        _ => {
            let why = format!("{}, and no verdict: {}", output.status, complaint.trim());
            return Err(Error::io(program.display(), io::Error::other(why)));
        }
    }
    Ok((report, fingerprint))
}

/// The program beside the one that is running, or else on `PATH`.
fn find_program() -> Result<PathBuf> {
    let beside = env::current_exe().ok().and_then(|own| Some(own.parent()?.to_owned()));
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = beside.into_iter().chain(env::split_paths(&path).filter(|it| it.is_absolute()));
    let mut places = folders.map(|folder| folder.join(format!("{PROGRAM}{EXE_SUFFIX}")));
    places.find(|place| place.is_file()).ok_or_else(|| {
        Error::usage(format_args!("--isolated needs {PROGRAM}, beside this program or on PATH"))
    })
}

/// Whether the file can be read again, and starts as no compressed one does.
fn is_plain(path: &Path) -> bool {
    let mut first = [0];
    files::is_kept(path)
        && File::open(path).and_then(|mut file| file.read_exact(&mut first)).is_ok()
        && b"cp \t\r\n".contains(&first[0])
}

/// The formula as a plain file: decompressed anew if it can be, and otherwise from memory.
fn copy_of(source: &Source, monitor: &Monitor) -> Result<Destination> {
    let copy = temporary()?;
    let kept = source.path.as_deref().filter(|path| files::is_kept(path));
    let input = kept.map(|path| source::open(path, monitor)).transpose()?;
    copy.target().write_until(&monitor.stop, |out| match input {
        Some(mut input) => out.write_all(input.peek(usize::MAX).map_err(io::Error::other)?),
        None => write_dimacs(out, source.formula.variables(), source.formula.clauses()),
    })?;
    Ok(copy)
}

/// A file that is never committed, and so leaves no trace.
fn temporary() -> Result<Destination> {
    Destination::private(&env::temp_dir().join("qedsat-isolated-check"))
}

fn open(path: &Path) -> Result<File> {
    File::open(path).or_cannot(format_args!("read {}", path.display()))
}

/// Waits for the few lines of `command`, and kills it if the work is to stop.
fn run(command: &mut Command, monitor: &Monitor) -> Result<Output> {
    let action = format!("run {PROGRAM}");
    let spawned = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.or_cannot(&action)?;
    while child.try_wait().or_cannot(&action)?.is_none() {
        if monitor.is_stopped() {
            let _ = child.kill().and_then(|()| child.wait());
            return Err(Error::not_finished(format_args!("{PROGRAM} was stopped")));
        }
        thread::sleep(Duration::from_millis(2));
    }
    child.wait_with_output().or_cannot(&action)
}
