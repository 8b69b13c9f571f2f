//! Formulas, as data and as terms of the force. Smooth periodic data is a sum of waves, and that is how it is run.

mod bound;
mod decay;
mod derivative;
mod expansion;
mod expression;
mod extension;
mod grid;
mod images;
mod interpolant;
mod interval;
mod latex;
mod memo;
mod motion;
mod nonlinearity;
mod parser;
mod peak;
mod periodic;
mod potential;
mod program;
mod range;
mod rates;
mod region;
mod sampler;
mod samples;
mod spacing;
mod support;
mod taylor;
#[cfg(test)]
mod tests;
mod travelling;
mod truncation;
mod values;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use rug::Float;

use crate::error::{Error, Result};
use crate::limits;
use crate::scalar::{readable, with_bits};

use super::waves::WaveSum;
use expansion::{Expansion, Purpose};
use expression::{Expression, Step};
pub(crate) use extension::Extension;
pub use extension::Images;
pub(crate) use latex::number_in_latex;
use memo::Memo;
pub(crate) use nonlinearity::{Nonlinearity, Regularity};
use periodic::{Periodic, continues};
pub(crate) use potential::{Potential, WaveNumbers};
pub(crate) use program::Program;
use sampler::Sampler;
pub(crate) use samples::SLACK_OF_A_POINT;
pub use samples::Samples;
pub(crate) use taylor::PowerSeries;
pub(crate) use truncation::{Response, Truncation};
pub(crate) use values::Values;

/// The bits of the first expansion, in one variable and in two. Most studies need no other.
const FIRST_BITS: [u32; 2] = [160, 128];
/// A term is sought down to so many bits more.
const DEEPEST_TERM: u32 = 1024;
/// A formula that is a constant to this many bits is taken for one.
const CONSTANT_BITS: u32 = 1280;

/// u(x, 0), a potential or a nonlinearity, as a formula in the real coordinate x. One that also holds y makes a
/// problem two-dimensional. A potential may hold the time `t`, and a nonlinearity also `rho`, which is |u|².
///
/// It parses from numbers, which are exact; the variables, `i` and `pi`; `+ - * / ^` and brackets; and the functions
/// `exp sin cos tan sinh cosh tanh sech sqrt log atan erf`. Data must be smooth, and be periodic or decay.
/// [`Samples`] convert into one too.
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
    /// Samples have the expression x, or x·y, which only tells their variables.
    expression: Expression,
    samples: Option<Samples>,
    depth: u32,
    /// By their extension, their bits and their purpose.
    expansions: Memo<(Extension, u32, Purpose), Expansion>,
    /// By its extension, and by T if it holds t.
    as_potential: Memo<(Extension, f64), potential::Facts>,
    as_nonlinearity: nonlinearity::Known,
}

impl Formula {
    fn new(text: String, expression: Expression, samples: Option<Samples>) -> Self {
        let depth = expression.depth();
        Self(Arc::new(Parsed {
            text,
            expression,
            samples,
            depth,
            expansions: Memo::default(),
            as_potential: Memo::default(),
            as_nonlinearity: Default::default(),
        }))
    }

    pub(crate) fn samples(&self) -> Option<&Samples> {
        self.0.samples.as_ref()
    }

    /// Whether it is the number 0.
    pub(crate) fn is_zero(&self) -> bool {
        matches!(&self.0.expression.0[..], [Step::Number(number)] | [Step::Number(number), Step::Negate] if number.is_zero())
    }

    pub(crate) fn holds_time(&self) -> bool {
        self.0.expression.holds(&Step::T)
    }

    pub(crate) fn holds_density(&self) -> bool {
        self.0.expression.holds(&Step::Rho)
    }

    /// The operations and the calls of a function that must be done anew for each point at each time.
    pub(crate) fn cost_of_a_value(&self) -> [usize; 2] {
        let mut counts = [0; 2];
        self.0.expression.fold(|step, operands: Vec<[bool; 2]>| {
            let own = [matches!(step, Step::X | Step::Y | Step::Rho), matches!(step, Step::T | Step::Rho)];
            let varies = operands.iter().fold(own, |all, operand| [all[0] || operand[0], all[1] || operand[1]]);
            counts[usize::from(matches!(step, Step::Call(_)))] += usize::from(varies == [true; 2]);
            varies
        });
        counts
    }

    /// Whether it holds i.
    pub(crate) fn looks_complex(&self) -> bool {
        self.0.expression.holds(&Step::I)
    }

    /// Enough to see a term that a small constant hides.
    fn first_bits(&self) -> u32 {
        self.0.depth.min(DEEPEST_TERM).next_multiple_of(32) + FIRST_BITS[self.variables() - 1]
    }

    /// 2 if it holds y, and otherwise 1.
    pub(crate) fn variables(&self) -> usize {
        1 + usize::from(self.0.expression.0.contains(&Step::Y))
    }

    fn expansion(&self, extension: &Extension, bits: u32, purpose: Purpose) -> Result<Arc<Expansion>> {
        self.0.expansions.get_or_find((extension.clone(), bits, purpose), || {
            if let Some(samples) = self.samples() {
                return Expansion::of_samples(samples, extension, bits);
            }
            let formula = Sampler::new(&self.0.expression, &extension.domain, bits)?;
            let expansion = Periodic::new(formula, extension, bits).and_then(|f| Expansion::new(&f, bits, purpose));
            expansion.map_err(|error| self.with_hint(extension, error))
        })
    }

    /// The expansion that gives the function itself to this accuracy; or without one, the first for a scheme.
    fn expansion_for(&self, extension: &Extension, accuracy: Option<u32>) -> Result<Arc<Expansion>> {
        const SPARE_BITS: u32 = 21;
        let Some(accuracy) = accuracy else { return self.expansion(extension, self.first_bits(), Purpose::Scheme) };
        self.expansion(extension, (accuracy + SPARE_BITS).next_multiple_of(32).max(64), Purpose::TrueSolution)
    }

    /// The waves that give the errors of a scheme to about `accuracy` bits. The bits of the expansion double until they do.
    pub(crate) fn truncated(&self, extension: &Extension, response: &Response, accuracy: u32) -> Result<Truncation> {
        // The same wave turns faster, and errs more, along the shorter side.
        let [along_x, along_y] = extension.domain.sides().map(|side| side.length(64));
        let for_aspect = (self.variables() - 1) as f64 * 2.0 * (along_x / along_y).log2().abs().to_f64();
        let accuracy = accuracy + for_aspect as u32;
        let mut bits = self.first_bits();
        loop {
            let expansion = self.expansion(extension, bits, Purpose::Scheme)?;
            let decay = &expansion.decay;
            if decay.is_constant() && bits >= CONSTANT_BITS {
                return Ok(Truncation::exact(expansion.waves(0)));
            }
            let is_within_limit = |cut: &Truncation<usize>| {
                decay.sizes[1..=cut.waves].iter().filter(|size| size.is_finite()).count() < limits::WAVES / 2
            };
            match Truncation::of(decay, response, self.variables(), accuracy) {
                Some(cut) if is_within_limit(&cut) => return Ok(cut.map::<WaveSum>(|highest| expansion.waves(highest))),
                None if decay.has_converged && 2 * bits <= limits::BITS => bits *= 2,
                _ => {
                    let cut = Truncation::at_kink(decay, response, extension.images, accuracy);
                    let refusal =
                        || self.with_hint(extension, decay.too_slow(response.degree, self.variables(), extension));
                    return Ok(cut.ok_or_else(refusal)?.map(|highest| expansion.waves(highest)));
                }
            }
        }
    }

    /// The waves that leave out at most 2^(−`accuracy`) of the function, or else all up to the number `highest`.
    pub(crate) fn within(&self, extension: &Extension, accuracy: u32, highest: usize) -> Result<Truncation> {
        let expansion = self.expansion_for(extension, Some(accuracy))?;
        let highest = if expansion.is_smooth() { usize::MAX } else { highest };
        let decay = &expansion.decay;
        let refusal = || self.with_hint(extension, decay.too_slow(0, self.variables(), extension));
        let cut = Truncation::within(decay, extension.images, accuracy, highest, limits::STEPPED_WAVES)
            .ok_or_else(refusal)?;
        Ok(cut.map(|highest| expansion.waves(highest)))
    }

    /// The size of the jump to the 0 outside the domain, for samples with open ends.
    pub(crate) fn jump_to_zero(&self) -> Result<Option<f64>> {
        self.samples().map(|samples| samples.check_zero_ends("open").map(|()| samples.at_ends()[0])).transpose()
    }

    /// Along each of so many axes, the interval outside which it is `bits` below its largest value.
    pub(crate) fn support(&self, dimension: usize, bits: u32) -> Result<Vec<[f64; 2]>> {
        support::support(&self.0.expression, dimension, bits)
    }

    /// Adds to a refusal the walls at which the formula would reflect smoothly, if there are any.
    fn with_hint(&self, extension: &Extension, error: Error) -> Error {
        const BITS: u32 = 64;
        let formula = Sampler::new(&self.0.expression, &extension.domain, BITS).ok();
        let Some(formula) = formula.filter(|_| self.samples().is_none()) else { return error };
        let fits = |reflection: Option<i32>| {
            let other = Extension { reflection, ..extension.clone() };
            with_bits(formula.width, || (0..formula.dimension()).all(|axis| continues(&formula, &other, axis, BITS)))
        };
        match [("dirichlet", -1), ("neumann", 1)].into_iter().find(|&(_, sign)| fits(Some(sign))) {
            Some((name, _)) if !fits(extension.reflection) => Error::Invalid(format!(
                "the formula does not continue smoothly past these ends of {}, but it reflects there; use --ends {name}",
                extension.domain.readable()
            )),
            _ => error,
        }
    }

    /// Whether it fits the ends, and its series falls as that of a smooth function does.
    pub(crate) fn is_smooth(&self, extension: &Extension) -> bool {
        self.expansion_for(extension, None).is_ok_and(|found| found.is_smooth())
    }

    /// Its largest modulus at a few points.
    pub(crate) fn largest_sample(&self, extension: &Extension) -> Float {
        let sampler = self.sampler(extension, FIRST_BITS[0]);
        with_bits(sampler.width, || sampler.survey().map_or_else(|_| Float::new(2), |overview| overview.size))
    }

    /// The most that the images add, if they are added.
    pub(crate) fn change_by_images(&self, extension: &Extension, accuracy: Option<u32>) -> Result<Option<Float>> {
        Ok(self.expansion_for(extension, accuracy)?.change_by_images.clone())
    }

    /// Where the data is only sampled, if there is such a place; or what is wrong with its samples.
    pub(crate) fn note_on_a_gap(&self, extension: &Extension, accuracy: Option<u32>) -> Result<Option<String>> {
        if let Some(samples) = self.samples() {
            return samples.note("the data", extension);
        }
        let gap = self.expansion_for(extension, accuracy)?.gap;
        Ok(gap.map(|gap| self.sampler(extension, 64).note_on_a_gap("The data", gap)))
    }

    /// The values in a width that is known to be enough.
    fn sampler(&self, extension: &Extension, width: u32) -> Sampler<'_> {
        let sides = extension.domain.sides()[..self.variables()].to_vec();
        Sampler { expression: &self.0.expression, sides, width }
    }

    /// What adding the images has changed, if they were added.
    pub(crate) fn note(&self, extension: &Extension, accuracy: Option<u32>) -> Result<Option<String>> {
        let (fault, kind) = match extension.reflection {
            None => ("is not periodic", "periodic"),
            Some(_) => ("does not reflect at the walls", "mirror"),
        };
        Ok(self.change_by_images(extension, accuracy)?.map(|change| {
            format!(
                "The formula decays and {fault}, so its {kind} images are added. That changes it by up to {}. \
                 --images none takes it as written.",
                readable(&change, 2)
            )
        }))
    }
}

impl FromStr for Formula {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        if text.trim_start().starts_with(samples::PREFIX) {
            return text.parse::<Samples>().map(Self::from);
        }
        // On one line, so that it fits in the comment of a solution file.
        Ok(Self::new(text.split_whitespace().collect::<Vec<_>>().join(" "), parser::parse(text)?, None))
    }
}

impl From<Samples> for Formula {
    fn from(samples: Samples) -> Self {
        let steps = if samples.dimension() == 1 { vec![Step::X] } else { vec![Step::X, Step::Y, Step::Operator('*')] };
        Self::new(samples.to_string(), Expression(steps), Some(samples))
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
            && (self.0.samples.is_none() && other.0.samples.is_none() || self.0.text == other.0.text)
    }
}

impl Eq for Formula {}
