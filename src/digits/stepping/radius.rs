//! The radius of a value from two stepped runs:
//!
//! ```text
//! radius = max(4 |fine − coarse|, distance of the runs / 2) + error of u + cut of u + ripple error + rounding.
//! ```
//!
//! The terms after the first difference are there because two runs can agree by chance, or share a fault.

use std::collections::BTreeMap;
use std::f64::consts::LOG2_10;

use num_complex::Complex;
use rug::Float;
use rug::ops::Pow;

use super::effort::Effort;
use super::needs::Needs;
use crate::digits::goal::RouteKind;
use crate::digits::radius::{Computed, Gains, SAFETY_FACTOR, Sensitivity};
use crate::digits::run::{Run, Take};
use crate::digits::value::Value;
use crate::error::Result;
use crate::evolve::stepped::{
    self, HARMLESS_GROWTH, Resolution, Response, Route, Stepped, Trace, padded, weighted_length,
};
use crate::measure::{Measure, Quantity, sizes};
use crate::parallel;
use crate::scalar::{Real, Scoped, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::{Coefficients, squares};
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// The errors whose digits are worth the most work.
const MAIN_ERRORS: [Measure; 4] = [Measure::L2, Measure::Proj, Measure::Flux, Measure::CellAvg];

/// Two runs can have errors of one size by chance, but the distance of their solutions does not vanish so. With a third more
/// steps of order 4, the finer run is off by 0.46 of that distance at most.
const SHARE_OF_THE_DISTANCE: f64 = 0.5;

/// A term is taken for the cause of a radius if it is this share of it. The difference of the runs may be its doing too.
const SHARE_OF_A_CAUSE: f64 = 0.1;

/// Rounding is that from a much smaller share, since the eigenvectors magnify it.
const SHARE_OF_ROUNDING: f64 = 1e-2;

/// The size of each quantity of one function.
type Sizes = BTreeMap<Quantity, Float>;

/// What is kept of one run.
pub(crate) struct Finished {
    values: Vec<Option<Computed>>,
    solution: Coefficients<Scoped>,
    trace: Trace,
    rounding: Float,
}

impl Finished {
    pub fn new<X>(effort: &Effort, resolution: &Resolution, take: Take<X>) -> Result<(Self, X)> {
        with_bits(resolution.bits, || {
            let Stepped { snapshot, exact, solution, trace } = stepped::run(&effort.case, &effort.model, resolution)?;
            let run =
                Run { snapshot, exact, solution, accuracy: resolution.bits, route: RouteKind::of(&resolution.route) };
            let (values, extra) = take(&run)?;
            let steps =
                if let Route::Stated(steps) = &resolution.route { steps.full_steps } else { resolution.all_steps() };
            let rounding =
                (estimate(steps + 16).sqrt() * &trace.stepped_size) >> resolution.cell_type.bits(resolution.bits);
            Ok((Self { values, solution: run.solution, trace, rounding }, extra))
        })
    }

    /// The size, for a function on the rings of this run, of each quantity that its errors are of.
    fn sizes_of(&self, case: &Case, function: &Coefficients<Scoped>) -> Sizes {
        let is_of_u_h = |computed: &&Computed| matches!(computed.sensitivity, Sensitivity::Error(Quantity::Error(_)));
        let quantities = std::collections::BTreeSet::from_iter(
            self.values.iter().flatten().filter(is_of_u_h).map(|computed| computed.sensitivity.quantity()),
        );
        let (nothing, quantities) =
            (TrueSolution::new(case, &Snapshot::zero_beside(function), &estimate(0)), Vec::from_iter(quantities));
        let found = sizes(&nothing, function, &quantities, f64::MANTISSA_DIGITS)
            .unwrap_or_else(|_| vec![Some(estimate(f64::INFINITY)); quantities.len()]);
        quantities.into_iter().zip(found).filter_map(|(quantity, size)| Some((quantity, size?))).collect()
    }
}

/// The terms of the radius that all values of one attempt share.
pub(super) struct Radii<'a> {
    effort: &'a Effort,
    runs: &'a [Finished; 2],
    gains: Gains,
    /// The most bits by which the equation can magnify an error.
    growth: f64,
    /// The shares of an error that the drift of u and its tail can change.
    drift: f64,
    tail: f64,
    /// The size of what the series leaves out, as far as the mesh does not resolve it; and about its wave number.
    missing: Float,
    missing_wave_number: Float,
    /// The error of u(T) itself, and that of u_h(T).
    of_exact: Float,
    of_solution: Float,
    /// The quantities of the difference of the two stepped functions, and those of the ripple error with its norm.
    apart: Sizes,
    ripple: (Sizes, Float),
    /// A bound on |u| at the ends.
    at_ends: f64,
}

/// The terms of one radius.
struct Terms {
    total: Float,
    ripple: Float,
    rounding: Float,
    of_kinks: Float,
}

impl<'a> Radii<'a> {
    /// `at_ends` bounds |u| at the ends, beside the runs' own figure.
    pub fn new(effort: &'a Effort, runs: &'a [Finished; 2], at_ends: Option<f64>) -> Self {
        let (Effort { case, model, resolution, .. }, [coarse, fine]) = (effort, runs);
        let (envelope, counts) = (&fine.trace.envelope, fine.trace.envelope.counts);
        with_bits(resolution.bits, || {
            let earlier = padded(&coarse.trace.amplitudes, coarse.trace.envelope.counts, counts);
            let changes: Vec<Float> =
                earlier.iter().zip(&fine.trace.amplitudes).map(|(a, b)| size_of(&(a - b))).collect();
            let weights = |power: usize| Response::of(case, power).weights(model, counts);
            let [change, whole] = [&Vec::from_iter(changes.iter().map(Float::to_f64)), &envelope.sizes]
                .map(|sizes| weighted_length(sizes, &weights(case.degree + 1)));
            let last_step = case.phase_step(
                (0..2).map(|axis| model.lattices[axis].highest(counts[axis]) as u64).max().unwrap_or(0),
                64,
            );
            let of_exact = changes.into_iter().fold(estimate(0), |sum, change| sum.hypot(&change)) * SAFETY_FACTOR
                + envelope.length_of_tail(model)
                + (estimate(envelope.total()) >> (resolution.series.float_type.bits(resolution.bits) - 1));
            let difference = fine.solution.clone().minus(&coarse.solution.clone().expanded());
            let of_solution = norm(case, &difference) * SAFETY_FACTOR + &of_exact;
            let defects = fine.trace.defect.as_ref().zip(coarse.trace.defect.as_ref());
            let apart = || match (&resolution.route, defects) {
                (Route::Still, _) => Sizes::new(),
                (_, Some(([own, _], [other, _]))) => fine.sizes_of(case, &own.clone().minus(other)),
                _ => fine.sizes_of(case, &difference),
            };
            let ripple = || {
                let of_ripple = |[_, ripple]: &[_; 2]| (fine.sizes_of(case, ripple), norm(case, ripple));
                fine.trace.defect.as_ref().map_or((Sizes::new(), estimate(0)), of_ripple)
            };
            let (apart, ripple) =
                parallel::both(|| with_bits(resolution.bits, apart), || with_bits(resolution.bits, ripple));
            Self {
                effort,
                runs,
                gains: Gains::of(case),
                growth: model.growth_bits(envelope.peak),
                drift: if whole == 0.0 { 0.0 } else { change / whole },
                tail: envelope.share_of_tail(model, &weights(2 * case.degree + 4)),
                // The waves of a kink fall at least like n⁻³.
                missing: last_step.clone().min(&estimate(1)).pow(2.5) * envelope.length_of_tail(model) * SAFETY_FACTOR,
                missing_wave_number: last_step.max(&estimate(2 * case.degree + 2)) / case.mesh_size(64),
                of_solution,
                of_exact,
                apart,
                ripple,
                at_ends: at_ends.unwrap_or(f64::INFINITY).min(envelope.at_ends),
            }
        })
    }

    pub fn bound_the_ends(&mut self, at_ends: f64) {
        self.at_ends = self.at_ends.min(at_ends);
    }

    /// The values with as many of `digits` as are confirmed, and what would confirm the rest.
    pub fn values(&self, digits: usize) -> (Vec<Value>, Needs) {
        let [coarse, fine] = self.runs;
        let mut needs = Needs { ripple_spectrum: fine.trace.ripple_spectrum, ..Needs::default() };
        // A value of u_h need not be known better than u is, nor than the errors that it is held against.
        let errors = fine.values.iter().flatten().filter(|found| matches!(found.sensitivity, Sensitivity::Error(_)));
        let scale = errors
            .filter(|found| !self.is_zero(found))
            .fold(estimate(fine.trace.envelope.total()), |low, found| low.min(&found.value));
        let value = |pair: (&Option<Computed>, &Option<Computed>)| match pair {
            (Some(_), Some(second)) if self.is_zero(second) => Value::Zero,
            (Some(Computed { value: first, .. }), Some(second)) => {
                let terms = self.terms(first, second);
                let found = match Value::within(second.value.clone(), terms.total.clone(), digits) {
                    Value::Below(_) if matches!(second.sensitivity, Sensitivity::Error(_)) => Value::Unconfirmed,
                    found => found,
                };
                self.add_needs(&mut needs, second, &found, &terms, digits, &scale);
                found
            }
            _ => Value::Empty,
        };
        (coarse.values.iter().zip(&fine.values).map(value).collect(), needs)
    }

    /// Where nothing is stepped, round-off in the many bits of the measures is zero. A constant stays one on any mesh.
    fn is_zero(&self, computed: &Computed) -> bool {
        let (Effort { model, resolution, .. }, envelope) = (self.effort, &self.runs[1].trace.envelope);
        let is_constant = model.numbers(envelope.counts).all(|numbers| numbers == [0, 0]);
        let is_exact =
            matches!(resolution.route, Route::Still) || is_constant && matches!(resolution.route, Route::Defect);
        let round_off =
            (self.gains.of_any_change(computed.sensitivity.quantity()) * envelope.total()) >> resolution.bits;
        computed.value.is_zero() && !matches!(resolution.route, Route::Direct { .. })
            || is_exact && *computed.value.as_abs() <= round_off
    }

    fn terms(&self, first: &Float, Computed { value, sensitivity }: &Computed) -> Terms {
        let (Effort { case, model, resolution, .. }, fine) = (self.effort, &self.runs[1]);
        let (size, quantity) = (estimate(&*value.as_abs()), sensitivity.quantity());
        let (gain, of) = (self.gains.of_any_change(quantity), |sizes: &Sizes| {
            sizes.get(&quantity).cloned().unwrap_or_else(|| estimate(0))
        });
        let of_u = self.gains.of_smooth_change(quantity) * &self.of_exact;
        let (shared, ripple, rounding) = match (sensitivity, &resolution.route) {
            (Sensitivity::Error(Quantity::Error(_)), route) => {
                let shared = match route {
                    Route::Direct { .. } => of(&self.apart) * 2u32 + of_u,
                    Route::Stated(_) => of_u,
                    _ => size.clone() * self.drift,
                };
                (shared, of(&self.ripple.0), fine.rounding.clone() * &gain)
            }
            (Sensitivity::Error(_), _) => (size.clone() * self.drift, estimate(0), estimate(0)),
            (Sensitivity::Solution(_), _) => {
                (self.of_solution.clone() * &gain, self.ripple.1.clone() * &gain, fine.rounding.clone() * &gain)
            }
            (Sensitivity::OtherSolver(_), _) => (of_u, estimate(0), estimate(0)),
        };
        // A V that is not periodic gives u a kink. Else the cut changes a value in proportion; and by no more than what is missing.
        let reach = case.rate_unit(64).recip().min(&case.problem.end_time().value(64));
        let missing = self.gains.of_derivatives(quantity, &self.missing_wave_number) * &self.missing;
        let (of_potential, of_data) = (reach * model.seam() * self.at_ends * &gain, gain * model.floor);
        let cut = (size * self.tail + &of_potential).min(&missing);
        let mut between_runs = estimate(value - first).abs() * SAFETY_FACTOR;
        if let Sensitivity::Error(_) = sensitivity {
            between_runs = between_runs.max(&(of(&self.apart) * SHARE_OF_THE_DISTANCE));
        }
        let total = between_runs + shared + &cut + &of_data + &ripple + &rounding;
        Terms { total, ripple, rounding, of_kinks: of_potential.min(&cut) + of_data }
    }

    /// Tells `needs` by how many bits a value falls short, and why.
    fn add_needs(
        &self,
        needs: &mut Needs,
        computed: &Computed,
        found: &Value,
        terms: &Terms,
        digits: usize,
        scale: &Float,
    ) {
        let (size, number) = (estimate(&*computed.value.as_abs()), found.number());
        let is_error = matches!(computed.sensitivity, Sensitivity::Error(_));
        let to_a_tie = distance_to_a_tie(&size, digits);
        let goal = if is_error { size } else { size.max(scale) } / estimate(10).pow(digits as u32);
        let is_near_a_tie = terms.total <= goal;
        if is_near_a_tie && (!is_error || number.is_some_and(|number| number.digits() == digits)) {
            return;
        }
        // A digit more, so that the interval seldom straddles two roundings.
        let bits = (terms.total.clone() * 8u32 / goal).log2().to_f64().clamp(2.0, 100.0);
        let is_cause = |term: &Float, share: f64| *term >= terms.total.clone() * share;
        let (is_from_kink, lacks_all_digits) =
            (is_cause(&terms.of_kinks, SHARE_OF_A_CAUSE), is_error && number.is_none());
        let is_main = MAIN_ERRORS.map(Quantity::Error).contains(&computed.sensitivity.quantity());
        needs.is_of_a_main_error |= is_main;
        needs.lacks_all_digits |= lacks_all_digits && !is_from_kink;
        needs.lacks_a_main_error |= lacks_all_digits && !is_from_kink && is_main;
        needs.kink |= is_from_kink;
        needs.size_at_ends |= is_from_kink
            && self.effort.model.seam() > 0.0
            && !self.runs[1].trace.envelope.shows_the_ends(&self.effort.model);
        match () {
            () if is_cause(&terms.rounding, SHARE_OF_ROUNDING) => needs.rounding = true,
            () if is_cause(&terms.ripple, SHARE_OF_A_CAUSE) => {
                // A bit more is cheaper than a further attempt, unless the radius only just reaches a tie.
                let past_the_tie = (terms.total.clone() / to_a_tie).log2().to_f64().max(1.0);
                let usual = bits.max(if is_main { 3.0 } else { 0.0 });
                needs.ripple = needs.ripple.max(if is_near_a_tie { usual.min(past_the_tie) } else { usual });
                if lacks_all_digits {
                    needs.ripple_for_a_first_digit =
                        needs.ripple_for_a_first_digit.max(bits - LOG2_10 * (digits - 1) as f64).max(3.0);
                }
            }
            () if is_from_kink || number.is_none() => needs.accuracy = needs.accuracy.max(bits),
            () => needs.add_accuracy(bits, digits),
        }
        let grown = terms.rounding.clone() * estimate(self.growth).exp2();
        needs.grown_rounding |= self.growth > HARMLESS_GROWTH && bits > 8.0 && !is_from_kink && is_cause(&grown, 1.0);
    }
}

/// How far a positive number is from the nearest place at which its rounding to so many digits changes.
pub(super) fn distance_to_a_tie(size: &Float, digits: usize) -> Float {
    let unit = (size.clone().log10().floor() + 1u32 - digits as u32).exp10();
    ((size.clone() / &unit).fract() - 0.5f64).abs() * unit
}

fn size_of(z: &Complex<Scoped>) -> Float {
    estimate(z.re.to_float()).hypot(&z.im.to_float())
}

/// The root mean square.
fn norm(case: &Case, function: &Coefficients<Scoped>) -> Float {
    function.blocks.values().fold(estimate(0), |sum, block| sum + squares(case, block)).sqrt()
}
