//! Which learned clauses are worth keeping: those of low glue, and those in recent use.
//!
//! A clause's note is four times its glue, plus the number of reductions that it is yet to be spared.
//! Any choice that keeps the inputs would be right.

use crate::arena::Arena;
use crate::sorter::Sorter;

/// A clause of at most this glue stays for good.
const CORE_GLUE: u32 = 2;
/// A clause of at most this glue is spared twice after each use, and any other once.
const LOW_GLUE: u32 = 6;

/// The note of a clause that has just been learned or used.
//@ ensures INPUT < result < MOST_CODES
pub(crate) fn fresh_note(glue: u32) -> u32 {
    4 * capped(glue) + if glue <= LOW_GLUE { 2 } else { 1 }
}

/// What is left of `note` after a reduction.
//@ ensures result < MOST_CODES /\ (note = INPUT -> result = INPUT)
pub(crate) fn aged(note: u32) -> u32 {
    4 * capped(note / 4) + (note % 4).saturating_sub(1)
}

/// 0 for a clause that must stay. Otherwise by glue, then by length, then by age.
//@ requires arena_ok arena.words /\ is_clause arena.words clause
//@ ensures is_input arena.words clause -> result = 0
pub(crate) fn badness(arena: &Arena, clause: u32) -> usize {
    let note = arena.note(clause);
    if note / 4 <= CORE_GLUE || note % 4 > 0 {
        return 0;
    }
    let grade = 1024 * capped(note / 4) + capped(arena.after(clause) - clause);
    0x1_0000_0000 * grade as usize + (u32::MAX - clause) as usize
}

/// The largest badness that a reduction lets pass: it keeps a quarter of the clauses that may go.
//@ requires arena_ok arena.words
pub(crate) fn tolerance(arena: &Arena) -> usize {
    let mut candidates = Sorter::new();
    let extent = arena.extent();
    let mut clause: u32 = 0;
    //@ invariant len candidates.items = len candidates.ranks /\ is_boundary arena.words clause
    //@ variant len arena.words - clause
    while clause < extent {
        let rank = badness(arena, clause);
        if rank > 0 {
            candidates.add(clause, rank);
        }
        clause = arena.after(clause);
    }
    candidates.sort();
    if candidates.ranks.is_empty() { 0 } else { candidates.ranks[candidates.ranks.len() / 4] }
}

//@ ensures result < 1024 /\ result <= number
fn capped(number: u32) -> u32 {
    if number < 1024 { number } else { 1023 }
}
