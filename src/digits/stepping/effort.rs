//! How finely an equation is stepped, and by which route: the first guess. The [knobs](super::knobs) raise it.
//!
//! Nothing here decides a digit.

use rug::Float;

use super::first::{Aim, ROUGH_BITS, check_horizon, direct_route, first_resolution, least_direct_work, stiffness};
use super::growth::with_unstable_rings;
use super::needs::{ASSURED_DIGITS, USUAL_DIGITS, bits_of_digits};
use super::pilot::{Pilot, model_of};
use crate::digits::goal::{Goal, RouteKind};
use crate::digits::scales::{Scales, bits_of, smallest_error};
use crate::error::{Error, Result};
use crate::evolve::Method;
use crate::evolve::margins::{LOST_BITS, MARGIN, MARGIN_BITS};
use crate::evolve::stepped::{Envelope, FloatType, Model, Resolution, Response, Route};
use crate::limits;
use crate::problem::Initial;
use crate::problem::budget::SECOND;
use crate::scalar::estimate;
use crate::scheme::case::Case;

/// Direct steps that take no longer than this are not worth comparing with the defect's. Empirical.
pub(super) const TRIFLE: f64 = 0.15 * SECOND;

/// The defect seldom has its digits at the first attempt, so its work counts so many times. Empirical.
pub(super) const ATTEMPTS_OF_THE_DEFECT: f64 = 2.0;

/// On coarse meshes the errors are up to so many bits larger than foreseen, so `f64` is tried first. Empirical.
pub(super) const DOUBTFUL_BITS: u32 = 20;

/// The estimate of ‖S‖ that costs no eigenvalue is up to this many times too high. Empirical.
const EXCESS_OF_THE_ESTIMATE: f64 = 16.0;

/// A ring on which P* nearly fails is sought up to so many times the waves of the series. Empirical.
const REACH_OF_A_RING_GAIN: usize = 4;

#[derive(Clone)]
pub(crate) struct Effort {
    pub case: Case,
    pub model: Model,
    pub resolution: Resolution,
    pub(super) goal: Goal,
    /// Whether the other route has had its turn.
    pub(super) has_switched: bool,
}

impl Effort {
    pub fn first(case: &Case, method: &Method, goal: Goal) -> Result<Self> {
        let digits = match method {
            Method::Still => goal.whole_digits.map_or(ASSURED_DIGITS, |_| goal.digits),
            Method::Exact if goal.whole_digits.is_some() => USUAL_DIGITS,
            _ => ASSURED_DIGITS,
        };
        let accuracy = bits_of_digits(goal.digits.min(digits));
        let budget = case.problem.most_work();
        if let Method::Exact = method {
            check_horizon(case)?;
        }
        let effort = match (method, goal.route) {
            (Method::Still, _) if goal.is_of_a_file => Self::for_u_alone(case, goal, accuracy),
            (Method::Still, _) => Self::against_u_i(case, Route::Still, goal, accuracy, budget),
            (Method::Steps(steps) | Method::Amplified(steps), _) => {
                Self::against_u_i(case, Route::Stated(steps.clone()), goal, accuracy, budget)
            }
            (Method::Exact, None) => Self::cheaper(case, goal, accuracy),
            (Method::Exact, Some(RouteKind::Defect)) => Self::against_u_i(case, Route::Defect, goal, accuracy, budget),
            (Method::Exact, Some(RouteKind::Direct)) => {
                Self::direct(case, goal, accuracy, DOUBTFUL_BITS, f64::INFINITY)?
                    .ok_or_else(|| Error::Undefined("a constant takes no direct steps".into()))
            }
        }?;
        effort.resolution.finer().check(case, &effort.model).and(Ok(effort))
    }

    /// The effort by the route that is expected to cost less.
    fn cheaper(case: &Case, goal: Goal, accuracy: u32) -> Result<Self> {
        let defect = |allowed: f64| Self::against_u_i(case, Route::Defect, goal, accuracy, allowed);
        let Some(direct) = Self::direct(case, goal, accuracy, DOUBTFUL_BITS, case.problem.most_work())? else {
            return defect(case.problem.most_work());
        };
        // A margin more spares most second attempts, and decides more digits of the orders.
        if direct.work() <= TRIFLE
            && let Some(finer) = Self::direct(case, goal, accuracy + MARGIN_BITS, DOUBTFUL_BITS, TRIFLE)?
        {
            return Ok(finer);
        }
        let is_rough =
            !matches!(case.problem.initial, Initial::Corrected | Initial::Adapted | Initial::Paper | Initial::Star);
        // From rough initial data ζ lies in the stiff modes, and its steps must resolve those too.
        let attempts = if is_rough { MARGIN } else { ATTEMPTS_OF_THE_DEFECT };
        if direct.work() <= TRIFLE * (attempts / ATTEMPTS_OF_THE_DEFECT).powi(2) {
            return Ok(direct);
        }
        Ok(defect(direct.work() / attempts)
            .ok()
            .filter(|defect| defect.work() * attempts < direct.work())
            .unwrap_or(direct))
    }

    /// Direct steps, unless they would take more than `allowed`. They need u to all the bits that cancel in an error,
    /// but they keep to `f64` if that lacks no more than `doubtful` of them.
    pub(super) fn direct(case: &Case, goal: Goal, accuracy: u32, doubtful: u32, allowed: f64) -> Result<Option<Self>> {
        let in_f64 = FloatType::F64.useful_bits();
        let aim_for = |cancelled: u32| {
            // The error of order k + 1 cancels half the bits of the smallest, whose order is 2k + 2.
            let cancelled = if goal.is_l2_alone { cancelled / 2 + MARGIN_BITS } else { cancelled };
            let asked = goal.whole_digits.map_or(0, |digits| bits_of_digits(digits).min(in_f64));
            let whole = (accuracy + cancelled).max(asked);
            (cancelled, if whole <= in_f64 + doubtful { whole.min(in_f64) } else { whole })
        };
        let model = model_of(case, accuracy)?;
        // A constant has no error at all, which only the defect shows.
        if model.lattices.iter().all(|lattice| (lattice.carrier, lattice.stride) == (0, 0)) {
            return Ok(None);
        }
        let foreseen = Scales::of(case).cancelled_bits();
        let (_, whole) = aim_for(foreseen);
        let is_too_stiff =
            |stiffness: f64| least_direct_work(case, &model, direct_route(stiffness, accuracy, whole), whole) > allowed;
        if is_too_stiff((case.operator_size() * case.duration(64)).to_f64() / EXCESS_OF_THE_ESTIMATE) {
            return Ok(None);
        }
        let stiffness = stiffness(case)?;
        if is_too_stiff(stiffness) {
            return Ok(None);
        }
        // A solution that steepens has larger errors than its data shows.
        let pilot = Pilot::new(&model, ROUGH_BITS, Response::FLAT, case.problem.most_work())?;
        let (cancelled, whole) = aim_for(foreseen.min(cancelled_bits(case, &model, &pilot.envelope)));
        let deeper = model_of(case, whole)?;
        let has_other_waves =
            deeper.lattices.map(|lattice| lattice.stride) != model.lattices.map(|lattice| lattice.stride);
        let pilot = if has_other_waves {
            Pilot::new(&deeper, ROUGH_BITS, Response::FLAT, case.problem.most_work())?
        } else {
            pilot
        };
        let aim = Aim { accuracy, cancelled, whole: Some(whole) };
        let resolution = first_resolution(case, &deeper, &pilot, direct_route(stiffness, accuracy, whole), aim);
        Ok(Some(Self::new(case, deeper, resolution, goal)).filter(|effort| effort.work() <= allowed))
    }

    /// u(T), to `accuracy` bits of an error of the order k + 1. The errors of a file are seldom far smaller.
    pub(super) fn for_u_alone(case: &Case, goal: Goal, accuracy: u32) -> Result<Self> {
        let cancelled = Scales::of(case).cancelled_bits() / 2;
        let model = model_of(case, accuracy + cancelled)?;
        let pilot = Pilot::new(&model, ROUGH_BITS, Response::FLAT, case.problem.most_work())?;
        let aim = Aim { accuracy, cancelled, whole: Some(accuracy + cancelled) };
        let resolution = first_resolution(case, &model, &pilot, Route::Still, aim);
        Ok(Self::new(case, model, resolution, goal))
    }

    /// A route on which the series of u is cut in the weight of the errors, and u_h has the rings of that series.
    /// Its pilot may take the work that is `allowed`.
    pub(super) fn against_u_i(case: &Case, route: Route, goal: Goal, accuracy: u32, allowed: f64) -> Result<Self> {
        let response = Response::of(case, 2 * case.degree + 4);
        // In two dimensions a wave to spare costs too much, and the finer run has more waves anyway.
        let spared = (case.dimension() as u32 - 1) * MARGIN_BITS;
        let pilot_of = |model: &Model, accuracy: u32| Pilot::new(model, accuracy, response, allowed);
        let mut model = model_of(case, accuracy)?;
        let mut of_tail = accuracy - spared;
        let mut pilot = pilot_of(&model, of_tail)?;
        // A wave that the series cuts may lie on a ring where P* nearly fails.
        let numbers =
            (0..2).flat_map(|axis| model.lattices[axis].numbers(REACH_OF_A_RING_GAIN * pilot.envelope.counts[axis]));
        let gain = numbers.map(|number| case.ring_gain(number.unsigned_abs())).fold(0.0, f64::max) as u32;
        if gain > LOST_BITS {
            of_tail = accuracy + gain;
            model = model_of(case, of_tail)?;
            pilot = pilot_of(&model, of_tail)?;
        }
        let cancelled = cancelled_bits(case, &model, &pilot.envelope);
        let whole_digits = if let Route::Stated(_) = route { Some(limits::DIGITS) } else { goal.whole_digits };
        let whole = whole_digits.map(|digits| bits_of_digits(digits).min(accuracy + cancelled));
        let whole = whole.map(|bits| if let Route::Still = route { bits + LOST_BITS } else { bits });
        if let Some(bits) = whole.filter(|&bits| bits > of_tail) {
            let deeper = model_of(case, bits)?;
            if deeper.lattices.map(|lattice| lattice.stride) != model.lattices.map(|lattice| lattice.stride) {
                pilot = pilot_of(&deeper, of_tail)?;
            }
            model = deeper;
        }
        let pilot = with_unstable_rings(case, &model, pilot, accuracy)?;
        let resolution = first_resolution(case, &model, &pilot, route, Aim { accuracy, cancelled, whole });
        Ok(Self::new(case, model, resolution, goal))
    }

    fn new(case: &Case, model: Model, resolution: Resolution, goal: Goal) -> Self {
        let resolution = resolution.with_frames(goal.frames);
        Self { case: case.clone(), model, resolution, goal, has_switched: goal.route.is_some() }
    }

    /// The work of the finer run.
    pub fn work(&self) -> f64 {
        self.resolution.finer().work(&self.case, &self.model)
    }
}

/// About how many bits the smallest error lies below u.
fn cancelled_bits(case: &Case, model: &Model, envelope: &Envelope) -> u32 {
    let mut by_number = std::collections::BTreeMap::new();
    for ([n, m], size) in model.numbers(envelope.counts).zip(&envelope.sizes) {
        *by_number.entry(n.unsigned_abs().max(m.unsigned_abs())).or_insert(0.0) += size;
    }
    let error = |(number, size): (u64, f64)| -> Float {
        smallest_error(case.degree as u32, &case.phase_step(number, 64), &case.duration(64)) * size
    };
    let smallest = by_number.into_iter().map(error).fold(estimate(0), |sum, error| sum + error);
    if smallest.is_zero() { 0 } else { bits_of(&(envelope.total() / smallest)) }
}
