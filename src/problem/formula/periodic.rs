//! A formula as a periodic function: along each axis as it stands, or summed over its periodic images.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::images::images_needed;
use super::sampler::{Sampler, Shares, modulus_of, probes, shifted};
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::domain::Domain;
use crate::scalar::{Scoped, largest, readable, with_bits};

/// A jump between the ends below 2 to minus this power of the largest value is left for the series to judge.
const SLIGHT_JUMP: u32 = 64;

/// The function on one period, whose values are right to `bits` bits of the largest.
pub(super) struct Periodic<'a> {
    pub formula: Sampler<'a>,
    /// The images that are added, by their shifts in periods.
    pub images: Vec<[i64; 2]>,
}

impl<'a> Periodic<'a> {
    pub fn new(formula: Sampler<'a>, bits: u32) -> Result<Self> {
        with_bits(formula.width, || {
            let open_axes: Vec<usize> =
                (0..formula.dimension()).filter(|&axis| !repeats(&formula, axis, bits)).collect();
            let images = images_needed(&formula, &open_axes, bits);
            if images.is_none() {
                formula.check_for_pole(&formula.survey()?)?;
                open_axes.iter().try_for_each(|&axis| check_ends(&formula, axis))?;
            }
            Ok(Self { formula, images: images.unwrap_or_default() })
        })
    }

    /// About what one value costs, in calls of a function.
    pub fn cost(&self) -> usize {
        self.formula.cost() * (1 + self.images.len())
    }

    /// The values on a grid of shares, with a row for each x.
    pub fn on_grid(&self, shares: &[Vec<Rational>; 2]) -> Result<Vec<Complex<Scoped>>> {
        let mut sum = self.formula.on_grid(shares);
        for image in &self.images {
            let moved = [0, 1].map(|axis| shares[axis].iter().map(|share| share.clone() + image[axis]).collect());
            sum.iter_mut().zip(self.formula.on_grid(&moved)).for_each(|(total, value)| *total += value);
        }
        self.formula.check_range(shares, &sum).and(Ok(sum))
    }

    /// The most that the images add, if any are added. In two dimensions that is sought on the edges.
    pub fn change_by_images(&self) -> Option<Float> {
        const PARTS: u32 = 64;
        let added = |point: Shares| {
            let values = self.images.iter().map(|&image| self.formula.at(&shifted(&point, image)));
            modulus_of(&values.fold(Complex::zero(), |sum, value| sum + value))
        };
        let lines = (0..=PARTS)
            .flat_map(|j| [[j, 0], [j, PARTS], [0, j], [PARTS, j]].into_iter().take(self.formula.dimension().pow(2)));
        (!self.images.is_empty()).then(|| largest(lines.map(|place| added(place.map(|at| (at, PARTS).into())))))
    }
}

/// Whether the formula has the domain's period along an axis.
fn repeats(formula: &Sampler, axis: usize, bits: u32) -> bool {
    let (period, tolerance) = ([0, 1].map(|other| i64::from(other == axis)), formula.probed_size([0, 0]) >> bits);
    probes().all(|probe| modulus_of(&(formula.at(&probe) - formula.at(&shifted(&probe, period)))) <= tolerance)
}

/// Refuses a formula whose values at the two ends of an axis differ.
fn check_ends(formula: &Sampler, axis: usize) -> Result<()> {
    // Just inside, since an end may be a removable singularity.
    let inside = Rational::from(1) >> (2 * SLIGHT_JUMP);
    let jump_at = |mut point: Shares| {
        let [first, last] = [inside.clone(), 1u32 - inside.clone()].map(|share| {
            point[axis] = share;
            formula.checked(&point)
        });
        Ok(modulus_of(&(last? - first?)))
    };
    let jump = largest(probes().map(jump_at).collect::<Result<Vec<_>>>()?);
    if jump > formula.survey()?.size >> SLIGHT_JUMP {
        let (along, periods, waves) = match formula.dimension() {
            1 => ("", limits::IMAGES, ", or give its waves with --waves @FILE"),
            _ => (["along x ", "along y "][axis], limits::PLANE_IMAGES, ""),
        };
        bail!(
            Invalid,
            "{along}the formula is not periodic on {}, and does not decay within {periods} periods: it jumps by {} between \
             the ends; make --domain a whole number of its periods{waves}",
            Domain::readable(&formula.sides[axis]),
            readable(&jump, 3)
        );
    }
    Ok(())
}
