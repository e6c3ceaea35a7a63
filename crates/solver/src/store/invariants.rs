//! The invariants of the watches and the trail, asserted in debug builds at each collection.

use super::Store;
use crate::base::{Key, Lit, Value};

impl Store {
    pub(crate) fn assert_invariants(&self) {
        if cfg!(debug_assertions) {
            self.assert_trail();
            self.assert_watches();
        }
    }

    fn assert_trail(&self) {
        let trail = &self.trail;
        let assigned = self.vars().filter(|&var| trail.is_assigned(var)).count();
        assert_eq!(assigned, trail.literals().len());
        for (position, &lit) in trail.literals().iter().enumerate() {
            assert_eq!((self.value(lit), self.value(!lit)), (Value::True, Value::False));
            assert_eq!(trail.position_of(lit) as usize, position);
            let level = trail.level_of(lit);
            let Some(reason) = trail.reason_of(lit) else {
                let has_theory = self.statistics.propagator_literals > 0 || self.has_parities();
                assert!(!trail.is_unexplained(lit) || has_theory);
                continue;
            };
            assert!(!self.is_garbage(reason.clause()));
            assert!(self.literals(reason.clause())[..2].contains(&lit));
            let antecedents = self.antecedents(&reason);
            assert!(antecedents.iter().all(|&other| self.value(other) == Value::False));
            assert!(
                antecedents.iter().all(|&other| (trail.position_of(other) as usize) < position)
            );
            assert_eq!(antecedents.iter().map(|&other| trail.level_of(other)).max(), Some(level));
        }
        let fixed = self.lits().filter(|&lit| trail.root_value(lit) == Value::True).count();
        assert_eq!(fixed, self.fixed);
        assert!(trail.level().index() <= assigned);
    }

    fn assert_watches(&self) {
        let mut watches = 0;
        for lit in self.lits() {
            for watch in &self.watches[lit] {
                let literals = self.literals(watch.clause());
                if self.is_garbage(watch.clause()) {
                    assert!(!watch.is_binary());
                    continue;
                }
                assert!(literals[..2].contains(&lit));
                assert!(literals.contains(&watch.blocking_literal));
                assert_eq!(watch.is_binary(), literals.len() == 2);
                watches += 1;
            }
        }
        let columns = self.matrix.iter().flat_map(|matrix| matrix.clauses());
        let counted = columns.filter(|&clause| !self.is_garbage(clause)).count();
        assert_eq!(
            counted,
            self.clauses().filter(|&it| self.is_counted(self.arena[it].len())).count()
        );
        assert_eq!(watches + 2 * counted, 2 * (self.irredundant + self.redundant));
        assert_eq!(self.irredundant().count(), self.irredundant);

        let is_false_before = |end: usize| {
            move |&lit: &Lit| {
                self.value(lit) == Value::False && (self.trail.position_of(lit) as usize) < end
            }
        };
        for literals in self.clauses().map(|clause| self.literals(clause)) {
            let is_due = match &self.matrix {
                Some(matrix) if self.is_counted(literals.len()) => {
                    literals.iter().all(is_false_before(matrix.counted()))
                }
                _ => literals[..2].iter().any(is_false_before(self.trail.propagated)),
            };
            let is_true = literals.iter().any(|&lit| self.value(lit) == Value::True);
            assert!(is_true || !is_due, "a propagation was missed");
        }
    }
}
