//! The hot loop: each clause of a tier is evaluated in all lanes at once, and implies what it can.

use super::assignments::Assignments;
use super::mask::{Mask, ones};
use super::tier::{Group, HEAD, Tier, WIDTHS};
use super::window::Window;
use crate::drat::code::{ByCode, Code};
use crate::drat::proof::{ClauseIndex, Proof};

/// One pass over a tier.
pub(super) struct Sweep<'a> {
    pub(super) proof: &'a Proof,
    pub(super) window: Window,
    pub(super) assignments: &'a mut Assignments,
    /// The lanes that take part, less those that have reached a conflict.
    pub(super) lanes: Mask,
    /// The lanes in which something has been implied.
    pub(super) advanced: Mask,
    /// In literals evaluated.
    pub(super) work: usize,
}

/// What a clause that passes the sieve costs beside its literals.
const WORK_PER_VISIT: usize = 16;

impl Sweep<'_> {
    /// With `PENDING`, the tier knows in which lanes each clause has had its say. That costs memory,
    /// and pays in a small tier that is swept many times.
    #[inline(always)]
    pub(super) fn run<const PENDING: bool>(&mut self, tier: &mut Tier) {
        self.work += tier.size();
        let [a, b, c, d, e, f, g, h, long] = &mut tier.groups;
        self.group::<{ WIDTHS[0] }, PENDING, false>(a);
        self.group::<{ WIDTHS[1] }, PENDING, false>(b);
        self.group::<{ WIDTHS[2] }, PENDING, false>(c);
        self.group::<{ WIDTHS[3] }, PENDING, false>(d);
        self.group::<{ WIDTHS[4] }, PENDING, false>(e);
        self.group::<{ WIDTHS[5] }, PENDING, false>(f);
        self.group::<{ WIDTHS[6] }, PENDING, false>(g);
        self.group::<{ WIDTHS[7] }, PENDING, false>(h);
        self.group::<HEAD, PENDING, true>(long);
    }

    #[inline(always)]
    fn group<const WIDTH: usize, const PENDING: bool, const LONG: bool>(
        &mut self,
        Group { clauses, heads, pending }: &mut Group,
    ) {
        const BLOCK: usize = u64::BITS as usize;
        for (block, heads) in heads.as_chunks::<WIDTH>().0.chunks(BLOCK).enumerate() {
            // Whether a clause is unit in some lane cannot be predicted, so sieve without branching.
            let (falsified, mut passed) = (&self.assignments.falsified, 0);
            for (offset, head) in heads.iter().enumerate().rev() {
                let mut lanes = evaluate(falsified, head, (self.lanes, self.lanes)).1;
                if PENDING {
                    lanes &= pending[BLOCK * block + offset];
                } else if WIDTH <= 4 {
                    lanes &= !satisfied(falsified, head);
                }
                passed = 2 * passed + u64::from(lanes.any());
            }
            for offset in ones(passed) {
                let index = BLOCK * block + offset;
                let clause = clauses[index];
                let literals = if LONG { self.proof.clause(clause) } else { &heads[offset] };
                let live =
                    if PENDING { pending[index] } else { self.window.life(self.proof, clause) };
                let settled = self.visit::<LONG>(clause, literals, live);
                if PENDING {
                    pending[index] = live & !settled;
                }
            }
        }
    }

    /// Lets `clause` imply what it can in the lanes where it is `live`. Returns those in which it has
    /// at most one literal that is not false.
    #[inline(always)]
    fn visit<const LONG: bool>(
        &mut self,
        clause: ClauseIndex,
        literals: &[Code],
        live: Mask,
    ) -> Mask {
        self.work += WORK_PER_VISIT;
        let falsified = &mut self.assignments.falsified;
        let (mut conflicting, mut settled) = (self.lanes & live, self.lanes & live);
        for part in literals.chunks(HEAD) {
            self.work += 2 * part.len();
            (conflicting, settled) = evaluate(falsified, part, (conflicting, settled));
            if LONG && !settled.any() {
                return settled;
            }
        }
        let implying = settled & !satisfied(falsified, literals);
        for &literal in literals {
            let implied = implying & !falsified[literal];
            falsified[!literal] |= implied;
        }
        self.assignments.record(clause, implying);
        self.advanced |= implying;
        self.lanes &= !(implying & conflicting);
        settled
    }
}

/// Narrows by these `literals` the lanes in which `all` so far are false, and those in which at most one is not.
#[inline(always)]
fn evaluate(
    falsified: &ByCode<Mask>,
    literals: &[Code],
    (mut all, mut nearly): (Mask, Mask),
) -> (Mask, Mask) {
    for &literal in literals {
        nearly = all | nearly & falsified[literal];
        all &= falsified[literal];
    }
    (all, nearly)
}

#[inline(always)]
fn satisfied(falsified: &ByCode<Mask>, literals: &[Code]) -> Mask {
    literals.iter().fold(Mask::NONE, |lanes, &literal| lanes | falsified[!literal])
}
