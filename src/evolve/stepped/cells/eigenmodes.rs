//! The eigenvectors of S on every ring of an axis, written out, since each step goes through them several times.

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::samples::SampledAxis;
use crate::algebra::lines::BlockDiagonal;
use crate::algebra::products::{Matrix, from_columns};
use crate::error::Result;
use crate::evolve::{Decomposition, decompose};
use crate::scalar::{Over, Real, Scoped};

/// Eigenvalues that lie closer than this share of ‖S‖ may share their eigenvectors. Empirical.
const CLOSE: f64 = 1e-4;

pub(crate) struct Eigenmodes<T> {
    /// The eigenvalues in the problem's units, as a line.
    pub rates: Vec<Float>,
    /// From coordinates to the function on the rings, and back.
    pub combine: BlockDiagonal<T>,
    pub expand: BlockDiagonal<T>,
}

impl<T: Real> Eigenmodes<T> {
    pub fn new(axis: &SampledAxis<T>, decomposition: Decomposition, bits: u32) -> Result<Self> {
        let ring = axis.case.ring::<T, T>(T::one());
        let unit = axis.case.rate_unit(bits);
        let period = ring.cells();
        let size = ring.cells() * (ring.degree + 1);
        let mass = |at: usize| ring.widths[at % period].clone().over(ring.inverse_mass(at / period) * period as i64);
        let masses: Vec<T> = (0..size).map(mass).collect();
        let mut rates = Vec::new();
        let mut matrices = Vec::new();
        for &class in &axis.classes {
            let basis = decompose::<T, Scoped>(&axis.case, class, decomposition)?;
            let values = basis.precise_values();
            let vectors =
                basis.eigenvectors(0..values.len()).into_iter().map(|modes| Vec::from(modes.transpose().data));
            let pairs: Vec<_> =
                values.into_iter().map(|value| Float::with_val(bits, value * &unit)).zip(vectors).collect();
            let (values, vectors): (Vec<_>, Vec<_>) =
                if pairs.len() == size { pairs } else { orthonormal_half(pairs, &masses) }.into_iter().unzip();
            rates.push(values);
            matrices.push(from_columns(size, &vectors));
        }
        let inverse = |matrix: &Matrix<T>| Matrix::from_fn(size, size, |i, j| matrix[(j, i)].conj().scaled(&masses[j]));
        Ok(Self {
            rates: (0..size).flat_map(|mode| rates.iter().map(move |ring| ring[mode].clone())).collect(),
            expand: BlockDiagonal::new(matrices.iter().map(inverse).collect()),
            combine: BlockDiagonal::new(matrices),
        })
    }
}

type Eigenpair<T> = (Float, Vec<Complex<T>>);

/// A complex twist gives each eigenvector twice. Gram and Schmidt's method picks a basis: it takes the longest vector left,
/// and removes it from those with a close eigenvalue.
fn orthonormal_half<T: Real>(pairs: Vec<Eigenpair<T>>, masses: &[T]) -> Vec<Eigenpair<T>> {
    let inner = |a: &[Complex<T>], b: &[Complex<T>]| {
        a.iter().zip(b).zip(masses).fold(Complex::<T>::zero(), |sum, ((a, b), mass)| sum + (a.conj() * b).scaled(mass))
    };
    let close = pairs.iter().fold(0.0, |top, pair| pair.0.to_f64().abs().max(top)) * CLOSE;
    let mut left: Vec<(T, Eigenpair<T>)> = pairs.into_iter().map(|pair| (inner(&pair.1, &pair.1).re, pair)).collect();
    let take_longest = |_| {
        let longest = (0..left.len()).fold(0, |best, at| if left[at].0 > left[best].0 { at } else { best });
        let (square, (value, vector)) = left.swap_remove(longest);
        let length = square.sqrt();
        let unit: Vec<_> = vector.into_iter().map(|c| c.unscale(length.clone())).collect();
        for (square, (_, other)) in
            left.iter_mut().filter(|(_, pair)| (pair.0.to_f64() - value.to_f64()).abs() <= close)
        {
            let share = inner(&unit, other);
            other.iter_mut().zip(&unit).for_each(|(c, u)| *c -= u * &share);
            *square = inner(other, other).re;
        }
        (value, unit)
    };
    (0..masses.len()).map(take_longest).collect()
}
