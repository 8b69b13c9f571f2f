//! The part (G₃ρ + G₅ρ² − V)u of F at one point, for a V that is real and still. Its differences are expanded by hand, so that
//! they keep their relative accuracy however small they are.

use num_complex::Complex;

use crate::scalar::{Over, Real, times_i};

/// f(ρ) = G₃ρ + G₅ρ², for the density ρ = |u|².
#[derive(Clone)]
pub(super) struct Polynomial<T> {
    pub cubic: T,
    pub quintic: T,
}

impl<T: Real> Polynomial<T> {
    /// f(ρ).
    #[inline(always)]
    pub fn at(&self, density: &T) -> T {
        (self.quintic.clone() * density + &self.cubic) * density
    }

    /// ∫ (f − V) dρ from 0, where the potential has this value.
    pub fn integral(&self, density: &T, potential: &T) -> T {
        ((self.quintic.clone().over(3) * density + self.cubic.clone().over(2)) * density - potential) * density
    }

    /// f′(ρ).
    #[inline(always)]
    pub fn slope(&self, density: &T) -> T {
        self.quintic.clone().times(2) * density + &self.cubic
    }

    /// The changes in ρ and in f from u to u − e.
    #[inline(always)]
    fn changes(&self, u: &Complex<T>, e: &Complex<T>) -> (T, T) {
        let density = e.norm_sqr() - (u.re.clone() * &e.re + u.im.clone() * &e.im).times(2);
        (density.clone(), (self.quintic.clone() * &density + self.slope(&u.norm_sqr())) * density)
    }

    /// F(u) − F(u − e), where the potential has this value.
    #[inline(always)]
    pub fn difference(&self, u: &Complex<T>, e: &Complex<T>, potential: &T) -> Complex<T> {
        e.clone().scaled(&(self.at(&u.norm_sqr()) - potential)) - (u - e).scaled(&self.changes(u, e).1)
    }

    /// Replaces each value u by iF(u).
    #[inline(always)]
    pub fn replace_by_velocity(&self, values: &mut [Complex<T>], potential: &[T]) {
        let potential = &potential[..values.len()];
        for at in 0..values.len() {
            let factor = self.at(&values[at].norm_sqr()) - &potential[at];
            values[at] = times_i(values[at].clone().scaled(&factor));
        }
    }

    /// DF e, where the potential has this value.
    #[inline(always)]
    pub fn derivative(&self, u: &Complex<T>, e: &Complex<T>, potential: &T) -> Complex<T> {
        let density = u.norm_sqr();
        let change = (u.re.clone() * &e.re + u.im.clone() * &e.im).times(2);
        e.clone().scaled(&(self.at(&density) - potential)) + u.clone().scaled(&(self.slope(&density) * change))
    }

    /// F(u) − F(u − e) − DF e, which is quadratic in e.
    #[inline(always)]
    pub fn remainder(&self, u: &Complex<T>, e: &Complex<T>) -> Complex<T> {
        let (density, factor) = self.changes(u, e);
        let curvature = self.slope(&u.norm_sqr()) * e.norm_sqr() + self.quintic.clone() * &density * &density;
        e.clone().scaled(&factor) - u.clone().scaled(&curvature)
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn the_expanded_differences_are_those_of_f() {
        let terms = Polynomial { cubic: 2.0, quintic: -0.7 };
        let [u, e] = [Complex64::new(0.3, 1.1), Complex64::new(-0.4, 0.2)];
        let force = |u: Complex64| u * (2.0 * u.norm_sqr() - 0.7 * u.norm_sqr().powi(2) - 5.0);
        let derivative = (force(u + e * 1e-6) - force(u - e * 1e-6)) / 2e-6;
        assert!((terms.difference(&u, &e, &5.0) - (force(u) - force(u - e))).norm() < 1e-14);
        assert!((terms.derivative(&u, &e, &5.0) - derivative).norm() < 1e-8);
        assert!((terms.remainder(&u, &e) - (force(u) - force(u - e) - derivative)).norm() < 1e-8);
    }
}
