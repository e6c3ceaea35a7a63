//! Each model of an incremental solver as its difference from the one before, for a checker that looks
//! only at what has changed.
//!
//! The cost follows the trail and the weakened clauses, and not the variables that are fixed and gone.

use qedsat_formats as file;

use super::Store;
use crate::base::{Key, Lit, Table, Var};

#[derive(Clone, Default)]
pub(crate) struct Changes {
    /// The value of each origin that was reported last, and the one that is being worked out.
    reported: Table<Var, bool>,
    values: Table<Var, bool>,
    /// The revision of the extension stack and the renumberings for which the rest holds.
    epoch: Option<(u64, u64)>,
    /// The witness of each weakened clause, as it is before any is flipped.
    defaults: Vec<Lit>,
    /// The weakened clauses, the newest first.
    pieces: Vec<Piece>,
    /// Room for each origin.
    flipped: Vec<Var>,
}

/// Some literals of a weakened clause. All pieces have one size, which makes the pass over them quick.
#[derive(Clone, Copy)]
struct Piece {
    witness: Lit,
    /// Filled up with the witness.
    others: [Lit; Piece::OTHERS],
    is_last: bool,
}

impl Piece {
    const OTHERS: usize = 2;
}

impl Changes {
    /// Appends the caller's literals that are true in the model of the trail, and were not at the last call.
    pub(crate) fn report(&mut self, store: &Store, changed: &mut Vec<file::Lit>) {
        let epoch = Some((store.extension.revision, store.statistics.renumberings));
        let is_new_epoch = std::mem::replace(&mut self.epoch, epoch) != epoch;
        let known = self.reported.len();
        if is_new_epoch {
            self.values.clear();
        }
        for origin in (self.values.len()..store.names.origin_count()).map(Var::from_index) {
            self.values.push(store.external.phase_of(origin) == Some(true));
        }
        if is_new_epoch {
            self.read_extension(store);
        }
        let on_trail = || store.trail.literals().iter().map(|&lit| store.names.origin(lit));
        self.extend(on_trail());
        debug_assert!(store.extend_trail().is_ok_and(|it| it.entries() == self.values.entries()));

        let Changes { reported, values, defaults, flipped, .. } = self;
        (known..values.len()).for_each(|new| _ = reported.push(!values.entries()[new]));
        flipped.resize(values.len() + 1, Var::default());
        let mut count = 0;
        let mut compare = |origin: Var| {
            flipped[count] = origin;
            count += usize::from(
                std::mem::replace(&mut reported[origin], values[origin]) != values[origin],
            );
        };
        values.keys().skip(if is_new_epoch { 0 } else { known }).for_each(&mut compare);
        defaults.iter().for_each(|lit| compare(lit.var()));
        on_trail().for_each(|lit| compare(lit.var()));
        let flipped = flipped[..count].iter().map(|&origin| origin.with_value(values[origin]));
        changed.extend(flipped.filter_map(|lit| store.names.callers_of_origin(lit)));
    }

    /// No newer clause holds the variable of a unit, so the units can come first, once and for all.
    fn read_extension(&mut self, store: &Store) {
        let Changes { values, defaults, pieces, .. } = self;
        store.extension.units().for_each(|unit| values[unit.var()] = !unit.is_negative());
        defaults.clear();
        pieces.clear();
        for clause in store.extension.entries().rev().filter(|clause| clause.len() > 1) {
            let (witness, parts) = (clause[0], clause[1..].chunks(Piece::OTHERS));
            defaults.push(witness.var().with_value(values[witness.var()]));
            let count = parts.len();
            pieces.extend(parts.zip(1..).map(|(part, number)| {
                let others = std::array::from_fn(|index| *part.get(index).unwrap_or(&witness));
                Piece { witness, others, is_last: number == count }
            }));
        }
        defaults.dedup();
    }

    fn extend(&mut self, trail: impl Iterator<Item = Lit>) {
        let Changes { values, defaults, pieces, .. } = self;
        defaults.iter().copied().chain(trail).for_each(|it| values[it.var()] = !it.is_negative());
        let mut holds = false;
        for &Piece { witness, others, is_last } in pieces.iter() {
            let is_true = |lit: Lit| values[lit.var()] != lit.is_negative();
            holds = others.into_iter().fold(holds | is_true(witness), |is, lit| is | is_true(lit));
            // A store in every round would have each load wait for it.
            if is_last & !holds {
                values[witness.var()] = !witness.is_negative();
            }
            holds &= !is_last;
        }
    }
}
