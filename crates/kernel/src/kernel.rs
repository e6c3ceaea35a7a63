//! The rules by which clauses come and go.
//!
//! Invariant: every model of the inputs can be made a model of the live clauses without changing a
//! variable up to `last_protected`; and once `refuted` is set, the inputs have no model.

use crate::assignment::Assignment;
use crate::candidates::Candidates;
use crate::excerpts::Excerpts;
use crate::names::{FALSE, Names, TRUE};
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
    /// The number of lemmas that have needed their witness.
    witnessed: usize,
    /// The codes of the clause being added.
    clause: Vec<u32>,
    assignment: Assignment,
    witness: Witness,
    candidates: Candidates,
    excerpts: Excerpts,
}

impl Kernel {
    /// A kernel for one formula: the first lemma ends the inputs, and every rule is allowed.
    //@ ensures kernel_ok result /\ forall m. allows result m
    //@ ensures result.one_shot /\ result.last_protected = u32_max
    pub fn one_shot() -> Kernel {
        Kernel::new(u32::MAX, true)
    }

    /// A kernel for incremental use: inputs over the variables up to `last_variable` may come at
    /// any time, and every accepted lemma over those variables follows from the inputs. The larger
    /// variables are extension variables, the only ones that a pivot or witness may change.
    ///
    /// Assumptions need no call of their own: that some have failed is the lemma of their negations.
    //@ ensures kernel_ok result /\ forall m. allows result m
    //@ ensures protects result last_variable
    pub fn implied(last_variable: u32) -> Kernel {
        Kernel::new(last_variable, false)
    }

    //@ ensures kernel_ok result /\ forall m. allows result m
    //@ ensures result.one_shot = one_shot /\ result.last_protected = last_protected
    fn new(last_protected: u32, one_shot: bool) -> Kernel {
        Kernel {
            names: Names::new(),
            store: Store::new(),
            occurrences: Occurrences::new(),
            last_protected,
            one_shot,
            refuted: false,
            witnessed: 0,
            clause: Vec::new(),
            assignment: Assignment::new(),
            witness: Witness::new(),
            candidates: Candidates::new(),
            excerpts: Excerpts::new(),
        }
    }

    /// A kernel with the same clauses in the same slots, and no state of any step.
    //@ requires kernel_ok self
    //@ ensures follows result self
    //@ ensures result.names = self.names /\ result.refuted = self.refuted /\ is_part result.store self.store
    pub(crate) fn copy(&self) -> Kernel {
        Kernel {
            names: self.names.copy(),
            store: self.store.copy(),
            occurrences: Occurrences::new(),
            last_protected: self.last_protected,
            one_shot: self.one_shot,
            refuted: self.refuted,
            witnessed: 0,
            clause: Vec::new(),
            assignment: Assignment::new(),
            witness: Witness::new(),
            candidates: Candidates::new(),
            excerpts: Excerpts::new(),
        }
    }

    /// A copy in implied mode, in which all variables that have been named are protected.
    //@ requires kernel_ok self
    //@ ensures kernel_ok result /\ forall m. allows self m -> is_possible result
    pub(crate) fn protected_copy(&self) -> Result<Kernel, Refusal> {
        // Only then is it known that no variable has two codes, to which a model might give two values.
        if !self.names.are_ordered() {
            return Err(Refusal::TooLarge);
        }
        let mut copy = self.copy();
        copy.one_shot = false;
        copy.last_protected = (self.names.count() / 2 - 1) as u32;
        //@ assert forall v m [explains v m self]. explains v m self
        //@   -> explains v (by_variable v) copy /\ (not self.refuted -> allows copy (by_variable v))
        Ok(copy)
    }

    /// The clause in `slot`, if there is one, and it has only protected variables.
    //@ requires kernel_ok self
    //@ ensures forall m. allows self m -> satisfies m result
    pub(crate) fn consequence(&self, slot: u32) -> Result<Vec<i32>, Refusal> {
        let codes = self.store.clause(slot as usize);
        if codes.is_empty() {
            return Err(Refusal::AbsentHint { position: 0 });
        }
        let mut literals: Vec<i32> = Vec::new();
        //@ invariant forall v m i [explains v m self, nth codes i]. 0 <= i < code_index
        //@   -> explains v m self -> v codes[i] -> satisfies m literals
        for &code in codes {
            if code != FALSE {
                let literal = self.names.literal(code);
                if code == TRUE || literal.unsigned_abs() > self.last_protected {
                    return Err(Refusal::ClosedVariable { literal });
                }
                //@ let before = literals
                literals.push(literal);
                //@ assert forall m. satisfies m before -> satisfies m literals
                //@ assert forall m [satisfies m literals]. is_true m literals[len before] -> satisfies m literals
            }
        }
        //@ assert forall v m [explains v m self]. explains v m self -> holds v codes
        Ok(literals)
    }

    /// The slot after the largest used so far.
    //@ requires kernel_ok self
    pub(crate) fn next_slot(&self) -> u32 {
        self.store.slots() as u32
    }

    //@ ensures result = self.store
    pub(crate) fn live_clauses(&self) -> &Store {
        &self.store
    }

    /// The number of codes given out.
    //@ ensures result = len self.names.literals
    pub(crate) fn codes(&self) -> usize {
        self.names.count()
    }

    /// Puts a clause in `slot`, whether it follows or not.
    //@ requires kernel_ok self
    //@ always kernel_ok self /\ is_prefix (old self.names.literals) self.names.literals
    //@ refuses self.store = old self.store
    //@ ensures same_but self.store (old self.store) slot
    #[inline]
    pub(crate) fn put_unchecked(&mut self, slot: u32, literals: &[i32]) -> Result<(), Refusal> {
        self.encode(literals)?;
        self.put(slot)
    }

    /// Frees the room of the deleted clauses, if that pays.
    //@ requires kernel_ok self
    //@ ensures follows self (old self) /\ is_part self.store (old self.store) /\ retains self.store (old self.store) 0
    #[inline]
    pub(crate) fn collect_garbage(&mut self) {
        if self.store.is_wasteful() {
            self.store.compact();
        }
    }

    /// Whether the empty clause has been given or derived, so that the inputs have no model.
    //@ ensures result = self.refuted
    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// The number of lemmas that have needed their pivot or witness.
    pub fn witnessed(&self) -> usize {
        self.witnessed
    }

    /// The work on the candidates of those lemmas, in literals read or looked up.
    pub fn candidate_literals(&self) -> usize {
        self.excerpts.work()
    }

    /// Sets memory aside for the variables up to `last`, which makes them faster to look up. It is of
    /// use before the first clause, and changes no answer.
    //@ requires kernel_ok self
    //@ ensures follows self (old self) /\ remembers self (old self) 0
    pub fn expect_variables(&mut self, last: usize) {
        self.names.order(last);
    }

    /// Adds a clause of the formula.
    ///
    /// # Errors
    /// If it holds a variable that inputs may not hold, or is malformed.
    //@ requires kernel_ok self
    //@ refuses follows self (old self) /\ remembers self (old self) 0
    //@ refuses not variables_up_to self.last_protected literals \/ is_beyond self slot literals
    //@ ensures kernel_ok self /\ learns self (old self) slot literals
    //@ ensures forall m. allows (old self) m -> satisfies m literals -> allows self m
    pub fn add_input(&mut self, slot: u32, literals: &[i32]) -> Result<(), Refusal> {
        //@ invariant forall i. 0 <= i < literal_index
        //@   -> Machine.magnitude literals[i] <= self.last_protected
        for &literal in literals {
            if literal.unsigned_abs() > self.last_protected {
                return Err(Refusal::ClosedVariable { literal });
            }
        }
        self.encode(literals)?;
        //@ assert forall m. allows self m -> satisfies m literals -> allows_clause self m
        self.keep(slot)
    }

    /// Adds a lemma that is RUP, or RAT on its first literal.
    ///
    /// # Errors
    /// If the hints do not show that.
    //@ requires kernel_ok self
    //@ always follows self (old self)
    //@ ensures entails (old self) self.last_protected literals /\ learns self (old self) slot literals
    //@ refuses remembers self (old self) 0 /\ not self.refuted
    //@ refuses is_right (old self.names.literals) (old self.store) literals hints -> is_beyond self slot literals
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
    //@ requires kernel_ok self
    //@ always follows self (old self)
    //@ ensures entails (old self) self.last_protected literals /\ learns self (old self) slot literals
    //@ refuses remembers self (old self) 0 /\ not self.refuted
    //@ refuses is_right (old self.names.literals) (old self.store) literals hints -> is_beyond self slot literals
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
        self.seal();
        //@ assert follows self (old self)
        //@ let known = self.names.literals
        self.encode(literals)?;
        //@ apply right_is_due known self literals hints
        //@ assert follows self (old self)
        if !self.negation_conflicts(hints)? {
            self.check_witness(slot, true_literals, pairs, hints)?;
        }
        //@ assert forall m. allows (old self) m -> allows_clause self m
        //@ assert entails (old self) self.last_protected literals
        self.keep(slot)
    }

    /// Deletes the clause in `slot`, if there is one.
    //@ requires kernel_ok self
    //@ ensures follows self (old self) /\ remembers self (old self) slot
    //@ ensures same_but self.store (old self.store) slot /\ forall code. not has self.store slot code
    #[inline]
    pub fn delete(&mut self, slot: u32) {
        self.store.remove(slot as usize);
    }

    /// The clause in `slot`; empty if there is none.
    //@ requires kernel_ok self
    pub fn clause(&self, slot: u32) -> Vec<i32> {
        let mut literals: Vec<i32> = Vec::new();
        for &code in self.store.clause(slot as usize) {
            if code != FALSE {
                literals.push(self.names.literal(code));
            }
        }
        literals
    }

    /// The memory that a hint to `slot` may read, for a caller who can prefetch it. What the words
    /// hold is not specified.
    //@ requires kernel_ok self
    #[inline]
    pub fn clause_memory(&self, slot: u32) -> &[u32] {
        self.store.tail(slot as usize)
    }

    /// Another name for [`Kernel::clause_memory`].
    //@ requires kernel_ok self
    pub fn whereabouts(&self, slot: u32) -> &[u32] {
        self.clause_memory(slot)
    }

    /// The literals that were true when the check of the last lemma ended, in the order assigned.
    //@ requires kernel_ok self
    pub fn assignment(&self) -> Vec<i32> {
        let mut literals: Vec<i32> = Vec::new();
        for &code in self.assignment.trail() {
            literals.push(self.names.literal(code ^ 1));
        }
        literals
    }

    /// Ends the inputs of a one-shot kernel.
    //@ requires kernel_ok self
    //@ ensures follows self (old self)
    #[inline]
    fn seal(&mut self) {
        if self.one_shot {
            self.last_protected = 0;
            //@ assert forall v m. explains v m (old self) -> explains v m self
        }
    }

    /// Makes `literals` the clause being added.
    //@ requires kernel_ok self
    //@ always follows self (old self) /\ is_prefix (old self.names.literals) self.names.literals
    //@ refuses not are_literals_up_to i32_max literals \/ len self.names.literals >= u32_max
    //@ ensures encodes self.names.literals self.clause literals (len literals)
    #[inline]
    fn encode(&mut self, literals: &[i32]) -> Result<(), Refusal> {
        self.clause.clear();
        //@ invariant names_ok self.names /\ is_prefix (old self.names.literals) self.names.literals
        //@ invariant encodes self.names.literals self.clause literals literal_index
        for &literal in literals {
            let code = self.names.code(literal)?;
            self.clause.push(code);
        }
        Ok(())
    }

    /// Stores the clause being added.
    //@ requires kernel_ok self /\ all_below self.clause (len self.names.literals)
    //@ refuses follows self (old self) /\ self.refuted = old self.refuted /\ has_no_room self.store slot (len self.clause)
    //@ refuses is_part self.store (old self.store) /\ retains self.store (old self.store) 0
    //@ ensures kernel_ok self /\ forall m. allows_clause (old self) m -> allows self m
    //@ ensures adds self.store (old self.store) slot self.clause /\ retains self.store (old self.store) slot
    //@ ensures slot < slots self.store /\ (old self.refuted -> self.refuted)
    //@ ensures self.refuted \/ has self.store slot self.clause[0]
    #[inline]
    fn keep(&mut self, slot: u32) -> Result<(), Refusal> {
        self.collect_garbage();
        self.put(slot)?;
        if self.clause.is_empty() {
            self.refuted = true;
        }
        //@ assert forall v m. explains v m (old self) -> holds v self.clause -> explains v m self
        Ok(())
    }

    /// Puts the clause being added in `slot`.
    //@ requires kernel_ok self /\ all_below self.clause (len self.names.literals)
    //@ always kernel_ok self
    //@ refuses self.store = old self.store /\ has_no_room self.store slot (len self.clause)
    //@ ensures adds self.store (old self.store) slot self.clause /\ retains self.store (old self.store) slot
    //@ ensures same_but self.store (old self.store) slot /\ slot < slots self.store
    //@ ensures len self.clause > 0 -> has self.store slot self.clause[0]
    #[inline]
    fn put(&mut self, slot: u32) -> Result<(), Refusal> {
        self.store.insert(slot as usize, &self.clause)?;
        self.occurrences.update(&self.store, slot as usize);
        self.excerpts.forget(slot as usize);
        Ok(())
    }

    /// Makes the lemma false and propagates the leading hints. Returns whether that conflicts.
    //@ requires kernel_ok self /\ all_below self.clause (len self.names.literals)
    //@ always kernel_ok self
    //@ ensures forall v. is_model v self.store
    //@   -> holds v self.clause \/ (agrees v self.assignment.trail /\ not result)
    //@ ensures is_due (old self) hints -> result
    //@ refuses not is_due (old self) hints
    #[inline]
    fn negation_conflicts(&mut self, hints: &[i32]) -> Result<bool, Refusal> {
        self.assignment.backtrack(0);
        self.assignment.grow(self.names.count());
        //@ invariant assignment_ok self.assignment /\ len self.assignment.open = len self.names.literals
        //@ invariant forall v. is_model v self.store
        //@   -> holds v self.clause \/ agrees v self.assignment.trail
        //@ invariant forall i [nth self.clause i]. 0 <= i < code_index -> self.assignment.open[self.clause[i]] = 0
        for &code in &self.clause {
            if self.assignment.assume_false(code) {
                return Ok(true);
            }
        }
        //@ assert is_due (old self) hints -> must_conflict self.assignment.open self.store hints 0
        self.assignment.propagate(&self.store, hints, 0)
    }

    /// Checks that the witness turns a model that makes the lemma false into one that makes it true.
    //@ requires kernel_ok self /\ all_below self.clause (len self.names.literals)
    //@ requires is_negated self
    //@ always follows self (old self) /\ is_prefix (old self.names.literals) self.names.literals
    //@ ensures forall m. allows (old self) m -> allows_clause self m
    #[inline(never)]
    fn check_witness(
        &mut self,
        slot: u32,
        true_literals: &[i32],
        pairs: &[i32],
        hints: &[i32],
    ) -> Result<(), Refusal> {
        if true_literals.is_empty() && pairs.is_empty() {
            return Err(Refusal::NoConflict);
        }
        let true_codes = self.names.codes(true_literals)?;
        //@ assert follows self (old self)
        let pair_codes = self.names.codes(pairs)?;
        //@ assert is_prefix (old self.names.literals) self.names.literals /\ follows self (old self)
        self.define_witness(&true_codes, &pair_codes)?;
        self.find_candidates(hints);
        self.check_candidates(slot, hints)?;
        //@ assert follows self (old self)
        //@ apply redundancy self
        self.witnessed = self.witnessed.saturating_add(1);
        Ok(())
    }

    //@ requires kernel_ok self /\ all_below true_codes (len self.names.literals)
    //@ requires all_below pairs (len self.names.literals)
    //@ always kernel_ok self
    //@ ensures witness_ready self
    fn define_witness(&mut self, true_codes: &[u32], pairs: &[u32]) -> Result<(), Refusal> {
        self.witness.reset(self.names.count());
        //@ invariant witness_ready self
        for &code in true_codes {
            self.substitute(code, TRUE)?;
        }
        //@ invariant witness_ready self
        for pair in 0..pairs.len() / 2 {
            self.substitute(pairs[2 * pair], pairs[2 * pair + 1])?;
        }
        Ok(())
    }

    //@ requires names_ok self.names /\ self.last_protected >= 0 /\ witness_ready self
    //@ requires code < len self.names.literals /\ image < len self.names.literals
    //@ always witness_ready self
    fn substitute(&mut self, code: u32, image: u32) -> Result<(), Refusal> {
        let literal = self.names.literal(code);
        if literal.unsigned_abs() <= self.last_protected {
            return Err(Refusal::ProtectedVariable { literal });
        }
        self.witness.map(code, image);
        Ok(())
    }

    /// Finds the clauses with a literal that the witness neither keeps nor makes true.
    //@ requires kernel_ok self /\ witness_ready self
    //@ ensures kernel_ok self /\ found self (len self.witness.moved)
    fn find_candidates(&mut self, hints: &[i32]) {
        self.candidates.reset(hints, self.store.slots());
        //@ invariant covers self.occurrences self.store /\ found self code_index
        for &code in self.witness.moved() {
            if self.witness.endangers(code) {
                let slots = self.occurrences.slots_with(&self.store, code as usize);
                self.candidates.add(&slots);
            }
        }
    }

    /// Checks that the image of each candidate, and of the lemma, holds wherever the lemma is false.
    //@ requires kernel_ok self /\ witness_ready self /\ is_negated self
    //@ requires all_below self.clause (len self.names.literals)
    //@ always kernel_ok self
    //@ ensures forall v. is_model v self.store -> holds v self.clause \/ is_repaired v self
    fn check_candidates(&mut self, lemma_slot: u32, hints: &[i32]) -> Result<(), Refusal> {
        self.assignment.grow(self.names.count());
        //@ invariant assignment_ok self.assignment /\ len self.assignment.open = len self.names.literals
        //@ invariant is_negated self
        //@ invariant forall v. is_model v self.store -> holds v self.clause
        //@   \/ repairs (compose v self.witness.images) self.store self.candidates.slots slot_index
        for &slot in self.candidates.slots() {
            let clause = self.store.clause(slot as usize);
            let first = self.candidates.first_hint(slot, hints);
            let is_long = self.excerpts.make(
                &self.store,
                slot as usize,
                clause,
                &self.witness,
                self.assignment.trail(),
                &hints[first..hints.len()],
            );
            let part = if is_long { self.excerpts.codes() } else { clause };
            //@ assert forall i. 0 <= i < len part -> has self.store slot part[i]
            if !self.assignment.implies_image(&self.store, &self.witness, part, hints, first)? {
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
