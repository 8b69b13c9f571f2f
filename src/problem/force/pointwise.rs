//! F at the points of a grid, in one float type.

use num_complex::Complex;

use super::polynomial::Polynomial;
use crate::algebra::lines::vectorized;
use crate::scalar::{Over, Real};

#[derive(Clone)]
pub(crate) struct PointForce<T> {
    pub(super) polynomial: Polynomial<T>,
    /// The values of a still V.
    pub(super) potential: Vec<T>,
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
        }
    }

    /// Replaces each value u by iF(u).
    pub fn velocity(&self, _time: &T, values: &mut [Complex<T>]) {
        vectorized(
            #[inline(always)]
            || self.polynomial.replace_by_velocity(values, &self.potential),
        );
    }

    /// Replaces each change e by F(u) − F(u − e).
    pub fn difference(&self, _time: &T, u: &[Complex<T>], changes: &mut [Complex<T>]) {
        self.at_each_point(u, changes, |u, e, potential| self.polynomial.difference(u, e, potential));
    }

    /// Replaces each change e by DF e.
    pub fn derivative(&self, _time: &T, u: &[Complex<T>], changes: &mut [Complex<T>]) {
        self.at_each_point(u, changes, |u, e, potential| self.polynomial.derivative(u, e, potential));
    }

    /// Replaces each change e by F(u) − F(u − e) − DF e.
    pub fn remainder(&self, _time: &T, u: &[Complex<T>], changes: &mut [Complex<T>]) {
        self.at_each_point(u, changes, |u, e, _| self.polynomial.remainder(u, e));
    }

    /// ∫ Re g dρ, from 0 to each density.
    pub fn integral(&self, _time: &T, densities: &[T]) -> Vec<T> {
        densities.iter().zip(&self.potential).map(|(density, v)| self.polynomial.integral(density, v)).collect()
    }

    /// |u|²u, |u|⁴u and −Vu.
    pub fn terms(&self, _time: &T, u: &[Complex<T>]) -> Vec<Vec<Complex<T>>> {
        let factors: [fn(T, &T) -> T; 3] =
            [|density, _| density, |density, _| density.clone() * density, |_, v| -v.clone()];
        let term = |factor: fn(T, &T) -> T| {
            u.iter().zip(&self.potential).map(|(u, v)| u.clone().scaled(&factor(u.norm_sqr(), v))).collect()
        };
        factors.map(term).into()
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
                for ((change, u), potential) in changes.iter_mut().zip(u).zip(&self.potential) {
                    *change = term(u, change, potential);
                }
            },
        );
    }
}
