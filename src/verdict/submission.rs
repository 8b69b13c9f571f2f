//! One file against the exact semi-discrete solution on its mesh.

use rug::Float;
use rug::ops::Pow;

use super::agreement::{Allowance, Measurement, OWN_ERRORS, Tolerance, epsilon, round_off};
use super::errors::DOUBLE_DOUBLE_ACCURACY;
use super::split::{Split, squares_by_cell};
use super::user_solution::UserSolution;
use crate::digits::goal::Goal;
use crate::digits::plan::Plan;
use crate::digits::precision::Precision;
use crate::digits::radius::{Computed, Sensitivity};
use crate::digits::run::Run;
use crate::error::Result;
use crate::measure::{Measure, Quantity};
use crate::problem::Integrator;
use crate::problem::waves::modulus;
use crate::read::solution::SolutionFile;
use crate::scalar::{DoubleDouble, Field, Real, converted, estimate, log_size};
use crate::scheme::case::{Case, Variant};
use crate::scheme::solution::squares;

/// From this many cells, double-double measures the file if it has the digits for that.
const MANY_CELLS: u64 = 500;
/// Beyond this exponent, the squares of a file's errors may leave the range of double-double.
const DOUBLE_DOUBLE_EXPONENT: f64 = 100.0;

/// A file with its settings, and the plan for its reference.
pub(crate) struct Submission {
    pub file: SolutionFile,
    pub theirs: UserSolution,
    pub plan: Plan,
}

impl Submission {
    /// Against any integrator, the reference has no time error.
    pub fn new(file: SolutionFile, theirs: UserSolution, variant: Variant, digits: usize) -> Result<Self> {
        let mut case = theirs.case.clone().with_variant(variant);
        if case.problem.integrator == Integrator::Any {
            case.problem.integrator = Integrator::Exact;
        }
        let plan = Plan::with_steps_at_once(case, Goal::whole(digits, file.numbers.values.digits.max(digits)))?;
        Ok(Self { file, theirs, plan })
    }

    /// Its settings, as they are stated.
    pub fn case(&self) -> &Case {
        &self.theirs.case
    }

    /// Compares the file with the reference, and takes these measures of both.
    pub fn compare(&self, tolerance: &Tolerance, measures: &[Measure]) -> Result<Measurement> {
        let case = &self.plan.case;
        let exponent = self.plan.scales.amplitude.get_exp().unwrap_or(0);
        // Double-double needs no second run. It is not inside one, where a thread that waits could take up the other.
        let closed_form = self.suits_double_double().then(|| self.plan.closed_form()).flatten();
        let known = closed_form
            .map(|u| self.theirs.errors_in::<DoubleDouble>(case, &u, measures, DOUBLE_DOUBLE_ACCURACY))
            .transpose()?;
        let errors_of =
            |run: &Run, measures: &[Measure]| run.sizes(&Vec::from_iter(measures.iter().copied().map(Quantity::Error)));
        let ([mut distance, theirs, ours, own_errors], [difference, reference]) = self.plan.confirm_lists(|run| {
            let theirs =
                known.clone().map_or_else(|| self.theirs.errors_against(case, run, measures, self.plan.digits), Ok)?;
            let reference = run.solution.on_cells(&case.grid);
            let difference = -reference.clone() + &self.theirs.coefficients;
            let distance =
                Computed { value: squares(case, &difference).sqrt(), sensitivity: Sensitivity::Solution(Measure::L2) };
            let rough = [difference, reference].map(|function| function.map(|c| converted::<_, f64>(&c, -exponent)));
            Ok(([vec![Some(distance)], theirs, errors_of(run, measures)?, errors_of(run, &OWN_ERRORS)?], rough))
        })?;
        let theirs = measures.iter().zip(theirs).map(|(&measure, value)| self.theirs.marked(measure, value));
        Ok(Measurement {
            errors: [theirs.collect(), ours],
            distance: distance.remove(0),
            split: Split::of(case, &difference, &reference)?,
            unit: estimate(1) << exponent,
            squares_by_cell: squares_by_cell(case, &difference),
            difference,
            misfit: self.theirs.misfit.clone(),
            allowance: Allowance::new(&own_errors, tolerance.share, self.rounding(tolerance.precision))
                .with_images(&case.problem)?,
        })
    }

    /// The round-off of the arithmetic that wrote the file, and of the digits that it was written with.
    fn rounding(&self, precision: Precision) -> Float {
        let numbers = &self.file.numbers;
        let scales = &self.plan.scales;
        let epsilon = epsilon(precision, numbers.values.digits, numbers.is_single);
        round_off(epsilon, &scales.stiffness, roundings_of_data(&self.plan.case), &scales.amplitude)
            + &self.theirs.noise
    }

    /// Whether the file is large, and double-double has every digit shown of any measure above its floor.
    fn suits_double_double(&self) -> bool {
        let amplitude = &self.plan.scales.amplitude;
        let case = &self.plan.case;
        let sizes = self.theirs.coefficients.iter().map(Field::magnitude).chain([log_size(amplitude)]);
        let is_in_range = sizes.fold(f64::NEG_INFINITY, f64::max).abs() < DOUBLE_DOUBLE_EXPONENT;
        let round_off = double_double_round_off(amplitude, &case.largest_phase_step(), &case.duration(64));
        let has_the_digits = round_off * estimate(10).pow(self.plan.digits as u32 + 1)
            <= smallest_measure(&self.theirs.noise, amplitude);
        case.grid.cells().pow(case.dimension() as u32) >= MANY_CELLS && is_in_range && has_the_digits
    }
}

/// About how many roundings the initial data of a solver has: k + 1 for its sums, and ωx for the rounding of each point x.
fn roundings_of_data(case: &Case) -> f64 {
    let farthest = case.problem.domain.farthest_from_zero();
    let waves = || case.waves.iter().map(|(n, amplitude)| (case.wave_number(n, 64).abs(), modulus(amplitude)));
    let [weighted, total] =
        waves().fold([estimate(0), estimate(0)], |[a, b], (number, size)| [a + number * &size, b + size]);
    case.degree as f64 + 1.0 + (weighted * farthest / total).to_f64().max(0.0)
}

/// ε (1 + θ²τ) Σ |aₙ|, the error of the exact solution in double-double.
fn double_double_round_off(amplitude: &Float, phase_step: &Float, duration: &Float) -> Float {
    ((phase_step.clone().square() * duration + 1u32) * amplitude) >> DoubleDouble::bits()
}

/// About the smallest measure that a file shows: its noise, or the round-off of `f64` up to 100 times that.
fn smallest_measure(noise: &Float, amplitude: &Float) -> Float {
    (amplitude.clone() * f64::EPSILON / 4u32).min(&(noise.clone() * 100u32)).max(noise)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job(text: &str, digits: usize) -> Submission {
        let file = SolutionFile::read("", text.as_bytes()).unwrap();
        Submission::new(file.clone(), UserSolution::new(&file).unwrap(), Variant::default(), digits).unwrap()
    }

    /// The constant `size` times 1.01 on so many cells, at T = 0.
    fn constant(cells: usize, size: &str) -> String {
        let rows: String = (0..cells).map(|j| format!("{j},0,1.01{size},0\n{j},1,0,0\n")).collect();
        format!("# waves: 0:1{size}\n# time: 0\n# initial: l2\ncell,mode,re,im\n{rows}")
    }

    #[test]
    fn double_double_measures_a_large_file_in_its_range_to_its_digits() {
        let suits = |(cells, size, digits)| job(&constant(cells, size), digits).suits_double_double();
        assert_eq!([(500, "", 3), (499, "", 3), (500, "e-60", 3)].map(suits), [true, false, false]);
        // The noise is 0.007, and the round-off 5e-32.
        assert_eq!([(500, "", 28), (500, "", 29)].map(suits), [true, false]);
        let [amplitude, step, duration] = [3.0, 0.5, 8.0].map(estimate);
        assert_eq!(double_double_round_off(&amplitude, &step, &duration) << 104, 9);
        let smallest = |noise: f64| smallest_measure(&estimate(noise * f64::EPSILON), &estimate(200)) / f64::EPSILON;
        assert_eq!([64.0, 1.0, 0.25].map(smallest), [64, 50, 25]);
    }

    #[test]
    fn a_file_of_single_floats_has_their_round_off_unless_another_is_stated() {
        let epsilon = |(is_single, precision)| {
            let mut job = job(&constant(2, ""), 3);
            std::sync::Arc::make_mut(&mut job.file.numbers).is_single = is_single;
            job.theirs.noise = estimate(f64::EPSILON);
            job.rounding(precision).to_f64() - f64::EPSILON
        };
        let found = [(true, Precision::Auto), (false, Precision::Auto), (true, Precision::F64)].map(epsilon);
        assert!(found[0] > 1e-7 && found[1] < 1e-15 && found[2] == found[1], "{found:?}");
    }

    #[test]
    fn a_cell_counts_in_the_distance_by_its_width() {
        let job = job("# waves: 0:1\n# mesh: pattern:1,3\ncell,mode,re,im\n0,0,7,0\n0,1,0,0\n1,0,1,0\n1,1,0,0\n", 3);
        assert_eq!(
            job.compare(&Tolerance { share: 0.01, precision: Precision::Auto }, &[]).unwrap().distance.to_string(),
            "3.00e+00"
        );
    }
}
