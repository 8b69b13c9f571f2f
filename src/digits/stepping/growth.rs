//! Rings that a series leaves out, and on which u_h could grow.
//!
//! On a mesh that repeats, the short wave n + m·j shares its ring with the long wave n. So a wave of u that is far too small
//! to matter seeds a ring on which the scheme may be unstable. Two runs that both lack that ring would agree, and be wrong.

use super::pilot::Pilot;
use crate::algebra::fourier::quick_length;
use crate::digits::radius::SAFETY_FACTOR;
use crate::error::Result;
use crate::evolve::margins::SMALL_MATRIX;
use crate::evolve::stepped::{FloatType, HARMLESS_GROWTH, Lattice, Model};
use crate::evolve::{eigenvalues, unknowns};
use crate::limits;
use crate::scheme::case::Case;

/// The pilot with room for every wave that is large enough to grow to 2^(−`accuracy`), and that lies on a ring where it can.
pub(super) fn with_unstable_rings(case: &Case, model: &Model, mut pilot: Pilot, accuracy: u32) -> Result<Pilot> {
    let growth = model.growth_bits(pilot.envelope.peak);
    let mut counts = pilot.envelope.counts;
    for (axis, case) in case.axes().iter().enumerate().filter(|_| growth > HARMLESS_GROWTH) {
        // The waves fall at least exponentially, and by `accuracy` bits within the series.
        let reach =
            (counts[axis] as f64 / 2.0 * (1.0 + growth / f64::from(accuracy))).min(limits::STEPPED_WAVES as f64) as u64;
        let last = reach.min(model.lattices[axis].distinct_classes(case.grid.repeats) / 2) as i64;
        for index in (counts[axis] as i64 / 2..=last).rev().filter(|&index| index > 0) {
            if can_grow(case, model, axis, index, model.force.strength(pilot.envelope.peak))? {
                counts[axis] = counts[axis].max(quick_length(Lattice::count_that_holds(index as usize)));
                break;
            }
        }
    }
    if counts != pilot.envelope.counts {
        // In `f64` the new waves would be round-off.
        pilot.float_type = pilot.float_type.max(FloatType::DoubleDouble);
        pilot.envelope = pilot.envelope.padded(counts);
    }
    Ok(pilot)
}

/// B w̄ couples the rings ±`index`. They can grow only if two of their eigenvalues add up to about twice the carrier's,
/// or by a gain.
fn can_grow(case: &Case, model: &Model, axis: usize, index: i64, strength: f64) -> Result<bool> {
    // The eigenvalues of a larger ring cost more than keeping it does.
    if unknowns(case) > SMALL_MATRIX || !model.problem.equation.conserves_mass() {
        return Ok(true);
    }
    let lattice = &model.lattices[axis];
    let unit = case.rate_unit(64).to_f64();
    let [ahead, behind] =
        [index, -index].map(|index| eigenvalues::<f64>(case, case.grid.class_of(lattice.number(index))));
    let of_carriers: f64 = (0..2).map(|axis| model.frequency(axis, model.lattices[axis].carrier, 64).to_f64()).sum();
    let (ahead, behind) = (ahead?, behind?);
    Ok(ahead
        .iter()
        .any(|a| behind.iter().any(|b| ((a + b) * unit).abs() <= f64::from(SAFETY_FACTOR) * (strength + of_carriers))))
}

#[cfg(test)]
mod tests {
    use super::super::pilot::model_of;
    use super::*;
    use crate::evolve::stepped::Response;

    /// On 50 cells the waves 48 and 52 lie on the rings of the unstable waves ∓2. A rough series stops short of them.
    #[test]
    fn a_series_gets_room_for_the_waves_that_seed_an_unstable_ring() {
        let highest_waves = |time: &str| {
            let case = Case::with(&[("data", "1+cos(4*x)/50"), ("cubic", "6"), ("time", time)], 2, 50);
            let model = model_of(&case, 14).unwrap();
            let pilot = Pilot::new(&model, 14, Response::FLAT, f64::INFINITY).unwrap();
            let guarded = with_unstable_rings(&case, &model, pilot.clone(), 14).unwrap();
            [pilot, guarded].map(|pilot| model.lattices[0].highest(pilot.envelope.counts[0]))
        };
        let [rough, guarded] = highest_waves("9");
        assert!(rough < 48 && guarded >= 52, "{rough} and {guarded}");
        let [rough, guarded] = highest_waves("1/10");
        assert_eq!(rough, guarded);
    }
}
