//! What is kept of a stepped run, and what two of them tell of their errors.

use std::collections::{BTreeMap, BTreeSet};

use num_complex::Complex;
use rug::Float;
use rug::ops::Pow;

use super::effort::Effort;
use super::radius::{Errors, Sizes};
use crate::digits::aliasing::{Kinks, Symptoms};
use crate::digits::goal::RouteKind;
use crate::digits::radius::{Computed, Gains, SAFETY_FACTOR, Sensitivity};
use crate::digits::run::{Run, Values};
use crate::digits::terms::is_due_to_a_kink;
use crate::error::Result;
use crate::evolve::margins::ROUNDINGS;
use crate::evolve::stepped::{
    self, Meeting, Meetings, Resolution, Response, Route, Sketch, Stepped, Trace, resized, weighted_length,
};
use crate::measure::{Quantity, sizes};
use crate::parallel;
use crate::scalar::{Real, Scoped, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::{Coefficients, squares};
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// The waves of a kink fall at least like n⁻³, so the root mean square of those past n falls like this power of n.
const DECAY_OF_A_KINK: f64 = 2.5;

pub(super) struct Finished {
    pub values: Vec<Option<Computed>>,
    solution: Coefficients<Scoped>,
    pub trace: Trace,
}

impl Finished {
    /// A run at each of its frames, and whatever else `take` finds at the last.
    pub fn frames<X>(
        effort: &Effort,
        resolution: &Resolution,
        take: &dyn Fn(&Run) -> Result<(Values, X)>,
    ) -> Result<(Vec<Self>, X)> {
        let mut frames = Vec::new();
        let mut last = None;
        let mut keep = |Stepped { snapshot, exact, solution, trace }| {
            let route = RouteKind::of(&resolution.route);
            let run = Run { snapshot, exact, solution, accuracy: resolution.bits, route };
            let (values, extra) = take(&run)?;
            last = Some(extra);
            frames.push(Self { values, solution: run.solution, trace });
            Ok(())
        };
        with_bits(resolution.bits, || stepped::run(&effort.case, &effort.model, resolution, &mut keep))?;
        Ok((frames, last.expect("a run has a frame")))
    }

    /// The roundings of the steps, and those of setting them up, add up as random numbers do.
    fn rounding(&self) -> Float {
        let Trace { resolution, stepped_size, .. } = &self.trace;
        let steps =
            if let Route::Stated(steps) = &resolution.route { steps.full_steps } else { resolution.all_steps() };
        (estimate(steps + u64::from(ROUNDINGS.pow(2))).sqrt() * stepped_size)
            >> resolution.cell_type.bits(resolution.bits)
    }

    /// The size, for a function on the rings of this run, of each quantity that its errors are of.
    fn sizes_of(&self, case: &Case, function: &Coefficients<Scoped>) -> Sizes {
        let is_of_u_h = |computed: &&Computed| matches!(computed.sensitivity, Sensitivity::Error(Quantity::Error(_)));
        let wanted = self.values.iter().flatten().filter(is_of_u_h).map(|computed| computed.sensitivity.quantity());
        let quantities = Vec::from_iter(BTreeSet::from_iter(wanted));
        let nothing = TrueSolution::new(case, &Snapshot::zero_beside(function), &estimate(0));
        let found = sizes(&nothing, function, &quantities, f64::MANTISSA_DIGITS)
            .unwrap_or_else(|_| vec![Some(estimate(f64::INFINITY)); quantities.len()]);
        quantities.into_iter().zip(found).filter_map(|(quantity, size)| Some((quantity, size?))).collect()
    }
}

/// The root mean square.
fn norm<T: Real>(case: &Case, function: &Coefficients<T>) -> Float {
    function.blocks.values().fold(estimate(0), |sum, block| sum + squares(case, block)).sqrt()
}

/// The differences of two series, with room for the waves of both.
fn differences<T: Real>(series: [([usize; 2], &[Complex<T>]); 2]) -> ([usize; 2], Vec<Complex<T>>) {
    let counts = [0, 1].map(|axis| series[0].0[axis].max(series[1].0[axis]));
    let [first, second] = series.map(|(own, amplitudes)| resized(amplitudes, own, counts));
    (counts, first.into_iter().zip(second).map(|(first, second)| first - second).collect())
}

/// At each stop the larger of two distances: that of the runs' u, and that of the function that they step.
pub(super) fn meetings(case: &Case, [coarse, fine]: [&Trace; 2]) -> Meetings {
    let length = |amplitudes: &[Complex<f64>]| amplitudes.iter().map(Complex::norm_sqr).sum::<f64>().sqrt();
    let of_u = |first: &Sketch, second: &Sketch| length(&differences([first, second].map(|(n, a)| (*n, &a[..]))).1);
    let stops = fine.resolution.stops as usize;
    let meeting = |stop: usize| {
        let courses = coarse.u_at_stops.iter().zip(&fine.u_at_stops);
        let of_courses = courses.filter_map(|(coarse, fine)| Some(of_u(coarse.get(stop)?, fine.get(stop)?)));
        let stepped = coarse.stepped_at_stops.get(stop).zip(fine.stepped_at_stops.get(stop));
        let of_stepped = stepped.map(|(coarse, fine)| norm(case, &fine.clone().minus(coarse)).to_f64());
        let size = length(&fine.u_at_stops[0].get(stop)?.1);
        let distance =
            of_courses.chain(of_stepped).map(|d| if d.is_nan() { f64::INFINITY } else { d }).reduce(f64::max)?;
        Some(Meeting {
            share: (stop + 1) as f64 / stops as f64,
            distance: if size > 0.0 { distance / size } else { 0.0 },
        })
    };
    (0..stops).filter_map(meeting).collect()
}

/// The errors that all values of one attempt share.
pub(super) fn errors(effort: &Effort, [coarse, fine]: &[Finished; 2]) -> Errors {
    let Effort { case, model, resolution, .. } = effort;
    let envelope = &fine.trace.envelope;
    with_bits(resolution.bits, || {
        let (counts, changes) =
            differences([coarse, fine].map(|run| (run.trace.envelope.counts, &run.trace.amplitudes[..])));
        let changes = Vec::from_iter(changes.iter().map(|z| estimate(z.re.to_float()).hypot(&z.im.to_float())));
        let weights = Response::of(case, case.degree + 1).weights(model, counts);
        let change = weighted_length(&Vec::from_iter(changes.iter().map(Float::to_f64)), &weights);
        let whole = weighted_length(&envelope.padded(counts).sizes, &weights);
        let highest = (0..2).map(|axis| model.lattices[axis].highest(envelope.counts[axis]) as u64).max();
        let last_step = case.phase_step(highest.unwrap_or(0), 64);
        let distance = changes.into_iter().fold(estimate(0), |sum, change| sum.hypot(&change));
        let aliasing = Kinks::of(model).aliasing(Symptoms {
            distance: distance.to_f64(),
            at_ends: envelope.at_ends,
            tail: envelope.size_of_tail(model),
            angle: model.highest_frequency(envelope.counts) * model.end_time(),
        });
        let of_exact = distance * SAFETY_FACTOR
            + envelope.length_of_the_rest(model)
            + (estimate(envelope.total()) >> (resolution.series.float_type.bits(resolution.bits) - 1));
        let difference = fine.solution.clone().minus(&coarse.solution.clone().expanded());
        let apart = || match (&resolution.route, fine.trace.defect.as_ref().zip(coarse.trace.defect.as_ref())) {
            (Route::Still, _) => BTreeMap::new(),
            (_, Some(([own, _], [other, _]))) => fine.sizes_of(case, &own.clone().minus(other)),
            _ => fine.sizes_of(case, &difference),
        };
        let ripple = || {
            let of_ripple = |[_, ripple]: &[_; 2]| (fine.sizes_of(case, ripple), norm(case, ripple));
            fine.trace.defect.as_ref().map_or((BTreeMap::new(), estimate(0)), of_ripple)
        };
        let (apart, (ripple, norm_of_ripple)) =
            parallel::both(|| with_bits(resolution.bits, apart), || with_bits(resolution.bits, ripple));
        let of_tail = Response::of(case, 2 * case.degree + 4).weights(model, envelope.counts);
        let of_kinks = model.floor + if envelope.shows_the_ends(model) { envelope.length_of_tail(model) } else { 0.0 };
        let is_at_a_kink = is_due_to_a_kink(of_exact.to_f64(), of_kinks) && !matches!(resolution.route, Route::Defect);
        let of_exact = of_exact + aliasing;
        Errors {
            is_at_a_kink,
            route: resolution.route.clone(),
            gains: Gains::of(case),
            drift: if whole == 0.0 { 0.0 } else { change / whole },
            tail: envelope.share_of_tail(model, &of_tail),
            missing: last_step.clone().min(&estimate(1)).pow(DECAY_OF_A_KINK)
                * envelope.length_of_the_rest(model)
                * SAFETY_FACTOR,
            missing_wave_number: last_step.max(&estimate(2 * case.degree + 2)) / case.mesh_size(64),
            of_solution: norm(case, &difference) * SAFETY_FACTOR + &of_exact,
            of_exact,
            apart,
            ripple,
            norm_of_ripple,
            rounding: fine.rounding(),
            mismatch: case.rate_unit(64).recip().min(&case.problem.end_time().value(64)) * model.force.mismatch(),
            at_ends: envelope.at_ends,
            shows_the_ends: envelope.shows_the_ends(model),
            floor: model.floor,
        }
    })
}
