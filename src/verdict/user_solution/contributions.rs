//! The linear map from the numbers of one cell to its Legendre series.

use nalgebra::DMatrix;
use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use crate::algebra::band_lu::BandLu;
use crate::algebra::legendre::weight;
use crate::error::{Error, Result};
use crate::scalar::{Over, Real, Scoped, estimate};

/// A fit that magnifies rounding by more than 2 to this power has samples too close together.
const LARGEST_GAIN_EXPONENT: i32 = 40;

/// For each number, the series that it contributes, and the mean square of that.
pub(super) struct Contributions {
    pub series: Vec<Vec<Scoped>>,
    mean_squares: Vec<Float>,
}

impl Contributions {
    pub fn new(series: Vec<Vec<Scoped>>) -> Self {
        let mean_square = |series: &Vec<Scoped>| {
            series.iter().enumerate().fold(estimate(0), |sum, (m, c)| sum + estimate(c.to_float()).square() / weight(m))
        };
        Self { mean_squares: series.iter().map(mean_square).collect(), series }
    }

    /// Those of values at points with these Legendre bases, by least squares.
    pub fn of_samples(bases: &[Vec<Scoped>]) -> Result<Self> {
        let size = bases[0].len();
        let normal = DMatrix::from_fn(size, size, |m, n| {
            bases.iter().fold(Scoped::zero(), |sum, basis| sum + basis[m].clone() * &basis[n])
        });
        let fit = BandLu::dense(&normal)
            .map(|factors| Self::new(bases.iter().map(|basis| factors.solve(basis.clone())).collect()));
        let is_stable =
            |fit: &Self| fit.mean_squares.iter().all(|square| *square < estimate(1) << (2 * LARGEST_GAIN_EXPONENT));
        fit.filter(is_stable)
            .ok_or_else(|| Error::Invalid("the samples of this cell are too close together to fix a polynomial".into()))
    }

    pub fn series<'a>(&self, numbers: impl Iterator<Item = &'a Complex<Scoped>>) -> Vec<Complex<Scoped>> {
        let mut sum = vec![Complex::<Scoped>::zero(); self.series[0].len()];
        for (number, series) in numbers.zip(&self.series) {
            sum.iter_mut()
                .zip(series)
                .filter(|(_, c)| !c.is_zero())
                .for_each(|(total, c)| *total += number.clone().scaled(c));
        }
        sum
    }

    /// Σ δ² ‖contribution‖², for independent changes δ in the numbers.
    pub fn squared_noise(&self, changes: impl Iterator<Item = Float>) -> Float {
        changes.zip(&self.mean_squares).fold(estimate(0), |sum, (change, square)| sum + change.square() * square)
    }
}
