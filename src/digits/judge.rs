//! The radius of a value, from two runs and from a bound on what they could share.
//!
//! A decomposition is exact for an operator that is off by about ε‖S‖. That error can be the same in
//! both runs, for instance where a tiny entry is dropped, so their agreeing does not show it.

use rug::Float;
use rug::ops::Pow;

use super::confirm::{Plan, SPARE, WIDER, guarded};
use super::value::Value;
use crate::error::Result;
use crate::evolve::{Method, Tier, unknowns};
use crate::measure::{Measure, Quantity, Ruler};
use crate::scalar::{Number, Scoped, estimate};

/// A value read from a run.
pub(crate) struct Reading {
    pub value: Float,
    /// What kind of value it is, which says how it responds to an error in u_h.
    pub like: Quantity,
}

/// The size of each quantity. `None` is an empty set.
pub(crate) fn readings(
    ruler: &Ruler<Scoped>,
    quantities: impl IntoIterator<Item = Quantity>,
) -> Result<Vec<Option<Reading>>> {
    quantities.into_iter().map(|like| Ok(ruler.size(like)?.map(|value| Reading { value, like }))).collect()
}

/// What would help the values that are not yet confirmed.
#[derive(Default)]
pub(crate) struct Wants {
    pub bits: bool,
    pub tier: bool,
}

/// Compares the two runs of one attempt.
pub(crate) struct Judge<'a> {
    plan: &'a Plan,
    /// For 0, 1 and 2 derivatives: how much a reading can magnify any error of u_h,
    gains: [Float; 3],
    /// and one that is as smooth as the waves.
    smooth_gains: [Float; 3],
    /// How much smaller the jumps of such an error are: θ^(k+1)/(k + 1)!, as for a Taylor polynomial.
    smooth_jumps: Float,
    /// The round-off of the narrower run in u_h.
    round_off: Float,
    /// Below this, a value is zero. Itself zero while the runs are too narrow to say so.
    vanishing: Float,
    /// The size of the part of u_h that went through the decomposition,
    decomposed: Float,
    /// the relative error ε‖S‖T of that part,
    drift: Float,
    /// and the share of it that is mixed into the stiff modes.
    scatter: Float,
}

impl<'a> Judge<'a> {
    pub fn new(plan: &'a Plan, bits: u32, tier: Tier, decomposed: Float) -> Self {
        let (case, h) = (&plan.case, plan.case.mesh_size(64));
        let step = case.largest_phase_step().min(&case.steepness());
        let powers =
            |slope: Float| [0u32, 1, 2].map(|order| (slope.clone() / &h).pow(order) * (case.degree + 1) as u32);
        let epsilon = estimate(2) >> tier.bits(bits + WIDER);
        let drift = epsilon.clone() * &plan.stiffness;
        // Exact evolution drifts only in modes that resonate with the waves, and those are smooth.
        // A uniform mesh needs no such argument, since more bits cost it little.
        let scatter = match plan.method {
            Method::Exact if !case.grid.is_uniform() => epsilon * estimate(unknowns(case)).sqrt(),
            _ => drift.clone(),
        };
        let wide_enough = bits >= plan.bits_for_zero();
        Self {
            plan,
            gains: powers(case.steepness()),
            smooth_gains: powers(step.clone()),
            smooth_jumps: (step.pow(case.degree as u32 + 1) / estimate(Float::factorial(case.degree as u32 + 1)))
                .min(&estimate(1)),
            round_off: (plan.amplitude.clone() * &plan.stiffness) >> (bits - SPARE / 2),
            vanishing: if wide_enough { plan.amplitude.clone() >> (3 * bits / 4) } else { estimate(0) },
            decomposed,
            drift,
            scatter,
        }
    }

    /// The bound on the decomposition's error in a value of this size.
    fn doubt(&self, like: Quantity, size: &Float) -> Float {
        let gain = &self.gains[like.derivatives()];
        let smooth_gain = match like {
            Quantity::Error(Measure::ZetaJump | Measure::ZetaXJump) => self.smooth_jumps.clone() * gain,
            Quantity::Error(_) => self.smooth_gains[like.derivatives()].clone(),
            // The rest are sizes of projections, which do not involve u_h.
            _ => return estimate(0),
        };
        let own_phases = (self.decomposed.clone() * gain).min(size);
        (own_phases + smooth_gain * &self.decomposed) * &self.drift + self.scatter.clone() * &self.decomposed * gain
    }

    /// `None` is an empty set.
    pub fn value(&self, pair: (Option<Reading>, Option<Reading>), wants: &mut Wants) -> Value {
        let (Some(first), Some(Reading { value, like })) = pair else { return Value::Empty };
        let (size, gain, digits) = (estimate(&*value.as_abs()), &self.gains[like.derivatives()], self.plan.digits);
        let doubt = self.doubt(like, &size);
        // No waves, no error.
        if self.round_off.is_zero() && size.is_zero() || size.clone() + &doubt < self.vanishing.clone() * gain {
            return Value::Zero;
        }
        let radius = estimate(&value - &first.value).abs() * 4u32 + doubt + (size.clone() >> value.prec());
        let tight = radius.clone() * estimate(10).pow(guarded(digits)) < size;
        let number = Number::confirmed(value, radius.clone(), digits).filter(|_| !size.is_zero());
        if !(tight && number.as_ref().is_some_and(|n| n.digits() == digits)) {
            let explained_by_width = radius <= self.round_off.clone() * gain;
            *(if explained_by_width { &mut wants.bits } else { &mut wants.tier }) = true;
        }
        // Two runs that are both round-off can agree to a digit or two by chance.
        number.filter(|_| radius * 1000u32 < size).map_or(Value::Unconfirmed, Value::Confirmed)
    }
}
