//! exp(iτS) in balls, from an eigendecomposition that is only approximate.
//!
//! Take any real λⱼ, any functions qⱼ and any numbers yⱼ. S is Hermitian, so Duhamel's formula gives
//!
//! ```text
//! ‖exp(itS) v − Σ yⱼ exp(itλⱼ) qⱼ‖ ≤ ‖v − Σ yⱼ qⱼ‖ + t Σ |yⱼ| ‖Sqⱼ − λⱼqⱼ‖.
//! ```
//!
//! Only the two residuals are computed in balls. `proofs-notes/certified.md` has the whole argument.

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::arithmetic::{Decomposition, EigenArithmetic};
use super::spectrum::{Eigenbasis, Term, decompose};
use super::{exact, operator};
use crate::algebra::legendre::weight;
use crate::error::Result;
use crate::scalar::{Ball, Field, Over, Real, Scoped, converted, rounded_constant, rounded_up, upper_bound};
use crate::scheme::case::Case;
use crate::scheme::ring::{Modes, Ring};
use crate::scheme::wave_ring::WaveRing;

type Function = Modes<Complex<Ball>>;

/// So many eigenvectors are held at a time.
const BATCH: usize = 32;

/// One term f(S) v, as the eigenvectors are taken out of v one by one.
struct Expansion<'a> {
    term: &'a Term<'a, Ball>,
    /// The yⱼ.
    coordinates: Vec<Complex<Ball>>,
    /// v − Σ yⱼ qⱼ.
    rest: Function,
    /// Σ |yⱼ| ‖Sqⱼ − λⱼqⱼ‖.
    weighted_residuals: Ball,
}

/// Balls that hold u_h(T) on one ring, and the part of their error that is the decomposition's.
pub(crate) fn evolve_in_balls(
    case: &Case,
    waves: &WaveRing<Ball>,
    arithmetic: EigenArithmetic,
) -> Result<(Function, Float)> {
    let (mut solution, terms) = exact::split(case, waves)?;
    let ring = operator(case, waves);
    let basis = decompose::<Scoped, Scoped>(case, waves.class, Decomposition { arithmetic, rescaled: false })?;
    let values: Vec<Ball> = basis.values().iter().map(|value| Ball::from_float(&value.to_float())).collect();
    let mut expansions: Vec<Expansion> = terms.iter().map(|term| Expansion::new(term, &*basis)).collect();
    let batches =
        (0..values.len()).step_by(BATCH).flat_map(|first| basis.eigenvectors(first..values.len().min(first + BATCH)));
    for ((place, value), vector) in values.iter().enumerate().zip(batches) {
        crate::parallel::checkpoint();
        let vector: Function = vector.map(|c| converted(&c, 0));
        let residual = norm(&ring, &(ring.second_derivative(&vector) - vector.map(|c| c.scaled(value))));
        let mut factor = Complex::zero();
        for expansion in &mut expansions {
            expansion.take_out(place, &vector, &residual);
            factor += (expansion.term.function)(value) * &expansion.coordinates[place];
        }
        add_multiple(&mut solution, &vector, &factor);
    }
    let duration: Ball = rounded_constant(|bits| case.duration(bits));
    let error =
        upper_bound(&expansions.iter().fold(Ball::zero(), |sum, expansion| sum + expansion.error(&ring, &duration)));
    let share = |m: usize, j: usize| largest_coefficient(m, ring.cells(), &ring.widths[j]);
    Ok((solution.map_with_location(|m, j, c| Over::<Ball>::widened(c, &rounded_up(&error * &share(m, j)))), error))
}

impl<'a> Expansion<'a> {
    fn new(term: &'a Term<'a, Ball>, basis: &dyn Eigenbasis<Scoped>) -> Self {
        let coordinates =
            basis.coordinates(&term.vector.map(|c| converted(&c, 0))).iter().map(|y| converted(y, 0)).collect();
        Self { term, coordinates, rest: term.vector.clone(), weighted_residuals: Ball::zero() }
    }

    /// Takes out yⱼ qⱼ, given qⱼ and ‖Sqⱼ − λⱼqⱼ‖.
    fn take_out(&mut self, place: usize, eigenvector: &Function, residual: &Ball) {
        let coordinate = &self.coordinates[place];
        add_multiple(&mut self.rest, eigenvector, &-coordinate.clone());
        self.weighted_residuals += coordinate.norm_sqr().sqrt() * residual;
    }

    /// The bound of Duhamel's formula at t = τ, or its integral up to there.
    fn error(&self, ring: &Ring<Ball, Complex<Ball>>, duration: &Ball) -> Ball {
        let missing = norm(ring, &self.rest);
        let drift = self.weighted_residuals.clone() * duration;
        if self.term.is_integral { (missing + drift.over(2)) * duration } else { missing + drift }
    }
}

/// √(p (2m + 1)/h_j), which bounds c_m on cell j for a function of root mean square 1 on p cells.
fn largest_coefficient(m: usize, cells: usize, width: &Ball) -> Float {
    upper_bound(&(Ball::int(weight(m) * cells as i64) / width).sqrt())
}

/// The root mean square.
fn norm(ring: &Ring<Ball, Complex<Ball>>, function: &Function) -> Ball {
    ring.square_integral(function).over(ring.cells() as i64).sqrt()
}

/// sum += factor · function. A real twist gives real eigenvectors, which cost half.
fn add_multiple(sum: &mut Function, function: &Function, factor: &Complex<Ball>) {
    for (total, c) in sum.iter_mut().zip(function) {
        *total += if c.im.is_zero() { factor.clone().scaled(&c.re) } else { factor * c };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::with_bits;

    #[test]
    fn the_bound_is_the_rest_and_the_drift_or_their_integral() {
        let bound = |is_integral| {
            let constant = |value| Function::from_vec(2, 1, vec![Complex::int(value), Complex::zero()]);
            let term = Term { vector: constant(7), function: Box::new(|_| Complex::zero()), is_integral };
            let mut expansion = Expansion {
                term: &term,
                coordinates: vec![Complex::int(4)],
                rest: constant(7),
                weighted_residuals: Ball::zero(),
            };
            expansion.take_out(0, &constant(1), &Ball::int(2));
            upper_bound(&expansion.error(&Case::with(&[], 1, 1).ring(Complex::int(1)), &Ball::int(5)))
        };
        assert_eq!(with_bits(64, || [false, true].map(bound)), [3 + 8 * 5, 3 * 5 + 8 * 25 / 2]);
    }

    #[test]
    fn a_coefficient_is_largest_where_it_holds_the_whole_norm() {
        assert_eq!(with_bits(64, || largest_coefficient(1, 6, &Ball::int(1).over(2))), 6);
    }

    #[test]
    fn the_error_of_a_rough_decomposition_widens_every_coefficient() {
        let case = Case::with(&[], 2, 8);
        let (solution, error) = with_bits(200, || {
            evolve_in_balls(&case, &WaveRing::in_one_arithmetic(&case, &case.waves)[0], EigenArithmetic::F64).unwrap()
        });
        let shares = solution.map(|c| (c.re.error_radius().unwrap() / &error).square().to_f64());
        assert_eq!(format!("{:.3?}", shares.as_slice()), "[1.000, 3.000, 5.000]");
    }
}
