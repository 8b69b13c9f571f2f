//! Linear maps along one axis of an array, in the processor's vector instructions.
//!
//! An array is a matrix whose columns are its *lines* along x. In one dimension it has one column. A line is a list of
//! equally long runs, one for each mode or point of a cell, so that the inner loops are long.
//!
//! The innermost loops count with an index. The build has no link-time optimisation, and without it a call of `zip` or
//! of `chunks` may stay a call, which costs as much as a short loop.

#![allow(clippy::needless_range_loop)]

use nalgebra::DMatrix;
use num_complex::Complex;
use num_traits::Zero;

use super::products::Matrix;
use crate::scalar::{Over, Real, add_to};

/// Runs loops with the widest vectors that this processor has. Only what is inlined into `work` gains. No result changes.
#[inline(always)]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// Writes `matrix` times the runs of `from`.
pub(crate) fn mix<T: Real>(matrix: &DMatrix<T>, from: &[Complex<T>], to: &mut [Complex<T>]) {
    let run = from.len() / matrix.ncols();
    vectorized(
        #[inline(always)]
        || {
            let zero = Complex::zero;
            let done = mix_places(matrix, from, to, run, 0, || {
                [zero(), zero(), zero(), zero(), zero(), zero(), zero(), zero()]
            });
            let done = mix_places(matrix, from, to, run, done, || [zero(), zero()]);
            mix_places(matrix, from, to, run, done, || [zero()]);
        },
    );
}

/// The same from the place `first` of each run on, so many places at a time that their sums stay in registers. It returns where it stops.
#[inline(always)]
fn mix_places<T: Real, const PLACES: usize>(
    matrix: &DMatrix<T>,
    from: &[Complex<T>],
    to: &mut [Complex<T>],
    run: usize,
    mut first: usize,
    zeros: impl Fn() -> [Complex<T>; PLACES],
) -> usize {
    let (rows, columns) = matrix.shape();
    let entries = matrix.as_slice();
    while first + PLACES <= run {
        for row in 0..rows {
            let mut sums = zeros();
            for column in 0..columns {
                let factor = &entries[row + rows * column];
                let part = &from[column * run + first..][..PLACES];
                for place in 0..PLACES {
                    add_to(&mut sums[place], part[place].clone().scaled(factor));
                }
            }
            let results = &mut to[row * run + first..][..PLACES];
            for place in 0..PLACES {
                results[place].clone_from(&sums[place]);
            }
        }
        first += PLACES;
    }
    first
}

/// The array with `matrix` applied to the runs along each of so many axes.
pub(crate) fn mixed<T: Real>(matrix: &DMatrix<T>, array: &Matrix<T>, dimension: usize) -> Matrix<T> {
    (0..dimension)
        .fold(None, |done: Option<Matrix<T>>, axis| Some(mixed_along(axis, matrix, done.as_ref().unwrap_or(array))))
        .unwrap_or_else(|| array.clone())
}

/// The same along one axis.
pub(crate) fn mixed_along<T: Real>(axis: usize, matrix: &DMatrix<T>, array: &Matrix<T>) -> Matrix<T> {
    let resized = |length: usize| length / matrix.ncols() * matrix.nrows();
    if axis == 0 {
        return along(0, array, resized(array.nrows()), |from, to| mix(matrix, from, to));
    }
    // Along y the whole array is one line, with runs of whole columns.
    let mut result = Matrix::zeros(array.nrows(), resized(array.ncols()));
    mix(matrix, array.as_slice(), result.as_mut_slice());
    result
}

/// Writes the transpose of a matrix with so many rows.
pub(crate) fn transpose<V: Clone>(from: &[V], rows: usize, to: &mut [V]) {
    /// So many columns are read side by side. Their complex numbers fill a line of the cache.
    const STRIP: usize = 4;
    let columns = from.len() / rows;
    let column = |at: usize| &from[at * rows..][..rows];
    for first in (0..columns / STRIP).map(|strip| strip * STRIP) {
        let strip: [&[V]; STRIP] = [column(first), column(first + 1), column(first + 2), column(first + 3)];
        for row in 0..rows {
            let line = &mut to[row * columns + first..][..STRIP];
            for at in 0..STRIP {
                line[at].clone_from(&strip[at][row]);
            }
        }
    }
    for at in columns - columns % STRIP..columns {
        for row in 0..rows {
            to[row * columns + at].clone_from(&column(at)[row]);
        }
    }
}

pub(crate) fn transposed<T: Real>(array: &Matrix<T>) -> Matrix<T> {
    let mut result = Matrix::zeros(array.ncols(), array.nrows());
    transpose(array.as_slice(), array.nrows(), result.as_mut_slice());
    result
}

/// The array whose lines along an axis have this length, and are written by `map` from the old ones.
pub(crate) fn along<T: Real>(
    axis: usize,
    array: &Matrix<T>,
    length: usize,
    mut map: impl FnMut(&[Complex<T>], &mut [Complex<T>]),
) -> Matrix<T> {
    let turned = (axis == 1).then(|| transposed(array));
    let lines = turned.as_ref().unwrap_or(array);
    let mut result = Matrix::zeros(length, lines.ncols());
    lines
        .as_slice()
        .chunks_exact(lines.nrows())
        .zip(result.as_mut_slice().chunks_exact_mut(length))
        .for_each(|(from, to)| map(from, to));
    if axis == 1 { transposed(&result) } else { result }
}

/// One matrix for each place of a run.
pub(crate) struct BlockDiagonal<T> {
    shape: (usize, usize),
    count: usize,
    entries: Entries<T>,
}

enum Entries<T> {
    /// By row, then column, then matrix: for many small matrices.
    Interleaved(Vec<Complex<T>>),
    Complex(Vec<Matrix<T>>),
    Real(Vec<DMatrix<T>>),
}

impl<T: Real> BlockDiagonal<T> {
    pub fn new(matrices: Vec<Matrix<T>>) -> Self {
        let shape = matrices[0].shape();
        let count = matrices.len();
        let entries = if count * 4 > shape.0 {
            let places = (0..shape.0).flat_map(|row| (0..shape.1).map(move |column| (row, column)));
            Entries::Interleaved(
                places.flat_map(|place| matrices.iter().map(move |matrix| matrix[place].clone())).collect(),
            )
        } else if matrices.iter().flatten().all(|c| c.im.is_zero()) {
            Entries::Real(matrices.into_iter().map(|matrix| matrix.map(|c| c.re)).collect())
        } else {
            Entries::Complex(matrices)
        };
        Self { shape, count, entries }
    }

    /// The lengths of a line after the map, and before it.
    pub fn lengths(&self) -> (usize, usize) {
        (self.shape.0 * self.count, self.shape.1 * self.count)
    }

    pub fn apply(&self, from: &[Complex<T>], to: &mut [Complex<T>]) {
        to.fill(Complex::zero());
        match &self.entries {
            Entries::Real(matrices) => by_columns(matrices, from, to, |c, entry| c.clone().scaled(entry)),
            Entries::Complex(matrices) => by_columns(matrices, from, to, |c, entry| c * entry),
            Entries::Interleaved(entries) => vectorized(
                #[inline(always)]
                || {
                    let count = self.count;
                    let (rows, columns) = self.shape;
                    for row in 0..rows {
                        let sums = &mut to[row * count..][..count];
                        for column in 0..columns {
                            let factors = &entries[(row * columns + column) * count..][..count];
                            let part = &from[column * count..][..count];
                            for place in 0..count {
                                add_to(&mut sums[place], &factors[place] * &part[place]);
                            }
                        }
                    }
                },
            ),
        }
    }
}

/// Adds each matrix times its place of the runs, as a sum of columns.
fn by_columns<T: Real, E>(
    matrices: &[DMatrix<E>],
    from: &[Complex<T>],
    to: &mut [Complex<T>],
    product: impl Fn(&Complex<T>, &E) -> Complex<T>,
) {
    let count = matrices.len();
    let (rows, columns) = matrices[0].shape();
    let mut spare = vec![Complex::<T>::zero(); if count > 1 { rows } else { 0 }];
    for (place, matrix) in matrices.iter().enumerate() {
        let sums = if count > 1 { &mut spare[..rows] } else { &mut to[..rows] };
        let entries = matrix.as_slice();
        vectorized(
            #[inline(always)]
            || {
                let column = |at: usize| (from[at * count + place].clone(), &entries[at * rows..][..rows]);
                let sums = &mut sums[..rows];
                // Four columns at a time spare most loads and stores of the sums.
                for first in (0..columns / 4).map(|group| 4 * group) {
                    let [a, b, c, d] = [column(first), column(first + 1), column(first + 2), column(first + 3)];
                    for row in 0..rows {
                        let term = |(factor, entries): &(Complex<T>, &[E])| product(factor, &entries[row]);
                        add_to(&mut sums[row], term(&a) + term(&b) + (term(&c) + term(&d)));
                    }
                }
                for at in columns - columns % 4..columns {
                    let (factor, entries) = column(at);
                    for row in 0..rows {
                        add_to(&mut sums[row], product(&factor, &entries[row]));
                    }
                }
            },
        );
        for (row, sum) in spare.iter_mut().enumerate() {
            to[row * count + place] = std::mem::replace(sum, Complex::zero());
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    fn filled(rows: usize, columns: usize, seed: usize, is_real: bool) -> Matrix<f64> {
        let part = |i: usize, j: usize| ((i * i + 3 * j + seed * j * i + seed) % 7) as f64 - 3.0;
        Matrix::from_fn(rows, columns, |i, j| Complex64::new(part(i, j), if is_real { 0.0 } else { part(j, i + 1) }))
    }

    #[test]
    fn every_storage_applies_each_matrix_to_its_place() {
        for (count, rows, is_real) in [(5, 3, false), (2, 9, false), (2, 9, true)] {
            let matrices = Vec::from_iter((0..count).map(|seed| filled(rows, 6, seed, is_real)));
            let line = filled(count, 6, 1, false);
            let mut image = Matrix::zeros(count, rows);
            BlockDiagonal::new(matrices.clone()).apply(line.as_slice(), image.as_mut_slice());
            assert!((0..count).all(|place| image.row(place) == line.row(place) * matrices[place].transpose()));
        }
    }

    #[test]
    fn mixing_along_both_axes_is_a_tensor_product() {
        let matrix = filled(3, 2, 2, true);
        let array = filled(2 * 17, 2 * 19, 3, false);
        let [along_x, along_y] = [17, 19].map(|run| matrix.kronecker(&Matrix::identity(run, run)));
        assert_eq!(mixed(&matrix.map(|c| c.re), &array, 2), along_x * &array * along_y.transpose());
        assert_eq!(transposed(&array), array.transpose());
    }
}
