//! The incidence matrix of a formula with few variables: a row of bits for each literal, and a column for
//! each clause. It finds the clauses that have become unit by counting false literals, 512 clauses at once.
//!
//! With few variables every watch list is long, and the processor cannot predict what a visit to a clause
//! will find. Counting reads more, but hardly branches. Counters are the scheme that watches once replaced.
//! Here they are bit-sliced, and each level has a copy of them, its *frame*, so backtracking costs nothing.
//!
//! Invariant: in each frame, a column is satisfied if its clause has a true literal among those counted.
//! Otherwise its counter overflows when at most one literal is left that is not false. If that was
//! so already when the clause came, it overflows with the next false literal.

mod counters;
mod slab;
#[cfg(test)]
mod tests;

use super::{ClauseRef, Trail};
use crate::base::{Block, Level, Lit, Value, Vector, Vectorized, ones, vectorized};
use counters::Counters;
use slab::Slab;

/// The longest clause whose false literals a counter can count.
const LONGEST: usize = Counters::RANGE + 1;

#[derive(Clone, Copy)]
struct Frame {
    level: Level,
    /// How many literals of the trail it has counted.
    counted: u32,
}

pub(super) struct Matrix {
    variables: usize,
    /// The clause of each column, until it is removed.
    columns: Vec<Option<ClauseRef>>,
    slabs: Vec<Slab>,
    /// By rising level. The first is the root's.
    frames: Vec<Frame>,
    most_frames: usize,
    /// For each slab, the columns that have just overflowed, and the words that hold one.
    overflows: Vec<Block>,
    occupied: Vec<u8>,
    /// The clauses of those columns.
    due: Vec<ClauseRef>,
}

impl Matrix {
    /// Whether a clause of `len` literals belongs in the matrix. The others are watched.
    #[inline]
    pub(super) fn takes(len: usize) -> bool {
        (3..=LONGEST).contains(&len)
    }

    /// A matrix of `clauses` that has counted nothing.
    pub(super) fn new<'a>(
        variables: usize,
        clauses: impl Iterator<Item = (ClauseRef, &'a [Lit])>,
    ) -> Matrix {
        let (columns, slabs, overflows, occupied, due) = Default::default();
        let frames = vec![Frame { level: Level::ROOT, counted: 0 }];
        let mut matrix =
            Matrix { variables, columns, slabs, frames, most_frames: 1, overflows, occupied, due };
        for (clause, literals) in clauses {
            let (slab, column) = matrix.add_column(clause, literals);
            matrix.slabs[slab].frames[0].set(column, literals.len() - 1, false);
        }
        matrix
    }

    /// The most that a matrix takes, with that many frames.
    #[inline]
    pub(super) fn bytes_for(variables: usize, columns: usize, frames: usize) -> usize {
        let by_column = 2 * Block::BITS * (size_of::<Option<ClauseRef>>() + size_of::<ClauseRef>());
        columns.div_ceil(Block::BITS) * (Slab::bytes_for(variables, frames) + by_column)
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        Matrix::bytes_for(self.variables, self.columns.len(), self.most_frames)
    }

    /// The clauses that have a column, in their order. Some may be garbage.
    pub(super) fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        self.columns.iter().flatten().copied()
    }

    #[inline]
    pub(super) fn slabs(&self) -> usize {
        self.slabs.len()
    }

    /// Returns the slab, and the column within it.
    #[inline]
    fn add_column(&mut self, clause: ClauseRef, literals: &[Lit]) -> (usize, usize) {
        let (slab, column) = (self.columns.len() / Block::BITS, self.columns.len() % Block::BITS);
        if column == 0 {
            self.slabs.push(Slab::new(self.variables, self.frames.len()));
            self.overflows.push(Block::default());
            self.occupied.resize(self.slabs.len().next_multiple_of(8), 0);
        }
        self.columns.push(Some(clause));
        self.slabs[slab].set(column, literals, true);
        (slab, column)
    }

    /// Adds a clause under any trail.
    pub(super) fn insert(&mut self, clause: ClauseRef, literals: &[Lit], trail: &Trail) {
        let (slab, column) = self.add_column(clause, literals);
        let Matrix { slabs, frames, .. } = self;
        vectorized(Insertion { slab: &mut slabs[slab], column, frames, literals, trail });
    }

    pub(super) fn remove(&mut self, clause: ClauseRef, literals: &[Lit]) {
        let (slabs, columns) = (self.slabs.iter_mut(), self.columns.chunks_mut(Block::BITS));
        for (slab, columns) in slabs.zip(columns) {
            let found = slab.candidates(literals).find(|&column| columns[column] == Some(clause));
            if let Some(column) = found {
                columns[column] = None;
                return slab.set(column, literals, false);
            }
        }
        unreachable!("the clause has a column");
    }

    #[inline]
    pub(super) fn backtrack(&mut self, level: Level) {
        while self.frames.pop_if(|frame| frame.level > level).is_some() {}
    }

    /// How many literals of the trail have been counted.
    #[inline]
    pub(super) fn counted(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.counted as usize)
    }

    /// Counts the rest of the trail. Returns the clauses that it has left with no true literal, and at most
    /// one that is not false. Some may be garbage.
    #[inline]
    pub(super) fn count(&mut self, trail: &Trail) -> &[ClauseRef] {
        let (source, literals) = (self.frames.len() - 1, &trail.literals()[self.counted()..]);
        let frame = Frame { level: trail.level(), counted: trail.literals().len() as u32 };
        self.frames.pop_if(|top| top.level == frame.level);
        self.frames.push(frame);
        self.most_frames = self.most_frames.max(self.frames.len());
        vectorized(Count { matrix: self, source, literals });
        &self.due
    }
}

/// Sets the counter of a new column in every frame.
struct Insertion<'a> {
    slab: &'a mut Slab,
    column: usize,
    frames: &'a [Frame],
    literals: &'a [Lit],
    trail: &'a Trail,
}

impl Vectorized for Insertion<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Insertion { slab, column, frames, literals, trail } = self;
        let (mut false_from, mut true_from) = ([u32::MAX; LONGEST.next_multiple_of(8)], u32::MAX);
        for (&lit, false_from) in literals.iter().zip(&mut false_from) {
            let position_if =
                |value| if trail.value(lit) == value { trail.position_of(lit) } else { u32::MAX };
            *false_from = position_if(Value::False);
            true_from = true_from.min(position_if(Value::True));
        }
        for (frame, counters) in frames.iter().zip(&mut slab.frames) {
            let count: u32 = false_from.iter().map(|&from| u32::from(from < frame.counted)).sum();
            let left = (literals.len() - 1).saturating_sub(count as usize).max(1);
            counters.set(column, left, true_from < frame.counted);
        }
    }
}

/// Makes the top frame that of `source` with the true `literals` counted, and fills `due`.
struct Count<'a> {
    matrix: &'a mut Matrix,
    source: usize,
    literals: &'a [Lit],
}

impl Vectorized for Count<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Count { matrix, source, literals } = self;
        let Matrix { slabs, frames, overflows, occupied, columns, due, .. } = matrix;
        for ((slab, overflows), occupied) in
            slabs.iter_mut().zip(&mut *overflows).zip(&mut *occupied)
        {
            let open: V = slab.count(source, frames.len() - 1, literals);
            (*overflows, *occupied) = (open.store(), open.occupied_words());
        }
        due.clear();
        for (group, &occupied) in occupied.as_chunks::<8>().0.iter().enumerate() {
            for word in ones(u64::from_le_bytes(occupied)).map(|word| 64 * group + word) {
                for bit in ones(overflows[word / Block::WORDS].0[word % Block::WORDS]) {
                    due.extend(columns[64 * word + bit]);
                }
            }
        }
    }
}
