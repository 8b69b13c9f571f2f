//! The SIAC post-processor of Section 4.3: convolution with K = Σ k_γ ψ(x − γ), γ = −k, …, k, where
//! ψ is the central B-spline of order k + 1.
//!
//! ψ is k + 1 unit boxes convolved, and one box takes a piecewise polynomial to another, half a cell
//! along. So u* comes out exactly, piece by piece, without quadrature.

use nalgebra::DMatrix;
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::ring::{Modes, from_series, series};
use crate::algebra::band_lu::BandLu;
use crate::algebra::legendre::antiderivative;
use crate::algebra::polynomial::Polynomial;
use crate::scalar::{Field, Over, dot};

/// ∫ xⁿ ψ(x − γ) dx / n! for n ≤ `highest`: the series of exp(γt) (sinh(t/2)/(t/2))^(k+1).
fn spline_moments(degree: usize, highest: usize) -> impl Fn(i64) -> Vec<Rational> {
    let truncated = move |term: &dyn Fn(u32) -> Rational| Polynomial::new((0..=highest as u32).map(term).collect());
    let cut =
        move |p: Polynomial<Rational>| truncated(&|n| p.coefficients().get(n as usize).cloned().unwrap_or_default());
    let factorial = |n: u32| Integer::from(Integer::factorial(n));
    let unit_box = truncated(&|n| Rational::from((u32::from(n % 2 == 0), factorial(n + 1) << n)));
    let spline = (0..degree).fold(unit_box.clone(), |product, _| cut(&product * &unit_box));
    move |shift| {
        let translation = truncated(&|n| Rational::from((Integer::from(shift).pow(n), factorial(n))));
        let mut moments = (&spline * &translation).coefficients().to_vec();
        moments.resize(highest + 1, Rational::new());
        moments
    }
}

/// k_(−k), …, k_k: the kernel has integral 1, and its moments from 1 to 2k + 1 vanish.
pub(crate) fn weights(degree: usize) -> Vec<Rational> {
    // The kernel is even, which settles the odd moments and halves the unknowns.
    let moments = spline_moments(degree, 2 * degree);
    let columns: Vec<_> = (0..=degree as i64).map(moments).collect();
    let system = DMatrix::from_fn(degree + 1, degree + 1, |n, shift| {
        columns[shift][2 * n].clone().times(if shift == 0 { 1 } else { 2 })
    });
    let mut right = vec![Rational::new(); degree + 1];
    right[0] = 1.into();
    let half = BandLu::dense(&system).expect("a triangular matrix times a Vandermonde matrix is regular").solve(right);
    half.iter().skip(1).rev().chain(&half).cloned().collect()
}

/// κ in K * exp(iθx) = (1 + κ θ^(2k+2) + …) exp(iθx): the kernel's own error.
pub(crate) fn error_constant(degree: usize) -> Rational {
    let moments = spline_moments(degree, 2 * degree + 2);
    let top: Vec<_> =
        (-(degree as i64)..=degree as i64).map(|shift| moments(shift).swap_remove(2 * degree + 2)).collect();
    dot(&top, &weights(degree)).times(if degree % 2 == 1 { 1 } else { -1 })
}

/// u* on a uniform ring with the given twist. Its column j, of degree 2k + 1, lies on cell j moved
/// (k + 1)/2 cells to the right.
pub(crate) fn post_process<T: Field, V: Over<T>>(u: &Modes<V>, twist: &V, weights: &[T]) -> Modes<V> {
    let count = u.ncols();
    let reach = weights.len() / 2;
    // v(x + 1) and v(x − 1). One cell at a time, the kernel may wrap round the ring any number of times.
    let neighbours = |v: &Modes<V>, offset: usize, wrapping: usize, factor: &V| {
        let mut moved = from_series(count, |j| series(v, (j + offset) % count).to_vec());
        moved.column_mut(wrapping).apply(|c| *c *= factor.clone());
        moved
    };
    let untwist = V::one() / twist;
    let ahead = |v: &Modes<V>| neighbours(v, 1, count - 1, twist);
    let behind = |v: &Modes<V>| neighbours(v, count - 1, 0, &untwist);

    let mut sum = u.map(|c| c.scaled(&weights[reach]));
    let (mut right, mut left) = (u.clone(), u.clone());
    for weight in &weights[reach + 1..] {
        (right, left) = (ahead(&right), behind(&left));
        sum += (&right + &left).map(|c| c.scaled(weight));
    }
    // The mean over a unit box around a point between cells j and j + 1 is
    // (mean of cell j) + ½ D⁻¹(cell j + 1 − cell j).
    let box_mean = |v: Modes<V>, _| {
        let difference = ahead(&v) - &v;
        from_series(count, |j| {
            let mut piece: Vec<V> = antiderivative(series(&difference, j)).into_iter().map(|c| c.over(2)).collect();
            piece[0] += v[(0, j)].clone();
            piece
        })
    };
    (0..=reach).fold(sum, box_mean)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// At k = 1 the kernel multiplies a wave by (7 − cos θ)/6 · (sin(θ/2)/(θ/2))² = 1 − θ⁴/90 + ….
    #[test]
    fn the_kernel_damps_a_wave() {
        assert!(error_constant(1) == Rational::from((-1, 90)) && error_constant(2) < 0);
    }
}
