//! Hands the steps that the kernel is given to the trimmer, in the caller's literals.

use qedsat_formats::{Formula, Lit, ProofSink};

use super::marks::Marks;
use super::names::Names;
use super::proof::{ClauseIndex, Proof};
use crate::error::CheckError;
use crate::monitor::Monitor;
use crate::trim::Trimmer;
use crate::trusted::Lemma;

pub(crate) struct Export<'a, 'sink> {
    trimmer: Trimmer<'a, 'sink>,
    names: &'a Names,
    /// By variable, whether a pivot or a witness changes it.
    is_moved: Vec<bool>,
    literals: Vec<Lit>,
}

impl<'a, 'sink> Export<'a, 'sink> {
    pub(crate) fn new(
        sinks: &'a mut [&'sink mut dyn ProofSink],
        formula: &Formula,
        names: &'a Names,
        is_moved: Vec<bool>,
    ) -> Self {
        let inputs = formula.len() as u32;
        Export {
            trimmer: Trimmer::new(sinks, inputs, inputs),
            names,
            is_moved,
            literals: Vec::new(),
        }
    }

    /// Deletes the inputs that are not needed, and restates those with repeated literals, which
    /// some checkers cannot take as hints. `proof` is the first segment.
    pub(super) fn start(
        &mut self,
        formula: &Formula,
        proof: &Proof,
        marks: &Marks,
        monitor: Monitor<'_>,
    ) -> Result<(), CheckError> {
        for (input, given) in proof.inputs().zip(formula.clauses()) {
            monitor.poll()?;
            if !marks.is_marked(input) {
                self.delete(proof, input)?;
            } else if given.len() > proof.clause(input).len() {
                let distinct = Vec::from_iter(self.names.literals(proof.clause(input)));
                self.trimmer.restate(input.0, given, &distinct).map_err(CheckError::Write)?;
            }
        }
        Ok(())
    }

    /// By clause of the segment at hand, its id in the outputs.
    pub(super) fn ids(&mut self) -> &mut Vec<u64> {
        self.trimmer.ids()
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        index: ClauseIndex,
        lemma: Lemma<'_>,
        hints: &[i32],
    ) -> Result<(), CheckError> {
        self.trimmer.add(index.0, lemma, hints).map_err(CheckError::Write)
    }

    #[inline]
    pub(super) fn delete(&mut self, proof: &Proof, clause: ClauseIndex) -> Result<(), CheckError> {
        // Checkers without hints disagree on deleted units, so spare them those that do no harm.
        let is_portable = match proof.clause(clause) {
            [] => false,
            [unit] => self.is_moved[unit.variable()],
            _ => true,
        };
        self.literals.clear();
        self.literals.extend(self.names.literals(proof.clause(clause)));
        self.trimmer.delete(clause.0, &self.literals, is_portable).map_err(CheckError::Write)
    }

    /// Ends every output.
    pub(crate) fn finish(self) -> Result<(), CheckError> {
        self.trimmer.finish().map_err(CheckError::Write)
    }
}
