//! The first guess at a resolution, and what a resolution costs. Nothing here decides a digit.

use rug::Integer;

use super::extrapolation::evaluations;
use super::force::{eigen_width, gauss_points};
use super::lattice::indices;
use super::model::{Model, Resolution, Width};
use super::survey::Survey;
use super::tables::correction_count;
use crate::algebra::fourier::{products_per_number, quick_length};
use crate::algebra::legendre::weight;
use crate::error::{Result, bail};
use crate::limits;
use crate::scalar::{estimate, readable};

/// The rough steps of a survey give about this many bits. Empirical.
const BITS_OF_A_SURVEY: f64 = 12.0;
const FEWEST_STEPS: f64 = 12.0;
/// Bits that are lost to sums and to the constants that the estimates leave out. Empirical.
const LOST_BITS: f64 = 8.0;
/// Values below 2 to minus this power leave the range of `f64` when they are squared.
const RANGE_OF_F64: f64 = 480.0;

impl Resolution {
    /// For errors of about `accuracy` bits, which lie `cancelled` bits below u. With `whole_bits`, u(T) itself gets that many.
    pub fn first(model: &Model, survey: &Survey, accuracy: u32, cancelled: u32, whole_bits: Option<u32>) -> Self {
        let (case, is_still) = (&model.case, model.case.problem.time.is_zero());
        let bits_per_order = -case.phase_step(1, 64).min(&estimate(1)).log2().to_f64();
        let cancelled = f64::from(cancelled) + bits_per_order;
        let is_in_range = cancelled - survey.envelope.total().log2() < RANGE_OF_F64;
        let cell_width = match is_in_range && !is_still {
            true => Width::with_bits(f64::from(accuracy) + bits_per_order + LOST_BITS),
            false => Width::Mpfr,
        };
        let steps = survey.steps.max(FEWEST_STEPS) * ((f64::from(accuracy) - BITS_OF_A_SURVEY).max(0.0) / 4.0).exp2();
        let levels = whole_bits.map_or(2, |bits| bits as usize / 10 + 1).max(2);
        Self {
            waves: survey.envelope.sizes.len(),
            terms: legendre_terms(model, survey, accuracy),
            steps: (steps / 2.0).max(FEWEST_STEPS) as u64,
            substeps: 1,
            accurate_steps: if whole_bits.is_some() && !is_still {
                2 * survey.steps.max(FEWEST_STEPS) as u64
            } else {
                0
            },
            levels,
            series_width: survey
                .width
                .max(Width::with_bits(whole_bits.map_or(0.0, |bits| f64::from(bits) + LOST_BITS))),
            cell_width,
            eigen_width: eigen_width(case, accuracy).max(cell_width),
            bits: (accuracy.max(whole_bits.unwrap_or(0)) + cancelled as u32 + 72).next_multiple_of(64) - 1,
            is_finer: false,
        }
    }

    /// The same for stepping u_h itself, to so many bits.
    pub fn for_direct_steps(self, model: &Model, bits: u32) -> Self {
        let cell_width = self.cell_width.max(Width::with_bits(f64::from(bits)));
        Self { cell_width, eigen_width: eigen_width(&model.case, bits).max(cell_width), ..self }
    }

    /// The run to compare with. It shares no cut with this one, and its number of steps has no factor in common.
    pub fn finer(&self) -> Self {
        let coprime_from = |least: u64| {
            let is_coprime = |count: &u64| Integer::from(*count).gcd(&(self.steps * self.substeps).into()) == 1;
            (least..).find(is_coprime).unwrap_or(least)
        };
        Self {
            waves: if self.waves == 1 { 1 } else { quick_length(self.waves + 1) },
            terms: self.terms + 2,
            steps: coprime_from((self.steps * 4).div_ceil(3)),
            substeps: coprime_from(self.substeps),
            accurate_steps: (self.accurate_steps * 4).div_ceil(3),
            bits: self.bits + 64,
            is_finer: true,
            ..*self
        }
    }

    /// The work of one value of the scheme's nonlinear term, in products of complex `f64` numbers.
    pub fn work_of_force(&self, model: &Model) -> f64 {
        let (case, rings) = (&model.case, model.lattice.classes(self.waves, model.case.grid.repeats).len());
        let (modes, period) = (case.degree + 1, case.grid.widths.len());
        let per_cell =
            modes * (2 * modes * period + 2 * products_per_number(rings) + 8) + gauss_points(case) * (modes + 6);
        (rings * period * per_cell + 60) as f64 * self.cell_width.cost()
    }

    /// The work of stepping u accurately.
    pub fn work_of_accurate_steps(&self) -> f64 {
        self.accurate_steps as f64 * self.work_of_series(evaluations(self.levels))
    }

    fn work_of_series(&self, evaluations: usize) -> f64 {
        (evaluations * (self.waves * (2 * products_per_number(self.waves) + 6) + 60)) as f64 * self.series_width.cost()
    }

    /// The work of a run by the defect.
    pub fn work(&self, model: &Model) -> f64 {
        let (case, rings) = (&model.case, model.lattice.classes(self.waves, model.case.grid.repeats).len());
        let (orders, period) = (correction_count(case) + 1, case.grid.widths.len());
        let products = orders * (orders + 1) * (case.degree + 2) * 2;
        let per_term =
            (3 * orders + 2) * (self.waves + rings * products_per_number(rings)) + rings * (products + 2 * self.terms);
        let residual = (period * self.terms * per_term + 2000 * orders) as f64 * self.cell_width.cost();
        let per_step = 2.0 * (residual + self.work_of_series(5 + 3 * orders))
            + 4.0 * self.substeps as f64 * self.work_of_force(model);
        self.steps as f64 * per_step + self.work_of_accurate_steps()
    }
}

/// Refuses work that is past the limit.
pub(crate) fn check_work(model: &Model, work: f64) -> Result<()> {
    if work > limits::STEPPED_WORK {
        bail!(
            Limit,
            "at k = {}, N = {} the time steps would take {} times the limit on work; take an earlier --time, fewer digits \
             or cells, or with a stated step --integrator exact",
            model.case.degree,
            model.case.grid.cells(),
            readable(&estimate(work / limits::STEPPED_WORK), 2)
        );
    }
    Ok(())
}

/// The Legendre terms of u that matter on the widest cell. The rest enter the residual only in products of two.
fn legendre_terms(model: &Model, survey: &Survey, accuracy: u32) -> usize {
    let (case, sizes) = (&model.case, &survey.envelope.sizes);
    let half_step = (case.phase_step(1, 64) * case.grid.widest()).to_f64() / 2.0;
    let arguments: Vec<f64> = indices(sizes.len()).map(|j| model.lattice.number(j).abs() as f64 * half_step).collect();
    // Mode m of a wave is at most zᵐ/(2m − 1)!!, and at most 2m + 1. Each is kept as its logarithm.
    let mut bounds = vec![0.0; sizes.len()];
    let mut size_of_mode = |m: usize| {
        bounds.iter_mut().zip(&arguments).for_each(|(bound, z)| *bound += (z / weight(m - 1) as f64).log2());
        let terms = bounds.iter().zip(sizes).map(|(bound, size)| bound.min((weight(m) as f64).log2()) + size.log2());
        terms.fold(f64::NEG_INFINITY, f64::max)
    };
    let leading = (1..=case.degree + 1).map(&mut size_of_mode).fold(0.0, |_, last| last);
    let is_negligible = |&m: &usize| size_of_mode(m) <= leading - 0.6 * f64::from(accuracy);
    (case.degree + 2..).find(is_negligible).unwrap_or(0).max(case.degree + 3)
}
