//! From u_h(0) to u_h(T).

mod arithmetic;
mod duhamel;
mod exact;
mod free;
pub(crate) mod margins;
mod spectrum;
mod stability;
pub(crate) mod stepped;
mod steps;

use num_complex::Complex;

use crate::error::{Result, bail};
use crate::problem::Stepper;
use crate::scalar::Real;
use crate::scheme::case::Case;
use crate::scheme::ring::Ring;
use crate::scheme::wave_ring::WaveRing;
pub(crate) use arithmetic::{Decomposition, EigenArithmetic, unknowns};
pub(crate) use duhamel::evolve_in_balls;
pub(crate) use free::{Evolved, evolve};
pub(crate) use spectrum::{Eigenbasis, decompose, eigenvalues};
pub(crate) use stability::{largest_stable_step, spectral_radius};
pub(crate) use steps::{Schedule, amplification, paper_constant, stages};

/// How a case gets to its end time.
#[derive(Clone, Debug)]
pub(crate) enum Method {
    /// T = 0.
    Still,
    /// The exponential of the operator.
    Exact,
    /// An explicit method, step by step.
    Steps(Schedule),
    /// Any steps, as a power of the method's amplification factor on the eigenvalues.
    Amplified(Schedule),
}

impl Method {
    /// The method for a case, or why its steps are too many or unstable.
    pub fn of(case: &Case) -> Result<Self> {
        let is_stepped = case.is_stepped();
        Ok(match Schedule::of(case)? {
            Some(Schedule { stepper: Stepper::CrankNicolson, .. }) if is_stepped => bail!(
                Invalid,
                "cn is for the free equation, since with a potential or a nonlinear term it has several forms; use rk3, rk4 or \
                 exact, or judge such a solver with check --integrator any"
            ),
            _ if case.problem.time.is_zero() => Self::Still,
            None => Self::Exact,
            Some(schedule) => {
                stability::check(case, &schedule)?;
                if is_stepped || schedule.is_quick_to_step(case) {
                    Self::Steps(schedule)
                } else {
                    Self::Amplified(schedule)
                }
            }
        })
    }

    /// The method that gives the same result without taking steps one by one.
    pub fn at_once(self) -> Self {
        if let Self::Steps(schedule) = self { Self::Amplified(schedule) } else { self }
    }

    pub fn decomposes(&self) -> bool {
        matches!(self, Self::Exact | Self::Amplified(_))
    }
}

/// The ring of S for these waves.
fn operator<T: Real>(case: &Case, waves: &WaveRing<T>) -> Ring<T, Complex<T>> {
    Ring::new(case.operator_flux(), case.degree, waves.ring().widths.clone(), waves.ring().twist.clone())
}
