//! Confirmed digits for an equation that is stepped in time.
//!
//! Two runs with different cuts and steps give each value a [radius]. The [effort] then grows to what the digits
//! need, or as far as the work allowed goes.

mod effort;
mod radius;

use effort::Effort;

use std::sync::OnceLock;

use super::confirm::{Confirmed, Engine};
use super::run::{Run, Take};
use crate::error::Result;
use crate::evolve::Method;
use crate::evolve::stepped::{self, Model, Stepped, Survey, Width};
use crate::scalar::with_bits;
use crate::scheme::case::Case;
use effort::Needs;
use radius::{Finished, Radii};

/// The effort grows at most so many times.
const MOST_ATTEMPTS: usize = 6;
/// The accuracies of the surveys that find how small u stays at the ends.
const BITS_AT_ENDS: [u32; 3] = [56, 76, 96];

pub(super) struct Stepping {
    pub effort: Effort,
    digits: usize,
    at_ends: OnceLock<f64>,
}

impl Stepping {
    pub fn new(case: &Case, method: &Method, digits: usize, whole_digits: Option<usize>) -> Result<Self> {
        let first = Effort::first(case, method, digits)?;
        let effort = whole_digits.map_or(Ok(first.clone()), |digits| first.with_whole_solution(digits))?;
        Ok(Self { effort, digits, at_ends: OnceLock::new() })
    }

    pub fn once<R>(&self, take: impl FnOnce(&Run) -> Result<R>) -> Result<R> {
        let Effort { model, resolution, schedule, .. } = &self.effort;
        with_bits(resolution.bits, || {
            let Stepped { snapshot, exact, solution, .. } = stepped::run(model, resolution, schedule.as_ref())?;
            take(&Run { snapshot, exact, solution, accuracy: resolution.bits })
        })
    }
}

impl<X: Send> Engine for (&Stepping, Take<'_, X>) {
    type Effort = Effort;
    type Run = (Finished, X);
    type Needs = Needs;
    type Extra = X;

    fn run(&self, effort: &Effort, is_finer: bool) -> Result<Self::Run> {
        Finished::new(effort, &if is_finer { effort.resolution.finer() } else { effort.resolution }, self.1)
    }

    fn judge(&self, effort: &Effort, [(coarse, _), (fine, extra)]: [Self::Run; 2]) -> (Confirmed<X>, Needs) {
        let (Stepping { digits, at_ends, .. }, runs) = (self.0, [coarse, fine]);
        let judge = || Radii::new(effort, &runs, at_ends.get().copied()).values(*digits);
        let (mut values, mut shortfall) = judge();
        if shortfall.at_ends && at_ends.get().is_none() {
            at_ends.get_or_init(|| size_at_ends(&effort.model.case));
            (values, shortfall) = judge();
        }
        let is_short = |value: &super::value::Value| {
            value.status() == "below" || value.number().is_some_and(|number| number.digits() < *digits)
        };
        let limit = values.iter().any(is_short).then_some("the work allowed for the time steps confirms no more");
        (Confirmed { values, extra, limit }, shortfall.needs)
    }

    fn raised(&self, effort: &Effort, needs: Option<Needs>, attempts: usize) -> Option<Effort> {
        effort.raised(&needs.filter(|_| attempts < MOST_ATTEMPTS)?.with_margin(attempts as f64 - 1.0), self.0.digits)
    }
}

/// The most that |u| can be at the ends. A run's own figure is mostly the error of its cut.
fn size_at_ends(case: &Case) -> f64 {
    let mut least = f64::INFINITY;
    for bits in BITS_AT_ENDS {
        let Ok(model) = Model::new(case, bits) else { break };
        let Ok(Survey { envelope, .. }) = Survey::new(&model, bits, 0, Width::DoubleDouble) else { break };
        least = envelope.at_ends;
        if envelope.shows_the_ends(&model) {
            break;
        }
    }
    least
}
