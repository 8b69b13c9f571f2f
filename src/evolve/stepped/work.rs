//! The one estimate of cost. It chooses the route, refuses hopeless work, and is what `--budget` counts.
//!
//! Its formulas count the complex products of the loops that they stand for. Its prices were timed on the machine of
//! `docs/performance.md`, and are no settings to tune. Nothing here decides a digit.

use super::extrapolation::evaluations;
use super::float_type::FloatType;
use super::resolution::{Resolution, Route, correction_count};
use super::true_solution::model::Model;
use super::true_solution::series::SeriesSize;
use crate::algebra::fourier::products_per_number;
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::budget::past_the_budget;
use crate::problem::force::Force;
use crate::scalar::{estimate, readable};
use crate::scheme::case::Case;

/// The work of a call beside that of its loops, in complex products.
const WORK_OF_A_CALL: f64 = 300.0;

/// The products for each wave in one value of F and its share of a step, beside those of the transforms.
const PRODUCTS_BESIDE_TRANSFORMS: usize = 14;

/// The nanoseconds that it takes to choose a step of u and to judge it, beside its loops.
const WORK_OF_JUDGING: f64 = 4000.0;

/// Setting up a ring costs about as much as so many values of F.
const FORCES_OF_THE_SET_UP: f64 = 1000.0;

impl FloatType {
    /// About the complex products that the formulas of a force take at one point. Past `f64`, each function is MPFR's.
    pub fn products_of(self, force: &Force) -> f64 {
        const NANOSECONDS_OF_A_CALL: [f64; 2] = [10.0, 2000.0];
        let [operations, calls] = force.cost().map(|count| count as f64);
        operations + calls * NANOSECONDS_OF_A_CALL[usize::from(self != Self::F64)] / self.cost()
    }

    /// About the nanoseconds of one complex product and sum in a long loop. Work is counted in these.
    pub fn cost(self) -> f64 {
        match self {
            Self::F64 => 0.6,
            Self::DoubleDouble => 6.0,
            Self::Mpfr => 300.0,
        }
    }
}

impl SeriesSize {
    /// The work of so many values of F.
    fn work(&self, force: &Force, forces: f64) -> f64 {
        let per_wave = self.counts.map(products_per_number).iter().sum::<usize>() + PRODUCTS_BESIDE_TRANSFORMS;
        let per_wave = per_wave as f64 + self.float_type.products_of(force);
        forces * ((self.counts[0] * self.counts[1]) as f64 * per_wave + WORK_OF_A_CALL) * self.float_type.cost()
    }

    /// That of one step of u with so many levels.
    pub(super) fn work_of_a_step(&self, force: &Force, levels: usize) -> f64 {
        WORK_OF_JUDGING + self.work(force, evaluations(levels))
    }
}

impl Resolution {
    /// The sample cells, and the products for each of their numbers that a change from rings to cells takes.
    fn sample_cells(&self, case: &Case, model: &Model) -> (f64, f64) {
        let rings = &self.rings(case, model)[..case.dimension()];
        let cells = rings.iter().map(|&rings| (rings * case.grid.widths.len()) as f64).product();
        (cells, rings.iter().map(|&rings| products_per_number(rings) as f64 / 2.0).sum())
    }

    /// The work of one value of the scheme's nonlinear term, with its share of a step.
    pub fn work_of_force(&self, case: &Case, model: &Model) -> f64 {
        let (cells, of_transform) = self.sample_cells(case, model);
        let dimension = case.dimension() as i32;
        let modes = (case.degree + 1) as f64;
        let points = self.rule(case, &model.force).unwrap_or(case.rule()).1 as f64;
        let of_eigenvectors = f64::from(dimension) * modes * case.grid.widths.len() as f64;
        let per_cell = modes.powi(dimension) * (2.0 * (of_eigenvectors + of_transform) + 10.0)
            + points.powi(dimension) * (2.0 * modes + 6.0 + self.cell_type.products_of(&model.force));
        (cells * per_cell + 4.0 * WORK_OF_A_CALL) * self.cell_type.cost()
    }

    /// That of the eigenvectors of all rings.
    pub fn work_of_setting_up(&self, case: &Case, model: &Model) -> f64 {
        FORCES_OF_THE_SET_UP * self.work_of_force(case, model)
    }

    /// The work of one residual.
    fn work_of_residual(&self, case: &Case, model: &Model) -> f64 {
        let (cells, of_transform) = self.sample_cells(case, model);
        let dimension = case.dimension() as i32;
        let orders = (correction_count(case) + 1) as f64;
        let terms = self.terms as f64;
        let counts = self.series.counts.map(|count| count as f64);
        let along_axis = |axis: usize| {
            let rings = self.rings(case, model)[axis] as f64;
            let of_products = orders * (orders + 1.0) * (case.degree + 2) as f64 * 2.0;
            let per_term = (3.0 * orders + 2.0) * (counts[axis] + rings * (of_transform + 8.0)) + rings * of_products;
            counts[1 - axis] * case.grid.widths.len() as f64 * terms * per_term
        };
        let pointwise =
            cells * (terms + 2.0).powi(dimension) * f64::from(dimension) * (2.0 * terms + 3.0 * of_transform + 20.0);
        ((0..case.dimension()).map(along_axis).sum::<f64>() + pointwise + 40.0 * WORK_OF_A_CALL * orders)
            * self.cell_type.cost()
            + self.series.work(&model.force, evaluations(4) + 6.0 * orders)
    }

    /// The work of a run, in about nanoseconds.
    pub fn work(&self, case: &Case, model: &Model) -> f64 {
        let steps = self.all_parabolas() as f64;
        let force = self.work_of_force(case, model);
        self.work_of_u
            + match &self.route {
                Route::Still => 0.0,
                Route::Defect => {
                    steps * (2.0 * self.work_of_residual(case, model) + 5.0 * self.substeps as f64 * force)
                }
                Route::Direct { levels, .. } => steps * evaluations(*levels) * force,
                Route::Stated(schedule) => 4.0 * schedule.full_steps as f64 * force,
            }
    }

    /// Refuses a run that is past the limit on memory, or on work.
    pub fn check(&self, case: &Case, model: &Model) -> Result<()> {
        let per_cell = if let Route::Defect = self.route { self.terms + case.degree / 2 + 1 } else { case.rule().1 };
        let values = self.sample_cells(case, model).0 * (per_cell as f64).powi(case.dimension() as i32);
        // What is kept of two frames takes about as much memory as a run.
        let values = values * self.frames.div_ceil(2) as f64;
        let memory = values * f64::from(self.cell_type.bits(4 * self.bits) / 52) / limits::STEPPED_VALUES as f64;
        let work = self.work(case, model);
        let cause = match () {
            () if memory > 1.0 => format!("would take {} times the limit on memory", readable(&estimate(memory), 2)),
            () if work > model.problem.most_work() => past_the_budget(work),
            () => return Ok(()),
        };
        bail!(
            Limit,
            "at k = {}, N = {} the time steps {cause}; or take an earlier --time, fewer digits, cells or frames, or with a stated \
             step --integrator exact",
            case.degree,
            case.grid.cells()
        )
    }
}
