//! The arithmetic of a study, and the marking of its round-off floor.

use std::fmt;
use std::str::FromStr;

use rug::Float;
use rug::ops::Pow;

use super::confirm::Confirmed;
use super::goal::Goal;
use super::plan::{Plan, check_digits};
use super::solver::Solver;
use super::value::Value;
use crate::error::{Error, Result, bail, quoted};
use crate::evolve::EigenArithmetic;
use crate::limits;
use crate::measure::{Measure, Quantity};
use crate::problem::Problem;
use crate::scalar::{Number, Real, Scoped, estimate, parse_count, with_bits};
use crate::scheme::case::Case;

/// The arithmetic of a study. It parses from `auto`, `f32`, `f64` or a number of bits.
///
/// A fixed precision is compared with a confirmed run. It shows the digits that it got right, and a
/// value with fewer than two is marked as [`Value::Floor`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// As many bits as it takes to confirm every digit shown.
    #[default]
    Auto,
    /// `f32` throughout.
    F32,
    /// `f64` throughout.
    F64,
    /// MPFR floats of exactly this many bits throughout.
    Bits(u32),
}

/// Fewer bits cannot hold the scheme's integer coefficients.
const FEWEST_BITS: u32 = 16;

/// Refuses a width outside the limits.
fn check_bits(bits: u64) -> Result<u32> {
    match u32::try_from(bits) {
        Ok(bits @ FEWEST_BITS..=limits::BITS) => Ok(bits),
        _ => bail!(Limit, "a precision of {bits} bits is outside the limits of {FEWEST_BITS} to {}", limits::BITS),
    }
}

impl FromStr for Precision {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().as_str() {
            "auto" => Self::Auto,
            "f32" => Self::F32,
            "f64" => Self::F64,
            other => match parse_count(other) {
                Ok(bits) => Self::Bits(check_bits(bits)?),
                Err(_) => bail!(Invalid, "{} is not a precision; use auto, f32, f64 or a number of bits", quoted(text)),
            },
        })
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => write!(f, "auto"),
            Self::F32 => write!(f, "f32"),
            Self::F64 => write!(f, "f64"),
            Self::Bits(bits) => write!(f, "{bits}"),
        }
    }
}

/// The sizes of some quantities, with all arithmetic in one float type.
type Sizes = fn(&Plan, &[Quantity]) -> Result<Vec<Option<Float>>>;

fn sizes_in<T: Real>(plan: &Plan, quantities: &[Quantity]) -> Result<Vec<Option<Float>>> {
    let solver = Solver::<T>::of(plan.case.clone())?;
    solver.solve_by(&plan.method)?.sizes(quantities)
}

/// A precision that has passed its checks, and the digits to show.
#[derive(Clone, Copy)]
pub(crate) struct Arithmetic {
    fixed: Option<(u32, Sizes)>,
    digits: usize,
}

impl Arithmetic {
    pub fn new(precision: Precision, digits: usize) -> Result<Self> {
        check_digits(digits)?;
        match precision {
            Precision::Auto => Ok(Self { fixed: None, digits }),
            Precision::F32 => Self::of::<f32>(digits),
            Precision::F64 => Self::of::<f64>(digits),
            Precision::Bits(bits) => Ok(Self { fixed: Some((check_bits(bits.into())?, sizes_in::<Scoped>)), digits }),
        }
    }

    pub fn of<T: Real>(digits: usize) -> Result<Self> {
        check_digits(digits)?;
        Ok(Self { fixed: Some((check_bits(T::bits().into())?, sizes_in::<T>)), digits })
    }

    /// The width, unless it is chosen for each row.
    pub fn fixed_bits(&self) -> Option<u32> {
        self.fixed.map(|(bits, _)| bits)
    }

    /// The plan for these measures of a case, or why it is refused. `None` stands for any.
    pub fn plan(&self, case: Case, measures: Option<&[Measure]>) -> Result<Plan> {
        self.plan_of_frames(case, measures, 1)
    }

    /// Whether one run of this problem can give its errors at several times.
    pub fn has_frames(&self, problem: &Problem) -> bool {
        self.fixed.is_none()
            && problem.equation.is_stepped()
            && !problem.integrator.states_a_step()
            && !problem.time.is_zero()
    }

    /// The plan for the ends of so many equal parts of T, where the problem [has frames](Self::has_frames).
    pub fn plan_of_frames(&self, case: Case, measures: Option<&[Measure]>, frames: usize) -> Result<Plan> {
        let Some((bits, _)) = self.fixed else {
            return Plan::new(case, Goal { frames: frames as u64, ..Goal::errors(self.digits).of_measures(measures) });
        };
        // To tell a floor takes three digits, and no type has more right than it holds.
        let plan = Plan::new(case, Goal::errors(self.digits.min(bits as usize * 3 / 10 + 1).max(3)))?;
        if plan.method.decomposes() {
            EigenArithmetic::Working.admits(&plan.case, bits)?;
        }
        Ok(plan)
    }

    /// The sizes of quantities that exist for the plan's case.
    pub fn sizes(&self, plan: &Plan, quantities: &[Quantity]) -> Result<Confirmed<()>> {
        let truth = plan.sizes(quantities)?;
        let Some((bits, sizes)) = self.fixed else { return Ok(truth) };
        let computed = with_bits(bits, || sizes(plan, quantities))?;
        let values = computed.into_iter().zip(truth.values).map(|(got, truth)| against_truth(got, truth, self.digits));
        Ok(Confirmed { values: values.collect(), extra: (), limit: None })
    }
}

/// What to show of a value from a fixed precision, given the confirmed one.
fn against_truth(computed: Option<Float>, truth: Value, digits: usize) -> Value {
    let Some(computed) = computed else { return Value::Empty };
    let floor = |value| Value::Floor(Number::exact(value, digits.min(3)));
    let truth = match truth {
        Value::Confirmed(truth) => truth,
        Value::Zero if computed.is_zero() => return Value::Zero,
        Value::Zero => return floor(computed),
        other => return other,
    };
    let radius = estimate(&computed - truth.value()).abs() + truth.radius();
    let rounds_alike = |&d: &usize| {
        let close = radius.clone() * estimate(10).pow(d as u32 - 1) < *truth.value();
        close && Number::exact(computed.clone(), d).to_string() == Number::exact(truth.value().clone(), d).to_string()
    };
    match (1..=digits.min(truth.digits())).rev().find(rounds_alike) {
        Some(shown) if radius.clone() * 100u32 < *truth.value() => {
            Value::Confirmed(Number::with_radius(computed, radius, shown))
        }
        _ => floor(computed),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fixed_precision_shows_only_what_it_got_right() {
        let truth = || Value::Confirmed(Number::with_radius(estimate(2), estimate(1e-9), 5));
        let shown = |computed: f64| against_truth(Some(estimate(computed)), truth(), 4).to_string();
        assert_eq!(
            [2.0004, 2.0006, 2.0199, 2.0201, 1.9799].map(shown),
            ["2.000e+00", "2.00e+00", "2.0e+00", "2.02e+00*", "1.98e+00*"]
        );
        assert_eq!([0.0, 1e-17].map(|x| against_truth(Some(estimate(x)), Value::Zero, 4).status()), ["zero", "floor"]);
        assert_eq!(
            ["15", "16", "16384", "16385"].map(|bits| bits.parse::<Precision>().is_ok()),
            [false, true, true, false]
        );
    }

    #[test]
    fn the_radius_of_the_truth_counts_against_a_fixed_precision() {
        let shown = |(computed, radius): (f64, f64)| {
            let truth = Value::Confirmed(Number::with_radius(estimate(2), estimate(radius), 5));
            against_truth(Some(estimate(computed)), truth, 4).to_string()
        };
        assert_eq!([(2.0, 0.0019), (2.0, 0.0021), (2.006, 0.015)].map(shown), ["2.000e+00", "2.00e+00", "2.01e+00*"]);
    }

    #[test]
    fn the_truth_has_the_digits_that_the_type_can_hold_and_three_at_least() {
        let digits =
            |asked| Arithmetic::new(Precision::F32, asked).unwrap().plan(Case::with(&[], 2, 8), None).unwrap().digits;
        assert_eq!([1, 7, 30].map(digits), [3, 7, 8]);
    }
}
