//! The Legendre basis L_m on [−1, 1]. A "series" is a slice of coefficients of L_0, L_1, ….

use super::polynomial::Polynomial;
use crate::scalar::Field;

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
    let mut values = vec![T::one(), xi.clone()];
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
    let mut tails = [T::zero(), T::zero()];
    let mut result = vec![T::zero(); series.len()];
    for m in (1..series.len()).rev() {
        tails[m % 2] += series[m].clone();
        result[m - 1] = tails[m % 2].clone().times(weight(m - 1));
    }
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
