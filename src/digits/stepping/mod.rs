//! Confirmed digits for an equation that is stepped in time.
//!
//! Two runs with different cuts and steps give each value a [radius]. The [effort] then grows to what the digits
//! need, or as far as the work allowed goes.

mod effort;
mod radius;

use effort::Effort;

use super::run::{Exact, Run, Taken};
use super::value::Value;
use crate::error::Result;
use crate::evolve::Method;
use crate::evolve::stepped::{self, Model, Resolution, Stepped, Survey, Width};
use crate::parallel;
use crate::scalar::with_bits;
use crate::scheme::case::Case;
use radius::{Finished, Radii, Shortfall};

/// The effort grows at most so many times.
const MOST_ATTEMPTS: usize = 6;
/// The accuracies of the surveys that find how small u stays at the ends.
const BITS_AT_ENDS: [u32; 3] = [56, 76, 96];

pub(super) struct Stepping {
    effort: Effort,
    digits: usize,
}

impl Stepping {
    pub fn new(case: &Case, method: &Method, digits: usize) -> Result<Self> {
        Ok(Self { effort: Effort::first(case, method, digits)?, digits })
    }

    pub fn with_whole_solution(self, digits: usize) -> Result<Self> {
        Ok(Self { effort: self.effort.with_whole_solution(digits)?, ..self })
    }

    pub fn once<R>(&self, take: impl FnOnce(&Run) -> Result<R>) -> Result<R> {
        let Effort { model, resolution, schedule, .. } = &self.effort;
        with_bits(resolution.bits, || {
            let Stepped { exact, rings, parts, .. } = stepped::run(model, resolution, schedule.as_ref())?;
            take(&Run { case: &model.case, exact: Exact::Stepped(exact), rings, parts })
        })
    }

    pub fn confirm(&self, take: &(impl Fn(&Run) -> Taken + Sync)) -> Result<Vec<Value>> {
        let (mut effort, mut best, mut at_ends) = (self.effort.clone(), Vec::<Value>::new(), None);
        for attempt in 0..MOST_ATTEMPTS {
            let run = |resolution: Resolution| Finished::new(&effort, &resolution, take);
            let (coarse, fine) = parallel::both(|| run(effort.resolution), || run(effort.resolution.finer()));
            let runs = [coarse?, fine?];
            let judge = |at_ends| Radii::new(&effort, &runs, at_ends).values(self.digits);
            let (mut values, mut shortfall): (_, Shortfall) = judge(at_ends);
            if shortfall.at_ends && at_ends.is_none() {
                at_ends = Some(size_at_ends(&effort.model.case));
                (values, shortfall) = judge(at_ends);
            }
            let digits = |value: &Value| value.number().map(|number| number.digits());
            for (value, earlier) in
                values.iter_mut().zip(best).filter(|(value, earlier)| digits(earlier) > digits(value))
            {
                *value = earlier;
            }
            best = values;
            let Some(next) = effort.raised(&shortfall.needs.with_margin(attempt as f64), self.digits) else { break };
            effort = next;
        }
        Ok(best)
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
