//! A formula as a periodic function: as it stands, or as the sum of its periodic images.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::expression::Expression;
use super::range::bound;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::problem::domain::Domain;
use crate::scalar::{Field, Real, Scoped, estimate, largest, readable, with_bits};

/// Shares of the period at which the function is probed. They lie on no grid of samples.
pub(super) const PROBES: [f64; 8] = [
    0.0381966011250105,
    0.1415926535897932,
    0.2857142857142857,
    0.4142135623730951,
    0.5772156649015329,
    0.7182818284590452,
    0.8660254037844386,
    0.9544997361036416,
];
/// Guard bits to start with, and the most that are tried against cancellation.
const GUARD_BITS: [u32; 2] = [32, 4096];
/// A jump between the ends below 2 to minus this power of the largest value is left for the series to judge.
const SLIGHT_JUMP: u32 = 64;

/// The search for far images takes at most so many bounds, on parts of a period down to one in so many.
const MOST_BOUNDS: usize = 1000;
const SLIVERS: u32 = 1 << 14;

/// The function on one period, whose values are right to `bits` bits of the largest.
pub(super) struct Periodic<'a> {
    expression: &'a Expression,
    domain: &'a Domain,
    /// The width to evaluate it in.
    pub width: u32,
    /// How many images are added on each side.
    pub images: i64,
}

pub(super) fn modulus_of(z: &Complex<Scoped>) -> Float {
    estimate(z.re.to_float()).hypot(&z.im.to_float())
}

impl<'a> Periodic<'a> {
    /// The formula with no images, whether or not it is periodic.
    pub fn as_written(expression: &'a Expression, domain: &'a Domain, bits: u32) -> Result<Self> {
        let mut function = Self { expression, domain, width: bits + GUARD_BITS[0], images: 0 };
        with_bits(function.width, || PROBES.iter().try_for_each(|&share| function.checked(&exact(share)).map(drop)))?;
        if with_bits(function.width, || {
            PROBES.iter().any(|&share| expression.is_on_a_cut(&function.point(&exact(share))))
        }) {
            return Err(on_a_cut());
        }
        function.outlast_cancellation(bits)?;
        Ok(function)
    }

    pub fn new(expression: &'a Expression, domain: &'a Domain, bits: u32) -> Result<Self> {
        let mut function = Self::as_written(expression, domain, bits)?;
        with_bits(function.width, || {
            if !function.repeats(bits) {
                match function.images_needed(bits) {
                    Some(images) => function.images = images,
                    None => function.check_ends()?,
                }
            }
            Ok(function)
        })
    }

    fn point(&self, share: &Rational) -> [Scoped; 1] {
        [Scoped::from_float(&self.domain.point(share, Scoped::bits()))]
    }

    /// The formula itself, at this share of the way from a to b.
    pub fn plain(&self, share: &Rational) -> Complex<Scoped> {
        self.expression.at(&self.point(share))
    }

    /// The sum of the images other than the formula itself.
    pub fn added(&self, share: &Rational) -> Complex<Scoped> {
        let pair = |image: i64| self.plain(&(share.clone() + image)) + self.plain(&(share.clone() - image));
        (1..=self.images).rev().fold(Complex::zero(), |sum, image| sum + pair(image))
    }

    /// The value at a share of the period, or why it has none.
    pub fn checked(&self, share: &Rational) -> Result<Complex<Scoped>> {
        let value = self.added(share) + self.plain(share);
        let is_in_range = |part: &Scoped| {
            part.to_float().is_finite() && part.magnitude() * std::f64::consts::LOG10_2 <= limits::EXPONENT as f64
        };
        if !(is_in_range(&value.re) && is_in_range(&value.im)) {
            bail!(
                Invalid,
                "the formula has a pole or overflows at x = {}; its values must stay below 1e{}, so rescale it or change the domain",
                self.place(share),
                limits::EXPONENT
            );
        }
        Ok(value)
    }

    pub fn place(&self, share: &Rational) -> String {
        // The search for a pole at 0 ends only near it.
        let x = self.domain.point(share, 64);
        if *x.as_abs() < self.domain.length(64) >> 60 { "0".into() } else { readable(&x, 6) }
    }

    fn probed_size(&self, image: i64) -> Float {
        let sizes = PROBES.map(|share| modulus_of(&self.plain(&(exact(share) + image))));
        if sizes.iter().any(Float::is_nan) { estimate(f64::NAN) } else { largest(sizes) }
    }

    /// Adds guard bits until the values agree with much wider ones.
    fn outlast_cancellation(&mut self, bits: u32) -> Result<()> {
        let widest = bits + 2 * GUARD_BITS[1];
        let values = |width: u32| with_bits(width, || [1, 4, 6].map(|at| self.plain(&exact(PROBES[at]))));
        let truth = values(widest);
        // A function that is zero, such as sin(pi), is round-off at any width.
        let scale = largest(truth.iter().map(modulus_of)).max(&(estimate(1) >> GUARD_BITS[1]));
        let is_enough = |&width: &u32| {
            largest(truth.iter().zip(values(width)).map(|(wide, narrow)| modulus_of(&(wide - narrow))))
                <= scale.clone() >> (bits + 16)
        };
        let guards = std::iter::successors(Some(GUARD_BITS[0]), |guard| (*guard < GUARD_BITS[1]).then_some(2 * guard));
        let Some(width) = guards.map(|guard| bits + guard).find(is_enough) else {
            bail!(Invalid, "the terms of the formula cancel to less than 1e-1000 of their size; simplify it");
        };
        self.width = width;
        Ok(())
    }

    /// Whether the formula has the domain's period.
    fn repeats(&self, bits: u32) -> bool {
        let change = |share: f64| modulus_of(&(self.plain(&exact(share)) - self.plain(&(exact(share) + 1u32))));
        let tolerance = self.probed_size(0) >> bits;
        PROBES.iter().all(|&share| change(share) <= tolerance)
    }

    /// How many images on each side matter, if the formula decays within the limit.
    fn images_needed(&self, bits: u32) -> Option<i64> {
        let size = |image: i64| with_bits(64, || self.probed_size(image).max(&self.probed_size(-image)));
        let sizes: Vec<Float> = (0..=limits::IMAGES as i64).map(size).collect();
        let negligible = largest(sizes.iter().cloned()) >> (bits + 16);
        // Far out, ∞·0 gives no number. That is harmless only where the formula has already decayed.
        let known = sizes.iter().position(Float::is_nan).unwrap_or(sizes.len());
        let last = sizes[..known].iter().rposition(|size| *size > negligible)?;
        let probed = (last + 1 < known).then_some(last as i64 + 1)?;
        let sides = [[probed + 1, limits::IMAGES as i64 + 1], [-probed, -(limits::IMAGES as i64)]];
        let farthest = sides.map(|side| self.farthest_value_above(&negligible, side.map(Rational::from)));
        let images =
            farthest.into_iter().flatten().map(|share| share.floor().abs().to_f64() as i64 + 1).fold(probed, i64::max);
        (images <= limits::IMAGES as i64).then_some(images)
    }

    /// A point between a near share of the period and a far one at which the formula is above `level`, within one period of
    /// the last such point. Where the bounds stay too wide to tell, the search ends after some of them.
    fn farthest_value_above(&self, level: &Float, range: [Rational; 2]) -> Option<Rational> {
        let mut open = vec![range];
        for _ in 0..MOST_BOUNDS {
            let [near, far] = open.pop()?;
            let ends = [(&near).min(&far), (&near).max(&far)].map(|share| self.domain.point(share, Scoped::bits()));
            if bound(self.expression, &[ends]) <= *level {
                continue;
            }
            let middle = (near.clone() + &far) / 2u32;
            if (far.clone() - &near).abs() <= 1 && modulus_of(&self.plain(&middle)) > *level {
                return Some(far);
            }
            // A bound that is still wide on a sliver is no sign of a bump.
            if (far.clone() - &near).abs() * SLIVERS > 1 {
                open.extend([[near, middle.clone()], [middle, far]]);
            }
        }
        None
    }

    /// Refuses a formula whose values at the two ends differ.
    fn check_ends(&self) -> Result<()> {
        const SAMPLES: u32 = 256;
        let sizes = (0..SAMPLES).map(|j| Ok(modulus_of(&self.checked(&Rational::from((2 * j + 1, 2 * SAMPLES)))?)));
        let sizes: Vec<Float> = sizes.collect::<Result<_>>()?;
        self.check_for_pole(&sizes)?;
        // Just inside, since an end may be a removable singularity.
        let inside = Rational::from(1) >> (2 * SLIGHT_JUMP);
        let jump = modulus_of(&(self.checked(&(1u32 - inside.clone()))? - self.checked(&inside)?));
        if jump > largest(sizes) >> SLIGHT_JUMP {
            bail!(
                Invalid,
                "the formula is not periodic on {}, and does not decay within {} periods: it jumps by {} between the \
                 ends; make --domain a whole number of its periods, or give its waves with --waves @FILE",
                self.domain.readable(),
                limits::IMAGES,
                readable(&jump, 3)
            );
        }
        Ok(())
    }

    /// Refuses a function that still grows as a search closes in on the largest of its evenly spaced `sizes`.
    pub fn check_for_pole(&self, sizes: &[Float]) -> Result<()> {
        const HALVINGS: u32 = 50;
        let top = (0..sizes.len()).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b])).unwrap_or(0);
        // A third keeps the search off the points where a quotient is 0/0.
        let (mut share, mut reach) = (Rational::from((3 * top + 1, 3 * sizes.len())), Rational::from((1, sizes.len())));
        let (mut size, mut earlier) = (modulus_of(&self.checked(&share)?), estimate(0));
        for halving in 0..2 * HALVINGS {
            for beside in
                [share.clone() - &reach, share.clone() + &reach].into_iter().filter(|beside| (0..1).contains(beside))
            {
                let found = modulus_of(&self.checked(&beside)?);
                if found > size {
                    (share, size) = (beside, found);
                }
            }
            reach /= 2u32;
            if halving == HALVINGS {
                earlier = size.clone();
            }
        }
        // Even a logarithm grows by more than this.
        if size > earlier * 1.25 {
            bail!(
                Invalid,
                "the formula has a pole at x = {}; it must be smooth on the whole domain",
                self.place(&share)
            );
        }
        Ok(())
    }
}

pub(super) fn on_a_cut() -> Error {
    Error::Invalid(
        "the formula takes a root, a power or a logarithm of a number that is negative up to rounding, so its sign is \
not decided; write that number as a real one, such as -1 for exp(i*pi)"
            .into(),
    )
}

pub(super) fn exact(share: f64) -> Rational {
    Rational::from_f64(share).unwrap_or_default()
}
