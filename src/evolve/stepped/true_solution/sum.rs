//! u at one time as a sum of waves: its size, and its values at any points.

use std::borrow::Cow;

use num_complex::{Complex, Complex64};
use num_traits::Zero;
use rug::{Float, Rational};

use super::collocation::{Amplitudes, rounded, sizes};
use super::envelope::resized;
use super::model::{Counts, Model};
use super::scattered::{Scattered, values_at};
use crate::algebra::fourier::{indices, place, quick_length};
use crate::algebra::lines::transpose;
use crate::algebra::periodic_grid::{GridTransform, RunTransform};
use crate::evolve::stepped::float_type::{FloatType, in_type};
use crate::scalar::{Real, with_bits};

#[derive(Clone)]
pub(crate) struct FourierSum<U> {
    pub model: Model,
    pub counts: Counts,
    pub amplitudes: Amplitudes<U>,
    /// The scoped width that it was made with.
    pub bits: u32,
}

/// The largest modulus of a series, on a grid twice as fine as it needs. That grid is never held whole, but line by line.
fn supremum(amplitudes: &[Complex64], counts: Counts) -> f64 {
    let finer = counts.map(|count| if count > 1 { quick_length(2 * count) } else { 1 });
    let mut turned = vec![Complex64::zero(); amplitudes.len()];
    transpose(amplitudes, counts[0], &mut turned);
    let mut at_each_y = resized(&turned, [counts[1], counts[0]], [finer[1], counts[0]]);
    RunTransform::new(finer[1]).synthesize(&mut at_each_y);
    let along_x = RunTransform::new(finer[0]);
    let places = Vec::from_iter(indices(counts[0]).map(|index| place(index, finer[0])));
    let mut line = vec![Complex64::zero(); finer[0]];
    let mut largest = 0.0;
    for y in 0..finer[1] {
        line.fill(Complex64::zero());
        (0..counts[0]).for_each(|wave| line[places[wave]] = at_each_y[wave * finer[1] + y]);
        along_x.synthesize(&mut line);
        for value in &line {
            if !value.is_finite() {
                return f64::INFINITY;
            }
            // The modulus itself is slow, and its square could underflow.
            if value.l1_norm() > largest {
                largest = value.norm().max(largest);
            }
        }
    }
    largest
}

impl<U: Real> FourierSum<U> {
    /// The largest |u|.
    pub fn size(&self) -> f64 {
        supremum(&rounded(&self.amplitudes), self.counts)
    }

    /// The same function on a wider box, where it is 0 at the new points.
    pub(super) fn on_box(&self, model: Model) -> Self {
        let [old, new] = [&self.model, &model].map(Model::units);
        let counts = [0, 1].map(|axis| self.counts[axis] / old[axis] * new[axis]);
        let margins = [0, 1].map(|axis| (counts[axis] - self.counts[axis]) / 2);
        let mut values = self.amplitudes.clone();
        GridTransform::new(self.counts).synthesize(&mut values);
        let mut amplitudes = vec![Complex::zero(); counts[0] * counts[1]];
        for (row, line) in values.chunks(self.counts[1]).enumerate() {
            amplitudes[(row + margins[0]) * counts[1] + margins[1]..][..line.len()].clone_from_slice(line);
        }
        GridTransform::new(counts).analyze(&mut amplitudes);
        Self { model, counts, amplitudes, bits: self.bits }
    }

    /// The largest distance from another run.
    pub fn distance_from(&self, other: &Self) -> f64 {
        let units = [0, 1].map(|axis| self.model.units()[axis].max(other.model.units()[axis]));
        let on_one_box = [self, other].map(|sum| match sum.model.units() == units {
            true => Cow::Borrowed(sum),
            false => Cow::Owned(sum.on_box(sum.model.with_units(units))),
        });
        let counts = [0, 1].map(|axis| on_one_box[0].counts[axis].max(on_one_box[1].counts[axis]));
        let [own, other] = on_one_box.map(|sum| resized(&sum.amplitudes, sum.counts, counts));
        let difference = Vec::from_iter(own.into_iter().zip(other).map(|(own, other)| own - other));
        supremum(&rounded(&difference), counts)
    }

    /// Σ |aⱼ| times a weight of the indices j.
    fn weighted_sum(&self, weight: impl Fn([i64; 2]) -> f64) -> f64 {
        let all = indices(self.counts[1]).flat_map(|j| indices(self.counts[0]).map(move |i| [i, j]));
        all.zip(sizes(&self.amplitudes)).map(|(indices, size)| size * weight(indices)).sum()
    }

    /// The values at these shares of the period, summed in the arithmetic `T`.
    fn values<T: Real>(&self, shares: &Scattered<Rational>) -> Vec<Complex<T>> {
        values_at(&self.model, self.counts, &rounded(&self.amplitudes), shares)
    }

    /// The narrowest arithmetic in which a value is off by no more than this.
    fn arithmetic_for(&self, error: f64) -> FloatType {
        /// A step of Horner's rule has one in its phase, up to √5 in a complex product, and a sum.
        const ROUNDINGS_OF_A_PRODUCT: f64 = 4.0;
        let roundings = self.weighted_sum(|[i, j]| ROUNDINGS_OF_A_PRODUCT * (i.abs() + j.abs() + 1) as f64);
        FloatType::with_bits(if roundings == 0.0 { 0.0 } else { (roundings / error).log2() })
    }
}

/// A [`FourierSum`] in any arithmetic.
pub(crate) trait Waves: Send + Sync {
    /// A bound on the slope of u along an axis.
    fn slope(&self, axis: usize) -> f64;

    /// The values at these shares of the period. Summing them adds no more than `error`.
    fn at(&self, shares: &Scattered<Rational>, error: f64) -> Vec<Complex<Float>>;

    /// The same as plain numbers.
    fn plain_at(&self, shares: &Scattered<Rational>, error: f64) -> Vec<Complex64>;
}

impl<U: Real> Waves for FourierSum<U> {
    fn slope(&self, axis: usize) -> f64 {
        let lattice = &self.model.lattices[axis];
        let unit = self.model.problem.wave_number(axis, 1, 64).to_f64();
        unit * self.weighted_sum(|indices| lattice.number(indices[axis]).abs() as f64)
    }

    fn at(&self, shares: &Scattered<Rational>, error: f64) -> Vec<Complex<Float>> {
        fn exact<T: Real, U: Real>(sum: &FourierSum<U>, shares: &Scattered<Rational>) -> Vec<Complex<Float>> {
            let exact = |value: Complex<T>| Complex::new(value.re.to_float(), value.im.to_float());
            sum.values(shares).into_iter().map(exact).collect()
        }
        with_bits(self.bits, || in_type!(self.arithmetic_for(error), exact::<_, U>(self, shares)))
    }

    fn plain_at(&self, shares: &Scattered<Rational>, error: f64) -> Vec<Complex64> {
        fn plain<T: Real, U: Real>(sum: &FourierSum<U>, shares: &Scattered<Rational>) -> Vec<Complex64> {
            rounded(&sum.values::<T>(shares))
        }
        with_bits(self.bits, || in_type!(self.arithmetic_for(error), plain::<_, U>(self, shares)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// |1 − w| has its peak 2 where the wave w is −1. On 3 × 5 points no wave is that, and on the finer grid it is.
    #[test]
    fn the_supremum_sees_between_the_points_along_both_axes_and_at_any_size() {
        for (counts, at) in [([3, 1], 2), ([3, 5], 1), ([3, 5], 3 * 4), ([3, 5], 2 + 3)] {
            for size in [1.0, 1e-200] {
                let mut amplitudes = vec![Complex64::zero(); counts[0] * counts[1]];
                amplitudes[0] = size.into();
                amplitudes[at] = (-size).into();
                assert!((supremum(&amplitudes, counts) / size - 2.0).abs() < 1e-14);
                amplitudes[at] = f64::NAN.into();
                assert_eq!(supremum(&amplitudes, counts), f64::INFINITY);
            }
        }
    }
}
