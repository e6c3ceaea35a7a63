//! The assignments of all lanes, their common trail, and the way from their conflicts back to hints.

use super::mask::Mask;
use super::window::{Window, WindowHints};
use crate::drat::code::{ByCode, Code};
use crate::drat::proof::{ClauseIndex, Proof};

/// A window whose lemmas have more hints in all is left to watches, which hold those of one at a time.
const MOST_HINTS: usize = 1 << 19;

#[derive(Default)]
pub(super) struct Assignments {
    /// By literal, the lanes in which it is false. Between windows there are none.
    pub(super) falsified: ByCode<Mask>,
    /// The trail: clauses in the order in which they were unit or false...
    reasons: Vec<ClauseIndex>,
    /// ...and for each, in which lanes.
    lanes: Vec<Mask>,
    /// The clauses on the trail that the last window's hints name.
    pub(super) cited: Vec<ClauseIndex>,
    /// The same, once with each lane.
    citations: Vec<(u32, ClauseIndex)>,
}

impl Assignments {
    pub(super) fn trail_length(&self) -> usize {
        self.reasons.len()
    }

    /// Makes each lemma of `window` false in its lane. Returns the lanes in which that can be done.
    pub(super) fn assume_false(&mut self, proof: &Proof, window: Window) -> Mask {
        self.falsified.grow(proof.codes);
        self.falsified[Code::FALSE] = Mask::ALL;
        let mut consistent = Mask::NONE;
        for (lane, lemma) in window.lemmas().enumerate() {
            let mut is_tautology = false;
            for &literal in proof.clause(lemma) {
                is_tautology |= self.falsified[!literal].contains(lane);
                self.falsified[literal].insert(lane);
            }
            if !is_tautology {
                consistent.insert(lane);
            }
        }
        consistent
    }

    /// Notes that `reason` has implied a literal, or is false, in these `lanes`.
    #[inline(always)]
    pub(super) fn record(&mut self, reason: ClauseIndex, lanes: Mask) {
        // Whether there are any cannot be predicted.
        let length = self.reasons.len() + usize::from(lanes.any());
        self.reasons.push(reason);
        self.lanes.push(lanes);
        self.reasons.truncate(length);
        self.lanes.truncate(length);
    }

    /// Finds hints for the `refuted` lanes, in each of which the trail ends with a conflict, and undoes
    /// all assignments. Adds the literals that it reads to `work`.
    #[inline(always)]
    pub(super) fn explain(
        &mut self,
        (proof, window): (&Proof, Window),
        refuted: Mask,
        work: &mut usize,
    ) -> WindowHints {
        const WORK_PER_REASON: usize = 24;
        const WORK_PER_HINT: usize = 8;
        clear(&mut self.falsified, proof, window.lemmas().chain(self.reasons.iter().copied()));
        self.cited.clear();
        self.citations.clear();
        // The table now says in which lanes the falsity of a literal is needed. A reason's true literal
        // is entered too. That does no harm: no earlier reason of its lane holds the negation.
        let (needed, mut conflicts) = (&mut self.falsified, refuted);
        for (&reason, &lanes) in self.reasons.iter().zip(&self.lanes).rev() {
            let literals = proof.clause(reason);
            *work += WORK_PER_REASON + literals.len();
            let lanes = lanes & literals.iter().fold(conflicts, |it, &code| it | needed[!code]);
            if lanes.any() {
                conflicts &= !lanes;
                literals.iter().for_each(|&literal| needed[literal] |= lanes);
                self.cited.push(reason);
                lanes.for_each(|lane| self.citations.push((lane as u32, reason)));
                if self.citations.len() > MOST_HINTS {
                    *work += WORK_PER_HINT * std::mem::take(&mut self.citations).len();
                    break;
                }
            }
        }
        *work += WORK_PER_HINT * self.citations.len();
        clear(&mut self.falsified, proof, self.cited.iter().copied());
        self.reasons.clear();
        self.lanes.clear();
        WindowHints::new(window, &self.citations)
    }
}

/// Empties a `table` that has entries only for the variables of these `clauses`.
#[inline(always)]
fn clear(table: &mut ByCode<Mask>, proof: &Proof, clauses: impl Iterator<Item = ClauseIndex>) {
    const CODES_PER_CLAUSE: usize = 16;
    if proof.codes <= CODES_PER_CLAUSE * clauses.size_hint().0 {
        return table.codes().for_each(|code| table[code] = Mask::NONE);
    }
    for &literal in clauses.flat_map(|clause| proof.clause(clause)) {
        (table[literal], table[!literal]) = (Mask::NONE, Mask::NONE);
    }
}
