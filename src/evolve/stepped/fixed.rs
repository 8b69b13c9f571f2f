//! The solver in one float type throughout. It steps u_h itself.

use super::direct::{Steps, step_directly};
use super::extrapolation::evaluations;
use super::model::{Model, Resolution, Width};
use super::resolution::check_work;
use super::run::end_states;
use super::survey::Survey;
use crate::error::Result;
use crate::evolve::{Method, spectral_radius};
use crate::scalar::{Real, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// A step may turn the stiffest mode by this angle. What it then misses there is far below that mode's share of u_h.
const ANGLE_OF_STIFF_MODES: f64 = 2.0;

/// The solver to the last bit of a type of the caller's choice.
pub(crate) struct InOneArithmetic {
    model: Model,
    resolution: Resolution,
    /// u at 0 and at T, to more bits than the type has.
    pub exact: [Snapshot; 2],
}

impl InOneArithmetic {
    pub fn new(case: &Case, bits: u32) -> Result<Self> {
        let model = Model::new(case, bits)?;
        let survey = Survey::new(&model, bits, 0, Width::with_bits(f64::from(bits + 8)))?;
        let resolution = Resolution::first(&model, &survey, bits, 0, Some(bits + 4));
        check_work(&model, resolution.work_of_accurate_steps())?;
        Ok(Self { exact: with_bits(resolution.bits, || end_states(&model, &resolution))?, model, resolution })
    }

    /// u_h(T) from u_h(0).
    pub fn evolve<T: Real>(&self, method: &Method, start: Coefficients<T>) -> Result<Coefficients<T>> {
        let (case, Resolution { levels, accurate_steps, .. }) = (&self.model.case, self.resolution);
        let (steps, forces) = match method {
            Method::Still => return Ok(start),
            Method::Steps(schedule) | Method::Amplified(schedule) => {
                (Steps::Stated(schedule.clone()), 4.0 * schedule.full_steps as f64)
            }
            Method::Exact => {
                let count = (spectral_radius(case)? * case.duration(64).to_f64() / ANGLE_OF_STIFF_MODES)
                    .max(accurate_steps as f64);
                (Steps::Extrapolated { count: count as u64, levels }, count * evaluations(levels) as f64)
            }
        };
        let resolution = Resolution { cell_width: Width::with_bits(f64::from(T::bits())), ..self.resolution };
        check_work(&self.model, forces * resolution.work_of_force(&self.model))?;
        step_directly::<T, T>(&self.model, &resolution, &steps, &start)
    }
}

/// u_h(T) in `f64`, quickly: its smooth modes have about ten digits, and its stiff ones about three.
pub(crate) fn rough_solution(case: &Case) -> Result<Coefficients<f64>> {
    const BITS: u32 = 34;
    const LEVELS: usize = 4;
    let model = Model::new(case, BITS)?;
    let survey = Survey::new(&model, BITS, 0, Width::F64)?;
    let resolution = Resolution { eigen_width: Width::F64, ..Resolution::first(&model, &survey, BITS, 0, None) };
    let steps = Steps::Extrapolated { count: survey.steps.ceil() as u64, levels: LEVELS };
    with_bits(resolution.bits, || {
        let [first, _] = end_states(&model, &resolution)?;
        let start = TrueSolution::new(case, &first, &crate::scalar::estimate(0)).project(case.problem.initial)?;
        step_directly::<f64, f64>(&model, &resolution, &steps, &start)
    })
}
