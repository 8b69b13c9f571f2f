//! F at the points of a grid, in one float type.

use num_complex::Complex;

use super::polynomial::Polynomial;
use super::secants::Secants;
use crate::algebra::lines::vectorized;
use crate::problem::formula::{Program, Values};
use crate::scalar::{Over, Real, cast, times_i};

#[derive(Clone)]
pub(crate) struct PointForce<T> {
    pub(super) polynomial: Polynomial<T>,
    /// The values of a still V.
    pub(super) potential: Vec<T>,
    /// Any other V, and f.
    pub(super) moving: Option<Program<T>>,
    pub(super) nonlinearity: Option<Secants<T>>,
}

impl<T: Real> PointForce<T> {
    pub fn points(&self) -> usize {
        self.potential.len()
    }

    /// The same at some of the points.
    pub fn part(&self, places: &[usize]) -> Self {
        Self {
            polynomial: self.polynomial.clone(),
            potential: places.iter().map(|&place| self.potential[place].clone()).collect(),
            moving: self.moving.as_ref().map(|potential| potential.part(places)),
            nonlinearity: self.nonlinearity.as_ref().map(|f| f.part(places)),
        }
    }

    /// The values of a still V, roughly.
    pub fn still_values(&self) -> Vec<f64> {
        self.potential.iter().map(cast).collect()
    }

    /// The same with a still V cut off at this height.
    pub fn lowered_to(&self, ceiling: f64) -> Self {
        let ceiling: T = cast(&ceiling);
        let mut lowered = self.clone();
        lowered.potential.iter_mut().filter(|value| **value > ceiling).for_each(|value| value.clone_from(&ceiling));
        lowered
    }

    /// The same with so many points in each integral of f over the density.
    pub fn with_secant_points(mut self, count: usize) -> Self {
        self.nonlinearity.iter_mut().for_each(|f| f.set_points(count));
        self
    }

    fn moving_at(&self, time: &T) -> Values<T> {
        self.moving.as_ref().map_or_else(Values::zero, |potential| potential.at(time, Vec::new()))
    }

    fn nonlinearity_at(&self, time: &T, u: &[Complex<T>]) -> Values<T> {
        self.nonlinearity.as_ref().map_or_else(Values::zero, |f| f.at(0, time, u))
    }

    /// Replaces each value u by iF(u).
    pub fn velocity(&self, time: &T, values: &mut [Complex<T>]) {
        let with_potential = |values: &mut [Complex<T>], potential: &[T]| {
            vectorized(
                #[inline(always)]
                || self.polynomial.replace_by_velocity(values, potential),
            );
        };
        if self.moving.is_none() && self.nonlinearity.is_none() {
            return with_potential(values, &self.potential);
        }
        // All of V − f acts as a potential.
        let potential = if self.moving.is_some() { self.moving_at(time) } else { Values::real(self.potential.clone()) };
        let potential = potential.plus(self.nonlinearity_at(time, values).negative());
        if let Some(real) = potential.as_real(values.len()) {
            return with_potential(values, real);
        }
        for (at, value) in values.iter_mut().enumerate() {
            *value = times_i((-potential.at(at) + self.polynomial.at(&value.norm_sqr())) * &*value);
        }
    }

    /// Replaces each change e by F(u) − F(u − e).
    pub fn difference(&self, time: &T, u: &[Complex<T>], changes: &mut [Complex<T>]) {
        let of_formulas =
            [self.of_moving(time, changes), self.nonlinearity.as_ref().map(|f| f.difference(time, u, changes))];
        self.at_each_point(u, changes, |u, e, potential| self.polynomial.difference(u, e, potential));
        add(changes, of_formulas);
    }

    /// Replaces each change e by DF e.
    pub fn derivative(&self, time: &T, u: &[Complex<T>], changes: &mut [Complex<T>]) {
        let of_formulas =
            [self.of_moving(time, changes), self.nonlinearity.as_ref().map(|f| f.derivative(time, u, changes))];
        self.at_each_point(u, changes, |u, e, potential| self.polynomial.derivative(u, e, potential));
        add(changes, of_formulas);
    }

    /// Replaces each change e by F(u) − F(u − e) − DF e.
    pub fn remainder(&self, time: &T, u: &[Complex<T>], changes: &mut [Complex<T>]) {
        let of_formula = self.nonlinearity.as_ref().map(|f| f.remainder(time, u, changes));
        self.at_each_point(u, changes, |u, e, _| self.polynomial.remainder(u, e));
        add(changes, [None, of_formula]);
    }

    /// −Vw for a V that is not still.
    fn of_moving(&self, time: &T, w: &[Complex<T>]) -> Option<Vec<Complex<T>>> {
        self.moving.as_ref().map(|_| product(&self.moving_at(time).negative(), w))
    }

    /// ∫ Re g dρ, from 0 to each density.
    pub fn integral(&self, time: &T, densities: &[T]) -> Vec<T> {
        let moving = self.moving_at(time);
        let of_formula = self.nonlinearity.as_ref().map_or_else(Values::zero, |f| f.integral(time, densities));
        let at_point = |(at, (density, still)): (usize, (&T, &T))| {
            // There f may have no value, as ln ρ has none.
            if density.is_zero() {
                return T::zero();
            }
            self.polynomial.integral(density, &(moving.at(at).re + still)) + of_formula.at(at).re
        };
        densities.iter().zip(&self.potential).enumerate().map(at_point).collect()
    }

    /// |u|²u, |u|⁴u, −Vu and fu.
    pub fn terms(&self, time: &T, u: &[Complex<T>]) -> [Vec<Complex<T>>; 4] {
        let density = Values::real(u.iter().map(Complex::norm_sqr).collect());
        let potential = self.moving_at(time).plus(Values::real(self.potential.clone()));
        [density.clone(), density.times(&density), potential.negative(), self.nonlinearity_at(time, u)]
            .map(|factor| product(&factor, u))
    }

    #[inline(always)]
    fn at_each_point(
        &self,
        u: &[Complex<T>],
        changes: &mut [Complex<T>],
        term: impl Fn(&Complex<T>, &Complex<T>, &T) -> Complex<T>,
    ) {
        vectorized(
            #[inline(always)]
            || {
                let u = &u[..changes.len()];
                let potential = &self.potential[..changes.len()];
                for at in 0..changes.len() {
                    changes[at] = term(&u[at], &changes[at], &potential[at]);
                }
            },
        );
    }
}

fn product<T: Real>(factor: &Values<T>, w: &[Complex<T>]) -> Vec<Complex<T>> {
    match factor.as_real(w.len()) {
        Some(real) => w.iter().zip(real).map(|(w, factor)| w.clone().scaled(factor)).collect(),
        None => w.iter().enumerate().map(|(at, w)| factor.at(at) * w).collect(),
    }
}

fn add<T: Real>(sums: &mut [Complex<T>], terms: [Option<Vec<Complex<T>>>; 2]) {
    for term in terms.into_iter().flatten() {
        sums.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use crate::problem::Problem;
    use crate::problem::force::Force;
    use crate::scalar::with_bits;

    #[test]
    fn the_differences_are_those_of_f_and_keep_their_digits_for_a_tiny_change() {
        let settings = [("cubic", "2"), ("potential", "cos(x-t)-i/3"), ("nonlinearity", "(1+i*t)*rho/(3+rho)")];
        with_bits(128, || {
            let force = Force::of(&Problem::with(&settings), 1.0).unwrap();
            let force = force.on_grid::<f64>(&[vec![(1, 7).into()], vec![0.into()]]).with_secant_points(8);
            let u = Complex64::new(0.3, 1.1);
            let at = |u: Complex64| {
                let mut values = [u];
                force.velocity(&0.5, &mut values);
                -Complex64::i() * values[0]
            };
            let terms = |e: Complex64| {
                let [mut difference, mut derivative, mut remainder] = [[e]; 3];
                force.difference(&0.5, &[u], &mut difference);
                force.derivative(&0.5, &[u], &mut derivative);
                force.remainder(&0.5, &[u], &mut remainder);
                [difference[0], derivative[0], remainder[0]]
            };
            let e = Complex64::new(-0.4, 0.2);
            let [difference, derivative, remainder] = terms(e);
            assert!((difference - (at(u) - at(u - e))).norm() < 1e-13);
            assert!((derivative - (at(u + e * 1e-6) - at(u - e * 1e-6)) / 2e-6).norm() < 1e-8);
            assert!((difference - derivative - remainder).norm() < 1e-13);
            assert!((terms(e * 1e-30)[0] * 1e30 - derivative).norm() < 1e-13);
            assert!((terms(e * 1e-30)[2] * 1e60 - terms(e * 1e-15)[2] * 1e30).norm() < 1e-13);
        });
    }
}
