//! The values that decisions give (Cai, Zhang, Fleury and Biere, "Better Decision Heuristics in CDCL
//! through Local Search and Target Phases").

use crate::base::{Lit, Renumbering, Table, Var};

pub(super) struct Phases {
    /// The value that each variable had last.
    pub(super) saved: Table<Var, bool>,
    /// The longest trail without conflict since the last rephasing.
    target: Record,
    /// The longest since the saved phases were last reset to it.
    best: Record,
}

/// The values on the longest trail so far, over those on the shorter ones before it.
struct Record {
    values: Table<Var, Option<bool>>,
    length: usize,
}

impl Record {
    #[inline]
    fn challenge(&mut self, trail: &[Lit]) {
        if trail.len() > self.length {
            self.length = trail.len();
            trail.iter().for_each(|lit| self.values[lit.var()] = Some(!lit.is_negative()));
        }
    }
}

impl Phases {
    pub(super) fn new(variables: usize, initial: bool) -> Phases {
        let record = || Record { values: Table::new(variables, None), length: 0 };
        Phases { saved: Table::new(variables, initial), target: record(), best: record() }
    }

    #[inline]
    pub(super) fn target(&self, var: Var) -> bool {
        self.target.values[var].unwrap_or(self.saved[var])
    }

    /// Takes note of a trail that was propagated without conflict.
    #[inline]
    pub(super) fn observe(&mut self, trail: &[Lit]) {
        self.target.challenge(trail);
        self.best.challenge(trail);
    }

    pub(super) fn return_to_best(&mut self) {
        for var in self.saved.keys() {
            self.saved[var] = self.best.values[var].unwrap_or(self.saved[var]);
        }
        self.best.length = 0;
    }

    /// Makes the saved phases the target.
    pub(super) fn aim_at_saved(&mut self) {
        self.saved.keys().for_each(|var| self.target.values[var] = Some(self.saved[var]));
        self.target.length = 0;
    }

    pub(super) fn grow(&mut self, variables: usize, initial: bool) {
        self.saved.grow(variables, initial);
        self.target.values.grow(variables, None);
        self.best.values.grow(variables, None);
    }

    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        self.saved.renumber(renumbering);
        for record in [&mut self.target, &mut self.best] {
            record.values.renumber(renumbering);
            record.length = 0;
        }
    }
}
