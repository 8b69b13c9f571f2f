//! The points of a file along one axis: their spacing, their weights, and the even grid that they are rounded from.

use rug::{Float, Rational};

use crate::problem::{Domain, Ends};

/// Points that are closer than this share of their span are one point, written twice.
const SAME: f64 = 1e-9;

/// The gaps between points repeat after at most so many, as the points of a cell do.
const LONGEST_PERIOD: usize = 64;

/// Points are snapped only if their rounding is below this share of their spacing.
const PLAIN_ROUNDING: f64 = 0.05;

/// Points of an even grid are given to so many bits.
const BITS: u32 = 4 * crate::limits::DIGITS as u32;

/// The different coordinates along an axis, in increasing order.
pub(super) struct Line {
    points: Vec<f64>,
    side: Domain,
    /// The most that writing can have moved a point.
    slack: f64,
}

impl Line {
    pub fn new(coordinates: impl Iterator<Item = f64>, side: &Domain, rounding: f64) -> Self {
        let mut points = Vec::from_iter(coordinates);
        points.sort_by(f64::total_cmp);
        let slack = rounding.max(SAME * (points[points.len() - 1] - points[0]));
        points.dedup_by(|later, earlier| *later - *earlier <= slack);
        Self { points, side: side.clone(), slack }
    }

    pub fn count(&self) -> usize {
        self.points.len()
    }

    fn start(&self) -> f64 {
        self.side.point(&0.into(), 64).to_f64()
    }

    fn length(&self) -> f64 {
        self.side.length(64).to_f64()
    }

    /// The mean gap over whole periods, if the gaps repeat.
    fn repeating_gap(&self) -> Option<f64> {
        let points = &self.points;
        let of_period = |period: usize| {
            let periods = (points.len() - 1) / period;
            let step = (points[periods * period] - points[0]) / periods as f64;
            let is_met = |(at, x): (usize, &f64)| {
                (points[at % period] + (at / period) as f64 * step - x).abs() <= 4.0 * self.slack
            };
            points.iter().enumerate().all(is_met).then_some(step / period as f64)
        };
        (1..=LONGEST_PERIOD.min(points.len() / 2)).find_map(of_period)
    }

    /// The intervals that points with this spacing make of the domain. Points outside it, such as ghosts, add none.
    pub fn intervals(&self) -> f64 {
        if let Some(gap) = self.repeating_gap() {
            let intervals = self.length() / gap;
            let doubt = intervals * 4.0 * self.slack / (self.points[self.count() - 1] - self.points[0]);
            return if (intervals - intervals.round()).abs() <= doubt { intervals.round() } else { intervals };
        }
        let shares = self.points.iter().map(|x| (x - self.start()) / self.length());
        let near = 0.1 / self.count() as f64;
        let inside = Vec::from_iter(shares.filter(|share| (-near..=1.0 + near).contains(share)));
        let has_both_ends = inside.first().zip(inside.last()).is_some_and(|(first, last)| last - first > 1.0 - near);
        (inside.len() - usize::from(has_both_ends)).max(1) as f64
    }

    /// The map from a rounded point to its node or cell centre of an even grid, if each point is that up to its rounding.
    pub fn snapping(&self) -> Option<impl Fn(&Rational) -> Rational + use<>> {
        let halves = 2.0 * self.intervals();
        let start = self.start();
        let half_step = self.length() / halves;
        let place = move |x: f64| ((x - start) / half_step).round();
        let is_met = |&x: &f64| (start + place(x) * half_step - x).abs() <= self.slack * (1.0 + PLAIN_ROUNDING);
        let side = self.side.clone();
        let snapped = move |x: &Rational| {
            side.point(&(place(x.to_f64()) as i64, halves as i64).into(), BITS).to_rational().unwrap_or_default()
        };
        (halves.fract() == 0.0 && self.slack <= PLAIN_ROUNDING * half_step && self.points.iter().all(is_met))
            .then_some(snapped)
    }

    /// The place of a coordinate among the points.
    pub fn place_of(&self, x: f64) -> usize {
        self.points.partition_point(|&point| point <= x).max(1) - 1
    }

    /// The weight of each point in the trapezoidal rule on the domain.
    pub fn weights(&self, ends: &Ends) -> Vec<f64> {
        let [first, last] = [self.points[0], self.points[self.count() - 1]];
        let [low, high] = match ends {
            Ends::Open => [first, last],
            _ if ends.are_walls() || last - first > self.length() => [self.start(), self.start() + self.length()],
            // Around a ring, the two outer points share the gap between them.
            _ => [-0.5, 0.5].map(|side| first.midpoint(last) + side * self.length()),
        };
        let inner = self.points.array_windows().map(|[a, b]| a.midpoint(*b).clamp(low, high));
        let edges = Vec::from_iter(std::iter::once(low).chain(inner).chain([high]));
        edges.array_windows().map(|[left, right]| right - left).collect()
    }

    /// The spacing, to many bits where it divides the domain.
    pub fn spacing(&self) -> Float {
        self.side.length(BITS) / self.intervals()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(points: impl IntoIterator<Item = f64>) -> Line {
        Line::new(points.into_iter(), &Domain::new(0, 8).unwrap(), 0.0)
    }

    #[test]
    fn the_spacing_is_that_of_the_points_whatever_the_ends_are() {
        let gauss = (0..8).flat_map(|cell| [0.113, 0.5, 0.887].map(|xi| f64::from(cell) + xi));
        let ghosts = (-2..10).map(|cell| f64::from(cell) + 0.5);
        let scattered = [0.0, 0.3, 2.0, 7.0, 8.0];
        assert_eq!(
            [line(gauss), line(ghosts), line([1.0, 2.0, 3.0]), line(scattered)].map(|line| line.intervals()),
            [24.0, 8.0, 8.0, 4.0]
        );
    }

    #[test]
    fn the_weights_count_no_part_of_the_domain_twice() {
        assert_eq!(line([0.0, 2.0, 4.0, 6.0]).weights(&Ends::Periodic), [2.0; 4]);
        assert_eq!(line([0.0, 4.0, 8.0]).weights(&Ends::Periodic), [2.0, 4.0, 2.0]);
        assert_eq!(line([-2.0, 2.0, 6.0, 10.0]).weights(&Ends::Neumann), [0.0, 4.0, 4.0, 0.0]);
    }
}
