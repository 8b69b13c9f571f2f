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

/// h² times the largest |eigenvalue| over the twists. Conjugate twists have the same eigenvalues, and these
/// are smooth in the twist, so a coarse scan is refined around its best point.
pub(crate) fn spectral_radius(case: &Case) -> Result<f64> {
    const INTERVALS: u64 = 8;
    EigenArithmetic::F64.admits(case, 0)?;
    let norm = |class| -> Result<f64> {
        Ok(eigenvalues::<f64>(case, class)?.into_iter().fold(0.0, |top, x| x.abs().max(top)))
    };
    let (mut low, mut high) = (0, case.grid.repeats / 2);
    let mut best = (0.0, 0);
    loop {
        let (stride, before) = ((high - low).div_ceil(INTERVALS).max(1), best.0);
        for class in (low..high).step_by(stride as usize).chain([high]) {
            let found = norm(class)?;
            if found > best.0 {
                best = (found, class);
            }
        }
        if stride == 1 || best.0 - before <= best.0 * f64::EPSILON.sqrt() {
            return Ok(best.0);
        }
        (low, high) = (best.1.saturating_sub(stride), (best.1 + stride).min(case.grid.repeats / 2));
    }
}
