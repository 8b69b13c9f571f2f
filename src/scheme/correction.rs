//! The corrections of Section 4.2: w₀ = u − P*u, and w_q has zero fluxes and
//!
//! ```text
//! ∫ w_q vₓₓ = −i ∫ (w_(q−1))ₜ v    for v = D⁻² L_m, m ≤ k − 2.
//! ```
//!
//! The corrected initial data is u_I = P*u − w₁ − … − w_⌊(k−1)/2⌋.

use nalgebra::Vector2;

use super::projection::Projector;
use super::ring::{Modes, Ring, from_series, series};
use crate::algebra::legendre::{antiderivative, weight};
use crate::scalar::{Field, Over, dot};

/// How many corrections degree k has.
pub(crate) fn count(degree: usize) -> usize {
    (degree - 1) / 2
}

/// How many the adapted data has. The source of a lumped mass is one order larger than the others.
pub(crate) fn adapted_count(degree: usize, is_lumped: bool) -> usize {
    count(degree + usize::from(is_lumped))
}

/// w_q, from the modes up to k of `source` = −i ∂ₜ w_(q−1).
pub(crate) fn next<T: Field, V: Over<T>>(ring: &Ring<T, V>, star: &Projector<T, V>, source: &Modes<V>) -> Modes<V> {
    // Row m: (2m + 1)/4 times the mean of L_n · D⁻² L_m.
    let test = |m: usize| -> Vec<T> {
        let mut basis = vec![T::zero(); m];
        basis.push(T::int(weight(m)).over(4));
        let twice = antiderivative(&antiderivative(&basis));
        twice.into_iter().enumerate().map(|(n, c)| c.over(weight(n))).skip(m.saturating_sub(2)).collect()
    };
    let tests: Vec<Vec<T>> = (0..ring.degree - 1).map(test).collect();
    let low_modes = from_series(ring.cells(), |j| {
        let square = ring.widths[j].clone() * &ring.widths[j];
        let mode = |(m, test): (usize, &Vec<T>)| dot(&series(source, j)[m.saturating_sub(2)..], test).scaled(&square);
        tests.iter().enumerate().map(mode).chain([V::zero(), V::zero()]).collect()
    });
    star.fit(ring, low_modes, &vec![Vector2::zeros(); ring.cells()])
}
