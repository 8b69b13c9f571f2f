//! A formula in x and y as a periodic function: along each axis as it stands, or summed over its periodic images.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::expression::Expression;
use super::periodic::{PROBES, exact, modulus_of, on_a_cut};
use super::range::bound;
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::domain::Domain;
use crate::scalar::{Field, Real, Scoped, estimate, largest, readable, with_bits};

/// Guard bits to start with, and the most that are tried against cancellation.
const GUARD_BITS: [u32; 2] = [32, 1024];
/// The search for a value that matters in one image takes at most so many bounds.
const MOST_BOUNDS: usize = 24;

/// A point, as shares of the two sides.
type Shares = [Rational; 2];

/// The function on one period, whose values are right to `bits` bits of the largest.
pub(super) struct OnRectangle<'a> {
    expression: &'a Expression,
    /// For each axis, its first end and its length.
    sides: [[Float; 2]; 2],
    /// The width to evaluate it in.
    pub width: u32,
    /// The images that are added, by their shifts in periods.
    images: Vec<[i64; 2]>,
}

fn probes() -> impl Iterator<Item = Shares> {
    (0..PROBES.len()).map(|at| [exact(PROBES[at]), exact(PROBES[(3 * at + 2) % PROBES.len()])])
}

fn shifted([x, y]: &Shares, [i, j]: [i64; 2]) -> Shares {
    [x.clone() + i, y.clone() + j]
}

impl<'a> OnRectangle<'a> {
    pub fn new(expression: &'a Expression, domain: &Domain, bits: u32) -> Result<Self> {
        let widest = bits + 2 * GUARD_BITS[1];
        let sides = domain.sides().map(|side| [side.point(&Rational::zero(), widest), side.length(widest)]);
        let mut function = Self { expression, sides, width: bits + GUARD_BITS[0], images: Vec::new() };
        with_bits(function.width, || probes().try_for_each(|probe| function.checked(&probe).map(drop)))?;
        if with_bits(function.width, || probes().any(|probe| expression.is_on_a_cut(&function.point(&probe)))) {
            return Err(on_a_cut());
        }
        let values =
            |width: u32| with_bits(width, || probes().take(3).map(|probe| function.plain(&probe)).collect::<Vec<_>>());
        let truth = values(widest);
        let tolerance = largest(truth.iter().map(modulus_of)).max(&(estimate(1) >> GUARD_BITS[1])) >> (bits + 16);
        let is_enough = |&width: &u32| {
            truth.iter().zip(values(width)).all(|(wide, narrow)| modulus_of(&(wide - narrow)) <= tolerance)
        };
        let Some(width) = (0..6).map(|doublings| bits + (GUARD_BITS[0] << doublings)).find(is_enough) else {
            bail!(Invalid, "the terms of the formula cancel to less than 1e-300 of their size; simplify it");
        };
        function.width = width;
        function.images = with_bits(width, || function.images_needed(bits, domain))?;
        Ok(function)
    }

    /// About what one value costs, in calls of a function.
    pub fn cost(&self) -> usize {
        self.expression.cost() * (1 + self.images.len())
    }

    fn point(&self, shares: &Shares) -> [Scoped; 2] {
        [0, 1].map(|axis| {
            Scoped::from_float(
                &(Float::with_val(Scoped::bits() + 16, &self.sides[axis][1] * &shares[axis]) + &self.sides[axis][0]),
            )
        })
    }

    fn plain(&self, shares: &Shares) -> Complex<Scoped> {
        self.expression.at(&self.point(shares))
    }

    fn added(&self, shares: &Shares) -> Complex<Scoped> {
        self.images.iter().fold(Complex::zero(), |sum, &image| sum + self.plain(&shifted(shares, image)))
    }

    /// The value at a point, or why it has none.
    pub fn checked(&self, shares: &Shares) -> Result<Complex<Scoped>> {
        let value = self.added(shares) + self.plain(shares);
        if !(modulus_of(&value).is_finite() && value.magnitude() * std::f64::consts::LOG10_2 <= limits::EXPONENT as f64)
        {
            let [x, y] = self.point(shares).map(|coordinate| readable(&coordinate.to_float(), 6));
            bail!(Invalid, "the formula has a pole or overflows at x = {x}, y = {y}; rescale it or change the domain");
        }
        Ok(value)
    }

    /// The most that the images add, which they do on the edges.
    pub fn change_by_images(&self) -> Option<Float> {
        let edges = (0..=32)
            .flat_map(|j| [(0, j), (32, j), (j, 0), (j, 32)])
            .map(|(i, j)| [i, j].map(|at| Rational::from((at, 32))));
        (!self.images.is_empty()).then(|| largest(edges.map(|point| modulus_of(&self.added(&point)))))
    }

    /// Those that matter, along the axes on which the formula does not repeat.
    fn images_needed(&self, bits: u32, domain: &Domain) -> Result<Vec<[i64; 2]>> {
        let scale = largest(probes().map(|probe| modulus_of(&self.plain(&probe))));
        let repeats = |shift: [i64; 2]| {
            probes().all(|probe| {
                modulus_of(&(self.plain(&probe) - self.plain(&shifted(&probe, shift)))) <= scale.clone() >> bits
            })
        };
        let reach = [[1, 0], [0, 1]].map(|shift| if repeats(shift) { 0 } else { limits::PLANE_IMAGES as i64 + 1 });
        if reach == [0, 0] {
            return Ok(Vec::new());
        }
        let inside = (0..256).map(|at| [at / 16, at % 16].map(|place| (exact(PROBES[4]) + place) / 16u32));
        let level = largest(inside.map(|point| modulus_of(&self.plain(&point)))).max(&scale) >> (bits + 16);
        let mut all: Vec<[i64; 2]> =
            (-reach[0]..=reach[0]).flat_map(|i| (-reach[1]..=reach[1]).map(move |j| [i, j])).collect();
        // The outermost come first, so that a refusal comes quickly.
        all.sort_by_key(|[i, j]| -i.abs().max(j.abs()));
        let mut images = Vec::new();
        for image in all.into_iter().filter(|&image| image != [0, 0] && self.exceeds(&level, image)) {
            if let Some(axis) = (0..2).find(|&axis| reach[axis] > 0 && image[axis].abs() == reach[axis]) {
                bail!(
                    Invalid,
                    "along {} the formula is not periodic on {}, and does not decay within {} periods; make --domain a whole number of its periods",
                    ["x", "y"][axis],
                    domain.sides()[axis].readable(),
                    limits::PLANE_IMAGES
                );
            }
            images.push(image);
        }
        Ok(images)
    }

    /// Whether the formula is seen above `level` in one image. The search goes where its bound is largest.
    fn exceeds(&self, level: &Float, image: [i64; 2]) -> bool {
        let bounded = |corner: Shares, side: Rational| {
            let [low, high] =
                [corner.clone(), corner.clone().map(|share| share + &side)].map(|shares| self.point(&shares));
            (bound(self.expression, &[0, 1].map(|axis| [low[axis].to_float(), high[axis].to_float()])), corner, side)
        };
        let mut open = vec![bounded(image.map(Rational::from), 1.into())];
        for _ in 0..MOST_BOUNDS {
            open.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.2.cmp(&b.2)));
            let Some((_, corner, side)) = open.pop().filter(|square| square.0 > *level) else { return false };
            let half = side / 2u32;
            let at = |i: u32, j: u32| [corner[0].clone() + half.clone() * i, corner[1].clone() + half.clone() * j];
            if (0..9).any(|place| modulus_of(&self.plain(&at(place / 3, place % 3))) > *level) {
                return true;
            }
            open.extend((0..4).map(|place| bounded(at(place / 2, place % 2), half.clone())));
        }
        false
    }
}
