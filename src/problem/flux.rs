//! The numerical fluxes of Section 2:
//!
//! ```text
//! û  = {u}   − α₁ [u]   + β₂ [u_x]
//! ũₓ = {u_x} + α₁ [u_x] + β₁ [u]
//! ```

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::names::{by_name, split_list, suggestion};
use crate::error::{Error, Result, bail, quoted};
use crate::scalar::{Field, parse_number};

/// A scale-invariant flux: α₁, β₁ = `beta1` / h and β₂ = `beta2` · h, with h = (b − a)/N.
///
/// It parses from `alternating`, `central`, `ipdg:B1`, `ddg:ALPHA,B1` or `ALPHA,B1,B2`.
///
/// ```
/// use uwdg::Flux;
///
/// assert_eq!("ddg:0.25,2".parse::<Flux>()?, Flux::new((1, 4), 2, 0));
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flux {
    /// α₁.
    pub alpha1: Rational,
    /// h β₁.
    pub beta1: Rational,
    /// β₂ / h.
    pub beta2: Rational,
}

impl Flux {
    /// The flux with these three parameters.
    pub fn new(alpha1: impl Into<Rational>, beta1: impl Into<Rational>, beta2: impl Into<Rational>) -> Self {
        Self { alpha1: alpha1.into(), beta1: beta1.into(), beta2: beta2.into() }
    }

    /// (1/2, 0, 0): u from the left, uₓ from the right.
    pub fn alternating() -> Self {
        Self::new((1, 2), 0, 0)
    }

    /// (0, 0, 0): both averages.
    pub fn central() -> Self {
        Self::new(0, 0, 0)
    }

    /// The flux of [`parameters_with_ratio`].
    pub(crate) fn with_ratio(ratio: Rational, degree: usize) -> Self {
        let [alpha1, beta1, beta2] = parameters_with_ratio(ratio, degree);
        Self { alpha1, beta1, beta2 }
    }

    /// The same β₁ and β₂ stated with `length`·h in place of h, as parameters for h.
    pub(crate) fn for_length(&self, length: &Rational) -> Self {
        Self::new(&self.alpha1, self.beta1.clone() / length, self.beta2.clone() * length)
    }

    pub(crate) fn parameters(&self) -> [&Rational; 3] {
        [&self.alpha1, &self.beta1, &self.beta2]
    }
}

/// The flux (1/4, β₁, 0) that has this Γ/Λ at degree k: Γ = β₁ − 5k²/8 and Λ = 3k/8.
pub(crate) fn parameters_with_ratio<T: Field>(ratio: T, degree: usize) -> [T; 3] {
    let k = degree as i64;
    [T::one().over(4), (ratio.times(3 * k) + T::int(5 * k * k)).over(8), T::zero()]
}

impl FromStr for Flux {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        let (name, list) = lower.split_once(':').unwrap_or(("", &lower));
        let parts: Vec<&str> = if name == "ipdg" { vec![list] } else { split_list(list) };
        Ok(match (name, &parts[..]) {
            ("", ["alternating"]) => Self::alternating(),
            ("", ["central"]) => Self::central(),
            ("ipdg", [beta1]) => Self::new(0, parse_number(beta1)?, 0),
            ("ddg", [alpha1, beta1]) => Self::new(parse_number(alpha1)?, parse_number(beta1)?, 0),
            ("", [a1, b1, b2]) => Self::new(parse_number(a1)?, parse_number(b1)?, parse_number(b2)?),
            _ => bail!(
                Invalid,
                "{} is not a flux{}; use alternating, central, ipdg:B1, ddg:ALPHA,B1 or ALPHA,B1,B2",
                quoted(text),
                suggestion(text, &["alternating", "central", "ipdg", "ddg"])
            ),
        })
    }
}

impl fmt::Display for Flux {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{}", self.alpha1, self.beta1, self.beta2)
    }
}

/// The h in β₁ and β₂. It parses from `mean` or `max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FluxWidth {
    /// (b − a)/N, as in the paper's tables.
    #[default]
    Mean,
    /// The widest cell, as the paper defines it.
    Max,
}

impl FromStr for FluxWidth {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Mean, Self::Max], "choice of h")
    }
}

impl fmt::Display for FluxWidth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Mean { "mean" } else { "max" })
    }
}
