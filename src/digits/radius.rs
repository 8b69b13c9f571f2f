//! The radius of a value, from two runs and from estimates of what they could share:
//!
//! ```text
//! radius = 4 |second − first| + decomposition error + truncation error + the last bit.
//! ```
//!
//! A decomposition is exact for an operator that is off by about ε‖S‖. That error can be the same in
//! both runs, for instance where a tiny entry is dropped, so their agreeing does not show it. Nor does
//! it show the waves that both leave out of a formula.

use rug::Float;
use rug::ops::Pow;

use super::effort::{Effort, SPARE, Shortfall, WIDER, guarded};
use super::scales::Scales;
use super::value::Value;
use crate::evolve::{Method, unknowns};
use crate::measure::{Measure, Quantity};
use crate::scalar::{Number, estimate};
use crate::scheme::case::Case;

/// The difference of the two runs counts this many times. Empirical.
pub(super) const SAFETY_FACTOR: u32 = 4;

/// Two runs that are both round-off can agree to a digit or two by chance. So no digit is shown of a
/// value that is not this many times its radius. A stepped run has a term for its rounding, and needs no such rule. Empirical.
const ABOVE_CHANCE: u32 = 1000;

/// A value from one run.
#[derive(Clone)]
pub(crate) struct Computed {
    pub value: Float,
    pub sensitivity: Sensitivity,
}

/// How a value responds to errors in u_h and in the data.
#[derive(Clone, Copy)]
pub(crate) enum Sensitivity {
    /// An error of the scheme. What is cut from the data changes it in proportion.
    Error(Quantity),
    /// A value of u_h, or its distance from another solver's. What is cut from the data changes it in full.
    Solution(Measure),
    /// A measure of another solver's error. It responds in the same way, but not to the errors of u_h.
    OtherSolver(Measure),
}

impl Sensitivity {
    pub(super) fn quantity(self) -> Quantity {
        match self {
            Self::Error(quantity) => quantity,
            Self::Solution(measure) | Self::OtherSolver(measure) => Quantity::Error(measure),
        }
    }
}

/// What one run tells of its own errors.
#[derive(Clone)]
pub(super) struct RunSizes {
    /// The size of the part of u_h that went through the decomposition.
    pub decomposed: Float,
    /// The three errors of the run's [`Truncation`](crate::problem::formula::Truncation).
    pub relative_truncation: Float,
    pub absolute_truncation: Float,
    pub floor: Float,
}

/// How much a quantity can magnify a change in u_h, in the problem's units.
#[derive(Clone)]
pub(crate) struct Gains {
    pub(super) degree: u32,
    /// The most that a derivative magnifies a polynomial: (k + 1)²/h_j.
    pub(super) steepness: Float,
    /// What it magnifies the shortest wave by: ω, or the steepness if that is less.
    pub(super) wave_number: Float,
    /// 2π/(b − a).
    pub(super) lowest_wave_number: Float,
    pub(super) h: Float,
}

impl Gains {
    pub fn of(case: &Case) -> Self {
        let h = case.mesh_size(64);
        Self {
            degree: case.degree as u32,
            steepness: case.steepness() / &h,
            wave_number: case.largest_phase_step().min(&case.steepness()) / &h,
            lowest_wave_number: case.phase_step(1, 64) / &h,
            h,
        }
    }

    /// sᵈ, for d derivatives that each magnify by s. The negative norm has max(1, ω₁^−(k+1)).
    pub(super) fn of_derivatives(&self, quantity: Quantity, slope: &Float) -> Float {
        match quantity {
            Quantity::Error(Measure::Negative) => {
                self.lowest_wave_number.clone().recip().max(&estimate(1)).pow(self.degree + 1)
            }
            _ => slope.clone().pow(quantity.derivatives() as u32),
        }
    }

    /// For a change of root mean square 1, spread evenly over the cell.
    pub fn in_the_mean(&self, quantity: Quantity) -> Float {
        self.of_derivatives(quantity, &self.steepness)
    }

    /// For any change. A value of a polynomial is at most k + 1 times its root mean square.
    pub(super) fn of_any_change(&self, quantity: Quantity) -> Float {
        self.in_the_mean(quantity) * (self.degree + 1)
    }

    /// For a change that is as smooth as the waves. Its jumps are smaller by θ^(k+1)/(k + 1)!, as those
    /// of Taylor polynomials are.
    pub(super) fn of_smooth_change(&self, quantity: Quantity) -> Float {
        match quantity {
            Quantity::Error(Measure::ZetaJump | Measure::ZetaXJump) => {
                let taylor = (self.wave_number.clone() * &self.h).pow(self.degree + 1)
                    / estimate(Float::factorial(self.degree + 1));
                taylor.min(&estimate(1)) * self.of_any_change(quantity)
            }
            _ => self.of_derivatives(quantity, &self.wave_number) * (self.degree + 1),
        }
    }
}

/// The estimates for the two runs of one attempt.
#[derive(Clone)]
pub(super) struct ErrorModel {
    pub gains: Gains,
    /// The round-off in u_h of the narrower run.
    pub round_off: Float,
    /// Below this, a change in u_h is zero. Itself zero while the runs are too narrow to say so.
    pub zero_level: Float,
    /// The least error that waves of this size have as a rule. One that is smaller has lost the large waves by a symmetry.
    pub usual_error: Float,
    /// ε‖S‖τ: the error in the phase of each mode of the decomposition.
    pub phase_error: Float,
    /// The share of the decomposed part that is mixed into the stiff modes.
    pub leakage: Float,
    pub runs: [RunSizes; 2],
}

/// 2^(−bits) times the amplitude and the stiffness, with half of the spare bits for the constant.
pub(super) fn round_off(scales: &Scales, bits: u32) -> Float {
    (scales.amplitude.clone() * &scales.stiffness) >> (bits - SPARE / 2)
}

/// 2^(−3·bits/4) times the amplitude, once the runs have the bits that a zero needs.
pub(super) fn zero_level(amplitude: &Float, bits: u32, bits_for_zero: u32) -> Float {
    if bits >= bits_for_zero { amplitude.clone() >> (3 * bits / 4) } else { estimate(0) }
}

impl ErrorModel {
    pub fn new(
        case: &Case,
        method: &Method,
        scales: &Scales,
        effort: Effort,
        bits_for_zero: u32,
        runs: [RunSizes; 2],
    ) -> Self {
        let epsilon = estimate(2) >> effort.eigen.bits(effort.bits + WIDER);
        let phase_error = epsilon.clone() * &scales.stiffness;
        // Exact evolution drifts only in modes that resonate with the waves, and those are smooth. So the
        // stiff modes get ε√n. A uniform mesh needs no such argument, since more bits cost it little.
        let leakage = match method {
            Method::Exact if case.grid.widths.len() > 1 => epsilon * estimate(unknowns(case)).sqrt(),
            _ => phase_error.clone(),
        };
        let round_off = round_off(scales, effort.bits);
        let zero_level = zero_level(&scales.amplitude, effort.bits, bits_for_zero);
        let usual_error = if case.problem.time.is_zero() { estimate(0) } else { scales.smallest_error.clone() };
        Self { gains: Gains::of(case), round_off, zero_level, usual_error, phase_error, leakage, runs }
    }

    /// For a value of this size, with D the size of the decomposed part:
    ///
    /// ```text
    /// phase error · (min(value, gain·D) + smooth gain·D) + leakage · gain·D.
    /// ```
    ///
    /// The modes that make up the value turn by the phase error, so does the smooth bulk of the
    /// decomposed part, and a share of it leaks into any mode.
    pub fn decomposition_error(&self, quantity: Quantity, size: &Float) -> Float {
        // The rest are sizes of projections, which do not involve u_h.
        let Quantity::Error(_) = quantity else { return estimate(0) };
        let decomposed = &self.runs[1].decomposed;
        let any = self.gains.of_any_change(quantity) * decomposed;
        let smooth = self.gains.of_smooth_change(quantity) * decomposed;
        (any.clone().min(size) + smooth) * &self.phase_error + any * &self.leakage
    }

    /// What the waves that one run leaves out can change.
    pub fn truncation_error(&self, run: &RunSizes, sensitivity: Sensitivity, size: &Float) -> Float {
        let at_kink = self.gains.of_any_change(sensitivity.quantity()) * &run.floor;
        at_kink
            + match sensitivity {
                // ζₓₓ vanishes at k = 1, whatever the data.
                Sensitivity::Error(Quantity::Error(Measure::ZetaXx)) if self.gains.degree == 1 => estimate(0),
                Sensitivity::Error(Quantity::Error(Measure::Negative)) => run.relative_truncation.clone() * size,
                Sensitivity::Error(_) => self.usual_error.clone().max(size) * &run.relative_truncation,
                Sensitivity::Solution(measure) | Sensitivity::OtherSolver(measure) => {
                    let gain = self.gains.of_derivatives(Quantity::Error(measure), &self.gains.lowest_wave_number);
                    gain * (self.gains.degree + 1) * &run.absolute_truncation
                }
            }
    }

    /// The value that two runs confirm. If it has fewer than `digits`, `shortfall` hears why.
    pub fn confirm(&self, first: &Float, second: Computed, digits: usize, shortfall: &mut Shortfall) -> Value {
        let Computed { value, sensitivity } = second;
        let size = estimate(&*value.as_abs());
        let gain = self.gains.of_any_change(sensitivity.quantity());
        let shared = self.decomposition_error(sensitivity.quantity(), &size)
            + self.truncation_error(&self.runs[1], sensitivity, &size);
        let has_no_waves = self.round_off.is_zero() && size.is_zero();
        if has_no_waves || size.clone() + &shared < self.zero_level.clone() * &gain {
            return Value::Zero;
        }
        let radius = estimate(&value - first).abs() * SAFETY_FACTOR + shared + (size.clone() >> value.prec());
        let number = Number::confirmed(value, radius.clone(), digits).filter(|_| radius.clone() * ABOVE_CHANCE < size);
        let has_guard_digits = radius.clone() * estimate(10).pow(guarded(digits)) < size;
        if !(has_guard_digits && number.as_ref().is_some_and(|number| number.digits() == digits)) {
            // The first cause that can account for the radius is taken for its cause.
            match self.truncation_error(&self.runs[0], sensitivity, &size) * (2 * SAFETY_FACTOR) {
                _ if radius <= self.round_off.clone() * gain => shortfall.bits = true,
                truncation if radius <= truncation => shortfall.data = true,
                _ => shortfall.eigen = true,
            }
        }
        let is_error = matches!(sensitivity, Sensitivity::Error(_));
        number.map_or_else(|| if is_error { Value::Unconfirmed } else { Value::below(size + radius) }, Value::Confirmed)
    }
}
