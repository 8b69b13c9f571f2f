//! The paper's time-stepper: classical RK4 with steps of C·h^2.5, and one shorter last step.

use num_complex::Complex;
use rug::{Float, Rational};

use super::Evolved;
use super::spectrum::{self, Decomposition, Term};
use crate::error::{Result, bail};
use crate::limits;
use crate::scalar::{Field, Over, Real, scientific};
use crate::scheme::case::Case;
use crate::scheme::ring::{Modes, Ring};
use crate::scheme::wave_ring::WaveRing;

/// Up to this many steps times unknowns are stepped one by one: some seconds in MPFR.
const STEPPING_BUDGET: u64 = 500_000;

/// The C that the paper steps with at degree k.
pub(crate) fn paper_constant(degree: usize) -> Rational {
    (1, if degree <= 2 { 20 } else { 100 }).into()
}

/// The steps from 0 to T.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    /// C.
    pub constant: Rational,
    /// How many steps have the full length.
    pub full_steps: u64,
}

impl Schedule {
    pub fn new(case: &Case, constant: Option<&Rational>) -> Result<Self> {
        let constant = constant.cloned().unwrap_or_else(|| paper_constant(case.degree));
        if constant <= 0 {
            bail!(Invalid, "the constant C = {constant} of the RK4 step must be positive");
        }
        let mut schedule = Self { constant, full_steps: 0 };
        // If rounding moves this count across a whole number, the last step makes up for it.
        let steps = case.duration(limits::BITS) / schedule.step(case, limits::BITS);
        if steps > limits::STEPS {
            bail!(
                Limit,
                "RK4 would take {} steps at N = {}, past the limit of {:e}; take a larger C, a shorter time \
                 or --integrator exact",
                scientific(&steps, 3),
                case.grid.cells(),
                limits::STEPS
            );
        }
        schedule.full_steps = steps.floor().to_f64() as u64;
        Ok(schedule)
    }

    /// The full step in units of h²: C √h.
    pub fn step(&self, case: &Case, bits: u32) -> Float {
        case.mesh_size(bits).sqrt() * &self.constant
    }

    /// The full step and the last one.
    fn lengths<T: Real>(&self, case: &Case) -> (T, T) {
        let bits = T::bits() + u64::BITS;
        let step = self.step(case, bits);
        (T::from_float(&step), T::from_float(&(case.duration(bits) - step * self.full_steps)))
    }

    pub fn is_quick_to_step(&self, case: &Case) -> bool {
        let rings = (case.problem.waves.iter().count() as u64).min(case.grid.repeats);
        self.full_steps.saturating_mul(rings * (case.grid.widths.len() * (case.degree + 1)) as u64) <= STEPPING_BUDGET
    }

    pub(super) fn step_through<T: Real>(
        &self,
        case: &Case,
        ring: &Ring<T, Complex<T>>,
        start: Modes<Complex<T>>,
    ) -> Modes<Complex<T>> {
        let (full, last) = self.lengths::<T>(case);
        step(ring, (0..self.full_steps).fold(start, |u, _| step(ring, u, &full)), &last)
    }

    /// What [`step_through`](Self::step_through) gives, at a cost that ignores the number of steps.
    pub(super) fn amplify<T: Real>(
        &self,
        case: &Case,
        ring: &WaveRing<T>,
        start: Modes<Complex<T>>,
        how: Decomposition,
    ) -> Result<Evolved<T>> {
        let (full, last) = self.lengths::<T>(case);
        let function = |eigenvalue: &T| {
            let growth = |length: &T| amplification(Complex::new(T::zero(), eigenvalue.clone() * length));
            growth(&full).powu(self.full_steps as u32) * growth(&last)
        };
        let terms = [Term { vector: start, function: Box::new(function) }];
        let (modes, decomposed) = spectrum::combine(case, ring.class, how, &terms)?;
        Ok(Evolved { modes, decomposed })
    }
}

/// One step of u′ = iSu.
fn step<T: Real>(ring: &Ring<T, Complex<T>>, u: Modes<Complex<T>>, length: &T) -> Modes<Complex<T>> {
    let half = length.clone().over(2);
    // Each stage is the slope times half a step.
    let stage = |v: &Modes<Complex<T>>| ring.second_derivative(v).map(|c| Complex::new(-c.im, c.re).scaled(&half));
    let first = stage(&u);
    let second = stage(&(&u + &first));
    let third = stage(&(&u + &second));
    let fourth = stage(&(&u + &third + &third));
    let middle = second + third;
    u + (first + &middle + middle + fourth).map(|c| c.over(3))
}

/// 1 + z + z²/2 + z³/6 + z⁴/24.
fn amplification<V: Field>(z: V) -> V {
    (1..=4).rev().fold(V::one(), |inner, n| V::one() + (inner * &z).over(n))
}
