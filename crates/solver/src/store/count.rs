//! Unit propagation by counting in the [matrix](super::matrix), and the way of the clauses there and back.
//!
//! Invariant: while there is a matrix, each clause of a length that it takes has a column and no watches.
//! Only the search has one. Simplification works on the watches.

use super::propagate::highest_level;
use super::{ClauseRef, Flag, Matrix, Reason, Store};
use crate::base::{Block, Level, Value};

/// With more clauses a matrix outgrows the cache. Between two reductions it may take twice as many.
const MOST_COLUMNS: usize = 1 << 17;
/// A matrix is made only if twice its size fits, with that many frames.
const USUAL_FRAMES: usize = 64;
/// Counting a literal in so many slabs takes about as long as a tick of work on the watches.
const SLABS_PER_TICK: usize = 5;
/// Loading and storing the counters costs as much as that many literals more.
const LITERALS_PER_PASS: usize = 3;

impl Store {
    /// Whether there are literals on the trail that a matrix has yet to count.
    #[inline]
    pub(super) fn has_uncounted(&self) -> bool {
        self.matrix.as_ref().is_some_and(|it| it.counted() < self.trail.literals().len())
    }

    /// Counts the new literals, and assigns those that they imply, or returns a false clause.
    #[inline(never)]
    pub(super) fn count(&mut self) -> Option<ClauseRef> {
        let Store { matrix: Some(matrix), trail, arena, .. } = self else { return None };
        if matrix.slabs() * Block::BITS > 2 * MOST_COLUMNS {
            self.use_watches();
            return None;
        }
        let (level, counted, assigned) = (trail.level(), matrix.counted(), trail.literals().len());
        let is_plain =
            level > Level::ROOT && trail.is_in_order() && counted >= trail.start_of(level) as usize;
        let work = matrix.slabs() * (assigned - counted + LITERALS_PER_PASS);
        let due = matrix.count(trail);
        self.ticks += (1 + work / SLABS_PER_TICK + 2 * due.len()) as u64;
        due.iter().for_each(|&clause| arena.prefetch(clause));
        let mut conflict = None;
        for &clause in due {
            if arena[clause].is(Flag::Garbage) {
                continue;
            }
            let literals = arena.literals_mut(clause);
            let Some(index) = literals.iter().position(|&lit| trail.value(lit) != Value::False)
            else {
                conflict = Some(clause);
                break;
            };
            let lit = literals[index];
            if trail.value(lit) == Value::Unassigned {
                literals.swap(0, index);
                let level = if is_plain { level } else { highest_level(trail, &literals[1..]) };
                trail.push(lit, level, Reason::long(clause));
                self.statistics.counted_literals += 1;
            }
        }
        if !is_plain {
            self.record_units(assigned);
        }
        conflict
    }

    /// Whether a clause of `len` literals is in the matrix, and not watched.
    #[inline]
    pub(super) fn is_counted(&self, len: usize) -> bool {
        self.matrix.is_some() && Matrix::takes(len)
    }

    /// Moves the clauses from the watches into a matrix, if they are not too many. Any trail will do.
    pub(crate) fn use_matrix(&mut self) {
        let columns = self.irredundant + self.redundant;
        let bytes = Matrix::bytes_for(self.variables(), columns, USUAL_FRAMES);
        // After a shortage all memory is for the clauses.
        if columns > MOST_COLUMNS || self.statistics.memory_reductions > 0 {
            self.use_watches();
        } else if self.matrix.is_none() && self.has_memory_for(2 * bytes) {
            for lit in self.lits() {
                self.watches.retain(lit, |watch| !Matrix::takes(self.arena[watch.clause()].len()));
            }
            let clauses = self.clauses().filter(|&clause| Matrix::takes(self.arena[clause].len()));
            self.build_matrix(clauses.collect());
        }
    }

    /// The shortest of `clauses` come first, and so are the first to imply a literal.
    pub(super) fn build_matrix(&mut self, mut clauses: Vec<ClauseRef>) {
        clauses.sort_by_cached_key(|&clause| self.arena[clause].len() as u8);
        self.ticks += clauses.len() as u64;
        let clauses = clauses.iter().map(|&clause| (clause, self.arena.literals(clause)));
        self.matrix = Some(Box::new(Matrix::new(self.variables(), clauses)));
    }

    /// Moves the clauses of a matrix back to the watches. Any trail will do.
    #[inline]
    pub(crate) fn use_watches(&mut self) {
        let Some(matrix) = self.matrix.take() else { return };
        self.trail.propagated = self.trail.propagated.min(matrix.counted());
        for clause in matrix.clauses() {
            if !self.is_garbage(clause) {
                // A false literal that has yet to be counted must be watched, so that it leads to the clause.
                self.put_latest_first(clause, |trail, lit| trail.position_of(lit) as usize);
                self.watch(clause);
                self.ticks += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use qedsat_formats::{self as file, Formula};

    use super::*;
    use crate::Options;
    use crate::base::{Key, Lit, Var};
    use crate::store::{Because, Kind};

    /// A store with a matrix, and the positive literals of its variables.
    fn store_of<const N: usize>(clauses: &[&[i32]]) -> (Store, [Lit; N]) {
        let mut formula = Formula::default();
        for clause in clauses {
            formula.push(&Vec::from_iter(clause.iter().map(|&it| file::Lit::new(it).unwrap())));
        }
        let mut store = Store::new(&formula, &Options::default(), None);
        store.control.begin(&store.statistics, &Options::default());
        store.load(&formula).and_then(|()| store.resume_watching()).unwrap();
        store.use_matrix();
        assert!(store.matrix.is_some());
        (store, std::array::from_fn(|var| Var::from_index(var).positive()))
    }

    #[test]
    fn the_watches_find_the_implication_of_a_literal_that_was_not_yet_counted() {
        let (mut store, [x, z, y]) = store_of(&[&[1, 2, 3]]);
        store.decide(!z);
        assert_eq!(store.propagate(), None);
        store.assign_unexplained(!y);
        store.use_watches();
        assert_eq!((store.propagate(), store.value(x)), (None, Value::True));
    }

    #[test]
    fn the_watches_find_the_conflict_of_uncounted_literals_from_a_lower_level() {
        let (mut store, [a, b, c, d]) = store_of(&[&[1, 2, 3, 4]]);
        for decision in [!a, !b] {
            store.decide(decision);
            assert_eq!(store.propagate(), None);
        }
        [!c, !d].into_iter().for_each(|unit| store.trail.push_root(unit));
        store.use_watches();
        assert_eq!(store.propagate(), store.clauses().next());
    }

    #[test]
    fn a_matrix_that_has_grown_too_large_gives_way_to_the_watches() {
        let (mut store, [a, b, c]) = store_of(&[&[1, 2, 3]]);
        for _ in 0..2 * MOST_COLUMNS {
            store.add(&[a, b, c], Kind::Irredundant, Because::Set(&[]));
        }
        store.decide(!a);
        store.decide(!b);
        assert_eq!((store.propagate(), store.value(c)), (None, Value::True));
        assert!(store.matrix.is_none());
    }

    #[test]
    fn after_a_shortage_of_memory_there_is_no_matrix() {
        let (mut store, []) = store_of(&[&[1, 2, 3]]);
        store.statistics.memory_reductions = 1;
        store.use_matrix();
        assert!(store.matrix.is_none());
    }
}
