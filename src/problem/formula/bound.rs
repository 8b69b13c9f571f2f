//! How finely a formula must be sampled, so that nothing falls between the samples.
//!
//! If |f| ≤ M on the strip |Im x| ≤ d, then by Cauchy's estimate its wave of frequency ω is at most M·exp(−dω). Likewise
//! its Legendre mode m on a cell of width h is at most about M·exp(−m·asinh(2d/h)). So samples resolve f to a share
//! exp(−δ) of its size if, for some r > 1, it stays below exp((r − 1)δ) times that size on the strip that gives the decay rδ.

use std::collections::VecDeque;
use std::f64::consts::{LN_2, TAU};

use rug::Float;

use super::expression::Expression;
use super::peak::{OFF_CENTRE, Peak};
use super::region::{Ranges, Region};
use super::sampler::Sampler;
use crate::problem::domain::Domain;
use crate::scalar::{estimate, with_bits};

/// The ratios r that are tried. The first suits a function with poles, 2 is the best for a Gaussian, and the last suits a
/// finite sum of waves.
const RATIOS: [f64; 4] = [1.125, 1.5, 2.0, 8.0];

/// The most regions that are bounded for one strip, and in the search for the places that have no bound.
const MOST_REGIONS: usize = 4000;

/// A region that has no bound at this share of the strip's width is taken to hold a pole.
const NARROWEST_IN_A_STRIP: f64 = 1.0 / 256.0;

/// A real region that has no bound at this share of the domain is a gap.
const NARROWEST_GAP: f64 = 1e-12;

/// A formula on the domain and on the images that are added to it.
#[derive(Clone)]
pub(super) struct Bound {
    expression: Expression,
    sides: Vec<Domain>,
    width: u32,
    images: Vec<Region>,
    /// About its largest modulus.
    pub size: Float,
    /// The real regions that have no bound, such as the kink of `sqrt(x^2)`. Near them, sampling is all there is.
    gaps: Vec<Region>,
}

/// Why a strip has no bound below some ceiling.
#[derive(PartialEq)]
enum Excess {
    /// Then no wider strip has any.
    Pole,
    Size,
}

impl Bound {
    pub fn new(formula: &Sampler, images: &[[i64; 2]]) -> Self {
        let regions = [[0, 0]].iter().chain(images).map(|&shifts| Region::image(shifts, formula.dimension()));
        Self::on(formula.expression.clone(), formula.sides.clone(), formula.width, regions.collect())
    }

    fn on(expression: Expression, sides: Vec<Domain>, width: u32, images: Vec<Region>) -> Self {
        let (size, gaps) = with_bits(width, || {
            let ranges = Ranges::new(&expression, &sides);
            let mut size = estimate(0);
            let mut is_sure = true;
            for &image in &images {
                let peak = Peak::of(&ranges, image, &size);
                size.max_mut(&peak.size);
                is_sure &= peak.is_sure;
            }
            // Terms that cancel exactly, as in x − x, leave no size to hold a bound against.
            let gaps = if size.is_zero() && !is_sure { images.clone() } else { gaps(&ranges, &images) };
            (size, gaps)
        });
        Self { expression, sides, width, images, size, gaps }
    }

    /// Whether the waves that are shorter than this share of a side are all `bits` below the size.
    pub fn has_no_waves_below(&self, axis: usize, wavelength: f64, bits: u32) -> bool {
        self.decays(axis, bits, |decay| decay * wavelength / TAU)
    }

    /// Whether, on any cell that takes this share of a side, the Legendre modes from `mode` on are `bits` below the size.
    pub fn has_no_modes_from(&self, axis: usize, cell: f64, mode: usize, bits: u32) -> bool {
        self.decays(axis, bits, |decay| cell / 2.0 * (decay / mode as f64).sinh())
    }

    /// The most bits, up to `wanted`, by which the waves that are shorter than this share of a side lie below the size.
    pub fn bits_below(&self, axis: usize, wavelength: f64, wanted: u32) -> u32 {
        if self.has_no_waves_below(axis, wavelength, wanted) {
            return wanted;
        }
        let all = Vec::from_iter(1..wanted);
        all.partition_point(|&bits| self.has_no_waves_below(axis, wavelength, bits)) as u32
    }

    /// The first place that has no bound, as shares of the sides.
    pub fn first_gap(&self) -> Option<[f64; 2]> {
        self.gaps.first().map(|gap| gap.point(0.5).spans.map(|[share, _]| share))
    }

    /// The bound of each term of a sum.
    pub fn terms(&self) -> Vec<Self> {
        let bound = |term| Self::on(term, self.sides.clone(), self.width, self.images.clone());
        self.expression.terms().into_iter().map(bound).collect()
    }

    /// `half_width` gives the strip on which a bound M leaves M·exp(−decay) unresolved.
    fn decays(&self, axis: usize, bits: u32, half_width: impl Fn(f64) -> f64) -> bool {
        if axis >= self.sides.len() {
            return true;
        }
        let decay = f64::from(bits) * LN_2 + (self.images.len() as f64).ln();
        with_bits(self.width, || {
            let ranges = Ranges::new(&self.expression, &self.sides);
            let attempt = |ratio: f64| {
                let ceiling = estimate((ratio - 1.0) * decay).exp() * &self.size;
                self.check_strip(&ranges, axis, half_width(ratio * decay), &ceiling)
            };
            RATIOS.into_iter().map(attempt).find(|outcome| *outcome != Err(Excess::Size)) == Some(Ok(()))
        })
    }

    /// Halves the strip until the formula is below the ceiling on each part.
    fn check_strip(&self, ranges: &Ranges, axis: usize, half_width: f64, ceiling: &Float) -> Result<(), Excess> {
        if !half_width.is_finite() {
            return Err(Excess::Size);
        }
        let mut open = Vec::from_iter(self.images.iter().rev().map(|image| image.strip(axis, half_width)));
        for _ in 0..MOST_REGIONS + open.len() {
            crate::parallel::checkpoint();
            let Some(region) = open.pop() else { return Ok(()) };
            if self.gaps.iter().any(|gap| region.is_near(gap, 2.0 * half_width)) {
                continue;
            }
            match ranges.size_on(&region) {
                Some(bound) if bound <= *ceiling => continue,
                None if region.longest_side() < half_width * NARROWEST_IN_A_STRIP => return Err(Excess::Pole),
                Some(_) if ranges.size_on(&region.point(OFF_CENTRE)).is_some_and(|value| value > *ceiling) => break,
                _ => open.extend(region.halves()),
            }
        }
        Err(Excess::Size)
    }
}

/// The real regions that still have no bound when they are tiny, or when the search ends.
fn gaps(ranges: &Ranges, images: &[Region]) -> Vec<Region> {
    let mut open = VecDeque::from_iter(images.iter().copied());
    let mut gaps = Vec::new();
    for _ in 0..MOST_REGIONS + open.len() {
        let Some(region) = open.pop_front() else { break };
        match ranges.on(&region) {
            Some(_) => {}
            None if region.longest_side() < NARROWEST_GAP => gaps.push(region),
            None => open.extend(region.halves()),
        }
    }
    gaps.extend(open.into_iter().filter(|region| ranges.on(region).is_none()));
    gaps
}
