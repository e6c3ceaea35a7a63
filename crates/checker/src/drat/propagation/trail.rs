//! One worker's assignment: the root units, and above them the literals assumed or implied in a check.

use super::watches::Handle;
use crate::drat::code::{ByCode, Code};
use crate::drat::proof::{ClauseIndex, RootUnit};

/// A clause that is unit or false.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reason {
    pub(super) clause: Handle,
    /// The other literal if the clause is a watched binary one, which saves looking it up.
    pub(super) other: Code,
}

impl Reason {
    /// The reason of an assumption.
    pub(super) const NONE: Reason = Reason::of(ClauseIndex::NONE);

    pub(crate) const fn of(clause: ClauseIndex) -> Reason {
        Reason { clause: Handle::in_proof(clause), other: Code::FALSE }
    }
}

#[derive(Clone, Copy, Default)]
struct Origin {
    reason: Reason,
    /// The rank of a root unit, or the position on the trail counted on from the largest rank.
    order: u32,
}

pub(super) struct Trail {
    /// 1 for true, -1 for false.
    values: ByCode<i8>,
    /// By assigned variable.
    origins: ByCode<Origin>,
    /// The true literals that are not root units.
    literals: Vec<Code>,
}

impl Trail {
    pub(super) fn new(codes: usize) -> Trail {
        Trail { values: ByCode::new(codes), origins: ByCode::new(codes / 2), literals: Vec::new() }
    }

    #[inline]
    pub(super) fn is_true(&self, literal: Code) -> bool {
        self.values[literal] > 0
    }

    #[inline]
    pub(super) fn is_false(&self, literal: Code) -> bool {
        self.values[literal] < 0
    }

    /// The reason of an assigned literal, or of its negation.
    #[inline]
    pub(super) fn reason(&self, literal: Code) -> Reason {
        self.origins[literal.halved()].reason
    }

    /// A number that is larger for the literals that were assigned later.
    #[inline]
    pub(super) fn order(&self, literal: Code) -> u32 {
        self.origins[literal.halved()].order
    }

    /// The position of an assigned literal on the trail, unless it is a root unit.
    #[inline]
    pub(super) fn position(&self, literal: Code) -> Option<usize> {
        self.order(literal).checked_sub(RootUnit::MAX_RANK + 1).map(|position| position as usize)
    }

    #[inline]
    pub(super) fn literals(&self) -> &[Code] {
        &self.literals
    }

    #[inline]
    pub(super) fn assign(&mut self, literal: Code, reason: Reason) {
        let order = RootUnit::MAX_RANK + 1 + self.literals.len() as u32;
        self.set(literal, 1);
        self.origins[literal.halved()] = Origin { reason, order };
        self.literals.push(literal);
    }

    /// Keeps the first `length` literals.
    #[inline]
    pub(super) fn truncate(&mut self, length: usize) {
        for literal in self.literals.drain(length..) {
            (self.values[literal], self.values[!literal]) = (0, 0);
        }
    }

    /// Makes `literal` a root unit, or no longer one. The trail must be empty.
    pub(super) fn set_root_unit(&mut self, literal: Code, unit: RootUnit) {
        debug_assert!(self.literals.is_empty());
        self.set(literal, unit.holds().into());
        self.origins[literal.halved()] =
            Origin { reason: Reason::of(unit.reason), order: unit.rank };
    }

    #[inline]
    fn set(&mut self, literal: Code, value: i8) {
        (self.values[literal], self.values[!literal]) = (value, -value);
    }
}
