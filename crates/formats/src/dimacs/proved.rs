//! The way of a formula through the kernel's proved reader.

use std::sync::mpsc;

use qedsat_kernel::Cnf;

use super::{Dimacs, DimacsOptions, read_dimacs};
use crate::{Formula, Input, Lit, ReadError, input};

/// Reads as [`read_dimacs`] does, but takes the clauses of an ordinary file from the kernel's reader,
/// which is proved against a grammar. [`Dimacs::is_proved`] says whether the file was one.
///
/// That reader needs the whole text at once, so a stream's is kept in memory until it has been read.
pub fn read_dimacs_proved(input: &mut Input, options: DimacsOptions) -> Result<Dimacs, ReadError> {
    let (_, window) = input.start()?;
    if let Some(text) = window.whole() {
        return match read_ordinary(text) {
            Some(dimacs) => input.drain().map(|()| dimacs),
            None => read_dimacs(input, options),
        };
    }
    // A stream may be endless, so the reader that refuses at the first fault goes first.
    let (sender, pieces) = mpsc::channel();
    window.observe(Box::new(move |piece| drop(sender.send(piece.to_vec()))));
    let unproved = read_dimacs(input, options)?;
    let mut text = Vec::new();
    pieces.try_iter().for_each(|piece| text.extend_from_slice(&piece));
    Ok(read_ordinary(&text).unwrap_or(unproved))
}

fn read_ordinary(text: &[u8]) -> Option<Dimacs> {
    // In another encoding, a comment may end where the grammar sees no line end.
    if !input::is_normal(text) {
        return None;
    }
    let Cnf { variables, all_literals, lengths } = qedsat_kernel::read_dimacs(text).ok()?;
    let literals = all_literals.into_iter().map(Lit::new).collect::<Option<_>>()?;
    let mut formula = Formula::from_parts(literals, lengths);
    formula.declare_variables(variables);
    Some(Dimacs { formula, warnings: Vec::new(), is_proved: true })
}
