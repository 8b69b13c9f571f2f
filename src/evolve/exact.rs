//! u_h(T) = exp(iτS) u_h(0), with τ = T/h² and no time error.
//!
//! If v is the discrete data of one harmonic at the end time, its part of u_h(T) is
//!
//! ```text
//! v + i ∫ exp(it(S + θ²)) dt · (S + θ²) v,    t from 0 to τ.
//! ```
//!
//! The residual (S + θ²)v needs many bits, but it is tiny, so the function of S that acts on it needs
//! few. Harmonics that are small enough go through exp(iτS) together, in one pass.

use num_complex::Complex;

use super::operator;
use super::spectrum::Term;
use crate::error::Result;
use crate::scalar::{Over, Real, cis, rounded_constant, rounded_up, times_i, upper_bound};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::wave_ring::WaveRing;

/// u_h(T), as a known part and terms f(S) v.
type Split<T> = (Modes<Complex<T>>, Vec<Term<'static, T>>);

pub(super) fn split<T: Real>(case: &Case, waves: &WaveRing<T>) -> Result<Split<T>> {
    let duration: T = rounded_constant(|bits| case.duration(bits));
    let ring = operator(case, waves);
    let mut carried = waves.zeros();
    let mut terms = Vec::new();
    for part in waves.separate_data(case.problem.initial) {
        let (harmonic, data) = part?;
        let frequency = harmonic.frequency();
        let duration = duration.clone();
        let residual = ring.second_derivative(&data) + data.map(|c| c.scaled(&frequency));
        let function = move |eigenvalue: &T| integral_of_phase(eigenvalue.clone() + &frequency, &duration);
        terms.push(Term { vector: residual, function: Box::new(function), is_integral: true });
        carried += data;
    }
    if let Some(vector) = waves.lumped_data(case.problem.initial)? {
        let function = move |eigenvalue: &T| cis(eigenvalue.clone() * &duration);
        terms.push(Term { vector, function: Box::new(function), is_integral: false });
    }
    Ok((carried, terms))
}

/// i ∫ exp(iμt) dt from 0 to τ, as iτ exp(ia) sin(a)/a with a = μτ/2, which stays accurate as μ nears 0.
fn integral_of_phase<T: Real>(rate: T, duration: &T) -> Complex<T> {
    let half_angle = (rate * duration).over(2);
    let phase = cis(half_angle.clone());
    let size = upper_bound(&half_angle);
    // For a ball near 0, which the quotient could not take: |sin(a)/a − 1| ≤ a².
    let sinc = match half_angle.error_radius() {
        Some(radius) if rounded_up(size.square_ref()) * &size <= radius => {
            T::one().with_error(&rounded_up(size.square_ref()))
        }
        _ if half_angle.is_zero() => T::one(),
        _ => phase.im.clone() / half_angle,
    };
    times_i(phase).scaled(&(sinc * duration))
}
