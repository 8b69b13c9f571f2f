//! How a formula on the domain is continued to a periodic function.

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use crate::error::{Error, Result};
use crate::problem::domain::Domain;
use crate::problem::names::by_name;

/// What is done to data that decays and is not periodic. It parses from `auto` or `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Images {
    /// Its periodic images are added, or between walls its mirror images. That makes it smooth.
    #[default]
    Auto,
    /// It is taken as written. Its kink at the ends then limits the digits.
    None,
}

impl FromStr for Images {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Auto, Self::None], "choice of images")
    }
}

impl fmt::Display for Images {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Auto { "auto" } else { "none" })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extension {
    pub domain: Domain,
    /// Between walls, the factor of the mirror image. The period is then twice the domain.
    pub reflection: Option<i32>,
    pub images: Images,
}

impl Extension {
    /// The period, in lengths of the domain.
    pub fn lengths(&self) -> u32 {
        1 + u32::from(self.reflection.is_some())
    }

    /// The share of the domain that has the value of this share of the period, and the factor of that value.
    pub fn folded(&self, share: &Rational) -> (Rational, i32) {
        let Some(sign) = self.reflection else { return (share.clone(), 1) };
        match share.clone().rem_floor() * 2u32 {
            doubled if doubled > 1 => (2u32 - doubled, sign),
            doubled => (doubled, 1),
        }
    }

    /// Where the image that lies so many lengths away has the value for this share of the domain, and its factor.
    pub fn image(&self, share: &Rational, shift: i64) -> (Rational, i32) {
        match self.reflection.filter(|_| shift % 2 != 0) {
            Some(sign) => (shift + 1 - share.clone(), sign),
            None => (share.clone() + shift, 1),
        }
    }
}
