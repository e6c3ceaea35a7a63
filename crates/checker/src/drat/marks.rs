//! What the workers share: which clauses are needed and until when, and who checks which lemma.
//!
//! Relaxed atomics are enough. A worker marks only clauses that it has yet to pass, so each marked
//! lemma is seen by at least the worker that marked it; and the rest is read after all have ended.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU16, AtomicU32};

use crate::crew::Crew;
use crate::drat::proof::{ClauseIndex, Proof};
use crate::drat::scratch::{Extent, Scratch};
use crate::threads::lock;

/// The number of a worker, from 1.
pub(crate) type WorkerId = u16;

pub(crate) struct Marks {
    /// By clause, the last lemma that needs it live, or the segment's end if a later one does; none
    /// if it is not marked.
    last_uses: Vec<AtomicU32>,
    /// By clause, the worker that checks it, or 0.
    owners: Vec<AtomicU16>,
    /// The marked clauses in the order exported, for the other workers to add to their cores.
    promoted: Mutex<Vec<ClauseIndex>>,
}

/// Marks that wait for the replay.
pub(crate) enum StowedMarks {
    Kept(Marks),
    Written(Extent<u32>, Extent<WorkerId>),
}

impl StowedMarks {
    pub(crate) fn fetch(self, scratch: &Scratch) -> io::Result<Marks> {
        Ok(match self {
            StowedMarks::Kept(marks) => marks,
            StowedMarks::Written(last_uses, owners) => Marks::from_tables(
                scratch.read(&last_uses, Crew::ALONE)?,
                scratch.read(&owners, Crew::ALONE)?,
            ),
        })
    }
}

impl Marks {
    /// Marks the last lemma. Or if there is a next segment, marks those of its inputs that are
    /// `needed_later`. With `all_steps` it marks every clause for as long as it lives.
    pub(crate) fn new(proof: &Proof, all_steps: bool, needed_later: Option<&[bool]>) -> Marks {
        let end = proof.end();
        let mut last_uses = vec![0; end.get()];
        if all_steps {
            let last_use = |clause| proof.deleted_at(clause).min(end).0 - 1;
            proof.clauses().for_each(|clause| last_uses[clause.get()] = last_use(clause));
        }
        match needed_later {
            None if all_steps => {}
            None => last_uses[end.get() - 1] = end.0 - 1,
            Some(needed) => (proof.survivors().zip(needed).filter(|(_, needed)| **needed))
                .for_each(|(clause, _)| last_uses[clause.get()] = end.0),
        }
        Marks::from_tables(last_uses, vec![0; end.get()])
    }

    fn from_tables(last_uses: Vec<u32>, owners: Vec<WorkerId>) -> Marks {
        Marks {
            last_uses: last_uses.into_iter().map(AtomicU32::new).collect(),
            owners: owners.into_iter().map(AtomicU16::new).collect(),
            promoted: Mutex::default(),
        }
    }

    pub(crate) fn write(self, scratch: &Scratch) -> io::Result<StowedMarks> {
        let last_uses = Vec::from_iter(self.last_uses.into_iter().map(AtomicU32::into_inner));
        let owners = Vec::from_iter(self.owners.into_iter().map(AtomicU16::into_inner));
        Ok(StowedMarks::Written(
            scratch.write(&last_uses, Crew::ALONE)?,
            scratch.write(&owners, Crew::ALONE)?,
        ))
    }

    #[inline]
    pub(crate) fn last_use(&self, clause: ClauseIndex) -> ClauseIndex {
        ClauseIndex(self.last_uses[clause.get()].load(Relaxed))
    }

    #[inline]
    pub(crate) fn is_marked(&self, clause: ClauseIndex) -> bool {
        self.last_use(clause) != ClauseIndex::NONE
    }

    /// The marked clauses, in order.
    pub(crate) fn marked(&self, proof: &Proof) -> impl Iterator<Item = ClauseIndex> {
        proof.clauses().filter(|&clause| self.is_marked(clause))
    }

    /// The marked clauses, each after its last use, in the order in which they can go.
    pub(crate) fn by_last_use(&self, proof: &Proof) -> Vec<(ClauseIndex, ClauseIndex)> {
        // A counting sort.
        let mut places = vec![0u32; proof.end().get() + 2];
        self.marked(proof).for_each(|clause| places[self.last_use(clause).get() + 1] += 1);
        (1..places.len()).for_each(|time| places[time] += places[time - 1]);
        let mut uses = vec![Default::default(); places[places.len() - 1] as usize];
        for clause in self.marked(proof) {
            let place = &mut places[self.last_use(clause).get()];
            uses[*place as usize] = (self.last_use(clause), clause);
            *place += 1;
        }
        uses
    }

    /// Records that `lemma` needs `clause`. Returns whether it is the first that does.
    #[inline]
    pub(crate) fn mark(&self, clause: ClauseIndex, lemma: ClauseIndex) -> bool {
        self.last_uses[clause.get()].fetch_max(lemma.0, Relaxed) == 0
    }

    /// Whether `lemma` is marked and nobody has it.
    #[inline]
    pub(crate) fn is_unclaimed(&self, lemma: ClauseIndex) -> bool {
        self.is_marked(lemma) && self.owner(lemma) == 0
    }

    /// Gives `lemma` to `worker` if it is unclaimed.
    #[inline]
    pub(crate) fn claim(&self, lemma: ClauseIndex, worker: WorkerId) -> bool {
        self.is_unclaimed(lemma)
            && self.owners[lemma.get()].compare_exchange(0, worker, Relaxed, Relaxed).is_ok()
    }

    /// Lets `lemma` be claimed again.
    pub(crate) fn release(&self, lemma: ClauseIndex) {
        self.owners[lemma.get()].store(0, Relaxed);
    }

    pub(crate) fn owner(&self, lemma: ClauseIndex) -> WorkerId {
        self.owners[lemma.get()].load(Relaxed)
    }

    /// Exports `clauses`, and replaces them by those that others have exported since the first `imported`.
    pub(crate) fn exchange(&self, clauses: &mut Vec<ClauseIndex>, imported: &mut usize) {
        let mut promoted = lock(&self.promoted);
        let others = *imported..promoted.len();
        promoted.append(clauses);
        clauses.extend_from_slice(&promoted[others]);
        *imported = promoted.len();
    }
}
