//! The ceiling of a trap. Its steep outskirts would dictate short steps, although u is negligible there. So V is cut off at a
//! height that u has not reached. That height is a twin of the open box: when u reaches it, it rises, and the step is taken
//! again. The largest |u| above it is a term of the radius.

use super::Trajectory;
use crate::algebra::fourier::QUICK_FACTORS;
use crate::evolve::margins::MARGIN;
use crate::evolve::stepped::true_solution::model::length_from;
use crate::problem::force::PointForce;
use crate::scalar::Real;

/// The ceiling is a number of these parts of the largest |V|. The numbers are those that a series may have as its length, so
/// two runs never share one. The lowest is still a fair share of V, so that the steps feel a barrier that is cut off.
const PARTS_OF_THE_POTENTIAL: f64 = MARGIN * QUICK_FACTORS[0] as f64;

/// A still V that is cut off, at the points of one grid.
pub(super) struct Ceiling<U> {
    pub height: f64,
    /// F with what is left of V.
    pub force: PointForce<U>,
    /// The largest modulus of what is left, which may be that of a well.
    size: f64,
    /// The values of V before the cut.
    potential: Vec<f64>,
}

impl<U: Real> Ceiling<U> {
    pub fn new(force: &PointForce<U>, height: f64) -> Self {
        let potential = force.still_values();
        let size = potential.iter().fold(height, |size, value| size.max(-value));
        Self { height, force: force.lowered_to(height), size, potential }
    }

    /// The largest of these moduli at the points where V is cut off.
    pub fn largest_above(&self, moduli: &[f64]) -> f64 {
        let above = self.potential.iter().zip(moduli).filter(|(value, _)| **value > self.height);
        above.fold(0.0, |top, (_, size)| size.max(top))
    }
}

/// The largest V at the points where these moduli are not negligible, and 0 at least.
fn highest_reached(potential: &[f64], moduli: &[f64], negligible: f64) -> f64 {
    let reached = potential.iter().zip(moduli).filter(|(_, size)| **size > negligible);
    reached.fold(0.0, |top, (value, _)| value.max(top))
}

impl<U: Real> Trajectory<U> {
    /// Sets the ceiling above all of the data that stands out from the noise of its cut. A bump that is below the tolerance
    /// could still fall down the trap, and seed something that grows.
    pub(super) fn set_first_ceiling(&mut self, moduli: &[f64]) {
        let is_a_trap = self.model.force.mismatch() > 0.0;
        let Some(accuracy) = self.settings.accuracy_of_ceiling.filter(|_| is_a_trap) else { return };
        let above_the_noise = self.above_the_noise().max(MARGIN * self.record.left_out);
        let of_steps = self.negligible_modulus(accuracy);
        let negligible = if self.settings.is_finer { above_the_noise.min(of_steps) } else { of_steps };
        self.set_ceiling_above(highest_reached(&self.collocation.force.still_values(), moduli, negligible));
    }

    /// Raises the ceiling, if there is one, above each point at which these moduli are not negligible. Returns whether it had to.
    pub(super) fn raise_ceiling(&mut self, moduli: &[f64]) -> bool {
        let Some((ceiling, accuracy)) = self.ceiling.as_ref().zip(self.settings.accuracy_of_ceiling) else {
            return false;
        };
        let reached = highest_reached(&ceiling.potential, moduli, self.negligible_modulus(accuracy));
        let is_too_low = reached > ceiling.height;
        if is_too_low {
            self.set_ceiling_above(reached);
        }
        is_too_low
    }

    fn set_ceiling_above(&mut self, reached: f64) {
        let Some(potential) = &self.model.force.still else { return };
        let part = potential.size / PARTS_OF_THE_POTENTIAL;
        let height = part * length_from((reached / part) as usize + 1, self.settings.is_finer) as f64;
        self.ceiling = Some(Ceiling::new(&self.collocation.force, height));
    }

    /// The size of the potential that the steps feel.
    pub(super) fn size_below_the_ceiling(&self) -> f64 {
        let whole = self.model.force.size_of_potential();
        let Some((ceiling, still)) = self.ceiling.as_ref().zip(self.model.force.still.as_ref()) else { return whole };
        whole - (still.size - ceiling.size).max(0.0)
    }
}
