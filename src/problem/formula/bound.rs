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
use super::region::{Ranges, Region, Span, TIME};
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
    /// The times and the densities.
    parameters: [Span; 2],
    width: u32,
    shifts: Vec<[i64; 2]>,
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
        let shifts = [&[[0, 0]], images].concat();
        Self::on(formula.expression.clone(), formula.sides.clone(), [[0.0; 2]; 2], formula.width, shifts)
    }

    /// That of a formula on the domain alone, which may also hold t and ρ between these values.
    pub fn with_parameters(expression: &Expression, sides: &[Domain], parameters: [Span; 2], width: u32) -> Self {
        Self::on(expression.clone(), sides.to_vec(), parameters, width, vec![[0, 0]])
    }

    fn on(
        expression: Expression,
        sides: Vec<Domain>,
        parameters: [Span; 2],
        width: u32,
        shifts: Vec<[i64; 2]>,
    ) -> Self {
        let (images, size, gaps) = with_bits(width, || {
            let ranges = Ranges::new(&expression, &sides).with_parameters(parameters);
            let images = Vec::from_iter(shifts.iter().map(|&shifts| ranges.image(shifts)));
            let mut size = estimate(0);
            let mut is_sure = true;
            for &image in &images {
                let peak = Peak::of(&ranges, image, &size);
                size.max_mut(&peak.size);
                is_sure &= peak.is_sure;
            }
            // Terms that cancel exactly, as in x − x, leave no size to hold a bound against.
            let gaps = if size.is_zero() && !is_sure { images.clone() } else { gaps(&ranges, &images) };
            (images, size, gaps)
        });
        Self { expression, sides, parameters, width, shifts, images, size, gaps }
    }

    fn ranges(&self) -> Ranges<'_> {
        Ranges::new(&self.expression, &self.sides).with_parameters(self.parameters)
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
        self.gaps.first().map(|gap| gap.point(0.5).place())
    }

    /// The shares of the time or of the densities at which it has no bound.
    pub fn gaps_along(&self, axis: usize) -> impl Iterator<Item = Span> {
        /// A gap that is longer along this axis lies at some place, and lasts.
        const LASTING: f64 = 1.0 / 64.0;
        let varies = self.images[0].length(axis) > 0.0;
        self.gaps.iter().filter(move |gap| varies && gap.length(axis) < LASTING).map(move |gap| gap.spans[axis])
    }

    /// The time or the densities in pieces, as shares. Within about its own length of each piece, the formula is analytic
    /// and not much larger than it is anywhere; unless `is_last` holds for the piece. `None` past so many pieces.
    pub fn pieces(&self, axis: usize, most: usize, is_last: impl Fn(Span) -> bool) -> Option<Vec<Span>> {
        const MUCH_LARGER: u32 = 16;
        with_bits(self.width, || {
            let ranges = self.ranges();
            let ceiling = self.size.clone() * MUCH_LARGER;
            let mut open = vec![[0.0, 1.0]];
            let mut pieces = Vec::new();
            while let Some(piece @ [low, high]) = open.pop() {
                let around = Region { axis, height: [low - high, high - low], ..self.images[0] };
                let margin = (high - low) / 2.0;
                let around = around.within(axis, [low - margin, high + margin]);
                if is_last(piece) || self.check(&ranges, vec![around], &ceiling).is_ok() {
                    pieces.push(piece);
                } else {
                    open.extend([[low + margin, high], [low, low + margin]]);
                }
                (pieces.len() <= most).then_some(())?;
            }
            Some(pieces)
        })
    }

    /// The bound of each term of a sum.
    pub fn terms(&self) -> Vec<Self> {
        let bound = |term| Self::on(term, self.sides.clone(), self.parameters, self.width, self.shifts.clone());
        self.expression.terms().into_iter().map(bound).collect()
    }

    /// `half_width` gives the strip on which a bound M leaves M·exp(−decay) unresolved.
    fn decays(&self, axis: usize, bits: u32, half_width: impl Fn(f64) -> f64) -> bool {
        if axis >= self.sides.len() {
            return true;
        }
        let decay = f64::from(bits) * LN_2 + (self.images.len() as f64).ln();
        with_bits(self.width, || {
            let ranges = self.ranges();
            let attempt = |ratio: f64| {
                let ceiling = estimate((ratio - 1.0) * decay).exp() * &self.size;
                let strips = self.images.iter().rev().map(|image| image.strip(axis, half_width(ratio * decay)));
                self.check(&ranges, strips.collect(), &ceiling)
            };
            RATIOS.into_iter().map(attempt).find(|outcome| *outcome != Err(Excess::Size)) == Some(Ok(()))
        })
    }

    /// Halves strips of one width until the formula is below the ceiling on each part.
    fn check(&self, ranges: &Ranges, mut open: Vec<Region>, ceiling: &Float) -> Result<(), Excess> {
        let half_width = open[0].height[1];
        let beside_a_gap = if open[0].axis < TIME { 2.0 * half_width } else { NARROWEST_IN_A_STRIP.powi(2) };
        // Along the line where the formula just meets the ceiling, the halving would never end.
        let too_near = ceiling.clone() / 2u32;
        if !half_width.is_finite() {
            return Err(Excess::Size);
        }
        for _ in 0..MOST_REGIONS + open.len() {
            crate::parallel::checkpoint();
            let Some(region) = open.pop() else { return Ok(()) };
            if self.gaps.iter().any(|gap| region.is_near(gap, beside_a_gap)) {
                continue;
            }
            let bound = ranges.size_on(&region);
            match &bound {
                Some(bound) if bound <= ceiling => continue,
                Some(_) if ranges.size_on(&region.point(OFF_CENTRE)).is_some_and(|value| value > too_near) => break,
                _ => {}
            }
            let (halves, length) = ranges.halves(&region);
            if bound.is_none() && length < half_width * NARROWEST_IN_A_STRIP {
                return Err(Excess::Pole);
            }
            open.extend(halves);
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
        match ranges.on(&region).is_none().then(|| ranges.halves(&region)) {
            None => {}
            Some((_, length)) if length < NARROWEST_GAP => gaps.push(region),
            Some((halves, _)) => open.extend(halves),
        }
    }
    gaps.extend(open.into_iter().filter(|region| ranges.on(region).is_none()));
    gaps
}
