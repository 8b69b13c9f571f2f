//! The true solution u(·, T), for the users of any method.

mod points;
mod report;

use num_complex::{Complex, Complex64};
use rug::Float;
use rug::ops::Pow;

use crate::digits::confirm::Confirmed;
use crate::digits::true_solution::{Found, true_solution};
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::parallel;
use crate::problem::Problem;
use crate::scalar::{Number, estimate, log_size, readable};
pub use points::Points;

/// The settings of a problem that only a scheme has.
pub(crate) const OF_A_SCHEME: [&str; 7] = ["flux", "flux-h", "mesh", "initial", "integrator", "quadrature", "mass"];

/// The settings for the true solution. Of the problem, only the equation, the domain with its ends, the data and the time count.
///
/// ```
/// use uwdg::{Exact, Points, Problem};
///
/// let mut problem = Problem::default();
/// for (name, value) in [("data", "sech(x)"), ("cubic", "2"), ("domain", "-30,30")] {
///     problem.set(name, value)?;
/// }
/// let values = Exact::new(problem).run()?.at(&Points::new(&[&[0.5]])?)?.to_complex();
/// // The soliton is sech(x) exp(it).
/// assert!((values[0] - uwdg::num_complex::Complex64::cis(1.0) / 0.5f64.cosh()).norm() < 1e-12);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exact {
    /// The equation and its data.
    pub problem: Problem,
    /// The error is to be below 10^(−`digits`) times the largest |u|. The default is 12.
    pub digits: usize,
}

/// u(·, T), ready to be taken at any points.
#[non_exhaustive]
pub struct TrueSolution {
    /// The settings that gave it.
    pub settings: Exact,
    /// The digits that are confirmed, in the sense of [`Exact::digits`].
    pub digits: usize,
    /// What was done to the data, and why any digits are missing.
    pub notes: Vec<String>,
    pub(crate) found: Found,
    pub(crate) limit: Option<&'static str>,
}

/// The true solution at some points. It prints as a table, and its CSV is the file of `uwdg exact`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExactValues {
    /// The settings that gave it, with the digits that are confirmed.
    pub settings: Exact,
    /// The coordinates of each point.
    pub points: Vec<Vec<Number>>,
    /// The real and the imaginary part at each point. All are rounded at the same decimal place.
    pub values: Vec<[Value; 2]>,
    /// As in [`TrueSolution::notes`].
    pub notes: Vec<String>,
}

/// The power of ten at which values of this size are rounded, for so many digits.
fn last_place(size: &Float, digits: usize) -> i32 {
    if size.is_zero() { 0 } else { (log_size(size) / std::f64::consts::LN_10 + 1e-9).floor() as i32 - digits as i32 }
}

impl Exact {
    /// To 12 digits.
    pub fn new(problem: Problem) -> Self {
        Self { problem, digits: 12 }
    }

    /// Computes the solution. If it has fewer digits than were asked for, a note says why; with none it fails.
    pub fn run(&self) -> Result<TrueSolution> {
        let Confirmed { extra: found, limit, .. } = true_solution(&self.problem, &[1.into()], self.digits)?;
        let mut notes = found.notes.clone();
        let is_met = |&digits: &usize| {
            let rounding = if found.size.is_zero() {
                estimate(0)
            } else {
                estimate(10).pow(last_place(&found.size, digits)) / 2f64.sqrt()
            };
            rounding + found.radius() <= found.size.clone() / estimate(10).pow(digits as u32)
        };
        let cause = limit.unwrap_or("the limits allow no more");
        let Some(digits) = (1..=self.digits).rev().find(is_met) else {
            bail!(Limit, "no digit of the true solution is confirmed: {cause}")
        };
        if digits < self.digits {
            let error = readable(&found.radius(), 2);
            notes.push(format!(
                "Only {digits} of the {} digits are confirmed, with an error of up to {error}: {cause}.",
                self.digits
            ));
        }
        Ok(TrueSolution { settings: self.clone(), digits, notes, found, limit })
    }
}

impl TrueSolution {
    /// The values at these points.
    pub fn at(&self, points: &Points) -> Result<ExactValues> {
        let (problem, place) = (&self.settings.problem, last_place(&self.found.size, self.digits));
        let bits = 4 * self.digits as u32 + 64;
        let unit = Float::with_val(bits, 10).pow(place);
        let rounded = |part: &Float| match Float::with_val(bits, part / &unit).to_integer().unwrap_or_default() {
            units if units.is_zero() => Value::Zero,
            units => Value::Confirmed(Number::exact(unit.clone() * &units, units.as_abs().to_string().len())),
        };
        let values = parallel::each_of_many(&self.unrounded_at(points)?, |value| [&value.re, &value.im].map(rounded));
        let settings = Exact { digits: self.digits, problem: problem.clone() };
        Ok(ExactValues {
            points: points.coordinates(problem, self.digits.max(12) + 5)?,
            values,
            settings,
            notes: self.notes.clone(),
        })
    }

    /// The bits to which the series is summed.
    fn bits(&self) -> u32 {
        (self.settings.digits as u32 + 3) * 10 / 3
    }

    /// The values with all the bits that were computed.
    pub(crate) fn unrounded_at(&self, points: &Points) -> Result<Vec<Complex<Float>>> {
        Ok(self.found.frames[0].waves.at(
            &points.shares_of_the_period(&self.settings.problem, self.bits() + 32)?,
            (self.found.size.clone() >> self.bits()).to_f64(),
        ))
    }

    /// A bound on the slope of u along an axis.
    pub(crate) fn slope(&self, axis: usize) -> f64 {
        self.found.frames[0].waves.slope(axis)
    }

    /// The most that one of those is off.
    pub(crate) fn error_of_values(&self) -> Float {
        (self.found.size.clone() >> self.bits()) + self.found.radius()
    }
}

impl ExactValues {
    /// The [`values`](Self::values) as plain numbers.
    pub fn to_complex(&self) -> Vec<Complex64> {
        Value::to_complex(&self.values)
    }
}
