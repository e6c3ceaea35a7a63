//! Cuts a proof or a model into tokens, as its bytes arrive in pieces.
//!
//! The *token* of a number `n` is `2|n|`, plus 1 if it is negative, which is how binary proofs store it.
//! Nothing but safety is proved here, since whatever tokens come out are checked.

use crate::dimacs::is_space;
use crate::rejection::Rejection;

/// The token of the letter `d` in a text.
pub(crate) const DELETE: usize = 1;

/// The weight of the tenth byte of a binary number, which holds its last bit.
const LAST_WEIGHT: usize = 0x8000_0000_0000_0000;
const LARGEST_NUMBER: usize = 0x7fff_ffff_ffff_ffff;

// What the bytes so far end in.
const NOTHING: u8 = 0;
const BINARY: u8 = 1;
const GAP: u8 = 2;
const SIGN: u8 = 3;
const DIGITS: u8 = 4;
const COMMENT: u8 = 5;

#[derive(Debug)]
pub(crate) struct Tokenizer {
    state: u8,
    /// The binary number that has begun, and the weight of its next byte.
    low_bits: usize,
    weight: usize,
    /// The decimal number that has begun, and its sign.
    begun: usize,
    sign: usize,
    /// The bytes, or in a text the lines, that have been read.
    passed: usize,
    /// Whether it has met a byte that makes no sense, and stopped there.
    is_stuck: bool,
}

impl Tokenizer {
    //@ ensures tokenizer_ok result
    pub(crate) fn new() -> Tokenizer {
        Tokenizer {
            state: NOTHING,
            low_bits: 0,
            weight: 1,
            begun: 0,
            sign: 0,
            passed: 0,
            is_stuck: false,
        }
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.state == BINARY
    }

    /// Fails if some bytes were not read.
    pub(crate) fn has_read_all(&self) -> Result<(), Rejection> {
        if !self.is_stuck {
            Ok(())
        } else if self.is_binary() {
            Err(Rejection::Byte { offset: self.passed })
        } else {
            Err(Rejection::Line { line: self.passed.saturating_add(1) })
        }
    }

    /// The tokens that end within `bytes`.
    //@ requires tokenizer_ok self
    //@ ensures tokenizer_ok self
    pub(crate) fn read(&mut self, bytes: &[u8]) -> Vec<usize> {
        if self.is_stuck || bytes.is_empty() {
            return Vec::new();
        }
        if self.state == NOTHING {
            let is_letter = bytes[0] == b'a' || bytes[0] == b'd' || bytes[0] == 3 || bytes[0] == 4;
            self.state = if is_letter { BINARY } else { GAP };
        }
        if self.is_binary() { self.read_binary(bytes) } else { self.read_text(bytes) }
    }

    /// The token of a text that ends without a space.
    //@ requires tokenizer_ok self
    //@ ensures tokenizer_ok self
    pub(crate) fn read_end(&mut self) -> Vec<usize> {
        let space: [u8; 1] = [b' '];
        if self.is_binary() { Vec::new() } else { self.read(&space) }
    }

    //@ requires tokenizer_ok self
    //@ ensures tokenizer_ok self
    fn read_binary(&mut self, bytes: &[u8]) -> Vec<usize> {
        let mut tokens: Vec<usize> = vec![0; bytes.len()];
        let mut count: usize = 0;
        let mut value = self.low_bits;
        let mut weight = self.weight;
        let mut taken = bytes.len();
        //@ invariant len tokens = len bytes /\ 0 <= count <= index /\ 0 <= value < weight
        for index in 0..bytes.len() {
            let byte = bytes[index] as usize;
            if weight <= LAST_WEIGHT / 128 {
                // Where a number ends cannot be predicted, so select rather than branch.
                //@ apply product_fits (mod byte 128) weight
                value += byte % 128 * weight;
                weight = std::hint::select_unpredictable(byte < 128, 1, 128 * weight);
            } else if byte <= 1 {
                value = value.saturating_add(byte * LAST_WEIGHT);
                weight = 1;
            } else {
                self.is_stuck = true;
                taken = index;
                break;
            }
            tokens[count] = value;
            count += 1 - byte / 128;
            value = std::hint::select_unpredictable(byte < 128, 0, value);
        }
        self.low_bits = value;
        self.weight = weight;
        self.passed = self.passed.saturating_add(taken);
        tokens.truncate(count);
        tokens
    }

    fn read_text(&mut self, bytes: &[u8]) -> Vec<usize> {
        let mut tokens: Vec<usize> = Vec::new();
        for &byte in bytes {
            if self.state == COMMENT {
                self.state = if byte == b'\n' { GAP } else { COMMENT };
            } else if b'0' <= byte && byte <= b'9' {
                self.take_digit((byte - b'0') as usize);
            } else if self.state == DIGITS && is_space(byte) && self.begun >= self.sign {
                tokens.push(self.begun.saturating_add(self.begun).saturating_add(self.sign));
                self.state = GAP;
                self.begun = 0;
                self.sign = 0;
            } else if self.state != GAP {
                self.is_stuck = true;
            } else if byte == b'd' {
                tokens.push(DELETE);
            } else {
                self.take_in_gap(byte);
            }
            if self.is_stuck {
                break;
            }
            if byte == b'\n' {
                self.passed = self.passed.saturating_add(1);
            }
        }
        tokens
    }

    //@ requires digit <= 9
    #[inline]
    fn take_digit(&mut self, digit: usize) {
        if self.begun > LARGEST_NUMBER / 10 || 10 * self.begun + digit > LARGEST_NUMBER {
            self.is_stuck = true;
        } else {
            self.begun = 10 * self.begun + digit;
            self.state = DIGITS;
        }
    }

    /// A solver's status line counts as a comment, and the `v` of a model's line as a space.
    #[inline]
    fn take_in_gap(&mut self, byte: u8) {
        if byte == b'-' {
            self.state = SIGN;
            self.sign = 1;
        } else if byte == b'c' || byte == b's' || byte == b'S' {
            self.state = COMMENT;
        } else {
            self.is_stuck = !is_space(byte) && byte != b'v';
        }
    }
}

/// The literal of a token; 0, which the kernel refuses, if there is no such literal.
#[inline]
pub(crate) fn literal_of(token: usize) -> i32 {
    let variable: i32 = if token / 2 > i32::MAX as usize { 0 } else { (token / 2) as i32 };
    std::hint::select_unpredictable(token % 2 == 1, -variable, variable)
}
