//! Every cut, step and arithmetic of one run. Nothing here decides a digit.

use rug::Integer;

use super::float_type::FloatType;
use super::true_solution::envelope::Envelope;
use super::true_solution::model::{Counts, Model};
use super::true_solution::series::SeriesSize;
use crate::algebra::fourier::quick_length;
use crate::algebra::legendre::{NodalPoints, weight};
use crate::error::{Result, bail};
use crate::evolve::margins::{BITS_OF_TWO_ORDERS, MARGIN_BITS};
use crate::evolve::{Schedule, unknowns};
use crate::limits;
use crate::problem::force::Force;
use crate::problem::{Initial, Mass};
use crate::scheme::case::Case;
use crate::scheme::correction;

/// The finer run has one more step for so many of the coarser's. With fewer, their errors would be too much alike. Empirical.
const STEPS_FOR_ONE_MORE: u64 = 3;

/// The bits of one word of MPFR.
const WORD: u32 = u64::BITS;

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
    /// The bits that the errors are to have.
    pub accuracy: u32,
    /// The terms of u's Legendre series on each cell.
    pub terms: usize,
    /// The evenly spaced times at which a result is wanted. The last is T, and each is a stop.
    pub frames: u64,
    /// The evenly spaced times at which two runs meet.
    pub stops: u64,
    /// Between two stops: the direct steps, or the parabolas through the residual.
    pub steps: u64,
    /// The steps of the defect within each parabola.
    pub substeps: u64,
    /// The bits of u(T) itself where it is needed.
    pub whole: Option<u32>,
    /// The further bits to which u is followed if its arithmetic holds them, and about the work of all.
    pub spare_bits_of_u: u32,
    pub work_of_u: f64,
    /// The arithmetic of the cells, and that of the eigenvalues.
    pub cell_type: FloatType,
    pub eigen_type: FloatType,
    /// The bits of all that is computed once and then rounded.
    pub bits: u32,
    /// Whether this is the finer of two runs. It has the finer data, and other rounding errors in its eigenvectors.
    pub is_finer: bool,
}

impl Resolution {
    /// So many steps on one wave: less than any run on this route can have. It serves to refuse hopeless work at once.
    pub fn least(route: Route, steps: u64, cell_type: FloatType) -> Self {
        Self {
            route,
            series: SeriesSize { counts: [1, 1], float_type: cell_type },
            accuracy: 0,
            terms: 0,
            frames: 1,
            stops: 1,
            steps,
            substeps: 1,
            whole: None,
            spare_bits_of_u: 0,
            work_of_u: 0.0,
            cell_type,
            eigen_type: cell_type,
            bits: 0,
            is_finer: false,
        }
    }

    /// The bits to which u itself is followed, where it is needed.
    pub fn accuracy_of_u(&self) -> Option<u32> {
        self.whole.map(|whole| (whole + self.spare_bits_of_u).min(self.series.float_type.useful_bits()).max(whole))
    }

    /// The direct steps or the parabolas from 0 to T.
    pub fn all_parabolas(&self) -> u64 {
        self.stops * self.steps
    }

    /// The same with a result at the end of each of so many equal parts of T.
    pub fn with_frames(self, frames: u64) -> Self {
        let stops = self.stops.next_multiple_of(frames);
        Self { frames, stops, steps: self.all_parabolas().div_ceil(stops), ..self }
    }

    /// The steps from 0 to T, with their substeps.
    pub fn all_steps(&self) -> u64 {
        self.all_parabolas() * self.substeps
    }

    /// The run to compare with. It shares no cut with this one, and between two stops their steps have no factor in common.
    pub fn finer(&self) -> Self {
        let coprime_from = |least: u64| {
            let is_coprime = |count: &u64| Integer::from(*count).gcd(&(self.steps.max(1) * self.substeps).into()) == 1;
            (least..).find(is_coprime).unwrap_or(least)
        };
        let counts = self.series.counts.map(|count| if count == 1 { 1 } else { quick_length(count + 1) });
        Self {
            series: SeriesSize { counts, ..self.series },
            terms: self.terms + self.terms_to_spare(),
            steps: coprime_from(self.steps + self.steps.div_ceil(STEPS_FOR_ONE_MORE)),
            substeps: coprime_from(self.substeps),
            bits: self.bits + WORD,
            is_finer: true,
            ..self.clone()
        }
    }

    /// The further terms of the finer run: one of each parity. In two dimensions the work grows like their cube.
    fn terms_to_spare(&self) -> usize {
        if self.series.counts[1] > 1 { 1 } else { 2 }
    }

    /// The points of the rules for a formula, beside those that a polynomial needs. They are a knob of the accuracy, and
    /// differ between the runs.
    fn points_to_spare(&self) -> usize {
        (self.accuracy / BITS_OF_TWO_ORDERS) as usize + usize::from(self.is_finer)
    }

    /// The points of an integral of f along a secant.
    pub(super) fn secant_points(&self) -> usize {
        1 + self.points_to_spare()
    }

    /// The points of a Gauss rule that stands for exact integrals, where a polynomial F needs so many.
    pub(super) fn exact_points(&self, case: &Case, force: &Force, of_polynomial: usize) -> Result<usize> {
        if !force.has_formula() {
            return Ok(of_polynomial);
        }
        let widest = case.grid.widest().to_f64() / case.grid.cells() as f64;
        let bits = self.whole.unwrap_or(0).max(2 * self.accuracy);
        let modes = force.modes_that_matter(0, widest, bits)?.max(force.modes_that_matter(1, widest, bits)?);
        Ok(of_polynomial.max(case.degree + modes.div_ceil(2)) + self.points_to_spare())
    }

    /// The rule of the scheme.
    pub(super) fn rule(&self, case: &Case, force: &Force) -> Result<(NodalPoints, usize)> {
        let (points, count) = case.rule();
        let is_stated = case.problem.quadrature.at_degree(case.degree).is_some();
        Ok((points, if is_stated { count } else { self.exact_points(case, force, count)? }))
    }

    /// The same with the waves that u has turned out to need.
    pub(super) fn fitted(&self, case: &Case, model: &Model, envelope: &Envelope) -> Self {
        let terms =
            legendre_terms(case, model, envelope, self.accuracy) + usize::from(self.is_finer) * self.terms_to_spare();
        let series = SeriesSize { counts: envelope.counts, ..self.series };
        Self { series, terms: terms.max(self.terms), work_of_u: 0.0, ..self.clone() }
    }

    /// The same in the next wider arithmetic.
    pub fn widened(&self) -> Self {
        let cell_type = self.cell_type.wider();
        let bits = self.bits + if self.cell_type == FloatType::Mpfr { 2 * WORD } else { 0 };
        let series = SeriesSize { float_type: self.series.float_type.max(cell_type), ..self.series };
        let work_of_u = self.work_of_u * series.float_type.cost() / self.series.float_type.cost();
        Self { series, cell_type, eigen_type: self.eigen_type.max(cell_type), bits, work_of_u, ..self.clone() }
    }

    /// The rings of u_h along each axis.
    pub(super) fn rings(&self, case: &Case, model: &Model) -> Counts {
        let most = |axis: usize| {
            if let Route::Direct { .. } = self.route { u64::MAX } else { self.series.counts[axis] as u64 }
        };
        [0, 1].map(|axis| model.lattices[axis].distinct_classes(case.grid.repeats).min(most(axis)) as usize)
    }
}

/// The discrete function that u_h is compared with: u_I, adapted if u_h starts so; or P⁰u where P* does not exist.
pub(crate) fn reference_kind(case: &Case) -> Initial {
    match case.assumption() {
        Err(_) => Initial::L2,
        Ok(_) if case.problem.initial == Initial::Adapted && !case.problem.has_exact_integrals() => Initial::Adapted,
        Ok(_) => Initial::Corrected,
    }
}

/// How many corrections a function of this kind has, where P* exists.
pub(super) fn corrections_of(case: &Case, kind: Initial) -> usize {
    let is_lumped = kind == Initial::Adapted && case.problem.mass != Mass::Exact;
    if case.assumption().is_ok() { correction::adapted_count(case.degree, is_lumped) } else { 0 }
}

/// How many the function has that u_h is compared with.
pub(super) fn correction_count(case: &Case) -> usize {
    corrections_of(case, reference_kind(case))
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
/// of two, and so need half the bits. A rule sees each, beside an error of the order 2k.
pub(crate) fn legendre_terms(case: &Case, model: &Model, envelope: &Envelope, accuracy: u32) -> usize {
    let sizes = &envelope.sizes;
    let half_step = (case.phase_step(1, 64) * case.grid.widest()).to_f64() / 2.0;
    let arguments: Vec<f64> =
        model.numbers(envelope.counts).map(|[n, m]| n.abs().max(m.abs()) as f64 * half_step).collect();
    // Mode m of a wave is at most zᵐ/(2m − 1)!!, and at most 2m + 1. Each is kept as its logarithm.
    let mut bounds = vec![0.0; sizes.len()];
    let mut size_of_mode = |m: usize| {
        bounds.iter_mut().zip(&arguments).for_each(|(bound, z)| *bound += (z / weight(m - 1) as f64).log2());
        let terms = bounds.iter().zip(sizes).map(|(bound, size)| bound.min((weight(m) as f64).log2()) + size.log2());
        terms.fold(f64::NEG_INFINITY, f64::max)
    };
    let has_rule = case.problem.quadrature.at_degree(case.degree).is_some();
    let order = if has_rule { 2 * case.degree + 1 } else { case.degree + 1 };
    let bits = if has_rule { f64::from(accuracy) } else { f64::from(accuracy + MARGIN_BITS) / 2.0 };
    let leading = (1..=order).map(&mut size_of_mode).fold(0.0, |_, last| last);
    (order + 1..).find(|&m| size_of_mode(m) <= leading - bits).unwrap_or(0).max(order + 2)
}
