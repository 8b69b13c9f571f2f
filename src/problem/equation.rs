//! The equation, apart from its data and from the scheme: uₜ = i(D uₓₓ + F(u)), with F(u) = (f(|u|²) − V)u.

use num_complex::Complex;
use rug::Rational;

use super::formula::Formula;
use crate::scalar::{Field, Over, Real, times_i};

/// i uₜ + D uₓₓ + (G₃|u|² + G₅|u|⁴ − V) u = 0, with u_yy beside uₓₓ in two dimensions. The default is the free equation,
/// with D = 1 and G₃ = G₅ = V = 0.
///
/// ```
/// use uwdg::{Measure, Study};
///
/// let mut study = Study::default();
/// study.problem.equation.cubic = 1.into();
/// (study.degrees, study.cells, study.measures) = (vec![3], vec![80, 160], Some(vec![Measure::Flux]));
/// let order = study.run()?.get(3, 160, Measure::Flux).unwrap().order.unwrap();
/// assert_eq!(format!("{order:.1}"), "6.0");
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// V, which is real. It is used as written, so it must be periodic unless u is negligible at the ends.
    pub potential: Option<Formula>,
    /// G₃. A positive one is focusing.
    pub cubic: Rational,
    /// G₅.
    pub quintic: Rational,
    /// D, which is positive. Physicists have 1/2.
    pub kinetic: Rational,
}

impl Default for Equation {
    fn default() -> Self {
        Self { potential: None, cubic: 0.into(), quintic: 0.into(), kinetic: 1.into() }
    }
}

impl Equation {
    /// Whether it is i uₜ + D uₓₓ = 0.
    pub fn is_free(&self) -> bool {
        self.is_linear() && self.nonzero_potential().is_none()
    }

    /// The digits of an error that cost no more than three: 12 for the free equation, where nothing is stepped.
    pub fn cheap_digits(&self) -> usize {
        if self.is_free() { 12 } else { 3 }
    }

    /// Whether it has a potential or a nonlinear term, so that its solution must be stepped in time.
    pub(crate) fn is_stepped(&self) -> bool {
        !self.is_free()
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.cubic.is_zero() && self.quintic.is_zero()
    }

    pub(crate) fn nonzero_potential(&self) -> Option<&Formula> {
        self.potential.as_ref().filter(|potential| !potential.is_zero())
    }

    /// The terms that differ from those of the default, by their command-line names.
    pub(crate) fn settings(&self) -> impl Iterator<Item = (&'static str, String)> {
        let factors = [("cubic", &self.cubic, 0), ("quintic", &self.quintic, 0), ("kinetic", &self.kinetic, 1)];
        let changed = factors.into_iter().filter(|(_, factor, default)| **factor != *default);
        let potential = self.nonzero_potential().map(|potential| ("potential", potential.to_string()));
        potential.into_iter().chain(changed.map(|(name, factor, _)| (name, factor.to_string())))
    }

    pub(crate) fn nonlinearity<T: Real>(&self) -> Nonlinearity<T> {
        Nonlinearity { cubic: T::from_rational(&self.cubic), quintic: T::from_rational(&self.quintic) }
    }
}

/// ω²: under i uₜ + uₓₓ = 0 the wave exp(iωx) gains the factor exp(−iω²t). The same holds for θ = ωh, in units of h².
pub(crate) fn free_frequency<T: Field>(wave_number: &T) -> T {
    wave_number.clone() * wave_number
}

/// f(ρ) = G₃ρ + G₅ρ², for the density ρ = |u|². The differences of F are expanded by hand, so that they keep
/// their relative accuracy however small they are.
pub(crate) struct Nonlinearity<T> {
    pub cubic: T,
    pub quintic: T,
}

impl<T: Real> Nonlinearity<T> {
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
    fn slope(&self, density: &T) -> T {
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
        for (value, potential) in values.iter_mut().zip(potential) {
            *value = times_i(value.clone().scaled(&(self.at(&value.norm_sqr()) - potential)));
        }
    }

    /// DF e, where the potential has this value.
    #[inline(always)]
    pub fn derivative(&self, u: &Complex<T>, e: &Complex<T>, potential: &T) -> Complex<T> {
        let (density, change) = (u.norm_sqr(), (u.re.clone() * &e.re + u.im.clone() * &e.im).times(2));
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
        let (terms, u, e) =
            (Nonlinearity { cubic: 2.0, quintic: -0.7 }, Complex64::new(0.3, 1.1), Complex64::new(-0.4, 0.2));
        let force = |u: Complex64| u * (2.0 * u.norm_sqr() - 0.7 * u.norm_sqr().powi(2) - 5.0);
        let derivative = (force(u + e * 1e-6) - force(u - e * 1e-6)) / 2e-6;
        assert!((terms.difference(&u, &e, &5.0) - (force(u) - force(u - e))).norm() < 1e-14);
        assert!((terms.derivative(&u, &e, &5.0) - derivative).norm() < 1e-8);
        assert!((terms.remainder(&u, &e) - (force(u) - force(u - e) - derivative)).norm() < 1e-8);
    }
}
