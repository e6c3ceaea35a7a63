//! The rules by which clauses come and go.
//!
//! Invariant: every model of the inputs can be made a model of the live clauses without changing a
//! variable up to `last_protected`; and once `refuted` is set, the inputs have no model.

use crate::assignment::Assignment;
use crate::candidates::Candidates;
use crate::names::{Names, TRUE};
use crate::occurrences::Occurrences;
use crate::refusal::Refusal;
use crate::store::Store;
use crate::witness::Witness;

/// A checker of hinted proof steps.
///
/// A clause goes in a *slot* from 1 to `i32::MAX`, at most one past the largest used so far, and
/// replaces what is there. A positive hint names a slot whose clause is unit or false at that point.
/// A negative hint opens the group of hints for the candidate in that slot.
#[derive(Clone, Debug)]
pub struct Kernel {
    names: Names,
    store: Store,
    occurrences: Occurrences,
    /// Inputs may hold the variables up to this one, and witnesses may change the others.
    last_protected: u32,
    /// Whether the first lemma ends the inputs, and with them all protection.
    one_shot: bool,
    refuted: bool,
    witnessed: usize,
    /// The codes of the clause being added.
    clause: Vec<u32>,
    assignment: Assignment,
    witness: Witness,
    candidates: Candidates,
}

impl Kernel {
    /// A kernel for one formula: the first lemma ends the inputs, and every rule is allowed.
    pub fn one_shot() -> Kernel {
        let mut kernel = Kernel::implied(u32::MAX);
        kernel.one_shot = true;
        kernel
    }

    /// A kernel for incremental use: inputs over the variables up to `last_variable` may come at
    /// any time, and every accepted lemma over those variables follows from the inputs. The larger
    /// variables are extension variables, the only ones that a pivot or witness may change.
    ///
    /// Assumptions need no call of their own: that some have failed is the lemma of their negations.
    pub fn implied(last_variable: u32) -> Kernel {
        Kernel {
            names: Names::new(),
            store: Store::new(),
            occurrences: Occurrences::new(),
            last_protected: last_variable,
            one_shot: false,
            refuted: false,
            witnessed: 0,
            clause: Vec::new(),
            assignment: Assignment::new(),
            witness: Witness::new(),
            candidates: Candidates::new(),
        }
    }

    /// Whether the empty clause has been given or derived, so that the inputs have no model.
    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// The number of lemmas that have needed their pivot or witness.
    pub fn witnessed(&self) -> usize {
        self.witnessed
    }

    /// Announces inputs of `literals` literals in all. It changes nothing but speed.
    pub fn expect_literals(&mut self, literals: usize) {
        self.names.allow(literals);
    }

    /// Adds a clause of the formula.
    ///
    /// # Errors
    /// If it holds a variable that inputs may not hold, or is malformed.
    pub fn add_input(&mut self, slot: u32, literals: &[i32]) -> Result<(), Refusal> {
        for &literal in literals {
            if literal.unsigned_abs() > self.last_protected {
                return Err(Refusal::ClosedVariable { literal });
            }
        }
        self.encode(literals)?;
        self.keep(slot)
    }

    /// Adds a lemma that is RUP, or RAT on its first literal.
    ///
    /// # Errors
    /// If the hints do not show that.
    pub fn add_lemma(&mut self, slot: u32, literals: &[i32], hints: &[i32]) -> Result<(), Refusal> {
        let pivots: usize = if literals.is_empty() { 0 } else { 1 };
        self.add_witnessed(slot, literals, &literals[0..pivots], &literals[0..0], hints)
    }

    /// Adds a lemma that is RUP, or redundant by the substitution that makes `true_literals` true
    /// and maps the first literal of each of the `pairs` to the second. Later entries prevail.
    ///
    /// The candidates are the clauses that the substitution changes, and the lemma itself, whose
    /// group `slot` names. A group starts from the assignment that the leading hints reach, makes
    /// the candidate's image false, and must conflict. Groups may come in any order, those of other
    /// clauses are ignored, and one that needs no hints may be left out.
    ///
    /// # Errors
    /// If the hints do not show that.
    pub fn add_witnessed(
        &mut self,
        slot: u32,
        literals: &[i32],
        true_literals: &[i32],
        pairs: &[i32],
        hints: &[i32],
    ) -> Result<(), Refusal> {
        if self.refuted {
            return Ok(());
        }
        if self.one_shot {
            self.last_protected = 0;
        }
        self.encode(literals)?;
        if !self.negation_conflicts(hints)? {
            if true_literals.is_empty() && pairs.is_empty() {
                return Err(Refusal::NoConflict);
            }
            self.read_witness(true_literals, pairs)?;
            self.find_candidates(hints);
            self.check_candidates(slot, hints)?;
            self.witnessed = self.witnessed.saturating_add(1);
        }
        self.keep(slot)
    }

    /// Deletes the clause in `slot`, if there is one.
    #[inline]
    pub fn delete(&mut self, slot: u32) {
        self.store.remove(slot as usize);
    }

    /// The clause in `slot`; empty if there is none.
    pub fn clause(&self, slot: u32) -> Vec<i32> {
        let mut literals: Vec<i32> = Vec::new();
        for &code in self.store.clause(slot as usize) {
            literals.push(self.names.literal(code));
        }
        literals
    }

    /// The literals that were true when the check of the last lemma ended, in the order assigned.
    pub fn assignment(&self) -> Vec<i32> {
        let mut literals: Vec<i32> = Vec::new();
        for &code in self.assignment.trail() {
            literals.push(self.names.literal(code ^ 1));
        }
        literals
    }

    /// Makes `literals` the clause being added.
    #[inline]
    fn encode(&mut self, literals: &[i32]) -> Result<(), Refusal> {
        self.clause.clear();
        for &literal in literals {
            let code = self.names.code(literal)?;
            self.clause.push(code);
        }
        Ok(())
    }

    /// Stores the clause being added.
    #[inline]
    fn keep(&mut self, slot: u32) -> Result<(), Refusal> {
        if self.store.is_wasteful(self.names.count()) {
            self.store.compact();
            self.occurrences = Occurrences::new();
        }
        self.store.insert(slot as usize, &self.clause)?;
        self.occurrences.record(&self.store, slot as usize);
        if self.clause.is_empty() {
            self.refuted = true;
        }
        Ok(())
    }

    /// Makes the lemma false and propagates the leading hints. Returns whether that conflicts.
    fn negation_conflicts(&mut self, hints: &[i32]) -> Result<bool, Refusal> {
        self.assignment.reset(self.names.count());
        for &code in &self.clause {
            if self.assignment.assume_false(code) {
                return Ok(true);
            }
        }
        self.assignment.propagate(&self.store, hints, 0)
    }

    fn read_witness(&mut self, true_literals: &[i32], pairs: &[i32]) -> Result<(), Refusal> {
        self.witness.reset(self.names.count());
        for &literal in true_literals {
            self.substitute(literal, TRUE)?;
        }
        for pair in 0..pairs.len() / 2 {
            let image = self.names.code(pairs[2 * pair + 1])?;
            self.substitute(pairs[2 * pair], image)?;
        }
        self.assignment.grow(self.names.count());
        Ok(())
    }

    fn substitute(&mut self, literal: i32, image: u32) -> Result<(), Refusal> {
        let code = self.names.code(literal)?;
        if literal.unsigned_abs() <= self.last_protected {
            return Err(Refusal::ProtectedVariable { literal });
        }
        self.witness.grow(self.names.count());
        self.witness.map(code, image);
        Ok(())
    }

    /// Finds the clauses with a literal that the witness neither keeps nor makes true.
    fn find_candidates(&mut self, hints: &[i32]) {
        self.candidates.reset(hints, self.store.slots());
        for &code in self.witness.moved() {
            let image = self.witness.image(code);
            if image != TRUE && image != code {
                let slots = self.occurrences.slots_with(&self.store, code as usize);
                self.candidates.add(&slots);
            }
        }
    }

    /// Checks that the image of each candidate, and of the lemma, holds wherever the lemma is false.
    fn check_candidates(&mut self, lemma_slot: u32, hints: &[i32]) -> Result<(), Refusal> {
        for &slot in self.candidates.slots() {
            let clause = self.store.clause(slot as usize);
            let first = self.candidates.first_hint(slot, hints);
            if !self.assignment.implies_image(&self.store, &self.witness, clause, hints, first)? {
                return Err(Refusal::Candidate { slot });
            }
        }
        let first = self.candidates.first_hint(lemma_slot, hints);
        if !self.assignment.implies_image(&self.store, &self.witness, &self.clause, hints, first)? {
            return Err(Refusal::Candidate { slot: lemma_slot });
        }
        Ok(())
    }
}
