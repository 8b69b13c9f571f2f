//! Several times in place of one.

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use crate::error::{Error, Result, bail};
use crate::limits;
use crate::problem::Problem;
use crate::problem::names::{comma_list, split_list};
use crate::problem::pi_multiple::PiMultiple;
use crate::scalar::parse_number;

/// A plain time and a multiple of π are divided to so many bits, which is far past any digit.
const BITS_OF_A_RATIO: u32 = 2048;

/// The times at which a solution is wanted. It parses from a list, such as `0,0.5,pi/2`.
///
/// ```
/// let times: uwdg::Times = "0, 1/2, pi".parse()?;
/// assert_eq!(times.count(), 3);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Times(Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Frames(usize),
    Listed(Vec<PiMultiple>),
}

/// Times as one run meets them.
pub(crate) struct Schedule {
    /// The problem until the last time.
    pub problem: Problem,
    /// The different times, as increasing shares of the last; and the place of each time among those.
    pub shares: Vec<Rational>,
    pub places: Vec<usize>,
}

impl Times {
    /// So many evenly spaced times from 0 to the problem's T, with both ends.
    pub fn frames(count: usize) -> Result<Self> {
        match count {
            0 | 1 => bail!(Invalid, "frames have both ends, so at least 2 are needed, not {count}"),
            2..=limits::FRAMES => Ok(Self(Kind::Frames(count))),
            _ => bail!(Limit, "{count} frames are past the limit of {}", limits::FRAMES),
        }
    }

    /// These times, in place of the problem's T. Each means its shortest decimal.
    pub fn new(times: &[f64]) -> Result<Self> {
        Self::exactly(times.iter().map(|time| parse_number(&format!("{time:e}"))).collect::<Result<_>>()?)
    }

    pub(crate) fn exactly(times: Vec<Rational>) -> Result<Self> {
        Self::listed(times.into_iter().map(|factor| PiMultiple { factor, times_pi: false }).collect())
    }

    pub(crate) fn listed(times: Vec<PiMultiple>) -> Result<Self> {
        if let Some(time) = times.iter().find(|time| time.factor < 0) {
            bail!(Invalid, "the time {} is negative; it must be 0 or more", time.readable());
        }
        match times.len() {
            0 => bail!(Invalid, "at least 1 time is needed"),
            1..=limits::FRAMES => Ok(Self(Kind::Listed(times))),
            count => bail!(Limit, "{count} times are past the limit of {}", limits::FRAMES),
        }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        match &self.0 {
            Kind::Frames(count) => *count,
            Kind::Listed(times) => times.len(),
        }
    }

    /// Whether they are evenly spaced from 0 to T.
    pub(crate) fn are_frames(&self) -> bool {
        matches!(self.0, Kind::Frames(_))
    }

    /// Each time, in the order that was asked for.
    pub(crate) fn each(&self, problem: &Problem) -> Vec<PiMultiple> {
        match &self.0 {
            Kind::Frames(count) => {
                (0..*count).map(|frame| problem.end_time().scaled((frame, count - 1).into())).collect()
            }
            Kind::Listed(times) => times.clone(),
        }
    }

    /// The setting by its command-line name.
    pub(crate) fn setting(&self) -> (&'static str, String) {
        (if let Kind::Frames(_) = self.0 { "frames" } else { "times" }, self.to_string())
    }

    pub(crate) fn schedule(&self, problem: &Problem) -> Schedule {
        let times = self.each(problem);
        let last = times.iter().max_by(|a, b| a.value(BITS_OF_A_RATIO).total_cmp(&b.value(BITS_OF_A_RATIO)));
        let last = last.cloned().unwrap_or_else(|| problem.end_time());
        let share = |time: &PiMultiple| match () {
            () if last.factor.is_zero() => Rational::from(1),
            () if time.times_pi == last.times_pi => time.factor.clone() / &last.factor,
            () => (time.value(BITS_OF_A_RATIO) / last.value(BITS_OF_A_RATIO)).to_rational().unwrap_or_default(),
        };
        let all = Vec::from_iter(times.iter().map(share));
        let mut shares = all.clone();
        shares.sort_unstable();
        shares.dedup();
        let places = all.iter().map(|share| shares.partition_point(|other| other < share)).collect();
        Schedule { problem: problem.until(&last), shares, places }
    }
}

impl FromStr for Times {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::listed(split_list(text).into_iter().map(PiMultiple::parse).collect::<Result<_>>()?)
    }
}

impl fmt::Display for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Frames(count) => write!(f, "{count}"),
            Kind::Listed(times) => write!(f, "{}", comma_list(times.iter().map(PiMultiple::readable))),
        }
    }
}
