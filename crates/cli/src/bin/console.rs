//! Everything that is said to people.
//!
//! Standard output holds only `c`, `s` and `v` lines, and nothing follows the answer. No text from
//! a file or its name can start a line of its own.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use qedsat::Model;
use qedsat::formats::write_model;

use crate::args::Verbosity;

/// A handle that threads share.
#[derive(Clone)]
pub struct Console {
    verbosity: Verbosity,
    lines: Arc<Mutex<Box<dyn Write + Send>>>,
    warnings: Arc<Mutex<Vec<String>>>,
}

impl Console {
    /// If a proof or a report has taken standard output, the lines go to standard error.
    pub fn new(verbosity: Verbosity, stdout_is_taken: bool) -> Console {
        if stdout_is_taken {
            Console::writing_to(io::stderr(), verbosity)
        } else {
            Console::writing_to(io::stdout(), verbosity)
        }
    }

    /// A console that only collects warnings.
    pub fn silent() -> Console {
        Console::writing_to(
            io::sink(),
            Verbosity { quiet: true, verbose: false, no_warnings: true },
        )
    }

    pub fn writing_to(lines: impl Write + Send + 'static, verbosity: Verbosity) -> Console {
        Console {
            verbosity,
            lines: Arc::new(Mutex::new(Box::new(lines))),
            warnings: Arc::default(),
        }
    }

    pub fn is_verbose(&self) -> bool {
        self.verbosity.verbose
    }

    pub fn is_quiet(&self) -> bool {
        self.verbosity.quiet
    }

    pub fn shows_progress_bars(&self) -> bool {
        !self.is_quiet() && io::stderr().is_terminal()
    }

    /// Prints a `c` line, unless quiet. If the stream is broken, [`Console::conclude`] reports it.
    pub fn comment(&self, text: impl Display) {
        let _ = self.try_comment(text);
    }

    pub fn try_comment(&self, text: impl Display) -> io::Result<()> {
        if self.is_quiet() { Ok(()) } else { self.explain(text) }
    }

    /// Prints a `c` line that matters even when quiet.
    pub fn explain(&self, text: impl Display) -> io::Result<()> {
        let line = format!("c {}", one_line(text));
        lock(&self.lines).write_all(format!("{}\n", line.trim_end()).as_bytes())
    }

    pub fn warn(&self, text: impl Display) {
        if !self.verbosity.no_warnings {
            complain("warning", &text);
        }
        lock(&self.warnings).push(text.to_string());
    }

    pub fn error(&self, text: impl Display) {
        complain("error", text);
    }

    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }

    /// Prints the `s` line and the `v` lines, and silences any thread that is still at work.
    pub fn conclude(&self, status: &str, model: Option<&Model>) -> Result<()> {
        let lines = std::mem::replace(&mut *lock(&self.lines), Box::new(io::sink()));
        let mut lines = BufWriter::new(lines);
        write_answer(&mut lines, status, model)
            .and_then(|()| lines.flush())
            .context("cannot write the answer")
    }
}

/// Writes an answer as the SAT Competition has it.
pub fn write_answer(out: &mut impl Write, status: &str, model: Option<&Model>) -> io::Result<()> {
    writeln!(out, "s {status}")?;
    model.map_or(Ok(()), |model| write_model(out, model))
}

/// `text` with control characters, line separators and what XML forbids spelled as escapes.
pub fn one_line(text: impl Display) -> String {
    let mut line = String::new();
    for character in text.to_string().chars() {
        if character.is_control()
            || matches!(character, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
        {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

fn complain(severity: &str, text: impl Display) {
    // There is nowhere left to report that standard error is broken.
    let _ = io::stderr().write_all(format!("qedsat: {severity}: {}\n", one_line(text)).as_bytes());
}

/// Locks data that stays usable after a panic elsewhere.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
