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

/// g within `reach` of one angle: its value and two derivatives there, and a bound on |g‴|.
struct Taylor<T> {
    square: T,
    slope: T,
    curvature: T,
    third_bound: T,
    reach: T,
}

/// What becomes of an interval.
#[derive(Debug, PartialEq)]
enum Fate {
    Dropped,
    Polished,
    Halved,
}

impl<T: Real> Taylor<T> {
    /// |g″| r + |g‴| r²/2, which bounds the change of g′.
    fn slope_change(&self) -> T {
        (self.curvature.clone().abs() + (self.third_bound.clone() * &self.reach).over(2)) * &self.reach
    }

    /// |g′| r and half of r times the change of g′, which bounds the change of g.
    fn variation(&self) -> T {
        (self.slope.clone().abs() + self.slope_change().over(2)) * &self.reach
    }

    /// Beyond the round-off in g′.
    fn is_monotone(&self) -> bool {
        self.slope.clone().abs() > self.slope_change() + T::epsilon().times(16) * &self.square
    }

    /// With room to spare, so that Newton's method converges from the middle.
    fn is_concave(&self) -> bool {
        self.curvature.clone() + (self.third_bound.clone() * &self.reach).times(4) <= T::zero()
    }

    fn is_flat(&self) -> bool {
        self.variation() <= self.square.clone() * T::epsilon().sqrt()
    }

    fn fate(&self, floor: &T, halvings: u32) -> Fate {
        if self.is_monotone() || self.variation() + &self.square < *floor {
            Fate::Dropped
        } else if self.is_concave() || self.is_flat() || halvings == MOST_HALVINGS {
            Fate::Polished
        } else {
            Fate::Halved
        }
    }
}

/// |g″| r²/2: the most that g rises from a sample to a maximum within r of it.
fn largest_rise<T: Real>(second_bound: T, reach: &T) -> T {
    (second_bound * reach * reach).over(2)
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
        let rise = largest_rise(second_bound, &half_spacing);
        let near_the_top = squares.iter().zip(0..).filter(|(square, _)| rise.clone() + *square >= floor);
        let mut open: Vec<_> =
            near_the_top.map(|(_, step)| (angles.spacing.clone().times(step), half_spacing.clone(), 0)).collect();
        let mut peaks = Vec::new();
        while let Some((angle, reach, halvings)) = open.pop() {
            let [square, slope, curvature] = self.at_angle(&angle);
            let half = reach.clone().over(2);
            match (Taylor { square, slope, curvature, third_bound: third_bound.clone(), reach }).fate(&floor, halvings)
            {
                Fate::Dropped => {}
                Fate::Polished => peaks.push(self.polished(angle.sin_cos().1)),
                Fate::Halved => open
                    .extend([angle.clone() - &half, angle + &half].map(|middle| (middle, half.clone(), halvings + 1))),
            }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn of_real(series: &[f64]) -> SquaredModulus<f64> {
        SquaredModulus::new(series.iter().map(Complex::from).collect())
    }

    #[test]
    fn the_derivatives_in_the_angle_are_those_of_a_squared_cosine() {
        let expected = [0.4f64.cos().powi(2), -0.8f64.sin(), -2.0 * 0.8f64.cos()];
        assert_eq!(format!("{:.12?}", of_real(&[0.0, 1.0]).at_angle(&0.4)), format!("{expected:.12?}"));
    }

    #[test]
    fn the_derivatives_are_bounded_by_the_smaller_of_bernstein_and_leibniz() {
        // The moments are 6, 8, 14 and 26, and g has degree 4.
        let bounds = [10.0, 1000.0].map(|spread| of_real(&[1.0, 2.0, -3.0]).derivative_bounds(spread));
        assert_eq!(format!("{bounds:.6?}"), format!("{:.6?}", [[88.0, 352.0], [296.0, 984.0]]));
        assert_eq!(largest_rise(4.0, &3.0), 18.0);
    }

    #[test]
    fn an_interval_is_halved_unless_taylors_theorem_settles_it() {
        use Fate::{Dropped, Halved, Polished};
        let around = |slope, curvature| Taylor { square: 8.0, slope, curvature, third_bound: 6.0, reach: 0.5 };
        // The slope changes by up to 1.75, and with the slope 1, g by up to 0.9375.
        assert_eq!(
            [-1.76, 1.74, 1.75 + 1e-14].map(|slope| around(slope, 2.0).fate(&0.0, 0)),
            [Dropped, Halved, Halved]
        );
        assert_eq!([8.94, 8.93].map(|floor| around(1.0, 2.0).fate(&floor, 0)), [Dropped, Halved]);
        assert_eq!([-12.1, -11.9].map(|curvature| around(0.0, curvature).fate(&0.0, 0)), [Polished, Halved]);
        assert_eq!([20, 19].map(|halvings| around(0.0, 2.0).fate(&0.0, halvings)), [Polished, Halved]);
        let high = |square| Taylor { square, ..around(1.0, 2.0) }.fate(&0.0, 0);
        assert_eq!([6.3e7, 6.2e7].map(high), [Polished, Halved]);
    }

    #[test]
    fn only_the_tops_that_may_reach_the_floor_are_polished() {
        // L₄² is 1 at the ends, and has three lower tops between them.
        let modulus = of_real(&[0.0, 0.0, 0.0, 0.0, 1.0]);
        let angles = Angles::new(5);
        let tops = |floor| modulus.peaks(&angles, &angles.squares(&modulus.series[0]), &floor);
        assert!(!tops(0.0).is_empty() && tops(0.0).iter().all(|top| top.square == 1.0) && tops(1.1).is_empty());
    }
}
