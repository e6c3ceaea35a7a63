//! Garbage collection, in three sizes.
//!
//! The arena holds the lasting clauses first and the young ones after. A reduction moves only the
//! young. Tidying rewrites everything. Renumbering also closes the gaps among the variables.
//!
//! Moving clauses into the order of the decision queue, and renumbering the variables, follow
//! CaDiCaL.

use super::watch::ListSizes;
use super::{Because, ClauseRef, Cursor, Exit, Flag, Header, Store};
use crate::base::{Level, Lit, Renumbering, Value, Var};

impl Store {
    /// Deletes young redundant `clauses`, none of them a reason, and moves the other young clauses
    /// together: those that one literal watches side by side, and the variables in `order`. Those of a matrix
    /// follow in its order, and it is built anew.
    pub(crate) fn forget(
        &mut self,
        clauses: &[ClauseRef],
        order: impl Iterator<Item = Var>,
    ) -> Result<(), Exit> {
        clauses.iter().for_each(|&clause| self.mark_garbage(clause));
        let mut survivors = self.arena.sibling();
        for (step, lit) in order.flat_map(Var::literals).enumerate() {
            self.checkpoint(step)?;
            let Store { arena, watches, young, .. } = self;
            watches.retain(lit, |watch| {
                let clause = watch.clause();
                if young.is_before(clause) {
                    if arena[clause].is(Flag::Garbage) {
                        return false;
                    }
                    watch.relocate(arena.evacuate(clause, &mut survivors, *young));
                }
                true
            });
        }
        let Store { arena, trail, young, .. } = self;
        let columns = self.matrix.take().map(|matrix| {
            let surviving = |clause| match arena[clause].is(Flag::Garbage) {
                true => None,
                false if young.is_before(clause) => {
                    Some(arena.evacuate(clause, &mut survivors, *young))
                }
                false => Some(clause),
            };
            matrix.clauses().filter_map(surviving).collect()
        });
        for position in 0..trail.literals().len() {
            let lit = trail.at(position as u32);
            if let Some(reason) = trail.reason_of(lit).filter(|r| young.is_before(r.clause())) {
                trail.relocate_reason(lit, arena.evacuate(reason.clause(), &mut survivors, *young));
            }
        }
        arena.replace_tail(*young, &survivors);
        drop(survivors);
        if let Some(clauses) = columns {
            self.build_matrix(clauses);
        }
        if self.has_memory_to_copy_watches() {
            self.watches.compact();
        }
        self.assert_invariants();
        Ok(())
    }

    /// Whether some clause may hold a fixed or removed variable.
    pub(crate) fn is_stale(&self) -> bool {
        self.stale
    }

    /// Makes sure, at the root, that the store is watching and has propagated every unit.
    pub(crate) fn resume_watching(&mut self) -> Result<(), Exit> {
        if !self.watching {
            self.rebuild()?;
        }
        self.propagate_root()
    }

    /// As `resume_watching`, and afterwards no clause holds a fixed or removed variable.
    pub(crate) fn tidy(&mut self) -> Result<(), Exit> {
        self.resume_watching()?;
        if self.stale {
            self.rebuild()?;
        }
        self.assert_invariants();
        Ok(())
    }

    /// Stops watching, at the root, and leaves no clause with a fixed or removed variable.
    pub(crate) fn unwatch_clean(&mut self) -> Result<(), Exit> {
        if self.watching {
            self.propagate_root()?;
        }
        self.stop_watching();
        self.clean()?;
        if self.stale {
            // Cleaning found new units. Propagation finds all that follow in one go.
            self.resume_watching()?;
            self.stop_watching();
            self.clean()?;
        }
        Ok(())
    }

    fn rebuild(&mut self) -> Result<(), Exit> {
        debug_assert_eq!(self.trail.level(), Level::ROOT);
        self.stop_watching();
        self.clean()?;
        // Counting the watches on the way saves a pass over the clauses.
        let mut sizes = ListSizes::new(self.variables());
        self.compact_arena(|literals| sizes.count(literals))?;
        self.watch_all(sizes)
    }

    /// Shows `visit` the literals of each clause that stays.
    fn compact_arena(&mut self, mut visit: impl FnMut(&[Lit])) -> Result<(), Exit> {
        let is_lasting = |header: &Header| {
            !header.is(Flag::Redundant) || header.len() == 2 && !header.is(Flag::Hyper)
        };
        let mut arena = std::mem::take(&mut self.arena);
        self.young = arena.compact(is_lasting, |step, literals| {
            visit(literals);
            self.checkpoint(step)
        })?;
        self.arena = arena;
        Ok(())
    }

    /// Shows `visit` each clause, those that it adds too.
    #[inline]
    pub(super) fn visit_clauses(
        &mut self,
        mut visit: impl FnMut(&mut Store, ClauseRef) -> Result<(), Exit>,
    ) -> Result<(), Exit> {
        let (mut cursor, mut step) = (Cursor::default(), 0);
        while let Some(clause) = self.advance(&mut cursor) {
            self.checkpoint(step)?;
            visit(self, clause)?;
            step += 1;
        }
        Ok(())
    }

    /// Takes the variables that are fixed or removed by now out of all clauses. The units that this
    /// yields remain to be propagated.
    fn clean(&mut self) -> Result<(), Exit> {
        if !std::mem::take(&mut self.stale) {
            return Ok(());
        }
        self.trail.propagated = self.trail.literals().len();
        let mut kept = Vec::new();
        self.visit_clauses(|store, clause| {
            let literals = store.literals(clause);
            if literals.iter().all(|lit| store.is_active(lit.var())) {
                return Ok(());
            }
            let is_idle =
                |&lit: &Lit| store.value(lit) == Value::True || store.is_removed(lit.var());
            if literals.iter().any(is_idle) {
                store.mark_garbage(clause);
                return Ok(());
            }
            kept.clear();
            kept.extend(literals.iter().filter(|&&lit| store.value(lit) == Value::Unassigned));
            store.replace(clause, &kept, Because::Set(&[clause]))
        })
    }

    /// Whether some variable is removed, which the search cannot work with, or a tenth are fixed.
    pub(crate) fn wants_renumbering(&self) -> bool {
        self.has_removed_variables() || self.fixed > self.variables() / 10
    }

    pub(crate) fn has_removed_variables(&self) -> bool {
        self.removed > 0
    }

    /// Numbers the active variables densely, and leaves the store tidy.
    pub(crate) fn renumber(&mut self) -> Result<Renumbering, Exit> {
        self.unwatch_clean()?;
        for position in 0..self.trail.literals().len() {
            let unit = self.trail.at(position as u32);
            self.extend_with_unit(unit, self.proof.unit_of(unit.var()));
        }
        let renumbering = Renumbering::keeping(self.vars().map(|var| self.is_active(var)));
        self.renumber_parities(&renumbering);
        self.compact_arena(|_| {})?;
        let mut sizes = ListSizes::new(self.vars().filter(|&var| self.is_active(var)).count());
        self.visit_clauses(|store, clause| {
            store.arena.literals_mut(clause).iter_mut().for_each(|l| *l = renumbering.rename(*l));
            sizes.count(store.literals(clause));
            Ok(())
        })?;
        self.trail.renumber(&renumbering);
        self.states.renumber(&renumbering);
        self.names.renumber(&renumbering);
        (self.fixed, self.removed) = (0, 0);
        self.statistics.renumberings += 1;
        self.watch_all(sizes)?;
        self.assert_invariants();
        Ok(renumbering)
    }
}
