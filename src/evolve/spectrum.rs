//! Functions of the operator S on a ring, through its eigendecomposition.
//!
//! In the orthonormal basis S is Hermitian. A real twist makes it real. Otherwise S = X + iY acts as
//! the real matrix [X −Y; Y X] on vectors (v, −iv), so that one real band solver serves every ring.

use nalgebra::DMatrix;
use num_complex::Complex;
use rug::{Float, Rational};

use crate::algebra::band_eigen::{Band, Eigen};
use crate::algebra::band_lu::interleaved;
use crate::algebra::legendre::weight;
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::Flux;
use crate::scalar::{DoubleDouble, Mp, Real, estimate, turn};
use crate::scheme::case::Case;
use crate::scheme::ring::{Modes, Ring};

type Medium = Mp<256>;

/// The arithmetic of a decomposition, which may be narrower than that of its vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    Double,
    DoubleDouble,
    /// MPFR at 256 bits, for vectors that are wider still.
    Medium,
    /// The vectors' own type.
    Working,
}

impl Tier {
    pub const ALL: [Self; 4] = [Self::Double, Self::DoubleDouble, Self::Medium, Self::Working];

    pub fn bits(self, working: u32) -> u32 {
        match self {
            Self::Double => f64::bits(),
            Self::DoubleDouble => DoubleDouble::bits(),
            Self::Medium => Medium::bits(),
            Self::Working => working,
        }
    }

    /// Nothing, or why a ring of the case is too large for this arithmetic.
    pub fn admits(self, case: &Case, working: u32) -> Result<()> {
        let bits = self.bits(working);
        let limit = match self {
            Self::DoubleDouble => limits::RING_UNKNOWNS_DOUBLE_DOUBLE,
            _ if bits <= f64::bits() => limits::RING_UNKNOWNS,
            _ => limits::RING_UNKNOWNS_MPFR * 512 / bits.max(512) as usize,
        };
        if unknowns(case) > limit {
            bail!(
                Limit,
                "at k = {}, N = {} one period of the mesh has {} unknowns, past the limit of {limit} for a \
                 {bits}-bit decomposition; ask for fewer digits, or take a patterned mesh, such as \
                 pattern:9,10,12, which costs the same for any N",
                case.degree,
                case.grid.cells(),
                unknowns(case)
            );
        }
        Ok(())
    }
}

/// The order of the largest real matrix that a case may have to decompose.
pub(crate) fn unknowns(case: &Case) -> usize {
    case.grid.widths.len() * (case.degree + 1) * if case.grid.repeats > 2 { 2 } else { 1 }
}

/// How to decompose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decomposition {
    pub tier: Tier,
    /// Works in another unit of length. The operator is the same and every rounding error differs,
    /// so the two results show the decomposition's own error.
    pub rescaled: bool,
}

impl Decomposition {
    /// In the arithmetic of the vectors.
    pub const PLAIN: Self = Self { tier: Tier::Working, rescaled: false };
}

type OfEigenvalue<'a, T> = dyn Fn(&T) -> Complex<T> + 'a;

/// One term f(S) v of a sum.
pub(super) struct Term<'a, T> {
    pub vector: Modes<Complex<T>>,
    pub function: Box<OfEigenvalue<'a, T>>,
}

/// Σ f(S) v on the ring of the given class, and the root-mean-square size of that sum.
pub(super) fn combine<T: Real>(
    case: &Case,
    class: u64,
    how: Decomposition,
    terms: &[Term<T>],
) -> Result<(Modes<Complex<T>>, Float)> {
    match how.tier {
        Tier::Double => Spectrum::<f64>::new(case, class, how.rescaled)?.combine(case, terms),
        Tier::DoubleDouble => Spectrum::<DoubleDouble>::new(case, class, how.rescaled)?.combine(case, terms),
        Tier::Medium => Spectrum::<Medium>::new(case, class, how.rescaled)?.combine(case, terms),
        Tier::Working => Spectrum::<T>::new(case, class, how.rescaled)?.combine(case, terms),
    }
}

/// The decomposition of S on one ring, in the arithmetic `E`.
pub(super) struct Spectrum<E> {
    eigen: Eigen<E>,
    /// h in the unit of length that was used.
    unit: Rational,
    /// 2 where a complex matrix is written as a real one, otherwise 1.
    copies: usize,
}

/// The reciprocal norms of the Legendre basis: one row for each mode, one column for each cell.
fn normalizers<T: Real>(degree: usize, widths: &[T]) -> DMatrix<T> {
    DMatrix::from_fn(degree + 1, widths.len(), |m, j| (T::int(weight(m)) / &widths[j]).sqrt())
}

impl<E: Real> Spectrum<E> {
    pub fn new(case: &Case, class: u64, rescaled: bool) -> Result<Self> {
        let unit = Rational::from(if rescaled { (7, 5) } else { (1, 1) });
        let Flux { alpha1, beta1, beta2 } = case.problem.flux.clone();
        let ring: Ring<E> = Ring {
            degree: case.degree,
            weights: Flux::new(alpha1, beta1 / &unit, beta2 * &unit).weights(),
            widths: case.grid.widths.iter().map(|width| E::from_rational(&(width.clone() * &unit))).collect(),
            twist: E::one(),
        };
        let twist = turn::<E>(Rational::from((class, case.grid.repeats)));
        let copies = if twist.im.is_zero() { 1 } else { 2 };
        let (n, cells, scale) = (case.degree + 1, ring.cells(), normalizers(ring.degree, &ring.widths));
        let mut band = Band::zeros(n * cells * copies, 3 * n * copies - 1);
        for (row_cell, column_cell, power, block) in ring.block_entries() {
            let factor = twist.powi(power);
            for (at, entry) in block.iter().enumerate() {
                let (m, trial) = (at % n, at / n);
                let row = (interleaved(row_cell, cells) * n + m) * copies;
                let column = (interleaved(column_cell, cells) * n + trial) * copies;
                let entry = entry.clone() * &scale[(m, row_cell)] * &scale[(trial, column_cell)];
                let (real, imaginary) = (entry.clone() * &factor.re, entry * &factor.im);
                if copies == 2 {
                    band.add(row + 1, column + 1, real.clone());
                    band.add(row + 1, column, imaginary.clone());
                    band.add(row, column + 1, -imaginary);
                }
                band.add(row, column, real);
            }
        }
        Ok(Self { eigen: Eigen::new(band)?, unit, copies })
    }

    /// The eigenvalues of S, in units of h⁻².
    pub fn values<T: Real>(&self) -> Vec<T> {
        let square = self.unit.clone().square();
        let convert =
            |value: &E| T::from_float(&(Float::with_val(E::bits().max(T::bits()), value.to_float()) * &square));
        self.eigen.values.iter().map(convert).collect()
    }

    fn combine<T: Real>(&self, case: &Case, terms: &[Term<T>]) -> Result<(Modes<Complex<T>>, Float)> {
        let widths: Vec<T> = case.grid.widths.iter().map(T::from_rational).collect();
        let (n, cells, scale) = (case.degree + 1, widths.len(), normalizers(case.degree, &widths));
        let place = |m: usize, j: usize| (interleaved(j, cells) * n + m) * self.copies;
        let values = self.values::<T>();
        let mut sum = vec![Complex::<T>::new(T::zero(), T::zero()); values.len()];
        for term in terms {
            let mut vector = vec![Complex::new(T::zero(), T::zero()); values.len()];
            for (at, coefficient) in term.vector.iter().enumerate() {
                let (entry, place) = (coefficient.unscale(scale[at].clone()), place(at % n, at / n));
                if self.copies == 2 {
                    vector[place + 1] = Complex::new(entry.im.clone(), -entry.re.clone());
                }
                vector[place] = entry;
            }
            let parts = narrowed(&vector, |v| self.eigen.enter_eigenbasis(v));
            for ((total, part), value) in sum.iter_mut().zip(parts).zip(&values) {
                *total += part * (term.function)(value);
            }
        }
        let square =
            sum.iter().fold(estimate(0), |total, c| total + c.re.to_float().square() + c.im.to_float().square());
        let result = narrowed(&sum, |v| self.eigen.leave_eigenbasis(v));
        let modes = Modes::from_fn(n, cells, |m, j| result[place(m, j)].scale(scale[(m, j)].clone()));
        Ok((modes, (square / (cells * self.copies) as u64).sqrt()))
    }
}

/// Applies a linear map in the arithmetic `E`. The vector is scaled to order one on the way, since
/// it may lie far outside the range of `E`.
fn narrowed<T: Real, E: Real>(vector: &[Complex<T>], map: impl FnOnce(&mut [Complex<E>])) -> Vec<Complex<T>> {
    fn convert<A: Real, B: Real>(vector: &[Complex<A>], shift: i32) -> Vec<Complex<B>> {
        let part = |x: &A| B::from_float(&(x.to_float() << shift));
        vector.iter().map(|c| Complex::new(part(&c.re), part(&c.im))).collect()
    }
    let largest = vector.iter().map(crate::scalar::Field::magnitude).fold(f64::NEG_INFINITY, f64::max);
    let shift = if largest.is_finite() { largest as i32 } else { 0 };
    let mut narrow = convert(vector, -shift);
    map(&mut narrow);
    convert(&narrow, shift)
}
