//! 512 columns of the matrix, with their counters.
//!
//! Most literals are in none of these clauses. They share one empty row, so the matrix stays in the cache.
//!
//! Invariant: each literal has a place, and each place is that of a row.

use super::Counters;
use crate::base::{Block, Lit, Table, Vector, memory, ones};

pub(super) struct Slab {
    /// The place of each literal's row. A slab has at most 512 times 65 literals.
    places: Table<Lit, u16>,
    /// The first is empty.
    rows: Vec<Block>,
    /// One for each frame of the matrix. Those of dropped frames stay, for the next.
    pub(super) frames: Vec<Counters>,
}

impl Slab {
    pub(super) fn new(variables: usize, frames: usize) -> Slab {
        let mut rows = Vec::with_capacity(variables);
        rows.push(Block::default());
        Slab {
            places: Table::new(2 * variables, 0),
            rows,
            frames: vec![Counters::default(); frames],
        }
    }

    /// The most that a slab takes.
    #[inline]
    pub(super) fn bytes_for(variables: usize, frames: usize) -> usize {
        let used = 2 * variables * (size_of::<u16>() + size_of::<Block>())
            + frames * size_of::<Counters>();
        size_of::<Slab>() + used + used / 4
    }

    #[inline(always)]
    fn row<V: Vector>(&self, lit: Lit) -> V {
        let place = usize::from(self.places[lit]);
        debug_assert!(place < self.rows.len());
        // SAFETY: each place is that of a row.
        V::load(unsafe { self.rows.get_unchecked(place) })
    }

    /// Puts `literals` into a column, or takes them out.
    #[inline]
    pub(super) fn set(&mut self, column: usize, literals: &[Lit], on: bool) {
        for &lit in literals {
            if self.places[lit] == 0 {
                self.places[lit] = self.rows.len() as u16;
                memory::reserve(&mut self.rows, 1);
                self.rows.push(Block::default());
            }
            self.rows[usize::from(self.places[lit])].set(column, on);
        }
    }

    /// A few columns, among them all that hold these `literals`.
    pub(super) fn candidates(&self, literals: &[Lit]) -> impl Iterator<Item = usize> + use<> {
        let row = |index: usize| self.row::<Block>(literals[index]);
        let Block(words) = row(0) & row(literals.len() / 2) & row(literals.len() - 1);
        (0..Block::WORDS).flat_map(move |word| ones(words[word]).map(move |bit| 64 * word + bit))
    }

    /// Makes frame `target` that of `source` with the true `literals` counted. Returns the columns that have
    /// overflowed and are not satisfied.
    #[inline(always)]
    pub(super) fn count<V: Vector>(&mut self, source: usize, target: usize, literals: &[Lit]) -> V {
        if target == self.frames.len() {
            self.frames.reserve_exact(1 + target / 4);
            self.frames.push(Counters::default());
        }
        let (mut counters, mut overflows) = (Counters::<V>::load(&self.frames[source]), V::empty());
        let (quads, rest) = literals.as_chunks::<4>();
        let (pair, single) = rest.as_chunks::<2>();
        for &[a, b, c, d] in quads {
            counters.satisfied =
                counters.satisfied | self.row(a) | self.row(b) | self.row(c) | self.row(d);
            let first = counters.add_two(0, self.row(!a), self.row(!b));
            let second = counters.add_two(0, self.row(!c), self.row(!d));
            let carry = counters.add_two(1, first, second);
            overflows = overflows | counters.add(2, carry);
        }
        if let &[[a, b]] = pair {
            counters.satisfied = counters.satisfied | self.row(a) | self.row(b);
            let carry = counters.add_two(0, self.row(!a), self.row(!b));
            overflows = overflows | counters.add(1, carry);
        }
        if let &[a] = single {
            counters.satisfied = counters.satisfied | self.row(a);
            overflows = overflows | counters.add(0, self.row(!a));
        }
        counters.store(&mut self.frames[target]);
        overflows - counters.satisfied
    }
}
