//! Functions of the operator S on a ring, through its eigendecomposition.
//!
//! In the orthonormal basis S is Hermitian. A real twist makes it real. Otherwise S = X + iY acts as
//! the real matrix [X −Y; Y X] on vectors (v, −iv), so that one real band solver serves every ring.

use std::ops::Range;

use nalgebra::DMatrix;
use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::arithmetic::{Decomposition, EigenArithmetic};
use super::margins::LOST_BITS;
use crate::algebra::band_eigen::{Band, Eigen};
use crate::algebra::band_lu::interleaved;

use crate::error::Result;
use crate::scalar::{DoubleDouble, Field, Mp, Over, Real, cast, converted, estimate, largest_exponent, times_i, turn};
use crate::scheme::case::Case;
use crate::scheme::ring::{Modes, Ring};

type OfEigenvalue<'a, T> = dyn Fn(&T) -> Complex<T> + 'a;

/// One term f(S) v of a sum.
pub(super) struct Term<'a, T> {
    pub vector: Modes<Complex<T>>,
    pub function: Box<OfEigenvalue<'a, T>>,
    /// f(S) is exp(iτS) times a phase, or else an integral of such from 0 to τ.
    pub is_integral: bool,
}

/// The eigenvalues and eigenvectors of S on one ring, for vectors in `T`.
pub(crate) trait Eigenbasis<T> {
    /// The eigenvalues, in units of h⁻². With a complex twist each comes twice.
    fn values(&self) -> Vec<T>;
    /// The same with all the bits of the decomposition, which may be more than `T` has.
    fn precise_values(&self) -> Vec<Float>;

    /// The coordinates of a function. Their squares add up to its mean square.
    fn coordinates(&self, function: &Modes<Complex<T>>) -> Vec<Complex<T>>;
    /// The function with these coordinates.
    fn function(&self, coordinates: &[Complex<T>]) -> Modes<Complex<T>>;
    /// The functions that have one of these coordinates 1, and all others 0.
    fn eigenvectors(&self, places: Range<usize>) -> Vec<Modes<Complex<T>>>;
}

/// Decomposes S on the ring of the given class. `W` is the working arithmetic.
pub(crate) fn decompose<T: Real, W: Real>(
    case: &Case,
    class: u64,
    decomposition: Decomposition,
) -> Result<Box<dyn Eigenbasis<T>>> {
    fn run<T: Real, E: Real>(case: &Case, class: u64, rescaled: bool) -> Result<Box<dyn Eigenbasis<T>>> {
        let spectrum = RingEigensystem::<E>::new(case, class, rescaled)?;
        let ring = case.ring::<T, T>(T::one());
        let root_of_length = T::int((ring.cells() * spectrum.copies) as i64).sqrt();
        Ok(Box::new(ScaledEigensystem { spectrum, scale: normalizers(&ring) * root_of_length }))
    }
    match decomposition.arithmetic {
        EigenArithmetic::F64 => run::<T, f64>(case, class, decomposition.rescaled),
        EigenArithmetic::DoubleDouble => run::<T, DoubleDouble>(case, class, decomposition.rescaled),
        EigenArithmetic::Mp256 => run::<T, Mp<256>>(case, class, decomposition.rescaled),
        EigenArithmetic::Working => run::<T, W>(case, class, decomposition.rescaled),
    }
}

/// The eigenvalues alone, in units of h⁻².
pub(crate) fn eigenvalues<T: Real>(case: &Case, class: u64) -> Result<Vec<T>> {
    Ok(RingEigensystem::<T>::new(case, class, false)?.values(0).map(|value| T::from_float(&value)).collect())
}

/// Σ f(S) v, and the root-mean-square size of that sum.
pub(super) fn sum_of_terms<T: Real>(basis: &dyn Eigenbasis<T>, terms: &[Term<T>]) -> (Modes<Complex<T>>, Float) {
    let values = basis.values();
    let mut sum = vec![Complex::<T>::zero(); values.len()];
    for term in terms {
        for ((total, coordinate), value) in sum.iter_mut().zip(basis.coordinates(&term.vector)).zip(&values) {
            *total += coordinate * (term.function)(value);
        }
    }
    let square = |c: &Complex<T>| estimate(c.re.to_float()).square() + estimate(c.im.to_float()).square();
    (basis.function(&sum), sum.iter().fold(estimate(0), |total, c| total + square(c)).sqrt())
}

/// The decomposition of S on one ring, in the arithmetic `E`.
struct RingEigensystem<E> {
    eigen: Eigen<E>,
    /// h in the unit of length that was used.
    unit: Rational,
    /// 2 where a complex matrix is written as a real one, otherwise 1.
    copies: usize,
}

/// The reciprocal norms of the Legendre basis, by the scheme's mass: one row for each mode, one column for each cell.
fn normalizers<T: Real>(ring: &Ring<T>) -> DMatrix<T> {
    DMatrix::from_fn(ring.degree + 1, ring.cells(), |m, j| (T::int(ring.inverse_mass(m)) / &ring.widths[j]).sqrt())
}

impl<E: Real> RingEigensystem<E> {
    fn new(case: &Case, class: u64, rescaled: bool) -> Result<Self> {
        let unit = Rational::from(if rescaled { (7, 5) } else { (1, 1) });
        let widths = case.grid.widths.iter().map(|width| E::from_rational(&(width.clone() * &unit))).collect();
        let ring = Ring::<E>::new(&case.operator_flux().for_length(&unit), case.degree, widths, E::one());
        let twist = turn::<E>(Rational::from((class, case.grid.repeats)));
        let copies = if twist.im.is_zero() { 1 } else { 2 };
        let n = case.degree + 1;
        let cells = ring.cells();
        let scale = normalizers(&ring);
        let mut band = Band::zeros(n * cells * copies, 3 * n * copies - 1);
        // The operator is Hermitian (Lemma 2.1), so its lower half says all.
        let mut add = |row: usize, column: usize, value: E| {
            if row >= column {
                band.add_lower(row, column, value);
            }
        };
        for (row_cell, column_cell, power, block) in ring.block_entries() {
            let factor = twist.powi(power);
            for (at, entry) in block.iter().enumerate() {
                let m = at % n;
                let trial = at / n;
                let row = (interleaved(row_cell, cells) * n + m) * copies;
                let column = (interleaved(column_cell, cells) * n + trial) * copies;
                let entry = entry.clone() * &scale[(m, row_cell)] * &scale[(trial, column_cell)];
                let real = entry.clone() * &factor.re;
                let imaginary = entry * &factor.im;
                if copies == 2 {
                    add(row + 1, column + 1, real.clone());
                    add(row + 1, column, imaginary.clone());
                    add(row, column + 1, -imaginary);
                }
                add(row, column, real);
            }
        }
        Ok(Self { eigen: Eigen::new(band)?, unit, copies })
    }

    /// The eigenvalues of S, in units of h⁻².
    fn values(&self, bits: u32) -> impl Iterator<Item = Float> {
        let square = self.unit.clone().square();
        self.eigen.values.iter().map(move |value| Float::with_val(E::bits().max(bits), value.to_float()) * &square)
    }
}

/// A decomposition in `E`, for vectors in `T`.
struct ScaledEigensystem<T, E> {
    spectrum: RingEigensystem<E>,
    /// For each mode and cell, the coefficient that an entry 1 of the real matrix's vectors stands for.
    scale: DMatrix<T>,
}

impl<T: Real, E: Real> ScaledEigensystem<T, E> {
    /// The row of the real matrix for mode `m` of cell `j`.
    fn row(&self, m: usize, j: usize) -> usize {
        (interleaved(j, self.scale.ncols()) * self.scale.nrows() + m) * self.spectrum.copies
    }

    /// The function whose vector has these entries. Of (p, q), the part (v, −iv) has v = (p + iq)/2.
    fn function_of(&self, entry: impl Fn(usize) -> Complex<T>) -> Modes<Complex<T>> {
        self.scale.map_with_location(|m, j, scale| match (self.row(m, j), self.spectrum.copies) {
            (row, 1) => entry(row).scaled(&scale),
            (row, _) => (entry(row) + times_i(entry(row + 1))).over(2).scaled(&scale),
        })
    }
}

impl<T: Real, E: Real> Eigenbasis<T> for ScaledEigensystem<T, E> {
    fn values(&self) -> Vec<T> {
        self.spectrum.values(T::bits()).map(|value| T::from_float(&value)).collect()
    }

    fn precise_values(&self) -> Vec<Float> {
        self.spectrum.values(E::bits() + 2 * LOST_BITS).collect()
    }

    fn coordinates(&self, function: &Modes<Complex<T>>) -> Vec<Complex<T>> {
        let mut vector = vec![Complex::zero(); self.spectrum.eigen.values.len()];
        for (at, coefficient) in function.iter().enumerate() {
            let entry = coefficient.unscale(self.scale[at].clone());
            let row = self.row(at % function.nrows(), at / function.nrows());
            if self.spectrum.copies == 2 {
                vector[row + 1] = -times_i(entry.clone());
            }
            vector[row] = entry;
        }
        narrowed(&vector, |v| self.spectrum.eigen.enter_eigenbasis(v))
    }

    fn function(&self, coordinates: &[Complex<T>]) -> Modes<Complex<T>> {
        let vector = narrowed(coordinates, |v| self.spectrum.eigen.leave_eigenbasis(v));
        self.function_of(|row| vector[row].clone())
    }

    fn eigenvectors(&self, places: Range<usize>) -> Vec<Modes<Complex<T>>> {
        let function = |vector: Vec<E>| self.function_of(|row| cast::<E, T>(&vector[row]).into());
        self.spectrum.eigen.vectors(places).into_iter().map(function).collect()
    }
}

/// Applies a linear map in the arithmetic `E`. The vector is scaled to order one on the way, since
/// it may lie far outside the range of `E`.
fn narrowed<T: Real, E: Real>(vector: &[Complex<T>], map: impl FnOnce(&mut [Complex<E>])) -> Vec<Complex<T>> {
    let shift = largest_exponent(vector);
    let mut narrow: Vec<Complex<E>> = vector.iter().map(|c| converted(c, -shift)).collect();
    map(&mut narrow);
    narrow.iter().map(|c| converted(c, shift)).collect()
}
