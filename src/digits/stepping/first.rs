//! The first guess at the steps and the arithmetic of u_h.
//!
//! Its steps have one length, which is guessed here and corrected by later attempts. The choice of a route needs their
//! number before any is taken, and steps that measure their own error are no quicker; `docs/performance.md` has the figures.

use super::needs::{USUAL_DIGITS, bits_of_digits};
use super::pilot::{Pilot, model_of};
use crate::digits::effort::whole_words;
use crate::error::{Result, bail};
use crate::evolve::margins::{BITS_OF_TWO_ORDERS, FAR, LOST_BITS};
use crate::evolve::spectral_radius;
use crate::evolve::stepped::{
    FloatType, Model, POINTS_OF_A_STEP, Resolution, Route, STABLE_ANGLE_OF_A_LEVEL, SeriesSize, legendre_terms,
    reference_kind,
};
use crate::problem::Initial;
use crate::problem::budget::past_the_budget;
use crate::scalar::estimate;
use crate::scheme::case::Case;

/// A direct step may turn the stiffest mode by this angle, and a parabola the fastest wave of u. At 2π they would resonate
/// with it. Empirical.
const WIDEST_ANGLE: f64 = 5.5;

/// Within either, F may turn u by this angle. Empirical.
const ANGLE_OF_FORCE: f64 = 0.3;

/// Those angles give the digits of a default table.
pub(super) const ROUGH_BITS: u32 = bits_of_digits(USUAL_DIGITS);

/// With fewer steps, the error of a run does not yet fall with its order, and two runs say little of it. Empirical.
const FEWEST_STEPS: f64 = 12.0;

/// The steps of the defect have this order, and direct steps have no lower one.
pub(super) const LOWEST_ORDER: u32 = 4;
const FEWEST_LEVELS: usize = LOWEST_ORDER as usize / 2;

/// Values below 2 to minus this power leave the range of `f64` when they are squared.
const RANGE_OF_F64: f64 = 480.0;

/// The accuracy that a run aims at, in bits.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// That of the errors, and how far the smallest lies below u.
    pub accuracy: u32,
    pub cancelled: u32,
    /// That of u(T) itself, where it is needed.
    pub whole: Option<u32>,
}

/// T times the largest |λ|.
pub(super) fn stiffness(case: &Case) -> Result<f64> {
    Ok(spectral_radius(case)? * case.duration(64).to_f64())
}

/// The direct route for errors of `accuracy` bits, and a u_h of `whole` bits.
pub(super) fn direct_route(stiffness: f64, accuracy: u32, whole: u32) -> Route {
    let levels = (FEWEST_LEVELS as u32 + accuracy / BITS_OF_TWO_ORDERS).max(1 + whole / BITS_OF_TWO_ORDERS);
    Route::Direct { levels: levels as usize, stiffness }
}

/// The angle by which a step of the lowest order may turn u where it need only be stable.
const STABLE_ANGLE: f64 = STABLE_ANGLE_OF_A_LEVEL * FEWEST_LEVELS as f64;

/// The steps from 0 to T that follow F roughly, while |u| ≤ `peak`. A V that does not fit the ends is largest where u is negligible.
fn steps_for_force(model: &Model, peak: f64) -> f64 {
    let force = &model.force;
    let of_potential = force.size_of_potential() / if force.mismatch() > 0.0 { STABLE_ANGLE } else { ANGLE_OF_FORCE };
    let of_angles = force.strength(peak) / ANGLE_OF_FORCE + of_potential;
    of_angles.max(POINTS_OF_A_STEP / force.shortest_time()) * model.end_time()
}

/// The angle by which the fastest wave of u turns until T.
fn angle_of_waves(model: &Model, pilot: &Pilot) -> f64 {
    model.highest_frequency(pilot.envelope.counts) * model.end_time()
}

/// Refuses at once a T so late that the steps which follow F would pass the budget, even for a single wave.
pub(super) fn check_horizon(case: &Case) -> Result<()> {
    let model = model_of(case, ROUGH_BITS)?;
    let steps = steps_for_force(&model, model.root_mean_square());
    let work = Resolution::least(Route::Defect, steps as u64, FloatType::F64).work(case, &model);
    if work > case.problem.most_work() {
        bail!(Limit, "until this T the time steps {}; or take an earlier --time", past_the_budget(work));
    }
    Ok(())
}

/// The direct steps or the parabolas from 0 to T, given those that F needs and the angle of the waves of u.
fn steps(route: &Route, for_force: f64, of_waves: f64, accuracy: u32) -> f64 {
    let for_angle = |angle: f64| (angle / WIDEST_ANGLE).max(for_force);
    let bits = f64::from(accuracy.max(ROUGH_BITS));
    let rough_bits = f64::from(ROUGH_BITS);
    match route {
        Route::Still | Route::Stated(_) => 0.0,
        // The levels grow in proportion to the bits, and so do the steps.
        Route::Direct { stiffness, .. } => for_angle(*stiffness).max(FEWEST_STEPS) * bits / rough_bits,
        Route::Defect => {
            (for_angle(of_waves) * ((bits - rough_bits) / f64::from(LOWEST_ORDER)).exp2()).max(FEWEST_STEPS)
        }
    }
}

/// The bits that the cells need, and those that the angles of the modes need.
fn bits_of_arithmetic(case: &Case, pilot: &Pilot, route: &Route, aim: Aim, bits_per_order: f64) -> [f64; 2] {
    let accuracy = f64::from(aim.accuracy);
    let cancelled = f64::from(aim.cancelled);
    let whole = aim.whole.map_or(0.0, f64::from);
    let lost = f64::from(LOST_BITS);
    // With inexact integrals, parts of the residual that are k orders larger than it cancel, unless u_I is adapted.
    let is_consistent = case.problem.has_exact_integrals() || reference_kind(case) == Initial::Adapted;
    let orders = if is_consistent { 1.0 } else { case.degree as f64 + 1.0 };
    match route {
        _ if cancelled + bits_per_order - pilot.envelope.total().log2() >= RANGE_OF_F64 => [f64::INFINITY, 0.0],
        Route::Still if aim.whole.is_some() => [whole + lost, 0.0],
        Route::Still => [f64::INFINITY, 0.0],
        Route::Defect => [accuracy + orders * bits_per_order + lost, accuracy],
        Route::Direct { .. } => [whole + lost, whole],
        Route::Stated(_) => [accuracy + cancelled.max(bits_per_order + lost), accuracy + cancelled],
    }
}

pub(crate) fn first_resolution(case: &Case, model: &Model, pilot: &Pilot, mut route: Route, aim: Aim) -> Resolution {
    let of_waves = angle_of_waves(model, pilot);
    // Where u has waves that the mesh misses, the stiff modes hold much of u_h, and need a higher order.
    if let Route::Direct { levels, stiffness } = &mut route {
        *levels += usize::from(*stiffness > 0.0 && of_waves > *stiffness);
        // Where the cut of a kink leaves the errors hardly a digit, rough steps are good enough.
        if (model.size_of_data() / model.floor).log2() < f64::from(aim.cancelled + ROUGH_BITS) {
            *levels = FEWEST_LEVELS + (aim.accuracy.saturating_sub(ROUGH_BITS) / BITS_OF_TWO_ORDERS) as usize;
        }
    }
    let bits_per_order = -case.phase_step(1, 64).min(&estimate(1)).log2().to_f64();
    let [cell_bits, angle_bits] = bits_of_arithmetic(case, pilot, &route, aim, bits_per_order);
    let cell_type = FloatType::with_bits(cell_bits);
    let turns = (case.operator_size() * case.duration(64) + 1u32).log2().to_f64();
    let whole = aim.whole.unwrap_or(0);
    // The bits of a direct route hold those that cancel already.
    let needed = match route {
        Route::Direct { .. } => whole,
        _ => aim.accuracy.max(whole) + aim.cancelled + bits_per_order as u32,
    };
    let float_type = pilot.float_type.max(FloatType::with_bits(f64::from(whole + LOST_BITS)));
    let stops = model.stops_within(model.end_time(), pilot.envelope.peak);
    // Beside steps of u_h itself, u costs little. So its error is kept far below theirs, and spoils no attempt.
    let spare_bits_of_u = if let Route::Direct { .. } | Route::Stated(_) = route { FAR.log2() as u32 } else { 0 };
    let resolution = Resolution {
        series: SeriesSize { counts: pilot.envelope.counts, float_type },
        accuracy: aim.accuracy,
        terms: legendre_terms(case, model, &pilot.envelope, aim.accuracy),
        frames: 1,
        stops,
        steps: (steps(&route, steps_for_force(model, pilot.envelope.peak), of_waves, aim.accuracy) as u64)
            .div_ceil(stops),
        substeps: 1,
        whole: aim.whole,
        spare_bits_of_u,
        work_of_u: 0.0,
        cell_type,
        eigen_type: FloatType::with_bits(turns + angle_bits).max(cell_type),
        bits: whole_words(needed + LOST_BITS + u64::BITS - 1),
        is_finer: false,
        route,
    };
    Resolution { work_of_u: pilot.work_for(resolution.accuracy_of_u().unwrap_or(0), float_type), ..resolution }
}

/// The work that the stiff modes alone force on a direct route, for u_h to so many bits. It needs no pilot.
pub(super) fn least_direct_work(case: &Case, model: &Model, route: Route, whole: u32) -> f64 {
    let steps = steps(&route, 0.0, 0.0, 0) as u64;
    let least = Resolution::least(route, steps, FloatType::with_bits(f64::from(whole + LOST_BITS)));
    least.work(case, model) + least.work_of_setting_up(case, model)
}
