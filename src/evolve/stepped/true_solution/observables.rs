//! Integrals of u over the domain: its mass, momentum and energy, and the centre and the width of |u|².

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::collocation::Amplitudes;
use super::envelope::resized;
use super::force_energy::{ForceEnergy, rounding_of_mean};
use super::model::{Counts, Model};
use super::sum::FourierSum;
use crate::algebra::fourier::{indices, quick_length};
use crate::algebra::periodic_grid::GridTransform;
use crate::scalar::{Field, Over, Real, times_i};

/// The integrals at one time.
#[derive(Clone)]
pub(crate) struct Observed {
    pub mass: Float,
    pub energy: Float,
    /// For each axis: the momentum, the centre and the width.
    pub along: Vec<[Float; 3]>,
    /// What the points can put the energy off, and what rounding can do to any integral, as shares of the mass.
    pub aliasing: f64,
    pub rounding: f64,
}

impl Observed {
    /// Each in the order of the columns, with its natural size: the mass, or for a length the side of the domain.
    pub fn listed(&self, sides: &[Float]) -> Vec<(Float, Float)> {
        let of_axis = |([momentum, centre, width], side): (&[Float; 3], &Float)| {
            [(momentum.clone(), self.mass.clone()), (centre.clone(), side.clone()), (width.clone(), side.clone())]
        };
        let mut all = vec![(self.mass.clone(), self.mass.clone())];
        all.extend(self.along.iter().zip(sides).flat_map(of_axis));
        all.insert(2, (self.energy.clone(), self.mass.clone()));
        all
    }
}

/// A grid on which the products of two series are exact.
pub(super) struct Observer<U> {
    /// The waves and the box of the series that it is for.
    key: [Counts; 2],
    counts: Counts,
    transform: GridTransform<U>,
    of_force: ForceEnergy<U>,
}

/// ∫ sᵖ exp(iπks) ds from 0 to 1, for p = 0, 1 and 2.
fn moments_of_a_wave<U: Real>(half_turns: i64, pi: &U) -> [Complex<U>; 3] {
    if half_turns == 0 {
        return [1, 2, 3].map(|below| U::one().over(below).into());
    }
    let at_end = Complex::from(U::int(if half_turns % 2 == 0 { 1 } else { -1 }));
    let inverse = U::one() / pi.clone().times(half_turns);
    let by_parts = |rest: Complex<U>| -times_i(&at_end - rest).scaled(&inverse);
    let plain = by_parts(U::one().into());
    let first = by_parts(plain.clone());
    [plain, first.clone(), by_parts(first.times(2))]
}

impl<U: Real> Observer<U> {
    /// The last observer if it suits this series, or else a new one with so many points for the integral of f.
    pub fn suiting(last: Option<Self>, sum: &FourierSum<U>, secant_points: usize) -> Self {
        let model = &sum.model;
        let key = [sum.counts, model.units()];
        last.filter(|last| last.key == key).unwrap_or_else(|| {
            let room = |axis: usize| quick_length(2 * sum.counts[axis] + model.lattices[axis].room_for_potential);
            let counts = [0, 1].map(|axis| if model.lattices[axis].stride == 0 { 1 } else { room(axis) });
            Self {
                key,
                counts,
                transform: GridTransform::new(counts),
                of_force: ForceEnergy::new(sum, counts, secant_points),
            }
        })
    }

    /// The values of u, or of its derivative along an axis, without the phase of the carrier.
    fn values(&mut self, sum: &FourierSum<U>, derivative: Option<usize>) -> Amplitudes<U> {
        let mut values = resized(&sum.amplitudes, sum.counts, self.counts);
        if let Some(axis) = derivative {
            let unit = U::from_float(&sum.model.problem.wave_number(axis, 1, sum.bits));
            for (value, numbers) in values.iter_mut().zip(sum.model.numbers(self.counts)) {
                *value = times_i(value.clone()).scaled(&unit.clone().times(numbers[axis]));
            }
        }
        self.transform.synthesize(&mut values);
        values
    }

    /// The means over the domain of a real function times 1, s and s², where s is the share of the side along an axis.
    fn moments(&mut self, model: &Model, axis: usize, function: &[U]) -> [Float; 3] {
        let mut series = Vec::from_iter(function.iter().cloned().map(Complex::from));
        self.transform.analyze(&mut series);
        let pi = U::pi();
        let per_index =
            |axis: usize| model.lattices[axis].stride * 2 / i64::from(model.problem.ends.lengths_per_period());
        let [along_x, along_y] = [0, 1].map(|axis| {
            Vec::from_iter(indices(self.counts[axis]).map(|j| moments_of_a_wave(j * per_index(axis), &pi)))
        });
        [0, 1, 2].map(|power| {
            let [of_x, of_y] = [0, 1].map(|other| if other == axis { power } else { 0 });
            let factors = along_y.iter().flat_map(|y| along_x.iter().map(move |x| &x[of_x] * &y[of_y]));
            series.iter().zip(factors).fold(Complex::<U>::zero(), |sum, (c, factor)| sum + c * factor).re.to_float()
        })
    }

    /// The energy need not be better than this share of the mass.
    pub fn observe(&mut self, sum: &FourierSum<U>, time: &Float, tolerance: f64) -> Observed {
        let model = &sum.model;
        let sides = model.problem.sides();
        let volume = sides.iter().fold(Float::with_val(sum.bits, 1), |volume, side| volume * side.length(sum.bits));
        let u = self.values(sum, None);
        let density = Vec::from_iter(u.iter().map(Complex::norm_sqr));
        let kinetic = U::from_rational(&model.problem.equation.kinetic);
        let mut energy = vec![U::zero(); density.len()];
        let mut rounding = 0.0;
        let mut mass = Float::new(sum.bits);
        let mut along = Vec::new();
        for (axis, side) in sides.iter().enumerate() {
            let slope = self.values(sum, Some(axis));
            energy.iter_mut().zip(&slope).for_each(|(energy, slope)| *energy += slope.norm_sqr() * &kinetic);
            let current = Vec::from_iter(u.iter().zip(&slope).map(|(u, slope)| (u.conj() * slope).im));
            rounding += rounding_of_mean(&current);
            let [momentum, ..] = self.moments(model, axis, &current);
            let [mean, first, second] =
                self.moments(model, axis, &density).map(|moment| Float::with_val(sum.bits, moment));
            let centre = first / &mean;
            let width = (second / &mean - centre.clone().square()).abs().sqrt() * side.length(sum.bits);
            along.push([
                volume.clone() * momentum,
                centre * side.length(sum.bits) + side.point(&0.into(), sum.bits),
                width,
            ]);
            mass = mean * &volume;
        }
        let mean_density = (mass.clone() / &volume).to_f64();
        let of_force = self.of_force.mean(sum, &U::from_float(time), tolerance * mean_density);
        let [of_slopes, ..] = self.moments(model, 0, &energy);
        Observed {
            mass,
            energy: volume * (Float::with_val(sum.bits, of_slopes) - of_force.value.to_float()),
            along,
            aliasing: of_force.aliasing / mean_density,
            rounding: (rounding + rounding_of_mean(&energy) + of_force.rounding) / mean_density,
        }
    }
}
