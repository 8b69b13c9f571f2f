//! The part of the energy that F gives: the mean of G, which is the integral of Re g over ρ.
//!
//! G can have far shorter waves than u has, as at a kink of V, or where a saturable f meets a zero of u. Two runs would then
//! share its error. So its grid is refined until its own outer waves are negligible.

use num_complex::Complex;

use super::collocation::sizes;
use super::envelope::{resized, tail, times};
use super::model::Counts;
use super::sum::FourierSum;
use crate::algebra::periodic_grid::GridTransform;
use crate::evolve::margins::ROUNDINGS;
use crate::limits;
use crate::problem::force::PointForce;
use crate::scalar::{Real, cast};

pub(super) struct ForceEnergy<U> {
    counts: Counts,
    /// The points of the rule for the integral of f.
    secant_points: usize,
    transform: GridTransform<U>,
    force: PointForce<U>,
}

pub(super) struct Mean<U> {
    pub value: U,
    /// The largest of the outer waves of G. The error of the mean is a sum of waves that are twice as short.
    pub aliasing: f64,
    pub rounding: f64,
}

/// The rounding error of the mean of these terms.
pub(super) fn rounding_of_mean<U: Real>(terms: &[U]) -> f64 {
    let size = terms.iter().map(|term| cast::<U, f64>(term).abs()).sum::<f64>() / terms.len() as f64;
    f64::from(ROUNDINGS) * size * 0.5f64.powi(U::bits() as i32)
}

impl<U: Real> ForceEnergy<U> {
    pub fn new(sum: &FourierSum<U>, counts: Counts, secant_points: usize) -> Self {
        let points = [0, 1].map(|axis| sum.model.sample_points(axis, counts[axis]));
        let force = sum.model.force.on_grid(&points).with_secant_points(secant_points);
        Self { counts, secant_points, transform: GridTransform::new(counts), force }
    }

    /// The mean at a time. Its aliasing is no more than is `allowed`, unless the limit on the grid prevents that.
    pub fn mean(&mut self, sum: &FourierSum<U>, time: &U, allowed: f64) -> Mean<U> {
        let words = U::bits().div_ceil(f64::bits()) as usize;
        loop {
            crate::parallel::checkpoint();
            let mean = self.on_this_grid(sum, time);
            let finer = self.counts.map(|count| if count > 1 { 2 * count } else { 1 });
            if mean.aliasing <= allowed.max(mean.rounding) || finer[0] * finer[1] * words > limits::STEPPED_WAVES {
                return mean;
            }
            *self = Self::new(sum, finer, self.secant_points);
        }
    }

    fn on_this_grid(&mut self, sum: &FourierSum<U>, time: &U) -> Mean<U> {
        let mut u = resized(&sum.amplitudes, sum.counts, self.counts);
        self.transform.synthesize(&mut u);
        let values = self.force.integral(time, &Vec::from_iter(u.iter().map(Complex::norm_sqr)));
        let rounding = rounding_of_mean(&values);
        let mut series = Vec::from_iter(values.into_iter().map(Complex::from));
        self.transform.analyze(&mut series);
        let outer = times(&sizes(&series), &tail(&sum.model, self.counts, &[0, 1]));
        Mean { value: series.swap_remove(0).re, aliasing: outer.into_iter().fold(0.0, f64::max), rounding }
    }
}
