//! The Legendre series of a plane wave: exp(izξ) = Σ (2m + 1) iᵐ j_m(z) L_m(ξ).

use num_complex::Complex;

use super::legendre::weight;
use crate::scalar::Real;

/// How many terms hold the series up to L_`degree`, and its tail, to the full relative precision
/// of `T`, for every argument up to `z` in size.
pub(crate) fn series_length<T: Real>(z: &T, degree: usize) -> usize {
    // A count needs no more than f64. Past m = z, j_m / j_(m−1) < z / (2m + 1 − z).
    let z = z.to_float().to_f64().abs();
    let mut length = (degree + 1).max(z.ceil() as usize) + 1;
    let mut bits_gained = 0.0;
    while bits_gained < f64::from(T::bits()) {
        bits_gained += ((weight(length) as f64 - z) / z).log2();
        length += 1;
    }
    length
}

/// The first `length` Legendre coefficients of exp(izξ), with `length` from [`series_length`].
pub(crate) fn plane_wave<T: Real>(z: &T, length: usize) -> Vec<Complex<T>> {
    let rotated = |(m, j): (usize, T)| {
        let size = j.times(if m % 4 < 2 { weight(m) } else { -weight(m) });
        if m % 2 == 0 { Complex::new(size, T::zero()) } else { Complex::new(T::zero(), size) }
    };
    spherical_bessel(z, length).into_iter().enumerate().map(rotated).collect()
}

/// j_0(z), j_1(z), …. The recurrence is stable upwards while m ≤ |z|, and downwards, for the ratios
/// j_m / j_(m−1), beyond.
fn spherical_bessel<T: Real>(z: &T, length: usize) -> Vec<T> {
    let (sin, cos) = z.clone().sin_cos();
    let mut values = vec![if z.is_zero() { T::one() } else { sin / z }];
    let size = z.clone().abs();
    while values.len() < length && T::int(values.len() as i64) <= size {
        let m = values.len() - 1;
        let below = if m == 0 { cos.clone() / z } else { values[m - 1].clone() };
        values.push(values[m].clone().times(weight(m)) / z - below);
    }
    let mut ratios = vec![T::zero()];
    for m in (values.len()..length).rev() {
        let above = ratios[ratios.len() - 1].clone();
        ratios.push(z.clone() / (T::int(weight(m)) - above * z));
    }
    for ratio in ratios.into_iter().skip(1).rev() {
        values.push(ratio * &values[values.len() - 1]);
    }
    values
}
