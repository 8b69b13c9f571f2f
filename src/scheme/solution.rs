//! A discrete function on one axis or two, by its parts on rings.
//!
//! Its coefficients form a matrix with a row for each mode of each cell along x, and a column for each along y. On an
//! interval that is one column. Bloch's theorem splits it into a block for each pair of rings, and those are orthogonal.

use std::collections::BTreeMap;

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::case::Case;
use super::ring::Modes;
use crate::algebra::fourier::{Transform, products_per_number};
use crate::algebra::legendre::weight;
use crate::algebra::products::{Matrix, add_times_transpose, along_each_axis, from_columns, product};
use crate::problem::mesh::Grid;
use crate::scalar::{Real, converted, largest_exponent, turn};

/// The class of a ring along x, and that of one along y. On an interval the second is 0.
pub(crate) type Classes = [u64; 2];

/// For some rings of an axis, functions on one period, as columns. On any other ring they are the Legendre polynomials.
pub(crate) type RingBases<T> = BTreeMap<u64, Matrix<T>>;

/// Σ X·C·Yᵀ over the blocks C, where X and Y are the bases of their rings.
#[derive(Clone)]
pub(crate) struct Coefficients<T> {
    pub blocks: BTreeMap<Classes, Matrix<T>>,
    /// One for each axis.
    pub bases: Vec<RingBases<T>>,
}

/// The function that a column stands for on a period of this mesh.
pub(crate) fn as_modes<T: Real>(column: &[Complex<T>], grid: &Grid) -> Modes<Complex<T>> {
    Modes::from_column_slice(column.len() / grid.widths.len(), grid.widths.len(), column)
}

/// The map of these pairs. `collect` would compile a sort for each place that calls it, in each float type.
pub(crate) fn by_class<K: Ord, V>(pairs: impl IntoIterator<Item = (K, V)>) -> BTreeMap<K, V> {
    let mut map = BTreeMap::new();
    map.extend(pairs);
    map
}

impl<T: Real> Coefficients<T> {
    /// From blocks of Legendre coefficients.
    pub fn new(dimension: usize, blocks: impl IntoIterator<Item = (Classes, Matrix<T>)>) -> Self {
        Self { blocks: by_class(blocks), bases: vec![RingBases::new(); dimension] }
    }

    /// From the coefficients on the whole mesh. It has a block on every pair of rings.
    pub fn from_cells(function: &Matrix<T>, grid: &Grid, dimension: usize) -> Self {
        let mut parts = function.clone();
        let mut transform = Transform::new(grid.repeats as usize);
        let rings = [0, 1].map(|axis| if axis < dimension { grid.repeats as usize } else { 1 });
        if rings[1] > 1 {
            transform.analyze(parts.as_mut_slice());
        }
        parts.as_mut_slice().chunks_exact_mut(function.nrows()).for_each(|column| transform.analyze(column));
        let shape = (function.nrows() / rings[0], function.ncols() / rings[1]);
        let block =
            |[a, b]: [usize; 2]| ([a as u64, b as u64], parts.view((a * shape.0, b * shape.1), shape).into_owned());
        Self::new(dimension, (0..rings[0]).flat_map(|a| (0..rings[1]).map(move |b| [a, b])).map(block))
    }

    pub fn dimension(&self) -> usize {
        self.bases.len()
    }

    /// The same with Legendre coefficients in every block.
    pub fn expanded(self) -> Self {
        if self.bases.iter().all(RingBases::is_empty) {
            return self;
        }
        let blocks = self.blocks.iter().map(|(&[a, b], block)| ([a, b], self.along_y(b, self.along_x(a, block))));
        Self::new(self.dimension(), blocks)
    }

    fn along_x(&self, class: u64, block: &Matrix<T>) -> Matrix<T> {
        self.bases[0].get(&class).map_or_else(|| block.clone(), |basis| product(basis, block))
    }

    fn along_y(&self, class: u64, block: Matrix<T>) -> Matrix<T> {
        let Some(basis) = self.bases.get(1).and_then(|bases| bases.get(&class)) else { return block };
        let mut expanded = Matrix::zeros(block.nrows(), basis.nrows());
        add_times_transpose(&mut expanded, &block, basis);
        expanded
    }

    /// The function less another, which must have Legendre coefficients on some of its rings.
    pub fn minus(self, other: &Self) -> Self {
        self.combined(other, |block, part| *block -= part)
    }

    /// The same for their sum.
    pub fn plus(self, other: &Self) -> Self {
        self.combined(other, |block, part| *block += part)
    }

    fn combined(self, other: &Self, change: impl Fn(&mut Matrix<T>, &Matrix<T>)) -> Self {
        let mut result = self.expanded();
        result
            .blocks
            .iter_mut()
            .for_each(|(classes, block)| other.blocks.get(classes).into_iter().for_each(|part| change(block, part)));
        result
    }

    /// In another float type, times 2^`shift`.
    pub fn converted<U: Real>(&self, shift: i32) -> Coefficients<U> {
        let matrix = |matrix: &Matrix<T>| matrix.map(|c| converted(&c, shift));
        let bases = |bases: &RingBases<T>| {
            by_class(bases.iter().map(|(&class, basis)| (class, basis.map(|c| converted(&c, 0)))))
        };
        Coefficients {
            blocks: by_class(self.blocks.iter().map(|(&classes, block)| (classes, matrix(block)))),
            bases: self.bases.iter().map(bases).collect(),
        }
    }

    /// The result of one linear map along each axis. The map gets the class of a ring, and a function on one period.
    pub fn mapped(&self, grid: &Grid, map: &dyn Fn(u64, Modes<Complex<T>>) -> Modes<Complex<T>>) -> Self {
        let image = |class: u64, column: &[Complex<T>]| Vec::from(map(class, as_modes(column, grid)).data);
        let of_basis =
            |(&class, basis): (&u64, &Matrix<T>)| (class, along_each_axis(basis, 1, |_, column| image(class, column)));
        let of_block = |(&classes, block): (&Classes, &Matrix<T>)| {
            let has_basis = |axis: usize| self.bases[axis].contains_key(&classes[axis]);
            let along =
                |axis: usize, line: &[_]| if has_basis(axis) { line.to_vec() } else { image(classes[axis], line) };
            (classes, along_each_axis(block, self.dimension(), along))
        };
        let bases = self.bases.iter().map(|bases| by_class(bases.iter().map(of_basis))).collect();
        Self { blocks: by_class(self.blocks.iter().map(of_block)), bases }
    }

    /// The coefficients on the whole mesh.
    pub fn on_cells(&self, grid: &Grid) -> Matrix<T> {
        self.on_periods(grid, 0..grid.repeats)
    }

    /// Those on some periods of the mesh, the same along each axis.
    pub fn on_periods(&self, grid: &Grid, periods: std::ops::Range<u64>) -> Matrix<T> {
        let mut by_ring_along_y: BTreeMap<u64, Vec<(u64, Matrix<T>)>> = BTreeMap::new();
        for (&[a, b], block) in &self.blocks {
            by_ring_along_y.entry(b).or_default().push((a, self.along_x(a, block)));
        }
        let strip = |(class, parts): (u64, Vec<(u64, Matrix<T>)>)| {
            let (rows, columns) = parts[0].1.shape();
            let sums = bloch_sums(&parts, grid.repeats, periods.clone());
            let entry = |i: usize, j: usize| sums[(i / rows * columns + j) * rows + i % rows].clone();
            (class, self.along_y(class, Matrix::from_fn(sums.len() / columns, columns, entry)))
        };
        let mut strips: Vec<_> = by_ring_along_y.into_iter().map(strip).collect();
        if self.dimension() == 1 {
            return strips.remove(0).1;
        }
        let rows = strips[0].1.nrows();
        let sums = bloch_sums(&strips, grid.repeats, periods);
        Matrix::from_vec(rows, sums.len() / rows, sums)
    }

    /// On an interval: the part on each ring, by increasing class.
    pub fn parts(&self, grid: &Grid) -> Vec<Modes<Complex<T>>> {
        self.blocks.values().map(|block| as_modes(block.as_slice(), grid)).collect()
    }
}

/// For each row and each column of coefficients of this shape, the mean square of its basis function over those cells.
pub(crate) fn masses<T: Real>(case: &Case, (rows, columns): (usize, usize)) -> [Vec<T>; 2] {
    let modes = case.degree + 1;
    let widths = &case.grid.widths;
    let mass = |at: usize, count: usize| {
        T::from_rational(&widths[at / modes % widths.len()]).over(weight(at % modes) * (count / modes) as i64)
    };
    [rows, columns]
        .map(|count| if count == 1 { vec![T::one()] } else { (0..count).map(|at| mass(at, count)).collect() })
}

/// The mean square of the function with these Legendre coefficients, on one period or on the whole mesh.
pub(crate) fn squares<T: Real>(case: &Case, function: &Matrix<T>) -> Float {
    let [along_x, along_y] = masses::<T>(case, function.shape());
    let shift = largest_exponent(function);
    let square = |c: &Complex<T>| if shift.abs() < 16 { c.norm_sqr() } else { converted::<T, T>(c, -shift).norm_sqr() };
    let of_column = |(column, mass): (&[Complex<T>], &T)| {
        column.iter().zip(&along_x).fold(T::zero(), |sum, (c, mass)| sum + square(c) * mass) * mass
    };
    let sum = function
        .as_slice()
        .chunks(along_x.len())
        .zip(&along_y)
        .map(of_column)
        .fold(T::zero(), |sum, square| sum + square);
    sum.to_float() << if shift.abs() < 16 { 0 } else { 2 * shift }
}

/// The functions of a basis, as its columns. Shorter series are padded.
pub(crate) fn basis_of<T: Real>(functions: &[Modes<Complex<T>>]) -> Matrix<T> {
    let terms = functions.iter().map(Modes::nrows).max().unwrap_or(0);
    let column = |function: &Modes<Complex<T>>| {
        let entry = |m: usize, j: usize| function.get((m, j)).cloned().unwrap_or_else(Complex::zero);
        Vec::from(Modes::from_fn(terms, function.ncols(), entry).data)
    };
    let columns: Vec<_> = functions.iter().map(column).collect();
    from_columns(columns.first().map_or(0, Vec::len), &columns)
}

/// For each of these periods p, one after another, Σ exp(2πi np/m) · part over the classes n, where m is `repeats`.
fn bloch_sums<T: Real>(parts: &[(u64, Matrix<T>)], repeats: u64, periods: std::ops::Range<u64>) -> Vec<Complex<T>> {
    let size = parts[0].1.len();
    let mut sums = vec![Complex::<T>::zero(); size * (periods.end - periods.start) as usize];
    if periods == (0..repeats) && parts.len() > products_per_number(repeats as usize) {
        parts.iter().for_each(|(class, part)| sums[*class as usize * size..][..size].clone_from_slice(part.as_slice()));
        Transform::new(repeats as usize).synthesize(&mut sums);
        return sums;
    }
    let mut phases = BTreeMap::new();
    for (sum, period) in sums.chunks_exact_mut(size).zip(periods) {
        for (class, part) in parts {
            let turns = (u128::from(*class) * u128::from(period) % u128::from(repeats)) as u64;
            let phase: &Complex<T> = phases.entry(turns).or_insert_with(|| turn(Rational::from((turns, repeats))));
            sum.iter_mut().zip(part.iter()).for_each(|(total, c)| *total += c * phase);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn the_blocks_of_a_function_add_up_to_it_on_every_period() {
        let grid = Grid { widths: vec![1.into(); 2], repeats: 6 };
        for dimension in [1, 2] {
            let entry = |i: usize, j: usize| Complex64::new((i * i % 7) as f64, (i + 3 * j * j % 5) as f64);
            let function = Matrix::from_fn(24, 24usize.pow(dimension as u32 - 1), entry);
            let blocks = Coefficients::from_cells(&function, &grid, dimension);
            let is_near = |found: Matrix<f64>, first: usize| {
                (function.view((first, first * (dimension - 1)), found.shape()) - found)
                    .iter()
                    .all(|miss| miss.norm() < 1e-12)
            };
            assert!(is_near(blocks.on_cells(&grid), 0) && is_near(blocks.on_periods(&grid, 2..4), 8));
        }
    }
}
