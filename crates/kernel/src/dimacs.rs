//! The reader of ordinary DIMACS files: those in the grammar of `proofs/spec/grammar.mlw`.
//!
//! It explains nothing and forgives nothing. What it refuses is left to a reader that does both.

use crate::refusal::Refusal;

/// The clauses of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cnf {
    /// The number of variables that the header declares. No literal goes beyond it.
    pub variables: u32,
    /// The literals of all clauses, end to end.
    pub all_literals: Vec<i32>,
    /// The length of each clause.
    pub lengths: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Number {
    value: i32,
    /// The position after its last digit.
    stop: usize,
}

#[derive(Clone, Copy, Debug)]
struct Counts {
    last_variable: u32,
    clauses: usize,
    /// The position after the second count.
    body_start: usize,
}

/// The clauses in one stretch of a text, which any thread can read. An [`Assembly`] joins them.
#[derive(Debug)]
pub struct Passage {
    begins_at: usize,
    /// The position after its last number.
    ends_at: usize,
    passage_literals: Vec<i32>,
    passage_lengths: Vec<u32>,
    /// The number of literals after its last 0.
    unclosed: u32,
    largest_variable: u32,
}

/// A text whose header and first clauses have been read.
///
/// ```
/// use qedsat_kernel::{Assembly, Passage, read_dimacs};
///
/// let text = b"p cnf 2 2\n1 2 0\n-1 0\n";
/// let mut assembly = Assembly::after_header(text)?;
/// let second = Passage::read(text, 15, text.len())?;
/// assembly.append(Passage::read(text, assembly.position(), 15)?)?;
/// assembly.append(second)?;
/// assert_eq!(assembly.finish(text), read_dimacs(text));
/// # Ok::<(), qedsat_kernel::Refusal>(())
/// ```
#[derive(Debug)]
pub struct Assembly {
    declared: Counts,
    reached: usize,
    joined_literals: Vec<i32>,
    joined_lengths: Vec<u32>,
}

/// Reads a `p cnf` header and exactly the clauses that it declares, each closed by 0. Spaces, tabs,
/// line ends and comments may stand between any two numbers of the clauses.
///
/// # Errors
/// If `text` is anything else.
//@ ensures is_dimacs text result.variables result.all_literals result.lengths
pub fn read_dimacs(text: &[u8]) -> Result<Cnf, Refusal> {
    let mut assembly = Assembly::after_header(text)?;
    let body = Passage::read(text, assembly.position(), text.len())?;
    assembly.append(body)?;
    assembly.finish(text)
}

impl Passage {
    /// Reads numbers from the position `first` on, until one ends at `limit` or later.
    ///
    /// # Errors
    /// If there is anything but numbers, spaces and comments.
    //@ ensures spells text result
    pub fn read(text: &[u8], first: usize, limit: usize) -> Result<Passage, Refusal> {
        let mut literals: Vec<i32> = Vec::new();
        let mut lengths: Vec<u32> = Vec::new();
        let mut since_zero: u32 = 0;
        let mut largest: u32 = 0;
        let mut position = first;
        let stop = if limit < text.len() { limit } else { text.len() };
        //@ invariant leads text first position literals lengths since_zero
        //@ invariant variables_up_to largest literals
        //@ variant len text - position
        while position < stop {
            let start = skip_gap(text, position);
            if start == text.len() {
                break;
            }
            let word = read_number(text, start)?;
            //@ assert next text position word.stop word.value
            if word.value == 0 {
                //@ let before = lengths
                lengths.push(since_zero);
                //@ assert appends before since_zero lengths
                since_zero = 0;
            } else if since_zero < u32::MAX {
                //@ let before = literals
                literals.push(word.value);
                //@ assert appends before word.value literals
                let variable = word.value.unsigned_abs();
                largest = if variable > largest { variable } else { largest };
                since_zero += 1;
            } else {
                return Err(Refusal::NotOrdinary);
            }
            position = word.stop;
        }
        Ok(Passage {
            begins_at: first,
            ends_at: position,
            passage_literals: literals,
            passage_lengths: lengths,
            unclosed: since_zero,
            largest_variable: largest,
        })
    }
}

impl Assembly {
    /// Reads the header of `text`.
    ///
    /// # Errors
    /// If it has no ordinary one.
    //@ ensures assembles text result
    pub fn after_header(text: &[u8]) -> Result<Assembly, Refusal> {
        let declared = read_header(text)?;
        Ok(Assembly {
            declared,
            reached: declared.body_start,
            joined_literals: Vec::new(),
            joined_lengths: Vec::new(),
        })
    }

    /// Where the next passage must begin.
    pub fn position(&self) -> usize {
        self.reached
    }

    /// Appends the clauses of `passage`. The caller must see to it that it is of the same text.
    ///
    /// # Errors
    /// Unless it begins at the [position](Assembly::position), ends with a whole clause, and keeps to the
    /// header's variables.
    //@ refuses self = old self
    //@ ensures forall t [assembles t (old self)]. assembles t (old self) -> spells t passage -> assembles t self
    pub fn append(&mut self, passage: Passage) -> Result<(), Refusal> {
        let is_within = passage.largest_variable <= self.declared.last_variable;
        if passage.begins_at != self.reached || passage.unclosed > 0 || !is_within {
            return Err(Refusal::NotOrdinary);
        }
        //@ let before = self
        self.reached = passage.ends_at;
        if self.joined_literals.is_empty() {
            self.joined_literals = passage.passage_literals;
        } else {
            self.joined_literals.extend_from_slice(&passage.passage_literals);
        }
        if self.joined_lengths.is_empty() {
            self.joined_lengths = passage.passage_lengths;
        } else {
            self.joined_lengths.extend_from_slice(&passage.passage_lengths);
        }
        //@ apply both_up_to before.joined_literals passage.passage_literals self.joined_literals
        //@ apply join before.joined_literals passage.passage_literals self.joined_literals
        //@   before.joined_lengths passage.passage_lengths self.joined_lengths
        Ok(())
    }

    /// Takes the clauses, and leaves nothing of use. `text` must be the one that has been read.
    ///
    /// # Errors
    /// If more than spaces and comments are left of it, or the header declares another number of clauses.
    //@ ensures assembles text (old self) -> is_dimacs text result.variables result.all_literals result.lengths
    pub fn finish(&mut self, text: &[u8]) -> Result<Cnf, Refusal> {
        if self.reached > text.len() || self.joined_lengths.len() != self.declared.clauses {
            return Err(Refusal::NotOrdinary);
        }
        if skip_gap(text, self.reached) < text.len() {
            return Err(Refusal::NotOrdinary);
        }
        let all_literals = std::mem::take(&mut self.joined_literals);
        let lengths = std::mem::take(&mut self.joined_lengths);
        Ok(Cnf { variables: self.declared.last_variable, all_literals, lengths })
    }
}

/// Reads up to the end of the counts, which must be alone on the line of `p cnf`.
//@ ensures header text result.body_start result.last_variable result.clauses
//@ ensures 0 <= result.body_start <= len text
fn read_header(text: &[u8]) -> Result<Counts, Refusal> {
    let start = skip_gap(text, 0);
    if !is_p_cnf(text, start) {
        return Err(Refusal::NotOrdinary);
    }
    let variables = read_number(text, skip_gap(text, start + 5))?;
    let clauses = read_number(text, skip_gap(text, variables.stop))?;
    //@ assert next text (start + 5) variables.stop variables.value
    //@ assert next text variables.stop clauses.stop clauses.value
    let line_stop = line_end(text, start);
    let is_alone = clauses.stop <= line_stop && line_stop <= skip_gap(text, clauses.stop);
    if !is_alone || variables.value < 0 || clauses.value < 0 {
        return Err(Refusal::NotOrdinary);
    }
    Ok(Counts {
        last_variable: variables.value as u32,
        clauses: clauses.value as usize,
        body_start: clauses.stop,
    })
}

//@ requires start <= len text
//@ ensures result -> p_cnf text start /\ start + 5 < len text
fn is_p_cnf(text: &[u8], start: usize) -> bool {
    start + 5 < text.len()
        && text[start] == b'p'
        && text[start + 1] == b' '
        && text[start + 2] == b'c'
        && text[start + 3] == b'n'
        && text[start + 4] == b'f'
        && is_space(text[start + 5])
}

//@ requires start <= len text
//@ ensures number text start result.stop result.value /\ result.stop <= len text
#[inline]
fn read_number(text: &[u8], start: usize) -> Result<Number, Refusal> {
    let is_negative = start < text.len() && text[start] == b'-';
    let first_digit = if is_negative { start + 1 } else { start };
    let mut stop = first_digit;
    let mut magnitude: usize = 0;
    //@ invariant first_digit <= stop <= len text /\ 0 <= magnitude <= i32_max
    //@ invariant digits text first_digit stop magnitude /\ (stop = first_digit -> magnitude = 0)
    //@ variant len text - stop
    while stop < text.len() && b'0' <= text[stop] && text[stop] <= b'9' {
        magnitude = 10 * magnitude + (text[stop] - b'0') as usize;
        if magnitude > i32::MAX as usize {
            return Err(Refusal::NotOrdinary);
        }
        stop += 1;
    }
    let value = if is_negative { -(magnitude as i32) } else { magnitude as i32 };
    // Without digits the value is 0, and that may have no sign.
    let is_malformed = value == 0 && (is_negative || stop == start);
    if is_malformed || (stop < text.len() && !is_space(text[stop])) {
        return Err(Refusal::NotOrdinary);
    }
    //@ apply signed text start first_digit stop magnitude value
    Ok(Number { value, stop })
}

/// The position after the spaces and comments at `start`.
//@ requires start <= len text
//@ ensures gap text start result /\ start <= result <= len text
#[inline]
fn skip_gap(text: &[u8], start: usize) -> usize {
    let mut position = start;
    //@ invariant gap text start position /\ start <= position <= len text
    //@ variant len text - position
    while position < text.len() {
        if is_space(text[position]) {
            position += 1;
        } else if text[position] == b'c' {
            //@ let before = position
            position = line_end(text, position);
            //@ assert comment text before position
        } else {
            break;
        }
    }
    position
}

/// The position of the next line feed, or the end of the text.
//@ requires start <= len text
//@ ensures start <= result <= len text /\ (result = len text \/ text[result] = 10)
//@ ensures forall k. start <= k < result -> text[k] <> 10
fn line_end(text: &[u8], start: usize) -> usize {
    let mut position = start;
    //@ invariant start <= position <= len text /\ forall k. start <= k < position -> text[k] <> 10
    //@ variant len text - position
    while position < text.len() && text[position] != b'\n' {
        position += 1;
    }
    position
}

//@ ensures result -> is_space byte
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    byte == b' ' || byte == b'\n' || byte == b'\r' || byte == b'\t'
}
