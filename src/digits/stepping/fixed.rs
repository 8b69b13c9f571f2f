//! The solver in one float type throughout. It steps u_h itself, and confirms nothing.

use super::first::{Aim, ROUGH_BITS, direct_route, first_resolution, stiffness};
use super::growth::with_unstable_rings;
use super::pilot::{Pilot, model_of};
use crate::error::Result;
use crate::evolve::Method;
use crate::evolve::margins::{BITS_OF_TWO_ORDERS, MARGIN_BITS};
use crate::evolve::stepped::{FloatType, Model, Resolution, Response, Route, end_states, in_type, step_directly};
use crate::scalar::{Real, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// The solver to the last bit of a type of the caller's choice.
pub(crate) struct InOneArithmetic {
    model: Model,
    pilot: Pilot,
    aim: Aim,
    /// u at 0 and at T, to more bits than the type has.
    pub exact: [Snapshot; 2],
}

impl InOneArithmetic {
    pub fn new(case: &Case, bits: u32) -> Result<Self> {
        let model = model_of(case, bits)?;
        let aim = Aim { accuracy: bits, cancelled: 0, whole: Some(bits + MARGIN_BITS) };
        let pilot = Pilot::new(&model, bits.min(2 * ROUGH_BITS), Response::FLAT, case.problem.most_work())?;
        let first = first_resolution(case, &model, &pilot, Route::Defect, aim);
        let route = Route::Still;
        let resolution = Resolution { route, steps: 0, stops: 1, is_finer: true, ..first };
        let states = || in_type!(resolution.cell_type, end_states(case, &model, &resolution, true));
        let (exact, trace) = with_bits(resolution.bits, states)?;
        let mut pilot = pilot;
        pilot.envelope = trace.envelope;
        Ok(Self { exact, pilot: with_unstable_rings(case, &model, pilot, bits)?, model, aim })
    }

    /// u_h(T) from u_h(0).
    pub fn evolve<T: Real>(&self, case: &Case, method: &Method, start: Coefficients<T>) -> Result<Coefficients<T>> {
        let route = match method {
            Method::Still => Route::Still,
            Method::Steps(schedule) | Method::Amplified(schedule) => Route::Stated(schedule.clone()),
            // What the steps miss in a stiff mode is far below that mode's share of u_h.
            Method::Exact => direct_route(stiffness(case)?, 0, T::bits() + BITS_OF_TWO_ORDERS),
        };
        let first = first_resolution(case, &self.model, &self.pilot, route, self.aim);
        let cell_type = FloatType::with_bits(f64::from(T::bits()));
        let resolution = Resolution { cell_type, work_of_u: 0.0, stops: 1, steps: first.all_parabolas(), ..first };
        resolution.check(case, &self.model)?;
        Ok(step_directly::<T, T>(case, &self.model, &resolution, start, &mut |_, _| Ok(()))?.0)
    }
}

/// A quick run in `f64`. The smooth modes of u_h(T) have about ten digits, and its stiff ones about three.
pub(crate) struct RoughRun<'a> {
    case: &'a Case,
    model: Model,
    resolution: Resolution,
}

impl<'a> RoughRun<'a> {
    pub fn new(case: &'a Case) -> Result<Self> {
        /// The bits of those ten digits.
        const BITS: u32 = 34;
        let model = model_of(case, BITS)?;
        let pilot = Pilot::new(&model, BITS / 2, Response::FLAT, case.problem.most_work())?;
        let aim = Aim { accuracy: 0, cancelled: 0, whole: Some(BITS) };
        let first = first_resolution(case, &model, &pilot, direct_route(0.0, 0, BITS), aim);
        let of_waves = first_resolution(case, &model, &pilot, Route::Defect, aim).all_parabolas();
        let mut resolution = Resolution {
            stops: 1,
            steps: (2 * of_waves).max(first.all_parabolas()),
            whole: None,
            work_of_u: 0.0,
            eigen_type: FloatType::F64,
            ..first
        };
        for (axis, count) in resolution.series.counts.iter_mut().enumerate().filter(|(_, count)| **count > 1) {
            let of_data = 2 * model.reach_of_data(axis, false, model.size_of_data() * 0.5f64.powi(BITS as i32)) + 1;
            *count = crate::algebra::fourier::quick_length(of_data).max(*count);
        }
        resolution.check(case, &model)?;
        Ok(Self { case, model, resolution })
    }

    pub fn work(&self) -> f64 {
        self.resolution.work(self.case, &self.model)
    }

    pub fn solution(&self) -> Result<Coefficients<f64>> {
        let Self { case, model, resolution } = self;
        with_bits(resolution.bits, || {
            let ([first, _], _) = end_states::<f64>(case, model, resolution, false)?;
            let start = TrueSolution::new(case, &first, &estimate(0)).project(case.problem.initial)?;
            Ok(step_directly::<f64, f64>(case, model, resolution, start, &mut |_, _| Ok(()))?.0)
        })
    }
}
