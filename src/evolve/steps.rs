//! Methods that take steps in time: equal ones, and one shorter last step.

use num_complex::Complex;
use num_traits::One;
use rug::ops::Pow;
use rug::{Float, Rational};

use super::spectrum::Term;
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::{Integrator, Stepper};
use crate::scalar::{Field, Over, Real, readable, times_i};
use crate::scheme::case::Case;
use crate::scheme::ring::{Modes, Ring};

/// Up to this many steps times unknowns are stepped one by one: some seconds in MPFR.
const STEPPING_BUDGET: u64 = 500_000;

/// The C that the paper steps with at degree k.
pub(crate) fn paper_constant(degree: usize) -> Rational {
    (1, if degree <= 2 { 20 } else { 100 }).into()
}

/// The steps from 0 to T.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub stepper: Stepper,
    /// C and P in dt = C·h^P.
    pub parameter: Rational,
    pub power: Rational,
    /// How many steps have the full length.
    pub full_steps: u64,
}

impl Schedule {
    /// `None` for the exact integrator.
    pub fn of(case: &Case) -> Result<Option<Self>> {
        let (stepper, parameter, power) = match &case.problem.integrator {
            Integrator::Exact => return Ok(None),
            Integrator::Rk4(constant) => {
                (Stepper::Rk4, constant.clone().unwrap_or_else(|| paper_constant(case.degree)), (5, 2).into())
            }
            Integrator::Fixed(stepper, step) => (*stepper, step.clone(), 0.into()),
            Integrator::FollowingMesh(stepper, factor, power) => (*stepper, factor.clone(), power.clone()),
            Integrator::Any => {
                bail!(Invalid, "--integrator any is for check alone; to compute a solution, name a method")
            }
        };
        let mut schedule = Self { stepper, parameter, power, full_steps: 0 };
        let name = schedule.parameter_name();
        if schedule.parameter <= 0 {
            bail!(Invalid, "the {name} = {} of the time step must be positive", schedule.parameter);
        }
        // If rounding moves this count across a whole number, the last step makes up for it.
        let steps = case.duration(limits::BITS) / schedule.step(case, limits::BITS);
        if steps > limits::STEPS {
            bail!(
                Limit,
                "{stepper} would take {} steps at N = {}, past the limit of {:e}; take a larger {name}, a shorter time \
                 or --integrator exact",
                readable(&steps, 3),
                case.grid.cells(),
                limits::STEPS
            );
        }
        schedule.full_steps = steps.floor().to_f64() as u64;
        Ok(Some(schedule))
    }

    pub fn parameter_name(&self) -> &'static str {
        if self.power.is_zero() { "dt" } else { "C" }
    }

    /// The full step in units of h²/D.
    pub fn step(&self, case: &Case, bits: u32) -> Float {
        let h = case.mesh_size(bits);
        let (above, below) = (self.power.clone() - 2u32).into_numer_denom();
        let power = match below.to_u32().filter(|&below| below <= 2) {
            Some(below) => h.root(below).pow(above),
            None => h.pow(Float::with_val(bits, Rational::from((above, below)))),
        };
        power * &self.parameter * &case.problem.equation.kinetic
    }

    /// The full step and the last one.
    pub(super) fn lengths<T: Real>(&self, case: &Case) -> (T, T) {
        let bits = T::bits() + u64::BITS;
        let step = self.step(case, bits).min(&case.duration(bits));
        (T::from_float(&step), T::from_float(&(case.duration(bits) - step * self.full_steps)))
    }

    pub fn is_quick_to_step(&self, case: &Case) -> bool {
        let rings = (case.waves.iter().count() as u64).min(case.grid.repeats);
        let work = self.full_steps.saturating_mul(rings * (case.grid.widths.len() * (case.degree + 1)) as u64);
        stages(self.stepper).is_some() && case.dimension() == 1 && work <= STEPPING_BUDGET
    }

    /// The steps of an explicit method. For a linear equation, Runge–Kutta with s stages and order s
    /// is the Taylor polynomial of degree s, here by Horner's rule.
    pub(super) fn step_through<T: Real>(
        &self,
        case: &Case,
        ring: &Ring<T, Complex<T>>,
        start: Modes<Complex<T>>,
    ) -> Modes<Complex<T>> {
        let (full, last) = self.lengths::<T>(case);
        let step = |u: Modes<Complex<T>>, length: &T| {
            let stage = |inner: Modes<Complex<T>>, n| {
                let share = length.clone().over(n);
                ring.second_derivative(&inner).map(|c| times_i(c).scaled(&share)) + &u
            };
            (1..=stages(self.stepper).unwrap_or(0)).rev().fold(u.clone(), stage)
        };
        step((0..self.full_steps).fold(start, |u, _| step(u, &full)), &last)
    }

    /// All steps as one function of S, at a cost that ignores their number.
    pub(super) fn as_term<T: Real>(&self, case: &Case, start: Modes<Complex<T>>) -> Term<'_, T> {
        Term { vector: start, function: Box::new(self.factor(case)), is_integral: false }
    }

    /// What all steps make of a mode, given its eigenvalue in units of h⁻².
    pub(super) fn factor<T: Real>(&self, case: &Case) -> impl Fn(&T) -> Complex<T> + use<'_, T> {
        let (full, last) = self.lengths::<T>(case);
        move |eigenvalue: &T| {
            let growth = |length: &T| amplification(self.stepper, eigenvalue.clone() * length);
            growth(&full).powu(self.full_steps as u32) * growth(&last)
        }
    }
}

/// `None` for an implicit method.
pub(crate) fn stages(stepper: Stepper) -> Option<i64> {
    match stepper {
        Stepper::Rk3 => Some(3),
        Stepper::Rk4 => Some(4),
        Stepper::CrankNicolson => None,
    }
}

/// What one step makes of exp(z), for z = i·`angle`: its Taylor polynomial, or (2 + z)/(2 − z).
pub(crate) fn amplification<T: Real>(stepper: Stepper, angle: T) -> Complex<T> {
    let z = Complex::new(T::zero(), angle);
    let one = Complex::<T>::one;
    match stages(stepper) {
        Some(stages) => (1..=stages).rev().fold(one(), |inner, n| one() + (inner * &z).over(n)),
        None => (one().times(2) + &z).safe_quotient(&(one().times(2) - &z)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_paper_takes_shorter_steps_from_degree_3() {
        assert_eq!([2, 3].map(|degree| paper_constant(degree).to_string()), ["1/20", "1/100"]);
    }

    #[test]
    fn the_last_step_takes_the_time_that_is_left() {
        let case = Case::with(&[("domain", "0,4"), ("integrator", "cn:dt=3/8")], 2, 4);
        assert_eq!(Schedule::of(&case).unwrap().unwrap().lengths::<f64>(&case), (0.375, 0.25));
    }

    #[test]
    fn only_an_explicit_method_within_the_budget_is_stepped() {
        // Two rings of six unknowns.
        let case = Case::with(&[("mesh", "pattern:1,2"), ("waves", "1:1,2:1")], 2, 8);
        let is_quick = |(stepper, full_steps)| {
            Schedule { stepper, full_steps, parameter: 1.into(), power: 0.into() }.is_quick_to_step(&case)
        };
        assert_eq!(
            [(Stepper::Rk3, 41_666), (Stepper::Rk3, 41_667), (Stepper::CrankNicolson, 1)].map(is_quick),
            [true, false, false]
        );
    }
}
