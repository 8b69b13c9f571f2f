//! One file against the exact semi-discrete solution on its mesh.

use std::ops::Add;
use std::sync::OnceLock;

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;
use rug::ops::Pow;

use super::Check;
use super::agreement::{Allowance, YARDSTICKS, epsilon};
use super::foreign::Foreign;
use crate::algebra::legendre::mean_square;
use crate::digits::plan::{Plan, Run, Taken};
use crate::digits::precision::Precision;
use crate::digits::radius::{Computed, Gains, Sensitivity};
use crate::digits::value::Value;
use crate::error::Result;
use crate::measure::{Errors, Measure, Quantity};
use crate::problem::Waves;
use crate::read::solution::SolutionFile;
use crate::scalar::{DoubleDouble, Field, Number, Real, Scoped, estimate, log_size};
use crate::scheme::case::{Case, Variant};
use crate::scheme::wave_ring::WaveRing;

/// From this many cells, double-double measures the file if it has the digits for that.
const MANY_CELLS: u64 = 500;
/// A measure must be this many times what rounding can make, or it is at the floor.
const FLOOR_MARGIN: u32 = 2;

pub(super) struct Job {
    pub file: SolutionFile,
    pub foreign: Foreign,
    pub plan: Plan,
}

/// What is found of one file.
pub(super) struct Found {
    /// The file's errors, and the reference's.
    pub errors: [Vec<Value>; 2],
    pub distance: Value,
    pub allowance: Allowance,
}

impl Job {
    pub fn new(file: SolutionFile, foreign: Foreign, variant: Variant, digits: usize) -> Result<Self> {
        let plan =
            Plan::new(foreign.case.clone().with_variant(variant), digits)?.with_steps_at_once().with_whole_data();
        Ok(Self { file, foreign, plan })
    }

    pub fn mesh(&self) -> (usize, u64) {
        (self.plan.case.degree, self.plan.case.grid.cells())
    }

    /// Compares the file with the reference, and takes these measures of both.
    pub fn compare(&self, check: &Check, measures: &[Measure]) -> Result<Found> {
        // A wrong solution has no symmetry, so the file is measured with the whole mesh as one period.
        let case = &self.plan.case;
        let unrolled = || Case::on_grid(&case.problem, case.degree, case.grid.unrolled());
        let whole = (!measures.is_empty()).then(unrolled).transpose()?;
        let in_double_double = (whole.is_some() && self.suits_double_double()).then(OnceLock::new);
        let mut values = self.plan.confirm(|run: &Run| {
            let theirs = match (&whole, &in_double_double) {
                (None, _) => Vec::new(),
                (Some(whole), None) => self.measures_in::<Scoped>(whole, &run.waves, measures)?,
                (Some(whole), Some(once)) => {
                    let measure =
                        || self.measures_in::<DoubleDouble>(whole, &case.data(DoubleDouble::bits())?.waves, measures);
                    once.get_or_init(measure).clone()?
                }
            };
            let distance = Computed { value: self.distance(run), sensitivity: Sensitivity::Solution(Measure::L2) };
            let ours = run.sizes(measures.iter().chain(&YARDSTICKS).copied().map(Quantity::Error))?;
            Ok(std::iter::once(Some(distance)).chain(theirs).chain(ours).collect())
        })?;
        let yardsticks = values.split_off(1 + 2 * measures.len());
        let ours = values.split_off(1 + measures.len());
        let theirs =
            measures.iter().zip(values.split_off(1)).map(|(&measure, value)| self.marked(measure, value)).collect();
        Ok(Found {
            errors: [theirs, ours],
            distance: values.remove(0),
            allowance: Allowance::new(&yardsticks, check.tolerance, self.rounding(check)),
        })
    }

    /// ε‖S‖T for the arithmetic that wrote the file, and the digits that it was written with.
    fn rounding(&self, check: &Check) -> Float {
        let (numbers, scales) = (&self.file.numbers, &self.plan.scales);
        let precision =
            if check.precision == Precision::Auto && numbers.is_single { Precision::F32 } else { check.precision };
        epsilon(precision, numbers.values.digits) * &scales.stiffness * &scales.amplitude + &self.foreign.noise
    }

    /// Whether the file is large, and double-double has every digit shown of any measure above its floor.
    fn suits_double_double(&self) -> bool {
        let (amplitude, case) = (&self.plan.scales.amplitude, &self.plan.case);
        let sizes = self.foreign.series.iter().flatten().map(Field::magnitude).chain([log_size(amplitude)]);
        let is_in_range = sizes.fold(f64::NEG_INFINITY, f64::max).abs() < 100.0;
        let round_off = (amplitude.clone() * (case.largest_phase_step().square() * case.duration(64) + 1u32))
            >> DoubleDouble::bits();
        let noise = self
            .foreign
            .noise
            .clone()
            .max(&(amplitude.clone() * f64::EPSILON / 4u32).min(&(self.foreign.noise.clone() * 100u32)));
        case.grid.cells() >= MANY_CELLS
            && is_in_range
            && round_off * estimate(10).pow(self.plan.digits as u32 + 1) <= noise
    }

    fn measures_in<T: Real>(&self, whole: &Case, waves: &Waves, measures: &[Measure]) -> Taken {
        let (rings, solution) = (WaveRing::<T>::all(whole, waves, &estimate(f64::INFINITY)), [self.foreign.modes()]);
        let errors = Errors { case: whole, rings: &rings, solution: &solution };
        let take = |&measure: &Measure| {
            Ok(errors
                .size(Quantity::Error(measure))?
                .map(|value| Computed { value, sensitivity: Sensitivity::Solution(measure) }))
        };
        measures.iter().map(take).collect()
    }

    /// The file less the reference, cell by cell.
    pub fn differences<'a>(&'a self, run: &'a Run) -> impl Iterator<Item = Vec<Complex<Scoped>>> {
        let of_cell = |(theirs, cell): (&Vec<Complex<Scoped>>, u64)| {
            run.series(cell).into_iter().zip(theirs).map(|(ours, theirs)| -ours + theirs).collect()
        };
        self.foreign.series.iter().zip(0..).map(of_cell)
    }

    /// Their root mean square.
    fn distance(&self, run: &Run) -> Float {
        let grid = &self.plan.case.grid;
        let squares = self
            .differences(run)
            .zip(grid.widths.iter().cycle())
            .map(|(series, width)| mean_square(&series) * Scoped::from_rational(width));
        squares.fold(Scoped::zero(), Scoped::add).over(grid.cells() as i64).sqrt().to_float()
    }

    /// A measure that the rounding of the file could have made is at the floor.
    fn marked(&self, measure: Measure, value: Value) -> Value {
        let floor =
            Gains::of(&self.plan.case).in_the_mean(Quantity::Error(measure)) * &self.foreign.noise * FLOOR_MARGIN;
        match value {
            Value::Confirmed(number) if *number.value() < floor => {
                Value::Floor(Number::exact(number.value().clone(), number.digits().min(3)))
            }
            other => other,
        }
    }
}
