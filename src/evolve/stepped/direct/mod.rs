//! Steps for u_h itself: c′ = i(Sc + PF(u_h)), in the eigenbasis of S.

use num_complex::Complex;
use rug::Float;

use crate::error::{Result, bail};
use crate::evolve::stepped::cells::force::SchemeForce;
use crate::evolve::stepped::extrapolation::ExtrapolatedStep;
use crate::evolve::stepped::resolution::{Resolution, Route};
use crate::evolve::stepped::true_solution::model::Model;
use crate::parallel::checkpoint;
use crate::problem::Stepper;
use crate::scalar::{Over, Real, add_to, times_i, turn};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;

/// u_h(T) from u_h(0), on the rings of the resolution, with all arithmetic in `T`; and u_h at each stop, roughly.
/// `on_the_way` hears of u_h at each frame before the last, counted from 1.
pub(crate) fn step_directly<T: Real, U: Real>(
    case: &Case,
    model: &Model,
    resolution: &Resolution,
    start: Coefficients<U>,
    on_the_way: &mut dyn FnMut(u64, Coefficients<U>) -> Result<()>,
) -> Result<(Coefficients<U>, Vec<Coefficients<f64>>)> {
    if let Route::Still = resolution.route {
        return Ok((start, Vec::new()));
    }
    let mut force = SchemeForce::<T>::new(case, model, resolution)?;
    // A constant phase changes every rounding error, and nothing else.
    let gauge = turn::<T>((i32::from(resolution.is_finer), 7).into());
    let mut y = force.coordinates(force.samples.joined(start) * gauge.clone());
    let mut sketches = Vec::new();
    let mut meet = |force: &SchemeForce<T>, y: &[Complex<T>]| {
        if resolution.stops > 1 {
            sketches.push(solution(force, y, &gauge));
        }
    };
    if let Route::Direct { levels, .. } = resolution.route {
        let length = case.problem.end_time().value(resolution.bits) / resolution.all_steps();
        let mut step = ExtrapolatedStep::new(&force.rates, &length, levels);
        for stop in 0..resolution.stops {
            for taken in stop * resolution.steps..(stop + 1) * resolution.steps {
                let start = T::from_float(&(length.clone() * taken));
                step.take(&start, &mut y, &mut |time, y| force.apply(time, None, y));
            }
            meet(&force, &y);
            let stops_of_a_frame = resolution.stops / resolution.frames;
            if stop + 1 < resolution.stops && (stop + 1).is_multiple_of(stops_of_a_frame) {
                check_finite(case, resolution, &y)?;
                on_the_way((stop + 1) / stops_of_a_frame, solution(&force, &y, &gauge))?;
            }
        }
    }
    if let Route::Stated(schedule) = &resolution.route {
        let unit = case.rate_unit(resolution.bits);
        let (full, last) = schedule.lengths::<T>(case);
        let [full, last] = [full, last].map(|length| T::from_float(&(length.to_float() / unit.clone())));
        let rates: Vec<T> = force.rates.angles(&Float::with_val(resolution.bits, 1));
        let mut method = RungeKutta::new(schedule.stepper, &y);
        let between_stops = (schedule.full_steps + 1).div_ceil(resolution.stops);
        for (taken, length) in (1u64..).zip(std::iter::repeat_n(&full, schedule.full_steps as usize).chain([&last])) {
            let start = full.clone().times(taken as i64 - 1);
            method.take_step(&start, &mut y, length, &mut |time, y, velocity| {
                checkpoint();
                velocity.clone_from_slice(y);
                force.apply(time, None, velocity);
                velocity
                    .iter_mut()
                    .zip(y)
                    .zip(&rates)
                    .for_each(|((v, y), rate)| add_to(v, times_i(y.clone().scaled(rate))));
            });
            if taken.is_multiple_of(between_stops) {
                meet(&force, &y);
            }
        }
    }
    check_finite(case, resolution, &y)?;
    Ok((solution(&force, &y, &gauge), sketches))
}

/// u_h from the coordinates `y` that are stepped, with the constant phase taken out again.
fn solution<T: Real, U: Real>(force: &SchemeForce<T>, y: &[Complex<T>], gauge: &Complex<T>) -> Coefficients<U> {
    force.samples.coefficients(&(force.function(y) * gauge.conj()))
}

fn check_finite<T: Real>(case: &Case, resolution: &Resolution, y: &[Complex<T>]) -> Result<()> {
    match (&resolution.route, y.iter().all(|c| c.norm_sqr().to_float().is_finite())) {
        (_, true) => Ok(()),
        (Route::Stated(_), _) => bail!(
            Invalid,
            "the time steps blow up at k = {}, N = {}; take a smaller step",
            case.degree,
            case.grid.cells()
        ),
        _ => bail!(Numerical, "the time steps overflow"),
    }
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
        start: &T,
        y: &mut [Complex<T>],
        length: &T,
        velocity: &mut impl FnMut(&T, &[Complex<T>], &mut [Complex<T>]),
    ) {
        self.stage.clone_from_slice(y);
        let mut time = start.clone();
        for (known, row) in self.tableau.iter().enumerate() {
            velocity(&time, &self.stage, &mut self.slopes[known]);
            time = length.clone().times(row.iter().sum()).over(12) + start;
            self.stage.clone_from_slice(y);
            for (slope, &twelfths) in self.slopes.iter().zip(*row).filter(|(_, twelfths)| **twelfths != 0) {
                let share = length.clone().times(twelfths).over(12);
                self.stage.iter_mut().zip(slope).for_each(|(value, slope)| add_to(value, slope.clone().scaled(&share)));
            }
        }
        y.clone_from_slice(&self.stage);
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn each_tableau_has_its_order_on_a_nonlinear_equation() {
        // y′ = y² from 1 is 1/(1 − t).
        let error = |stepper, steps: u32| {
            let mut y = [Complex64::from(1.0)];
            let mut method = RungeKutta::new(stepper, &y);
            (0..steps).for_each(|_| {
                method.take_step(&0.0, &mut y, &(0.5 / f64::from(steps)), &mut |_, y, slope| slope[0] = y[0] * y[0])
            });
            (y[0] - 2.0).norm()
        };
        let order = |stepper| (error(stepper, 40) / error(stepper, 80)).log2().round();
        assert_eq!([Stepper::Rk3, Stepper::Rk4].map(order), [3.0, 4.0]);
    }
}
