//! The numerical fluxes of Section 2:
//!
//! ```text
//! û  = {u}   − α₁ [u]   + β₂ [u_x]
//! ũₓ = {u_x} + α₁ [u_x] + β₁ [u]
//! ```

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::ends::Ends;
use super::integrals::Mass;
use super::names::{by_name, split_list, suggestion};
use crate::error::{Error, Result, bail, quoted};
use crate::scalar::{Field, parse_number};

/// A scale-invariant flux: α₁, β₁ = `beta1` / h and β₂ = `beta2` · h, with h = (b − a)/N.
///
/// It parses from `alternating`, `central`, `ipdg:B1`, `ddg:ALPHA,B1`, `ALPHA,B1,B2`, `ldg` or `ldg-mirror`.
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
    /// Whether this is [LDG](Self::ldg), whose β₁ comes from the mesh. It counts only while the parameters are those of LDG.
    is_ldg: bool,
    /// In the flux of a [scheme](Self::in_scheme): its walls with their penalties, and whether its mass is lumped.
    pub(crate) ends: Ends,
    pub(crate) is_lumped: bool,
}

/// A side of an interface.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Flux {
    /// The flux with these three parameters.
    pub fn new(alpha1: impl Into<Rational>, beta1: impl Into<Rational>, beta2: impl Into<Rational>) -> Self {
        let alpha1 = alpha1.into();
        let beta1 = beta1.into();
        let beta2 = beta2.into();
        Self { alpha1, beta1, beta2, is_ldg: false, ends: Ends::Periodic, is_lumped: false }
    }

    /// (1/2, 0, 0): u from the left, uₓ from the right.
    pub fn alternating() -> Self {
        Self::new((1, 2), 0, 0)
    }

    /// (0, 0, 0): both averages.
    pub fn central() -> Self {
        Self::new(0, 0, 0)
    }

    /// The local DG method with u from the left and q = uₓ from the right. That is the alternating flux with
    /// β₁ = (k + 1)²/h_j, where cell j lies to the right of the interface. The field `beta1` is 0.
    ///
    /// ```
    /// use uwdg::{Flux, Inspection};
    ///
    /// assert_eq!(Inspection::new(&Flux::ldg(), 3, None)?.dispersion_constant, Some(0.into()));
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn ldg() -> Self {
        Self { is_ldg: true, ..Self::alternating() }
    }

    /// The mirror image of [LDG](Self::ldg), with u from the right and q from the left.
    pub fn ldg_mirror() -> Self {
        Self { is_ldg: true, ..Self::new((-1, 2), 0, 0) }
    }

    /// For LDG, the side of an interface that q is taken from.
    pub(crate) fn side_of_q(&self) -> Option<Side> {
        [(Self::ldg(), Side::Right), (Self::ldg_mirror(), Side::Left)]
            .into_iter()
            .find(|(flux, _)| self.is_ldg && self.parameters() == flux.parameters())
            .map(|ldg| ldg.1)
    }

    /// The flux with all else that decides the scheme's second derivative. A Dirichlet wall without a stated penalty takes
    /// the flux's β₁, and for LDG k at the wall on the side of q.
    pub(crate) fn in_scheme(&self, ends: &Ends, mass: Mass, degree: usize) -> Self {
        let own_penalties = match self.side_of_q() {
            Some(Side::Right) => [0.into(), degree.into()],
            Some(Side::Left) => [degree.into(), 0.into()],
            None => [self.beta1.clone(), self.beta1.clone()],
        };
        let ends = if *ends == Ends::Dirichlet(None) { Ends::Dirichlet(Some(own_penalties)) } else { ends.clone() };
        Self { ends, is_lumped: mass == Mass::Lobatto, ..self.clone() }
    }

    /// The same flux on a uniform mesh at this degree, by its three parameters alone.
    pub(crate) fn on_uniform_mesh(&self, degree: usize) -> Self {
        let of_ldg = (degree + usize::from(!self.is_lumped)) * (degree + 1);
        Self::new(
            &self.alpha1,
            if self.side_of_q().is_some() { of_ldg.into() } else { self.beta1.clone() },
            &self.beta2,
        )
    }

    /// The flux of [`parameters_with_ratio`].
    pub(crate) fn with_ratio(ratio: Rational, degree: usize) -> Self {
        let [alpha1, beta1, beta2] = parameters_with_ratio(ratio, degree);
        Self::new(alpha1, beta1, beta2)
    }

    /// The same β₁ and β₂ stated with `length`·h in place of h, as parameters for h.
    pub(crate) fn for_length(&self, length: &Rational) -> Self {
        let penalties = self.ends.penalties().map(|penalties| penalties.clone().map(|penalty| penalty / length));
        let ends = if penalties.is_some() { Ends::Dirichlet(penalties) } else { self.ends.clone() };
        Self { beta1: self.beta1.clone() / length, beta2: self.beta2.clone() * length, ends, ..self.clone() }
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
            ("", ["ldg"]) => Self::ldg(),
            ("", ["ldg-mirror"]) => Self::ldg_mirror(),
            ("ipdg", [beta1]) => Self::new(0, parse_number(beta1)?, 0),
            ("ddg", [alpha1, beta1]) => Self::new(parse_number(alpha1)?, parse_number(beta1)?, 0),
            ("", [a1, b1, b2]) => Self::new(parse_number(a1)?, parse_number(b1)?, parse_number(b2)?),
            _ => bail!(
                Invalid,
                "{} is not a flux{}; use alternating, central, ldg, ldg-mirror, ipdg:B1, ddg:ALPHA,B1 or ALPHA,B1,B2",
                quoted(text),
                suggestion(text, &["alternating", "central", "ldg", "ipdg", "ddg"])
            ),
        })
    }
}

impl fmt::Display for Flux {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.side_of_q() {
            Some(Side::Right) => write!(f, "ldg"),
            Some(Side::Left) => write!(f, "ldg-mirror"),
            None => write!(f, "{},{},{}", self.alpha1, self.beta1, self.beta2),
        }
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
