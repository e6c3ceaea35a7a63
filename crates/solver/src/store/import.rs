//! Clauses that come between two calls: the caller's, and those that return from the extension
//! stack because the caller has named one of their witnesses (Fazekas, Biere and Scholl,
//! "Incremental Inprocessing in SAT Solving", 2019).
//!
//! They wait unwatched at the end of the arena until `attach_imported`. Invariant: no variable of a
//! clause that was imported is the witness of a clause that is weakened, so extending a model keeps
//! it true.

use qedsat_formats::{self as file, ClauseId, ProofEvent};

use super::edit::GAINED;
use super::load::{drop_repeats, may_repeat_a_variable};
use super::{Arena, Because, ClauseRef, Cursor, Extension, Fault, Names, Proof, Sink};
use super::{Exit, Store};
use crate::Options;
use crate::base::{Key, Level, Lit, Table, Value, Var, memory};

#[derive(Clone, Default)]
pub(super) struct Imports {
    /// Where the clauses begin that are not watched yet.
    waiting: Option<Cursor>,
    pub(super) units: Vec<(Lit, ClauseId)>,
    /// How many clauses have been imported since all were last laid out afresh.
    scattered: usize,
    literals: Vec<Lit>,
    present: Table<Lit, bool>,
}

impl Imports {
    /// What it holds after it has grown once more, but for what follows the number of variables.
    pub(super) fn bytes(&self) -> usize {
        2 * (memory::bytes(&self.units) + memory::bytes(&self.literals))
    }
}

impl Store {
    /// An empty store for many calls, whose own variables come after `last_variable`.
    pub(crate) fn incremental(last_variable: u32, sink: Option<Sink>) -> Store {
        let proof = Proof::new(sink, 0);
        Store {
            arena: Arena::new(proof.hinted),
            names: Names::incremental(last_variable),
            extension: Extension::indexed(),
            proof,
            ..Store::default()
        }
    }

    pub(crate) fn adopt_switches(&mut self, options: &Options) {
        (self.blocking_literals, self.position_saving) =
            (options.blocking_literals, options.position_saving);
    }

    /// Whether a clause of that many new variables fits. If not, that is a fault.
    pub(crate) fn has_room_for(&mut self, variables: usize) -> bool {
        if !self.arena.can_hold(variables) || self.names.origin_count() + variables >= Var::LIMIT {
            self.fault.get_or_insert(Fault::TooLarge);
        }
        self.fault.is_none()
    }

    /// Gives a clause of the caller's its id in the proof.
    #[inline]
    pub(crate) fn log_input(&mut self, literals: &[file::Lit]) -> ClauseId {
        let id = self.proof.ids.allocate();
        self.log_interaction(ProofEvent::Input { id, literals });
        id
    }

    /// Takes a clause from the caller, which the proof has under `id`.
    pub(crate) fn import_clause(&mut self, clause: &[file::Lit], id: ClauseId) -> Result<(), Exit> {
        if clause.is_empty() {
            return Err(self.refute(Because::Restates(id, None)));
        }
        if !self.has_room_for(clause.len()) {
            return Ok(());
        }
        self.adapt_to_memory_limit();
        let mut literals = std::mem::take(&mut self.imports.literals);
        literals.clear();
        literals.extend(clause.iter().map(|&lit| self.import(lit)));
        if let Some(id) = self.normalize(&mut literals, id) {
            self.enqueue(&literals, id);
        }
        self.imports.literals = literals;
        Ok(())
    }

    /// Drops the repeated literals of an input. Returns the id that it then has, unless it is a tautology.
    #[inline]
    pub(super) fn normalize(&mut self, literals: &mut Vec<Lit>, id: ClauseId) -> Option<ClauseId> {
        let len = literals.len();
        if may_repeat_a_variable(literals) {
            self.imports.present.grow(2 * self.states.len(), false);
            if !drop_repeats(literals, &mut self.imports.present) {
                return None;
            }
        }
        Some(if literals.len() < len {
            self.log(literals, Because::Restates(id, None))
        } else {
            id
        })
    }

    /// The store's literal for one of the caller's. The weakened clauses of its variable are restored.
    #[inline]
    pub(super) fn import(&mut self, lit: file::Lit) -> Lit {
        let origin = self.names.introduce(lit.variable());
        if self.extension.is_witness(origin) {
            self.restore(origin);
        }
        self.number(origin).positive() ^ lit.is_negative()
    }

    /// The current number of `origin`, a new one if need be.
    #[inline]
    fn number(&mut self, origin: Var) -> Var {
        self.names.place_of(origin).unwrap_or_else(|| {
            self.grow(self.variables() + 1);
            self.names.place(origin)
        })
    }

    /// Brings back the clauses whose witness is on `origin`, and likewise for their variables.
    #[cold]
    fn restore(&mut self, origin: Var) {
        let (mut pending, mut literals) = (vec![origin], Vec::new());
        while let Some(origin) = pending.pop() {
            while let Some(id) = self.extension.pop_weakened(origin, &mut literals) {
                let others = literals[1..].iter().map(|lit| lit.var());
                pending.extend(others.filter(|&other| self.extension.is_witness(other)));
                for lit in &mut literals {
                    *lit = self.number(lit.var()).positive() ^ lit.is_negative();
                }
                // A unit stays live in the proof while it is on the stack.
                if self.has_room_for(literals.len())
                    && let Some(clause) = self.enqueue(&literals, id)
                {
                    self.log_restoration(clause);
                }
                self.statistics.restored += u64::from(literals.len() > 1);
            }
        }
        self.extension.collect();
    }

    #[inline]
    fn enqueue(&mut self, literals: &[Lit], id: ClauseId) -> Option<ClauseRef> {
        if let [unit] = *literals {
            self.imports.units.push((unit, id));
            return None;
        }
        self.imports.waiting.get_or_insert(self.arena.end());
        self.imports.scattered += 1;
        let clause = self.arena.push(literals, id);
        self.irredundant += 1;
        self.touch(clause, GAINED);
        Some(clause)
    }

    /// Makes the imported clauses take part in propagation, and keeps as much of the trail as that
    /// allows. Clauses may move.
    pub(crate) fn attach_imported(
        &mut self,
        mut backtrack: impl FnMut(&mut Store, Level),
    ) -> Result<(), Exit> {
        while let Some((unit, id)) = self.imports.units.pop() {
            self.import_unit(unit, id, &mut backtrack)?;
        }
        let waiting = self.imports.waiting.take();
        // A fresh layout reads the whole formula, so it waits until a good share of that is new.
        let size = self.irredundant + self.redundant + self.variables();
        if !self.watching || waiting.is_some() && 3 * self.imports.scattered > size {
            backtrack(self, Level::ROOT);
            self.imports.scattered = 0;
            self.stale |= self.fixed > 0;
            self.stop_watching();
            return self.resume_watching();
        }
        let Some(mut cursor) = waiting else { return Ok(()) };
        while let Some(clause) = self.advance(&mut cursor) {
            self.attach(clause, &mut backtrack)?;
        }
        Ok(())
    }

    pub(super) fn import_unit(
        &mut self,
        unit: Lit,
        id: ClauseId,
        backtrack: &mut impl FnMut(&mut Store, Level),
    ) -> Result<(), Exit> {
        match self.trail.root_value(unit) {
            Value::True => {}
            Value::False => return Err(self.refute(Because::Restates(id, Some(unit.var())))),
            Value::Unassigned => {
                backtrack(self, Level::ROOT);
                self.fix_as(unit, id);
            }
        }
        Ok(())
    }

    /// Backtracks until `clause` can be watched: two of its literals are not false, or one has been true
    /// for as long as the others have been false.
    pub(super) fn attach(
        &mut self,
        clause: ClauseRef,
        backtrack: &mut impl FnMut(&mut Store, Level),
    ) -> Result<(), Exit> {
        let Some([first, second]) = self.choose_watches(clause, backtrack)? else { return Ok(()) };
        if self.value(second) == Value::False {
            let level = self.trail.level_of(second);
            if self.value(first) != Value::True || self.trail.level_of(first) > level {
                backtrack(self, level.below());
            }
        }
        self.watch(clause);
        Ok(())
    }

    /// Moves the two literals that are best to watch to the front of an unwatched clause. There are none if
    /// the root settles the clause, which is then deleted.
    pub(super) fn choose_watches(
        &mut self,
        clause: ClauseRef,
        backtrack: &mut impl FnMut(&mut Store, Level),
    ) -> Result<Option<[Lit; 2]>, Exit> {
        let (trail, literals) = (&self.trail, self.arena.literals(clause));
        let has = |value| literals.iter().any(|&lit| trail.root_value(lit) == value);
        if has(Value::True) {
            self.mark_garbage(clause);
            return Ok(None);
        }
        self.stale |= has(Value::False);
        let [first, second] =
            self.put_latest_first(clause, |trail, lit| trail.level_of(lit).index());
        if self.trail.root_value(second) != Value::False {
            return Ok(Some([first, second]));
        }
        backtrack(self, Level::ROOT);
        self.fix(first, Because::Set(&[clause]))?;
        self.mark_garbage(clause);
        Ok(None)
    }
}
