//! Products of Legendre series: by a quadrature rule, and mode by mode.

use nalgebra::DMatrix;

use super::legendre::{self, NodalPoints, weight};
use crate::scalar::{Field, Real, estimate};

/// A rule on n points. Gauss's is exact up to the degree 2n − 1, and Lobatto's up to 2n − 3.
pub(crate) struct Rule<T> {
    kind: NodalPoints,
    pub points: Vec<T>,
    /// Half the weights.
    shares: Vec<T>,
    /// From a Legendre series to its values at the points; and from values to the first modes of their interpolant.
    pub to_points: DMatrix<T>,
    pub to_modes: DMatrix<T>,
}

impl<T: Real> Rule<T> {
    /// The rule on `count` points, from series of so many `terms`, and to so many `modes`.
    pub fn new(kind: NodalPoints, count: usize, terms: usize, modes: usize) -> Self {
        let (points, shares) = (0..count).map(|place| point_and_weight::<T>(kind, count, place)).unzip();
        Self { kind, points, shares, to_points: DMatrix::zeros(0, 0), to_modes: DMatrix::zeros(0, 0) }
            .with_modes(terms, modes)
    }

    /// The same points for series of other lengths.
    pub fn with_modes(&self, terms: usize, modes: usize) -> Self {
        let count = self.points.len();
        let kind = self.kind;
        let bases: Vec<Vec<T>> = self.points.iter().map(|xi| legendre::values(terms.max(modes), xi)).collect();
        // Lobatto's rule takes the mean square of its top mode m for 1/m.
        let inverse_mass = |m: usize| if kind == NodalPoints::Lobatto && m + 1 == count { m as i64 } else { weight(m) };
        Self {
            kind,
            points: self.points.clone(),
            shares: self.shares.clone(),
            to_points: DMatrix::from_fn(count, terms, |at, m| bases[at][m].clone()),
            to_modes: DMatrix::from_fn(modes, count, |m, at| {
                bases[at][m].clone().times(inverse_mass(m)) * &self.shares[at]
            }),
        }
    }
}

impl<T: Real> Rule<T> {
    /// The first modes of the interpolant of L_a L_b that are not zero. Where the rule is exact they are [`product_modes`].
    pub fn interpolated_product(&self, a: usize, b: usize) -> Vec<(usize, T)> {
        let exact_degree = 2 * self.points.len() - if self.kind == NodalPoints::Gauss { 1 } else { 3 };
        let modes = self.to_modes.nrows();
        let at_point =
            |m: usize, at: usize| self.to_points[(at, a)].clone() * &self.to_points[(at, b)] * &self.to_modes[(m, at)];
        let by_rule = |m: usize| (m, (0..self.points.len()).fold(T::zero(), |sum, at| sum + at_point(m, at)));
        let exact = product_modes(a, b, modes - 1).into_iter().filter(|(m, _)| a + b + m <= exact_degree);
        exact
            .chain((0..modes).filter(|m| a + b + m > exact_degree && (a + b + m).is_multiple_of(2)).map(by_rule))
            .collect()
    }
}

/// A point by Newton's method, and half its weight. Gauss's are the roots of L_n, and Lobatto's those of L_n − L_(n−2).
fn point_and_weight<T: Real>(kind: NodalPoints, count: usize, place: usize) -> (T, T) {
    let n = count as i64;
    let value_and_slope = |xi: &T| {
        let basis = legendre::values(count, xi);
        match kind {
            NodalPoints::Gauss => (
                basis[count].clone(),
                (basis[count - 1].clone() - basis[count].clone() * xi).times(n) / (T::one() - xi.clone() * xi),
            ),
            NodalPoints::Lobatto => {
                (basis[count].clone() - &basis[count - 2], basis[count - 1].clone().times(2 * n - 1))
            }
        }
    };
    let turns = match kind {
        NodalPoints::Gauss => (place as f64 + 0.75) / (count as f64 + 0.5),
        NodalPoints::Lobatto if place == 0 || place + 1 == count => place.min(1) as f64,
        NodalPoints::Lobatto => (place as f64 + 0.25) / (count as f64 - 0.5),
    };
    // The guess has 6 bits or more, and each step doubles them.
    let root = (0..T::bits().ilog2()).fold(T::from_float(&estimate(-(std::f64::consts::PI * turns).cos())), |xi, _| {
        let (value, slope) = value_and_slope(&xi);
        xi - value / slope
    });
    let slope = value_and_slope(&root).1;
    let share = match kind {
        NodalPoints::Gauss => T::one() / (T::one() - root.clone() * &root),
        NodalPoints::Lobatto => T::int((2 * n - 1).pow(2)).over(n * (n - 1)),
    };
    (root, share / &slope / &slope)
}

/// The modes m ≤ `highest` of L_a L_b that are not zero, with their coefficients, by Adams's formula.
pub(crate) fn product_modes<T: Field>(a: usize, b: usize, highest: usize) -> Vec<(usize, T)> {
    // (2n − 1)!!/(2ⁿ n!).
    let central = |n: usize| (1..=n as i64).fold(T::one(), |product, j| product.times(2 * j - 1).over(2 * j));
    let coefficient = |m: usize| {
        let half = (a + b + m) / 2;
        (central(half - a) * central(half - b) * central(half - m) / central(half)).times(weight(m)).over(weight(half))
    };
    (a.abs_diff(b)..=highest.min(a + b)).step_by(2).map(|m| (m, coefficient(m))).collect()
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;

    #[test]
    fn both_ways_give_the_product_of_the_polynomials() {
        let basis = legendre::polynomials::<Rational>(6);
        let rule = Rule::<f64>::new(NodalPoints::Gauss, 13, 13, 13);
        for (a, b) in (0..=6).flat_map(|a| (0..=6).map(move |b| (a, b))) {
            let exact = legendre::expand(&(&basis[a] * &basis[b]), 13);
            let nonzero: Vec<_> = exact.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect();
            assert_eq!(product_modes::<Rational>(a, b, 12), nonzero);
            let values = rule.to_points.column(a).component_mul(&rule.to_points.column(b));
            assert!((&rule.to_modes * values).iter().zip(&exact).all(|(found, c)| (found - c.to_f64()).abs() < 1e-13));
        }
    }

    #[test]
    fn each_rule_interpolates_at_its_points() {
        for (kind, count) in [NodalPoints::Gauss, NodalPoints::Lobatto]
            .into_iter()
            .flat_map(|kind| [2, 3, 6, 33].map(|count| (kind, count)))
        {
            let rule = Rule::<f64>::new(kind, count, count + 2, count);
            let expected = kind.interpolants::<f64>(count - 1, count + 2).concat();
            assert!(
                (rule.to_modes * rule.to_points).iter().zip(expected).all(|(found, c)| (found - c).abs() < 1e-12),
                "{kind:?} {count}"
            );
        }
    }
}
