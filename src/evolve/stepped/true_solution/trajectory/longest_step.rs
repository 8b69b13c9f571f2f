//! What the error of a step cannot show. Each of these limits keeps a step from passing over something unseen.

use std::f64::consts::LN_2;

use super::settings::tolerance;
use super::{POINTS_OF_A_STEP, Trajectory};
use crate::evolve::stepped::true_solution::lattice::OUTER_PART;
use crate::scalar::Real;

/// Where V is largest, u is often negligible, and so is the error of a step. But a step that V turns by more than this angle
/// for each level would magnify what it finds there. Empirical.
pub(crate) const STABLE_ANGLE_OF_A_LEVEL: f64 = 0.55;

impl<U: Real> Trajectory<U> {
    pub(super) fn longest_step(&self) -> f64 {
        let levels = self.settings.levels(&self.model).max(1) as f64;
        let stable = STABLE_ANGLE_OF_A_LEVEL * levels / self.size_below_the_ceiling();
        let in_time = self.model.force.longest_step(self.time.to_f64());
        let in_density = POINTS_OF_A_STEP / (self.record.envelope.regularity.sharpness * self.rate_of_force());
        let in_space = 2.0 * levels * self.time_of_a_collision();
        [stable, in_time, in_density, in_space, self.time_to_cross_the_edge()].into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The frequency ω of the wave 1 along an axis, and the speed 2Dω at which it carries a packet.
    fn lowest_wave(&self, axis: usize) -> (f64, f64) {
        let problem = &self.model.problem;
        let frequency = problem.wave_number(axis, 1, f64::MANTISSA_DIGITS).to_f64();
        (frequency, 2.0 * problem.equation.kinetic.to_f64() * frequency)
    }

    /// The free flow is exact, so a fast packet could pass a barrier, or another packet, between two values of F.
    ///
    /// A feature whose waves have fallen by a factor ε at the frequency ω is about ln(1/ε)/ω wide, or wider. A collision lasts
    /// as long as the fastest wave needs for the wider of the two features. Two parts of u can change each other by ε only if
    /// one of them is above √ε.
    fn time_of_a_collision(&self) -> f64 {
        let envelope = &self.record.envelope;
        let is_nonlinear = self.model.force.strength(envelope.peak) > 0.0;
        let rate_along = |axis: usize| {
            let lattice = &self.model.lattices[axis];
            let count = envelope.counts[axis];
            let (lowest, slowest) = self.lowest_wave(axis);
            let frequency = |index: usize| lowest * (lattice.stride * index as i64) as f64;
            let speed = |number: i64| slowest * number as f64;
            let with_potential = speed(lattice.highest(count)) * frequency(lattice.room_for_potential.min(count) / 2);
            if !is_nonlinear {
                return with_potential;
            }
            let reach = envelope.reach(axis, tolerance(self.settings.accuracy).sqrt() * envelope.peak);
            with_potential.max(speed(lattice.stride * count as i64) * frequency(reach))
        };
        f64::from(self.settings.accuracy.max(1)) * LN_2
            / (0..self.model.problem.dimension()).map(rate_along).sum::<f64>()
    }

    /// In the same way a wave could cross the outer part of an open box.
    fn time_to_cross_the_edge(&self) -> f64 {
        let crossing_time = |axis: usize| {
            let width =
                self.model.problem.domain.sides()[axis].length(f64::MANTISSA_DIGITS).to_f64() / OUTER_PART as f64;
            width / (self.lowest_wave(axis).1 * (self.counts()[axis] / 2) as f64)
        };
        (0..2).filter(|&axis| self.model.units()[axis] > 1).map(crossing_time).fold(f64::INFINITY, f64::min)
    }
}
