//! Clauses on their way from one forked store to the others.
//!
//! They are written over origins, which all forks of a store agree on. A clause that holds a variable
//! which was added after the fork stays at home.
//!
//! Invariant: a shared clause follows from the clauses that the forks began with, and is live in the
//! proof when it is offered.

use std::ops::Range;

use qedsat_formats::ClauseId;

use super::edit::GAINED;
use super::{Because, Exit, Flag, Store};
use crate::base::{Key, Level, Lit, Value, Var};

/// Longer clauses seldom propagate anywhere but where they were learned.
const LONGEST: usize = 100;
/// The glue under which a clause is shared that is never to be forgotten. Any other of two or more literals has more.
pub(super) const PERMANENT: u8 = 0;

#[derive(Clone, Copy)]
pub(crate) struct SharedClause<'a> {
    pub(crate) literals: &'a [Lit],
    pub(crate) id: ClauseId,
    glue: u8,
}

#[derive(Default)]
pub(crate) struct SharedClauses {
    literals: Vec<Lit>,
    entries: Vec<Entry>,
}

struct Entry {
    literals: Range<usize>,
    id: ClauseId,
    glue: u8,
}

impl SharedClauses {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = SharedClause<'_>> {
        self.entries.iter().map(|&Entry { ref literals, id, glue }| SharedClause {
            literals: &self.literals[literals.clone()],
            id,
            glue,
        })
    }

    fn push(&mut self, literals: impl Iterator<Item = Lit>, id: ClauseId, glue: u8) {
        let start = self.literals.len();
        self.literals.extend(literals);
        self.entries.push(Entry { literals: start..self.literals.len(), id, glue });
    }
}

/// What a fork has derived since it last shared.
pub(super) struct Outbox {
    /// How many origins there were at the fork.
    origins: usize,
    offered: SharedClauses,
}

impl Outbox {
    pub(super) fn new(origins: usize) -> Outbox {
        Outbox { origins, offered: SharedClauses::default() }
    }
}

impl Store {
    /// Whether this is a fork, and has added `var` for itself.
    pub(crate) fn is_private(&self, var: Var) -> bool {
        let origin = self.names.origin(var.positive()).var();
        self.outbox.as_ref().is_some_and(|it| origin.index() >= it.origins)
    }

    /// The name that all forks have for `lit`, if they all know it.
    pub(crate) fn shared_name(&self, lit: Lit) -> Option<Lit> {
        (!self.is_private(lit.var())).then(|| self.names.origin(lit))
    }

    /// The literal that has a shared name, unless this fork has done away with it.
    pub(crate) fn find_shared(&self, name: Lit) -> Option<Lit> {
        Some(self.names.find_unmoved(name.var())?.positive() ^ name.is_negative())
    }

    #[inline]
    pub(super) fn offer(&mut self, literals: &[Lit], id: ClauseId, glue: usize) {
        let Store { outbox: Some(outbox), names, .. } = self else { return };
        let origins = literals.iter().map(|&lit| names.origin(lit));
        if literals.len() <= LONGEST && origins.clone().all(|it| it.var().index() < outbox.origins)
        {
            outbox.offered.push(origins, id, glue.min(literals.len() - 1) as u8);
        }
    }

    /// Takes all units, binary and permanent clauses that are on offer, and the best of the others up to a
    /// `volume` of literals.
    pub(crate) fn take_exports(&mut self, volume: usize) -> SharedClauses {
        let mut exports = SharedClauses::default();
        let Some(Outbox { offered, .. }) = &mut self.outbox else { return exports };
        offered
            .entries
            .sort_by_key(|entry| (entry.literals.len() > 2, entry.glue, entry.literals.len()));
        for SharedClause { literals, id, glue } in offered.iter() {
            if literals.len() > 2 && glue != PERMANENT && exports.literals.len() >= volume {
                break;
            }
            exports.push(literals.iter().copied(), id, glue);
        }
        offered.entries.clear();
        offered.literals.clear();
        self.statistics.exported += exports.len() as u64;
        exports
    }

    /// Puts this store's literals for `clause` in `literals`. Returns whether it is of any use here.
    pub(crate) fn can_adopt(&mut self, clause: SharedClause, literals: &mut Vec<Lit>) -> bool {
        self.ticks += 1 + clause.literals.len() as u64 / 4;
        literals.clear();
        literals.extend(clause.literals.iter().map_while(|&name| self.find_shared(name)));
        literals.len() == clause.literals.len()
            && literals.iter().all(|&lit| self.trail.root_value(lit) != Value::True)
            && self.arena.can_hold(literals.len())
    }

    /// Takes in a clause that it [can adopt](Store::can_adopt), and keeps as much of the trail as that
    /// allows. The proof has the clause already.
    pub(crate) fn adopt(
        &mut self,
        SharedClause { id, glue, .. }: SharedClause,
        literals: &[Lit],
        mut backtrack: impl FnMut(&mut Store, Level),
    ) -> Result<(), Exit> {
        self.statistics.imported += 1;
        if let [unit] = *literals {
            if self.trail.root_value(unit) == Value::False {
                return Err(self.refute(Because::Restates(id, Some(unit.var()))));
            }
            backtrack(self, Level::ROOT);
            self.fix_as(unit, id);
            return Ok(());
        }
        let clause = self.arena.push(literals, id);
        if glue == PERMANENT {
            self.irredundant += 1;
            self.touch(clause, GAINED);
        } else {
            let header = &mut self.arena[clause];
            header.set_glue(glue.into());
            header.set(Flag::Redundant, true);
            header.mark_used();
            self.redundant += 1;
        }
        self.attach(clause, &mut backtrack)
    }
}

#[cfg(test)]
mod tests {
    use qedsat_formats::{self as file, Formula};

    use super::*;
    use crate::Options;
    use crate::store::Kind;

    #[test]
    fn only_a_permanent_clause_becomes_irredundant_in_another_fork() {
        let mut formula = Formula::default();
        formula.push(&[1, 2, 3, 4].map(|number| file::Lit::new(number).unwrap()));
        let [mut sender, mut receiver] = [0; 2].map(|_| {
            let mut store = Store::new(&formula, &Options::default(), None);
            store.control.begin(&store.statistics, &Options::default());
            store.load(&formula).and_then(|()| store.resume_watching()).unwrap();
            store.outbox = Some(Outbox::new(4));
            store
        });
        let [a, b, c, d] = std::array::from_fn(|var| Var::from_index(var).positive());
        let because = Because::Set(&[]);
        sender.add(&[a, b, c], Kind::Permanent, because);
        let resolvent = sender.add(&[a, b], Kind::Hyper, because);
        sender.replace(resolvent, &[a, d], because).unwrap();

        for clause in sender.take_exports(0).iter() {
            receiver.adopt(clause, clause.literals, Store::backtrack).unwrap();
        }
        assert_eq!((receiver.irredundant_clauses(), receiver.redundant_clauses()), (2, 1));
    }
}
