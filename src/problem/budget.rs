//! The most work for one result.

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::pi_multiple::readable_fraction;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::scalar::{estimate, parse_number, readable};

/// Work is counted in about the nanoseconds of a usual core.
pub(crate) const SECOND: f64 = 1e9;

/// The most work for one result, in seconds of a usual core. Work is counted and not timed, so a result never depends on
/// the machine or on its load.
///
/// ```
/// let mut problem = uwdg::Problem::default();
/// problem.set("data", "2*sech(x)")?;
/// problem.set("cubic", "2")?;
/// problem.budget = Some("1/1000".parse()?);
/// assert!(uwdg::Exact::new(problem).run().is_err_and(|error| error.to_string().contains("--budget")));
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Budget(Rational);

impl Budget {
    /// The budget of so many seconds.
    pub fn seconds(seconds: impl Into<Rational>) -> Result<Self> {
        match seconds.into() {
            seconds if seconds <= 0 => bail!(Invalid, "a budget must be a positive number of seconds, not {seconds}"),
            seconds if seconds > limits::BUDGET => {
                bail!(Limit, "the budget is past the limit of {} seconds", limits::BUDGET)
            }
            seconds => Ok(Self(seconds)),
        }
    }

    pub(crate) fn work(&self) -> f64 {
        self.0.to_f64() * SECOND
    }
}

impl FromStr for Budget {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::seconds(parse_number(text)?)
    }
}

impl fmt::Display for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&readable_fraction(&self.0))
    }
}

/// The end of a refusal for work: how much it would take, and the flag that allows that.
pub(crate) fn past_the_budget(work: f64) -> String {
    /// A forecast from the first steps can be short by this factor. A budget that is larger than needed costs little.
    const MARGIN: f64 = 10.0;
    let [seconds, enough] = [1.0, MARGIN].map(|factor| readable(&estimate(factor * work / SECOND), 2));
    format!("would take about {seconds} s of work, past the limit that --budget sets; give --budget {enough}")
}
