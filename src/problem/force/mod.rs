//! All that is known of the force F(u) = g(x, y, t, ρ)u, where ρ = |u|² is the density:
//!
//! ```text
//! g = G₃ρ + G₅ρ² − V,    DF w = (g + ρg_ρ)w + g_ρ u² w̄.
//! ```

mod pointwise;
mod polynomial;
mod taylor;

use rug::Rational;

use super::Problem;
use super::formula::{Potential, WaveNumbers};
use crate::error::Result;
use crate::scalar::Real;
pub(crate) use pointwise::PointForce;
use polynomial::Polynomial;
pub(crate) use taylor::Taylor;

#[derive(Clone)]
pub(crate) struct Force {
    cubic: Rational,
    quintic: Rational,
    /// A real V that does not move.
    pub still: Option<Potential>,
}

impl Force {
    /// It refuses a potential with a pole.
    pub fn of(problem: &Problem) -> Result<Self> {
        let equation = &problem.equation;
        Ok(Self { cubic: equation.cubic.clone(), quintic: equation.quintic.clone(), still: Potential::of(problem)? })
    }

    /// The same inside the domain, continued as this problem's ends ask.
    pub fn with_ends_of(&self, problem: &Problem) -> Self {
        Self { still: self.still.as_ref().map(|potential| potential.with_ends_of(problem)), ..self.clone() }
    }

    /// The parts of g that depend on the place or the time.
    fn potentials(&self) -> impl Iterator<Item = &Potential> {
        self.still.iter()
    }

    pub fn has_potential(&self) -> bool {
        self.potentials().next().is_some()
    }

    /// About the largest size of those parts.
    pub fn size_of_potential(&self) -> f64 {
        self.potentials().map(|potential| potential.size).sum::<f64>().abs()
    }

    /// How far g is from fitting the ends.
    pub fn mismatch(&self) -> f64 {
        self.potentials().map(|potential| potential.mismatch).sum::<f64>().abs()
    }

    /// Whether g fits the ends along an axis.
    pub fn fits(&self, axis: usize) -> bool {
        self.potentials().all(|potential| potential.fits[axis])
    }

    /// Whether g is smooth in x and y, across the ends too.
    pub fn is_smooth(&self) -> bool {
        self.potentials().all(Potential::is_smooth)
    }

    /// Where a formula is only sampled.
    pub fn notes_on_gaps(&self) -> Vec<String> {
        self.potentials().filter_map(Potential::note_on_a_gap).collect()
    }

    /// Along each axis, the waves of g that do not come from u, as far as they matter at this accuracy.
    pub fn wave_numbers(&self, accuracy: u32) -> Result<[WaveNumbers; 2]> {
        let mut all = <[WaveNumbers; 2]>::default();
        for potential in self.potentials() {
            for (all, own) in all.iter_mut().zip(potential.wave_numbers(accuracy)?) {
                all.seen.extend(own.seen);
                all.highest = all.highest.max(own.highest);
            }
        }
        Ok(all)
    }

    /// The most that a small change in u can grow in unit time, while |u| ≤ `peak`. That is |ρg_ρ|.
    pub fn growth_rate(&self, peak: f64) -> f64 {
        let density = peak * peak;
        (self.cubic.to_f64().abs() + 2.0 * self.quintic.to_f64().abs() * density) * density
    }

    /// About the most that the nonlinear terms can turn u, or a small change in u, in unit time.
    pub fn strength(&self, peak: f64) -> f64 {
        let density = peak * peak;
        (3.0 * self.cubic.to_f64().abs() + 5.0 * self.quintic.to_f64().abs() * density) * density
    }

    /// The same for all of F.
    pub fn rate(&self, peak: f64) -> f64 {
        self.strength(peak) + self.size_of_potential()
    }

    /// F on a grid of shares of the period. The points run along y first.
    pub fn on_grid<T: Real>(&self, shares: &[Vec<Rational>; 2]) -> PointForce<T> {
        let no_potential = || vec![T::zero(); shares[0].len() * shares[1].len()];
        self.with_still_values(shares, self.still.as_ref().map_or_else(no_potential, |still| still.on_grid(shares)))
    }

    /// The same where these values stand for the [still](Self::still) potential.
    pub fn with_still_values<T: Real>(&self, _shares: &[Vec<Rational>; 2], potential: Vec<T>) -> PointForce<T> {
        let polynomial = Polynomial { cubic: T::from_rational(&self.cubic), quintic: T::from_rational(&self.quintic) };
        PointForce { polynomial, potential }
    }
}
