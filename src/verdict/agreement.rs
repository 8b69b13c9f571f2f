//! When a file agrees with the exact semi-discrete solution.

use rug::Float;
use rug::ops::Pow;

use super::split::{Split, is_too_coarse};
use crate::algebra::products::Matrix;
use crate::digits::precision::Precision;
use crate::digits::value::Value;
use crate::error::Result;
use crate::measure::Measure;
use crate::problem::Problem;

use crate::report::outcome::Outcome;
use crate::scalar::{Number, estimate};
use crate::scheme::case::Case;

/// The scheme's own errors that set the scale of agreement.
pub(crate) const OWN_ERRORS: [Measure; 3] = [Measure::L2, Measure::Flux, Measure::CellAvg];
/// Wrong initial data would show at about the size of the L² error. So rounding must leave this many times that visible.
const VISIBILITY: u32 = 10;
/// A file with more digits than this does not come from `f64`.
const DOUBLE_DIGITS: usize = 20;

/// What counts as agreement.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    /// The distance that does, as a share of the smallest of the scheme's own errors.
    pub share: f64,
    /// The arithmetic of the solver that wrote the file.
    pub precision: Precision,
}

/// The usual [`Tolerance::share`].
pub(crate) const USUAL_SHARE: f64 = 0.01;

/// The ε of a solver whose values have this many digits, and may say that they are single floats.
/// With more digits than `f64` has, the last four are not trusted.
pub(crate) fn epsilon(precision: Precision, digits: usize, is_single: bool) -> Float {
    match precision {
        Precision::Auto if is_single => estimate(f32::EPSILON),
        Precision::F32 => estimate(f32::EPSILON),
        Precision::Bits(bits) => estimate(2) >> bits,
        Precision::Auto if digits > DOUBLE_DIGITS => estimate(10).pow(4 - digits as i32),
        _ => estimate(f64::EPSILON),
    }
}

/// The sizes that a distance is held against.
pub(crate) struct Allowance {
    /// The tolerance times the smallest of the scheme's own errors.
    pub tolerated: Float,
    /// What the file's digits and its solver's arithmetic can explain.
    pub rounding: Float,
    /// The scheme's own L² error.
    pub own_error: Float,
    /// The most that the periodic images add to the data. A solver may well leave them out.
    pub images: Float,
}

pub(crate) fn size(value: &Value) -> Float {
    match value {
        Value::Below(bound) => estimate(bound.value()),
        _ => value.number().map_or(estimate(0), |number| estimate(number.value())),
    }
}

impl Allowance {
    pub fn new(own_errors: &[Value], tolerance: f64, rounding: Float) -> Self {
        let own_error = size(&own_errors[0]);
        let smallest = own_errors.iter().map(size).fold(own_error.clone(), |low, next| low.min(&next));
        Self { tolerated: smallest * tolerance, rounding, own_error, images: estimate(0) }
    }

    pub fn with_images(self, problem: &Problem) -> Result<Self> {
        let images = problem.data.as_ref().map(|data| data.change_by_images(&problem.extension(), None)).transpose()?;
        Ok(Self { images: images.flatten().unwrap_or(self.images), ..self })
    }

    pub fn allowed(&self) -> Float {
        (self.rounding.clone() + &self.images).max(&self.tolerated)
    }

    /// The outcome for a distance and a misfit of the samples, and the same in words.
    pub fn verdict(&self, distance: &Value, misfit: &Float) -> (Outcome, &'static str) {
        match size(distance) {
            _ if *distance == Value::Unconfirmed => {
                (Outcome::Inconclusive, "inconclusive: the distance could not be confirmed")
            }
            _ if *misfit > self.allowed() => (Outcome::Fails, "differs: the samples are no polynomial of this degree"),
            found if found <= self.tolerated => (Outcome::Holds, "agrees"),
            found if found > self.allowed() && matches!(distance, Value::Below(_)) => {
                (Outcome::Inconclusive, "inconclusive: the reference could not be stepped finely enough")
            }
            found if found > self.allowed() => (Outcome::Fails, "differs"),
            found if found > self.rounding && found.clone() * VISIBILITY <= self.own_error => {
                (Outcome::Holds, "agrees, up to the periodic images of the data")
            }
            found if found > self.rounding => {
                (Outcome::Inconclusive, "inconclusive: a solver without the periodic images of the data is as far off")
            }
            found if found.clone() * VISIBILITY <= self.own_error || self.own_error.is_zero() => {
                (Outcome::Holds, "agrees, up to rounding")
            }
            _ => (Outcome::Inconclusive, "inconclusive: rounding hides the scheme's own error"),
        }
    }
}

/// What is found of one file.
pub(crate) struct Measurement {
    /// The file's errors, and the reference's.
    pub errors: [Vec<Value>; 2],
    pub distance: Value,
    /// The same by modes, in multiples of `unit`.
    pub split: Split,
    pub unit: Float,
    /// The file less the reference, in multiples of `unit`; and its square on each cell.
    pub difference: Matrix<f64>,
    pub squares_by_cell: Vec<f64>,
    /// How far the file's samples are from polynomials.
    pub misfit: Float,
    pub allowance: Allowance,
}

impl Measurement {
    /// The verdict on the whole distance.
    pub fn verdict(&self) -> (Outcome, &'static str) {
        self.allowance.verdict(&self.distance, &self.misfit)
    }

    /// The distance in smooth modes, with as many of `digits` as its split in `f64` leaves.
    pub fn smooth_distance(&self, digits: usize) -> Value {
        const ERROR_OF_THE_SPLIT: f64 = 1e-9;
        let whole = match &self.distance {
            Value::Confirmed(whole) => whole,
            other => return other.clone(),
        };
        let radius = estimate(whole.value()) * ERROR_OF_THE_SPLIT + whole.radius();
        Value::within(self.unit.clone() * self.split.in_smooth_modes, radius, digits)
    }

    /// The verdict on the space discretisation alone, against a reference with no time error.
    pub fn verdict_in_space(&self, case: &Case) -> (Outcome, &'static str) {
        let miss = self.split.in_smooth_modes.hypot(self.split.stiff.growth(case, 1.0));
        let in_space =
            self.allowance.verdict(&Value::Confirmed(Number::exact(self.unit.clone() * miss, 3)), &self.misfit);
        match (self.verdict(), in_space) {
            (whole @ (Outcome::Holds, _), _) => whole,
            (whole, _) if self.distance.number().is_none() => whole,
            (_, (Outcome::Holds, _)) if is_too_coarse(self.split.reference, self.split.stiff.sizes()[1]) => {
                (Outcome::Inconclusive, "inconclusive: on so coarse a mesh, much of u lies in stiff modes")
            }
            (_, (Outcome::Holds, _)) => (Outcome::Holds, "agrees in space"),
            (_, other) => other,
        }
    }
}

/// What the arithmetic of a solver can have done to a solution of this amplitude. Its operator is off by ε‖S‖, which
/// turns the modes by ε‖S‖T = ε·`stiffness`; and evaluating the data at the points costs some `roundings`.
pub(crate) fn round_off(epsilon: Float, stiffness: &Float, roundings: f64, amplitude: &Float) -> Float {
    /// The estimate of ‖S‖T is a worst case, 100 to 1000 times what solvers show. `f64` can afford that, but in
    /// single precision it would hide real flaws.
    const MARGIN_OF_THE_ESTIMATE: u32 = 32;
    let drift = stiffness.clone() / if epsilon >= f32::EPSILON { MARGIN_OF_THE_ESTIMATE } else { 1 };
    (drift + roundings) * epsilon * amplitude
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
            .map(|(precision, digits)| epsilon(precision, digits, false).to_f64());
        assert_eq!(found, [f64::EPSILON, 1e-17, f32::EPSILON.into()]);
    }
}
