//! Whether a norm is a mean or an integral.

use std::fmt;
use std::str::FromStr;

use rug::Float;

use super::Measure;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::problem::names::by_name;

/// How errors are summed over the domain. It parses from `mean` or `integral`. A supremum is the same in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// The root of the mean square, as in the paper.
    #[default]
    Mean,
    /// That times the root of the length or the area of the domain. For `l2` it is the usual L² norm.
    Integral,
}

impl Norm {
    /// The factor that takes a measure from the mean to this norm, unless it is 1.
    pub(crate) fn factor(self, measure: Measure, problem: &Problem) -> Option<Float> {
        const BITS: u32 = 8 * crate::limits::DIGITS as u32;
        let volume =
            || problem.sides().iter().fold(Float::with_val(BITS, 1), |volume, side| volume * side.length(BITS));
        (self == Self::Integral && measure != Measure::Linf).then(|| volume().sqrt())
    }

    /// The digits to confirm, so that so many are left after that factor.
    pub(crate) fn digits_before(self, digits: usize) -> usize {
        if self == Self::Integral && (1..crate::limits::DIGITS).contains(&digits) { digits + 1 } else { digits }
    }

    /// The sentence with which a table names it.
    pub(crate) fn sentence(self) -> &'static str {
        match self {
            Self::Mean => "Norms are root mean squares.",
            Self::Integral => "Norms are integrals over the domain.",
        }
    }

    /// The setting by its command-line name, unless it is the default.
    pub(crate) fn setting(self) -> Option<(&'static str, String)> {
        (self != Self::Mean).then(|| ("norm", self.to_string()))
    }
}

impl FromStr for Norm {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Mean, Self::Integral], "norm")
    }
}

impl fmt::Display for Norm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Mean { "mean" } else { "integral" })
    }
}
