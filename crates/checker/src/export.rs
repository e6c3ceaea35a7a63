//! Writes the steps that the kernel accepts: the trimmed proof, with hints for those who want them.
//!
//! Inputs keep their ids, and lemmas are numbered on from there without gaps.

use std::io;

use qedsat_formats::{ClauseId, Formula, Hint, Lit, ProofSink};

use crate::CheckError;
use crate::backward::Elaboration;
use crate::names::Names;
use crate::proof::{ClauseIndex, Proof};
use crate::replay::Spelled;

pub(crate) struct Export<'a, 'sink> {
    sinks: &'a mut [&'sink mut dyn ProofSink],
    proof: &'a Proof,
    names: &'a Names,
    /// By clause, its id in the output.
    ids: Vec<u32>,
    last_id: u32,
    /// By variable, whether a pivot or a witness changes it.
    is_moved: Vec<bool>,
    literals: Vec<Lit>,
    hints: Vec<Hint>,
}

impl<'a, 'sink> Export<'a, 'sink> {
    /// Without sinks it does nothing.
    pub(crate) fn new(
        sinks: &'a mut [&'sink mut dyn ProofSink],
        proof: &'a Proof,
        names: &'a Names,
    ) -> Self {
        Export {
            sinks,
            proof,
            names,
            ids: Vec::new(),
            last_id: proof.first_lemma.0 - 1,
            is_moved: Vec::new(),
            literals: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// Deletes the inputs that are not needed, and restates those with repeated literals, which
    /// some checkers cannot take as hints.
    pub(crate) fn start(&mut self, formula: &Formula, by: &Elaboration) -> Result<(), CheckError> {
        if self.sinks.is_empty() {
            return Ok(());
        }
        self.ids = (0..self.proof.end().0).collect();
        self.is_moved = vec![false; self.proof.codes / 2];
        for code in by.coverages.values().flat_map(|coverage| &coverage.touched) {
            self.is_moved[code.variable()] = true;
        }
        for (input, given) in self.proof.clauses().zip(formula.clauses()) {
            if !by.marks.is_marked(input) {
                self.delete(input)?;
            } else if given.len() > self.proof.clause(input).len() {
                let (id, literals) = (self.number(input), self.spell(input));
                self.write(|sink| match sink.wants_hints() {
                    true => sink
                        .add(id, &literals, &[Hint::antecedent(input.id())])
                        .and_then(|()| sink.delete(input.id(), given)),
                    false => Ok(()),
                })?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn add(
        &mut self,
        lemma: ClauseIndex,
        Spelled { literals, true_literals, pairs }: &Spelled,
        hints: &[i32],
    ) -> Result<(), CheckError> {
        if self.sinks.is_empty() {
            return Ok(());
        }
        let id = self.number(lemma);
        let mut renamed = std::mem::take(&mut self.hints);
        renamed.clear();
        renamed.extend(hints.iter().map(|&hint| {
            Hint(i64::from(self.ids[hint.unsigned_abs() as usize]) * i64::from(hint.signum()))
        }));
        self.write(|sink| match true_literals.as_slice() {
            [] => sink.add(id, literals, &renamed),
            _ => sink.add_witnessed(id, literals, true_literals, pairs, &renamed),
        })?;
        self.hints = renamed;
        Ok(())
    }

    #[inline]
    pub(crate) fn delete(&mut self, clause: ClauseIndex) -> Result<(), CheckError> {
        if self.sinks.is_empty() {
            return Ok(());
        }
        let id = ClauseId(self.ids[clause.get()].into());
        // Checkers without hints disagree on deleted units, so spare them those that do no harm.
        let is_portable = match self.proof.clause(clause) {
            [] => false,
            [unit] => self.is_moved[unit.variable()],
            _ => true,
        };
        let literals = self.spell(clause);
        self.write(|sink| match is_portable || sink.wants_hints() {
            true => sink.delete(id, &literals),
            false => Ok(()),
        })?;
        self.literals = literals;
        Ok(())
    }

    /// Ends every output.
    pub(crate) fn finish(&mut self) -> Result<(), CheckError> {
        self.write(|sink| sink.finish())
    }

    /// Gives `clause` the next id. There are under 2^31 clauses, and each gets one at most.
    fn number(&mut self, clause: ClauseIndex) -> ClauseId {
        self.last_id += 1;
        self.ids[clause.get()] = self.last_id;
        ClauseId(self.last_id.into())
    }

    /// The literals of `clause`, in the buffer that was `self.literals`.
    fn spell(&mut self, clause: ClauseIndex) -> Vec<Lit> {
        let mut literals = std::mem::take(&mut self.literals);
        literals.clear();
        literals.extend(self.names.literals(self.proof.clause(clause)));
        literals
    }

    fn write(
        &mut self,
        mut step: impl FnMut(&mut dyn ProofSink) -> io::Result<()>,
    ) -> Result<(), CheckError> {
        self.sinks.iter_mut().try_for_each(|sink| step(*sink)).map_err(CheckError::Write)
    }
}
