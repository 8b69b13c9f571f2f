//! Products of Legendre series: by Gauss's rule, and mode by mode.

use num_complex::Complex;

use super::legendre::{self, weight};
use crate::scalar::{Field, Real, dot, estimate};

/// Gauss's rule on n points, which is exact up to the degree 2n − 1.
pub(crate) struct GaussRule<T> {
    pub points: Vec<T>,
    /// For each point, the Legendre polynomials there.
    bases: Vec<Vec<T>>,
    /// For each mode, the factor of each value in its coefficient.
    projections: Vec<Vec<T>>,
}

impl<T: Real> GaussRule<T> {
    /// The rule on `count` points, for series of up to `length` terms.
    pub fn new(count: usize, length: usize) -> Self {
        let (points, weights): (Vec<T>, Vec<T>) = (0..count).map(|place| point_and_weight(count, place)).unzip();
        let bases: Vec<Vec<T>> = points.iter().map(|xi| legendre::values(length - 1, xi)).collect();
        let factors = |m: usize| {
            bases.iter().zip(&weights).map(|(basis, share)| basis[m].clone().times(weight(m)) * share).collect()
        };
        Self { projections: (0..length).map(factors).collect(), points, bases }
    }

    /// The values of a series at the points.
    #[inline]
    pub fn values<'a>(&'a self, series: &'a [Complex<T>]) -> impl Iterator<Item = Complex<T>> + 'a {
        self.bases.iter().map(|basis| dot(series, basis))
    }

    /// The coefficients, from mode 0 up, of the function with these values.
    #[inline]
    pub fn series<'a>(&'a self, values: &'a [Complex<T>]) -> impl Iterator<Item = Complex<T>> + 'a {
        self.projections.iter().map(|factors| dot(values, factors))
    }
}

/// A root of L_count by Newton's method, and half its weight.
fn point_and_weight<T: Real>(count: usize, place: usize) -> (T, T) {
    let value_and_slope = |xi: &T| {
        let basis = legendre::values(count, xi);
        let slope = (basis[count - 1].clone() - basis[count].clone() * xi).times(count as i64);
        (basis[count].clone(), slope / (T::one() - xi.clone() * xi))
    };
    let guess = -(std::f64::consts::PI * (place as f64 + 0.75) / (count as f64 + 0.5)).cos();
    // The guess has 6 bits or more, and each step doubles them.
    let root = (0..T::bits().ilog2()).fold(T::from_float(&estimate(guess)), |xi, _| {
        let (value, slope) = value_and_slope(&xi);
        xi - value / slope
    });
    let slope = value_and_slope(&root).1;
    (root.clone(), T::one() / ((T::one() - root.clone() * root) * &slope * &slope))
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
        let (basis, rule) = (legendre::polynomials::<Rational>(6), GaussRule::<f64>::new(13, 13));
        for (a, b) in (0..=6).flat_map(|a| (0..=6).map(move |b| (a, b))) {
            let exact = legendre::expand(&(&basis[a] * &basis[b]), 13);
            let nonzero: Vec<_> = exact.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect();
            assert_eq!(product_modes::<Rational>(a, b, 12), nonzero);
            let values: Vec<Complex<f64>> = rule.bases.iter().map(|basis| (basis[a] * basis[b]).into()).collect();
            assert!(rule.series(&values).zip(&exact).all(|(found, c)| (found.re - c.to_f64()).abs() < 1e-13));
        }
    }
}
