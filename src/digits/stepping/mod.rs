//! The engine for an equation that is stepped in time.
//!
//! Two runs with different cuts and steps give each value a [radius]. The [effort] then grows to what the digits
//! need, or as far as the work allowed goes.

mod effort;
mod finished;
pub(crate) mod first;
pub(crate) mod fixed;
mod growth;
mod judge;
mod knobs;
mod needs;
pub(crate) mod pilot;
mod radius;
#[cfg(test)]
mod routes;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use super::confirm::{Confirmed, Engine, GROWTH, KINK, WORK, two_runs};
use super::goal::Goal;
use super::radius::SAFETY_FACTOR;
use super::run::{Run, Take};
use super::search::{Search, Worth};
use super::terms::Knob;
use super::value::Value;
use crate::error::Result;
use crate::evolve::Method;
use crate::evolve::margins::LOST_BITS;
use crate::evolve::stepped::{FloatType, HARMLESS_GROWTH, Meetings, Response, Route, Trace};
use crate::parallel;
use crate::scalar::{estimate, readable};
use crate::scheme::case::Case;
use effort::Effort;
use finished::Finished;
use judge::{Judge, Judged};
use needs::{Needs, bits_of_digits};
use pilot::{Pilot, model_of};

pub(super) struct Stepping {
    pub effort: Effort,
    /// The most that |u| can be at the ends, and whether it is that large.
    at_ends: OnceLock<(f64, bool)>,
}

impl Stepping {
    pub fn new(case: &Case, method: &Method, goal: Goal) -> Result<Self> {
        Ok(Self { effort: Effort::first(case, method, goal)?, at_ends: OnceLock::new() })
    }

    pub fn once<R>(&self, take: impl Fn(&Run) -> Result<R>) -> Result<R> {
        Ok(Finished::frames(&self.effort, &self.effort.resolution, &|run| Ok((Vec::new(), take(run)?)))?.1)
    }

    /// Judges two runs that have stayed together.
    fn judged(&self, judge: &mut Judge, search: &Search) -> Judged {
        let mut judged = judge.judge();
        if judged.wants_the_ends {
            let allowed = search.allowance(Worth::Much);
            let (at_ends, is_shown) = *self.at_ends.get_or_init(|| size_at_ends(&self.effort.case, allowed));
            judge.errors.at_ends = judge.errors.at_ends.min(at_ends);
            judge.errors.shows_the_ends = is_shown;
            judged = judge.judge();
        }
        judged
    }
}

/// A stepped case, with the values that are wanted of it.
pub(super) struct SteppingEngine<'a, X> {
    pub stepping: &'a Stepping,
    pub take: Take<'a, X>,
}

impl<X: Send> Engine for SteppingEngine<'_, X> {
    type Effort = Effort;
    type Needs = Needs;
    type Extra = X;

    fn attempt(&self, effort: &Effort, search: &mut Search) -> Result<(Confirmed<X>, Needs)> {
        let resolutions = [effort.resolution.clone(), effort.resolution.finer()];
        let runs = two_runs(|is_finer| Finished::frames(effort, &resolutions[usize::from(is_finer)], self.take));
        let [(coarse, _), (fine, extra)] =
            runs.inspect_err(|error| search.count(effort.work(), || (error.to_string(), Vec::new())))?;
        let frames = Vec::from_iter(coarse.into_iter().zip(fine).map(<[Finished; 2]>::from));
        let (Judged { values, needs, .. }, cause) = judged(self.stepping, effort, &frames, search);
        let limit = values.iter().any(|value| value.is_short_of(effort.goal.digits)).then_some(cause);
        Ok((Confirmed { values, extra, limit }, needs))
    }

    fn raised(&self, effort: &Effort, needs: Option<Needs>, search: &mut Search) -> Option<Effort> {
        let mut needs = needs.unwrap_or_else(|| Needs::urgent(Knob::Accuracy, f64::from(LOST_BITS)));
        for (&knob, &bits) in &needs.shortfalls {
            if !search.is_falling(knob, bits) {
                needs.demands.retain(|demand, _| demand.knob != knob);
            }
        }
        search.has_attempts_left().then_some(())?;
        effort.raised(&needs, search)
    }
}

/// Counts an attempt, and gives its values, one frame after another, with the cause of any missing digits.
fn judged(
    stepping: &Stepping,
    effort: &Effort,
    frames: &[[Finished; 2]],
    search: &mut Search,
) -> (Judged, &'static str) {
    let traces = frames[frames.len() - 1].each_ref().map(|run| &run.trace);
    let work = traces[1].resolution.work(&effort.case, &effort.model);
    let meetings = finished::meetings(&effort.case, traces);
    let growth = meetings.growth_bits();
    let is_together = |frame: usize| {
        meetings.parting().is_none_or(|parting| (frame + 1) as f64 / (frames.len() as f64) < parting.share)
    };
    let together = &frames[..(0..frames.len()).take_while(|&frame| is_together(frame)).count()];
    let errors = parallel::each(together, |runs| finished::errors(effort, runs));
    let mut judges =
        Vec::from_iter(together.iter().zip(errors).map(|(runs, errors)| Judge { effort, runs, errors, growth }));
    let mut judged =
        judges.iter_mut().map(|judge| stepping.judged(judge, search)).fold(Judged::default(), Judged::then);
    if let Some(parting) = meetings.parting() {
        let time = readable(&estimate(parting.share * effort.model.end_time()), 3);
        search.count(work, || (describe(&effort.case, traces), vec![format!("the runs part at t = {time}")]));
        let later = frames[together.len()..].iter().flat_map(|[_, fine]| &fine.values);
        judged.values.extend(later.map(|value| value.as_ref().map_or(Value::Empty, |_| Value::Unconfirmed)));
        return (Judged { needs: after_parting(effort, &meetings), ..judged }, GROWTH);
    }
    search.count(work, || (describe(&effort.case, traces), judges.last().map_or(Vec::new(), Judge::describe)));
    let cause = match () {
        () if judged.needs.has_kink => KINK,
        () if growth > HARMLESS_GROWTH => GROWTH,
        () if matches!(effort.resolution.route, Route::Still) => "the limits on the series of u allow no more",
        () => WORK,
    };
    (judged, cause)
}

/// Runs that have parted need a wider arithmetic if their rounding can have grown to that, and otherwise more accuracy.
fn after_parting(effort: &Effort, meetings: &Meetings) -> Needs {
    let Some(parting) = meetings.parting() else { return Needs::default() };
    let seed = parting.distance.min(1.0).log2() - meetings.growth_bits() * parting.share;
    let of_rounding = f64::from(2 * LOST_BITS) - f64::from(effort.resolution.cell_type.bits(effort.resolution.bits));
    let at_the_end = (parting.distance.min(1.0) * f64::from(SAFETY_FACTOR)).log2() + meetings.bits_after_parting();
    let bits = at_the_end + f64::from(bits_of_digits(effort.goal.digits.min(needs::USUAL_DIGITS)));
    Needs::urgent(if seed <= of_rounding { Knob::Bits } else { Knob::Accuracy }, bits)
}

/// The effort of two runs.
fn describe(case: &Case, traces: [&Trace; 2]) -> String {
    let both = |of: &dyn Fn(&Trace) -> String| traces.map(of).join(" and ");
    let waves = both(&|trace| {
        Vec::from_iter(trace.envelope.counts[..case.dimension()].iter().map(usize::to_string)).join(" x ")
    });
    let steps = both(&|trace| trace.resolution.all_steps().to_string());
    let resolution = &traces[1].resolution;
    let route = match &resolution.route {
        Route::Still => "no time steps".into(),
        Route::Stated(schedule) => format!("{} stated steps", schedule.full_steps + 1),
        Route::Direct { levels, .. } => format!("direct steps {steps}, of order {}", 2 * levels),
        Route::Defect => {
            format!("defect steps {steps}, on parabolas {}", both(&|t| t.resolution.all_parabolas().to_string()))
        }
    };
    let degree = case.degree;
    let cells = case.grid.cells();
    format!(
        "k = {degree}, N = {cells} to {} bits; {route}; waves {waves}; {}",
        resolution.accuracy, resolution.cell_type
    )
}

/// The most that |u| can be at the ends, and whether it is that large. A run's own figure is mostly the error of its cut.
fn size_at_ends(case: &Case, allowed: f64) -> (f64, bool) {
    let mut least = f64::INFINITY;
    let [in_f64, in_double_double] = [FloatType::F64, FloatType::DoubleDouble].map(FloatType::useful_bits);
    for bits in [in_f64, in_f64.midpoint(in_double_double), in_double_double] {
        let Ok(model) = model_of(case, bits) else { break };
        let Ok(Pilot { envelope, .. }) = Pilot::new(&model, bits, Response::FLAT, allowed) else { break };
        least = envelope.at_ends;
        if envelope.shows_the_ends(&model) {
            return (least, true);
        }
    }
    (least, false)
}
