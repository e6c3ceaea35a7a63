//! The extension stack, which turns a model of the remaining clauses into one of the input
//! (Järvisalo, Heule and Biere, "Inprocessing Rules", 2012).
//!
//! Invariant: going from the newest entry to the oldest, and making an entry's witness true whenever
//! its clause is false, keeps true every clause that was in the formula when the entry was pushed.
//!
//! An entry may also be a parity constraint, whose witness is flipped whenever it is false.
//!
//! In incremental use each entry is a clause that is live in the proof, and can be taken back. It
//! may then stay where it is for a while: it is true whenever its turn comes.

use qedsat_formats::{ClauseId, Model};

use super::{ClauseRef, Exit, Store};
use crate::base::{Key, Lit, Table, Value, Var, memory};

#[derive(Clone, Default)]
pub(super) struct Extension {
    /// Clauses over origins, each with its witness first.
    literals: Vec<Lit>,
    /// With `PARITY` added if the entry says that an odd number of its literals are true.
    lengths: Vec<u32>,
    index: Option<Index>,
    /// It grows whenever the weakened clauses or the caller's phases change.
    pub(super) revision: u64,
}

/// Leads from a variable to the entries whose witness is on it.
#[derive(Clone, Default)]
struct Index {
    /// For each origin up to the last that has had an entry, the newest.
    newest: Table<Var, usize>,
    links: Vec<Link>,
    taken: usize,
}

#[derive(Clone, Copy)]
struct Link {
    start: usize,
    /// The next older entry of the same variable, `NONE`, or `TAKEN` if this one was taken back.
    older: usize,
    id: ClauseId,
}

const PARITY: u32 = 1 << 31;
const NONE: usize = usize::MAX;
const TAKEN: usize = usize::MAX - 1;

impl Store {
    /// Whether clauses and assumptions can still come, so that weakened clauses may be needed.
    #[inline]
    pub(crate) fn is_incremental(&self) -> bool {
        self.extension.index.is_some()
    }

    /// Has the model make `unit` true, unless an older entry needs the opposite.
    pub(super) fn extend_with_unit(&mut self, unit: Lit, id: ClauseId) {
        self.extension.push(self.names.origin(unit), std::iter::empty(), id);
    }

    /// Has the model satisfy `clause`, by flipping its literal `witness` if need be.
    pub(super) fn extend_with_clause(&mut self, witness: Lit, clause: ClauseRef) {
        let Store { extension, names, arena, .. } = self;
        let others = arena.literals(clause).iter().filter(|&&lit| lit != witness);
        let others = others.map(|&lit| names.origin(lit));
        extension.push(names.origin(witness), others, arena.id(clause));
    }

    /// Has the model make the sum of `vars` `odd`, by flipping the first if need be.
    pub(crate) fn extend_with_parity(&mut self, vars: impl Iterator<Item = Var>, odd: bool) {
        assert!(!self.is_incremental(), "only clauses can be taken back");
        let Store { extension, names, .. } = self;
        let mut literals = vars.map(|var| names.origin(var.positive()));
        let witness = literals.next().expect("the constraint has a variable");
        extension.push(witness ^ !odd, literals, ClauseId::default());
        extension.lengths.last_mut().into_iter().for_each(|length| *length |= PARITY);
    }

    /// The model of the input in which the origins have these values.
    pub(crate) fn model_of(&self, values: &Table<Var, bool>) -> Model {
        self.names.model(values)
    }

    /// The value of each origin in the model that the trail stands for. The trail must satisfy every
    /// clause.
    pub(crate) fn extend_trail(&self) -> Result<Table<Var, bool>, Exit> {
        let mut values = Table::new(self.names.origin_count(), false);
        if self.has_forced_phases() {
            values.keys().for_each(|var| values[var] = self.external.phase_of(var) == Some(true));
        }
        for &lit in self.trail.literals() {
            values[self.names.origin(lit).var()] = !lit.is_negative();
        }
        let mut rest = self.extension.literals.as_slice();
        for (step, &length) in self.extension.lengths.iter().rev().enumerate() {
            self.checkpoint(step)?;
            let entry;
            (rest, entry) = rest.split_at(rest.len() - (length & !PARITY) as usize);
            let mut true_ones = entry.iter().filter(|lit| values[lit.var()] != lit.is_negative());
            let holds = match length & PARITY {
                0 => true_ones.next().is_some(),
                _ => true_ones.count() % 2 == 1,
            };
            values[entry[0].var()] ^= !holds;
        }
        Ok(values)
    }

    /// The value of one of the caller's variables in that model. It asks for the result of
    /// `extend_trail` only if the trail does not settle the matter.
    #[inline]
    pub(crate) fn value_in_model<'a>(
        &self,
        variable: u32,
        extended: impl FnOnce() -> &'a Table<Var, bool>,
    ) -> bool {
        let Some(origin) = self.names.find(variable) else { return false };
        match self.names.place_of(origin) {
            Some(var) if !self.extension.is_witness(origin) => {
                self.value(var.positive()) == Value::True
            }
            _ => (self.extension.fixed_value(origin))
                .unwrap_or_else(|| extended().entries().get(origin.index()) == Some(&true)),
        }
    }
}

impl Extension {
    /// A stack whose entries can be taken back.
    pub(super) fn indexed() -> Extension {
        Extension { index: Some(Index::default()), ..Extension::default() }
    }

    /// What it holds, but for what follows the number of origins.
    pub(super) fn bytes(&self) -> usize {
        let links = self.index.as_ref().map_or(0, |index| memory::bytes(&index.links));
        memory::bytes(&self.literals) + memory::bytes(&self.lengths) + links
    }

    fn push(&mut self, witness: Lit, others: impl Iterator<Item = Lit>, id: ClauseId) {
        let start = self.literals.len();
        self.revision += 1;
        memory::reserve(&mut self.literals, 1 + others.size_hint().1.unwrap_or(0));
        memory::reserve(&mut self.lengths, 1);
        self.literals.push(witness);
        self.literals.extend(others);
        self.lengths.push((self.literals.len() - start) as u32);
        if let Some(Index { newest, links, .. }) = &mut self.index {
            newest.grow(witness.var().index() + 1, NONE);
            let older = std::mem::replace(&mut newest[witness.var()], links.len());
            memory::reserve(links, 1);
            links.push(Link { start, older, id });
        }
    }

    /// The clauses of an indexed stack that have not been taken back, the oldest first.
    pub(super) fn entries(&self) -> impl DoubleEndedIterator<Item = &[Lit]> {
        let links = self.index.as_ref().map_or(&[][..], |index| &index.links);
        let clause = |(link, &len): (&Link, &u32)| &self.literals[link.start..][..len as usize];
        links.iter().zip(&self.lengths).filter(|(link, _)| link.older != TAKEN).map(clause)
    }

    pub(super) fn units(&self) -> impl Iterator<Item = Lit> {
        self.entries().filter(|entry| entry.len() == 1).map(|entry| entry[0])
    }

    /// The newest entry whose witness is on `origin`. Only an indexed stack knows.
    #[inline]
    fn newest(&self, origin: Var) -> Option<usize> {
        let newest = self.index.as_ref()?.newest.entries().get(origin.index());
        newest.copied().filter(|&entry| entry != NONE)
    }

    /// Whether extending a model may flip `origin`.
    #[inline]
    pub(super) fn is_witness(&self, origin: Var) -> bool {
        self.newest(origin).is_some()
    }

    /// The value of `origin` in every extended model, if its only entry is a unit.
    #[inline]
    fn fixed_value(&self, origin: Var) -> Option<bool> {
        let entry = self.newest(origin)?;
        let Link { start, older, .. } = self.index.as_ref()?.links[entry];
        (older == NONE && self.lengths[entry] == 1).then(|| !self.literals[start].is_negative())
    }

    /// Takes back one clause whose witness is on `origin`. It goes to `clause`, witness first.
    pub(super) fn pop_weakened(&mut self, origin: Var, clause: &mut Vec<Lit>) -> Option<ClauseId> {
        let (entry, index) = (self.newest(origin)?, self.index.as_mut()?);
        let link = &mut index.links[entry];
        index.newest[origin] = std::mem::replace(&mut link.older, TAKEN);
        index.taken += 1;
        // A unit is read only once, so it does no harm.
        self.revision += u64::from(self.lengths[entry] > 1);
        clause.clear();
        clause.extend_from_slice(&self.literals[link.start..][..self.lengths[entry] as usize]);
        Some(link.id)
    }

    /// Drops the entries that were taken back, if they are the most.
    pub(super) fn collect(&mut self) {
        let Extension { literals, lengths, index: Some(index), .. } = self else { return };
        let Index { newest, links, taken } = index;
        if 2 * *taken <= links.len() {
            return;
        }
        links.iter().for_each(|link| newest[literals[link.start].var()] = NONE);
        let (mut kept, mut end) = (0, 0);
        for entry in 0..links.len() {
            let (Link { start, older, id }, length) = (links[entry], lengths[entry]);
            if older != TAKEN {
                let older = std::mem::replace(&mut newest[literals[start].var()], kept);
                literals.copy_within(start..start + length as usize, end);
                (links[kept], lengths[kept]) = (Link { start: end, older, id }, length);
                (kept, end) = (kept + 1, end + length as usize);
            }
        }
        literals.truncate(end);
        lengths.truncate(kept);
        links.truncate(kept);
        *taken = 0;
    }
}
