//! The dense part of an elimination: rows of bits, 64 to a word.
//!
//! Invariant: a row's history names the given rows whose sum it is.

use super::echelon::{self, Column, Lanes};
use crate::base::ones;
use crate::simplify::Budget;
use crate::store::Store;

/// The words that one tick pays for.
const WORDS_PER_TICK: usize = 32;
/// No budget buys a matrix of more words.
const MOST_WORDS: usize = 1 << 24;

struct Row {
    /// A bit for each column; then, from a new word on, the history: one for each given row.
    words: Vec<u64>,
    odd: bool,
}

pub(super) struct Matrix {
    rows: Vec<Row>,
    /// The caller's numbers for the columns, and for the given rows.
    columns: Vec<Column>,
    given: Vec<usize>,
    /// The words of a row that are for columns.
    width: usize,
}

fn has(words: &[u64], bit: usize) -> bool {
    words[bit / 64] >> (bit % 64) & 1 == 1
}

/// The places of the bits that are set, ascending.
pub(super) fn bits(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| ones(word).map(move |bit| 64 * index + bit))
}

impl Matrix {
    /// The reduced row echelon form of these numbered rows, unless the budget runs out.
    pub(super) fn reduce(
        store: &mut Store,
        system: &[(usize, &echelon::Row)],
        budget: Budget,
    ) -> Option<Matrix> {
        let mut columns: Vec<Column> =
            system.iter().flat_map(|it| &it.1.columns).copied().collect();
        store.ticks += columns.len() as u64;
        columns.sort_unstable();
        columns.dedup();
        let width = columns.len().div_ceil(64);
        let len = width + system.len().div_ceil(64);
        // Every pivot has to be looked for in every row.
        let least_ticks = (system.len() * system.len() / 8) as u64;
        if least_ticks > budget.left(store) || len * system.len() > MOST_WORDS {
            return None;
        }
        let row = |(index, &(_, row)): (usize, &(usize, &echelon::Row))| {
            let mut words = vec![0; len];
            let places = row.columns.iter().map(|own| columns.partition_point(|it| it < own));
            places.chain([64 * width + index]).for_each(|bit| words[bit / 64] |= 1 << (bit % 64));
            Row { words, odd: row.odd }
        };
        let rows = system.iter().enumerate().map(row).collect();
        let mut matrix =
            Matrix { rows, columns, given: system.iter().map(|it| it.0).collect(), width };
        for pivot in 0..system.len() {
            let additions = matrix.eliminate_with(pivot);
            store.ticks += (1 + system.len() / 8 + additions * (1 + len / WORDS_PER_TICK)) as u64;
            if budget.is_spent(store) {
                return None;
            }
        }
        Some(matrix)
    }

    /// Takes the first column of a row out of all others. Returns how many held it.
    fn eliminate_with(&mut self, pivot: usize) -> usize {
        let (before, rest) = self.rows.split_at_mut(pivot);
        let Some((pivot, after)) = rest.split_first_mut() else { return 0 };
        let Some(column) = bits(&pivot.words[..self.width]).next() else { return 0 };
        let (word, mut additions) = (column / 64, 0);
        for row in before.iter_mut().chain(after).filter(|row| has(&row.words, column)) {
            row.words[word..].iter_mut().zip(&pivot.words[word..]).for_each(|(a, b)| *a ^= b);
            row.odd ^= pivot.odd;
            additions += 1;
        }
        additions
    }

    /// Given rows that add up to 0 = 1.
    pub(super) fn contradiction(&self) -> Option<Vec<usize>> {
        let row = self.rows.iter().find(|row| row.odd && self.columns_of(row).next().is_none())?;
        Some(self.history_of(row).collect())
    }

    /// The rows. The first column of each is in no other.
    pub(super) fn rows(&self) -> impl Iterator<Item = echelon::Row> {
        let columns = |row| self.columns_of(row).map(|column| column as Column).collect();
        self.rows.iter().map(move |row| echelon::Row { columns: columns(row), odd: row.odd })
    }

    /// Makes the assignments in `values` into solutions of a system without contradictions. Only the
    /// first column of each row changes.
    pub(super) fn solve(&self, store: &mut Store, values: &mut [Lanes]) {
        for row in &self.rows {
            let mut columns = self.columns_of(row);
            if let Some(pivot) = columns.next() {
                let odd = if row.odd { Lanes::MAX } else { 0 };
                values[pivot] = columns.fold(odd, |sum, column| sum ^ values[column]);
            }
            store.ticks += self.width as u64;
        }
    }

    /// Takes all pivots out of the sums in `rests`, and notes in `factors` which given rows that adds.
    pub(super) fn cancel(&self, store: &mut Store, rests: &mut [Lanes], factors: &mut [Lanes]) {
        for row in &self.rows {
            let lanes = self.columns_of(row).next().map_or(0, |pivot| rests[pivot]);
            if lanes != 0 {
                self.columns_of(row).for_each(|column| rests[column] ^= lanes);
                self.history_of(row).for_each(|given| factors[given] ^= lanes);
                store.ticks += 4 * row.words.len() as u64;
            }
            store.ticks += 1 + (self.width / WORDS_PER_TICK) as u64;
        }
    }

    fn columns_of(&self, row: &Row) -> impl Iterator<Item = usize> {
        bits(&row.words[..self.width]).map(|bit| self.columns[bit] as usize)
    }

    fn history_of(&self, row: &Row) -> impl Iterator<Item = usize> {
        bits(&row.words[self.width..]).map(|bit| self.given[bit])
    }
}
