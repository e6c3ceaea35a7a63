//! The steps of a hinted proof, as they wait for the kernel.

use qedsat_formats::{ClauseId, Hint, Position, Step};

use super::packed::Packed;
use crate::chunks::Steps;

/// How many steps, literals and hints make a chunk full.
const CHUNK_SIZE: usize = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// Its literals are the lemma's `length`, then the `true_literals`, then the pairs.
    Add { id: ClauseId, length: usize, true_literals: usize },
    /// Its hints are the ids.
    Delete,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) action: Action,
    pub(crate) position: Option<Position>,
    /// Whether it is a deletion, or looks like a RUP step of a lemma that is not empty.
    pub(crate) is_plain: bool,
}

pub(crate) type HintedSteps = Packed<Entry>;

impl HintedSteps {
    /// Ends a lemma whose literals and hints have been appended. Unless it `is_rup`, it may need its pivot.
    #[inline]
    pub(crate) fn add(
        &mut self,
        (id, position): (ClauseId, Option<Position>),
        [length, true_literals]: [usize; 2],
        is_rup: bool,
    ) {
        let action = Action::Add { id, length, true_literals };
        self.push(Entry { action, position, is_plain: is_rup && length > 0 });
    }

    #[inline]
    pub(crate) fn delete(&mut self, ids: &[ClauseId], position: Option<Position>) {
        self.hints.extend(ids.iter().map(|&id| Hint::antecedent(id)));
        self.push(Entry { action: Action::Delete, position, is_plain: true });
    }
}

impl Steps for HintedSteps {
    #[inline]
    fn append(&mut self, step: Step<'_>, position: Position) {
        match step {
            Step::Add(lemma) => {
                self.literals.extend_from_slice(lemma.literals);
                self.hints.extend_from_slice(lemma.hints);
                let has_witness = !lemma.witness.is_empty() || !lemma.substitution.is_empty();
                if has_witness {
                    self.literals.extend(lemma.witness.iter().chain(lemma.substitution));
                }
                let signs = lemma.hints.iter().fold(0, |signs, hint| signs | hint.0);
                let lengths = [lemma.literals.len(), lemma.witness.len()];
                self.add((lemma.id, Some(position)), lengths, signs > 0 && !has_witness);
            }
            Step::DeleteIds(ids) => self.delete(ids, Some(position)),
            _ => unreachable!("LRAT and LSR have no other steps"),
        }
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.size() >= CHUNK_SIZE
    }

    fn clear(&mut self) {
        Packed::clear(self);
    }
}
