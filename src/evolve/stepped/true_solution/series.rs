//! The true solution u as a Fourier series that is stepped in time, and its Taylor series in t.

use num_complex::{Complex, Complex64};
use num_traits::Zero;
use rug::Float;

use super::model::{Counts, Model};
use crate::algebra::fourier::indices;
use crate::algebra::lines::vectorized;
use crate::algebra::periodic_grid::GridTransform;
use crate::algebra::products::Matrix;
use crate::evolve::stepped::extrapolation::ExtrapolatedStep;
use crate::evolve::stepped::float_type::{FloatType, in_type};
use crate::evolve::stepped::rates::Rates;
use crate::problem::equation::Nonlinearity;
use crate::scalar::{Field, Over, Real, Scoped, cast, converted, estimate, times_i};

/// The amplitudes of a function's waves, or its values at as many evenly spaced points.
pub(crate) type Amplitudes<T> = Vec<Complex<T>>;

/// Of what a kink's cut leaves out, about this share comes back in the long waves, by aliasing.
const ALIASED_SHARE: f64 = 1e-4;

/// The Taylor coefficients in t of u, and of A and B in DF w = Aw + B w̄. A is here without its −V. Each is a matrix of
/// amplitudes with a row for each wave along x.
pub(crate) struct Jet<T> {
    pub u: Vec<Matrix<T>>,
    /// One fewer than of u, and none for a linear equation. A has no carrier, and B twice that of u.
    pub linearization: Vec<[Matrix<T>; 2]>,
    /// F(u).
    pub force: Matrix<T>,
}

/// u at one time, in an arithmetic of its own, for a user who works in `T`.
pub(crate) trait Series<T> {
    /// Takes one step.
    fn advance(&mut self) {
        self.advance_doubled(0);
    }

    /// Takes one step whose length is doubled so many times.
    fn advance_doubled(&mut self, doublings: usize);

    /// The Taylor coefficients of u up to this order, which is 1 at least.
    fn jet(&mut self, order: usize) -> Jet<T>;

    fn amplitudes(&self) -> Amplitudes<Scoped>;

    fn rough_amplitudes(&self) -> Vec<Complex64>;

    /// The largest |u| at the sample points, and the largest at those ends that V does not fit.
    fn peaks(&mut self) -> [f64; 2];
}

/// The waves and the arithmetic of a series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SeriesSize {
    pub counts: Counts,
    pub float_type: FloatType,
}

impl SeriesSize {
    /// u at t = 0. The coarser of two runs gets noise in its long waves, as large as the errors that both runs share. So if the
    /// equation lets those grow, the runs part.
    pub(crate) fn start(&self, model: &Model, is_finer: bool) -> Amplitudes<Scoped> {
        let (mut amplitudes, left_out) = model.amplitudes(self.counts, is_finer);
        let total = model.size_of_data();
        if is_finer || model.growth_bits(total) == 0.0 || amplitudes.len() == 1 {
            return amplitudes;
        }
        let noise =
            (estimate(total) >> self.float_type.bits(Scoped::bits())) + (left_out + model.floor) * ALIASED_SHARE;
        // Only a wave whose frequency, seen from the carrier, the nonlinear terms can outweigh is unstable.
        let [along_x, along_y] = [0, 1].map(|axis| {
            let unit = model.frequency(axis, model.lattices[axis].stride, 64).to_f64();
            Vec::from_iter(
                indices(self.counts[axis]).map(|index| unit * (index * index) as f64 <= model.strength(total)),
            )
        });
        let can_grow = along_y.iter().flat_map(|y| along_x.iter().map(move |x| *x && *y));
        let share = noise / (can_grow.clone().filter(|can| *can).count() as f64).sqrt();
        for (at, (amplitude, _)) in amplitudes.iter_mut().zip(can_grow).enumerate().filter(|(_, (_, can))| *can) {
            *amplitude +=
                converted::<f64, Scoped>(&Complex64::cis((at * at + 1) as f64), 0).scaled(&Scoped::from_float(&share));
        }
        amplitudes
    }

    /// The series with these amplitudes, ready for steps of this length and of the order 2·`levels`.
    pub(crate) fn series<T: Real>(
        &self,
        model: &Model,
        amplitudes: &[Complex<Scoped>],
        step: &Float,
        levels: usize,
    ) -> Box<dyn Series<T>> {
        in_type!(self.float_type, boxed::<_, T>(model, self.counts, amplitudes, step, levels))
    }
}

/// −Dω² for the waves of a series.
pub(crate) fn free_rates(model: &Model, counts: Counts, bits: u32) -> Rates {
    Rates::new([0, 1].map(|axis| {
        let unit = -model.frequency(axis, 1, bits);
        model.lattices[axis].numbers(counts[axis]).map(|number| unit.clone() * number * number).collect()
    }))
}

fn boxed<U: Real, T: Real>(
    model: &Model,
    counts: Counts,
    amplitudes: &[Complex<Scoped>],
    step: &Float,
    levels: usize,
) -> Box<dyn Series<T>> {
    let (rates, points) =
        (free_rates(model, counts, U::bits() + 64), [0, 1].map(|axis| model.sample_points(axis, counts[axis])));
    // A wall lies half a period from the first, unless the lattice repeats sooner. At a Dirichlet wall u is 0, and its slope
    // shows at the next point.
    let at_ends = |axis: usize| {
        let is_end = |share: &rug::Rational| (share.clone() * model.problem.ends.lengths_per_period()).is_integer();
        let has_kink = model.potential.as_ref().is_some_and(|potential| !potential.fits[axis]);
        let mut ends = Vec::from_iter(points[axis].iter().map(|share| has_kink && is_end(share)));
        if model.problem.ends.reflection() == Some(-1) {
            ends.rotate_right(1);
        }
        ends
    };
    let ([ends_x, ends_y], step) = ([0, 1].map(at_ends), step.clone());
    Box::new(FourierSeries::<U> {
        counts,
        amplitudes: amplitudes.iter().map(|amplitude| converted(amplitude, 0)).collect(),
        steps: Vec::new(),
        rates: rates.angles(&Float::with_val(U::bits() + 64, 1)),
        new_step: Box::new(move |doublings| ExtrapolatedStep::new(&rates, &(step.clone() << doublings), levels)),
        transform: GridTransform::new(counts),
        potential: model
            .potential
            .as_ref()
            .map_or_else(|| vec![U::zero(); amplitudes.len()], |potential| potential.on_grid(&points)),
        nonlinearity: model.problem.equation.nonlinearity(),
        is_at_an_end: ends_x.iter().flat_map(|x| ends_y.iter().map(move |y| *x || *y)).collect(),
    })
}

/// aₙ′ = −iDωₙ² aₙ + i F(u)ₙ, with F taken at as many points as there are waves.
struct FourierSeries<U> {
    counts: Counts,
    amplitudes: Amplitudes<U>,
    /// The steps of each doubling, as far as they have been needed.
    steps: Vec<ExtrapolatedStep<U>>,
    new_step: Box<dyn Fn(usize) -> ExtrapolatedStep<U>>,
    /// −Dωₙ².
    rates: Vec<U>,
    transform: GridTransform<U>,
    potential: Vec<U>,
    nonlinearity: Nonlinearity<U>,
    is_at_an_end: Vec<bool>,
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

impl<U: Real, T: Real> Series<T> for FourierSeries<U> {
    fn advance_doubled(&mut self, doublings: usize) {
        let Self { amplitudes, steps, new_step, transform, potential, nonlinearity, .. } = self;
        steps.extend((steps.len()..=doublings).map(new_step));
        steps[doublings].take(amplitudes, |u| {
            transform.synthesize(u);
            vectorized(
                #[inline(always)]
                || nonlinearity.replace_by_velocity(u, potential),
            );
            transform.analyze(u);
        });
    }

    /// With ρ = |u|²: F = (G₃ρ + G₅ρ² − V)u, A = 2G₃ρ + 3G₅ρ² and B = (G₃ + 2G₅ρ)u².
    fn jet(&mut self, order: usize) -> Jet<T> {
        let Self { transform, nonlinearity: Nonlinearity { cubic, quintic }, counts: [rows, columns], .. } = self;
        let rounded = |amplitudes: &Amplitudes<U>| Matrix::from_vec(*rows, *columns, rounded(amplitudes));
        let (mut u, mut linearization, mut forces) = (vec![self.amplitudes.clone()], Vec::new(), Vec::new());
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
            forces.push(newest_of_product(&factors, &values, |f, u| u.clone().scaled(f)));
            transform.analyze(&mut forces[known]);
            let share = U::one().over(known as i64 + 1);
            let terms = forces[known].iter().zip(&u[known]).zip(&self.rates);
            u.push(terms.map(|((force, u), rate)| times_i(u.clone().scaled(rate) + force).scaled(&share)).collect());
            if !(cubic.is_zero() && quintic.is_zero()) {
                squares.push(newest_of_product(&values, &values, |a, b| a * b));
                let of_quintic = newest_of_product(&densities, &squares, |a, b| b.clone().scaled(&a.re).times(2));
                let b = squares[known].iter().zip(of_quintic).map(|(a, b)| a.clone().scaled(cubic) + b.scaled(quintic));
                let mut pair: [Amplitudes<U>; 2] = [combined(2, 3).map(Complex::from).collect(), b.collect()];
                pair.iter_mut().for_each(|function| transform.analyze(function));
                linearization.push(pair.each_ref().map(rounded));
            }
        }
        Jet { u: u.iter().map(rounded).collect(), linearization, force: rounded(&forces[0]) }
    }

    fn amplitudes(&self) -> Amplitudes<Scoped> {
        self.amplitudes.iter().map(|amplitude| converted(amplitude, 0)).collect()
    }

    fn rough_amplitudes(&self) -> Vec<Complex64> {
        rounded(&self.amplitudes)
    }

    fn peaks(&mut self) -> [f64; 2] {
        let mut values = self.amplitudes.clone();
        self.transform.synthesize(&mut values);
        let include = |[peak, at_ends]: [f64; 2], (value, is_at_an_end): (Complex64, &bool)| {
            [peak.max(value.norm_sqr()), if *is_at_an_end { at_ends.max(value.norm_sqr()) } else { at_ends }]
        };
        rounded(&values).into_iter().zip(&self.is_at_an_end).fold([0.0; 2], include).map(f64::sqrt)
    }
}

fn rounded<U: Real, T: Real>(amplitudes: &[Complex<U>]) -> Amplitudes<T> {
    amplitudes.iter().map(|amplitude| Complex::new(cast(&amplitude.re), cast(&amplitude.im))).collect()
}
