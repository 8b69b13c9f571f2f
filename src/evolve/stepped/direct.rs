//! Steps for u_h itself: c′ = i(Sc + PF(u_h)), in the eigenbasis of S.

use num_complex::Complex;
use rug::Float;

use super::extrapolation::ExtrapolatedStep;
use super::force::Force;
use super::model::{Model, Resolution};
use crate::error::{Result, bail};
use crate::evolve::Schedule;
use crate::problem::Stepper;
use crate::scalar::{Over, Real, times_i, turn};
use crate::scheme::solution::Coefficients;

/// How u_h is taken to T.
#[derive(Clone, Debug)]
pub(crate) enum Steps {
    /// By the user's method.
    Stated(Schedule),
    /// By so many extrapolated steps with so many levels, which take the linear part exactly.
    Extrapolated { count: u64, levels: usize },
}

/// u_h(T) from u_h(0), on the rings of the resolution, with all arithmetic in `T`.
pub(crate) fn step_directly<T: Real, U: Real>(
    model: &Model,
    resolution: &Resolution,
    steps: &Steps,
    start: &Coefficients<U>,
) -> Result<Coefficients<U>> {
    let (case, mut force) = (&model.case, Force::<T>::new(model, resolution)?);
    // A constant phase changes every rounding error, and nothing else.
    let gauge = turn::<T>((i32::from(resolution.is_finer), 7).into());
    let (mut y, zero) =
        (force.eigenmodes.coordinates(&(force.samples.joined(start) * gauge.clone())), force.zero_at_points());
    match steps {
        Steps::Extrapolated { count, levels } => {
            let length = case.problem.end_time().value(resolution.bits) / count;
            let step = ExtrapolatedStep::new(&force.eigenmodes.rates, &length, *levels);
            (0..*count).for_each(|_| step.take(&mut y, |y| force.apply(&zero, y)));
        }
        Steps::Stated(schedule) => {
            let area = case.mesh_size(resolution.bits).square();
            let rates: Vec<T> = force.eigenmodes.rates.iter().map(T::from_float).collect();
            let (full, last) = schedule.lengths::<T>(case);
            let [full, last] = [full, last].map(|length| T::from_float(&(area.clone() * length.to_float())));
            let mut velocity = |y: &[Complex<T>], velocity: &mut [Complex<T>]| {
                velocity.clone_from_slice(y);
                force.apply(&zero, velocity);
                velocity.iter_mut().zip(y).zip(&rates).for_each(|((v, y), rate)| *v += times_i(y.clone().scaled(rate)));
            };
            let mut method = RungeKutta::new(schedule.stepper, &y);
            for length in std::iter::repeat_n(&full, schedule.full_steps as usize).chain([&last]) {
                method.take_step(&mut y, length, &mut velocity);
            }
        }
    }
    if !y.iter().all(|c| Float::is_finite(&c.norm_sqr().to_float())) {
        bail!(Invalid, "the time steps blow up at k = {}, N = {}; take a smaller step", case.degree, case.grid.cells());
    }
    let end = force.eigenmodes.function(&y) * gauge.conj();
    Ok(force.samples.coefficients(&end))
}

/// An explicit method, by its Butcher tableau in twelfths: a row for each stage after the first, and one for the step.
struct RungeKutta<T> {
    tableau: &'static [&'static [i64]],
    slopes: Vec<Vec<Complex<T>>>,
    stage: Vec<Complex<T>>,
}

impl<T: Real> RungeKutta<T> {
    fn new(stepper: Stepper, y: &[Complex<T>]) -> Self {
        const SHU_OSHER: &[&[i64]] = &[&[12], &[3, 3], &[2, 2, 8]];
        const CLASSICAL: &[&[i64]] = &[&[6], &[0, 6], &[0, 0, 12], &[2, 4, 4, 2]];
        let tableau = if stepper == Stepper::Rk3 { SHU_OSHER } else { CLASSICAL };
        Self { tableau, slopes: vec![y.to_vec(); tableau.len()], stage: y.to_vec() }
    }

    fn take_step(
        &mut self,
        y: &mut [Complex<T>],
        length: &T,
        velocity: &mut impl FnMut(&[Complex<T>], &mut [Complex<T>]),
    ) {
        self.stage.clone_from_slice(y);
        for (known, row) in self.tableau.iter().enumerate() {
            velocity(&self.stage, &mut self.slopes[known]);
            self.stage.clone_from_slice(y);
            for (slope, &twelfths) in self.slopes.iter().zip(*row).filter(|(_, twelfths)| **twelfths != 0) {
                let share = length.clone().times(twelfths).over(12);
                self.stage.iter_mut().zip(slope).for_each(|(value, slope)| *value += slope.clone().scaled(&share));
            }
        }
        y.clone_from_slice(&self.stage);
    }
}
