//! The values of a formula as it is written, at points that are given as shares of the sides of a domain.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::expression::{Expression, Step};
use super::peak::Peak;
use super::region::Ranges;
use crate::error::{Result, bail};
use crate::problem::domain::Domain;
use crate::scalar::{Field, Real, Scoped, estimate, largest, readable, with_bits};
use crate::{limits, parallel};

/// Shares of the period at which a formula is probed. They lie on no grid of samples.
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

/// A point, as shares of the two sides. A formula without y ignores the second.
pub(super) type Shares = [Rational; 2];

#[derive(Clone)]
pub(super) struct Sampler<'a> {
    pub expression: &'a Expression,
    /// One for each variable.
    pub sides: Vec<Domain>,
    /// The width in which the values are right to the bits asked for, as shares of the largest.
    pub width: u32,
}

/// The values on an even grid over the domain.
pub(super) struct Overview {
    pub points: Vec<(Shares, Complex<Scoped>)>,
    /// The largest modulus.
    pub size: Float,
}

pub(super) fn modulus_of(z: &Complex<Scoped>) -> Float {
    estimate(z.re.to_float()).hypot(&z.im.to_float())
}

pub(super) fn exact(share: f64) -> Rational {
    Rational::from_f64(share).unwrap_or_default()
}

pub(super) fn probes() -> impl Iterator<Item = Shares> {
    (0..PROBES.len()).map(|at| [exact(PROBES[at]), exact(PROBES[(3 * at + 2) % PROBES.len()])])
}

fn shifted([x, y]: &Shares, [i, j]: [i64; 2]) -> Shares {
    [x.clone() + i, y.clone() + j]
}

impl<'a> Sampler<'a> {
    pub fn new(expression: &'a Expression, domain: &Domain, bits: u32) -> Result<Self> {
        let sides = domain.sides().into_iter().take(1 + usize::from(expression.0.contains(&Step::Y))).collect();
        let mut sampler = Self { expression, sides, width: bits + GUARD_BITS[0] };
        with_bits(sampler.width, || probes().try_for_each(|probe| sampler.checked(&probe).map(drop)))?;
        if with_bits(sampler.width, || probes().any(|probe| expression.is_on_a_cut(&sampler.point(&probe)))) {
            bail!(
                Invalid,
                "the formula takes a root, a power or a logarithm of a number that is negative up to rounding, so its sign \
                 is not decided; write that number as a real one, such as -1 for exp(i*pi)"
            );
        }
        sampler.width = sampler.width_against_cancellation(bits)?;
        Ok(sampler)
    }

    pub fn dimension(&self) -> usize {
        self.sides.len()
    }

    /// About what one value of a grid costs. A function of one of two variables is called once for a whole line.
    pub fn cost(&self) -> usize {
        self.expression.cost(self.dimension())
    }

    pub fn point(&self, shares: &Shares) -> Vec<Scoped> {
        self.sides
            .iter()
            .zip(shares)
            .map(|(side, share)| Scoped::from_float(&side.point(share, Scoped::bits())))
            .collect()
    }

    pub fn at(&self, shares: &Shares) -> Complex<Scoped> {
        self.expression.at(&self.point(shares))
    }

    /// The values on a grid of shares, with a row for each x.
    pub fn on_grid(&self, shares: &[Vec<Rational>; 2]) -> Vec<Complex<Scoped>> {
        let coordinates = [0, 1].map(|axis| {
            let coordinate = |share| {
                self.sides
                    .get(axis)
                    .map_or_else(Scoped::zero, |side| Scoped::from_float(&side.point(share, Scoped::bits())))
            };
            shares[axis].iter().map(coordinate).collect()
        });
        self.expression.on_grid(&coordinates)
    }

    /// The value at a point, or why it has none.
    pub fn checked(&self, shares: &Shares) -> Result<Complex<Scoped>> {
        let value = self.at(shares);
        self.check_range(&shares.clone().map(|share| vec![share]), std::slice::from_ref(&value)).and(Ok(value))
    }

    /// Refuses values on a grid that are not finite, or too large.
    pub fn check_range(&self, [xs, ys]: &[Vec<Rational>; 2], values: &[Complex<Scoped>]) -> Result<()> {
        let is_in_range = |part: &Scoped| {
            part.is_zero()
                || part.magnitude().is_finite()
                    && part.magnitude() * std::f64::consts::LOG10_2 <= limits::EXPONENT as f64
        };
        if let Some(at) = values.iter().position(|value| !(is_in_range(&value.re) && is_in_range(&value.im))) {
            bail!(
                Invalid,
                "the formula has a pole or overflows at {}; its values must stay below 1e{}, so rescale it or change the domain",
                self.place(&[xs[at / ys.len()].clone(), ys[at % ys.len()].clone()]),
                limits::EXPONENT
            );
        }
        Ok(())
    }

    /// A point for a message, such as `x = 1, y = 2`.
    pub fn place(&self, shares: &Shares) -> String {
        let coordinate = |((side, share), name): ((&Domain, &Rational), &str)| match side.point(share, 64) {
            // The search for a pole at 0 ends only near it.
            x if *x.as_abs() < side.length(64) >> 60 => format!("{name} = 0"),
            x => format!("{name} = {}", readable(&x, 6)),
        };
        self.sides.iter().zip(shares).zip(["x", "y"]).map(coordinate).collect::<Vec<_>>().join(", ")
    }

    /// The sentence which says that a formula is only sampled near a point.
    pub fn note_on_a_gap(&self, name: &str, shares: [f64; 2]) -> String {
        // The search for a gap ends this close to it.
        const GRAIN: f64 = 1e-9;
        let place = self.place(&shares.map(|share| exact((share / GRAIN).round() * GRAIN)));
        format!(
            "{name} has no bound near {place}, where it is 0/0 or takes a root or a logarithm of a number that is not \
             positive. There it is only sampled, so a narrow feature could be missed."
        )
    }

    /// The largest value at the probes of one image. It is no number if any value is none.
    pub fn probed_size(&self, image: [i64; 2]) -> Float {
        let sizes: Vec<Float> = probes().map(|probe| modulus_of(&self.at(&shifted(&probe, image)))).collect();
        if sizes.iter().any(Float::is_nan) { estimate(f64::NAN) } else { largest(sizes) }
    }

    /// The values at a few hundred points, which lie on no grid of samples, and at the [peak](Peak).
    pub fn survey(&self) -> Result<Overview> {
        let counts: [u32; 2] = [[251, 1], [23, 23]][self.dimension() - 1];
        let shares = counts.map(|count| (0..count).map(|j| (exact(PROBES[3]) + j) / count).collect::<Vec<_>>());
        let values = self.on_grid(&shares);
        self.check_range(&shares, &values)?;
        let places = shares[0].iter().flat_map(|x| shares[1].iter().map(|y| [x.clone(), y.clone()]));
        let mut points = Vec::from_iter(places.zip(values));
        let ranges = Ranges::new(self.expression, &self.sides);
        let peak = Peak::of(&ranges, ranges.image([0, 0]), &estimate(0)).place.map(exact);
        points.push((peak.clone(), self.checked(&peak)?));
        Ok(Overview { size: largest(points.iter().map(|(_, value)| modulus_of(value))), points })
    }

    /// The width at which the values agree with much wider ones.
    fn width_against_cancellation(&self, bits: u32) -> Result<u32> {
        let points = Vec::from_iter(probes().skip(1).step_by(3));
        let values = |width: u32| parallel::each(&points, |point| with_bits(width, || self.at(point)));
        let truth = values(bits + 2 * GUARD_BITS[1]);
        // A function that is zero, such as sin(pi), is round-off at any width.
        let tolerance = largest(truth.iter().map(modulus_of)).max(&(estimate(1) >> GUARD_BITS[1])) >> (bits + 16);
        let is_enough = |&width: &u32| {
            truth.iter().zip(values(width)).all(|(wide, narrow)| modulus_of(&(wide - narrow)) <= tolerance)
        };
        let guards = std::iter::successors(Some(GUARD_BITS[0]), |guard| (*guard < GUARD_BITS[1]).then_some(2 * guard));
        let Some(width) = guards.map(|guard| bits + guard).find(is_enough) else {
            bail!(Invalid, "the terms of the formula cancel to less than 1e-1000 of their size; simplify it");
        };
        Ok(width)
    }

    /// Refuses a function that still grows as a search closes in on its largest value.
    pub fn check_for_pole(&self, overview: &Overview) -> Result<()> {
        const HALVINGS: u32 = 50;
        let top = overview.points.iter().max_by(|a, b| modulus_of(&a.1).total_cmp(&modulus_of(&b.1)));
        let Some((mut point, _)) = top.cloned() else { return Ok(()) };
        let mut reach = Rational::from((1, [251, 23][self.dimension() - 1]));
        let mut size = overview.size.clone();
        let mut earlier = estimate(0);
        for halving in 0..2 * HALVINGS {
            for (axis, sign) in (0..self.dimension()).flat_map(|axis| [(axis, -1), (axis, 1)]) {
                let mut beside = point.clone();
                beside[axis] += reach.clone() * sign;
                let found = (0..1).contains(&beside[axis]).then(|| self.checked(&beside)).transpose()?;
                if let Some(found) = found.as_ref().map(modulus_of).filter(|found| *found > size) {
                    point = beside;
                    size = found;
                }
            }
            reach /= 2u32;
            if halving == HALVINGS {
                earlier = size.clone();
            }
        }
        // Even a logarithm grows by more than this.
        if size > earlier * 1.25 {
            bail!(Invalid, "the formula has a pole at {}; it must be smooth on the whole domain", self.place(&point));
        }
        Ok(())
    }
}
