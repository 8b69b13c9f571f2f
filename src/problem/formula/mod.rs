//! Initial data as a formula. A smooth periodic formula is a sum of waves, and that is how it is run.

mod expansion;
mod expression;
mod parser;
mod periodic;
mod potential;
mod range;
#[cfg(test)]
mod tests;
mod truncation;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, Mutex};

use rug::Float;

use super::domain::Domain;
use crate::error::{Error, Result};
use crate::limits;
use crate::scalar::readable;
use expansion::Expansion;
use expression::{Expression, Step};
pub(crate) use potential::Potential;
pub(crate) use truncation::{Response, Truncation};

/// The bits of the first expansion. Most studies need no other.
const FIRST_BITS: u32 = 160;
/// A term is sought down to so many bits more.
const DEEPEST_TERM: u32 = 1024;
/// A formula that is a constant to this many bits is taken for one.
const CONSTANT_BITS: u32 = 1280;

/// u(x, 0), or a potential, as a formula in the real coordinate x.
///
/// It parses from numbers, which are exact; `x`, `i` and `pi`; `+ - * / ^` and brackets; and the
/// functions `exp sin cos tan sinh cosh tanh sech sqrt log`. Data must be smooth, and be periodic or decay.
///
/// ```
/// use uwdg::{Measure, Study};
///
/// let mut study = Study::default();
/// study.problem.data = Some("exp(sin(x))".parse()?);
/// (study.degrees, study.cells) = (vec![2], vec![20]);
/// assert_eq!(study.run()?.get(2, 20, Measure::L2).unwrap().error.to_string(), "1.13e-03");
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone)]
pub struct Formula(Arc<Parsed>);

struct Parsed {
    text: String,
    expression: Expression,
    depth: u32,
    expansions: Mutex<Vec<KnownExpansion>>,
}

/// An expansion that has been found, with its domain and its bits.
type KnownExpansion = (Domain, u32, Result<Arc<Expansion>>);

impl Formula {
    /// Whether it is the number 0.
    pub(crate) fn is_zero(&self) -> bool {
        matches!(&self.0.expression.0[..], [Step::Number(number)] | [Step::Number(number), Step::Negate] if number.is_zero())
    }

    /// Enough to see a term that a small constant hides.
    fn first_bits(&self) -> u32 {
        FIRST_BITS + self.0.depth.min(DEEPEST_TERM).next_multiple_of(32)
    }

    fn expansion(&self, domain: &Domain, bits: u32) -> Result<Arc<Expansion>> {
        // The lock is not held during the work, whose thread may take up another job that needs it.
        let known = || self.0.expansions.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some((.., found)) = known().iter().find(|found| (&found.0, found.1) == (domain, bits)) {
            return found.clone();
        }
        let expansion = Expansion::new(&self.0.expression, domain, bits).map(Arc::new);
        known().push((domain.clone(), bits, expansion.clone()));
        expansion
    }

    /// The waves that give the errors of a scheme to about `accuracy` bits.
    pub(crate) fn truncated(&self, domain: &Domain, response: &Response, accuracy: u32) -> Result<Truncation> {
        let mut bits = self.first_bits();
        loop {
            let expansion = self.expansion(domain, bits)?;
            if expansion.is_constant() && bits >= CONSTANT_BITS {
                return Ok(Truncation::exact(expansion.waves(0)?));
            }
            if let Some(truncation) = Truncation::of(&expansion, response, accuracy)? {
                return Ok(truncation);
            }
            if !expansion.has_converged || 2 * bits > limits::BITS {
                return Err(expansion.too_slow(response.degree));
            }
            bits *= 2;
        }
    }

    /// The most that the periodic images add, if they are added.
    pub(crate) fn change_by_images(&self, domain: &Domain) -> Result<Option<Float>> {
        Ok(self.expansion(domain, self.first_bits())?.change_by_images.clone())
    }

    /// What adding the periodic images has changed, if they were added.
    pub(crate) fn note(&self, domain: &Domain) -> Result<Option<String>> {
        Ok(self.change_by_images(domain)?.map(|change| {
let change = readable(&change, 2);
            format!("The formula decays and is not periodic, so its periodic images are added. That changes it by up to {change}.")
        }))
    }
}

impl FromStr for Formula {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let expression = parser::parse(text)?;
        // On one line, so that it fits in the comment of a solution file.
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(Self(Arc::new(Parsed { text, depth: expression.depth(), expression, expansions: Mutex::default() })))
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.text)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Formula").field(&self.0.text).finish()
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.0.expression == other.0.expression
    }
}

impl Eq for Formula {}
