//! DIMACS CNF.

mod foreign;
mod incremental;
mod ordinary;
mod passages;
mod proved;
mod read;

use std::io::{self, Write};
use std::path::Path;

pub use self::incremental::{Incremental, Problem, Query, read_incremental, read_problem};
pub use self::proved::{read_dimacs_proved, read_dimacs_strict};
pub use self::read::read_dimacs;
use crate::emit::Buffer;
use crate::scan::Text;
use crate::{Cause, Formula, Input, Lit, input};

/// How strictly to read a formula.
#[derive(Clone, Copy, Debug, Default)]
pub struct DimacsOptions {
    /// Refuse a formula that has no header. A checker wants this, since a text proof looks like one.
    pub require_header: bool,
    /// Read the whole clauses of an input that looks truncated, keep an empty clause that the header
    /// does not count, and need no header.
    pub relaxed: bool,
}

/// A formula, and what was odd about its file.
#[derive(Debug)]
pub struct Dimacs {
    /// The clauses.
    pub formula: Formula,
    /// What the user should be told.
    pub warnings: Vec<Warning>,
    /// Whether the clauses come from the kernel's proved reader.
    pub is_proved: bool,
}

/// A fault in a formula that did not stop it from being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// There is no header.
    #[error("there is no `p cnf` header")]
    NoHeader,
    /// A clause holds a variable above the header's count.
    #[error("the header declares {declared} variables, but variable {found} is used")]
    MoreVariables {
        /// The header's count.
        declared: u32,
        /// The largest variable.
        found: u32,
    },
    /// The header's count of clauses is too low or, in a relaxed read, too high.
    #[error("the header declares {declared} clauses, but there are {found}; all of them are used")]
    ClauseCount {
        /// The header's count.
        declared: u64,
        /// The number of clauses read.
        found: u64,
    },
    /// The last clause ends with its line, and completes the header's count.
    #[error("line {line}: the last clause has no closing 0")]
    Unclosed {
        /// The line of its last literal.
        line: u64,
    },
    /// A relaxed read dropped a clause that was cut off.
    #[error("line {line}: the last clause is cut off, and is left out")]
    DroppedFragment {
        /// The line where it breaks off.
        line: u64,
    },
    /// A lone 0 follows the declared clauses and ends the file.
    #[error(
        "line {line}: the lone 0 after the declared clauses is read as the end, not as a clause"
    )]
    StrayZero {
        /// The line of that 0.
        line: u64,
    },
}

/// Writes a header and one clause a line, and flushes `out`.
pub fn write_dimacs(
    mut out: impl Write,
    variables: u32,
    clauses: impl ExactSizeIterator<Item = impl AsRef<[Lit]>>,
) -> io::Result<()> {
    let mut buffer = Buffer::default();
    buffer.raw(format!("p cnf {variables} {}\n", clauses.len()).as_bytes());
    for clause in clauses {
        buffer.decimal(clause.as_ref());
        buffer.raw(b"0\n");
        buffer.write_if_full(&mut out)?;
    }
    buffer.write(&mut out)?;
    out.flush()
}

/// Whether `path` is a regular file, compressed or not, whose first words but comments are `p cnf`,
/// `p inccnf` or `p icnf`.
///
/// Pipes and devices are never opened.
pub fn has_dimacs_header(path: &Path) -> bool {
    fn starts_with_header(window: &mut input::Window) -> Result<bool, Cause> {
        let mut text = Text::new(window);
        text.next_word()?;
        let has_p = text.accept(b"p")? && text.skip_blanks()?.is_some();
        Ok(has_p && (text.accept(b"cnf")? || text.accept(b"inccnf")? || text.accept(b"icnf")?))
    }

    path != "-"
        && path.is_file()
        && Input::open(path).is_ok_and(|mut input| {
            input.start_text().is_ok_and(|(_, window)| starts_with_header(window).unwrap_or(false))
        })
}
