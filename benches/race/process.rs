//! Running one program against the clock.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::runs::{Measurement, Outcome};

/// Runs `command` for at most `limit` seconds, with its output in the file `transcript`.
///
/// The outcome is the last verdict line, since several checkers exit with 0 whatever they found.
/// Without one it is `quiet_end` after exit code 0, and otherwise a failure.
pub fn measure(
    mut command: Command,
    limit: u32,
    transcript: &Path,
    quiet_end: Outcome,
) -> io::Result<Measurement> {
    let output = File::create(transcript)?;
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output);
    let start = Instant::now();
    let mut child = command.spawn()?;
    let pid = child.id();

    // The child is reaped only after the watchdog is done with its pid.
    let (ended, wait) = mpsc::channel::<()>();
    let wall = thread::scope(|scope| {
        scope.spawn(move || {
            if wait.recv_timeout(Duration::from_secs(limit.into()))
                == Err(RecvTimeoutError::Timeout)
            {
                let _ = child.kill();
            }
        });
        let wall = wait_for_end(pid).map(|()| start.elapsed().as_secs_f64());
        drop(ended);
        wall
    })?;
    let Usage { exit_code, cpu, megabytes } = reap(pid)?;

    let outcome = match last_verdict(transcript)? {
        _ if wall >= limit.into() => Outcome::Timeout,
        _ if exit_code.is_none() => Outcome::Failed,
        Some(verdict) => verdict,
        None if exit_code == Some(0) => quiet_end,
        None => Outcome::Failed,
    };
    Ok(Measurement { outcome, wall, cpu, megabytes, limit })
}

/// Like [`measure`], but the limit is on CPU time, which other work on the machine does not use up.
pub fn measure_cpu(
    mut command: Command,
    limit: u32,
    transcript: &Path,
    quiet_end: Outcome,
) -> io::Result<Measurement> {
    /// A program that gets less than this share of a core is taken to hang.
    const LEAST_SHARE: u32 = 10;
    // The system kills by a coarser clock than it reports, which can be a little ahead.
    limit_cpu(&mut command, limit.saturating_add(1 + limit / 100));
    let result = measure(command, limit.saturating_mul(LEAST_SHARE), transcript, quiet_end)?;
    let outcome = if result.cpu >= limit.into() { Outcome::Timeout } else { result.outcome };
    Ok(Measurement { outcome, limit, ..result })
}

#[cfg(unix)]
fn limit_cpu(command: &mut Command, seconds: u32) {
    use std::os::unix::process::CommandExt;
    let limit = libc::rlimit { rlim_cur: seconds.into(), rlim_max: seconds.into() };
    // SAFETY: `setrlimit` may be called between fork and exec, and reads only `limit`.
    unsafe {
        command.pre_exec(move || match libc::setrlimit(libc::RLIMIT_CPU, &limit) {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        })
    };
}

#[cfg(not(unix))]
fn limit_cpu(_: &mut Command, _: u32) {}

struct Usage {
    /// None if a signal ended the program.
    exit_code: Option<i32>,
    cpu: f64,
    megabytes: f64,
}

#[cfg(unix)]
fn wait_for_end(pid: u32) -> io::Result<()> {
    // SAFETY: all zeros is a valid `siginfo_t`, and the call writes nothing but that.
    let result = unsafe {
        let mut info: libc::siginfo_t = std::mem::zeroed();
        libc::waitid(libc::P_PID, pid, &mut info, libc::WEXITED | libc::WNOWAIT)
    };
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

#[cfg(unix)]
fn reap(pid: u32) -> io::Result<Usage> {
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, and the call writes nothing but that and `status`.
    let (result, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(pid as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    if result < 0 {
        return Err(io::Error::last_os_error());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Usage {
        exit_code: libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)),
        cpu: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        megabytes: usage.ru_maxrss as f64 * unit / 1e6,
    })
}

#[cfg(not(unix))]
fn wait_for_end(_: u32) -> io::Result<()> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "the race can measure programs on Unix only"))
}

#[cfg(not(unix))]
fn reap(_: u32) -> io::Result<Usage> {
    Err(io::ErrorKind::Unsupported.into())
}

fn last_verdict(transcript: &Path) -> io::Result<Option<Outcome>> {
    BufReader::new(File::open(transcript)?).split(b'\n').try_fold(None, |verdict, line| {
        Ok(Outcome::of_line(&String::from_utf8_lossy(&line?)).or(verdict))
    })
}
