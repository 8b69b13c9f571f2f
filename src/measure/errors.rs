//! The errors at the end time. Rings are orthogonal, so each mean square is a sum over rings of a
//! mean over one period.

use num_complex::Complex;
use rug::Float;
use rug::ops::Pow;

use super::difference::{Difference, Pair};
use super::names::Measure;
use super::quantity::Quantity;
use super::supremum;
use crate::algebra::legendre;
use crate::error::{Result, bail};
use crate::scalar::{Ball, Real, converted, dot, estimate, largest_exponent, rounded_constant};
use crate::scheme::case::Case;
use crate::scheme::ring::{Modes, series};
use crate::scheme::special_points::SpecialPoints;
use crate::scheme::wave_ring::WaveRing;

/// Values within this many powers of two from 1 can be squared and added in every float type.
const SAFE_EXPONENT: i32 = 24;

/// The errors of one u_h, given on the rings of its case.
pub(crate) struct Errors<'a, T> {
    pub case: &'a Case,
    pub rings: &'a [WaveRing<T>],
    pub solution: &'a [Modes<Complex<T>>],
}

impl<T: Real> Errors<'_, T> {
    /// The size of a quantity that exists for the case; `None` for an empty set of points.
    pub fn size(&self, quantity: Quantity) -> Result<Option<Float>> {
        let Some((size, exponent)) = self.scaled_size(quantity)? else { return Ok(None) };
        if !size.to_float().is_finite() {
            bail!(Numerical, "the errors overflow {}-bit floats; use --precision auto", T::bits());
        }
        let unit = self.case.mesh_size(T::bits() + 16).pow(quantity.power_of_h(self.case.degree));
        Ok(Some((size.to_float() << exponent) * unit))
    }

    /// What a quantity is the size of, on each ring.
    pub fn functions(&self, quantity: Quantity) -> Result<Vec<Modes<Complex<T>>>> {
        Ok(self.differences(quantity)?.iter().map(|difference| difference.entries().clone()).collect())
    }

    fn differences(&self, quantity: Quantity) -> Result<Vec<Difference<Complex<T>>>> {
        let difference = |(waves, solution): (&WaveRing<T>, _)| {
            let shifted_exact = &|halves| waves.shifted_exact(halves);
            Pair { case: self.case, projections: &waves.projections, exact: &waves.exact, shifted_exact, solution }
                .difference(quantity)
        };
        self.rings.iter().zip(self.solution).map(difference).collect()
    }

    /// The size in the scheme's units, as a number and a power of two.
    fn scaled_size(&self, quantity: Quantity) -> Result<Option<(T, i32)>> {
        let (differences, exponent) = in_range(self.differences(quantity)?);
        if quantity.is_supremum() {
            let parts: Vec<_> = differences.iter().map(|difference| difference.entries().clone()).collect();
            let classes: Vec<u64> = self.rings.iter().map(|ring| ring.class).collect();
            return Ok(Some((supremum::of(&self.case.grid, &classes, &parts)?, exponent)));
        }
        Ok(self.root_mean_square(&differences).map(|size| (size, exponent)))
    }

    fn root_mean_square(&self, differences: &[Difference<Complex<T>>]) -> Option<T> {
        let cells = self.case.grid.widths.len();
        let (sum, count) = match differences[0] {
            Difference::Function(_) => {
                let integral =
                    |(waves, part): (&WaveRing<T>, &Difference<_>)| waves.ring().square_integral(part.entries());
                (self.rings.iter().zip(differences).map(integral).fold(T::zero(), T::add), cells)
            }
            Difference::Values(_) => {
                (differences.iter().flat_map(Difference::entries).map(Complex::norm_sqr).fold(T::zero(), T::add), cells)
            }
            Difference::AtPoints(_, order) => {
                let points = self.case.special_points().ok()?;
                (squares_at_points(points, order, differences), points.count(order))
            }
        };
        (count > 0).then(|| sum.over(count as i64).sqrt())
    }
}

impl Errors<'_, Ball> {
    /// A ball that holds the size of one of the paper's measures; `None` for an empty set of points.
    pub fn enclosure(&self, measure: Measure) -> Result<Option<Ball>> {
        let Some((size, exponent)) = self.scaled_size(Quantity::Error(measure))? else { return Ok(None) };
        let mut size = size * Ball::from_float(&(estimate(1) << exponent));
        if let Measure::L2 | Measure::Post | Measure::PointU | Measure::PointUx | Measure::PointUxx = measure {
            // These compare with the series of u, and a root mean square is at most a supremum.
            size = self.rings.iter().fold(size, |size, waves| size.with_error(&waves.exact.tail));
        }
        let h: Ball = rounded_constant(|bits| self.case.mesh_size(bits));
        Ok(Some((0..measure.derivatives()).fold(size, |size, _| size / &h)))
    }
}

/// The differences divided by a power of two, so that their squares neither overflow nor underflow.
fn in_range<T: Real>(mut differences: Vec<Difference<Complex<T>>>) -> (Vec<Difference<Complex<T>>>, i32) {
    let exponent = largest_exponent(differences.iter().flat_map(Difference::entries));
    let has_any_range = !T::from_float(&(estimate(1) >> (1u32 << 24))).is_zero();
    if exponent.abs() <= SAFE_EXPONENT || has_any_range {
        return (differences, 0);
    }
    differences.iter_mut().for_each(|difference| difference.entries_mut().apply(|c| *c = converted(c, -exponent)));
    (differences, exponent)
}

/// Σ |v|² over the special points of one period, and over the rings.
fn squares_at_points<T: Real>(points: &SpecialPoints, order: usize, differences: &[Difference<Complex<T>>]) -> T {
    let length = differences.iter().map(|difference| difference.entries().nrows()).max().unwrap_or(1);
    let mut sum = T::zero();
    for (set, cells) in points.cells_by_set() {
        for xi in set[order].values::<T>() {
            let basis = legendre::values(length - 1, &xi);
            for difference in differences {
                cells.iter().for_each(|&j| sum += dot(series(difference.entries(), j), &basis).norm_sqr());
            }
        }
    }
    sum
}
