//! Other fluxes that a file is nearer to than to the stated one.
//!
//! A doubled penalty changes the smooth modes by less than the time steps do. But it gives the stiff modes other frequencies,
//! and steps that leave most of those alone show that in the whole distance.

use rug::Rational;

use super::change::Change;
use super::choices::rival_fluxes;
use super::flux_fit::FluxFit;
use super::spectrum::{Propagation, distance};
use crate::parallel;
use crate::problem::{Flux, Integrator};
use crate::verdict::agreement::{Measurement, Tolerance, size};
use crate::verdict::submission::Submission;

/// A rival is clearly nearer if its whole distance is this share of the stated flux's.
const CLEARLY: f64 = 0.25;

/// A distance within this factor of the rounding has no rival.
const ABOVE_ROUNDING: f64 = 4.0;

/// A fitted flux must differ by this share of a parameter, or by as much. A nearer one could mimic an error in time.
const SMALLEST_CHANGE: f64 = 0.05;

/// The seconds that the fit of a penalty may take.
const SECONDS_FOR_A_FIT: f64 = 0.25;

/// The rival flux that the file is clearly nearest to, if there is one. A stated step counts, and otherwise there is none.
pub(super) fn nearest(tolerance: &Tolerance, submission: &Submission, found: &Measurement) -> Option<Change> {
    let case = submission.case();
    let own = found.distance.number()?.to_f64();
    if own <= ABOVE_ROUNDING * found.allowance.rounding.to_f64()
        || crate::evolve::unknowns(case) > super::candidate::MOST_UNKNOWNS
    {
        return None;
    }
    let fluxes: Vec<Flux> = rival_fluxes(case).into_iter().chain(fitted_penalties(submission, found)).collect();
    let along_one_axis = (0..2)
        .filter(|_| case.dimension() > 1)
        .flat_map(|axis| fluxes.iter().map(move |flux| Change::FluxAlong(axis, flux.clone())));
    let rivals: Vec<Change> = fluxes.iter().cloned().map(Change::Flux).chain(along_one_axis).collect();
    let propagation = Propagation::of(&submission.plan.case);
    let whole_distance = |rival: &Change| {
        let spectrum =
            submission.candidate(std::slice::from_ref(rival))?.spectra(&[case.problem.initial], None).pop()??;
        distance(&spectrum.modes, spectrum.outside, CLEARLY * own, |mode| propagation.factor(mode))
    };
    let near = parallel::each(&rivals, whole_distance)
        .into_iter()
        .zip(rivals)
        .filter_map(|(distance, rival)| Some((distance?, rival)));
    let (_, best) = near.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let without_steps = (case.problem.integrator == Integrator::Any).then_some(Change::Integrator(Integrator::Exact));
    let confirmed =
        submission.compare_under(tolerance, &Vec::from_iter([best.clone()].into_iter().chain(without_steps))).ok()?;
    (confirmed.distance != crate::digits::value::Value::Unconfirmed && size(&confirmed.distance) <= CLEARLY * own)
        .then_some(best)
}

/// For the free equation, where a trial costs little: the penalties that fit best.
fn fitted_penalties(submission: &Submission, found: &Measurement) -> Vec<Flux> {
    let case = submission.case();
    let Some(candidate) = (!case.is_stepped()).then(|| submission.candidate(&[])).flatten() else { return Vec::new() };
    let screen = size(&found.distance).to_f64();
    let budget = (candidate.trials_per_second() as f64 * SECONDS_FOR_A_FIT) as usize;
    let fit =
        FluxFit { case, candidate: &candidate, initial: case.problem.initial, screen, budget: budget.min(400).into() };
    let stated = case.flux.on_uniform_mesh(case.degree).beta1;
    let differs = |flux: &Flux| {
        Rational::from(&flux.beta1 - &stated).to_f64().abs() > SMALLEST_CHANGE * stated.to_f64().abs().max(1.0)
    };
    fit.penalty_finely().into_iter().filter(differs).collect()
}
