//! The equation for the amplitudes of a series, with F taken at as many points as there are waves:
//!
//! ```text
//! aₙ′ = −iDωₙ² aₙ + i F(u)ₙ.
//! ```

use num_complex::Complex;
use rug::{Float, Rational};

use super::lattice::OUTER_PART;
use super::model::{Counts, Model};
use crate::algebra::periodic_grid::GridTransform;
use crate::algebra::products::Matrix;
use crate::evolve::stepped::rates::Rates;
use crate::problem::force::{PointForce, Taylor};
use crate::scalar::{Over, Real, Scoped, cast, times_i};

/// The amplitudes of a function's waves, or its values at as many evenly spaced points.
pub(crate) type Amplitudes<T> = Vec<Complex<T>>;

/// The Taylor coefficients in t of u, and of A and B in DF w = Aw + B w̄. A is here without its −V. Each is a matrix of
/// amplitudes with a row for each wave along x.
pub(crate) struct Jet<T> {
    pub time: Float,
    pub u: Vec<Matrix<T>>,
    /// One fewer than of u, and none for a linear equation. A has no carrier, and B twice that of u.
    pub linearization: Vec<[Matrix<T>; 2]>,
    /// Those of F(u), which are one fewer too.
    pub forces: Vec<Matrix<T>>,
}

impl<U: Real> Jet<U> {
    pub fn rounded<T: Real>(&self) -> Jet<T> {
        let rounded = |matrix: &Matrix<U>| Matrix::from_vec(matrix.nrows(), matrix.ncols(), rounded(matrix.as_slice()));
        Jet {
            time: self.time.clone(),
            u: self.u.iter().map(rounded).collect(),
            linearization: self.linearization.iter().map(|pair| pair.each_ref().map(rounded)).collect(),
            forces: self.forces.iter().map(rounded).collect(),
        }
    }
}

pub(crate) fn rounded<U: Real, T: Real>(amplitudes: &[Complex<U>]) -> Amplitudes<T> {
    amplitudes.iter().map(|amplitude| Complex::new(cast(&amplitude.re), cast(&amplitude.im))).collect()
}

/// The modulus of each number.
pub(super) fn sizes<U: Real>(numbers: &[Complex<U>]) -> Vec<f64> {
    let size = |number: &Complex<U>| Complex::<f64>::new(cast(&number.re), cast(&number.im)).norm_sqr().sqrt();
    numbers.iter().map(size).map(|size| if size.is_nan() { f64::INFINITY } else { size }).collect()
}

/// −Dω² for the waves of a series.
pub(crate) fn free_rates(model: &Model, counts: Counts, bits: u32) -> Rates {
    Rates::new([0, 1].map(|axis| {
        let unit = -model.frequency(axis, 1, bits);
        model.lattices[axis].numbers(counts[axis]).map(|number| unit.clone() * number * number).collect()
    }))
}

pub(super) struct Collocation<U> {
    counts: Counts,
    pub rates: Rates,
    /// Dωₙ², roughly.
    pub frequencies: Vec<f64>,
    /// −Dωₙ², once a jet has needed them.
    rounded_rates: Vec<U>,
    transform: GridTransform<U>,
    pub force: PointForce<U>,
    /// For each point, whether it lies at an end that V does not fit.
    is_at_an_end: Vec<bool>,
}

/// For each of these shares of the period, whether u there shows how much of it meets a kink of V.
fn ends_with_a_kink(model: &Model, axis: usize, shares: &[Rational]) -> Vec<bool> {
    // A wall lies half a period from the first, unless the lattice repeats sooner.
    let is_end = |share: &Rational| (share.clone() * model.problem.ends.lengths_per_period()).is_integer();
    let has_kink = !model.force.fits(axis) && model.open.is_none();
    let mut ends = Vec::from_iter(shares.iter().map(|share| has_kink && is_end(share)));
    // At a Dirichlet wall u is 0, and its slope shows at the next point.
    if model.problem.ends.reflection() == Some(-1) {
        ends.rotate_right(1);
    }
    ends
}

impl<U: Real> Collocation<U> {
    /// The scoped width must hold the angles Dω²t.
    pub fn new(model: &Model, counts: Counts) -> Self {
        let points = [0, 1].map(|axis| model.sample_points(axis, counts[axis]));
        let [ends_x, ends_y] = [0, 1].map(|axis| ends_with_a_kink(model, axis, &points[axis]));
        let rates = free_rates(model, counts, Scoped::bits());
        Self {
            counts,
            frequencies: rates.angles(&Float::with_val(f64::MANTISSA_DIGITS, -1)),
            rates,
            rounded_rates: Vec::new(),
            transform: GridTransform::new(counts),
            force: model.force.on_grid(&points),
            is_at_an_end: ends_x.iter().flat_map(|x| ends_y.iter().map(move |y| *x || *y)).collect(),
        }
    }

    /// The map that replaces the amplitudes of u at a time by those of iF(u), times the number of waves. Another F at the
    /// same points may stand in for that of the problem.
    pub fn velocity<'a>(&'a mut self, other: Option<&'a PointForce<U>>) -> impl FnMut(&U, &mut [Complex<U>]) + 'a {
        let force = other.unwrap_or(&self.force);
        |time, u| self.transform.change_values(u, |values| force.velocity(time, values))
    }

    /// |u| at each point. The points run along y first.
    pub fn moduli(&mut self, amplitudes: &[Complex<U>]) -> Vec<f64> {
        let mut values = amplitudes.to_vec();
        self.transform.synthesize(&mut values);
        sizes(&values)
    }

    /// About the least |u| between the points too: at each, the slope from its higher neighbour is followed for one more spacing.
    pub fn trough(&self, moduli: &[f64]) -> f64 {
        let count = moduli.len();
        let beside = |at: usize| {
            [1, self.counts[1]].map(|step| moduli[(at + step) % count].max(moduli[(at + count - step % count) % count]))
        };
        let lowest = |at: usize| 2.0 * moduli[at] - beside(at).into_iter().fold(moduli[at], f64::max);
        (0..count).map(lowest).fold(f64::INFINITY, f64::min).max(0.0)
    }

    /// The largest of those moduli at the ends that V does not fit.
    pub fn at_ends(&self, moduli: &[f64]) -> f64 {
        moduli
            .iter()
            .zip(&self.is_at_an_end)
            .filter(|(_, is_at_an_end)| **is_at_an_end)
            .fold(0.0, |top, (size, _)| size.max(top))
    }

    /// The largest of them in the outer part of the box, along each axis.
    pub fn at_edges(&self, moduli: &[f64]) -> [f64; 2] {
        let is_outer = |place: usize, count: usize| count > 1 && OUTER_PART * place.min(count - place) < count;
        let mut largest = [0.0; 2];
        for (at, size) in moduli.iter().enumerate() {
            let places = [at / self.counts[1], at % self.counts[1]];
            for axis in (0..2).filter(|&axis| is_outer(places[axis], self.counts[axis])) {
                largest[axis] = size.max(largest[axis]);
            }
        }
        largest
    }

    /// The equation gives each Taylor coefficient of u from the last one of F.
    pub fn jet(&mut self, time: &Float, amplitudes: &[Complex<U>], order: usize) -> Jet<U> {
        if self.rounded_rates.is_empty() {
            self.rounded_rates = self.rates.angles(&Float::with_val(Scoped::bits(), 1));
        }
        let Self { transform, counts: [rows, columns], .. } = self;
        let as_matrix = |amplitudes: Amplitudes<U>| Matrix::from_vec(*rows, *columns, amplitudes);
        let mut taylor = Taylor::new(&self.force, U::from_float(time));
        let mut u = vec![amplitudes.to_vec()];
        let mut forces = Vec::new();
        let mut linearization = Vec::new();
        for known in 0..order {
            let mut values = u[known].clone();
            transform.synthesize(&mut values);
            let (mut force, mut pair) = taylor.next(values);
            pair.iter_mut().flatten().chain([&mut force]).for_each(|function| transform.analyze(function));
            let share = U::one().over(known as i64 + 1);
            let terms = force.iter().zip(&u[known]).zip(&self.rounded_rates);
            u.push(terms.map(|((force, u), rate)| times_i(u.clone().scaled(rate) + force).scaled(&share)).collect());
            linearization.extend(pair.map(|pair| pair.map(as_matrix)));
            forces.push(as_matrix(force));
        }
        Jet { time: time.clone(), u: u.into_iter().map(as_matrix).collect(), linearization, forces }
    }
}
