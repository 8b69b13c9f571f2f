//! The largest modulus of a complex Legendre series on [−1, 1], by branch and bound.
//!
//! With ξ = cos t, g = |p|² is a trigonometric polynomial, whose second and third derivatives have known
//! bounds. An interval of t is dropped if by Taylor's theorem g is monotone on it, or stays below the best
//! value so far. It is left to Newton's method if g is concave on it, or flat. Any other interval is halved.

use num_complex::Complex;

use super::legendre;
use crate::scalar::{Real, dot, estimate};

/// Samples for each term of the series. With these, G is at most 9% above what the samples show.
const OVERSAMPLING: usize = 8;
const SPREAD_MARGIN: f64 = 1.1;
/// An interval that is still open after this many halvings holds a top that is flat to fourth order.
const MOST_HALVINGS: u32 = 20;
/// Newton's method doubles its digits with each step, so this many reach any precision.
const NEWTON_STEPS: usize = 16;

/// Equally spaced angles from 0 to π, with the Legendre basis at each.
pub(crate) struct Angles<T> {
    spacing: T,
    bases: Vec<Vec<T>>,
}

impl<T: Real> Angles<T> {
    /// For series of this many terms.
    pub fn new(length: usize) -> Self {
        let intervals = (OVERSAMPLING * length) as i64;
        let spacing = T::pi().over(intervals);
        let basis = |step: i64| legendre::values(length - 1, &spacing.clone().times(step).sin_cos().1);
        Self { bases: (0..=intervals).map(basis).collect(), spacing }
    }

    /// g at each angle.
    pub fn squares(&self, series: &[Complex<T>]) -> Vec<T> {
        self.bases.iter().map(|basis| dot(series, basis).norm_sqr()).collect()
    }
}

/// A local maximum of g.
#[derive(Clone)]
pub(crate) struct Peak<T> {
    pub xi: T,
    pub square: T,
}

/// g, for one series.
pub(crate) struct SquaredModulus<T> {
    /// The series and its first two derivatives in ξ.
    series: [Vec<Complex<T>>; 3],
}

impl<T: Real> SquaredModulus<T> {
    pub fn new(series: Vec<Complex<T>>) -> Self {
        let slope = legendre::derivative(&series);
        let curvature = legendre::derivative(&slope);
        Self { series: [series, slope, curvature] }
    }

    /// g and its first two derivatives in ξ.
    fn at(&self, xi: &T) -> [T; 3] {
        let basis = legendre::values(self.series[0].len() - 1, xi);
        let [value, slope, curvature] = self.series.each_ref().map(|series| dot(series, &basis));
        let first = (value.conj() * &slope).re.times(2);
        let second = (slope.norm_sqr() + (value.conj() * curvature).re).times(2);
        [value.norm_sqr(), first, second]
    }

    /// g and its first two derivatives in t.
    fn at_angle(&self, angle: &T) -> [T; 3] {
        let (sin, cos) = angle.clone().sin_cos();
        let [square, first, second] = self.at(&cos);
        [square, -first.clone() * &sin, second * &sin * &sin - first * cos]
    }

    /// The highest point that Newton's method meets from a ξ near a maximum. It works in ξ, since a top
    /// that is level at an end of the cell, as that of P* often is, is flat to fourth order in t.
    pub fn polished(&self, mut xi: T) -> Peak<T> {
        let mut best = Peak { xi: xi.clone(), square: T::zero() };
        for _ in 0..NEWTON_STEPS {
            let [square, slope, curvature] = self.at(&xi);
            if square <= best.square {
                break;
            }
            best = Peak { xi: xi.clone(), square };
            // Where g is convex, it is highest at the end that it rises to.
            let end = if slope < T::zero() { -T::one() } else { T::one() };
            xi = if curvature < T::zero() { xi - slope / curvature } else { end.clone() };
            if xi.clone().abs() > T::one() {
                xi = end;
            }
        }
        best
    }

    /// Bounds on |g″| and |g‴|, given the spread of the samples. Each is the smaller of two:
    ///
    /// - Bernstein's D²G and D³G, where g has the degree D and stays within G of a constant;
    /// - Leibniz's rule, with |dʳp/dtʳ| ≤ Σ |c_m| mʳ.
    fn derivative_bounds(&self, spread: T) -> [T; 2] {
        let series = &self.series[0];
        let degree = 2 * (series.len() as i64 - 1);
        let bernstein = (spread.over(2) * T::from_float(&estimate(SPREAD_MARGIN))).times(degree * degree);
        let moment = |power: u32| {
            series.iter().zip(0i64..).fold(T::zero(), |sum, (c, m)| sum + c.norm_sqr().sqrt().times(m.pow(power)))
        };
        let [p0, p1, p2, p3] = [0, 1, 2, 3].map(moment);
        let leibniz = [(p0.clone() * &p2 + p1.clone() * &p1).times(2), (p0 * p3 + (p1 * p2).times(3)).times(2)];
        let [second, third] = leibniz;
        [extremes(&[bernstein.clone(), second]).0, extremes(&[bernstein.times(degree), third]).0]
    }

    /// Every maximum that may reach `floor`. `squares` is from [`Angles::squares`].
    pub fn peaks(&self, angles: &Angles<T>, squares: &[T], floor: &T) -> Vec<Peak<T>> {
        let (low, high) = extremes(squares);
        let [second_bound, third_bound] = self.derivative_bounds(high.clone() - low);
        let floor = if high > *floor { high } else { floor.clone() } * (T::one() - T::epsilon().sqrt());
        let half_spacing = angles.spacing.clone().over(2);
        // From a sample to a maximum within half a spacing of it, g rises by no more than this.
        let rise = (second_bound.clone() * &half_spacing * &half_spacing).over(2);
        let near_the_top = squares.iter().zip(0..).filter(|(square, _)| rise.clone() + *square >= floor);
        let mut open: Vec<_> =
            near_the_top.map(|(_, step)| (angles.spacing.clone().times(step), half_spacing.clone(), 0)).collect();
        let mut peaks = Vec::new();
        while let Some((angle, reach, halvings)) = open.pop() {
            let [square, slope, curvature] = self.at_angle(&angle);
            let slope_change = (curvature.clone().abs() + (third_bound.clone() * &reach).over(2)) * &reach;
            let is_monotone = slope.clone().abs() > slope_change.clone() + T::epsilon().times(16) * &square;
            let variation = (slope.abs() + slope_change.over(2)) * &reach;
            if is_monotone || square.clone() + &variation < floor {
                continue;
            }
            // Concave with room to spare, so that Newton's method converges from the middle.
            let is_concave = curvature + (third_bound.clone() * &reach).times(4) <= T::zero();
            if is_concave || variation <= square * T::epsilon().sqrt() || halvings == MOST_HALVINGS {
                peaks.push(self.polished(angle.sin_cos().1));
                continue;
            }
            let half = reach.over(2);
            open.extend([angle.clone() - &half, angle + &half].map(|middle| (middle, half.clone(), halvings + 1)));
        }
        peaks
    }
}

/// The least and the greatest of values that are not negative.
pub(crate) fn extremes<T: Real>(values: &[T]) -> (T, T) {
    let start = (values[0].clone(), T::zero());
    values.iter().fold(start, |(low, high), x| {
        (if *x < low { x.clone() } else { low }, if *x > high { x.clone() } else { high })
    })
}
