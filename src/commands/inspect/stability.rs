//! How stiff the scheme is, and which steps that allows.

use rug::Float;
use rug::float::Round;

use crate::error::{Result, bail};
use crate::evolve::{largest_stable_step, spectral_radius};
use crate::problem::{Problem, Stepper, Waves};
use crate::scalar::{Number, estimate, scientific_towards};
use crate::scheme::case::Case;

/// The digits of the radius. It is found in `f64`, by a search over the twists.
const DIGITS: usize = 6;
/// Without an N, the mesh has this many periods, so that every twist that matters is there.
const PERIODS: u64 = 720_720;

/// The spectral radius of D times the scheme's second derivative S on the whole mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// h² times the largest |eigenvalue|.
    pub spectral_radius: Number,
    /// For each explicit method, the largest stable dt/h².
    pub steps: Vec<(Stepper, Number)>,
    /// h, if N is given.
    pub h: Option<Number>,
}

impl Stability {
    pub(super) fn of(problem: &Problem, degree: usize, cells: Option<u64>) -> Result<Option<Self>> {
        if problem.ends.are_walls() && cells.is_none() {
            bail!(Undefined, "between walls they depend on N, and --cells is not given");
        }
        let Some(count) = cells.or(problem.mesh.period().map(|period| period * PERIODS)) else { return Ok(None) };
        let case = Case::new(&Problem { data: None, waves: Waves::default(), ..problem.clone() }, degree, count)?;
        let radius = estimate(spectral_radius(&case)?) * &problem.equation.kinetic;
        let step = |stepper| Some((stepper, Number::exact(largest_stable_step(stepper, &radius)?, DIGITS)));
        let steps = Stepper::ALL.into_iter().filter_map(step).filter(|_| !radius.is_zero()).collect();
        Ok(Some(Self {
            spectral_radius: Number::exact(radius, DIGITS),
            steps,
            h: cells.map(|_| Number::exact(case.mesh_size(64), DIGITS)),
        }))
    }

    /// A step in units of h², and in those of the problem if h is known. Both are rounded down, so that they are stable.
    pub(super) fn texts(&self, step: &Number) -> (String, Option<String>) {
        let text = |step: Float| scientific_towards(&step, 4, Round::Down);
        (text(step.value().clone()), self.h.as_ref().map(|h| text(h.value().clone().square() * step.value())))
    }
}
