//! From u_h(0) to u_h(T).

mod arithmetic;
mod duhamel;
mod exact;
pub(crate) mod plane;
mod spectrum;
mod stability;
pub(crate) mod stepped;
mod steps;

use num_complex::Complex;
use rug::Float;

use crate::error::{Result, bail};
use crate::problem::Stepper;
use crate::scalar::{Real, estimate};
use crate::scheme::case::Case;
use crate::scheme::ring::{Modes, Ring};
use crate::scheme::wave_ring::WaveRing;
pub(crate) use arithmetic::{Decomposition, EigenArithmetic, unknowns};
pub(crate) use duhamel::evolve_in_balls;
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

/// u_h(T) on one ring.
pub(crate) struct Evolved<T> {
    pub modes: Modes<Complex<T>>,
    /// The size of the part of it that went through the eigendecomposition, and so shares its error.
    pub decomposed: Float,
}

impl Method {
    /// The method for a case, or why its steps are too many or unstable.
    pub fn of(case: &Case) -> Result<Self> {
        let is_free = case.problem.equation.is_free();
        Ok(match Schedule::of(case)? {
            Some(Schedule { stepper: Stepper::CrankNicolson, .. }) if !is_free => bail!(
                Invalid,
                "cn is for the free equation, since with a potential or a nonlinear term it has several forms; use rk3, rk4 or \
exact, or judge such a solver with check --integrator any"
            ),
            _ if case.problem.time.is_zero() => Self::Still,
            None => Self::Exact,
            Some(schedule) => {
                stability::check(case, &schedule)?;
                if !is_free || schedule.is_quick_to_step(case) && !case.problem.is_planar() {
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

    /// Evolves the initial data of the waves on one ring.
    pub fn evolve<T: Real>(
        &self,
        case: &Case,
        waves: &WaveRing<T>,
        decomposition: Decomposition,
    ) -> Result<Evolved<T>> {
        let start = || waves.initial_data(case.problem.initial);
        let plain = |modes| Ok(Evolved { modes, decomposed: estimate(0) });
        let (carried, terms) = match self {
            _ if case.waves.iter().next().is_none() => return plain(start()?),
            Self::Still => return plain(start()?),
            Self::Steps(schedule) => return plain(schedule.step_through(case, &operator(case, waves), start()?)),
            Self::Exact => exact::split(case, waves)?,
            Self::Amplified(schedule) => (waves.zeros(), vec![schedule.as_term(case, start()?)]),
        };
        let (sum, decomposed) = spectrum::sum_of_terms(&*decompose::<T, T>(case, waves.class, decomposition)?, &terms);
        Ok(Evolved { modes: carried + sum, decomposed })
    }
}

/// The ring of S for these waves.
fn operator<T: Real>(case: &Case, waves: &WaveRing<T>) -> Ring<T, Complex<T>> {
    Ring::new(case.operator_flux(), case.degree, waves.ring().widths.clone(), waves.ring().twist.clone())
}
