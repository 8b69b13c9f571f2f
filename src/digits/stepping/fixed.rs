//! The solver in one float type throughout. It steps u_h itself.

use crate::error::Result;
use crate::evolve::stepped::{
    Aim, FloatType, Model, Resolution, Response, Route, SeriesSize, Survey, check_unknowns, end_states, in_type,
    step_directly, with_unstable_rings,
};
use crate::evolve::{Method, spectral_radius};
use crate::scalar::{Real, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// The data is cut so many bits more finely than the series, in the two runs.
const FINER_DATA: [u32; 2] = [6, 22];

/// The model whose errors on this mesh are to have about `accuracy` bits.
pub(crate) fn model_of(case: &Case, accuracy: u32) -> Result<Model> {
    check_unknowns(case)?;
    let cut = |is_finer: bool, more: u32| case.data(accuracy + more + FINER_DATA[usize::from(is_finer)]);
    Model::new(&case.problem, accuracy + FINER_DATA[0], cut)
}

/// T times the largest |λ|.
pub(crate) fn stiffness(case: &Case) -> Result<f64> {
    Ok(spectral_radius(case)? * case.duration(64).to_f64())
}

/// The solver to the last bit of a type of the caller's choice.
pub(crate) struct InOneArithmetic {
    model: Model,
    survey: Survey,
    aim: Aim,
    /// u at 0 and at T, to more bits than the type has.
    pub exact: [Snapshot; 2],
}

impl InOneArithmetic {
    pub fn new(case: &Case, bits: u32) -> Result<Self> {
        let (model, aim) = (model_of(case, bits)?, Aim { accuracy: bits, cancelled: 0, whole: Some(bits + 4) });
        let survey = Survey::new(&model, bits, Response::FLAT, FloatType::with_bits(f64::from(bits + 8)))?;
        let survey = with_unstable_rings(case, &model, survey, bits)?;
        let route = if case.problem.time.is_zero() { Route::Still } else { Route::Defect };
        let resolution =
            Resolution { steps: 0, is_finer: true, ..Resolution::first(case, &model, &survey, route, aim) };
        resolution.check(case, &model)?;
        let states = || in_type!(resolution.cell_type, end_states(case, &model, &resolution, true));
        Ok(Self { exact: with_bits(resolution.bits, states)?.0, model, survey, aim })
    }

    /// u_h(T) from u_h(0).
    pub fn evolve<T: Real>(&self, case: &Case, method: &Method, start: Coefficients<T>) -> Result<Coefficients<T>> {
        let route = match method {
            Method::Still => Route::Still,
            Method::Steps(schedule) | Method::Amplified(schedule) => Route::Stated(schedule.clone()),
            // What the steps miss in a stiff mode is far below that mode's share of u_h.
            Method::Exact => Route::direct(stiffness(case)?, 0, T::bits() + 11),
        };
        let (cell_type, first) = (
            FloatType::with_bits(f64::from(T::bits())),
            Resolution::first(case, &self.model, &self.survey, route, self.aim),
        );
        let resolution = Resolution { cell_type, accurate_steps: 0, ..first };
        resolution.check(case, &self.model)?;
        step_directly::<T, T>(case, &self.model, &resolution, start)
    }
}

/// u_h(T) in `f64`, quickly: its smooth modes have about ten digits, and its stiff ones about three.
pub(crate) fn rough_solution(case: &Case) -> Result<Coefficients<f64>> {
    const BITS: u32 = 34;
    let (model, aim) = (model_of(case, BITS)?, Aim { accuracy: 0, cancelled: 0, whole: Some(BITS) });
    let survey = Survey::new(&model, BITS / 2, Response::FLAT, FloatType::F64)?;
    let first = Resolution::first(case, &model, &survey, Route::direct(0.0, 0, BITS), aim);
    let series = SeriesSize { counts: model.with_room_for_data(first.series.counts, BITS), ..first.series };
    let resolution = Resolution {
        steps: (first.accurate_steps * 2).max(first.steps),
        series,
        accurate_steps: 0,
        eigen_type: FloatType::F64,
        ..first
    };
    resolution.check(case, &model)?;
    with_bits(resolution.bits, || {
        let ([first, _], _) = end_states::<f64>(case, &model, &resolution, false)?;
        let start = TrueSolution::new(case, &first, &estimate(0)).project(case.problem.initial)?;
        step_directly::<f64, f64>(case, &model, &resolution, start)
    })
}
