//! The equation, apart from its data and from the scheme: uₜ = i(D uₓₓ + F(u)), with F(u) = (G₃|u|² + G₅|u|⁴ + f − V)u.

use rug::Rational;

use super::formula::Formula;
use crate::scalar::Field;

/// i uₜ + D uₓₓ + (G₃|u|² + G₅|u|⁴ + f − V) u = 0, with u_yy beside uₓₓ in two dimensions. The default is the free equation,
/// with D = 1 and G₃ = G₅ = f = V = 0.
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
    /// V, which may be complex and hold `t`. It is used as written, so it must be periodic unless u is negligible at the ends.
    pub potential: Option<Formula>,
    /// f, a formula in `rho`, which is |u|². It may be complex, and hold `x`, `y` and `t`.
    pub nonlinearity: Option<Formula>,
    /// G₃. A positive one is focusing.
    pub cubic: Rational,
    /// G₅.
    pub quintic: Rational,
    /// D, which is positive. Physicists have 1/2.
    pub kinetic: Rational,
}

impl Default for Equation {
    fn default() -> Self {
        Self { potential: None, nonlinearity: None, cubic: 0.into(), quintic: 0.into(), kinetic: 1.into() }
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
        self.cubic.is_zero() && self.quintic.is_zero() && self.nonzero_nonlinearity().is_none()
    }

    pub(crate) fn nonzero_nonlinearity(&self) -> Option<&Formula> {
        self.nonlinearity.as_ref().filter(|nonlinearity| !nonlinearity.is_zero())
    }

    /// V and f, where they are given.
    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.potential.iter().chain(&self.nonlinearity)
    }

    /// Whether it has an f, or a V that holds t or i.
    pub(crate) fn is_general(&self) -> bool {
        self.nonzero_nonlinearity().is_some() || self.formulas().any(|f| f.holds_time() || f.looks_complex())
    }

    /// Whether V and f are written without i, so that the mass is conserved.
    pub(crate) fn conserves_mass(&self) -> bool {
        !self.formulas().any(Formula::looks_complex)
    }

    pub(crate) fn nonzero_potential(&self) -> Option<&Formula> {
        self.potential.as_ref().filter(|potential| !potential.is_zero())
    }

    /// The terms that differ from those of the default, by their command-line names.
    pub(crate) fn settings(&self) -> impl Iterator<Item = (&'static str, String)> {
        let factors = [("cubic", &self.cubic, 0), ("quintic", &self.quintic, 0), ("kinetic", &self.kinetic, 1)];
        let changed = factors.into_iter().filter(|(_, factor, default)| **factor != *default);
        let potential = self.nonzero_potential().map(|potential| ("potential", potential.to_string()));
        let nonlinearity = self.nonzero_nonlinearity().map(|formula| ("nonlinearity", formula.to_string()));
        potential.into_iter().chain(nonlinearity).chain(changed.map(|(name, factor, _)| (name, factor.to_string())))
    }
}

/// ω²: under i uₜ + uₓₓ = 0 the wave exp(iωx) gains the factor exp(−iω²t). The same holds for θ = ωh, in units of h².
pub(crate) fn free_frequency<T: Field>(wave_number: &T) -> T {
    wave_number.clone() * wave_number
}
