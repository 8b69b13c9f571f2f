//! One file in two dimensions against the exact semi-discrete solution. Both are held in double-double.

use std::collections::BTreeMap;

use super::Check;
use super::agreement::{Allowance, Measurement, OWN_ERRORS};
use super::job::{marked, plan_of, solver_round_off};
use super::split::{Split, rough_eigenbasis};
use super::user_solution::plane::UserPlane;
use crate::algebra::legendre::weight;
use crate::algebra::products::{Matrix, from_columns, tensor_product};
use crate::digits::plan::Plan;
use crate::digits::radius::Gains;
use crate::digits::value::Value;
use crate::error::Result;
use crate::evolve::Decomposition;
use crate::evolve::plane::{Part, PlaneSolution, on_pairs_of_rings, unit_functions};
use crate::measure::plane::PlaneErrors;
use crate::measure::{Measure, Quantity};
use crate::parallel;
use crate::read::solution::SolutionFile;
use crate::scalar::{DoubleDouble, Real, converted, estimate};
use crate::scheme::case::{Case, Variant};

/// The accuracies asked of the data, in bits, as far as its series goes.
const DATA_BITS: [u32; 3] = [56, 40, 24];

pub(super) struct PlaneJob {
    pub file: SolutionFile,
    pub theirs: UserPlane,
    pub plan: Plan,
}

/// The eigenvalues of S on one ring of one axis, and the map from coefficients to coordinates.
pub(super) struct RingModes {
    pub values: Vec<f64>,
    pub coordinates: Matrix<f64>,
}

impl RingModes {
    pub fn new(axis: &Case, class: u64) -> Result<Self> {
        let basis = rough_eigenbasis(axis, class)?;
        let (values, columns) =
            (basis.values(), unit_functions(axis).iter().map(|unit| basis.coordinates(unit)).collect::<Vec<_>>());
        Ok(Self { coordinates: from_columns(values.len(), &columns), values })
    }
}

/// A product of two modes is as stiff as the stiffer of them.
pub(super) fn stiffness(along_x: f64, along_y: f64) -> f64 {
    along_x.abs().max(along_y.abs())
}

impl PlaneJob {
    pub fn new(file: SolutionFile, theirs: UserPlane, variant: Variant, digits: usize) -> Result<Self> {
        Ok(Self { plan: plan_of(&theirs.case, variant, digits)?, file, theirs })
    }

    /// Compares the file with the reference, and takes these measures of both.
    pub fn compare(&self, check: &Check, measures: &[Measure]) -> Result<Measurement> {
        let (case, scales) = (&self.plan.case, &self.plan.scales);
        let data =
            DATA_BITS.iter().find_map(|&bits| case.plane_data(bits).ok()).map_or_else(|| case.plane_data(0), Ok)?;
        let radius =
            ((scales.amplitude.clone() * &scales.stiffness) >> (DoubleDouble::bits() - 8)) + &data.absolute_error;
        let theirs = || {
            let solution = PlaneSolution::with_function(case, &data.waves, &self.theirs.coefficients)?;
            let mut errors = PlaneErrors::new(&solution, DATA_BITS[0]);
            let value = |&measure: &Measure| {
                let radius = Gains::of(case).in_the_mean(Quantity::Error(measure)) * &radius;
                let value =
                    errors.size(measure)?.map_or(Value::Empty, |size| Value::within(size, radius, self.plan.digits));
                Ok(marked(case, &self.theirs.noise, measure, value))
            };
            measures.iter().map(value).collect::<Result<Vec<_>>>()
        };
        let reference = || {
            let solution =
                PlaneSolution::<DoubleDouble>::evolved(case, &data.waves, &self.plan.method, Decomposition::PLAIN)?;
            Ok(solution.on_cells(Part::Discrete, case.grid.cells(), |series| series))
        };
        let ours =
            || self.plan.sizes(&measures.iter().chain(&OWN_ERRORS).copied().map(Quantity::Error).collect::<Vec<_>>());
        let (theirs, (reference, ours)): (_, (Result<_>, _)) = parallel::both(
            || if measures.is_empty() { Ok(Vec::new()) } else { theirs() },
            || parallel::both(reference, ours),
        );
        let (reference, mut ours) = (reference?, ours?);
        let difference = &self.theirs.coefficients - &reference;
        let [difference, reference] =
            [difference, reference].map(|function| function.map(|c| converted::<_, f64>(&c, 0)));

        let squares_by_cell = squares_by_cell(case, &difference);
        let distance = estimate(squares_by_cell.iter().sum::<f64>()).sqrt();
        let rounding = solver_round_off(&self.file, &self.plan, check) + &self.theirs.noise;
        Ok(Measurement {
            allowance: Allowance::new(&ours.split_off(measures.len()), check.tolerance, rounding)
                .with_images(&case.problem)?,
            errors: [theirs?, ours],
            distance: Value::within(distance.clone(), radius + distance * 1e-14, self.plan.digits),
            split: split(case, &difference, &reference)?,
            unit: estimate(1),
            squares_by_cell,
            misfit: self.theirs.misfit.clone(),
        })
    }
}

/// For each mode of each of the first `cells` cells, the mean square of that basis function over those cells.
pub(super) fn masses(case: &Case, cells: usize) -> Vec<f64> {
    let (modes, widths) = (case.degree + 1, &case.grid.widths);
    let mass = |at: usize| widths[at / modes % widths.len()].to_f64() / (weight(at % modes) as usize * cells) as f64;
    (0..cells * modes).map(mass).collect()
}

/// Each cell's share of the mean square of a function, by the cell along x and then by that along y.
fn squares_by_cell(case: &Case, function: &Matrix<f64>) -> Vec<f64> {
    let (cells, modes) = (case.grid.cells() as usize, case.degree + 1);
    let masses = masses(case, cells);
    let mut squares = vec![0.0; cells * cells];
    for (at, c) in function.iter().enumerate() {
        let (i, j) = (at % function.nrows(), at / function.nrows());
        squares[i / modes * cells + j / modes] += c.norm_sqr() * masses[i] * masses[j];
    }
    squares
}

fn split(case: &Case, difference: &Matrix<f64>, reference: &Matrix<f64>) -> Result<Split> {
    // In units of its own h, S is the same along both axes.
    let axis = &case.axes()[0];
    let rings: BTreeMap<u64, RingModes> =
        (0..case.grid.repeats).map(|class| Ok((class, RingModes::new(axis, class)?))).collect::<Result<_>>()?;
    let ([differences, references], mut split) =
        ([difference, reference].map(|function| on_pairs_of_rings(function, &case.grid)), Split::default());
    for (([a, b], difference), reference) in differences.iter().zip(references.values()) {
        let (x, y) = (&rings[a], &rings[b]);
        let [difference, reference]: [Matrix<f64>; 2] =
            [difference, reference].map(|part| tensor_product(&x.coordinates, part, &y.coordinates));
        for (at, (&difference, &reference)) in difference.iter().zip(&reference).enumerate() {
            split.add(stiffness(x.values[at % x.values.len()], y.values[at / x.values.len()]), difference, reference);
        }
    }
    Ok(split)
}
