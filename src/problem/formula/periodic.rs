//! A formula as a periodic function: along each axis as it stands, or summed over its images.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::extension::{Extension, Images};
use super::images::{Needed, images_needed};
use super::sampler::{Sampler, Shares, modulus_of, probes};
use crate::error::{Result, bail};
use crate::limits;
use crate::scalar::{Field, Scoped, largest, readable, with_bits};

/// A jump at the ends below this share of the largest value is left for the series to judge.
const SLIGHT_JUMP: f64 = 1e-3;

/// Mirror images that would change the data by more than this share of it are not what its author meant.
const SLIGHT_CHANGE: f64 = 1e-3;

/// The function on one period, whose values are right to `bits` bits of the largest.
pub(super) struct Periodic<'a> {
    pub formula: Sampler<'a>,
    pub extension: &'a Extension,
    /// The images that are added, by their shifts in lengths of the domain.
    pub images: Vec<[i64; 2]>,
    /// An image that is left out because of its samples alone.
    pub doubtful: Option<[i64; 2]>,
    /// Whether it is left with a kink or a jump at the ends.
    pub has_kink: bool,
}

impl<'a> Periodic<'a> {
    pub fn new(formula: Sampler<'a>, extension: &'a Extension, bits: u32) -> Result<Self> {
        with_bits(formula.width, || {
            let is_open = |&axis: &usize| !continues(&formula, extension, axis, bits);
            let open_axes: Vec<usize> = (0..formula.dimension()).filter(is_open).collect();
            if extension.images == Images::Auto
                && let Some(Needed { images, doubtful }) = images_needed(&formula, &open_axes, bits)
            {
                let summed = Self { formula: formula.clone(), extension, images, doubtful, has_kink: false };
                let mirrors_change_it = match extension.reflection.and_then(|_| summed.change_by_images()) {
                    Some(change) => change > formula.survey()?.size * SLIGHT_CHANGE,
                    None => false,
                };
                if !mirrors_change_it {
                    return Ok(summed);
                }
            }
            let as_written =
                Self { formula, extension, images: Vec::new(), doubtful: None, has_kink: !open_axes.is_empty() };
            as_written.formula.check_for_pole(&as_written.formula.survey()?)?;
            open_axes.iter().try_for_each(|&axis| as_written.check_ends(axis)).and(Ok(as_written))
        })
    }

    /// About what one value of a grid costs, in calls of a function.
    pub fn cost(&self) -> usize {
        self.formula.cost() * (1 + self.images.len())
    }

    /// The values on a grid of shares of the period, with a row for each x.
    pub fn on_grid(&self, shares: &[Vec<Rational>; 2]) -> Result<Vec<Complex<Scoped>>> {
        let mut sum = self.image_on_grid(shares, [0, 0]);
        for &image in &self.images {
            sum.iter_mut().zip(self.image_on_grid(shares, image)).for_each(|(total, value)| *total += value);
        }
        self.formula.check_range(&[0, 1].map(|axis| self.places(shares, axis, 0).0), &sum).and(Ok(sum))
    }

    /// Along an axis, the shares of the domain at which an image has its values, and their factors.
    fn places(&self, shares: &[Vec<Rational>; 2], axis: usize, shift: i64) -> (Vec<Rational>, Vec<i32>) {
        let place = |share: &Rational| {
            let (folded, sign) = self.extension.folded(share);
            let (moved, further_sign) = self.extension.image(&folded, shift);
            (moved, if axis < self.formula.dimension() { sign * further_sign } else { 1 })
        };
        shares[axis].iter().map(place).unzip()
    }

    fn image_on_grid(&self, shares: &[Vec<Rational>; 2], image: [i64; 2]) -> Vec<Complex<Scoped>> {
        let [(xs, signs_x), (ys, signs_y)] = [0, 1].map(|axis| self.places(shares, axis, image[axis]));
        let signs = signs_x.iter().flat_map(|x| signs_y.iter().map(move |y| x * y));
        let values = self.formula.on_grid(&[xs, ys]).into_iter().zip(signs);
        values.map(|(value, sign)| if sign < 0 { -value } else { value }).collect()
    }

    /// The most that the images add, if any are added. In two dimensions that is sought on the edges.
    pub fn change_by_images(&self) -> Option<Float> {
        const PARTS: u32 = 64;
        let parts = PARTS * self.extension.lengths();
        let [line, ends] =
            [1, PARTS].map(|step| Vec::from_iter((0..=PARTS).step_by(step as usize).map(|j| (j, parts).into())));
        let added = |shares: &[Vec<Rational>; 2]| {
            let mut sum = vec![Complex::<Scoped>::zero(); shares[0].len() * shares[1].len()];
            for &image in &self.images {
                sum.iter_mut().zip(self.image_on_grid(shares, image)).for_each(|(total, value)| *total += value);
            }
            largest(sum.iter().map(modulus_of))
        };
        let edges = [[line.clone(), ends.clone()], [ends, line]];
        (!self.images.is_empty()).then(|| largest(edges.iter().take(self.formula.dimension()).map(added)))
    }

    /// Refuses a formula whose continuation jumps at an end of an axis.
    fn check_ends(&self, axis: usize) -> Result<()> {
        let formula = &self.formula;
        // Just inside, since an end may be a removable singularity.
        let inside: Rational = Rational::from(1) >> 128;
        let jump_at = |mut point: Shares| {
            let [first, last] = [inside.clone(), 1u32 - inside.clone()].map(|share| {
                point[axis] = share;
                formula.checked(&point)
            });
            let (first, last) = (first?, last?);
            Ok(match self.extension.reflection {
                None => modulus_of(&(last - first)),
                Some(sign) => modulus_of(&first).max(&modulus_of(&last)) * i32::from(sign < 0),
            })
        };
        let jump = largest(probes().map(jump_at).collect::<Result<Vec<_>>>()?);
        if jump <= formula.survey()?.size * SLIGHT_JUMP {
            return Ok(());
        }
        let (along, periods, waves) = match formula.dimension() {
            1 => ("", limits::IMAGES, ", or give its waves with --waves @FILE"),
            _ => (["along x ", "along y "][axis], limits::PLANE_IMAGES, ""),
        };
        let side = formula.sides[axis].readable();
        let jump = readable(&jump, 3);
        match self.extension {
            Extension { reflection: Some(_), .. } => bail!(
                Invalid,
                "{along}the formula does not reflect smoothly at the walls of {side}: it is {jump} at one of them, where \
                 --ends dirichlet needs 0"
            ),
            Extension { images: Images::None, .. } => bail!(
                Invalid,
                "{along}the formula as written jumps by {jump} between the ends of {side}; widen --domain, leave out \
                 --images none, or for the true solution take --ends open"
            ),
            _ => bail!(
                Invalid,
                "{along}the formula is not periodic on {side}, and does not decay within {periods} periods: it jumps by \
                 {jump} between the ends; make --domain a whole number of its periods{waves}"
            ),
        }
    }
}

/// Whether the formula is its own image on both sides, along an axis.
pub(super) fn continues(formula: &Sampler, extension: &Extension, axis: usize, bits: u32) -> bool {
    let tolerance = formula.probed_size([0, 0]) >> bits;
    let is_alike = |probe: &Shares, shift: i64| {
        let mut moved = probe.clone();
        let (share, sign) = extension.image(&probe[axis], shift);
        moved[axis] = share;
        modulus_of(&(formula.at(probe) - formula.at(&moved).times(sign.into()))) <= tolerance
    };
    probes().all(|probe| is_alike(&probe, 1) && (extension.reflection.is_none() || is_alike(&probe, -1)))
}
