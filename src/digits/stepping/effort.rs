//! How finely an equation is stepped, and by which route: a first guess, and more of whatever falls short.
//!
//! Nothing here decides a digit.

use rug::Float;

use super::first::{
    Aim, LOWEST_ORDER, ROUGH_BITS, check_horizon, direct_route, first_resolution, least_direct_work, stiffness,
};
use super::growth::with_unstable_rings;
use super::needs::{ASSURED_DIGITS, Demand, Needs, USUAL_DIGITS, bits_of_digits};
use super::pilot::{Pilot, model_of};
use crate::digits::goal::{Goal, RouteKind};
use crate::digits::scales::{Scales, bits_of, smallest_error};
use crate::digits::search::{Search, WORTHWHILE_BITS, Worth};
use crate::digits::terms::Knob;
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
const TRIFLE: f64 = 0.15 * SECOND;

/// The defect seldom has its digits at the first attempt, so its work counts so many times. Empirical.
const ATTEMPTS_OF_THE_DEFECT: f64 = 2.0;

/// On coarse meshes the errors are up to so many bits larger than foreseen, so `f64` is tried first. Empirical.
const DOUBTFUL_BITS: u32 = 20;

/// The estimate of ‖S‖ that costs no eigenvalue is up to this many times too high. Empirical.
const EXCESS_OF_THE_ESTIMATE: f64 = 16.0;

#[derive(Clone)]
pub(crate) struct Effort {
    pub case: Case,
    pub model: Model,
    pub resolution: Resolution,
    pub(super) goal: Goal,
    /// Whether the other route has had its turn.
    has_switched: bool,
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
    fn direct(case: &Case, goal: Goal, accuracy: u32, doubtful: u32, allowed: f64) -> Result<Option<Self>> {
        let aim_for = |cancelled: u32| {
            // The error of order k + 1 cancels half the bits of the smallest, whose order is 2k + 2.
            let cancelled = if goal.is_l2_alone { cancelled / 2 + 2 } else { cancelled.saturating_sub(2) };
            let asked = goal.whole_digits.map_or(0, |digits| bits_of_digits(digits).min(FloatType::F64.useful_bits()));
            let whole = (accuracy + cancelled).max(asked);
            (
                cancelled,
                if whole <= FloatType::F64.useful_bits() + doubtful {
                    whole.min(FloatType::F64.useful_bits())
                } else {
                    whole
                },
            )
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
        let (cancelled, whole) = aim_for(foreseen.min(cancelled_bits(case, &model, &pilot.envelope) + 2));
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
    fn for_u_alone(case: &Case, goal: Goal, accuracy: u32) -> Result<Self> {
        let cancelled = Scales::of(case).cancelled_bits() / 2;
        let model = model_of(case, accuracy + cancelled)?;
        let pilot = Pilot::new(&model, ROUGH_BITS, Response::FLAT, case.problem.most_work())?;
        let aim = Aim { accuracy, cancelled, whole: Some(accuracy + cancelled) };
        let resolution = first_resolution(case, &model, &pilot, Route::Still, aim);
        Ok(Self::new(case, model, resolution, goal))
    }

    /// A route on which the series of u is cut in the weight of the errors, and u_h has the rings of that series.
    /// Its pilot may take the work that is `allowed`.
    fn against_u_i(case: &Case, route: Route, goal: Goal, accuracy: u32, allowed: f64) -> Result<Self> {
        let response = Response::of(case, 2 * case.degree + 4);
        // In two dimensions a wave to spare costs too much, and the finer run has more waves anyway.
        let spared = (case.dimension() as u32 - 1) * MARGIN_BITS;
        let pilot_of = |model: &Model, accuracy: u32| Pilot::new(model, accuracy, response, allowed);
        let mut model = model_of(case, accuracy)?;
        let mut of_tail = accuracy - spared;
        let mut pilot = pilot_of(&model, of_tail)?;
        // A wave that the series cuts may lie on a ring where P* nearly fails.
        let numbers = (0..2).flat_map(|axis| model.lattices[axis].numbers(4 * pilot.envelope.counts[axis]));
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

    /// The next effort, unless nothing falls short, or too little can be gained within the work that it is worth.
    pub(super) fn raised(&self, needs: &Needs, search: &Search) -> Option<Self> {
        let same = self
            .widened(needs, search)
            .or_else(|| self.more_accurate(needs, search).with_substeps(self, needs, search));
        let same = same.as_ref().unwrap_or(self).with_more_waves(needs, search).or(same);
        let worth = needs.demands.keys().filter(|demand| demand.knob != Knob::Kink).map(|demand| demand.worth).max();
        let Some(worth) = worth else { return same };
        let allowed = same.as_ref().map_or(search.allowance(worth.min(Worth::Much)), Self::work);
        let next = self.on_the_other_route(needs, allowed).or(same)?;
        next.resolution.finer().check(&self.case, &next.model).is_ok().then_some(next)
    }

    /// The other route, once, if it is expected to take less than `allowed`.
    fn on_the_other_route(&self, needs: &Needs, allowed: f64) -> Option<Self> {
        let accuracy = self.resolution.accuracy.max(bits_of_digits(self.goal.digits.min(ASSURED_DIGITS)));
        let wants_errors = self.goal.whole_digits.is_none();
        let has_parted = needs.demands.keys().all(|demand| !demand.is_divisible);
        let other = match self.resolution.route {
            _ if self.has_switched || allowed <= TRIFLE => None,
            Route::Defect if needs.is_of_a_main_error || !wants_errors => {
                Self::direct(&self.case, self.goal, accuracy, LOST_BITS, allowed).ok().flatten()
            }
            Route::Direct { .. } if wants_errors && !has_parted => {
                let defect = Self::against_u_i(&self.case, Route::Defect, self.goal, accuracy, allowed).ok();
                defect.filter(|defect| ATTEMPTS_OF_THE_DEFECT.powi(2) * defect.work() < allowed)
            }
            _ => None,
        };
        other.map(|other| Self { has_switched: true, ..other })
    }

    /// The knob of the bits.
    fn widened(&self, needs: &Needs, search: &Search) -> Option<Self> {
        let worth = needs.of(Knob::Bits).map(|(demand, _)| demand.worth).max()?;
        let allowed = search.allowance_for_a_leap(worth);
        let wider = match self.resolution.route {
            // u has kept to `f64` too, and can now have all its bits.
            Route::Direct { .. } if self.resolution.whole == Some(FloatType::F64.useful_bits()) => {
                Self::direct(&self.case, self.goal, self.resolution.accuracy, 0, allowed).ok().flatten()
            }
            _ => None,
        };
        let wider =
            wider.map(|wider| wider.no_coarser_than(self)).filter(|wider| wider.resolution.cell_type > FloatType::F64);
        let wider = wider.unwrap_or_else(|| Self { resolution: self.resolution.widened(), ..self.clone() });
        Some(wider).filter(|wider| wider.work() <= allowed)
    }

    /// The knob of a kink of V. With twice the waves, u takes four times the steps.
    fn with_more_waves(&self, needs: &Needs, search: &Search) -> Option<Self> {
        let (demand, _) = needs.of(Knob::Kink).next()?;
        let mut next = self.clone();
        next.resolution.series.counts = needs.counts.map(|count| if count > 1 { 2 * count } else { 1 });
        next.resolution.work_of_u = needs.work_of_u * 2f64.powi(2 + self.case.dimension() as i32);
        (next.work() <= search.allowance_for_a_leap(demand.worth)).then_some(next)
    }

    /// The knob of the accuracy. It gives this effort if no demand can be met.
    fn more_accurate(&self, needs: &Needs, search: &Search) -> Self {
        let order = if let Route::Direct { levels, .. } = self.resolution.route {
            2.0 * levels as f64
        } else {
            f64::from(LOWEST_ORDER)
        };
        let mut best = self.clone();
        for (Demand { worth, is_divisible, .. }, bits) in needs.of(Knob::Accuracy) {
            let allowed = search.allowance(worth);
            let affordable = (order * (allowed / self.work().max(1.0)).log2()).min(f64::from(self.resolution.accuracy));
            let mut gain = if is_divisible { (bits + 1.0).min(affordable) } else { bits + 1.0 };
            // The growth after a parting is taken at its last rate, which seldom lasts.
            let least = if is_divisible { WORTHWHILE_BITS.min(bits + 1.0) } else { gain / 4.0 };
            while gain >= least && self.resolution.accuracy + gain.ceil() as u32 > best.resolution.accuracy {
                let next = self.with_accuracy(self.resolution.accuracy + gain.ceil() as u32, allowed);
                best = next.filter(|next| next.work() <= allowed).unwrap_or(best);
                gain /= 2.0;
            }
        }
        best
    }

    /// The same route for other bits.
    fn with_accuracy(&self, accuracy: u32, allowed: f64) -> Option<Self> {
        let Self { case, goal, resolution: old, .. } = self;
        let doubtful = if old.cell_type == FloatType::F64 { DOUBTFUL_BITS } else { 0 };
        // If even these bits have not been enough, the cause may be those of u that `f64` lacks.
        let is_past_f64 = old.accuracy > bits_of_digits(ASSURED_DIGITS);
        let directly = |doubtful: u32| Self::direct(case, *goal, accuracy, doubtful, allowed).ok().flatten();
        let next = match &old.route {
            Route::Still if goal.is_of_a_file => Self::for_u_alone(case, *goal, accuracy).ok()?,
            Route::Direct { .. } => is_past_f64.then(|| directly(0)).flatten().or_else(|| directly(doubtful))?,
            route => Self::against_u_i(case, route.clone(), *goal, accuracy, allowed).ok()?,
        };
        Some(next.no_coarser_than(self))
    }

    /// The same with no narrower arithmetic and no fewer waves than an earlier effort. The steps of the defect get as much
    /// shorter as its further bits ask, even if the parabolas don't.
    fn no_coarser_than(mut self, earlier: &Self) -> Self {
        let old = &earlier.resolution;
        let new = &mut self.resolution;
        new.cell_type = new.cell_type.max(old.cell_type);
        new.eigen_type = new.eigen_type.max(old.eigen_type);
        new.series.float_type = new.series.float_type.max(old.series.float_type);
        new.bits = new.bits.max(old.bits);
        new.series.counts = [0, 1].map(|axis| new.series.counts[axis].max(old.series.counts[axis]));
        if let Route::Defect = new.route {
            let steps =
                old.all_steps() as f64 * (f64::from(new.accuracy - old.accuracy) / f64::from(LOWEST_ORDER)).exp2();
            new.substeps = (steps as u64 / new.all_parabolas().max(1)).max(1);
        }
        Self { has_switched: earlier.has_switched, ..self }
    }

    /// The knob of the substeps. `None` unless the result gains enough on the last effort.
    fn with_substeps(mut self, last: &Self, needs: &Needs, search: &Search) -> Option<Self> {
        let ripple = |effort: &Self| {
            needs.ripple_spectrum.error(effort.resolution.all_steps() as f64 / last.resolution.all_steps() as f64)
        };
        let gain = |effort: &Self| (ripple(last) / ripple(effort)).log2();
        let mut is_worthwhile = self.resolution.accuracy > last.resolution.accuracy;
        for (Demand { worth, is_divisible, .. }, bits) in needs.of(Knob::Substeps) {
            let mut trial = self.clone();
            while gain(&trial) < bits {
                let mut more = trial.clone();
                more.resolution.substeps += more.resolution.substeps.div_ceil(4);
                if more.work() > search.allowance(worth) {
                    break;
                }
                trial = more;
            }
            if gain(&trial) >= if is_divisible { bits.min(WORTHWHILE_BITS) } else { bits } {
                self = trial;
                is_worthwhile = true;
            }
        }
        is_worthwhile.then_some(self)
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
