//! The whole check of a hinted proof, from the bytes of both files.
//!
//! Invariant: unless the formula has no model, the kernel is not refuted, whatever bytes have come.

use crate::dimacs::read_dimacs;
use crate::formula::load;
use crate::kernel::Kernel;
use crate::refusal::Refusal;
use crate::rejection::Rejection;
use crate::slots::Slots;
use crate::tokens::{DELETE, Tokenizer, literal_of};

/// The bytes whose tokens fit the fastest cache.
const PIECE: usize = 2048;

// What the next token is.
const OPENING: u8 = 0;
const LEMMA_ID: u8 = 1;
const LITERAL_OR_DELETE: u8 = 2;
const LITERAL: u8 = 3;
const HINT: u8 = 4;
const DELETION_ID: u8 = 5;
const DELETED: u8 = 6;

/// Succeeds only if the formula that the bytes `formula` spell has no model, which `proof` shows in
/// LRAT, LPR or LSR, as text or binary.
///
/// ```
/// let formula = b"p cnf 2 3\n1 2 0\n1 -2 0\n-1 0\n";
/// assert!(qedsat_kernel::refutes(formula, b"4 1 0 1 2 0\n5 0 4 3 0\n").is_ok());
/// assert!(qedsat_kernel::refutes(formula, b"4 0 1 2 0\n").is_err());
/// ```
///
/// # Errors
/// If a file is malformed, or the proof is wrong or incomplete.
//@ ensures has_no_model formula
pub fn refutes(formula: &[u8], proof: &[u8]) -> Result<(), Rejection> {
    let mut verifier = Verifier::new(formula)?;
    verifier.feed(proof)?;
    verifier.finish()
}

/// As [`refutes`], for a proof that arrives in pieces. Its memory follows the live clauses.
#[derive(Debug)]
pub struct Verifier {
    rules: Kernel,
    places: Slots,
    tokenizer: Tokenizer,
    expected: u8,
    /// The id of the lemma at hand, or of the last; 0 before the first.
    lemma_id: usize,
    /// The token with which a step of a text has started.
    pending_id: usize,
    /// The id after those of the formula. If a binary proof starts with it as a token, its lemmas' own
    /// ids are not doubled, as in CaDiCaL 1.7 and 1.8.
    next_id: usize,
    is_undoubled: bool,
    /// The lemma's literals with its witness, and its hints as slots.
    lemma_literals: Vec<i32>,
    lemma_hints: Vec<i32>,
}

impl Verifier {
    /// A verifier for proofs of the formula that these bytes spell.
    ///
    /// # Errors
    /// If they are not an ordinary DIMACS file.
    //@ ensures verifier_ok result /\ (is_possible result.rules \/ has_no_model formula)
    pub fn new(formula: &[u8]) -> Result<Verifier, Rejection> {
        Verifier::of(formula).map_err(|cause| Rejection::Formula { cause })
    }

    //@ ensures verifier_ok result /\ (is_possible result.rules \/ has_no_model formula)
    fn of(formula: &[u8]) -> Result<Verifier, Refusal> {
        let cnf = read_dimacs(formula)?;
        let rules = load(&cnf)?;
        let mut places = Slots::new(cnf.lengths.len());
        //@ invariant slots_ok places
        for index in 0..cnf.lengths.len() {
            places.insert(index + 1)?;
        }
        Ok(Verifier {
            rules,
            places,
            tokenizer: Tokenizer::new(),
            expected: OPENING,
            lemma_id: 0,
            pending_id: 0,
            next_id: cnf.lengths.len() + 1,
            is_undoubled: false,
            lemma_literals: Vec::new(),
            lemma_hints: Vec::new(),
        })
    }

    /// Checks the steps that end within the next `bytes` of the proof. Nothing after the empty clause
    /// is read.
    ///
    /// # Errors
    /// At the first step that is malformed or wrong.
    //@ requires verifier_ok self
    //@ always goes_on self (old self)
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Rejection> {
        let mut rest = bytes;
        //@ invariant goes_on self (old self)
        //@ variant len rest
        while !rest.is_empty() && !self.rules.is_refuted() {
            let length = if rest.len() < PIECE { rest.len() } else { PIECE };
            let tokens = self.tokenizer.read(&rest[0..length]);
            self.take_all(&tokens)?;
            rest = &rest[length..rest.len()];
        }
        Ok(())
    }

    /// Ends the proof. Succeeds only if the formula has no model.
    ///
    /// # Errors
    /// Unless the empty clause has been derived.
    //@ requires verifier_ok self
    //@ always goes_on self (old self)
    //@ ensures not is_possible self.rules
    pub fn finish(&mut self) -> Result<(), Rejection> {
        let tokens = self.tokenizer.read_end();
        self.take_all(&tokens)?;
        if self.rules.is_refuted() { Ok(()) } else { Err(Rejection::NoRefutation) }
    }

    //@ requires verifier_ok self
    //@ always goes_on self (old self)
    fn take_all(&mut self, tokens: &[usize]) -> Result<(), Rejection> {
        let mut position: usize = 0;
        //@ invariant goes_on self (old self) /\ 0 <= position <= len tokens
        //@ variant len tokens - position
        while position < tokens.len() && !self.rules.is_refuted() {
            if self.expected == HINT && tokens[position] != 0 {
                position = self.take_hints(tokens, position);
            } else if self.expected == LITERAL && tokens[position] != 0 {
                position = self.take_literals(tokens, position);
            } else {
                self.take(tokens[position])?;
                position += 1;
            }
        }
        if self.rules.is_refuted() { Ok(()) } else { self.tokenizer.has_read_all() }
    }

    /// Takes the tokens from `start` up to the next 0 as literals, and returns where it has stopped.
    //@ requires start < len tokens /\ tokens[start] <> 0
    //@ ensures start < result <= len tokens
    #[inline]
    fn take_literals(&mut self, tokens: &[usize], start: usize) -> usize {
        let mut position = start;
        //@ invariant start <= position <= len tokens
        //@ variant len tokens - position
        while position < tokens.len() && tokens[position] != 0 {
            self.lemma_literals.push(literal_of(tokens[position]));
            position += 1;
        }
        position
    }

    /// The same for hints.
    //@ requires slots_ok self.places /\ start < len tokens /\ tokens[start] <> 0
    //@ ensures start < result <= len tokens
    #[inline(never)]
    fn take_hints(&mut self, tokens: &[usize], start: usize) -> usize {
        let mut hints = std::mem::take(&mut self.lemma_hints);
        let mut position = start;
        //@ invariant start <= position <= len tokens
        //@ variant len tokens - position
        while position < tokens.len() && tokens[position] != 0 {
            let slot = self.places.find(tokens[position] / 2) as i32;
            if tokens[position] % 2 == 0 {
                hints.push(slot);
            } else {
                // A negative hint that names no clause must still end the group before it.
                hints.push(if slot == 0 { i32::MIN } else { -slot });
            }
            position += 1;
        }
        self.lemma_hints = hints;
        position
    }

    //@ requires verifier_ok self
    //@ always goes_on self (old self)
    #[inline]
    fn take(&mut self, token: usize) -> Result<(), Rejection> {
        if self.expected == LITERAL_OR_DELETE {
            self.expected = if token == DELETE { DELETION_ID } else { LITERAL };
            if token != DELETE {
                self.begin_lemma(self.pending_id)?;
            }
        }
        if self.expected == LITERAL && token != 0 {
            self.lemma_literals.push(literal_of(token));
        } else if self.expected == LITERAL {
            self.expected = HINT;
        } else if self.expected == HINT {
            self.expected = OPENING;
            let id = self.lemma_id;
            return self.add_lemma().map_err(|cause| Rejection::Lemma { id, cause });
        } else if self.expected == DELETED && token != 0 {
            let slot = self.places.remove(token / 2);
            self.rules.delete(slot);
        } else if self.expected == DELETED {
            self.expected = OPENING;
        } else if self.expected == DELETION_ID {
            self.expected = DELETED;
        } else {
            return self.take_opening(token);
        }
        Ok(())
    }

    /// Takes the letter or the id with which a step starts.
    fn take_opening(&mut self, token: usize) -> Result<(), Rejection> {
        if !self.tokenizer.is_binary() {
            self.pending_id = token;
            self.expected = LITERAL_OR_DELETE;
        } else if self.expected == LEMMA_ID {
            self.is_undoubled = self.is_undoubled || (self.lemma_id == 0 && token == self.next_id);
            self.begin_lemma(if self.is_undoubled { token.saturating_add(token) } else { token })?;
            self.expected = LITERAL;
        } else if token == b'a' as usize || token == 3 {
            self.expected = LEMMA_ID;
        } else if token == b'd' as usize || token == 4 {
            self.expected = if token == 4 { DELETION_ID } else { DELETED };
        } else {
            return Err(Rejection::Step { after: self.lemma_id });
        }
        Ok(())
    }

    fn begin_lemma(&mut self, id_token: usize) -> Result<(), Rejection> {
        if id_token == 0 || id_token % 2 == 1 {
            return Err(Rejection::Step { after: self.lemma_id });
        }
        self.lemma_id = id_token / 2;
        self.lemma_literals.clear();
        self.lemma_hints.clear();
        Ok(())
    }

    //@ requires verifier_ok self
    //@ always goes_on self (old self)
    fn add_lemma(&mut self) -> Result<(), Refusal> {
        self.places.insert(self.lemma_id)?;
        let slot = self.places.find(self.lemma_id);
        let all = &self.lemma_literals;
        let second = next_pivot(all, 0);
        if second == all.len() {
            return self.rules.add_lemma(slot, all, &self.lemma_hints);
        }
        let third = next_pivot(all, second);
        let clause = &all[0..second];
        let witness = &all[second..third];
        let pairs = &all[if third < all.len() { third + 1 } else { third }..all.len()];
        // What looks like a witness may be a repeated literal. A refusal changes nothing.
        if self.rules.add_witnessed(slot, clause, witness, pairs, &self.lemma_hints).is_ok() {
            return Ok(());
        }
        self.rules.add_lemma(slot, all, &self.lemma_hints)
    }
}

/// Where the first of `literals` next recurs after `start`, or their end.
//@ requires start <= len literals
//@ ensures start <= result <= len literals
#[inline]
fn next_pivot(literals: &[i32], start: usize) -> usize {
    for position in start + 1..literals.len() {
        if literals[position] == literals[0] {
            return position;
        }
    }
    literals.len()
}
