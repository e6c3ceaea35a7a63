//! A small system of XORs in reduced row echelon form, whose pivots move as the search assigns them.
//!
//! Invariant: the pivot of a row is in no other. After [`Matrix::reduce`], it is unassigned unless all of its
//! row is assigned. A row then implies whatever any sum of rows does.

/// A set of columns, or of the rows that were given.
pub(super) type Bits = u128;

/// The sum of the variables of its `columns` is `odd`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Row {
    pub(super) columns: Bits,
    pub(super) odd: bool,
    /// The given rows whose sum it is.
    pub(super) terms: Bits,
}

#[derive(Clone, Default)]
pub(super) struct Matrix {
    /// Each with the one bit of its pivot.
    rows: Vec<(Row, Bits)>,
}

impl Matrix {
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Appends a given row. Its first pivot is chosen by the next [`Matrix::reduce`].
    pub(super) fn push(&mut self, columns: Bits, odd: bool) {
        self.rows.push((Row { columns, odd, terms: 1 << self.rows.len() }, 0));
    }

    /// Moves the pivots to `open` columns. Returns how many it has moved.
    pub(super) fn reduce(&mut self, open: Bits) -> usize {
        let mut moved = 0;
        for index in 0..self.rows.len() {
            let (row, pivot) = self.rows[index];
            if pivot & open == 0 && row.columns & open != 0 {
                let pivot = 1 << (row.columns & open).trailing_zeros();
                for (other, _) in self.rows.iter_mut().filter(|(it, _)| it.columns & pivot != 0) {
                    other.columns ^= row.columns;
                    other.odd ^= row.odd;
                    other.terms ^= row.terms;
                }
                self.rows[index] = (row, pivot);
                moved += 1;
            }
        }
        moved
    }

    /// The rows that have one `open` column, or none and are false, each with its value so far.
    pub(super) fn pressing(&self, open: Bits, trues: Bits) -> impl Iterator<Item = (Row, bool)> {
        self.rows.iter().filter_map(move |&(row, _)| {
            let (left, is_odd) = (row.columns & open, (row.columns & trues).count_ones() % 2 == 1);
            (left.is_power_of_two() || left == 0 && is_odd != row.odd).then_some((row, is_odd))
        })
    }
}

/// The positions of the `bits`, ascending.
pub(super) fn members(mut bits: Bits) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then_some(bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_of_rows_implies_what_no_given_row_does() {
        // With a and d true, `a + b + c = 1` and `b + c + d + e = 0` leave b and c open, and make e true.
        let mut matrix = Matrix::default();
        matrix.push(0b00111, true);
        matrix.push(0b11110, false);
        matrix.reduce(0b11111);
        assert_eq!(matrix.pressing(0b11111, 0).count(), 0);
        matrix.reduce(0b10110);
        let [(row, is_odd)] = Vec::from_iter(matrix.pressing(0b10110, 0b01001))[..] else {
            panic!()
        };
        assert_eq!((row.columns, row.odd, row.terms, is_odd), (0b11001, true, 0b11, false));
    }
}
