//! What a user states, exactly: domain, mesh, flux, data, time and method. Each parses and prints.

pub(crate) mod domain;
pub(crate) mod flux;
pub(crate) mod initial;
pub(crate) mod integrator;
pub(crate) mod mesh;
pub(crate) mod names;
pub(crate) mod waves;

pub use domain::Domain;
pub use flux::Flux;
pub use initial::Initial;
pub use integrator::Integrator;
pub use mesh::Mesh;
use rug::Rational;
pub use waves::Waves;

/// i uₜ + uₓₓ = 0 on a periodic interval, and how to discretise it.
///
/// The default is the paper's example: exp(3i(x − 3t)) on [0, 2π] until T = 1, with the
/// alternating flux on a uniform mesh, corrected initial data and no time error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The numerical flux.
    pub flux: Flux,
    /// The family of meshes.
    pub mesh: Mesh,
    /// The interval.
    pub domain: Domain,
    /// u(x, 0).
    pub waves: Waves,
    /// The end time T, 0 or more.
    pub time: Rational,
    /// How u_h(0) is made from u(x, 0).
    pub initial: Initial,
    /// How u_h(T) is made from u_h(0).
    pub integrator: Integrator,
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            flux: Flux::alternating(),
            mesh: Mesh::Uniform,
            domain: Domain::default(),
            waves: Waves::default(),
            time: 1.into(),
            initial: Initial::Corrected,
            integrator: Integrator::Exact,
        }
    }
}

impl Problem {
    /// The settings by their command-line names, as text that parses back to them.
    pub(crate) fn settings(&self) -> Vec<(&'static str, String)> {
        vec![
            ("flux", self.flux.to_string()),
            ("mesh", self.mesh.to_string()),
            ("domain", self.domain.to_string()),
            ("waves", self.waves.to_string()),
            ("time", self.time.to_string()),
            ("initial", self.initial.to_string()),
            ("integrator", self.integrator.to_string()),
        ]
    }
}
