//! A box on which a formula is bounded: part of the domain or of one of its images, which may reach into the complex plane.

use rug::Float;

use super::expression::{Expression, VARIABLES};
use super::interval::Interval;
use super::range::{Rectangle, range};
use crate::problem::domain::Domain;
use crate::scalar::{Real, Scoped};

/// The least and the greatest of some shares of a side.
pub(super) type Span = [f64; 2];

/// The axes after x and y.
pub(super) const TIME: usize = 2;
pub(super) const DENSITY: usize = 3;

/// A way to halve a region is better than another only if it lowers the two bounds together by so many bits.
const CLEAR_GAIN: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    /// The real parts along each axis. A variable that the formula does not hold has a span of no length.
    pub spans: [Span; 4],
    /// The axis that is complex, and the imaginary parts along it.
    pub axis: usize,
    pub height: Span,
}

/// A formula on regions. It must be made and used at the width of the formula's values.
pub(super) struct Ranges<'a> {
    expression: &'a Expression,
    /// The first end and the length of each side.
    sides: Vec<[Interval; 2]>,
}

impl<'a> Ranges<'a> {
    pub fn new(expression: &'a Expression, sides: &[Domain]) -> Self {
        let bits = Scoped::bits();
        let rounded = |side: &Domain| [side.point(&0.into(), bits), side.length(bits)].map(|x| Interval::hull([x]));
        Self { expression, sides: sides.iter().map(rounded).collect() }
    }

    /// The same where t and ρ lie between these values.
    pub fn with_parameters(mut self, parameters: [Span; 2]) -> Self {
        let exact = |value: f64| Interval::point(Float::with_val(Scoped::bits(), value));
        if self.expression.holds(&VARIABLES[TIME]) || self.expression.holds(&VARIABLES[DENSITY]) {
            self.sides.resize(TIME, [exact(0.0), exact(0.0)]);
            self.sides.extend(parameters.map(|[low, high]| [exact(low), exact(high - low)]));
        }
        self
    }

    /// The real image that lies so many lengths of the domain away, at all times and densities.
    pub fn image(&self, shifts: [i64; 2]) -> Region {
        let span = |axis: usize| {
            let varies = match self.sides.get(axis) {
                Some([_, length]) => !length.is_zero() && (axis < TIME || self.expression.holds(&VARIABLES[axis])),
                None => false,
            };
            [0.0, f64::from(varies)].map(|share| shifts.get(axis).map_or(0.0, |&shift| shift as f64) + share)
        };
        Region { spans: std::array::from_fn(span), axis: 0, height: [0.0; 2] }
    }

    /// The values in a region. `None` unless the formula is shown to be analytic there.
    pub fn on(&self, region: &Region) -> Option<Rectangle> {
        let variable = |(axis, [start, length]): (usize, &[Interval; 2])| {
            let scaled = |span: Span| {
                let [low, high] = span.map(|share| Float::with_val(Scoped::bits(), share));
                Interval { low, high }.times(length)
            };
            let height = if axis == region.axis { region.height } else { [0.0; 2] };
            Rectangle { re: scaled(region.spans[axis]).plus(start), im: scaled(height) }
        };
        range(self.expression, &Vec::from_iter(self.sides.iter().enumerate().map(variable)))
    }

    /// A bound on the modulus in a region.
    pub fn size_on(&self, region: &Region) -> Option<Float> {
        self.on(region).map(|values| values.size())
    }

    /// The halves of a region, and the length of the side that was halved. In space that is the longest. A feature in x may
    /// last for all t, so there is a trial between space, time and density.
    pub fn halves(&self, region: &Region) -> ([Region; 2], f64) {
        let mut choices =
            Vec::from_iter([0..TIME, TIME..DENSITY, DENSITY..DENSITY + 1].map(|axes| region.halves(axes)));
        choices.sort_by(|a, b| b.1.total_cmp(&a.1));
        if choices[1].1 == 0.0 {
            return choices[0];
        }
        // No bound is worse than any.
        let most = f64::from(i32::MAX);
        let bits = |half: &Region| self.size_on(half).map_or(most, |size| size.log2().to_f64().clamp(-most, most));
        let tried = choices
            .into_iter()
            .filter(|choice| choice.1 > 0.0)
            .map(|choice| (choice, choice.0.iter().map(bits).sum::<f64>()));
        tried
            .reduce(|best, next| if next.1 < best.1 - CLEAR_GAIN { next } else { best })
            .expect("a side has a length")
            .0
    }
}

impl Region {
    /// The complex points within this distance along an axis.
    pub fn strip(mut self, axis: usize, half_width: f64) -> Self {
        self.spans[axis] = [self.spans[axis][0] - half_width, self.spans[axis][1] + half_width];
        Self { axis, height: [-half_width, half_width], ..self }
    }

    /// The box from the lowest corner of this region to the highest of another.
    pub fn up_to(self, last: &Self) -> Self {
        Self { spans: std::array::from_fn(|axis| [self.spans[axis][0], last.spans[axis][1]]), ..self }
    }

    /// The part that has this span along an axis.
    pub fn within(mut self, axis: usize, span: Span) -> Self {
        self.spans[axis] = span;
        self
    }

    pub fn length(&self, axis: usize) -> f64 {
        self.spans[axis][1] - self.spans[axis][0]
    }

    pub fn longest_side(&self) -> f64 {
        (0..self.spans.len()).map(|axis| self.length(axis)).fold(self.height[1] - self.height[0], f64::max)
    }

    /// The two parts on either side of the middle of the longest side of some axes, and the length of that side.
    fn halves(&self, axes: std::ops::Range<usize>) -> ([Self; 2], f64) {
        let height = if axes.contains(&self.axis) { self.height[1] - self.height[0] } else { 0.0 };
        let longest = axes.rev().max_by(|&a, &b| self.length(a).total_cmp(&self.length(b))).unwrap_or(0);
        let half = |moved_end: usize| {
            let mut half = *self;
            let side = if height > self.length(longest) { &mut half.height } else { &mut half.spans[longest] };
            side[moved_end] = side[0].midpoint(side[1]);
            half
        };
        ([1, 0].map(half), height.max(self.length(longest)))
    }

    /// The point at this share of each span, and as far from the real axis as the region reaches.
    pub fn point(&self, share: f64) -> Self {
        let [bottom, top] = self.height;
        let spans = self.spans.map(|[low, high]| [low + (high - low) * share; 2]);
        Self { spans, height: [if top > -bottom { top } else { bottom }; 2], ..*self }
    }

    /// Its first corner in space, as shares of the sides.
    pub fn place(&self) -> [f64; 2] {
        [self.spans[0][0], self.spans[1][0]]
    }

    /// Whether all its real parts in space lie within this distance of another region.
    pub fn is_near(&self, other: &Self, distance: f64) -> bool {
        let is_within = |(own, other): (&Span, &Span)| own[0] >= other[0] - distance && own[1] <= other[1] + distance;
        self.spans.iter().zip(&other.spans).take(TIME).all(is_within)
    }
}
