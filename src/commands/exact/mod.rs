//! The true solution u, for the users of any method.

mod observables;
mod plot;
mod points;
mod report;
mod times;

use num_complex::{Complex, Complex64};
use rug::Float;
use rug::ops::Pow;

use crate::digits::confirm::Confirmed;
use crate::digits::true_solution::{Found, last_place, true_solution, widest_radius};
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::evolve::stepped::{Frame, Wanted};
use crate::problem::Problem;
use crate::report::arrays::{Array, Arrays, Numbers};
use crate::scalar::{Number, estimate, readable};
use crate::{limits, parallel};
pub use observables::Observables;
pub use points::Points;
use times::Schedule;
pub use times::Times;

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
    /// Several times, which one pass gives. The digits then hold for all of them, against the largest |u| of any.
    pub times: Option<Times>,
}

/// u at one time or several, ready to be taken at any points.
#[non_exhaustive]
pub struct TrueSolution {
    /// The settings that gave it.
    pub settings: Exact,
    /// The digits that are confirmed, in the sense of [`Exact::digits`].
    pub digits: usize,
    /// What was done to the data, and why any digits are missing.
    pub notes: Vec<String>,
    pub(crate) found: Found,
    /// For each time, the place of its frame.
    places: Vec<usize>,
    pub(crate) limit: Option<&'static str>,
}

/// The true solution at some points. It prints as a table, and its CSV is the file of `uwdg exact`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExactValues {
    /// The settings that gave it, with the digits that are confirmed.
    pub settings: Exact,
    /// The times, if several were asked for.
    pub times: Vec<Number>,
    /// The coordinates of each point.
    pub points: Vec<Vec<Number>>,
    /// The real and the imaginary part at each point, for one time after another. All are rounded at the same decimal place.
    pub values: Vec<[Value; 2]>,
    /// As in [`TrueSolution::notes`].
    pub notes: Vec<String>,
}

/// Rounds numbers at the decimal place that gives so many digits of this size.
fn rounding(size: &Float, digits: usize) -> impl Fn(&Float) -> Value + Sync + use<> {
    let bits = bits_of(digits);
    let unit = Float::with_val(bits, 10).pow(last_place(size, digits));
    move |number| match Float::with_val(bits, number / &unit).to_integer().unwrap_or_default() {
        units if units.is_zero() => Value::Zero,
        units => Value::Confirmed(Number::exact(unit.clone() * &units, units.as_abs().to_string().len())),
    }
}

/// Far more bits than so many digits need.
fn bits_of(digits: usize) -> u32 {
    4 * digits as u32 + u64::BITS
}

/// The digits of a coordinate or a time. With these, its rounding changes no digit of u.
fn digits_of_coordinates(digits: usize) -> usize {
    digits.max(DEFAULT_DIGITS) + 5
}

const DEFAULT_DIGITS: usize = 12;

/// The most digits, up to those that are asked for, that a radius confirms of values of this size once they are rounded.
fn confirmed_digits(size: &Float, radius: &Float, asked: usize) -> Option<usize> {
    (1..=asked).rev().find(|&digits| *radius <= widest_radius(size, digits))
}

impl Exact {
    /// To 12 digits, at the problem's end time.
    pub fn new(problem: Problem) -> Self {
        Self { problem, digits: DEFAULT_DIGITS, times: None }
    }

    /// Computes the solution. If it has fewer digits than were asked for, a note says why; with none it fails.
    pub fn run(&self) -> Result<TrueSolution> {
        self.solve(false)
    }

    /// Nothing, or why the values at these points would be too many for text, or for an array.
    pub fn check_size(&self, points: &Points, is_array: bool) -> Result<()> {
        points.check(&self.problem)?;
        let count = points.count(&self.problem) * self.times.as_ref().map_or(1, Times::count) as u64;
        match is_array {
            true if count > limits::ARRAY_VALUES => {
                bail!(
                    Limit,
                    "{count} values are past the limit of {}; take fewer times or points",
                    limits::ARRAY_VALUES
                )
            }
            false if count > limits::SOLUTION_ROWS => bail!(
                Limit,
                "{count} rows are past the limit of {}; take fewer times or points, or --format npz",
                limits::SOLUTION_ROWS
            ),
            _ => Ok(()),
        }
    }

    fn solve(&self, observes: bool) -> Result<TrueSolution> {
        let at_the_end = || Schedule { problem: self.problem.clone(), shares: vec![1.into()], places: vec![0] };
        let Schedule { problem, shares, places } =
            self.times.as_ref().map_or_else(at_the_end, |times| times.schedule(&self.problem));
        let Confirmed { extra: found, limit, .. } =
            true_solution(&problem, Wanted { shares: &shares, observes }, self.digits)?;
        let cause = limit.unwrap_or("the limits allow no more");
        let time = |share: f64| readable(&(problem.end_time().value(64) * share), 4);
        let lasting = |digits: usize| {
            let holds = |radius: &&Float| confirmed_digits(&found.size, radius, digits) == Some(digits);
            found.radii.iter().take_while(holds).count().checked_sub(1).map(|last| time(shares[last].to_f64()))
        };
        let Some(digits) = confirmed_digits(&found.size, &found.radius(), self.digits) else {
            let when = found
                .parting
                .map(time)
                .or_else(|| lasting(1))
                .map_or(String::new(), |time| format!(" past t = {time}"));
            bail!(Limit, "no digit of the true solution is confirmed{when}: {cause}")
        };
        let mut notes = found.notes.clone();
        if digits < self.digits {
            let error = readable(&found.radius(), 2);
            let until =
                lasting(self.digits).map_or(String::new(), |time| format!(" All of them hold until t = {time}."));
            notes.push(format!(
                "Only {digits} of the {} digits are confirmed, with an error of up to {error}: {cause}.{until}",
                self.digits
            ));
        }
        Ok(TrueSolution { settings: Self { problem, ..self.clone() }, digits, notes, found, places, limit })
    }
}

impl TrueSolution {
    /// The values at these points.
    pub fn at(&self, points: &Points) -> Result<ExactValues> {
        self.settings.check_size(points, false)?;
        let rounded = rounding(&self.found.size, self.digits);
        let shares = self.shares(points)?;
        let of_frame = |frame: &&Frame| frame.waves.at(&shares, self.error_of_sums().to_f64());
        let unrounded = parallel::each(&self.frames(), of_frame).concat();
        Ok(ExactValues {
            times: self.times(),
            points: points.coordinates(&self.settings.problem, digits_of_coordinates(self.digits))?,
            values: parallel::each_of_many(&unrounded, |value| [&value.re, &value.im].map(&rounded)),
            settings: Exact { digits: self.digits, ..self.settings.clone() },
            notes: self.notes.clone(),
        })
    }

    /// The same as arrays `t`, `x`, `y` and `u`, where u is indexed in that order. A single time is no index, and listed
    /// points are one.
    pub fn arrays(&self, points: &Points) -> Result<Arrays> {
        self.settings.check_size(points, true)?;
        let problem = &self.settings.problem;
        let shares = self.shares(points)?;
        let mut values = Vec::with_capacity(self.places.len() * shares.points.len());
        for frame in self.frames() {
            values.extend(frame.waves.plain_at(&shares, self.error_of_sums().to_f64()));
        }
        let mut times = Array::list("t", self.times().iter().map(Number::to_f64).collect());
        if self.settings.times.is_none() {
            times = Array { shape: Vec::new(), ..Array::list("t", vec![problem.end_time().value(64).to_f64()]) };
        }
        let (axes, shape) = points.axes(problem)?;
        let values =
            Array { name: "u", shape: [times.shape.clone(), shape].concat(), numbers: Numbers::Complex(values) };
        let coordinates = ["x", "y"].into_iter().zip(axes).map(|(name, axis)| Array::list(name, axis));
        Ok(Arrays { values, beside: std::iter::once(times).chain(coordinates).collect() })
    }

    /// The times, if several were asked for.
    fn times(&self) -> Vec<Number> {
        let digits = digits_of_coordinates(self.digits);
        let each = self.settings.times.iter().flat_map(|times| times.each(&self.settings.problem));
        each.map(|time| Number::exact(time.value(bits_of(digits)), digits)).collect()
    }

    /// The frame of each time.
    fn frames(&self) -> Vec<&Frame> {
        self.places.iter().map(|&place| &self.found.frames[place]).collect()
    }

    fn shares(&self, points: &Points) -> Result<crate::evolve::stepped::Scattered<rug::Rational>> {
        points.shares_of_the_period(&self.settings.problem, bits_of(self.settings.digits))
    }

    /// What summing the series may add to the error: a hundredth of the last digit.
    fn error_of_sums(&self) -> Float {
        self.found.size.clone() / estimate(self.settings.digits as u32 + 2).exp10()
    }

    /// The values at one of the times, with all the bits that were computed.
    pub(crate) fn unrounded_at(&self, time: usize, points: &Points) -> Result<Vec<Complex<Float>>> {
        Ok(self.found.frames[self.places[time]].waves.at(&self.shares(points)?, self.error_of_sums().to_f64()))
    }

    /// A bound on the slope of u along an axis, at one of the times.
    pub(crate) fn slope(&self, time: usize, axis: usize) -> f64 {
        self.found.frames[self.places[time]].waves.slope(axis)
    }

    /// About the most by which u changes in unit time, at one of the times.
    pub(crate) fn speed(&self, time: usize) -> f64 {
        /// The square of a bound on uₓ, over |u|, falls short of one on uₓₓ by about this factor.
        const SPREAD: f64 = 4.0;
        let problem = &self.settings.problem;
        let size = self.found.size.to_f64().max(f64::MIN_POSITIVE);
        let curvature: f64 = (0..problem.dimension()).map(|axis| SPREAD * self.slope(time, axis).powi(2) / size).sum();
        problem.equation.kinetic.to_f64() * curvature + self.found.rate_of_force * size
    }

    /// The most that a value at one of the times is off.
    pub(crate) fn error_of_values(&self, time: usize) -> Float {
        self.error_of_sums() + &self.found.radii[self.places[time]]
    }
}

impl ExactValues {
    /// The [`values`](Self::values) as plain numbers.
    pub fn to_complex(&self) -> Vec<Complex64> {
        Value::to_complex(&self.values)
    }
}
