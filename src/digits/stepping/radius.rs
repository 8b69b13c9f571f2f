//! The radius of a value from two stepped runs:
//!
//! ```text
//! radius = 4 |fine − coarse| + drift of u + cut of u + ripple error + rounding.
//! ```
//!
//! All terms but the first are there because two runs can agree by chance, or share a fault.

use std::collections::BTreeMap;
use std::f64::consts::LOG2_10;

use num_complex::Complex;
use rug::Float;
use rug::ops::Pow;

use super::effort::{Effort, Needs};
use crate::digits::radius::{Computed, Gains, SAFETY_FACTOR, Sensitivity};
use crate::digits::run::{Run, Take};
use crate::digits::value::Value;
use crate::error::Result;
use crate::evolve::stepped::{self, Envelope, Resolution, Stepped, padded, weighted_length};
use crate::measure::{Measure, Quantity, sizes};
use crate::scalar::{Real, Scoped, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::{Coefficients, squares};
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// The errors whose digits are worth the most work.
const MAIN_ERRORS: [Measure; 4] = [Measure::L2, Measure::Proj, Measure::Flux, Measure::CellAvg];
/// The bits added after a run that overflowed.
const BITS_AFTER_OVERFLOW: f64 = 8.0;
/// A term is taken for the cause of a radius if it is this share of it. The difference of the runs may be its doing too.
const SHARE_OF_A_CAUSE: f64 = 0.1;
/// Rounding is that from a much smaller share, since the eigenvectors magnify it.
const SHARE_OF_ROUNDING: f64 = 1e-3;

/// What is kept of one run.
pub(crate) struct Finished {
    values: Vec<Option<Computed>>,
    /// The size of each quantity of the ripple error.
    ripple_errors: BTreeMap<Quantity, Float>,
    solution: Coefficients<Scoped>,
    amplitudes: Vec<Complex<Scoped>>,
    envelope: Envelope,
    rounding: Float,
}

impl Finished {
    pub fn new<X>(effort: &Effort, resolution: &Resolution, take: Take<X>) -> Result<(Self, X)> {
        let case = &effort.model.case;
        with_bits(resolution.bits, || {
            let Stepped { snapshot, exact, solution, ripple_error, stepped_size, envelope, amplitudes } =
                stepped::run(&effort.model, resolution, effort.schedule.as_ref())?;
            let run = Run { snapshot, exact, solution, accuracy: resolution.bits };
            let (values, extra) = take(&run)?;
            let mut ripple_errors = BTreeMap::new();
            if let Some(ripple) = ripple_error.filter(|_| resolution.is_finer) {
                let nothing = TrueSolution::new(case, &Snapshot::zero_beside(&ripple), &estimate(0));
                ripple_errors
                    .extend(values.iter().flatten().map(|computed| (computed.sensitivity.quantity(), estimate(0))));
                let found = sizes(&nothing, &ripple, &Vec::from_iter(ripple_errors.keys().copied()), resolution.bits)?;
                ripple_errors
                    .values_mut()
                    .zip(found)
                    .for_each(|(error, size)| *error = size.unwrap_or_else(|| estimate(0)));
            }
            let steps =
                effort.schedule.as_ref().map_or(resolution.steps * resolution.substeps, |steps| steps.full_steps);
            let rounding = (stepped_size * estimate(steps + 16).sqrt()) >> resolution.cell_width.bits(resolution.bits);
            Ok((Self { values, ripple_errors, solution: run.solution, amplitudes, envelope, rounding }, extra))
        })
    }
}

/// What the values of one attempt lack.
#[derive(Default)]
pub(super) struct Shortfall {
    pub needs: Needs,
    /// A better bound on |u| at the ends would help.
    pub at_ends: bool,
}

/// The terms of the radius that all values of one attempt share.
pub(super) struct Radii<'a> {
    effort: &'a Effort,
    runs: &'a [Finished; 2],
    gains: Gains,
    /// The shares of an error that the drift of u and its tail can change.
    drift: f64,
    tail: f64,
    /// The size of what the series leaves out, as far as the mesh does not resolve it; and about its wave number.
    missing: Float,
    missing_wave_number: Float,
    /// The error of u(T) itself, and that of u_h(T).
    of_exact: Float,
    of_solution: Float,
    /// What a V that is not periodic does to the errors, through the kink that it gives u.
    of_seam: Float,
}

impl<'a> Radii<'a> {
    /// `at_ends` bounds |u| at the ends, beside the runs' own figure.
    pub fn new(effort: &'a Effort, runs: &'a [Finished; 2], at_ends: Option<f64>) -> Self {
        let (model, [coarse, fine]) = (&effort.model, runs);
        let (case, count) = (&model.case, fine.amplitudes.len());
        with_bits(effort.resolution.bits, || {
            let changes: Vec<Float> = padded(&coarse.amplitudes, count)
                .iter()
                .zip(&fine.amplitudes)
                .map(|(a, b)| size_of(&(a - b)))
                .collect();
            let weights = model.weights(count, case.degree + 1);
            let drift = weighted_length(changes.iter().map(Float::to_f64), &weights)
                / weighted_length(fine.envelope.sizes.iter().copied(), &weights);
            let tail = fine.envelope.share_of_tail(model, &model.weights(count, 2 * case.degree + 4));

            let last_step = case.phase_step(model.lattice.numbers(count).map(i64::unsigned_abs).max().unwrap_or(0), 64);
            let reach = case.mesh_size(64).square().min(&case.problem.end_time().value(64));
            let of_exact = changes.into_iter().fold(estimate(0), |sum, change| sum.hypot(&change)) * SAFETY_FACTOR
                + fine.envelope.size_of_tail(model)
                + (estimate(fine.envelope.total())
                    >> (effort.resolution.series_width.bits(effort.resolution.bits) - 1));
            Self {
                effort,
                runs,
                gains: Gains::of(case),
                drift: if drift.is_nan() { 0.0 } else { drift },
                tail,
                // The waves of a kink fall at least like n⁻³.
                missing: last_step.clone().min(&estimate(1)).pow(2.5)
                    * fine.envelope.length_of_tail(model)
                    * SAFETY_FACTOR,
                missing_wave_number: last_step.max(&estimate(2 * case.degree + 2)) / case.mesh_size(64),
                of_solution: distance(case, &coarse.solution, &fine.solution) * SAFETY_FACTOR + &of_exact,
                of_exact,
                of_seam: reach * model.seam() * at_ends.unwrap_or(f64::INFINITY).min(fine.envelope.at_ends),
            }
        })
    }

    /// The values with as many of `digits` as are confirmed, and what would confirm the rest.
    pub fn values(&self, digits: usize) -> (Vec<Value>, Shortfall) {
        let ([coarse, fine], mut shortfall) = (self.runs, Shortfall::default());
        // A value of u_h need not be known better than u is, nor than the errors that it is held against.
        let errors = fine.values.iter().flatten().filter(|found| matches!(found.sensitivity, Sensitivity::Error(_)));
        let scale = errors
            .filter(|found| !self.is_zero(found))
            .fold(estimate(fine.envelope.total()), |low, found| low.min(&found.value));
        let value = |pair: (&Option<Computed>, &Option<Computed>)| match pair {
            (Some(Computed { value: first, .. }), Some(second)) => {
                self.value(first, second, digits, &scale, &mut shortfall)
            }
            _ => Value::Empty,
        };
        (coarse.values.iter().zip(&fine.values).map(value).collect(), shortfall)
    }

    /// Where nothing is stepped, round-off in the many bits of the measures is zero.
    fn is_zero(&self, computed: &Computed) -> bool {
        let (Effort { model, resolution, .. }, envelope) = (self.effort, &self.runs[1].envelope);
        let is_constant =
            model.lattice.numbers(envelope.sizes.len()).all(|number| number == 0) && self.effort.schedule.is_none();
        let round_off =
            (self.gains.of_any_change(computed.sensitivity.quantity()) * envelope.total()) >> resolution.bits;
        computed.value.is_zero()
            || (is_constant || model.case.problem.time.is_zero()) && *computed.value.as_abs() <= round_off
    }

    fn value(
        &self,
        first: &Float,
        second: &Computed,
        digits: usize,
        scale: &Float,
        shortfall: &mut Shortfall,
    ) -> Value {
        if self.is_zero(second) {
            return Value::Zero;
        }
        let (Computed { value, sensitivity }, fine) = (second, &self.runs[1]);
        let (size, quantity) = (estimate(&*value.as_abs()), sensitivity.quantity());
        let (gain, is_error) = (self.gains.of_any_change(quantity), matches!(sensitivity, Sensitivity::Error(_)));
        let uses_solution = matches!(sensitivity, Sensitivity::Error(Quantity::Error(_)) | Sensitivity::Solution(_));
        let if_used = |term: Float| if uses_solution { term } else { estimate(0) };
        let shared = match sensitivity {
            Sensitivity::Error(_) if self.effort.schedule.is_none() || !uses_solution => size.clone() * self.drift,
            Sensitivity::Solution(_) => self.of_solution.clone() * &gain,
            _ => self.gains.of_smooth_change(quantity) * &self.of_exact,
        };
        let ripple = if_used(
            fine.ripple_errors
                .get(&quantity)
                .map_or(estimate(0), |error| error.clone() * if is_error { estimate(1) } else { gain.clone() }),
        );
        let (rounding, seam) = (if_used(fine.rounding.clone() * &gain), self.of_seam.clone() * &gain);
        // The cut changes a value in proportion, unless u has a kink; and by no more than what is missing.
        let missing = self.gains.of_derivatives(quantity, &self.missing_wave_number) * &self.missing;
        let cut = (size.clone() * self.tail + &seam).min(&missing);
        let radius = estimate(value - first).abs() * SAFETY_FACTOR + shared + &cut + &ripple + &rounding;
        if !radius.is_finite() {
            shortfall.needs.add_accuracy(BITS_AFTER_OVERFLOW, digits);
            return Value::Unconfirmed;
        }

        let found = Value::within(value.clone(), radius.clone(), digits);
        let number = found.number();
        let goal = if is_error { size.clone() } else { size.clone().max(scale) } / estimate(10).pow(digits as u32);
        if radius > goal || is_error && number.is_none_or(|number| number.digits() < digits) {
            // A digit more, so that the interval seldom straddles two roundings.
            let bits = (radius.clone() * 8u32 / goal).log2().to_f64().clamp(2.0, 100.0);
            let is_from_kink = seam.min(&cut) >= radius.clone() * SHARE_OF_A_CAUSE;
            shortfall.needs.is_of_a_main_error |= MAIN_ERRORS.map(Quantity::Error).contains(&quantity);
            shortfall.at_ends |= is_from_kink && !fine.envelope.shows_the_ends(&self.effort.model);
            match () {
                () if rounding >= radius.clone() * SHARE_OF_ROUNDING => shortfall.needs.rounding = true,
                () if ripple >= radius.clone() * SHARE_OF_A_CAUSE => {
                    let needs = &mut shortfall.needs;
                    needs.ripple = needs.ripple.max(bits);
                    if is_error && number.is_none() {
                        let for_one = (bits - LOG2_10 * (digits - 1) as f64).max(3.0);
                        needs.ripple_for_a_first_digit = needs.ripple_for_a_first_digit.max(for_one);
                    }
                }
                () if is_from_kink || number.is_none() => shortfall.needs.accuracy = shortfall.needs.accuracy.max(bits),
                () => shortfall.needs.add_accuracy(bits, digits),
            }
        }
        if is_error && number.is_none() {
            shortfall.needs.lacks_all_digits = true;
            return Value::Unconfirmed;
        }
        found
    }
}

fn size_of(z: &Complex<Scoped>) -> Float {
    estimate(z.re.to_float()).hypot(&z.im.to_float())
}

/// The root mean square of the difference of two functions, on the rings of the second.
fn distance(case: &Case, first: &Coefficients<Scoped>, second: &Coefficients<Scoped>) -> Float {
    second.clone().minus(first).blocks.values().fold(estimate(0), |sum, block| sum + squares(case, block)).sqrt()
}
