//! Products of complex matrices in any float type. Entries that are zero cost nothing.

use nalgebra::DMatrix;
use num_complex::Complex;
use num_traits::Zero;

use crate::scalar::{Over, Real};

pub(crate) type Matrix<T> = DMatrix<Complex<T>>;

/// Adds A·B to `sum`, where `entry(i, j)` is B's.
fn add_product<'b, T: Real>(sum: &mut [Complex<T>], a: &Matrix<T>, entry: impl Fn(usize, usize) -> &'b Complex<T>) {
    for (j, column) in sum.chunks_exact_mut(a.nrows().max(1)).enumerate() {
        for (i, along) in a.as_slice().chunks_exact(column.len()).enumerate().filter(|(i, _)| !entry(*i, j).is_zero()) {
            column.iter_mut().zip(along).filter(|(_, x)| !x.is_zero()).for_each(|(total, x)| *total += x * entry(i, j));
        }
    }
}

/// A·B.
pub(crate) fn product<T: Real>(a: &Matrix<T>, b: &Matrix<T>) -> Matrix<T> {
    let mut result = Matrix::zeros(a.nrows(), b.ncols());
    add_product(result.as_mut_slice(), a, |i, j| &b[(i, j)]);
    result
}

/// Adds A·Bᵀ to `sum`.
pub(crate) fn add_times_transpose<T: Real>(sum: &mut Matrix<T>, a: &Matrix<T>, b: &Matrix<T>) {
    add_product(sum.as_mut_slice(), a, |i, j| &b[(j, i)]);
}

/// X·C·Yᵀ, which is X ⊗ Y applied to C.
pub(crate) fn tensor_product<T: Real>(x: &Matrix<T>, c: &Matrix<T>, y: &Matrix<T>) -> Matrix<T> {
    let mut result = Matrix::zeros(x.nrows(), y.nrows());
    add_times_transpose(&mut result, &product(x, c), y);
    result
}

/// Applies a linear map to each column, and with two axes then to each row. `map` gets the axis and the line.
pub(crate) fn along_each_axis<T: Real>(
    matrix: &Matrix<T>,
    dimension: usize,
    map: impl Fn(usize, &[Complex<T>]) -> Vec<Complex<T>>,
) -> Matrix<T> {
    let on_columns = |matrix: &Matrix<T>, axis: usize| {
        let entries: Vec<_> = matrix.as_slice().chunks_exact(matrix.nrows()).flat_map(|line| map(axis, line)).collect();
        Matrix::from_vec(entries.len() / matrix.ncols(), matrix.ncols(), entries)
    };
    let along_x = on_columns(matrix, 0);
    if dimension == 1 { along_x } else { on_columns(&along_x.transpose(), 1).transpose() }
}

/// The entries of a matrix with so many rows and columns for each cell, or with one column. Cells, and the entries of each,
/// are counted along the rows first.
pub(crate) fn cell_by_cell<T: Real>(matrix: &Matrix<T>, per_cell: usize) -> Vec<Complex<T>> {
    let shape = (per_cell, per_cell.min(matrix.ncols()));
    let corners =
        (0..matrix.nrows()).step_by(per_cell).flat_map(|i| (0..matrix.ncols()).step_by(per_cell).map(move |j| (i, j)));
    corners.flat_map(|corner| Vec::from(matrix.view(corner, shape).transpose().data)).collect()
}

/// The matrix with these columns, each padded with zeros to `rows`.
pub(crate) fn from_columns<T: Real>(rows: usize, columns: &[impl AsRef<[Complex<T>]>]) -> Matrix<T> {
    Matrix::from_fn(rows, columns.len(), |i, j| columns[j].as_ref().get(i).cloned().unwrap_or_else(Complex::zero))
}

/// Columns with the same inner products, and no more rows than there are columns: the R of Gram and Schmidt.
pub(crate) fn compressed<T: Real>(columns: &[Vec<Complex<T>>]) -> Matrix<T> {
    let rows = columns.iter().map(Vec::len).max().unwrap_or(0);
    let mut work = from_columns(rows, columns);
    if rows <= columns.len() {
        return work;
    }
    let mut triangle = Matrix::zeros(columns.len(), columns.len());
    for i in 0..columns.len() {
        let (done, later) = work.as_mut_slice().split_at_mut((i + 1) * rows);
        let length = done[i * rows..].iter().fold(T::zero(), |sum, c| sum + c.norm_sqr()).sqrt();
        if length.is_zero() {
            continue;
        }
        let per_length = T::one() / &length;
        let unit: Vec<_> = done[i * rows..]
            .iter()
            .enumerate()
            .filter(|(_, c)| !c.is_zero())
            .map(|(at, c)| (at, c.conj().scaled(&per_length), c.clone().scaled(&per_length)))
            .collect();
        triangle[(i, i)] = length.into();
        for (column, j) in later.chunks_exact_mut(rows).zip(i + 1..) {
            let share = unit.iter().fold(Complex::zero(), |sum, (at, conjugate, _)| sum + conjugate * &column[*at]);
            unit.iter().filter(|_| !share.is_zero()).for_each(|(at, _, c)| column[*at] -= c * &share);
            triangle[(i, j)] = share;
        }
    }
    triangle
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn compression_keeps_every_inner_product_and_products_are_nalgebras() {
        let entry = |i: usize, j: usize| {
            if j == 2 { Complex64::zero() } else { Complex64::new((i * j % 5) as f64, (i + j % 3) as f64) }
        };
        let columns: Vec<Vec<_>> = (0..4).map(|j| (0..7 + j).map(|i| entry(i, j)).collect()).collect();
        let full = from_columns(10, &columns);
        let short = compressed(&columns);
        let middle = Matrix::from_fn(4, 4, entry);
        let gram = |matrix: &Matrix<f64>| matrix.transpose().map(|c| c.conj()) * matrix;
        assert!(short.nrows() == 4 && (gram(&full) - gram(&short)).iter().all(|miss| miss.norm() < 1e-11));
        assert!(
            (tensor_product(&full, &middle, &short) - full * middle * short.transpose())
                .iter()
                .all(|miss| miss.norm() < 1e-9)
        );
    }
}
