//! 2×2 algebra over any field. nalgebra's own determinant and inverse need a float type.

use nalgebra::{Matrix2, Vector2};

use crate::scalar::{Field, Over};

pub(crate) fn determinant<T: Field>(m: &Matrix2<T>) -> T {
    m.m11.clone() * &m.m22 - m.m12.clone() * &m.m21
}

/// The inverse times the determinant.
pub(crate) fn adjugate<T: Field>(m: &Matrix2<T>) -> Matrix2<T> {
    Matrix2::new(m.m22.clone(), -m.m12.clone(), -m.m21.clone(), m.m11.clone())
}

/// The inverse, unless the determinant is zero.
pub(crate) fn inverse<T: Field>(m: &Matrix2<T>) -> Option<Matrix2<T>> {
    /// Products of entries within this many powers of two from 1 are in the range of every float.
    const SAFE_EXPONENT: f64 = 30.0;
    let plain = |m: &Matrix2<T>| {
        let determinant = determinant(m);
        (!determinant.is_zero()).then(|| adjugate(m) / determinant)
    };
    let largest = m.iter().max_by(|a, b| a.magnitude().total_cmp(&b.magnitude()))?;
    match largest.magnitude().abs() {
        exponent if exponent > SAFE_EXPONENT && exponent.is_finite() => {
            Some(plain(&(m / largest.clone()))? / largest.clone())
        }
        _ => plain(m),
    }
}

/// `m · v`, where the vector may be complex and the matrix real.
pub(crate) fn apply<T: Field, V: Over<T>>(m: &Matrix2<T>, v: &Vector2<V>) -> Vector2<V> {
    let row = |first: &T, second: &T| v.x.clone().scaled(first) + v.y.clone().scaled(second);
    Vector2::new(row(&m.m11, &m.m12), row(&m.m21, &m.m22))
}
