//! Where error/h^order ends up.
//!
//! For one wave the leading term is θᵐ (s + iω²T d + Σ exp(iφⱼ) aⱼ), with real vectors s, d and one aⱼ
//! for each stiff mode. The phases φⱼ seldom settle, so the bounds hold for any phases.

use std::ops::Add;

use num_complex::Complex;
use num_traits::{One, Zero};
use rug::ops::Pow;
use rug::{Float, Rational};

use super::leading::Leading;
use super::physical::BITS;
use super::{ClosedForm, LeadingTerms};
use crate::algebra::maximum::extremes;
use crate::algebra::polynomial::Polynomial;
use crate::problem::Waves;
use crate::scalar::{Field, Real, Scoped, dot, with_bits};
use crate::scheme::case::Case;

/// The bounds on error/h^order.
#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    pub low: Float,
    pub high: Float,
    /// Whether the two are one, so that there is a limit.
    pub has_limit: bool,
    /// The limit for one wave of amplitude 1, in ω and T, where its square is rational.
    pub closed_form: Option<ClosedForm>,
}

impl Bounds {
    /// `stiff` has the stiff eigenvalues at θ = 0, if the ripple is among the leading terms.
    pub(super) fn new(case: &Case, terms: &LeadingTerms, stiff: &[Float], waves: &Waves) -> Self {
        let closed_form =
            exact_squares(case, terms).map(|[steady, drift]| ClosedForm { steady, drift, power: terms.power });
        let has_limit = terms.ripple.is_empty() || closed_form.is_some();
        let [low, high] = with_bits(BITS, || {
            let all: Vec<&Leading> = [&terms.steady, &terms.drift].into_iter().chain(&terms.ripple).collect();
            let vectors = Leading::vectors(&all, case);
            let gram = Gram::new(&vectors[0], &vectors[1], &by_stiff_mode(&vectors[2..], stiff));
            // Waves stop aliasing as h → 0, so their squares add.
            let mut sums = [Scoped::zero(), Scoped::zero()];
            for (number, amplitude) in waves.iter() {
                let wave_number = case.phase_step(number.unsigned_abs(), BITS) / case.mesh_size(BITS);
                let phase = Scoped::from_float(
                    &(wave_number.clone().square()
                        * case.problem.end_time().value(BITS)
                        * &case.problem.equation.kinetic),
                );
                let square = amplitude.re.clone().square() + amplitude.im.clone().square();
                let scale = Scoped::from_float(&(wave_number.pow(2 * terms.power) * square));
                sums.iter_mut()
                    .zip(gram.squared_bounds(&phase, has_limit))
                    .for_each(|(sum, bound)| *sum += bound * &scale);
            }
            sums.map(|sum| sum.sqrt().to_float())
        });
        Self { low, high, has_limit, closed_form }
    }
}

/// |s|² + Σ |aⱼ|² and |d|², if they are rational and all cross terms vanish.
///
/// With bₚ = Σ λⱼᵖ aⱼ, the aⱼ are orthogonal to s just if all bₚ are, and to each other just if
/// ⟨bₚ, b_q⟩ depends on p + q alone.
fn exact_squares(case: &Case, terms: &LeadingTerms) -> Option<[Rational; 2]> {
    let LeadingTerms { steady, drift, ripple, .. } = terms;
    let product = |a: &Leading, b: &Leading| a.inner_product(b, case);
    let mut constant = product(steady, steady)?;
    let is_orthogonal =
        |b: &Leading| [steady, drift].iter().all(|part| product(part, b).is_some_and(|product| product.is_zero()));
    let is_hankel =
        |q: usize| (0..q).all(|p| product(&ripple[p], &ripple[q + 1]) == product(&ripple[p + 1], &ripple[q]));
    if let Some(first) = ripple.first() {
        constant += product(first, first)
            .filter(|_| ripple.iter().all(is_orthogonal) && (0..ripple.len() - 1).all(is_hankel))?;
    }
    Some([constant, product(drift, drift)?])
}

/// The aⱼ from the bₚ = Σ λⱼᵖ aⱼ, by Lagrange's polynomials.
fn by_stiff_mode(powers: &[Vec<Scoped>], stiff: &[Float]) -> Vec<Vec<Scoped>> {
    let values: Vec<Scoped> = stiff.iter().map(Scoped::from_float).collect();
    let part = |own: usize| {
        let factor = |other: &Scoped| {
            Polynomial::new(vec![-other.clone(), Scoped::one()])
                .scaled(&(Scoped::one() / (values[own].clone() - other)))
        };
        let others = values.iter().enumerate().filter(|(j, _)| *j != own);
        let lagrange = others.fold(Polynomial::from_integers(&[1]), |product, (_, other)| &product * &factor(other));
        let entry = |at: usize| {
            dot(&powers.iter().map(|vector| vector[at].clone()).collect::<Vec<_>>(), lagrange.coefficients())
        };
        (0..powers[0].len()).map(entry).collect()
    };
    (0..values.len()).map(part).collect()
}

/// The inner products of the leading vectors.
pub(super) struct Gram {
    /// |s|² and |d|².
    smooth: [Scoped; 2],
    /// For each stiff mode: |aⱼ|², ⟨s, aⱼ⟩ and ⟨d, aⱼ⟩.
    modes: Vec<[Scoped; 3]>,
    /// Σ |⟨aᵢ, aⱼ⟩| over i ≠ j.
    between_modes: Scoped,
}

impl Gram {
    pub(super) fn new(steady: &[Scoped], drift: &[Scoped], modes: &[Vec<Scoped>]) -> Self {
        let pairs =
            modes.iter().enumerate().flat_map(|(j, a)| modes[..j].iter().map(move |b| dot(a, b).abs().times(2)));
        Self {
            smooth: [dot(steady, steady), dot(drift, drift)],
            modes: modes.iter().map(|a| [dot(a, a), dot(steady, a), dot(drift, a)]).collect(),
            between_modes: pairs.fold(Scoped::zero(), Scoped::add),
        }
    }

    /// The least and the most that the square can be, given ω²T. It lies within the cross terms of the
    /// sum of the squares, and the longest vector outlasts all others together.
    pub(super) fn squared_bounds(&self, phase: &Scoped, has_limit: bool) -> [Scoped; 2] {
        let sum = |terms: &[Scoped]| terms.iter().fold(Scoped::zero(), |sum, term| sum + term);
        let smooth = self.smooth[1].clone() * phase * phase + &self.smooth[0];
        let squares: Vec<Scoped> = self.modes.iter().map(|mode| mode[0].clone()).chain([smooth]).collect();
        if has_limit {
            return [sum(&squares), sum(&squares)];
        }
        let with_smooth = |[_, steady, drift]: &[Scoped; 3]| {
            Complex::new(steady.clone(), drift.clone() * phase).norm_sqr().sqrt().times(2)
        };
        let cross = sum(&self.modes.iter().map(with_smooth).collect::<Vec<_>>()) + &self.between_modes;
        let lengths: Vec<Scoped> = squares.iter().cloned().map(Real::sqrt).collect();
        let surplus = extremes(&lengths).1.times(2) - sum(&lengths);
        // What is left of an exact cancellation is round-off, and 0 is a bound in any case.
        let lows = [sum(&squares) - &cross, surplus.clone().abs() * surplus]
            .map(|low| if low > sum(&squares) * Scoped::epsilon().sqrt().sqrt() { low } else { Scoped::zero() });
        [extremes(&lows).1, sum(&squares) + cross]
    }
}
