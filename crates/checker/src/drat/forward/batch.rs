//! Steps on their way to the builder, and all that can be done to them without another clause at hand:
//! their literals are renamed, repeats are dropped, and fingerprints are taken.

use std::mem;
use std::ops::Range;

use qedsat_formats::{ClauseId, Lit, Position, ProofFormat, Step};

use super::matcher::{Key, Query};
use crate::chunks::{Append, Steps};
use crate::drat::code::{ByCode, Code};
use crate::drat::names::Names;

/// How many steps, literals and ids make a batch full.
const BATCH_SIZE: usize = 1 << 13;

/// What a step does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Input,
    Add,
    Delete,
    DeleteIds,
    Original,
    Relocate,
}

pub(super) struct Entry {
    pub(super) action: Action,
    /// The matcher that is asked about it, if one is.
    pub(super) shard: u8,
    /// Whether the next of the batch's `details` is its own.
    pub(super) has_details: bool,
    pub(super) position: Position,
    /// Within the batch's literals, and then its codes.
    pub(super) literals: Range<usize>,
}

/// What only some formats have. The ranges of a witness are like those of the literals.
#[derive(Clone, Default)]
pub(super) struct Details {
    pub(super) id: ClauseId,
    /// Its leading hints, or the ids that it deletes or moves, within the batch's `ids`.
    pub(super) ids: Range<usize>,
    pub(super) true_literals: Range<usize>,
    pub(super) pairs: Range<usize>,
}

#[derive(Default)]
pub(super) struct Batch {
    pub(super) entries: Vec<Entry>,
    pub(super) details: Vec<Details>,
    pub(super) ids: Vec<ClauseId>,
    literals: Vec<Lit>,
    /// The literals that had no code when it was last [prepared](Batch::prepare).
    pub(super) unnamed: Vec<Lit>,
    pub(super) codes: Vec<Code>,
    /// By shard, what its matcher is asked.
    pub(super) queries: Vec<Vec<Query>>,
    /// One more than the largest code so far.
    pub(super) known_codes: usize,
}

/// Whether clauses are found by their literals for this `action`.
#[inline]
pub(super) fn is_matched(format: ProofFormat, action: Action) -> bool {
    match format {
        ProofFormat::Frat => matches!(action, Action::Input | Action::Original),
        _ => !format.has_hints(),
    }
}

impl Batch {
    #[inline]
    pub(super) fn push_input(&mut self, literals: &[Lit]) {
        self.push(Action::Input, Position::Line(0), literals);
    }

    #[inline]
    fn push(&mut self, action: Action, position: Position, literals: &[Lit]) {
        let literals = self.keep(literals);
        self.entries.push(Entry { action, shard: 0, has_details: false, position, literals });
    }

    #[inline]
    fn keep(&mut self, literals: &[Lit]) -> Range<usize> {
        self.literals.extend_from_slice(literals);
        self.literals.len() - literals.len()..self.literals.len()
    }

    /// Gives the last entry details.
    fn detail(&mut self, id: ClauseId, ids: impl Iterator<Item = ClauseId>, witness: [&[Lit]; 2]) {
        let ([true_literals, pairs], start) = (witness.map(|part| self.keep(part)), self.ids.len());
        self.ids.extend(ids);
        self.details.push(Details { id, ids: start..self.ids.len(), true_literals, pairs });
        self.entries.last_mut().into_iter().for_each(|entry| entry.has_details = true);
    }

    /// Makes the codes and the queries, unless it has to list some literals as `unnamed`. `seen` is all
    /// false, and stays so.
    pub(super) fn prepare(
        &mut self,
        (format, names): (ProofFormat, &Names),
        key: &Key,
        seen: &mut ByCode<bool>,
    ) {
        let Batch { entries, literals, unnamed, codes, queries, .. } = self;
        codes.clear();
        unnamed.clear();
        codes.extend(literals.iter().map(|&literal| {
            names.known_code(literal).unwrap_or_else(|| (unnamed.push(literal), Code::FALSE).1)
        }));
        if !unnamed.is_empty() {
            return;
        }
        seen.grow(names.codes());
        queries.resize_with(key.shards(), Vec::new);
        for entry in entries {
            let clause = drop_repeats(&mut codes[entry.literals.clone()], seen);
            entry.literals.end = entry.literals.start + clause.len();
            if is_matched(format, entry.action) {
                let is_removal = matches!(entry.action, Action::Delete | Action::Original);
                let (shard, fingerprint) = key.fingerprint(clause);
                entry.shard = shard;
                queries[usize::from(shard)].push(Query { fingerprint, is_removal });
            }
        }
    }
}

/// Moves the first copy of each literal to the front, and returns those.
#[inline]
fn drop_repeats<'a>(clause: &'a mut [Code], seen: &mut ByCode<bool>) -> &'a [Code] {
    let has_repeats = clause.iter().fold(false, |any, &it| any | mem::replace(&mut seen[it], true));
    if !has_repeats {
        clause.iter().for_each(|&code| seen[code] = false);
        return clause;
    }
    let mut length = 0;
    for index in 0..clause.len() {
        clause[length] = clause[index];
        length += usize::from(mem::take(&mut seen[clause[index]]));
    }
    &clause[..length]
}

impl Append for Batch {
    #[inline]
    fn append(&mut self, step: Step<'_>, position: Position) {
        let (action, id, literals, ids): (_, _, &[Lit], &[ClauseId]) = match step {
            Step::Add(lemma) => {
                self.push(Action::Add, position, lemma.literals);
                let witness = [lemma.witness, lemma.substitution];
                if lemma.id.0 != 0 || witness.iter().any(|part| !part.is_empty()) {
                    let leading = lemma.hints.iter().map_while(|hint| u64::try_from(hint.0).ok());
                    self.detail(lemma.id, leading.map(ClauseId), witness);
                }
                return;
            }
            Step::Delete { id, literals } => (Action::Delete, id, literals, &[]),
            Step::DeleteIds(ids) => (Action::DeleteIds, ClauseId(0), &[], ids),
            Step::Original { id, literals } => (Action::Original, id, literals, &[]),
            Step::Relocate(ids) => (Action::Relocate, ClauseId(0), &[], ids),
            Step::Finalize { .. } => return,
        };
        self.push(action, position, literals);
        if id.0 != 0 || !ids.is_empty() {
            self.detail(id, ids.iter().copied(), [&[]; 2]);
        }
    }
}

impl Steps for Batch {
    #[inline]
    fn is_full(&self) -> bool {
        self.entries.len() + self.literals.len() + self.ids.len() >= BATCH_SIZE
    }

    fn clear(&mut self) {
        self.entries.clear();
        self.details.clear();
        self.ids.clear();
        self.literals.clear();
        self.queries.iter_mut().for_each(Vec::clear);
    }
}
