//! The periodic interval [a, b].

use std::fmt;
use std::str::FromStr;

use rug::float::Constant;
use rug::{Float, Rational};

use crate::error::{Error, Result, bail, quoted};
use crate::scalar::parse_number;

/// The interval [a, b]. Each end is a fraction, or a fraction times π. The default is [0, 2π].
///
/// ```
/// let domain: uwdg::Domain = "-pi/2, 1.5pi".parse()?;
/// assert_eq!(domain.to_string(), "-1/2pi,3/2pi");
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain {
    start: End,
    end: End,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct End {
    factor: Rational,
    times_pi: bool,
}

impl End {
    fn value(&self, bits: u32) -> Float {
        match self.times_pi {
            true => Float::with_val(bits, Constant::Pi) * &self.factor,
            false => Float::with_val(bits, &self.factor),
        }
    }

    /// The sum, to this many bits, even if the two nearly cancel. A fraction of n bits is no nearer
    /// to π than 2^(−8n).
    fn plus(&self, other: &Self, bits: u32) -> Float {
        let guard = 8 * (height(&self.factor) + height(&other.factor)) + 32;
        Float::with_val(bits, self.value(bits + guard) + other.value(bits + guard))
    }

    fn parse(text: &str) -> Result<Self> {
        let plain = text.trim().to_lowercase().replace('π', "pi");
        let Some((before, after)) = plain.split_once("pi") else {
            return Ok(Self { factor: parse_number(text)?, times_pi: false });
        };
        let factor = match before.trim_end_matches(['*', ' ']) {
            sign @ ("" | "+" | "-") => parse_number(&format!("{sign}1"))?,
            number => parse_number(number)?,
        };
        let share = match after.trim_start() {
            divisor if divisor.is_empty() || divisor.starts_with('/') => parse_number(&format!("1{divisor}"))?,
            _ => bail!(Invalid, "{} is not an end point; write it like 1.5, 2pi or pi/2", quoted(text)),
        };
        Ok(Self { factor: factor * share, times_pi: true })
    }
}

impl Domain {
    /// The interval between two fractions.
    pub fn new(start: impl Into<Rational>, end: impl Into<Rational>) -> Result<Self> {
        let plain = |factor| End { factor, times_pi: false };
        Self { start: plain(start.into()), end: plain(end.into()) }.checked()
    }

    fn checked(self) -> Result<Self> {
        if self.length(64) <= 0 {
            bail!(Invalid, "the domain {self} is empty; its second end must be above its first");
        }
        Ok(self)
    }

    /// The point at this share of the way from a to b, to this many bits.
    pub(crate) fn point(&self, share: &Rational, bits: u32) -> Float {
        let start = End { factor: (1u32 - share.clone()) * &self.start.factor, ..self.start };
        let end = End { factor: share.clone() * &self.end.factor, ..self.end };
        if start.times_pi == end.times_pi {
            return End { factor: start.factor + end.factor, ..end }.value(bits);
        }
        start.plus(&end, bits)
    }

    /// b − a, to this many bits.
    pub(crate) fn length(&self, bits: u32) -> Float {
        self.end.plus(&End { factor: -self.start.factor.clone(), ..self.start }, bits)
    }
}

/// The bits that it takes to write a fraction.
pub(crate) fn height(value: &Rational) -> u32 {
    value.numer().significant_bits() + value.denom().significant_bits()
}

impl Default for Domain {
    fn default() -> Self {
        Self { start: End { factor: 0.into(), times_pi: false }, end: End { factor: 2.into(), times_pi: true } }
    }
}

impl FromStr for Domain {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let Some((start, end)) = text.split_once(',') else {
            bail!(Invalid, "{} is not a domain; give both ends, like 0,2pi or -1,1", quoted(text));
        };
        Self { start: End::parse(start)?, end: End::parse(end)? }.checked()
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |end: &End| format!("{}{}", end.factor, if end.times_pi { "pi" } else { "" });
        write!(f, "{},{}", show(&self.start), show(&self.end))
    }
}
