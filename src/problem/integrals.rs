//! How the scheme takes its integrals.

use std::fmt;
use std::str::FromStr;

use super::names::{by_name, suggestion};
use crate::algebra::legendre::NodalPoints;
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::scalar::parse_count;

/// The rule for ∫ F(u_h) v. It parses from `exact`, `gauss:Q` or `lobatto:Q`, where Q is like `4`, `k+1` or `2k+1`.
///
/// With a rule, F(u_h) is replaced by its interpolant at the Q ≥ k + 1 points of each cell, along each axis.
///
/// ```
/// assert_eq!("Lobatto: k + 1".parse::<uwdg::Quadrature>()?.to_string(), "lobatto:k+1");
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quadrature(Option<Rule>);

impl Eq for Quadrature {}

/// Q = `per_degree`·k + `extra` points.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Rule {
    points: NodalPoints,
    per_degree: u64,
    extra: u64,
}

impl Quadrature {
    /// No error from quadrature.
    pub const EXACT: Self = Self(None);

    pub(crate) fn new(points: NodalPoints, count: usize) -> Self {
        Self(Some(Rule { points, per_degree: 0, extra: count as u64 }))
    }

    /// The kind of points and their number at this degree. `None` for exact integrals.
    pub(crate) fn at_degree(self, degree: usize) -> Option<(NodalPoints, usize)> {
        let count = |rule: Rule| rule.per_degree.saturating_mul(degree as u64).saturating_add(rule.extra);
        self.0.map(|rule| (rule.points, count(rule) as usize))
    }

    /// Refuses too few points, or too many.
    pub(crate) fn check(self, degree: usize) -> Result<()> {
        match self.at_degree(degree) {
            Some((_, count)) if count <= degree => {
                bail!(Invalid, "the rule {self} has fewer than k + 1 = {} points; write Q as k+1", degree + 1)
            }
            Some((_, count)) if count > limits::QUADRATURE_POINTS => {
                bail!(Limit, "the rule {self} is past the limit of {} points", limits::QUADRATURE_POINTS)
            }
            _ => Ok(()),
        }
    }
}

impl FromStr for Quadrature {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain: String = text.to_lowercase().split_whitespace().collect();
        let (points, count) = match plain.split_once(':') {
            None if plain == "exact" => return Ok(Self::EXACT),
            Some(("gauss", count)) => (NodalPoints::Gauss, count),
            Some(("lobatto", count)) => (NodalPoints::Lobatto, count),
            _ => bail!(
                Invalid,
                "{} is not a quadrature{}; use exact, gauss:Q or lobatto:Q, with Q like 4 or k+1",
                quoted(text),
                suggestion(text, &["exact", "gauss", "lobatto"])
            ),
        };
        let or_else = |text: &str, default| if text.is_empty() { Ok(default) } else { parse_count(text) };
        let (per_degree, extra) = match count.split_once('k') {
            Some((factor, rest)) if rest.is_empty() || rest.starts_with('+') => {
                (or_else(factor.trim_end_matches('*'), 1)?, or_else(rest.trim_start_matches('+'), 0)?)
            }
            _ => (0, parse_count(count)?),
        };
        Ok(Self(Some(Rule { points, per_degree, extra })))
    }
}

impl fmt::Display for Quadrature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Rule { points, per_degree, extra }) = self.0 else { return write!(f, "exact") };
        let name = if points == NodalPoints::Gauss { "gauss" } else { "lobatto" };
        match per_degree {
            0 => write!(f, "{name}:{extra}"),
            1 => write!(f, "{name}:k+{extra}"),
            _ => write!(f, "{name}:{per_degree}k+{extra}"),
        }
    }
}

/// The mass matrix. It parses from `exact` or `lobatto`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mass {
    /// With exact integrals.
    #[default]
    Exact,
    /// Lumped on the k + 1 Lobatto points. LDG lumps it for q too, so that its β₁ is k(k + 1)/h_j.
    Lobatto,
}

impl FromStr for Mass {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Exact, Self::Lobatto], "mass matrix")
    }
}

impl fmt::Display for Mass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Exact { "exact" } else { "lobatto" })
    }
}
