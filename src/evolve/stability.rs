//! On the imaginary axis RK3 is stable while dt·‖S‖ ≤ √3, and RK4 while dt·‖S‖ ≤ 2√2.
//!
//! The norm is that of the whole mesh, over all twists: in a code on the whole mesh, round-off
//! starts the modes that the waves do not.

use rug::Float;
use rug::float::Round;

use super::arithmetic::EigenArithmetic;
use super::spectrum::eigenvalues;
use super::steps::Schedule;
use crate::error::{Result, bail};
use crate::problem::Stepper;
use crate::scalar::{estimate, scientific_towards};
use crate::scheme::case::Case;

/// The largest stable dt for this ‖S‖. `None` for a method that is stable with any.
pub(crate) fn largest_stable_step(stepper: Stepper, radius: &Float) -> Option<Float> {
    match stepper {
        Stepper::Rk3 => Some(estimate(3).sqrt() / radius),
        Stepper::Rk4 => Some(estimate(8).sqrt() / radius),
        Stepper::CrankNicolson => None,
    }
}

/// Nothing, or the largest stable step.
pub(super) fn check(case: &Case, schedule: &Schedule) -> Result<()> {
    let step = schedule.step(case, 64);
    let longest = step.clone().min(&case.duration(64));
    let exceeded_limit =
        |radius: Float| largest_stable_step(schedule.stepper, &radius).filter(|limit| longest > *limit);
    // The estimate of ‖S‖ is not a proved bound, so it is trusted only with a wide margin.
    if exceeded_limit(case.operator_size() * 16u32).is_none() {
        return Ok(());
    }
    if let Some(limit) = exceeded_limit(estimate(spectral_radius(case)?)) {
        let name = schedule.parameter_name();
        bail!(
            Invalid,
            "{} with {name} = {} is unstable at k = {}, N = {}; the largest stable {name} is {}; take that, or \
             --integrator exact",
            schedule.stepper,
            schedule.parameter,
            case.degree,
            case.grid.cells(),
            scientific_towards(&(limit / step * &schedule.parameter), 3, Round::Down)
        );
    }
    Ok(())
}

/// h² times the largest |eigenvalue| over the twists. Conjugate twists have the same eigenvalues.
pub(crate) fn spectral_radius(case: &Case) -> Result<f64> {
    EigenArithmetic::F64.admits(case, 0)?;
    highest(case.grid.repeats / 2, |class| {
        Ok(eigenvalues::<f64>(case, class)?.into_iter().fold(0.0, |top, x| x.abs().max(top)))
    })
    .map(|along_x| along_x * case.stiffening().to_f64())
}

/// The highest value on 0..=`last` of a function that is positive, smooth at its top and even about both ends.
/// A coarse scan is refined around its best point, until it is level or that point has stayed at an end.
fn highest(last: u64, function: impl Fn(u64) -> Result<f64>) -> Result<f64> {
    /// Each scan has so many. Empirical.
    const INTERVALS: u64 = 8;
    let (mut low, mut high) = (0, last);
    let mut top = 0.0;
    let mut best = 0;
    loop {
        let stride = (high - low).div_ceil(INTERVALS).max(1);
        let mut bottom = f64::INFINITY;
        for place in (low..high).step_by(stride as usize).chain([high]) {
            let value = function(place)?;
            bottom = bottom.min(value);
            if value > top {
                top = value;
                best = place;
            }
        }
        let is_level = top - bottom <= top * f64::EPSILON.sqrt();
        let stays_at_an_end = (low, high) != (0, last) && [0, last].contains(&best);
        if stride == 1 || is_level || stays_at_an_end {
            return Ok(top);
        }
        (low, high) = (best.saturating_sub(stride), (best + stride).min(last));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    /// How far the search stays below the top of 100 cos(x − `top`) on [0, 1], and how many values it takes.
    fn shortfall(last: u64, top: f64) -> (f64, usize) {
        let count = Cell::new(0);
        let function = |place: u64| {
            count.set(count.get() + 1);
            Ok(100.0 * (place as f64 / last as f64 - top).cos())
        };
        (100.0 - highest(last, function).unwrap(), count.get())
    }

    /// One that lies near a point of the first scan gains nothing in the second.
    #[test]
    fn a_top_between_the_ends_is_found_wherever_it_lies() {
        for top in [0.05, 0.38, 0.47] {
            assert_eq!(shortfall(100, top).0, 0.0);
            let (missing, count) = shortfall(1 << 40, top);
            assert!(missing < 1e-7 && count <= 9 * 8, "{top}: {missing} after {count}");
        }
    }

    #[test]
    fn a_top_at_an_end_takes_two_scans_and_few_twists_take_one() {
        assert_eq!(
            [shortfall(1 << 40, 0.0), shortfall(1 << 40, 1.0), shortfall(8, 0.5)],
            [(0.0, 18), (0.0, 18), (0.0, 9)]
        );
    }

    #[test]
    fn the_search_agrees_with_a_scan_of_every_twist() {
        for (alpha1, beta1, beta2) in (0..60).map(|n| (n % 3, 3 * (n % 5) - 4, n % 4 - 1)) {
            let case = Case::with(&[("flux", &format!("{alpha1}/4,{beta1},{beta2}/9"))], 2, 200);
            let all = (0..=100).flat_map(|class| eigenvalues::<f64>(&case, class).unwrap());
            let largest = all.fold(0.0, |top, value| value.abs().max(top));
            assert!(largest / spectral_radius(&case).unwrap() < 1.0 + 1e-7, "{}", case.flux);
        }
    }
}
