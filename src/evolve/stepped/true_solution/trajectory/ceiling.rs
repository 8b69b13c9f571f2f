//! The ceiling of a trap. Its steep outskirts would dictate short steps, although u is negligible there. So V is cut off at a
//! height that u has not reached. That height is a twin of the open box: when u reaches it, it rises, and the step is taken
//! again. The largest |u| above it is a term of the radius.

use super::Trajectory;
use crate::algebra::fourier::QUICK_FACTORS;
use crate::evolve::margins::MARGIN;
use crate::evolve::stepped::true_solution::model::length_from;
use crate::scalar::Real;

/// The ceiling is a number of these parts of the largest |V|. The numbers are those that a series may have as its length, so
/// two runs never share one. The lowest is still a fair share of V, so that the steps feel a barrier that is cut off.
const PARTS_OF_THE_POTENTIAL: f64 = MARGIN * QUICK_FACTORS[0] as f64;

impl<U: Real> Trajectory<U> {
    /// Sets the ceiling above all of the data that stands out from the noise of its cut. A bump that is below the tolerance
    /// could still fall down the trap, and seed something that grows.
    pub(super) fn set_first_ceiling(&mut self, moduli: &[f64]) {
        let is_a_trap = self.model.force.mismatch() > 0.0;
        let Some(accuracy) = self.settings.accuracy_of_ceiling.filter(|_| is_a_trap) else { return };
        let above_the_noise = self.above_the_noise().max(MARGIN * self.record.left_out);
        let negligible = self.negligible_modulus(accuracy);
        self.raise_ceiling_above(
            moduli,
            if self.settings.is_finer { above_the_noise.min(negligible) } else { negligible },
        );
    }

    /// Raises the ceiling, if there is one, above each point at which these moduli are not negligible. Returns whether it had to.
    pub(super) fn raise_ceiling(&mut self, moduli: &[f64]) -> bool {
        let accuracy = self.ceiling.and(self.settings.accuracy_of_ceiling);
        accuracy.is_some_and(|accuracy| self.raise_ceiling_above(moduli, self.negligible_modulus(accuracy)))
    }

    fn raise_ceiling_above(&mut self, moduli: &[f64], negligible: f64) -> bool {
        let Some(potential) = &self.model.force.still else { return false };
        let reached = self.collocation.highest_potential(moduli, negligible);
        if self.ceiling.is_some_and(|ceiling| reached <= ceiling) {
            return false;
        }
        let part = potential.size / PARTS_OF_THE_POTENTIAL;
        let ceiling = part * length_from((reached / part) as usize + 1, self.settings.is_finer) as f64;
        self.ceiling = Some(ceiling);
        self.collocation.set_ceiling(ceiling);
        true
    }

    /// The largest of these moduli at the points where V is cut off.
    pub(super) fn above_the_ceiling(&self, moduli: &[f64]) -> f64 {
        self.ceiling.map_or(0.0, |ceiling| self.collocation.largest_above(moduli, ceiling))
    }

    /// The size of the potential that the steps feel.
    pub(super) fn size_below_the_ceiling(&self) -> f64 {
        let whole = self.model.force.size_of_potential();
        let Some((ceiling, still)) = self.ceiling.zip(self.model.force.still.as_ref()) else { return whole };
        whole - (still.size - ceiling.max(self.collocation.depth_of_potential())).max(0.0)
    }
}
