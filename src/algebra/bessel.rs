//! The Legendre series of a plane wave: exp(izξ) = Σ iᵐ (2m + 1) j_m(z) L_m(ξ), for z ≥ 0.
//!
//! Past m = z the ratios j_m/j_(m−1) are positive, and below z/(2m + 1 − z). Lengths and tails rest on that.

use num_complex::Complex;
use rug::Float;

use super::legendre::weight;
use crate::scalar::{Real, cis, encloses, rounded_up, upper_bound};

/// How many terms hold the series up to L_`degree`, and its tail, to this many bits of relative
/// precision, for every argument up to `z`.
pub(crate) fn series_length(z: f64, degree: usize, bits: f64) -> usize {
    let mut length = (degree + 1).max(z.ceil() as usize) + 1;
    let mut bits_gained = 0.0;
    while bits_gained < bits {
        bits_gained += ((weight(length) as f64 - z) / z).log2();
        length += 1;
    }
    length
}

/// The series of exp(izξ), and its value at ξ = 1.
pub(crate) struct PlaneWave<T> {
    /// (2m + 1) j_m(z): the coefficients without their powers of i.
    pub sizes: Vec<T>,
    /// exp(iz).
    pub at_right_end: Complex<T>,
    /// For balls, a bound on the terms left out and on their first two derivatives in ξ. Otherwise 0.
    pub tail: Float,
}

impl<T: Real> PlaneWave<T> {
    /// The first `length` terms, with `length` from [`series_length`].
    pub fn new(z: &T, length: usize) -> Self {
        let at_right_end = cis(z.clone());
        let ratio_bound = ratio_bound(z, length);
        let bessel = spherical_bessel(z, &at_right_end, length, &ratio_bound);
        let sizes: Vec<T> = bessel.into_iter().enumerate().map(|(m, j)| j.times(weight(m))).collect();
        let tail = if encloses::<T>() { tail(&sizes, &ratio_bound) } else { rounded_up(0) };
        Self { sizes, at_right_end, tail }
    }
}

/// For balls, ρ ≥ |j_m/j_(m−1)| for all m ≥ `length`. Otherwise 0.
fn ratio_bound<T: Real>(z: &T, length: usize) -> Float {
    match encloses::<T>() {
        true if upper_bound(z) > length => rounded_up(f64::INFINITY),
        true => upper_bound(&(z.clone() / (T::int(weight(length)) - z))),
        false => rounded_up(0),
    }
}

/// Σ |c_m| m⁴ over the terms left out, since m⁴ bounds L_m, L_m′ and L_m″. With l the last index
/// kept, each is at most q = ρ (1 + 1/l)⁵ times the one before, so the sum is at most |c_l| l⁴ q/(1 − q).
fn tail<T: Real>(sizes: &[T], ratio_bound: &Float) -> Float {
    let last = sizes.len() as i64 - 1;
    let ratio = (0..5).fold(T::from_float(ratio_bound), |ratio, _| ratio.times(last + 1).over(last));
    if upper_bound(&ratio) >= 1 {
        return rounded_up(f64::INFINITY);
    }
    let last_term = (0..4).fold(sizes[last as usize].clone(), |term, _| term.times(last));
    upper_bound(&(last_term * &ratio / (T::one() - ratio)))
}

/// j_0(z), j_1(z), …. The recurrence is stable upwards while m ≤ z, and downwards, for the ratios
/// j_m / j_(m−1), beyond. It starts there from 0 ± `ratio_bound`.
fn spherical_bessel<T: Real>(z: &T, phase: &Complex<T>, length: usize, ratio_bound: &Float) -> Vec<T> {
    let mut values = vec![if z.is_zero() { T::one() } else { phase.im.clone() / z }];
    while values.len() < length && T::int(values.len() as i64) <= *z {
        let m = values.len() - 1;
        let below = if m == 0 { phase.re.clone() / z } else { values[m - 1].clone() };
        values.push(values[m].clone().times(weight(m)) / z - below);
    }
    let mut ratios = vec![T::zero().with_error(ratio_bound)];
    for m in (values.len()..length).rev() {
        let above = ratios[ratios.len() - 1].clone();
        ratios.push(z.clone() / (T::int(weight(m)) - above * z));
    }
    for ratio in ratios.into_iter().skip(1).rev() {
        values.push(ratio * &values[values.len() - 1]);
    }
    values
}
