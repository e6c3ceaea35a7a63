//! Lazy reasons. Before a conflict is analyzed, just those unexplained literals get a reason that the analysis
//! will resolve. So analysis itself knows nothing of them.

use crate::base::{Level, Lit, Table, Var};
use crate::store::{ClauseRef, Exit, Store};

/// The variables that a walk back through the reasons has met. It is blank between two walks.
#[derive(Default)]
pub(super) struct Cone {
    is_met: Table<Var, bool>,
    met: Vec<Lit>,
}

impl Cone {
    /// Meets those of `literals` that are on `level` or above.
    pub(super) fn meet(&mut self, store: &Store, literals: &[Lit], level: Level) {
        self.is_met.grow(store.variables(), false);
        for &lit in literals.iter().filter(|&&lit| store.trail().level_of(lit) >= level) {
            if !std::mem::replace(&mut self.is_met[lit.var()], true) {
                self.met.push(lit);
            }
        }
    }

    /// Meets the literals of `conflict` that are on its highest level, and returns that level.
    pub(super) fn meet_conflict(&mut self, store: &mut Store, conflict: ClauseRef) -> Level {
        store.watch_highest(conflict);
        let level = store.trail().level_of(store.literals(conflict)[0]);
        self.meet(store, store.literals(conflict), level);
        level
    }

    /// Walks the trail back, and resolves the literals that are met on `level` or above until only `spared`
    /// are left. `explain` gives a reason to each that has none, and says whether the trail still stands.
    /// Returns the same.
    pub(super) fn walk(
        &mut self,
        store: &mut Store,
        (level, spared): (Level, usize),
        mut explain: impl FnMut(&mut Store, Lit) -> Result<bool, Exit>,
    ) -> Result<bool, Exit> {
        let (mut position, mut resolved) = (store.trail().literals().len() as u32, 0);
        let mut stands = Ok(true);
        while level > Level::ROOT && self.met.len() > resolved + spared {
            position -= 1;
            let lit = store.trail().at(position);
            if !self.is_met[lit.var()] {
                continue;
            }
            resolved += 1;
            if store.trail().is_unexplained(lit) {
                stands = explain(store, lit);
                if !matches!(stands, Ok(true)) {
                    break;
                }
            }
            if let Some(reason) = store.trail().reason_of(lit) {
                self.meet(store, store.antecedents(&reason), level);
            }
        }
        self.met.drain(..).for_each(|lit| self.is_met[lit.var()] = false);
        stands
    }
}
