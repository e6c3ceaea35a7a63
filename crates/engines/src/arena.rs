//! The clauses of the CDCL solver, end to end in one vector. A clause is named by its offset.
//!
//! A clause is `HEADER + length`, a note for the heuristics, the offset at which the last search for
//! a watch ended, and two or more distinct codes, of which the first two are watched.
//! Invariant: only headers are as large as `HEADER`, and the clauses fill the vector without overlap.

use crate::codes::MOST_CODES;
use crate::fault::Fault;

const HEADER: u32 = MOST_CODES;
/// Where in a clause its first literal is, and the first that is not watched.
const FIRST: u32 = 3;
pub(crate) const UNWATCHED: u32 = 5;

/// Every offset is below this.
pub(crate) const MOST_WORDS: u32 = 0x7fff_fff0;
/// The offset of no clause.
pub(crate) const NO_CLAUSE: u32 = u32::MAX;
/// The note of a clause that stands for an input, and so is never forgotten.
pub(crate) const INPUT: u32 = 0;

#[derive(Clone, Debug)]
pub(crate) struct Arena {
    pub(crate) words: Vec<u32>,
}

impl Arena {
    /// The offset after the last clause.
    //@ requires arena_ok self.words
    //@ ensures result = len self.words /\ is_boundary self.words 0
    #[inline]
    pub(crate) fn extent(&self) -> u32 {
        self.words.len() as u32
    }

    /// The offset after `clause`.
    //@ requires arena_ok self.words /\ is_clause self.words clause
    //@ ensures result = stop self.words clause /\ is_boundary self.words result
    #[inline]
    pub(crate) fn after(&self, clause: u32) -> u32 {
        //@ assert is_boundary self.words (stop self.words clause)
        clause + FIRST + (self.words[clause as usize] - HEADER)
    }

    //@ requires arena_ok self.words /\ is_clause self.words clause
    //@ ensures lists_clause result self.words clause /\ is_distinct result
    //@ ensures len result = length_of self.words clause >= 2
    #[inline]
    pub(crate) fn literals(&self, clause: u32) -> &[u32] {
        let codes = &self.words[(clause + FIRST) as usize..self.after(clause) as usize];
        //@ apply listed codes self.words clause
        codes
    }

    /// What the heuristics have noted of `clause`.
    //@ requires arena_ok self.words /\ is_clause self.words clause
    //@ ensures result = INPUT <-> is_input self.words clause
    #[inline]
    pub(crate) fn note(&self, clause: u32) -> u32 {
        self.words[clause as usize + 1]
    }

    //@ requires arena_ok self.words /\ is_clause self.words clause /\ note < HEADER
    //@ requires not is_input self.words clause /\ note <> INPUT
    //@ ensures rearranges self.words (old self.words) /\ watches_alike self.words (old self.words)
    #[inline]
    pub(crate) fn annotate(&mut self, clause: u32, note: u32) {
        //@ let before = self.words
        self.words[clause as usize + 1] = note;
        //@ apply noted before self.words clause (clause + 1)
    }

    /// Where the last search for a watch in `clause` ended.
    //@ requires arena_ok self.words /\ is_clause self.words clause
    //@ ensures clause + UNWATCHED <= result <= stop self.words clause
    #[inline]
    pub(crate) fn saved(&self, clause: u32) -> u32 {
        self.words[clause as usize + 2]
    }

    //@ requires arena_ok self.words /\ is_spare self.words clause offset
    //@ ensures rearranges self.words (old self.words) /\ watches_alike self.words (old self.words)
    //@ ensures is_spare self.words clause offset /\ self.words[offset] = old self.words[offset]
    #[inline]
    pub(crate) fn save(&mut self, clause: u32, offset: u32) {
        //@ let before = self.words
        self.words[clause as usize + 2] = offset;
        //@ apply noted before self.words clause (clause + 2)
    }

    /// The literal that `clause` watches beside `code`.
    //@ requires arena_ok self.words /\ is_watched self.words clause code
    //@ ensures has self.words clause result /\ is_watched self.words clause result /\ result <> code
    //@ ensures forall c [is_watched self.words clause c]. is_watched self.words clause c -> c = code \/ c = result
    #[inline]
    pub(crate) fn partner(&self, clause: u32, code: u32) -> u32 {
        let first = self.words[(clause + FIRST) as usize];
        let second = self.words[(clause + FIRST) as usize + 1];
        if first == code { second } else { first }
    }

    /// Swaps the literal at `offset` with `code`, which `clause` watches.
    //@ requires arena_ok self.words /\ is_watched self.words clause code /\ is_spare self.words clause offset
    //@ ensures rearranges self.words (old self.words)
    //@ ensures rewatches self.words (old self.words) clause code (old self.words[offset])
    #[inline]
    pub(crate) fn bring_forward(&mut self, clause: u32, offset: u32, code: u32) {
        //@ let before = self.words
        let first = (clause + FIRST) as usize;
        let front = if self.words[first] == code { first } else { first + 1 };
        self.words[front] = self.words[offset as usize];
        self.words[offset as usize] = code;
        //@ apply swapped before self.words clause front offset
    }

    //@ requires arena_ok self.words /\ are_codes codes HEADER /\ is_distinct codes /\ len codes >= 2
    //@ requires note < HEADER
    //@ refuses self = old self /\ len self.words + FIRST + len codes > MOST_WORDS
    //@ ensures extends self.words (old self.words) codes /\ result = old (len self.words)
    //@ ensures note = INPUT -> is_input self.words result
    pub(crate) fn add(&mut self, codes: &[u32], note: u32) -> Result<u32, Fault> {
        //@ let before = self.words
        let clause = self.extent();
        if (clause + FIRST) as usize + codes.len() > MOST_WORDS as usize {
            return Err(Fault::TooLarge);
        }
        self.words.push(HEADER + codes.len() as u32);
        self.words.push(note);
        self.words.push(clause + UNWATCHED);
        self.words.extend_from_slice(codes);
        //@ apply appended before self.words codes
        Ok(clause)
    }
}
