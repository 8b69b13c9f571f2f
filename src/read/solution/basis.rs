//! What the coefficients of a solution file multiply.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::problem::names::by_name;

/// The basis on each cell. It parses from `legendre`, `orthonormal`, `physical`, `monomial`, `gauss` or `lobatto`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// The Legendre polynomials, with L_m(1) = 1.
    #[default]
    Legendre,
    /// The same, each with ∫ φ² = 1 over the reference cell.
    Orthonormal,
    /// The same, each with ∫ φ² dx = 1 over its own cell.
    Physical,
    /// The powers of the coordinate of the reference cell.
    Monomial,
    /// Lagrange's polynomials for the Gauss points: the coefficients are the values there.
    Gauss,
    /// The same for the Lobatto points.
    Lobatto,
}

impl Basis {
    pub(crate) const ALL: [Self; 6] =
        [Self::Legendre, Self::Orthonormal, Self::Physical, Self::Monomial, Self::Gauss, Self::Lobatto];
}

impl FromStr for Basis {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &Self::ALL, "basis")
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}
