//! Data or a potential that is given by its values at evenly spaced points.

use std::fmt;
use std::str::FromStr;

use num_complex::{Complex, Complex64};
use rug::Rational;

use super::extension::Extension;
use crate::algebra::fourier::indices;
use crate::algebra::periodic_grid::GridTransform;
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::problem::domain::Domain;
use crate::problem::ends::Ends;
use crate::scalar::{estimate, parse_number, readable};

/// The text of samples starts with this.
pub(super) const PREFIX: &str = "samples:";

/// A point may lie this share of the spacing from where it belongs, as a rounded one does.
pub(crate) const SLACK_OF_A_POINT: f64 = 0.02;

/// Samples are plainly too coarse if the outer quarter of their series holds this share of the largest wave. Noise from a
/// solver's tolerance is far smaller.
const TOO_COARSE: f64 = 1e-4;

/// The last sample repeats the first if leaving it out makes that quarter this much smaller.
const SMOOTHER_WITHOUT_THE_LAST: f64 = 0.01;

/// At a Dirichlet wall or an open end, a sample of this share of the largest is not what a solver leaves of a zero.
const NOT_ZERO: f64 = 1e-4;

/// The values of a function at a + j(b − a)/M along each axis, for j from 0 to M − 1, or between walls to M. They stand for
/// their trigonometric interpolant, with the highest wave split evenly between its two signs.
///
/// ```
/// use uwdg::num_complex::Complex64;
/// use uwdg::{Exact, Points, Problem, Samples};
///
/// let values: Vec<_> = (0..8).map(|j| Complex64::from((std::f64::consts::TAU * f64::from(j) / 8.0).cos())).collect();
/// let mut problem = Problem::default();
/// problem.data = Some(Samples::new(&values, 1)?.into());
/// let u = Exact::new(problem).run()?.at(&Points::new(&[&[0.3]])?)?.to_complex()[0];
/// assert!((u - 0.3f64.cos() * Complex64::cis(-1.0)).norm() < 1e-12);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Samples {
    counts: [usize; 2],
    /// With a row for each x.
    values: Vec<Complex<Rational>>,
    /// The first x and the last, if a file gave them.
    span: Option<[Rational; 2]>,
}

/// The largest wave in the outer quarter of the series of some values, as a share of the largest of all.
fn roughness(mut values: Vec<Complex64>, [rows, columns]: [usize; 2]) -> f64 {
    GridTransform::new([rows, columns]).analyze(&mut values);
    let is_outer = |index: i64, count: usize| 8 * index.unsigned_abs() as usize > 3 * count;
    let outer = indices(columns).flat_map(|m| indices(rows).map(move |n| is_outer(n, rows) || is_outer(m, columns)));
    let largest = |only_outer: bool| {
        let chosen = values.iter().zip(outer.clone()).filter(|(_, is_outer)| *is_outer || !only_outer);
        chosen.fold(f64::MIN_POSITIVE, |top, (wave, _)| wave.norm().max(top))
    };
    largest(true) / largest(false)
}

impl Samples {
    /// From the values, with so many along y for each x. In one dimension that is 1. Each number means its shortest decimal.
    pub fn new(values: &[Complex64], along_y: usize) -> Result<Self> {
        let exact = |part: f64| match part.is_finite() {
            true => parse_number(&format!("{part:e}")),
            false => bail!(Invalid, "the sample {part} is not a finite number"),
        };
        let values = values.iter().map(|value| Ok(Complex::new(exact(value.re)?, exact(value.im)?)));
        Self::exactly(values.collect::<Result<_>>()?, along_y, None)
    }

    pub(crate) fn exactly(values: Vec<Complex<Rational>>, along_y: usize, span: Option<[Rational; 2]>) -> Result<Self> {
        let counts = [values.len().checked_div(along_y).unwrap_or(0), along_y];
        if counts[0] < 2 || counts[0] * counts[1] != values.len() {
            bail!(Invalid, "samples need 2 points or more along x, and as many along y for each of them");
        }
        let limit = if along_y > 1 { 2 * limits::PLANE_WAVES + 1 } else { limits::STEPPED_WAVES / 2 + 1 };
        if counts.iter().any(|&count| count > limit) {
            bail!(Limit, "{} samples along an axis are past the limit of {limit}", counts[0].max(counts[1]));
        }
        Ok(Self { counts, values, span })
    }

    pub(super) fn dimension(&self) -> usize {
        1 + usize::from(self.counts[1] > 1)
    }

    pub(super) fn is_real(&self) -> bool {
        self.values.iter().all(|value| value.im.is_zero())
    }

    /// The domain that a column x gives with these ends, if the samples came with one.
    pub fn domain(&self, ends: &Ends) -> Option<Domain> {
        let [first, last] = self.span.as_ref()?;
        let spacing = (last.clone() - first) / (self.counts[0] as u32 - 1);
        let end = if ends.are_walls() { last.clone() } else { spacing.clone() + last };
        /// The points of a file are rounded by about this share of the domain at most, if they are meant to be exact.
        const ROUNDING: f64 = 1e-7;
        Domain::near(first, &end, &(estimate(end.clone() - first) * ROUNDING)).ok()
    }

    /// Refuses a column x whose points are not those of the domain.
    fn check_points(&self, extension: &Extension) -> Result<()> {
        let Some([first, last]) = &self.span else { return Ok(()) };
        let side = &extension.domain.sides()[0];
        let count = self.counts[0] as u32;
        let slack = side.length(64) / count * SLACK_OF_A_POINT;
        let is_at = |x: &Rational, share: Rational| (side.point(&share, 64) - x).abs() <= slack;
        let of_last = if extension.reflection.is_some() { Rational::from(1) } else { (count - 1, count).into() };
        if is_at(first, 0.into()) && is_at(last, of_last.clone()) {
            return Ok(());
        }
        if is_at(first, 0.into()) && is_at(last, 1.into()) {
            bail!(
                Invalid,
                "the samples hold the end point twice, at both ends of {}; leave out the last",
                side.readable()
            );
        }
        let [first, last, expected] =
            [estimate(first), estimate(last), side.point(&of_last, 64)].map(|x| readable(&x, 6));
        bail!(
            Invalid,
            "the samples run from x = {first} to {last}, and on {} they must run from its first end to {expected}",
            side.readable()
        )
    }

    fn rough(&self) -> Vec<Complex64> {
        self.values.iter().map(|value| Complex64::new(value.re.to_f64(), value.im.to_f64())).collect()
    }

    /// The largest modulus at the first and the last point of each axis, and the largest of all.
    pub(super) fn at_ends(&self) -> [f64; 2] {
        let is_at_an_end = |at: usize| {
            let places = [at / self.counts[1], at % self.counts[1]];
            (0..self.dimension()).any(|axis| places[axis] == 0 || places[axis] + 1 == self.counts[axis])
        };
        let largest = |only_ends: bool| {
            let chosen = self.rough().into_iter().enumerate().filter(|(at, _)| !only_ends || is_at_an_end(*at));
            chosen.fold(0.0, |top, (_, value)| value.norm().max(top))
        };
        [largest(true), largest(false)]
    }

    /// Refuses samples that do not vanish at the ends, as this kind of ends needs.
    pub(super) fn check_zero_ends(&self, kind: &str) -> Result<()> {
        let [at_ends, largest] = self.at_ends();
        if at_ends > NOT_ZERO * largest {
            let size = readable(&estimate(at_ends), 3);
            bail!(
                Invalid,
                "the samples are {size} at an end, where --ends {kind} needs 0; the first and the last must lie at the ends"
            );
        }
        Ok(())
    }

    /// The values on one period, and their counts. Between walls they are mirrored, and a Dirichlet wall has the value 0.
    pub(super) fn on_a_period(&self, extension: &Extension) -> Result<(Vec<Complex<Rational>>, [usize; 2])> {
        self.check_points(extension)?;
        let Some(sign) = extension.reflection else { return Ok((self.values.clone(), self.counts)) };
        if sign < 0 {
            self.check_zero_ends("dirichlet")?;
        }
        let [along_x, along_y] = self.counts.map(|count| match count - 1 {
            0 => vec![(0, 1)],
            last => {
                let factor = |place: usize| {
                    if place.is_multiple_of(last) {
                        (1 + sign) / 2
                    } else if place > last {
                        sign
                    } else {
                        1
                    }
                };
                (0..2 * last).map(|place| (place.min(2 * last - place), factor(place))).collect()
            }
        });
        let value = |(i, first): (usize, i32), (j, second): (usize, i32)| {
            let Complex { re, im } = &self.values[i * self.counts[1] + j];
            Complex::new(re.clone() * (first * second), im.clone() * (first * second))
        };
        let values = along_x.iter().flat_map(|&x| along_y.iter().map(move |&y| value(x, y))).collect();
        Ok((values, [along_x.len(), along_y.len()]))
    }

    /// What is plainly wrong with the samples of this function, if anything.
    pub(super) fn note(&self, name: &str, extension: &Extension) -> Result<Option<String>> {
        let (values, counts) = self.on_a_period(extension)?;
        let rough = Vec::from_iter(values.iter().map(|value| Complex64::new(value.re.to_f64(), value.im.to_f64())));
        let share = roughness(rough.clone(), counts);
        let shorter = counts.map(|count| (count - 1).max(1));
        let kept = rough.chunks(counts[1]).take(shorter[0]).flat_map(|row| &row[..shorter[1]]);
        let ends_twice = extension.reflection.is_none()
            && share > f64::EPSILON.sqrt()
            && roughness(kept.copied().collect(), shorter) < SMOOTHER_WITHOUT_THE_LAST * share;
        let share_in_words = readable(&estimate(share), 1);
        Ok(match () {
            () if ends_twice => Some(format!(
                "The samples of {name} seem to hold the end point twice, since they are far smoother without the last. They \
                 are used as they are; leave out the last, as np.linspace does with endpoint=False."
            )),
            () if share > TOO_COARSE => Some(format!(
                "The samples of {name} are too coarse, or do not fit the ends: their shortest waves are still {share_in_words} \
                 of the largest. The result is that of their interpolant, which may be far from the function that they sample."
            )),
            () => None,
        })
    }
}

/// `samples:`, the counts along x and y, and then each value. A complex one is two numbers with a colon between them.
impl fmt::Display for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{PREFIX}{}x{}", self.counts[0], self.counts[1])?;
        for Complex { re, im } in &self.values {
            write!(f, " {}", exact_text(re))?;
            if !im.is_zero() {
                write!(f, ":{}", exact_text(im))?;
            }
        }
        Ok(())
    }
}

fn exact_text(number: &Rational) -> String {
    let shortest = format!("{:e}", rug::Float::with_val(f64::MANTISSA_DIGITS, number).to_f64());
    if parse_number(&shortest).as_ref() == Ok(number) {
        shortest
    } else {
        crate::problem::pi_multiple::readable_fraction(number)
    }
}

impl FromStr for Samples {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut words = text.trim().strip_prefix(PREFIX).unwrap_or_default().split_whitespace();
        let counts = words.next().and_then(|counts| counts.split_once('x'));
        let Some((Ok(along_x), Ok(along_y))) = counts.map(|(x, y)| (x.parse::<usize>(), y.parse::<usize>())) else {
            bail!(Invalid, "{} does not start with the counts of its samples", quoted(text));
        };
        let value = |word: &str| {
            let (re, im) = word.split_once(':').unwrap_or((word, "0"));
            Ok(Complex::new(parse_number(re)?, parse_number(im)?))
        };
        let values: Vec<_> = words.map(value).collect::<Result<_>>()?;
        if along_x.checked_mul(along_y) != Some(values.len()) {
            bail!(Invalid, "there are {} samples, and not {along_x} x {along_y}; they may be cut off", values.len());
        }
        Self::exactly(values, along_y, None)
    }
}
