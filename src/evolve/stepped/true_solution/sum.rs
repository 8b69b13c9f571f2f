//! u at one time as a sum of waves: its size, and its values at any points.

use std::borrow::Cow;

use num_complex::{Complex, Complex64};
use num_traits::Zero;
use rug::{Float, Rational};

use super::collocation::{Amplitudes, rounded, sizes};
use super::envelope::resized;
use super::model::{Counts, Model};
use crate::algebra::fourier::{indices, quick_length, series_at};
use crate::algebra::periodic_grid::GridTransform;
use crate::evolve::stepped::float_type::{FloatType, in_type};
use crate::parallel;
use crate::scalar::{Real, cast, turn, with_bits};

/// So many different x make one parallel job.
const BATCH: usize = 64;

/// Points, each by the places of its coordinates among the different ones of each axis. An interval has one y.
pub(crate) struct Scattered<V> {
    pub coordinates: [Vec<V>; 2],
    pub points: Vec<[usize; 2]>,
}

#[derive(Clone)]
pub(crate) struct FourierSum<U> {
    pub model: Model,
    pub counts: Counts,
    pub amplitudes: Amplitudes<U>,
    /// The scoped width that it was made with.
    pub bits: u32,
}

/// The largest modulus of a series, on a grid twice as fine as it needs.
fn supremum(amplitudes: &[Complex64], counts: Counts) -> f64 {
    let finer = counts.map(|count| if count > 1 { quick_length(2 * count) } else { 1 });
    let mut values = resized(amplitudes, counts, finer);
    GridTransform::new(finer).synthesize(&mut values);
    values.iter().map(|value| if value.is_finite() { value.norm() } else { f64::INFINITY }).fold(0.0, f64::max)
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

    /// Where a share of the stated domain lies in the box. `None` outside it.
    fn share_of_the_box(&self, axis: usize, share: &Rational) -> Option<Rational> {
        let Some(open) = self.model.open.as_ref().filter(|open| open.units[axis] > 1) else {
            return Some(share.clone());
        };
        let side = &self.model.problem.domain.sides()[axis];
        let x = open.stated.sides()[axis].point(share, self.bits);
        let share = ((x - side.point(&0.into(), self.bits)) / side.length(self.bits)).to_rational()?;
        (0..1).contains(&share).then_some(share)
    }

    /// The values at these shares of the period, each as `keep` makes it.
    fn values<T: Real, V: Send>(&self, shares: &Scattered<Rational>, keep: fn(&Complex<T>) -> V) -> Vec<V> {
        let amplitudes: Amplitudes<T> = rounded(&self.amplitudes);
        // The carrier's phase, and the factor from each wave to the next. Outside an open box u is 0.
        let phases = |axis: usize, share: &Rational| {
            let lattice = &self.model.lattices[axis];
            let Some(share) = self.share_of_the_box(axis, share) else { return [Complex::zero(), T::one().into()] };
            [lattice.carrier, lattice.stride].map(|number| turn::<T>(share.clone() * number))
        };
        let along_y = Vec::from_iter(shares.coordinates[1].iter().map(|share| phases(1, share)));
        let mut lines = Vec::from_iter(shares.coordinates[0].iter().map(|share| (share, Vec::new())));
        shares.points.iter().enumerate().for_each(|(at, [x, _])| lines[*x].1.push(at));
        let of_batch = |lines: &[(&Rational, Vec<usize>)]| {
            parallel::checkpoint();
            let (carriers, steps): (Vec<_>, Vec<_>) = lines.iter().map(|(share, _)| phases(0, share).into()).unzip();
            let rows = Vec::from_iter(amplitudes.chunks(self.counts[0]).map(|series| series_at(series, &steps)));
            let mut found = Vec::new();
            for (line, ((_, points), carrier)) in lines.iter().zip(&carriers).enumerate() {
                let series = Vec::from_iter(rows.iter().map(|row| &row[line] * carrier));
                let phases = |at: usize| &along_y[shares.points[at][1]];
                let values = series_at(&series, &Vec::from_iter(points.iter().map(|&at| phases(at)[1].clone())));
                found.extend(points.iter().zip(values).map(|(&at, value)| (at, keep(&(value * &phases(at)[0])))));
            }
            found
        };
        let batches = Vec::from_iter(lines.chunks(BATCH));
        let mut found = Vec::from_iter(
            parallel::each(&batches, |lines| with_bits(self.bits, || of_batch(lines))).into_iter().flatten(),
        );
        found.sort_by_key(|(at, _)| *at);
        found.into_iter().map(|(_, value)| value).collect()
    }

    /// The narrowest arithmetic in which a value is off by no more than this.
    fn arithmetic_for(&self, error: f64) -> FloatType {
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
            sum.values::<T, _>(shares, |value| Complex::new(value.re.to_float(), value.im.to_float()))
        }
        with_bits(self.bits, || in_type!(self.arithmetic_for(error), exact::<_, U>(self, shares)))
    }

    fn plain_at(&self, shares: &Scattered<Rational>, error: f64) -> Vec<Complex64> {
        fn plain<T: Real, U: Real>(sum: &FourierSum<U>, shares: &Scattered<Rational>) -> Vec<Complex64> {
            sum.values::<T, _>(shares, |value| Complex::new(cast(&value.re), cast(&value.im)))
        }
        with_bits(self.bits, || in_type!(self.arithmetic_for(error), plain::<_, U>(self, shares)))
    }
}
