//! Where a step ends, told without decoding it, so that pieces of a proof can be decoded side by side.

use memchr::{memchr_iter, memrchr_iter};

use super::decode::Dialect;
use super::format::marker;
use super::{Encoding, ProofFormat};

/// How many of the last lines or zero bytes are looked at.
const TRIES: usize = 8;

/// The length of some whole steps at the start of `bytes`, or 0. Unless they are malformed, decoding them
/// ends exactly there.
pub(super) fn whole_steps(bytes: &[u8], Dialect { format, encoding, .. }: Dialect) -> usize {
    match (encoding, format.has_hints()) {
        _ if format == ProofFormat::Frat => 0,
        (Encoding::Binary, false) => {
            let mut zeros = memrchr_iter(0, bytes).take(TRIES);
            zeros.find(|&zero| is_number(bytes, zero)).map_or(0, |zero| zero + 1)
        }
        (Encoding::Binary, true) => hinted_steps(bytes),
        (Encoding::Text, false) => closed_lines(bytes),
        // A 0 at the end of a line may close the literals or the hints.
        (Encoding::Text, true) => 0,
    }
}

/// Whether the byte at `zero` is a whole number, and not the end of a padded one.
fn is_number(bytes: &[u8], zero: usize) -> bool {
    zero > 0 && bytes[zero - 1] < 0x80
}

/// A lemma has two lists and a deletion one, and only their first byte tells them apart.
fn hinted_steps(bytes: &[u8]) -> usize {
    let (mut zeros, mut end) = (memchr_iter(0, bytes), 0);
    loop {
        let lists = match bytes[end..] {
            [b'a' | marker::LSR_ADD, ..] => 2,
            [b'd', ..] => 1,
            // Its id may be 0, which closes no list.
            [marker::LSR_DELETE, 1..=u8::MAX, ..] => 1,
            _ => return end,
        };
        let mut last = end;
        for _ in 0..lists {
            let Some(zero) = zeros.next().filter(|&zero| is_number(bytes, zero)) else {
                return end;
            };
            last = zero;
        }
        end = last + 1;
    }
}

/// Up to the end of a line that holds only numbers, of which the last is 0.
fn closed_lines(bytes: &[u8]) -> usize {
    let is_closed = |line: &[u8]| {
        line.trim_ascii_end().ends_with(b" 0")
            && line.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'd' | b' ' | b'\r'))
    };
    let line_ends = Vec::from_iter(memrchr_iter(b'\n', bytes).take(TRIES));
    let closed = line_ends.windows(2).find(|ends| is_closed(&bytes[ends[1] + 1..ends[0]]));
    closed.map_or(0, |ends| ends[0] + 1)
}
