//! Everything that defines a run but its degree and its number of cells.

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::{domain::Domain, flux::Flux, mesh::Mesh, waves::Waves};
use crate::error::{bail, quoted};
use crate::scalar::parse_number;
use crate::{Error, Result};

/// i uₜ + uₓₓ = 0 on a periodic interval, and how to discretise it.
///
/// The default is the paper's example: exp(3i(x − 3t)) on [0, 2π] until T = 1, with the
/// alternating flux on a uniform mesh, corrected initial data and no time error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The numerical flux.
    pub flux: Flux,
    /// The family of meshes.
    pub mesh: Mesh,
    /// The interval.
    pub domain: Domain,
    /// u(x, 0).
    pub waves: Waves,
    /// The end time T, 0 or more.
    pub time: Rational,
    /// How u_h(0) is made from u(x, 0).
    pub initial: Initial,
    /// How u_h(T) is made from u_h(0).
    pub integrator: Integrator,
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            flux: Flux::alternating(),
            mesh: Mesh::Uniform,
            domain: Domain::default(),
            waves: Waves::default(),
            time: 1.into(),
            initial: Initial::Corrected,
            integrator: Integrator::Exact,
        }
    }
}

impl Problem {
    /// The settings by their command-line names, as text that parses back to them.
    pub(crate) fn settings(&self) -> Vec<(&'static str, String)> {
        vec![
            ("flux", self.flux.to_string()),
            ("mesh", self.mesh.to_string()),
            ("domain", self.domain.to_string()),
            ("waves", self.waves.to_string()),
            ("time", self.time.to_string()),
            ("initial", self.initial.to_string()),
            ("integrator", self.integrator.to_string()),
        ]
    }
}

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

/// The items, with commas between them.
pub(crate) fn comma_list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

/// The one of `choices` that prints as `text`.
pub(crate) fn by_name<T: Copy + fmt::Display>(text: &str, choices: &[T], kind: &str) -> Result<T> {
    match choices.iter().find(|choice| choice.to_string().eq_ignore_ascii_case(text.trim())) {
        Some(&choice) => Ok(choice),
        None => {
            bail!(Invalid, "{} is not a {kind}; use one of {}", quoted(text), comma_list(choices).replace(',', ", "))
        }
    }
}
