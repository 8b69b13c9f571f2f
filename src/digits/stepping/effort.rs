//! How finely an equation is stepped, and by which route: a first guess, and more of whatever falls short.
//!
//! Nothing here decides a digit.

use rug::Float;

use super::fixed::{model_of, stiffness};
use super::needs::{ASSURED_DIGITS, Needs, bits_of_digits};
use crate::digits::goal::{Goal, RouteKind};
use crate::digits::scales::{Scales, bits_of, smallest_error};
use crate::error::Result;
use crate::evolve::Method;
use crate::evolve::stepped::{Aim, FloatType, Model, Resolution, Response, Route, Survey, with_unstable_rings};
use crate::limits;
use crate::problem::Initial;
use crate::scalar::estimate;
use crate::scheme::case::Case;

/// Work is counted in nanoseconds.
const SECOND: f64 = 1e9;

/// Direct steps that take no longer than this are not worth comparing with the defect's.
const TRIFLE: f64 = 0.15 * SECOND;

/// The bits of u that direct steps in `f64` can give. On coarse meshes the errors are up to so many bits larger than foreseen,
/// so `f64` is tried first.
const BITS_IN_F64: u32 = 44;
const DOUBTFUL_BITS: u32 = 20;

/// The bits of a survey that only shows how short the waves of u get.
const ROUGH_BITS: u32 = 8;

/// In two dimensions a wave to spare costs too much. The survey asks for so many bits fewer, since the finer run has more waves anyway.
const SPARED_IN_THE_PLANE: u32 = 4;

/// The cuts have so many bits to spare for the gain of a ring.
const HARMLESS_GAIN: u32 = 8;

/// For errors that grow a little.
const SPARE_BITS: u32 = 2;

/// Another attempt must promise this many bits.
const WORTHWHILE_BITS: f64 = 2.0;

/// The work that one run may take, by what it is for.
struct Budget {
    /// For digits past the assured ones, and for the stiff modes: a second at 3 digits. It doubles with each of the next four.
    usual: f64,
    /// The same while an error has no digit at all: 16 seconds for a main one, and 4 for another.
    pressing: f64,
    /// For the assured digits.
    assured: f64,
    /// For the stiff modes of a main error.
    main_ripple: f64,
    /// For a wider arithmetic, whose cost comes in one leap.
    wider: f64,
}

impl Budget {
    fn new(goal: &Goal, needs: &Needs, is_stated: bool) -> Self {
        // The steps give a whole solution far better than its error, so its last digits are not worth a wait.
        let is_spare = goal.whole_digits.is_some() && !is_stated && goal.digits > ASSURED_DIGITS;
        let usual = SECOND * if is_spare { 2.0 } else { f64::from(1 << (goal.digits.clamp(3, 7) - 3)) };
        let pressing = if needs.lacks_all_digits {
            usual.max(if needs.lacks_a_main_error { 16.0 } else { 4.0 } * SECOND)
        } else {
            usual
        };
        let assured = if goal.whole_digits.is_none() && !is_stated { limits::STEPPED_WORK / 4.0 } else { pressing };
        Self {
            usual,
            pressing,
            assured,
            main_ripple: if goal.whole_digits.is_none() { 6.0 * SECOND } else { 0.0 },
            wider: if is_spare {
                2.0 * pressing
            } else {
                if needs.is_of_a_main_error { 20.0 * pressing } else { 2.0 * pressing }
            },
        }
    }
}

#[derive(Clone)]
pub(crate) struct Effort {
    pub case: Case,
    pub model: Model,
    pub resolution: Resolution,
    goal: Goal,
    /// The bits that the errors are to have.
    accuracy: u32,
    /// Whether the other route has had its turn.
    has_switched: bool,
    /// How many earlier attempts a kink has held back.
    pub attempts_at_a_kink: usize,
}

impl Effort {
    pub fn first(case: &Case, method: &Method, goal: Goal) -> Result<Self> {
        let digits =
            if goal.whole_digits.is_some() && !matches!(method, Method::Steps(_)) { 3 } else { ASSURED_DIGITS };
        let accuracy = bits_of_digits(goal.digits.min(digits));
        let effort = match method {
            Method::Still => Self::against_u_i(case, Route::Still, goal, accuracy),
            Method::Steps(steps) | Method::Amplified(steps) => {
                Self::against_u_i(case, Route::Stated(steps.clone()), goal, accuracy)
            }
            Method::Exact => match goal.route {
                None => Self::cheaper(case, goal, accuracy),
                Some(RouteKind::Defect) => Self::against_u_i(case, Route::Defect, goal, accuracy),
                Some(RouteKind::Direct) => Self::direct(case, goal, accuracy, DOUBTFUL_BITS, f64::INFINITY)?
                    .ok_or_else(|| crate::error::Error::Undefined("a constant takes no direct steps".into())),
            },
        }?;
        effort.resolution.finer().check(case, &effort.model).and(Ok(effort))
    }

    /// The effort by the route that is expected to cost less.
    fn cheaper(case: &Case, goal: Goal, accuracy: u32) -> Result<Self> {
        let direct = Self::direct(case, goal, accuracy, DOUBTFUL_BITS, limits::STEPPED_WORK)?;
        // From other data ζ lies in the stiff modes, so its steps must resolve those too.
        let is_rough = !matches!(case.problem.initial, Initial::Corrected | Initial::Paper | Initial::Star);
        match direct {
            Some(direct) if direct.work() <= if is_rough { 30.0 * TRIFLE } else { TRIFLE } => Ok(direct),
            Some(direct) => {
                let defect = Self::against_u_i(case, Route::Defect, goal, accuracy).ok();
                // The defect seldom has its digits at the first attempt.
                Ok(defect
                    .filter(|defect| defect.work() * if is_rough { 8.0 } else { 2.0 } < direct.work())
                    .unwrap_or(direct))
            }
            None => Self::against_u_i(case, Route::Defect, goal, accuracy),
        }
    }

    /// Direct steps, unless they would take more than `allowed`. They need u to all the bits that cancel in an error,
    /// but they keep to `f64` if that lacks no more than `doubtful` of them.
    fn direct(case: &Case, goal: Goal, accuracy: u32, doubtful: u32, allowed: f64) -> Result<Option<Self>> {
        let aim_for = |cancelled: u32| {
            let cancelled = if goal.is_l2_alone { cancelled / 2 + 2 } else { cancelled.saturating_sub(2) };
            let whole = (accuracy + cancelled)
                .max(goal.whole_digits.map_or(0, |digits| bits_of_digits(digits).min(BITS_IN_F64)));
            (cancelled, if whole <= BITS_IN_F64 + doubtful { whole.min(BITS_IN_F64) } else { whole })
        };
        let (model, foreseen) = (model_of(case, accuracy)?, Scales::of(case).cancelled_bits());
        let whole = aim_for(foreseen).1;
        // A constant has no error at all, which only the defect shows.
        if model.lattices.iter().all(|lattice| (lattice.carrier, lattice.stride) == (0, 0)) {
            return Ok(None);
        }
        let least_work = |stiffness: f64| {
            Resolution::least_direct_work(case, &model, Route::direct(stiffness, accuracy, whole), whole)
        };
        // The estimate of ‖S‖ is up to 16 times too high, and costs no eigenvalue.
        if least_work((case.operator_size() * case.duration(64)).to_f64() / 16.0) > allowed {
            return Ok(None);
        }
        let stiffness = stiffness(case)?;
        if least_work(stiffness) > allowed {
            return Ok(None);
        }
        // A solution that steepens has larger errors than its data shows.
        let rough = Survey::new(&model, ROUGH_BITS, Response::FLAT, FloatType::F64)?;
        let (cancelled, whole) = aim_for(foreseen.min(cancelled_bits(case, &model, &rough) + 2));
        let (model, aim) = (model_of(case, whole)?, Aim { accuracy, cancelled, whole: Some(whole) });
        let survey = Survey::for_u_itself(&model, whole)?;
        let resolution = Resolution::first(case, &model, &survey, Route::direct(stiffness, accuracy, whole), aim);
        let effort = Self::new(case, model, resolution, goal, accuracy);
        Ok((effort.work() <= allowed).then_some(effort))
    }

    /// A route on which the series of u is cut in the weight of the errors, and u_h has the rings of that series.
    fn against_u_i(case: &Case, route: Route, goal: Goal, accuracy: u32) -> Result<Self> {
        let (mut model, response) = (model_of(case, accuracy)?, Response::of(case, 2 * case.degree + 4));

        let spared = (case.dimension() as u32 - 1) * SPARED_IN_THE_PLANE;
        let mut survey = Survey::new(&model, accuracy - spared, response, FloatType::F64)?;
        // A wave that the series cuts may lie on a ring where P* nearly fails.
        let numbers = (0..2).flat_map(|axis| model.lattices[axis].numbers(4 * survey.envelope.counts[axis]));
        let gain = numbers.map(|number| case.ring_gain(number.unsigned_abs())).fold(0.0, f64::max) as u32;
        if gain > HARMLESS_GAIN {
            model = model_of(case, accuracy + gain)?;
            survey = Survey::new(&model, accuracy + gain, response, survey.float_type)?;
        }
        let cancelled = cancelled_bits(case, &model, &survey);
        let whole_digits = if let Route::Stated(_) = route { Some(limits::DIGITS) } else { goal.whole_digits };
        let whole = whole_digits.map(|digits| bits_of_digits(digits).min(accuracy + cancelled));
        if let Some(bits) = whole.filter(|&bits| bits > accuracy) {
            let deeper = model_of(case, bits)?;
            let flat = Survey::new(&deeper, bits, Response::FLAT, FloatType::with_bits(f64::from(bits)))?;
            let counts = [0, 1].map(|axis| flat.envelope.counts[axis].max(survey.envelope.counts[axis]));
            (model, survey) = (
                deeper,
                Survey { envelope: flat.envelope.padded(counts), float_type: flat.float_type.max(survey.float_type) },
            );
        }
        let survey = with_unstable_rings(case, &model, survey, accuracy)?;
        let resolution = Resolution::first(case, &model, &survey, route, Aim { accuracy, cancelled, whole });
        Ok(Self::new(case, model, resolution, goal, accuracy))
    }

    fn new(case: &Case, model: Model, resolution: Resolution, goal: Goal, accuracy: u32) -> Self {
        Self {
            case: case.clone(),
            model,
            resolution,
            goal,
            accuracy,
            has_switched: goal.route.is_some(),
            attempts_at_a_kink: 0,
        }
    }

    /// The work of the finer run.
    fn work(&self) -> f64 {
        self.resolution.finer().work(&self.case, &self.model)
    }

    /// The next effort, unless nothing falls short, or too little can be gained within the work allowed.
    pub fn raised(&self, needs: &Needs) -> Option<Self> {
        let budget = Budget::new(&self.goal, needs, matches!(self.resolution.route, Route::Stated(_)));
        let (same, is_open) = (self.on_the_same_route(needs, &budget), needs.is_anything_short() && !self.has_switched);
        let allowed = same.as_ref().map_or(budget.pressing, Self::work);
        let accuracy = self.accuracy.max(bits_of_digits(self.goal.digits.min(ASSURED_DIGITS)));
        let other = match self.resolution.route {
            _ if !is_open || allowed <= TRIFLE => None,
            Route::Defect if needs.is_of_a_main_error || self.goal.whole_digits.is_some() => {
                Self::direct(&self.case, self.goal, accuracy, DOUBTFUL_BITS / 3, allowed).ok().flatten()
            }
            Route::Direct { .. } if self.goal.whole_digits.is_none() && !needs.grown_rounding => {
                Self::against_u_i(&self.case, Route::Defect, self.goal, accuracy)
                    .ok()
                    .filter(|defect| 4.0 * defect.work() < allowed)
            }
            _ => None,
        };
        let next = other.map(|other| Self { has_switched: true, ..other }).or(same)?;
        next.resolution.finer().check(&self.case, &next.model).is_ok().then_some(next)
    }

    fn on_the_same_route(&self, needs: &Needs, budget: &Budget) -> Option<Self> {
        if needs.rounding {
            // The accuracy that was added in vain against grown rounding is taken back.
            let first = bits_of_digits(self.goal.digits.min(ASSURED_DIGITS)) + SPARE_BITS;
            let plain = (needs.grown_rounding && first < self.accuracy)
                .then(|| self.with_accuracy(first, self.work()))
                .flatten();
            let plain = plain.unwrap_or_else(|| self.clone());
            let wider = Self { resolution: plain.resolution.widened(), ..plain };
            if wider.work() <= budget.wider.min(limits::STEPPED_WORK) {
                return Some(wider);
            }
        }
        let mut next = self.more_accurate(needs.accuracy, budget.pressing);
        if next.accuracy < self.accuracy + needs.assured_accuracy as u32 {
            next = self.more_accurate(needs.assured_accuracy, budget.assured);
        }
        let refinement = |other: &Self| other.resolution.all_steps() as f64 / self.resolution.all_steps() as f64;
        let ripple_error = |other: &Self| needs.ripple_spectrum.error(refinement(other));
        if needs.ripple > 0.0 {
            // The work may keep doubling for the main errors, and for more digits than a default table has.
            let doubled = budget.pressing.max(2.0 * next.work());
            let most = if needs.is_of_a_main_error || self.goal.digits > 3 && self.goal.whole_digits.is_none() {
                doubled.max(budget.main_ripple)
            } else {
                budget.usual
            };
            let for_bits = |bits: f64, work| {
                next.substeps_until(|trial| ripple_error(trial) <= ripple_error(self) / bits.exp2(), work)
            };
            // Work that would still leave an error without a digit is not spent on it.
            let for_a_first_digit = Some(for_bits(needs.ripple_for_a_first_digit, doubled))
                .filter(|&count| count == for_bits(needs.ripple_for_a_first_digit, 1.5 * doubled));
            next.resolution.substeps = for_bits(needs.ripple, most).max(for_a_first_digit.unwrap_or(1));
        }
        let gains_in_stiff_modes = ripple_error(self) >= ripple_error(&next) * WORTHWHILE_BITS.min(needs.ripple).exp2();
        (next.accuracy > self.accuracy || needs.ripple > 0.0 && gains_in_stiff_modes).then_some(next)
    }

    /// The effort with up to so many more bits that takes about this much work at most; or else this one.
    fn more_accurate(&self, bits: f64, allowed: f64) -> Self {
        // The steps are of order 4 at least, and the cuts grow a little too.
        let order = if let Route::Direct { levels, .. } = self.resolution.route { 2.0 * levels as f64 } else { 3.5 };
        let mut gain = (bits + 1.0).min(order * (allowed / self.work().max(1.0)).log2()).min(f64::from(self.accuracy));
        while bits > 0.0 && gain >= WORTHWHILE_BITS.min(bits + 1.0) {
            match self.with_accuracy(self.accuracy + gain.ceil() as u32, 2.0 * allowed) {
                Some(next) if next.work() <= 2.0 * allowed => return next,
                _ => gain /= 2.0,
            }
        }
        self.clone()
    }

    /// The same route for other bits. No arithmetic gets narrower, and no step of the defect longer.
    fn with_accuracy(&self, accuracy: u32, allowed: f64) -> Option<Self> {
        let (old, Self { case, goal, has_switched, .. }) = (&self.resolution, self);
        let mut next = match &old.route {
            Route::Direct { .. } => Self::direct(
                case,
                *goal,
                accuracy,
                if old.cell_type == FloatType::F64 { DOUBTFUL_BITS } else { 0 },
                allowed,
            )
            .ok()??,
            route => Self::against_u_i(case, route.clone(), *goal, accuracy).ok()?,
        };
        let new = &mut next.resolution;
        (new.cell_type, new.eigen_type) = (new.cell_type.max(old.cell_type), new.eigen_type.max(old.eigen_type));
        (new.series.float_type, new.bits) = (new.series.float_type.max(old.series.float_type), new.bits.max(old.bits));
        new.substeps = (old.all_steps() / new.steps.max(1)).max(1);
        Some(Self { has_switched: *has_switched, ..next })
    }

    /// The fewest substeps that are enough, or the most that the work allows.
    fn substeps_until(&self, is_enough: impl Fn(&Self) -> bool, allowed: f64) -> u64 {
        let mut trial = self.clone();
        while !is_enough(&trial) {
            let substeps = trial.resolution.substeps;
            trial.resolution.substeps += substeps.div_ceil(4);
            if trial.work() > allowed {
                return substeps;
            }
        }
        trial.resolution.substeps
    }
}

/// About how many bits the smallest error lies below u.
fn cancelled_bits(case: &Case, model: &Model, survey: &Survey) -> u32 {
    let (envelope, mut by_number) = (&survey.envelope, std::collections::BTreeMap::new());
    for ([n, m], size) in model.numbers(envelope.counts).zip(&envelope.sizes) {
        *by_number.entry(n.unsigned_abs().max(m.unsigned_abs())).or_insert(0.0) += size;
    }
    let error = |(number, size): (u64, f64)| -> Float {
        smallest_error(case.degree as u32, &case.phase_step(number, 64), &case.duration(64)) * size
    };
    let smallest = by_number.into_iter().map(error).fold(estimate(0), |sum, error| sum + error);
    if smallest.is_zero() { 0 } else { bits_of(&(envelope.total() / smallest)) }
}
