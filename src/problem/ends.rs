//! What holds at the ends of the domain.

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::names::{split_list, suggestion};
use crate::error::{Error, Result, bail, quoted};
use crate::scalar::parse_number;

/// The boundary condition, the same at every wall. It parses from `periodic`, `dirichlet`, `dirichlet:B`,
/// `dirichlet:BA,BB`, `neumann` or `open`.
///
/// ```
/// use uwdg::{Measure, Study};
///
/// let mut study = Study::default();
/// study.problem.ends = "dirichlet".parse()?;
/// study.problem.set("domain", "0,pi")?;
/// study.problem.set("data", "sin(x)+i*sin(2*x)/2")?;
/// (study.degrees, study.cells) = (vec![2], vec![12]);
/// assert_eq!(study.run()?.get(2, 12, Measure::L2).unwrap().error.to_string(), "9.10e-04");
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ends {
    /// The last cell's neighbour is the first.
    #[default]
    Periodic,
    /// u = 0, with the penalties B/h at the first wall and at the second. `None` takes those of the flux.
    Dirichlet(Option<[Rational; 2]>),
    /// uₓ = 0.
    Neumann,
    /// There are no ends: the whole line or plane. It is for the true solution alone, and the data must decay.
    Open,
}

impl Ends {
    /// A wall is a mirror. This is the factor of u's mirror image.
    pub(crate) fn reflection(&self) -> Option<i32> {
        match self {
            Self::Periodic | Self::Open => None,
            Self::Dirichlet(_) => Some(-1),
            Self::Neumann => Some(1),
        }
    }

    pub(crate) fn are_walls(&self) -> bool {
        self.reflection().is_some()
    }

    /// The period of u, in lengths of the domain.
    pub(crate) fn lengths_per_period(&self) -> u32 {
        1 + u32::from(self.are_walls())
    }

    pub(crate) fn penalties(&self) -> Option<&[Rational; 2]> {
        if let Self::Dirichlet(penalties) = self { penalties.as_ref() } else { None }
    }
}

impl FromStr for Ends {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        let (name, list) = lower.split_once(':').map_or((&lower[..], vec![]), |(name, list)| (name, split_list(list)));
        Ok(match (name, &list[..]) {
            ("periodic", []) => Self::Periodic,
            ("open", []) => Self::Open,
            ("neumann", []) => Self::Neumann,
            ("dirichlet", []) => Self::Dirichlet(None),
            ("dirichlet", [both]) => Self::Dirichlet(Some([parse_number(both)?, parse_number(both)?])),
            ("dirichlet", [first, second]) => Self::Dirichlet(Some([parse_number(first)?, parse_number(second)?])),
            _ => bail!(
                Invalid,
                "{} is not a kind of ends{}; use periodic, dirichlet, dirichlet:B, dirichlet:BA,BB, neumann or open",
                quoted(text),
                suggestion(text, &["periodic", "dirichlet", "neumann", "open"])
            ),
        })
    }
}

impl fmt::Display for Ends {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Periodic => write!(f, "periodic"),
            Self::Open => write!(f, "open"),
            Self::Neumann => write!(f, "neumann"),
            Self::Dirichlet(None) => write!(f, "dirichlet"),
            Self::Dirichlet(Some([first, second])) if first == second => write!(f, "dirichlet:{first}"),
            Self::Dirichlet(Some([first, second])) => write!(f, "dirichlet:{first},{second}"),
        }
    }
}
