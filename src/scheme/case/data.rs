//! The waves of a case: those that its work is planned for, and those that a run takes.

use num_complex::Complex;
use rug::Rational;

use super::{Case, Variant};
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::formula::{Response, Truncation};
use crate::problem::mesh::Grid;
use crate::problem::waves::{WaveSum, modulus};
use crate::problem::{Problem, Waves};

/// The accuracy, in bits, of the waves that work is planned for.
const PLANNING_ACCURACY: u32 = 24;

/// Refuses waves whose Legendre series would be too long.
fn check_samples(numbers: impl Iterator<Item = i64> + Clone, grid: &Grid) -> Result<()> {
    let widest = grid.widest().to_f64() / grid.cells() as f64;
    let samples = numbers.map(|n| (40 + 5 * (n.unsigned_abs() as f64 * widest) as u128) * grid.widths.len() as u128);
    for (samples, limit) in
        [(samples.clone().max().unwrap_or(0), limits::SAMPLES), (samples.sum(), limits::SAMPLES_OF_ALL_WAVES)]
    {
        if samples > u128::from(limit) {
            bail!(
                Limit,
                "these waves need {samples} coefficients on a mesh of {} cells, past the limit of {limit}; take \
                 fewer or longer waves, or a mesh with a shorter period",
                grid.cells()
            );
        }
    }
    Ok(())
}

/// Refuses a mesh whose period is too long for two dimensions.
fn check_unknowns_in_two_dimensions(problem: &Problem, degree: usize, grid: &Grid) -> Result<()> {
    let (limit, what) = match problem.integrator.states_a_step() && problem.equation.is_free() {
        true => (limits::PLANE_UNKNOWNS_WITH_STEPS, " with time steps"),
        false => (limits::PLANE_UNKNOWNS, ""),
    };
    if grid.unknowns(degree) > limit {
        bail!(
            Limit,
            "at k = {degree}, N = {} one period of the mesh has {} unknowns along an axis, past the limit of {limit} in two \
             dimensions{what}; take a patterned mesh, such as pattern:9,10,12, which costs the same for any N",
            grid.cells(),
            grid.unknowns(degree)
        );
    }
    Ok(())
}

/// The waves along one axis that work is planned for. In two dimensions the wave n stands for all whose larger number is ±n.
pub(super) fn planning_waves(problem: &Problem, degree: usize, grid: &Grid) -> Result<Waves> {
    let sum = || Ok(problem.truncated_data(&Response::of_degree(degree), PLANNING_ACCURACY)?.waves);
    let waves = if problem.dimension() == 1 {
        Waves::along_x(sum()?)
    } else {
        check_unknowns_in_two_dimensions(problem, degree, grid)?;
        let size = |amplitude| Complex::new(modulus(amplitude).to_rational().unwrap_or_default(), Rational::new());
        Waves::new(sum()?.iter().map(|([n, m], amplitude)| (n.saturating_abs().max(m.abs()), size(amplitude))))?
    };
    check_samples(waves.iter().map(|(number, _)| number), grid).and(Ok(waves))
}

impl Variant {
    pub(super) fn apply(&self, mut waves: WaveSum) -> WaveSum {
        if self.without_constant {
            waves.remove(&[0, 0]);
        }
        let conjugate =
            |(numbers, a): ([i64; 2], Complex<Rational>)| (numbers.map(i64::saturating_neg), Complex::new(a.re, -a.im));
        if self.conjugate { waves.into_iter().map(conjugate).collect() } else { waves }
    }
}

impl Case {
    /// u at t = 0 as waves. Those of a formula give the errors to about `accuracy` bits.
    pub fn data(&self, accuracy: u32) -> Result<Truncation> {
        let degree = self.degree;
        let finest_wave = self.cells_per_period() as f64 * self.degree as f64;
        let data = self
            .problem
            .truncated_data(&Response { degree, ring_gain: &|number| self.ring_gain(number), finest_wave }, accuracy)?;
        check_samples(data.waves.keys().filter(|[_, m]| *m == 0).map(|[n, _]| *n), &self.grid)?;
        Ok(data.map(|waves| self.variant.apply(waves)))
    }
}
