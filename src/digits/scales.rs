//! The sizes that can be foreseen before a run. They set its precision, and enter its error estimate.

use rug::Float;
use rug::ops::Pow;

use crate::problem::waves::modulus;
use crate::scalar::estimate;
use crate::scheme::case::Case;

/// ⌈log₂ x⌉ for x above 1, otherwise 0.
pub(super) fn bits_of(x: &Float) -> u32 {
    x.get_exp().unwrap_or(0).max(0) as u32
}

#[derive(Clone, Debug)]
pub(crate) struct Scales {
    /// Σ |aₙ|, which bounds |u|.
    pub amplitude: Float,
    /// The factor by which the evolution magnifies round-off.
    pub stiffness: Float,
    /// About the smallest error that any measure has.
    pub smallest_error: Float,
}

impl Scales {
    pub fn of(case: &Case) -> Self {
        let waves =
            || case.waves.iter().map(|(n, amplitude)| (case.phase_step(n.unsigned_abs(), 64), modulus(amplitude)));
        let degree = case.degree as u32;
        let duration = case.duration(64);
        Self {
            amplitude: waves().fold(estimate(0), |sum, (_, size)| sum + size),
            stiffness: stiffness(&case.operator_size(), &case.largest_phase_step(), &duration),
            smallest_error: waves()
                .fold(estimate(0), |sum, (step, size)| sum + smallest_error(degree, &step, &duration) * size),
        }
    }

    /// The bits that cancel when the smallest error is taken as a difference of two solutions.
    pub(super) fn cancelled_bits(&self) -> u32 {
        if self.smallest_error.is_zero() { 0 } else { bits_of(&(self.amplitude.clone() / &self.smallest_error)) }
    }
}

/// 1 + max(‖S‖, θ²) τ: the largest angle that a mode turns through, each with a relative error ε.
pub(super) fn stiffness(operator_size: &Float, phase_step: &Float, duration: &Float) -> Float {
    phase_step.clone().square().max(operator_size) * duration + 1u32
}

/// θ^(2k+2) (k!/(2k)!)² for a wave of amplitude 1, and ω²T times that while ω²T is below 1.
pub(super) fn smallest_error(degree: u32, phase_step: &Float, duration: &Float) -> Float {
    let one = estimate(1);
    let constant = (estimate(Float::factorial(degree)) / estimate(Float::factorial(2 * degree))).square();
    let growth = if duration.is_zero() { one.clone() } else { (phase_step.clone().square() * duration).min(&one) };
    phase_step.clone().min(&one).pow(2 * degree + 2) * constant * growth
}
