//! A box on which a formula is bounded: part of the domain or of one of its images, which may reach into the complex plane.

use rug::Float;

use super::expression::Expression;
use super::interval::Interval;
use super::range::{Rectangle, range};
use crate::problem::domain::Domain;
use crate::scalar::{Real, Scoped};

/// The least and the greatest of some shares of a side of the domain.
type Span = [f64; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    /// The real parts along each axis. A formula without y has the span of no length along y.
    pub spans: [Span; 2],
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
}

impl Region {
    /// The real image that lies so many lengths of the domain away.
    pub fn image(shifts: [i64; 2], dimension: usize) -> Self {
        let span = |axis: usize| [0.0, f64::from(axis < dimension)].map(|share| shifts[axis] as f64 + share);
        Self { spans: [0, 1].map(span), axis: 0, height: [0.0; 2] }
    }

    /// The complex points within this distance along an axis.
    pub fn strip(mut self, axis: usize, half_width: f64) -> Self {
        self.spans[axis] = [self.spans[axis][0] - half_width, self.spans[axis][1] + half_width];
        Self { axis, height: [-half_width, half_width], ..self }
    }

    fn sides(&self) -> [Span; 3] {
        [self.spans[0], self.spans[1], self.height]
    }

    pub fn longest_side(&self) -> f64 {
        self.sides().into_iter().map(|[low, high]| high - low).fold(0.0, f64::max)
    }

    /// The two parts on either side of the middle of the longest side.
    pub fn halves(&self) -> [Self; 2] {
        let longest = self.sides().iter().position(|[low, high]| high - low == self.longest_side()).unwrap_or(0);
        [1, 0].map(|moved_end| {
            let mut sides = self.sides();
            sides[longest][moved_end] = sides[longest][0].midpoint(sides[longest][1]);
            Self { spans: [sides[0], sides[1]], height: sides[2], ..*self }
        })
    }

    /// The point at this share of each span, and as far from the real axis as the region reaches.
    pub fn point(&self, share: f64) -> Self {
        let [bottom, top] = self.height;
        let spans = self.spans.map(|[low, high]| [low + (high - low) * share; 2]);
        Self { spans, height: [if top > -bottom { top } else { bottom }; 2], ..*self }
    }

    /// Whether all its real parts lie within this distance of another region.
    pub fn is_near(&self, other: &Self, distance: f64) -> bool {
        let is_within = |(own, other): (&Span, &Span)| own[0] >= other[0] - distance && own[1] <= other[1] + distance;
        self.spans.iter().zip(&other.spans).all(is_within)
    }
}
