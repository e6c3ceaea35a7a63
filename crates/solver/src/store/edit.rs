//! Every way in which the clauses and variables of the store can change.

use qedsat_formats::ClauseId;

use super::share::PERMANENT;
use super::{Because, ClauseRef, Exit, Fault, Flag, Store};
use crate::base::{Level, Lit, Value, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Irredundant,
    Learned {
        glue: usize,
    },
    /// Learned, but as costly to find again as a whole cube. It is irredundant, also in a fork that adopts it.
    Permanent,
    /// A hyper-binary resolvent.
    Hyper,
}

/// What has happened to a variable's irredundant clauses since a technique last looked. Each
/// technique has a bit of its own.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    /// One was deleted or shortened, so the variable may now be eliminated.
    Elimination = 1,
    /// One was deleted or shortened, so another may now be blocked.
    Blocking = 2,
    /// One was added or shortened, so it may subsume or be subsumed.
    Subsumption = 4,
    /// One was added or shortened, so it may share a factor with others.
    Factoring = 8,
}

const LOST: u8 = Change::Elimination as u8 | Change::Blocking as u8;
pub(super) const GAINED: u8 = Change::Subsumption as u8 | Change::Factoring as u8;
/// It is a column of the system of parities.
const COLUMN: u8 = 1 << 6;
const REMOVED: u8 = 1 << 7;

impl Store {
    /// Adds a clause of two or more literals. The first two must be fit to watch.
    pub(crate) fn add(&mut self, literals: &[Lit], kind: Kind, because: Because) -> ClauseRef {
        let id = self.log(literals, because);
        let clause = self.allocate(literals, id);
        let header = &mut self.arena[clause];
        match kind {
            Kind::Irredundant | Kind::Permanent => {}
            Kind::Learned { glue } => header.set_glue(glue),
            Kind::Hyper => header.set(Flag::Hyper, true),
        }
        if matches!(kind, Kind::Irredundant | Kind::Permanent) {
            self.irredundant += 1;
            self.touch(clause, GAINED);
        } else {
            header.set(Flag::Redundant, true);
            header.mark_used();
            self.redundant += 1;
        }
        match kind {
            Kind::Learned { glue } => self.offer(literals, id, glue),
            Kind::Permanent => self.offer(literals, id, PERMANENT.into()),
            Kind::Irredundant | Kind::Hyper => {}
        }
        self.watch(clause);
        clause
    }

    /// Adds a clause of any length. Only one of two or more literals has a reference.
    pub(crate) fn derive(
        &mut self,
        literals: &[Lit],
        kind: Kind,
        because: Because,
    ) -> Result<Option<ClauseRef>, Exit> {
        match *literals {
            [] => Err(self.refute(because)),
            [unit] => self.fix(unit, because).map(|()| None),
            _ => Ok(Some(self.add(literals, kind, because))),
        }
    }

    /// Adds a lemma of two or more literals to the proof alone, as a step toward another. It can be
    /// cited until it is discarded, which must be before the next garbage collection.
    pub(crate) fn add_temporary(&mut self, literals: &[Lit], because: Because) -> ClauseRef {
        let id = self.log(literals, because);
        let clause = self.allocate(literals, id);
        self.arena[clause].set(Flag::Garbage, true);
        clause
    }

    pub(crate) fn discard(&mut self, temporary: ClauseRef) {
        self.log_deletion(temporary);
    }

    pub(super) fn allocate(&mut self, literals: &[Lit], id: ClauseId) -> ClauseRef {
        if !self.arena.can_hold(literals.len()) {
            self.fault.get_or_insert(Fault::TooLarge);
        }
        self.arena.push(literals, id)
    }

    /// Makes `unit` true at the root, without propagating it. If decisions have assigned its
    /// variable, all decisions are retracted.
    pub(crate) fn fix(&mut self, unit: Lit, because: Because) -> Result<(), Exit> {
        let value = self.trail.root_value(unit);
        if value == Value::True {
            return Ok(());
        }
        let id = self.log(&[unit], because);
        if value == Value::False {
            return Err(self.refute(Because::Restates(id, Some(unit.var()))));
        }
        if self.trail.is_assigned(unit.var()) {
            self.backtrack(Level::ROOT);
        }
        self.fix_as(unit, id);
        self.offer(&[unit], id, 0);
        Ok(())
    }

    /// Assigns a unit that the proof has under `id`.
    pub(super) fn fix_as(&mut self, unit: Lit, id: ClauseId) {
        self.trail.push_root(unit);
        self.note_unit(unit, id);
    }

    /// Turns the literals that were implied at the root, from `position` on, into unit clauses.
    pub(super) fn record_units(&mut self, position: usize) {
        for position in position..self.trail.literals().len() {
            let unit = self.trail.at(position as u32);
            if self.trail.level_of(unit) == Level::ROOT {
                let reason = self.trail.reason_of(unit).expect("the unit was just implied");
                let id = self.log(&[unit], Because::Trail(reason.clause()));
                self.trail.forget_reason(unit);
                self.note_unit(unit, id);
                self.offer(&[unit], id, 0);
            }
        }
    }

    fn note_unit(&mut self, unit: Lit, id: ClauseId) {
        self.proof.set_unit(unit.var(), id);
        self.statistics.fixed += 1;
        self.fixed += 1;
        self.stale = true;
    }

    /// Ends the proof with the empty clause.
    pub(crate) fn refute(&mut self, because: Because) -> Exit {
        self.proof.conclusion = self.log(&[], because);
        Exit::Unsatisfiable
    }

    /// Puts `literals`, no more than it has, in the place of a clause. The first two must be fit to watch.
    pub(crate) fn replace(
        &mut self,
        clause: ClauseRef,
        literals: &[Lit],
        because: Because,
    ) -> Result<(), Exit> {
        if literals.len() < 2 {
            self.derive(literals, Kind::Irredundant, because)?;
            self.delete(clause);
            return Ok(());
        }
        let id = self.log(literals, because);
        self.log_deletion(clause);
        self.unwatch(clause);
        self.touch(clause, LOST);
        self.arena.overwrite(clause, literals, id);
        let header = &mut self.arena[clause];
        header.set_glue(header.glue().min(literals.len() - 1));
        let (glue, is_redundant) = (header.glue(), header.is(Flag::Redundant));
        if is_redundant {
            // A hyper-binary resolvent has no glue.
            self.offer(literals, id, glue.max(1));
        }
        self.touch(clause, GAINED);
        self.watch(clause);
        Ok(())
    }

    /// Deletes a clause that is redundant, or that the other irredundant clauses imply. It must not
    /// be a reason.
    pub(crate) fn delete(&mut self, clause: ClauseRef) {
        if self.arena[clause].len() == 2 {
            self.unwatch(clause);
        }
        self.mark_garbage(clause);
    }

    /// As `delete` for each, but each watch list is searched only once.
    pub(crate) fn delete_all(&mut self, clauses: &[ClauseRef]) {
        clauses.iter().for_each(|&clause| self.mark_garbage(clause));
        let watched = clauses.iter().flat_map(|&clause| &self.literals(clause)[..2]);
        let mut watched: Vec<Lit> = watched.copied().collect();
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watches.retain(lit, |watch| !self.arena[watch.clause()].is(Flag::Garbage));
        }
    }

    /// Deletes a clause, and leaves its watches to the caller.
    pub(super) fn mark_garbage(&mut self, clause: ClauseRef) {
        self.log_deletion(clause);
        self.take_out(clause);
    }

    /// Takes a clause out of the formula, but not out of the proof.
    #[inline]
    fn take_out(&mut self, clause: ClauseRef) {
        debug_assert!(!self.is_garbage(clause));
        self.touch(clause, LOST);
        self.arena[clause].set(Flag::Garbage, true);
        if self.is_redundant(clause) {
            self.redundant -= 1;
        } else {
            self.irredundant -= 1;
        }
    }

    /// Deletes `clause` in favour of `by`, which holds a subset of its literals.
    pub(crate) fn subsume(&mut self, clause: ClauseRef, by: ClauseRef) {
        self.inherit(clause, by);
        self.delete(clause);
    }

    /// Makes `heir` as lasting as `clause`, which it is about to supersede.
    pub(crate) fn inherit(&mut self, clause: ClauseRef, heir: ClauseRef) {
        if !self.is_redundant(heir) {
            return;
        }
        if self.is_redundant(clause) {
            let glue = self.arena[clause].glue().min(self.arena[heir].glue());
            self.arena[heir].set_glue(glue);
        } else {
            self.arena[heir].set(Flag::Redundant, false);
            self.arena[heir].set(Flag::Hyper, false);
            self.redundant -= 1;
            self.irredundant += 1;
            self.touch(heir, GAINED);
        }
    }

    /// Moves an irredundant clause to the extension stack. Flipping its literal `witness` must
    /// always repair it.
    pub(crate) fn weaken(&mut self, clause: ClauseRef, witness: Lit) {
        debug_assert!(!self.watching && !self.is_frozen(witness.var()));
        self.push_weakened(clause, witness);
        self.take_out(clause);
    }

    /// In incremental use the proof keeps the clause, since it could not be derived again.
    fn push_weakened(&mut self, clause: ClauseRef, witness: Lit) {
        self.extend_with_clause(witness, clause);
        if self.is_incremental() { self.log_weakening(clause) } else { self.log_deletion(clause) }
    }

    /// Removes a variable that no irredundant clause holds any more. It takes the value `default`,
    /// unless a clause that was weakened before needs the other. In incremental use there is no
    /// default, and all its clauses must have been weakened.
    pub(crate) fn eliminate(&mut self, default: Lit) {
        if !self.is_incremental() {
            self.extend_with_unit(default, ClauseId::default());
        }
        self.remove(default.var());
    }

    /// Removes a variable that an equivalent literal has replaced in every clause. The two
    /// temporary lemmas that say so hold its positive and its negative literal, and are used up.
    pub(crate) fn substitute(&mut self, var: Var, links: [ClauseRef; 2]) {
        for (lit, link) in var.literals().into_iter().zip(links) {
            self.offer(&[self.literals(link)[0], self.literals(link)[1]], self.arena.id(link), 1);
            self.push_weakened(link, lit);
        }
        self.remove(var);
    }

    fn remove(&mut self, var: Var) {
        debug_assert!(self.is_active(var) && !self.watching && !self.is_frozen(var));
        self.states[var] = REMOVED;
        self.removed += 1;
        self.stale = true;
    }

    /// A variable that neither the input nor the proof has named, if there is a number left.
    pub(crate) fn fresh_variable(&mut self) -> Option<Var> {
        let var = self.names.add_fresh()?;
        self.grow(self.variables() + 1);
        Some(var)
    }

    pub(super) fn grow(&mut self, variables: usize) {
        if variables > self.variables() {
            self.use_watches();
        }
        self.states.grow(variables, LOST | GAINED);
        self.trail.grow(variables);
        self.proof.grow(variables);
        if self.watching {
            self.watches.grow(2 * variables);
        }
    }

    pub(super) fn freeze_column(&mut self, var: Var) {
        self.states[var] |= COLUMN;
    }

    #[inline]
    pub(super) fn is_column(&self, var: Var) -> bool {
        self.states[var] & COLUMN != 0
    }

    #[inline]
    pub(crate) fn is_removed(&self, var: Var) -> bool {
        self.states[var] & REMOVED != 0
    }

    #[inline]
    pub(crate) fn is_fixed(&self, var: Var) -> bool {
        self.trail.root_value(var.positive()) != Value::Unassigned
    }

    /// Whether `var` is neither assigned nor removed.
    #[inline]
    pub(crate) fn is_active(&self, var: Var) -> bool {
        !self.trail.is_assigned(var) && !self.is_removed(var)
    }

    #[inline]
    pub(crate) fn has_changed(&self, var: Var, change: Change) -> bool {
        self.states[var] & change as u8 != 0
    }

    #[inline]
    pub(crate) fn set_changed(&mut self, var: Var, change: Change, changed: bool) {
        let state = &mut self.states[var];
        *state = *state & !(change as u8) | if changed { change as u8 } else { 0 };
    }

    #[inline]
    pub(super) fn touch(&mut self, clause: ClauseRef, changes: u8) {
        if !self.is_redundant(clause) {
            self.arena.literals(clause).iter().for_each(|lit| self.states[lit.var()] |= changes);
        }
    }
}
