//! How u_h(0) is made from u(x, 0).

use std::fmt;
use std::str::FromStr;

use super::names::by_name;
use crate::algebra::legendre::NodalPoints;
use crate::error::{Error, Result};

/// The discrete initial data. It parses from `corrected`, `star`, `dagger`, `l2`, `gauss`, `lobatto`, `paper` or `adapted`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Initial {
    /// u_I = P*u − Σ w_q, with the corrections w_q of the problem's equation. From it the rates are 2k.
    Corrected,
    /// P*u, whose fluxes are those of u.
    Star,
    /// P†u, the local variant of P*u.
    Dagger,
    /// P⁰u, the L² projection.
    L2,
    /// Interpolation at the k + 1 Gauss points of each cell.
    Gauss,
    /// Interpolation at the k + 1 Lobatto points of each cell.
    Lobatto,
    /// u_I with the paper's corrections, which leave out V, G₃ and G₅. For the free equation it is [`Corrected`](Self::Corrected).
    Paper,
    /// u_I with the corrections for the problem's quadrature and mass matrix. From it the rates are 2k with those too. With
    /// exact integrals it is [`Corrected`](Self::Corrected).
    Adapted,
}

impl Initial {
    pub(crate) const ALL: [Self; 8] =
        [Self::Corrected, Self::Star, Self::Dagger, Self::L2, Self::Gauss, Self::Lobatto, Self::Paper, Self::Adapted];

    /// Whether it is made with the scheme's flux.
    pub(crate) fn depends_on_flux(self) -> bool {
        matches!(self, Self::Corrected | Self::Paper | Self::Adapted | Self::Star | Self::Dagger)
    }

    /// The points, if this is an interpolant.
    pub(crate) fn quadrature(self) -> Option<NodalPoints> {
        match self {
            Self::Gauss => Some(NodalPoints::Gauss),
            Self::Lobatto => Some(NodalPoints::Lobatto),
            _ => None,
        }
    }
}

impl FromStr for Initial {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &Self::ALL, "kind of initial data")
    }
}

impl fmt::Display for Initial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Corrected => "corrected",
            Self::Star => "star",
            Self::Dagger => "dagger",
            Self::L2 => "l2",
            Self::Gauss => "gauss",
            Self::Lobatto => "lobatto",
            Self::Paper => "paper",
            Self::Adapted => "adapted",
        })
    }
}
