//! From two stepped runs to the digits of each value, and to what would confirm the rest.

use rug::Float;
use rug::ops::Pow;

use super::effort::Effort;
use super::finished::Finished;
use super::needs::{Needs, Short};
use super::radius::Errors;
use crate::digits::radius::{Computed, Sensitivity};
use crate::digits::terms::{Knob, Radius};
use crate::digits::value::Value;
use crate::evolve::margins::MARGIN;
use crate::evolve::stepped::Route;
use crate::measure::{Measure, Quantity};
use crate::scalar::estimate;

/// The errors whose digits are worth the most work.
const MAIN_ERRORS: [Measure; 4] = [Measure::L2, Measure::Proj, Measure::Flux, Measure::CellAvg];

pub(super) struct Judge<'a> {
    pub effort: &'a Effort,
    pub runs: &'a [Finished; 2],
    pub errors: Errors,
    /// The bits by which the equation was seen to magnify the distance of the runs.
    pub growth: f64,
}

#[derive(Default)]
pub(super) struct Judged {
    pub values: Vec<Value>,
    pub needs: Needs,
    /// Whether a better bound on |u| at the ends would help.
    pub wants_the_ends: bool,
}

impl Judged {
    /// This with the values and the needs of a later frame.
    pub fn then(mut self, later: Self) -> Self {
        self.values.extend(later.values);
        Self { values: self.values, needs: later.needs.including(self.needs), ..later }
    }
}

impl Judge<'_> {
    pub fn judge(&self) -> Judged {
        let [coarse, fine] = self.runs;
        let mut judged = Judged::default();
        judged.needs.ripple_spectrum = fine.trace.ripple_spectrum;
        judged.needs.counts = fine.trace.envelope.counts;
        judged.needs.work_of_u = fine.trace.resolution.work_of_u;
        // A value of u_h need not be known better than u is, nor than the errors that it is held against.
        let errors = fine.values.iter().flatten().filter(|found| matches!(found.sensitivity, Sensitivity::Error(_)));
        let scale = errors
            .filter(|found| !self.is_zero(found))
            .fold(estimate(fine.trace.envelope.total()), |low, found| low.min(&found.value));
        for pair in coarse.values.iter().zip(&fine.values) {
            let value = match pair {
                (Some(_), Some(computed)) if self.is_zero(computed) => Value::Zero,
                (Some(coarser), Some(computed)) => {
                    self.value(computed, &self.errors.radius(&coarser.value, computed), &scale, &mut judged)
                }
                _ => Value::Empty,
            };
            judged.values.push(value);
        }
        judged
    }

    /// The terms of the radius of each error, or else of the first value.
    pub fn describe(&self) -> Vec<String> {
        let [coarse, fine] = self.runs;
        let pairs =
            coarse.values.iter().zip(&fine.values).filter_map(|(first, second)| first.as_ref().zip(second.as_ref()));
        let line = |(at, (coarser, computed)): (usize, (&Computed, &Computed))| {
            let name = match computed.sensitivity {
                Sensitivity::Error(Quantity::Error(measure)) => measure.name(),
                _ => (at == 0).then_some("the first value")?,
            };
            Some(format!("radius of {name}: {}", self.errors.radius(&coarser.value, computed)))
        };
        pairs.enumerate().filter_map(line).collect()
    }

    /// Where nothing is stepped, round-off in the many bits of the measures is zero. A constant stays one on any mesh.
    fn is_zero(&self, computed: &Computed) -> bool {
        let Effort { model, resolution, .. } = self.effort;
        let envelope = &self.runs[1].trace.envelope;
        let is_constant = model.numbers(envelope.counts).all(|numbers| numbers == [0, 0]);
        let is_exact =
            matches!(resolution.route, Route::Still) || is_constant && matches!(resolution.route, Route::Defect);
        let round_off =
            || (self.errors.gains.of_any_change(computed.sensitivity.quantity()) * envelope.total()) >> resolution.bits;
        computed.value.is_zero() && !matches!(resolution.route, Route::Direct { .. })
            || is_exact && *computed.value.as_abs() <= round_off()
    }

    /// Whether a distance does not stand out from the scheme's own `l2` error, where that is taken too.
    fn is_near(&self, distance: &Computed) -> bool {
        let is_l2 = |found: &&Computed| matches!(found.sensitivity, Sensitivity::Error(Quantity::Error(Measure::L2)));
        self.runs[1].values.iter().flatten().find(is_l2).is_some_and(|l2| distance.value <= l2.value.clone() * MARGIN)
    }

    /// A value with as many digits as its radius confirms. `judged` hears what it lacks.
    fn value(&self, computed: &Computed, radius: &Radius, scale: &Float, judged: &mut Judged) -> Value {
        let goal = &self.effort.goal;
        let total = radius.total();
        let is_of_the_scheme = matches!(computed.sensitivity, Sensitivity::Error(_));
        let is_error = is_of_the_scheme || goal.is_of_a_file;
        let value = match Value::within(computed.value.clone(), total.clone(), goal.digits) {
            Value::Below(_) if is_of_the_scheme => Value::Unconfirmed,
            value => value,
        };
        let size = estimate(&*computed.value.as_abs());
        let size = if is_error { size } else { size.max(scale) };
        let has_all_digits = value.number().is_some_and(|number| number.digits() == goal.digits);
        if total.clone() * estimate(10).pow(goal.digits as u32) <= size && (!is_error || has_all_digits) {
            return value;
        }
        let knob = radius.cause(self.growth);
        judged.wants_the_ends |= !self.errors.shows_the_ends && radius.is_mostly("kink of V");
        judged.needs.has_kink |= knob == Knob::Kink;
        // No knob of a scheme's run moves a kink of the data, so the other terms need only come down to it.
        let is_fixed = knob == Knob::Kink && self.errors.floor > 0.0;
        let of_kink = if is_fixed { radius.of(Knob::Kink) } else { estimate(0) };
        if of_kink.clone() * 2u32 > total {
            return value;
        }
        let short = Short {
            knob: if is_fixed || knob == Knob::Kink && radius.of(knob) * 2u32 < total { Knob::Accuracy } else { knob },
            size: size.max(&(of_kink * estimate(10).pow(goal.digits as u32))),
            radius: total,
            is_error,
            is_main: MAIN_ERRORS.map(Quantity::Error).contains(&computed.sensitivity.quantity()),
            has_a_digit: value.number().is_some(),
            decides_a_verdict: matches!(computed.sensitivity, Sensitivity::Solution(_)) && self.is_near(computed),
        };
        judged.needs.add(&short, goal);
        value
    }
}
