//! The engine for an equation that is stepped in time.
//!
//! Two runs with different cuts and steps give each value a [radius]. The [effort] then grows to what the digits
//! need, or as far as the work allowed goes.

mod effort;
pub(crate) mod fixed;
mod needs;
mod radius;
#[cfg(test)]
mod routes;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use super::confirm::{Confirmed, Engine, KINK};
use super::goal::{Goal, RouteKind};
use super::run::{Run, Take};
use super::value::Value;
use crate::error::Result;
use crate::evolve::Method;
use crate::evolve::stepped::{self, FloatType, Response, Stepped, Survey};
use crate::scalar::with_bits;
use crate::scheme::case::Case;
use effort::Effort;
use fixed::model_of;
use needs::Needs;
use radius::{Finished, Radii};

/// The effort grows at most so many times.
const MOST_ATTEMPTS: usize = 7;

/// Past a kink's first waves, more effort gains next to nothing. Attempts that fell short for another cause do not count.
const ATTEMPTS_AT_A_KINK: usize = 3;

/// The accuracies of the surveys that find how small u stays at the ends. In two dimensions only the first is affordable.
const BITS_AT_ENDS: [u32; 3] = [56, 76, 96];

pub(super) struct Stepping {
    pub effort: Effort,
    digits: usize,
    at_ends: OnceLock<f64>,
}

impl Stepping {
    pub fn new(case: &Case, method: &Method, goal: Goal) -> Result<Self> {
        Ok(Self { effort: Effort::first(case, method, goal)?, digits: goal.digits, at_ends: OnceLock::new() })
    }

    pub fn once<R>(&self, take: impl FnOnce(&Run) -> Result<R>) -> Result<R> {
        let Effort { case, model, resolution, .. } = &self.effort;
        with_bits(resolution.bits, || {
            let Stepped { snapshot, exact, solution, .. } = stepped::run(case, model, resolution)?;
            take(&Run { snapshot, exact, solution, accuracy: resolution.bits, route: RouteKind::of(&resolution.route) })
        })
    }
}

impl<X: Send> Engine for (&Stepping, Take<'_, X>) {
    type Effort = Effort;
    type Run = (Finished, X);
    type Needs = Needs;
    type Extra = X;

    fn run(&self, effort: &Effort, is_finer: bool) -> Result<Self::Run> {
        Finished::new(effort, &if is_finer { effort.resolution.finer() } else { effort.resolution.clone() }, self.1)
    }

    fn judge(&self, effort: &Effort, [(coarse, _), (fine, extra)]: [Self::Run; 2]) -> (Confirmed<X>, Needs) {
        let (Stepping { digits, at_ends, .. }, runs) = (self.0, [coarse, fine]);
        let mut radii = Radii::new(effort, &runs, at_ends.get().copied());
        let (mut values, mut needs) = radii.values(*digits);
        if needs.size_at_ends && at_ends.get().is_none() {
            radii.bound_the_ends(*at_ends.get_or_init(|| size_at_ends(&effort.case)));
            (values, needs) = radii.values(*digits);
        }
        let is_short = |value: &Value| {
            matches!(value, Value::Below(_) | Value::Unconfirmed)
                || value.number().is_some_and(|n| n.digits() < *digits)
        };
        let cause = match needs {
            Needs { kink: true, .. } => KINK,
            Needs { grown_rounding: true, .. } => {
                "the equation magnifies small errors, and the work allowed confirms no more"
            }
            _ => "the work allowed for the time steps confirms no more",
        };
        let limit = values.iter().any(is_short).then_some(cause);
        (Confirmed { values, extra, limit }, needs)
    }

    fn raised(&self, effort: &Effort, needs: Option<Needs>, attempts: usize) -> Option<Effort> {
        let needs = needs.unwrap_or_else(Needs::after_overflow).after(attempts);
        let attempts_at_a_kink = effort.attempts_at_a_kink + usize::from(needs.kink && needs.ripple == 0.0);
        let is_allowed = attempts < MOST_ATTEMPTS && attempts_at_a_kink < ATTEMPTS_AT_A_KINK;
        let mut next = is_allowed.then(|| effort.raised(&needs))??;
        next.attempts_at_a_kink = attempts_at_a_kink;
        Some(next)
    }
}

/// The most that |u| can be at the ends. A run's own figure is mostly the error of its cut.
fn size_at_ends(case: &Case) -> f64 {
    let mut least = f64::INFINITY;
    for bits in BITS_AT_ENDS.into_iter().take(3 / case.dimension()) {
        let Ok(model) = model_of(case, bits) else { break };
        let Ok(Survey { envelope, .. }) = Survey::new(&model, bits, Response::FLAT, FloatType::DoubleDouble) else {
            break;
        };
        least = envelope.at_ends;
        if envelope.shows_the_ends(&model) {
            break;
        }
    }
    least
}
