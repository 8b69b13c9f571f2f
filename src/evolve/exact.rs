//! u_h(T) = exp(iTS) u_h(0), with no time error.
//!
//! If one wave starts from v, then u_h = v exp(−iθ²t) + d, and the defect solves
//! d′ = iSd + i(S + θ²)v exp(−iθ²t) from d = 0. The residual (S + θ²)v needs many bits, but it is
//! tiny, so the function of S that takes it to d(T) needs few.

use num_complex::Complex;

use super::Evolved;
use super::spectrum::{self, Decomposition, Term};
use crate::error::Result;
use crate::scalar::{Over, Real, cis};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::wave_ring::WaveRing;

pub(super) fn evolve<T: Real>(
    case: &Case,
    ring: &WaveRing<T>,
    starts: &[Modes<Complex<T>>],
    how: Decomposition,
) -> Result<Evolved<T>> {
    let duration = T::from_float(&case.duration(T::bits()));
    let mut carried = ring.zeros();
    let mut terms = Vec::new();
    for (wave, start) in ring.waves.iter().zip(starts) {
        carried += start * wave.advance.clone();
        let (frequency, duration) = (wave.frequency(), &duration);
        let residual = ring.ring.second_derivative(start) + start.map(|c| c.scaled(&frequency));
        // (exp(iλT) − exp(−iθ²T)) / (λ + θ²), in a form that stays accurate as λ nears −θ².
        let function = move |eigenvalue: &T| {
            let half_angle = ((eigenvalue.clone() + &frequency) * duration).over(2);
            let phase = cis(half_angle.clone());
            let sinc = if half_angle.is_zero() { T::one() } else { phase.im.clone() / half_angle };
            phase * &wave.advance * Complex::new(T::zero(), sinc * duration)
        };
        terms.push(Term { vector: residual, function: Box::new(function) });
    }
    let (defect, decomposed) = spectrum::combine(case, ring.class, how, &terms)?;
    Ok(Evolved { modes: carried + defect, decomposed })
}
