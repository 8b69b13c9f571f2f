//! The Legendre basis L_m on [−1, 1]. A "series" is a slice of coefficients of L_0, L_1, ….

use num_complex::Complex;
use rug::Rational;

use super::polynomial::Polynomial;
use super::roots::Roots;
use crate::scalar::{Field, Real, encloses, largest_exponent};

/// The index m of a Legendre polynomial: a number, or a symbol of known parity.
#[derive(Clone, Debug)]
pub(crate) struct Mode<T> {
    pub index: T,
    pub odd: bool,
}

impl<T: Field> Mode<T> {
    pub fn new(m: usize) -> Self {
        Self { index: T::int(m as i64), odd: m % 2 == 1 }
    }

    /// The mode m + `steps`.
    pub fn shifted(&self, steps: i64) -> Self {
        Self { index: self.index.clone() + T::int(steps), odd: self.odd != (steps % 2 != 0) }
    }

    /// (−1)^m · `value`. With 1 this is L_m(−1).
    pub fn signed(&self, value: T) -> T {
        if self.odd { -value } else { value }
    }

    /// 2 L_m′(1) = m(m + 1).
    pub fn twice_end_slope(&self) -> T {
        (self.index.clone() + T::one()) * &self.index
    }
}

/// 2m + 1, the reciprocal of the mean of L_m².
pub(crate) fn weight(m: usize) -> i64 {
    2 * m as i64 + 1
}

/// ∫ L_n L_m″ over [−1, 1].
pub(crate) fn stiffness(n: usize, m: usize) -> i64 {
    if n < m && (m - n).is_multiple_of(2) { (m * (m + 1) - n * (n + 1)) as i64 } else { 0 }
}

/// L_0(ξ), …, L_degree(ξ), by Bonnet's recurrence.
pub(crate) fn values<T: Field>(degree: usize, xi: &T) -> Vec<T> {
    let mut values = Vec::with_capacity(degree + 2);
    values.extend([T::one(), xi.clone()]);
    for m in 1..degree {
        let next = (values[m].clone() * xi).times(weight(m)) - values[m - 1].clone().times(m as i64);
        values.push(next.over(m as i64 + 1));
    }
    values.truncate(degree + 1);
    values
}

/// L_0, …, L_degree in powers of ξ.
pub(crate) fn polynomials<T: Field>(degree: usize) -> Vec<Polynomial<T>> {
    let mut all = vec![Polynomial::from_integers(&[1]), Polynomial::from_integers(&[0, 1])];
    for m in 1..degree {
        let ratio = |n: i64| T::int(n).over(m as i64 + 1);
        let raised = &all[m] * &all[1].scaled(&ratio(weight(m)));
        all.push(&raised - &all[m - 1].scaled(&ratio(m as i64)));
    }
    all.truncate(degree + 1);
    all
}

/// The series of d/dξ, of the same length: L′_(m+1) − L′_(m−1) = (2m + 1) L_m.
pub(crate) fn derivative<T: Field>(series: &[T]) -> Vec<T> {
    // The sums of every other coefficient above m, and then of those above m + 1.
    let mut tail = T::zero();
    let mut other = T::zero();
    let mut result = Vec::with_capacity(series.len());
    for (m, coefficient) in series.iter().enumerate().rev() {
        result.push(tail.clone().times(weight(m)));
        (tail, other) = (other + coefficient, tail);
    }
    result.reverse();
    result
}

/// The series of D⁻¹, the integral from −1 to ξ. It is one term longer.
pub(crate) fn antiderivative<T: Field>(series: &[T]) -> Vec<T> {
    let mut result = vec![T::zero(); series.len() + 1];
    for (m, coefficient) in series.iter().enumerate() {
        let share = coefficient.clone().over(weight(m));
        result[m + 1] += share.clone();
        match m {
            0 => result[0] += share,
            _ => result[m - 1] -= share,
        }
    }
    result
}

/// The series of a polynomial, with `length` terms: the L² projection if it needs more.
pub(crate) fn expand<T: Field>(polynomial: &Polynomial<T>, length: usize) -> Vec<T> {
    let coefficient = |(m, basis)| (polynomial * basis).integral().times(weight(m)).over(2);
    polynomials(length - 1).iter().enumerate().map(coefficient).collect()
}

/// The k + 1 points of a cell at which a function is interpolated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NodalPoints {
    /// The roots of L_(k+1).
    Gauss,
    /// The roots of L_(k+1) − L_(k−1).
    Lobatto,
}

impl NodalPoints {
    /// The points, increasing.
    pub fn points(self, degree: usize) -> Roots {
        let basis = polynomials::<Rational>(degree + 1);
        Roots::of(if self == Self::Gauss { basis[degree + 1].clone() } else { &basis[degree + 1] - &basis[degree - 1] })
    }

    /// For each L_m with m < `length`, the series of its interpolant. That is its remainder by the
    /// polynomial whose roots the points are, so Bonnet's recurrence gives it without the points.
    pub fn interpolants<T: Field>(self, degree: usize, length: usize) -> Vec<Vec<T>> {
        // ξ L_n = ((n + 1) L_(n+1) + n L_(n−1))/(2n + 1), where L_(k+1) is 0 or L_(k−1) at the points.
        let times_xi = |series: &[T]| {
            let mut product = vec![T::zero(); degree + 2];
            for (n, coefficient) in series.iter().enumerate() {
                let share = coefficient.clone().over(weight(n));
                product[n + 1] += share.clone().times(n as i64 + 1);
                product[n.saturating_sub(1)] += share.times(n as i64);
            }
            if let (Some(top), Self::Lobatto) = (product.pop(), self) {
                product[degree - 1] += top;
            }
            product
        };
        let unit = |m: usize| (0..=degree).map(|n| T::int(i64::from(n == m))).collect::<Vec<T>>();
        let mut all: Vec<_> = (0..=degree).map(unit).collect();
        for m in degree..length - 1 {
            let terms = times_xi(&all[m]).into_iter().zip(&all[m - 1]);
            let next = terms.map(|(a, b)| (a.times(weight(m)) - b.clone().times(m as i64)).over(m as i64 + 1));
            all.push(next.collect());
        }
        all
    }
}

/// The mean of |p|² over the cell.
pub(crate) fn mean_square<T: Real>(series: &[Complex<T>]) -> T {
    // A float cannot hold the square of a term that is half its bits below the largest. A ball must count it.
    let negligible = f64::from(largest_exponent(series)) - f64::from(T::bits() / 2 + 8);
    let last = if encloses::<T>() { None } else { series.iter().rposition(|c| c.magnitude() > negligible) };
    let terms = &series[..last.map_or(series.len(), |last| last + 1)];
    terms.iter().enumerate().fold(T::zero(), |sum, (m, c)| sum + c.norm_sqr().over(weight(m)))
}
