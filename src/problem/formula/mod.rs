//! Initial data as a formula. A smooth periodic formula is a sum of waves, and that is how it is run.

mod decay;
mod expansion;
mod expression;
mod parser;
mod periodic;
mod plane;
mod potential;
mod range;
mod rectangle;
#[cfg(test)]
mod tests;
mod truncation;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, Mutex};

use rug::Float;

use super::domain::Domain;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::scalar::readable;
use decay::Decay;
use expansion::Expansion;
use expression::{Expression, Step};
use plane::PlaneExpansion;
pub(crate) use plane::PlaneWaves;
pub(crate) use potential::Potential;
pub(crate) use truncation::{Response, Truncation};

/// The bits of the first expansion. Most studies need no other.
const FIRST_BITS: u32 = 160;
const FIRST_BITS_IN_PLANE: u32 = 128;
/// A term is sought down to so many bits more.
const DEEPEST_TERM: u32 = 1024;
/// A formula that is a constant to this many bits is taken for one.
const CONSTANT_BITS: u32 = 1280;

/// u(x, 0), or a potential, as a formula in the real coordinate x. Data that also holds y makes a
/// problem two-dimensional.
///
/// It parses from numbers, which are exact; `x`, `y`, `i` and `pi`; `+ - * / ^` and brackets; and the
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
    expansions: Known<Expansion>,
    plane_expansions: Known<PlaneExpansion>,
}

/// The expansions that have been found, each with its domain and its bits.
type Known<E> = Mutex<Vec<(Domain, u32, Result<Arc<E>>)>>;

fn remembered<E>(known: &Known<E>, domain: &Domain, bits: u32, find: impl FnOnce() -> Result<E>) -> Result<Arc<E>> {
    // The lock is not held during the work, whose thread may take up another job that needs it.
    let known = || known.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    if let Some((.., found)) = known().iter().find(|found| (&found.0, found.1) == (domain, bits)) {
        return found.clone();
    }
    let expansion = find().map(Arc::new);
    known().push((domain.clone(), bits, expansion.clone()));
    expansion
}

impl Formula {
    /// Whether it is the number 0.
    pub(crate) fn is_zero(&self) -> bool {
        matches!(&self.0.expression.0[..], [Step::Number(number)] | [Step::Number(number), Step::Negate] if number.is_zero())
    }

    /// Enough to see a term that a small constant hides.
    fn first_bits(&self) -> u32 {
        self.0.depth.min(DEEPEST_TERM).next_multiple_of(32)
            + if self.is_planar() { FIRST_BITS_IN_PLANE } else { FIRST_BITS }
    }

    /// Whether it holds y.
    pub(crate) fn is_planar(&self) -> bool {
        self.0.expression.0.contains(&Step::Y)
    }

    fn expansion(&self, domain: &Domain, bits: u32) -> Result<Arc<Expansion>> {
        remembered(&self.0.expansions, domain, bits, || Expansion::new(&self.0.expression, domain, bits))
    }

    fn plane_expansion(&self, domain: &Domain, bits: u32) -> Result<Arc<PlaneExpansion>> {
        remembered(&self.0.plane_expansions, domain, bits, || PlaneExpansion::new(&self.0.expression, domain, bits))
    }

    /// The first expansion, as its bits double, that gives the errors of a scheme to about `accuracy` bits; and its cut.
    fn cut<E>(
        &self,
        expand: impl Fn(u32) -> Result<Arc<E>>,
        decay: fn(&E) -> &Decay,
        response: &Response,
        accuracy: u32,
    ) -> Result<(Arc<E>, Truncation<usize>)> {
        let mut bits = self.first_bits();
        loop {
            let expansion = expand(bits)?;
            let decay = decay(&expansion);
            if decay.is_constant() && bits >= CONSTANT_BITS {
                return Ok((expansion, Truncation::exact(0)));
            }
            let is_within_limit = |cut: &Truncation<usize>| {
                decay.sizes[1..=cut.waves].iter().filter(|size| size.is_finite()).count() < limits::WAVES / 2
            };
            match Truncation::of(decay, response, accuracy) {
                Some(cut) if is_within_limit(&cut) => return Ok((expansion, cut)),
                None if decay.has_converged && 2 * bits <= limits::BITS => bits *= 2,
                _ => return Err(decay.too_slow(response.degree, self.is_planar())),
            }
        }
    }

    /// The waves that give the errors of a scheme to about `accuracy` bits.
    pub(crate) fn truncated(&self, domain: &Domain, response: &Response, accuracy: u32) -> Result<Truncation> {
        if self.is_planar() {
            bail!(Invalid, "this is for one dimension, and the formula holds y");
        }
        let (expansion, cut) =
            self.cut(|bits| self.expansion(domain, bits), |found| &found.decay, response, accuracy)?;
        Ok(cut.clone().with(expansion.waves(cut.waves)?))
    }

    /// The same in two dimensions.
    pub(crate) fn truncated_in_plane(
        &self,
        domain: &Domain,
        response: &Response,
        accuracy: u32,
    ) -> Result<Truncation<PlaneWaves>> {
        let (expansion, cut) =
            self.cut(|bits| self.plane_expansion(domain, bits), |found| &found.decay, response, accuracy)?;
        Ok(cut.clone().with(expansion.waves(cut.waves)))
    }

    /// The most that the periodic images add, if they are added.
    pub(crate) fn change_by_images(&self, domain: &Domain) -> Result<Option<Float>> {
        Ok(match self.is_planar() {
            true => self.plane_expansion(domain, self.first_bits())?.change_by_images.clone(),
            false => self.expansion(domain, self.first_bits())?.change_by_images.clone(),
        })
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
        Ok(Self(Arc::new(Parsed {
            text,
            depth: expression.depth(),
            expression,
            expansions: Mutex::default(),
            plane_expansions: Mutex::default(),
        })))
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
