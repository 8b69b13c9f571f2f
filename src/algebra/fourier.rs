//! The discrete Fourier transform, for float types that are not `Copy`.

use num_complex::Complex;
use rug::Rational;

use crate::scalar::{Field, Real, turn};

/// The coefficients cₙ with `samples[j]` = Σ cₙ exp(2πi nj/M). M must be a power of two, and 2 or more.
pub(crate) fn coefficients<T: Real>(samples: &[Complex<T>]) -> Vec<Complex<T>> {
    let count = samples.len();
    let roots: Vec<Complex<T>> = (0..count / 2).map(|j| turn(-Rational::from((j, count)))).collect();
    let reversed = |j: usize| j.reverse_bits() >> (usize::BITS - count.ilog2());
    let mut values: Vec<_> = (0..count).map(|j| samples[reversed(j)].clone()).collect();
    for half in (0..count.ilog2()).map(|level| 1 << level) {
        for block in values.chunks_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            for ((even, odd), root) in evens.iter_mut().zip(odds).zip(roots.iter().step_by(count / half / 2)) {
                let turned = &*odd * root;
                *odd = &*even - &turned;
                *even += turned;
            }
        }
    }
    values.into_iter().map(|sum| sum.over(count as i64)).collect()
}
