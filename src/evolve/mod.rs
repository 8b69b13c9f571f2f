//! From u_h(0) to u_h(T).

mod exact;
mod rk4;
mod spectrum;
mod stability;

use num_complex::Complex;
use rug::Float;

use crate::error::Result;
use crate::problem::Integrator;
use crate::scalar::{Real, estimate};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::wave_ring::WaveRing;
pub(crate) use rk4::{Schedule, paper_constant};
pub(crate) use spectrum::{Decomposition, Tier, unknowns};

/// How a case gets to its end time.
#[derive(Clone, Debug)]
pub(crate) enum Method {
    /// T = 0.
    Still,
    /// The exponential of the operator.
    Exact,
    /// RK4, step by step.
    Steps(Schedule),
    /// The same steps, as a power of RK4's amplification polynomial on the eigenvalues.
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
        let schedule = match &case.problem.integrator {
            Integrator::Exact => None,
            Integrator::Rk4(constant) => Some(Schedule::new(case, constant.as_ref())?),
        };
        Ok(match schedule {
            _ if case.problem.time.is_zero() => Self::Still,
            None => Self::Exact,
            Some(schedule) => {
                stability::check(case, &schedule)?;
                if schedule.is_quick_to_step(case) { Self::Steps(schedule) } else { Self::Amplified(schedule) }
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
    pub fn evolve<T: Real>(&self, case: &Case, waves: &WaveRing<T>, how: Decomposition) -> Result<Evolved<T>> {
        let project = |wave| waves.project(wave, case.problem.initial);
        let starts: Vec<_> = waves.waves.iter().map(project).collect::<Result<_>>()?;
        let start = || starts.iter().fold(waves.zeros(), |sum, part| sum + part);
        let plain = |modes| Ok(Evolved { modes, decomposed: estimate(0) });
        match self {
            _ if starts.is_empty() => plain(start()),
            Self::Still => plain(start()),
            Self::Exact => exact::evolve(case, waves, &starts, how),
            Self::Steps(schedule) => plain(schedule.step_through(case, &waves.ring, start())),
            Self::Amplified(schedule) => schedule.amplify(case, waves, start(), how),
        }
    }
}
