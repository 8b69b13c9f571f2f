//! RK4 is stable on the imaginary axis while dt·‖S‖ ≤ 2√2.
//!
//! The norm is that of the whole mesh, over all twists: in a code on the whole mesh, round-off
//! starts the modes that the waves do not.

use rug::ops::Pow;

use super::rk4::Schedule;
use super::spectrum::{Spectrum, Tier};
use crate::error::{Result, bail};
use crate::scalar::{estimate, scientific};
use crate::scheme::case::Case;

/// Nothing, or the largest stable C.
pub(super) fn check(case: &Case, schedule: &Schedule) -> Result<()> {
    let (step, reach) = (schedule.step(case, 64), estimate(8).sqrt());
    let longest = step.clone().min(&case.duration(64));
    // The estimate of ‖S‖ is not a proved bound, so it is trusted only with a wide margin.
    if longest.clone() * case.operator_size() * 16u32 <= reach {
        return Ok(());
    }
    Tier::Double.admits(case, 0)?;
    let norm = operator_norm(case)?;
    if longest * norm > reach {
        let largest = reach / norm / step * &schedule.constant;
        let unit = estimate(10).pow(largest.clone().log10().floor() - 2u32);
        bail!(
            Invalid,
            "RK4 with C = {} is unstable at k = {}, N = {}; the largest stable C is {}; take that, or \
             --integrator exact",
            schedule.constant,
            case.degree,
            case.grid.cells(),
            scientific(&((largest / &unit).floor() * unit), 3)
        );
    }
    Ok(())
}

/// The largest |eigenvalue| over the twists. Conjugate twists have the same eigenvalues, and these
/// are smooth in the twist, so a coarse scan is refined around its best point.
fn operator_norm(case: &Case) -> Result<f64> {
    const INTERVALS: u64 = 8;
    let norm = |class| -> Result<f64> {
        Ok(Spectrum::<f64>::new(case, class, false)?.values::<f64>().into_iter().fold(0.0, |top, x| x.abs().max(top)))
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
