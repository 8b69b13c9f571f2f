//! Every cut, step and arithmetic of one run; the first guess at them; and what they cost. Nothing here decides a digit.

use rug::Integer;

use super::extrapolation::evaluations;
use super::float_type::FloatType;
use super::true_solution::model::{Counts, Model};
use super::true_solution::series::SeriesSize;
use super::true_solution::survey::Survey;

use crate::algebra::fourier::{products_per_number, quick_length};
use crate::algebra::legendre::weight;
use crate::error::{Result, bail};
use crate::evolve::{Schedule, unknowns};
use crate::limits;
use crate::problem::Initial;
use crate::scalar::{estimate, readable};
use crate::scheme::case::Case;
use crate::scheme::correction;

/// The rough steps of a survey give about this many bits. Empirical.
const BITS_OF_A_SURVEY: f64 = 12.0;

const FEWEST_STEPS: f64 = 12.0;

/// Bits that are lost to sums and to the constants that the estimates leave out. Empirical.
const LOST_BITS: f64 = 8.0;

/// Values below 2 to minus this power leave the range of `f64` when they are squared.
const RANGE_OF_F64: f64 = 480.0;

/// A direct step may turn the stiffest mode by this angle. At 2π the midpoint rule would resonate with it.
const ANGLE_OF_STIFF_MODES: f64 = 5.5;

/// The work of a call, beside that of its loops.
const OVERHEAD: f64 = 300.0;

/// How u_h gets to T.
#[derive(Clone, Debug)]
pub(crate) enum Route {
    /// T is 0.
    Still,
    /// Its defect against u_I is stepped.
    Defect,
    /// It is stepped itself, on all its rings, by extrapolation with so many levels. `stiffness` is T times the largest |λ|.
    Direct { levels: usize, stiffness: f64 },
    /// It is stepped by the user's method.
    Stated(Schedule),
}

#[derive(Clone, Debug)]
pub(crate) struct Resolution {
    pub route: Route,
    /// The Fourier series of u.
    pub series: SeriesSize,
    /// The terms of its Legendre series on each cell.
    pub terms: usize,
    /// The direct steps; or those on which the residual is sampled, with two of u for each.
    pub steps: u64,
    /// The steps of the defect within each of those.
    pub substeps: u64,
    /// Where u(T) is needed to all digits, it takes so many steps of the order 2·`levels`. Otherwise none.
    pub accurate_steps: u64,
    pub levels: usize,
    /// The arithmetic of the cells, and that of the eigenvalues.
    pub cell_type: FloatType,
    pub eigen_type: FloatType,
    /// The bits of all that is computed once and then rounded.
    pub bits: u32,
    /// Whether this is the finer of two runs. It has the finer data, and other rounding errors in its eigenvectors.
    pub is_finer: bool,
}

/// The accuracy that a run aims at, in bits.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// That of the errors, and how far the smallest lies below u.
    pub accuracy: u32,
    pub cancelled: u32,
    /// That of u(T) itself, where it is needed.
    pub whole: Option<u32>,
}

impl Route {
    /// The direct route for errors of so many bits.
    pub fn direct(stiffness: f64, accuracy: u32, whole: u32) -> Self {
        Self::Direct { levels: (2 + accuracy as usize / 8).max(whole as usize / 11 + 1), stiffness }
    }
}

impl SeriesSize {
    /// The series to compare with.
    pub fn finer(&self) -> Self {
        Self { counts: self.counts.map(|count| if count == 1 { 1 } else { quick_length(count + 1) }), ..*self }
    }

    /// The work of so many values of F.
    pub fn work(&self, forces: f64) -> f64 {
        let per_wave = self.counts.map(products_per_number).iter().sum::<usize>() + 14;
        forces * ((self.counts[0] * self.counts[1] * per_wave) as f64 + OVERHEAD) * self.float_type.cost()
    }

    /// That of so many steps with so many levels.
    pub fn work_of_steps(&self, steps: u64, levels: usize) -> f64 {
        self.work(steps as f64 * evaluations(levels))
    }
}

impl Resolution {
    pub fn first(case: &Case, model: &Model, survey: &Survey, mut route: Route, aim: Aim) -> Self {
        let (accuracy, whole) = (f64::from(aim.accuracy), aim.whole.map_or(0.0, f64::from));
        let bits_per_order = -case.phase_step(1, 64).min(&estimate(1)).log2().to_f64();
        let cancelled = f64::from(aim.cancelled) + bits_per_order;
        // With inexact integrals, parts of the residual that are k orders larger than it cancel.
        let orders = if case.problem.has_exact_integrals() { 1.0 } else { case.degree as f64 + 1.0 };
        let (cell_bits, phase_bits) = match route {
            Route::Still => (f64::INFINITY, 0.0),
            _ if cancelled - survey.envelope.total().log2() >= RANGE_OF_F64 => (f64::INFINITY, 0.0),
            Route::Defect => (accuracy + orders * bits_per_order + LOST_BITS, accuracy),
            Route::Direct { .. } => (whole + LOST_BITS, whole),
            Route::Stated(_) => (
                accuracy + f64::from(aim.cancelled).max(bits_per_order + LOST_BITS),
                accuracy + f64::from(aim.cancelled),
            ),
        };
        let (rough, more) = (survey.steps(model).max(FEWEST_STEPS), (accuracy - BITS_OF_A_SURVEY).max(0.0));
        let levels = (whole as usize / 10 + 1).max(2);
        // Where u has waves that the mesh misses, the stiff modes hold much of u_h, and need a higher order.
        if let Route::Direct { levels, stiffness } = &mut route {
            *levels += usize::from(*stiffness > 0.0 && survey.steps(model) > *stiffness / ANGLE_OF_STIFF_MODES);
        }
        let (steps, accurate_steps) = match route {
            Route::Still => (0.0, 0.0),
            Route::Direct { stiffness, .. } => {
                let least = (stiffness / ANGLE_OF_STIFF_MODES).max(survey.steps_for_force(model)).max(FEWEST_STEPS);
                (
                    least * (1.0 + (more - 2.0).max(0.0) / 16.0),
                    survey.steps_with(model, levels).max(FEWEST_STEPS) * (1.0 + more / 16.0),
                )
            }
            _ => ((rough * (more / 4.0).exp2() / 2.0).max(FEWEST_STEPS), aim.whole.map_or(0.0, |_| 2.0 * rough)),
        };
        let (cell_type, turns) =
            (FloatType::with_bits(cell_bits), (case.operator_size() * case.duration(64) + 1u32).log2().to_f64());
        // The bits of a direct route hold those that cancel already.
        let needed = if let Route::Direct { .. } = route { whole } else { accuracy.max(whole) + cancelled };
        Self {
            series: SeriesSize {
                float_type: survey.float_type.max(FloatType::with_bits(whole + LOST_BITS)),
                ..survey.size()
            },
            terms: legendre_terms(case, model, survey, accuracy),
            steps: steps as u64,
            substeps: 1,
            accurate_steps: accurate_steps as u64,
            levels,
            cell_type,
            eigen_type: FloatType::with_bits(turns + phase_bits).max(cell_type),
            bits: (needed as u32 + 72).next_multiple_of(64) - 1,
            is_finer: false,
            route,
        }
    }

    /// The work that the stiff modes alone force on a direct route, for u_h to so many bits. It needs no survey.
    pub fn least_direct_work(case: &Case, model: &Model, route: Route, whole: u32) -> f64 {
        let cell_type = FloatType::with_bits(f64::from(whole) + LOST_BITS);
        let steps = if let Route::Direct { stiffness, .. } = route {
            (stiffness / ANGLE_OF_STIFF_MODES).max(FEWEST_STEPS) as u64
        } else {
            0
        };
        let series = SeriesSize { counts: [1, 1], float_type: cell_type };
        let least = Self {
            route,
            series,
            terms: 0,
            steps,
            substeps: 1,
            accurate_steps: 0,
            levels: 0,
            cell_type,
            eigen_type: cell_type,
            bits: 0,
            is_finer: false,
        };
        // Setting up a ring costs about as much as a thousand values of F.
        least.work(case, model) + 1000.0 * least.work_of_force(case, model)
    }

    /// The steps from 0 to T, with their substeps.
    pub fn all_steps(&self) -> u64 {
        self.steps * self.substeps
    }

    /// The run to compare with. It shares no cut with this one, and its number of steps has no factor in common.
    pub fn finer(&self) -> Self {
        let coprime_from = |least: u64| {
            let is_coprime = |count: &u64| Integer::from(*count).gcd(&(self.steps.max(1) * self.substeps).into()) == 1;
            (least..).find(is_coprime).unwrap_or(least)
        };
        let more = |steps: u64| steps + steps.div_ceil(if matches!(self.route, Route::Direct { .. }) { 4 } else { 3 });
        Self {
            series: self.series.finer(),
            // In two dimensions the work grows like the cube of the terms.
            terms: self.terms + if self.series.counts[1] > 1 { 1 } else { 2 },
            steps: coprime_from(more(self.steps)),
            substeps: coprime_from(self.substeps),
            accurate_steps: more(self.accurate_steps),
            bits: self.bits + 64,
            is_finer: true,
            ..self.clone()
        }
    }

    /// The same in the next wider arithmetic.
    pub fn widened(&self) -> Self {
        let cell_type = self.cell_type.wider();
        let bits = self.bits + if self.cell_type == FloatType::Mpfr { 128 } else { 0 };
        let series = SeriesSize { float_type: self.series.float_type.max(cell_type), ..self.series };
        Self { series, cell_type, eigen_type: self.eigen_type.max(cell_type), bits, ..self.clone() }
    }

    /// The rings of u_h along each axis.
    pub(super) fn rings(&self, case: &Case, model: &Model) -> Counts {
        let most = |axis: usize| {
            if let Route::Direct { .. } = self.route { u64::MAX } else { self.series.counts[axis] as u64 }
        };
        [0, 1].map(|axis| model.lattices[axis].distinct_classes(case.grid.repeats).min(most(axis)) as usize)
    }

    /// The sample cells, and the products for each of their numbers that a change from rings to cells takes.
    fn sample_cells(&self, case: &Case, model: &Model) -> (f64, f64) {
        let rings = &self.rings(case, model)[..case.dimension()];
        let cells = rings.iter().map(|&rings| (rings * case.grid.widths.len()) as f64).product();
        (cells, rings.iter().map(|&rings| products_per_number(rings) as f64 / 2.0).sum())
    }

    /// The work of one value of the scheme's nonlinear term, with its share of a step.
    pub fn work_of_force(&self, case: &Case, model: &Model) -> f64 {
        let ((cells, of_transform), dimension) = (self.sample_cells(case, model), case.dimension() as i32);
        let (modes, points) = ((case.degree + 1) as f64, case.rule().1 as f64);
        let of_eigenvectors = f64::from(dimension) * modes * case.grid.widths.len() as f64;
        let per_cell = modes.powi(dimension) * (2.0 * (of_eigenvectors + of_transform) + 10.0)
            + points.powi(dimension) * (2.0 * modes + 6.0);
        (cells * per_cell + 4.0 * OVERHEAD) * self.cell_type.cost()
    }

    /// The work of one residual.
    fn work_of_residual(&self, case: &Case, model: &Model) -> f64 {
        let ((cells, of_transform), dimension) = (self.sample_cells(case, model), case.dimension() as i32);
        let (orders, terms, counts) =
            ((correction_count(case) + 1) as f64, self.terms as f64, self.series.counts.map(|count| count as f64));
        let along_axis = |axis: usize| {
            let rings = self.rings(case, model)[axis] as f64;
            let of_products = orders * (orders + 1.0) * (case.degree + 2) as f64 * 2.0;
            let per_term = (3.0 * orders + 2.0) * (counts[axis] + rings * (of_transform + 8.0)) + rings * of_products;
            counts[1 - axis] * case.grid.widths.len() as f64 * terms * per_term
        };
        let pointwise =
            cells * (terms + 2.0).powi(dimension) * f64::from(dimension) * (2.0 * terms + 3.0 * of_transform + 20.0);
        ((0..case.dimension()).map(along_axis).sum::<f64>() + pointwise + 40.0 * OVERHEAD * orders)
            * self.cell_type.cost()
            + self.series.work(5.0 + 6.0 * orders)
    }

    /// The work of a run, in about nanoseconds.
    pub fn work(&self, case: &Case, model: &Model) -> f64 {
        let (steps, force) = (self.steps as f64, self.work_of_force(case, model));
        self.series.work_of_steps(self.accurate_steps, self.levels)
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
        let excess = [
            ("memory", values * f64::from(self.cell_type.bits(4 * self.bits) / 52) / limits::STEPPED_VALUES as f64),
            ("work", self.work(case, model) / limits::STEPPED_WORK),
        ];
        if let Some((what, times)) = excess.into_iter().find(|(_, times)| *times > 1.0) {
            bail!(
                Limit,
                "at k = {}, N = {} the time steps would take {} times the limit on {what}; take an earlier --time, fewer digits \
                 or cells, or with a stated step --integrator exact",
                case.degree,
                case.grid.cells(),
                readable(&estimate(times), 2)
            );
        }
        Ok(())
    }
}

/// The discrete function that u_h is compared with: u_I, or P⁰u where P* does not exist.
pub(super) fn reference_kind(case: &Case) -> Initial {
    if case.assumption().is_ok() { Initial::Corrected } else { Initial::L2 }
}

/// How many corrections it has.
pub(super) fn correction_count(case: &Case) -> usize {
    if reference_kind(case) == Initial::Corrected { correction::count(case.degree) } else { 0 }
}

/// Refuses a mesh whose period is too long to be stepped.
pub(crate) fn check_unknowns(case: &Case) -> Result<()> {
    if unknowns(case) > limits::STEPPED_UNKNOWNS {
        bail!(
            Limit,
            "at k = {}, N = {} one period of the mesh has {} unknowns, past the limit of {} with a potential or a nonlinear \
             term; take a periodic, patterned mesh, such as pattern:9,10,12, which costs the same for any N",
            case.degree,
            case.grid.cells(),
            unknowns(case),
            limits::STEPPED_UNKNOWNS
        );
    }
    Ok(())
}

/// The Legendre terms of u that matter on the widest cell. With exact integrals the rest enter the residual only in products
/// of two. A rule sees each, beside an error of the order 2k.
fn legendre_terms(case: &Case, model: &Model, survey: &Survey, accuracy: f64) -> usize {
    let (sizes, half_step) = (&survey.envelope.sizes, (case.phase_step(1, 64) * case.grid.widest()).to_f64() / 2.0);
    let arguments: Vec<f64> =
        model.numbers(survey.envelope.counts).map(|[n, m]| n.abs().max(m.abs()) as f64 * half_step).collect();
    // Mode m of a wave is at most zᵐ/(2m − 1)!!, and at most 2m + 1. Each is kept as its logarithm.
    let mut bounds = vec![0.0; sizes.len()];
    let mut size_of_mode = |m: usize| {
        bounds.iter_mut().zip(&arguments).for_each(|(bound, z)| *bound += (z / weight(m - 1) as f64).log2());
        let terms = bounds.iter().zip(sizes).map(|(bound, size)| bound.min((weight(m) as f64).log2()) + size.log2());
        terms.fold(f64::NEG_INFINITY, f64::max)
    };
    let has_rule = case.problem.quadrature.at_degree(case.degree).is_some();
    let (order, share) = if has_rule { (2 * case.degree + 1, 1.0) } else { (case.degree + 1, 0.6) };
    let leading = (1..=order).map(&mut size_of_mode).fold(0.0, |_, last| last);
    (order + 1..).find(|&m| size_of_mode(m) <= leading - share * accuracy).unwrap_or(0).max(order + 2)
}
