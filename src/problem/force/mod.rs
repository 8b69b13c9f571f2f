//! All that is known of the force F(u) = g(x, y, t, ρ)u, where ρ = |u|² is the density:
//!
//! ```text
//! g = G₃ρ + G₅ρ² + f − V,    DF w = (g + ρg_ρ)w + g_ρ u² w̄.
//! ```

mod pointwise;
mod polynomial;
mod secants;
mod taylor;

use rug::Rational;

use super::Problem;
use super::formula::{Formula, Nonlinearity, Potential, Regularity, WaveNumbers};
use crate::error::Result;
use crate::scalar::Real;
pub(crate) use pointwise::PointForce;
use polynomial::Polynomial;
use secants::Secants;
pub(crate) use taylor::Taylor;

#[derive(Clone)]
pub(crate) struct Force {
    cubic: Rational,
    quintic: Rational,
    /// A real V that does not move.
    pub still: Option<Potential>,
    /// Any other V.
    pub moving: Option<Potential>,
    nonlinearity: Option<Nonlinearity>,
    /// The operations and the calls of a function that its formulas take at each point and time.
    cost: [usize; 2],
    /// The mean density that it was made for.
    pub usual_density: f64,
}

impl Force {
    /// The force on a u whose mean density is about this. It refuses a formula with a pole in x, y or t.
    pub fn of(problem: &Problem, density: f64) -> Result<Self> {
        let equation = &problem.equation;
        let potential = equation.nonzero_potential().map(|v| Potential::new(v, "--potential", problem)).transpose()?;
        Ok(Self {
            usual_density: density,
            cost: equation.formulas().map(Formula::cost_of_a_value).fold([0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]),
            cubic: equation.cubic.clone(),
            quintic: equation.quintic.clone(),
            still: potential.clone().filter(|potential| potential.is_still),
            moving: potential.filter(|potential| !potential.is_still),
            nonlinearity: equation
                .nonzero_nonlinearity()
                .map(|f| Nonlinearity::new(f, problem, density))
                .transpose()?,
        })
    }

    /// The same inside the domain, continued as this problem's ends ask.
    pub fn with_ends_of(&self, problem: &Problem) -> Self {
        let [still, moving] = [&self.still, &self.moving].map(|v| v.as_ref().map(|v| v.with_ends_of(problem)));
        Self {
            still,
            moving,
            nonlinearity: self.nonlinearity.as_ref().map(|f| f.with_ends_of(problem)),
            ..self.clone()
        }
    }

    /// The parts of g that depend on the place or the time. f is among them with a usual density.
    fn potentials(&self) -> impl Iterator<Item = &Potential> {
        self.still.iter().chain(self.pointwise_potentials())
    }

    /// Those that a rule on a cell takes at its points, and not as a Legendre series.
    fn pointwise_potentials(&self) -> impl Iterator<Item = &Potential> {
        self.moving.iter().chain(self.nonlinearity.iter().flat_map(|f| &f.profile))
    }

    /// Whether it has a term for which no rule on a cell is exact.
    pub fn has_formula(&self) -> bool {
        self.moving.is_some() || self.nonlinearity.is_some()
    }

    pub fn cost(&self) -> [usize; 2] {
        self.cost
    }

    pub fn has_nonlinearity(&self) -> bool {
        self.nonlinearity.is_some()
    }

    /// So many Legendre modes hold those terms to `bits`, on a cell that takes this share of an axis.
    pub fn modes_that_matter(&self, axis: usize, cell: f64, bits: u32) -> Result<usize> {
        self.pointwise_potentials().try_fold(0, |most, part| Ok(part.modes_that_matter(axis, cell, bits)?.max(most)))
    }

    /// The longest step from this time that steps over nothing.
    pub fn longest_step(&self, time: f64) -> f64 {
        self.potentials().map(|potential| potential.longest_step(time)).fold(f64::INFINITY, f64::min)
    }

    /// The least of those over all times.
    pub fn shortest_time(&self) -> f64 {
        self.potentials().map(Potential::shortest_time).fold(f64::INFINITY, f64::min)
    }

    /// What g is like where |u| lies between these values. It refuses one that has a pole there.
    pub fn regularity(&self, moduli: [f64; 2]) -> Result<Regularity> {
        let nonlinearity = self.nonlinearity.as_ref().filter(|_| moduli[1] > 0.0);
        nonlinearity.map_or(Ok(Regularity::default()), |f| f.regularity(moduli))
    }

    pub fn has_potential(&self) -> bool {
        self.still.is_some() || self.moving.is_some()
    }

    /// About the largest size of the parts that depend on the place or the time.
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

    /// Whether g itself jumps where the ends meet.
    pub fn jumps(&self) -> bool {
        self.potentials().any(|potential| potential.jumps)
    }

    pub fn may_have_an_inner_kink(&self) -> bool {
        self.potentials().any(Potential::may_have_an_inner_kink)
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

    /// The most that a small change in u can grow in unit time, while |u| ≤ `peak`. That is |ρg_ρ| and the gain.
    pub fn growth_rate(&self, peak: f64) -> f64 {
        let density = peak * peak;
        (self.cubic.to_f64().abs() + 2.0 * self.quintic.to_f64().abs() * density) * density
            + self.nonlinearity.as_ref().map_or(0.0, |f| f.rates(peak).growth)
            + self.moving.as_ref().map_or(0.0, |potential| potential.gain)
    }

    /// About the most that the nonlinear terms can turn u, or a small change in u, in unit time.
    pub fn strength(&self, peak: f64) -> f64 {
        let density = peak * peak;
        (3.0 * self.cubic.to_f64().abs() + 5.0 * self.quintic.to_f64().abs() * density) * density
            + self.nonlinearity.as_ref().map_or(0.0, |f| f.rates(peak).strength)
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
    pub fn with_still_values<T: Real>(&self, shares: &[Vec<Rational>; 2], potential: Vec<T>) -> PointForce<T> {
        let polynomial = Polynomial { cubic: T::from_rational(&self.cubic), quintic: T::from_rational(&self.quintic) };
        let moving = self.moving.as_ref().map(|potential| potential.program(shares));
        let nonlinearity = self.nonlinearity.as_ref().map(|f| Secants::new(f.programs(shares)));
        PointForce { polynomial, potential, moving, nonlinearity }
    }
}
