//! Where a solver's proof goes: to a file, or to memory as the text that PySAT's callers expect.

use std::fmt::Write;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use qedsat::formats::{ClauseId, Hint, ProofSink, SinkAdapter, lidrup};
use qedsat::{Calls, Config, Events, Lit, RuleSet, Solver, lidrup_file};

use crate::os_error;

/// Has the proof go to a file. Returns its sink, if it is of many calls.
pub fn to_file(
    config: &mut Config,
    path: &Path,
    interactions: Option<&Path>,
) -> PyResult<Option<Events>> {
    if interactions.is_some() || lidrup::is_named_by(path) {
        if !matches!(config.calls, Calls::Many) {
            return Err(PyValueError::new_err("a LIDRUP proof needs one thread"));
        }
        return lidrup_file(path, interactions)
            .map(Some)
            .map_err(|why| os_error(&why, why.to_string()));
    }
    config.calls = Calls::proving_to(path)
        .map_err(|why| os_error(&why, format!("cannot write {}: {why}", path.display())))?;
    Ok(None)
}

/// The steps of a DRAT proof in memory, each as a letter, its literals and 0.
#[derive(Clone, Default)]
pub struct Transcript(Arc<Mutex<Vec<i32>>>);

const LEMMA: i32 = 0;
const DELETION: i32 = 1;

impl Transcript {
    /// Has the proof go here. Returns its sink, if it is of many calls.
    pub fn attach(&self, config: &mut Config) -> Option<Events> {
        let sink = Box::new(self.clone());
        if matches!(config.calls, Calls::Many) {
            return Some(Box::new(SinkAdapter::new(sink)));
        }
        config.calls = Calls::Single { rules: RuleSet::FreshVariables, proof: Some(sink) };
        None
    }

    /// The solver's own variables get the numbers after the caller's `variables`, which checkers can take.
    pub fn lines(&self, variables: u32) -> Vec<String> {
        let renamed = |&literal: &i32| match literal.abs() - Solver::MAX_VARIABLE {
            ..=0 => literal,
            own => literal.signum() * (variables as i32 + own),
        };
        let (steps, mut lines) = (self.steps(), Vec::new());
        let mut numbers = steps.iter();
        while let Some(&letter) = numbers.next() {
            let mut line = String::from(if letter == DELETION { "d " } else { "" });
            let literals = numbers.by_ref().take_while(|&&number| number != 0);
            literals.map(renamed).for_each(|literal| _ = write!(line, "{literal} "));
            lines.push(line + "0");
        }
        lines
    }

    fn push(&self, letter: i32, literals: &[Lit]) -> io::Result<()> {
        self.steps().extend([&[letter], Lit::as_dimacs(literals), &[0]].into_iter().flatten());
        Ok(())
    }

    fn steps(&self) -> MutexGuard<'_, Vec<i32>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ProofSink for Transcript {
    fn wants_hints(&self) -> bool {
        false
    }

    fn wants_deleted_literals(&self) -> bool {
        true
    }

    fn add(&mut self, _: ClauseId, literals: &[Lit], _: &[Hint]) -> io::Result<()> {
        self.push(LEMMA, literals)
    }

    fn delete(&mut self, _: ClauseId, literals: &[Lit]) -> io::Result<()> {
        self.push(DELETION, literals)
    }

    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}
