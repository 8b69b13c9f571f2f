//! The periodic interval [a, b].

use std::fmt;
use std::str::FromStr;

use rug::{Float, Rational};

use super::names::split_list;
use super::pi_multiple::PiMultiple;
use crate::error::{Error, Result, bail, quoted};

/// The interval [a, b]. Each end is a fraction, or a fraction times π. The default is [0, 2π].
///
/// ```
/// let domain: uwdg::Domain = "-pi/2, 1.5pi".parse()?;
/// assert_eq!(domain.to_string(), "-1/2pi,3/2pi");
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain {
    start: PiMultiple,
    end: PiMultiple,
}

impl Domain {
    /// The interval between two fractions.
    pub fn new(start: impl Into<Rational>, end: impl Into<Rational>) -> Result<Self> {
        let plain = |factor| PiMultiple { factor, times_pi: false };
        Self { start: plain(start.into()), end: plain(end.into()) }.checked()
    }

    fn checked(self) -> Result<Self> {
        if self.length(64) <= 0 {
            bail!(Invalid, "the domain {self} is empty; its second end must be above its first");
        }
        Ok(self)
    }

    /// The interval between the simplest numbers within `slack` of these.
    pub(crate) fn near(start: &Rational, end: &Rational, slack: &Float) -> Result<Self> {
        Self { start: PiMultiple::near(start, slack), end: PiMultiple::near(end, slack) }.checked()
    }

    /// The point at this share of the way from a to b, to this many bits.
    pub(crate) fn point(&self, share: &Rational, bits: u32) -> Float {
        self.start.scaled(1u32 - share.clone()).plus(&self.end.scaled(share.clone()), bits)
    }

    /// b − a, to this many bits.
    pub(crate) fn length(&self, bits: u32) -> Float {
        self.end.plus(&self.start.scaled((-1).into()), bits)
    }

    /// b − a, if it is a fraction or a multiple of π.
    pub(crate) fn exact_length(&self) -> Option<PiMultiple> {
        self.end.exact_sum(&self.start.scaled((-1).into()))
    }

    /// As people write it, such as `-pi,pi`.
    pub(crate) fn readable(&self) -> String {
        format!("{},{}", self.start.readable(), self.end.readable())
    }
}

impl Default for Domain {
    fn default() -> Self {
        Self {
            start: PiMultiple { factor: 0.into(), times_pi: false },
            end: PiMultiple { factor: 2.into(), times_pi: true },
        }
    }
}

impl FromStr for Domain {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let [start, end] = split_list(text)[..] else {
            bail!(Invalid, "{} is not a domain; give both ends, like 0,2pi or -1,1", quoted(text));
        };
        Self { start: PiMultiple::parse(start)?, end: PiMultiple::parse(end)? }.checked()
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.start, self.end)
    }
}
