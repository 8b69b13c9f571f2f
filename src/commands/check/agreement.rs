//! When a file agrees with the exact semi-discrete solution.

use rug::Float;
use rug::ops::Pow;

use crate::digits::precision::Precision;
use crate::digits::value::Value;
use crate::measure::Measure;
use crate::report::outcome::Outcome;
use crate::scalar::estimate;

/// The scheme's own errors that set the scale of agreement.
pub(super) const YARDSTICKS: [Measure; 3] = [Measure::L2, Measure::Flux, Measure::CellAvg];
/// Wrong initial data would show at about the size of the L² error. So rounding must leave this many times that visible.
const VISIBILITY: u32 = 10;
/// A file with more digits than this does not come from `f64`.
const DOUBLE_DIGITS: usize = 20;

/// The ε of the solver that wrote a file whose values have this many digits. With more than `f64` has,
/// the last four are not trusted.
pub(super) fn epsilon(precision: Precision, digits: usize) -> Float {
    match precision {
        Precision::F32 => estimate(f32::EPSILON),
        Precision::Bits(bits) => estimate(2) >> bits,
        Precision::Auto if digits > DOUBLE_DIGITS => estimate(10).pow(4 - digits as i32),
        _ => estimate(f64::EPSILON),
    }
}

/// The sizes that a distance is held against.
pub(super) struct Allowance {
    /// The tolerance times the smallest yardstick.
    pub tolerated: Float,
    /// What the file's digits and its solver's arithmetic can explain.
    pub rounding: Float,
    /// The scheme's own L² error.
    pub own_error: Float,
}

pub(super) fn size(value: &Value) -> Float {
    value.number().map_or(estimate(0), |number| estimate(number.value()))
}

impl Allowance {
    pub fn new(yardsticks: &[Value], tolerance: f64, rounding: Float) -> Self {
        let own_error = size(&yardsticks[0]);
        let smallest = yardsticks.iter().map(size).fold(own_error.clone(), |low, next| low.min(&next));
        Self { tolerated: smallest * tolerance, rounding, own_error }
    }

    pub fn allowed(&self) -> Float {
        self.tolerated.clone().max(&self.rounding)
    }

    /// The outcome for a distance and a misfit of the samples, and the same in words.
    pub fn verdict(&self, distance: &Value, misfit: &Float) -> (Outcome, &'static str) {
        match size(distance) {
            _ if *distance == Value::Unconfirmed => {
                (Outcome::Inconclusive, "inconclusive: the distance could not be confirmed")
            }
            _ if *misfit > self.allowed() => (Outcome::Fails, "differs: the samples are no polynomial of this degree"),
            found if found <= self.tolerated => (Outcome::Holds, "agrees"),
            found if found > self.allowed() => (Outcome::Fails, "differs"),
            found if found.clone() * VISIBILITY <= self.own_error || self.own_error.is_zero() => {
                (Outcome::Holds, "agrees, up to rounding")
            }
            _ => (Outcome::Inconclusive, "inconclusive: rounding hides the scheme's own error"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Number;

    fn value(size: f64) -> Value {
        Value::Confirmed(Number::exact(estimate(size), 3))
    }

    #[test]
    fn each_verdict_has_its_edge() {
        for (rounding, distance, misfit, expected) in [
            (0.0, 0.19, 0.19, "agrees"),
            (0.0, 0.21, 0.0, "differs"),
            (0.0, 0.1, 0.21, "differs: the samples"),
            (3.0, 2.9, 0.0, "agrees, up to rounding"),
            (3.0, 3.1, 0.0, "differs"),
            (9.0, 4.9, 0.0, "agrees, up to rounding"),
            (9.0, 5.1, 0.0, "inconclusive"),
        ] {
            let allowance = Allowance::new(&[50.0, 30.0, 20.0].map(value), 0.01, estimate(rounding));
            let reason = allowance.verdict(&value(distance), &estimate(misfit)).1;
            assert!(reason == expected || reason.contains(':') && reason.starts_with(expected), "{distance}: {reason}");
        }
        assert_eq!(
            Allowance::new(&[Value::Zero], 0.01, estimate(1)).verdict(&value(0.5), &estimate(0)).0,
            Outcome::Holds
        );
    }

    #[test]
    fn long_digits_mean_a_wide_arithmetic() {
        let found = [(Precision::Auto, 20), (Precision::Auto, 21), (Precision::Bits(24), 30)]
            .map(|(precision, digits)| epsilon(precision, digits).to_f64());
        assert_eq!(found, [f64::EPSILON, 1e-17, f32::EPSILON.into()]);
    }
}
