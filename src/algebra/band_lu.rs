//! PA = LU for a band matrix over any field, with partial pivoting.

use nalgebra::DMatrix;

use crate::scalar::Field;

/// The place of cell `j` when `count` cells of a ring are taken from both ends in turn:
/// 0, count − 1, 1, count − 2, …. Neighbours on the ring end up at most two places apart, which
/// turns a periodic band into a plain one.
pub(crate) fn interleaved(j: usize, count: usize) -> usize {
    if 2 * j < count { 2 * j } else { 2 * (count - 1 - j) + 1 }
}

/// The entries of one row, from column `start` on.
#[derive(Clone)]
struct Row<V> {
    start: usize,
    entries: Vec<V>,
}

impl<V: Field> Row<V> {
    fn entry(&mut self, column: usize) -> &mut V {
        let at = column - self.start;
        if self.entries.len() <= at {
            self.entries.resize(at + 1, V::zero());
        }
        &mut self.entries[at]
    }
}

/// A factored matrix.
pub(crate) struct BandLu<V> {
    upper: Vec<Row<V>>,
    /// For each column: the pivot row, and the multiples of it taken from the rows below.
    steps: Vec<(usize, Vec<(usize, V)>)>,
}

impl<V: Field> BandLu<V> {
    /// Factors the sum of `entries` (row, column, value), none more than `band` below the
    /// diagonal. `None` if the matrix is singular in this arithmetic.
    pub fn new(size: usize, band: usize, entries: impl IntoIterator<Item = (usize, usize, V)>) -> Option<Self> {
        let empty = |i: usize| Row { start: i.saturating_sub(band), entries: Vec::new() };
        let mut rows: Vec<Row<V>> = (0..size).map(empty).collect();
        for (row, column, value) in entries {
            *rows[row].entry(column) += value;
        }
        let mut steps = Vec::with_capacity(size);
        for column in 0..size {
            let reach = size.min(column + band + 1);
            let sizes = (column..reach).map(|i| (i, rows[i].entry(column).magnitude()));
            let (pivot, size) = sizes.reduce(|best, next| if next.1 > best.1 { next } else { best })?;
            if !size.is_finite() {
                return None;
            }
            rows.swap(column, pivot);
            let (done, below) = rows.split_at_mut(column + 1);
            let top = &mut done[column];
            top.entries.drain(..column - top.start);
            top.start = column;
            let mut multiples = Vec::new();
            for (row, index) in below.iter_mut().zip(column + 1..reach) {
                if row.entry(column).is_zero() {
                    continue;
                }
                let multiple = row.entry(column).clone().safe_quotient(&top.entries[0]);
                for (offset, value) in top.entries.iter().enumerate().skip(1).filter(|(_, v)| !v.is_zero()) {
                    *row.entry(column + offset) -= multiple.clone() * value;
                }
                multiples.push((index, multiple));
            }
            steps.push((pivot, multiples));
        }
        Some(Self { upper: rows, steps })
    }

    /// Factors a full square matrix.
    pub fn dense(matrix: &DMatrix<V>) -> Option<Self> {
        let n = matrix.nrows();
        Self::new(n, n, matrix.iter().enumerate().map(|(at, v)| (at % n, at / n, v.clone())))
    }

    /// The x with Ax = `right`.
    pub fn solve(&self, mut right: Vec<V>) -> Vec<V> {
        for (column, (pivot, multiples)) in self.steps.iter().enumerate() {
            right.swap(column, *pivot);
            for (row, multiple) in multiples {
                let taken = right[column].clone() * multiple;
                right[*row] -= taken;
            }
        }
        for (i, row) in self.upper.iter().enumerate().rev() {
            let known = row.entries[1..].iter().zip(&right[i + 1..]).filter(|(u, _)| !u.is_zero());
            right[i] = known.fold(right[i].clone(), |rest, (u, x)| rest - x.clone() * u).safe_quotient(&row.entries[0]);
        }
        right
    }
}
