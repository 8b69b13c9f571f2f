//! One file against the exact semi-discrete solution on its mesh.

use std::ops::Add;
use std::sync::{Mutex, PoisonError};

use num_complex::Complex;
use num_traits::Zero;
use rug::ops::Pow;
use rug::{Float, Rational};

use super::Check;
use super::agreement::{Allowance, Measurement, OWN_ERRORS, epsilon, round_off};
use super::split::{Function, Split};
use super::user_solution::UserSolution;
use crate::algebra::legendre::mean_square;
use crate::digits::plan::Plan;
use crate::digits::precision::Precision;
use crate::digits::radius::{Computed, Gains, Sensitivity};
use crate::digits::run::{Run, Taken};
use crate::digits::value::Value;
use crate::error::Result;
use crate::measure::{Errors, Measure, Quantity};
use crate::problem::Integrator;
use crate::problem::waves::modulus;
use crate::scheme::ring::{Modes, from_series, series};

use crate::read::solution::SolutionFile;
use crate::scalar::{DoubleDouble, Field, Number, Real, Scoped, converted, estimate, log_size};
use crate::scheme::case::{Case, Variant};
use crate::scheme::wave_ring::WaveRing;

/// From this many cells, double-double measures the file if it has the digits for that.
const MANY_CELLS: u64 = 500;
/// Beyond this exponent, the squares of a file's errors may leave the range of double-double.
const DOUBLE_DOUBLE_EXPONENT: f64 = 100.0;

/// A measure must be this many times what rounding can make, or it is at the floor.
const FLOOR_MARGIN: u32 = 2;

pub(super) struct Job {
    pub file: SolutionFile,
    pub theirs: UserSolution,
    pub plan: Plan,
}

impl Job {
    pub fn new(file: SolutionFile, theirs: UserSolution, variant: Variant, digits: usize) -> Result<Self> {
        let plan = plan_of(&theirs.case, variant, digits)?;
        let plan = plan.with_whole_data(file.numbers.values.digits.max(digits))?;
        Ok(Self { file, theirs, plan })
    }

    pub fn mesh(&self) -> (usize, u64) {
        (self.plan.case.degree, self.plan.case.grid.cells())
    }

    /// Compares the file with the reference, and takes these measures of both.
    pub fn compare(&self, check: &Check, measures: &[Measure]) -> Result<Measurement> {
        // A wrong solution has no symmetry, so the file is measured with the whole mesh as one period.
        let case = &self.plan.case;
        let unrolled = || Case::on_grid(&case.problem, case.degree, case.grid.unrolled());
        let whole = (!measures.is_empty()).then(unrolled).transpose()?;
        // Double-double needs no second run. It is not inside one, where a thread that waits could take up the other.
        let in_double_double = |whole: &Case| {
            let rings =
                WaveRing::<DoubleDouble>::all(whole, &case.data(DoubleDouble::bits())?.waves, &estimate(f64::INFINITY));
            self.measures_in(whole, &rings, measures)
        };
        let known = whole.as_ref().filter(|_| self.suits_double_double()).map(in_double_double).transpose()?;
        let exponent = self.plan.scales.amplitude.get_exp().unwrap_or(0);
        // The difference and the reference on the whole mesh, from the run with the most bits.
        let functions = Mutex::new((0, [Function::zeros(0, 0), Function::zeros(0, 0)]));
        let mut values = self.plan.confirm(|run: &Run| {
            let theirs = match (&whole, &known) {
                (None, _) => Vec::new(),
                (Some(whole), None) => self.measures_in(whole, &run.exact_on::<Scoped>(whole), measures)?,
                (Some(_), Some(known)) => known.clone(),
            };
            let reference = from_series(self.theirs.series.len(), |cell| run.series(cell as u64));
            let difference =
                -reference.clone() + from_series(reference.ncols(), |cell| self.theirs.series[cell].clone());
            let distance =
                Computed { value: self.root_mean_square(&difference), sensitivity: Sensitivity::Solution(Measure::L2) };
            let rough = [difference, reference].map(|function| function.map(|c| converted(&c, -exponent)));
            let mut kept = functions.lock().unwrap_or_else(PoisonError::into_inner);
            if Scoped::bits() >= kept.0 {
                *kept = (Scoped::bits(), rough);
            }
            drop(kept);
            let ours = run.sizes(measures.iter().chain(&OWN_ERRORS).copied().map(Quantity::Error))?;
            Ok(std::iter::once(Some(distance)).chain(theirs).chain(ours).collect())
        })?;
        let own_errors = values.split_off(1 + 2 * measures.len());
        let ours = values.split_off(1 + measures.len());
        let theirs = measures
            .iter()
            .zip(values.split_off(1))
            .map(|(&measure, value)| marked(case, &self.theirs.noise, measure, value))
            .collect();
        let (_, [difference, reference]) = functions.into_inner().unwrap_or_else(PoisonError::into_inner);
        let square = |(j, width): (usize, &Rational)| mean_square(series(&difference, j)) * width.to_f64();
        Ok(Measurement {
            errors: [theirs, ours],
            distance: values.remove(0),
            split: Split::of(case, &difference, &reference)?,
            unit: estimate(1) << exponent,
            squares_by_cell: (0..difference.ncols()).zip(case.grid.widths.iter().cycle()).map(square).collect(),
            misfit: self.theirs.misfit.clone(),
            allowance: Allowance::new(&own_errors, check.tolerance, self.rounding(check)).with_images(&case.problem)?,
        })
    }

    /// The round-off of the arithmetic that wrote the file, and of the digits that it was written with.
    fn rounding(&self, check: &Check) -> Float {
        solver_round_off(&self.file, &self.plan, check) + &self.theirs.noise
    }

    /// Whether the file is large, and double-double has every digit shown of any measure above its floor.
    fn suits_double_double(&self) -> bool {
        let (amplitude, case) = (&self.plan.scales.amplitude, &self.plan.case);
        let sizes = self.theirs.series.iter().flatten().map(Field::magnitude).chain([log_size(amplitude)]);
        let is_in_range = sizes.fold(f64::NEG_INFINITY, f64::max).abs() < DOUBLE_DOUBLE_EXPONENT;
        let round_off = double_double_round_off(amplitude, &case.largest_phase_step(), &case.duration(64));
        let has_the_digits = round_off * estimate(10).pow(self.plan.digits as u32 + 1)
            <= smallest_measure(&self.theirs.noise, amplitude);
        case.problem.equation.is_free() && case.grid.cells() >= MANY_CELLS && is_in_range && has_the_digits
    }

    fn measures_in<T: Real>(&self, whole: &Case, rings: &[WaveRing<T>], measures: &[Measure]) -> Taken {
        let errors = Errors { case: whole, rings, solution: &[self.theirs.modes()] };
        let take = |&measure: &Measure| {
            Ok(errors
                .size(Quantity::Error(measure))?
                .map(|value| Computed { value, sensitivity: Sensitivity::OtherSolver(measure) }))
        };
        measures.iter().map(take).collect()
    }

    /// That of a function on the whole mesh.
    fn root_mean_square(&self, function: &Modes<Complex<Scoped>>) -> Float {
        let widths = self.plan.case.grid.widths.iter().cycle();
        let squares = (0..function.ncols())
            .zip(widths)
            .map(|(j, width)| mean_square(series(function, j)) * Scoped::from_rational(width));
        squares.fold(Scoped::zero(), Scoped::add).over(function.ncols() as i64).sqrt().to_float()
    }
}

/// The plan for the reference. Against any integrator, that has no time error.
pub(super) fn plan_of(case: &Case, variant: Variant, digits: usize) -> Result<Plan> {
    let mut case = case.clone().with_variant(variant);
    if case.problem.integrator == Integrator::Any {
        case.problem.integrator = Integrator::Exact;
    }
    Ok(Plan::new(case, digits)?.with_steps_at_once())
}

/// A measure that the `noise` of a file could have made is at the floor.
pub(super) fn marked(case: &Case, noise: &Float, measure: Measure, value: Value) -> Value {
    let floor = Gains::of(case).in_the_mean(Quantity::Error(measure)) * noise * FLOOR_MARGIN;
    match value {
        Value::Confirmed(number) if *number.value() < floor => {
            Value::Floor(Number::exact(number.value().clone(), number.digits().min(3)))
        }
        other => other,
    }
}

/// What the arithmetic that wrote a file can have done to it.
pub(super) fn solver_round_off(file: &SolutionFile, plan: &Plan, check: &Check) -> Float {
    let precision =
        if check.precision == Precision::Auto && file.numbers.is_single { Precision::F32 } else { check.precision };
    round_off(
        epsilon(precision, file.numbers.values.digits),
        &plan.scales.stiffness,
        roundings_of_data(&plan.case),
        &plan.scales.amplitude,
    )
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

    fn job(text: &str, digits: usize) -> Job {
        let file = SolutionFile::read("", text.as_bytes()).unwrap();
        Job::new(file.clone(), UserSolution::new(&file).unwrap(), Variant::default(), digits).unwrap()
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
            std::sync::Arc::get_mut(&mut job.file.numbers).unwrap().is_single = is_single;
            job.theirs.noise = estimate(f64::EPSILON);
            job.rounding(&Check { precision, ..Check::default() }).to_f64() - f64::EPSILON
        };
        let found = [(true, Precision::Auto), (false, Precision::Auto), (true, Precision::F64)].map(epsilon);
        assert!(found[0] > 1e-7 && found[1] < 1e-15 && found[2] == found[1], "{found:?}");
    }

    #[test]
    fn a_cell_counts_in_the_distance_by_its_width() {
        let job = job("# waves: 0:1\n# mesh: pattern:1,3\ncell,mode,re,im\n0,0,7,0\n0,1,0,0\n1,0,1,0\n1,1,0,0\n", 3);
        assert_eq!(job.compare(&Check::default(), &[]).unwrap().distance.to_string(), "3.00e+00");
    }
}
