//! The exact solution u as a Fourier series that is stepped in time, and its Taylor series in t.

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::extrapolation::ExtrapolatedStep;
use super::lattice::{indices, place};
use super::model::{Model, Resolution, in_width};
use crate::algebra::fourier::Transform;
use crate::problem::equation::{Nonlinearity, free_frequency};
use crate::scalar::{Field, Over, Real, Scoped, cast, converted, times_i};

/// The amplitudes of a function's waves, or its values at as many evenly spaced points.
pub(super) type Amplitudes<T> = Vec<Complex<T>>;

/// The Taylor coefficients in t of u, and of A and B in DF w = Aw + B w̄. A is here without its −V.
pub(super) struct Jet<T> {
    pub u: Vec<Amplitudes<T>>,
    /// One fewer than of u, and none for a linear equation. A has no carrier, and B twice that of u.
    pub linearization: Vec<[Amplitudes<T>; 2]>,
}

/// u at one time, in an arithmetic of its own, for a user who works in `T`.
pub(super) trait ExactSolution<T> {
    /// Takes one step.
    fn advance(&mut self);
    /// The Taylor coefficients of u up to this order.
    fn jet(&mut self, order: usize) -> Jet<T>;
    fn amplitudes(&self) -> Amplitudes<Scoped>;
}

/// u at t = 0, ready to reach T in so many steps of order 2·`levels`.
pub(super) fn exact_solution<T: Real>(
    model: &Model,
    resolution: &Resolution,
    steps: u64,
    levels: usize,
) -> Box<dyn ExactSolution<T>> {
    let step = model.case.problem.end_time().value(resolution.bits) / steps;
    in_width!(
        resolution.series_width,
        boxed::<_, T>(model, &data(model, resolution.waves, resolution.is_finer), &step, levels)
    )
}

/// The same from these amplitudes, with steps of this length, in the arithmetic `U`.
pub(super) fn boxed<U: Real, T: Real>(
    model: &Model,
    amplitudes: &[Complex<Scoped>],
    step: &Float,
    levels: usize,
) -> Box<dyn ExactSolution<T>> {
    let (count, bits) = (amplitudes.len(), U::bits() + 64);
    let rate = |index: i64| {
        -free_frequency(&Scoped::from_float(&model.case.wave_number(model.lattice.number(index), bits))).to_float()
    };
    let rates: Vec<Float> = indices(count).map(rate).collect();
    Box::new(FourierSeries::<U> {
        amplitudes: amplitudes.iter().map(|amplitude| converted(amplitude, 0)).collect(),
        step: ExtrapolatedStep::new(&rates, step, levels),
        rates: rates.iter().map(U::from_float).collect(),
        transform: Transform::new(count),
        potential: model.potential_samples(&Float::new(bits), count, bits).map(|v| U::from_float(&v)).collect(),
        nonlinearity: model.case.problem.equation.nonlinearity(),
    })
}

/// The amplitudes of the data, as far as the series has room for them.
pub(super) fn data(model: &Model, count: usize, is_finer: bool) -> Amplitudes<Scoped> {
    let mut amplitudes = vec![Complex::zero(); count];
    for (number, amplitude) in model.data[usize::from(is_finer)].iter() {
        let index = model.lattice.index_of_difference(number - model.lattice.carrier);
        if 2 * index.unsigned_abs() < count as u64 {
            amplitudes[place(index, count)] =
                Complex::new(Scoped::from_rational(&amplitude.re), Scoped::from_rational(&amplitude.im));
        }
    }
    amplitudes
}

/// aₙ′ = −iωₙ² aₙ + i F(u)ₙ, with F taken at as many points as there are waves.
struct FourierSeries<U> {
    amplitudes: Amplitudes<U>,
    step: ExtrapolatedStep<U>,
    /// −ωₙ².
    rates: Vec<U>,
    transform: Transform<U>,
    potential: Vec<U>,
    nonlinearity: Nonlinearity<U>,
}

/// The newest Taylor coefficient of a product, point by point, from those of its factors up to that order.
fn newest_of_product<A, B, U: Real>(
    first: &[Vec<A>],
    second: &[Vec<B>],
    product: impl Fn(&A, &B) -> Complex<U>,
) -> Amplitudes<U> {
    let mut sum = vec![Complex::zero(); first[0].len()];
    for (a, b) in first.iter().zip(second.iter().rev()) {
        sum.iter_mut().zip(a.iter().zip(b)).for_each(|(total, (a, b))| *total += product(a, b));
    }
    sum
}

impl<U: Real, T: Real> ExactSolution<T> for FourierSeries<U> {
    fn advance(&mut self) {
        let Self { amplitudes, step, transform, potential, nonlinearity, .. } = self;
        step.take(amplitudes, |u| {
            transform.synthesize(u);
            for (value, potential) in u.iter_mut().zip(&*potential) {
                *value = times_i(value.clone().scaled(&(nonlinearity.at(&value.norm_sqr()) - potential)));
            }
            transform.analyze(u);
        });
    }

    /// With ρ = |u|²: F = (G₃ρ + G₅ρ² − V)u, A = 2G₃ρ + 3G₅ρ² and B = (G₃ + 2G₅ρ)u².
    fn jet(&mut self, order: usize) -> Jet<T> {
        let Self { transform, nonlinearity: Nonlinearity { cubic, quintic }, .. } = self;
        let (mut u, mut linearization) = (vec![self.amplitudes.clone()], Vec::new());
        let (mut values, mut densities, mut squares, mut factors) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for known in 0..order {
            values.push(u[known].clone());
            transform.synthesize(&mut values[known]);
            densities.push(newest_of_product(&values, &values, |a, b| a * b.conj()));
            let density_square = newest_of_product(&densities, &densities, |a, b| (a.re.clone() * &b.re).into());
            let combined = |of_cubic: i64, of_quintic: i64| {
                let (g3, g5) = (cubic.clone().times(of_cubic), quintic.clone().times(of_quintic));
                densities[known].iter().zip(&density_square).map(move |(a, b)| g3.clone() * &a.re + g5.clone() * &b.re)
            };
            let with_potential = |(f, potential): (U, &U)| if known == 0 { f - potential } else { f };
            factors.push(combined(1, 1).zip(&self.potential).map(with_potential).collect::<Vec<U>>());
            let mut force = newest_of_product(&factors, &values, |f, u| u.clone().scaled(f));
            transform.analyze(&mut force);
            let terms = force.into_iter().zip(&u[known]).zip(&self.rates);
            u.push(
                terms
                    .map(|((force, u), rate)| times_i(force + u.clone().scaled(rate)).over(known as i64 + 1))
                    .collect(),
            );

            if !(cubic.is_zero() && quintic.is_zero()) {
                squares.push(newest_of_product(&values, &values, |a, b| a * b));
                let of_quintic = newest_of_product(&densities, &squares, |a, b| b.clone().scaled(&a.re).times(2));
                let b = squares[known].iter().zip(of_quintic).map(|(a, b)| a.clone().scaled(cubic) + b.scaled(quintic));
                let mut pair: [Amplitudes<U>; 2] = [combined(2, 3).map(Complex::from).collect(), b.collect()];
                pair.iter_mut().for_each(|function| transform.analyze(function));
                linearization.push(pair.map(rounded));
            }
        }
        Jet { u: u.into_iter().map(rounded).collect(), linearization }
    }

    fn amplitudes(&self) -> Amplitudes<Scoped> {
        self.amplitudes.iter().map(|amplitude| converted(amplitude, 0)).collect()
    }
}

fn rounded<U: Real, T: Real>(amplitudes: Amplitudes<U>) -> Amplitudes<T> {
    amplitudes.iter().map(|amplitude| Complex::new(cast(&amplitude.re), cast(&amplitude.im))).collect()
}
