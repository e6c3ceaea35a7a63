//! The propagator's reasons, which it gives only for the [cone](crate::search::cone) of a conflict or a failed
//! assumption.
//!
//! A reason may show that its literal follows on a lower level than it has. The search then goes back and
//! implies it there, which keeps the trail's invariant. The conflict is found again if it still matters.

use super::{Search, Theory};
use crate::base::{Level, Lit, Value};
use crate::store::{ClauseRef, Exit, Store};

impl Theory {
    /// Learns from `conflict`, unless a reason on the way undoes it.
    pub(crate) fn learn_from(
        &mut self,
        search: &mut Search,
        store: &mut Store,
        conflict: ClauseRef,
    ) -> Result<(), Exit> {
        if self.has_implied {
            let level = self.cone.meet_conflict(store, conflict);
            if !self.explain_cone(search, store, level, 1)? {
                return Ok(());
            }
        }
        search.learn_from(store, conflict)
    }

    /// Explains all that makes an assumption false. Returns whether the trail still stands.
    pub(super) fn explain_failure(
        &mut self,
        search: &mut Search,
        store: &mut Store,
        assumption: Lit,
    ) -> Result<bool, Exit> {
        self.cone.meet(store, &[assumption], Level::ROOT.above());
        self.explain_cone(search, store, Level::ROOT.above(), 0)
    }

    /// As [`Cone::walk`](super::Cone::walk).
    fn explain_cone(
        &mut self,
        search: &mut Search,
        store: &mut Store,
        level: Level,
        spared: usize,
    ) -> Result<bool, Exit> {
        let mut cone = std::mem::take(&mut self.cone);
        let explain = |store: &mut Store, lit| self.install_reason(search, store, lit);
        let stands = cone.walk(store, (level, spared), explain);
        self.cone = cone;
        stands
    }

    /// Returns whether `lit` has stayed where it is.
    fn install_reason(
        &mut self,
        search: &mut Search,
        store: &mut Store,
        lit: Lit,
    ) -> Result<bool, Exit> {
        if self.ask_for_reason(store, lit).is_none() {
            return Ok(false);
        }
        let (clause, retention) = (&mut self.clause, self.reasons);
        let id = store.take_on_trust(clause, retention).expect("all but one literal are false");
        let level = store.trail().level_of(lit);
        let first = clause.iter().position(|&other| other == lit).expect("the reason holds it");
        clause.swap(0, first);
        match (1..clause.len()).find(|&index| store.trail().level_of(clause[index]) == level) {
            Some(second) => {
                clause.swap(1, second);
                store.add_trusted_reason(clause, id, retention);
                Ok(true)
            }
            None => {
                let backtrack = |store: &mut Store, level| search.backtrack(store, level);
                store.add_trusted(clause, id, retention, backtrack).map(|_| false)
            }
        }
    }

    /// Leaves the reason of `lit` in `clause`, if it is one.
    pub(super) fn ask_for_reason(&mut self, store: &mut Store, lit: Lit) -> Option<()> {
        let number = store.callers(lit);
        self.line.ask_for_list(store, |it, context, list| it.explain(context, number, list))?;
        self.line.read_list(store, &mut self.clause)?;
        let trail = store.trail();
        let end = if trail.value(lit) == Value::True { trail.position_of(lit) } else { u32::MAX };
        let is_antecedent = |it| trail.value(it) == Value::False && trail.position_of(it) < end;
        let flaw = match self.clause.iter().find(|&&it| it != lit && !is_antecedent(it)) {
            Some(&other) => format!("holds {}, which was not false by then", store.callers(other)),
            None if !self.clause.contains(&lit) => "does not hold that literal".into(),
            None => return Some(()),
        };
        store.blame_propagator(format!("gave a reason for {number} that {flaw}"));
        None
    }
}
