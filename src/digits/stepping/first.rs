//! The first guess at the steps and the arithmetic of u_h.
//!
//! Its steps have one length, and are foreseen and not measured. An error estimate cannot see the stiff modes, which hold
//! next to nothing until a step resonates with them; and a new length would need new phases for every mode.

use super::pilot::{Pilot, model_of};
use crate::digits::effort::whole_words;
use crate::error::{Result, bail};
use crate::evolve::margins::{BITS_OF_TWO_ORDERS, LOST_BITS};
use crate::evolve::spectral_radius;
use crate::evolve::stepped::{FloatType, Model, Resolution, Route, SeriesSize, legendre_terms, reference_kind};
use crate::problem::Initial;
use crate::problem::budget::past_the_budget;
use crate::scalar::estimate;
use crate::scheme::case::Case;

/// A direct step may turn the stiffest mode by this angle. At 2π the midpoint rule would resonate with it.
const ANGLE_OF_STIFF_MODES: f64 = 5.5;

/// Steps of order 4 give about `ROUGH_BITS` if each turns the fastest wave of u by the first angle, and F turns u by the
/// second. A V that is not periodic is largest where u is negligible, so there the steps need only be stable.
const ANGLE_OF_WAVES: f64 = 4.0;
const ANGLE_OF_FORCE: f64 = 0.25;
const ANGLE_AT_ENDS: f64 = 1.0;
pub(super) const ROUGH_BITS: u32 = 12;

/// So many of them lie within the shortest time in which g changes much.
const STEPS_IN_A_PIECE: f64 = 8.0;

/// With fewer steps, the two runs could not differ by a third and have no factor in common.
const FEWEST_STEPS: f64 = 12.0;

/// These give the order 4.
const FEWEST_LEVELS: usize = 2;

/// Twice the direct steps are taken for so many bits more, beside the levels that those bring.
const BITS_OF_A_DOUBLING: f64 = 16.0;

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

/// The steps from 0 to T that follow F roughly, and those that follow the waves of u too.
fn rough_steps(model: &Model, pilot: &Pilot) -> [f64; 2] {
    let angle = if model.force.mismatch() > 0.0 { ANGLE_AT_ENDS } else { ANGLE_OF_FORCE };
    let of_potential = model.force.size_of_potential() / angle;
    let of_force = model.force.strength(pilot.envelope.peak) / ANGLE_OF_FORCE + of_potential;
    let of_force = of_force.max(model.force.shortest_time().recip() * STEPS_IN_A_PIECE);
    let fastest = |axis: usize| model.frequency(axis, model.lattices[axis].highest(pilot.envelope.counts[axis]), 64);
    let of_waves = fastest(0).max(&fastest(1)).to_f64() / ANGLE_OF_WAVES;
    [of_force, of_force.max(of_waves)].map(|rate| (rate * model.end_time()).max(FEWEST_STEPS))
}

/// Refuses at once a T so late that the steps which follow F would pass the budget, on any mesh.
pub(super) fn check_horizon(case: &Case) -> Result<()> {
    /// In nanoseconds, for the smallest ring.
    const LEAST_WORK_OF_A_STEP: f64 = 4e4;
    let model = model_of(case, ROUGH_BITS)?;
    let work = model.force.rate(model.root_mean_square()) * model.end_time() / ANGLE_AT_ENDS * LEAST_WORK_OF_A_STEP;
    if work > case.problem.most_work() {
        bail!(Limit, "until this T the time steps {}; or take an earlier --time", past_the_budget(work));
    }
    Ok(())
}

/// The direct steps or the parabolas from 0 to T.
fn steps(route: &Route, [for_force, for_waves]: [f64; 2], accuracy: u32) -> f64 {
    let more_bits = f64::from(accuracy.saturating_sub(ROUGH_BITS));
    match route {
        Route::Still | Route::Stated(_) => 0.0,
        Route::Direct { stiffness, .. } => {
            (stiffness / ANGLE_OF_STIFF_MODES).max(for_force) * (1.0 + (more_bits - 2.0).max(0.0) / BITS_OF_A_DOUBLING)
        }
        // A parabola spans two steps of order 4.
        Route::Defect => (for_waves / 2.0 * (more_bits / 4.0).exp2()).max(FEWEST_STEPS),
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
    let rough_steps = rough_steps(model, pilot);
    // Where u has waves that the mesh misses, the stiff modes hold much of u_h, and need a higher order.
    if let Route::Direct { levels, stiffness } = &mut route {
        *levels += usize::from(*stiffness > 0.0 && rough_steps[1] > *stiffness / ANGLE_OF_STIFF_MODES);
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
    Resolution {
        series: SeriesSize { counts: pilot.envelope.counts, float_type },
        accuracy: aim.accuracy,
        terms: legendre_terms(case, model, &pilot.envelope, aim.accuracy),
        frames: 1,
        stops,
        steps: (steps(&route, rough_steps, aim.accuracy) as u64).div_ceil(stops),
        substeps: 1,
        whole: aim.whole,
        work_of_u: pilot.work_for(whole, float_type),
        cell_type,
        eigen_type: FloatType::with_bits(turns + angle_bits).max(cell_type),
        bits: whole_words(needed + LOST_BITS + u64::BITS - 1),
        is_finer: false,
        route,
    }
}

/// The work that the stiff modes alone force on a direct route, for u_h to so many bits. It needs no pilot.
pub(super) fn least_direct_work(case: &Case, model: &Model, route: Route, whole: u32) -> f64 {
    /// Setting up a ring costs about as much as so many values of F.
    const SET_UP: f64 = 1000.0;
    let cell_type = FloatType::with_bits(f64::from(whole + LOST_BITS));
    let least = Resolution {
        series: SeriesSize { counts: [1, 1], float_type: cell_type },
        accuracy: 0,
        terms: 0,
        frames: 1,
        stops: 1,
        steps: steps(&route, [FEWEST_STEPS; 2], 0) as u64,
        substeps: 1,
        whole: None,
        work_of_u: 0.0,
        cell_type,
        eigen_type: cell_type,
        bits: 0,
        is_finer: false,
        route,
    };
    least.work(case, model) + SET_UP * least.work_of_force(case, model)
}
