//! How u_h(0) is made from u(x, 0).

use std::fmt;
use std::str::FromStr;

use super::names::by_name;
use crate::error::{Error, Result};

/// The discrete initial data. It parses from `corrected`, `star`, `dagger` or `l2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Initial {
    /// u_I = P*u − Σ w_q, from which the rates of order 2k are proved.
    Corrected,
    /// P*u, whose fluxes are those of u.
    Star,
    /// P†u, the local variant of P*u.
    Dagger,
    /// P⁰u, the L² projection.
    L2,
}

impl Initial {
    pub(crate) const ALL: [Self; 4] = [Self::Corrected, Self::Star, Self::Dagger, Self::L2];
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
        })
    }
}
