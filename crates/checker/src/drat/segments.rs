//! A proof of any length as a row of [`Proof`]s, of which one at a time is in memory.
//!
//! Each segment starts with the clauses that are live at the end of the one before, in their order,
//! as if they were its formula. So clauses are numbered within a segment, and no table follows the
//! length of the whole proof.

use std::sync::Arc;

use crate::crew::Crew;
use crate::drat::proof::{Proof, WrittenProof};
use crate::drat::scratch::Scratch;
use crate::error::CheckError;

pub(crate) struct Segments {
    /// A proof of one segment, which needs no file.
    whole: Option<Arc<Proof>>,
    written: Vec<WrittenProof>,
    scratch: Scratch,
    lemmas: u64,
}

impl Segments {
    pub(crate) fn new(crew: Crew<'_>) -> Segments {
        Segments { whole: None, written: Vec::new(), scratch: Scratch::new(crew, 0), lemmas: 0 }
    }

    /// Appends a segment that is not the last.
    pub(crate) fn push(&mut self, segment: &Proof, crew: Crew<'_>) -> Result<(), CheckError> {
        self.lemmas += segment.lemmas().len() as u64;
        self.written.push(segment.write(&self.scratch, crew).map_err(CheckError::Spill)?);
        Ok(())
    }

    pub(crate) fn push_last(&mut self, segment: Proof, crew: Crew<'_>) -> Result<(), CheckError> {
        if !self.written.is_empty() {
            return self.push(&segment, crew);
        }
        self.lemmas = segment.lemmas().len() as u64;
        self.whole = Some(Arc::new(segment));
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.written.len() + usize::from(self.whole.is_some())
    }

    /// The number of lemmas in all of them.
    pub(crate) fn lemmas(&self) -> u64 {
        self.lemmas
    }

    pub(crate) fn written_bytes(&self) -> u64 {
        self.scratch.bytes()
    }

    /// The proof, if it is one segment.
    pub(crate) fn whole(&self) -> Option<&Proof> {
        self.whole.as_deref()
    }

    pub(crate) fn get(&self, index: usize, crew: Crew<'_>) -> Result<Arc<Proof>, CheckError> {
        match &self.whole {
            Some(whole) => Ok(Arc::clone(whole)),
            None => self.written[index]
                .read(&self.scratch, crew)
                .map(Arc::new)
                .map_err(CheckError::Spill),
        }
    }
}
