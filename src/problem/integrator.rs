//! How u_h(T) is made from u_h(0).

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use crate::error::{Error, Result, bail, quoted};
use crate::scalar::parse_number;

/// The method in time. It parses from `exact`, `rk4` or `rk4:C`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integrator {
    /// The exponential of the operator: no time error.
    Exact,
    /// Classical Runge–Kutta, with steps of C·h^2.5 and one shorter last step. Without a C it takes
    /// the paper's: 1/20 up to k = 2, and 1/100 above.
    Rk4(Option<Rational>),
}

impl FromStr for Integrator {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().split(':').collect::<Vec<_>>()[..] {
            ["exact"] => Self::Exact,
            ["rk4"] => Self::Rk4(None),
            ["rk4", constant] => Self::Rk4(Some(parse_number(constant)?)),
            _ => bail!(Invalid, "{} is not an integrator; use exact, rk4 or rk4:C", quoted(text)),
        })
    }
}

impl fmt::Display for Integrator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact => write!(f, "exact"),
            Self::Rk4(None) => write!(f, "rk4"),
            Self::Rk4(Some(constant)) => write!(f, "rk4:{constant}"),
        }
    }
}
