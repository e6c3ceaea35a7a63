//! The way of a formula through the kernel's proved reader.

use qedsat_kernel::Cnf;

use super::ordinary::{Screen, first_departure};
use super::{Dimacs, DimacsOptions, passages, read_dimacs};
use crate::{Cause, Formula, Input, Lit, Position, ReadError, input};

/// Reads as [`read_dimacs`] does, but takes the clauses of an ordinary file from the kernel's reader,
/// which is proved against a grammar. [`Dimacs::is_proved`] says whether the file was one.
///
/// That reader needs the whole text at once, so it is kept in memory until it has been read.
pub fn read_dimacs_proved(input: &mut Input, options: DimacsOptions) -> Result<Dimacs, ReadError> {
    try_proved_reader(input)?.map_or_else(|| read_dimacs(input, options), Ok)
}

/// Reads a formula with the kernel's proved reader alone.
///
/// # Errors
/// Those of [`read_dimacs`] for a malformed file. For any other file that the proved reader does not
/// take, [`Cause::NotOrdinary`] with the first line at which it departs from the grammar.
///
/// ```
/// use qedsat_formats::{Input, read_dimacs_strict};
///
/// let mut input = Input::from_bytes("f.cnf", "p cnf 1 1\n+1 0\n");
/// let error = read_dimacs_strict(&mut input).unwrap_err();
/// assert_eq!(error.to_string(), "f.cnf: line 2: the proved reader does not take the word `+1`");
/// ```
pub fn read_dimacs_strict(input: &mut Input) -> Result<Dimacs, ReadError> {
    if let Some(dimacs) = try_proved_reader(input)? {
        return Ok(dimacs);
    }
    let (_, window) = input.start()?;
    let (line, what) = first_departure(window.view());
    read_dimacs(input, DimacsOptions::default())?;
    Err(Cause::NotOrdinary(what).at(input.name(), Some(Position::Line(line))))
}

/// If the file is not ordinary, this consumes nothing and leaves its first departure in view.
fn try_proved_reader(input: &mut Input) -> Result<Option<Dimacs>, ReadError> {
    let size = input.progress().total().and_then(|size| size.try_into().ok()).unwrap_or(0);
    let threads = input.threads();
    let (name, window) = input.start()?;
    let mut screen = Screen::default();
    let mut look = || {
        let is_whole = window.look_to_end(size, |piece| screen.admits(piece))?;
        // A departure is worded from the bytes after it too.
        window.look_ahead(window.view().len() + input::LOOKAHEAD).map(|_| is_whole)
    };
    let is_whole = look().map_err(|cause| {
        let line_feeds = memchr::memchr_iter(b'\n', window.view()).count();
        cause.at(name, Some(Position::Line(line_feeds as u64 + 1)))
    })?;
    let dimacs = is_whole.then(|| read_ordinary(window.view(), threads)).flatten();
    if dimacs.is_some() {
        window.finish();
    }
    Ok(dimacs)
}

fn read_ordinary(text: &[u8], threads: usize) -> Option<Dimacs> {
    // In another encoding, a comment may end where the grammar sees no line end.
    if !input::is_normal(text) {
        return None;
    }
    let Cnf { variables, all_literals, lengths } = passages::read(text, threads)?;
    let literals = all_literals.into_iter().map(Lit::new).collect::<Option<_>>()?;
    let mut formula = Formula::from_parts(literals, lengths);
    formula.declare_variables(variables);
    Some(Dimacs { formula, warnings: Vec::new(), is_proved: true })
}
