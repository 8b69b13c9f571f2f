//! The term f(ρ)u at the points of a grid, and its differences. With δ = |u − e|² − ρ, they are made of
//!
//! ```text
//! f(ρ + δ) − f(ρ) = δ ∫ f_ρ(ρ + sδ) ds,    f(ρ + δ) − f(ρ) − δf_ρ = δ² ∫ (1 − s) f_ρρ(ρ + sδ) ds,
//! ```
//!
//! from s = 0 to 1. A short Gauss rule gives both with no cancellation, however small e is.

use num_complex::Complex;

use crate::algebra::gauss::Rule;
use crate::algebra::legendre::NodalPoints;
use crate::problem::formula::{Program, Values};
use crate::scalar::{Over, Real};

#[derive(Clone)]
pub(super) struct Secants<T> {
    /// f, f_ρ and f_ρρ.
    pub programs: [Program<T>; 3],
    /// The points s and their weights.
    rule: Vec<(T, T)>,
}

/// ρ at each point. A zero is moved a little, since a term such as u·log ρ is no number there.
pub(super) fn densities<T: Real>(u: &[Complex<T>]) -> Vec<T> {
    u.iter()
        .map(Complex::norm_sqr)
        .map(|rho| if rho.is_zero() { T::epsilon() * T::epsilon() * T::epsilon() } else { rho })
        .collect()
}

/// Re(u ē), doubled.
fn doubled_inner<T: Real>(u: &Complex<T>, e: &Complex<T>) -> T {
    (u.re.clone() * &e.re + u.im.clone() * &e.im).times(2)
}

impl<T: Real> Secants<T> {
    /// With the midpoint rule.
    pub fn new(programs: [Program<T>; 3]) -> Self {
        Self { programs, rule: vec![(T::one().over(2), T::one())] }
    }

    pub fn set_points(&mut self, count: usize) {
        let rule = Rule::<T>::new(NodalPoints::Gauss, count, 1, 1);
        let shares = rule.points.iter().map(|xi| (T::one() + xi).over(2));
        self.rule = shares.zip(rule.to_modes.row(0).iter().cloned()).collect();
    }

    pub fn part(&self, places: &[usize]) -> Self {
        Self { programs: self.programs.each_ref().map(|program| program.part(places)), rule: self.rule.clone() }
    }

    /// f, or one of its derivatives, where u has these values.
    pub fn at(&self, derivative: usize, time: &T, u: &[Complex<T>]) -> Values<T> {
        self.programs[derivative].at(time, densities(u))
    }

    /// δ at each point, and the integral with the first derivative or the second.
    fn along_the_secant(&self, derivative: usize, time: &T, u: &[Complex<T>], e: &[Complex<T>]) -> (Vec<T>, Values<T>) {
        let changes = Vec::from_iter(u.iter().zip(e).map(|(u, e)| e.norm_sqr() - doubled_inner(u, e)));
        let densities = densities(u);
        let term = |(share, weight): &(T, T)| {
            let between = densities.iter().zip(&changes).map(|(rho, change)| change.clone() * share + rho).collect();
            let weight = if derivative == 1 { weight.clone() } else { (T::one() - share) * weight };
            self.programs[derivative].at(time, between).scaled(weight)
        };
        let integral = self.rule.iter().map(term).fold(Values::zero(), Values::plus);
        (changes, integral)
    }

    /// F(u) − F(u − e) = f e − (u − e)(f(ρ + δ) − f(ρ)).
    pub fn difference(&self, time: &T, u: &[Complex<T>], e: &[Complex<T>]) -> Vec<Complex<T>> {
        let f = self.at(0, time, u);
        let (changes, slopes) = self.along_the_secant(1, time, u, e);
        (0..u.len()).map(|at| f.at(at) * &e[at] - (&u[at] - &e[at]) * slopes.at(at).scaled(&changes[at])).collect()
    }

    /// DF e = f e + 2 Re(u ē) f_ρ u.
    pub fn derivative(&self, time: &T, u: &[Complex<T>], e: &[Complex<T>]) -> Vec<Complex<T>> {
        let [f, slopes] = [0, 1].map(|derivative| self.at(derivative, time, u));
        (0..u.len())
            .map(|at| f.at(at) * &e[at] + slopes.at(at).scaled(&doubled_inner(&u[at], &e[at])) * &u[at])
            .collect()
    }

    /// F(u) − F(u − e) − DF e = (δf_ρ + c)e − (|e|²f_ρ + c)u, where c is f(ρ + δ) − f(ρ) − δf_ρ.
    pub fn remainder(&self, time: &T, u: &[Complex<T>], e: &[Complex<T>]) -> Vec<Complex<T>> {
        let slopes = self.at(1, time, u);
        let (changes, curvatures) = self.along_the_secant(2, time, u, e);
        let at_point = |at: usize| {
            let curved = curvatures.at(at).scaled(&changes[at]).scaled(&changes[at]);
            let with_slope = |factor: &T| slopes.at(at).scaled(factor) + &curved;
            with_slope(&changes[at]) * &e[at] - with_slope(&e[at].norm_sqr()) * &u[at]
        };
        (0..u.len()).map(at_point).collect()
    }

    /// ∫ f dρ from 0 to each density. With ρs² for ρ, a root of ρ is smooth in s too.
    pub fn integral(&self, time: &T, densities: &[T]) -> Values<T> {
        let term = |(share, weight): &(T, T)| {
            let lower = densities.iter().map(|rho| rho.clone() * share * share).collect();
            self.programs[0].at(time, lower).scaled(share.clone().times(2) * weight)
        };
        self.rule.iter().map(term).fold(Values::zero(), Values::plus).times(&Values::real(densities.to_vec()))
    }
}
