//! The periodic interval [a, b], or the rectangle [a, b] × [c, d].

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use rug::{Float, Rational};

use super::names::split_list;
use super::pi_multiple::PiMultiple;
use crate::error::{Error, Result, bail, quoted};

/// The interval [a, b]. Each end is a fraction, or a fraction times π. The default is [0, 2π].
///
/// In two dimensions it stands for the square [a, b]², unless it has a second pair of ends, as in `0,1,0,2`.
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
    /// [c, d].
    along_y: Option<Box<Self>>,
}

impl Domain {
    /// The interval between two fractions.
    pub fn new(start: impl Into<Rational>, end: impl Into<Rational>) -> Result<Self> {
        let plain = |factor| PiMultiple { factor, times_pi: false };
        Self { start: plain(start.into()), end: plain(end.into()), along_y: None }.checked()
    }

    /// The rectangle with this interval along x and the other along y.
    pub fn by(self, along_y: Self) -> Self {
        Self { along_y: Some(Box::new(Self { along_y: None, ..along_y })), ..self }
    }

    pub(crate) fn is_rectangle(&self) -> bool {
        self.along_y.is_some()
    }

    /// The intervals along x and along y.
    pub(crate) fn sides(&self) -> [Self; 2] {
        let along_x = Self { along_y: None, ..self.clone() };
        [along_x.clone(), self.along_y.as_deref().cloned().unwrap_or(along_x)]
    }

    fn checked(self) -> Result<Self> {
        if self.length(64) <= 0 {
            bail!(Invalid, "the domain {self} is empty; its second end must be above its first");
        }
        Ok(self)
    }

    /// The interval between the simplest numbers within `slack` of these.
    pub(crate) fn near(start: &Rational, end: &Rational, slack: &Float) -> Result<Self> {
        Self { start: PiMultiple::near(start, slack), end: PiMultiple::near(end, slack), along_y: None }.checked()
    }

    /// The interval with the same centre and so many times the length. Ends of two kinds are rounded far past any digit.
    pub(crate) fn stretched(&self, factor: &Rational) -> Self {
        let end = |share: Rational| {
            let [first, second] = [self.start.scaled(1u32 - share.clone()), self.end.scaled(share)];
            let rounded = || first.plus(&second, crate::limits::BITS).to_rational().unwrap_or_default();
            first.exact_sum(&second).unwrap_or_else(|| PiMultiple { factor: rounded(), times_pi: false })
        };
        Self { start: end((1u32 - factor.clone()) / 2u32), end: end((1u32 + factor.clone()) / 2u32), along_y: None }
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
        let along_y = self.along_y.as_ref().map_or(String::new(), |side| format!(",{}", side.readable()));
        format!("{},{}{along_y}", self.start.readable(), self.end.readable())
    }

    /// The larger of |a| and |b|.
    pub(crate) fn farthest_from_zero(&self) -> Float {
        crate::scalar::largest([0, 1].map(|end| self.point(&end.into(), 64).abs()))
    }

    /// exp(2πi n (x − a)/(b − a)), as simply as a formula can state it.
    pub(crate) fn readable_wave(&self, number: i64) -> String {
        self.wave_along("x", number)
    }

    /// The formula of the wave with n periods along x and m along y, which is 1 at the first corner.
    ///
    /// ```
    /// assert_eq!(uwdg::Domain::default().plane_wave([1, 2]), "exp(i*x)*exp(2*i*y)");
    /// ```
    pub fn plane_wave(&self, [n, m]: [i64; 2]) -> String {
        let [along_x, along_y] = self.sides();
        format!("{}*{}", along_x.wave_along("x", n), along_y.wave_along("y", m))
    }

    fn wave_along(&self, variable: &str, number: i64) -> String {
        let minus_start = |from: String| match self.start.factor.cmp0() {
            Ordering::Equal => from,
            Ordering::Less => format!("({from}+{})", self.start.scaled((-1).into()).readable()),
            Ordering::Greater => format!("({from}-{})", self.start.readable()),
        };
        let x = minus_start(variable.into());
        let twice = Rational::from(number) * 2u32;
        let exponent = match self.exact_length() {
            Some(length) => format!("{}*{}i*{x}", twice / &length.factor, if length.times_pi { "" } else { "pi*" }),
            None => format!("{twice}*pi*i*{x}/{}", minus_start(self.end.readable())),
        };
        format!("exp({exponent})").replace("exp(1*", "exp(").replace("exp(-1*", "exp(-")
    }
}

impl Default for Domain {
    fn default() -> Self {
        Self {
            start: PiMultiple { factor: 0.into(), times_pi: false },
            end: PiMultiple { factor: 2.into(), times_pi: true },
            along_y: None,
        }
    }
}

impl FromStr for Domain {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let interval = |start, end| {
            Self { start: PiMultiple::parse(start)?, end: PiMultiple::parse(end)?, along_y: None }.checked()
        };
        match split_list(text)[..] {
            [a, b] => interval(a, b),
            [a, b, c, d] => Ok(interval(a, b)?.by(interval(c, d)?)),
            _ => bail!(
                Invalid,
                "{} is not a domain; give both ends, like 0,2pi or -1,1, or the four of a rectangle",
                quoted(text)
            ),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.start, self.end)?;
        self.along_y.iter().try_for_each(|side| write!(f, ",{side}"))
    }
}
