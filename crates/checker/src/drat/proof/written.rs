//! A [`Proof`] in a temporary file.

use std::io;

use bytemuck::Pod;

use super::{Change, ClauseIndex, Lists, Proof, RootUnit, Witness};
use crate::crew::Crew;
use crate::drat::code::Code;
use crate::drat::scratch::{Extent, Scratch};

struct WrittenLists<T> {
    items: Extent<T>,
    bounds: Extent<usize>,
}

impl<T: Pod + Default> WrittenLists<T> {
    fn new(lists: &Lists<T>, scratch: &Scratch, crew: Crew<'_>) -> io::Result<Self> {
        Ok(WrittenLists {
            items: scratch.write(&lists.items, crew)?,
            bounds: scratch.write(&lists.bounds, crew)?,
        })
    }

    fn read(&self, scratch: &Scratch, crew: Crew<'_>) -> io::Result<Lists<T>> {
        Ok(Lists {
            items: scratch.read(&self.items, crew)?,
            bounds: scratch.read(&self.bounds, crew)?,
        })
    }
}

pub(crate) struct WrittenProof {
    clauses: WrittenLists<Code>,
    deleted_at: Extent<ClauseIndex>,
    deletions: Extent<ClauseIndex>,
    positions: Extent<u64>,
    deletion_positions: Extent<u64>,
    suggestions: WrittenLists<ClauseIndex>,
    witnessed: Extent<ClauseIndex>,
    /// Two lists for each of those lemmas.
    witnesses: WrittenLists<Code>,
    unit_lemmas: Extent<[ClauseIndex; 2]>,
    units: Extent<[u32; 3]>,
    changes: Extent<[u32; 4]>,
    first_lemma: ClauseIndex,
    codes: usize,
}

impl Proof {
    pub(crate) fn write(&self, scratch: &Scratch, crew: Crew<'_>) -> io::Result<WrittenProof> {
        let mut witnesses = Lists::new();
        for Witness { true_literals, pairs } in self.witnesses.values() {
            witnesses.push(true_literals);
            witnesses.push(pairs);
        }
        let units = self.units.iter().map(|(literal, unit)| [literal.0, unit.reason.0, unit.rank]);
        let changes = (self.changes.iter()).map(|Change { time, literal, before }| {
            [time.0, literal.0, before.reason.0, before.rank]
        });
        let unit_lemmas = self.unit_lemmas.iter().map(|&pair| pair.into());
        Ok(WrittenProof {
            clauses: WrittenLists::new(&self.clauses, scratch, crew)?,
            deleted_at: scratch.write(&self.deleted_at, crew)?,
            deletions: scratch.write(&self.deletions, crew)?,
            positions: scratch.write(&self.positions, crew)?,
            deletion_positions: scratch.write(&self.deletion_positions, crew)?,
            suggestions: WrittenLists::new(&self.suggestions, scratch, crew)?,
            witnessed: scratch.write(&Vec::from_iter(self.witnesses.keys().copied()), crew)?,
            witnesses: WrittenLists::new(&witnesses, scratch, crew)?,
            unit_lemmas: scratch.write(&Vec::from_iter(unit_lemmas), crew)?,
            units: scratch.write(&Vec::from_iter(units), crew)?,
            changes: scratch.write(&Vec::from_iter(changes), crew)?,
            first_lemma: self.first_lemma,
            codes: self.codes,
        })
    }
}

impl WrittenProof {
    pub(crate) fn read(&self, scratch: &Scratch, crew: Crew<'_>) -> io::Result<Proof> {
        let lists = self.witnesses.read(scratch, crew)?;
        let witness = |index: usize| Witness {
            true_literals: lists.get(2 * index).to_vec(),
            pairs: lists.get(2 * index + 1).to_vec(),
        };
        let root_unit = |reason, rank| RootUnit { reason: ClauseIndex(reason), rank };
        let unit = |[literal, reason, rank]: [u32; 3]| (Code(literal), root_unit(reason, rank));
        let change = |[time, literal, reason, rank]: [u32; 4]| Change {
            time: ClauseIndex(time),
            literal: Code(literal),
            before: root_unit(reason, rank),
        };
        Ok(Proof {
            clauses: self.clauses.read(scratch, crew)?,
            deleted_at: scratch.read(&self.deleted_at, crew)?,
            deletions: scratch.read(&self.deletions, crew)?,
            positions: scratch.read(&self.positions, crew)?,
            deletion_positions: scratch.read(&self.deletion_positions, crew)?,
            suggestions: self.suggestions.read(scratch, crew)?,
            first_lemma: self.first_lemma,
            witnesses: scratch
                .read(&self.witnessed, crew)?
                .into_iter()
                .zip((0..).map(witness))
                .collect(),
            witness_literals: lists.items.len(),
            unit_lemmas: scratch
                .read(&self.unit_lemmas, crew)?
                .into_iter()
                .map(Into::into)
                .collect(),
            units: scratch.read(&self.units, crew)?.into_iter().map(unit).collect(),
            changes: scratch.read(&self.changes, crew)?.into_iter().map(change).collect(),
            codes: self.codes,
        })
    }
}
